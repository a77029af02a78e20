"""Invariant factors, the transforms to the Smith form, and the degrees of the largest minors."""

from collections.abc import Callable, Iterator
from itertools import accumulate, chain, combinations, count, islice, pairwise
from math import prod
from operator import mul
from random import Random

from exactctrl.algebra.normal_forms.hermite import hermite_basis
from exactctrl.algebra.normal_forms.mixing import constants, mixed_minors, multiple_of_divisor
from exactctrl.algebra.normal_forms.popov import popov_basis, transform
from exactctrl.algebra.raw import determinants
from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.polynomial_rows import RawRows, identity, monic, product, transposed
from exactctrl.algebra.raw.protocols import Element, RawPoly

Placed = tuple[RawPoly, int, int]  # an entry, with its row and column

_ELIMINATED = 10  # past this size, two more determinants cost less than the elimination that they may spare
_MINORS_TRIED = 36  # of each order, in the search for simple conditions


def _bordered(block: RawRows, previous: RawPoly) -> RawRows:
    """One step of Bareiss elimination: the minors that border the corner of the block."""
    (pivot, *top), rest = block[0], block[1:]
    return [[(pivot * x - c * y) // previous for x, y in zip(row, top)] for c, *row in rest]


def _with_good_corner(block: RawRows, g: RawPoly) -> tuple[RawRows, RawPoly]:
    """An equivalent block whose corner has no more of `g` in it than any entry has, and that part of `g`."""
    common = block[0][0].gcd(g)
    for i in range(len(block)):
        for j in range(len(block[0])):
            if common.degree() == 0:
                return block, common
            if not block[i][j] % common:
                continue
            # Adding c times row i and column j brings the entry into the corner. Few values of c cancel.
            wanted = common.gcd(block[i][j])
            for c in count(1):
                trial = [[x + y * c for x, y in zip(block[0], block[i])], *block[1:]]
                trial = [[row[0] + row[j] * c, *row[1:]] for row in trial]
                if not wanted % (found := trial[0][0].gcd(g)):
                    block, common = trial, found
                    break
    return block, common


def _divisors_within(field: Field, rows: RawRows, g: RawPoly, orders: int) -> list[RawPoly]:
    """`gcd(g, all minors of order k)` for `k = 1 ... orders`.

    Where each pivot so far has the least power of every factor of `g`, the minors that border the pivots
    have the same powers in common as all the minors of their order.
    """
    block, pivot, found = rows, field.poly([field.one]), []
    for k in range(orders):
        block, common = _with_good_corner(block, g)
        found.append(common)
        if k + 1 == orders or common.degree() == g.degree():
            break
        block, pivot = _bordered(block, pivot), block[0][0]
    return found + [monic(g)] * (orders - len(found))


def invariant_factors(field: Field, rows: RawRows, ncols: int) -> list[RawPoly]:
    """The monic invariant factors: the quotients of the gcds of the minors of successive orders."""
    one = field.poly([field.one])
    if len(rows) == ncols > 0 and (det := determinants.det(field, rows)):
        # A simple factor of the determinant is in the last invariant factor alone.
        repeated = prod((f**k for f, k in det.factor_squarefree()[1] if k > 1), start=one)
        if repeated.degree() and ncols > _ELIMINATED:
            repeated = repeated.gcd(multiple_of_divisor(field, rows, ncols, ncols - 1))
        divisors = [*_divisors_within(field, rows, repeated, ncols - 1), monic(det)]
    elif rank := determinants.rank(field, rows):
        g = multiple_of_divisor(field, rows, ncols, rank)
        divisors = _divisors_within(field, rows, g, rank)
    else:
        return []
    return [b // a for a, b in pairwise([one, *divisors])]


def conditions(field: Field, rows: RawRows, ncols: int, factors: list[RawPoly]) -> Iterator[Element]:
    """Elements that keep these the invariant factors, at any values of the parameters where none vanishes.

    The gcd of the minors of an order still divides them all. It stays their gcd if two of their cofactors
    stay coprime, so the simplest such pair gives its resultant.
    """

    def complexity(p: RawPoly) -> tuple[int, int]:
        return p.degree(), sum(field.size(c) + len(field.names(c)) for c in p.coeffs())

    # In a sparse matrix most minors are zero, so zero lines are dropped, and elimination finds a simple one.
    columns = [column for column in transposed([row for row in rows if any(row)], ncols) if any(column)]
    rows, ncols = transposed(columns, sum(map(any, rows))), len(columns)
    eliminated = _pivot_minors(field, rows, lambda entries: min(entries, key=lambda e: complexity(e[0])))
    for order, divisor in enumerate(accumulate(factors, mul), 1):
        places = ((I, J) for I in combinations(rows, order) for J in combinations(range(ncols), order))
        minors = (
            determinants.det(field, [[row[j] for j in J] for row in I])
            for I, J in islice(places, _MINORS_TRIED)
        )
        found = chain(minors, [eliminated[order - 1]])
        simplest = sorted((minor // divisor for minor in found if minor), key=complexity)
        cofactors = chain(simplest, (minor // divisor for minor in mixed_minors(field, rows, ncols, order)))
        p = next(cofactors)
        yield p.resultant(next(q for q in cofactors if p.gcd(q).degree() == 0)) if p.degree() else p[0]


def _inverse_of_unit_triangular(field: Field, T: RawRows) -> RawRows:
    inverse = identity(field, len(T))
    for i in reversed(range(len(T))):
        (known,) = product(field, [T[i][i + 1 :]], inverse[i + 1 :], len(T))
        inverse[i] = [unit - p for unit, p in zip(inverse[i], known)]
    return inverse


def _mixings(field: Field, n: int) -> Iterator[RawRows]:
    """Endless constant, unit lower triangular matrices, with ever larger entries."""
    draw, units = Random(0), identity(field, n)
    constants(field, n, n, draw, 0)  # drawing these zeros keeps the transforms those of earlier releases
    for size in count(1):
        below = constants(field, n, n, draw, size)
        yield [row[:i] + unit[i:] for i, (row, unit) in enumerate(zip(below, units))]


def transforms(field: Field, rows: RawRows, ncols: int, factors: list[RawPoly]) -> tuple[RawRows, RawRows]:
    """Unimodular `U` and `V` that take the matrix with these invariant factors to its Smith form.

    After almost any constant mixing of the columns, the invariant factors are the diagonal of the Hermite
    form (Kaltofen, Krishnamoorthy and Saunders). Each then divides its row, which column operations clear.
    """
    rank, V = len(factors), identity(field, ncols)
    if rank < ncols:
        columns = transposed(rows, ncols)
        basis = popov_basis(field, columns, len(rows))
        rows, V = transposed(basis, len(rows)), transposed(transform(field, columns, len(rows), basis), ncols)
    mixings, unmixed = _mixings(field, rank), [row[:rank] for row in V]
    mixed, before = rows, unmixed
    while True:
        H = hermite_basis(field, mixed, rank)
        if all(H[i][i] == f for i, f in enumerate(factors)):
            break
        mixing = next(mixings)
        mixed, before = product(field, rows, mixing, rank), product(field, unmixed, mixing, rank)
    cofactors = [[p // f for p in row] if f.degree() else row for row, f in zip(H, factors)]
    first = product(field, before, _inverse_of_unit_triangular(field, cofactors), rank)
    return transform(field, mixed, rank, H), [a + row[rank:] for a, row in zip(first, V)]


def _pivot_minors(field: Field, rows: RawRows, choose: Callable[[list[Placed]], Placed]) -> list[RawPoly]:
    """A non-zero minor of each order up to the rank: the pivots of Bareiss elimination, as chosen."""
    block, minors = rows, [field.poly([field.one])]
    while entries := [(p, i, j) for i, row in enumerate(block) for j, p in enumerate(row) if p]:
        _, i, j = choose(entries)
        block = [[row[j], *row[:j], *row[j + 1 :]] for row in (block[i], *block[:i], *block[i + 1 :])]
        block, minors = _bordered(block, minors[-1]), [*minors, block[0][0]]
    return minors[1:]


def largest_minors(field: Field, rows: RawRows) -> list[RawPoly]:
    """A minor of the highest degree for each order up to the rank, by always pivoting on the highest."""
    return _pivot_minors(field, rows, lambda entries: max(entries, key=lambda e: (e[0].degree(), *e[1:])))
