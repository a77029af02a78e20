"""The positive roots of a polynomial, isolated by Descartes' rule of signs and bisection."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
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


def _variations(p: Polynomial, a: fmpq, b: fmpq) -> int:
    """Descartes' bound on the number of roots in `(a, b)`, which is exact when it is 0 or 1."""
    if p._field is QQ:
        stretched = p._raw(fmpq_poly([a, b - a])).numer().coeffs()
        signs = [c > 0 for c in fmpz_poly(stretched[::-1])(fmpz_poly([1, 1])).coeffs() if c]
    else:
        x = Polynomial.variable()
        moved = p(x * Scalar(QQ, b - a) + Scalar(QQ, a)).reversed()(x + 1)
        signs = [c > 0 for c in moved.ascending if c]
    return sum(left != right for left, right in pairwise(signs))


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
    if p.is_exact and (repeated := p.gcd(p.derivative())).degree:
        p = p // repeated
    pending = [(_TWO**-bottom, _TWO**top)]
    while pending:
        a, b = pending.pop()
        count = _variations(p, a, b)
        if count == 1:
            yield IsolatedRoot(p, Scalar(QQ, a), Scalar(QQ, b))
        elif count:
            point = _split(p, a, b)
            pending += [(point, b), (a, point)]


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


def in_squares(p: Polynomial) -> Polynomial:
    """For an even `p`, the polynomial `q` with `q(ω²) = p(jω)`."""
    field = p._field
    if field is QQ:
        numerators = p._raw.numer().coeffs()[::2]
        return Polynomial(QQ, fmpq_poly(fmpz_poly(numerators)(fmpz_poly([0, -1])), p._raw.denom()))
    return Polynomial(field, field.poly(p._raw.coeffs()[::2])).reflected()
