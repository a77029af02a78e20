"""The Popov basis of the rows of a matrix, and the unimodular transform to any basis of them."""

from itertools import count, pairwise

from exactctrl.algebra.normal_forms.mixing import multiple_of_divisor
from exactctrl.algebra.normal_forms.row_module import RowModule
from exactctrl.algebra.raw import determinants, integer_polymatrix
from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.polynomial_rows import RawRows, identity, product, transposed
from exactctrl.algebra.raw.rationals import QQ


def _spans_everything(field: Field, rows: RawRows, ncols: int) -> bool:
    """Whether the largest minors of a tall matrix are shown to be coprime, as they almost always are."""
    full_rank = determinants.rank(field, rows) == ncols
    return full_rank and bool(multiple_of_divisor(field, rows, ncols, ncols).degree() == 0)


def is_popov_basis(rows: RawRows) -> bool:
    """Whether the rows are in Popov form already, and none is zero."""
    degrees = [[p.degree() for p in row] for row in rows]
    pivots = [max(zip(row, count()), default=(-1, 0)) for row in degrees]
    return all(j < k for (_, j), (_, k) in pairwise(pivots)) and all(
        d >= 0 and row[j][d] == 1 and sum(other[j] >= d for other in degrees) == 1
        for row, (d, j) in zip(rows, pivots)
    )


def popov_basis(field: Field, rows: RawRows, ncols: int) -> RawRows:
    """The non-zero rows of the Popov form."""
    if field is QQ and len(rows) == ncols > 2 and (monic := integer_polymatrix.cleared(rows)[0].monic()):
        return monic
    if field is QQ and len(rows) > ncols > 3 and _spans_everything(field, rows, ncols):
        return identity(field, ncols)
    return RowModule(field, rows, (ncols,)).basis()


def quotient(field: Field, dividend: RawRows, divisor: RawRows) -> RawRows | None:
    """The polynomial part of `dividend divisor^-1`, or None if the square `divisor` is singular."""
    det = determinants.det(field, divisor)
    if not det:
        return None
    scaled = product(field, dividend, determinants.adjugate(field, divisor), len(divisor))
    return [[p // det for p in row] for row in scaled]


def transform(field: Field, rows: RawRows, ncols: int, basis: RawRows) -> RawRows:
    """A unimodular `U` with `U M = [basis; 0]`, for any basis of the rows of `M`.

    Its last rows are the Popov basis of the left kernel, and the others are reduced by them, so it is unique.
    """
    if len(rows) == len(basis) == ncols > 0:
        columns = determinants.exact_quotient(field, transposed(rows, ncols), transposed(basis, ncols))
        return transposed(columns, ncols)
    module, padding = RowModule.with_transform(field, rows, ncols), [field.poly([])] * len(rows)
    top = [module.remainder([-p for p in row] + padding) for row in basis]
    return [row[ncols:] for row in top + module.basis(1)]
