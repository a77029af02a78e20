"""Results with named fields, and verdicts."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any, Self, TypeVar

from exactctrl.conditions import assumed_region
from exactctrl.evaluation import Evaluated
from exactctrl.messages import shortened
from exactctrl.provenance import Conditional, Count, Items, Origin  # noqa: F401  (released pickles look here)
from exactctrl.showing import Style, one_style, read_spec
from exactctrl.typesetting import describe, typeset

R = TypeVar("R")


class _Later(partial[Any]):
    """A call that stands in for the value of a field."""


def later(function: Callable[..., R], *arguments: Any) -> R:
    """`function(*arguments)`, for a field `formed_when_read`. It must pickle, and note no condition."""
    return _Later(function, *arguments)  # type: ignore[return-value]


class formed_when_read:
    """Decorates a dataclass, whose field `name` may then be given by `later`. No reader can tell."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __call__(self, kind: type[R]) -> type[R]:
        setattr(kind, self._name, self)
        return kind

    def __get__(self, result: object, kind: type) -> Any:
        if result is None:
            return self
        if isinstance(value := vars(result)[self._name], _Later):
            value = vars(result)[self._name] = value()
        return value

    def __set__(self, result: object, value: Any) -> None:
        vars(result)[self._name] = value


@dataclass(frozen=True, repr=False)
class Result(Conditional):
    """The base of every result. Declare one with `@dataclass(frozen=True, repr=False)`.

    A field declared with `repr=False`, or named with a leading underscore, is not printed.
    """

    def __new__(cls, *_: Any, **__: Any) -> Self:
        result = super().__new__(cls)
        if region := assumed_region():  # the lazy parts are computed under it, also after its block
            vars(result)["_region"] = region
        return result

    def _shown(self) -> list[tuple[str, Any]]:
        return [(f.name, getattr(self, f.name)) for f in fields(self) if f.repr and f.name[0] != "_"]

    def _written(self) -> list[Any]:
        return [getattr(self, f.name) for f in fields(self) if f.repr and f.name[0] != "_"]

    def __str__(self) -> str:
        with one_style(self, Style()):  # for parts that print through their `repr`
            return self._described(None)

    def __format__(self, spec: str) -> str:
        layout, style = read_spec(spec)
        return format(self._described(style) if style else str(self), layout)

    def evalf(self, digits: int = 15) -> Any:
        """An object with the same fields, in which each value is as its own `evalf` gives it.

        >>> ec.margins("2/(s(s+1)(s+2))").evalf(4).phase_margin
        32.61
        """
        return Evaluated(self, digits, [f.name for f in fields(self) if f.repr and f.name[0] != "_"])

    def _described(self, style: Style | None) -> str:
        """What `str` gives, or the same with its numbers in this style."""
        lines = []
        for name, value in self._shown():
            text = describe(value, style)
            lines.append(
                f"{name}:" + ("\n" + text).replace("\n", "\n  ") if "\n" in text else f"{name}: {text}"
            )
        return "\n".join([*lines, self._proviso()]).rstrip()

    def __repr__(self) -> str:
        with one_style(self):
            return f"{type(self).__name__}(" + ", ".join(f"{k}={v!r}" for k, v in self._shown()) + ")"

    def _formula(self, short: bool) -> str:
        rows = [f"{typeset(name.replace('_', ' '))} & {typeset(x, short)}" for name, x in self._shown()]
        rows += [rf"\text{{assuming}} & {clause.latex()}" for clause in self.assumed]
        rows += [rf"\text{{provided}} & {c.latex()} \neq 0" for c in self.conditions]
        return r"\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}"

    def latex(self) -> str:
        """The fields as one LaTeX formula."""
        return self._formula(short=False)

    def _repr_latex_(self) -> str:
        with one_style(self, latex=True) as style:
            return rf"$\displaystyle {self._typeset(style)}$"

    def _typeset(self, style: Style) -> str:
        return self._formula(short=True)


@dataclass(frozen=True, repr=False, eq=False)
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

    def _typeset(self, style: Style) -> str:
        return self.latex()

    def _described(self, style: Style | None) -> str:
        proviso = self._proviso()
        return f"{'yes' if self.holds else 'no'}: {shortened(self.reason)}" + (
            f" ({proviso})" if proviso else ""
        )

    def __repr__(self) -> str:
        return f"Verdict({self})"

    def latex(self) -> str:
        """The answer and its reason as one LaTeX formula."""
        return typeset(str(self))
