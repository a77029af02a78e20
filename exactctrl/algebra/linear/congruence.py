"""Linear equations in polynomials, modulo one polynomial."""

from collections.abc import Sequence

from exactctrl.algebra.linear.krylov import remainder_chains
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.value import field_of
from exactctrl.answers import lazy


class Congruence:
    """`F X = C` modulo `d`, for those `C` that have a solution.

    The multiples `s^k F[:, i]` are searched in the order of `k`. Those that are new form a basis, so each
    column of `X` has the least degree. The first dependent multiple of each column gives a relation.

    Of the remainder in row `j`, the highest `leading[j]` coefficients must fix all the others, and be as many
    as the basis has vectors. Enclosures cannot search, and need the `lengths` of the chains in the basis.
    """

    def __init__(
        self, F: PolyMatrix, d: Polynomial, leading: Sequence[int], lengths: Sequence[int] | None = None
    ) -> None:
        n = d.degree
        self._F, self._d, self._chains = F, d, None
        self._equations = [(j, k) for j, count in enumerate(leading) for k in range(n - count, n)]
        self._is_scalar = F.shape == (1, 1) and field_of([F, d]) is QQ and n > 0
        if self._is_scalar:  # Euclid's algorithm does the work of the chain
            lengths = [n]
        elif lengths is None:
            self._chains = remainder_chains(F, [d] * F.nrows)
            lengths = self._chains.lengths
        self.lengths = lengths
        self._kept = sorted((k, i) for i, length in enumerate(lengths) for k in range(length))

    def _coefficients(self, C: PolyMatrix) -> Matrix:
        """The right sides of the equations."""
        rests = C.map(lambda p: p % self._d).rows
        return Matrix.from_rows(([p.coefficient(k) for p in rests[j]] for j, k in self._equations), C.ncols)

    @lazy
    def _multiples(self) -> list[list[Polynomial]]:
        """For each `k` up to the longest chain, the columns of `s^k F` modulo `d`, one after the other."""
        found = [[p % self._d for p in self._F.T.entries]]
        for _ in range(max(self.lengths, default=0)):
            found.append([p.shifted(1) % self._d for p in found[-1]])
        return found

    def _columns(self, labels: Sequence[tuple[int, int]]) -> Matrix:
        height = self._F.nrows
        rows = (
            [self._multiples[k][i * height + j].coefficient(at) for k, i in labels]
            for j, at in self._equations
        )
        return Matrix.from_rows(rows, len(labels))

    @lazy
    def _basis(self) -> Matrix:
        if self._chains is None:
            return self._columns(self._kept)
        return self._chains.basis[[j * self._d.degree + k for j, k in self._equations], :]

    def _polynomials(self, weights: Matrix) -> PolyMatrix:
        """The `X` whose coefficients are these weights of the basis."""
        chains = (
            weights[[r for r, (_, j) in enumerate(self._kept) if j == i], :] for i in range(self._F.ncols)
        )
        rows = ([Polynomial.from_ascending(column, self._d._var) for column in chain.T] for chain in chains)
        return PolyMatrix.from_rows(rows, weights.ncols)

    @lazy
    def _inverse(self) -> Polynomial:
        """That of a scalar `F` modulo `d`."""
        return self._d.xgcd(self._F[0, 0])[2]

    def solution(self, C: PolyMatrix) -> PolyMatrix:
        """The `X` of least degree."""
        if self._is_scalar:
            return C.map(lambda p: p % self._d * self._inverse % self._d)
        return self._polynomials(self._basis.solve(self._coefficients(C)))

    @lazy
    def kernel(self) -> PolyMatrix:
        """A column-reduced basis of the solutions for `C = 0`."""
        if self._F.shape == (1, 1) and self._chains is None:
            return PolyMatrix.from_rows([[self._d.monic()]])
        ends, s = [(length, i) for i, length in enumerate(self.lengths)], Polynomial.variable(self._d._var)
        if self._chains is not None:
            relations = self._chains.relations
        else:  # no ball shows that a vector does not depend on later ones
            solved = zip(self._kept, self._basis.solve(self._columns(ends)))
            relations = Matrix.from_rows(
                ([x if label < end else 0 for x, end in zip(row, ends)] for label, row in solved), len(ends)
            )
        return PolyMatrix.diagonal([s**length for length in self.lengths]) - self._polynomials(relations)

    def surely_exceeds(self, C: PolyMatrix, degrees: Sequence[int]) -> bool:
        """True only if some column `j` of the solution passes `degrees[j]`. It is a test modulo a prime."""
        if self._is_scalar or field_of([self._F, self._d, C]) is not QQ:
            return False
        targets = self._coefficients(C)
        for degree in set(degrees):
            allowed = [r for r, (k, _) in enumerate(self._kept) if k <= degree]
            wanted = targets[:, [j for j, most in enumerate(degrees) if most == degree]]
            if len(QQ.likely_pivots(Matrix.hstack([self._basis[:, allowed], wanted])._flint)) > len(allowed):
                return True
        return False
