"""Matrices with their denominators cleared, for long recursions.

A rational matrix keeps each entry in lowest terms, at the price of a gcd for every entry of every sum and
product. Where the entries share one long denominator, integers over that denominator are far cheaper.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, cast

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat

from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.algebra.values.value import field_of

_STRIP = 16


def _is_short(M: fmpz_mat) -> bool:
    return all(x.bit_length() <= 256 for x in M.entries())


def _product(a: fmpz_mat, b: fmpz_mat) -> fmpz_mat:
    """`a b`, in strips of rows where that is faster.

    FLINT multiplies large matrices modulo many primes, which is ten times too slow when one factor has
    short entries, as a plant's matrix has. A thin strip gets the classical product.
    """
    if min(a.nrows(), a.ncols(), b.ncols()) <= _STRIP or not (_is_short(a) or _is_short(b)):
        return a * b
    rows = a.tolist()
    strips = (fmpz_mat(rows[i : i + _STRIP]) * b for i in range(0, len(rows), _STRIP))
    return fmpz_mat(a.nrows(), b.ncols(), [x for strip in strips for x in strip.entries()])


def _mirrored(upper: list[list[Any]]) -> list[Any]:
    """The entries of a symmetric matrix, from each row's entries on and after the diagonal."""
    return [x for i, row in enumerate(upper) for x in (*(upper[j][i - j] for j in range(i)), *row)]


def _mapped(M: fmpz_mat, f: Callable[[fmpz], Any]) -> list[Any]:
    """A costly `f` of each entry. A cost matrix is symmetric, so half of them suffice."""
    if M.nrows() != M.ncols() or M != M.transpose():
        return [f(x) for x in M.entries()]
    return _mirrored([[f(x) for x in row[i:]] for i, row in enumerate(M.tolist())])


def _symmetric_product(a: fmpz_mat, b: fmpz_mat) -> fmpz_mat:
    """`a b`, which is known to be symmetric, from the part of each strip on and after the diagonal."""
    n, rows, columns, upper = a.nrows(), a.tolist(), b.tolist(), []
    is_classical = a.ncols() <= _STRIP or _is_short(b)
    height = _STRIP // 2 if is_classical else n // 3 + 1  # tall strips keep the modular product
    for i in range(0, n, height):
        strip = fmpz_mat(rows[i : i + height]) * fmpz_mat([row[i:] for row in columns])
        upper += [row[k:] for k, row in enumerate(strip.tolist())]
    return fmpz_mat(n, n, _mirrored(upper))


class Cleared:
    """`numerator / denominator`: an integer matrix over an integer, or in another field a `Matrix` over 1."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: Any, denominator: Any) -> None:
        self.numerator, self.denominator = numerator, denominator

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.matrix(),)

    @property
    def _is_integer(self) -> bool:
        return not isinstance(self.numerator, Matrix)

    def matrix(self) -> Matrix:
        """The value, with each entry in lowest terms."""
        M, d = self.numerator, self.denominator
        if not self._is_integer:
            return cast(Matrix, M)
        return Matrix(QQ, fmpq_mat(M.nrows(), M.ncols(), _mapped(M, lambda x: fmpq(x, d))))

    def beside(self, M: Matrix) -> list[Cleared]:
        """This matrix and `M`, in one kind of representation."""
        return [self, *cleared(M)] if self._is_integer and M._field is QQ else cleared(self.matrix(), M)

    @property
    def T(self) -> Cleared:
        """The transpose."""
        return Cleared(self.numerator.transpose() if self._is_integer else self.numerator.T, self.denominator)

    def rows(self, chosen: Sequence[int]) -> Cleared:
        """These rows, over the same denominator."""
        M = self.numerator
        if not self._is_integer:
            return Cleared(M[list(chosen), :], self.denominator)
        entries = [M[i, j] for i in chosen for j in range(M.ncols())]
        return Cleared(fmpz_mat(len(chosen), M.ncols(), entries), self.denominator)

    def __matmul__(self, other: Cleared) -> Cleared:
        a, b = self.numerator, other.numerator
        return Cleared(_product(a, b) if self._is_integer else a @ b, self.denominator * other.denominator)

    def symmetric_product(self, other: Cleared) -> Cleared:
        """`self @ other`, where that is known to be symmetric."""
        a, b = self.numerator, other.numerator
        if not self._is_integer or a.nrows() <= _STRIP:
            return self @ other
        return Cleared(_symmetric_product(a, b), self.denominator * other.denominator)

    def __neg__(self) -> Cleared:
        return Cleared(-self.numerator, self.denominator)

    def __add__(self, other: Cleared) -> Cleared:
        d, e = self.denominator, other.denominator
        if d == e:
            return Cleared(self.numerator + other.numerator, d)
        g = d.gcd(e)
        return Cleared(self.numerator * (e // g) + other.numerator * (d // g), d * (e // g))

    def __sub__(self, other: Cleared) -> Cleared:
        return self + -other

    def reduced(self) -> Cleared:
        """The same value over its least common denominator."""
        M, g = self.numerator, self.denominator
        if g == 1:
            return self
        # The first row and column almost always fix the common factor, and the remainders confirm it.
        missed = M.entries()
        missed = missed[: M.ncols()] + missed[:: M.ncols() or 1]
        while True:
            for x in missed:
                if x % g and (g := g.gcd(x)) == 1:
                    return self
            parts = _mapped(M, g.__rdivmod__)
            if not (missed := [rest for _, rest in parts if rest]):
                return Cleared(fmpz_mat(M.nrows(), M.ncols(), [q for q, _ in parts]), self.denominator // g)

    def solve(self, other: Cleared) -> Cleared:
        """`X` with `self X = other`, for a small invertible `self`."""
        if not self._is_integer:
            return Cleared(self.numerator.solve(other.numerator), self.denominator)
        return (Cleared(*self.matrix().inv()._flint.numer_denom()) @ other).reduced()

    @property
    def digits(self) -> int:
        """About how many digits the longest number on the diagonal has; 0 outside the rationals."""
        if not self._is_integer:
            return 0
        numbers = [self.denominator, *(self.numerator[i, i] for i in range(self.numerator.nrows()))]
        return int(max(x.bit_length() for x in numbers)) * 30103 // 100000


def cleared(*matrices: Matrix) -> list[Cleared]:
    """The matrices, in one kind of representation, so that they combine."""
    if field_of(matrices) is QQ:
        return [Cleared(*M._flint.numer_denom()) for M in matrices]
    return [Cleared(M, fmpz(1)) for M in matrices]


def without_fractions(M: Matrix) -> tuple[Matrix, Scalar]:
    """`(M c, c)`, where over the rationals `M c` has no fractions, so that products need no gcd."""
    (form,) = cleared(M)
    whole = Matrix(QQ, fmpq_mat(form.numerator)) if form._is_integer else M
    return whole, Scalar(QQ, fmpq(form.denominator))


def _restored(M: Matrix) -> Cleared:
    return cleared(M)[0]
