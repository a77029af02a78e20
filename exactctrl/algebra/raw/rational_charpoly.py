"""The characteristic polynomial of a rational matrix: block by block, with each row over its own denominator.

FLINT brings the whole matrix to one denominator, and works modulo enough primes for `n` rows that are all as
long as the longest. A real model has few long rows, or falls into small blocks, and needs far fewer.
"""

from collections.abc import Sequence
from functools import cache
from itertools import count
from math import prod

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_mat

from exactctrl.algebra.raw.sparsity import graph_of, strong_components

SPLIT_FROM = 16  # rows; FLINT is done with a smaller matrix before its pattern is read


@cache
def prime(k: int) -> int:
    """The primes below 2^62, from the largest down. Ask for them in order."""
    return next(p for p in count(prime(k - 1) - 2 if k else 2**62 - 1, -2) if fmpz(p).is_prime())


def block_charpolys(A: fmpq_mat) -> list[fmpq_poly]:
    """Monic polynomials whose product is `det(sI - A)`: one for each block of a triangular form."""
    if A.nrows() < SPLIT_FROM:
        return [A.charpoly()]
    rows = A.tolist()
    blocks = [range(len(rows))] if all(rows[0]) and all(row[0] for row in rows) else None
    return [
        _charpoly([[rows[i][j] for j in block] for i in block])
        if len(block) < len(rows)
        else _scaled(A, rows)
        for block in blocks or strong_components(graph_of(rows))
    ]


def _charpoly(rows: list[list[fmpq]]) -> fmpq_poly:
    A = fmpq_mat(rows)
    return A.charpoly() if len(rows) < SPLIT_FROM else _scaled(A, rows)


def _row_bound(rows: Sequence[Sequence[fmpq]]) -> tuple[int, fmpz]:
    """The bits that the coefficients of `det(sD - DA)` have at most, and `det D`.

    `D` is the diagonal of the rows' denominators. No coefficient exceeds the largest modulus on the unit
    circle, and there Hadamard's inequality bounds the determinant by the lengths of the rows.
    """
    lines = [fmpq_poly(list(row)) for row in rows]
    root_bits = len(rows).bit_length() / 2 + 1  # a row has `n` entries, and the term in `s`
    bits = sum(max(p.numer().height_bits(), p.denom().bit_length()) + root_bits for p in lines)
    return int(bits) + 1, prod((p.denom() for p in lines), start=fmpz(1))


def _scaled(A: fmpq_mat, rows: list[list[fmpq]]) -> fmpq_poly:
    """By rows or by columns, if either needs under half of the primes that one denominator does."""
    integers, denominator = A.numer_denom()
    whole_bits = len(rows) * max(fmpq_poly([x for row in rows for x in row]).numer().height_bits(), 1)
    if whole_bits > 16 * 64:
        bits, scale = min(_row_bound(rows), _row_bound(list(zip(*rows))))
        if 2 * bits < whole_bits:
            return fmpq_poly(_from_images(integers, denominator, scale, bits), scale)
    return A.charpoly()


def _from_images(integers: fmpz_mat, denominator: fmpz, scale: fmpz, bits: int) -> fmpz_poly:
    """`scale det(sI - integers/denominator)`, known to have integer coefficients of at most `bits` bits."""
    found, modulus = fmpz_poly(), fmpz(1)
    for p in map(prime, count()):
        if modulus.bit_length() > bits + 1:
            break
        if unit := int(denominator % p):
            image = (nmod_mat(integers, p) * pow(unit, -1, p)).charpoly() * int(scale % p)
            digit = (image - type(image)(found, p)) * pow(int(modulus % p), -1, p)
            found, modulus = found + fmpz_poly([int(c) for c in digit.coeffs()]) * modulus, modulus * p
    return fmpz_poly([c - modulus if 2 * c > modulus else c for c in found.coeffs()])
