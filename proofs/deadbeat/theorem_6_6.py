"""Theorem 6.6: with a step of delay, Theorem 6.1 holds for the rank drops `m, α_1, α_2, ...`.

Those are the growth in rank of the delayed plant's Krylov matrix (6.60), where `α` is that of the plant.
"""

from itertools import accumulate
from operator import le

import exactctrl as ec

STRENGTH = "exhaustive"


def krylov_ranks(G, count):
    return [ec.Matrix.hstack([G.A**k @ G.B for k in range(j + 1)]).rank() for j in range(count)]


def check() -> str:
    for indices in [p for n in range(1, 7) for p in ec.deadbeat_structures([1] * n)]:
        G, m = ec.ss(ec.append(*(ec.z**-k for k in indices))), len(indices)
        ranks = krylov_ranks(ec.with_input_delay(G), G.nstates + m)
        assert ranks == [m, *(m + rank for rank in krylov_ranks(G, G.nstates + m - 1))]
        every = ec.deadbeat_structures([1] * (G.nstates + m))
        expected = {drops for drops in every if all(map(le, accumulate(drops), ranks))}
        assert set(ec.deadbeat_structures(indices, delay=1, conjugate=True)) == expected
    return "all indices of up to 6 states"


if __name__ == "__main__":
    print(check())
