"""A quick way to drop a candidate controller, so that the exact proof of a large loop is run once.

Doubles propose the frequency of the peak, and the gain there is computed again in multiple precision. So a
loop that is too stiff or too sensitive for doubles is passed on to the proof, and is never wrongly dropped.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from exactctrl.algebra.linear.ball_matrix import BallMatrix
from exactctrl.algebra.roots.root_counts import count_roots
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.systems.models.statespace import StateSpace

_MANY = 16  # states, or channels
_GRID = 60  # frequencies, besides those of the poles
_BITS = 320
_CLEARLY = 1 + 1e-9


def _likely_peak(A: Any, B: Any, C: Any, D: Any, discrete: bool) -> tuple[complex, float]:
    """The point of the boundary with the largest gain among those tried, and that gain."""
    import numpy

    poles = numpy.linalg.eigvals(A)
    poles = (poles - 1) / (poles + 1) if discrete else poles
    sizes = abs(poles[poles != 0])
    grid = numpy.geomspace(sizes.min(initial=1) / 10, sizes.max(initial=1) * 10, _GRID)
    points = 1j * numpy.concatenate([grid, poles.imag[poles.imag > abs(poles.real)]])
    points = (1 + points) / (1 - points) if discrete else points
    identity = numpy.eye(len(A))
    gains = [numpy.linalg.norm(D + C @ numpy.linalg.solve(s * identity - A, B), 2) for s in points]
    return complex(points[numpy.argmax(gains)]), float(max(gains))


def _gain_at(A: BallMatrix, B: BallMatrix, C: BallMatrix, D: BallMatrix, point: complex) -> float:
    import numpy

    # The inverse of M + jh is (M - jh) (M² + h²)^-1.
    M, h = A.identity() * point.real - A, point.imag
    X = (M @ M + A.identity() * h * h).mid.rough_inverse() @ B
    return float(numpy.linalg.norm((D + C @ (M @ X)).floats() - 1j * (C @ X * h).floats(), 2))


def is_worth_screening(loop: StateSpace) -> bool:
    """Whether the exact proof costs much more than this does. It forms a polynomial for each channel."""
    return loop.nstates >= _MANY and loop.ninputs * loop.noutputs >= _MANY


def plainly_fails(loop: StateSpace, gamma: Scalar) -> bool:
    """Whether the `loop` was found to have a gain above `gamma`, or to be unstable. False shows nothing."""
    import numpy

    A, B, C, D = (BallMatrix.of(M, _BITS).mid for M in loop.matrices)
    with suppress(ValueError, OverflowError, ZeroDivisionError), numpy.errstate(all="ignore"):
        level = float(gamma) * _CLEARLY
        point, gain = _likely_peak(A.floats(), B.floats(), C.floats(), D.floats(), loop.is_discrete)
        if gain > level and _gain_at(A, B, C, D, point) > level:
            return True
    return loop.is_exact and not count_roots(loop.A.charpoly(), loop.is_discrete).all_stable
