"""Polynomial matrices."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import TYPE_CHECKING, Any

from exactctrl.algebra.raw import determinants
from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.polynomial_rows import RawRows, product, row_degree, transposed
from exactctrl.algebra.raw.rationals import common_field
from exactctrl.algebra.values import hooks
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.matrix_base import Grid, tabulated
from exactctrl.algebra.values.polynomial import Polynomial, as_polynomial, require_apart
from exactctrl.algebra.values.value import common_variable, field_of
from exactctrl.answers import answering
from exactctrl.provenance import Count

if TYPE_CHECKING:
    from exactctrl.algebra.values.rational_matrix import RationalMatrix


class PolyMatrix(Grid[Polynomial]):
    """A matrix of polynomials. Make one with `ec.polymatrix`.

    >>> M = ec.polymatrix("[s, 1; 2, s+1]")
    >>> M.det(), M.adjugate(), M.rank()
    (s^2 + s - 2, [s + 1, -1; -2, s], 2)
    """

    __slots__ = ("_var",)
    _level = 1

    def __init__(self, field: Field, rows: RawRows, ncols: int, var: str | None) -> None:
        self._field = field
        require_apart(var, field)
        self._var = var
        self._shape = (len(rows), ncols)
        self._table = tuple([tuple([Polynomial(field, p, var) for p in row]) for row in rows])

    @classmethod
    def from_rows(cls, rows: Iterable[Iterable[Any]], ncols: int = 0) -> PolyMatrix:
        table = tabulated(rows, as_polynomial)
        field = field_of(p for row in table for p in row)
        var = reduce(common_variable, {p.var for row in table for p in row}, None)
        return cls(
            field, [[p._in(field) for p in row] for row in table], len(table[0]) if table else ncols, var
        )

    @classmethod
    def from_coefficients(cls, ascending: Sequence[Matrix], var: str | None = None) -> PolyMatrix:
        """`M_0 + M_1 s + ...`, from one or more constant matrices."""
        field, (nrows, ncols) = field_of(ascending), ascending[0].shape
        polys = [field.poly(c) for c in zip(*(M._in(field).entries() for M in ascending))]
        return cls(field, [polys[i * ncols : (i + 1) * ncols] for i in range(nrows)], ncols, var)

    def _raw_rows(self, field: Field | None = None) -> RawRows:
        if field is None or field is self._field:
            return [[p._raw for p in row] for row in self._table]
        return [[p._in(field) for p in row] for row in self._table]

    def _like(self, rows: RawRows, ncols: int) -> PolyMatrix:
        return PolyMatrix(self._field, rows, ncols, self._var)

    @property
    def T(self) -> PolyMatrix:
        return self._like(transposed(self._raw_rows(), self.ncols), self.nrows)

    def _product(self, other: PolyMatrix) -> PolyMatrix:
        field = common_field(self._field, other._field)
        rows = product(field, self._raw_rows(field), other._raw_rows(field), other.ncols)
        return PolyMatrix(field, rows, other.ncols, common_variable(self.var, other.var))

    @property
    def var(self) -> str | None:
        """`"s"` or `"z"`; None for a constant matrix or lists of coefficients, which go with either."""
        return self._var if self._var and any(p.degree > 0 for row in self._table for p in row) else None

    def with_var(self, var: str | None) -> PolyMatrix:
        """The same coefficients in another variable."""
        return PolyMatrix(self._field, self._raw_rows(), self.ncols, var)

    @property
    def degree(self) -> int:
        """The highest degree of an entry, which is -1 for a zero matrix."""
        return max(self.row_degrees, default=-1)

    @property
    def row_degrees(self) -> tuple[int, ...]:
        """The highest degree in each row."""
        return tuple(map(row_degree, self._raw_rows()))

    @property
    def column_degrees(self) -> tuple[int, ...]:
        """The highest degree in each column."""
        return self.T.row_degrees

    def coefficient(self, k: int) -> Matrix:
        """The constant matrix that multiplies `s^k`."""
        return Matrix.from_rows(([p.coefficient(k) for p in row] for row in self._table), self.ncols)

    def __call__(self, x: Any) -> Matrix:
        """The value at a number."""
        return Matrix.from_rows(([p(x) for p in row] for row in self._table), self.ncols)

    def det(self) -> Polynomial:
        """The determinant."""
        self.require_square("a determinant")
        return Polynomial(self._field, determinants.det(self._field, self._raw_rows()), self._var)

    def adjugate(self) -> PolyMatrix:
        """The transposed cofactors: `M @ M.adjugate() == det(M) I`, for a singular matrix too."""
        n = self.require_square("an adjugate")
        return self._like(determinants.adjugate(self._field, self._raw_rows()), n)

    @answering
    def rank(self) -> int:
        """The normal rank: the rank at all but finitely many points."""
        return Count(determinants.rank(self._field, self._raw_rows()))

    def inv(self) -> RationalMatrix:
        """The inverse, a matrix of rational functions."""
        return self.over(1).inv()

    def over(self, d: Polynomial | int) -> RationalMatrix:
        """`M/d`, a matrix of rational functions."""
        divisor = d if isinstance(d, Polynomial) else Polynomial.from_ascending([d])
        return hooks.matrix_kinds[2].from_rows(
            ([p / divisor for p in row] for row in self._table), self.ncols
        )
