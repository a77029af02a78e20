"""Theorem 6.4: a structure is possible exactly when its partial sums are at least those of the indices.

This is the condition of Theorem 6.1, read along the rows of the diagram instead of its columns. Each such
structure is built here.
"""

from operator import ge

from sympy.utilities.iterables import ordered_partitions

import exactctrl as ec

STRENGTH = "exhaustive"


def sums(parts, n):
    return [sum(parts[:k]) for k in range(1, n + 1)]


def drops(parts):
    return [sum(p > j for p in parts) for j in range(parts[0])]


def check() -> str:
    for n in range(1, 8):
        partitions = [tuple(p[::-1]) for p in ordered_partitions(n)]
        for indices in partitions:
            G, listed = ec.ss(ec.append(*(ec.z**-k for k in indices))), ec.deadbeat_structures(indices)
            for p in partitions:
                by_rows = all(map(ge, sums(p, n), sums(indices, n)))
                by_columns = all(map(ge, sums(drops(indices), n), sums(drops(p), n)))
                assert by_rows == by_columns == (p in listed)
                if by_rows:
                    loop = G.A - G.B @ ec.deadbeat(G, p)
                    assert [n - (loop**k).rank() for k in range(1, n + 1)] == sums(drops(p), n)
    return "all indices and structures of up to 7 states"


if __name__ == "__main__":
    print(check())
