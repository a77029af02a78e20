"""A short proof that a model is stable and has an H-infinity norm below `γ`: a storage function `x'Xx`.

By the bounded-real lemma, both hold if `X` is positive definite and the stored energy always grows by less
than `γ²|u|² - |y|²`. With `R = D'D - γ²I` and `S = C'D`, that is so when the weight and the residual of the
Riccati equation for `(A, B, C'C, R, S)` are negative definite at `X`. Balls prove these three signs.

To find `X`, take the stabilizing solution, whose residual is zero, and add `δP`, where `P` solves the
Lyapunov equation `L(P) = I` of its closed loop. The residual becomes `-δI` plus a term in `δ²`, which a small
`δ` keeps below half of that. Doubles propose both matrices, and Newton's steps refine them.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from math import floor, log2
from typing import Any

from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ONE, Scalar
from exactctrl.systems.frequency.riccati_proof import Equation, Linearization, rough_solutions
from exactctrl.systems.frequency.rough_lyapunov import RoughLyapunov
from exactctrl.systems.models.statespace import StateSpace

_BITS = 192  # three times those of a double, which is as far as refinement in doubles is of use
_SETTLED_BITS = 40
_MOST_STEPS = 40  # Newton's method only halves the error until that is below the gap between norm and level


def _balancing(A: BallMatrix, B: BallMatrix, C: BallMatrix, gamma: float) -> Any:
    """Exponents of two for the states that make the rows and columns of the Hamiltonian alike in size."""
    import numpy
    from scipy import linalg

    a, b, c = abs(A.floats()), abs(B.floats()), abs(C.floats())
    numpy.fill_diagonal(a, 0)
    sizes = numpy.block([[a, b @ b.T / gamma**2], [c.T @ c, a.T]])
    states, costates = numpy.log2(linalg.matrix_balance(sizes, permute=False, separate=True)[1][0]).reshape(
        2, -1
    )
    return numpy.round((states - costates) / 2)


def _room(equation: Equation[BallMatrix], here: Linearization[BallMatrix], P: BallMatrix) -> int:
    """The exponent of a `δ` for which the quadratic term of the residual is at most about `δ/4`."""
    import numpy

    BP = equation.B.T @ P
    coupling = (BP @ here.closed_loop if equation.discrete else BP).floats()
    inverse_weight = here.inverse_weight.floats()
    growth = numpy.linalg.norm(coupling.T @ inverse_weight @ coupling)
    if equation.discrete:  # the weight changes too
        growth += numpy.linalg.norm(inverse_weight @ (BP @ equation.B).floats())
    return floor(-log2(growth)) - 2 if growth else max(0, int(max(equation.Q.size(), -_BITS)))


def _proposal(equation: Equation[BallMatrix], X: BallMatrix) -> BallMatrix | None:
    """Short numbers near the `X + δP` of the module's docstring, by Newton's method from this `X`."""
    settled = False  # whether the last step was too small to change the closed loop in doubles
    for _ in range(_MOST_STEPS):
        here = equation.at(X)
        if not settled:
            solver = RoughLyapunov(here.closed_loop, equation.discrete)
            if not solver.looks_stable:
                return None
            room = _room(equation, here, solver.solve(X.identity()))
        if here.residual.rough_size() <= room - 3:
            if (P := solver.of_identity()) is None:
                return None
            X = X + P.scaled(room)
            spread = max(0, here.closed_loop.size()) * (2 if equation.discrete else 1)
            needed = int(min(_BITS, max(8, X.size() + spread - room + 8)))
            return X.symmetric().with_bits(needed).mid.with_bits(_BITS)
        step = solver.solve(here.residual.mid)
        X = (X + step).mid
        settled = step.rough_size() < X.rough_size() - _SETTLED_BITS
    return None


def _in_dissipative_basis(equation: Equation[BallMatrix], solver: RoughLyapunov) -> BallMatrix | None:
    """A proposal from coordinates in which `x'x` is nearly a Lyapunov function of `A`, which `solver` has.

    There the model is far nearer to normal, so doubles keep more digits of each step.
    """
    import numpy

    A, B, Q, R, S = equation.matrices
    with suppress(ValueError, ZeroDivisionError):
        sizes, vectors = numpy.linalg.eigh(solver.solve(A.identity()).floats())
        T = BallMatrix.of_floats(vectors / numpy.sqrt(numpy.maximum(abs(sizes), sizes[-1] * 1e-16)), _BITS)
        back = T.rough_inverse()
        A, B, Q, S = (M.mid for M in (back @ (A @ T), back @ B, T.T @ Q @ T, T.T @ S))
        moved = Equation(A, B, Q, R, S, equation.discrete)
        if X := next(filter(None, (_proposal(moved, start) for start in rough_solutions(moved))), None):
            return (back.T @ X @ back).symmetric()
    return None


def _proposals(equation: Equation[BallMatrix], solver: RoughLyapunov) -> Iterator[BallMatrix | None]:
    # From zero, whose closed loop is stable if the norm is below the level, the method is slow but sure.
    starts = chain(rough_solutions(equation), [equation.A * 0])
    yield from (_proposal(equation, start) for start in islice(starts, 1))
    yield _in_dissipative_basis(equation, solver)
    yield from (_proposal(equation, start) for start in starts)


def _is_negative(residual: BallMatrix) -> bool:
    """Whether it is proved negative definite. Being within `δ/2` of `-δI`, as it should be, is enough."""
    if (delta := -float(residual.balls[0, 0])) > 1e-300:
        delta = 2.0 ** round(log2(delta))
        if (residual * (1 / delta) + residual.identity()).size() < 0:
            return True
    return (residual * -1).is_positive_definite()


def _is_storage(equation: Equation[BallMatrix], X: BallMatrix) -> bool:
    """Whether the three signs of the module's docstring are proved for this symmetric `X`."""
    return (
        (equation.weight(X) * -1).is_positive_definite()
        and _is_negative(equation.at(X).residual)
        and X.is_positive_definite()
    )


def _storage(G: StateSpace, gamma: Scalar) -> Matrix | None:
    A, B, C, D = (BallMatrix.of(M, _BITS) for M in G.matrices)
    scale = _balancing(A, B, C, float(gamma))
    A, B, C = (
        A.weighted(-scale, scale),
        B.weighted(-scale, [0] * G.ninputs),
        C.weighted([0] * G.noutputs, scale),
    )
    R = D.T @ D - BallMatrix.of(Matrix.identity(G.ninputs) * (gamma * gamma), _BITS)
    if not ((R * -1).is_positive_definite() and (solver := RoughLyapunov(A, G.is_discrete)).looks_stable):
        return None
    equation = Equation(A, B, C.T @ C, R, C.T @ D, G.is_discrete)
    X = next((X for X in _proposals(equation, solver) if X and _is_storage(equation, X)), None)
    return None if X is None else X.weighted(-scale, -scale).rational()


def storage_matrix(G: StateSpace, gamma: Scalar) -> Matrix | None:
    """A rational `X` that proves every mode of `G` stable, and `‖G‖∞ < gamma`; or None, which shows nothing.

    `X > 0`, and the form `2 x'X(Ax + Bu) + |Cx + Du|² - γ²|u|²` is negative definite. In discrete time its
    first term is `(Ax + Bu)'X(Ax + Bu) - x'Xx`. `G` has numbers for entries, and at least one state.
    """
    import numpy

    try:
        with numpy.errstate(all="ignore"):
            return _storage(G, gamma) if G.nstates and gamma > 0 else None
    except (
        ValueError,
        OverflowError,
        ZeroDivisionError,
    ):  # the problem is singular, or past what doubles hold
        return None


def lyapunov_matrix(A: Matrix, discrete: bool) -> Matrix | None:
    """A rational `X > 0` with `A'X + XA < 0`, or `A'XA < X` if `discrete`; or None, which shows nothing."""
    n = A.nrows
    return storage_matrix(
        StateSpace(A, Matrix.zeros(n, 0), Matrix.zeros(0, n), Matrix.zeros(0, 0), discrete or 0), ONE
    )
