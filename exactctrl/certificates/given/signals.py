"""Whether a transform is that of a signal written in time.

A signal made of powers of `t`, exponentials and sinusoids obeys a linear recurrence: in continuous time its
derivatives at 0 do, and in discrete time its samples. So do the coefficients of a transform at infinity. Two
such sequences are equal if they agree on as many terms as their orders add up to.
"""

import re
from functools import reduce
from math import comb
from typing import Any, NamedTuple

from exactctrl.algebra.fields.exponential import exp
from exactctrl.algebra.reading.constructors import as_list, ratmatrix, scalar
from exactctrl.algebra.reading.parsing import evaluate
from exactctrl.algebra.text.syntax import Node, parse_tree
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_function import RationalFunction
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar, integer_exponent
from exactctrl.certificates.given import Unread
from exactctrl.certificates.given.models import States, plain, transfer_of

_MOST_TERMS = 120
_STEPS = ("step", "u", "Heaviside")


class _Signal(NamedTuple):
    """The first `terms`, the `poles` as pairs of a real and an imaginary part, and the highest power of t.

    The recurrence holds once the last step is switched on, which is after `wait` samples.
    """

    terms: list[Scalar]
    poles: frozenset[tuple[Scalar, Scalar]] = frozenset([(ZERO, ZERO)])
    degree: int = 0
    wait: int = 0

    @property
    def order(self) -> int:
        return len(self.poles) * (self.degree + 1) + self.wait


def _is_in_time(x: Any) -> bool:
    if isinstance(x, Node) and x.kind == "name" and x.parts[0] in ("t", "ramp", "step"):
        return True
    return isinstance(x, tuple) and any(map(_is_in_time, x))


class _Expansion:
    """So many samples of signals at this `period`; without one, so many derivatives at 0."""

    def __init__(self, count: int, period: Scalar | None) -> None:
        self.steps, self.period = range(count), period

    def exponential(self, gain: Scalar, rate: Scalar) -> _Signal:
        ratio = rate if self.period is None else exp(rate * self.period)
        return _Signal([gain * ratio**k for k in self.steps], frozenset([(rate, ZERO)]))

    def product(self, x: _Signal, y: _Signal) -> _Signal:
        if x.order * y.order > _MOST_TERMS**2:
            raise Unread
        if self.period is None:  # Leibniz's rule
            terms = [
                sum((x.terms[j] * y.terms[k - j] * comb(k, j) for j in range(k + 1)), ZERO)
                for k in self.steps
            ]
        else:
            terms = [a * b for a, b in zip(x.terms, y.terms)]
        poles = frozenset((a + c, b + d) for a, b in x.poles for c, d in y.poles)
        return _Signal(terms, poles, x.degree + y.degree, max(x.wait, y.wait))

    def function(self, name: str, argument: Node) -> _Signal:
        line = _Expansion(2, None).of(argument)
        offset, slope = line.terms
        if line.degree > 1 or line.poles != {(ZERO, ZERO)}:
            raise Unread
        if name == "exp":
            return self.exponential(exp(offset), slope)
        if name in _STEPS and slope == 1 and offset.is_zero:
            return self.exponential(ONE, ZERO)
        if name in _STEPS and slope == 1 and self.period is not None:
            wait = max(int(-offset / self.period), 0)
            return _Signal([ONE * int(k >= wait) for k in self.steps], wait=wait)
        if name not in ("sin", "cos") or not offset.is_zero or self.period is not None:
            raise Unread
        signs = (0, 1, 0, -1) if name == "sin" else (1, 0, -1, 0)
        return _Signal(
            [slope**k * signs[k % 4] for k in self.steps], frozenset([(ZERO, slope), (ZERO, -slope)])
        )

    def of(self, node: Node) -> _Signal:
        parts = node.parts
        if not _is_in_time(node):
            return self.exponential(scalar(evaluate(node, "")), ZERO)
        match node.kind:
            case "name" if parts[0] in ("t", "ramp"):
                ramp = [ONE * int(k == 1) if self.period is None else self.period * k for k in self.steps]
                return _Signal(ramp, degree=1)
            case "name" if parts[0] == "step":
                return self.exponential(ONE, ZERO)
            case "sum":
                signals = [self.of(x) for _, x in parts]
                columns = zip(*(x.terms for x in signals))
                terms = [sum((c * sign for c, (sign, _) in zip(column, parts)), ZERO) for column in columns]
                poles = frozenset(pole for x in signals for pole in x.poles)
                return _Signal(terms, poles, max(x.degree for x in signals), max(x.wait for x in signals))
            case "product" if not any(sign == "/" and _is_in_time(x) for sign, x in parts):
                factors = (
                    self.of(x) if sign == "*" else self.exponential(1 / scalar(evaluate(x, "")), ZERO)
                    for sign, x in parts
                )
                return reduce(self.product, factors)
            case "power" if parts[0] == Node("name", ("e",)):
                return self.function("exp", parts[1])
            case "power" if 0 < (k := integer_exponent(scalar(evaluate(parts[1], "")))) < _MOST_TERMS:
                return reduce(self.product, [self.of(parts[0])] * k)
            case "call":
                return self.function(parts[0], parts[1])
        raise Unread


def _is_transform(f: RationalFunction, node: Node, period: Scalar | None) -> bool:
    count = _Expansion(0, period).of(node).order + f.den.degree + 1
    if count > _MOST_TERMS:
        raise Unread
    terms = _Expansion(count, period).of(node).terms
    if not all(c.is_exact and set(c.parameters) <= set(f.parameters) for c in terms):
        raise Unread  # a name that is taken for a parameter here may be a signal, such as an impulse
    # The Laplace transform begins with 1/s, and the z transform with z^0.
    return (f.num.shifted(count - (period is not None)) // f.den) == Polynomial.from_ascending(terms[::-1])


def _entries(x: Any) -> list[Node | RationalFunction]:
    """The entries of a column: the syntax tree of each one that is written in time, or else its transform."""
    if "t" in map(str, getattr(x, "free_symbols", ())):
        x = x.tolist() if x.is_Matrix else str(x)
    if (items := as_list(x)) is not None:
        return [entry for item in items for entry in _entries(item)]
    if not isinstance(x, str):
        G = plain(x)
        return [*(transfer_of(G) if isinstance(G, States) else G.G).entries]
    if re.search(r"(?<![\w.^])1\( *t", x):  # a step, or a product
        raise Unread
    tree = parse_tree(re.sub(r"^\s*delta\s*$|(?:^|(?<=[\[;,]))\s*impulse\s*(?=[\];,]|$)", "1", x), _STEPS)
    if not _is_in_time(tree):
        return [*ratmatrix(evaluate(tree, x)).entries]
    nodes = [node for row in tree.parts for node in row] if tree.kind == "matrix" else [tree]
    return [node if _is_in_time(node) else ratmatrix(evaluate(node, x))[0, 0] for node in nodes]


def same_signal(given: Any, transforms: tuple[RationalFunction, ...], period: Scalar | None) -> bool:
    """Whether these are the transforms of the entries of `given`: in `z` if there is a `period`."""
    entries = _entries(given)
    if len(entries) != len(transforms):
        raise Unread
    return all(
        _is_transform(f, x, period) if isinstance(x, Node) else f.with_var(None) == x.with_var(None)
        for x, f in zip(entries, transforms)
    )
