"""Seeded polynomial matrices of every shape and rank, over every exact field."""

import random
from functools import cache

import exactctrl as ec


def drawn(rng, nrows, ncols, degree, values=(0, 0, 1, -1, 2, -3, "1/2")):
    def entry():
        return ec.poly([rng.choice(values) for _ in range(rng.randint(0, degree) + 1)], "s")

    return ec.PolyMatrix.from_rows(([entry() for _ in range(ncols)] for _ in range(nrows)), ncols)


def dense(rng, nrows, ncols, degree):
    return ec.polymatrix(
        [[[rng.randint(-9, 9) for _ in range(degree + 1)] for _ in range(ncols)] for _ in range(nrows)]
    ).with_var("s")


def unimodular(rng, n, degree=1):
    T = drawn(rng, n, n, degree)
    lower, upper = (
        ec.PolyMatrix.from_rows(
            [T[i, j] if sign * (i - j) > 0 else int(i == j) for j in range(n)] for i in range(n)
        )
        for sign in (1, -1)
    )
    return upper @ lower


def planted(rng, factors, nrows, ncols):
    """A matrix with these invariant factors."""
    S = ec.PolyMatrix.diagonal([ec.poly(f) for f in factors])
    padding = ec.PolyMatrix.zeros(nrows - len(factors), ncols - len(factors))
    return unimodular(rng, nrows) @ ec.PolyMatrix.block_diagonal([S, padding]) @ unimodular(rng, ncols, 0)


@cache
def rational_samples():
    rng = random.Random(3)
    found = [ec.PolyMatrix.zeros(*shape) for shape in ((0, 0), (0, 2), (3, 0), (1, 1), (2, 3), (5, 4))]
    found += [drawn(rng, rng.randint(1, 5), rng.randint(1, 5), 2) for _ in range(24)]
    found += [
        drawn(rng, m, r, 1) @ drawn(rng, r, n, 1) for m, r, n in ((2, 1, 2), (3, 2, 4), (5, 3, 5), (6, 4, 5))
    ]
    found += [planted(rng, ["1", "s", "s(s+1)^2"], *shape) for shape in ((3, 3), (3, 5), (5, 4))]
    found += [planted(rng, ["s", "s", "s(s^2+1)", "s^2(s^2+1)", "s^3(s^2+1)"], 5, 5), unimodular(rng, 4)]
    found += [ec.polymatrix("diag(s, s+1, s-1, s(s+1), s^2)"), dense(rng, 4, 4, 2), dense(rng, 4, 6, 1)]
    return found


@cache
def parameter_samples():
    texts = [
        "[s+a, 1; 0, s+b]",
        "[s+a, 0; 0, s+b]",
        "[a*s+1, b; s, s+b]",
        "[a, s]",
        "[a*s^2+s; b*s+1]",
        "[s+a, s^2+a*s; b, b*s]",
        "[s/a, 1, b; 1, s+b, s]",
        "[s+a, 0, 0, 0, 0; 0, s+b, 0, 0, 0; 0, 0, s, a, 0; 0, 0, 0, s, 0; 1, 0, 0, 0, s+1]",
    ]
    return [ec.polymatrix(text) for text in texts]


@cache
def algebraic_samples():
    rng, root, s = random.Random(5), ec.sqrt(2), ec.poly("s")
    found = [
        drawn(rng, *shape, 1) + drawn(rng, *shape, 1) * root for shape in ((2, 2), (3, 2), (2, 3), (5, 5))
    ]
    return [*found, ec.polymatrix([[s - root, 0], [0, s * s - 2]]), ec.polymatrix([[root, s], [2, root * s]])]


def samples():
    return rational_samples() + parameter_samples() + algebraic_samples()
