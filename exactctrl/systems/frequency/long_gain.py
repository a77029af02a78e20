"""The gain of a model whose exact polynomials are long: a search in doubles, and a proof in balls.

The search only proposes frequencies, at which the gain is then evaluated exactly. That a level is never
reached is proved on a short polynomial below the exact one. Where that fails, the exact one decides.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from exactctrl.algebra.balls.axis_balls import LONG_ORDER, AxisBalls, is_long
from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.roots.positive_roots import positive_roots
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ZERO, Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.answers import lazy
from exactctrl.systems.frequency.singular_value_level import (
    FractionGain,
    Gain,
    StateGain,
    as_real,
    frequencies_between,
)
from exactctrl.systems.models.statespace import StateSpace

WIDE = 6  # inputs and outputs, from which one characteristic polynomial beats a polynomial determinant
_VERY_LONG = 6  # times the work from which balls save time
_OCTAVES = 12  # of the first look at the gain, on each side of a typical frequency
_DIGITS = 16  # of a double
_GOLDEN_SECTION = scalar("0.382")


class LongGain(FractionGain):
    """The gain of a rational `L/d`. `model` is a state-space model of it, if one is at hand."""

    def __init__(self, L: PolyMatrix, d: Polynomial, discrete: bool, model: StateSpace | None) -> None:
        super().__init__(L, d, discrete)
        self._model, self._axis = model, AxisBalls(self._L, self._d)
        self._is_very_long = is_long(L, d, times=_VERY_LONG)

    def level_polynomial(self, gamma: Scalar) -> Polynomial:
        if self._model is not None and _suits_hamiltonian(self._model):
            return StateGain(self._model).level_polynomial(gamma)
        return super().level_polynomial(gamma)

    def _squared_at(self, omega: Scalar) -> Matrix:
        # To evaluate first, and multiply then, spares the products of long polynomials.
        real, imag = self._axis.exact_value(omega)
        value = Matrix.vstack([real, imag]) if real.ncols == 1 else as_real(real, imag)
        return value.T @ value

    def _resonances(self) -> list[Scalar]:
        """The frequencies of the lightly damped poles, whose peaks a grid would miss."""
        import numpy

        if self._model is not None:
            with suppress(ValueError), numpy.errstate(all="ignore"):  # past the range of doubles
                poles = numpy.linalg.eigvals(BallMatrix.of(self._model.A, 53).floats())
                poles = (poles - 1) / (poles + 1) if self._model.is_discrete else poles
                return [scalar(float(s.imag)) for s in poles if abs(s.real) < s.imag < numpy.inf]
        return []

    def _summit(self, frequencies: Sequence[Scalar]) -> Scalar:
        """Nearly the local peak beside the best of these ascending frequencies, by golden sections."""
        points = [(omega, self._axis.rough_gain(omega)) for omega in frequencies]
        k = max(range(len(points)), key=lambda k: points[k][1])
        left, best, right = points[max(k - 1, 0)], points[k], points[min(k + 1, len(points) - 1)]
        while (best[1] - min(left[1], right[1])) * 10 ** (_DIGITS - 2) > best[1]:
            far = left if best[0] - left[0] > right[0] - best[0] else right
            omega = (best[0] + (far[0] - best[0]) * _GOLDEN_SECTION).rounded(_DIGITS)
            if omega in (best[0], far[0]) or not left[0] < omega < right[0]:
                break
            inner = sorted([best, (omega, self._axis.rough_gain(omega))])
            left, best, right = (left, *inner) if inner[0][1] >= inner[1][1] else (*inner, right)
        return best[0]

    def first_guess(self) -> Scalar | None:
        # The last digits of a bracket and of its frequency depend on the path of the search. So the exact
        # path is kept for as long as it takes about a second.
        return self._likely_peak if self._is_very_long else None

    @lazy
    def _likely_peak(self) -> Scalar:
        """The highest peak that a grid of frequencies leads to."""
        octaves = (self._axis.unit * scalar(2) ** k for k in range(-_OCTAVES, _OCTAVES + 1))
        return self._summit(sorted({ZERO, *(omega.rounded(3) for omega in octaves), *self._resonances()}))

    def suspects(self, gamma: Scalar) -> Iterator[list[Scalar]]:
        bits = self._axis.bits
        for _ in range(3):
            if (level := self._axis.below_level(gamma, bits)) is not None:
                roots = positive_roots(level)
                if (first := next(roots, None)) is None:
                    yield []
                    return
                yield [self._likely_peak]
                found = [first, *roots]
                if between := [(x * self._axis.unit) for x in frequencies_between(found)]:
                    ends = [between[0] / 2, *between, between[-1] * 2]
                    yield [self._summit(ends)]
                    yield between  # doubles cannot climb the last digits of a peak
            bits *= 2


def _suits_hamiltonian(G: StateSpace) -> bool:
    return min(G.shape) >= WIDE and not G.is_discrete


def fraction_gain(L: PolyMatrix, d: Polynomial, discrete: bool, model: StateSpace | None = None) -> Gain:
    """The gain of the stable `L/d`, where `d` times any minor is a polynomial; `model` may realize it."""
    return LongGain(L, d, discrete, model) if is_long(L, d) else FractionGain(L, d, discrete)


def model_gain(G: StateSpace) -> Gain:
    """The gain of a model whose every mode is stable."""
    if _suits_hamiltonian(G) and not (G.nstates >= LONG_ORDER and all_rational(G)):
        return StateGain(G)
    return fraction_gain(*G.characteristic_pair(), G.is_discrete, G)
