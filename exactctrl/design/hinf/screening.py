"""A quick way to drop a candidate controller, so that the exact proof of a large loop is run once.

Doubles propose the frequency of the peak, and the gain there is computed again from residuals in multiple
precision. So a loop that is too stiff or too sensitive for doubles is passed on to the proof.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.algebra.roots.root_counts import count_roots
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.systems.frequency.hinf_norm import LARGE_LOOP
from exactctrl.systems.models.statespace import StateSpace

_MANY = 16  # states, or channels
_GRID = 100  # frequencies, besides those of the poles
_BITS = 320
_STEPS = 8  # of refinement
_NOISE = 1e-9  # a relative excess that rounding may explain


class Response:
    """The frequency response of a loop. In doubles, the Schur form makes each point a triangular solve."""

    def __init__(self, loop: StateSpace) -> None:
        from scipy import linalg

        self._discrete, self._matrices = loop.is_discrete, [BallMatrix.of(M, _BITS) for M in loop.matrices]
        A, self._B, C, self._D = (M.floats() for M in self._matrices)
        A, (scale, _) = linalg.matrix_balance(A, permute=False, separate=True)
        T, U = linalg.rsf2csf(*linalg.schur(A))
        self._into, self._back = U.conj().T / scale, scale[:, None] * U
        self._shifted, self.poles, self._C = -T, T.diagonal(), C @ self._back

    def _solved(self, point: complex, right: Any) -> Any:
        import numpy
        from scipy import linalg

        numpy.fill_diagonal(self._shifted, point - self.poles)
        return linalg.solve_triangular(self._shifted, right, check_finite=False)

    def singular_values(self, points: Any) -> Any:
        """A row for each point, the largest first."""
        import numpy

        B = self._into @ self._B
        return numpy.linalg.svd([self._D + self._C @ self._solved(s, B) for s in points], compute_uv=False)

    def looks_unstable(self) -> bool:
        """Whether a pole is outside the stable region by more than the rounding of the largest one."""
        outside = abs(self.poles) - 1 if self._discrete else self.poles.real
        return bool(outside.max() > _NOISE * abs(self.poles).max())

    def likely_peak(self) -> tuple[complex, float]:
        """The point of the boundary with the largest gain among those tried, and that gain."""
        import numpy

        poles = (self.poles - 1) / (self.poles + 1) if self._discrete else self.poles
        sizes = abs(poles[poles != 0])
        grid = numpy.geomspace(sizes.min(initial=1) / 10, sizes.max(initial=1) * 10, _GRID)
        points = 1j * numpy.concatenate([grid, poles.imag[poles.imag > abs(poles.real)]])
        points = (1 + points) / (1 - points) if self._discrete else points
        gains = self.singular_values(points)[:, 0]
        return complex(points[numpy.argmax(gains)]), float(max(gains))

    def refined_gain(self, point: complex) -> float:
        """The gain at a point by iterative refinement of the state `X + jY`; 0 if that does not settle."""
        import numpy

        (A, B, C, D), a, b = self._matrices, point.real, point.imag
        X, Y, before = B * 0, B * 0, numpy.inf
        for _ in range(_STEPS):
            residual = (B + A @ X - X * a + Y * b).floats() + 1j * (A @ Y - Y * a - X * b).floats()
            step = self._back @ self._solved(point, self._into @ residual)
            X, Y = X + BallMatrix.of_floats(step.real, _BITS), Y + BallMatrix.of_floats(step.imag, _BITS)
            gain = float(numpy.linalg.norm((D + C @ X).floats() + 1j * (C @ Y).floats(), 2))
            if abs(gain - before) < gain * _NOISE / 10:
                return gain
            before = gain
        return 0


def is_worth_screening(loop: StateSpace) -> bool:
    """Whether the proof costs much more than this does. It forms a polynomial for each channel."""
    return loop.nstates >= (_MANY if loop.ninputs * loop.noutputs >= _MANY else LARGE_LOOP)


def plainly_fails(loop: StateSpace, gamma: Scalar, trusting: bool = False) -> bool:
    """Whether the `loop` was found to have a gain above `gamma`, or to be unstable. False shows nothing.

    If `trusting`, the poles of a large loop are taken from doubles.
    """
    import numpy

    with suppress(ValueError, OverflowError, ZeroDivisionError), numpy.errstate(all="ignore"):
        level, response = float(gamma) * (1 + _NOISE), Response(loop)
        point, gain = response.likely_peak()
        if gain > level and response.refined_gain(point) > level:
            return True
        if loop.nstates >= LARGE_LOOP:
            return trusting and response.looks_unstable()
    return loop.is_exact and not count_roots(loop.A.charpoly(), loop.is_discrete).all_stable
