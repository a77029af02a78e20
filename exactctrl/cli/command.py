"""The `command` decorator, which gives a function the options that all commands share."""

import inspect
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial, wraps
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any, get_type_hints

import exactctrl
from exactctrl.bounds import limits
from exactctrl.cli import terminal
from exactctrl.cli.arguments import option, with_model_name
from exactctrl.cli.outputs import check_distinct, check_output
from exactctrl.cli.progress import stage
from exactctrl.cli.report import Report, as_json, as_text
from exactctrl.errors import ExactCtrlError, InputError, NoSolution

_File = str | None


@dataclass(frozen=True)
class _Shared:
    name: Annotated[str | None, option("Which model of the file to read.", "--name", metavar="NAME")] = None
    json: Annotated[bool, option("Print one JSON object, with exact numbers.", "--json")] = False
    exact: Annotated[bool, option("Print every exact number in full, however long.", "--exact")] = False
    explain: Annotated[bool, option("Print the worked solution too.", "--explain")] = False
    handout: Annotated[
        _File, option("Write the worked solution: .html, .md, .tex or .txt.", metavar="FILE")
    ] = None
    plot: Annotated[_File, option("Draw the figure: .png, .svg or .pdf.", metavar="FILE")] = None
    plot_kind: Annotated[str | None, option("Which figure --plot draws.", metavar="KIND")] = None
    certificate: Annotated[_File, option("Write a certificate for `exactctrl verify`.", metavar="FILE")] = (
        None
    )
    limit: Annotated[list[str] | None, option("Change a limit; may be repeated.", metavar="NAME=N")] = None

    def files(self) -> dict[str, str]:
        named = {"--handout": self.handout, "--plot": self.plot, "--certificate": self.certificate}
        return {flag: name for flag, name in named.items() if name is not None}


def _limits(settings: list[str]) -> dict[str, int]:
    changes = {}
    for setting in settings:
        match = re.fullmatch(r"\s*([\w-]+)\s*=\s*([0-9]{1,18})\s*", setting)
        if match is None:
            raise InputError(f"--limit takes a name and a whole number, as in degree=5000, not {setting!r}")
        changes[match[1].replace("-", "_")] = int(match[2])
    return changes


def _check_files(shared: _Shared, inputs: list[str]) -> None:
    suffixes = {"--handout": (".html", ".htm", ".md", ".tex", ".txt"), "--plot": (".png", ".svg", ".pdf")}
    for flag, name in shared.files().items():
        check_output(flag, name, suffixes.get(flag, ()))
    check_distinct(shared.files(), inputs)
    if shared.plot:
        from exactctrl.present.plotting import require_matplotlib

        require_matplotlib()
    elif shared.plot_kind:
        raise InputError("--plot-kind needs --plot FILE")


def _write_plot(report: Report, shared: _Shared, name: str) -> None:
    from exactctrl.formats.files import write_atomically
    from exactctrl.present.plotting import picture

    thing = report.result if report.plot is None else report.plot
    kind = shared.plot_kind or report.kind
    options = report.options if kind == report.kind else {}
    write_atomically(name, picture(thing, kind, options, Path(name).suffix[1:].lower()))


def _write_certificate(report: Report, name: str) -> None:
    from exactctrl.formats.files import write_atomically

    answer = report.result if report.certified is None else report.certified
    certificate = exactctrl.certify(answer)
    write_atomically(name, certificate.to_json())
    if certificate.uncertified:
        warnings.warn(f"the certificate leaves out: {', '.join(certificate.uncertified)}", stacklevel=1)


def _extras(report: Report, shared: _Shared) -> tuple[str | None, dict[str, str]]:
    """Write the files. Returns the worked solution if it is to be printed, and each option's failure."""
    texts: list[str] = []
    documents: list[Any] = []

    def document() -> Any:
        if not documents:
            documents.append(exactctrl.explain(report.result, exact=shared.exact))
        return documents[0]

    jobs: dict[str, Callable[[], None]] = {}
    if shared.explain:
        jobs["--explain"] = lambda: texts.append(document().text().rstrip())
    if shared.handout:
        jobs["--handout"] = lambda: document().save(shared.handout)
        if not shared.handout.lower().endswith(".txt") and find_spec("matplotlib") is None:
            warnings.warn("the handout has no figures: they need the `plot` extra (matplotlib)", stacklevel=1)
    if shared.plot:
        jobs["--plot"] = partial(_write_plot, report, shared, shared.plot)
    if shared.certificate:
        jobs["--certificate"] = partial(_write_certificate, report, shared.certificate)
    failures = {}
    for flag, job in jobs.items():
        stage(f"preparing {flag}")
        try:
            job()
        except ExactCtrlError as error:  # the answer is still worth printing
            failures[flag] = str(error)
    return (texts[0] if texts else None), failures


@contextmanager
def _warnings_shown() -> Iterator[None]:
    """Print each warning once, as one line, when the block ends. Python would add a line of source."""
    messages: dict[str, None] = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = lambda message, *_, **__: messages.setdefault(
                " ".join(str(message).split())
            )
            yield
    finally:
        for message in messages:
            terminal.remark(f"warning: {message}")


@_warnings_shown()
def _execute(name: str, work: Callable[[], Any], shared: _Shared) -> int:
    with limits(**_limits(shared.limit or [])):
        stage(f"{name}: working")
        try:
            answer = work()
        except NoSolution as refusal:
            answer = refusal
        report = answer if isinstance(answer, Report) else Report(answer)
        stage(f"{name}: laying out the answer")
        fields = report.shown()
        readable = {**fields, **report.readable}
        content = as_json(fields) if shared.json else as_text(readable, shared.exact, report.result)
        steps, failures = _extras(report, shared)
    if shared.json:
        extras: dict[str, Any] = {"explanation": steps} if steps else {}
        extras |= {"failed": failures} if failures else {}
        terminal.write(terminal.json_text(name, "no" if report.is_no else "ok", result=content, **extras))
    else:
        if steps:
            terminal.write(steps + "\n")
        terminal.write(content, labelled=True)
    for flag, message in failures.items():
        terminal.remark(f"{'note' if report.is_no else 'error'}: {flag}: {message}")
    return 1 if report.is_no else 2 if failures else 0


def command(
    *, explain: bool = True, plot: bool = True, certificate: bool = True
) -> Callable[[Callable[..., Any]], Callable[..., int]]:
    """Make a command of a function that returns a `Report` or a bare result, or raises `NoSolution`.

    Every command gets `--json`, `--exact` and `--limit`. The arguments switch off the other shared options.
    One whose first argument is named `model`, `plant` or `matrix` gets `--name`.
    """
    offered = {
        "explain": explain,
        "handout": explain,
        "plot": plot,
        "plot_kind": plot,
        "certificate": certificate,
    }

    def decorate(function: Callable[..., Any]) -> Callable[..., int]:
        name = function.__name__.replace("_", "-")
        hints = get_type_hints(function, include_extras=True)
        own = [p.replace(annotation=hints[p.name]) for p in inspect.signature(function).parameters.values()]
        takes_model = bool(own) and own[0].name in ("model", "plant", "matrix")
        options = [
            p.replace(kind=p.KEYWORD_ONLY)
            for p in inspect.signature(_Shared).parameters.values()
            if (offered | {"name": takes_model}).get(p.name, True)
        ]

        @wraps(function)
        def run(**values: Any) -> int:
            shared = _Shared(**{p.name: values.pop(p.name) for p in options})
            for p in own:
                if p.default is p.empty and values[p.name] is None:  # some versions of Typer let it pass
                    raise InputError(f"{p.name.upper()} is missing; see `exactctrl {name} --help`")
            if shared.name is not None:
                values[own[0].name] = with_model_name(values[own[0].name], shared.name)
            given = [x for value in values.values() for x in (value if isinstance(value, list) else [value])]
            _check_files(shared, [x for x in given if isinstance(x, str)])
            return _execute(name, partial(function, **values), shared)

        run.__signature__ = inspect.Signature(own + options)  # type: ignore[attr-defined]
        run.__annotations__ = {p.name: p.annotation for p in own + options}
        return run

    return decorate
