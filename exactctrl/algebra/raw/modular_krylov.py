"""The span of `B, A B, A^2 B, ...` for rational matrices, found modulo primes and then proved.

The exact vectors grow with every power, while the answer is short. Vectors that are independent modulo a
prime are independent, so a prime bounds each rank from below. A subspace that holds `B` and that `A` maps
into itself bounds it from above. Where the bounds do not meet, as after an unlucky prime, the answer is None.
"""

from collections.abc import Sequence
from functools import cache
from math import isqrt
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpz_mat, nmod_mat

from exactctrl.algebra.modular.primes import prime, with_image
from exactctrl.algebra.modular.rational_charpoly import submatrix
from exactctrl.algebra.raw.elimination import pivot_columns

MODULAR_FROM = 12  # states; the exact vectors of a smaller model are short enough


class KrylovImage(NamedTuple):
    """Modulo a prime: how many vectors of each chain are new, and rows that span them all."""

    lengths: list[int]
    vectors: nmod_mat


def krylov_image(A: fmpz_mat, B: fmpz_mat, p: int) -> KrylovImage:
    """Grow the chains by as many steps as would fill the space, drop those that have ended, and repeat."""
    n, m = B.nrows(), B.ncols()
    transposed, front = nmod_mat(A.transpose(), p), nmod_mat(B.transpose(), p)
    lengths, live, depth, entries, owners = [0] * m, list(range(m)), 0, [], []
    vectors = nmod_mat(0, n, p)
    while live and sum(lengths) < n:
        for _ in range(-((sum(lengths) - n) // len(live))):
            entries += front.entries()
            owners += live
            front, depth = front * transposed, depth + 1
        vectors = nmod_mat(len(owners), n, entries, p)
        kept = [owners[j] for j in pivot_columns(*vectors.transpose().rref())]
        lengths = [kept.count(i) for i in range(m)]
        going_on = [row for i, row in zip(live, front.tolist()) if lengths[i] == depth]
        live = [i for i in live if lengths[i] == depth]
        front = nmod_mat(len(live), n, [x for row in going_on for x in row], p)
    return KrylovImage(lengths, vectors)


def fraction_of(residue: int, modulus: int) -> fmpq | None:
    """The fraction with this residue whose terms are both well below `sqrt(modulus)`, if there is one."""
    bound = isqrt(modulus >> 12)
    above, numerator, before, denominator = modulus, residue, 0, 1
    while numerator > bound:
        quotient, rest = divmod(above, numerator)
        above, numerator, before, denominator = numerator, rest, denominator, before - quotient * denominator
    return fmpq(numerator, denominator) if abs(denominator) <= bound else None


def fractions_of(residues: Sequence[int], modulus: int) -> list[fmpq] | None:
    found = []
    for residue in residues:
        if (x := fraction_of(residue, modulus) if residue else fmpq()) is None:
            return None
        found.append(x)
    return found


def _invariant_span(A: fmpz_mat, B: fmpz_mat, first: KrylovImage) -> tuple[fmpq_mat, list[int]] | None:
    """The reduced echelon rows that span the chains, and their pivots, from the `first` image and others.

    Only the columns without a pivot are unknown. They are put together by Chinese remainders and read as
    fractions. The rows are right if they span an invariant subspace that holds `B`, since it is no larger
    than the image.
    """
    n, echelon = A.nrows(), first.vectors.rref()
    pivots = pivot_columns(*echelon)
    rank, free = len(pivots), sorted(set(range(n)).difference(pivots))
    residues, modulus = [0] * (rank * len(free)), 1
    for k in range(8 + n // 2):  # a subspace with longer numbers is left to exact elimination
        p = prime(k)
        if k and pivot_columns(*(echelon := krylov_image(A, B, p).vectors.rref())) != pivots:
            return None
        image = (int(echelon[0][i, j]) for j in free for i in range(rank))
        residues, modulus = with_image(residues, modulus, image, p), modulus * p
        if (entries := fractions_of(residues, modulus)) is None:
            continue
        R, annihilator = fmpq_mat(rank, n), fmpq_mat(len(free), n)
        for i, pivot in enumerate(pivots):
            R[i, pivot] = 1
        for position, j in enumerate(free):
            annihilator[position, j] = 1
            for i, x in enumerate(entries[position * rank : (position + 1) * rank]):
                if x:
                    R[i, j], annihilator[position, pivots[i]] = x, -x
        if not any((annihilator * B).entries() + (annihilator * A * R.transpose()).entries()):
            return R, pivots
    return None


def reached_span(A: fmpq_mat, B: fmpq_mat) -> tuple[fmpq_mat, list[int]] | None:
    """The reduced echelon rows that span the chains, and their pivot columns."""
    whole_A, whole_B = A.numer_denom()[0], B.numer_denom()[0]
    image = krylov_image(whole_A, whole_B, prime(0))
    if sum(image.lengths) == A.nrows():
        return A**0, list(range(A.nrows()))
    return _invariant_span(whole_A, whole_B, image)


def chain_indices(A: fmpq_mat, B: fmpq_mat) -> list[int] | None:
    """The lengths of the independent chains, one for each column of `B`, descending.

    They are fixed by the ranks `r_k` of the first `k` blocks of vectors. The gains `r_k - r_(k-1)` never
    rise, so the image has the true ranks if it has them wherever its gain falls: one step after a chain has
    ended. There the rank is at most the dimension that some chains ever span, plus `k` for each other chain.
    """
    whole_A, whole_B = A.numer_denom()[0], B.numer_denom()[0]
    image, n = krylov_image(whole_A, whole_B, prime(0)), A.nrows()
    lengths = image.lengths
    if sum(map(bool, lengths)) < min(n, B.ncols()) and sum(map(bool, lengths)) != whole_B.rank():
        return None
    inputs, live = B.tolist(), [i for i, length in enumerate(lengths) if length]

    @cache
    def span_no_more(chains: tuple[int, ...]) -> bool:
        """Whether these chains, on their own, are proved to span just what they add to the image."""
        dimension = sum(lengths[i] for i in chains)
        if dimension == n:
            return True
        own_B = submatrix(inputs, range(n), chains).numer_denom()[0]
        own = image if len(chains) == len(live) else krylov_image(whole_A, own_B, prime(0))
        return sum(own.lengths) == dimension and _invariant_span(whole_A, own_B, own) is not None

    for ended in {lengths[i] for i in live}:
        if not any(span_no_more(tuple(i for i in live if lengths[i] <= most)) for most in (ended + 1, ended)):
            return None
    return sorted(lengths, reverse=True)
