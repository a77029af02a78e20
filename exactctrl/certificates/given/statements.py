"""Statements about parameters that are plain lists of comparisons between polynomials."""

import re
from collections.abc import Iterator
from typing import Any

from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.regions.formulas import Formula, all_of, compared
from exactctrl.certificates.given import Unread

_SPELLINGS = {"≤": "<=", "≥": ">=", "≠": "!=", "~=": "!=", "==": "="}


def _comparisons(x: Any) -> Iterator[Formula]:
    if isinstance(x, Formula):
        yield x
    elif isinstance(x, tuple):
        yield from (comparison for item in x for comparison in _comparisons(item))
    elif type(x).__name__ == "And":  # of sympy
        yield from _comparisons(x.args)
    elif hasattr(x, "rel_op"):
        yield from _comparisons(f"{x.lhs} {x.rel_op} {x.rhs}")
    elif not isinstance(x, str) or re.search(r"\bor\b|/ *[^ 0-9.]|(\^|\*\*)[ (]*-", x):
        raise Unread  # alternatives, or a division that adds a condition of its own
    else:
        for other, usual in _SPELLINGS.items():
            x = x.replace(other, usual)
        waiting: list[str] = []  # the names before `c` in `m, k, c > 0`
        for item in re.split(r",|\band\b", x):
            first, *chain = re.split("(<=|>=|!=|<|>|=)", item)
            waiting.append(first)
            if chain:
                for words in ([name, *chain] for name in waiting):
                    for left, relation, right in zip(words[::2], words[1::2], words[2::2]):
                        yield compared(scalar(left) - scalar(right), relation)
                waiting = []


def same_statement(given: Any, read: Formula, assumed: tuple[Formula, ...] = ()) -> bool:
    """Whether `read` has the clauses of `given`, and besides them only some that are `assumed`."""
    stated = set(all_of(_comparisons(() if given is None else given)).clauses)
    return stated <= set(read.clauses) <= stated.union(assumed)
