"""Erratum in (4) and (5): the ratio of energies is the square of the norm.

As printed, the norm is the supremum of the output's energy over the input's. For G = 2/(s + 1), whose norm is
2, the input exp(-a t) gives the ratio 4/(1 + a). That exceeds 2 for a < 1, stays below 4, and tends to 4.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    G, u = ec.tf("2/(s + 1)"), ec.tf("1/(s + a)")
    assert not ec.hinf_norm_below(G, 2) and ec.hinf_norm_below(G, 2.001)
    ratio = ec.h2_norm_squared(G * u, assume_stable=True) / ec.h2_norm_squared(u, assume_stable=True)
    assert ratio == ec.scalar("4/(1 + a)")
    assert ratio.subs(a="1/3") == 3 and ratio.subs(a=0) == 2**2
    return "an exact counterexample, for a symbolic rate of decay"


if __name__ == "__main__":
    print(check())
