"""What a command found, as readable text and as exact JSON."""

import dataclasses
import math
import numbers
import re
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from exactctrl.algebra.roots.root import Root, in_pairs
from exactctrl.algebra.text.printing import Style
from exactctrl.algebra.values.matrix_base import Grid
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_function import RationalFunction
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.algebra.values.value import Value
from exactctrl.errors import NoSolution
from exactctrl.present.shortening import CLOSE_BLOCK, OPEN_BLOCK, Showable
from exactctrl.results import Result, Verdict
from exactctrl.showing import data_of, style_for
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix

_ROUNDED = "(shortened: ~ marks rounded decimals; --exact or --json gives exact values in full)"
_WIDTH = 100
_MOST_REPEATED = 50_000_000  # characters, in the copies of one factor beside all of its roots
_SPELLINGS = {"mcmillan": "McMillan", "dcgain": "DC gain", "dc": "DC"}


@dataclasses.dataclass(frozen=True)
class Report:
    """What a command returns.

    `result` is what `--explain`, `--handout`, `--plot` and `--certificate` work on. `fields` is what is
    printed, by default the result's own. The exit status is 1 if the result is a `NoSolution` or a false
    verdict, or if `holds` is False. `plot` is another thing to draw, and `kind` and `options` say how.
    `readable` replaces some fields in the text but not in the JSON, say by their factored forms, or by
    `...` to leave them out.
    `certified` is another answer to certify.
    """

    result: Any
    fields: Mapping[str, Any] | None = None
    holds: bool | None = None
    plot: Any = None
    kind: str | None = None
    options: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    readable: Mapping[str, Any] = dataclasses.field(default_factory=dict)
    certified: Any = None

    @property
    def is_no(self) -> bool:
        """Whether the answer is "no" or "no solution"."""
        if self.holds is not None:
            return not self.holds
        return isinstance(self.result, NoSolution) or (isinstance(self.result, Verdict) and not self.result)

    def shown(self) -> dict[str, Any]:
        """The fields, with the conditions on the parameters if there are any."""
        result = self.result
        if self.fields is not None:
            fields = dict(self.fields)
        elif isinstance(result, NoSolution):
            fields = {"no_solution": str(result)} | (
                {} if result.witness is None else {"witness": result.witness}
            )
        elif isinstance(result, Result) and not isinstance(result, Verdict):
            fields = dict(result._shown())
        else:
            fields = {"answer": result}
        if conditions := getattr(result, "conditions", ()):
            fields.setdefault("provided_nonzero", list(conditions))
        return fields


def _members(x: Any) -> Mapping[Any, Any] | None:
    """The named parts of a mapping, a result or a named tuple."""
    if isinstance(x, Mapping):
        return x
    if isinstance(x, Result):
        return dict(x._shown())
    if dataclasses.is_dataclass(x) and not hasattr(x, "format") and not isinstance(x, Showable):
        return {f.name: getattr(x, f.name) for f in dataclasses.fields(x) if f.repr and f.name[0] != "_"}
    return x._asdict() if hasattr(x, "_asdict") else None


def _sequence_text(items: Any, style: Style) -> str:
    items = in_pairs(items)
    texts = [_text(item, style) for item in items]
    if any("\n" in text or _members(item) for text, item in zip(texts, items)):
        return "\n" + "\n".join("- " + text.lstrip("\n").replace("\n", "\n  ") for text in texts)
    texts = [f"({text})" if isinstance(item, tuple | list) else text for text, item in zip(texts, items)]
    if sum(len(text) + 2 for text in texts) <= _WIDTH:
        return ", ".join(texts) or "none"
    glued = ", ".join(text.replace(" ", "\0") for text in texts)
    return "\n" + textwrap.fill(glued, _WIDTH, break_long_words=False, break_on_hyphens=False).replace(
        "\0", " "
    )


def _text(x: Any, style: Style) -> str:
    if isinstance(x, Showable):
        return re.sub(f"[{OPEN_BLOCK}{CLOSE_BLOCK}]", "", x.displayed(style))
    if isinstance(x, TransferMatrix):
        entries = x.rational_matrix()
        return (x.format(style) if x.shape == (1, 1) else entries.aligned(style)) + x._period(style)
    if isinstance(x, Grid | StateSpace):
        return x.aligned(style)
    if isinstance(x, bool) or x is None:
        return "none" if x is None else "yes" if x else "no"
    if isinstance(x, str | Verdict):
        return str(x)
    if isinstance(x, Root):
        return x.readable(style)
    if hasattr(x, "format"):
        return str(x.format(style))
    if isinstance(x, float):
        return f"{'-' * (x < 0)}~{abs(x):.{style.digits}g}" if math.isfinite(x) else str(x)
    if (members := _members(x)) is not None:
        return "\n" + _lines(members, style)
    return _sequence_text(x, style) if isinstance(x, tuple | list | range) else str(x)


def _label(name: str) -> str:
    if len(name.partition("_")[0]) == 1:  # an underscore joins words, except in a symbol such as C_y
        return name
    return " ".join(_SPELLINGS.get(word, word) for word in name.split("_"))


def _lines(fields: Mapping[Any, Any], style: Style) -> str:
    lines = []
    for name, value in fields.items():
        if value is ...:
            continue
        label, text = _label(str(name)), _text(value, style)
        block = "\n" + textwrap.indent(text.lstrip("\n"), "  ")
        lines.append(f"{label}:{block}" if "\n" in text else f"{label}: {text}")
    return "\n".join(lines)


def _is_shortened(x: Any, style: Style) -> bool:
    """Whether `x` has marks of rounding or omission in this style that its full text lacks."""
    text = _text(x, style)
    counts = {mark: text.count(mark) for mark in ("~", "...") if mark in text}
    full = _text(x, Style()) if counts else ""
    return any(count > full.count(mark) for mark, count in counts.items())


def as_text(fields: Mapping[str, Any], exact: bool, result: Any = ()) -> str:
    """A line or a block for each field. Unless `exact`, numbers show in the style that suits `result`."""
    style = Style() if exact else style_for(fields, data_of(result))
    text = _lines(fields, style)
    rounded = not exact and any(_is_shortened(x, style) for x in fields.values() if x is not ...)
    return f"{text}\n{_ROUNDED}" if rounded else text


def _value_json(x: Value) -> Any:
    if isinstance(x, StateSpace):
        return as_json(dict(zip("ABCD", x.matrices)) | {"dt": x.dt})
    if isinstance(x, CharacteristicForm):
        return as_json({"L": x.L, "d": x.d, "dt": x.dt})
    if isinstance(x, TransferMatrix):
        return as_json(
            {"tf": x.rational_function() if x.shape == (1, 1) else x.rational_matrix(), "dt": x.dt}
        )
    if isinstance(x, Grid):
        return as_json(x.rows)
    if not x.is_exact:
        if isinstance(x, Scalar) and not x.parameters:
            return as_json(dict(zip(("lower", "upper"), x.bounds())))
        if isinstance(x, Polynomial):
            return as_json({"coefficients": x.coeffs})
        if isinstance(x, RationalFunction):
            return as_json({"num": x.num, "den": x.den})
    return x.format()


def _roots_json(roots: Sequence[Any]) -> list[dict[str, Any]]:
    """Each root with its factor. A huge factor is written once, and its other roots say where."""
    first: dict[int, tuple[int, Any]] = {}  # by identity, since enclosures are costly to compare
    listed = []
    for position, x in enumerate(roots):
        if id(x.factor) not in first:
            first[id(x.factor)] = position, as_json(x.factor)
        where, factor = first[id(x.factor)]
        entry = {"value": x.format(Style(digits=17)), "factor": factor}
        if where < position and isinstance(factor, str) and len(factor) * x.factor.degree > _MOST_REPEATED:
            entry |= {"factor": None, "factor_at": where}
        listed.append(entry | {"index": x.index, "multiplicity": x.multiplicity})
    return listed


def as_json(x: Any) -> Any:
    """Exact values as text that reads back, enclosures as bounds, and models as model files hold them."""
    if isinstance(x, Value):
        return _value_json(x)
    if isinstance(x, Root):
        return _roots_json([x])[0]
    if isinstance(x, Verdict):
        return {"holds": x.holds, "reason": x.reason, "witness": as_json(x.witness)}
    if x is None or isinstance(x, bool | str):
        return x
    if isinstance(x, numbers.Integral):
        return int(x)
    if isinstance(x, float):
        return x if math.isfinite(x) else str(x)
    if (members := _members(x)) is not None:
        return {str(name): as_json(value) for name, value in members.items()}
    if hasattr(x, "tolist"):
        return as_json(x.tolist())
    if not isinstance(x, tuple | list | range):
        return str(x)
    return _roots_json(x) if all(isinstance(item, Root) for item in x) else [as_json(item) for item in x]
