"""The Hermite form of a rational matrix `[A, B]` with a regular square `A`, by one small linear system.

Let `k` be the last row of `adj A`. For almost every `A` its entries are coprime, so `k c = 1` for a column
`c` of low degree. `A` with `c` as its last column is then a matrix `T` of determinant 1, and `T^-1 A` is the
identity but for its last column. So `T^-1 [A, B]` is the Hermite form, once that column is reduced.

If the entries of `k` share factors, `A` is `A' G`, where `G` is in Hermite form and has those factors of the
determinant. The above holds for `A'`, and its form times `G` is that of `A`.
"""

from functools import reduce
from itertools import count
from typing import Any

from flint import fmpq_poly, fmpz_mat, nmod_mat

from exactctrl.algebra.modular.primes import prime
from exactctrl.algebra.normal_forms.row_module import pack
from exactctrl.algebra.raw import determinants
from exactctrl.algebra.raw.elimination import pivot_columns
from exactctrl.algebra.raw.integer_polymatrix import cleared_row, exact_quotient
from exactctrl.algebra.raw.polynomial_rows import RawRows, identity, monic, product, row_degree, transposed
from exactctrl.algebra.raw.protocols import RawPoly
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.bounds import check_limit

_BITS_PER_OPERATION = 150  # so that the default limit of work is about a quarter of an hour
_MODULUS = 3  # a modulus pays up to this many times the mean degree of the pivots


def check_resultant(p: Any, det: Any) -> None:
    """Refuse a form that would take hours. Its coefficients are as long as the resultant of these minors."""
    bits = p.degree() * det.numer().height_bits() + det.degree() * p.numer().height_bits()
    check_limit("work", p.degree() * bits // _BITS_PER_OPERATION, "the work on the Hermite form")


def hermite_by_completion(rows: RawRows) -> RawRows | None:
    """The form; None if `A` is singular, or if the shared factors are a large part of its determinant."""
    n = len(rows)
    A = [row[:n] for row in rows]
    found = determinants.cramer(QQ, transposed(A, n), [unit[-1:] for unit in identity(QQ, n)])
    if not found:
        return None
    det, k = found[0], [p for (p,) in found[1]]
    shared = monic(reduce(lambda g, p: g.gcd(p) if g.degree() > 0 else g, k, det))
    det_left, common = det, shared  # det A' is the part of det A that has no root of `shared`
    while common.degree() > 0:
        det_left = det_left // common
        common = common.gcd(det_left)
    if not (factor := _right_factor(A, monic(det // det_left), shared, _MODULUS * det.degree() // n)):
        return None
    G, modulus = factor
    k = [p // shared for p in k]  # that of A', since the last pivot of A is det/shared
    check_resultant(max(k, key=lambda p: p.degree()), det_left)
    c = _bezout(k, max(1, *(row_degree(row[:-1]) for row in A)))

    # Solve T Y = [a, B], where a is the last column of A'. As k T = [0 ... 0 1], the last row of Y is
    # k [a, B]. The rows above it are those of A'^-1 ([0, B] - c k [a, B]), and A'^-1 is G A^-1.
    padded = [[QQ.poly([]), *row[n:]] for row in rows]
    last = [det_left, *product(QQ, [k], padded, len(padded[0]))[0][1:]]
    right_side = [[p - c_i * q for p, q in zip(row, last)] for c_i, row in zip(c, padded)]
    if modulus.degree():
        scaled = exact_quotient(A, det, [[p * modulus for p in row] for row in right_side])
        Y = [[p // modulus for p in row] for row in product(QQ, G, scaled, len(last))]
    else:
        Y = exact_quotient(A, det, right_side)
    return _assembled(G, Y[:-1], [p / det_left.leading_coefficient() for p in last])


def _assembled(G: RawRows, upper: RawRows, last: list[RawPoly]) -> RawRows:
    """The form of `[A' G, B]`, from the rows of `T^-1 [A', B]` without the columns of the identity.

    Once the first of those columns is reduced by its pivot, its product with `G` is reduced too.
    """
    pivot, H = G[-1][-1], []
    for left, row in zip(G, upper):
        excess = row[0] // last[0]
        first, *others = [p - excess * q for p, q in zip(row, last)] if excess else row
        H.append([*left[:-1], left[-1] + first * pivot, *others])
    return [*H, [*G[-1][:-1], last[0] * pivot, *last[1:]]]


def _bezout(k: list[RawPoly], terms: int) -> list[RawPoly]:
    """`c` with `k c = 1` and degrees below `terms`, for a coprime `k` with no minimal index above `terms`.

    The sums `k c` are all the polynomials of their degree, so the equations are independent. Unknowns that
    are enough modulo a prime are enough, and the others are left zero.
    """
    n, (numerators, denominator) = len(k), cleared_row(k)
    size = row_degree(k) + terms
    lists = [p.coeffs() for p in numerators]
    columns = [[0] * t + p + [0] * (size - t - len(p)) for t in range(terms) for p in lists]
    system = fmpz_mat(columns).transpose()
    chosen = list(range(len(columns)))
    if len(columns) > size:
        echelons = (nmod_mat(system, prime(i)).rref() for i in count())
        chosen = pivot_columns(*next(found for found in echelons if found[1] == size))
        system = fmpz_mat([columns[j] for j in chosen]).transpose()
    right_side = fmpz_mat(size, 1)
    right_side[0, 0] = denominator
    solution, common = system.solve(right_side).numer_denom()
    unknowns = dict(zip(chosen, solution.entries()))
    return [fmpq_poly([unknowns.get(j, 0) for j in range(i, n * terms, n)], common) for i in range(n)]


def _right_factor(A: RawRows, g: RawPoly, shared: RawPoly, most: int) -> tuple[RawRows, RawPoly] | None:
    """The Hermite form `G` of the rows of `A` and `g I`, and a modulus that makes `G^-1` polynomial.

    The determinant of `G` is `g`, so a divisor of `g` gives the same form if it gives that determinant. The
    last pivot, `g/shared`, most often does. The answer is None if it takes a degree above `most`.
    """
    if g.degree() == 0:
        return identity(QQ, len(A)), g
    for modulus in (g // shared, g):
        if 0 < modulus.degree() <= most:
            G = _modulo(A, modulus)
            if sum(row[i].degree() for i, row in enumerate(G)) == g.degree():
                return G, modulus
    return None


def _modulo(A: RawRows, g: Any) -> RawRows:
    """The Hermite form of the rows of `A` and `g I`.

    Modulo `g`, the rows `s^k A_i` with `k < deg g` span their combinations over the rationals. With the terms
    ordered by column and then by falling degree, the last row of the echelon form that starts in a column is
    the row of the Hermite form. Where none starts, that row is the one of `g I`.
    """
    n, degree = len(A), g.degree()
    packed_g = g.numer().inflate(n)
    terms = [k * n + j for j in range(n) for k in reversed(range(degree))]
    table = []
    for row in A:
        packed: Any = pack(QQ, row)
        for _ in range(degree):
            packed %= packed_g
            numerator, packed = packed.numer(), packed.left_shift(n)
            table.append([numerator[term] for term in terms])
    echelon, denominator, rank = fmpz_mat(table).rref()
    last_start = {position // degree: i for i, position in enumerate(pivot_columns(echelon, rank))}
    G = [[p * g for p in row] for row in identity(QQ, n)]
    for j, i in last_start.items():
        ascending = [echelon[i, position] for position in reversed(range(n * degree))]
        G[j] = [fmpq_poly(ascending[k : k + degree], denominator) for k in range(0, n * degree, degree)][::-1]
    return G
