"""Where algebraic numbers come from: square roots, real roots of polynomials, and sympy."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import Any

from flint import acb_poly, arb, fmpq_poly

from exactctrl.algebra.algebraic.extensions import exact_factor
from exactctrl.algebra.algebraic.number_field import NumberField, number_field
from exactctrl.algebra.algebraic.radicals import square_part
from exactctrl.algebra.algebraic.with_parameters import MixedField
from exactctrl.algebra.enclosure import EnclosureField
from exactctrl.algebra.field import Field, working_precision
from exactctrl.algebra.polynomial import Polynomial
from exactctrl.algebra.rationals import QQ
from exactctrl.algebra.refinable import REFINABLE, applied, ball_sqrt, limit_of
from exactctrl.algebra.roots import Root, distinct_roots, root_balls
from exactctrl.algebra.scalar import Scalar
from exactctrl.bounds import check_limit, limits
from exactctrl.errors import InputError, Undecided

_ROOT_COST = 8  # reading one number must stay quick, and isolating all the roots is not


def lowered(x: Scalar) -> Scalar:
    """The same number without unused parameters, and in the rationals if it is one."""
    if x.is_rational:
        return Scalar(QQ, x._rational())
    if isinstance(x._field, MixedField) and not x.parameters:
        return Scalar(x._field.numbers, x._field._number(x._raw, "the value"))
    return x


@lru_cache(maxsize=256)
def _factor_balls(f: Polynomial, _field: Field, indices: tuple[int, ...], bits: int) -> list[arb]:
    balls = root_balls(f, bits)
    with working_precision(bits):
        return [c.real for c in acb_poly.from_roots([balls[k] for k in indices]).coeffs()]


def _coefficient_ball(f: Polynomial, indices: tuple[int, ...], k: int, bits: int) -> arb:
    return _factor_balls(f, f._field, indices, bits)[k]


def enclosed_factor(f: Polynomial, indices: Sequence[int]) -> Polynomial:
    """Enclosures of the real monic factor of `f` that has the roots of these indices."""
    field, chosen = f._field, tuple(indices)
    if isinstance(field, EnclosureField) and not field.refines:
        balls, marks = _factor_balls(f, field, chosen, field.bits), [c._raw.mark for c in f.ascending]
        lower = [Scalar(field, c) for c in field.derived(balls[:-1], "factor", marks, chosen)]
    else:
        lower = [limit_of(_coefficient_ball, f, chosen, k) for k in range(len(chosen))]
    return Polynomial.from_ascending([*lower, 1], f.var)


def factor_with_roots(f: Polynomial, indices: Sequence[int], *, paired: bool = False) -> Polynomial:
    """The same factor, exact if its field is within the limit. `paired` is as for `exact_factor`."""
    if len(indices) in (0, f.degree):
        return f if indices else f**0
    # The factor's conjugates cover all the roots of the irreducible `f`, so there are at least this many.
    least = getattr(f._field, "degree", 1) * f.degree / min(len(indices), f.degree - len(indices))
    if (f._field is QQ or isinstance(f._field, NumberField)) and least <= limits.field_degree:
        enclose = partial(_factor_balls, f, f._field, tuple(indices))
        if found := exact_factor(f._field, f._raw, enclose, paired=paired):
            return Polynomial(*found, f.var)
    return enclosed_factor(f, indices)


def real_root(x: Root) -> Scalar:
    """A real root as a scalar."""
    f = x.factor
    if f.degree == 1:
        return lowered(-f.coefficient(0))
    if f._field is not QQ or f.degree > limits.field_degree:
        return -factor_with_roots(f, [x.index]).coefficient(0)
    balls = root_balls(f, 64)
    index = sum(ball.imag.is_zero() and bool(ball.real < balls[x.index].real) for ball in balls)
    if f.degree == 2:
        middle = -f.coefficient(1) / 2
        number: Scalar = middle + sqrt(middle * middle - f.coefficient(0)) * (2 * index - 1)
        return number
    field = number_field(f._raw, index)
    return Scalar(field, field.generator)


def _real(p: Polynomial) -> list[Root]:
    p = p.monic().map_coefficients(lowered)
    if p.parameters:
        raise Undecided(
            f"which roots of {p} are real depends on {', '.join(p.parameters)}; substitute values with "
            ".subs()"
        )
    found, digits = [x for x in distinct_roots(p) if x.is_real], 15
    while True:  # the roots are distinct, so enough digits tell their order
        spans = sorted((x.parts(digits)[0].bounds(digits), k) for k, x in enumerate(found))
        if not p.is_exact or all(a[0][1] < b[0][0] for a, b in zip(spans, spans[1:])):  # noqa: RUF007
            return [found[k] for _, k in spans]
        digits *= 2


def real_roots(p: Polynomial) -> list[Scalar]:
    """The distinct real roots, ascending.

    >>> real_roots(ec.poly("(s^2 - 2)(s - 1)^2 (s^2 + 1)"))
    [-sqrt(2), 1, sqrt(2)]
    """
    return [real_root(x) for x in _real(p)]


def root(p: Polynomial, k: int) -> Scalar:
    """Distinct real root number `k` of `p`, counted from 0 at the left.

    >>> root(ec.poly("s^3 - 2"), 0) ** 3
    2
    """
    check_limit("degree", _ROOT_COST * p.degree, f"{_ROOT_COST} times the degree of a polynomial in root()")
    found = _real(p)
    if not 0 <= k < len(found):
        there = f"its real roots are numbered 0 to {len(found) - 1}" if found else "it has no real root"
        raise InputError(f"there is no real root number {k} of {p}: {there}")
    return real_root(found[k])


def sqrt(x: Scalar) -> Scalar:
    """The square root of a number that is not negative.

    >>> sqrt(ec.scalar(8)), sqrt(ec.scalar("3 + 2*sqrt(2)"))
    (2*sqrt(2), 1 + sqrt(2))
    """
    x = lowered(x)
    if x.parameters:
        raise InputError(
            f"the square root of {x} is not rational in its parameters; give it a name of its own"
        )
    if (sign := x.sign()) < 0:
        raise InputError(f"the square root of {x} is not real, and coefficients must be")
    field = x._field
    if not sign:
        return x
    if field is QQ:
        outside, inside = square_part(x._raw.p * x._raw.q)
        if inside == 1:
            return Scalar(QQ, x._raw.sqrt())
        field = number_field(fmpq_poly([-inside, 0, 1]), 1)
        return Scalar(field, field.generator) * Scalar(QQ, QQ.one * outside / x._raw.q)
    if isinstance(field, NumberField):
        return real_roots(Polynomial.from_ascending([-x, 0, 1]))[1]
    if isinstance(field, EnclosureField) and not field.refines:
        with working_precision(field.bits):
            return Scalar(field, *field.derived([x._raw.value.sqrt()], "sqrt", x._raw.mark))
    radicand = x._in(REFINABLE)
    radicand.sharpened(8)
    return Scalar(REFINABLE, applied(ball_sqrt, radicand))


def from_sympy(x: Any) -> Scalar | None:
    """A real sympy number that is a rational power or a `CRootOf`; None if it is of no such kind."""
    import sympy

    from exactctrl.algebra.coerce import poly, scalar

    if isinstance(x, sympy.CRootOf):
        return root(poly(x.poly.all_coeffs()), x.index)
    if isinstance(x, sympy.AlgebraicNumber):
        return scalar(x.as_expr())
    if x.is_Pow and x.exp.is_Rational:
        base, order = scalar(x.base), int(x.exp.q)
        check_limit("degree", _ROOT_COST * order, f"{_ROOT_COST} times the order of the root")
        if order == 2:
            return sqrt(base) ** int(x.exp.p)
        return real_roots(Polynomial.variable() ** order - base)[-1] ** int(x.exp.p)
    if x is sympy.GoldenRatio:
        return (1 + sqrt(scalar(5))) / 2
    return None
