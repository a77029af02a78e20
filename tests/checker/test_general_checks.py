"""The checker's general checks agree with the solvers, with which they share no code."""

from fractions import Fraction
from math import prod
from random import Random

import pytest

import exactctrl as ec
from exactctrl.checker import roots
from exactctrl.checker.matrices import Matrix
from exactctrl.checker.polynomials import Poly, show
from exactctrl.checker.systems import Form


def ours(p):
    return ec.poly(p.c[::-1] or [0])


def drawn(random, degree):
    return Poly([random.randint(-2, 2) for _ in range(degree)] + [random.choice([1, -1, 2])])


@pytest.mark.parametrize("discrete", [False, True])
def test_root_counts(discrete):
    random = Random(1)
    for _ in range(150):
        p = prod((drawn(random, random.randint(0, 2)) for _ in range(4)), start=Poly([1]))
        found = ec.root_counts(ours(p).with_var("z" if discrete else "s"))
        assert roots.counts(p, discrete) == (found.stable, found.boundary, found.unstable)
        assert roots.real_count(p) == len(ec.real_roots(ours(p)))


def test_ranks_divisors_and_poles():
    random = Random(2)
    for _ in range(40):
        p, r, m = (random.randint(1, 3) for _ in range(3))
        X, Y = (
            Matrix([[drawn(random, 1) for _ in range(b)] for _ in range(a)], b) for a, b in ((p, r), (r, m))
        )
        M, d = X @ Y, (drawn(random, 1) ** 2).monic()
        theirs = ec.polymatrix([[ours(x) for x in row] for row in M.rows])
        factors, (rank, divisor) = ec.smith_form(theirs).invariant_factors, M.divisor()
        assert (rank, ours(divisor)) == (len(factors), prod(factors))
        assert ours(Form(M, d).poles()) == ec.pole_polynomial(ec.tf(ec.ctf(theirs, ours(d))))
        A = Matrix([[random.randint(-1, 1) for _ in range(3)] for _ in range(3)], 3)
        assert (A.rank(), ours(A.charpoly())) == (ec.matrix(A.rows).rank(), ec.matrix(A.rows).charpoly())


def test_bounds_are_rounded_outward():
    x = 1 + Fraction(1, 10**40)
    assert [show(x, 1), show(x, -1), show(-x, 1)] == ["~1.00000000001", "~1.00000000000", "-~1.00000000000"]
