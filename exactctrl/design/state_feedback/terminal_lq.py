"""LQ control over a finite horizon, with the final state fixed at zero or left free."""

from dataclasses import dataclass, field
from typing import Any

from exactctrl.algebra.linear.common_denominator import Cleared
from exactctrl.algebra.reading.constructors import vector
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.answers import answering, lazy, pose
from exactctrl.bounds import whole_number
from exactctrl.design.arguments import after_model, warning_of_skipped_places
from exactctrl.design.state_feedback.arguments import discrete_pair
from exactctrl.design.state_feedback.brunovsky import Brunovsky, settling_form
from exactctrl.design.state_feedback.riccati import Riccati, affordable
from exactctrl.design.state_feedback.trajectory import Trajectory, closed_loop_run
from exactctrl.design.state_feedback.weights import weight
from exactctrl.errors import InputError, NoSolution
from exactctrl.results import Result

Phases = tuple[range, range, range]


@dataclass(frozen=True, repr=False)
class GainSchedule(Result):
    """The optimal law `u(t) = -gains[t] x(t)`, and the steps of its three `phases`.

    In the first phase every input is free, in the second some are, and in the third the gain is the
    constant deadbeat one.
    """

    gains: tuple[Matrix, ...]
    phases: Phases
    _recursion: Riccati = field(repr=False)
    _first_cost: Cleared = field(repr=False, compare=False)

    @property
    def _spans(self) -> tuple[str, ...]:
        """The steps of each phase, as text."""
        return tuple(f"{r[0]}..{r[-1]}" if len(r) > 1 else str(r[0]) if r else "none" for r in self.phases)

    def _shown(self) -> list[tuple[str, Any]]:
        gains = [(f"K({t})", K) for t, K in enumerate(self.gains)]
        return [("steps of the phases", self._spans), *gains, ("cost_matrix", self.cost_matrix)]

    @property
    def horizon(self) -> int:
        """The number of steps."""
        return len(self.gains)

    @lazy
    def cost_matrix(self) -> Matrix:
        """`P(0)`: the least cost is `x(0)' P(0) x(0) / 2`."""
        return self._recursion.first_cost(self._first_cost)

    @lazy
    def cost_matrices(self) -> tuple[Matrix, ...]:
        """`P(0), ..., P(horizon)`: the schedule costs `x(t)' P(t) x(t) / 2` from step `t` on."""
        return (self.cost_matrix, *self._recursion.later_costs())

    def cost(self, x0: Any) -> Scalar:
        """The least cost from this initial state."""
        x = vector(x0, self._recursion.A.nrows, "x0")
        return (x.T @ self.cost_matrix @ x)[0, 0] / 2

    @answering
    def trajectory(self, x0: Any) -> Trajectory:
        """The optimal states and inputs from this initial state."""
        x = vector(x0, self._recursion.A.nrows, "x0")
        pose("lq_trajectory", schedule=self, x0=x)
        return closed_loop_run(
            self._recursion.A, self._recursion.B, self.gains, x, phase_numbers(self.phases)
        )


def phase_numbers(phases: Phases) -> list[int]:
    """The phase of each step."""
    return [number for number, steps in enumerate(phases, 1) for _ in steps]


@dataclass(frozen=True, repr=False)
class ShortHorizon(Result):
    """No input takes `state` to zero within the horizon; `least_horizon` steps suffice for every state."""

    least_horizon: int
    state: Matrix


def phases_of(form: Brunovsky, horizon: int) -> Phases:
    """The steps of the three phases; `NoSolution` if the state cannot be zero at the horizon."""
    least = form.least_time
    if horizon < least:
        # The input only appends to a register, so it cannot change what is shifted to the front.
        stuck = form.shift**horizon @ form.to_form
        j = next(j for j in range(stuck.ncols) if not stuck[:, [j]].is_zero)
        raise NoSolution(
            f"a horizon of {horizon} is too short to bring every state to zero; the least is {least}",
            ShortHorizon(least, Matrix.identity(stuck.ncols)[:, [j]]),
        )
    q, p = horizon - max(form.indices, default=0), horizon - min(form.indices, default=0)
    return range(q), range(q, p), range(p, horizon)


def read_horizon(horizon: Any) -> int:
    """The number of steps of a problem."""
    if horizon is None:
        raise InputError("horizon is missing: give the number of steps")
    return whole_number(horizon, "horizon", 0, "steps")


def _problem(A: Any, B: Any, Q: Any, R: Any, horizon: Any, assume: bool) -> tuple[dict[str, Matrix], int]:
    B, Q, R, horizon = after_model(A, B, Q, R, horizon)
    A, B = discrete_pair(A, B)
    steps = read_horizon(horizon)
    Q = weight(Q, A.nrows, "Q", definite=False, assume=assume)
    return {"A": A, "B": B, "Q": Q, "R": weight(R, B.ncols, "R", definite=False, assume=assume)}, steps


def fixed_terminal_schedule(form: Brunovsky, Q: Matrix, R: Matrix, horizon: int) -> GainSchedule:
    """The three-phase schedule, in the coordinates of the pair."""
    phases = phases_of(form, horizon)
    A, B, Q, R = affordable(form.A, form.B, Q, R, len(phases[0]) + 1)  # the later phases cost about one step
    stays = form.is_long and all_rational(Q, R) and form.reached == A.nrows and horizon <= 2 * A.nrows
    recursion = Riccati(A, B, Q, R, Q * 0, horizon, form, stays)
    gains, cost = recursion.solved()
    return GainSchedule(gains, phases, recursion, cost)


@warning_of_skipped_places("Q", "R", "horizon")
@answering
def terminal_lq(
    A: Any, B: Any = None, Q: Any = None, R: Any = None, horizon: Any = None, *, assume_definite: bool = False
) -> GainSchedule:
    """The gains that minimize `Σ (x'Qx + u'Ru)/2` over `t < horizon`, subject to `x(horizon) = 0`.

    A discrete-time model may stand for `A, B`. A number as a weight multiplies `I`, which is the default,
    and `Q = 0` gives minimum energy. `Q >= 0` and `R >= 0` are checked exactly; where that depends on a
    parameter, `assume_definite` takes it on trust. `R` may be singular if the optimum is still unique.
    Where exact gains of a sampled plant would take minutes, they are enclosures; a higher `ec.limits.degree`
    keeps them exact.

    >>> schedule = ec.terminal_lq("[1 1; 0 1]", [0, 1], 1, 1, 3)
    >>> schedule.gains, schedule.cost_matrix
    (([5/9, 13/9], [1, 2], [1, 2]), [29/9, 25/9; 25/9, 47/9])
    """
    given, steps = _problem(A, B, Q, R, horizon, assume_definite)
    pose(**given, horizon=steps)
    A, B, Q, R = given.values()
    return fixed_terminal_schedule(settling_form(A, B), Q, R, steps)


@warning_of_skipped_places("Q", "R", "horizon")
@answering
def free_terminal_lq(
    A: Any,
    B: Any = None,
    Q: Any = None,
    R: Any = None,
    horizon: Any = None,
    *,
    final_weight: Any = 0,
    assume_definite: bool = False,
) -> GainSchedule:
    """The problem of `terminal_lq` with `x(horizon)` free, at the cost `x' final_weight x / 2`.

    Its cost is at most that of `terminal_lq`, and every step is in the first phase.

    `A` and `B` are the matrices of `x(t+1) = A x + B u`; a discrete-time model may stand for both. `Q`
    weights the state and `R` the input, over `horizon` steps. With parameters in the weights,
    `assume_definite=True` takes them to be definite.

    >>> ec.free_terminal_lq("[1 1; 0 1]", [0, 1], 1, 1, 3).cost_matrix
    [19/7, 2; 2, 4]
    """
    given, steps = _problem(A, B, Q, R, horizon, assume_definite)
    A, B, Q, R = given.values()
    final = weight(final_weight, A.nrows, "final_weight", definite=False, assume=assume_definite)
    pose(**given, horizon=steps, final_weight=final)
    if not final.parameters:  # the degrees grow more slowly until the inputs have reached every state
        A, B, Q, R = affordable(A, B, Q, R, steps - A.nrows // max(B.ncols, 1))
    recursion, never = Riccati(A, B, Q, R, final, steps), range(steps, steps)
    gains, cost = recursion.solved()
    return GainSchedule(gains, (range(steps), never, never), recursion, cost)
