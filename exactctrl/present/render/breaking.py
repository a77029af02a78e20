"""Where a long formula may go on to the next line. Neither TeX's displays nor MathML break by themselves."""

import re
from collections.abc import Iterator

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_DEPTH = {"{": 1, r"\left": 1, r"\begin": 1, "}": -1, r"\right": -1, r"\end": -1}
_BEFORE_A_SIGN = ("", "^", "_", "=", "(", "[", ",", r"\ ", "+", "-")  # after these, a minus is no operator
_NAME = 16  # characters of a left side that is not left alone on its line
_SHORT = 60  # characters of LaTeX that surely fit a line


def _outer(latex: str) -> Iterator[tuple[str, bool]]:
    """Each token, and whether it stands outside every group."""
    depth = 0
    for token in _TOKEN.findall(latex):
        yield token, not depth
        depth += _DEPTH.get(token, 0)


def _pieces(statement: str) -> list[str]:
    """The statement, cut before each operator and between factors in brackets."""
    pieces, previous = [""], ""
    for token, outside in _outer(statement):
        only_a_name = token == "=" and len(pieces) == 1 and len(pieces[0]) <= _NAME
        if outside and token in ("+", "-", "=") and previous not in _BEFORE_A_SIGN and not only_a_name:
            pieces.append("{}")  # the empty group keeps the sign binary
        elif outside and token == r"\left" and pieces[-1].rstrip().endswith(r"\right)"):
            pieces.append("")
        pieces[-1] += token
        previous = previous if token.isspace() else token
    return pieces


def statements(latex: str) -> list[list[str]]:
    r"""The statements or list items of a formula, each in pieces between which a line may end.

    >>> statements(r"a = 1,\quad b = 2")
    [['a = 1,\\quad'], [' b = 2']]
    """
    found = [""]
    for token, outside in _outer(latex):
        found[-1] += token
        if outside and (token in (r"\quad", r"\qquad") or (token == r"\ " and len(latex) > _SHORT // 2)):
            found.append("")
    return [[text] if len(text) <= _SHORT else _pieces(text) for text in found if text.strip()]
