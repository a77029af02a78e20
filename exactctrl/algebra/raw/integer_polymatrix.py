"""Matrices of integer polynomials as FLINT's constant matrices: values, rank, and exact linear equations.

Every shortcut runs to a proved bound, so an unlucky prime or point costs time and never the answer.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, lru_cache, reduce
from itertools import accumulate, chain, count, islice, repeat
from math import prod
from operator import add, mul

from flint import fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_mat

from exactctrl.algebra.raw.polynomial_rows import RawRows, transposed
from exactctrl.algebra.raw.rationals import PRIME


def _points() -> Iterator[int]:
    """0, 1, -1, 2, -2, ..."""
    return ((k + 1) // 2 * (1 if k % 2 else -1) for k in count())


@lru_cache(maxsize=8)
def _halves(n: int) -> tuple[fmpz_mat, fmpz_mat]:
    """`[I, 0]` and `[0, I]`. FLINT's matrices have no slices, and a product is quicker than a copy."""
    left, right = fmpz_mat(n, 2 * n), fmpz_mat(n, 2 * n)
    for i in range(n):
        left[i, i] = right[i, n + i] = 1
    return left, right


def _inverse(A: fmpz_mat) -> tuple[fmpz_mat, fmpz]:
    """The inverse of a regular matrix as a numerator and a denominator, which may have a common factor."""
    left, right = _halves(A.nrows())
    echelon, denominator, _ = (A * left + right).rref()
    return echelon * right.transpose(), denominator


def _from_coefficients(ascending: Sequence[fmpz_mat]) -> RawRows:
    """The rows of `C_0 + C_1 s + ...`."""
    entries = [*map(fmpz_poly, map(list, zip(*(C.entries() for C in ascending))))]
    width = ascending[0].ncols()
    return [entries[i : i + width] for i in range(0, len(entries), width)]


class IntegerMatrix:
    """A non-empty matrix of integer polynomials."""

    def __init__(self, rows: RawRows) -> None:
        self.rows, self.shape = rows, (len(rows), len(rows[0]))
        self.degrees = [max(1, *map(len, row)) - 1 for row in rows]  # type: ignore[arg-type]

    @cached_property
    def coefficients(self) -> list[fmpz_mat]:
        """The constant matrices that multiply `1, s, s^2, ...`."""
        entries, powers = [p for row in self.rows for p in row], range(max(self.degrees) + 1)
        if 2 * sum(map(len, entries)) > len(entries) * len(powers):  # type: ignore[arg-type]
            return [fmpz_mat(*self.shape, [p[k] for p in entries]) for k in powers]
        matrices = [fmpz_mat(*self.shape) for _ in powers]  # most terms are absent, so set only the others
        for i, row in enumerate(self.rows):
            for j, p in enumerate(row):
                for C, c in zip(matrices, p.coeffs()):
                    C[i, j] = c
        return matrices

    def at(self, x: int) -> fmpz_mat:
        """The value at an integer."""
        ascending = self.coefficients if x else self.coefficients[:1]
        return reduce(lambda value, C: value * x + C, reversed(ascending))

    def shifted(self, a: int) -> "IntegerMatrix":
        """`M(s + a)`."""
        argument = fmpz_poly([a, 1])
        return IntegerMatrix([[p(argument) for p in row] for row in self.rows]) if a else self

    def generic_point(self) -> tuple[int, int]:
        """An integer at which the matrix has its normal rank, and that rank.

        A minor of order `r + 1` that vanishes at more points than its degree allows is zero.
        """
        degree_bounds = list(accumulate(sorted(self.degrees, reverse=True)))
        best = rank = 0
        for tried, x in enumerate(_points()):
            if rank == min(self.shape) or tried > degree_bounds[rank]:
                break
            if (found := self.at(x).rank()) > rank:
                best, rank = x, found
        return best, rank

    def monic(self) -> RawRows | None:
        """`L^-1 M`, if the coefficient `L` of the highest power of `s` in the square `M` is shown regular."""
        degree = self.degrees[0]
        if any(d != degree for d in self.degrees):
            return None
        leading = fmpz_mat([[p[degree] for p in row] for row in self.rows])
        if not nmod_mat(leading, PRIME).det():
            return None
        inverse, denominator = _inverse(leading)
        lower = [inverse * fmpz_mat([[p[k] for p in row] for row in self.rows]) for k in range(degree)]
        numerators = _from_coefficients(lower or [leading * 0])
        top = fmpz_poly([0] * degree + [denominator])
        for i, row in enumerate(numerators):
            row[i] += top
        return [[fmpq_poly(p, denominator) for p in row] for row in numerators]

    def minor_bits(self) -> int:
        """The coefficients of each minor on all rows are below `2^bits`: Hadamard's bound on the unit circle.

        There the squared norm of a row is a trigonometric polynomial, at most the sum of its terms' sizes.
        """
        C, squares = self.coefficients, [0] * self.shape[0]
        transposes = [C_k.transpose() for C_k in C]
        for lag in range(len(C)):
            terms = reduce(add, map(mul, C[lag:], transposes))
            squares = [x + abs(terms[i, i]) * (2 if lag else 1) for i, x in enumerate(squares)]
        return prod(squares).bit_length() // 2 + 1

    def rough_minor_bits(self) -> int:
        """A larger bound than `minor_bits`, from only the degree and the longest coefficient of each row."""
        heights = sum(max(map(fmpz_poly.height_bits, row)) for row in self.rows)
        squares = prod(self.shape[0] * (d + 1) ** 2 for d in self.degrees)
        return int(heights + squares.bit_length() // 2 + 1)

    def _series(self, right_side: Iterable[fmpz_mat]) -> "IntegerMatrix":
        """The integer `X` with `M X = R`, for a regular `M(0)`: a coefficient for each given one of `R`."""
        constant, *higher = self.coefficients
        inverse, denominator = _inverse(constant)
        X: list[fmpz_mat] = []
        for rest in right_side:
            for M_j, earlier in zip(higher, reversed(X)):
                rest -= M_j * earlier
            X.append(inverse * rest / denominator)
        return IntegerMatrix(_from_coefficients(X))

    def solved(self, det: fmpz_poly, factor: fmpz_poly, B: "IntegerMatrix") -> RawRows:
        """`factor M^-1 B`, which must have integer polynomials for entries. `det` is that of `M`, and not 0.

        It is found as a power series about a point where `M` is regular, up to the degree that Cramer's rule
        allows.
        """
        adjugate_degree = sum(self.degrees) - min(self.degrees)
        degree = max(adjugate_degree + max(B.degrees) + factor.degree() - det.degree(), 0)
        a = next(x for x in _points() if det(x))
        C, f = B.shifted(a).coefficients, factor(fmpz_poly([a, 1]))
        zero = fmpz_mat(*B.shape)

        def coefficient(k: int) -> fmpz_mat:
            terms = [C[j] * f[k - j] for j in range(max(k - f.degree(), 0), min(k + 1, len(C)))]
            return reduce(add, terms) if terms else zero

        right_side = chain(C, repeat(zero)) if f == 1 else map(coefficient, count())
        return self.shifted(a)._series(islice(right_side, degree + 1)).shifted(-a).rows


def cleared_row(row: Sequence[fmpq_poly]) -> tuple[list[fmpz_poly], fmpz]:
    """Rational polynomials as integer ones over their least common denominator, and that."""
    denominators, numerators = [*map(fmpq_poly.denom, row)], [*map(fmpq_poly.numer, row)]
    if denominators.count(denominators[0]) == len(row):
        return numerators, denominators[0]
    scale = reduce(fmpz.lcm, denominators)
    return [p * (scale // d) for p, d in zip(numerators, denominators)], scale


def cleared(rows: RawRows) -> tuple[IntegerMatrix, Sequence[fmpz]]:
    """A rational matrix with each row multiplied by its least common denominator, and those."""
    integers, scales = zip(*map(cleared_row, rows))
    return IntegerMatrix([*integers]), scales


def adjugate_times(rows: RawRows, det: fmpq_poly, B: RawRows) -> RawRows:
    """`adj(M) B` over the rationals. `det` is the determinant of `M`, and not zero."""
    M, right_side, scale, column_scales = _integer_equation(rows, B)
    integer_det = (det * scale).numer()
    return _over(M.solved(integer_det, integer_det, right_side), [c * scale for c in column_scales])


def exact_quotient(rows: RawRows, det: fmpq_poly, B: RawRows) -> RawRows:
    """`M^-1 B` over the rationals, where it is known to be polynomial. `det` is the determinant of `M`."""
    M, right_side, scale, column_scales = _integer_equation(rows, B)
    integer_det = (det * scale).numer()
    # The determinant times the quotient has integer coefficients. By Gauss's lemma, its content is enough.
    content = integer_det.content()
    X = M.solved(integer_det, fmpz_poly([content]), right_side)
    return _over(X, [c * content for c in column_scales])


def _integer_equation(rows: RawRows, B: RawRows) -> tuple[IntegerMatrix, IntegerMatrix, fmpz, Sequence[fmpz]]:
    """Both sides of `M X = B` in integers, with the factors that this gives `det M` and each column."""
    M, row_scales = cleared(rows)
    scaled = [row if c == 1 else [p * c for p in row] for row, c in zip(B, row_scales)]
    columns, column_scales = cleared(transposed(scaled, len(B[0])))
    return M, IntegerMatrix(transposed(columns.rows, len(B))), prod(row_scales), column_scales


def _over(rows: RawRows, denominators: Sequence[fmpz]) -> RawRows:
    """Each column divided by its own denominator."""
    return [[*map(fmpq_poly, row, denominators)] for row in rows]
