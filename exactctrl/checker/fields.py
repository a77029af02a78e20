"""The numbers that are not rational: real algebraic ones, and those with parameters or exponentials."""

from __future__ import annotations

from collections import Counter
from decimal import Context
from fractions import Fraction
from math import prod
from typing import Any

from .errors import Rejected, TooWide, require, tick
from .polynomials import ONE, Multi, Poly, Ring, over, show, sign


class Theta:
    """The only root of `modulus` in an interval.

    An identity modulo `modulus` holds at theta. Any other decision is a sign, which the interval must settle,
    so nothing rests on `modulus` being irreducible.
    """

    def __init__(self, modulus: Poly, lower: Fraction, upper: Fraction) -> None:
        self.modulus, self.lower, self.upper = Poly(modulus.c, "x"), lower, upper
        require(lower < upper and modulus(lower) * modulus(upper) < 0, "the interval of theta shows no root")
        self.sign(modulus.derivative())  # monotonic, so there is no second root

    def sign(self, p: Poly) -> int:
        """The sign of `p` on the whole interval, by the mean value theorem.

        `reach` is a short number above `|x|` there, so `p` stays within `drift` of its value at one end.
        """
        value, reach = p(self.lower), int(max(-self.lower, self.upper) * 16 + 1) / Fraction(16)
        drift = Poly(map(abs, p.derivative().c))(reach) * (self.upper - self.lower)
        require(abs(value) > drift, "the interval of theta is too wide to tell a sign", TooWide)
        return sign(value)

    def __str__(self) -> str:
        near, between = show(self.lower), f"from {show(self.lower, -1)} to {show(self.upper, 1)}"
        where = f"near {near} that the file isolates" if near == show(self.upper) else between
        return f"Here theta is the one root of {self.modulus} {where}."


class Algebraic(Ring):
    """`p(theta)`."""

    def __init__(self, theta: Theta, p: Poly) -> None:
        self.theta, self.p = theta, p % theta.modulus

    def __bool__(self) -> bool:
        return self.sign() != 0

    def plus(self, other: Any) -> Algebraic:
        return Algebraic(self.theta, self.p + getattr(other, "p", other))

    def times(self, other: Any) -> Algebraic:
        return Algebraic(self.theta, self.p * getattr(other, "p", other))

    def inverse(self) -> Algebraic:
        """By Euclid's algorithm, in which `a = x p` and `b = y p`, modulo the polynomial of theta."""
        a, b, x, y = self.theta.modulus, self.p, Poly(), ONE
        while b:
            b, y = b.monic(), y / b.c[-1]
            quotient, rest = divmod(a, b)
            a, b, x, y = b, rest, y, x - quotient * y
        require(a == 1, "a divisor has no inverse")
        return Algebraic(self.theta, x)

    def sign(self) -> int:
        return self.theta.sign(self.p) if self.p else 0

    def __str__(self) -> str:
        return f"({Poly(self.p.c, 'theta')})"


class Symbols:
    """`exp(-step)` for a rational step, which is unknown 0, and the real parameters of a file.

    Giving the parameters values commutes with arithmetic, and it changes the outcome of a test only where a
    number that was taken to be non-zero vanishes. The `factors` of those are noted, and the statement names
    them, so a check holds for all other values. `exp(-step)` is transcendental (Lindemann), and needs none.
    """

    def __init__(self, step: Fraction = Fraction(1), names: tuple[str, ...] = ()) -> None:
        require(step > 0, "the step is not positive")
        self.step, self.names, self.factors = step, names, list[Multi]()

    def spell(self, k: int, power: int) -> str:
        """The text of symbol `k` to a power."""
        return self.names[k - 1] + f"^{power}" * (power > 1) if k else f"exp({show(-power * self.step)})"

    def conditions(self) -> list[str]:
        """The factors that some values of the parameters may make zero."""
        return [str(f) for f in self.factors if f.unknowns() - {0}]

    def product(self, positions: Counter[int]) -> Multi:
        """That of the `factors` at these positions, each as often as it is counted."""
        return prod((self.factors[i] for i in positions.elements()), start=Multi([((), 1)], self.spell))

    def exp(self, x: Fraction) -> Any:
        """`exp(x)`, for a multiple `x` of the step."""
        require((k := x / self.step).denominator == 1, "an exponent is no multiple of the step")
        power = Symbolic(self, Multi([((abs(int(k)),), 1)], self.spell)) if k else 1
        return over(1, power) if k > 0 else power

    def sign(self, p: Multi) -> int:
        """Decimal's `exp` is correctly rounded, so each term is right to all but 8 of its digits.

        Five of those go to the rounding of an exponent of up to 100,000.
        """
        require(p.unknowns() <= {0}, "a sign depends on a parameter")
        exponents = [-sum(powers) * self.step for powers in p.terms]
        require(min(exponents, default=0) > -(10**5), "an exponential is too small to tell a sign")
        for digits in (30 * 2**k for k in range(8)):
            context, terms = Context(digits), []
            for x, c in zip(exponents, p.terms.values()):
                tick()
                terms.append(c * Fraction(context.exp(context.divide(x.numerator, x.denominator))))
            if abs(sum(terms)) >= sum(map(abs, terms)) * Fraction(10) ** (8 - digits):
                return sign(sum(terms))
        raise Rejected("a sign needs more than 3,000 digits")

    def __str__(self) -> str:
        but = f" at which none of these is zero: {'; '.join(self.conditions())}" if self.conditions() else ""
        return f"This holds for all real {', '.join(self.names)}{but}." if self.names else ""


class Symbolic(Ring):
    """The polynomial `top` over a product of the factors of the file, which `bottom` counts by position."""

    def __init__(self, symbols: Symbols, top: Multi, bottom: Counter[int] | None = None) -> None:
        self.symbols, self.top, self.bottom = symbols, top, Counter(bottom)
        for i in self.bottom:
            while self.bottom[i] and (quotient := self.top.quotient(symbols.factors[i])) is not None:
                self.top, self.bottom[i] = quotient, self.bottom[i] - 1

    def __bool__(self) -> bool:
        if self.top.unknowns() - {0}:
            self.inverse()  # this notes the factors that the answer "not zero" rests on
        return bool(self.top)

    def _like(self, x: Any) -> Symbolic:
        return x if isinstance(x, Symbolic) else Symbolic(self.symbols, Multi([((), x)], self.top.spell))

    def plus(self, other: Any) -> Symbolic:
        bottom = self.bottom | (other := self._like(other)).bottom
        first, second = (x.top * self.symbols.product(bottom - x.bottom) for x in (self, other))
        return Symbolic(self.symbols, first + second, bottom)

    def times(self, other: Any) -> Symbolic:
        return Symbolic(self.symbols, self.top * (other := self._like(other)).top, self.bottom + other.bottom)

    def inverse(self) -> Symbolic:
        """`1/x`, for an `x` that is not zero. What the known factors leave of `top` becomes a new one."""
        rest, bottom, factors = self.top, Counter[int](), self.symbols.factors
        for i, factor in enumerate(factors):
            while (quotient := rest.quotient(factor)) is not None:
                rest, bottom[i] = quotient, bottom[i] + 1
        leading = rest.terms[max(rest.terms)]
        if rest.unknowns():
            bottom[len(factors)] = 1
            factors.append(rest / leading)
        return Symbolic(self.symbols, self.symbols.product(self.bottom) / leading, bottom)

    def sign(self) -> int:
        return self.symbols.sign(self.top) * self.symbols.sign(self.symbols.product(self.bottom))

    def __str__(self) -> str:
        parts = [self.top, self.symbols.product(self.bottom)][: 1 + any(self.bottom.values())]
        is_long = sum(len(p.terms) for p in parts) > 14
        return "(a long expression in the file)" if is_long else "/".join(f"({p})" for p in parts)
