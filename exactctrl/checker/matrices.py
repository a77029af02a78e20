"""Matrices of numbers or of polynomials. An operation on shapes that do not fit rejects the certificate."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain, combinations
from math import gcd, lcm
from typing import Any

from .errors import equal, require, tick
from .fields import Algebraic, Symbolic
from .polynomials import ONE, Poly, Ring, as_poly, cleared, dot, is_rational, is_zero, over, show

MISFIT = "shapes do not fit"
PRIME = 2**89 - 1
Rows = list[list[Any]]


class Matrix(Ring):
    """The rows `whole`, divided by `scale`. In a sum, a number or a polynomial stands for a multiple of `I`.

    Rational entries are held as integers over one denominator, which saves a gcd for each in each operation.
    """

    level, place = 4, "matrix"  # with its keys, if it was read from the file

    def __init__(self, rows: Iterable[Iterable[Any]], ncols: int, scale: int = 1) -> None:
        tick()
        xs, more = cleared([*chain.from_iterable(rows := list(rows))])
        require(len(xs) == len(rows) * ncols, MISFIT)
        if not is_rational(xs):
            xs, scale = xs if scale == 1 else [over(x, scale) for x in xs], 1
        elif (common := gcd(scale, *xs)) > 1:
            xs, scale = [x // common for x in xs], scale // common
        self.nrows, self.ncols = self.shape = len(rows), ncols
        self.whole, self.scale = self._cut(xs), scale * more

    def _cut(self, xs: list[Any]) -> Rows:
        return [xs[i * self.ncols : (i + 1) * self.ncols] for i in range(self.nrows)]

    def _times(self, k: Any) -> Rows:
        """`whole`, with each entry times `k`."""
        return self.whole if type(k) is int and k == 1 else [[x * k for x in row] for row in self.whole]

    @cached_property
    def entries(self) -> list[Any]:
        return [over(x, self.scale) for row in self.whole for x in row]

    @property
    def rows(self) -> Rows:
        return self._cut(self.entries)

    @staticmethod
    def of(nrows: int, ncols: int, entry: Callable[[int, int], Any] = lambda i, j: 0) -> Matrix:
        """The matrix with this entry in row `i` and column `j`; by default, zero."""
        rows = []
        for i in range(nrows):
            tick()
            rows.append([entry(i, j) for j in range(ncols)])
        return Matrix(rows, ncols)

    @staticmethod
    def diagonal(xs: Sequence[Any]) -> Matrix:
        return Matrix.of(len(xs), len(xs), lambda i, j: xs[i] if i == j else 0)

    @staticmethod
    def identity(n: int) -> Matrix:
        return Matrix.diagonal([1] * n)

    @staticmethod
    def block(*stripes: Sequence[Matrix]) -> Matrix:
        """The matrix with these rows of blocks."""
        widths, scale = {sum(M.ncols for M in s) for s in stripes}, lcm(*(M.scale for M in chain(*stripes)))
        require(len(widths) == 1 and all(len({M.nrows for M in s}) == 1 for s in stripes), MISFIT)
        joined = (zip(*(M._times(scale // M.scale) for M in stripe)) for stripe in stripes)
        return Matrix((chain(*row) for rows in joined for row in rows), widths.pop(), scale)

    @property
    def T(self) -> Matrix:
        return Matrix(([row[j] for row in self.whole] for j in range(self.ncols)), self.nrows, self.scale)

    def part(self, rows: Sequence[int] | None = None, columns: Sequence[int] | None = None) -> Matrix:
        """The submatrix on these rows and columns; None stands for all."""
        picks = [range(n) if pick is None else pick for pick, n in zip((rows, columns), self.shape)]
        require(all(len(x) <= n and all(0 <= i < n for i in x) for x, n in zip(picks, self.shape)), MISFIT)
        return Matrix(([self.whole[i][j] for j in picks[1]] for i in picks[0]), len(picks[1]), self.scale)

    def split(self, k: int) -> tuple[Matrix, Matrix]:
        """The first `k` columns, and the others."""
        return self.part(None, range(k)), self.part(None, range(k, self.ncols))

    def like(self, xs: Iterable[Any]) -> Matrix:
        """The matrix of this shape with these entries."""
        return Matrix(self._cut(list(xs)), self.ncols)

    def map(self, function: Callable[[Any], Any]) -> Matrix:
        return self.like(map(function, self.entries))

    def __bool__(self) -> bool:
        return any(map(any, self.whole))

    def plus(self, other: Any) -> Matrix:
        other = other if isinstance(other, Matrix) else Matrix.diagonal([other] * self.nrows)
        require(self.shape == other.shape, MISFIT)
        scale = lcm(self.scale, other.scale)
        pairs = zip(self._times(scale // self.scale), other._times(scale // other.scale))
        return Matrix(([x + y for x, y in zip(*pair)] for pair in pairs), self.ncols, scale)

    def times(self, other: Any) -> Matrix:
        if not isinstance(other, Matrix):
            (top,), bottom = cleared([other])
            return Matrix(self._times(top), self.ncols, self.scale * bottom)
        require(self.ncols == other.nrows, MISFIT)
        columns, scale = other.T.whole, self.scale * other.scale
        return Matrix(([dot(x, y) for y in columns] for x in self.whole), other.ncols, scale)

    def trace(self) -> Any:
        """For a square matrix. It is also the way to the entry of a 1 by 1 matrix."""
        return sum(self.entries[:: self.ncols + 1])

    def inverse(self) -> Matrix:
        """For a matrix of numbers."""
        left, right = Matrix(_reduced(Matrix.block([self, self**0]).whole), 2 * self.nrows).split(self.nrows)
        require(left == 1, "a matrix that must be inverted is singular")
        return right

    def _least_rank(self) -> int:
        """A lower bound, found fast: integer rows that are independent modulo a prime are independent."""
        return len(_reduced(self.whole, PRIME)) if is_rational(chain(*self.whole)) else 0

    def rank(self) -> int:
        """For a matrix of numbers."""
        return min(self.shape) if self._least_rank() == min(self.shape) else len(_reduced(self.whole))

    def is_positive(self, *, strictly: bool) -> bool:
        """Whether a symmetric matrix is positive (semi)definite.

        It is if each diagonal entry outweighs the rest of its row (Gershgorin). Otherwise the first row must
        begin with a positive entry, or be zero if that is allowed, and its Schur complement decides.
        """
        equal(self, self.T, "the symmetry of a matrix")
        rows = self.whole
        if is_rational(chain(*rows)) and all(2 * row[i] > sum(map(abs, row)) for i, row in enumerate(rows)):
            return True
        while rows and (rows[0][0] > 0 or not (strictly or any(rows[0]))):
            ratios = [over(x, rows[0][0]) if x else 0 for x in rows[0][1:]]
            rows = [_less(row[1:], row[0], ratios) for row in rows[1:]]
        return not rows

    def charpoly(self) -> Poly:
        """`det(sI - A)` for a matrix of numbers, by Berkowitz's recursion on its leading blocks."""
        require(self.nrows == self.ncols, MISFIT)
        descending = [1]
        for k, row in enumerate(self.whole):
            column, series = [above[k] for above in self.whole[:k]], [1, -row[k]]
            for _ in range(k):
                series.append(-dot(row, column))
                column = [dot(above, column) for above in self.whole[:k]]
            descending = [dot(series[i::-1], descending) for i in range(k + 2)]
        return Poly([over(c, self.scale**k) for k, c in enumerate(descending)][::-1])

    def det(self) -> Poly:
        """The determinant of a matrix of polynomials, by Bareiss' elimination."""
        require(self.nrows == self.ncols, MISFIT)
        rows, minor, factor = self.map(as_poly).rows, ONE, ONE
        if not all(isinstance(c, int | Fraction | Algebraic) for p in chain(*rows) for c in p.c):
            return _expanded(rows)  # a division would add conditions on the parameters
        for k in reversed(range(self.nrows)):  # expand along a row that is zero off the diagonal
            if not any(rows[k][:k] + rows[k][k + 1 :]):
                factor *= rows.pop(k)[k]
                rows = [row[:k] + row[k + 1 :] for row in rows]
        while live := [i for i, row in enumerate(rows) if row[0]]:
            top, factor = rows.pop(live[0]), factor * (-1) ** live[0]
            rows = [[(top[0] * x - row[0] * y) // minor for x, y in zip(row[1:], top[1:])] for row in rows]
            minor = top[0]
        return Poly() if rows else minor * factor

    def minors(self, k: int) -> Iterator[Poly]:
        """Those of order `k`."""
        rows, columns = range(self.nrows), range(self.ncols)
        return (self.part(i, j).det() for i in combinations(rows, k) for j in combinations(columns, k))

    def divisor(self) -> tuple[int, Poly]:
        """The rank `r` of a matrix of polynomials, and the monic gcd of its `r` by `r` minors.

        Unimodular operations change neither, and they leave a triangle whose determinant is that gcd.
        """
        if self.nrows == self.ncols and (det := self.det()):
            return self.nrows, det.monic()
        triangle = _echelon(_echelon(self).T)
        return triangle.nrows, triangle.det().monic()

    def multiples(self, k: int) -> Matrix:
        """The map `x -> M x` on coefficients, for polynomials of degree below `k`. Each row may be scaled.

        There is a row for each power `e` in each entry of `M x`, and a column for each power `j` in `x`.
        """
        powers = ((row, e) for row in self.rows for e in range(_length(row) + k - 1))
        rows = (cleared([p[e - j] for j in range(k) for p in row])[0] for row, e in powers)
        return Matrix(rows, k * self.ncols)

    def is_prime(self) -> bool:
        """Whether polynomial rows are independent at every point.

        They are if `multiples` has full row rank, since some polynomial `X` then has `M X = I`. That test is
        fast and never says "no": there, the gcd of the largest minors decides.
        """
        T = self.multiples(sum(map(_length, self.rows)) - self.nrows + 1)
        return T._least_rank() == T.nrows or self.divisor() == (self.nrows, ONE)

    def __str__(self) -> str:
        rows = self.rows if self.nrows < 9 and self.ncols else []
        text = "[" + "; ".join(", ".join(map(show, row)) for row in rows) + "]"
        return text if 2 < len(text) < 600 else f"(the {self.nrows}x{self.ncols} {self.place} in the file)"


def _length(row: list[Poly]) -> int:
    """The most coefficients that an entry has, and at least 1."""
    return max(len(p.c) for p in (ONE, *row))


def _less(row: list[Any], factor: Any, other: list[Any], prime: int = 0) -> list[Any]:
    """The row less a multiple of another, modulo the prime if there is one."""
    tick()
    return [(x - factor * y) % prime if prime else x - factor * y for x, y in zip(row, other)]


def _expanded(rows: Rows) -> Poly:
    """The determinant, by Laplace's expansion, with each minor of the last rows computed once."""

    @cache
    def minor(columns: tuple[int, ...]) -> Poly:
        live = [(i, x) for i, j in enumerate(columns) if (x := rows[-len(columns)][j]).c]
        terms = (minor(columns[:i] + columns[i + 1 :]) * (x * (-1) ** i) for i, x in live)
        return sum(terms, Poly()) if columns else ONE

    return minor(tuple(range(len(rows))))


def _echelon(M: Matrix) -> Matrix:
    """The non-zero rows of an echelon form of a matrix of polynomials, by Euclid's algorithm on rows."""
    done, rest = list[list[Any]](), M.map(as_poly).rows
    for j in range(M.ncols):
        while live := [i for i, row in enumerate(rest) if row[j].c]:
            top = rest.pop(min(live, key=lambda i: len(rest[i][j].c)))
            top = [x / top[j].c[-1] for x in top]
            rest = [_less(row, row[j] // top[j], top) if row[j].c else row for row in rest]
            (rest if len(live) > 1 else done).append(top)  # it is done once it is alone in its column
    return Matrix(done, M.ncols)


def _symbolic_degree(x: Any) -> int:
    return max(map(sum, x.top.terms)) if isinstance(x, Symbolic) else 0


def _reduced(rows: Rows, prime: int = 0) -> Rows:
    """The non-zero rows of the reduced row echelon form. Modulo a prime, only their number is needed."""
    done, rest = list[list[Any]](), [[x % prime if prime else x for x in row] for row in rows]
    for j in range(len(rows[0]) if rows else 0):
        if live := [i for i, row in enumerate(rest) if not is_zero(row[j])]:
            # The pivot of least degree in the symbols adds the fewest conditions.
            top = rest.pop(min(live, key=lambda i: _symbolic_degree(rest[i][j])))
            scale = pow(top[j], -1, prime) if prime else over(1, top[j])
            top = [x * scale for x in top]
            for row in (row for row in (rest if prime else done + rest) if not is_zero(row[j])):
                row[:] = _less(row, row[j], top, prime)
            done.append(top)
    return done
