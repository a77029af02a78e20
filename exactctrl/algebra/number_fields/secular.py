"""The roots of an integer polynomial of high degree: a search in doubles, and a proof in balls.

The coefficients of such a polynomial fix its roots only at hundreds of bits. But for any distinct points `b`,

    p(x) = leading * prod(x - b_j) * (1 + sum(W_j / (x - b_j))),
    W_i = p(b_i) / (leading * prod(b_i - b_j for j != i)),

and the nearer the points are to the roots, the better this *secular* form fixes them. So only the `n` values
`p(b_i)` take a high precision. Aberth's iteration solves the secular form in doubles, and its solutions are
the next points (Bini and Robol, J. Comput. Appl. Math. 272, 2014).

The search proves nothing. Since `p'/p` is the sum of `1/(x - root)`, a root lies within `n |p/p'|` of any
`x`. If `n` such discs are disjoint, each holds one root.
"""

from itertools import combinations
from math import inf
from typing import Any, NamedTuple

from flint import acb, arb, arb_poly, fmpz_poly

from exactctrl.algebra.raw.field import working_precision
from exactctrl.algebra.raw.root_clusters import on_circles

_ROUNDS, _SWEEPS = 60, 40
_LEAST_BITS = 160  # of the balls, so that the usual requests for more digits need no further work
_SETTLED = 2.0**-36  # a point is left to Newton's method once it is so much nearer to its root than to others
_EPSILON = 2.0**-52
_LARGEST = 1e100  # a modulus whose square doubles hold with room to spare


class _Evaluator:
    """Values of a polynomial, at a precision that rises as the points demand."""

    def __init__(self, p: fmpz_poly) -> None:
        self.p, self._lost, self._rounded = p, 64, dict[int, arb_poly]()
        self._most_lost = 64 * p.degree() + 4 * p.height_bits()

    def __call__(self, x: acb, bits: int) -> acb:
        """The value to `bits` bits, unless it is zero or nearly so."""
        while True:
            precision = (bits + self._lost) // 64 * 64 + 64
            with working_precision(precision):
                if precision not in self._rounded:
                    self._rounded[precision] = arb_poly([+arb(c) for c in self.p.coeffs()])
                y = self._rounded[precision](x)
            if y.rel_accuracy_bits() >= bits or self._lost > self._most_lost:
                return y
            self._lost += self._lost // 2


class _Points(NamedTuple):
    """Complex points, each the sum of two doubles, so that roots which agree to 16 digits stay apart."""

    high: Any
    low: Any

    def minus(self, others: "_Points") -> Any:
        """The matrix of all differences."""
        return (self.high[:, None] - others.high) + (self.low[:, None] - others.low)

    def moved(self, offsets: Any) -> "_Points":
        """The points plus these offsets, by Knuth's sum without a rounding error."""
        low = self.low + offsets
        high = self.high + low
        taken = high - self.high
        return _Points(high, (self.high - (high - taken)) + (low - taken))

    def exactly(self, i: int) -> acb:
        """One point, for arithmetic in balls."""
        with working_precision(128):
            return (acb(complex(self.high[i])) + acb(complex(self.low[i]))).mid()


def _log_value(value: _Evaluator, x: acb) -> complex:
    """The logarithm of `p(x) / leading`, since doubles could not hold the value."""
    y = value(x, 50)
    with working_precision(64):
        return -inf if y.contains(0) else complex((y.mid() / value.p.leading_coefficient()).log())


def _offsets(gaps: Any, weights: Any, moving: Any) -> Any:
    """How far each point is from a root of the secular form, by Aberth's iteration on the `moving` ones."""
    import numpy

    offsets = numpy.zeros_like(weights)
    room = numpy.partition(abs(gaps[moving]), 1, axis=1)[:, 1]
    offsets[moving] = -weights[moving] * numpy.minimum(1, 0.1 * room / abs(weights[moving]))
    for _ in range(_SWEEPS):
        if not len(moving):
            break
        from_points = gaps[moving] + offsets[moving, None]
        to_points, to_roots = 1 / from_points, 1 / (from_points - offsets)
        to_roots[numpy.arange(len(moving)), moving] = 0
        value, slope = 1 + to_points @ weights, -(to_points * to_points) @ weights
        step = 1 / (slope / value + to_points.sum(axis=1) - to_roots.sum(axis=1))
        is_useful = numpy.isfinite(step) & (abs(value) > 64 * _EPSILON * (1 + abs(to_points) @ abs(weights)))
        offsets[moving[is_useful]] -= step[is_useful]
        moving = moving[is_useful & (abs(step) > 4 * _EPSILON * abs(offsets[moving]))]
    return offsets


def _search(value: _Evaluator) -> _Points | None:
    """Points near all the roots, or None."""
    import numpy

    with working_precision(64):
        start = numpy.array([complex(x) for x in on_circles([acb(c) for c in value.p.coeffs()])])
    points, logs, moving = _Points(start, 0 * start), 0 * start, numpy.arange(len(start))
    with numpy.errstate(all="ignore"):
        for _ in range(_ROUNDS):
            moduli = abs(points.high)
            if not ((1 / _LARGEST < moduli) & (moduli < _LARGEST)).all():
                return None
            logs[moving] = [_log_value(value, points.exactly(i)) for i in moving.tolist()]
            gaps = points.minus(points)
            sizes, turns = abs(gaps) + numpy.eye(len(start)), numpy.exp(1j * numpy.angle(gaps))
            weights = numpy.exp(logs - numpy.log(sizes).sum(axis=1)) / turns.prod(axis=1)
            if not numpy.isfinite(weights).all():
                return None
            numpy.fill_diagonal(sizes, moduli)
            moving = numpy.flatnonzero(abs(weights) > _SETTLED * sizes.min(axis=1))
            if not len(moving):
                return points.moved(-weights)
            points = points.moved(_offsets(gaps, weights, moving))
    return None


def _box(value: _Evaluator, slope: _Evaluator, x: acb, bits: int) -> acb | None:
    """A box of `bits` correct bits that holds a root, by Newton's method from `x`. A real `x` stays real."""
    wanted = 80  # the bits of a step, which are about those that `x` has
    for _ in range(bits.bit_length()):
        top, bottom = value(x, wanted), slope(x, wanted)
        with working_precision(2 * bits + 64):
            step = top / bottom
            radius = arb(0, (value.p.degree() * step).abs_upper())
            box = x + acb(radius, radius)
            if not box.is_finite():
                return None
            if box.rel_accuracy_bits() >= bits:
                return box
            x, wanted = (x - step).mid(), min(2 * wanted, bits)
    return None


def secular_roots(p: fmpz_poly, bits: int) -> list[acb] | None:
    """Disjoint balls of `bits` correct bits around the roots of a square-free `p`; None if the search fails.

    The imaginary part of a real root is exactly zero.
    """
    value, slope = _Evaluator(p), _Evaluator(p.derivative())
    if (points := _search(value)) is None:
        return None
    conjugates = abs(points.minus(_Points(points.high.conj(), points.low.conj()))).argmin(axis=1)
    boxes = []
    for i in (i for i, j in enumerate(conjugates) if i <= j):
        x, is_real = points.exactly(i), i == conjugates[i]
        if (box := _box(value, slope, acb(x.real) if is_real else x, max(bits, _LEAST_BITS))) is None:
            return None
        boxes += [box] if is_real else [box, box.conjugate(exact=True)]
    if len(boxes) != p.degree() or any(a.overlaps(b) for a, b in combinations(boxes, 2)):
        return None
    with working_precision(2 * bits + _LEAST_BITS):  # in FLINT's order, which ranks roots that print alike
        boxes.sort(key=lambda box: (abs(box.imag.mid()), box.real.mid(), -box.imag.mid()))
    # A box that is symmetric about the axis holds the conjugate of its one root too.
    return [acb(box.real) if box.imag.mid().is_zero() else box for box in boxes]
