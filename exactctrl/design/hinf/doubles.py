"""The test of a level in doubles, in coordinates that let doubles resolve it.

Near the optimum of a singular problem, or for a plant that is hard to stabilize, the eigenvalues of `X` and
of its Hamiltonian spread over many decades. In the plant's own coordinates the small ones drown in the
rounding of the large ones. In the basis of the eigenvectors of a rough `X`, each row and column of the
Hamiltonian has a size of its own, and the QR algorithm keeps the small ones if the large ones come first.
So the basis is refined: doubles propose it, the exact data are moved to it in multiple precision, and only
then are they rounded. A basis serves every level, and is a good start for a slightly different problem.

Doubles prove nothing. They steer the search, and propose bounds that balls then check.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from exactctrl.algebra.approximate.decimals import power_of_ten
from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.design.hinf.riccati import COUPLED, INDEFINITE, LARGE_FEEDTHROUGH, NO_SOLUTION, Attempt, Game
from exactctrl.systems.frequency.riccati import RiccatiEquation, to_floats

WIDEST = power_of_ten(100)  # a level beyond this, or its reciprocal, takes products past the range of doubles
_SHIFT = 1e-12  # of the largest entry of a Hamiltonian
_PAIR_BITS = 320
_WELL_DAMPED = 0.01  # a damping ratio from which an eigenvalue is taken to be off the axis


class _Solution(NamedTuple):
    """The stabilizing solution, and the scales of the states that balance its Hamiltonian."""

    X: Any
    scales: Any


def _looks_off_axis(modes: Any) -> bool:
    """Off the axis, the mirror image of an eigenvalue of a Hamiltonian is another one, to within rounding.

    Only lightly damped ones are asked, since rounding scatters a multiple eigenvalue widely.
    """
    suspects = modes[abs(modes.real) <= _WELL_DAMPED * abs(modes)]
    if not len(suspects):
        return True
    mismatch = abs(suspects[:, None] + modes.conj()).min(axis=1)
    return bool((100 * mismatch < abs(suspects.real)).all())


def _stabilizing(H: Any) -> _Solution | None:
    """The solution for the Hamiltonian `H`, by its ordered Schur form; None if there seems to be none."""
    import numpy
    from scipy.linalg import lapack

    n = len(H) // 2
    if not numpy.isfinite(H).all():
        return None
    H, _, _, scale, _ = lapack.dgebal(H, scale=True)
    order = numpy.argsort(-abs(H).max(axis=1))
    _, stable, real, imag, vectors, _, failed = lapack.dgees(lambda x, _: x < 0, H[order][:, order], sort_t=1)
    if failed or stable != n or not _looks_off_axis(real + 1j * imag):
        return None
    U = vectors[numpy.argsort(order), :n]
    _, _, transposed, failed = lapack.dgesv(U[:n].T, U[n:].T)
    X = scale[n:, None] * transposed.T / scale[:n]
    if failed or not numpy.isfinite(X).all():
        return None
    return _Solution((X + X.T) / 2, numpy.sqrt(scale[:n]) / numpy.sqrt(scale[n:]))


def _rightmost(M: Any) -> float:
    """The largest real part of an eigenvalue; infinity if doubles cannot tell."""
    import numpy
    from scipy.linalg import lapack

    if not numpy.isfinite(M).all():
        return numpy.inf
    real, _, _, _, failed = lapack.dgeev(M, compute_vl=False, compute_vr=False)
    return numpy.inf if failed else float(real.max())


def looks_stable(M: Matrix) -> bool:
    """Whether doubles put every eigenvalue of a rational matrix in the open left half plane."""
    return not M.nrows or _rightmost(to_floats(M)) < 0


class _Side:
    """One of the two equations in doubles, for the state `basis^-1 x`."""

    def __init__(self, game: Game, basis: BallMatrix | None, bits: int) -> None:
        import numpy

        A, B, G, Q, S, N = (BallMatrix.of(M, bits) for M in game)
        # If the control cancels all of `z` and leaves a stable loop, the solution is zero at every level.
        self._is_free = game.Q.is_zero and _rightmost(A.floats()) < 0
        basis = None if self._is_free else basis
        self.game, self.basis = game, A.identity() if basis is None else BallMatrix(basis.balls, bits)
        self.inverse = self.basis
        if basis is not None:
            T, self.inverse = self.basis, self.basis.rough_inverse()
            A, B, G = (self.inverse @ A).mid @ T, self.inverse @ B, (self.inverse @ G).mid @ self.inverse.T
            Q, S = (T.T @ Q).mid @ T, T.T @ S
        self._A, self._G, q, b, s = (M.floats() for M in (A, G, Q, B, S))
        # With N = V diag(squares) V', a level changes the Hamiltonian by into diag(1/(γ² - squares)) out_of.
        self.squares, V = numpy.linalg.eigh(N.floats())
        self._into, self._out_of = numpy.vstack([b, -s]) @ V, (numpy.vstack([s, b]) @ V).T
        self._undisturbed = numpy.vstack([numpy.hstack([self._A, -self._G]), numpy.hstack([-q, -self._A.T])])
        if basis is not None:  # which may show more clearly that the loop is stable
            self._is_free = game.Q.is_zero and _rightmost(self._A) < 0

    def solution(self, square: float) -> _Solution | None:
        """The stabilizing solution at the level `sqrt(square)`, which may be infinite."""
        if self._is_free:
            return _Solution(0 * self._A, 1 + 0 * self._A[0])
        return _stabilizing(self._undisturbed + self._into / (square - self.squares) @ self._out_of)

    def looks_semidefinite(self, X: Any) -> bool:
        """See `Game.undisturbed_loop`."""
        return self._is_free or _rightmost(self._A - self._G @ X) < 0

    def refined_basis(self) -> BallMatrix | None:
        """The eigenvectors of the balanced solution for an infinite level, which always exists."""
        import numpy

        if self._is_free:
            return self.basis
        if (found := self.solution(numpy.inf)) is None:
            return None
        sizes, vectors = numpy.linalg.eigh(found.X * found.scales * found.scales[:, None])
        # A large eigenvalue would make the upper half of the stable subspace nearly singular.
        change = found.scales[:, None] * vectors / numpy.sqrt(numpy.maximum(abs(sizes), 1))
        return (self.basis @ BallMatrix.of_floats(change, self.basis.bits)).mid

    def shifted_solutions(self) -> list[Matrix]:
        """Those for an infinite level and a `Q` that is lower, and higher, by more than rounding can undo."""
        import numpy

        H, n = self._undisturbed, len(self._A)
        shift = numpy.eye(2 * n, k=-n) * abs(H).max() * _SHIFT
        found = [_stabilizing(H + shift), _stabilizing(H - shift)]
        return [self.in_own_coordinates(solution.X) for solution in found if solution]

    def in_own_coordinates(self, X: Any) -> Matrix:
        """The solution for the states of the plant."""
        if not X.any():
            return Matrix.zeros(*X.shape)
        moved = self.inverse.T @ BallMatrix.of_floats(X, self.basis.bits) @ self.inverse
        return moved.symmetric().rational()


class Doubles:
    """LAPACK's arithmetic for the two `games` of a plant with states, each in its basis of `bases`.

    None is the plant's own basis. The changes of basis carry `bits` bits.
    """

    digits = 16

    def __init__(self, games: Sequence[Game], bases: Sequence[BallMatrix | None], bits: int) -> None:
        self._sides, self._bits = [_Side(game, basis, bits) for game, basis in zip(games, bases)], bits
        self.bases = bases
        self._between = (self._sides[0].inverse @ self._sides[1].inverse.T).floats()

    @staticmethod
    def of(games: Sequence[Game], bases: Sequence[BallMatrix | None], bits: int) -> Doubles | None:
        """The same, or None if the plant has no state, or its numbers are past the range of doubles."""
        import numpy

        try:
            with numpy.errstate(all="ignore"):
                return Doubles(games, bases, bits) if games[0].A.nrows else None
        except (ValueError, ZeroDivisionError):  # LinAlgError is a ValueError
            return None

    def refined(self) -> Doubles | None:
        """The arithmetic in the bases that this one proposes, or None if it has none to propose."""
        import numpy

        try:
            with numpy.errstate(all="ignore"):
                bases = [side.refined_basis() for side in self._sides]
        except ValueError:
            return None
        return Doubles.of([side.game for side in self._sides], bases, self._bits) if all(bases) else None

    def attempt(self, gamma: Scalar) -> Attempt:
        """The three conditions at this level."""
        import numpy

        with numpy.errstate(all="ignore"):
            return self._attempt(float(gamma) ** 2 if gamma < WIDEST else numpy.inf)

    def _attempt(self, square: float) -> Attempt:
        if not all(side.squares[-1] < square for side in self._sides):
            return Attempt(LARGE_FEEDTHROUGH)
        solutions = []
        for name, side in zip("XY", self._sides):
            if (found := side.solution(square)) is None:
                return Attempt(NO_SOLUTION[name])
            if not side.looks_semidefinite(found.X):
                return Attempt(INDEFINITE[name])
            solutions.append(found.X)
        X, Y = solutions
        if X.any() and Y.any() and not _rightmost(X @ self._between @ Y @ self._between.T) < square:
            return Attempt(COUPLED)
        return Attempt(None, lambda: [side.in_own_coordinates(M) for side, M in zip(self._sides, solutions)])


def pair_from_doubles(equation: RiccatiEquation) -> tuple[Matrix, Matrix] | None:
    """As `enclosing_pair`, far more quickly and to about ten digits, for an equation with states."""
    import numpy

    (A, G, Q), nothing = equation, equation.A[:, []]
    game = Game(A, nothing, -G, Q, nothing, Matrix.zeros(0, 0))
    with suppress(ValueError, ZeroDivisionError), numpy.errstate(all="ignore"):
        side = _Side(game, None, _PAIR_BITS)
        for _ in range(2):
            if (basis := side.refined_basis()) is None:
                return None
            pair = (side := _Side(game, basis, _PAIR_BITS)).shifted_solutions()
            if len(pair) == 2 and equation.is_between(pair[0], pair[1], _PAIR_BITS):
                return pair[0], pair[1]
    return None
