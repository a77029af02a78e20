"""Reduced, Popov and Hermite forms, with their transforms."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from exactctrl.algebra.field import Field
from exactctrl.algebra.normal_forms import checks
from exactctrl.algebra.normal_forms.hermite import hermite_basis
from exactctrl.algebra.normal_forms.operands import operands, rely_on
from exactctrl.algebra.normal_forms.popov import popov_basis, transform
from exactctrl.algebra.polymatrix import PolyMatrix
from exactctrl.algebra.raw_rows import RawRows, leading_matrix
from exactctrl.results import Result, Verdict, generic, stamp, unrecorded

Kind = Literal["Hermite", "Popov", "reduced"]


@dataclass(frozen=True, repr=False)
class RowForm(Result):
    """`U @ M == form` with `U` unimodular. The first `rank` rows of `form` are non-zero, and the rest zero."""

    form: PolyMatrix
    rank: int
    _M: PolyMatrix
    _kind: Kind

    @cached_property
    def U(self) -> PolyMatrix:
        """The transform, computed on first use. Its rows after `rank` are a minimal basis of the left kernel."""
        M = self._M
        if self.form is M:
            return PolyMatrix.identity(M.nrows)
        with unrecorded():
            U = transform(M._field, M._raw_rows(), M.ncols, self.form._raw_rows(M._field)[: self.rank])
        return M._like(U, M.nrows)

    def check(self) -> Verdict:
        """Test `form` and `U` against the definitions, with code that took no part in finding them."""
        test = {"Hermite": checks.is_hermite_form, "Popov": checks.is_popov_form}
        return test.get(self._kind, checks.is_row_reduced)(self.form, self._M, self.U)


@dataclass(frozen=True, repr=False)
class ColumnForm(Result):
    """`M @ V == form` with `V` unimodular. The first `rank` columns of `form` are non-zero, and the rest zero."""

    form: PolyMatrix
    rank: int
    _transposed: RowForm

    @property
    def V(self) -> PolyMatrix:
        """The transform, computed on first use."""
        return self._transposed.U.T

    def check(self) -> Verdict:
        """Test `form` and `V` against the definitions, with code that took no part in finding them."""
        return checks.is_column_reduced(self.form, self._transposed._M.T, self.V)


def _row_form(M: PolyMatrix, kind: Kind, basis_of: Callable[[Field, RawRows, int], RawRows]) -> RowForm:
    with unrecorded():
        basis = basis_of(M._field, M._raw_rows(), M.ncols)
    zero_rows = [[M._field.poly([])] * M.ncols] * (M.nrows - len(basis))
    found = RowForm(M._like(basis + zero_rows, M.ncols), len(basis), M, kind)
    if M._field.parameters:
        rely_on(M, found.form, unimodular=(found.U,))
    return found


@generic
def hermite_form(M: Any) -> RowForm:
    """The row Hermite form: `U @ M == form`, upper echelon, each pivot monic and of higher degree than the
    entries above it.

    >>> result = ec.hermite_form("[s, 1; s^2, s+2]")
    >>> result.form, result.U
    ([s, 0; 0, 1], [(1/2)s + 1, -1/2; -(1/2)s, 1/2])
    >>> ec.hermite_form("[s, s^2; 1, s]").form
    [1, s; 0, 0]
    """
    (M,) = operands(M=M)
    return stamp(_row_form(M, "Hermite", hermite_basis), "hermite_form", M=M)


@generic
def popov_form(M: Any) -> RowForm:
    """The row Popov form: `U @ M == form`, the canonical one of the row reduced forms.

    A row's pivot is its rightmost entry of highest degree. Each pivot is monic, of higher degree than the
    rest of its column, and to the right of the pivot above.

    >>> result = ec.popov_form("[s^2, s+1; s^3+s, s^2]")
    >>> result.form, result.U
    ([s^2 + s, 1; -s, s], [-s + 1, 1; s, -1])
    """
    (M,) = operands(M=M)
    return stamp(_row_form(M, "Popov", popov_basis), "popov_form", M=M)


@generic
def row_reduce(M: Any) -> RowForm:
    """A row reduced form: `U @ M == form`, whose rows have the least degrees and independent leading terms.

    It is `M` itself if that is row reduced and has no zero row, and else the Popov form.

    >>> ec.row_reduce("[s^2, s+1; s^3+s, s^2]").form.row_degrees
    (2, 1)
    """
    (M,) = operands(M=M)
    leading = leading_matrix(M._field, M._raw_rows(), M.ncols)
    with unrecorded():
        is_reduced = leading.rank() == M.nrows
    if is_reduced and M._field.parameters:
        leading.rank()  # notes the minor that the answer relies on
        rely_on(M)
    found = RowForm(M, M.nrows, M, "reduced") if is_reduced else _row_form(M, "reduced", popov_basis)
    return stamp(found, "row_reduce", M=M)


@generic
def column_reduce(M: Any) -> ColumnForm:
    """A column reduced form: `M @ V == form`. It is the transpose of `row_reduce(M.T)`.

    >>> result = ec.column_reduce("[s, s^2+1; 1, s]")
    >>> result.form, result.V
    ([1, 0; 0, 1], [-s, s^2 + 1; 1, -s])
    """
    (M,) = operands(M=M)
    rows = row_reduce(M.T)
    return stamp(ColumnForm(rows.form.T, rows.rank, rows), "column_reduce", M=M)
