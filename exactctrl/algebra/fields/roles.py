"""Balls that know what they are: an entry of `exp(A T)`, say, or a coefficient of its polynomial.

A fact about a matrix or a polynomial is kept in the histories of its entries. So it survives slicing,
stacking, transposing and pickling, and no operation that changes a number can keep it by mistake.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from flint import arb, fmpq

from exactctrl.algebra.fields.history import Step
from exactctrl.algebra.raw.field import exact_value


class Whole:
    """What a list of numbers is together. `points` has those that are exact, which need no role."""

    points: dict[int, fmpq]

    def twin(self, index: int, others: Sequence[Any]) -> Any:
        """Number `index` as a formula that shows what is known of it, in the balls `others`; or None."""
        return None

    def charpoly_recipe(self, entries: Sequence[Any]) -> Callable[[int], list[arb]] | None:
        """Balls for the characteristic polynomial of these entries at any bits, if its roots are known."""
        return None

    def with_charpoly(self, entries: Sequence[Any], coefficients: list[Any]) -> list[Any]:
        """The coefficients of the characteristic polynomial of these entries, with any roles they have."""
        return coefficients

    def factors(self, coefficients: Sequence[Any]) -> list[tuple[Any, int]] | None:
        """Square-free, coprime factors of the polynomial with these coefficients, if they are known."""
        return None

    def is_at(self, balls: Sequence[Step], indices: Iterable[int]) -> bool:
        """Whether the balls are the numbers with these indices."""
        return all(
            x.value.is_exact() and exact_value(x.value) == self.points[k]
            if k in self.points
            else role_of(x) == (self, k)
            for x, k in zip(balls, indices, strict=True)
        )


class Role(NamedTuple):
    """The function of a step that is its first operand, now known to be number `place` of `whole`."""

    whole: Whole
    place: int

    def __call__(self, value: arb, *others: arb) -> arb:
        return value


def original(x: Step) -> Step:
    """The step that this one only copies, multiplies by 1 or adds to 0; or else itself."""
    while True:
        changed = x.operands if x.function is operator.pos else ()
        if x.function in (operator.add, operator.mul):
            neutral = int(x.function is operator.mul)
            changed = [y for y in x.operands if not y.value == neutral]  # noqa: SIM201 (a wide ball is neither)
        if len(changed) != 1:
            return x
        x = changed[0]


def role_of(x: Step) -> Role | None:
    """The role of the number, or of its `original`."""
    function = original(x).function
    return function if isinstance(function, Role) else None


def whole_of(balls: Iterable[Step]) -> Whole | None:
    """The whole of the first ball that is not exact. It is the only one that all of them can be from."""
    role = next((role_of(x) for x in balls if not x.value.is_exact()), None)
    return role and role.whole
