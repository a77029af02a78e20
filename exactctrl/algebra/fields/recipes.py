"""The bytes that identify how a number was computed. Files hold their digests, so they never change."""

import io
import pickle
import re
import sys
from functools import cache
from types import FunctionType
from typing import Any, ClassVar

from exactctrl.former_names import first_path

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
