"""Progress on a terminal. FLINT holds the interpreter during a long call, so another process draws it."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

_ticker: "ContextVar[subprocess.Popen[bytes] | None]" = ContextVar("ticker", default=None)


def stage(text: str) -> None:
    """Name the work under way."""
    if (process := _ticker.get()) and process.stdin:
        with suppress(OSError):
            process.stdin.write(text.encode("ascii", "replace") + b"\n")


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


def finish() -> None:
    """Clear the line for good, so that something else can be written."""
    if process := _ticker.get():
        stage("")
        _ticker.set(None)
        process.communicate()


@contextmanager
def progress(text: str) -> Iterator[None]:
    """Show the stage and the time taken, if the block takes long and standard error is a terminal.

    It ends with the block, or as soon as the command writes anything.
    """
    _ticker.set(_started())
    try:
        stage(text)
        yield
    finally:
        finish()
