"""Marks, which tell apart numbers that lie in the same ball. Files hold them, so they never change.

A mark is the result of the number's computation modulo a large prime. In place of each irrational input
stands a digest of its recipe.
"""

import io
import pickle
import re
import sys
from functools import cache
from hashlib import blake2b
from types import FunctionType
from typing import Any, ClassVar

from flint import fmpz_mod_ctx, fmpz_mod_mat, fmpz_mod_poly_ctx

from exactctrl.algebra.raw.elimination import pivot_columns
from exactctrl.algebra.raw.protocols import RawMatrix
from exactctrl.former_names import first_path

PRIME = 0x9E3779B97F4A7C15F39CC0605CEDC839
_PROTOCOL = 4
_HEADER = 11  # bytes before the first opcode: the protocol, and the length of the first frame
_ONE_FRAME = 60_000  # bytes; a frame ends soon after 2^16
_MODULE = re.compile(rb"\x8c.(exactctrl\.[a-z0-9_.]+)\x94", re.DOTALL)  # a short string that is memoized


class _FirstPaths(pickle._Pickler):
    """The standard pickler, in its Python form, naming each of our modules as it was first released."""

    def save_global(self, obj: Any, name: str | None = None) -> None:
        pickler: Any = self  # the stubs leave out the methods that write
        pickler.save(_interned_path(obj.__module__))
        pickler.save(name or obj.__qualname__)
        pickler.write(pickle.STACK_GLOBAL)
        pickler.memoize(obj)

    dispatch: ClassVar[dict[type, Any]] = {**pickle._Pickler.dispatch, FunctionType: save_global}


@cache
def _interned_path(module: str) -> str:
    # A pickle abbreviates a string that it has met before, and knows it by its identity.
    return sys.intern(first_path(module))


def _renamed(data: bytes) -> bytes | None:
    """What `_FirstPaths` would write, from the far quicker standard pickle; None if more than names differ.

    That is so where two modules were once one, whose name is written once, and where frames end elsewhere.
    """
    pieces = _MODULE.split(data[_HEADER:])
    paths = [_interned_path(name.decode()).encode() for name in pieces[1::2]]
    if len(set(paths)) < len(paths) or len(data) > _ONE_FRAME:
        return None
    pieces[1::2] = [pickle.SHORT_BINUNICODE + bytes([len(path)]) + path + pickle.MEMOIZE for path in paths]
    frame = b"".join(pieces)
    return data[: _HEADER - 8] + len(frame).to_bytes(8, "little") + frame


def recipe_bytes(recipe: object) -> bytes:
    """The pickle of the recipe, whichever modules its classes and functions are in today."""
    data = pickle.dumps(recipe, _PROTOCOL)
    if b"exactctrl." not in data:
        return data
    if (renamed := _renamed(data)) is not None:
        return renamed
    stream = io.BytesIO()
    _FirstPaths(stream, _PROTOCOL).dump(recipe)
    return stream.getvalue()


def mark_of(*recipe: object) -> int:
    """The mark of a number that the recipe defines. Its parts must pickle."""
    return int.from_bytes(blake2b(recipe_bytes(recipe), digest_size=16).digest()) % PRIME


def quotient_mark(a: int, b: int) -> int:
    """The mark of a quotient, not yet reduced, from those of its terms."""
    return a * pow(b, -1, PRIME) if b else mark_of("quotient", a)


def product_marks(a: list[int], b: list[int]) -> list[int]:
    """The marks that the product of two polynomials has if it is formed term by term."""
    polynomial = fmpz_mod_poly_ctx(PRIME)
    product = polynomial(a) * polynomial(b)
    return [int(product[k]) for k in range(len(a) + len(b) - 1)]


def _marks(M: RawMatrix[Any]) -> fmpz_mod_mat:
    return fmpz_mod_mat(M.nrows(), M.ncols(), [x.mark for x in M.entries()], fmpz_mod_ctx(PRIME))


def charpoly_marks(M: RawMatrix[Any]) -> list[int]:
    """The marks that Berkowitz's algorithm would give the characteristic polynomial of these enclosures."""
    return [int(mark) for mark in _marks(M).charpoly().coeffs()]


def marked_pivots(M: RawMatrix[Any]) -> list[int]:
    """The pivot columns of the marks of these enclosures."""
    return pivot_columns(*_marks(M).rref())
