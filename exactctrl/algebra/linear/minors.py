"""Divisibility of all the minors of a polynomial matrix, decided without listing them.

Scale each k-by-k minor of `L` by `1/d^(k-1)`, so that the empty one is `d`. Sylvester's identity gives the
minors that border a pivot `p` as `(p a - b c) / q`, where `q` is the pivot before `p`. A division that is
not exact names a minor at fault.

Few pivots are needed. At a root of `d`, take each pivot to vanish to the least order among its candidates.
That is Gaussian elimination of `L/d` whose multipliers are finite at the root, so the quotients `p/q` have
the orders of the Smith-McMillan form, and the k-th pivot vanishes to the least order of all k-by-k minors.
Once `p/q` has no pole, neither has a later quotient, and no larger minor can fail at that root.

If an entry is coprime to `d`, it serves as the first pivot at every root, and the second quotient has no
pole. So the 2-by-2 minors through that entry decide.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import cycle
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly

from exactctrl.algebra.raw.elimination import eliminate
from exactctrl.algebra.raw.protocols import RawPoly
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.algebra.values.value import field_of
from exactctrl.conditions import unrecorded

Table = dict[tuple[int, int], RawPoly]

_MANY_ROWS, _LONG = 6, 10_000  # the second is the bits in all the coefficients of `d`


class Place(NamedTuple):
    """The rows and the columns of a minor, ascending."""

    rows: tuple[int, ...]
    cols: tuple[int, ...]

    def bordered(self, i: int, j: int) -> "Place":
        """The minor with one more row and column."""
        return Place(tuple(sorted((*self.rows, i))), tuple(sorted((*self.cols, j))))


class MinorSearch(NamedTuple):
    """The minors whose borders were tested, and the first minor that failed, if one did."""

    pivots: tuple[Place, ...]
    fault: Place | None


def _pivots(table: Table, before: RawPoly, roots: RawPoly) -> Iterator[tuple[tuple[int, int], RawPoly]]:
    """Pivots of least order, each with its share of the `roots` at which `table/before` has a pole."""
    if roots.degree() < 1:
        return
    common = before
    for at, p in table.items():
        if p and common.degree() > 0:
            shared = p.gcd(before)
            if shared.degree() == 0:
                yield at, roots
                return
            common = common.gcd(shared)
    roots = roots.gcd(before // common)
    for at, p in table.items():
        if p and roots.degree() > 0:
            left = roots.gcd(p // common)
            if left.degree() < roots.degree():
                yield at, roots // left
                roots = left


def search_minors(L: PolyMatrix, d: Polynomial, among: Polynomial | None = None) -> MinorSearch:
    """Find a k-by-k minor of `L` that `d^(k-1)` does not divide, or show that there is none.

    If a minor can fail only at the roots of some polynomial, give that as `among`.
    """
    if min(L.shape) < 2 or d.degree < 1:
        return MinorSearch((), None)
    field = field_of([L, d, among or d])
    raw, tested = d._in(field), []
    entries = {(i, j): p for i, row in enumerate(L._raw_rows(field)) for j, p in enumerate(row)}
    with unrecorded():
        suspect = raw if among is None else raw.gcd(among._in(field))
        pending = [(Place((), ()), entries, raw, suspect // suspect.gcd(suspect.derivative()))]
        while pending:
            place, table, before, roots = pending.pop()
            for (r, c), share in _pivots(table, before, roots):
                pivot, here, borders = table[r, c], place.bordered(r, c), {}
                tested.append(here)
                for (i, j), p in table.items():
                    if i != r and j != c:
                        borders[i, j], rest = divmod(pivot * p - table[i, c] * table[r, j], before)
                        if rest and field.pivot(rest.coeffs()) is not None:
                            return MinorSearch(tuple(tested), here.bordered(i, j))
                share = share.gcd(pivot)
                if share.degree() > 0 and len(here.rows) + 1 < min(L.shape):
                    pending.append((here, borders, pivot, share))
    return MinorSearch(tuple(tested), None)


def _suits_values(M: PolyMatrix, d: Polynomial) -> bool:
    """Whether elimination on numbers, at each of many points, applies and beats that on polynomials."""
    if not (_MANY_ROWS <= M.nrows < M.ncols and M.degree <= d.degree):
        return False
    return bool(d.degree * d._flint.numer().height_bits() >= _LONG)


def _scaled_solution(M: fmpz_mat, d: fmpz) -> list[fmpz] | None:
    """`e` and the entries of `e A^-1 B` for `M = [A, B]`, where `e = det A / d^(m-1)`; None if that is zero.

    It is Bareiss's elimination, begun with `d` as the empty minor.
    """
    (m, width), minor, sign, order = (M.nrows(), M.ncols()), d, 1, list[int]()
    for j in range(m):
        free, column = [i for i in range(m) if i not in order], [M[i, j] for i in range(m)]
        if (r := next((i for i in free if column[i]), None)) is None:
            return None
        pivot, top = column[r], fmpz_mat(1, width, [M[r, k] for k in range(width)])
        column[r] -= minor  # so that the pivot's row stays as it is
        M = (M * pivot - fmpz_mat(m, 1, column) * top) / minor
        minor, sign = pivot, sign * (-1) ** free.index(r)
        order.append(r)
    rows = (M * sign).tolist()
    return [minor * sign, *(x for r in order for x in rows[r][m:])]


def _table_from_values(M: PolyMatrix, d: Polynomial) -> tuple[Polynomial, PolyMatrix] | None:
    """`cramer_table` for rational `M/d` that is proper, from its values at integers.

    No scaled minor has a higher degree than `d`. By Gauss's lemma each has integer coefficients, if `M` has
    and `d` is primitive. None means that the first columns are dependent at too many points.
    """
    (m, width), length = M.shape, d.degree + 1
    polys, primitive = [p._flint for p in M.entries], d.monic()._flint.numer()
    scales = [reduce(fmpz.lcm, (p.denom() for p in polys[j::width])) for j in range(width)]
    cleared = ((p * scale).numer() for p, scale in zip(polys, cycle(scales)))
    coefficients = fmpz_mat([[p[k] for k in range(length)] for p in cleared])
    points = [x for x in sorted(range(-length - 2, length + 3), key=abs) if primitive(x)][: length + 4]
    powers = [[x**k for k in range(length)] for x in points]
    at_points, used, values = (fmpz_mat(powers) * coefficients.transpose()).tolist(), list[list[int]](), []
    for x, row, entries in zip(points, powers, at_points):
        if len(used) < length and (found := _scaled_solution(fmpz_mat(m, width, entries), primitive(x))):
            used.append(row)
            values.append(found)
    if len(used) < length:
        return None
    inverse, denominator = fmpq_mat(used).inv().numer_denom()
    factor = (primitive[d.degree] / d._flint[d.degree]) ** (m - 1) / prod(scales[:m])
    columns = ((inverse * fmpz_mat(values)) / denominator).transpose().tolist()
    e, *rest = (Polynomial(QQ, fmpq_poly(fmpz_poly(column)) * factor, d._var) for column in columns)
    entries = iter(rest)
    solved = PolyMatrix.from_rows(
        [next(entries) * Scalar(QQ, fmpq(scales[i], b)) for b in scales[m:]] for i in range(m)
    )
    return e, PolyMatrix.hstack([PolyMatrix.identity(m) * e, solved])


def cramer_table(
    M: PolyMatrix, d: Polynomial | None = None
) -> tuple[tuple[int, ...], Polynomial, PolyMatrix]:
    """The first independent columns `J`, a largest minor `e` on them up to sign, and `e M[:, J]^-1 M`.

    Give a `d` such that `d^(k-1)` divides every k-by-k minor, and `e` is the minor scaled by that power. Then
    no degree grows with the size of the matrix.
    """
    if d is None and M.nrows <= M.ncols and (e := M[:, : M.nrows].det()):  # these have fast paths
        return tuple(range(M.nrows)), e, M[:, : M.nrows].adjugate() @ M
    field = field_of([M] if d is None else [M, d])
    if d is not None and field is QQ and _suits_values(M, d) and (table := _table_from_values(M, d)):
        return tuple(range(M.nrows)), *table
    var, empty_minor = (M._var, field.poly([field.one])) if d is None else (d._var, d._in(field))

    def pivot(candidates: Sequence[RawPoly]) -> int | None:
        return field.pivot([p.leading_coefficient() for p in candidates])

    with unrecorded():
        found = eliminate(M._raw_rows(field), empty_minor, pivot, lambda q: lambda p: p // q, reduce=True)
    return (
        tuple(found.pivots),
        Polynomial(field, found.minor, var),
        PolyMatrix(field, found.rows, M.ncols, var),
    )
