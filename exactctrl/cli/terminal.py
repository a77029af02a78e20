"""Writing to standard output and standard error, whatever they are connected to."""

import json
import os
import re
import sys
from contextlib import suppress
from typing import Any, TextIO

from exactctrl.cli import progress
from exactctrl.errors import InputError

JSON_VERSION = 1
_LABEL = r"(?m)^ *[A-Za-z][\w ()*-]{0,40}:(?= |$)"


def _emit(stream: TextIO | None, text: str, labels: str | None) -> None:
    if stream is None:
        raise OSError("it is closed")
    # A control character in users' text must not reach the terminal as a command.
    text = re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)
    encoding = stream.encoding or "utf-8"
    text = text.encode(encoding, "backslashreplace").decode(encoding)
    try:
        if labels and stream.isatty():
            from rich.console import Console
            from rich.text import Text

            styled = Text(text)  # never read as markup
            styled.highlight_regex(_LABEL, labels)
            progress.finish()
            Console(file=stream, soft_wrap=True).print(styled)
        else:
            progress.finish()
            print(text, file=stream, flush=True)
    except OSError:
        with suppress(OSError):  # else Python reports the failure again as it exits
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise


def write(text: str, *, labelled: bool = False) -> None:
    """Print the answer. On a terminal, the labels of a `labelled` one are bold."""
    try:
        _emit(sys.stdout, text, "bold" if labelled else None)
    except OSError as error:
        raise InputError(f"cannot write to standard output: {error.strerror or error}") from None


def try_write(text: str) -> None:
    """Print, if that is still possible."""
    with suppress(InputError):
        write(text)


def remark(text: str) -> None:
    """Print an error or a note on standard error."""
    with suppress(OSError):
        _emit(sys.stderr, text, "bold red" if text.startswith("error:") else "bold")


def json_text(command: str | None, status: str, **content: Any) -> str:
    """The one JSON object that a command prints."""
    envelope = {"format_version": JSON_VERSION, "command": command, "status": status}
    return json.dumps(envelope | content, indent=2, allow_nan=False)
