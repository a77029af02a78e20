"""Complex roots: each is named exactly by its irreducible factor, and gives certified digits."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cmp_to_key, lru_cache
from typing import Any

from flint import acb, acb_poly, arb

from exactctrl.algebra import printing
from exactctrl.algebra.enclosure import EnclosureField, mark_of
from exactctrl.algebra.field import working_precision
from exactctrl.algebra.from_roots import complex_parts
from exactctrl.algebra.polynomial import Polynomial
from exactctrl.algebra.printing import LATEX, TEXT, Printed, Style
from exactctrl.algebra.rationals import QQ
from exactctrl.algebra.scalar import ZERO, Scalar, comparable, rounds_surely
from exactctrl.algebra.value import Value
from exactctrl.bounds import limits, whole_number
from exactctrl.errors import InputError, Undecided

_FIRST_BITS = 64


def _isolate(f: Polynomial, bits: int) -> list[acb]:
    """Disjoint balls around the roots of a square-free polynomial, in no set order."""
    if not f.parameters and all(c.is_rational for c in f.ascending):
        with working_precision(bits):
            return [ball for ball, _ in QQ.poly([c._rational() for c in f.ascending]).complex_roots()]
    working = 2 * bits
    while True:
        with working_precision(working):
            p = acb_poly([acb(f._field.ball(c._raw, working)) for c in f.ascending])
            # An enclosure gives the digits that it has, so ask it for ever fewer.
            for goal in [bits] if f.is_exact else [bits >> k for k in range(bits.bit_length() + 1)]:
                try:
                    return list(p.roots(tol=arb(2) ** -goal if goal else None, maxprec=4 * working))
                except ValueError:
                    continue
        if not f.is_exact:
            raise Undecided("the enclosures cannot tell the roots apart; one may be repeated")
        working *= 2


def _only_match(ball: acb, balls: Sequence[acb]) -> int | None:
    matches = [k for k, other in enumerate(balls) if ball.overlaps(other)]
    return matches[0] if len(matches) == 1 else None


def _sharpened(f: Polynomial, balls: list[acb]) -> list[acb] | None:
    """The balls with an exact zero for each part that is zero, or None if they are too wide to tell.

    A root is real if its conjugate, also a root, can only be itself. The same goes for the mirror
    image in the imaginary axis, which only an even irreducible polynomial has roots on.
    """
    even = all(c.is_zero for c in f.ascending[1::2])
    sharp = []
    for k, ball in enumerate(balls):
        real, imag = ball.real, ball.imag
        if imag.contains(0):
            if _only_match(ball.conjugate(exact=True), balls) != k:
                return None
            imag = arb(0)
        if real.contains(0):
            # Part by part, because in python-flint 0.9 `acb.neg(exact=True)` does not negate.
            if even and _only_match(acb(real.neg(exact=True), ball.imag), balls) == k:
                real = arb(0)
            elif f.is_exact:
                return None
        sharp.append(acb(real, imag))
    return sharp


def _polished(f: Polynomial, balls: Sequence[acb], bits: int) -> tuple[acb, ...] | None:
    """Balls of `bits` correct bits around the same roots by interval Newton steps; None if those stall."""
    working = 2 * bits + 4 * f.degree
    with working_precision(working):
        p = acb_poly([acb(f._field.ball(c._raw, working)) for c in f.ascending])
        slope, polished = p.derivative(), []
        for ball in balls:
            while (accuracy := ball.rel_accuracy_bits()) < bits:
                x = ball.mid() - p(ball.mid()) / slope(ball)
                ball = acb(
                    *(
                        old if old.is_zero() else new
                        for old, new in ((ball.real, x.real), (ball.imag, x.imag))
                    )
                )
                if not ball.is_finite() or ball.rel_accuracy_bits() < accuracy + 8:
                    return None
            polished.append(ball)
    return tuple(polished)


@lru_cache(maxsize=256)
def _balls(f: Polynomial, bits: int, _field: object) -> tuple[acb, ...]:
    """The roots of an irreducible factor, in an order that is the same at every precision."""
    first = _balls(f, _FIRST_BITS, _field) if bits > _FIRST_BITS else ()
    if first and (polished := _polished(f, _balls(f, bits // 2, _field), bits)):
        return polished
    while True:
        balls = _sharpened(f, _isolate(f, bits))
        if balls and not first:
            return tuple(sorted(balls, key=lambda ball: _position(ball.real, ball.imag)))
        matches = [_only_match(ball, balls or []) for ball in first]
        if balls and None not in matches:
            return tuple(balls[k] for k in matches if k is not None)
        if not f.is_exact:
            if first:
                return first
            raise Undecided("the enclosures cannot tell which roots are real; compute more digits")
        bits *= 2


def mark_from(recipe: str, *values: Value) -> int:
    """The mark that tells an enclosure, computed from these values, from other numbers in the same ball."""
    return mark_of(recipe, [hash(c._nearby(60) if c.is_exact else c) for x in values for c in x._scalars()])


@lru_cache(maxsize=256)
def _factor_mark(f: Polynomial) -> int:
    return mark_from("root", f)


def root_balls(f: Polynomial, bits: int) -> tuple[acb, ...]:
    """Balls around the roots of an irreducible factor, in the order of `Root.index`."""
    return _balls(f, max(_FIRST_BITS, 1 << (bits - 1).bit_length()), f._field)


def _position(real: Any, imag: Any) -> tuple[float, float]:
    # Only an order for listing; rounding keeps conjugates together.
    return float(f"{float(real):.12e}"), float(imag)


@dataclass(frozen=True, eq=False, repr=False)
class Root:
    """Root number `index` of the monic irreducible polynomial `factor`.

    >>> root = ec.poles("1/(s^2+s-1)^2")[0]
    >>> root, root.factor, root.multiplicity, root.evalf(20)
    (-~1.618033989, s^2 + s - 1, 2, -1.6180339887498948482)
    """

    factor: Polynomial
    index: int
    multiplicity: int = 1

    def _exact_parts(self) -> tuple[Scalar, Scalar] | None:
        """Real and imaginary part, if both lie in the field of the coefficients, plainly."""
        if self.factor.degree == 1:
            return -self.factor.coefficient(0), ZERO
        if self.factor.degree == 2:
            real = -self.factor.coefficient(1) / 2
            square = self.factor.coefficient(0) - real * real
            if (
                square.is_rational
                and square > 0
                and square._rational().p.is_square()
                and square._rational().q.is_square()
            ):
                return real, Scalar(QQ, square._rational().sqrt()) * (2 * self.index - 1)
        return None

    def parts(self, digits: int = 15) -> tuple[Scalar, Scalar]:
        """Real and imaginary part: exact where that is plain, else enclosures of at least `digits` digits."""
        if exact := self._exact_parts():
            return exact
        needed, bits = whole_number(digits, "digits", 1, "digits") * 10 // 3 + 12, _FIRST_BITS
        while True:
            while bits < needed:
                bits *= 2
            ball = _balls(self.factor, bits, self.factor._field)[self.index]
            if (
                not self.factor.is_exact
                or min(x.rel_accuracy_bits() for x in (ball.real, ball.imag)) >= needed
            ):
                break
            bits *= 2
        field = EnclosureField(digits)
        mark = _factor_mark(self.factor)  # conjugates then have equal real parts and opposite imaginary ones
        real = Scalar(field, field.element(ball.real, mark))
        imag = Scalar(field, field.element(ball.imag, mark))
        if ball.imag < 0:
            imag = -Scalar(field, field.element(ball.imag.neg(exact=True), mark))
        return -self.factor.coefficient(1) / 2 if self.factor.degree == 2 and not imag.is_zero else real, imag

    @property
    def real(self) -> Scalar:
        """The real part, as `parts()` gives it."""
        return self.parts()[0]

    @property
    def imag(self) -> Scalar:
        """The imaginary part, as `parts()` gives it."""
        return self.parts()[1]

    @property
    def is_real(self) -> bool:
        """Whether the root is real; this is decided exactly."""
        return self.imag.is_zero

    def exact(self) -> Scalar:
        """A real root as a scalar for exact arithmetic."""
        if not self.is_real:
            raise InputError(f"{self} is not real")
        from exactctrl.algebra.algebraic.numbers import real_root

        return real_root(self)

    def side(self, discrete: bool = False) -> int:
        """-1, 0 or 1: left of, on or right of the axis; with `discrete`, inside, on or outside the circle."""
        if not discrete:
            return self.real.sign()
        if exact := self._exact_parts():
            return (exact[0] ** 2 + exact[1] ** 2 - 1).sign()
        symmetric, bits = self.factor.is_exact and self.factor == self.factor.reversed(), _FIRST_BITS
        while True:
            balls = _balls(self.factor, bits, self.factor._field)
            with working_precision(2 * bits):
                modulus, mirror = abs(balls[self.index]), 1 / balls[self.index].conjugate()
            if not modulus.contains(1):
                return 1 if modulus > 1 else -1
            if symmetric and _only_match(mirror, balls) == self.index:
                return 0
            if not self.factor.is_exact and bits > self.factor.leading._raw.bits:
                raise Undecided(f"the enclosures cannot tell whether {self} is on the unit circle")
            bits *= 2

    def __complex__(self) -> complex:
        return complex(*map(float, self.parts(17)))

    def __float__(self) -> float:
        if not self.is_real:
            raise InputError(f"{self} is not real; use complex()")
        return complex(self).real

    def evalf(self, digits: int = 15) -> Any:
        """A sympy number whose real and imaginary parts are each rounded to `digits` certified digits."""
        import sympy

        digits = whole_number(digits, "digits", 1, "digits")
        parts = self.parts(digits)
        if not all(x.is_exact or rounds_surely(x._ball(digits), digits) for x in parts):
            # A part may be rational and exactly a tie, which no ball shows; then its outer end rounds it.
            finer = min(2 * digits + 200, limits.digits)
            parts = self.parts(finer)
            if self.factor.is_exact:
                parts = max(parts[0].bounds(finer), key=abs), max(parts[1].bounds(finer), key=abs)
        real, imag = (x.evalf(digits) for x in parts)
        return real + sympy.I * imag

    def to_sympy(self) -> Any:
        """The root as an exact sympy expression, where sympy has one."""
        import sympy

        if exact := self._exact_parts():
            return exact[0].to_sympy() + sympy.I * exact[1].to_sympy()
        if self.factor.degree == 2:
            middle = -self.factor.coefficient(1) / 2
            square = middle * middle - self.factor.coefficient(0)
            return middle.to_sympy() + (2 * self.index - 1) * sympy.sqrt(square.to_sympy())
        if not self.factor.is_exact:
            return self.parts()[0].to_sympy() + sympy.I * self.parts()[1].to_sympy()
        if not all(c.is_rational for c in self.factor.ascending):
            raise InputError(f"sympy has no exact form for a root of {self.factor}; use .factor or .evalf()")
        return self._matching(lambda k: sympy.CRootOf(self.factor.to_sympy(), k))

    def _matching(self, candidate: Callable[[int], Any]) -> Any:
        """The one of sympy's roots, which it orders in its own way, that is this root."""
        import sympy

        digits = 20
        while True:
            real, imag = self.parts(digits)
            near = real.rounded(digits).to_sympy() + sympy.I * imag.rounded(digits).to_sympy()
            reach = (abs(sympy.re(near)) + abs(sympy.im(near))) / 10 ** (digits - 3)
            roots = [candidate(k) for k in range(self.factor.degree)]
            points = [(r, r.as_coeff_Mul()) for r in roots if bool(r.is_real) == imag.is_zero]
            found = [r for r, (c, x) in points if abs(c * x.eval_approx(digits + 5) - near) < reach]
            if len(found) == 1:
                return found[0]
            digits *= 2

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Root):
            if self.factor.ascending == other.factor.ascending:
                return self.index == other.index
            return (
                (self.is_real and other.is_real and self.exact() == other.exact())
                if not self.factor.parameters
                else False
            )
        parts = None if isinstance(other, str) else comparable(complex_parts, other)
        if parts is None:
            return NotImplemented
        if exact := self._exact_parts():
            return bool(exact == parts)
        if self.factor.parameters:
            return False
        if parts[1].is_zero:
            return self.is_real and not parts[0].is_rational and self.exact() == parts[0]
        quadratic = Polynomial.from_ascending([parts[0] ** 2 + parts[1] ** 2, -2 * parts[0], 1])
        return quadratic.ascending == self.factor.ascending and parts[1].sign() == self.imag.sign()

    def __hash__(self) -> int:
        exact = self._exact_parts()
        if exact is None:
            return hash(
                self.exact() if not self.factor.parameters and self.is_real else (self.factor, self.index)
            )
        return hash(exact[0]) if exact[1].is_zero else hash(complex(self))

    def format(self, style: Style = TEXT) -> str:
        """Exact text where the parts are plain, and marked decimals otherwise."""
        if self.factor.parameters and self.factor.degree > 1 and not self._exact_parts():
            words = f"root {self.index + 1} of "
            return (rf"\text{{{words}}}" if style.latex else words) + self.factor.format(style)
        real, imag = self.parts(style.digits)
        terms = [] if real.is_zero else [real.printed(style)]
        if not imag.is_zero:
            size = imag.printed(style)
            negative, size = size.text.startswith("-"), Printed(size.text.lstrip("-"), size.binding)
            terms.append(
                Printed(
                    "-" * negative + printing.bracketed(size, style, printing.PRODUCT) + "j", size.binding
                )
            )
        return printing.total(terms).text

    def __repr__(self) -> str:
        return self.format()

    def latex(self) -> str:
        """LaTeX for a formula, without dollar signs."""
        return self.format(LATEX)

    def _repr_latex_(self) -> str:
        return f"${self.format(Style(latex=True, longest=40))}$"


def _in_order(roots: list[Root]) -> list[Root]:
    """By real and then imaginary part. Real parts that agree to 120 digits count as equal."""

    @cache
    def spans(k: int, digits: int) -> list[list[Any]]:
        return [[end._raw for end in x.bounds(digits)] for x in roots[k].parts(digits)]

    def order(i: int, j: int) -> int:
        for part, digits in ((0, 15), (0, 120), (1, 15), (1, 120)):
            (a, b), (c, d) = spans(i, digits)[part], spans(j, digits)[part]
            if b < c or d < a:
                return -1 if b < c else 1
            (e, f), (g, h) = spans(i, digits)[1], spans(j, digits)[1]
            mirrored = roots[i].factor is roots[j].factor and e <= -g and -h <= f
            if (f < g or h < e) and (mirrored or a == b == c == d):
                return -1 if f < g else 1
        return 0

    return [roots[k] for k in sorted(range(len(roots)), key=cmp_to_key(order))]


def distinct_roots(p: Polynomial) -> list[Root]:
    """Each root once, by real and then imaginary part (with parameters, factor by factor)."""
    if p.is_zero:
        raise InputError("every number is a root of the zero polynomial")
    at_origin = next(k for k, c in enumerate(p.ascending) if not c.is_zero)
    factors = [(Polynomial.variable(p.var), at_origin)] if at_origin else []
    roots = [Root(f, i, k) for f, k in [*factors, *p.shifted(-at_origin).factors()] for i in range(f.degree)]
    return roots if p.parameters else _in_order(roots)


def all_roots(p: Polynomial) -> list[Root]:
    """The roots, each as often as its multiplicity."""
    return [root for root in distinct_roots(p) for _ in range(root.multiplicity)]


def list_roots(roots: Sequence[Root], most: int = 6) -> str:
    """Distinct roots for a message, as in `-1 (2 times), 3`."""
    values = [root.factor.coefficient(0) for root in roots[:most] if root.factor.degree == 1]
    measured = any(x.is_rational and x._rational().q % 125 == 0 for x in values)  # three decimals or more
    texts = [
        root.format(Style(longest=20, digits=6, decimal=measured))
        + (f" ({root.multiplicity} times)" if root.multiplicity > 1 else "")
        for root in roots[:most]
    ]
    return ", ".join(texts) + (f" and {len(roots) - most} more" if len(roots) > most else "")
