"""Constant matrices."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpq_mat

from exactctrl.algebra.modular.rational_charpoly import block_charpolys
from exactctrl.algebra.raw.elimination import pivot_columns
from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.protocols import Element, RawMatrix
from exactctrl.algebra.raw.rationals import QQ, common_field
from exactctrl.algebra.values import hooks
from exactctrl.algebra.values.matrix_base import Grid, read_shape, shape_text, tabulated
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ZERO, Scalar, as_scalar
from exactctrl.algebra.values.value import all_equal, field_of, moved
from exactctrl.answers import answering, deferring
from exactctrl.errors import DivisionByZero, InputError, NoSolution
from exactctrl.provenance import Count


class Matrix(Grid[Scalar]):
    """A matrix of scalars. Make one with `ec.matrix`.

    >>> A = ec.matrix("[1 2; 3 4]")
    >>> A.det(), A.inv(), A @ A.inv() == [[1, 0], [0, 1]]
    (-2, [-2, 1; 3/2, -1/2], True)
    """

    __slots__ = ("_charpoly", "_raw")
    _charpoly: Polynomial  # kept for a rational matrix, once it is asked for
    _level = 0

    def __init__(self, field: Field, raw: RawMatrix) -> None:
        self._field = field
        self._raw = raw
        self._shape = (raw.nrows(), raw.ncols())

    @staticmethod
    def _of(field: Field, nrows: int, ncols: int, elements: Sequence[Element]) -> Matrix:
        return Matrix(field, field.matrix(nrows, ncols, elements))

    @classmethod
    def from_rows(cls, rows: Iterable[Iterable[Any]], ncols: int = 0) -> Matrix:
        table = tabulated(rows, as_scalar)
        scalars = [x for row in table for x in row]
        field = field_of(scalars)
        return cls._of(field, len(table), len(table[0]) if table else ncols, [x._in(field) for x in scalars])

    @classmethod
    def zeros(cls, nrows: int, ncols: int) -> Matrix:
        nrows, ncols = read_shape(nrows, ncols)
        return cls._of(QQ, nrows, ncols, [QQ.zero] * (nrows * ncols))

    @classmethod
    def identity(cls, n: int) -> Matrix:
        n = read_shape(n, n)[0]
        elements = [QQ.zero] * n**2
        elements[:: n + 1] = [QQ.one] * n
        return cls._of(QQ, n, n, elements)

    @classmethod
    def companion(cls, p: Polynomial) -> Matrix:
        """Ones above the diagonal, and the last row that makes `p` the characteristic polynomial."""
        n = p.degree
        if n < 1:
            return cls.zeros(0, 0)
        return cls.vstack([cls.identity(n)[1:, :], -cls.from_rows([p.monic().ascending[:n]])])

    @classmethod
    def _stacked(cls, blocks: Sequence[Matrix]) -> Matrix:
        field = field_of(blocks)
        elements = [x for block in blocks for x in moved(block._raw.entries(), block._field, field)]
        return cls._of(field, sum(block.nrows for block in blocks), blocks[0].ncols, elements)

    @property
    def _flint(self) -> fmpq_mat:
        """FLINT's own matrix, for a fast path that has found the field to be the rationals."""
        assert self._field is QQ
        return self._raw

    def _in(self, field: Field) -> RawMatrix:
        if field is self._field:
            return self._raw
        return field.matrix(*self.shape, moved(self._raw.entries(), self._field, field))

    def _with(self, other: Matrix) -> tuple[Field, RawMatrix, RawMatrix]:
        field = common_field(self._field, other._field)
        return field, self._in(field), other._in(field)

    @property
    def rows(self) -> tuple[tuple[Scalar, ...], ...]:
        if not hasattr(self, "_table"):
            self._table = tuple(tuple(Scalar(self._field, x) for x in row) for row in self._raw.tolist())
        return self._table

    @property
    def T(self) -> Matrix:
        return Matrix(self._field, self._raw.transpose())

    @property
    def is_zero(self) -> bool:
        return not any(self._raw.entries())

    def _entry(self, i: int, j: int) -> Scalar:
        return Scalar(self._field, self._raw[i, j])

    def _submatrix(self, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
        raw = self._raw
        return self._of(self._field, len(rows), len(columns), [raw[i, j] for i in rows for j in columns])

    def _equals(self, other: Grid[Any]) -> bool:
        if not isinstance(other, Matrix):
            return super()._equals(other)
        if self._field is other._field and self._field.is_exact:
            return bool(self._raw == other._raw)
        return all_equal(self._field, self._raw.entries(), other._field, other._raw.entries())

    def _sum(self, other: Matrix) -> Matrix:
        field, a, b = self._with(other)
        return Matrix(field, a + b)

    def _product(self, other: Matrix) -> Matrix:
        field, a, b = self._with(other)
        return Matrix(field, a * b)

    def _scaled(self, factor: Scalar) -> Matrix:
        field = common_field(self._field, factor._field)
        return Matrix(field, self._in(field) * factor._in(field))

    def __neg__(self) -> Matrix:
        return Matrix(self._field, -self._raw)

    def _check_power(self, k: int) -> None:
        entries = self._raw.entries()
        if self._field is QQ:
            entries = [max(entries, key=lambda x: x.height_bits(), default=QQ.zero)]
        for x in entries:
            self._field.check_power([x], k)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """The nearest floats, so that `numpy.array(M)` works."""
        import numpy

        return numpy.array([float(x) for x in self.entries], dtype=dtype or float).reshape(self.shape)

    def __float__(self) -> float:
        if self.shape != (1, 1):
            raise InputError(f"only a 1x1 matrix is a number, and this one is {shape_text(self.shape)}")
        return float(self[0, 0])

    def _vectorized(self) -> Matrix:
        """The columns, one below the other."""
        return self._of(self._field, self.nrows * self.ncols, 1, self._raw.transpose().entries())

    def trace(self) -> Scalar:
        """The sum of the diagonal."""
        return sum((self[i, i] for i in range(self.require_square("a trace"))), ZERO)

    def det(self) -> Scalar:
        """The determinant."""
        self.require_square("a determinant")
        return Scalar(self._field, self._raw.det())

    def _written(self) -> Iterable[Any]:
        return filter(None, self._raw.entries()) if self._field is QQ else self.entries  # most may be zero

    def charpoly(self, var: str | None = None) -> Polynomial:
        """`det(sI - A)`."""
        self.require_square("a characteristic polynomial")
        if self._field is not QQ:
            return Polynomial(self._field, self._raw.charpoly(), var)
        if not hasattr(self, "_charpoly"):
            self._charpoly = Polynomial._product_of(block_charpolys(self._flint), None)
        return self._charpoly.with_var(var)

    def adjugate(self) -> Matrix:
        """The transposed cofactors: `A @ A.adjugate() == det(A) I`, for a singular matrix too."""
        n = self.require_square("an adjugate")
        det = self.det()
        if self._field.is_exact and not det.is_zero:
            return self.inv() * det
        return self.charpoly().shifted(-1)(self) * (1 if n % 2 else -1)

    @answering
    def rank(self) -> int:
        """The rank."""
        full = min(self.shape)
        likely = self._field.likely_pivots(self._raw)
        return Count(full if likely is not None and len(likely) == full else self._raw.rank())

    @deferring
    def rref(self) -> tuple[Matrix, tuple[int, ...]]:
        """The non-zero rows of the reduced row echelon form, and its pivot columns."""
        raw, rank = self._raw.rref()
        return Matrix(self._field, raw)[:rank, :], tuple(pivot_columns(raw, rank))

    @deferring
    def kernel(self) -> Matrix:
        """A matrix whose columns are a basis of the solutions of `A x = 0`."""
        return echelon_kernel(*self.rref())

    @deferring
    def inv(self) -> Matrix:
        """The inverse."""
        self.require_square("an inverse")
        try:
            return Matrix(self._field, self._raw.inv())
        except ZeroDivisionError:
            raise DivisionByZero("the matrix is singular, so it has no inverse") from None

    @deferring
    def solve(self, B: Any) -> Matrix:
        """A solution of `A X = B` for any shape and rank, with its free entries zero; else `NoSolution`."""
        if not isinstance(B, Matrix):
            B = hooks.matrix(B, "B", column=True)
        if B.nrows != self.nrows:
            raise InputError(f"A X = B needs as many rows in B ({B.nrows}) as in A ({self.nrows})")
        n = self.ncols
        if self.nrows == n and n and B.ncols:
            field, a, b = self._with(B)
            try:
                return Matrix(field, a.solve(b))
            except ZeroDivisionError:
                pass
        R, pivots = Matrix.hstack([self, B]).rref()
        if pivots and pivots[-1] >= n:
            left = self.T.kernel().T
            y = next(y for y in (left[i, :] for i in range(left.nrows)) if not (y @ B).is_zero)
            raise NoSolution("A X = B has no solution: a row y has y A = 0, but y B is not 0", y)
        return Matrix.identity(n)[:, pivots] @ R[:, n:]


def echelon_kernel(R: Matrix, pivots: Sequence[int]) -> Matrix:
    """The kernel of a reduced echelon form, as columns that are the identity on the rows without a pivot."""
    free = [j for j in range(R.ncols) if j not in pivots]
    position = {j: i for i, j in enumerate([*pivots, *free])}
    return Matrix.vstack([-R[:, free], Matrix.identity(len(free))])[[position[j] for j in range(R.ncols)], :]
