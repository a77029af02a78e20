"""A long rational matrix `L/d` along the imaginary axis, in balls.

Exact arithmetic on `|d|² det(γ² I - G* G)` handles many thousands of digits that its sign does not depend on.
Here that polynomial is interpolated from its values on a circle, by the discrete Fourier transform. The lower
ends of its coefficients' balls give a short polynomial that is below it for every positive argument.
"""

from __future__ import annotations

from flint import acb, acb_mat, arb, arb_poly, fmpq, fmpq_mat, fmpq_poly, fmpz_poly

from exactctrl.algebra.balls.ball_matrix import exponent_above
from exactctrl.algebra.raw.field import exact_value, working_precision
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import Scalar

LONG_ORDER = 20  # below this degree, exact arithmetic is the faster
_LONG_WORK = 80_000  # and so it is while a product of polynomials has fewer bits than about this
_SPARE_BITS = 128


def is_long(L: PolyMatrix, d: Polynomial, times: int = 1) -> bool:
    """Whether `L/d` has rational coefficients, and `times` the digits from which `AxisBalls` saves time."""
    if d.degree < LONG_ORDER or L._field is not QQ or d._field is not QQ:
        return False
    return bool(d.degree * d._flint.numer().height_bits() * min(L.shape) ** 2 >= times * _LONG_WORK)


def _quick_length(least: int) -> int:
    """A length of at least this, with few odd factors, which makes a Fourier transform quick."""
    return min(odd << ((least - 1) // odd).bit_length() for odd in (1, 3, 5))


class AxisBalls:
    """The proper `G = L/d` with rational coefficients, where `d` is stable and not constant.

    `d` times any minor of `G` must be a polynomial. `unit` is a typical frequency, near the geometric mean of
    the poles' moduli, and `bits` is a precision that is likely to outlast the cancellation in `d(jω)`.
    """

    def __init__(self, L: PolyMatrix, d: Polynomial) -> None:
        self._shape, self._order = L.shape, d.degree
        self._exact = [p._flint for p in (d, *L.entries)]
        with working_precision(64):
            sizes = arb_poly(d._flint).coeffs()
            mantissa, exponent = abs(sizes[0] / sizes[-1]).root(d.degree).mid().man_exp()
            cut = max(int(mantissa.bit_length()) - 8, 0)
            # The factor keeps the circle away from poles at round numbers.
            self._unit = (mantissa >> cut) * fmpq(2) ** (int(exponent) + cut) * fmpq(1021, 1024)
            scaled = [exponent_above(c * arb(self._unit) ** k) for k, c in enumerate(sizes)]
        self.unit = Scalar(QQ, self._unit)
        self.bits = 2 * int(max(scaled) - min(scaled[0], scaled[-1])) + d.degree + _SPARE_BITS
        self._halves: list[tuple[arb_poly, arb_poly]] = []

    def exact_value(self, omega: Scalar) -> tuple[Matrix, Matrix]:
        """The real and the imaginary part of `G(jω)`, for a rational `ω`."""
        w = omega._rational()
        (a, b), *above = (
            (fmpz_poly(c[::2])(-w * w) / p.denom(), fmpz_poly(c[1::2])(-w * w) * w / p.denom())
            for p in self._exact
            for c in [p.numer().coeffs()]
        )
        real, imag = (fmpq_mat(*self._shape, list(part)) for part in zip(*above))
        size = a * a + b * b
        return Matrix(QQ, (real * a + imag * b) / size), Matrix(QQ, (imag * a - real * b) / size)

    def rough_gain(self, omega: Scalar) -> Scalar:
        """The largest singular value of `G(jω)`, to about the precision of a double. It proves nothing."""
        import numpy

        with working_precision(self.bits // 2):
            if not self._halves:
                parts = (arb_poly(p).coeffs() for p in self._exact)
                self._halves = [(arb_poly(c[::2]), arb_poly(c[1::2])) for c in parts]
            w = arb(omega._rational())
            square = -w * w
            below, *above = (acb(even(square), odd(square) * w).mid() for even, odd in self._halves)
        with working_precision(64):
            largest = max(abs(x).mid() for x in above)
            if largest.is_zero() or below.is_zero():
                return Scalar(QQ, QQ.zero)
            shape = numpy.array([complex(x / largest) for x in above]).reshape(self._shape)
            norm = numpy.linalg.svd(shape, compute_uv=False)[0]
            return Scalar(QQ, exact_value(largest / abs(below) * float(norm)))

    def _on_circle(self, count: int) -> list[tuple[acb, ...]]:
        """At each of `count` points around the circle of radius `unit`: `d`, and then the entries of `L`."""
        powers = [arb(self._unit) ** k for k in range(self._order + 1)]
        scaled = ([c * power for c, power in zip(arb_poly(p).coeffs(), powers)] for p in self._exact)
        return list(zip(*(acb.dft(c + [0] * (count - len(c))) for c in scaled)))

    def below_level(self, gamma: Scalar, bits: int) -> Polynomial | None:
        """A polynomial in `(ω/unit)²` that is at most a positive multiple of `|d|² det(γ² I - G* G)`.

        It is positive at zero. None if these `bits` are too few for that.
        """
        count, (rows, columns) = _quick_length(self._order + 1), self._shape
        with working_precision(bits):
            points, identity = self._on_circle(2 * count), acb_mat(columns, columns, 1)
            square, values = gamma._field.ball(gamma._raw, bits) ** 2, []
            for k in range(count // 2 + 1):  # the points `k` and `k + count` are some `s` and `-s`
                (d, *L), (d_mirrored, *L_mirrored) = points[k], points[k + count]
                product = acb_mat(rows, columns, L_mirrored).transpose() * acb_mat(rows, columns, L)
                size = d * d_mirrored
                values.append((identity - product * (1 / (size * square))).det() * size)
            values += [values[count - k].conjugate() for k in range(len(values), count)]
            in_s_squared = acb.dft(values, inverse=True)[: self._order + 1]
            balls = [-c.real if k % 2 else c.real for k, c in enumerate(in_s_squared)]
            if not (all(c.is_finite() for c in balls) and balls[0] > 0):
                return None
            step = arb((1, int(max(exponent_above(c) for c in balls)) - bits))
            floors = [exact_value((c / step).lower()).floor() for c in balls]
        return Polynomial(QQ, fmpq_poly(floors), None) if floors[0] > 0 else None
