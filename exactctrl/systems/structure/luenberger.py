"""The Luenberger form of a pair `(A, B)`."""

import operator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from exactctrl.algebra.linear.common_denominator import without_fractions
from exactctrl.algebra.linear.krylov import krylov_chains
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.value import all_rational
from exactctrl.algebra.values.values_result import ValuesResult
from exactctrl.answers import answering, lazy, pose
from exactctrl.results import formed_when_read, later
from exactctrl.systems.structure.reachability import input_pair


@formed_when_read("S1")
@dataclass(frozen=True, repr=False)
class LuenbergerForm(ValuesResult):
    """With `x = S1 x̄` and `u = S2 ū`, the pair is `(J0 + E A_star, E)`.

    `J0` has nilpotent Jordan blocks of sizes `indices`, and column `i` of `E` is the last unit vector of
    block `i`. Dependent inputs come last, as zero columns of `E` and zero rows of `A_star`. Unreachable
    states come last too: `J0`, `E` and `A_star` are zero on them, and `.A` has their columns in full.
    """

    indices: tuple[int, ...]
    S1: Matrix
    S2: Matrix
    A_star: Matrix
    _original: Matrix = field(repr=False)

    @lazy
    def J0(self) -> Matrix:
        """The nilpotent part."""
        n, ends = self._original.nrows, set(accumulate(self.indices))
        inside = [j < sum(self.indices) and j not in ends for j in range(n)]
        return Matrix.from_rows([int(j == i + 1 and inside[j]) for j in range(n)] for i in range(n))

    @lazy
    def E(self) -> Matrix:
        """`S1^-1 B S2`."""
        ends, m = list(accumulate(self.indices)), self.S2.nrows
        return Matrix.from_rows(
            ([int(ends[j : j + 1] == [i + 1]) for j in range(m)] for i in range(self._original.nrows)), m
        )

    @lazy
    def A(self) -> Matrix:
        """`S1^-1 A S1`."""
        r = sum(self.indices)
        reachable = (self.J0 + self.E @ self.A_star)[:, :r]
        return Matrix.hstack([reachable, self.S1.solve(self._original @ self.S1[:, r:])])

    @property
    def B(self) -> Matrix:
        """`S1^-1 B S2`, which is `E`."""
        return self.E


@answering
def luenberger(A: Any, B: Any = None) -> LuenbergerForm:
    """The Luenberger form: `A S1 = S1 (J0 + E A_star)` and `B S2 = S1 E` for a reachable pair.

    The relations that end the Krylov chains are the columns of a `D(s)` with `B D(s) = (sI - A) N(s)`.
    Horner's rule gives the coefficients of `N`, which are the columns of `S1`; no inverse is formed.

    >>> form = ec.luenberger("[1 1; 0 1]", [0, 1])
    >>> form.indices, form.S1, form.A_star
    ((2,), [1, 0; -1, 1], [-1, 2])
    """
    A, B, _, _ = input_pair(A, B).matrices
    pose(A=A, B=B)
    n, m = B.shape
    chains = krylov_chains(A, B)
    order = sorted(range(m), key=lambda i: -chains.lengths[i])
    lengths = [chains.lengths[i] for i in order]
    # Row (k, j) of `table` is row j of the coefficient of s^k in D. Until the end, all is times `scale`.
    table, scale = without_fractions(Matrix.vstack([-chains.relations[:, order], Matrix.zeros(1, m)]))
    row = {label: r for r, label in enumerate(chains.kept)}
    unit = Matrix.identity(m)[:, order] * scale

    def coefficient(k: int, live: list[int]) -> Matrix:
        return table[[row.get((k, j), chains.rank) for j in range(m)], live]

    S2 = unit + Matrix.hstack([Matrix.zeros(m, 0), *(coefficient(k, [i]) for i, k in enumerate(lengths))])
    N, D = [Matrix.zeros(n, 0)], [Matrix.zeros(m, 0)]
    position: dict[tuple[int, int], int] = {}
    for k in reversed(range(max(lengths, default=0))):
        live = [i for i in range(m) if lengths[i] > k]
        running = N[-1].ncols
        started = B @ S2[:, live[running:]]
        N.append(Matrix.hstack([A @ N[-1] + B @ D[-1], started]))
        D.append(coefficient(k, live))
        position |= {(i, k): len(position) + i for i in live}
    columns = [position[label] for label in sorted(position)]
    S1, lower = Matrix.hstack(N)[:, columns], Matrix.hstack(D)[:, columns]
    if chains.rank < n:
        pivots = chains.basis.T.rref()[1]
        S1 = Matrix.hstack([S1, Matrix.identity(n)[:, [j for j in range(n) if j not in pivots]] * scale])
    S2 = S2 / scale
    A_star = Matrix.hstack([-S2.inv() @ lower / scale, Matrix.zeros(m, n - chains.rank)])
    S1 = later(operator.truediv, S1, scale) if all_rational(S1) else S1 / scale  # a gcd for every entry
    return LuenbergerForm(tuple(k for k in lengths if k), S1, S2, A_star, A)
