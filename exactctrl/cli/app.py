"""From a command line to an exit status, with no traceback on the way."""

import os
from collections.abc import Sequence
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated, Any

import typer

import exactctrl
from exactctrl.cli import commands, terminal
from exactctrl.errors import ExactCtrlError, InputError

NO_ANSWER = 2


def command_names() -> list[str]:
    """The commands, found without importing them."""
    return sorted(m.name.replace("_", "-") for m in iter_modules(commands.__path__) if m.name[0] != "_")


def _version(asked: bool) -> None:
    if asked:
        terminal.write(f"exactctrl {exactctrl.__version__}")
        raise typer.Exit


def _root(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Print the version.")] = False,
) -> None:
    """Exact linear control. Give a model as an expression in quotes, or as the name of a file.

    The exit status is 0 for an answer, 1 for "no" or "no solution", and 2 for bad input.
    """


def application(names: Sequence[str]) -> Any:
    """The program with these commands. Only the one that runs is loaded, so that it starts fast."""
    settings = {"help_option_names": ["--help", "-h"]}
    app = typer.Typer(add_completion=False, rich_markup_mode=None, context_settings=settings)
    app.callback()(_root)
    for name in names:
        module = name.replace("-", "_")
        function = getattr(import_module(f"{commands.__name__}.{module}"), module)
        app.command(name, short_help=(function.__doc__ or "").partition("\n")[0])(function)
    return typer.main.get_command(app)


def _options_first(arguments: Sequence[str], command: Any) -> list[str]:
    """The arguments with `--` before the positional ones, so that `-1/(s+1)` is no option."""
    takes = {
        name: 0 if p.is_flag else p.nargs for p in command.params if hasattr(p, "is_flag") for name in p.opts
    }
    options, positional, rest = [], [], list(arguments)
    while rest and (word := rest.pop(0)) != "--":
        if word.startswith("--") or word in takes or word == "-h":
            count = takes.get(word, 0)
            if len(rest) < count or any(value in takes and value.startswith("--") for value in rest[:count]):
                raise InputError(f"{word} needs a value")
            options += [word, *rest[:count]]
            del rest[:count]
        else:
            positional.append(word)
    return [*options, "--", *positional, *rest]


def _dispatch(arguments: list[str]) -> int:
    names = command_names()
    if arguments and arguments[0] in names:
        program = application(arguments[:1])
        arguments = [arguments[0], *_options_first(arguments[1:], program.commands[arguments[0]])]
    elif arguments and not arguments[0].startswith("-"):
        raise InputError(f"there is no command {arguments[0]!r}; the commands are {', '.join(names)}")
    else:
        program = application([] if arguments == ["--version"] else names)
    return int(program.main(arguments or ["--help"], "exactctrl", standalone_mode=False) or 0)


def _failure(error: Exception, command: str | None) -> tuple[str, str]:
    """The kind of failure, and its message."""
    if isinstance(error, ExactCtrlError):
        return "InputError" if isinstance(error, InputError) else type(error).__name__, str(error)
    if hasattr(error, "format_message"):  # a usage error, whose class depends on the version of Typer
        hint = f"exactctrl {command} --help" if command else "exactctrl --help"
        return "InputError", f"{error.format_message().rstrip('.')}; see `{hint}`"
    if isinstance(error, MemoryError | RecursionError):
        return "LimitExceeded", "the problem is too large for the memory at hand"
    if isinstance(error, OSError):
        return "InputError", f"cannot read or write: {error.strerror or error}"
    if os.environ.get("EXACTCTRL_DEBUG"):
        raise error
    fault = f"{type(error).__name__}: {error}"
    return "InternalError", f"a fault in exactctrl ({fault}); set EXACTCTRL_DEBUG=1 to see where"


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status."""
    try:
        return _dispatch(list(arguments))
    except Exception as error:
        command = arguments[0] if arguments and arguments[0] in command_names() else None
        kind, message = _failure(error, command)
        if "--json" in arguments:
            terminal.try_write(terminal.json_text(command, "error", error={"type": kind, "message": message}))
        terminal.remark(f"error: {message}")
        return NO_ANSWER
