"""The lengths of the Krylov chains of a sampled pair, which need not be those of the continuous one.

The chains are those of `B` under `F = exp(A T) - I`. Balls prove that a vector is new. That it is not new is
proved by counting. For a subspace `W` of the inputs, every `F^k B w` with `w` in `W` lies in the space that
`B W` reaches under `A`, which is exact. The other inputs add at most their dimension modulo `W` at each
power. If the sum is no more than the vectors that are known to be new, the next one depends on them.

`W` is guessed from the relation that the balls suggest. A wrong guess proves nothing, and costs only time.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache

from flint import arb, arb_mat

from exactctrl.algebra.fields.history import affordable_bits, most_bits, spare_bits, too_large, undecided
from exactctrl.algebra.raw.field import exact_value, working_precision
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import Scalar

Label = tuple[int, int]  # (k, i) stands for F^k b_i
Reached = Callable[[Matrix], int]  # the dimension that `B W` reaches under `A`

_FIRST_BITS = 256
_SHORT_CHAIN = 8
_LONGEST_GUESS = 10**18  # the largest denominator in a guess of `W`


def sampled_lengths(A: Matrix, B: Matrix, period: Scalar, reached: Reached, given: int) -> list[int]:
    """The number of independent vectors in each chain of `(exp(A T), B)`, for algebraic data.

    `limits.work` never holds the search below the bits that the sampled model was `given`, nor forbids the
    first attempt where the inputs are so many that the chains may be short.
    """
    if len(live := B.rref()[1]) == 1:
        return [reached(Matrix.identity(B.ncols)) * (i in live) for i in range(B.ncols)]
    reached, bits = cache(reached), _FIRST_BITS
    affordable = max(affordable_bits(A.nrows), given, bits * (A.nrows <= _SHORT_CHAIN * len(live)))
    while bits <= affordable:
        with working_precision(bits):
            kept = _search(A, B, period, reached, bits)
        if kept is not None:
            return [sum(i == chain for _, chain in kept) for i in range(B.ncols)]
        if (bits := 2 * bits) > most_bits(spare_bits(float(A.trace() * period), A.nrows)):
            raise undecided("the reachability indices")
    raise too_large("the reachability indices", A.nrows)


def _balls(M: Matrix, bits: int) -> arb_mat:
    return arb_mat(*M.shape, [x._field.ball(x._raw, bits) for x in M.entries])


def _search(A: Matrix, B: Matrix, period: Scalar, reached: Reached, bits: int) -> list[Label] | None:
    """The independent vectors, by Gauss-Jordan elimination; None if this precision is too low."""
    (n, m), live = B.shape, B.rref()[1]
    rank, unit = reached(Matrix.identity(m)), _balls(Matrix.identity(n), bits)
    F, vectors = _balls(A * period, bits).exp() - unit, _balls(B, bits)
    reduction, kept, rows = unit, list[Label](), list[int]()  # it takes kept vector `j` to unit `rows[j]`
    for k in range(n):
        for i in live:
            if len(kept) == rank:
                return kept
            v = (reduction * arb_mat(n, 1, [vectors[r, i] for r in range(n)])).entries()
            if certain := [r for r in range(n) if r not in rows and not v[r].contains(0)]:
                row = max(certain, key=lambda r: v[r].abs_lower())
                top = [reduction[row, j] / v[row] for j in range(n)]
                reduction -= arb_mat(n, 1, v) * arb_mat(1, n, top)
                for j, x in enumerate(top):
                    reduction[row, j] = x
                kept.append((k, i))
                rows.append(row)
                continue
            relation = {label: v[row] for label, row in zip(kept, rows)} | {(k, i): arb(-1)}
            if not any(_most_rank([*relation], W, reached) <= len(kept) for W in _guesses(relation, m)):
                return None
            live = tuple(j for j in live if j != i)
        vectors = F * vectors
    return kept


def _most_rank(labels: Sequence[Label], W: Matrix, reached: Reached) -> int:
    """A bound on the rank of these vectors, for a `W` with independent columns."""
    unit = Matrix.identity(W.nrows)
    powers = ([i for k, i in labels if k == power] for power in range(labels[-1][0] + 1))
    return reached(W) + sum(Matrix.hstack([W, unit[:, inputs]]).rank() - W.ncols for inputs in powers)


def _guesses(relation: dict[Label, arb], m: int) -> Iterator[Matrix]:
    """The inputs that take part in the relation, and then the combinations of them that do."""
    yield Matrix.identity(m)[:, sorted({i for (_, i), x in relation.items() if not x.contains(0)})]
    echelon: dict[int, list[arb]] = {}
    for power in sorted({k for k, _ in relation}):
        w = [relation.get((power, i), arb(0)) for i in range(m)]
        for i, row in echelon.items():
            w = [x - w[i] * y for x, y in zip(w, row)]
        if (i := next((i for i, x in enumerate(w) if not x.contains(0)), -1)) >= 0:
            w = [x / w[i] for x in w]
            echelon = {j: [x - row[i] * y for x, y in zip(row, w)] for j, row in echelon.items()} | {i: w}
    yield Matrix.from_rows(([_short(x) for x in row] for row in echelon.values()), m).rref()[0].T


def _short(x: arb) -> Fraction:
    q = exact_value(x)
    return Fraction(0) if x.contains(0) else Fraction(int(q.p), int(q.q)).limit_denominator(_LONGEST_GUESS)
