"""Reading a file within the limit, decoding it as it was saved, and writing one whole or not at all."""

import codecs
import os
import stat
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from exactctrl.bounds import check_limit, limits
from exactctrl.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark begins it
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# All of these agree on ASCII. A wrong guess garbles a comment, or gives a sign that the parser refuses.
_CODE_PAGES = ("cp1252", "cp932", "gb18030", "latin-1")


def as_path(path: Any) -> Path:
    """The argument as a path."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"path must be the name of a file, not {type(path).__name__}")
    return Path(os.path.expanduser(path))


def read_bytes(path: Any) -> bytes:
    """The contents of a file that is within `limits.file_bytes`."""
    try:
        with as_path(path).open("rb") as file:
            check_limit("file_bytes", os.fstat(file.fileno()).st_size, "the size of the file")
            data = file.read(limits.file_bytes + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror or error}") from None
    check_limit("file_bytes", len(data), "the size of the file")
    return data


def decodings(data: bytes) -> Iterator[str]:
    """The text of a file, with line ends as `\\n`; for an unmarked legacy file, each way to read it."""
    for text in _decoded(data):
        if "\0" in text:
            raise InputError("this is neither text, nor a .mat or .npz file")
        yield text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decoded(data: bytes) -> Iterator[str]:
    wide = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if wide is None and b"\0" in data[:200]:
        wide = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        yield data.decode(wide or "utf-8")
    except UnicodeDecodeError:
        if wide:
            raise InputError("this is neither whole text, nor a .mat or .npz file") from None
        for encoding in _CODE_PAGES:
            with suppress(UnicodeDecodeError):
                yield data.decode(encoding)


def write_atomically(path: Any, data: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one as it was."""
    target = Path(os.path.realpath(as_path(path)))
    content = data.encode() if isinstance(data, str) else data
    scratch = target.parent / f".exactctrl-{os.urandom(6).hex()}.tmp"
    try:
        mode = target.stat().st_mode if target.exists() else None
        if mode is not None and not stat.S_ISREG(mode):  # a device or a pipe must not be replaced
            as_path(path).write_bytes(content)
            return
        with scratch.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            scratch.chmod(stat.S_IMODE(mode))
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()
