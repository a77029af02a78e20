"""Corollary 6.1: the sums of any grouping of the indices are a possible structure.

Chaining the blocks of each group gives an affine family of deadbeat gains (section 6.6.2). The condition is
not necessary: (4, 3, 1) is possible for the indices (4, 2, 2).
"""

from sympy.utilities.iterables import multiset_partitions

import exactctrl as ec

STRENGTH = "exhaustive"


def check() -> str:
    for n in range(1, 7):
        for indices in ec.deadbeat_structures([1] * n):
            G = ec.ss(ec.append(*(ec.z**-k for k in indices)))
            groupings = multiset_partitions(list(indices))
            for p in {tuple(sorted(map(sum, groups), reverse=True)) for groups in groupings}:
                assert ec.is_deadbeat_structure(indices, p)
                assert ec.is_deadbeat(G, ec.deadbeat_family(G, p)).witness.structure == p
    sums = [p for p in ec.deadbeat_structures((4, 2, 2)) if ec.deadbeat_chains((4, 2, 2), p)]
    assert sums == [(4, 2, 2), (4, 4), (6, 2), (8,)]
    assert ec.is_deadbeat_structure((4, 2, 2), (4, 3, 1))
    return "all groupings of all indices of up to 6 states, symbolic families"


if __name__ == "__main__":
    print(check())
