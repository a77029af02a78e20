"""The enclosures that stand in for exact numbers whose field is past `limits.field_degree`.

They refine and cancel as all enclosures do (`enclosure.py`). But they have no precision of their own, so
they are known by a digest of their formula, which keeps rational multipliers apart and ignores the order of
terms. Files hold that digest, as they hold the marks of the others.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from functools import lru_cache
from hashlib import blake2b
from typing import Any

from flint import arb, fmpq

from exactctrl.algebra.fields.enclosed_parameters import with_parameters
from exactctrl.algebra.fields.enclosure import Ball, EnclosureField, can_refine, printed_ball
from exactctrl.algebra.fields.history import Record, Step, undecided
from exactctrl.algebra.fields.identities import RATIONAL_OPERATIONS, cancels
from exactctrl.algebra.fields.recipes import mark_of, recipe_bytes
from exactctrl.algebra.raw.field import Field, working_precision
from exactctrl.algebra.raw.protocols import Element
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.text.printing import Printed, Style
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.algebra.values.value import Value

FIRST_BITS = 256
_ONE = fmpq(1)


def _digest(data: bytes) -> bytes:
    return blake2b(data, digest_size=20).digest()


class Refinable(Ball):
    """A ball that is `==` to another when they have the same formula. `exact` is its value if rational."""

    __slots__ = ("digest", "exact")
    operands: Sequence[Refinable]
    exact: Any

    def __init__(
        self, function: Callable[..., arb], operands: Sequence[Refinable], digest: bytes, exact: Any = None
    ) -> None:
        bits = min([x.bits for x in operands if x.exact is None], default=FIRST_BITS)
        inputs = [x for x in getattr(function, "arguments", ()) if isinstance(x, Value)]
        Step.__init__(self, None, bits, function, operands, not can_refine(*inputs))
        self.digest, self.exact = digest, exact
        for x in operands:
            if x.bits < bits:  # a rational, which is cheap to refine
                x.refine(bits)
        with working_precision(bits):
            self.value = self._evaluated(bits)

    @property
    def first(self) -> arb:
        return self.value  # its identity does not rest on the ball

    def exact_number(self) -> Scalar | None:
        source = self.function
        return Scalar(*source.arguments) if getattr(source, "function", None) is _ball_of else None

    def identity(self) -> object:
        return self.digest

    def label(self) -> Any:
        return self.digest

    def __reduce__(self) -> tuple[Any, ...]:
        if self.exact is not None:
            return _constant, (self.exact,)
        if self.place is None:
            steps = self.history(lambda x: x.place is None and getattr(x, "exact", None) is None)
            Record(list(steps), _replayed)
        return operator.getitem, tuple(self.place or ())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Refinable):
            return self.digest == other.digest
        return self.exact is not None and bool(self.exact == other)

    def _apart(self) -> tuple[fmpq, Refinable]:
        """A rational multiplier and the rest. Keeping them apart lets multiples of one number cancel."""
        if self.exact is not None:
            return self.exact, REFINABLE.one
        if self.function is operator.mul and self.operands[0].exact is not None:
            return self.operands[0].exact, self.operands[1]
        return _ONE, self

    def _times(self, q: fmpq) -> Refinable:
        if q == 1:
            return self
        return _constant(q) if self.exact is not None or not q else applied(operator.mul, _constant(q), self)

    def __neg__(self) -> Refinable:
        p, x = self._apart()
        return x._times(-p)

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, Refinable):
            return NotImplemented
        if not self or not other:
            return self or other
        (p, x), (q, y) = self._apart(), other._apart()
        if x == y:
            return x._times(p + q)
        total = _commuted(operator.add, self, other)
        return REFINABLE.zero if total.value.contains(0) and cancels(total) else total

    def __sub__(self, other: Any) -> Any:
        return self + -other if isinstance(other, Refinable) else NotImplemented

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Refinable):
            return NotImplemented
        (p, x), (q, y) = self._apart(), other._apart()
        if x.exact is not None or y.exact is not None:
            return (x if x.exact is None else y)._times(p * q)
        if any(a.function is _reciprocal and a.operands[0] == b for a, b in ((x, y), (y, x))):
            return _constant(p * q)
        return _commuted(operator.mul, x, y)._times(p * q)

    def __truediv__(self, other: Any) -> Any:
        if not isinstance(other, Refinable):
            return NotImplemented
        q, y = other._apart()
        if y.sharpened(8).contains(0):
            raise undecided("whether a divisor is zero")
        return self * (y if y.exact is not None else applied(_reciprocal, y))._times(1 / q)


def _reciprocal(x: arb) -> arb:
    return 1 / x


RATIONAL_OPERATIONS.add(_reciprocal)


def _replayed(_earlier: list[Any], steps: list[tuple[Any, list[Any], bytes]]) -> list[Refinable]:
    done: list[Refinable] = []
    for function, sources, digest in steps:
        operands = [done[x] if isinstance(x, int) else x for x in sources]
        if function in (_reciprocal, ball_sqrt, ball_exp):
            operands[0].sharpened(8)
        done.append(Refinable(function, operands, digest))
    return done


def ball_sqrt(x: arb) -> arb:
    """The square root of a positive ball."""
    return x.sqrt()


def ball_exp(x: arb) -> arb:
    """The exponential of a ball."""
    return x.exp()


def applied(operation: Callable[..., arb], *operands: Refinable) -> Refinable:
    """The result of an operation on balls that is finite on the operands as they are now."""
    recipe = b"".join([operation.__name__.encode(), *[x.digest for x in operands]])
    return Refinable(operation, operands, _digest(recipe))


def _commuted(operation: Callable[[Any, Any], Any], x: Refinable, y: Refinable) -> Refinable:
    return applied(operation, x, y) if x.digest < y.digest else applied(operation, y, x)


class _Source:
    """`function(*arguments, bits)` as a function of `bits` that pickles."""

    def __init__(self, function: Callable[..., arb], *arguments: Any) -> None:
        self.function, self.arguments = function, arguments

    def __call__(self, bits: int) -> arb:
        return self.function(*self.arguments, bits)


def _ball_of(field: Field, x: Element, bits: int) -> arb:
    return field.ball(x, bits)


@lru_cache(maxsize=1024)
def _constant(q: fmpq) -> Refinable:
    return Refinable(_Source(_ball_of, QQ, q), (), _digest(f"{int(q.p):x}/{int(q.q):x}".encode()), q)


def limit_of(function: Callable[..., arb], *arguments: Any) -> Scalar:
    """The number that the balls `function(*arguments, bits)` shrink to. All of these must pickle."""
    source = _Source(function, *arguments)
    return Scalar(REFINABLE, Refinable(source, (), _digest(recipe_bytes(source))))


def refinable(x: Scalar) -> Refinable:
    """The number as a raw element that can be refined."""
    raw = (x._substituted({}) if x._field.parameters else x)._in(REFINABLE)
    assert isinstance(raw, Refinable)
    return raw


def as_enclosure(x: Scalar) -> Scalar:
    """The number among the enclosures, so that what is computed from it needs no larger exact field."""
    return Scalar(REFINABLE, x._in(REFINABLE)) if x.is_exact else x


def blurred(x: Scalar) -> Scalar:
    """The number as a mere enclosure, even if it is rational, so that arithmetic on it cannot swell."""
    small = x.is_rational and x._rational().height_bits() < 32
    return x if small or x.parameters or not x.is_exact else limit_of(_ball_of, x._field, x._raw)


def gives_any_digits(*values: Value) -> bool:
    """Whether each coefficient enters a field of any number of digits with all of those digits."""
    return all(x.is_exact or x._field is REFINABLE for value in values for x in value._scalars())


class RefinableField(EnclosureField):
    """The field of refinable enclosures. Its only instance is `REFINABLE`."""

    is_symbolic = True
    zero: Refinable
    one: Refinable

    def __init__(self) -> None:
        self.digits, self.bits = 50, FIRST_BITS
        self.name = "certified enclosures"
        self.zero, self.one = _constant(fmpq(0)), _constant(fmpq(1))

    def __reduce__(self) -> str:
        return "REFINABLE"

    def from_rational(self, q: fmpq) -> Refinable:
        return _constant(q)

    def rational(self, x: Any) -> fmpq | None:
        return x.exact if x else fmpq(0)

    def join(self, other: Field) -> Field | None:
        return with_parameters(self, other.parameters) if other.is_exact else None

    def embed(self, x: Any, source: Field) -> Refinable:
        q = source.rational(x)
        return refinable(limit_of(_ball_of, source, x)) if q is None else _constant(q)

    def absolute(self, x: Any) -> Any:
        if x and x.value.contains(0):  # the modulus has digits even where the sign cannot be had
            return applied(operator.abs, x)
        return -x if x.value < 0 else x

    def ball(self, x: Any, bits: int) -> arb:
        ball = x.sharpened(bits // 2 + 8)
        with working_precision(bits):
            return +ball

    def hash(self, x: Any) -> int:
        return hash(mark_of(self, x.digest))  # that of its fixed enclosures, which equal it

    def printed(self, x: Any, style: Style) -> Printed:
        return printed_ball(x.sharpened(4 * style.digits + 8), style)

    def to_sympy(self, x: Any) -> Any:
        """A `Float` of 50 correct digits, or the number itself if it is known to be rational."""
        if (q := self.rational(x)) is not None:
            return QQ.to_sympy(q)
        if x.sharpened(4 * self.digits).contains(0):
            return QQ.to_sympy(fmpq(0)).evalf()
        return Scalar(self, x).evalf(self.digits)


REFINABLE = RefinableField()
