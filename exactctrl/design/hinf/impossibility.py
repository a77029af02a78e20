"""Exact proofs that no stabilizing controller brings the norm below a level.

Each refutes a necessary condition. Rounded arithmetic proposes the matrices, and exact inequalities decide.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from exactctrl.algebra.approximate.decimals import power_of_ten
from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.algebra.linear.definiteness import compare_largest
from exactctrl.algebra.roots.root_counts import count_roots
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.bounds import limits
from exactctrl.design.hinf.assumptions import side_is_regular
from exactctrl.design.hinf.doubles import Doubles, looks_stable, pair_from_doubles
from exactctrl.design.hinf.idle import without_idle_controls
from exactctrl.design.hinf.plant import GeneralizedPlant, mobius
from exactctrl.design.hinf.riccati import Game, feedthrough_allows, precise_work
from exactctrl.errors import Undecided
from exactctrl.results import Result
from exactctrl.systems.frequency.riccati import RiccatiEquation, enclosing_pair, from_floats, to_floats
from exactctrl.systems.structure.zero_polynomials import invariant_zeros

DIGITS = (Doubles.digits, 60, 120, 270, 620)
_BITS = 192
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


Pair = tuple[Matrix, Matrix]  # a matrix below a stabilizing solution, and one above it


def _is_surely_negative(M: Matrix) -> bool:
    """Whether balls prove the symmetric `M` negative definite. A small one is left to the exact test."""
    return M.nrows >= _BALLS_FROM and BallMatrix.of(-M, _BITS).is_positive_definite()


def enclosure(equation: RiccatiEquation, digits: int) -> Pair | None:
    """The stabilizing solution between two matrices, from arithmetic of so many `digits`; or None.

    Beyond doubles, a solution of short fractions is found exactly, and decides a level that is the optimum.
    """
    if not equation.A.nrows:
        return equation.Q, equation.Q
    if digits == Doubles.digits:
        return pair_from_doubles(equation)
    pair = enclosing_pair(equation, digits)
    if pair and pair[0].nrows <= RELAXED_UP_TO and (plain := equation.plain_solution(pair[0])) is not None:
        return plain, plain
    return pair


def negative_direction(X: Matrix) -> Matrix | None:
    """A short column `v` with `v' X v < 0`, from the least eigenvalue in doubles. None shows nothing."""
    import numpy

    with suppress(ValueError, OverflowError):  # past the range of doubles
        sizes, vectors = numpy.linalg.eigh(to_floats(X))
        if X.nrows and sizes[0] < 0 and ((v := from_floats(vectors[:, :1])).T @ X @ v)[0, 0] < 0:
            return v
    return None


def _is_indefinite(X: Matrix) -> bool:
    return negative_direction(X) is not None or (not _is_surely_negative(-X) and compare_largest(-X) > 0)


def _shows_radius(X: Matrix, Y: Matrix, level: Scalar) -> bool:
    """Whether a vector from doubles shows `ρ(XY) > level` for semidefinite matrices. False shows nothing.

    `v'XYXv / v'Xv` is a Rayleigh quotient of `√X Y √X`, and is largest at an eigenvector of `YX`.
    """
    import numpy

    with suppress(ValueError, OverflowError), numpy.errstate(all="ignore"):
        sizes, vectors = numpy.linalg.eig(to_floats(Y) @ to_floats(X))
        u = X @ (v := from_floats(vectors[:, [sizes.real.argmax()]].real))
        return (u.T @ (Y @ u - v * level))[0, 0] > 0
    return False


def _breaks_coupling(x: Pair, y: Pair, gamma: Scalar) -> bool:
    """For semidefinite matrices, adding `E >= 0` to `X` raises `ρ(XY)` by at most the trace of `EY`."""
    (X_low, X), (Y_low, Y) = x, y
    slack = ((X - X_low) @ Y + (Y - Y_low) @ X).trace()
    level = gamma * gamma + slack
    return _shows_radius(X, Y, level) or compare_largest(X @ Y, level) >= 0


def _by_riccati(sides: dict[str, GeneralizedPlant], gamma: Scalar) -> tuple[str, str] | None:
    """The equation of each regular side, `X` or `Y`, is necessary by itself, as that of full information."""
    if not all(feedthrough_allows(side, gamma) for side in sides.values()):
        return "feedthrough", "no controller can bring the gain below it at one point"
    games = {name: Game.of(side) for name, side in sides.items()}
    for digits in DIGITS:
        found, in_doubles = {}, digits == Doubles.digits
        for name, game in games.items():
            if pair := enclosure(equation := game.equation(gamma), digits):
                if _is_indefinite(pair[1]):
                    reason = f"the stabilizing Riccati solution {name} has a negative eigenvalue"
                    return "semidefinite", reason
                found[name] = pair
            elif in_doubles and equation.has_axis_eigenvalue():
                return "hamiltonian", f"the Hamiltonian of {name} has an eigenvalue on the imaginary axis"
        if len(found) == 2 and _breaks_coupling(found["X"], found["Y"], gamma):
            return "coupling", "the Riccati solutions break the coupling condition ρ(XY) < γ²"
        if any(precise_work(game.A.nrows) > limits.work for game in games.values()):
            break
        # Narrower bounds are worth finding near a tie, or if these may hide a small negative eigenvalue.
        near_tie = len(found) == 2 and compare_largest(found["X"][1] @ found["Y"][1], gamma * gamma) >= 0
        loops = (games[name].undisturbed_loop(high) for name, (_, high) in found.items())
        if len(found) == len(games) and not near_tie and (not in_doubles or all(map(looks_stable, loops))):
            break
    return None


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
        self._known: dict[Scalar, Obstruction | None] = {}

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
        """An obstruction at `gamma`, or None if none was proved."""
        if gamma not in self._known:
            self._known[gamma] = self.pointwise(gamma) or self._of_equations(gamma)
        return self._known[gamma]

    def _of_equations(self, gamma: Scalar) -> Obstruction | None:
        """An obstruction from the Riccati equations of the regular sides.

        A singular plant is also read on a disc that nearly fills the right half plane. By the maximum
        principle that problem is easier, and it is regular as a rule, since the zeros on the axis and at
        infinity lie outside the disc.
        """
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
