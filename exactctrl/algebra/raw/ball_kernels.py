"""Operations on matrices of balls at the working precision, by which enclosures are computed and refined."""

from math import factorial, isqrt, log2

from flint import arb, arb_mat, arb_poly, ctx, fmpq, fmpq_mat

_SHORT_BITS, _SERIES_NORM = 72, 8


def on_matrices(operation: str, rows: int, inner: int, *entries: arb) -> list[arb] | None:
    """The product or the solution for two matrices, the first `rows` by `inner`. None if it fails."""
    left, right = entries[: rows * inner], entries[rows * inner :]
    a, b = arb_mat(rows, inner, left), arb_mat(inner, len(right) // inner, right)
    return _solved(a, b) if operation == "solve" else list((a * b).entries())


def _solved(A: arb_mat, B: arb_mat) -> list[arb] | None:
    """The entries of `A^-1 B`; None if the balls may hold a singular `A`.

    Elimination widens the balls at every step, and a preconditioner gives small entries the error of large
    ones. So unless elimination keeps most of the precision, each entry is the better of the two.
    """
    eliminated = A.solve(B, nonstop=True, algorithm="lu").entries()
    if all(x.rel_accuracy_bits() > ctx.prec * 3 // 4 for x in eliminated):
        return list(eliminated)
    preconditioned = A.solve(B, nonstop=True, algorithm="precond").entries()
    best = [y if not x.is_finite() or y.rad() < x.rad() else x for x, y in zip(eliminated, preconditioned)]
    return best if all(x.is_finite() for x in best) else None


def charpoly_in_balls(n: int, *entries: arb) -> list[arb]:
    """The ascending coefficients of the characteristic polynomial of a matrix with `n` rows."""
    return list(arb_mat(n, n, entries).charpoly().coeffs())


def product_in_balls(length: int, *coefficients: arb) -> list[arb]:
    """The ascending coefficients of the product of two polynomials, of which the first has so many."""
    return list((arb_poly(list(coefficients[:length])) * arb_poly(list(coefficients[length:]))).coeffs())


def _row_norm(M: fmpq_mat) -> fmpq:
    return max(sum(map(abs, row), fmpq()) for row in M.tolist())


def suits_series(M: fmpq_mat) -> bool:
    """Whether `series_exponential` beats FLINT's, as it does up to threefold for short, small entries."""
    is_short = all(x.bit_length() <= _SHORT_BITS for x in M.numer_denom()[0].entries())
    return is_short and bool(_row_norm(M) <= _SERIES_NORM)


def series_exponential(M: fmpq_mat) -> arb_mat:
    """`exp(M)`, by its Taylor series in the grouping of Paterson and Stockmeyer.

    With `M = N/a`, the first powers of `N` are exact and short. So one product with the coefficients sums all
    the groups, and few products of long numbers remain. Once each term is at most half the one before, the
    rest of the series is at most twice its first term.
    """
    (N, a), n, norm = M.numer_denom(), M.nrows(), _row_norm(M)
    bound = max(float(norm), 2.0**-60)
    terms, size = 0, 0.0  # the first term that is left out is about 2^size
    while size > -ctx.prec or terms < 2 * norm:
        terms += 1
        size += log2(bound / terms)
    powers = [N**0]
    for _ in range(2 * isqrt(terms)):
        powers.append(powers[-1] * N)
    giant, width = arb_mat(powers.pop()), len(powers)
    groups = -(-terms // width)
    coefficients = [arb(1)]
    for k in range(1, groups * width):
        coefficients.append(coefficients[-1] / (k * a))
    sums = arb_mat(groups, width, coefficients) * arb_mat([P.entries() for P in powers])
    E = arb_mat(n, n)
    for group in reversed(sums.tolist()):
        E = E * giant + arb_mat(n, n, group)
    rest = 2 * arb(norm) ** (groups * width) / factorial(groups * width)
    return E + arb_mat(n, n, [arb(0, rest.abs_upper())] * n**2)
