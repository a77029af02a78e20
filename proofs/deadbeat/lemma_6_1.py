"""Lemma 6.1: nilpotent matrices are similar exactly when their ordered block sizes agree.

The ranks of the powers tell any two partitions apart, and every nilpotent matrix is similar to the Jordan
matrix of one.
"""

from itertools import combinations, product

import exactctrl as ec

STRENGTH = "exhaustive"


def check() -> str:
    n, ranks = 4, {}
    places = list(combinations(range(n), 2))
    for values in product((-1, 0, 1), repeat=len(places)):
        entry = dict(zip(places, values))
        N = ec.matrix([[entry.get((i, j), 0) for j in range(n)] for i in range(n)])
        loop = ec.is_deadbeat(N, [0] * n, [0] * n).witness
        J = ec.Matrix.block_diagonal([ec.Matrix.companion(ec.poly(f"z^{p}")) for p in loop.structure])
        assert loop.T.inv() @ N @ loop.T == J
        ranks[loop.structure] = tuple((J**k).rank() for k in range(n))
    assert len(ranks) == len(set(ranks.values())) == 5  # the partitions of 4
    return "the 729 strictly triangular 4x4 matrices with entries -1, 0 and 1"


if __name__ == "__main__":
    print(check())
