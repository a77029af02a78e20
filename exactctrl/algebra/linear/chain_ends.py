"""The rows `q_i` that read the last vector of each Krylov chain. They are rows of the inverse of the basis.

After Tustin's transform they are short: `A^k b` lengthens by a determinant with each power, while `q_i` is
hardly longer than `A`. Such rows are found modulo primes, read as fractions, and then checked exactly.

The check proves the lengths `n_i` of the chains too. Let `q_i` be 1 on `A^(n_i - 1) b_i`, and 0 on all
vectors before that. Then `q_i A^t` shows that `A^(n_i - 1 - t) b_i` is new. That makes `n` new vectors, so
there are no others.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from math import prod

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, nmod_mat, nmod_poly

from exactctrl.algebra.modular.primes import from_images, prime, with_image
from exactctrl.algebra.raw.modular_krylov import MODULAR_FROM, fraction_of, krylov_image
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.values.matrix import Matrix

_LONG = 50_000  # bits in the determinant of the Krylov basis, below which an exact solve is quick
_MOST_GROWTH = 32  # times the bits of `A`; longer rows are left to that solve
_LONG_ENTRIES = 3000  # bits on average, from which Cramer's rule beats FLINT's lifting
_PRIMES_AT_ONCE = 24

Cleared = tuple[fmpz_mat, fmpz]  # a matrix of integers, and its denominator


def _image(A: Cleared, B: Cleared, lengths: Sequence[int], p: int) -> list[int] | None:
    """The entries of the rows modulo `p`, or None if that prime is unlucky."""
    if not A[1] % p or not B[1] % p:
        return None
    step, front = (nmod_mat(M.transpose(), p) * pow(int(d % p), -1, p) for M, d in (A, B))
    n, basis, ends = step.nrows(), [], []
    for k in range(max(lengths)):
        for i, vector in enumerate(front.tolist()):
            if k < lengths[i]:
                basis += vector
                ends += [int(j == i and k == length - 1) for j, length in enumerate(lengths)]
        front *= step
    try:
        rows = nmod_mat(n, n, basis, p).solve(nmod_mat(n, len(lengths), ends, p)).transpose()
    except ZeroDivisionError:
        return None
    return [int(x) for x in rows.entries()]


def _fractions(residues: Sequence[int], modulus: int) -> list[fmpq] | None:
    """Short fractions with these residues. Most of each denominator is known from the one before."""
    found, denominator = [], 1
    for residue in residues:
        x = fraction_of(residue * denominator % modulus, modulus)
        if x is None and (x := fraction_of(residue, modulus)) is not None:
            denominator = 1
        if x is None:
            return None
        found.append(x / denominator)
        denominator *= int(x.q)
    return found


def _proposals(A: Cleared, B: Cleared, lengths: Sequence[int], most_bits: int) -> Iterator[fmpq_mat]:
    n, m = B[0].nrows(), len(lengths)
    residues, modulus, next_try = [0] * (m * n), 1, 0
    for p in map(prime, range(most_bits // 60)):
        if (image := _image(A, B, lengths, p)) is None:
            continue
        residues, modulus = with_image(residues, modulus, image, p), modulus * p
        if modulus.bit_length() >= next_try:
            next_try = modulus.bit_length() * 5 // 4
            if (entries := _fractions(residues, modulus)) is not None:
                yield fmpq_mat(m, n, entries)


def _reads_the_ends(rows: fmpq_mat, A: fmpq_mat, B: fmpq_mat, lengths: Sequence[int]) -> bool:
    """Whether row `i` is 1 on the end of chain `i`, and 0 on every earlier vector and every other new one."""
    for k in range(max(lengths)):
        for i, values in enumerate((rows * B).tolist()):
            end = (lengths[i] - 1, i)
            if any(x != ((k, j) == end) for j, x in enumerate(values) if (k, j) < end or k < lengths[j]):
                return False
        rows *= A
    return True


def short_chain_ends(A: Matrix, B: Matrix) -> tuple[list[int], Matrix] | None:
    """The length of each chain, and its row, which is zero if it is empty.

    It is None unless the pair is rational, large and reachable, and has long entries but short rows.
    """
    if A.nrows < MODULAR_FROM or A._field is not QQ or B._field is not QQ:
        return None
    whole_A, whole_B = A._flint.numer_denom(), B._flint.numer_denom()
    bits = max(x.bit_length() for x in whole_A[0].entries())
    if bits * A.nrows**2 < 2 * _LONG:
        return None
    lengths = krylov_image(whole_A[0], whole_B[0], prime(0)).lengths
    determinant_bits = bits * sum(length * (length - 1) // 2 for length in lengths)
    if sum(lengths) < A.nrows or determinant_bits < _LONG:
        return None
    for rows in _proposals(whole_A, whole_B, lengths, min(_MOST_GROWTH * bits, determinant_bits // 8)):
        if _reads_the_ends(rows, A._flint, B._flint, lengths):
            return lengths, Matrix(QQ, rows)
    return None


def _reductions(M: fmpz_mat) -> Iterator[nmod_mat]:
    """`M` modulo each prime in turn. Its long entries are divided only once for a group of primes."""
    entries = M.entries()
    for first in count(0, _PRIMES_AT_ONCE):
        group = [prime(k) for k in range(first, first + _PRIMES_AT_ONCE)]
        modulus = fmpz(prod(group))
        short = fmpz_mat(M.nrows(), M.ncols(), [x % modulus for x in entries])
        yield from (nmod_mat(short, p) for p in group)


def inverse_rows(basis: Matrix, wanted: Sequence[int]) -> Matrix:
    """The `wanted` rows of the inverse of an invertible matrix.

    For a large one with long rational entries, the determinant and the cofactors come from their images
    modulo primes, as many as Hadamard's bound needs. That is wasteful if the rows are short.
    """
    n, unit = basis.nrows, Matrix.identity(basis.nrows)[:, list(wanted)]
    if n < MODULAR_FROM or basis._field is not QQ:
        return basis.T.solve(unit).T
    columns, scales = zip(*(basis[:, [j]]._flint.numer_denom() for j in range(n)))
    bits = sum(max(x.bit_length() for x in column.entries()) for column in columns)
    if bits < _LONG_ENTRIES * n:
        return basis.T.solve(unit).T
    reductions, right = _reductions(fmpz_mat([c.entries() for c in columns])), unit._flint.numer_denom()[0]

    def image(p: int) -> nmod_poly | None:
        M = next(M for M in reductions if M.modulus() == p)
        if not (det := M.det()):
            return None
        return nmod_poly([det, *(M.solve(nmod_mat(right, p)) * det).transpose().entries()], p)

    found = from_images(image, bits + n * n.bit_length() // 2 + 1)
    entries = [fmpq(found[1 + k] * scales[wanted[k // n]], found[0]) for k in range(len(wanted) * n)]
    return Matrix(QQ, fmpq_mat(len(wanted), n, entries))
