"""The record of what a computation takes to be non-zero.

A field with parameters notes here each polynomial that it divides by, or finds not to be zero.
`answers.py` turns the record into the `conditions` of an answer. Inside `assuming` there is also a region of
parameters, which decides signs, and notes here the assumptions that it has used.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

_record: ContextVar[list[Any] | None] = ContextVar("record", default=None)
_region: ContextVar[Any] = ContextVar("region", default=None)  # a `Region` of `algebra/regions`
# Inside `bound` of `algebra/fields`: the values that names in text are read as, and the parameters read.
binding: ContextVar[tuple[Mapping[str, Any], list[Any]] | None] = ContextVar("binding", default=None)

assumed_region = _region.get


@contextmanager
def within(region: Any) -> Iterator[None]:
    """A block in which just this region is assumed, or with None, nothing."""
    token = _region.set(region)
    try:
        yield
    finally:
        _region.reset(token)


class Assumed(NamedTuple):
    """In a record: the answer rests on these `clauses` of `region`, which keep `nonzero` from zero."""

    clauses: tuple[Any, ...]
    region: Any
    nonzero: Any = None


class Recording:
    """A block whose conditions are collected, in the list that it gives. They do not reach an outer one."""

    __slots__ = ("_token",)

    def __enter__(self) -> list[Any]:
        found: list[Any] = []
        self._token = _record.set(found)
        return found

    def __exit__(self, *_: object) -> None:
        _record.reset(self._token)


@contextmanager
def unrecorded() -> Iterator[None]:
    """Steps whose divisions put no condition on the answer, such as those inside Euclid's algorithm."""
    token = _record.set(None)
    try:
        yield
    finally:
        _record.reset(token)


def is_recording() -> bool:
    """Whether anybody collects conditions. If not, the work of finding them can be spared."""
    return _record.get() is not None


def note(conditions: Iterable[Any]) -> None:
    """Record that the answer under way holds only where none of these polynomials vanishes."""
    if conditions and (found := _record.get()) is not None:
        # Most conditions come again and again, and comparing is far cheaper than hashing.
        found.extend(c for c in conditions if c not in found)


def region_behind(record: Iterable[Any]) -> Any:
    """The assumed region, or else one that has decided something in this record, or else None."""
    return _region.get() or next((entry.region for entry in record if isinstance(entry, Assumed)), None)


def settle(record: list[Any]) -> None:
    """Replace each condition that follows from the assumptions by those that it follows from."""
    if record and (region := region_behind(record)):
        record[:] = [entry if isinstance(entry, Assumed) else region.settled(entry) for entry in record]


def conditions_in(record: Iterable[Any]) -> tuple[Any, ...]:
    """The conditions of a record, without its assumptions."""
    return tuple(entry for entry in record if not isinstance(entry, Assumed))


def assumptions_in(record: Iterable[Any]) -> tuple[Any, ...]:
    """The assumptions of a record, in the order in which they were made."""
    entries = [entry for entry in record if isinstance(entry, Assumed)]
    used = {clause for entry in entries for clause in entry.clauses}
    return tuple(
        dict.fromkeys(clause for entry in entries for clause in entry.region.clauses if clause in used)
    )


def merged(*groups: Any) -> tuple[Any, ...]:
    """Conditions without repeats, the shortest first."""
    return tuple(sorted({c for group in groups for c in group}, key=lambda c: (len(str(c)), str(c))))
