"""The LaTeX of a template as plain ASCII text, so that an author writes each formula once."""

import re
from collections.abc import Sequence

_TOKEN = re.compile(r"@\d+;|\\[A-Za-z]+|\\.|\s+|.", re.DOTALL)
_SYMBOLS = (
    {"cdot": "*", "times": "x", "infty": "inf", "pm": "+/-", "mp": "-/+", "circ": "deg", "prime": "'"}
    | {"le": "<=", "leq": "<=", "ge": ">=", "geq": ">=", "ne": "!=", "neq": "!=", "lt": "<", "gt": ">"}
    | {"succ": ">", "succeq": ">=", "prec": "<", "preceq": "<=", "approx": "~=", "sim": "~", "equiv": "=="}
    | {"to": "->", "rightarrow": "->", "leftarrow": "<-", "gets": "<-", "mapsto": "->", "iff": "<=>"}
    | {"Rightarrow": "=>", "implies": "=>", "Leftrightarrow": "<=>", "leftrightarrow": "<->", "ast": "*"}
    | {"top": "T", "star": "*", "mid": "|", "nmid": "does not divide", "bmod": "mod", "cup": "U", "ell": "l"}
    | {"|": "||", "Vert": "||", "lVert": "||", "rVert": "||", "vert": "|", "lvert": "|", "rvert": "|"}
    | {"langle": "<", "rangle": ">", "lceil": "ceil(", "rceil": ")", "lfloor": "floor(", "rfloor": ")"}
    | {"varepsilon": "epsilon", "varphi": "phi", "emptyset": "{}", "notin": "not in", "int": "integral"}
    | {"quad": "  ", "qquad": "  ", "\\": "; "}
    | dict.fromkeys(("dots", "ldots", "cdots", "vdots", "ddots"), "...")
    | dict.fromkeys(",;: ", " ")
    | dict.fromkeys(
        ("!", "big", "Big", "bigl", "bigr", "Bigl", "Bigr", "displaystyle", "limits", "hline"), ""
    )
)
_FONTS = (
    "text",
    "textrm",
    "operatorname",
    "mathrm",
    "mathit",
    "mathbf",
    "mathbb",
    "mathcal",
    "mathsf",
    "boxed",
)
_ACCENTS = {"hat": "_hat", "widehat": "_hat", "bar": "_bar", "overline": "_bar", "dot": "'", "ddot": "''"}
_ACCENTS |= {"tilde": "_tilde", "widetilde": "_tilde"}
_MATRICES = {"bmatrix": ("[", "]"), "pmatrix": ("[", "]"), "vmatrix": ("det[", "]"), "cases": ("{", "}")}


def _tight(text: str) -> str:
    """The text, in brackets unless it is one name, number, call or bracket."""
    text = text.strip()
    return text if re.fullmatch(r"[\w.*'~^]*(\([^()]*\))?", text) else f"({text})"


class _Reader:
    def __init__(self, latex: str, values: Sequence[str]) -> None:
        self.tokens = _TOKEN.findall(latex)[::-1]
        self.values = values

    def run(self, until: str = "") -> str:
        text = ""
        while self.tokens and (token := self.tokens.pop()) != until:
            piece = self.item(token)
            if token == "&":
                text = text.rstrip()
            if piece[:1] == " " and text.endswith(" "):
                piece = piece[1:]
            # A name stays apart from what comes before it: "2 gamma", not "2gamma".
            apart = token[0] in "\\@" and text[-1:].isalnum() and piece[:1].isalnum()
            text += " " * apart + piece
        return text

    def argument(self) -> str:
        while self.tokens and self.tokens[-1].isspace():
            self.tokens.pop()
        return self.item(self.tokens.pop()) if self.tokens else ""

    def item(self, token: str) -> str:
        if token == "{":
            return self.run("}")
        if token in "^_":
            script = self.argument().strip()
            return (
                script
                if script == "'"
                else token + (script if re.fullmatch(r"-\d+|[+-]", script) else _tight(script))
            )
        if token[0] == "@" and len(token) > 1:
            return self.values[int(token[1:-1])]
        if token[0] == "\\":
            return self.command(token[1:])
        return " " if token.isspace() or token == "~" else ", " if token == "&" else token

    def command(self, name: str) -> str:
        if name in ("frac", "dfrac", "tfrac"):
            return f"{_tight(self.argument())}/{_tight(self.argument())}"
        if name in ("sqrt", "pmod"):
            return f"sqrt({self.argument()})" if name == "sqrt" else f"(mod {self.argument()})"
        if name in _FONTS:
            return self.argument()
        if name in _ACCENTS:
            return self.argument() + _ACCENTS[name]
        if name in ("left", "right"):
            return self.argument().strip(".")
        if name == "begin":
            return self.environment(self.argument())
        return _SYMBOLS.get(name, name)

    def environment(self, name: str) -> str:
        if name == "array":
            self.argument()
        body = re.sub(r"\s+;", ";", self.run(r"\end").strip())
        self.argument()
        opening, closing = _MATRICES.get(name, ("", ""))
        return opening + body + closing


def plain(latex: str, values: Sequence[str] = ()) -> str:
    r"""The formula as text; `@0;` stands for the first of `values`.

    >>> plain(r"\|T\|_\infty \le \frac{\gamma}{s + 1}")
    '||T||_inf <= gamma/(s + 1)'
    """
    return _Reader(latex, values).run().strip()
