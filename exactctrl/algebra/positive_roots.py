"""The positive roots of a polynomial, isolated by Descartes' rule of signs and bisection."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from operator import ne
from typing import NamedTuple

from flint import fmpq, fmpq_poly, fmpz_poly

from exactctrl.algebra.polynomial import Polynomial
from exactctrl.algebra.rationals import QQ
from exactctrl.algebra.scalar import Scalar

_TWO = fmpq(2)


class IsolatedRoot(NamedTuple):
    """The one root of the square-free `polynomial` between two rationals; they are equal if it is one."""

    polynomial: Polynomial
    lower: Scalar
    upper: Scalar

    def narrowed(self, bits: int) -> IsolatedRoot:
        """The same root, in an interval no wider than `2^-bits` times its lower end.

        The secant picks one of `parts` equal pieces. A hit squares their number, so the digits double.
        """
        p, a, b = self
        parts, at_a, at_b = 4, p(a), p(b)
        while (b - a) * 2**bits > a:
            step = (b - a) / parts
            share = (at_a / (at_a - at_b))._nearby(parts.bit_length() // 3 + 2)
            piece = min(max(int((share * parts).floor()), 0), parts - 1)
            for x in (a + step * piece, a + step * (piece + 1)):
                if a < x < b:
                    value = p(x)
                    if not value:
                        return IsolatedRoot(p, x, x)
                    if value.sign() == at_a.sign():
                        a, at_a = x, value
                    else:
                        b, at_b = x, value
            parts = min(parts**2, 4 << bits) if b - a == step else max(2, 1 << parts.bit_length() // 2 - 1)
        return IsolatedRoot(p, a, b)


def _changes(signs: list[bool]) -> int:
    return sum(map(ne, signs, signs[1:]))


def _variations(p: Polynomial, a: fmpq, b: fmpq | None) -> int:
    """Descartes' bound on the roots in `(a, b)`, where None is infinity. It is exact when it is 0 or 1."""
    width = a if b is None else b - a
    if p._field is QQ:
        integers = p._raw(fmpq_poly([a, width])).numer().coeffs()
        if b is not None:
            integers = fmpz_poly(integers[::-1])(fmpz_poly([1, 1])).coeffs()
        return _changes([c > 0 for c in integers if c])
    x = Polynomial.variable()
    moved = p(x * Scalar(QQ, width) + Scalar(QQ, a))
    return _changes([c > 0 for c in (moved if b is None else moved.reversed()(x + 1)).ascending if c])


def _sizes(p: Polynomial) -> list[tuple[int, int, bool]]:
    """For each non-zero coefficient: its power, its binary logarithm to within 2, and its sign."""
    if p._field is QQ:
        return [(k, int(c.bit_length()), c > 0) for k, c in enumerate(p._raw.numer().coeffs()) if c]
    near = [(k, c._nearby(3)) for k, c in enumerate(p.ascending) if c]
    return [(k, int(q.p.bit_length() - q.q.bit_length()), q > 0) for k, q in near]


def _exponent_bound(sizes: list[tuple[int, int, bool]]) -> int | None:
    """`e` with every positive root under `2^e`, or None if there is no sign change. The leading term is last.

    Such a root is under twice the largest `|c_k / c_n|^(1/(n-k))`, over the `c_k` opposite in sign to `c_n`.
    """
    n, size, sign = sizes[-1]
    exponents = [-((size - own - 4) // abs(n - k)) for k, own, other in sizes if other != sign]
    return max(exponents) + 1 if exponents else None


def _split(p: Polynomial, a: fmpq, b: fmpq) -> fmpq:
    """A point inside `(a, b)` that is no root: near the geometric mean, since roots spread over decades."""
    octaves = int((b / a).floor().bit_length()) - 1
    point = a * _TWO ** (octaves // 2) if octaves > 1 else (a + b) / 2
    while not p(Scalar(QQ, point)):
        point = (3 * point + b) / 4
    return point


def positive_roots(p: Polynomial) -> Iterator[IsolatedRoot]:
    """The distinct positive roots of a non-zero polynomial, in ascending order."""
    sizes = _sizes(p)
    top, bottom = _exponent_bound(sizes), _exponent_bound(sizes[::-1])
    if top is None or bottom is None or top <= -bottom:
        return
    if p._field.is_exact and (repeated := p.gcd(p.derivative())).degree:
        yield from positive_roots(p // repeated)
        return
    least, most = _TWO**-bottom, _TWO**top

    def bound(a: fmpq, b: fmpq) -> int:
        wide = b > 4 * a  # an end at zero or at infinity then saves a shift, and adds no positive root
        return _variations(p, QQ.zero if wide and a == least else a, None if wide and b == most else b)

    pending = [(least, most, _changes([sign for _, _, sign in sizes]))]
    while pending:
        a, b, count = pending.pop()
        if count == 1:
            yield IsolatedRoot(p, Scalar(QQ, a), Scalar(QQ, b))
        elif count:
            point = _split(p, a, b)
            left = bound(a, point)
            # The bounds of two halves add up to that of the whole, less an even number.
            pending += [(point, b, count - left if count - left < 2 else bound(point, b)), (a, point, left)]


def gaps(roots: list[IsolatedRoot]) -> Iterator[tuple[Scalar, Scalar, int]]:
    """For each two neighbours: rationals between them, and a number of digits.

    The rationals match the roots to that many digits, about twice as many as tell the roots apart.
    """
    for left, right in pairwise(roots):
        bits = 10
        while True:
            bits *= 2
            left, right = left.narrowed(bits), right.narrowed(bits)
            if (right.lower - left.upper) * 2 ** (bits // 2 - 4) > right.upper:
                break
        yield left.upper, right.lower, bits * 3 // 10


def _alternated(p: Polynomial, step: int) -> Polynomial:
    """The polynomial of every `step`-th coefficient, with every second one of these negated."""
    if p._field is not QQ:
        return Polynomial.from_ascending(p.ascending[::step], p.var).reflected()
    kept = p._raw.numer().coeffs()[::step]  # as integers, which need no cancelling one by one
    kept[1::2] = [-c for c in kept[1::2]]
    return p._like(fmpq_poly(fmpz_poly(kept), p._raw.denom()))


def mirrored(p: Polynomial) -> Polynomial:
    """`p(-s)`, quickly for long rational coefficients."""
    return _alternated(p, 1)


def in_squares(p: Polynomial) -> Polynomial:
    """For an even `p`, the polynomial `q` with `q(ω²) = p(jω)`."""
    return _alternated(p, 2).with_var(None)
