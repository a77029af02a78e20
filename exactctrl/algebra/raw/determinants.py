"""Determinant, adjugate and rank of a matrix of raw polynomials, and the choice of algorithm for each.

Fraction-free elimination serves every exact field. Over the rationals it is the fastest for the smallest
matrices only, and `integer_polymatrix` and `integer_determinants` take the rest.
"""

from collections.abc import Sequence
from math import prod
from typing import cast

from flint import fmpq_poly

from exactctrl.algebra.raw import integer_determinants, integer_polymatrix
from exactctrl.algebra.raw.elimination import Echelon, berkowitz, eliminate, pivot_columns
from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.polynomial_rows import RawRows, identity, product
from exactctrl.algebra.raw.protocols import RawPoly
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.conditions import unrecorded

__all__ = ["RawRows", "adjugate", "adjugate_times", "column_profile", "cramer", "det", "echelon", "rank"]

_SMALL = 3  # up to this size, converting to integers costs more than it saves
_SUBSTITUTION = 8  # up to this size, Cramer's rule by elimination on long integers beats a power series


def _lowest(candidates: Sequence[RawPoly]) -> int | None:
    return min((i for i, p in enumerate(candidates) if p), key=lambda i: candidates[i].degree(), default=None)


def _suits_integers(field: Field, rows: RawRows) -> bool:
    """Whether the integer algorithms pay. Their cost grows faster with the degree than elimination's."""
    if field is not QQ or len(rows) <= _SMALL or len(rows[0]) <= _SMALL:
        return False
    lengths = [max(map(len, cast(list[fmpq_poly], row))) for row in rows]  # quicker than asking for degrees
    return sum(lengths) - len(rows) <= 2 * len(rows) ** 2


def echelon(field: Field, rows: RawRows, *, reduce: bool = False) -> Echelon:
    """Fraction-free elimination over the polynomials."""
    with unrecorded():
        return eliminate(rows, field.poly([field.one]), _lowest, lambda d: lambda p: p // d, reduce=reduce)


def rank(field: Field, rows: RawRows) -> int:
    """The rank over the rational functions."""
    if _suits_integers(field, rows):
        return integer_polymatrix.cleared(rows)[0].generic_point()[1]
    found = echelon(field, rows)
    field.confirm_nonzero(found.minor.leading_coefficient())  # the rank relies on this minor
    return len(found.pivots)


def column_profile(field: Field, rows: RawRows) -> list[int]:
    """The columns that are independent of those before them."""
    if _suits_integers(field, rows):
        M = integer_polymatrix.cleared(rows)[0]
        point, found = M.generic_point()
        echelon_there, _, _ = M.at(point).rref()
        is_leading = pivot_columns(echelon_there, found) == list(range(found))
        if is_leading or rank(field, [row[:found] for row in rows]) == found:
            return list(range(found))
    return echelon(field, rows).pivots


def det(field: Field, rows: RawRows) -> RawPoly:
    """The determinant."""
    if not field.is_exact:  # enclosures cannot divide exactly
        return cast(RawPoly, berkowitz([[-p for p in row] for row in rows], field.poly([field.one]))[-1])
    if not _suits_integers(field, rows):
        return det_by_elimination(field, rows)
    M, scales = integer_polymatrix.cleared(rows)
    return cast(RawPoly, fmpq_poly(integer_determinants.det(M), prod(scales)))


def det_by_elimination(field: Field, rows: RawRows) -> RawPoly:
    """The determinant, as the last pivot."""
    found = echelon(field, rows)
    return found.minor * found.sign if len(found.pivots) == len(rows) else field.poly([])


def adjugate_times(field: Field, rows: RawRows, determinant: RawPoly, B: RawRows) -> RawRows:
    """`adj(M) B` for a `B` of at least one column, where `M` has this non-zero determinant."""
    if _suits_integers(field, rows):
        return integer_polymatrix.adjugate_times(rows, determinant, B)
    found = echelon(field, [a + b for a, b in zip(rows, B)], reduce=True)
    return [[p * found.sign for p in row[len(rows) :]] for row in found.rows]


def cramer(field: Field, rows: RawRows, B: RawRows) -> tuple[RawPoly, RawRows] | None:
    """`det M` and `adj(M) B`, for a `B` of a few columns of short entries; None if `M` is singular."""
    if len(rows) > _SUBSTITUTION or not _suits_integers(field, rows):
        determinant = det(field, rows)
        return (determinant, adjugate_times(field, rows, determinant, B)) if determinant else None
    joined, scales = integer_polymatrix.cleared([a + b for a, b in zip(rows, B)])
    if not (found := integer_determinants.cramer_by_substitution(joined)):
        return None
    scale = prod(scales)
    return fmpq_poly(found[0], scale), [[fmpq_poly(p, scale) for p in row] for row in found[1]]


def exact_quotient(field: Field, rows: RawRows, B: RawRows) -> RawRows:
    """`M^-1 B` for a regular `M`, where that is known to be a polynomial matrix."""
    determinant = det(field, rows)
    if _suits_integers(field, rows):
        return integer_polymatrix.exact_quotient(rows, determinant, B)
    return [[p // determinant for p in row] for row in product(field, adjugate(field, rows), B, len(B[0]))]


def adjugate(field: Field, rows: RawRows) -> RawRows:
    """The adjugate, of a singular matrix too."""
    if not field.is_exact or len(rows) <= 2:
        return adjugate_without_division(field, rows)
    determinant = det(field, rows)
    if not determinant:
        return _singular_adjugate(field, rows)
    return adjugate_times(field, rows, determinant, identity(field, len(rows)))


def adjugate_without_division(field: Field, rows: RawRows) -> RawRows:
    """The adjugate, from the Cayley-Hamilton theorem for `-M`."""
    n = len(rows)
    negated, result = [[-p for p in row] for row in rows], identity(field, n)
    for c in berkowitz(negated, field.poly([field.one]))[1:-1]:
        result = product(field, result, negated, n)
        for i in range(n):
            result[i][i] = result[i][i] + c
    return result


def _singular_adjugate(field: Field, rows: RawRows) -> RawRows:
    """The adjugate has rank at most one, so a row and a column through a non-zero cofactor give it all."""
    n, found = len(rows), echelon(field, rows)
    if len(found.pivots) < n - 1:
        return [[field.poly([])] * n for _ in rows]
    i, j = found.order[-1], next(j for j in range(n) if j not in found.pivots)
    # Adding 1 to entry [i, j] makes the matrix regular, and changes no cofactor of its row or column.
    changed = [list(row) for row in rows]
    changed[i][j] = rows[i][j] + 1
    regular = adjugate(field, changed)
    with unrecorded():
        return [[row[i] * p // regular[j][i] for p in regular[j]] for row in regular]
