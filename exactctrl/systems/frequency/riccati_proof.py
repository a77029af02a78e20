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
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from math import inf
from typing import Any, Generic, NamedTuple, TypeVar

from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.systems.frequency.rough_lyapunov import RoughLyapunov

Kind = TypeVar("Kind", Matrix, BallMatrix)

_SETTLED_BITS = 30  # a step of Newton that is this far below the solution hardly moves the closed loop
_FACTOR_BITS = 96  # enough for the products of a factor that doubles proposed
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


def _proof(
    equation: Equation[BallMatrix],
    X: BallMatrix,
    factor: BallMatrix | None,
    known: Linearization[BallMatrix] | None = None,
) -> Proof | None:
    """The test of the module's docstring. Sizes are exponents of two.

    `factor` is a `T` to try, which is tested at its own precision. `known` is `equation.at(X)`, if at hand.
    """
    if factor is None:
        return None
    here = known or equation.at(X)
    M, P = here.closed_loop.with_bits(factor.bits), factor @ factor.T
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
    """A matrix in double precision, or None if the solver fails. Its warnings mean nothing here."""
    import numpy

    with warnings.catch_warnings(), numpy.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        try:
            return BallMatrix.of_floats(numpy.asarray_chkfinite(solver()), bits)
        except ValueError:  # LinAlgError is one
            return None


def _by_schur(A: Any, B: Any, Q: Any, R: Any, S: Any) -> Any:
    """Laub's method for continuous time: the ordered Schur form of the balanced Hamiltonian."""
    import numpy
    from scipy import linalg

    n, (spread, offset) = len(A), (numpy.linalg.solve(R, M.T) for M in (B, S))
    F = A - B @ offset
    hamiltonian = numpy.block([[F, -B @ spread], [S @ offset - Q, -F.T]])
    balanced, (scale, _) = linalg.matrix_balance(hamiltonian, permute=False, separate=True)
    _, U, _ = linalg.schur(balanced, sort="lhp")
    X = scale[n:, None] * numpy.linalg.solve(U[:n, :n].T, U[n:, :n].T).T / scale[:n]
    return (X + X.T) / 2


def rough_solutions(equation: Equation[BallMatrix]) -> Iterator[BallMatrix]:
    """Symmetric proposals in doubles for the stabilizing solution: a quick one, then a careful one."""
    from scipy import linalg

    A, B, Q, R, S = (M.floats() for M in equation.matrices)
    if not B.size:  # the equation is linear, and Newton's first step solves it
        yield equation.A * 0
        return

    def by_pencil() -> Any:
        X = (linalg.solve_discrete_are if equation.discrete else linalg.solve_continuous_are)(A, B, Q, R, s=S)
        return (X + X.T) / 2

    def by_schur() -> Any:
        return _by_schur(A, B, Q, R, S)

    solvers = [by_pencil] if equation.discrete else [by_schur, by_pencil]
    yield from filter(None, (_by_lapack(solver, equation.A.bits) for solver in solvers))


def _newton(equation: Equation[BallMatrix], X: BallMatrix, factor: BallMatrix | None) -> Proof | None:
    """Newton's steps, each solved in doubles from a residual in balls, for as long as they gain digits.

    Once a step is too small to change the closed loop in doubles, the Schur form of that is kept.
    """
    import numpy

    bits, scale, before, solver = X.bits, X.rough_size(), inf, None
    while True:
        here = equation.at(X)
        if solver is None or (before > scale - _SETTLED_BITS and equation.B.balls.ncols()):
            solver = RoughLyapunov(here.closed_loop, equation.discrete)
        step = solver.solve(here.residual.mid)
        size = step.rough_size()
        if size <= scale - bits * 7 // 8 or (before - 2 < size <= scale - bits * 3 // 4):
            break
        if size > before - 2:
            return None
        X, before, scale = (X + step).mid, size, max(scale, size)
    if factor is None:
        P = solver.solve(X.identity() * 2)
        factor = _by_lapack(lambda: numpy.linalg.cholesky(P.floats()), _FACTOR_BITS)
    if proof := _proof(equation, X, factor, here):
        return proof
    refined = solver.of_identity()
    return _proof(equation, X, refined and (refined * 2).cholesky(), here) or _with_fine_factor(equation, X)


def _by_newton(equation: Equation[BallMatrix], start: Proof | None) -> Proof | None:
    for X in [start.X.with_bits(equation.A.bits)] if start else rough_solutions(equation):
        with suppress(ValueError, ZeroDivisionError):  # doubles cannot hold a step, or a weight is singular
            if proof := _newton(equation, X, start and start.T):
                return proof
    return None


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
    here = equation.at(X)
    P = _doubling(here.closed_loop, X * 0, X.identity() * 2, equation.discrete)
    return _proof(equation, X, P and P.cholesky(), here)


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
