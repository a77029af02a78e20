"""What answers are made of: results, verdicts, their genericity conditions and their origin.

Every answer can remember the problem that it solves (`stamp`), which is how `explain`, `certify` and
`plot` work on a bare matrix or tuple as well as on a result.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, fields
from functools import cached_property, partial, wraps
from typing import Any, NamedTuple, ParamSpec, TypeVar, cast

from exactctrl.errors import NoSolution

T = TypeVar("T")
P = ParamSpec("P")
F = TypeVar("F", bound=Callable[..., Any])


class Origin(NamedTuple):
    """The public function that gave an answer, and its arguments as exact values."""

    name: str
    arguments: Mapping[str, Any]


def _marked(answer: T, name: str, mark: object) -> T:
    # A copy, because a function may return one of its own arguments.
    marked = answer if isinstance(answer, BaseException) else copy.copy(answer)
    object.__setattr__(marked, name, mark)
    return marked


def stamp(answer: T, name: str, /, **arguments: Any) -> T:
    """The answer (a value, result, verdict or `NoSolution`), remembering the problem that it solves."""
    return _marked(answer, "_origin", Origin(name, arguments))


def origin(answer: object) -> Origin | None:
    """The problem that `answer` was stamped with, if any."""
    return getattr(answer, "_origin", None)


_assumed: ContextVar[list[Any] | None] = ContextVar("assumed", default=None)


def assumptions() -> list[Any] | None:
    """Where a field with parameters notes the polynomials it takes to be non-zero; None if nobody asks."""
    return _assumed.get()


@contextmanager
def unrecorded() -> Iterator[None]:
    """Steps whose divisions put no condition on the answer, such as those inside Euclid's algorithm."""
    token = _assumed.set(None)
    try:
        yield
    finally:
        _assumed.reset(token)


def merged(*groups: Any) -> tuple[Any, ...]:
    """Conditions without repeats, the shortest first."""
    return tuple(sorted({c for group in groups for c in group}, key=lambda c: (len(str(c)), str(c))))


def with_conditions(answer: T, conditions: Any) -> T:
    """The answer, holding only where none of these polynomials vanishes."""
    return _marked(answer, "_conditions", merged(conditions)) if conditions else answer


def generic(function: Callable[P, T]) -> Callable[P, T]:
    """Give the function's answer, as `conditions`, every polynomial that it took to be non-zero."""

    @wraps(function)
    def recording(*args: P.args, **kwargs: P.kwargs) -> T:
        outer = _assumed.get()
        found: list[Any] = []
        token = _assumed.set(found)
        try:
            answer = function(*args, **kwargs)
        except NoSolution as error:
            _marked(error, "conditions", merged(found))
            raise
        finally:
            _assumed.reset(token)
        if outer is not None:
            outer.extend(found)
        return with_conditions(answer, found)

    return recording


class _Replay:
    """The conditions of a call, found on first use by making it again while they are recorded."""

    def __init__(self, call: Callable[[], Any]) -> None:
        self._call = call

    @cached_property
    def _found(self) -> tuple[Any, ...]:
        found: list[Any] = []
        token = _assumed.set(found)
        try:
            with suppress(NoSolution):
                self._call()
        finally:
            _assumed.reset(token)
        return merged(found)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._found)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._found,)


def _each_marked(answer: Any, conditions: _Replay) -> Any:
    if type(answer) is tuple:
        return tuple(_each_marked(part, conditions) for part in answer)
    return _marked(answer, "_conditions", conditions) if isinstance(answer, Conditional) else answer


def generic_method(method: F) -> F:
    """As `generic`, for an operation on values: the conditions cost nothing until they are read.

    In a tuple, each value carries them.
    """

    @wraps(method)
    def deferring(*args: Any, **kwargs: Any) -> Any:
        if _assumed.get() is not None or not any(map(_may_have_parameters, (*args, *kwargs.values()))):
            return method(*args, **kwargs)
        try:
            answer = method(*args, **kwargs)
        except NoSolution as error:
            error.conditions = tuple(_Replay(partial(method, *args, **kwargs)))
            raise
        # A list or an array may change before the replay.
        kept, named = map(_snapshot, args), {name: _snapshot(x) for name, x in kwargs.items()}
        return _each_marked(answer, _Replay(partial(method, *kept, **named)))

    return cast(F, deferring)


def _may_have_parameters(x: Any) -> bool:
    return bool(x._field.parameters) if hasattr(x, "_field") else type(x) is not int


def _snapshot(x: Any) -> Any:
    return x if isinstance(x, Conditional) else copy.deepcopy(x)


class Conditional:
    """An answer that may hold only for generic values of its parameters."""

    __slots__ = ()

    @property
    def conditions(self) -> tuple[Any, ...]:
        """Polynomials in the parameters: the answer holds wherever none of them vanishes."""
        return tuple(getattr(self, "_conditions", ()))

    def _proviso(self) -> str:
        return "provided " + ", ".join(f"{c} != 0" for c in self.conditions) if self.conditions else ""


class Items(Conditional, tuple[T, ...]):
    """A tuple that can carry conditions and an origin."""

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {typeset(self, short=True)}$"


class Count(Conditional, int):
    """An integer that can carry conditions and an origin."""


def describe(value: object) -> str:
    """`str` of a value, or of each item of a tuple."""
    if type(value) in (tuple, list, Items):
        assert isinstance(value, tuple | list)
        return "(" + ", ".join(describe(item) for item in value) + ")"
    return str(value)


_LATEX_ESCAPES = {ord(c): f"\\{c}" for c in "#$%&_{}"} | {
    ord("\\"): r"\textbackslash{}",
    ord("^"): r"\textasciicircum{}",
    ord("~"): r"\textasciitilde{}",
    ord("<"): r"\textless{}",
    ord(">"): r"\textgreater{}",
}
# MathJax reads no commands inside \text, so in a formula these symbols stand outside it.
_MATH_SYMBOLS = {c: f"\\{c}" for c in "#$%&_{}"} | {
    "\\": r"\backslash ",
    "^": r"\hat{\ }",
    "~": r"\sim ",
    "<": r"\lt ",
    ">": r"\gt ",
}


def escape_latex(text: str) -> str:
    """Text that LaTeX prints as it is."""
    return text.translate(_LATEX_ESCAPES)


def typeset(value: object, short: bool = False) -> str:
    """A value, a tuple of them, or plain words, as a formula; if `short`, with huge numbers as decimals."""
    if short and hasattr(value, "_repr_latex_") and not isinstance(value, tuple):
        return str(value._repr_latex_()[1:-1])
    if hasattr(value, "latex"):
        return str(value.latex())
    if isinstance(value, tuple | list):
        return r"\left(" + r",\ ".join(typeset(item, short) for item in value) + r"\right)"
    words = "".join(f"}}{_MATH_SYMBOLS[c]}\\text{{" if c in _MATH_SYMBOLS else c for c in str(value))
    return rf"\text{{{words}}}".replace(r"\text{}", "")


@dataclass(frozen=True, repr=False)
class Result(Conditional):
    """The base of every result. Declare one with `@dataclass(frozen=True, repr=False)`.

    A field declared with `repr=False`, or named with a leading underscore, is not printed.
    """

    def _shown(self) -> list[tuple[str, Any]]:
        return [(f.name, getattr(self, f.name)) for f in fields(self) if f.repr and f.name[0] != "_"]

    def __str__(self) -> str:
        lines = []
        for name, value in self._shown():
            text = describe(value)
            lines.append(
                f"{name}:" + ("\n" + text).replace("\n", "\n  ") if "\n" in text else f"{name}: {text}"
            )
        return "\n".join([*lines, self._proviso()]).rstrip()

    def __repr__(self) -> str:
        return f"{type(self).__name__}(" + ", ".join(f"{k}={v!r}" for k, v in self._shown()) + ")"

    def _formula(self, short: bool) -> str:
        rows = [f"{typeset(name.replace('_', ' '))} & {typeset(x, short)}" for name, x in self._shown()]
        rows += [rf"\text{{provided}} & {c.latex()} \neq 0" for c in self.conditions]
        return r"\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}"

    def latex(self) -> str:
        """The fields as one LaTeX formula."""
        return self._formula(short=False)

    def _repr_latex_(self) -> str:
        has_own_form = type(self).latex is not Result.latex
        return rf"$\displaystyle {self.latex() if has_own_form else self._formula(short=True)}$"


@dataclass(frozen=True, repr=False)
class Verdict(Result):
    """The answer to a yes/no question: truthy or falsy, with a `reason` and a `witness` either way.

    >>> verdict = ec.is_stable("1/(s-1)")
    >>> bool(verdict), verdict.witness.counts.unstable
    (False, 1)
    """

    holds: bool
    reason: str
    witness: Any = field(default=None, repr=False)

    def __bool__(self) -> bool:
        return self.holds

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Verdict):
            return (self.holds, self.reason, self.witness) == (other.holds, other.reason, other.witness)
        return self.holds == other if isinstance(other, bool) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.holds)

    def __str__(self) -> str:
        proviso = self._proviso()
        return f"{'yes' if self.holds else 'no'}: {self.reason}" + (f" ({proviso})" if proviso else "")

    def __repr__(self) -> str:
        return f"Verdict({self})"

    def latex(self) -> str:
        """The answer and its reason as one LaTeX formula."""
        return typeset(str(self))
