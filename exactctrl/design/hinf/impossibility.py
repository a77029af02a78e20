"""Exact proofs that no stabilizing controller brings the norm below a level.

Each refutes a necessary condition. Rounded arithmetic proposes the matrices, and exact inequalities decide.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from exactctrl.algebra.approximate.decimals import magnitude, power_of_ten
from exactctrl.algebra.linear.ball_matrix import BallMatrix
from exactctrl.algebra.linear.definiteness import compare_largest
from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.roots.root_counts import count_roots
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.design.hinf.assumptions import side_is_regular
from exactctrl.design.hinf.idle import without_idle_controls
from exactctrl.design.hinf.plant import GeneralizedPlant, mobius
from exactctrl.design.hinf.riccati import Game, feedthrough_allows, game_equation
from exactctrl.errors import Undecided
from exactctrl.results import Result
from exactctrl.systems.frequency.riccati import RiccatiEquation, enclosing_pair
from exactctrl.systems.frequency.riccati_proof import prove
from exactctrl.systems.structure.zero_polynomials import invariant_zeros

_FEW_BITS, _NEWTON_BITS = 96, 192
_DIGITS = (60, 120, 270, 620)
_BALLS_FROM = 10  # rows
_MARGIN = power_of_ten(-9)  # between the imaginary axis and the disc that a singular problem is relaxed to
RELAXED_UP_TO = 20  # states; the numbers of the relaxed plant grow with its order


@dataclass(frozen=True, repr=False)
class Obstruction(Result):
    """The necessary condition that provably fails at `gamma`, and so at every smaller level.

    `condition` is "feedthrough", "blind spot", "hamiltonian", "semidefinite" or "coupling". If `relaxed`,
    it fails even for the easier problem that asks for stability and the bound only on a disc in the right
    half plane.
    """

    gamma: Scalar
    condition: str
    reason: str
    relaxed: bool = False


class _Enclosure(NamedTuple):
    """The stabilizing solution is within `radius` of `X`, in the spectral norm."""

    X: Matrix
    radius: Scalar

    def above(self) -> Matrix:
        return self.X + Matrix.identity(self.X.nrows) * self.radius


def _size(M: Matrix) -> Scalar:
    """A power of ten that is at least the spectral norm."""
    square = (M.T @ M).trace()
    return power_of_ten(magnitude(square) // 2 + 1) if square else ZERO


def _is_surely_negative(M: Matrix) -> bool:
    """Whether balls prove the symmetric `M` negative definite. A small one is left to the exact test."""
    return M.nrows >= _BALLS_FROM and BallMatrix.of(-M, _NEWTON_BITS).is_positive_definite()


def _by_newton(P: GeneralizedPlant, gamma: Scalar) -> _Enclosure | None:
    """The solution `X` of the plant at this level, refined from doubles; None if that gives no proof."""
    if not P.A.nrows:
        return _Enclosure(P.A, ZERO)
    equation = game_equation(P, gamma)
    for bits in (_FEW_BITS, _NEWTON_BITS) if P.A.nrows < _BALLS_FROM else (_NEWTON_BITS,):
        if proof := prove(equation, bits, None, thorough=False):
            return _Enclosure(proof.X.rational(), scalar(2) ** int(max(proof.radius, -2 * bits)))
    return None


def _by_sign(equation: RiccatiEquation, digits: int) -> _Enclosure | None:
    """The same in multiple precision."""
    if not equation.A.nrows:
        return _Enclosure(equation.A, ZERO)
    pair = enclosing_pair(equation, digits)
    return pair and _Enclosure(pair[0], (pair[1] - pair[0]).trace())


def _exact_if_plain(found: _Enclosure, equation: RiccatiEquation) -> _Enclosure:
    """An exact solution decides a level that equals the optimum."""
    if found.X.nrows <= RELAXED_UP_TO and (plain := equation.plain_solution(found.X)) is not None:
        return _Enclosure(plain, ZERO)
    return found


def _broken_condition(found: dict[str, _Enclosure], gamma: Scalar) -> tuple[str, str] | None:
    for name, enclosure in found.items():
        if not _is_surely_negative(M := -enclosure.above()) and compare_largest(M) > 0:
            return "semidefinite", f"the stabilizing Riccati solution {name} has a negative eigenvalue"
    if len(found) == 2 and _breaks_coupling(found["X"], found["Y"], gamma):
        return "coupling", "the Riccati solutions break the coupling condition ρ(XY) < γ²"
    return None


def _by_riccati(sides: dict[str, GeneralizedPlant], gamma: Scalar) -> tuple[str, str] | None:
    """The equation of each regular side, `X` or `Y`, is necessary by itself, as that of full information."""
    if not all(feedthrough_allows(side, gamma) for side in sides.values()):
        return "feedthrough", "no controller can bring the gain below it at one point"
    found: dict[str, _Enclosure] = {}
    for name, side in sides.items():
        if enclosure := _by_newton(side, gamma):
            found[name] = enclosure
            if failure := _broken_condition({name: enclosure}, gamma):
                return failure
    equations = {name: Game.of(side).equation(gamma) for name, side in sides.items()}
    for name, equation in equations.items():
        if name not in found and equation.has_axis_eigenvalue():
            return "hamiltonian", f"the Hamiltonian of {name} has an eigenvalue on the imaginary axis"
    for digits in _DIGITS:
        for name, equation in equations.items():
            if name not in found and (enclosure := _by_sign(equation, digits)):
                found[name] = enclosure
            if name in found:
                found[name] = _exact_if_plain(found[name], equation)
        if failure := _broken_condition(found, gamma):
            return failure
        if len(found) == len(sides):
            if len(found) < 2 or compare_largest(found["X"].X @ found["Y"].X, gamma * gamma) < 0:
                break
            found = {}  # the coupling condition is too near a tie for these enclosures
    return None


def _breaks_coupling(x: _Enclosure, y: _Enclosure, gamma: Scalar) -> bool:
    """For semidefinite matrices, adding `E` to one moves `ρ(XY)` by at most `|E|` times the other's norm."""
    X, Y = x.above(), y.above()
    slack = 2 * x.radius * _size(Y) + 2 * y.radius * _size(X)
    return compare_largest(X @ Y, gamma * gamma + slack) >= 0


class _BlindSpot(NamedTuple):
    """A sinusoid `w` that leaves `y` at zero gets no reply from any controller, so its `z` must be small.

    These are `|z|²` and `|w|²`, as quadratic forms on all such sinusoids of one frequency.
    """

    output: Matrix
    disturbance: Matrix

    @staticmethod
    def at(P: GeneralizedPlant, square: Scalar) -> _BlindSpot:
        """`square` is `ω²`. A phasor is written as `a + jω b`, which keeps every number rational."""
        n, pencil = P.A.nrows, Matrix.block([[P.A, P.B1], [P.C2, P.D21]])
        size, weights = pencil.ncols, [ONE, square] if square else [ONE]
        if square:
            shift = Matrix.block_diagonal([Matrix.identity(n), P.D21 * 0])
            pencil = Matrix.block([[pencil, shift * square], [-shift, pencil]])
        N = pencil.kernel()
        output = disturbance = Matrix.zeros(N.ncols, N.ncols)
        for k, weight in enumerate(weights):
            part = N[k * size : (k + 1) * size, :]
            z, w = Matrix.hstack([P.C1, P.D11]) @ part, part[n:, :]
            output, disturbance = output + z.T @ z * weight, disturbance + w.T @ w * weight
        return _BlindSpot(output, disturbance)

    def allows(self, gamma: Scalar) -> bool:
        """Whether all of them grow by less than `gamma`."""
        excess = self.output - self.disturbance * (gamma * gamma)
        return _is_surely_negative(excess) or compare_largest(excess) < 0


def _zeros_on_axis(P: GeneralizedPlant) -> list[Scalar]:
    """`ω² > 0` for those zeros from `w` to `y` on the axis whose square is in the field."""
    zeros = invariant_zeros(P.system[-P.nmeas :, : -P.ncon])
    if not count_roots(zeros).boundary:
        return []
    factors = [f for f, _ in zeros.gcd(zeros.reflected()).factors() if f.degree == 2 and not f.coefficient(1)]
    return [f.coefficient(0) for f in factors if f.coefficient(0) > 0]


class Refuter:
    """Finds obstructions for the continuous plant `P`, and keeps what does not depend on the level.

    `regular` says whether the rank conditions hold from `u` to `z`, and from `w` to `y`. If the numbers of
    `P` are rational, it must be `rationalized`.
    """

    def __init__(self, P: GeneralizedPlant, regular: tuple[bool, bool]) -> None:
        self._P, self._regular = P, regular
        self._spots: dict[bool, list[_BlindSpot]] = {}

    def _blind_spots(self, transposed: bool) -> list[_BlindSpot]:
        """Those at the frequency zero, and at the zeros on the axis, which a regular side does not have."""
        if transposed not in self._spots:
            side, regular = (self._P.T, self._regular[0]) if transposed else (self._P, self._regular[1])
            squares = [ZERO, *([] if regular else _zeros_on_axis(side))]
            self._spots[transposed] = [_BlindSpot.at(side, square) for square in squares]
        return self._spots[transposed]

    def pointwise(self, gamma: Scalar) -> Obstruction | None:
        """An obstruction at a single frequency, which holds for singular problems too."""
        with suppress(Undecided):  # enclosures cannot show an exact loss of rank
            if not (feedthrough_allows(self._P, gamma) and feedthrough_allows(self._P.T, gamma)):
                reason = "no controller brings the gain below it at the highest frequency"
                return Obstruction(gamma, "feedthrough", reason)
            if not all(spot.allows(gamma) for side in (False, True) for spot in self._blind_spots(side)):
                reason = "a disturbance that is not measured or cannot be countered reaches it"
                return Obstruction(gamma, "blind spot", f"at one frequency, {reason}")
        return None

    def obstruction(self, gamma: Scalar) -> Obstruction | None:
        """An obstruction at `gamma`, or None if none was proved.

        A singular plant is also read on a disc that nearly fills the right half plane. By the maximum
        principle that problem is easier, and it is regular as a rule, since the zeros on the axis and at
        infinity lie outside the disc.
        """
        if found := self.pointwise(gamma):
            return found
        if not all_rational(gamma, self._P.system):
            return None
        P = self._P
        sides = {name: side for name, side, wanted in zip("XY", (P, P.T), self._regular) if wanted}
        if failure := _by_riccati(sides, gamma):
            return Obstruction(gamma, *failure)
        if all(self._regular) or P.A.nrows > RELAXED_UP_TO or not P.A.charpoly()(1 / _MARGIN):
            return None
        relaxed = GeneralizedPlant(mobius(P.system, 1, _MARGIN, _MARGIN, 1), P.nmeas, P.ncon)
        sides = {"X": without_idle_controls(relaxed), "Y": without_idle_controls(relaxed.T)}
        failure = _by_riccati({name: side for name, side in sides.items() if side_is_regular(side)}, gamma)
        if failure is None:
            return None
        condition, reason = failure
        return Obstruction(gamma, condition, f"even on a disc inside the right half plane, {reason}", True)
