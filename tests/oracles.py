"""Slow, plain computations in sympy that share no code with the package."""

from functools import reduce
from itertools import combinations

import sympy
from sympy.polys.matrices import DomainMatrix


def rank(M):
    return DomainMatrix.from_Matrix(M).to_field().rank() if 0 not in M.shape else 0


def krylov(A, B, steps=None):
    blocks = [A**k * B for k in range(A.rows if steps is None else steps)]
    return sympy.Matrix.hstack(sympy.zeros(A.rows, 0), *blocks)


def indices(A, B):
    """The conjugate partition of the rank increments of the Krylov matrix."""
    ranks = [rank(krylov(A, B, k)) for k in range(A.rows + 1)]
    gains = [b - a for a, b in zip(ranks, ranks[1:])]  # noqa: RUF007
    return tuple(sum(g > i for g in gains) for i in range(max(gains, default=0)))


def hankel_rank(G):
    A, B, C, _ = (M.to_sympy() for M in G.matrices)
    return rank(krylov(A.T, C.T).T * krylov(A, B))


def transfer(G, x):
    """`C (xI - A)^-1 B + D` at a number."""
    A, B, C, D = (M.to_sympy() for M in G.matrices)
    return C * (x * sympy.eye(A.rows) - A).inv() * B + D


def minors(M, k):
    M = DomainMatrix.from_Matrix(M)
    pairs = ((r, c) for r in combinations(range(M.shape[0]), k) for c in combinations(range(M.shape[1]), k))
    return [M.domain.to_sympy(M.extract(list(r), list(c)).det()) for r, c in pairs]


def minor_gcd(M, k, x):
    """The monic gcd of the k by k minors."""
    return sympy.Poly(reduce(sympy.gcd, minors(M, k)) if k else 1, x, domain="QQ").monic()


def root_counts(p, discrete):
    """From 60-digit roots of the square-free factors, for polynomials with short coefficients."""
    counts = [0, 0, 0]
    for f, k in sympy.Poly(p.to_sympy(), sympy.Symbol("z" if discrete else "s")).sqf_list()[1]:
        for root in f.nroots(60, maxsteps=500):
            side = (abs(root) - 1 if discrete else sympy.re(root)).evalf(60)
            counts[1 if abs(side) < 1e-40 else 0 if side < 0 else 2] += k
    return tuple(counts)
