"""How an enclosure was computed, so that it can be computed again at a higher precision.

Precisions double, and a step is evaluated once at each. So all the refining of a computation costs about as
much as its last round.
"""

from __future__ import annotations

import io
import operator
import pickle
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from typing import TYPE_CHECKING, Any

from flint import arb

from exactctrl.algebra.raw.field import working_precision
from exactctrl.bounds import limits
from exactctrl.errors import Undecided

if TYPE_CHECKING:
    from exactctrl.algebra.values.scalar import Scalar

_serials = count()  # of steps, in the order that they are made
_FIXED_BITS = 1024  # past this, more precision gains nothing on data that are fixed balls of the usual width
_BITS_PER_OPERATION = 400  # in the products of two entries


class Step:
    """A ball `value` with its recipe: `function` of the values of `operands`, or without any, of the bits.

    The whole history has been evaluated at a precision of `bits` or more, and `value` only ever shrinks. A
    step `is_fixed` if it rests on a ball without a recipe, as from a file, and so cannot shrink to a point.
    It may go `spare` bits past the limit, if it rests on numbers that are known to differ so much in size.
    It stops short of the limit if it rests on the exponential of a matrix with too many `rows`.
    """

    __slots__ = (
        "alias", "bits", "function", "is_fixed", "operands", "place", "rows", "serial", "shadow", "spare",
        "value",
    )  # fmt: skip

    def __init__(self, value: Any, bits: int, function: Any, operands: Sequence[Step], fixed: bool) -> None:
        self.value, self.bits, self.function, self.operands = value, bits, function, operands
        self.is_fixed, self.spare, self.rows, self.serial = fixed, 0, 0, next(_serials)
        self.alias = self.serial  # shared by steps that were shown to be the same number
        for x in operands:
            self.is_fixed |= x.is_fixed
            if x.spare > self.spare:
                self.spare = x.spare
            if x.rows > self.rows:
                self.rows = x.rows
        self.place: tuple[Record, int] | None = None
        self.shadow: tuple[arb, int] | None = None  # for `identities.py`

    def exact_number(self) -> Scalar | None:
        """The number itself, if the step only rounds an exact one."""
        return None

    def twin(self) -> Step | None:
        """The same number by another formula, which shows more of what is known of it."""
        return None

    def identity(self) -> object:
        """A key that two steps share only if they are the same number."""
        return id(self)

    def label(self) -> Any:
        """What a pickle keeps of the step, beside its function and operands."""
        raise TypeError(type(self))

    def _evaluated(self, bits: int) -> Any:
        return self.function(*[x.value for x in self.operands]) if self.operands else self.function(bits)

    def _improve(self, value: Any) -> None:
        if value.is_finite() and value.rad() < self.value.rad():
            self.value = value

    def history(self, wanted: Callable[[Step], bool]) -> Iterator[Step]:
        """The wanted steps that lead here, each after its operands. A history is too deep for recursion."""
        stack, seen = [(self, False)], set()
        while stack:
            step, ready = stack.pop()
            if ready:
                yield step
            elif id(step) not in seen and wanted(step):
                seen.add(id(step))
                stack.append((step, True))
                stack += [(x, False) for x in step.operands]

    def refine(self, bits: int) -> None:
        """Compute the number again at this working precision."""
        with working_precision(bits):
            for step in self.history(lambda step: step.bits < bits):
                if step.function is not None:
                    step._improve(step._evaluated(bits))
                step.bits = bits

    def sharpened(self, accuracy: int, negligible: arb | None = None) -> arb:
        """The ball with this many correct bits, unless it is fixed, or keeps on holding zero.

        A ball around zero is left alone at `limits.precision`, or once its radius is `negligible`.
        """
        while self.value.rel_accuracy_bits() < accuracy:
            holds_zero = self.value.contains(0)
            if holds_zero and negligible is not None and self.value.rad() < negligible:
                break
            if (holds_zero or self.is_fixed) and not self.may_refine(4 * accuracy):
                break
            self.refine(_next_precision(self.bits))
        ball: arb = self.value
        return ball

    def may_refine(self, extra_bits: int = 0) -> bool:
        """Whether the next precision is within the limit, and of any use."""
        most = min(most_bits(), _FIXED_BITS) if self.is_fixed else most_bits(self.spare, self.rows)
        return self.function is not None and _next_precision(self.bits) <= most + extra_bits


def most_bits(spare: int = 0, rows: int = 0) -> int:
    """The precision at which an open question is given up. `spare` bits raise it up to 33 times.

    For products of matrices with so many `rows`, `limits.work` may set a lower one.
    """
    bits = limits.precision * 10 // 3
    bits += min(spare, 32 * bits)
    return min(bits, affordable_bits(rows)) if rows else bits


def affordable_bits(rows: int) -> int:
    """The precision at which a computation on matrices with so many rows reaches `limits.work`."""
    return _BITS_PER_OPERATION * limits.work // max(rows, 1) ** 3


def spare_bits(decay: float, n: int) -> int:
    """The bits past the limit for `n` modes that together decay by `exp(-decay)`, which can all cancel.

    They are bounded so that a matrix of them has 16 to 32 times `limits.digits` in all.
    """
    return _next_precision(int(min(3 * abs(decay), limits.digits * 16 // max(16, n * n) * 10 // 3)))


def too_large(question: str, rows: int) -> Undecided:
    """The error for a question that needs more digits than a model with so many `rows` can be given."""
    return Undecided(
        f"the enclosures cannot tell {question}: with about {rows} states they stop at "
        f"{affordable_bits(rows) * 3 // 10} digits; reduce the model, or raise ec.limits.work"
    )


def undecided(question: str, *about: Step) -> Undecided:
    """The error for a question that the balls leave open, `about` these numbers."""
    if (rows := max((x.rows for x in about), default=0)) and affordable_bits(rows) < most_bits():
        return too_large(question, rows)
    if any(x.spare > most_bits() and not x.is_fixed for x in about):
        return Undecided(
            f"the enclosures cannot tell {question} at {max(x.bits for x in about) * 3 // 10} digits; "
            "the plant is stiff, and its fastest modes may decay by more than that in a period: drop them, "
            "shorten the period, or raise both ec.limits.precision and ec.limits.digits"
        )
    return Undecided(
        f"the enclosures cannot tell {question}; raise ec.limits.precision, "
        "or if they stand for algebraic numbers, ec.limits.field_degree"
    )


def _next_precision(bits: int) -> int:
    return 1 << bits.bit_length()


def refine_once(steps: Sequence[Step]) -> bool:
    """Take the least precise of the steps to the next precision. False if none can go further."""
    growing = [x for x in steps if x.may_refine()]
    bits = _next_precision(min((x.bits for x in growing), default=0))
    for x in growing:
        x.refine(bits)
    return bool(growing)


class Batch(Step):
    """A step that gives a list of balls at once, as a product of matrices does. None is a failure."""

    __slots__ = ()

    def _improve(self, value: Any) -> None:
        self.value = value or self.value

    def label(self) -> Any:
        return _batch, len(self.value), self.is_fixed, self.spare, self.rows

    def __reduce__(self) -> tuple[Any, ...]:
        return operator.getitem, tuple(self.place or ())  # an entry has put it in a record


def _batch(function: Any, operands: Sequence[Step], length: int, fixed: bool, spare: int, rows: int) -> Batch:
    batch = Batch([arb("nan")] * length, 0, function, operands, fixed)
    batch.spare, batch.rows = spare, rows
    return batch


class Record:
    """Steps laid flat for pickling, which `replay` turns into the list of their results.

    A step is in one record only, so the coefficients of a value go on sharing their common history.
    """

    def __init__(self, steps: Sequence[Step], replay: Callable[..., Any]) -> None:
        for k, step in enumerate(steps):
            step.place = (self, k)
        self.replay = replay
        self.earlier: dict[Record, None] = {}  # each after those that it needs, so pickling stays shallow
        self.steps = []
        for step in steps:
            for record, _ in filter(None, (x.place for x in step.operands)):
                if record is not self and record not in self.earlier:
                    self.earlier |= {**record.earlier, record: None}
            sources = [x.place[1] if x.place and x.place[0] is self else x for x in step.operands]
            self.steps.append((step.function, sources, step.label()))

    def __reduce__(self) -> tuple[Any, ...]:
        return self.replay, (list(self.earlier), self.steps)


class _Recorder(pickle.Pickler):
    """Goes through an object as a pickle would, but only has the steps in it recorded."""

    def reducer_override(self, obj: Any) -> Any:
        if not isinstance(obj, Step):
            return NotImplemented
        obj.__reduce__()
        return int, ()


def record(steps: Sequence[Step]) -> None:
    """Record the steps, after the numbers that their functions hold, so that no record needs itself."""
    _Recorder(io.BytesIO()).dump([x.function for x in steps if isinstance(x.function, partial)])
    Record([x for x in steps if x.place is None], rebuilt)


def rebuilt(_earlier: list[Any], steps: list[tuple[Any, list[Any], Any]]) -> list[Step]:
    """The steps of a record whose labels are a constructor and its last arguments."""
    done: list[Step] = []
    for function, sources, (constructor, *arguments) in steps:
        done.append(
            constructor(function, [done[x] if isinstance(x, int) else x for x in sources], *arguments)
        )
    return done
