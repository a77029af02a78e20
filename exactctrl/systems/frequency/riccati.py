"""Proposals for the solution of a Riccati equation: in any precision, and bounds that are proved."""

from __future__ import annotations

from dataclasses import dataclass
from math import log10
from typing import Any, NamedTuple

from exactctrl.algebra.approximate.decimals import power_of_ten
from exactctrl.algebra.approximate.matrix_sign import (
    from_doubles,
    matrix_sign,
    rounded_least_squares,
    to_doubles,
)
from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.roots.positive_roots import in_squares, positive_roots
from exactctrl.algebra.roots.root_counts import count_roots
from exactctrl.algebra.values.matrix import Matrix


class RiccatiEquation(NamedTuple):
    """The equation `A' X + X A + X G X + Q = 0`. Its stabilizing solution makes `A + G X` stable."""

    A: Matrix
    G: Matrix
    Q: Matrix

    def hamiltonian(self) -> Matrix:
        """The matrix whose stable invariant subspace is spanned by `[I; X]`."""
        return Matrix.block([[self.A, self.G], [-self.Q, -self.A.T]])

    def has_axis_eigenvalue(self) -> bool:
        """Whether the Hamiltonian has an eigenvalue on the imaginary axis; this is decided exactly."""
        p = in_squares(self.hamiltonian().charpoly())
        return not p.coefficient(0) or next(positive_roots(p), None) is not None

    def residual(self, X: Matrix) -> Matrix:
        """The left side at a symmetric `X`."""
        XA = X @ self.A
        return XA.T + XA + X @ self.G @ X + self.Q

    def is_between(self, low: Matrix, high: Matrix, bits: int) -> bool:
        """Whether balls of so many `bits` prove a stabilizing solution between these symmetric matrices.

        They do if `residual(low) > 0 > residual(high)` and `low < high`. The flow of a Riccati equation keeps
        the order of matrices, so it rises from `low` to a solution below `high`, and the strict signs make
        that one stabilizing.
        """
        A, G, Q, below, above = (BallMatrix.of(M, bits) for M in (*self, low, high))
        rise, fall = (A.T @ X + X @ (A + G @ X) + Q for X in (below, above))
        return all(M.is_positive_definite() for M in (rise, fall * -1, above - below))

    def plain_solution(self, near: Matrix) -> Matrix | None:
        """The stabilizing solution exactly, if it has short fractions and is very `near` this matrix."""
        X = near.map(lambda x: scalar(x.to_fraction().limit_denominator(10**6)))
        solves = self.residual(X).is_zero and count_roots((self.A + self.G @ X).charpoly()).all_stable
        return X if solves else None


def from_floats(array: Any) -> Matrix:
    """The matrix with the exact values of these floats."""
    return from_doubles(array.shape[0], array.shape[1], array.ravel().tolist())


def to_floats(M: Matrix) -> Any:
    """A rational matrix as an array."""
    import numpy

    return numpy.array(to_doubles(M)).reshape(M.shape)


@dataclass(frozen=True)
class Multiple:
    """Arithmetic of a number of `digits`, by the matrix sign function. Its answers are proposals."""

    digits: int

    def stabilizing(self, equation: RiccatiEquation) -> Matrix | None:
        """A symmetric matrix near the stabilizing solution, or None if there seems to be none."""
        return None if equation.has_axis_eigenvalue() else self.off_axis(equation)

    def off_axis(self, equation: RiccatiEquation) -> Matrix | None:
        """The same, where the Hamiltonian is known to have no eigenvalue on the axis."""
        n = equation.A.nrows
        sign = matrix_sign(equation.hamiltonian(), self.digits)
        if sign is None:
            return None
        W = sign + Matrix.identity(2 * n)
        X = rounded_least_squares(W[:, n:], -W[:, :n], self.digits)  # W [I; X] = 0
        return None if X is None else (X + X.T) / 2

    def looks_stable(self, M: Matrix) -> bool:
        """Whether every eigenvalue seems to be in the open left half plane."""
        sign = matrix_sign(M, self.digits)
        return sign is not None and sign.trace() < 1 - M.nrows


def _decade(M: Matrix) -> int:
    """About the logarithm of the norm; 0 for a zero matrix."""
    return 0 if M.is_zero else int(BallMatrix.of(M, 53).size() * log10(2))


def enclosing_pair(equation: RiccatiEquation, digits: int) -> tuple[Matrix, Matrix] | None:
    """A matrix that is proved below the stabilizing solution and one above it; or None, which shows nothing.

    They nearly solve the rational `equation` for a slightly lower and a slightly higher `Q`.
    """
    A, G, Q = equation
    # In this unit of `X`, the constant term is about as large as the linear one; or else the quadratic is.
    unit = power_of_ten(_decade(Q) - _decade(A) if not Q.is_zero else _decade(A) - _decade(G))
    shift, precision = Matrix.identity(A.nrows) * power_of_ten(_decade(A) - digits // 2), Multiple(digits)
    low = precision.off_axis(RiccatiEquation(A, G * unit, Q / unit - shift))
    high = None if low is None else precision.off_axis(RiccatiEquation(A, G * unit, Q / unit + shift))
    if low is None or high is None or not equation.is_between(low * unit, high * unit, 8 * digits):
        return None
    return low * unit, high * unit
