"""The real and imaginary part of a root as exact numbers, and low-order roots in square roots."""

import re
from typing import NamedTuple

from exactctrl.algebra.number_fields.radicals import square_part
from exactctrl.algebra.raw.field import working_precision
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.roots.exact_roots import factor_with_roots, lowered, real_root
from exactctrl.algebra.roots.root_balls import FIRST_BITS, only_match, root_balls
from exactctrl.algebra.text import printing
from exactctrl.algebra.text.printing import ATOM, PRODUCT, QUOTIENT, SUM, TEXT, Printed, Style
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.algebra.values.value import all_rational, field_degree
from exactctrl.conditions import unrecorded

_MOST_DIGITS = 9  # in a closed form without parameters; a longer one tells less than its decimals do


def split_square(x: Scalar) -> tuple[Scalar, Scalar]:
    """`(a, b)` with `x = a^2 b`, where `b` has no denominator and no square factor in the parameters."""
    outside = inside = ONE
    with unrecorded():
        for direction in (-1, 1):  # the denominator, and then the numerator
            while x.parameters and (factors := list((x**-direction)._own_conditions())):
                f = factors[0]
                x, is_second = x / f**direction, f in (1 / inside)._own_conditions()
                inside = inside / f if is_second else inside * f
                outside *= f ** (is_second - (direction < 0))
        if x.is_rational:
            q = x._rational()
            whole, rest = square_part(abs(q.p * q.q))
            outside, x = outside * Scalar(QQ, QQ.one * whole / q.q), Scalar(QQ, QQ.one * rest) * x.sign()
        return lowered(outside), lowered(inside * x)


def _positive_root(x: Scalar) -> Scalar:
    factors = Polynomial.from_ascending([-lowered(x), 0, 1]).factors()
    return max(real_root(f, k) for f, _ in factors for k in range(f.degree))


def _conjugate_index(f: Polynomial, index: int) -> int:
    bits = FIRST_BITS
    while True:
        balls = root_balls(f, bits)
        with working_precision(2 * bits):
            if (match := only_match(balls[index].conjugate(), balls)) is not None:
                return match
        bits *= 2


def exact_parts(f: Polynomial, index: int) -> tuple[Scalar, Scalar] | None:
    """The real and imaginary part of a root of the monic irreducible `f`; None if no exact field has them.

    With parameters they must be rational in those, and which root of a pair is which is a convention.
    """
    if f.degree == 1:
        return -f.coefficient(0), ZERO
    if not f.is_exact or (f.parameters and f.degree > 2):
        return None
    if f.parameters:
        middle = -f.coefficient(1) / 2
        outside, inside = split_square(-f(middle))
        if inside.parameters:
            return None
        offset = outside * _positive_root(abs(inside)) * (2 * index - 1)
        return (middle + offset, ZERO) if inside > 0 else (middle, offset)
    f = f.map_coefficients(lowered)
    if (partner := _conjugate_index(f, index)) == index:
        real, imag = real_root(f, index), ZERO
    else:
        pair = factor_with_roots(f, sorted([index, partner]))
        if not pair.is_exact:
            return None
        real = -pair.coefficient(1) / 2
        imag = _positive_root(pair(real)) * (1 if root_balls(f, FIRST_BITS)[index].imag > 0 else -1)
    return (real, imag) if real.is_exact and imag.is_exact else None


class ClosedForm(NamedTuple):
    """The text of `middle + offset` or `middle - offset`, where `middle` may be empty."""

    middle: str
    offset: str
    is_plus: bool

    def text(self, sign: str = "") -> str:
        """With its own sign, or with the one given, as for a pair."""
        sign = sign or "-+"[self.is_plus]
        if self.middle:
            return f"{self.middle} {sign} {self.offset}"
        return sign.strip("+") + " " * sign.startswith("\\") + self.offset


def _with_j(size: Printed, style: Style) -> str:
    if size.text == "1":
        return "j"
    if style.latex:
        return r"j\," + printing.bracketed(size, style, PRODUCT)
    return "j" + size.text[1:] if size.text[:2] == "1/" else "j*" + printing.bracketed(size, style, QUOTIENT)


def _with_parameters(f: Polynomial, index: int, style: Style) -> ClosedForm:
    """The quadratic formula. A radicand that is a negative product gives up its sign as `j`."""
    middle = -f.coefficient(1) / 2
    outside, inside = split_square(-f(middle))
    bottom, top = Polynomial.from_ascending([outside, 1]).primitive().coeffs
    shown = inside.printed(style)
    is_complex = shown.text[0] == "-" and shown.binding > SUM
    radicand = (-inside).printed(style).text if is_complex else shown.text
    root = "1" if radicand == "1" else rf"\sqrt{{{radicand}}}" if style.latex else f"sqrt({radicand})"
    above = printing.product([top.printed(style), Printed(root, ATOM)], style)
    size = printing.quotient(above, bottom.printed(style), style)
    offset = _with_j(size, style) if is_complex else printing.bracketed(size, style, QUOTIENT)
    return ClosedForm("" if middle.is_zero else middle.format(style), offset, bool(index))


def _is_long(text: str) -> bool:
    return len(re.findall(r"\d", text)) > _MOST_DIGITS


def _of_numbers(f: Polynomial, index: int, style: Style) -> ClosedForm | None:
    centre = -f.coefficient(f.degree - 1) / f.degree
    if f.degree == 2 and centre.is_rational and _is_long(centre.format(TEXT)):
        return None  # it is part of the form, so the square root need not be built
    centred = f(Polynomial.variable(f.var) + centre)
    if not all(c.is_zero for c in centred.ascending[1::2]) or not (parts := exact_parts(f, index)):
        return None
    real, imag = parts
    middle, offset = (centre, real - centre) if imag.is_zero else (real, imag)
    plain = (middle.format(TEXT) if middle else "") + offset.format(TEXT)
    if "root" in plain or "sqrt(" in re.sub(r"sqrt\(\d+\)", "", plain):  # nested roots are hard to read
        return None
    if _is_long(plain):
        return None
    size = abs(offset).printed(Style(style.latex))
    text = printing.bracketed(size, style, QUOTIENT) if imag.is_zero else _with_j(size, style)
    return ClosedForm(middle.format(Style(style.latex)) if middle else "", text, offset > 0)


def closed_form(f: Polynomial, index: int, style: Style) -> ClosedForm | None:
    """A root of a quadratic, or of a quadratic in a square, if it is short or has parameters."""
    if not f.is_exact or f.degree not in (2, 4):
        return None
    with unrecorded():
        if f.parameters:
            return _with_parameters(f, index, style) if f.degree == 2 else None
        is_simple = all_rational(f) or (f.degree == 2 and max(map(field_degree, f.ascending)) == 2)
        if not is_simple or style.decimal or len(f.format()) > 12 * _MOST_DIGITS:
            return None
        return _of_numbers(f, index, style)
