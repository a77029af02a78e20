"""Theorem 6.2: the structures of the shortest and of the longest settling time.

The shortest have exactly `n_1` rank drops, with partial sums at most those of the indices' drops. The
longest is the single block, whose drops are all 1.
"""

from itertools import accumulate
from operator import le

import exactctrl as ec

STRENGTH = "exhaustive"


def check() -> str:
    for n in range(1, 11):
        partitions = ec.deadbeat_structures([1] * n)
        for indices in partitions:
            bounds = list(accumulate(sum(size > j for size in indices) for j in range(indices[0])))
            expected = {
                drops
                for drops in partitions
                if len(drops) == indices[0] and all(map(le, accumulate(drops), bounds))
            }
            assert set(ec.deadbeat_structures(indices, indices[0], conjugate=True)) == expected
            assert ec.deadbeat_structures(indices, n, conjugate=True) == ((1,) * n,)
    return "all indices of up to 10 states"


if __name__ == "__main__":
    print(check())
