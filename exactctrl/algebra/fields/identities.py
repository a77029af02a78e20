"""Proving that an enclosed number is zero, or another exact number, from the formula that gave it.

No ball shows that `(x + y) - y - x` is zero, but algebra does. The history of a number is a formula in
`+ - * /`. Its exact inputs stay as they are, every other input becomes an indeterminate, and the formula is
expanded exactly. If no indeterminate is left, the result is the number, whatever the inputs are.

Expanding is costly, so it is tried only if the *shadow* agrees: the value of the formula with arbitrary
numbers for the indeterminates. The shadow proves nothing, and a formula that swells is given up.
"""

from __future__ import annotations

import heapq
import operator
from collections.abc import Sequence
from typing import Any

from flint import arb

from exactctrl.algebra.fields.history import Step
from exactctrl.algebra.fields.parameters import parameters
from exactctrl.algebra.raw.field import working_precision
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.conditions import unrecorded
from exactctrl.errors import InputError, LimitExceeded

_SHADOW_BITS = 256
_LEAST_BITS = 64
_LAST_STEPS = (8, 128, 4096)  # most identities show in the last few steps, whatever came before
_MOST_SYMBOLS = 100
_MOST_WORK = 50_000  # products of two terms, in one expansion

RATIONAL_OPERATIONS: set[Any] = {operator.add, operator.sub, operator.mul, operator.truediv}
RATIONAL_OPERATIONS |= {operator.neg, operator.pos}


def _formula(step: Step) -> tuple[Any, Sequence[Step]]:
    """The operation and its operands, of which an input has none."""
    if step.function in RATIONAL_OPERATIONS:
        return step.function, step.operands
    return (step.function, ()) if (twin := step.twin()) is None else (operator.pos, (twin,))


def _stand_in(step: Step) -> arb:
    if (number := step.exact_number()) is not None:
        return number._field.ball(number._raw, _SHADOW_BITS)
    return arb(pow(hash(step.identity()), 65537, 2**61 - 1) + 2**59) / 2**60


def _shadow(x: Step) -> tuple[arb, int]:
    """The shadow, and the length of the longest chain of operations that leads to it."""
    if x.shadow is not None:
        return x.shadow
    stack = [x]
    with working_precision(_SHADOW_BITS):
        while x.shadow is None:
            step = stack[-1]
            operation, operands = _formula(step)
            known = [y.shadow for y in operands if y.shadow is not None]
            if len(known) < len(operands):
                stack += [y for y in operands if y.shadow is None]
            else:
                value = operation(*[v for v, _ in known]) if operands else arb("nan")
                # A shadow that has lost its digits would hide every identity among the steps after it.
                value = value if value.rel_accuracy_bits() >= _LEAST_BITS else _stand_in(step)
                stack.pop().shadow = value, max((n + 1 for _, n in known), default=0)
    return x.shadow


def _last_steps(x: Step, count: int) -> tuple[list[Step], list[Step]]:
    """So many of the last operations, each after its operands, and the steps that they start from."""
    heap, seen, operations, inputs = [(0, x)], {id(x)}, list[Step](), list[Step]()
    while heap and len(operations) < count and len(heap) <= 2 * _MOST_SYMBOLS:
        step = heapq.heappop(heap)[1]
        operands = _formula(step)[1]
        (operations if operands else inputs).append(step)
        for y in operands:
            if id(y) not in seen:
                seen.add(id(y))
                heapq.heappush(heap, (-y.serial, y))
    return sorted(operations, key=lambda step: _shadow(step)[1]), inputs + [step for _, step in heap]


def _expanded(operations: list[Step], inputs: list[Step]) -> Scalar | None:
    """The last result as a rational function of the inputs, or None if that is too much work."""
    numbers = {id(x): x.exact_number() for x in inputs}
    unknown = dict.fromkeys(x.identity() for x in inputs if numbers[id(x)] is None)
    if len(unknown) > _MOST_SYMBOLS:
        return None
    symbols = dict(zip(unknown, parameters([f"_{k}" for k in range(len(unknown))]))) if unknown else {}
    values = {id(x): symbols[x.identity()] if (n := numbers[id(x)]) is None else n for x in inputs}
    work = 0
    for step in operations:
        operation, operands = _formula(step)
        arguments = [values[id(y)] for y in operands]
        sizes = [y._field.size(y._raw) for y in arguments]
        work += sizes[0] * sizes[-1] if len(sizes) > 1 else 0
        if work > _MOST_WORK or not (value := operation(*arguments))._field.is_exact:
            return None
        values[id(step)] = value
    return values[id(operations[-1])]


def _reduced(x: Step) -> Scalar | None:
    for count in _LAST_STEPS:
        operations, inputs = _last_steps(x, count)
        if not operations:
            return x.exact_number()
        try:
            with unrecorded():
                value = _expanded(operations, inputs)
        except (InputError, LimitExceeded):  # no exact field holds all the inputs
            return None
        if value is not None and not value.parameters:
            return value._substituted({})
        if len(operations) < count:
            break
    return None


def proved_value(x: Step) -> Scalar | None:
    """The exact number that the formula for `x` reduces to, if it is found to."""
    return _reduced(x) if _shadow(x)[0].overlaps(x.value) else None


def cancels(total: Step) -> bool:
    """Whether a sum or a difference, whose ball holds zero, is proved to be zero."""
    with working_precision(_SHADOW_BITS):
        shadow = total.function(*[_shadow(x)[0] for x in total.operands])
    value = _reduced(total) if shadow.contains(0) else None
    return value is not None and value.is_zero
