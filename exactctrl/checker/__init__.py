"""The checker of exactctrl's certificates. It needs only the standard library, and this folder.

`python -m checker FILE` prints the statement that the file proves. To audit it, read `polynomials`, `fields`
and `matrices` (arithmetic), `reading` (the file), `roots` and `systems` (lemmas), and then the module of
`kinds` that has the file's kind. Only `kinds/regions` needs `regions` and `criteria`.
"""

from importlib import import_module
from inspect import getmembers, isfunction
from math import inf
from pkgutil import iter_modules
from typing import NamedTuple

from . import kinds
from .errors import MAX_SECONDS, Malformed, Rejected, TooLong, allow
from .reading import MAX_BYTES, VERSION, VERSION_KEY, parse

__all__ = ["MAX_BYTES", "MAX_SECONDS", "VERSION", "VERSION_KEY", "Malformed", "Rejected", "TooLong", "check"]

# The kinds are the public functions that the modules of `kinds` define, not those that they import.
# A file's `kind` is only ever a key of this table.
_modules = [import_module(f"{kinds.__name__}.{found.name}") for found in iter_modules(kinds.__path__)]
_functions = [f for m in _modules for _, f in getmembers(m, isfunction) if f.__module__ == m.__name__]
KINDS = {f.__name__: f for f in _functions if not f.__name__.startswith("_")}


class Proof(NamedTuple):
    """What a file proves, and the fields of its answer that it says it leaves out."""

    statement: str
    uncertified: tuple[str, ...]


def prove(text: str | bytes, max_bytes: int = MAX_BYTES, max_seconds: float = MAX_SECONDS) -> Proof:
    """Check a certificate. Raises `Rejected` if it proves nothing, or `Malformed`.

    It gets `max_seconds` of processor time, and as much again for each 100 kB, before it is `TooLong`.
    """
    try:
        allow(max_seconds * (1 + len(text) / 100_000))
        root = parse(text, max_bytes)
        given = root.file.symbols.conditions()
        statement = KINDS[root["kind"].word(*KINDS)](root["problem"], root["claim"], root["evidence"])
        uncertified = tuple(item.name() for item in root.listed("uncertified"))
        root.refuse_unread()
        if root.file.symbols.conditions() != given:  # the check took further numbers to be non-zero
            uncertified += ("conditions",)
        return Proof(f"{statement}\n{root.file.theta or root.file.symbols}".rstrip(), uncertified)
    except (MemoryError, RecursionError):
        raise Malformed("the check needs more memory than there is") from None
    finally:
        allow(inf)


def check(text: str | bytes, max_bytes: int = MAX_BYTES, max_seconds: float = MAX_SECONDS) -> str:
    """The statement that a certificate proves."""
    return prove(text, max_bytes, max_seconds).statement
