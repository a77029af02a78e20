"""`C adj(sI - A) B`: the polynomial part of `det(sI - A)` times the Markov series `C A^k B / s^(k+1)`.

A sparse rational model is taken apart first. A state that no path of non-zero entries joins to an input, or
none to an output, adds nothing to the series. The other states fall into diagonal blocks, and their
fractions add.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly, nmod_mat, nmod_poly

from exactctrl.algebra.linear.common_denominator import Cleared
from exactctrl.algebra.modular.primes import from_images
from exactctrl.algebra.modular.rational_charpoly import (
    SPLIT_FROM,
    is_plainly_one_block,
    row_bound,
    scaled_charpoly,
    submatrix,
)
from exactctrl.algebra.modular.sparsity import (
    Graph,
    graph_of,
    reached_from,
    reversed_graph,
    strong_components,
    weak_components,
)
from exactctrl.algebra.raw.protocols import Element, RawMatrix
from exactctrl.algebra.raw.rationals import QQ, product_of
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial

_Term = tuple[list[fmpq_poly], fmpq_poly]  # a matrix of numerators, row after row, and their denominator
_DENSE_STRIDE = 4
_LONG_BITS = 500  # of a denominator, from which primes can be worth their steps in Python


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
    """`C (sI - A)^-1 B` as `numerators`, row after row, over the monic `denominator`.

    The `hidden` factors, which are seen to cancel, make the denominator up to `det(sI - A)`.
    """

    numerators: list[fmpq_poly]
    denominator: fmpq_poly
    hidden: list[fmpq_poly]


def _bound(A: fmpq_mat, B: fmpq_mat, C: fmpq_mat) -> tuple[int, fmpz]:
    """Bits and a scale: times that, `C adj(sI - A) B` has integer coefficients of at most so many bits.

    By Cramer's rule each entry of `adj(sI - A) B` is a minor of `[sI - A, B]`.
    """
    bits, scale = row_bound([x + y for x, y in zip(A.tolist(), B.tolist())])
    outputs = fmpq_poly(C.entries())
    return bits + outputs.numer().height_bits() + A.nrows().bit_length(), scale * outputs.denom()


def _modular_numerators(A: fmpq_mat, B: fmpq_mat, C: fmpq_mat, d: fmpq_poly, bits: int) -> list[fmpz_poly]:
    """The polynomial parts of `d` times the series, whose coefficients are integers of at most `bits` bits.

    They pass through the Chinese remainders as one polynomial, with `n` coefficients for each.
    """
    n, cleared, whole_d = A.nrows(), [M.numer_denom() for M in (A, B, C)], d.numer()

    def image(p: int) -> nmod_poly | None:
        if not all(denominator % p for _, denominator in cleared):
            return None
        A_p, B_p, C_p = (nmod_mat(M, p) * pow(int(denominator % p), -1, p) for M, denominator in cleared)
        d_p, series = nmod_poly(whole_d, p), markov_series(A_p, B_p, C_p)
        parts = ((d_p * nmod_poly(h, p)).right_shift(n).left_shift(k * n) for k, h in enumerate(series))
        return sum(parts, nmod_poly([], p))

    joined = from_images(image, bits)
    return [joined.right_shift(k * n).truncate(n) for k in range(C.nrows() * B.ncols())]


def _horner_numerators(A: fmpq_mat, B: fmpq_mat, C: fmpq_mat, d: fmpq_poly) -> list[fmpq_poly]:
    """By the coefficients `X_k = A X_(k-1) + d_(n-k) B` of `adj(sI - A) B`, each in lowest terms.

    They stay short where the minors of `A` share its denominator, as after Tustin's transform.
    """
    step, inputs, outputs = (Cleared(*M.numer_denom()) for M in (A, B, C))
    X, terms = inputs, []
    for c in reversed(d.coeffs()[:-1]):
        terms.append((outputs @ X).matrix()._flint.entries())
        X = (step @ X + Cleared(inputs.numerator * c.p, inputs.denominator * c.q)).reduced()
    return [fmpq_poly(list(coefficients)) for coefficients in zip(*reversed(terms))]


def _numerators(A: fmpq_mat, B: fmpq_mat, C: fmpq_mat, d: fmpq_poly, stride: int) -> list[fmpq_poly]:
    """The entries of `C adj(sI - A) B`, for the characteristic polynomial `d`, computed in integers.

    With `A = A'/a`, the series is `a` times that of `A'` at `a s`. Where a long `a` comes from a few rows
    or columns, as in a canonical form, its powers would far outgrow the answer, and primes are used instead.
    """
    (whole_A, a), (whole_B, b), (whole_C, c) = (M.numer_denom() for M in (A, B, C))
    n, stretch, whole_d = A.nrows(), fmpz_poly([0, a]), d.numer()
    if n >= SPLIT_FROM and a.bit_length() > _LONG_BITS and B.ncols():
        bits, scale = min(_bound(A, B, C), _bound(A.transpose(), C.transpose(), B.transpose()))
        if 4 * bits < n * a.bit_length():
            return [fmpq_poly(x, scale) for x in _modular_numerators(A, B, C, d * scale, bits)]
        if 4 * d.denom().bit_length() < n * a.bit_length():
            return _horner_numerators(A, B, C, d)
    scale = a ** max(n - 1, 0) * b * c * d.denom()
    series = markov_series(whole_A, whole_B, whole_C, stride)
    return [fmpq_poly((whole_d * fmpz_poly(h)(stretch)).right_shift(n), scale) for h in series]


def _total(terms: Sequence[_Term]) -> _Term:
    """The sum of one or more terms, taken in halves."""
    if len(terms) == 1:
        return terms[0]
    (first, d), (second, e) = _total(terms[::2]), _total(terms[1::2])
    return [x * e + y * d for x, y in zip(first, second)], d * e


def _stride(graph: Graph) -> int:
    """The stride for a matrix of this pattern. Powers of a sparse one fill in, and so gain less."""
    is_dense = 4 * sum(map(len, graph)) > len(graph) ** 2
    return min(1 + len(graph) // 16, _DENSE_STRIDE if is_dense else 2)


def _in_one_piece(A: Matrix, B: Matrix, C: Matrix, stride: int) -> Resolvent:
    d = A.charpoly()._flint
    return Resolvent(_numerators(A._flint, B._flint, C._flint, d, stride), d, [])


def _block(rows: list[list[fmpq]], graph: Graph, states: list[int]) -> fmpq_mat:
    """The submatrix on some states, whose edges in the graph stay among them."""
    block, position = fmpq_mat(len(states), len(states)), {i: k for k, i in enumerate(states)}
    for k, i in enumerate(states):
        for j in graph[i]:
            block[k, position[j]] = rows[i][j]
    return block


def rational_resolvent(A: Matrix, B: Matrix, C: Matrix) -> Resolvent:
    """`C (sI - A)^-1 B` for rational matrices."""
    n = A.nrows
    if n < SPLIT_FROM or is_plainly_one_block(A._flint):
        return _in_one_piece(A, B, C, min(1 + n // 16, _DENSE_STRIDE))
    rows, inputs, outputs = A._flint.tolist(), B._flint.tolist(), C._flint.transpose().tolist()
    graph = graph_of(rows)
    if len(triangular := strong_components(graph)) == 1:
        return _in_one_piece(A, B, C, _stride(graph))
    factor_at = {states[0]: scaled_charpoly(submatrix(rows, states, states)) for states in triangular}
    driven = reached_from(reversed_graph(graph), (i for i in range(n) if any(inputs[i])))
    live = set(driven).intersection(reached_from(graph, (i for i in range(n) if any(outputs[i]))))
    graph = [[j for j in targets if j in live] if i in live else [] for i, targets in enumerate(graph)]
    hidden, terms = [f for i, f in factor_at.items() if i not in live], list[_Term]()
    for states in (states for states in weak_components(graph) if states[0] in live):
        d = product_of([factor_at[i] for i in states if i in factor_at])
        own_B, own_C = submatrix(inputs, states, range(B.ncols)), submatrix(outputs, states, range(C.nrows))
        stride = _stride([graph[i] for i in states])
        numerators = _numerators(_block(rows, graph, states), own_B, own_C.transpose(), d, stride)
        if (known := next((others for others, e in terms if e == d), None)) is None:
            terms.append((numerators, d))
        else:  # blocks with one denominator share it
            known[:] = [x + y for x, y in zip(known, numerators)]
            hidden.append(d)
    return Resolvent(*_total(terms or [([fmpq_poly()] * (C.nrows * B.ncols), fmpq_poly([1]))]), hidden)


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
