"""Theorem 6.3: the settling time can be any number from n_1 to n, and no other.

The indices as a structure give the shortest, though not only they; only the single block gives the longest.
"""

import exactctrl as ec

STRENGTH = "exhaustive"


def check() -> str:
    for n in range(1, 9):
        for indices in ec.deadbeat_structures([1] * n):
            G = ec.ss(ec.append(*(ec.z**-k for k in indices)))
            assert {p[0] for p in ec.deadbeat_structures(indices)} == set(range(indices[0], n + 1))
            for time in range(indices[0], n + 1):
                loop = G.A - G.B @ ec.deadbeat(G, ec.deadbeat_structures(indices, time)[0])
                assert (loop**time).is_zero and not (loop ** (time - 1)).is_zero
            assert ec.deadbeat_structures(indices, n) == ((n,),)
    assert ec.deadbeat_structures((3, 1, 1), 3) == ((3, 1, 1), (3, 2))
    return "all indices of up to 8 states"


if __name__ == "__main__":
    print(check())
