"""Plants with planted structure, and plain computations in sympy to check state feedback against."""

from itertools import pairwise
from random import Random

import sympy
from sympy.polys.matrices import DomainMatrix

import exactctrl as ec


def drawn(random, rows, columns, size=2):
    return sympy.Matrix(rows, columns, lambda *_: random.randint(-size, size))


def unimodular(random, n):
    return (drawn(random, n, n, 1).lower_triangular(-1) + sympy.eye(n)) * (
        drawn(random, n, n, 1).upper_triangular(1) + sympy.eye(n)
    )


def jordan(structure):
    return sympy.diag(*(sympy.jordan_cell(0, size) for size in structure))


def planted(indices, seed=0, hidden=None):
    """A pair with these indices (0 for a dependent input), and `hidden` as its unreachable part."""
    random, hidden = Random(seed), sympy.zeros(0, 0) if hidden is None else sympy.Matrix(hidden)
    r, m = sum(indices), len(indices)
    n = r + hidden.rows
    A, B = sympy.diag(jordan([size for size in indices if size]), hidden), sympy.zeros(n, m)
    for i, size in enumerate(indices):
        B[sum(indices[: i + 1]) - 1, i] = int(size > 0)
    A[:r, r:] = drawn(random, r, hidden.rows)
    T = unimodular(random, n)
    A = T * (A + B * drawn(random, m, n)) * T.inv()
    return ec.matrix(A), ec.matrix(T * B * unimodular(random, m))


def rational(M):
    return DomainMatrix.from_Matrix(M.to_sympy() if hasattr(M, "to_sympy") else M).convert_to(sympy.QQ)


def blocks_at_zero(M):
    """The sizes of the Jordan blocks at zero, from the ranks of the powers."""
    M = rational(M)
    drops = [a - b for a, b in pairwise((M**k).rank() for k in range(M.shape[0] + 1))]
    return tuple(sum(d > i for d in drops) for i in range(max(drops, default=0)))


def partitions(n):
    return [tuple(p[::-1]) for p in sympy.utilities.iterables.ordered_partitions(n)]


def stacked_kkt(A, B, Q, R, horizon, fixed=True):
    """The matrices that take `x(0)` to each optimal `x(t)` and `u(t)`, and to twice the least cost."""
    A, B, Q, R = (ec.matrix(M).to_sympy() for M in (A, B, Q, R))
    n, m = B.shape
    width = n + m * horizon
    picks = [sympy.eye(width)[n + m * t : n + m * (t + 1), :] for t in range(horizon)]
    states = [sympy.eye(width)[:n, :]]
    for pick in picks:
        states.append(A * states[-1] + B * pick)
    H = sum((x.T * Q * x + u.T * R * u for x, u in zip(states, picks)), sympy.zeros(width, width))
    end = states[-1] if fixed else sympy.zeros(0, width)
    system = sympy.Matrix(
        sympy.BlockMatrix(
            [[H[n:, n:], end[:, n:].T, -H[n:, :n]], [end[:, n:], sympy.zeros(end.rows), -end[:, :n]]]
        )
    )
    echelon, pivots = rational(system).rref()
    assert pivots[-1] < system.cols - n, "the terminal condition cannot be met"
    X = sympy.eye(n).col_join(echelon.to_Matrix()[: m * horizon, -n:])
    return [x * X for x in states], [u * X for u in picks], X.T * H * X
