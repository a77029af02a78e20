"""Enclosures that remember how they were computed, and so give as many certified digits as are asked for.

They stand in for algebraic numbers whose field is past `limits.field_degree`. Digits and the sign of a
non-zero number are always to be had. That a number is zero is known only when it is plain from the way it
was computed, as for `x - x`; otherwise that question is `Undecided`.
"""

from __future__ import annotations

import operator
import pickle
from collections.abc import Callable, Iterator, Sequence
from hashlib import blake2b
from typing import Any

from flint import arb, ctx, fmpq

from exactctrl.algebra.enclosure import Ball, EnclosureField, undecided
from exactctrl.algebra.field import Element, Field, working_precision
from exactctrl.algebra.printing import Printed, Style
from exactctrl.algebra.rationals import QQ
from exactctrl.algebra.scalar import Scalar

FIRST_BITS = 256
PATIENCE_BITS = 8192  # a ball that still holds zero at this precision is not refined further


def _digest(data: bytes) -> bytes:
    return blake2b(data, digest_size=20).digest()


class Refinable(Ball):
    """A ball with its recipe: an operation on `operands`, or without any a function of the precision.

    Two are `==` when they have the same recipe. `value` only ever shrinks.
    """

    __slots__ = ("digest", "exact", "function", "operands")

    def __init__(
        self, function: Callable[..., arb], operands: Sequence[Refinable], digest: bytes, exact: Any = None
    ) -> None:
        self.function, self.operands, self.digest, self.exact = function, operands, digest, exact
        self.bits = min((x.bits for x in operands), default=FIRST_BITS)
        self.value = self._evaluated()

    def _evaluated(self) -> arb:
        before, ctx.prec = ctx.prec, self.bits
        try:
            if self.operands:
                return self.function(*[x.value for x in self.operands])
            return self.function(self.bits)
        finally:
            ctx.prec = before

    def _history(self, wanted: Callable[[Refinable], bool]) -> Iterator[Refinable]:
        """The wanted steps that lead here, each after its operands. A history is too deep for recursion."""
        stack, seen = [(self, False)], set()
        while stack:
            step, ready = stack.pop()
            if ready:
                yield step
            elif id(step) not in seen and wanted(step):
                seen.add(id(step))
                stack += [(step, True), *((x, False) for x in step.operands)]

    def refine(self, bits: int) -> None:
        """Compute the number again at this working precision."""
        for step in self._history(lambda step: step.bits < bits):
            step.bits = bits
            if (value := step._evaluated()).rad() < step.value.rad():
                step.value = value

    def sharpened(self, accuracy: int) -> arb:
        """The ball with this many correct bits, unless it keeps on holding zero."""
        while self.value.rel_accuracy_bits() < accuracy:
            if self.bits >= PATIENCE_BITS + 2 * accuracy and self.value.contains(0):
                break
            self.refine(2 * self.bits)
        return self.value

    def __reduce__(self) -> tuple[Any, ...]:
        steps = list(self._history(lambda step: True))
        place = {id(step): k for k, step in enumerate(steps)}
        return _replayed, (
            [(x.function, [place[id(y)] for y in x.operands], x.digest, x.exact) for x in steps],
        )

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Refinable):
            return self.digest == other.digest
        return self.exact is not None and bool(self.exact == other)

    def __neg__(self) -> Refinable:
        if self.exact is not None:
            return _constant(-self.exact)
        if self.function is operator.neg:
            return self.operands[0]
        return applied(operator.neg, self)

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, Refinable):
            return NotImplemented
        if not self or not other:
            return self or other
        if any(x.function is operator.neg and x.operands[0] == y for x, y in ((self, other), (other, self))):
            return REFINABLE.zero
        return _commuted(operator.add, self, other)

    def __sub__(self, other: Any) -> Any:
        return self + -other if isinstance(other, Refinable) else NotImplemented

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Refinable):
            return NotImplemented
        for x, y in ((self, other), (other, self)):
            if x.exact is not None and x.exact in (0, 1, -1):
                return x if not x else y if x.exact == 1 else -y
        return _commuted(operator.mul, self, other)

    def __truediv__(self, other: Any) -> Any:
        if not isinstance(other, Refinable):
            return NotImplemented
        if other.exact is not None:
            return self * _constant(1 / other.exact)
        if other.sharpened(8).contains(0):
            raise undecided("whether a divisor is zero")
        if self == other:
            return REFINABLE.one
        return applied(operator.truediv, self, other) if self else self


def _replayed(steps: list[tuple[Any, list[int], bytes, Any]]) -> Refinable:
    done: list[Refinable] = []
    for function, places, digest, exact in steps:
        operands = [done[k] for k in places]
        if function in (operator.truediv, ball_sqrt):
            operands[-1].sharpened(8)
        done.append(Refinable(function, operands, digest, exact))
    return done[-1]


def ball_sqrt(x: arb) -> arb:
    """The square root of a positive ball."""
    return x.sqrt()


def applied(operation: Callable[..., arb], *operands: Refinable) -> Refinable:
    """The result of an operation on balls that is finite on the operands as they are now."""
    recipe = b"".join([operation.__name__.encode(), *[x.digest for x in operands]])
    return Refinable(operation, operands, _digest(recipe))


def _commuted(operation: Callable[[Any, Any], Any], x: Refinable, y: Refinable) -> Refinable:
    if x.exact is not None and y.exact is not None:
        return _constant(operation(x.exact, y.exact))
    return applied(operation, x, y) if x.digest < y.digest else applied(operation, y, x)


class _Source:
    """`function(*arguments, bits)` as a function of `bits` that pickles."""

    def __init__(self, function: Callable[..., arb], *arguments: Any) -> None:
        self.function, self.arguments = function, arguments

    def __call__(self, bits: int) -> arb:
        return self.function(*self.arguments, bits)


def _ball_of(field: Field, x: Element, bits: int) -> arb:
    return field.ball(x, bits)


def _constant(q: fmpq) -> Refinable:
    return Refinable(_Source(_ball_of, QQ, q), (), _digest(f"{int(q.p):x}/{int(q.q):x}".encode()), q)


def limit_of(function: Callable[..., arb], *arguments: Any) -> Scalar:
    """The number that the balls `function(*arguments, bits)` shrink to. All of these must pickle."""
    source = _Source(function, *arguments)
    return Scalar(REFINABLE, Refinable(source, (), _digest(pickle.dumps(source))))


class RefinableField(EnclosureField):
    """The field of refinable enclosures. Its only instance is `REFINABLE`."""

    refines = True

    def __init__(self) -> None:
        self.digits, self.bits = 50, FIRST_BITS
        self.name = "certified enclosures"
        self.zero, self.one = _constant(fmpq(0)), _constant(fmpq(1))

    def __reduce__(self) -> str:
        return "REFINABLE"

    def from_rational(self, q: fmpq) -> Element:
        return _constant(q)

    def rational(self, x: Element) -> fmpq | None:
        return x.exact if x else fmpq(0)

    def join(self, other: Field) -> Field | None:
        return None if other.parameters else self if other.is_exact else other

    def embed(self, x: Element, source: Field) -> Element:
        q = source.rational(x)
        return limit_of(_ball_of, source, x)._raw if q is None else _constant(q)

    def sign(self, x: Element) -> int:
        x.sharpened(8)
        return super().sign(x)

    def pivot(self, candidates: Sequence[Element]) -> int | None:
        if all(x.value.contains(0) for x in candidates):
            for x in candidates:
                x.sharpened(8)
        return super().pivot(candidates)

    def ball(self, x: Element, bits: int) -> arb:
        ball = x.sharpened(bits // 2 + 8)
        with working_precision(bits):
            return +ball

    def hash(self, x: Element) -> int:
        return hash(x.digest)

    def printed(self, x: Element, style: Style) -> Printed:
        x.sharpened(4 * style.digits + 8)
        return super().printed(x, style)

    def to_sympy(self, x: Element) -> Any:
        """A `Float` of 50 correct digits, or the number itself if it is known to be rational."""
        if (q := self.rational(x)) is not None:
            return QQ.to_sympy(q)
        if x.sharpened(4 * self.digits).contains(0):
            return QQ.to_sympy(fmpq(0)).evalf()
        return Scalar(self, x).evalf(self.digits)


REFINABLE = RefinableField()
