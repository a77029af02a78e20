"""Matrices with their denominators cleared, for long recursions.

A rational matrix keeps each entry in lowest terms, at the price of a gcd for every entry of every sum and
product. Where the entries share one long denominator, integers over that denominator are far cheaper.
"""

from __future__ import annotations

from typing import Any

from flint import fmpq_mat, fmpz, fmpz_mat

from exactctrl.algebra.matrix import Matrix
from exactctrl.algebra.rationals import QQ
from exactctrl.algebra.value import field_of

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
        return Matrix(QQ, fmpq_mat(self.numerator) / self.denominator) if self._is_integer else self.numerator

    def beside(self, M: Matrix) -> list[Cleared]:
        """This matrix and `M`, in one kind of representation."""
        return [self, *cleared(M)] if self._is_integer and M._field is QQ else cleared(self.matrix(), M)

    @property
    def T(self) -> Cleared:
        """The transpose."""
        return Cleared(self.numerator.transpose() if self._is_integer else self.numerator.T, self.denominator)

    def __matmul__(self, other: Cleared) -> Cleared:
        a, b = self.numerator, other.numerator
        return Cleared(_product(a, b) if self._is_integer else a @ b, self.denominator * other.denominator)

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
        g = self.denominator
        for x in self.numerator.entries() if g != 1 else ():
            if x % g and (g := g.gcd(x)) == 1:
                break
        return self if g == 1 else Cleared(self.numerator / g, self.denominator // g)

    def solve(self, other: Cleared) -> Cleared:
        """`X` with `self X = other`, for a small invertible `self`."""
        if not self._is_integer:
            return Cleared(self.numerator.solve(other.numerator), self.denominator)
        return (Cleared(*self.matrix().inv()._raw.numer_denom()) @ other).reduced()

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
        return [Cleared(*M._raw.numer_denom()) for M in matrices]
    return [Cleared(M, fmpz(1)) for M in matrices]


def _restored(M: Matrix) -> Cleared:
    return cleared(M)[0]
