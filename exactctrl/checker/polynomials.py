"""Polynomials in one unknown or in several. Their coefficients are rational, or any of those in `fields`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from itertools import chain, product, zip_longest
from math import lcm, prod
from operator import mul
from typing import Any, Self, TypeAlias

from .errors import Malformed, require, tick

Number: TypeAlias = Any
Powers = tuple[int, ...]
MAX_COUNT = 100_000  # the largest integer of a file, and the highest power of an unknown that is expanded


class Ring:
    """The operators of numbers, polynomials and matrices, from `plus`, `times`, `inverse` and `sign`.

    Of two operands, that of the higher `level` takes the other for a coefficient: rationals have 0, other
    numbers 1, `Multi` 2, `Poly` 3, and matrices 4. `x == y` asks whether `x - y` is zero. There is no `<=`.
    """

    level = 1
    plus: Callable[..., Self]
    times: Callable[..., Self]
    inverse: Callable[..., Self]
    sign: Callable[..., int]

    def __add__(self, other: Any) -> Self:
        return other + self if getattr(other, "level", 0) > self.level else self.plus(other)

    def __mul__(self, other: Any) -> Self:
        return other * self if getattr(other, "level", 0) > self.level else self.times(other)

    __radd__, __rmul__, __matmul__ = __add__, __mul__, __mul__

    def __neg__(self) -> Self:
        return self * -1

    def __sub__(self, other: Any) -> Self:
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> Self:
        return (-self).__add__(other)

    def __truediv__(self, other: Number) -> Self:
        return self.__mul__(over(1, other))

    def __pow__(self, k: int) -> Self:
        require(k >= 0, "a power is negative")
        return prod([self] * (k - 1), start=self) if k else self * 0 + 1

    def __eq__(self, other: object) -> bool:
        return not self - other

    def __gt__(self, other: Number) -> bool:
        return self.__sub__(other).sign() > 0

    def __lt__(self, other: Number) -> bool:
        return self.__sub__(other).sign() < 0


def is_rational(xs: Iterable[Number]) -> bool:
    return set(map(type, xs)) <= {int, Fraction}


def cleared(xs: Sequence[Number]) -> tuple[list[Number], int]:
    """Integers and their common denominator, which multiply faster than fractions; other numbers stay."""
    if not is_rational(xs):
        return list(xs), 1
    scale = 1
    for denominator in {x.denominator for x in xs}:
        tick()
        scale = lcm(scale, denominator)
    return [x.numerator * (scale // x.denominator) for x in xs], scale


def over(x: Number, y: Number) -> Number:
    """`x/y`, never as a float."""
    tick()
    require(y, "a divisor is zero")
    if isinstance(y, int):
        return x if y == 1 else Fraction(x, y) if isinstance(x, int) else x * Fraction(1, y)
    return x * y.inverse() if isinstance(y, Ring) else x / y


def dot(xs: Iterable[Any], ys: Iterable[Any]) -> Any:
    """The sum of the products, as far as both go."""
    tick()
    return sum(map(mul, xs, ys))


def is_zero(x: Number) -> bool:
    """Whether `x` is identically zero. Unlike `not x`, a "no" does not take a symbolic `x` to be non-zero."""
    return not getattr(x, "top", x)


def sign(x: Number) -> int:
    return 1 if x > 0 else -1 if x < 0 else 0


def decimals(x: Fraction | int, outward: int = 0) -> str:
    """Twelve digits, marked with ~. An upper bound is rounded up, with `outward=1`, and a lower one down."""
    tick()
    rounding = {1: ROUND_CEILING, -1: ROUND_FLOOR}.get(outward)
    size = Context(12, rounding, MIN_EMIN, MAX_EMAX).divide(x.numerator, x.denominator).copy_abs()
    return f"{'-' * (x < 0)}~{size}"


def show(x: Any, outward: int = 0) -> str:
    """Text for a statement. A long fraction becomes `decimals`."""
    if isinstance(x, list):
        return "(" + ", ".join(map(show, x)) + ")"
    if is_rational([x]) and max(abs(x.numerator), x.denominator) >= 10**30:
        return decimals(x, outward)
    return f"({x})" if len(terms_of(x)) > 1 else str(x)


def listed(names: Iterable[str], values: Iterable[Any]) -> str:
    return ", ".join(f"{name} = {show(x)}" for name, x in zip(names, values))


def _term(c: Number, monomial: str) -> str:
    factor = "" if is_zero(c - 1) else "-" if is_zero(c + 1) else f"{show(c)}*"
    return factor + monomial if monomial else show(c)


class Poly(Ring):
    """`c[0] + c[1] s + ...`. The name of the variable is for print alone."""

    level = 3

    def __init__(self, ascending: Iterable[Number] = (), name: str = "s") -> None:
        tick()
        self.c, self.name = list(ascending), name
        while self.c and is_zero(self.c[-1]):
            self.c.pop()

    @property
    def degree(self) -> int:
        """-1 for zero. It relies on the leading coefficient, which `len(c)` does not."""
        return len(self.c) - 1 if self else -1

    def __getitem__(self, k: int) -> Number:
        return self.c[k] if 0 <= k < len(self.c) else 0

    def __bool__(self) -> bool:
        return bool(self.c and self.c[-1])

    def plus(self, other: Any) -> Poly:
        return Poly(x + y for x, y in zip_longest(self.c, as_poly(other).c, fillvalue=0))

    def times(self, other: Any) -> Poly:
        if not isinstance(other, Poly):
            return Poly(x * other for x in self.c)
        (a, p), (b, q) = cleared(self.c), cleared(other.c)
        # The coefficient of s^k is the sum of the a[i] b[k - i].
        sums = (dot(a[max(k + 1 - len(b), 0) :], b[k::-1]) for k in range(len(a) + len(b) - 1))
        return Poly(over(x, p * q) for x in sums)

    def __divmod__(self, other: Poly) -> tuple[Poly, Poly]:
        rest, quotient, n, scale = list(self.c), [], other.degree, over(1, other[other.degree])
        while len(rest) > n:
            tick()
            quotient.append(rest.pop() * scale)
            rest[len(rest) - n :] = [x - quotient[-1] * y for x, y in zip(rest[len(rest) - n :], other.c)]
        return Poly(reversed(quotient)), Poly(rest)

    def __floordiv__(self, other: Poly) -> Poly:
        return divmod(self, other)[0]

    def __mod__(self, other: Poly) -> Poly:
        return divmod(self, other)[1]

    def divides(self, other: Poly) -> bool:
        return not (other % self if self else other)

    def __call__(self, top: Any, bottom: Any = 1, degree: int | None = None) -> Any:
        """`bottom^degree p(top/bottom)`, by default for the degree of `p`. Nothing is divided."""
        value, power = top * 0, bottom ** (0 if degree is None else degree + 1 - len(self.c))
        for c in reversed(self.c):
            tick()
            value, power = value * top + power * c, power * bottom
        return value

    def monic(self) -> Poly:
        """The multiple with the leading coefficient 1, or zero."""
        return self / self.c[-1] if self.c else self

    def is_monic(self) -> bool:
        return bool(self[self.degree] == 1)

    def gcd(self, other: Poly) -> Poly:
        """The monic greatest common divisor, by Euclid's algorithm."""
        while other:
            self, other = other, (self % other).monic()
        return self.monic()

    def derivative(self) -> Poly:
        return Poly([k * x for k, x in enumerate(self.c)][1:])

    def reflected(self) -> Poly:
        """`p(-s)`."""
        return Poly(x * (-1) ** k for k, x in enumerate(self.c))

    def __str__(self) -> str:
        powers = ["", self.name, *(f"{self.name}^{k}" for k in range(2, len(self.c)))]
        terms = [_term(x, power) for x, power in zip(self.c, powers) if not is_zero(x)][::-1]
        shortened = terms if len(terms) < 14 else [*terms[:3], "...", terms[-1]]
        return " + ".join(shortened).replace("+ -", "- ") or "0"


ONE, S = Poly([1]), Poly([0, 1])


def as_poly(x: Any) -> Poly:
    return x if isinstance(x, Poly) else Poly([x])


class Multi(Ring):
    """A sum of `terms` in several unknowns. Their powers have no zeros at the end, and no term is zero.

    `spell` gives the text of an unknown, by its position, to a power.
    """

    level = 2

    def __init__(self, terms: Iterable[tuple[Powers, Number]], spell: Callable[[int, int], str]) -> None:
        total: dict[Powers, Number] = {}
        for powers, c in terms:
            tick()
            while powers and not powers[-1]:
                powers = powers[:-1]
            total[powers] = total.get(powers, 0) + c
        self.terms, self.spell = {powers: c for powers, c in total.items() if not is_zero(c)}, spell

    def __bool__(self) -> bool:
        return bool(self.terms)

    def plus(self, other: Any) -> Multi:
        return Multi(chain(self.terms.items(), terms_of(other).items()), self.spell)

    def times(self, other: Any) -> Multi:
        pairs = product(self.terms.items(), terms_of(other).items())
        return Multi(((_added(m, n), a * b) for (m, a), (n, b) in pairs), self.spell)

    def quotient(self, divisor: Multi) -> Multi | None:
        """By long division; None if it is no polynomial."""
        rest, result, lead = self, self * 0, max(divisor.terms)
        while rest and min(powers := _added(top := max(rest.terms), lead, -1), default=0) >= 0:
            term = Multi([(powers, over(rest.terms[top], divisor.terms[lead]))], self.spell)
            rest, result = rest - term * divisor, result + term
        return None if rest else result

    def unknowns(self) -> set[int]:
        """The positions of those that occur."""
        return {k for powers in self.terms for k, n in enumerate(powers) if n}

    def in_unknown(self, k: int) -> Poly:
        """As a polynomial in one unknown, with the others in its coefficients."""
        by_power = defaultdict[int, list[tuple[Powers, Number]]](list)
        for powers, c in self.terms.items():
            by_power[power_of(k, powers)].append(((*powers[:k], 0, *powers[k + 1 :]), c))
        require((degree := max(by_power, default=0)) <= MAX_COUNT, "a power is too high", Malformed)
        return Poly(Multi(by_power[n], self.spell) for n in range(degree + 1))

    def __str__(self) -> str:
        monomials = {m: "*".join(self.spell(k, n) for k, n in enumerate(m) if n) for m in self.terms}
        words = (_term(self.terms[m], monomials[m]) for m in sorted(self.terms, reverse=True))
        return " + ".join(words).replace("+ -", "- ") or "0"


def power_of(k: int, powers: Powers) -> int:
    """That of unknown `k`."""
    return powers[k] if k < len(powers) else 0


def _added(m: Powers, n: Powers, times: int = 1) -> Powers:
    """The powers of the product of two monomials, or with `times=-1` of their quotient."""
    return tuple([i + j * times for i, j in zip_longest(m, n, fillvalue=0)])


def terms_of(x: Any) -> dict[Powers, Number]:
    """The terms of a polynomial in several unknowns, or of a number."""
    return x.terms if isinstance(x, Multi) else {(): x}


def constant(x: Any) -> Number:
    """The value where every unknown is zero."""
    return terms_of(x).get((), 0)
