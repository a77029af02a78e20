"""Erratum: the indices (3, 3, 3, 1, 1) allow 34 structures, and not 37.

The thesis refutes this count of Fahmy and others, who use the largest index alone. The 37 are the partitions
of 11 into at most 5 blocks, and three of those have a third partial sum below 9.
"""

from sympy.utilities.iterables import ordered_partitions

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    indices = (3, 3, 3, 1, 1)
    claimed = {tuple(p[::-1]) for p in ordered_partitions(11) if len(p) <= 5}
    assert len(claimed) == 37
    extra = claimed - set(ec.deadbeat_structures(indices))
    assert extra == {(3, 2, 2, 2, 2), (3, 3, 2, 2, 1), (4, 2, 2, 2, 1)}
    # No input moves x(2) in three directions, so the square of every loop has rank 3 or more.
    G = ec.ss(ec.append(*(ec.z**-k for k in indices)))
    unmoved = ec.Matrix.hstack([G.B, G.A @ G.B]).T.kernel().T
    K = ec.matrix([[f"k{i}_{j}" for j in range(11)] for i in range(5)])
    assert unmoved @ (G.A - G.B @ K) ** 2 == unmoved @ G.A**2 and (unmoved @ G.A**2).rank() == 3
    assert all(sum(max(size - 2, 0) for size in p) < 3 for p in extra)  # the rank of J^2
    for p in claimed - extra:
        assert ec.is_deadbeat(G, ec.deadbeat(G, p)).witness.structure == p
    assert ec.count_deadbeat_structures(indices) == len(claimed - extra) == 34
    return "34 gains built, and 3 structures refuted for a symbolic gain"


if __name__ == "__main__":
    print(check())
