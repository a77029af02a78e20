"""The largest singular value of a stable system along the frequency axis, compared exactly with a level."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator

from exactctrl.algebra.approximate.decimals import magnitude, power_of_ten, root_below
from exactctrl.algebra.linear.definiteness import compare_largest, largest_eigenvalue
from exactctrl.algebra.raw.elimination import eliminate
from exactctrl.algebra.roots.positive_roots import IsolatedRoot, gaps, in_squares
from exactctrl.algebra.roots.root_counts import circle_to_axis
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.answers import lazy
from exactctrl.systems.models.statespace import StateSpace

Frequency = Scalar | float  # the only float is infinity


class Gain(ABC):
    """`σ(ω)`, the largest singular value of `G(jω)`. A discrete system is read at `z = (1 + jω)/(1 - jω)`."""

    order: int

    @abstractmethod
    def squared(self, omega: Frequency) -> Matrix:
        """A real symmetric matrix with the eigenvalues of `G(jω)* G(jω)`."""

    @abstractmethod
    def level_polynomial(self, gamma: Scalar) -> Polynomial:
        """`|d|² det(γ² I - G* G)` as a polynomial in `ω²`, for a `γ` above `σ(∞)`.

        `d` is the characteristic polynomial. The roots are where a singular value equals `γ`.
        """

    def first_guess(self) -> Scalar | None:
        """A frequency near the peak, or None if the search for the norm is to be exact throughout."""
        return None

    def suspects(self, gamma: Scalar) -> Iterator[list[Scalar]]:
        """Lists of frequencies at which `σ` may pass `γ`, found more cheaply than by the level polynomial.

        `γ` is above `σ(0)` and `σ(∞)`. An empty list is a proof that it is above `σ` everywhere.
        """
        return iter(())

    def compare(self, omega: Frequency, gamma: Scalar) -> int:
        """The sign of `σ(ω) - γ`."""
        return compare_largest(self.squared(omega), gamma * gamma)

    def floor(self, omega: Frequency, digits: int) -> Scalar:
        """A decimal at most `σ(ω)`, within about a unit of the last of its `digits` digits."""
        M = self.squared(omega)
        value = root_below(largest_eigenvalue(M, digits + 3), digits + 2).rounded(digits)
        if value and not M.is_exact:  # an enclosure could not show a tie, as with a static gain of 1
            value -= power_of_ten(magnitude(value) - 1 - digits)
        while value and compare_largest(M, value * value) < 0:
            value -= power_of_ten(magnitude(value) + 1 - digits)
        return value


def as_real(real: Matrix, imag: Matrix) -> Matrix:
    """The real matrix that acts as `real + j imag` does, on a real part above an imaginary part."""
    return Matrix.block([[real, -imag], [imag, real]])


class FractionGain(Gain):
    """The gain of `L/d`, where `d` times any minor of `L/d` is a polynomial."""

    def __init__(self, L: PolyMatrix, d: Polynomial, discrete: bool) -> None:
        self.order = n = d.degree
        if discrete:
            L, d = L.map(lambda p: circle_to_axis(p, n) if p else p), circle_to_axis(d)
        self._L, self._d = L.T if L.nrows < L.ncols else L, d

    @lazy
    def _spectrum(self) -> tuple[PolyMatrix, Polynomial]:
        """`L~ L` and `d~ d`, where `p~(s) = p(-s)'`."""
        return self._L.map(Polynomial.reflected).T @ self._L, self._d.reflected() * self._d

    def squared(self, omega: Frequency) -> Matrix:
        if not isinstance(omega, Scalar) or omega.is_zero:
            k = 0 if isinstance(omega, Scalar) else self.order
            D = self._L.coefficient(k) / self._d.coefficient(k)
            return D.T @ D
        return self._squared_at(omega)

    def _squared_at(self, omega: Scalar) -> Matrix:
        N, size = self._spectrum
        circle = Polynomial.from_ascending([omega * omega, 0, 1])
        rests = N.map(lambda p: p % circle)
        real, imag = rests.coefficient(0), rests.coefficient(1) * omega
        return (real if N.nrows == 1 else as_real(real, imag)) / (size % circle).coefficient(0)

    def level_polynomial(self, gamma: Scalar) -> Polynomial:
        # Every minor has the denominator d~ d, so Bareiss' elimination starts with it, and no degree grows.
        N, size = self._spectrum
        diagonal = size * (gamma * gamma)
        rows = [[diagonal - p if i == j else -p for j, p in enumerate(row)] for i, row in enumerate(N.rows)]
        found = eliminate(rows, size, lambda _: 0, lambda d: lambda p: p // d, reduce=False)
        return in_squares(found.minor)


def hamiltonian(G: StateSpace, gamma: Scalar) -> tuple[Matrix, Matrix]:
    """The matrix with the eigenvalue `jω` where a singular value is `gamma`, and its `R = γ² I - D'D`."""
    A, B, C, D = G.matrices
    R = Matrix.identity(D.ncols) * (gamma * gamma) - D.T @ D
    worst, spread = R.solve(D.T @ C), R.solve(B.T)
    F = A + B @ worst
    return Matrix.block([[F, B @ spread], [-C.T @ (C + D @ worst), -F.T]]), R


class StateGain(Gain):
    """The gain of a continuous state-space model, by its Hamiltonian."""

    def __init__(self, G: StateSpace) -> None:
        self.order, self._G = G.nstates, G.T if G.noutputs < G.ninputs else G

    def squared(self, omega: Frequency) -> Matrix:
        A, B, C, value = self._G.matrices
        if isinstance(omega, Scalar) and omega.is_zero:
            value = value - C @ A.solve(B)
        elif isinstance(omega, Scalar):  # (jω - A)^-1 = -(A + jω)(A² + ω²)^-1
            X = (A @ A + Matrix.identity(self.order) * (omega * omega)).solve(B)
            value = as_real(value - C @ A @ X, -C @ X * omega)
        return value.T @ value

    def level_polynomial(self, gamma: Scalar) -> Polynomial:
        H, R = hamiltonian(self._G, gamma)
        return in_squares(H.charpoly()) * (-R.det() if self.order % 2 else R.det())


def frequencies_between(roots: list[IsolatedRoot]) -> Iterator[Scalar]:
    """For each two neighbouring roots in `ω²`, a rational `ω` close to the geometric mean of theirs."""
    for left, right, digits in gaps(roots):
        yield root_below(root_below(left * right, digits + 2), digits)
