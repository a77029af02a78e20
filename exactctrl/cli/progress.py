"""Progress on a terminal. FLINT holds the interpreter during a long call, so another process draws it."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import IO

_ticker: ContextVar[IO[bytes] | None] = ContextVar("ticker", default=None)


def stage(text: str) -> None:
    """Name the work under way."""
    if pipe := _ticker.get():
        with suppress(OSError):
            pipe.write(text.encode("ascii", "replace") + b"\n")


def _started() -> "subprocess.Popen[bytes] | None":
    if sys.stderr is None or not sys.stderr.isatty():
        return None
    try:
        script = [sys.executable, "-I", "-S", str(Path(__file__).with_name("ticker.py"))]
        return subprocess.Popen(
            script, stdin=subprocess.PIPE, stdout=sys.stderr, stderr=subprocess.DEVNULL, bufsize=0
        )
    except OSError:
        return None


@contextmanager
def progress(text: str) -> Iterator[None]:
    """Show the stage and the time taken, if the block takes long and standard error is a terminal."""
    process = _started()
    token = _ticker.set(process.stdin if process else None)
    try:
        stage(text)
        yield
    finally:
        stage("")
        _ticker.reset(token)
        if process:
            process.communicate()
