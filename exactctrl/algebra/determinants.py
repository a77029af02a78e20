"""Determinant, adjugate and rank of a matrix of raw polynomials."""

from collections.abc import Sequence

from exactctrl.algebra.elimination import Echelon, berkowitz, dot, eliminate
from exactctrl.algebra.field import Field, RawPoly
from exactctrl.results import unrecorded

RawRows = list[list[RawPoly]]


def _lowest(candidates: Sequence[RawPoly]) -> int | None:
    return min((i for i, p in enumerate(candidates) if p), key=lambda i: candidates[i].degree(), default=None)


def echelon(field: Field, rows: RawRows, *, reduce: bool = False) -> Echelon:
    """Fraction-free elimination over the polynomials."""
    with unrecorded():
        return eliminate(rows, field.poly([field.one]), _lowest, lambda d: lambda p: p // d, reduce=reduce)


def rank(field: Field, rows: RawRows) -> int:
    """The rank over the rational functions."""
    found = echelon(field, rows)
    field.is_zero(found.minor.leading_coefficient())  # the rank relies on this minor
    return len(found.pivots)


def det(field: Field, rows: RawRows) -> RawPoly:
    """The determinant."""
    if not field.is_exact:  # enclosures cannot divide exactly
        return berkowitz([[-p for p in row] for row in rows], field.poly([field.one]))[-1]
    found = echelon(field, rows)
    return found.minor * found.sign if len(found.pivots) == len(rows) else field.poly([])


def adjugate(field: Field, rows: RawRows) -> RawRows:
    """The adjugate, of a singular matrix too."""
    n, zero, one = len(rows), field.poly([]), field.poly([field.one])
    identity = [[one if i == j else zero for j in range(n)] for i in range(n)]
    if field.is_exact:
        found = echelon(field, [a + b for a, b in zip(rows, identity)], reduce=True)
        if found.pivots == list(range(n)):
            return [[p * found.sign for p in row[n:]] for row in found.rows]
    # Cayley-Hamilton for -M, which needs no division.
    negated = [[-p for p in row] for row in rows]
    columns, result = list(zip(*negated)), identity
    for c in berkowitz(negated, one)[1:-1]:
        result = [[dot(result[i], columns[j], zero) + c * identity[i][j] for j in range(n)] for i in range(n)]
    return result
