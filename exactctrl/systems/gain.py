"""The largest singular value of a stable system along the frequency axis, compared exactly with a level."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from exactctrl.algebra.decimals import magnitude, power_of_ten, root_below
from exactctrl.algebra.definiteness import compare_largest, largest_eigenvalue
from exactctrl.algebra.elimination import eliminate
from exactctrl.algebra.matrix import Matrix
from exactctrl.algebra.polymatrix import PolyMatrix
from exactctrl.algebra.polynomial import Polynomial
from exactctrl.algebra.positive_roots import IsolatedRoot, gaps, in_squares, mirrored
from exactctrl.algebra.root_counts import circle_to_axis
from exactctrl.algebra.scalar import Scalar

Frequency = Scalar | float  # the only float is infinity


class Gain:
    """`σ(ω)`, the largest singular value of `L(jω)/d(jω)`.

    `d` is a stable characteristic polynomial, so that `d` times any minor of `L/d` is a polynomial.
    A discrete system is read at `z = (1 + jω)/(1 - jω)`.
    """

    def __init__(self, L: PolyMatrix, d: Polynomial, discrete: bool) -> None:
        if discrete:
            n = d.degree
            L, d = L.map(lambda p: circle_to_axis(p, n) if p else p), circle_to_axis(d)
        self._L, self._d = L.T if L.nrows < L.ncols else L, d

    @property
    def order(self) -> int:
        """The degree of `d`."""
        return self._d.degree

    @cached_property
    def _spectrum(self) -> tuple[PolyMatrix, Polynomial]:
        """`L~ L` and `d~ d`, where `p~(s) = p(-s)'`."""
        return self._L.map(mirrored).T @ self._L, mirrored(self._d) * self._d

    def squared(self, omega: Frequency) -> Matrix:
        """A real symmetric matrix with the eigenvalues of `G(jω)* G(jω)`."""
        if not isinstance(omega, Scalar) or omega.is_zero:
            k = 0 if isinstance(omega, Scalar) else self.order
            D = self._L.coefficient(k) / self._d.coefficient(k)
            return D.T @ D
        N, size = self._spectrum
        circle = Polynomial.from_ascending([omega * omega, 0, 1])
        rests = N.map(lambda p: p % circle)
        real, imag = rests.coefficient(0), rests.coefficient(1) * omega
        both = real if imag.is_zero or N.nrows == 1 else Matrix.block([[real, -imag], [imag, real]])
        return both / (size % circle).coefficient(0)

    def compare(self, omega: Frequency, gamma: Scalar) -> int:
        """The sign of `σ(ω) - γ`."""
        return compare_largest(self.squared(omega), gamma * gamma)

    def floor(self, omega: Frequency, digits: int) -> Scalar:
        """A decimal at most `σ(ω)`, within a unit of the last of its `digits` digits."""
        M = self.squared(omega)
        value = root_below(largest_eigenvalue(M, digits + 3), digits + 2).rounded(digits)
        while value and compare_largest(M, value * value) < 0:
            value -= power_of_ten(magnitude(value) + 1 - digits)
        return value

    def level_polynomial(self, gamma: Scalar) -> Polynomial:
        """`|d|² det(γ² I - G* G)` as a polynomial in `ω²`, for a `γ` above `σ(∞)`.

        It vanishes where a singular value equals `γ`. Every minor has the denominator `d~ d`, so Bareiss'
        elimination starts by dividing by it, and no degree grows.
        """
        N, size = self._spectrum
        diagonal = size * (gamma * gamma)
        rows = [[diagonal - p if i == j else -p for j, p in enumerate(row)] for i, row in enumerate(N.rows)]
        found = eliminate(rows, size, lambda _: 0, lambda d: lambda p: p // d, reduce=False)
        return in_squares(found.minor)


def frequencies_between(roots: list[IsolatedRoot]) -> Iterator[Scalar]:
    """For each two neighbouring roots in `ω²`, a rational `ω` close to the geometric mean of theirs."""
    for left, right, digits in gaps(roots):
        yield root_below(root_below(left * right, digits + 2), digits)
