"""Theorem 6.1: a structure is possible exactly when its rank drops' partial sums are at most those of J0.

The drops are `α_j = rank J^(j-1) - rank J^j`. A structure is possible when `G`, which stacks `v_i J^k` for
`k < n_i`, is invertible for some vectors. Such a structure has at most m blocks, and `p_1 >= n_1`.
"""

from itertools import product

import exactctrl as ec

STRENGTH = "exhaustive"


def jordan(structure):
    return ec.Matrix.block_diagonal([ec.Matrix.companion(ec.poly(f"z^{p}")) for p in structure])


def check() -> str:
    for n in range(1, 6):
        V = ec.matrix([[f"v{i}_{j}" for j in range(n)] for i in range(n)])
        for indices, structure in product(ec.deadbeat_structures([1] * n), repeat=2):
            J, J0 = jordan(structure), jordan(indices)
            G = ec.Matrix.vstack([V[[i], :] @ J**k for i, size in enumerate(indices) for k in range(size)])
            # The first j drops add up to n - rank J^j.
            passes = all(n - (J**j).rank() <= n - (J0**j).rank() for j in range(1, indices[0] + 1))
            assert passes == (G.det() != 0) == bool(ec.is_deadbeat_structure(indices, structure))
            assert not passes or (len(structure) <= len(indices) and structure[0] >= indices[0])
    return "all indices and structures of up to 5 states, symbolic vectors"


if __name__ == "__main__":
    print(check())
