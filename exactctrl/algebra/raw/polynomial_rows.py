"""Matrices as lists of rows of raw polynomials: what the polynomial-matrix algorithms work on."""

from collections.abc import Sequence

from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.protocols import E, RawMatrix, RawPoly

RawRows = list[list[RawPoly]]


def identity(field: Field, n: int) -> RawRows:
    """The identity matrix."""
    zero, one = field.poly([]), field.poly([field.one])
    return [[one if i == j else zero for j in range(n)] for i in range(n)]


def transposed(rows: RawRows, ncols: int) -> RawRows:
    """The transpose of a matrix with `ncols` columns, which it has even if it has no row."""
    return [[row[j] for row in rows] for j in range(ncols)]


def product(field: Field, left: RawRows, right: RawRows, ncols: int) -> RawRows:
    """The product, which has `ncols` columns."""
    zeros, result = [field.poly([])] * ncols, []
    for row in left:
        total = zeros
        for x, other in zip(row, right):
            if x:
                total = [(t + x * y if t else x * y) if y else t for t, y in zip(total, other)]
        result.append(list(total))
    return result


def row_degree(row: Sequence[RawPoly]) -> int:
    """The highest degree of an entry, which is -1 for a zero row."""
    return max([p.degree() for p in row], default=-1)


def leading_matrix(field: Field, rows: RawRows, ncols: int) -> RawMatrix:
    """The coefficients of each row at its own degree."""
    degrees = [max(row_degree(row), 0) for row in rows]
    return field.matrix(len(rows), ncols, [p[d] for row, d in zip(rows, degrees) for p in row])


def monic(p: RawPoly[E]) -> RawPoly[E]:
    """The multiple of a non-zero polynomial whose leading coefficient is 1."""
    return p / p.leading_coefficient()
