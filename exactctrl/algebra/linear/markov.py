"""`C adj(sI - A) B`: the polynomial part of `det(sI - A)` times the Markov series `C A^k B / s^(k+1)`.

A sparse rational model is taken apart first. A state that no path of non-zero entries joins to an input, or
none to an output, adds nothing to the series. The other states fall into diagonal blocks, and their
fractions add.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from flint import fmpq_mat, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from exactctrl.algebra.raw.primes import from_images
from exactctrl.algebra.raw.protocols import Element, RawMatrix
from exactctrl.algebra.raw.rational_charpoly import SPLIT_FROM, block_charpolys, submatrix
from exactctrl.algebra.raw.rationals import QQ, product_of
from exactctrl.algebra.raw.sparsity import graph_of, reached_from, reversed_graph, weak_components
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial


def markov_series(A: RawMatrix, B: RawMatrix, C: RawMatrix, stride: int = 1) -> list[list[Element]]:
    """For each entry, its values in `C A^(n-1) B, ..., C A B, C B`.

    The long numbers in `A^k B` advance `stride` steps at a time, and short ones in `C A^i` fill the gaps.
    """
    lefts, giant = [C], A
    for _ in range(stride - 1):
        lefts.append(lefts[-1] * A)
        giant = giant * A
    terms = []
    for k in range(A.nrows()):
        B = giant * B if k and not k % stride else B
        terms.append((lefts[k % stride] * B).entries())
    return [[term[j] for term in reversed(terms)] for j in range(C.nrows() * B.ncols())]


class Resolvent(NamedTuple):
    """`C (sI - A)^-1 B` as `numerators`, row after row, over the product of the monic `parts`.

    The `hidden` parts, which are seen to cancel, make that product up to `det(sI - A)`.
    """

    numerators: list[fmpq_poly]
    parts: list[fmpq_poly]
    hidden: list[fmpq_poly]


def _numerators(A: fmpq_mat, B: fmpq_mat, C: fmpq_mat, d: fmpq_poly, stride: int) -> list[fmpq_poly]:
    """The entries of `C adj(sI - A) B`, for the characteristic polynomial `d`, computed in integers.

    With `A = A'/a`, the resolvent at `s` is `a` times that of `A'` at `a s`.
    """
    (whole_A, a), (whole_B, b), (whole_C, c) = (M.numer_denom() for M in (A, B, C))
    n, stretch = A.nrows(), fmpz_poly([0, a])
    scale = a ** max(n - 1, 0) * b * c
    of_whole = fmpq_poly(d.numer().coeffs()[::-1])(stretch) / d.denom()  # that of `A'`, reversed
    characteristic = fmpz_poly(of_whole.numer().coeffs()[::-1]).left_shift(n - of_whole.degree())
    series = markov_series(whole_A, whole_B, whole_C, stride)
    return [fmpq_poly((characteristic * fmpz_poly(h)).right_shift(n)(stretch), scale) for h in series]


def _total(terms: Sequence[tuple[list[fmpq_poly], fmpq_poly]]) -> tuple[list[fmpq_poly], fmpq_poly]:
    """The sum of one or more matrices of numerators, each over its denominator, taken in halves."""
    if len(terms) == 1:
        return terms[0]
    (first, d), (second, e) = _total(terms[::2]), _total(terms[1::2])
    return [x * e + y * d for x, y in zip(first, second)], d * e


def _whole(A: Matrix, B: Matrix, C: Matrix, stride: int) -> Resolvent:
    d = A.charpoly()
    numerators = _numerators(A._flint, B._flint, C._flint, d._flint, stride)
    return Resolvent(numerators, [part._flint for part in d._split()], [])


def rational_resolvent(A: Matrix, B: Matrix, C: Matrix) -> Resolvent:
    """`C (sI - A)^-1 B` for rational matrices."""
    n = A.nrows
    if n < SPLIT_FROM:
        return _whole(A, B, C, 1)
    rows, inputs, outputs = A._flint.tolist(), B._flint.tolist(), C._flint.transpose().tolist()
    graph = graph_of(rows)
    driven = reached_from(reversed_graph(graph), (i for i in range(n) if any(inputs[i])))
    live = set(driven).intersection(reached_from(graph, (i for i in range(n) if any(outputs[i]))))
    among_live = [[j for j in targets if j in live] if i in live else [] for i, targets in enumerate(graph)]
    blocks = [block for block in weak_components(among_live) if block[0] in live]

    def stride(block: list[int]) -> int:
        is_dense = 4 * sum(len(among_live[i]) for i in block) > len(block) ** 2
        return min(1 + len(block) // 16, 4 if is_dense else 2)

    if blocks == [list(range(n))]:
        return _whole(A, B, C, stride(blocks[0]))
    idle = [i for i in range(n) if i not in live]
    hidden, parts = block_charpolys(submatrix(rows, idle, idle)) if idle else [], []
    terms = [([fmpq_poly()] * (C.nrows * B.ncols), fmpq_poly([1]))]
    for block in blocks:
        own_A = submatrix(rows, block, block)
        own_B, own_C = submatrix(inputs, block, range(B.ncols)), submatrix(outputs, block, range(C.nrows))
        d = product_of(own_parts := block_charpolys(own_A))
        numerators = _numerators(own_A, own_B, own_C.transpose(), d, stride(block))
        for known, e in terms:
            if d == e:  # blocks with one denominator share it
                known[:] = [x + y for x, y in zip(known, numerators)]
                hidden += own_parts
                break
        else:
            terms.append((numerators, d))
            parts += own_parts
    return Resolvent(_total(terms[1:] or terms)[0], parts, hidden)


def scaled_determinant(L: PolyMatrix, d: Polynomial) -> Polynomial:
    """A constant multiple of `d det(L/d)`, for a square part of the `L/d` of a rational state-space model.

    That is the determinant of the system matrix, so a polynomial. It is no longer than `d`, though `det L` is
    `m` times as long, and so it is found modulo primes. With `L` in integers and `d` primitive, it has
    integer coefficients by Gauss's lemma. They are at most `2^n` times its Mahler measure, which is that of
    `det L` over that of `d^(m-1)`. The measure of `d` is at least its largest coefficient over `2^n`.
    """
    m, n, whole_d = L.nrows, d.degree, d.primitive()._flint.numer()
    if m == 1:
        return L[0, 0]
    rows = []
    for row in L:
        denominator = reduce(fmpz.lcm, (p._flint.denom() for p in row))
        rows.append([(p._flint * denominator).numer() for p in row])
    # On the unit circle, Hadamard's inequality bounds `det L` by the sums of the coefficients' moduli.
    of_det = sum(max(p.height_bits() for p in row) + (m * (n + 1)).bit_length() for row in rows)
    bits = n + of_det - (m - 1) * max(whole_d.height_bits() - 1 - n, 0)

    def image(p: int) -> nmod_poly | None:
        if (divisor := nmod_poly(whole_d, p)).degree() < n:
            return None
        M, sign = [[nmod_poly(x, p) for x in row] for row in rows], 1
        while M:  # Bareiss's elimination of the system matrix, taken up after its first `n` steps
            if (k := next((k for k, row in enumerate(M) if row[0]), None)) is None:
                return nmod_poly([], p)
            (pivot, *top), sign = M.pop(k), sign * (-1) ** k
            M = [[(pivot * x - first * y) // divisor for x, y in zip(rest, top)] for first, *rest in M]
            divisor = pivot
        return divisor * sign

    return Polynomial(QQ, fmpq_poly(from_images(image, max(bits, 1))), d.var)
