"""From the text of a certificate to numbers, polynomials and matrices."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import reduce
from math import isqrt
from typing import Any

from .errors import Malformed, require, tick
from .fields import Algebraic, Symbolic, Symbols, Theta
from .matrices import Matrix
from .polynomials import MAX_COUNT, Multi, Number, Poly, Powers, over

VERSION_KEY, VERSION = "exactctrl_certificate", 1
MAX_BYTES, MAX_DIGITS, MAX_DEGREE = 64_000_000, 1_000_000, 5_000


class File:
    """The most rows or columns of a matrix, and the algebraic number or the symbols that numbers may hold."""

    def __init__(self, max_side: float) -> None:
        self.max_side, self.symbols = max_side, Symbols()
        self.theta: Theta | None = None


def _integer(digits: str) -> int:
    """`int` refuses a text of more than 4,300 digits, so halve it."""
    half = len(digits) // 2
    return int(digits) if half < 300 else _integer(digits[:-half]) * pow(10, half) + _integer(digits[-half:])


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "a key occurs twice in one object", Malformed)
    return dict(pairs)


def parse(text: str | bytes, max_bytes: int) -> Node:
    """The root of the file, with its variable and its numbers known."""
    require(len(text) <= max_bytes, f"the file is larger than the limit of {max_bytes} bytes", Malformed)
    try:
        data = json.loads(text, object_pairs_hook=_object)
    except (ValueError, RecursionError) as error:
        raise Malformed(f"this is no certificate: it is not JSON ({error})") from None
    if not isinstance(data, dict) or VERSION_KEY not in data:
        raise Malformed(f"this is no certificate: it lacks the key {VERSION_KEY}")
    # A side of n leads to n by n products, which a short file with an empty matrix must not ask for.
    root = Node(data, "certificate", file := File(100 + isqrt(len(text))), "s")
    if (version := root[VERSION_KEY].integer()) != VERSION:
        raise Malformed(f"the format version is {version}; this checker reads {VERSION}: get a later one")
    root.variable = root["variable"].name()
    if "theta" in root:
        ends = (root["theta"][end].rational() for end in ("lower", "upper"))
        file.theta = Theta(root["theta"]["polynomial"].poly(Node.rational), *ends)
    elif "symbols" in root:
        file.symbols = Symbols(root["symbols"]["step"].rational(), root["symbols"]["parameters"].names())
        require(all(root["symbols"]["conditions"].numbers()), "a condition is zero")  # this notes them
    require(not (file.theta and root.variable == "theta"), "a name has two meanings")
    return root


class Node:
    """A place in the file. It notes which of its keys were read, so that none goes unchecked."""

    def __init__(self, data: Any, path: str, file: File, variable: str) -> None:
        self.data, self.path, self.file, self.variable, self.was_read = data, path, file, variable, False
        self.discrete, self.time = variable == "z", "discrete" if variable == "z" else "continuous"
        self.children: dict[str | int, Node] = {}

    def _expect(self, condition: object, wanted: str) -> None:
        tick()
        self.was_read = True
        if not condition:
            raise Malformed(f"{self.path} must be {wanted}")

    def _child(self, key: str | int) -> Node:
        child = Node(self.data[key], f"{self.path}.{key}", self.file, self.variable)
        return self.children.setdefault(key, child)

    def __contains__(self, key: str) -> bool:
        self._expect(isinstance(self.data, dict), "an object")
        return key in self.data

    def __getitem__(self, key: str) -> Node:
        self._expect(key in self, f"an object with the key {key}")
        return self._child(key)

    def __iter__(self) -> Iterator[Node]:
        self._expect(isinstance(self.data, list), "a list")
        return map(self._child, range(len(self.data)))

    def listed(self, key: str) -> list[Node]:
        """The items of the list under a key, which may be left out if there are none."""
        return list(self[key]) if key in self else []

    def refuse_unread(self) -> None:
        """Refuse a key that played no part in the proof."""
        self._expect(self.was_read or isinstance(self.data, dict), "an object")
        for key in self.data if isinstance(self.data, dict) else ():
            self._expect(key in self.children, f"without the key {key[:40]!a}")
        for child in self.children.values():
            child.refuse_unread()

    def word(self, *choices: str) -> str:
        self._expect(self.data in choices, "one of " + ", ".join(choices))
        return str(self.data)

    def name(self) -> str:
        """That of a field, a parameter or the variable."""
        self._expect(type(self.data) is str and re.fullmatch(r"[^\W\d][\w.]{0,60}", self.data), "a name")
        return str(self.data)

    def names(self) -> tuple[str, ...]:
        """Those of parameters. They differ from each other, and from every other name in a statement."""
        names = tuple(item.name() for item in self)
        taken = {"s", "z", self.variable, *self.file.symbols.names, *["theta"] * bool(self.file.theta)}
        require(len({*names} - taken) == len(names), "a name has two meanings")
        return names

    def flag(self) -> bool:
        self._expect(isinstance(self.data, bool), "true or false")
        return bool(self.data)

    def integer(self) -> int:
        """A count or an index."""
        self._expect(type(self.data) is int and 0 <= self.data <= MAX_COUNT, f"from 0 to {MAX_COUNT}")
        return int(self.data)

    def integers(self) -> list[int]:
        return [item.integer() for item in self]

    def rational(self) -> Fraction:
        self._expect(isinstance(self.data, str), 'a number in quotes, as in "-3/4"')
        self._expect(len(self.data) <= MAX_DIGITS, f"a number of at most {MAX_DIGITS} digits")
        self._expect(re.fullmatch(r"-?[0-9]+(/[1-9][0-9]*)?", self.data), "an integer or a fraction")
        return Fraction(*map(_integer, self.data.lstrip("-").split("/"))) * (-1 if self.data[0] == "-" else 1)

    def number(self) -> Number:
        """A rational; a polynomial in theta; or a sum of `terms` in the symbols, `over` some numbers."""
        if not isinstance(self.data, dict):
            return self.rational()
        if self.file.theta:
            return Algebraic(self.file.theta, self["theta"].poly(Node.rational))
        symbols = self.file.symbols
        top = Multi(self["terms"].terms(1 + len(symbols.names), Node.rational), symbols.spell)
        return reduce(over, self["over"].numbers(), Symbolic(symbols, top))

    def numbers(self) -> list[Number]:
        return [item.number() for item in self]

    def terms(self, unknowns: int, coefficient: Callable[[Node], Number]) -> list[tuple[Powers, Number]]:
        """The terms of a polynomial in so many unknowns, each with its `powers`, `times` a coefficient."""
        terms = [(tuple(term["powers"].integers()), coefficient(term["times"])) for term in self]
        self._expect(all(len(powers) == unknowns for powers, _ in terms), f"terms with {unknowns} powers")
        return terms

    def poly(self, coefficient: Callable[[Node], Number] = number) -> Poly:
        """Descending coefficients."""
        self._expect(len(items := list(self)) <= MAX_DEGREE + 1, f"of degree at most {MAX_DEGREE}")
        return Poly([coefficient(item) for item in items][::-1], self.variable)

    def polys(self) -> list[Poly]:
        return [item.poly() for item in self]

    def matrix(self, entry: Callable[[Node], Any] = number) -> Matrix:
        """`{"columns": n, "rows": [...]}`."""
        n, rows = self["columns"].integer(), [[*map(entry, row)] for row in self["rows"]]
        self._expect(max(n, len(rows)) <= self.file.max_side, "smaller, in a file of this size")
        self._expect(all(len(row) == n for row in rows), f"a matrix with {n} entries in each row")
        (M := Matrix(rows, n)).place = "matrix " + self.path.partition(".")[2]
        return M

    def polymatrix(self) -> Matrix:
        return self.matrix(Node.poly)

    def matrices(self, *keys: str) -> list[Matrix]:
        return [self[key].matrix() for key in keys]
