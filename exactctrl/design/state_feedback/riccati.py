"""The backward Riccati recursion of a finite horizon, in which some inputs may be held."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from exactctrl.algebra.fields.bare_balls import at_once
from exactctrl.algebra.fields.enclosure import enclosed
from exactctrl.algebra.fields.exponential import degree_in_exp
from exactctrl.algebra.linear.common_denominator import Cleared, cleared
from exactctrl.algebra.linear.jordan import Partition
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.bounds import check_limit, limits
from exactctrl.design.state_feedback.brunovsky import Brunovsky, free_inputs
from exactctrl.errors import InputError

_WORK_PER_DEGREE = 150_000  # times the default `limits.degree`, a minute or more of exact arithmetic
_ENCLOSED_DIGITS = 45


def _subsystems(A: Matrix, B: Matrix, Q: Matrix, R: Matrix) -> Iterator[tuple[list[int], int]]:
    """The states and the number of inputs of each part that neither dynamics nor cost ties to the rest."""
    import numpy
    from scipy.sparse.csgraph import connected_components

    dynamics, costs = Matrix.block([[A, B], [B.T, R]]), Matrix.block_diagonal([Q, R])
    ties = [[bool(x) or bool(y) for x, y in zip(*rows)] for rows in zip(dynamics.rows, costs.rows)]
    count, labels = connected_components(numpy.array(ties), directed=False)
    for part in range(count):
        yield [i for i in range(A.nrows) if labels[i] == part], list(labels[A.nrows :]).count(part)


def affordable(A: Matrix, B: Matrix, Q: Matrix, R: Matrix, steps: int) -> tuple[Matrix, ...]:
    """The matrices, as enclosures if so many free steps would take minutes in `Q(exp(c))`.

    Each step adds twice the degree `d` of `det A` to the degrees of the `n^2` costs, and a few bits for each
    state to their coefficients. With `m` inputs, the time is close to proportional to `m d (n steps)^3`.
    Singular weights stay exact: with `Q` the costs may remain short, and with `R` a tie needs a true zero.
    """
    data, most = (A, B, Q, R), _WORK_PER_DEGREE * limits.degree
    upper_bound = B.ncols * A.nrows * degree_in_exp(A) * (A.nrows * steps) ** 3
    if upper_bound <= most or any(M.parameters or not M.is_exact for M in data):
        return data
    work = sum(
        inputs * degree_in_exp(A[states, states].det()) * (len(states) * steps) ** 3
        for states, inputs in _subsystems(*data)
    )
    if work <= most or Q.det().is_zero or R.det().is_zero:
        return data
    return tuple(enclosed(M, _ENCLOSED_DIGITS) for M in data)


class _Recursion(NamedTuple):
    """The data of `Riccati` as plain matrices, with those of its form if the final state is fixed."""

    horizon: int
    indices: Partition
    may_tie: bool
    A: Matrix
    B: Matrix
    Q: Matrix
    R: Matrix
    final: Matrix
    form: Sequence[Matrix]  # `shift, E, from_form, K0, S2, to_form`, or nothing
    stays: bool = False  # every step then runs on `(ξ, v)`, the gains are on `ξ`, and `to_form` is not used

    @staticmethod
    def without_ties(
        horizon: int,
        indices: Partition,
        A: Matrix,
        B: Matrix,
        Q: Matrix,
        R: Matrix,
        final: Matrix,
        *form: Matrix,
    ) -> "_Recursion":
        """The recursion for a non-singular `R`, which has nothing to decide."""
        return _Recursion(horizon, indices, False, A, B, Q, R, final, form)

    def _cleared(self, *matrices: Matrix) -> list[Cleared]:
        return cleared(self.A, self.B, self.Q, self.R, self.final, *matrices)[5:]

    def _holds(self, left: int) -> bool:
        """Whether the step with so many `left` runs on `(ξ, v)`, as one that holds an input does."""
        return self.stays or left <= max(self.indices, default=0)

    def _stage(self, left: int) -> list[Cleared]:
        """`A, B, Q, S, R` of the dynamics and of the stage cost `x'Qx + 2 x'Su + u'Ru`."""
        if not self._holds(left):
            return self._cleared(self.A, self.B, self.Q, self.B * 0, self.R)
        Q, R, J, E, T, K0, S2, _ = self._cleared(self.Q, self.R, *self.form)
        U = -(K0 @ T).reduced()  # u = U ξ + S2 v
        return [J, E, (T.T @ (Q @ T) + U.T @ (R @ U)).reduced(), U.T @ R @ S2, S2.T @ R @ S2]

    def _backwards(self, skipped: int) -> Iterator[tuple[int, Cleared | None, Cleared]]:
        """From the last step to the first: the steps left, the gain if any input is free, and the cost.

        The last steps, in which all inputs are held, may be `skipped` but for the earliest of them.
        """
        A, B, Q, S, R = self._stage(1)
        (P,), m, digits = self._cleared(self.final), self.B.ncols, []
        if skipped:
            yield skipped, None, (P := _free_motion_cost(A, Q, skipped))
        for left in range(skipped + 1, self.horizon + 1):
            if left > 1 and self._holds(left - 1) and not self._holds(left):
                P = _on_x(P, self.form[-1])
                A, B, Q, S, R = self._stage(left)
            free = free_inputs(self.indices, m, left)
            K, before = None, Q + (P @ A).T.symmetric_product(A)
            if free:
                (W,) = self._cleared(Matrix.identity(m)[:, free])
                BP = (B @ W).T @ P
                L = (S @ W).T + BP @ A
                H = W.T @ R @ W + BP @ B @ W
                if self.may_tie and not H.matrix().det():
                    raise InputError(
                        f"the optimal input at step {self.horizon - left} is not unique: R is singular, and "
                        "so is R + B'PB on the inputs that are free there; make R positive definite"
                    )
                K = H.solve(L)
                K, before = W @ K, (before - L.T.symmetric_product(K)).reduced()
            P = before
            digits.append(P.digits)
            if left == 2 * self.A.nrows + 32:  # by now the numbers lengthen at a steady rate
                expected = digits[-1] + (digits[-1] - digits[-17]) * (self.horizon - left) // 16
                check_limit("digits", expected, "the expected number of digits of the last numbers")
                check_limit(
                    "digits", expected * self.horizon // 1000, "a thousandth of the digits of all steps"
                )
            yield left, K, P

    def solved(self) -> tuple[list[Matrix], Cleared]:
        """The gains on `x` of the steps that have a free input, in their order, and the first cost."""
        gains, (first,) = [], self._cleared(self.final)
        K0, S2, to_form = self._cleared(*self.form[3:]) or [first] * 3
        for left, K, P in self._backwards(min(self.indices) if 0 < len(self.indices) == self.B.ncols else 0):
            if K is not None:
                moves = self._holds(left) and not self.stays
                gains.append(((K0 + S2 @ (K @ to_form)).reduced() if moves else K).matrix())
            first = P
        return gains[::-1], first

    def cost_matrices(self) -> list[Matrix]:
        """`P(0), ..., P(horizon - 1)`."""
        costs = (_on_x(P, self.form[-1]) if self._holds(left) else P for left, _, P in self._backwards(0))
        return [P.matrix() for P in costs][::-1]


def _free_motion_cost(A: Cleared, Q: Cleared, steps: int) -> Cleared:
    """`Q + A'QA + A'A'QAA + ...` with so many terms, by doubling their number."""
    P, power = Q, A
    for digit in f"{steps:b}"[1:]:
        P, power = P + (P @ power).T.symmetric_product(power), power @ power
        if digit == "1":
            P, power = Q + (P @ A).T.symmetric_product(A), power @ A
    return P


def _on_x(P: Cleared, to_form: Matrix) -> Cleared:
    """A quadratic form in `ξ = to_form x` as one in `x`."""
    P, T = P.beside(to_form)
    return T.T.symmetric_product((P @ T).reduced()).reduced()


def _first_cost_and_gains(horizon: int, indices: Partition, *data: Matrix) -> list[Matrix]:
    gains, cost = _Recursion.without_ties(horizon, indices, *data).solved()
    return [cost.matrix(), *gains]


def _cost_matrices(horizon: int, indices: Partition, *data: Matrix) -> list[Matrix]:
    return _Recursion.without_ties(horizon, indices, *data).cost_matrices()


@dataclass(frozen=True)
class Riccati:
    """With a `form`, the final state is fixed at zero, and the steps that hold an input run on `(ξ, v)`.

    There the plant only shifts, and a held input is zero. The earlier steps run on `(x, u)`, whose numbers
    are shorter, and whose gains and cost matrices need no change of coordinates. But if the numbers on `x`
    would be the longer ones, the recursion `stays` on `(ξ, v)`.
    """

    A: Matrix
    B: Matrix
    Q: Matrix
    R: Matrix
    final: Matrix
    horizon: int
    form: Brunovsky | None = field(default=None, compare=False)
    stays: bool = field(default=False, compare=False)

    def _recursion(self, stays: bool = False) -> _Recursion:
        data, may_tie = (self.A, self.B, self.Q, self.R, self.final), self.R.det().is_zero
        if (form := self.form) is None:
            return _Recursion(self.horizon, (), may_tie, *data, ())
        matrices = form.shift, form.E, form.from_form, form.K0, form.S2, form.shift if stays else form.to_form
        return _Recursion(self.horizon, form.indices, may_tie, *data, matrices, stays)

    def _at_once(self, function: Callable[..., list[Matrix]], steps: _Recursion) -> Sequence[Matrix] | None:
        """`function` of the data, if they are enclosures and no step has to decide whether there is a tie."""
        data = (steps.A, steps.B, steps.Q, steps.R, steps.final, *steps.form)
        if steps.may_tie or all(M.is_exact for M in data):
            return None
        return at_once(partial(function, self.horizon, steps.indices), *data)

    def solved(self) -> tuple[tuple[Matrix, ...], Cleared]:
        """The gains on `x` from the first step to the last, and what `first_cost` turns into `P(0)`."""
        recursion = self._recursion(self.stays)
        if found := self._at_once(_first_cost_and_gains, recursion):
            gains, (cost,) = list(found[1:]), cleared(found[0])
        else:
            gains, cost = recursion.solved()
        if self.form and self.stays:
            gains = [self.form.gain(-K) for K in gains]
        held = self.form.K0 if self.form else self.B.T  # without a form, only where there is no input at all
        return (*gains, *[held] * (self.horizon - len(gains))), cost

    def first_cost(self, P: Cleared) -> Matrix:
        """The cost matrix of `solved`, as a quadratic form in `x`."""
        if self.form and (self.stays or self.horizon <= max(self.form.indices, default=0)):
            P = _on_x(P, self.form.to_form)
        return P.matrix()

    def later_costs(self) -> list[Matrix]:
        """`P(1), ..., P(horizon)`. They are large, so they are computed again rather than kept."""
        recursion = self._recursion()
        return [*(self._at_once(_cost_matrices, recursion) or recursion.cost_matrices()), self.final][1:]
