"""The checker's polynomials and matrices agree with the library's."""

from fractions import Fraction
from random import Random

import pytest

import exactctrl as ec
from exactctrl.checker import Rejected
from exactctrl.checker.fields import Algebraic, Theta
from exactctrl.checker.matrices import PRIME, Matrix
from exactctrl.checker.polynomials import Poly, S


def drawn(random, nrows, ncols):
    entries = [0, 0, 1, -1, 2, Fraction(1, 2), Fraction(-5, 6), Fraction(7, 9)]
    return Matrix([random.choices(entries, k=ncols) for _ in range(nrows)], ncols)


def ours(M):
    return ec.Matrix.from_rows(M.rows, M.ncols)


@pytest.mark.parametrize("n", range(5))
def test_matrices_over_one_denominator(n):
    random = Random(n)
    for _ in range(15):
        A, B, third = drawn(random, n, n), drawn(random, n, 2), Fraction(-1, 3)
        a, b = ours(A), ours(B)
        assert ours((A * third - 2) @ B + B / 4) == (a * third - a**0 * 2) @ b + b / 4
        assert ours(Matrix.block([A**2, B]).T.part(range(1, n + 2))) == ec.Matrix.hstack([a @ a, b]).T[1:, :]
        assert (A.rank(), B.rank(), ec.poly(A.charpoly().c[::-1])) == (a.rank(), b.rank(), a.charpoly())
        assert (S - A).det() == A.charpoly() and not A.charpoly()(A)
        assert A.rank() < n or ours(A.inverse()) == a.inv()


def test_definiteness():
    random, seen = Random(0), set()
    for _ in range(200):
        X = drawn(random, n := random.randint(1, 3), random.randint(1, 4))
        M = X @ X.T + Matrix.diagonal(random.choices([0, 0, 0, 3, Fraction(-1, 2)], k=n))
        signs = [
            c.sign() for c in ours(-M).charpoly().coeffs
        ]  # its roots are real, so Descartes' rule decides
        seen.add(found := (M.is_positive(strictly=True), M.is_positive(strictly=False)))
        assert found == (min(signs) > 0, min(signs) >= 0)
    assert len(seen) == 3


def test_an_unlucky_prime_does_not_lower_a_rank():
    assert Matrix([[1, 1], [1, 1 + PRIME]], 2).rank() == 2


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: Matrix([[1, 0]], 2) == 1,
        lambda: Matrix([], 2) + 1,
        lambda: Matrix([[1, 1], [1, 1]], 2).inverse(),
        lambda: Matrix([[1, 0]], 2).inverse(),
        lambda: Matrix([[2, 1], [0, 2]], 2).is_positive(strictly=True),
        lambda: S % Poly(),
    ],
)
def test_what_has_no_meaning_is_rejected(misuse):
    with pytest.raises(Rejected):
        misuse()


def test_a_zero_divisor_has_no_inverse():
    theta = Theta((S * S - 2) * (S - 5), Fraction("1.414"), Fraction("1.415"))
    x = Algebraic(theta, S)
    assert x / (x + 1) * (x + 1) == x
    with pytest.raises(Rejected, match="no inverse"):
        x / (x - 5)


def test_rows_that_are_independent_at_every_point():
    random, seen = Random(3), set()
    for _ in range(60):
        nrows, ncols = random.randint(0, 2), random.randint(0, 3)
        M = (drawn(random, nrows, ncols) * S + drawn(random, nrows, ncols)) * random.choice(
            [S**0, S**0, S - 1]
        )
        seen.add(found := M.is_prime())
        assert found == (M.divisor() == (nrows, S**0))
    assert len(seen) == 2
    assert Matrix([[S, S + PRIME]], 2).is_prime()  # the prime is unlucky
    assert not Matrix([[S * PRIME + 1, (S * PRIME + 1) * S]], 2).is_prime()  # it hides the common factor
