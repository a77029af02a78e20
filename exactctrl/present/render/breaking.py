"""Where a long formula may go on to the next line. Neither TeX's displays nor MathML break by themselves."""

import re

_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)
_DEPTH = {"{": 1, r"\left": 1, r"\begin": 1, "}": -1, r"\right": -1, r"\end": -1}
_SHORT = 60  # characters of LaTeX that surely fit a line


def _cut(latex: str, before: tuple[str, ...], after: tuple[str, ...]) -> list[str]:
    pieces, depth, previous = [""], 0, ""
    for token in _TOKEN.findall(latex):
        opens_factor = token == r"\left" and pieces[-1].rstrip().endswith(r"\right)")
        follows_operand = previous not in (
            "",
            "^",
            "_",
            "=",
            "(",
            "[",
            ",",
            r"\ ",
            r"\quad",
            r"\qquad",
            "+",
            "-",
        )
        if not depth and ((token in before and follows_operand) or (before and opens_factor)):
            pieces.append("" if opens_factor else "{}")  # the empty group keeps a sign binary
        pieces[-1] += token
        depth += _DEPTH.get(token, 0)
        if not depth and token in after:
            pieces.append("")
        previous = previous if token.isspace() else token
    return [piece for piece in pieces if piece.strip()]


def statements(latex: str) -> list[list[str]]:
    r"""The statements of a formula, which `\quad` separates, each in pieces between which a line may end.

    >>> statements(r"a = 1,\quad b = 2")
    [['a = 1,\\quad'], [' b = 2']]
    """
    return [
        [statement] if len(statement) <= _SHORT else _cut(statement, ("+", "-", "="), (r"\ ",))
        for statement in _cut(latex, (), (r"\quad", r"\qquad"))
    ]
