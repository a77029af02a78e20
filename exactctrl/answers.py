"""The one way to make an answer.

A function that answers a question is decorated with `answering`, and calls `pose` once it has read its
arguments. What it returns or refuses then carries its conditions, and the problem that it solves. That is how
`explain`, `certify` and `plot` work on a bare matrix or tuple as well as on a result. A costly part of an
answer is `lazy`, and an operation on values is `deferring`.

The arguments are also kept as they were given, so that `certify` can tell whether they were read rightly.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator
from contextlib import suppress
from contextvars import ContextVar
from functools import cached_property, partial, wraps
from typing import Any, Generic, ParamSpec, Self, TypeVar, cast, overload

from exactctrl.conditions import (
    Assumed,
    Recording,
    assumed_region,
    assumptions_in,
    binding,
    conditions_in,
    is_recording,
    merged,
    note,
    region_behind,
    settle,
    within,
)
from exactctrl.errors import InputError, NoSolution, Undecided
from exactctrl.provenance import Call, Conditional, Origin, frozen, origin, region_of

T = TypeVar("T")
P = ParamSpec("P")
F = TypeVar("F", bound=Callable[..., Any])

# The name and the arguments that `pose` was given, for the innermost `answering` call.
_posed: ContextVar[tuple[str | None, dict[str, Any]] | None] = ContextVar("posed", default=None)


def marked(answer: T, **marks: object) -> T:
    """A copy with these marks. It is a copy because a function may return one of its own arguments."""
    twin = copy.copy(answer)
    for name, mark in marks.items():
        object.__setattr__(twin, name, mark)
    return twin


def with_conditions(answer: T, conditions: Any) -> T:
    """The answer, holding only where none of these polynomials vanishes."""
    return marked(answer, _conditions=merged(conditions)) if conditions else answer


def _settle_for(answer: object, found: list[Any]) -> None:
    """Settle the record of an answer. For a user's answer, that includes the denominators in it."""
    if isinstance(answer, Conditional) and not is_recording() and (region := region_behind(found)):
        found += [entry for c in answer.conditions if (entry := region.settled(c)) is not c]
    settle(found)


def _with_assumptions_in_fields(answer: T, record: list[Any]) -> T:
    """The answer, each of whose fields shows the assumptions too."""
    assumed = [entry for entry in record if isinstance(entry, Assumed)]
    names = getattr(answer, "__dataclass_fields__", ())  # importing dataclasses would slow the first import
    if not assumed or not names:
        return answer
    parts = {name: x for name in names if isinstance(x := getattr(answer, name), Conditional)}
    return marked(
        answer,
        **{name: with_conditions(x, [*getattr(x, "_conditions", ()), *assumed]) for name, x in parts.items()},
    )


def _mark_refusal(refusal: NoSolution | InputError, record: list[Any]) -> None:
    """Give a refusal the conditions of the record, and those without which its witness is not defined."""
    if isinstance(witness := getattr(refusal, "witness", None), Conditional):
        record += witness.conditions
    settle(record)
    refusal.conditions = merged(conditions_in(record))
    if assumed := assumptions_in(record):
        vars(refusal).update(assumed=assumed, _region=region_behind(record))
        refusal.__notes__ = [f"assuming {', '.join(map(str, assumed))}"]


def pose(name: str | None = None, /, **arguments: Any) -> None:
    """State the problem of the `answering` function under way: its arguments, as exact values.

    `name` is what worked solutions, plots and certificates are registered under; by default the function's.
    """
    _posed.set((name, arguments))


class _Signature:
    """The parameters of a function. `inspect` would be slow to load, and to bind a call."""

    def __init__(self, function: Any) -> None:
        code, defaults = function.__code__, function.__defaults__ or ()
        self.function, self.positional = function.__name__, code.co_varnames[: code.co_argcount]
        self.defaults = dict.fromkeys(self.positional) | (function.__kwdefaults__ or {})
        self.defaults.update(zip(self.positional[::-1], defaults[::-1]))

    def with_call(self, source: Origin, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Origin:
        """The origin, with these arguments as its call. Those that have no name are kept as `"*"`."""
        given = self.defaults.copy()
        for name, x in zip(self.positional, args):
            given[name] = frozen(x)
        for name, x in kwargs.items():
            given[name] = frozen(x)
        if len(args) > len(self.positional):
            given["*"] = frozen(args[len(self.positional) :])
        values = dict(held[0]) if (held := binding.get()) else {}
        return Origin(source.name, source.arguments, Call(self.function, given, source.arguments, values))


def answering(function: Callable[P, T]) -> Callable[P, T]:
    """Give what the function returns or refuses its conditions, and the problem that it has posed.

    A refusal that passes through from an inner function stays the refusal of that function's problem.
    """
    # What `algebra` reads is what the arguments mean, and a private function gets none from a user.
    is_plain = function.__module__.startswith("exactctrl.algebra") or function.__name__[0] == "_"
    signature = None if is_plain else _Signature(function)

    def problem() -> Origin | None:
        posed = _posed.get()
        return posed and Origin(posed[0] or function.__name__, posed[1])

    @wraps(function)
    def answer_of(*args: P.args, **kwargs: P.kwargs) -> T:
        token = _posed.set(None)
        try:
            with Recording() as found:
                answer = function(*args, **kwargs)
            if found or assumed_region():
                _settle_for(answer, found)
            source = problem()
        except NoSolution as refusal:
            _mark_refusal(refusal, found)
            if (source := origin(refusal) or problem()) and signature:
                source = signature.with_call(source, args, kwargs)
            vars(refusal).update(_origin=source)
            raise
        except InputError as refusal:
            _mark_refusal(refusal, found)
            raise
        except Undecided:
            found.clear()  # not knowing relies on nothing
            raise
        finally:
            _posed.reset(token)
            note(found)  # a caller that catches a refusal relies on it too
        if found:
            answer = with_conditions(_with_assumptions_in_fields(answer, found), found)
        if signature:
            if not source and (inner := origin(answer)):  # it passes through, unless it is an argument
                source = None if any(origin(x) is inner for x in (*args, *kwargs.values())) else inner
            source = source and signature.with_call(source, args, kwargs)
        return marked(answer, _origin=source) if source else answer

    return answer_of


class lazy(Generic[T]):
    """A part of an answer that is computed when it is first read, and kept.

    The part carries the conditions of the answer and those of its own computation; in a tuple, each value
    does. Every read notes the latter, so an answer that is built on the part inherits them.
    """

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute
        self._name, self._conditions_name = compute.__name__, f"_conditions_of_{compute.__name__}"
        self.__doc__ = compute.__doc__

    @overload
    def __get__(self, owner: None, kind: type) -> Self: ...
    @overload
    def __get__(self, owner: object, kind: type) -> T: ...
    def __get__(self, owner: object, kind: type) -> Any:
        if owner is None:
            return self
        kept, inherited = vars(owner), getattr(owner, "_conditions", ())
        if self._name not in kept:
            part, found = self._computed(owner, inherited)
            if assumed_region() and not hasattr(owner, "_region") and assumptions_in(found):
                return _each_marked(part, merged(found, inherited))  # the owner outlives these assumptions
            if found:
                kept[self._conditions_name] = merged(found)
            kept[self._name] = part
        if own := kept.get(self._conditions_name, ()):
            note(own)
        return (
            _each_marked(kept[self._name], merged(own, inherited)) if own or inherited else kept[self._name]
        )

    def _computed(self, owner: object, inherited: Any) -> tuple[T, list[Any]]:
        with within(getattr(owner, "_region", None) or assumed_region()):
            try:
                with Recording() as found:
                    part = self._compute(owner)
                if region_of(owner):
                    found += [entry for entry in inherited if isinstance(entry, Assumed)]
                _settle_for(part, found)
            except (NoSolution, InputError) as refusal:
                _mark_refusal(refusal, [*found, *inherited])
                raise
            finally:
                note(found)
        return part, found

    def __set__(self, owner: object, value: object) -> None:
        # With this method, a read comes here even after the part has been kept.
        raise AttributeError(f"{self._name} cannot be assigned to")


def _each_marked(answer: Any, conditions: Any) -> Any:
    if type(answer) is tuple:
        return tuple(_each_marked(part, conditions) for part in answer)
    return marked(answer, _conditions=conditions) if isinstance(answer, Conditional) else answer


class _Replay:
    """The conditions of a call, found on first use by making it again while they are recorded."""

    def __init__(self, call: Callable[[], Any]) -> None:
        self._call, self._region = call, assumed_region()

    @cached_property
    def _found(self) -> tuple[Any, ...]:
        with within(self._region):
            with Recording() as found, suppress(NoSolution):
                self._call()
            settle(found)
        return merged(found)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._found)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._found,)


def deferring(method: F) -> F:
    """As `answering`, for an operation on values: the conditions cost nothing until they are read.

    In a tuple, each value carries them.
    """

    @wraps(method)
    def operation(*args: Any, **kwargs: Any) -> Any:
        if is_recording() or not any(map(_may_have_parameters, (*args, *kwargs.values()))):
            return method(*args, **kwargs)
        try:
            answer = method(*args, **kwargs)
        except NoSolution as error:
            _mark_refusal(error, list(_Replay(partial(method, *args, **kwargs))))
            raise
        # A list or an array may change before the replay.
        kept, named = map(_snapshot, args), {name: _snapshot(x) for name, x in kwargs.items()}
        return _each_marked(answer, _Replay(partial(method, *kept, **named)))

    return cast(F, operation)


def _may_have_parameters(x: Any) -> bool:
    return bool(x._field.parameters) if hasattr(x, "_field") else type(x) is not int


def _snapshot(x: Any) -> Any:
    return x if isinstance(x, Conditional) else copy.deepcopy(x)
