"""The files that a command writes."""

import os
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from exactctrl.errors import InputError


def check_output(flag: str, name: str, suffixes: Collection[str] = ()) -> None:
    """Refuse a file that could not be written, before the work that would fill it."""
    path = Path(os.path.realpath(os.path.expanduser(name)))
    problem = None
    if not name or name.endswith(("/", os.sep)) or os.path.isdir(path):
        problem = "it is a folder, not a file"
    elif suffixes and Path(name).suffix.lower() not in suffixes:
        problem = f"its name must end in one of {', '.join(suffixes)}"
    elif not os.path.isdir(path.parent):
        problem = f"there is no folder {Path(name).parent}"
    elif len(os.fsencode(path.name)) > 255:
        problem = "its name is too long"
    elif os.path.exists(path) and not os.access(path, os.W_OK):
        problem = "the file is read-only"
    elif (os.path.isfile(path) or not os.path.exists(path)) and not os.access(path.parent, os.W_OK | os.X_OK):
        problem = "its folder is read-only"
    if problem:
        raise InputError(f"{flag}: cannot write {name}: {problem}")


def check_distinct(outputs: Mapping[str, str], inputs: Iterable[str]) -> None:
    """Refuse to write over an input, or to write one file twice."""
    taken = {os.path.realpath(os.path.expanduser(text)): "an input" for text in inputs if "\0" not in text}
    for flag, name in outputs.items():
        path = os.path.realpath(os.path.expanduser(name))
        if path in taken:
            raise InputError(f"{flag}: cannot write {name}: it is also {taken[path]}")
        taken[path] = f"the file of {flag}"
