"""What any answer can carry, be it a value, a tuple or a count: its conditions, and its origin."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from numbers import Number
from typing import Any, NamedTuple, TypeVar

from exactctrl.conditions import assumptions_in, conditions_in, region_behind
from exactctrl.errors import Undecided
from exactctrl.evaluation import evaluated
from exactctrl.showing import Style, one_style, read_spec
from exactctrl.typesetting import describe, typeset

T = TypeVar("T")


class Call(NamedTuple):
    """The arguments of a `function` as they were `given`, by name, and what they were `posed` as.

    `values` are those that names in text stood for. `certify` reads the arguments again, and compares.
    """

    function: str
    given: Mapping[str, Any]
    posed: Mapping[str, Any]
    values: Mapping[str, Any]


class Origin(NamedTuple):
    """The public function that gave an answer, its arguments as exact values, and the call if it is kept."""

    name: str
    arguments: Mapping[str, Any]
    call: Call | None = None


_IMMUTABLE = frozenset((type(None), bool, int, float, complex, str, range))
_MODEL_PARTS = ("A B C D dt", "num den dt", "zeros poles gain dt")


def frozen(x: Any, depth: int = 5) -> Any:
    """An argument in a form that cannot change later, and that pickles. It is `...` if there is none.

    A list becomes a tuple, and a model of python-control or scipy a dictionary of its parts.
    """
    if type(x) in _IMMUTABLE or isinstance(x, Conditional):
        return x
    if isinstance(x, list | tuple):
        return tuple([y if type(y) in _IMMUTABLE else frozen(y, depth - 1) for y in x]) if depth else ...
    module = type(x).__module__
    if module.startswith(("control.", "scipy.signal")):
        names = next((parts.split() for parts in _MODEL_PARTS if hasattr(x, parts.split()[0])), None)
        return {name: frozen(getattr(x, name, ...)) for name in names} if names else ...
    if module.startswith(("numpy", "scipy.sparse")):
        return copy.deepcopy(x)
    if module.startswith("sympy") and not module.startswith("sympy.physics"):
        return x.as_immutable() if hasattr(x, "as_immutable") else x
    is_ours = module.startswith("exactctrl.algebra") and hasattr(
        x, "__dataclass_fields__"
    )  # a root, a formula
    return x if is_ours or isinstance(x, Number) else ...


def origin(answer: object) -> Origin | None:
    """The problem that `answer` solves, if it is known. It is for showing and certifying, not computing."""
    return getattr(answer, "_origin", None)


def problem_of(answer: object) -> Mapping[str, Any]:
    """The arguments of an answer that is known to have an origin."""
    source = origin(answer)
    assert source is not None
    return source.arguments


def region_of(answer: object) -> Any:
    """The region that was assumed when the answer was made, or else the one that is now. It may be None."""
    return getattr(answer, "_region", None) or region_behind(getattr(answer, "_conditions", ()))


class Varies(Undecided):
    """The answer differs at the two `points` of the assumed region, as does the sign of `cause`, if known."""

    def __init__(self, message: str, points: tuple[dict[str, Any], ...] = (), cause: Any = None) -> None:
        super().__init__(message)
        self.points, self.cause = points, cause


class SignVaries(Varies):
    """`cause` takes each of the `signs` on the assumed region, and no other."""

    def __init__(
        self, message: str, points: Mapping[int, dict[str, Any]] | None = None, cause: Any = None
    ) -> None:
        super().__init__(message, tuple((points or {}).values())[:2], cause)
        self.signs = tuple(points or ())


class NeverStable(Varies):
    """Root counts vary on the assumed region, but at no point of it are all the roots stable."""


class Conditional:
    """An answer that may hold only for generic values of its parameters."""

    __slots__ = ()

    @property
    def conditions(self) -> tuple[Any, ...]:
        """Polynomials in the parameters: the answer holds wherever none of them vanishes."""
        return conditions_in(getattr(self, "_conditions", ()))

    @property
    def assumed(self) -> tuple[Any, ...]:
        """The assumptions that the answer rests on, from `assuming` or from the signs of sympy symbols."""
        return assumptions_in(getattr(self, "_conditions", ()))

    def _proviso(self) -> str:
        parts = {"assuming": [*map(str, self.assumed)], "provided": [f"{c} != 0" for c in self.conditions]}
        return "; ".join(f"{word} {', '.join(texts)}" for word, texts in parts.items() if texts)


class Items(Conditional, tuple[T, ...]):
    """A tuple that can carry conditions and an origin."""

    def __repr__(self) -> str:
        with one_style(self):
            return super().__repr__()

    def __str__(self) -> str:
        with one_style(self, Style()):
            return super().__repr__()

    def _repr_latex_(self) -> str:
        with one_style(self, latex=True):
            return rf"$\displaystyle {typeset(self, short=True)}$"

    def __format__(self, spec: str) -> str:
        layout, style = read_spec(spec)
        return format(describe(self, style) if style else str(self), layout)

    def evalf(self, digits: int = 15) -> tuple[Any, ...]:
        """The items, each as its own `evalf` gives it."""
        return tuple(evaluated(self, digits))


class Count(Conditional, int):
    """An integer that can carry conditions and an origin."""
