"""Glover and Doyle's two Riccati equations and central controller, for any `D11` and `D22`.

The formulas are written without normalizing `D12` and `D21`, so they hold no square root and are evaluated
exactly. Only the solutions `X` and `Y`, and one inverse, are rounded.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from exactctrl.algebra.approximate.matrix_sign import rounded_solve
from exactctrl.algebra.linear.definiteness import compare_largest
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ONE, Scalar
from exactctrl.bounds import check_limit
from exactctrl.design.hinf.plant import GeneralizedPlant
from exactctrl.systems.frequency.riccati import Multiple, RiccatiEquation
from exactctrl.systems.models.statespace import StateSpace

# The ways in which a level fails.
LARGE_FEEDTHROUGH, COUPLED = "D11 is too large", "ρ(XY) is too large"
NO_SOLUTION = {name: f"no stabilizing {name}" for name in "XY"}
INDEFINITE = {name: f"{name} is not semidefinite" for name in "XY"}


def feedthrough_allows(P: GeneralizedPlant, gamma: Scalar) -> bool:
    """Whether the part of `D11` that no control reaches is below `gamma`; for the unseen part, pass `P.T`."""
    N = P.D12.T.kernel()
    reached = N.T @ P.D11
    return compare_largest(reached @ reached.T - N.T @ N * (gamma * gamma)) < 0


def _left_inverse(D: Matrix) -> Matrix:
    return (D.T @ D).solve(D.T)


class Game(NamedTuple):
    """The equation of `X`, for the cost `|z|² - γ²|w|²` at every level `γ`.

    The control first cancels all of `z` that it can, and `v` is the rest of it.
    Then `x' = A x + B w + B2 v`, and `|z|²` is `x'Qx + 2 x'Sw + w'Nw + |D12 v|²`. `G` is
    `B2 (D12' D12)^-1 B2'`. These are exact, so that what cancels is exactly zero in any arithmetic.
    """

    A: Matrix
    B: Matrix
    G: Matrix
    Q: Matrix
    S: Matrix
    N: Matrix

    @staticmethod
    def of(P: GeneralizedPlant) -> Game:
        """The game of `X` for a plant whose `D12` has full column rank; `P.T` gives that of `Y`."""
        left = _left_inverse(P.D12)
        of_state, of_disturbance, spread = left @ P.C1, left @ P.D11, P.B2 @ left
        C, D = P.C1 - P.D12 @ of_state, P.D11 - P.D12 @ of_disturbance
        A, B = P.A - P.B2 @ of_state, P.B1 - P.B2 @ of_disturbance
        return Game(A, B, spread @ spread.T, C.T @ C, C.T @ D, D.T @ D)

    def equation(self, gamma: Scalar) -> RiccatiEquation:
        """The equation with the disturbance eliminated too, for a level that `feedthrough_allows`."""
        A, B, G, Q, S, N = self
        W = (Matrix.identity(N.nrows) * (gamma * gamma) - N).inv()
        return RiccatiEquation(A + B @ W @ S.T, B @ W @ B.T - G, Q + S @ W @ S.T)

    def undisturbed_loop(self, X: Matrix) -> Matrix:
        """The loop of the control law of `X`. It is stable exactly when `X >= 0`, with no tolerance."""
        return self.A - self.G @ X


@dataclass(frozen=True)
class Attempt:
    """Whether `X >= 0` and `Y >= 0` seem to exist with `ρ(XY) < γ²`, at one level and in one arithmetic.

    `failure` is the first condition to fail. If none does, `solutions()` gives `X` and `Y`.
    """

    failure: str | None
    solutions: Callable[[], list[Matrix]] = list

    def __bool__(self) -> bool:
        return self.failure is None


class Arithmetic(Protocol):
    """A way to test the levels of one regular continuous plant. Its answers are proposals."""

    digits: int

    def attempt(self, gamma: Scalar) -> Attempt:
        """The three conditions at this level."""


def precise_work(states: int) -> int:
    """That of a search in multiple precision, in the unit of `limits.work`."""
    return 2 * states**3


@dataclass(eq=False)
class ManyDigits:
    """FLINT's arithmetic for the two `games` of a plant, by the matrix sign function. It is slow but sure."""

    games: Sequence[Game]
    digits: int

    def attempt(self, gamma: Scalar) -> Attempt:
        """The three conditions at this level."""
        n = self.games[0].A.nrows
        what = f"double precision does not resolve this problem, and for {n} states the work of more digits"
        check_limit("work", precise_work(n), what)
        if any(compare_largest(game.N, gamma * gamma) >= 0 for game in self.games):
            return Attempt(LARGE_FEEDTHROUGH)
        precision, solutions = Multiple(self.digits), []
        for name, game in zip("XY", self.games):
            if (X := precision.stabilizing(game.equation(gamma))) is None:
                return Attempt(NO_SOLUTION[name])
            if not precision.looks_stable(game.undisturbed_loop(X)):
                return Attempt(INDEFINITE[name])
            solutions.append(X)
        X, Y = solutions
        if not precision.looks_stable(Y @ X - Matrix.identity(X.nrows) * (gamma * gamma)):
            return Attempt(COUPLED)
        return Attempt(None, lambda: solutions)


def _below(D: Matrix, gamma: Scalar) -> bool:
    return compare_largest(D.T @ D, gamma * gamma) < 0


def _central_feedthrough(P: GeneralizedPlant, gamma: Scalar) -> Matrix:
    """Parrott's `Dk`, which makes `D11 + D12 Dk D21` smaller than `gamma`."""
    left, right = _left_inverse(P.D12), _left_inverse(P.D21.T).T
    identity = Matrix.identity(P.D11.nrows)
    unreached = (identity - P.D12 @ left) @ P.D11
    unseen = Matrix.identity(P.D11.ncols) - right @ P.D21
    corner = unreached @ unseen
    completion = P.D11 @ corner.T @ (identity * (gamma * gamma) - corner @ corner.T).solve(unreached)
    central = Dk = -left @ (P.D11 + completion) @ right
    # Any Dk that does so will serve. If the central one would make the controller improper, move well away.
    shrink = ONE
    while not (Matrix.identity(P.ncon) + Dk @ P.D22).det() or not _below(P.D11 + P.D12 @ Dk @ P.D21, gamma):
        shrink /= 2
        Dk = central * (1 - shrink)
    return (central + Dk) / 2


def _gains(P: GeneralizedPlant, gamma: Scalar, X: Matrix) -> Matrix:
    """`F = [F1; F2]`: the worst disturbance is `F1 x`, and the best control `F2 x`."""
    D = P.system.D[: -P.nmeas, :]
    R = D.T @ D - Matrix.diagonal([gamma * gamma] * P.B1.ncols + [0] * P.ncon)
    return -R.inv() @ (P.system.B.T @ X + D.T @ P.C1)


def central_controller(P: GeneralizedPlant, gamma: Scalar, found: Attempt, digits: int) -> StateSpace | None:
    """The central controller from `y - D22 u` to `u`, or None if `I - YX/γ²` looks singular."""
    X, Y = found.solutions()
    F, L, Dk = _gains(P, gamma, X), _gains(P.T, gamma, Y).T, _central_feedthrough(P, gamma)
    worst_output = P.C2 + P.D21 @ F[: -P.ncon, :]
    injection = (P.B2 + L[:, : -P.nmeas] @ P.D12) @ Dk - L[:, -P.nmeas :]
    Bk = rounded_solve(Matrix.identity(X.nrows) - Y @ X / (gamma * gamma), injection, 2 * digits)
    if Bk is None:
        return None
    return StateSpace(P.A + P.system.B @ F - Bk @ worst_output, Bk, F[-P.ncon :, :] - Dk @ worst_output, Dk)


def with_feedthrough(K: StateSpace, D22: Matrix, nudge: Scalar) -> StateSpace:
    """`K (I + D22 K)^-1`, which reads `y` where `K` reads `y - D22 u`.

    If that would be improper, the feedthrough of `K` first shrinks by the small fraction `nudge`.
    """
    A, B, C, D = K.matrices
    identity = Matrix.identity(D.nrows)
    while not (identity + D @ D22).det():
        D = D * (1 - nudge)
    M = (identity + D @ D22).inv()
    return StateSpace(A - B @ D22 @ M @ C, B - B @ D22 @ M @ D, M @ C, M @ D, K.dt)
