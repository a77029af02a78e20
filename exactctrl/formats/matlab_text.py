"""MATLAB-style text: assignments such as `A = [1 2; 3 4];`, which are parsed and never executed.

A value may use earlier ones. Anything that would need running makes the variables that it could change
unreadable, so that none is read with a stale value.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

from exactctrl.algebra.parsing import evaluate
from exactctrl.algebra.syntax import FUNCTIONS, Node, excerpt, parse_tree
from exactctrl.errors import ExactCtrlError, InputError
from exactctrl.formats.variables import Variables, failing, known
from exactctrl.systems.models import tf

Readers = dict[str, Callable[[], Any]]

_PIECE = re.compile(
    r"(?P<skipped>^[ \t]*[%#]\{[ \t]*$(?s:.*?)(?:^[ \t]*[%#]\}[ \t]*$|\Z)|(?:[%#]|//).*|(?:\.\.\.|…).*\n?)"
    r"""|(?<![\w)\]}.'])'(?:[^'\n]|'')*'|"[^"\n]*"|[\w \t]+|(?s:.)""",
    re.MULTILINE,
)
_ASSIGNMENT = re.compile(r"(?P<name>[^\W\d]\w*)\s*=(?!=)\s*(?P<value>.*)", re.DOTALL)
_CHANGE = re.compile(r"(?:\[(?P<several>[^=]*)\]|(?P<name>\w+)\s*(?:[({.][^=]*|[-+*/^]))\s*=(?!=)")
_CONSTRUCTOR = re.compile(r"(?P<kind>ss|tf)\s*\((?P<arguments>.*)\)", re.DOTALL)
_BLOCKS = ("if", "for", "parfor", "while", "switch", "try")


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each statement without its comments, and the line on which it starts."""
    pieces: list[str] = []
    line, start, depth = 1, 1, 0
    for match in _PIECE.finditer(text + "\n\n"):
        piece = " " if match["skipped"] else match[0]
        depth = max(0, depth + (piece in ("(", "[", "{")) - (piece in (")", "]", "}")))
        decimal_comma = piece == "," and text[match.start() + 1 : match.start() + 2].isdigit()
        if depth or decimal_comma or piece not in (";", ",", "\n"):
            if pieces or piece.strip():
                start = start if pieces else line
                pieces.append(piece)
        elif pieces:
            yield start, "".join(pieces).strip()
            pieces = []
        line += match[0].count("\n")
    if pieces:
        raise InputError(f"line {start}: a bracket is never closed")


def _arguments(text: str) -> list[str]:
    return [argument for _, argument in _statements(re.sub(r",(?=\d)(?![^\[]*\])", ", ", text))]


def _filled(part: Any, readers: Readers) -> Any:
    """A syntax tree with the values of earlier variables in place of their names."""
    if not isinstance(part, Node):
        return tuple(_filled(x, readers) for x in part) if isinstance(part, tuple) else part
    if part.kind != "name" or part.parts[0] not in readers:
        return Node(part.kind, _filled(part.parts, readers))
    value = readers[part.parts[0]]()
    if isinstance(value, str | bool):
        raise InputError(f"{part.parts[0]} is not a number")
    return Node("value", (value.rational_matrix() if hasattr(value, "dt") else value,))


def _value(text: str, readers: Readers) -> Any:
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    if re.fullmatch(r"""'[^']*'|"[^"]*\"""", text):
        return text[1:-1]
    if (call := _CONSTRUCTOR.fullmatch(text)) and call["kind"] == "tf":
        values = [_value(argument, readers) for argument in _arguments(call["arguments"])]
        if values[:1] in (["s"], ["z"]):
            values[1:1] = [None]
        if not 0 < len(values) < 4:
            raise InputError("tf takes a numerator, a denominator and at most a period")
        if len(values) == 3 and "dt" not in readers:
            readers["dt"] = known(values[2])
        G = tf(*values[:2]).rational_matrix()
        G = G.with_var("z") if len(values) == 3 and values[2] != 0 else G
        return G[0, 0] if G.shape == (1, 1) else G
    for name in re.findall(r"(?<![\w.])([A-Za-z]\w*)\(", text):
        if name not in (*FUNCTIONS, "s", "z"):
            raise InputError(f"{name}(...) is a call or an index, which is never run; a product needs its *")
    return evaluate(_filled(parse_tree(text.replace(".'", "'")), readers), text)


def _assign(name: str, text: str, line: int, readers: Readers) -> None:
    call = _CONSTRUCTOR.fullmatch(text)
    try:
        if call and call["kind"] == "ss" and len(arguments := _arguments(call["arguments"])) in (4, 5):
            values = [_value(argument, readers) for argument in arguments]
            readers.update({key: known(x) for key, x in zip(("A", "B", "C", "D", "dt"), [*values, 0])})
        readers[name] = known(_value(text, readers))
    except ExactCtrlError as error:
        readers[name] = failing(type(error)(f"line {line}: {name}: {error}"))


def read_matlab_text(text: str) -> Variables:
    """The variables that the text assigns. One in `s` or `z`, if there is just one, is also named `tf`."""
    readers: Readers = {}
    blocks = 0
    for line, statement in _statements(text):
        word = re.split(r"\W", statement, maxsplit=1)[0]
        blocks = max(0, blocks + (word in _BLOCKS) - (statement in ("end", *(f"end{b}" for b in _BLOCKS))))
        plain = _ASSIGNMENT.fullmatch(statement)
        if plain and not blocks:
            _assign(plain["name"], plain["value"], line, readers)
            continue
        change = _CHANGE.match(statement)
        changed = plain["name"] if plain else (change["several"] or change["name"] or "") if change else ""
        for name in re.findall(r"\w+", changed):
            cause = f"{excerpt(statement)} would have to be run to know {name}; write its value out"
            readers[name] = failing(InputError(f"line {line}: {cause}"))
    systems = [name for name in readers if name not in ("s", "z") and _has_variable(readers[name])]
    if len(systems) == 1:
        readers.setdefault("tf", readers[systems[0]])
    return Variables(readers)


def _has_variable(reader: Callable[[], Any]) -> bool:
    try:
        return getattr(reader(), "var", None) is not None
    except ExactCtrlError:
        return False
