"""Complex roots: each is named exactly by its irreducible factor, and gives certified digits."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cmp_to_key, partial
from typing import Any

from exactctrl.algebra.fields.enclosure import EnclosureField, can_refine, knows_factors, mark_from
from exactctrl.algebra.raw.field import working_precision
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.roots.closed_forms import ClosedForm, closed_form
from exactctrl.algebra.roots.exact_roots import real_root
from exactctrl.algebra.roots.root_balls import FIRST_BITS, may_refine, only_match, root_balls
from exactctrl.algebra.text import printing
from exactctrl.algebra.text.printing import LATEX, TEXT, Printed, Style
from exactctrl.algebra.values import hooks
from exactctrl.algebra.values.caching import value_cache
from exactctrl.algebra.values.decisions import assume_coprime, assume_defined
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ZERO, Scalar, comparable, rounds_surely
from exactctrl.algebra.values.value import all_rational
from exactctrl.bounds import limits, whole_number
from exactctrl.errors import InputError, Undecided
from exactctrl.provenance import Items
from exactctrl.showing import message_style, one_style, read_spec, represented


@value_cache(1024)
def _factor_mark(f: Polynomial) -> int:
    return mark_from("root", f)


def _real_part(f: Polynomial, index: int, bits: int) -> Any:
    return root_balls(f, bits)[index].real


def _height(f: Polynomial, index: int, bits: int) -> Any:
    return abs(root_balls(f, bits)[index].imag)


def is_palindrome(f: Polynomial) -> bool:
    """Whether the reciprocal of each root is known to be a root."""
    return all((a - b).is_zero for a, b in zip(f.ascending, f.coeffs))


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
        needed, bits = whole_number(digits, "digits", 1, "digits") * 10 // 3 + 12, FIRST_BITS
        while True:
            while bits < needed:
                bits *= 2
            balls = root_balls(self.factor, bits)
            ball = balls[self.index]
            # Of enclosures, a real part that is zero need not be an exact zero, and then has no digits.
            accuracies = [x.rel_accuracy_bits() for x in (ball.real, ball.imag)]
            if min(accuracies) >= needed or not can_refine(self.factor):
                break
            if not self.factor.is_exact and ball.real.contains(0) and bits >= 4 * needed:
                break
            bits *= 2
        field = EnclosureField(digits)
        # Conjugates share a mark and a history, so that their real parts and their heights compare equal.
        mark, conjugate = _factor_mark(self.factor), only_match(ball.conjugate(exact=True), balls)
        first = self.index if conjugate is None else min(self.index, conjugate)
        real = field.limit(ball.real, mark, partial(_real_part, self.factor, first), self.factor)
        height = ball.imag.neg(exact=True) if ball.imag < 0 else ball.imag
        imag = field.limit(height, mark, partial(_height, self.factor, first), self.factor)
        imag = -imag if ball.imag < 0 else imag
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
        return real_root(self.factor, self.index)

    def side(self, discrete: bool = False) -> int:
        """-1, 0 or 1: left of, on or right of the axis; with `discrete`, inside, on or outside the circle."""
        if not discrete:
            return self.real.sign()
        if exact := self._exact_parts():
            return (exact[0] ** 2 + exact[1] ** 2 - 1).sign()
        symmetric, bits = is_palindrome(self.factor), FIRST_BITS
        while True:
            balls = root_balls(self.factor, bits)
            with working_precision(2 * bits):
                modulus, mirror = abs(balls[self.index]), 1 / balls[self.index].conjugate()
            if not modulus.contains(1):
                return 1 if modulus > 1 else -1
            if symmetric and only_match(mirror, balls) == self.index:
                return 0
            if bits > 2 * FIRST_BITS and not may_refine(self.factor, bits):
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
        if not all_rational(self.factor):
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
        parts = None if isinstance(other, str) else comparable(hooks.complex_parts, other)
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

    def _closed_form(self, style: Style) -> ClosedForm | None:
        return None if self._exact_parts() else closed_form(self.factor, self.index, style)

    def readable(self, style: Style = TEXT) -> str:
        """In square roots if the root is of low order, and else as `str` has it."""
        form = self._closed_form(style)
        return form.text() if form else self._by_parts(style)

    def format(self, style: Style = TEXT) -> str:
        """LaTeX and shortened text are for a reader. Full text, which programs read, has no square roots."""
        return self.readable(style) if style.latex or style.longest else self._by_parts(style)

    def _by_parts(self, style: Style) -> str:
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
        with one_style(self) as style:
            return self._by_parts(style)  # no closed form, since `str` of a tuple of roots shows this too

    def __str__(self) -> str:
        return self.format()

    def latex(self) -> str:
        """LaTeX for a formula, without dollar signs."""
        return self.format(LATEX)

    def _repr_latex_(self) -> str:
        return f"${represented(self, latex=True)}$"

    def __format__(self, spec: str) -> str:
        layout, style = read_spec(spec)
        return format(self.format(style or TEXT), layout)

    def _written(self) -> tuple[Polynomial]:
        return (self.factor,)


@dataclass(frozen=True)
class _Pair:
    """Two roots whose closed forms differ in one sign."""

    first: Root
    second: Root

    def format(self, style: Style = TEXT) -> str:
        if form := self.first._closed_form(style):
            return form.text(r"\pm" if style.latex else "±")
        return f"{self.first.format(style)}, {self.second.format(style)}"

    def latex(self) -> str:
        return self.format(LATEX)


def in_pairs(items: Sequence[Any]) -> list[Any]:
    """The items for printing, where two roots such as `1 - sqrt(2)` and `1 + sqrt(2)` have become one."""
    shown: list[Any] = []
    waiting: dict[ClosedForm, list[int]] = {}  # where the roots stand that lack this partner
    for x in items:
        form = x._closed_form(TEXT) if isinstance(x, Root) else None
        if form and waiting.get(form):
            place = waiting[form].pop(0)
            shown[place] = _Pair(shown[place], x)
            continue
        if form:
            waiting.setdefault(form._replace(is_plus=not form.is_plus), []).append(len(shown))
        shown.append(x)
    return shown


class Roots(Items[Root]):
    """A tuple of roots. At a prompt and in a notebook, a pair in closed form shows once, with ±."""

    def __repr__(self) -> str:
        with one_style(self) as style:
            texts = [x.readable(style) if isinstance(x, Root) else x.format(style) for x in in_pairs(self)]
        return "(" + ", ".join(texts) + "," * (len(self) == 1) + ")"

    def _repr_latex_(self) -> str:
        with one_style(self, latex=True):
            return Items(in_pairs(self))._repr_latex_()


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
    roots = [Root(f, i, k) for f, k in root_factors(p) for i in range(f.degree)]
    return roots if p.parameters else _in_order(roots)


def all_roots(p: Polynomial) -> list[Root]:
    """The roots, each as often as its multiplicity."""
    return [root for root in distinct_roots(p) for _ in range(root.multiplicity)]


def kept_apart(roots: Iterable[Root]) -> Roots:
    """The roots as part of an answer. With parameters, their multiplicities rely on no two meeting."""
    found = Roots(roots)
    if any(root.factor.parameters for root in found):
        factors = list(dict.fromkeys(root.factor for root in found))
        for k, f in enumerate(factors):
            assume_defined(f)
            for other in (f.derivative(), *factors[:k]):
                assume_coprime(f, other)
    return found


def list_roots(roots: Sequence[Root], most: int = 6) -> str:
    """Distinct roots for a message, as in `-1 (2 times), 3`."""
    style = message_style(roots[:most])
    texts = [
        root._by_parts(style) + (f" ({root.multiplicity} times)" if root.multiplicity > 1 else "")
        for root in roots[:most]
    ]
    return ", ".join(texts) + (f" and {len(roots) - most} more" if len(roots) > most else "")


def root_factors(p: Polynomial) -> list[tuple[Polynomial, int]]:
    """`p.factors()`, where a power of the variable comes first.

    Of enclosures too, roots that are known to be 0 or 1 are split off as exact factors.
    """
    if len(p._split()) > 1:
        return sorted(p.factors(), key=lambda pair: not pair[0].coefficient(0).is_zero)
    at_origin = next(k for k, c in enumerate(p.ascending) if not c.is_zero)
    x, rest, at_one = Polynomial.variable(p.var), p.shifted(-at_origin), 0
    is_bare = not rest.is_exact and not knows_factors(rest)
    while is_bare and rest(1).is_zero:
        rest, at_one = rest // (x - 1), at_one + 1
    return [*((f, k) for f, k in ((x, at_origin), (x - 1, at_one)) if k), *rest.factors()]
