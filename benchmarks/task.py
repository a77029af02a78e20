"""What a row of the benchmark is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

OURS = "exactctrl"


@dataclass(frozen=True)
class Target:
    """What a row aims at, where that is more than a ratio."""

    text: str
    is_met: Callable  # takes our seconds and the fastest peer's


@dataclass(frozen=True)
class Task:
    """One seeded input, and the entrants that solve it."""

    name: str
    data: Callable  # from a `random.Random` to plain data; None if the data are not on this machine
    entrants: Mapping[str, Callable]  # from the data to the timed call and the reader of its answer
    target: float | Target | None = None  # a number is the least ratio of the fastest peer's time to ours
    cap: float = 20  # seconds that one call of a peer may take
    agree: Callable | None = None  # compares our answer with a peer's, where == is too strict


def baseline(entrant):
    """Mark an entrant that is written on a peer's primitives, because the peer lacks the function."""
    entrant.is_baseline = True
    return entrant
