"""An answer as text, field by field, and what its certificate says of the fields that a fault changed."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import exactctrl as ec
from exactctrl.certificates.draft import fields_of

DEPTH = 4
NOISE = re.compile(r" at 0x[0-9a-f]+| \+/- [0-9.e+-]+")  # addresses, and the radii of enclosures
WORDING = ("reason",)  # a change in these is no change of the answer
NEVER, UNJUDGED = "none, as without the fault", "covers a changed field that could not be judged"
RIGHT, WRONG = "covers a changed field that is still right", "COVERS A WRONG FIELD"


def answer_to(call: Callable[[], Any]) -> Any:
    try:
        return call()
    except ec.NoSolution as refusal:
        return refusal


def _fields(value: Any, path: str, depth: int) -> Iterator[tuple[str, Any]]:
    names = [name for name in fields_of(value) if name not in WORDING]
    if names or isinstance(value, ec.NoSolution):
        yield path, type(value).__name__
        for name in names if depth else ():
            try:
                part = getattr(value, name)
            except ec.ExactCtrlError as error:
                yield f"{path}.{name}", "NoSolution" if isinstance(error, ec.NoSolution) else "refused"
            else:
                yield from _fields(part, f"{path}.{name}", depth - 1)
    elif isinstance(value, tuple | list) and any(map(fields_of, value)):
        yield path, f"{len(value)} items"
        for k, item in enumerate(value):
            yield from _fields(item, f"{path}[{k}]", depth)
    else:
        yield path, value


def parts(answer: Any) -> dict[str, Any]:
    """The value of each public field, lazy part and property, by its path. The answer's own path is empty."""
    return {**dict(_fields(answer, "", DEPTH)), ".conditions": getattr(answer, "conditions", ())}


def text_of(value: Any) -> str:
    return NOISE.sub("", f"{value} {getattr(value, 'dt', '')}".strip())


def snapshot(answer: Any) -> dict[str, str]:
    """The text of each of the `parts`."""
    return {path: text_of(value) for path, value in parts(answer).items()}


def differences(before: dict[str, str], after: dict[str, str]) -> dict[str, tuple[str, str]]:
    """The fields that have another value. One that is now refused has none."""
    return {
        path: (before[path], new) for path, new in after.items() if before.get(path, new) != new != "refused"
    }


def uncertified(answer: Any) -> tuple[str, ...] | None:
    """What the answer's verified certificate leaves out. None if it has no such certificate."""
    try:
        certificate = ec.certify(answer)
        return certificate.uncertified if ec.verify(certificate.to_json()) else None
    except Exception:
        return None


def certificate_of(answer: Any, changed: Iterable[str], had_one: bool) -> dict:
    """What becomes of the certificate once these fields have `changed`, and which of them it covers."""
    if (names := uncertified(answer)) is None:
        return {"certificate": "refused" if had_one else NEVER}
    left_out = tuple(f".{name}." for name in names)
    covered = [path for path in changed if not (re.sub(r"\[\d+\]", "", path) + ".").startswith(left_out)]
    return {
        "certificate": UNJUDGED if covered else "lists every changed field as uncertified",
        "covered": covered,
    }
