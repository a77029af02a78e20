"""A proof that the stabilizing solution of a Riccati equation exists, and lies near a given matrix.

Take a symmetric `X`, with its gain `K`, its closed loop `M = A - B K`, its residual `Z`, and the weight
`H = R`, or `R + B'XB` in discrete time. Write `L(E)` for `-(M'E + EM)`, or `E - M'EM`. Then `X + E` is a
solution if `L(E) = Z - q(E)`, where `q(E) = E B H^-1 B' E`, or `M'E B (H + B'EB)^-1 B' E M`.

If `P = T T'` has `L(P) >= I`, then `M` is stable and the inverse of `L` has a norm of at most `p = |P|`.
Let `ρ = 2 p |Z|`, `g = |B|² |H^-1|`, and `c = 1`, or `max(1, |M|²)`. If `8 p g c ρ < 1`, the map
`E -> L^-1 (Z - q(E))` takes the ball `|E| <= ρ` into itself, and so has a fixed point there. In all of that
ball `P` also shows the closed loop to be stable. No matrix of the equation needs to be definite.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from typing import Any, Generic, NamedTuple, TypeVar

from exactctrl.algebra.linear.ball_matrix import BallMatrix
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.systems.frequency.rough_lyapunov import RoughLyapunov

Kind = TypeVar("Kind", Matrix, BallMatrix)

_IRREGULAR = 0.7390851332151607  # a shift or a scale that is unlikely to meet a special value of the data


class Linearization(NamedTuple, Generic[Kind]):
    """The equation as seen from a symmetric `X`."""

    gain: Kind
    closed_loop: Kind
    residual: Kind
    inverse_weight: Kind


@dataclass(frozen=True)
class Equation(Generic[Kind]):
    """`A'X + XA + Q = K'RK` with `RK = B'X + S'`, in exact numbers or in balls.

    In discrete time, `A'XA - X + Q = K'HK` with `H = R + B'XB` and `HK = B'XA + S'`.
    """

    A: Kind
    B: Kind
    Q: Kind
    R: Kind
    S: Kind
    discrete: bool

    @property
    def matrices(self) -> tuple[Kind, Kind, Kind, Kind, Kind]:
        """`(A, B, Q, R, S)`."""
        return self.A, self.B, self.Q, self.R, self.S

    def weight(self, X: Kind) -> Kind:
        """The weight that the input really has: `R`, or in discrete time `R + B'XB`."""
        return self.R + self.B.T @ X @ self.B if self.discrete else self.R

    def gain(self, X: Kind) -> Kind:
        """The `K` of `X`."""
        BX = self.B.T @ X
        return self.weight(X).inv() @ ((BX @ self.A if self.discrete else BX) + self.S.T)

    def at(self, X: Kind) -> Linearization[Kind]:
        """The gain, closed loop and residual of `X`. `ZeroDivisionError` if its weight is singular."""
        A, B, Q, _, S = self.matrices
        XA, inverse = X @ A, self.weight(X).inv()
        linear, coupling = (A.T @ XA - X, B.T @ XA + S.T) if self.discrete else (XA.T + XA, B.T @ X + S.T)
        K = inverse @ coupling
        return Linearization(K, A - B @ K, linear + Q - coupling.T @ K, inverse)


class Proof(NamedTuple):
    """The stabilizing solution is within `2^radius` of `X` in the spectral norm, as `P = T T'` shows.

    The test is passed with a factor of `2^margin` to spare.
    """

    X: BallMatrix
    T: BallMatrix
    radius: float
    margin: float

    def enclosure(self) -> BallMatrix:
        """Balls around the entries of the solution."""
        return self.X.widened(self.radius)


def in_balls(equation: Equation[Matrix], bits: int) -> Equation[BallMatrix]:
    """The equation at a working precision."""
    A, B, Q, R, S = (BallMatrix.of(M, bits) for M in equation.matrices)
    return Equation(A, B, Q, R, S, equation.discrete)


def _proof(equation: Equation[BallMatrix], X: BallMatrix, factor: BallMatrix | None) -> Proof | None:
    """The test of the module's docstring, where `factor` is a `T` to try. Sizes are exponents of two."""
    if factor is None:
        return None
    here, P = equation.at(X), factor @ factor.T
    M = here.closed_loop
    PM = P @ M
    change = M.T @ PM - P if equation.discrete else PM.T + PM
    if (change + P.identity() * 2).size() > 0:  # within 1 of 2 I, so that L(P) >= I
        return None
    p, g = P.size(), 2 * equation.B.size() + here.inverse_weight.size()
    c = max(0, 2 * M.size()) if equation.discrete else 0
    radius = 1 + p + here.residual.size()
    margin = -(3 + p + g + c + radius)
    return Proof(X, factor, radius, margin) if radius < inf and margin > 0 else None


def _by_lapack(solver: Callable[[], Any], bits: int) -> BallMatrix | None:
    """A symmetric matrix in double precision, or None if the solver fails. Its warnings mean nothing here."""
    import numpy

    with warnings.catch_warnings(), numpy.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            X = solver()
            X = (X + X.T) / 2
        except ValueError:  # LinAlgError is one
            return None
    return BallMatrix.of_floats(X, bits) if numpy.isfinite(X).all() else None


def _rough_lyapunov(M: BallMatrix, Z: BallMatrix, discrete: bool) -> BallMatrix | None:
    """Nearly the `E` with `L(E) = Z`, in doubles."""
    try:
        return RoughLyapunov(M, discrete).solve(Z)
    except ValueError:
        return None


def rough_solution(equation: Equation[BallMatrix]) -> BallMatrix | None:
    """Nearly the stabilizing solution, in doubles; None if they find none."""
    from scipy import linalg

    A, B, Q, R, S = (M.floats() for M in equation.matrices)
    if not B.size:
        return _rough_lyapunov(equation.A, equation.Q, equation.discrete)
    solver = linalg.solve_discrete_are if equation.discrete else linalg.solve_continuous_are
    return _by_lapack(lambda: solver(A, B, Q, R, s=S), equation.A.bits)


def _by_newton(equation: Equation[BallMatrix], start: Proof | None) -> Proof | None:
    """Newton's steps, each solved in doubles from a residual in balls, for as long as they gain digits."""
    bits = equation.A.bits
    X = BallMatrix(start.X.balls, bits) if start else rough_solution(equation)
    if X is None:
        return None
    goal, before = X.size() - bits * 3 // 4, inf
    while True:
        here = equation.at(X)
        step = _rough_lyapunov(here.closed_loop, here.residual.mid, equation.discrete)
        if step is None or (size := step.size()) > before - 2:
            return None
        X, before = (X + step).mid, size
        if size <= goal:
            break
    if start:
        return _proof(equation, X, BallMatrix(start.T.balls, bits))
    P = _rough_lyapunov(here.closed_loop, X.identity() * 2, equation.discrete)
    return _proof(equation, X, P and P.cholesky()) or _with_fine_factor(equation, X)


def _doubling(M: BallMatrix, G: BallMatrix, Z: BallMatrix, discrete: bool) -> BallMatrix | None:
    """Nearly the stabilizing `E` of `E = M'E (I + GE)^-1 M + Z`, or of `M'E + EM - EGE + Z = 0`.

    The structured doubling algorithm (Anderson; Chu, Fan and Lin): step `k` gives the cost of `2^k` steps of
    the recursion, and squares the closed loop. Cayley's transform first makes continuous time discrete.
    """
    identity, M, G, Z = M.identity(), M.mid, G.mid, Z.mid
    if not discrete:
        size = max(M.size(), (G.size() + Z.size()) / 2)
        shift = (identity * _IRREGULAR).scaled(size + 1 if abs(size) < inf else 0)
        inverse = (M - shift).rough_inverse()
        W = shift @ ((M - shift).T + Z @ inverse @ G).rough_inverse() * 2
        M, G, Z = (identity + W.T).mid, (inverse @ G @ W).symmetric(), (W @ Z @ inverse).symmetric()
    for _ in range(M.bits // 2):
        if (size := M.size()) < -M.bits // 2:
            return Z
        if size > M.bits:
            return None
        inverse = (identity + G @ Z).rough_inverse()
        ahead, behind = (inverse @ M).mid, (M @ inverse).mid
        M, G, Z = (M @ ahead).mid, (G + behind @ G @ M.T).symmetric(), (Z + M.T @ Z @ ahead).symmetric()
    return None


def _with_fine_factor(equation: Equation[BallMatrix], X: BallMatrix) -> Proof | None:
    P = _doubling(equation.at(X).closed_loop, X * 0, X.identity() * 2, equation.discrete)
    return _proof(equation, X, P and P.cholesky())


def _by_doubling(equation: Equation[BallMatrix], start: Proof | None) -> Proof | None:
    """Doubling needs an invertible weight and a solvable dual equation, which a general start provides."""
    X = BallMatrix(start.X.balls, equation.A.bits) if start else equation.A.identity() * _IRREGULAR
    if not (start or equation.discrete):  # a small one, so that X G X does not swamp the data
        X = X.scaled(-max(0, 2 * equation.B.size() + equation.R.inv().size()))
    here = equation.at(X)
    G = equation.B @ here.inverse_weight @ equation.B.T
    step = _doubling(here.closed_loop, G, here.residual, equation.discrete)
    return None if step is None else _with_fine_factor(equation, (X + step).mid)


def prove(equation: Equation[Matrix], bits: int, start: Proof | None, *, thorough: bool) -> Proof | None:
    """A proof at this precision, or None, which shows nothing. `start` is one at a lower precision.

    Doubles propose the matrices. If that fails and `thorough` is set, the full precision does, slowly.
    """
    balls = in_balls(equation, bits)
    # Doubles gain a dozen digits a step, so for very many digits doubling is the faster one.
    methods = [_by_newton] * (bits <= 4096) + [_by_doubling] * thorough
    for method in methods:
        try:
            if proof := method(balls, start):
                return proof
        except ZeroDivisionError:
            continue
    return None
