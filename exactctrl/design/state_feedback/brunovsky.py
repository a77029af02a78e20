"""The coordinates in which a pair is a set of shift registers, beside its unreachable states."""

from functools import reduce
from itertools import accumulate
from operator import add
from typing import Any

from exactctrl.algebra.fields.enclosure import LARGE
from exactctrl.algebra.linear.chain_ends import inverse_rows, short_chain_ends
from exactctrl.algebra.linear.common_denominator import cleared
from exactctrl.algebra.linear.jordan import Partition, jordan_matrix, nilpotent_structure
from exactctrl.algebra.linear.krylov import krylov_chains
from exactctrl.algebra.linear.sampled import continuous_pair
from exactctrl.algebra.roots.root import list_roots
from exactctrl.algebra.values.decisions import assume_nonzero
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.answers import lazy
from exactctrl.errors import NoSolution
from exactctrl.systems.models.realization import unreachable_polynomial
from exactctrl.systems.structure.reachability import HiddenModes

_LONG_DIGITS = 1000
_NEVER_SETTLES = "so the state cannot reach zero in finite time"


def _longest_first(lengths: list[int]) -> list[int]:
    return sorted(range(len(lengths)), key=lambda i: -lengths[i])


def _dual_rows(A: Matrix, B: Matrix) -> tuple[list[int], Matrix, Matrix]:
    """The lengths of the Krylov chains, some rows of the inverse of a basis, and columns that complete it.

    The rows read the last vector of each chain, the longest first, and then each of those columns.
    """
    n, unit = A.nrows, Matrix.identity(A.nrows)
    if found := short_chain_ends(A, B):
        lengths, rows = found
        return lengths, rows[[i for i in _longest_first(lengths) if lengths[i]], :], unit[:, :0]
    chains = krylov_chains(A, B)
    lengths, complement = chains.lengths, unit[:, [j for j in range(n) if j not in chains.pivots]]
    ends = [chains.kept.index((lengths[i] - 1, i)) for i in _longest_first(lengths) if lengths[i]]
    if chains.rank == n:  # the rows were not found to be short
        return lengths, inverse_rows(chains.basis, ends), complement
    rows = Matrix.hstack([chains.basis, complement]).T.solve(unit[:, [*ends, *range(chains.rank, n)]]).T
    return lengths, rows, complement


def _driven(last: Matrix, B: Matrix, lengths: list[int]) -> Matrix:
    """`last B`, for the rows `q_i A^(n_i - 1)`. Enclosures are spared proving its known zeros and ones."""
    if last.is_exact or B.nrows >= LARGE:
        return last @ B

    def entry(row: int, i: int, j: int) -> Scalar | int:
        return int(i == j) if j <= i or lengths[j] >= lengths[i] else (last[[row], :] @ B[:, [j]])[0, 0]

    inputs = enumerate(_longest_first(lengths)[: last.nrows])
    return Matrix.from_rows(([entry(row, i, j) for j in range(B.ncols)] for row, i in inputs), B.ncols)


class Brunovsky:
    """With `ξ = to_form x` and `u = -K0 x + S2 v`, the pair is `ξ+ = diag(J0, hidden) ξ + E v`.

    Register `i` holds `q_i x, q_i A x, ...`, where `q_i` reads the last vector of Krylov chain `i`. For a
    reachable pair `to_form` is the `S1^-1` of the Luenberger form. The rows `q_i` come from the Krylov
    basis, whose numbers are far shorter than those of `S1`, so no gain needs that inverse.
    """

    def __init__(self, A: Matrix, B: Matrix) -> None:
        self.A, self.B = A, B
        lengths, rows, complement = _dual_rows(A, B)
        m, order = B.ncols, _longest_first(lengths)
        self.indices: Partition = tuple(lengths[i] for i in order if lengths[i])
        self.reached, r = sum(lengths), len(self.indices)
        self._complement, self._unreached = complement, rows[r:, :]
        self.hidden = self._unreached @ A @ complement
        # `_powers[k]` has the rows `q_i A^k` of the registers with `k <= n_i`.
        step, *self._powers = cleared(A, rows[:r, :])
        for k in range(max(self.indices, default=0)):
            moving = range(sum(size > k for size in self.indices))
            self._powers.append((self._powers[-1].rows(moving) @ step).reduced())
        self._ends = self._rows([(i, size) for i, size in enumerate(self.indices)])
        last = self._rows([(i, size - 1) for i, size in enumerate(self.indices)])
        self.S2 = Matrix.vstack([_driven(last, B, lengths), Matrix.identity(m)[order[r:], :]]).inv()

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(self._powers[0], Matrix):  # as in the pickles of the first release
            self._powers = cleared(*state["_powers"])

    @property
    def is_long(self) -> bool:
        """Whether `to_form` is rational, and so long that its entries should not be formed one by one."""
        digits = self._powers[0].digits
        return digits > _LONG_DIGITS and digits > 4 * self.indices[0] * cleared(self.A)[0].digits

    def _rows(self, labels: list[tuple[int, int]]) -> Matrix:
        return Matrix.vstack([self.A[:0, :], *(self._powers[k].rows([i]).matrix() for i, k in labels)])

    @property
    def labels(self) -> list[tuple[int, int]]:
        """The register and the place in it of each reachable coordinate."""
        return [(i, k) for i, size in enumerate(self.indices) for k in range(size)]

    @property
    def firsts(self) -> list[int]:
        """The first coordinate of each register."""
        return [0, *accumulate(self.indices)][:-1]

    @property
    def lasts(self) -> list[int]:
        """The last coordinate of each register, where its input enters."""
        return [end - 1 for end in accumulate(self.indices)]

    @lazy
    def to_form(self) -> Matrix:
        """The matrix that takes `x` to `ξ`."""
        return Matrix.vstack([self._rows(self.labels), self._unreached])

    @lazy
    def from_form(self) -> Matrix:
        """The inverse of `to_form`: the loop of `K0` moves each column `B S2 e_i` down its register."""
        if self.A.nrows >= LARGE and not (self.is_long or self.to_form.is_exact):
            return self.to_form.inv()  # each move would widen the balls by `|K0|`
        columns = [self.B @ self.S2[:, : len(self.indices)]]
        for k in range(1, max(self.indices, default=0)):
            X = columns[-1][:, : sum(size > k for size in self.indices)]
            columns.append(self.A @ X - self.B @ (self.K0 @ X))
        T = Matrix.hstack(
            [self.A[:, :0], *(columns[self.indices[i] - 1 - k][:, [i]] for i, k in self.labels)]
        )
        if self.reached == self.A.nrows:
            return T
        return Matrix.hstack([T, self._complement - T @ (self.to_form[: self.reached, :] @ self._complement)])

    @property
    def shift(self) -> Matrix:
        """`diag(J0, hidden)`."""
        return Matrix.block_diagonal([jordan_matrix(self.indices), self.hidden])

    @property
    def E(self) -> Matrix:
        """The input matrix of the form, whose columns for dependent inputs are zero."""
        n, m = self.B.shape
        return Matrix.hstack([Matrix.identity(n)[:, self.lasts], Matrix.zeros(n, m - len(self.indices))])

    @lazy
    def K0(self) -> Matrix:
        """The gain that makes `v = 0`."""
        return self.S2[:, : len(self.indices)] @ self._ends

    def gain(self, Z: Matrix) -> Matrix:
        """The gain that makes `v = Z ξ`. If `Z` is narrow, it leaves out the unreachable states."""
        used = [j for j in range(Z.ncols) if not Z[:, [j]].is_zero]
        if not used:
            return self.K0
        if self.is_long and all_rational(Z) and used[-1] < self.reached:
            K0, W = cleared(self.K0, self.S2[:, : Z.nrows] @ Z)
            labels = self.labels
            terms = (W.T.rows([j]).T @ self._powers[labels[j][1]].rows([labels[j][0]]) for j in used)
            return (K0 - reduce(add, terms)).matrix()
        return self.K0 - self.S2[:, : Z.nrows] @ (Z[:, used] @ self.to_form[used, :])

    @lazy
    def hidden_structure(self) -> Partition:
        """The Jordan blocks of the unreachable part; `NoSolution` if it never comes to rest."""
        if self.reached < self.A.nrows:
            _refuse_sampled_modes(self.A, self.B)
        p = self.hidden.charpoly("z")
        zeros = next(k for k, c in enumerate(p.ascending) if not c.is_zero)
        if zeros < p.degree:
            raise self.blocked_by(p.shifted(-zeros), _NEVER_SETTLES)
        return nilpotent_structure(self.hidden)

    @property
    def least_time(self) -> int:
        """The fewest steps in which every state can be brought to zero."""
        return max(self.indices + self.hidden_structure, default=0)

    def free_inputs(self, steps_left: int) -> range:
        """The components of `v` that can still leave their registers in time. Dependent inputs always can."""
        return free_inputs(self.indices, self.B.ncols, steps_left)

    def blocked_by(self, p: Polynomial, consequence: str) -> NoSolution:
        """The refusal that names the roots of `p`, which are unreachable modes."""
        return _blocked(HiddenModes(self.reached, p), consequence)


def free_inputs(indices: Partition, m: int, steps_left: int) -> range:
    """Those of `m` inputs whose registers, of these lengths, are shorter than the steps that are left."""
    return range(sum(size >= steps_left for size in indices), m)


def _blocked(witness: HiddenModes, consequence: str) -> NoSolution:
    p = witness.polynomial
    if p.parameters or not p.is_exact:
        assume_nonzero(p.coefficient(0))  # the refusal relies on these modes not being zero
    modes = f"mode{'s' * (len(witness.modes) > 1)} {list_roots(witness.modes)}"
    return NoSolution(f"no input reaches the {modes}, {consequence}", witness)


def _refuse_sampled_modes(A: Matrix, B: Matrix) -> None:
    """An unreachable mode of a sampled plant is some `exp(p T)`, and so is not zero."""
    if continuous_pair(A, B) and (p := unreachable_polynomial(A, B, "z")).degree > 0:
        raise _blocked(HiddenModes(A.nrows - p.degree, p), _NEVER_SETTLES)


def settling_form(A: Matrix, B: Matrix) -> Brunovsky:
    """The form of a pair whose state is to reach zero. A sampled plant that cannot is refused at once."""
    _refuse_sampled_modes(A, B)
    return Brunovsky(A, B)
