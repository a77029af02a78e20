"""The characteristic polynomial of a rational matrix: block by block, with each row over its own denominator.

FLINT brings the whole matrix to one denominator, and works modulo enough primes for `n` rows that are all as
long as the longest. A real model has few long rows, or falls into small blocks, and needs far fewer.
"""

from collections.abc import Sequence
from math import prod

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from exactctrl.algebra.modular.primes import from_images
from exactctrl.algebra.modular.sparsity import graph_of, strong_components

SPLIT_FROM = 16  # rows; FLINT is done with a smaller matrix before its pattern is read
_SHORT_BITS = 32  # entries no longer than this leave too little to gain by scaling


def submatrix(rows: Sequence[Sequence[fmpq]], which: Sequence[int], columns: Sequence[int]) -> fmpq_mat:
    """Some rows and columns of a matrix that is given as a list of rows."""
    return fmpq_mat(len(which), len(columns), [rows[i][j] for i in which for j in columns])


def is_plainly_one_block(A: fmpq_mat) -> bool:
    """Whether every state is joined to the first both ways, so that a dense matrix need not be read."""
    return all(A[0, k] and A[k, 0] for k in range(1, A.nrows()))


def block_charpolys(A: fmpq_mat) -> list[fmpq_poly]:
    """Monic polynomials whose product is `det(sI - A)`: one for each block of a triangular form."""
    n = A.nrows()
    if n < SPLIT_FROM:
        return [A.charpoly()]
    if is_plainly_one_block(A):
        return [scaled_charpoly(A)]
    rows = A.tolist()
    blocks = strong_components(graph_of(rows))
    return [scaled_charpoly(A if len(block) == n else submatrix(rows, block, block)) for block in blocks]


def row_bound(rows: Sequence[Sequence[fmpq]]) -> tuple[int, fmpz]:
    """The bits that the coefficients of `det(sD - DA)` have at most, and `det D`.

    `D` is the diagonal of the rows' denominators. No coefficient exceeds the largest modulus on the unit
    circle, and there Hadamard's inequality bounds the determinant by the lengths of the rows. If they
    are longer than `A` is wide, the bound holds with any of the further columns in the place of one of `A`.
    """
    lines = [fmpq_poly(list(row)) for row in rows]
    root_bits = len(rows[0]).bit_length() / 2 + 1  # for the number of entries in a row, and the term in `s`
    bits = sum(max(p.numer().height_bits(), p.denom().bit_length()) + root_bits for p in lines)
    return int(bits) + 1, prod((p.denom() for p in lines), start=fmpz(1))


def scaled_charpoly(A: fmpq_mat) -> fmpq_poly:
    """`det(sI - A)`, scaled by rows or by columns if that needs under half of the primes."""
    if A.nrows() < SPLIT_FROM:
        return A.charpoly()
    integers, denominator = A.numer_denom()
    longest = fmpz_poly(integers.entries()).height_bits()
    if longest > _SHORT_BITS:
        bits, scale = min(row_bound(A.tolist()), row_bound(A.transpose().tolist()))
        if 2 * bits < A.nrows() * longest:
            return fmpq_poly(_from_images(integers, denominator, scale, bits), scale)
    return A.charpoly()


def _from_images(integers: fmpz_mat, denominator: fmpz, scale: fmpz, bits: int) -> fmpz_poly:
    """`scale det(sI - integers/denominator)`, known to have integer coefficients of at most `bits` bits."""

    def image(p: int) -> nmod_poly | None:
        unit = int(denominator % p)
        return (nmod_mat(integers, p) * pow(unit, -1, p)).charpoly() * int(scale % p) if unit else None

    return from_images(image, bits)
