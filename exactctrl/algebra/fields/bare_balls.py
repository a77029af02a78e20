"""A long computation on large matrices of enclosures, as one step of their history.

An enclosure remembers each operation that led to it, and that costs many times the arithmetic. `at_once` runs
a function on matrices of bare balls instead, which remember nothing. To refine any of the results, it runs
the whole function again at a higher precision.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import islice
from typing import Any

from flint import arb, fmpq

from exactctrl.algebra.fields.enclosure import LARGE, EnclosureField
from exactctrl.algebra.fields.history import undecided
from exactctrl.algebra.raw.ball_kernels import on_matrices
from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.protocols import RawMatrix
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.value import field_of

Computation = Callable[..., Sequence[Matrix]]


class _TooWide(Exception):
    """The balls of a matrix that must be inverted hold a singular one."""


class _BareBalls(Field[arb]):
    """FLINT's balls at the working precision. They add, multiply and solve, and answer no question."""

    is_exact = False
    name = "bare balls"
    zero, one = arb(0), arb(1)

    def from_rational(self, q: fmpq) -> arb:
        return arb(q)

    def rational(self, x: arb) -> None:
        return None

    def quickly(self, operation: str, A: RawMatrix[arb], B: RawMatrix[arb]) -> list[arb]:
        if not (A.nrows() and A.ncols() and B.ncols()):
            return [self.zero] * (A.nrows() * B.ncols())
        entries = on_matrices(operation, A.nrows(), A.ncols(), *A.entries(), *B.entries())
        if entries is None:
            raise _TooWide
        return entries

    def _no_answer(self, *arguments: Any, **named: Any) -> Any:
        raise TypeError("a function for at_once may only add, multiply and solve")

    sign = ball = printed = to_sympy = hash = pivot = is_zero = _no_answer


_BARE = _BareBalls()


def _matrices(field: Field, shapes: Sequence[tuple[int, int]], entries: Sequence[Any]) -> list[Matrix]:
    rest = iter(entries)
    return [Matrix._of(field, rows, columns, list(islice(rest, rows * columns))) for rows, columns in shapes]


def _run(function: Computation, shapes: Sequence[tuple[int, int]], *balls: arb) -> Sequence[Matrix] | None:
    try:
        return function(*_matrices(_BARE, shapes, balls))
    except _TooWide:
        return None


def _entries(results: Sequence[Matrix] | None) -> list[arb] | None:
    return None if results is None else [x for M in results for x in M._in(_BARE).entries()]


def _recipe(function: Computation, shapes: Sequence[tuple[int, int]], *balls: arb) -> list[arb] | None:
    return _entries(_run(function, shapes, *balls))


def at_once(function: Computation, *matrices: Matrix) -> Sequence[Matrix]:
    """`function(*matrices)`, which may add, multiply, slice and solve, but decide nothing. It must pickle.

    Only large matrices of enclosures are treated apart. No cancellation is noticed in them, and a system of
    equations that is singular is `Undecided`.
    """
    field = field_of(matrices)
    if type(field) is not EnclosureField or max(M.ncols for M in matrices) < LARGE:
        return function(*matrices)
    operands, shapes = [x for M in matrices for x in M._in(field).entries()], [M.shape for M in matrices]
    result_shapes: list[tuple[int, int]] = []

    def attempt(*balls: arb) -> list[arb] | None:
        results = _run(function, shapes, *balls)
        result_shapes[:] = [M.shape for M in results or ()]
        return _entries(results)

    name = (function, shapes, [x.mark for x in operands])
    entries = field.together(name, partial(_recipe, function, shapes), operands, attempt)
    if entries is None:
        raise undecided("the rank of a matrix", *operands)
    return _matrices(field, result_shapes, entries)
