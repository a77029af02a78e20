"""The Hermite basis of the rows of a matrix, without the swell of Euclid's algorithm on its columns."""

from exactctrl.algebra.normal_forms.completion import check_resultant, hermite_by_completion
from exactctrl.algebra.normal_forms.popov import popov_basis, transform
from exactctrl.algebra.normal_forms.row_module import RowModule, pack
from exactctrl.algebra.raw import determinants
from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.polynomial_rows import RawRows, identity, monic, product, row_degree
from exactctrl.algebra.raw.protocols import RawPoly
from exactctrl.algebra.raw.rationals import QQ

_SMALL = 3  # up to this size, and for high degrees, an extended gcd beats a linear system
_LOW_DEGREE = 16  # it does so too for a determinant of up to this degree, or of twice the size


def hermite_basis(field: Field, rows: RawRows, ncols: int) -> RawRows:
    """The non-zero rows of the Hermite form."""
    if field is QQ and (H := _shortcut(rows, ncols)):
        return H
    basis = popov_basis(field, rows, ncols)
    if len(basis) == ncols:
        return from_dependencies(field, basis)
    # The pivot columns fix the combinations of the rows, and those give the other columns.
    pivots = determinants.column_profile(field, basis)
    square = [[row[j] for j in pivots] for row in basis]
    combinations = transform(field, square, len(pivots), hermite_basis(field, square, len(pivots)))
    return product(field, combinations, basis, ncols)


def _shortcut(rows: RawRows, ncols: int) -> RawRows | None:
    """The form of a rational matrix, if one of two methods on FLINT's modular algorithms finds it."""
    n = len(rows)
    if not 0 < n <= ncols:
        return None
    degrees = [row_degree(row[:n]) for row in rows]
    suits_completion = n > _SMALL and max(degrees) <= 2 * n
    gcd_first = not suits_completion or sum(degrees) <= max(2 * n, _LOW_DEGREE)
    if n == ncols and gcd_first and (H := _with_one_pivot(QQ, rows)):
        return H
    return hermite_by_completion(rows) if suits_completion else None


def _with_one_pivot(field: Field, rows: RawRows) -> RawRows | None:
    """The form `[I, h; 0, det]` that almost every square matrix has, if it is shown to be the one.

    With `M w = det b`, every combination `x` of the rows has `x w = 0` modulo `det`. If the last entry of
    `w` is coprime to `det`, the form is a basis of all such `x`, and it has the determinant of `M`.
    """
    n = len(rows)
    b = [[field.poly([field.one]) * (i * i + 3 * i + 1)] for i in range(n)]
    if not (found := determinants.cramer(field, rows, b)):
        return None
    det, w = found[0], [p for (p,) in found[1]]
    if w[-1].gcd(det).degree() > 0:
        return None
    check_resultant(w[-1], det)
    inverse = w[-1].xgcd(det)[1]
    last_column = [-(p * inverse) % det for p in w[:-1]] + [monic(det)]
    return [[*unit[:-1], h] for unit, h in zip(identity(field, n), last_column)]


def from_dependencies(field: Field, basis: RawRows) -> RawRows:
    """The Hermite form of a non-singular matrix, by linear algebra on the remainders modulo its rows.

    Row `j` is the first dependency of `e_j, s e_j, s^2 e_j, ...` on the earlier ones and on those of the
    later columns.
    """
    n = len(basis)
    module = RowModule(field, basis, (n,))
    independent: dict[int, tuple[RawPoly, list[RawPoly]]] = {}  # monic packed remainders, with their rows
    H = []
    for unit in reversed(identity(field, n)):
        row, rest = unit, unit
        while True:
            rest = module.remainder(rest)
            packed, dependency = pack(field, rest), row
            while packed.degree() in independent:
                other, source = independent[packed.degree()]
                c = packed.leading_coefficient()
                packed = packed - other * c
                dependency = [p - q * c if q else p for p, q in zip(dependency, source)]
            if not packed:
                break
            lead = packed.leading_coefficient()
            independent[packed.degree()] = (packed / lead, [p / lead for p in dependency])
            row, rest = [p.left_shift(1) for p in row], [p.left_shift(1) for p in rest]
        H.append(dependency)
    return H[::-1]
