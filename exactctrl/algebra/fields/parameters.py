"""The field of rational functions of named parameters, on FLINT's multivariate polynomials."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache, reduce
from math import comb, prod
from operator import mul
from typing import Any

from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.interpolated_charpoly import interpolated_charpoly
from exactctrl.algebra.raw.protocols import RawMatrix, RawPoly
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.text import printing
from exactctrl.algebra.text.printing import Printed, Style
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.bounds import check_limit
from exactctrl.conditions import assumed_region, binding, is_recording, note
from exactctrl.errors import DivisionByZero, Undecided

_VARIABLE = "_x"  # no parameter's name starts with an underscore

# The values that names are read as, and the list of the parameters that have been read.


class Quotient:
    """`n/d` for coprime multivariate polynomials, where `d` has leading coefficient 1."""

    __slots__ = ("d", "field", "n", "text")

    def __init__(self, field: ParameterField, n: fmpq_mpoly, d: fmpq_mpoly) -> None:
        self.field, self.n, self.d = field, n, d
        self.text: Printed | None = None  # kept once printed, since it is the key for hashing and sorting

    def __reduce__(self) -> tuple[Any, ...]:
        n, d = ({tuple(map(int, m)): c for m, c in p.terms()} for p in (self.n, self.d))
        return _from_terms, (self.field, n, d)

    def __bool__(self) -> bool:
        return not self.n.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Quotient):
            return bool(self.n == other.n and self.d == other.d)
        return bool(self.d.is_one() and self.n == other)

    def __neg__(self) -> Quotient:
        return Quotient(self.field, -self.n, self.d)

    def __add__(self, other: Quotient) -> Quotient:
        if not isinstance(other, Quotient):
            return NotImplemented
        if self.d == other.d:
            return self.field.quotient(self.n + other.n, self.d)
        g = self.d.gcd(other.d)
        mine, theirs = self.d / g, other.d / g
        n = self.n * theirs + other.n * mine
        common = n.gcd(g)  # any other factor of the denominator divides just one of the two terms
        return Quotient(self.field, n / common, mine * (other.d / common))

    def __sub__(self, other: Quotient) -> Quotient:
        return self + -other

    def __mul__(self, other: Quotient) -> Quotient:
        if not isinstance(other, Quotient):
            return NotImplemented
        if self.d.is_one() and other.d.is_one():
            return Quotient(self.field, self.n * other.n, self.d)
        g, h = self.n.gcd(other.d), other.n.gcd(self.d)
        return Quotient(self.field, (self.n / g) * (other.n / h), (self.d / h) * (other.d / g))

    def __truediv__(self, other: Quotient) -> Quotient:
        if not other:
            raise ZeroDivisionError("division by zero")
        self.field.assume_nonzero(other)
        if self.d.is_one() and other.d.is_one():
            q, r = divmod(self.n, other.n)
            if r.is_zero():
                return Quotient(self.field, q, self.d)
        lead = other.n.leading_coefficient()
        return self * Quotient(self.field, other.d / lead, other.n / lead)


def _from_terms(field: ParameterField, n: dict[Any, fmpq], d: dict[Any, fmpq]) -> Quotient:
    return Quotient(field, field.ring.from_dict(n), field.ring.from_dict(d))


class ParameterField(Field[Quotient]):
    """`Q(a, b, ...)`. Get one from `parameter_field`, which gives the same object for the same names."""

    declared: Any = None  # the `Region` of the signs that were declared on sympy symbols

    def __init__(self, names: tuple[str, ...], declared: Any = None) -> None:
        self.parameters = self.generators = names
        self.declared = declared
        self.name = f"the rational functions of {', '.join(names)}"
        self.ring = fmpq_mpoly_ctx.get(names, "deglex")
        self.unit = self.ring.constant(1)
        self.zero, self.one = self.from_rational(fmpq(0)), self.from_rational(fmpq(1))

    def __reduce__(self) -> tuple[Any, ...]:
        return parameter_field, (self.generators, self.declared) if self.declared else (self.generators,)

    def quotient(self, n: fmpq_mpoly, d: fmpq_mpoly) -> Quotient:
        """The element `n/d`."""
        if d.is_one():
            return Quotient(self, n, d)
        g = n.gcd(d) * d.leading_coefficient()
        return Quotient(self, n / g, d / g)

    def from_rational(self, q: fmpq) -> Quotient:
        return Quotient(self, self.ring.constant(q), self.unit)

    def rational(self, x: Quotient) -> fmpq | None:
        if not (x.n.is_constant() and x.d.is_one()):
            return None
        return x.n.leading_coefficient() if x else fmpq(0)

    def join(self, other: Field) -> Field | None:
        if type(self) is not ParameterField or type(other) is not ParameterField:
            return None
        declared = self.declared.declared_with(other.declared) if self.declared else other.declared
        return parameter_field(tuple(sorted({*self.generators, *other.generators})), declared)

    def embed(self, x: Any, source: Field) -> Quotient:
        # Names are sorted in both rings, so the order of monomials, and the leading one, stay.
        return Quotient(self, x.n.project_to_context(self.ring), x.d.project_to_context(self.ring))

    def _number(self, x: Quotient, question: str) -> fmpq:
        q = self.rational(x)
        if q is None:
            names = self.names(x)
            raise Undecided(
                f"{question} of {self.printed(x, printing.TEXT).text} depends on {', '.join(names)}; "
                f"substitute a value with .subs({names[0]}=...)"
            )
        return q

    def sign(self, x: Quotient) -> int:
        if self.names(x) and (region := region_for(self)):
            return int(region.sign(Scalar(self, x)))
        return QQ.sign(self._number(x, "the sign"))

    def is_zero(self, x: Quotient) -> bool:
        return assumed_zero(self, x) or super().is_zero(x)

    def confirm_nonzero(self, x: Quotient) -> None:
        if x:
            self.assume_nonzero(x)

    def ball(self, x: Quotient, bits: int) -> arb:
        return QQ.ball(self._number(x, "the value"), bits)

    def hash(self, x: Quotient) -> int:
        return hash(self.printed(x, printing.TEXT).text)

    def size(self, x: Quotient) -> int:
        return len(x.n) + len(x.d) - 1

    def pivot(self, candidates: Sequence[Quotient]) -> int | None:
        found = [(self.size(x), x.n.total_degree(), i) for i, x in enumerate(candidates) if x]
        return min(found)[2] if found else None

    def _irreducible(self, p: fmpq_mpoly) -> tuple[Scalar, ...]:
        return (
            ()
            if p.is_constant()
            else tuple(Scalar(self, Quotient(self, f, self.unit)) for f, _ in p.factor()[1])
        )

    def assume_nonzero(self, x: Quotient) -> None:
        if self.parameters and is_recording():
            note(self._irreducible(x.n))

    def conditions(self, x: Quotient) -> tuple[Scalar, ...]:
        return self._irreducible(x.d) if self.parameters else ()

    def names(self, x: Quotient) -> tuple[str, ...]:
        return tuple(
            name for name, i, j in zip(self.parameters, x.n.degrees(), x.d.degrees()) if i > 0 or j > 0
        )

    def powers_of(self, x: Quotient, index: int) -> list[Quotient]:
        """The ascending coefficients of `x` in the generator number `index`, which its denominator lacks."""
        terms: list[dict[Any, fmpq]] = [{} for _ in range(x.n.degrees()[index] + 1)]
        for m, c in x.n.terms():
            terms[m[index]][(*m[:index], 0, *m[index + 1 :])] = c
        return [self.quotient(self.ring.from_dict(part), x.d) for part in terms]

    def _point(self, values: Mapping[str, Scalar]) -> list[Scalar]:
        """What each generator becomes."""
        return [
            values[name] if name in values else _generator(name, self.declared) for name in self.parameters
        ]

    def substitute(self, x: Quotient, values: Mapping[str, Scalar]) -> Scalar:
        point = self._point(values)

        def at_point(p: fmpq_mpoly) -> Scalar:
            if all(v._field is QQ for v in point):
                return Scalar(QQ, p(*(v._raw for v in point)))
            terms = (
                prod((v ** int(k) for v, k in zip(point, m) if k), start=Scalar(QQ, c)) for m, c in p.terms()
            )
            return sum(terms, ZERO)

        d = ONE if x.d.is_one() else at_point(x.d)
        if d.is_zero:
            denominator = Scalar(self, Quotient(self, x.d, self.unit))
            raise DivisionByZero(
                f"these values make {denominator} zero, and the result holds only where it is not"
            )
        return at_point(x.n) / d

    def scale(self, elements: Sequence[Quotient]) -> Quotient:
        if not any(elements):
            return self.one
        d = reduce(lambda a, b: a * (b / a.gcd(b)), (x.d for x in elements))
        numerators = [x.n * (d / x.d) for x in elements]
        content = reduce(fmpq_mpoly.gcd, numerators, self.zero.n)
        return self.quotient(d * QQ.scale([c for n in numerators for c in (n / content).coeffs()]), content)

    def check_power(self, elements: Sequence[Quotient], exponent: int) -> None:
        for parts in ([x.n for x in elements], [x.d for x in elements if not x.d.is_one()]):
            count = sum(len(p) for p in parts)
            if count:
                degrees = [max(map(int, column)) * exponent for column in zip(*(p.degrees() for p in parts))]
                check_limit("degree", max(degrees), "the degree in a parameter")
                box = prod(k + 1 for k in degrees) * ((len(elements) - 1) * exponent + 1)
                terms = min(comb(count + exponent - 1, exponent), box)
                check_limit("terms", terms, "the number of terms of the power")
                QQ.check_power([sum(abs(c) for p in parts for c in p.coeffs())], exponent)

    def quick_charpoly(self, A: RawMatrix[Quotient]) -> list[Quotient] | None:
        """Kronecker's substitution packs the parameters into powers of one variable."""
        n, rows = A.nrows(), A.tolist()
        if n < 8 or not all(x.d.is_one() for row in rows for x in row):
            return None
        row_degrees = [[max(0, *map(int, d)) for d in zip(*(x.n.degrees() for x in row))] for row in rows]
        radices = [sum(degrees) + 1 for degrees in zip(*row_degrees)]
        if prod(radices) > 8 * n:
            return None
        places = [prod(radices[:i]) for i in range(len(radices))]

        def packed(x: Quotient) -> fmpq_poly:
            terms = (fmpq_poly([c]).left_shift(int(sum(map(mul, m, places)))) for m, c in x.n.terms())
            return sum(terms, fmpq_poly())

        def unpacked(p: fmpq_poly) -> Quotient:
            terms = {
                tuple(k // a % b for a, b in zip(places, radices)): c for k, c in enumerate(p.coeffs()) if c
            }
            return Quotient(self, self.ring.from_dict(terms), self.unit)

        found = interpolated_charpoly([packed(x) for x in A.entries()], n)
        return found and [unpacked(p) for p in found]

    def _flattened(self, p: RawPoly[Quotient]) -> fmpq_mpoly:
        """A multiple of `p` as a polynomial in the parameters and the variable."""
        ring, scale = self.ring.append_gens(_VARIABLE), self.scale(p.coeffs())
        return ring.from_dict(
            {(*m, k): c for k, x in enumerate(p.coeffs()) for m, c in (x * scale).n.terms()}
        )

    def _parts(self, flat: fmpq_mpoly) -> list[fmpq_mpoly]:
        """The ascending coefficients in the variable."""
        terms: list[dict[Any, fmpq]] = [{} for _ in range(flat.degrees()[-1] + 1)]
        for (*m, k), c in flat.terms():
            terms[k][tuple(m)] = c
        return [self.ring.from_dict(part) for part in terms]

    def _monic(self, flat: fmpq_mpoly) -> RawPoly[Quotient]:
        parts = self._parts(flat)
        return self.poly([self.quotient(part, parts[-1]) for part in parts])

    def poly_gcd(self, a: RawPoly[Quotient], b: RawPoly[Quotient]) -> RawPoly[Quotient]:
        return self._monic(self._flattened(a).gcd(self._flattened(b)))

    def quick_resultant(self, a: RawPoly[Quotient], b: RawPoly[Quotient]) -> Quotient:
        flat = self._flattened(a).resultant(self._flattened(b), _VARIABLE)
        if flat.is_zero():
            return self.zero
        u, v, m, n = self.scale(a.coeffs()), self.scale(b.coeffs()), a.degree(), b.degree()
        return self.quotient(self._parts(flat)[0] * u.d**n * v.d**m, u.n**n * v.n**m)

    def poly_factors(self, p: RawPoly[Quotient]) -> list[tuple[RawPoly[Quotient], int]]:
        return [(self._monic(f), k) for f, k in self._flattened(p).factor()[1] if f.degrees()[-1] > 0]

    def printed_monomial(self, exponents: Sequence[int], style: Style) -> list[Printed]:
        """The factors of a monomial."""
        return [
            printing.power(printing.symbol(x, style), k, style)
            for x, k in zip(self.generators, exponents)
            if k
        ]

    def printed(self, x: Quotient, style: Style) -> Printed:
        if style != printing.TEXT:
            return self._printed(x, style)
        x.text = x.text or self._printed(x, style)
        return x.text

    def _printed(self, x: Quotient, style: Style) -> Printed:
        def term(m: Sequence[Any], c: fmpq) -> Printed:
            symbols = self.printed_monomial([*map(int, m)], style)
            return printing.product([printing.coefficient(c, bool(symbols), style), *symbols], style)

        def expanded(p: fmpq_mpoly) -> Printed:
            terms = list(p.terms())
            if style.chosen and len(terms) == 2 and terms[0][1] < 0 < terms[1][1]:
                terms.reverse()  # 6 - K, and not -K + 6
            return printing.total(term(m, c) for m, c in terms)

        scale = 1 / x.d.coeffs()[0] if style.decimal else QQ.scale(x.n.coeffs() + x.d.coeffs())
        top = expanded(x.n * scale)
        return top if x.d * scale == 1 else printing.quotient(top, expanded(x.d * scale), style)

    def written(self, x: Quotient) -> Sequence[fmpq]:
        leading = x.d.coeffs()[0]
        return [c / leading for c in x.n.coeffs() + x.d.coeffs()]

    def sympy_generators(self) -> list[Any]:
        """The generators as sympy expressions."""
        import sympy

        return [sympy.Symbol(name) for name in self.generators]

    def to_sympy(self, x: Quotient) -> Any:
        import sympy

        symbols, scale = self.sympy_generators(), QQ.scale(x.d.coeffs())
        n, d = (
            sympy.Add(*(QQ.to_sympy(c) * prod(v ** int(k) for v, k in zip(symbols, m)) for m, c in p.terms()))
            for p in (x.n * scale, x.d * scale)
        )
        return n / d


def region_for(field: Field) -> Any:
    """The region that decides signs in this field: what is assumed, and what was declared. It may be None."""
    assumed, declared = assumed_region(), getattr(field, "declared", None)
    return assumed.beside(declared) if assumed else declared


def assumed_zero(field: Field, x: Any) -> bool:
    """Whether the assumptions make an element zero that is not identically so."""
    return bool(assumed_region() and field.names(x) and region_for(field).vanishes(Scalar(field, x)))


def parameter_field(names: tuple[str, ...], declared: Any = None) -> ParameterField:
    """The field of these sorted names, and the region of the signs that are `declared` for them."""
    return _field(names, declared)


@cache
def _field(names: tuple[str, ...], declared: Any) -> ParameterField:
    check_limit("size", len(names), "the number of parameters")
    return ParameterField(names, declared)


def parameters(names: Sequence[str]) -> list[Scalar]:
    """The parameters of these names, in one field."""
    field = parameter_field(tuple(sorted(set(names))))
    generators = dict(zip(field.generators, field.ring.gens()))
    return [Scalar(field, Quotient(field, generators[name], field.unit)) for name in names]


def _generator(name: str, declared: Any) -> Scalar:
    field = parameter_field((name,), declared)
    return Scalar(field, Quotient(field, field.ring.gens()[0], field.unit))


def parameter(name: str, declared: Any = None) -> Scalar:
    """What this name is read as: the parameter, with the region `declared` for it, unless it is `bound`."""
    x, held = _generator(name, declared), binding.get()
    if held is None:
        return x
    values, read = held
    read.append(x)
    value: Scalar = values.get(name, x)
    return value


@contextmanager
def bound(values: Mapping[str, Scalar]) -> Iterator[list[Scalar]]:
    """A block in which text and sympy are read with these values. It gives the parameters read."""
    read: list[Scalar] = []
    token = binding.set((values, read))
    try:
        yield read
    finally:
        binding.reset(token)
