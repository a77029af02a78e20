"""Erratum to section 8: the last design minimizes J2 subject to J1 = 0, and not J2 first.

The minimizer of J2 is unique, so it leaves no freedom, and it has J1 > 0.
"""

import exactctrl as ec

STRENGTH = "proved"


def moved(design, t):
    """G_1 - G_2 after adding t (B_2, -B_1) to the gains: with t of degree 1, these are all the solutions."""
    (G1, G2), (B1, B2) = ([ec.poly(p[::-1]) for p in pair] for pair in (design.gains, design.model.B))
    return G1 - G2 + ec.poly(t) * (B1 + B2)


def excess(design, t):
    return sum(c**2 for c in moved(design, t).coeffs) - design.J2


def check() -> str:
    free = ec.multirate("1/(s+1)^3", 1, 2, extra_degree=2)
    # J2 rises by the squared length of the move, which is zero only for t = 0.
    change = moved(free, ["t1", "t0"]) - moved(free, 0)
    assert excess(free, ["t1", "t0"]) == sum(c**2 for c in change.coeffs)
    assert moved(free, 0)(1) != 0

    # The moves that keep J1 = 0 are the multiples of q - 1.
    both = ec.multirate("1/(s+1)^3", 1, 2, extra_degree=2, frequencies=[0])
    assert both.J1 == 0 and both.J2 > free.J2
    assert excess(both, ["t", "-t"]) / ec.scalar("t^2") > 0
    return "the paper's example, exactly, over all gains of degree 3"


if __name__ == "__main__":
    print(check())
