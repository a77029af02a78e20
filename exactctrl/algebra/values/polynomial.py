"""Polynomials in one variable."""

from __future__ import annotations

import operator
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any, overload

from flint import fmpq_poly

from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.protocols import RawPoly
from exactctrl.algebra.raw.rationals import QQ, common_field, product_of
from exactctrl.algebra.text import printing
from exactctrl.algebra.text.printing import TEXT, Printed, Style
from exactctrl.algebra.values import hooks
from exactctrl.algebra.values.scalar import Scalar, as_scalar, comparable, integer_exponent
from exactctrl.algebra.values.value import Value, all_equal, common_variable, element_hash, field_of, moved
from exactctrl.answers import deferring
from exactctrl.bounds import check_length, check_limit
from exactctrl.conditions import is_recording
from exactctrl.errors import DivisionByZero, InputError

if TYPE_CHECKING:
    from exactctrl.algebra.values.matrix import Matrix
    from exactctrl.algebra.values.rational_function import RationalFunction


def as_polynomial(x: Any) -> Polynomial | None:
    """A polynomial, scalar or Python number as a polynomial; None for anything else."""
    if isinstance(x, Polynomial):
        return x
    c = as_scalar(x)
    return None if c is None else Polynomial(c._field, c._field.poly([c._raw]))


def moved_poly(raw: RawPoly, source: Field, target: Field) -> RawPoly:
    """The raw polynomial over `source` as one over `target`."""
    return raw if source is target else target.poly(moved(raw.coeffs(), source, target))


def _arithmetic(
    operation: Callable[[Any, Any], Any], *, swap: bool = False
) -> Callable[[Any, Any], Polynomial]:
    def method(self: Polynomial, other: Any) -> Any:
        other = as_polynomial(other)
        if other is None:
            return NotImplemented
        field, a, b, var = self._with(other)
        return Polynomial(field, operation(b, a) if swap else operation(a, b), var)

    return method


def require_apart(var: str | None, field: Field) -> None:
    """Refuse a name that would be the variable of one operand and a parameter of another."""
    if var in field.parameters:
        raise InputError(f'{var} is both the variable and a parameter; read every operand with var="{var}"')


class Polynomial(Value):
    """A polynomial in `s` or `z`. Make one with `ec.poly`.

    >>> p = ec.poly("(s+1)(2s-3)")
    >>> p, p.coeffs, p.degree, p(2)
    (2s^2 - s - 3, (2, -1, -3), 2, 3)
    """

    __slots__ = ("_ascending", "_field", "_hash", "_parts", "_raw", "_var")
    _ascending: tuple[Scalar, ...]  # kept once read, since each long coefficient costs a gcd
    _hash: int
    _parts: Sequence[fmpq_poly]  # set only where the polynomial is known as their product

    def __init__(self, field: Field, raw: RawPoly, var: str | None = None) -> None:
        self._field = field
        self._raw = raw
        self._var = var

    @staticmethod
    def from_ascending(coefficients: Iterable[Scalar | int], var: str | None = None) -> Polynomial:
        """The polynomial whose coefficient of `s^k` is item `k`."""
        scalars = [c if isinstance(c, Scalar) else Scalar(QQ, QQ.one * c) for c in coefficients]
        field = field_of(scalars)
        return Polynomial(field, field.poly([c._in(field) for c in scalars]), var)

    @staticmethod
    def variable(var: str | None = None) -> Polynomial:
        """The polynomial `s` or `z`; with None, whichever of them it meets."""
        return Polynomial.from_ascending([0, 1], var)

    @staticmethod
    def _product_of(parts: Sequence[fmpq_poly], var: str | None) -> Polynomial:
        """The product of rational polynomials. It keeps them, so that its roots are found part by part."""
        product = Polynomial(QQ, product_of(parts), var)
        if len(parts) > 1:
            product._parts = parts
        return product

    def _split(self) -> list[Polynomial]:
        """The parts of `_product_of`, which may repeat or share factors; else the polynomial alone."""
        return [self._like(p) for p in self._parts] if hasattr(self, "_parts") else [self]

    def _like(self, raw: RawPoly) -> Polynomial:
        return Polynomial(self._field, raw, self._var)

    @property
    def _flint(self) -> fmpq_poly:
        """FLINT's own polynomial, for a fast path that has found the field to be the rationals."""
        assert self._field is QQ
        return self._raw

    def _in(self, field: Field) -> RawPoly:
        return moved_poly(self._raw, self._field, field)

    def _with(self, other: Polynomial) -> tuple[Field, RawPoly, RawPoly, str | None]:
        var = self._var if self._var == other._var else common_variable(self.var, other.var)
        if other._field is self._field:
            return self._field, self._raw, other._raw, var
        field = common_field(self._field, other._field)
        require_apart(var, field)
        return field, self._in(field), other._in(field), var

    def _scalars(self) -> Iterable[Scalar]:
        return self.ascending

    def _arguments(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return Polynomial.from_ascending, (self.ascending, self._var)

    def map_coefficients(self, function: Callable[[Scalar], Scalar]) -> Polynomial:
        return Polynomial.from_ascending(map(function, self.ascending), self._var)

    @property
    def var(self) -> str | None:
        """`"s"` or `"z"`; None for a constant or a list of coefficients, which go with either."""
        return self._var if self._raw.degree() > 0 else None

    def with_var(self, var: str | None) -> Polynomial:
        """The same coefficients in another variable."""
        renamed = Polynomial(self._field, self._raw, var)
        if hasattr(self, "_parts"):
            renamed._parts = self._parts
        return renamed

    @property
    def degree(self) -> int:
        """The degree, which is -1 for the zero polynomial."""
        return int(self._raw.degree())

    @property
    def ascending(self) -> tuple[Scalar, ...]:
        """The coefficients from the constant term up; none for zero."""
        if not hasattr(self, "_ascending"):
            self._ascending = tuple([Scalar(self._field, c) for c in self._raw.coeffs()])
        return self._ascending

    @property
    def coeffs(self) -> tuple[Scalar, ...]:
        """The coefficients from the highest power down; `(0,)` for zero."""
        return self.ascending[::-1] or (self.leading,)

    def coefficient(self, k: int) -> Scalar:
        """The coefficient of `s^k`."""
        return Scalar(self._field, self._raw[k] if 0 <= k <= self.degree else self._field.zero)

    @property
    def leading(self) -> Scalar:
        """The coefficient of the highest power."""
        return Scalar(self._field, self._raw.leading_coefficient())

    @property
    def is_zero(self) -> bool:
        """Whether this is identically zero."""
        return not self._raw

    def __bool__(self) -> bool:
        return bool(self._raw)

    def __eq__(self, other: object) -> bool:
        p = comparable(as_polynomial, other)
        if p is None:
            return self._equals_sympy(other)  # type: ignore[no-any-return]
        if self.var and p.var and self.var != p.var:
            return False
        if self._field is QQ and p._field is QQ:
            return bool(self._raw == p._raw)
        powers = range(max(self.degree, p.degree) + 1)
        return all_equal(self._field, [self._raw[k] for k in powers], p._field, [p._raw[k] for k in powers])

    def __hash__(self) -> int:
        if self.degree < 1:
            return hash(self.leading)
        if not hasattr(self, "_hash"):  # a few coefficients tell polynomials apart, and long ones hash slowly
            n = self.degree
            self._hash = hash(
                (n, *(element_hash(self._field, self._raw[k]) for k in range(n, -1, -1 - n // 8)))
            )
        return self._hash

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__, __rsub__ = _arithmetic(operator.sub), _arithmetic(operator.sub, swap=True)

    def __neg__(self) -> Polynomial:
        return self._like(-self._raw)

    def __pos__(self) -> Polynomial:
        return self

    def __pow__(self, exponent: Any) -> Polynomial:
        k = integer_exponent(exponent)
        if k < 0:
            raise InputError("a negative power of a polynomial is no polynomial; write 1 / p**k")
        check_limit("degree", self.degree * k, "the degree")
        self._field.check_power(self._raw.coeffs(), k)
        return self._like(self._raw**k)

    @overload
    def __truediv__(self, other: Polynomial | RationalFunction) -> RationalFunction: ...
    @overload
    def __truediv__(self, other: Scalar | int) -> Polynomial: ...
    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Polynomial):
            return hooks.quotient(self, other)
        c = as_scalar(other)
        return NotImplemented if c is None else self * (1 / c)

    def __rtruediv__(self, other: Any) -> RationalFunction:
        p = as_polynomial(other)
        if p is None:
            return NotImplemented
        return p / self

    def _with_divisor(self, other: Polynomial | Scalar | int) -> tuple[Field, RawPoly, RawPoly, str | None]:
        field, a, b, var = self._with(_operand(other))
        if not b:
            raise DivisionByZero("division by the zero polynomial")
        return field, a, b, var

    @deferring
    def __divmod__(self, other: Polynomial | Scalar | int) -> tuple[Polynomial, Polynomial]:
        field, a, b, var = self._with_divisor(other)
        q, r = divmod(a, b)
        return Polynomial(field, q, var), Polynomial(field, r, var)

    @deferring
    def __floordiv__(self, other: Polynomial | Scalar | int) -> Polynomial:
        field, a, b, var = self._with_divisor(other)
        return Polynomial(field, a // b, var)

    def __mod__(self, other: Polynomial | Scalar | int) -> Polynomial:
        return divmod(self, other)[1]

    def divides(self, other: Polynomial) -> bool:
        """Whether `other` is a multiple of this polynomial."""
        rest = _operand(other) % self if self else _operand(other)
        return not rest.leading

    @overload
    def __call__(self, x: Polynomial) -> Polynomial: ...
    @overload
    def __call__(self, x: Matrix) -> Matrix: ...
    @overload
    def __call__(self, x: RationalFunction) -> RationalFunction: ...
    @overload
    def __call__(self, x: Scalar | int) -> Scalar: ...
    def __call__(self, x: Any) -> Any:
        """The value at a number, or the polynomial of a polynomial, rational function or square matrix."""
        if isinstance(x, Value) and not isinstance(x, Scalar | Polynomial):
            one = x**0  # type: ignore[operator]
            times = operator.matmul if hasattr(x, "shape") else operator.mul
            return reduce(lambda value, c: times(value, x) + one * c, self.coeffs[1:], one * self.leading)
        if not isinstance(x, Scalar | Polynomial):
            x = hooks.scalar(x, "the point")
        if isinstance(x, Polynomial) and min(self.degree, x.degree) > 1:
            check_limit("degree", self.degree * x.degree, "the degree")
        field = common_field(self._field, x._field)
        value = self._in(field)(x._in(field))
        return (
            Scalar(field, value) if isinstance(x, Scalar) else Polynomial(field, value, x._var or self._var)
        )

    @deferring
    def monic(self) -> Polynomial:
        """The multiple whose leading coefficient is 1; zero stays zero."""
        return self._like(self._raw / self._raw.leading_coefficient()) if self._raw else self

    def primitive(self) -> Polynomial:
        """The multiple with neither denominators nor a common factor in its coefficients."""
        return self._like(self._raw * self._field.scale(self._raw.coeffs()))

    def derivative(self) -> Polynomial:
        """The derivative."""
        return self._like(self._raw.derivative())

    def reflected(self) -> Polynomial:
        """`p(-s)`."""
        return self._alternated(1)

    def _alternated(self, step: int) -> Polynomial:
        """The polynomial of every `step`-th coefficient, with every second one of these negated."""
        is_rational = self._field is QQ  # then work on integers, which need no cancelling one by one
        kept = (self._flint.numer() if is_rational else self._raw).coeffs()[::step]
        kept[1::2] = [-c for c in kept[1::2]]
        return self._like(fmpq_poly(kept, self._flint.denom()) if is_rational else self._field.poly(kept))

    def reversed(self, degree: int | None = None) -> Polynomial:
        """`s^degree p(1/s)`, where `degree` is at least, and by default, that of `p`."""
        if degree is not None and degree < self.degree:
            raise InputError(f"degree must be at least that of the polynomial, {self.degree}, not {degree}")
        check_length("degree", degree or 0, "the degree")
        padding = [self._field.zero] * (0 if degree is None else degree - self.degree)
        return self._like(self._field.poly(padding + self._raw.coeffs()[::-1]))

    def shifted(self, k: int) -> Polynomial:
        """`s^k p`, without the negative powers if `k` is negative."""
        if k < 0:
            return self._like(self._raw.right_shift(min(-k, self.degree + 1)))
        check_length("degree", k, "the degree")
        return self._like(self._raw.left_shift(k))

    def homogeneous(self, top: Polynomial, bottom: Polynomial, degree: int) -> Polynomial:
        """`bottom^degree p(top/bottom)`, where `degree` is at least that of `p`."""
        if min(degree, inner := max(top.degree, bottom.degree)) > 1:
            check_limit("degree", degree * inner, "the degree")
        value, scale = top * 0, bottom**0
        for k in range(degree, -1, -1):
            value, scale = value * top + scale * self.coefficient(k), scale * bottom
        return value

    @deferring
    def gcd(self, other: Polynomial) -> Polynomial:
        """The monic greatest common divisor. With parameters, the cofactors' resultant is its condition."""
        field, a, b, var = self._with(_operand(other))
        g = a.gcd(b)
        _assume_gcd(field, a, b, g)
        return Polynomial(field, g, var)

    @deferring
    def xgcd(self, other: Polynomial) -> tuple[Polynomial, Polynomial, Polynomial]:
        """`(g, x, y)` with `self x + other y = g`, the monic gcd."""
        field, a, b, var = self._with(_operand(other))
        g, x, y = a.xgcd(b)
        _assume_gcd(field, a, b, g)
        return Polynomial(field, g, var), Polynomial(field, x, var), Polynomial(field, y, var)

    @deferring
    def lcm(self, other: Polynomial) -> Polynomial:
        """The monic least common multiple."""
        field, a, b, var = self._with(_operand(other))
        if field.parameters and is_recording() and a and b:
            _assume_gcd(field, a, b, a.gcd(b))
        return Polynomial(field, raw_lcm(field, [a, b]) if a and b else a * b, var).monic()

    @deferring
    def resultant(self, other: Polynomial) -> Scalar:
        """The resultant, which is zero exactly when there is a common root."""
        field, a, b, _ = self._with(_operand(other))
        for p in (a, b):  # the formula is that of these degrees
            if p:
                field.assume_nonzero(p.leading_coefficient())
        return Scalar(field, a.resultant(b))

    def factors(self) -> tuple[tuple[Polynomial, int], ...]:
        """The monic irreducible factors over the coefficients' field, with their multiplicities."""
        parts = [part._raw for part in self._split() if part.degree > 0]
        pairs = [(self._like(f), k) for part in parts for f, k in self._field.poly_factors(part)]
        if len(parts) > 1:
            pairs = list(Counter(f for f, k in pairs for _ in range(k)).items())
        degrees = Counter(f.degree for f, _ in pairs)

        def position(pair: tuple[Polynomial, int]) -> tuple[int, int, str]:
            text = str(pair[0]) if degrees[pair[0].degree] > 1 else ""
            return pair[0].degree, len(text), text

        return tuple(sorted(pairs, key=position))

    def squarefree_factors(self) -> tuple[tuple[Polynomial, int], ...]:
        """Monic, square-free, pairwise coprime factors, with their multiplicities."""
        return tuple((self._like(f).monic(), k) for f, k in self._raw.factor_squarefree()[1])

    def to_sympy(self) -> Any:
        """The polynomial as a sympy expression in `Symbol("s")` or `Symbol("z")`."""
        import sympy

        x = sympy.Symbol(self._var or "s")
        return sympy.Add(*(c.to_sympy() * x**k for k, c in enumerate(self.ascending)))

    def _evalf(self, digits: int) -> Any:
        import sympy

        x = sympy.Symbol(self._var or "s")
        return sympy.Add(
            *(
                (c.to_sympy() if k and c.is_rational and abs(c) == 1 else c._evalf_as_part(digits)) * x**k
                for k, c in enumerate(self.ascending)
            )
        )

    def printed(self, style: Style) -> Printed:
        """The text, with how tightly it binds."""
        terms = [_printed_coefficient(c, k, style) for k, c in enumerate(self.ascending)]
        return printing.polynomial(terms, printing.symbol(self._var or "s", style), style)

    def format(self, style: Style = TEXT) -> str:
        return self.printed(style).text


def _printed_coefficient(c: Scalar, power: int, style: Style) -> Printed | None:
    if c.is_zero:
        return None
    if c.is_rational:
        return printing.coefficient(c._rational(), power > 0, style)
    shown = c.printed(style)
    if style.chosen and power and shown.binding == printing.SUM and shown.text.startswith("-"):
        return printing.product([Printed("-1", printing.PRODUCT), (-c).printed(style)], style)  # - (a + b)s
    return shown


def _operand(x: Any) -> Polynomial:
    return x if isinstance(x, Polynomial) else hooks.poly(x, None, "the other polynomial")


def _assume_gcd(field: Field, a: RawPoly, b: RawPoly, g: RawPoly) -> None:
    if field.parameters and is_recording() and g:
        a, b = a // g, b // g
        if max(a.degree(), b.degree()) > 0:
            field.assume_nonzero(a.resultant(b))
        else:  # two constants, of which one must not vanish
            field.assume_nonzero([a[0], b[0]][field.pivot([a[0], b[0]]) or 0])


def raw_lcm(field: Field, polys: Sequence[RawPoly]) -> RawPoly:
    """A common multiple of non-zero raw polynomials: the least, unless they are enclosures."""
    multiple = field.poly([field.one])
    for k, p in enumerate(polys):
        if field.is_exact:
            multiple = multiple * (p // multiple.gcd(p))
        elif p not in polys[:k]:
            multiple = multiple * p
    return multiple
