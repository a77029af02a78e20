"""The stabilizing solution of a Riccati equation: whether it exists, and its exact value or an enclosure.

`[I; X]` spans the stable invariant subspace of the Hamiltonian. So there is a solution exactly when the pair
is stabilizable, no eigenvalue of the Hamiltonian is on the boundary, and that subspace has a basis of this
form. The last follows from the other two if `R` is definite in continuous time, or if the cost is.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from exactctrl.algebra.balls.ball_matrix import limits_of, pattern_of
from exactctrl.algebra.fields.enclosure import can_refine
from exactctrl.algebra.fields.refinable import FIRST_BITS
from exactctrl.algebra.modular.sparsity import Graph, reached_from, reversed_graph, weak_components
from exactctrl.algebra.roots.root import Root, all_roots, distinct_roots, list_roots
from exactctrl.algebra.roots.root_counts import count_roots
from exactctrl.algebra.roots.stable_split import simplest, split
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ZERO, Scalar
from exactctrl.algebra.values.value import all_rational, field_degree
from exactctrl.bounds import limits
from exactctrl.errors import NoSolution, Undecided
from exactctrl.results import Result
from exactctrl.systems.frequency.riccati_proof import Equation, Proof, in_balls, prove
from exactctrl.systems.models.realization import unreachable_polynomial
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.stability.stability import Spectrum

_EXACT_UP_TO = 10  # states; with more, a small field is too rare to pay for the search
_FIELD_SHARE = 4  # a whole matrix is costly in a field that one number may have, so it gets a smaller one
_STATES_PER_INPUT = 24  # from which the return difference is quicker than the whole Hamiltonian
_LAST_BITS = 8192


@dataclass(frozen=True, repr=False)
class NoStabilizingSolution(Result):
    """Why there is none. `modes` are the roots of `polynomial` that no gain `K` of a solution moves inside.

    `cause` is "hidden" for modes that the input does not reach, "boundary" for eigenvalues of the Hamiltonian
    on the boundary, "singular" if `R + B'XB` cannot be invertible, or "subspace" if `X` would be infinite.
    """

    cause: str
    reason: str
    modes: tuple[Root, ...] = ()
    polynomial: Polynomial | None = None


def _refusal(reason: str, cause: str, *evidence: Any) -> NoSolution:
    witness = NoStabilizingSolution(cause, reason, *evidence)
    return NoSolution(f"there is no stabilizing solution: {reason}", witness)


def _regular_start(equation: Equation[Matrix]) -> Matrix:
    """A multiple of `I` whose weight is invertible. If there is none, `B` and `R` share a null vector."""
    for k in range(equation.R.nrows + 1):
        if equation.weight(X := Matrix.identity(equation.A.nrows) * k).det():
            return X
    raise _refusal("R + B'XB is singular for every X, as B and R have a null vector in common", "singular")


def _pencil(equation: Equation[Matrix]) -> tuple[Matrix, Matrix, Matrix]:
    """`(L, N, X0)` with `L V = N V (A - B K)` for `V = [I; X - X0]`, at every solution `X`."""
    start = _regular_start(equation)
    _, M, Z, inverse = equation.at(start)
    G, identity = equation.B @ inverse @ equation.B.T, Matrix.identity(M.nrows)
    if not equation.discrete:
        return Matrix.block([[M, -G], [-Z, -M.T]]), Matrix.identity(2 * M.nrows), start
    return Matrix.block([[M, M * 0], [-Z, identity]]), Matrix.block([[identity, G], [M * 0, M.T]]), start


def _by_return_difference(equation: Equation[Matrix]) -> Polynomial:
    """In continuous time, the Hamiltonian is the state matrix of a loop that is closed through the inputs.

    The open loop is as sparse as `A` and `Q`, and the determinant of its return difference is a small one.
    """
    A, B, Q, R, S = equation.matrices
    opened, inputs = Matrix.block([[A, A * 0], [-Q, -A.T]]), Matrix.vstack([B, -S])
    L, d = StateSpace(opened, inputs, Matrix.hstack([S.T, B.T]), R).characteristic_pair()
    return (L.det() // d ** (R.nrows - 1)).monic()


def hamiltonian_polynomial(equation: Equation[Matrix]) -> Polynomial:
    """The monic polynomial of the closed-loop poles and their finite mirror images; or 0, if singular."""
    n, m = equation.B.shape
    few_inputs = 0 < m * _STATES_PER_INPUT <= n
    if few_inputs and not equation.discrete and all_rational(*equation.matrices) and equation.R.det():
        return _by_return_difference(equation)
    L, N, _ = _pencil(equation)
    if not equation.discrete:
        return L.charpoly("s")
    z = Polynomial.variable("z")
    for point in range(1, L.nrows + 2):
        if (shifted := N * point - L).det():  # z N - L = shifted (I + (z - point) shifted^-1 N)
            return (-shifted.solve(N)).charpoly("z").reversed()(z - point).monic()
    return z * 0


def _check_existence(equation: Equation[Matrix], dual: bool) -> Polynomial:
    """Raise `NoSolution` if a mode shows that there is no solution, and else give the Hamiltonian's."""
    discrete = equation.discrete
    stuck = Spectrum.of(unreachable_polynomial(equation.A, equation.B, "sz"[discrete]), discrete)
    if not stuck.counts.all_stable:
        noun = "unobservable mode" if dual else "unreachable mode"
        raise _refusal(stuck.sentence(noun), "hidden", stuck.modes, stuck.polynomial)
    p = hamiltonian_polynomial(equation)
    if p.is_zero:
        raise _refusal(
            "R + B'XB would be singular, as the pencil of the equation is singular at every z", "singular"
        )
    if count_roots(p, discrete).boundary:
        modes = tuple(root for root in distinct_roots(p) if not root.side(discrete))
        boundary = "unit circle" if discrete else "imaginary axis"
        once = [replace(root, multiplicity=1) for root in modes]
        reason = f"any solution leaves a pole on the {boundary}, at {list_roots(once)}, as that mode "
        reason += "is not excited by the noise" if dual else "has no positive cost"
        raise _refusal(reason, "boundary", tuple(once), p)
    return p


def _exact_solution(equation: Equation[Matrix], p: Polynomial) -> Matrix | None:
    """The solution from the kernel of the stable factor of `p`, or None if the field of that is too large."""
    with limits(field_degree=max(1, limits.field_degree // _FIELD_SHARE)):
        stable = split(simplest(p), equation.discrete).stable
    if not stable.is_exact:
        return None
    (H, N, start), n = _pencil(equation), equation.A.nrows
    if equation.discrete:  # s = (z - 1)/(z + 1) makes the pencil a matrix
        s = Polynomial.variable("s")
        H, stable = (H + N).solve(H - N), stable.with_var("s").homogeneous(1 + s, 1 - s, n)
    power, W = Matrix.identity(2 * n), H * 0
    for c in stable.ascending:  # the powers stay in the field of the data
        W, power = W + power * c, power @ H
    try:
        return start + W[:, n:].solve(-W[:, :n])
    except NoSolution:
        reason = "the stable subspace of the Hamiltonian has no basis of the form [I; X]"
        raise _refusal(reason, "subspace", (), p) from None


class Refinement:
    """The proofs for one equation, at ever more precision. A pickle holds the equation alone."""

    def __init__(self, equation: Equation[Matrix]) -> None:
        self.equation = equation
        self._best: Proof | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Refinement, (self.equation,)

    def is_easy(self) -> bool:
        """Whether doubles lead to a proof."""
        self._best = self._best or prove(self.equation, FIRST_BITS, None, thorough=False)
        return self._best is not None

    def proof(self, bits: int) -> Proof:
        """A proof at this working precision, or at a higher one."""
        last = max(8 * bits, _LAST_BITS // max(1, self.equation.A.nrows // 4))
        if not all(M.is_exact for M in self.equation.matrices):
            last = 4 * bits if can_refine(*self.equation.matrices) else bits
        while self._best is None or self._best.X.bits < bits:
            if found := prove(self.equation, bits, self._best, thorough=True):
                self._best = found
            elif (bits := 2 * bits) > last:
                raise Undecided(
                    f"no stabilizing solution was found with {last * 3 // 10} digits, nor proved absent. "
                    "Enclosures cannot show a mode to be exactly on the boundary or out of reach, and with "
                    "indefinite weights the solution may be infinite; round the data, or change the weights"
                )
        return self._best


def _entry_balls(refinement: Refinement, bits: int) -> list[Any]:
    """Those of `X` and then those of `K`, row after row."""
    X = refinement.proof(bits).enclosure()
    return [*X.balls.entries(), *in_balls(refinement.equation, X.bits).gain(X).balls.entries()]


def _patterns(equation: Equation[Matrix]) -> tuple[Graph, Graph]:
    """For each state and then each input: those that drive it, and those that it shares a cost with."""
    A, B, Q, R, S = equation.matrices

    def beside(left: Matrix, right: Matrix) -> Graph:
        rows = zip(pattern_of(left), pattern_of(right))
        return [[*first, *(left.ncols + j for j in second)] for first, second in rows]

    return beside(A, B) + [[] for _ in range(R.nrows)], beside(Q, S) + beside(S.T, R)


def _bystanders(equation: Equation[Matrix]) -> tuple[set[int], set[int]]:
    """The inputs with the states that they move; and the states that never lead to those, nor to their cost.

    The best control does not depend on the latter, so `X` and `K` are zero between the two sets.
    """
    drivers, costs = _patterns(equation)
    moved = set(reached_from(reversed_graph(drivers), range(equation.A.nrows, len(drivers))))
    relevant = reached_from(drivers, moved.union(*(costs[i] for i in moved)))
    return moved, set(range(len(drivers))).difference(relevant)


def _groups(equation: Equation[Matrix]) -> list[int | None]:
    """For each state and then each input, a label. `X` and `K` are zero between different labels.

    Parts that no matrix links are separate problems. States that are stable and never lead to a cost have no
    part in the solution, and get None.
    """
    A, (drivers, costs) = equation.A, _patterns(equation)
    parts = weak_components([driving + sharing for driving, sharing in zip(drivers, costs)])
    first = {i: part[0] for part in parts for i in part}
    labels: list[int | None] = [first[i] for i in range(len(drivers))]
    costly = reached_from(drivers, (i for i in range(A.nrows) if costs[i]))
    free = sorted(set(range(A.nrows)).difference(costly))
    with suppress(Undecided):
        if count_roots(A[free, free].charpoly(), equation.discrete).all_stable:
            return [None if i in free else label for i, label in enumerate(labels)]
    return labels


def enclosed_solution(refinement: Refinement) -> tuple[Matrix, Matrix]:
    """`(X, K)` as enclosures, with exact zeros where the pattern of the data shows them."""
    equation = refinement.equation
    n, labels = equation.A.nrows, _groups(equation)
    name = "dare" if equation.discrete else "care"
    enclosure = limits_of(partial(_entry_balls, refinement), name, equation.matrices)
    moved, bystanders = _bystanders(equation)

    def entry(i: int, j: int) -> Scalar:
        apart = (i in moved and j in bystanders) or (j in moved and i in bystanders)
        return ZERO if apart or labels[i] is None or labels[i] != labels[j] else enclosure(i * n + j)

    lower = [[entry(i, j) for j in range(min(i + 1, n))] for i in range(len(labels))]
    X = ([lower[max(i, j)][min(i, j)] for j in range(n)] for i in range(n))
    return Matrix.from_rows(X, n), Matrix.from_rows(lower[n:], n)


def _may_be_exact(equation: Equation[Matrix]) -> bool:
    """Whether the data are few, and rational or in a number field of their own."""
    if equation.A.nrows > _EXACT_UP_TO or all_rational(*equation.matrices):
        return equation.A.nrows <= _EXACT_UP_TO
    some = Matrix.from_rows([[x for M in equation.matrices for x in M.entries]])[0, 0]
    return field_degree(some) > 1


def stabilizing_solution(equation: Equation[Matrix], *, dual: bool = False) -> tuple[Matrix, Matrix]:
    """`(X, K)`, exact or enclosed. With `dual`, a refusal speaks of a filter, not of a regulator."""
    refinement = Refinement(equation)
    if not equation.A.nrows or _may_be_exact(equation):
        if (X := _exact_solution(equation, _check_existence(equation, dual))) is not None:
            return X, equation.gain(X)
    elif not refinement.is_easy():
        with suppress(Undecided):
            _check_existence(equation, dual)
    return enclosed_solution(refinement)


def closed_loop_poles(equation: Equation[Matrix], K: Matrix) -> list[Root]:
    """The eigenvalues of `A - B K` for the stabilizing gain. Rational data give them exactly, as roots."""
    if not all_rational(*equation.matrices):
        # Enclosures cannot show a root to be repeated, so parts that may be alike are taken one by one.
        M, labels = equation.A - equation.B @ K, _groups(equation)[: equation.A.nrows]
        parts = [[i for i, label in enumerate(labels) if label == own] for own in dict.fromkeys(labels)]
        found = [
            root for part in parts for root in all_roots(M[part, part].charpoly("sz"[equation.discrete]))
        ]
        return sorted(found, key=lambda root: (complex(root).real, complex(root).imag))
    roots = all_roots(simplest(hamiltonian_polynomial(equation)))
    return [root for root in roots if root.side(equation.discrete) < 0]
