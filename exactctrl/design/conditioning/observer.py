"""A stabilizing state feedback and observer with moderate gains, and the coprime factors that they give.

Where the poles are free, the gains are those of the LQ regulator for the cost `|y|^2 + |u|^2` and of its
dual, which do not depend on the plant's coordinates. They are computed, cut to short decimals, and
then proved to stabilize. The factors are exact for whatever gains these are.
"""

import warnings
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from exactctrl.algebra.approximate.decimals import rounded
from exactctrl.algebra.reading.constructors import matrix
from exactctrl.algebra.roots.root_counts import count_roots
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.value import all_rational, fact, with_fact
from exactctrl.design.conditioning.gains import require_numbers
from exactctrl.design.lq.regulator import lqr
from exactctrl.design.state_feedback.brunovsky import Brunovsky
from exactctrl.design.state_feedback.placement import robust_placement
from exactctrl.errors import Undecided
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.statespace import StateSpace

_DIGITS, _MORE_DIGITS = (3, 4, 6, 9, 12), (6, 12, 24, 48)
_KEPT_DECAY = 0.9  # the share of the slowest decay that cutting a gain short must leave
_NOISE = 1e-13  # entries so far below the largest would only lengthen the exact numbers


def _gains_in_doubles(G: StateSpace) -> Iterator[Matrix]:
    """Roundings of scipy's LQ gain whose loops seem to decay nearly as fast, the shortest first."""
    import numpy
    from scipy import linalg

    A, B, C, R = numpy.array(G.A), numpy.array(G.B), numpy.array(G.C), numpy.eye(G.ninputs)
    solve = linalg.solve_discrete_are if G.is_discrete else linalg.solve_continuous_are

    def decay(gain: Any) -> float:
        poles = numpy.linalg.eigvals(A - B @ gain)
        return float(1 - abs(poles).max() if G.is_discrete else -poles.real.max())

    try:
        with warnings.catch_warnings(action="ignore"):
            X = solve(A, B, C.T @ C, R)
            K = numpy.linalg.solve(R + B.T @ X @ B, B.T @ X @ A) if G.is_discrete else B.T @ X
            wanted = _KEPT_DECAY * decay(K)
    except ValueError:  # LinAlgError is one, and so is the refusal of an infinite entry
        return
    for floor, digits in product((_NOISE * abs(K).max(), 0), _DIGITS):
        short = rounded(matrix(numpy.where(abs(K) > floor, K, 0)), digits)
        if decay(numpy.array(short)) >= wanted > 0:
            yield short


def _gains_in_high_precision(G: StateSpace) -> Iterator[Matrix]:
    """Roundings of the same gain, for an equation that doubles cannot solve, as in a companion form."""
    G = G if all_rational(G) else rounded(G, 2 * _MORE_DIGITS[-1])
    K = lqr(G, G.C.T @ G.C, 1).K
    return (rounded(K, digits) for digits in _MORE_DIGITS)


def _stabilizing_gain(G: StateSpace, factor: Polynomial | None) -> Matrix:
    """A `K` that makes `A - B K` stable, for a stabilizable model. Moved poles go to the root of `factor`."""
    if not G.nstates:
        return G.B.T
    if factor is not None:
        form = Brunovsky(G.A, G.B)
        return robust_placement(form, factor**form.reached, None)
    for proposals in (_gains_in_doubles, _gains_in_high_precision):
        for K in proposals(G):
            if count_roots((G.A - G.B @ K).charpoly(), G.is_discrete).all_stable:
                return K
    raise Undecided("floating point found no stabilizing gain for this plant; give pole, or leave out robust")


class ObserverDesign(NamedTuple):
    """A `plant`, with gains for which `A - B K` and `A - L C` are stable."""

    plant: StateSpace
    K: Matrix
    L: Matrix

    @staticmethod
    def of(G: StateSpace, factor: Polynomial | None) -> "ObserverDesign":
        """The design for a stabilizable and detectable model. Without a `factor`, the poles are free."""
        require_numbers("robust=True", G)
        return ObserverDesign(G, _stabilizing_gain(G, factor), _stabilizing_gain(G.T, factor).T)

    def right_factors(self) -> StateSpace:
        """`[D, -Y_left; N, X_left]`, which has the poles of `A - B K`."""
        (A, B, C, D), K, L = self.plant.matrices, self.K, self.L
        inputs, outputs = Matrix.hstack([B, L]), Matrix.vstack([-K, C - D @ K])
        return StateSpace(A - B @ K, inputs, outputs, _unit_triangle(D), self.plant.dt)

    def left_factors(self) -> StateSpace:
        """Its inverse `[X, Y; -N_left, D_left]`, which has the poles of `A - L C`."""
        (A, B, C, D), K, L = self.plant.matrices, self.K, self.L
        inputs, outputs = Matrix.hstack([B - L @ D, L]), Matrix.vstack([K, -C])
        return StateSpace(A - L @ C, inputs, outputs, _unit_triangle(-D), self.plant.dt)

    def central(self) -> StateSpace:
        """`X^-1 [I, Y]`: the observer, whose control `u = -K x + v` is this map of `v` and `-y`."""
        (A, B, C, D), K, L = self.plant.matrices, self.K, self.L
        driven, direct = B - L @ D, Matrix.hstack([Matrix.identity(K.nrows), D.T * 0])
        return StateSpace(A - L @ C - driven @ K, Matrix.hstack([-driven, L]), K, direct, self.plant.dt)


def with_states(form: CharacteristicForm, K: StateSpace) -> CharacteristicForm:
    """The form of `K`, which remembers `K`. A realization found from `L/d` would have far longer numbers."""
    return with_fact(form, "states", K)


def known_states(K: Any) -> StateSpace | None:
    """The model that `with_states` was given."""
    states: StateSpace | None = fact(K, "states")
    return states


def _unit_triangle(D: Matrix) -> Matrix:
    p, m = D.shape
    return Matrix.block([[Matrix.identity(m), Matrix.zeros(m, p)], [D, Matrix.identity(p)]])
