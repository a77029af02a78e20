"""The rationals, whose raw elements, polynomials and matrices are FLINT's own."""

from collections.abc import Sequence
from itertools import count
from typing import Any

from flint import arb, fmpq, fmpq_mat, fmpq_poly, nmod_mat

from exactctrl.algebra.modular.primes import surely_irreducible
from exactctrl.algebra.raw.elimination import pivot_columns
from exactctrl.algebra.raw.field import Field, working_precision
from exactctrl.algebra.text import printing
from exactctrl.bounds import check_limit
from exactctrl.errors import InputError

PRIME = 2**61 - 1
_SIEVED_FROM, _SIEVED_BITS = 48, 2000


def _factors_if_sieved(p: fmpq_poly) -> list[tuple[fmpq_poly, int]] | None:
    """The factors of a long polynomial that is a power of the variable times an irreducible one.

    FLINT would lift the factors modulo a prime to the length of the coefficients, only to find that.
    """
    if p.degree() < _SIEVED_FROM or (whole := p.numer()).height_bits() < _SIEVED_BITS:
        return None
    power = next(k for k in count() if whole[k])
    if not surely_irreducible(whole.right_shift(power)):
        return None
    return [(f, k) for f, k in ((fmpq_poly([0, 1]), power), (p.right_shift(power), 1)) if k and f.degree()]


class Rationals(Field[fmpq]):
    """The field Q. Its only instance is `QQ`."""

    zero = fmpq(0)
    one = fmpq(1)
    name = "the rationals"

    def __reduce__(self) -> str:
        return "QQ"

    def from_rational(self, q: fmpq) -> fmpq:
        return q

    def rational(self, x: fmpq) -> fmpq:
        return x

    def sign(self, x: fmpq) -> int:
        return int(x > 0) - int(x < 0)

    def ball(self, x: fmpq, bits: int) -> arb:
        with working_precision(bits):
            return arb(x)

    def printed(self, x: fmpq, style: printing.Style) -> printing.Printed:
        return printing.rational(x, style)

    def to_sympy(self, x: fmpq) -> Any:
        import sympy

        return sympy.Rational(int(x.p), int(x.q))

    def hash(self, x: fmpq) -> int:
        return hash(x)  # FLINT's agrees with that of int and Fraction

    def scale(self, elements: Sequence[fmpq]) -> fmpq:
        p = fmpq_poly(list(elements))
        return fmpq(p.denom(), p.numer().content()) if p else self.one

    def check_power(self, elements: Sequence[fmpq], exponent: int) -> None:
        p = fmpq_poly(list(elements))
        largest = max(sum(abs(c) for c in p.numer().coeffs()), p.denom())
        digits = int((largest - 1).bit_length()) * exponent * 30103 // 100000
        check_limit("digits", digits, "the number of digits of the power")
        in_all = digits * (max(p.degree(), 0) * exponent + 1)
        check_limit("digits", in_all // 100, "a hundredth of the digits in all the power's coefficients")

    def poly(self, coefficients: Sequence[fmpq]) -> fmpq_poly:
        return fmpq_poly(list(coefficients))

    def matrix(self, nrows: int, ncols: int, entries: Sequence[fmpq]) -> fmpq_mat:
        return fmpq_mat(nrows, ncols, entries)

    def likely_pivots(self, M: fmpq_mat) -> list[int]:
        # An integer minor that is non-zero modulo a prime is non-zero.
        return pivot_columns(*nmod_mat(M.numer_denom()[0], PRIME).rref())

    def poly_factors(self, p: fmpq_poly) -> list[tuple[fmpq_poly, int]]:
        found = _factors_if_sieved(p) or p.factor()[1]
        return [(f / f.leading_coefficient(), k) for f, k in found]


QQ = Rationals()


def product_of(polys: Sequence[fmpq_poly]) -> fmpq_poly:
    """The product, taken in halves so that long numbers meet only at the end."""
    if len(polys) < 2:
        return polys[0] if polys else fmpq_poly([1])
    return product_of(polys[::2]) * product_of(polys[1::2])


def common_field(a: Field, b: Field) -> Field:
    """A field that holds both."""
    if a is b or b is QQ:
        return a
    if a is QQ:
        return b
    joined = a if a == b else a.join(b) or b.join(a)
    if joined is None:
        raise InputError(
            f"coefficients from {a.name} and from {b.name} cannot be mixed; "
            "substitute values for the parameters, or round one side to rationals"
        )
    return joined
