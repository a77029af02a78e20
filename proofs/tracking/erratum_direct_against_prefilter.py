"""Erratum: the direct design beats the prefilter only in the whole cost

With each design measured from its own e*, as (79) reads, the prefilter has the smaller J. The direct
design is better in δ ‖e‖² + (1 - δ) ‖u - u∞‖², which is J + δ ‖e*‖².
"""

import exactctrl as ec

STRENGTH = "proved"

G = ec.tf("(1-s)/((2s+1)(5s+1))")


def check() -> str:
    direct, filtered = (ec.tracking(G, "(s-2)/(s^2+1)", prefilter) for prefilter in (False, True))
    for delta in map(ec.scalar, (0.9, 0.99, 0.999)):
        J, J_filtered = direct.weighted(delta).cost, filtered.weighted(delta).cost
        assert J_filtered < J
        assert J + delta * direct.optimal_cost < J_filtered + delta * filtered.optimal_cost
    return "the example (88) at δ = 0.9, 0.99 and 0.999"


if __name__ == "__main__":
    print(check())
