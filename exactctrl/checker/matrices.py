"""Matrices of numbers or of polynomials. An operation on shapes that do not fit rejects the certificate."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, cached_property
from operator import mul
from typing import Any

from .algebraic import Algebraic
from .errors import require, tick
from .multivariate import terms_of
from .polynomials import Poly, cleared, is_zero, over, show

MISFIT = "shapes do not fit"
PRIMES = (2**89 - 1, 2**107 - 1)


class Matrix:
    """Rows, their length, and the place in the file, if any."""

    def __init__(self, rows: Iterable[Iterable[Any]], ncols: int, place: str = "") -> None:
        tick()
        self.rows, self.place = [list(row) for row in rows], place
        self.nrows, self.ncols = self.shape = len(self.rows), ncols
        self.entries = [x for row in self.rows for x in row]

    @staticmethod
    def identity(n: int, scale: Any = 1) -> Matrix:
        """`scale I`."""
        return Matrix.diagonal([scale] * n)

    @staticmethod
    def diagonal(xs: Sequence[Any]) -> Matrix:
        """The square matrix with this diagonal."""
        return Matrix(([x * int(i == j) for j in range(len(xs))] for i, x in enumerate(xs)), len(xs))

    @staticmethod
    def zeros(nrows: int, ncols: int) -> Matrix:
        """The zero matrix."""
        return Matrix([[0] * ncols] * nrows, ncols)

    @staticmethod
    def block(*stripes: Sequence[Matrix]) -> Matrix:
        """The matrix with these rows of blocks."""
        widths = {sum(M.ncols for M in stripe) for stripe in stripes}
        require(len(widths) == 1 and all(len({M.nrows for M in s}) == 1 for s in stripes), MISFIT)
        joined = (zip(*(M.rows for M in stripe)) for stripe in stripes)
        return Matrix(([x for part in row for x in part] for rows in joined for row in rows), widths.pop())

    @property
    def T(self) -> Matrix:
        """The transpose."""
        return Matrix(([row[j] for row in self.rows] for j in range(self.ncols)), self.nrows)

    def part(self, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None) -> Matrix:
        """The submatrix on these rows and columns; None stands for all."""
        picks = [range(n) if pick is None else pick for pick, n in zip((rows, columns), self.shape)]
        for pick, n in zip(picks, self.shape):
            require(len(pick) <= n and all(0 <= i < n for i in pick), MISFIT)
        return Matrix(([self.rows[i][j] for j in picks[1]] for i in picks[0]), len(picks[1]))

    def split(self, k: int) -> tuple[Matrix, Matrix]:
        """The first `k` columns, and the others."""
        return self.part(None, range(k)), self.part(None, range(k, self.ncols))

    def like(self, xs: Sequence[Any]) -> Matrix:
        """The matrix of this shape with these entries."""
        return Matrix((xs[i * self.ncols : (i + 1) * self.ncols] for i in range(self.nrows)), self.ncols)

    def map(self, function: Callable[[Any], Any]) -> Matrix:
        """The function of each entry."""
        return self.like([function(x) for x in self.entries])

    @cached_property
    def cleared(self) -> tuple[Matrix, int]:
        """An integer multiple, and its factor."""
        xs, scale = cleared(self.entries)
        return self.like(xs), scale

    def __bool__(self) -> bool:
        return any(self.entries)

    def __eq__(self, other: Any) -> bool:
        return self.shape == other.shape and not self - other

    def __add__(self, other: Matrix) -> Matrix:
        require(self.shape == other.shape, MISFIT)
        return self.like([x + y for x, y in zip(self.entries, other.entries)])

    def __sub__(self, other: Matrix) -> Matrix:
        return self + other * -1

    def __mul__(self, factor: Any) -> Matrix:
        return self.map(lambda x: x * factor)

    def __matmul__(self, other: Matrix) -> Matrix:
        require(self.ncols == other.nrows, MISFIT)
        (A, a), (B, b) = self.cleared, other.T.cleared
        return Matrix(([over(sum(map(mul, x, y)), a * b) for y in B.rows] for x in A.rows), other.ncols)

    def inverse(self) -> Matrix:
        """The inverse of a matrix of numbers."""
        require(self.nrows == self.ncols, MISFIT)
        rows = _reduced(Matrix.block([self, Matrix.identity(self.nrows)]).rows)
        require(all(row[i] == 1 for i, row in enumerate(rows)), "a matrix that must be inverted is singular")
        return Matrix((row[self.nrows :] for row in rows), self.nrows)

    def rank(self) -> int:
        """The rank of a matrix of numbers."""
        return len(_reduced(self.rows))

    def has_independent_rows(self) -> bool:
        """Integer rows that are independent modulo a prime are independent; otherwise eliminate exactly."""
        rows = [cleared(row)[0] for row in self.rows]
        primes = PRIMES if all(isinstance(x, int) for row in rows for x in row) else ()
        return any(len(_reduced(rows, p)) == self.nrows for p in (*primes, 0))

    def is_positive(self, *, strictly: bool) -> bool:
        """Whether a matrix of numbers is symmetric and positive (semi)definite, by Schur complements."""
        if self != self.T:
            return False
        rows = self.cleared[0].rows
        is_whole = all(type(x) is int for row in rows for x in row)
        if is_whole and all(2 * row[i] > sum(map(abs, row)) for i, row in enumerate(rows)):  # Gershgorin
            return True
        while rows:
            tick()
            top, *rest = rows
            if not (top[0] > 0 or not (strictly or any(top))):
                return False
            ratios = [over(x, top[0]) if x else 0 for x in top[1:]]
            rows = [[x - row[0] * y for x, y in zip(row[1:], ratios)] for row in rest]
        return True

    def det(self) -> Poly:
        """The determinant of a matrix of polynomials, by Bareiss' elimination."""
        require(self.nrows == self.ncols, MISFIT)
        rows, minor, factor = [[Poly() + x for x in row] for row in self.rows], Poly([1]), Poly([1])
        if not all(isinstance(c, int | Fraction | Algebraic) for row in rows for p in row for c in p.c):
            return _expanded(rows)  # a division would add conditions on the parameters
        for k in reversed(range(self.nrows)):  # expand along a row that is zero off the diagonal
            if not any(rows[k][:k] + rows[k][k + 1 :]):
                factor *= rows.pop(k)[k]
                rows = [row[:k] + row[k + 1 :] for row in rows]
        while rows:
            i = next((i for i, row in enumerate(rows) if row[0]), None)
            if i is None:
                return Poly()
            top, factor = rows.pop(i), factor * (-1) ** i
            rows = [[divmod(top[0] * x - r[0] * y, minor)[0] for x, y in zip(r[1:], top[1:])] for r in rows]
            minor = top[0]
        return minor * factor

    def charpoly(self) -> Poly:
        """`det(sI - A)` for a matrix of numbers, by the recursion of Faddeev and LeVerrier."""
        coefficients, term = [1], self * 0
        for k in range(1, self.nrows + 1):
            term = self @ (term + Matrix.identity(self.nrows, coefficients[-1]))
            coefficients.append(over(term.trace(), -k))
        require(self.nrows == self.ncols, MISFIT)
        return Poly(reversed(coefficients))

    def substituted(self, p: Poly) -> Matrix:
        """`p(A)`."""
        value = self * 0
        for c in reversed(p.c):
            value = value @ self + Matrix.identity(self.nrows, c)
        return value

    def is_nilpotent(self) -> bool:
        """Whether a power is zero."""
        return not self.substituted(Poly([0] * self.nrows + [1]))

    def is_prime(self) -> bool:
        """Whether the rows of a matrix of polynomials are independent at every point."""
        return self.divisor() == (self.nrows, Poly([1]))

    def trace(self) -> Any:
        """The sum of the diagonal."""
        return sum(self.entries[:: self.ncols + 1])

    def divisor(self) -> tuple[int, Poly]:
        """The rank `r` of a matrix of polynomials, and the monic gcd of its `r` by `r` minors.

        Unimodular operations change neither, and they leave a triangle whose determinant is that gcd.
        """
        if self.nrows == self.ncols and (det := self.det()):
            return self.nrows, det.monic()
        triangle = _echelon(_echelon(self).T)
        return triangle.nrows, triangle.det().monic()

    def __str__(self) -> str:
        text = "[" + "; ".join(", ".join(map(show, row)) for row in self.rows[:9]) + "]"
        fits = self.entries and self.nrows < 9 and len(text) < 600
        return text if fits else f"(the {self.nrows}x{self.ncols} matrix {self.place} in the file)"


def equal(X: Any, Y: Any, identity: str) -> None:
    """An identity of numbers, polynomials, matrices or transfer matrices, which the last argument names."""
    require(X == Y, f"{identity} does not hold")


def _expanded(rows: list[list[Poly]]) -> Poly:
    """The determinant, by Laplace's expansion, with each minor of the last rows computed once."""

    @cache
    def minor(columns: tuple[int, ...]) -> Poly:
        live = [(i, x) for i, j in enumerate(columns) if (x := rows[-len(columns)][j]).c]
        terms = (minor(columns[:i] + columns[i + 1 :]) * (x * (-1) ** i) for i, x in live)
        return sum(terms, Poly()) if columns else Poly([1])

    return minor(tuple(range(len(rows))))


def _echelon(M: Matrix) -> Matrix:
    """The non-zero rows of an echelon form of a matrix of polynomials, by Euclid's algorithm on rows."""
    done, rest = [], [[Poly() + x for x in row] for row in M.rows]
    for j in range(M.ncols):
        while live := [row for row in rest if row[j].c]:
            top = min(live, key=lambda row: len(row[j].c))
            top[:] = [x * over(1, top[j].c[-1]) for x in top]
            if len(live) == 1:
                done.append(top)
                rest = [row for row in rest if row is not top]
            for row in (row for row in live if row is not top):
                quotient = row[j] // top[j]
                row[:] = [x - quotient * y for x, y in zip(row, top)]
    return Matrix(done, M.ncols)


def _reduced(rows: list[list[Any]], prime: int = 0) -> list[list[Any]]:
    """The non-zero rows of the reduced row echelon form, modulo the prime if there is one."""

    def normal(row: Iterable[Any]) -> list[Any]:
        tick()
        return [x % prime for x in row] if prime else list(row)

    done: list[list[Any]] = []
    rest = [normal(row) for row in rows]
    for j in range(len(rows[0]) if rows else 0):
        if live := [i for i, row in enumerate(rest) if not is_zero(row[j])]:
            # The pivot of least degree in the symbols adds the fewest conditions.
            i = min(live, key=lambda i: max(map(sum, terms_of(getattr(rest[i][j], "top", 1)))))
            scale = pow(rest[i][j], -1, prime) if prime else over(1, rest[i][j])
            top = normal(x * scale for x in rest.pop(i))
            for row in (row for row in done + rest if not is_zero(row[j])):
                row[:] = normal([x - row[j] * y for x, y in zip(row, top)])
            done.append(top)
    return done
