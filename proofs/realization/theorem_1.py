"""Theorem 1: which L/d are characteristic transfer matrices

A state-space model has the characteristic polynomial d and the transfer matrix L/d if and only if no entry of
L has a higher degree than d, and d^(k-1) divides every k-by-k minor of L.
"""

from itertools import combinations, product

import exactctrl as ec

STRENGTH = "exhaustive"


def meets_conditions(L, d):
    return L.degree <= d.degree and all(
        (d ** (k - 1)).divides(L[rows, cols].det())
        for k in range(2, min(L.shape) + 1)
        for rows, cols in product(combinations(range(L.nrows), k), combinations(range(L.ncols), k))
    )


def has_model(L, d):
    """Every model is a minimal one and hidden modes, so the minimal one's poles must be roots of d."""
    G = ec.tf(ec.ctf(L, d))
    return G.is_proper and ec.ss(G).A.charpoly().divides(d)


def check() -> str:
    entries = [ec.poly(p) for p in ("0", "1", "s", "s+1", "s^2")]
    forms = [
        (ec.polymatrix([x[:2], x[2:]]), ec.poly(d))
        for x in product(entries, repeat=4)
        for d in ("s", "s^2", "s^2+s")
    ]
    for L, d in forms:
        assert meets_conditions(L, d) == has_model(L, d) == bool(ec.is_realizable(L, d))
        if has_model(L, d):
            assert ec.ctf(ec.realize(L, d)) == ec.ctf(L, d)
    return f"{len(forms)} forms, 2x2 of orders 1 and 2"


if __name__ == "__main__":
    print(check())
