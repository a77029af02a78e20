"""The type-1 deadbeat servo: the output reaches a step, and the state settles, despite a step disturbance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from exactctrl.algebra.linear.krylov import independent_rows
from exactctrl.algebra.linear.sampled import continuous_pair, exact_matrix
from exactctrl.algebra.reading.constructors import vector
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.answers import answering, lazy, pose
from exactctrl.bounds import whole_number
from exactctrl.design.arguments import after_model, flag, warning_of_skipped_places
from exactctrl.design.state_feedback.arguments import require_discrete
from exactctrl.design.state_feedback.brunovsky import settling_form
from exactctrl.design.state_feedback.terminal_lq import GainSchedule, fixed_terminal_schedule, phase_numbers
from exactctrl.design.state_feedback.trajectory import Trajectory
from exactctrl.design.state_feedback.weights import weight
from exactctrl.errors import InputError, NoSolution, Undecided
from exactctrl.results import Result, Verdict
from exactctrl.systems.models.constructors import ss, state_space
from exactctrl.systems.models.statespace import StateSpace


def _plant(A: Any, B: Any, C: Any) -> StateSpace:
    if B is None and C is None:
        return require_discrete(state_space(A, "the model"))
    if B is None or C is None:
        raise InputError("give A, B and C together, or a model in their place")
    return ss(A, B, C, dt=True)


def steady_state_matrix(G: StateSpace) -> Matrix:
    """`[A - I, B; C, D]`, which takes a steady state and input to `[-d; y]`."""
    return Matrix.block([[G.A - Matrix.identity(G.nstates), G.B], [G.C, G.D]])


@dataclass(frozen=True, repr=False)
class ServoRank(Result):
    """The `rank` of `[A - I, B; C, D]`; if short, a `disturbance` and `reference` with no steady state."""

    rank: int
    required: int
    disturbance: Matrix | None
    reference: Matrix | None


def _steady_twin(G: StateSpace) -> Matrix:
    """`steady_state_matrix`, or for a sampled plant the exact `[A, B; C, D]` of the continuous one.

    The two differ by an invertible factor on the first `n` rows, so they have the same kernel.
    """
    pair, outputs = continuous_pair(G.A, G.B), exact_matrix(Matrix.hstack([G.C, G.D]))
    if pair and pair.is_held and outputs:
        return Matrix.vstack([Matrix.hstack([pair.A, pair.B]), outputs])
    return steady_state_matrix(G)


def _outside_range(M: Matrix, twin: Matrix) -> Matrix:
    """A vector that is orthogonal to the range of `M`, which has the kernel of `twin`."""
    if M.is_exact:
        return M.T.kernel()[:, [0]]
    basis = M[:, twin.rref()[1]]
    rows = independent_rows(basis)
    unit, other = Matrix.identity(M.nrows), min(set(range(M.nrows)) - set(rows))
    return unit[:, [other]] - unit[:, rows] @ basis[rows, :].T.solve(basis[[other], :].T)


def _existence(G: StateSpace) -> Verdict:
    M, n = _steady_twin(G), G.nstates
    rank = int(M.rank())
    reason = f"[A - I, B; C, D] has rank {rank}"
    if rank == M.nrows:
        return Verdict(True, f"{reason}, which is n + r", ServoRank(rank, rank, None, None))
    cause = (
        "there are fewer inputs than outputs" if G.ninputs < G.noutputs else "the plant has a zero at z = 1"
    )
    y = _outside_range(steady_state_matrix(G), M)
    witness = ServoRank(rank, M.nrows, -y[:n, :], y[n:, :])
    return Verdict(False, f"{reason}, less than n + r = {M.nrows}: {cause}", witness)


@answering
def has_servo(A: Any, B: Any = None, C: Any = None) -> Verdict:
    """Whether every step reference and disturbance has a steady state: `rank [A - I, B; C, D] = n + r`.

    >>> ec.has_servo("(z-1)/z^2")
    Verdict(no: [A - I, B; C, D] has rank 2, less than n + r = 3: the plant has a zero at z = 1)
    """
    G = _plant(A, B, C)
    pose(G=G)
    return _existence(G)


@dataclass(frozen=True, repr=False)
class ServoRun(Trajectory):
    """A run of the servo, and the steps at which its schedule `restarts`. Phase 0 is outside it."""

    outputs: tuple[Matrix, ...]
    references: tuple[Matrix, ...]
    restarts: tuple[int, ...]


def _steps(signal: Any, length: int, name: str) -> dict[int, Matrix]:
    """A constant vector, or a mapping from each time of change to the new value, which starts at zero."""
    given = signal if isinstance(signal, Mapping) else {} if signal is None else {0: signal}
    changes = {
        whole_number(t, f"a time in {name}", 0, "steps"): vector(x, length, name) for t, x in given.items()
    }
    return {0: Matrix.zeros(length, 1)} | changes


@dataclass(frozen=True, repr=False)
class Servo(Result):
    """The `schedule` of the `deviation_system`. An unmeasured disturbance `d` leaves the error `offset @ d`.

    `offset` is zero if the servo has its own integrator.
    """

    deviation: str
    integrator: bool
    deviation_system: StateSpace = field(repr=False)
    schedule: GainSchedule
    offset: Matrix
    plant: StateSpace = field(repr=False)

    def _shown(self) -> list[tuple[str, Any]]:
        warning = [] if self.offset.is_zero else [("not_rejected", "any unmeasured d with offset @ d != 0")]
        return super()._shown() + warning

    @property
    def gains(self) -> tuple[Matrix, ...]:
        """The gains on the deviations, which depend on neither `x(0)`, the disturbance nor the reference."""
        return self.schedule.gains

    @property
    def horizon(self) -> int:
        """The steps from a change to rest."""
        return self.schedule.horizon

    @lazy
    def rejected(self) -> Matrix:
        """Columns that span the unmeasured disturbances which leave no error."""
        return self.offset.kernel()

    @lazy
    def _steady(self) -> Matrix:
        """Takes `[-d; y_d]` to the shortest steady `[x; u]`; an integrating plant holds `y_d` with no `u`."""
        M, n = steady_state_matrix(self.plant), self.plant.nstates
        shortest = M.T @ (M @ M.T).inv()
        if self.integrator:
            return shortest
        resting = M[:, :n].solve(Matrix.identity(M.nrows)[:, n:])
        return Matrix.hstack([shortest[:, :n], Matrix.identity(M.ncols)[:, :n] @ resting])

    def controller(self, u0: Any = None) -> "ServoController":
        """A new controller to `step`. With step deviations its first input is `u0`, by default zero."""
        m = self.plant.ninputs
        return ServoController(self, Matrix.zeros(m, 1) if u0 is None else vector(u0, m, "u0"))

    @answering
    def simulate(
        self,
        reference: Any,
        disturbance: Any = None,
        x0: Any = None,
        steps: int | None = None,
        *,
        measured: bool | None = None,
    ) -> ServoRun:
        """The exact run of `x(t+1) = A x + B u + d` under the controller, by default until it is at rest.

        `reference` and `disturbance` are vectors, or mappings from each time of change to the new vector.
        `measured` says whether the controller is told the disturbance; by default it is only for deviations
        from the steady state with an integrator.
        """
        pose("servo_run", servo=self)
        A, B, C, D = self.plant.matrices
        targets, pushes = _steps(reference, C.nrows, "reference"), _steps(disturbance, A.nrows, "disturbance")
        last = max([*targets, *pushes]) + self.horizon + A.nrows * (not self.integrator) + 3
        count = whole_number(last if steps is None else steps, "steps", 0, "steps")
        told = self.integrator and self.deviation == "steady" if measured is None else measured
        states = [Matrix.zeros(A.nrows, 1) if x0 is None else vector(x0, A.nrows, "x0")]
        controller, numbers = self.controller(), [*phase_numbers(self.schedule.phases), 0]
        y_d, d, inputs, references, phases, restarts = targets[0], pushes[0], [], [], [], []
        for t in range(count):
            y_d, d = targets.get(t, y_d), pushes.get(t, d)
            inputs.append(controller.step(states[-1], y_d, d if told else None))
            states.append(A @ states[-1] + B @ inputs[-1] + d)
            references.append(y_d)
            phases.append(numbers[min(controller.age, self.horizon)])
            restarts += [t] * (controller.age == 0)
        outputs = tuple(C @ x + D @ u for x, u in zip(states, inputs))
        return ServoRun(
            tuple(states), tuple(inputs), tuple(phases), outputs, tuple(references), tuple(restarts)
        )


class ServoController:
    """The servo in operation. `age` counts the steps since its schedule last restarted.

    With an integrator it notices a new disturbance one step after it acts, from `x(t+1) - A x(t) - B u(t)`.
    """

    def __init__(self, servo: Servo, u0: Matrix) -> None:
        self._servo, self._u = servo, u0
        self._x: Matrix | None = None
        self._goal: tuple[Matrix, Matrix] | None = None
        self._y_d = self._w = Matrix.zeros(servo.plant.noutputs, 1)
        self.age = -1

    def _gain_for(self, goal: tuple[Matrix, Matrix]) -> Matrix:
        try:
            changed = goal != self._goal
        except Undecided:  # enclosures that overlap show no change
            changed = False
        self.age, self._goal = 0 if changed else self.age + 1, goal
        gains = self._servo.gains
        return gains[min(self.age, len(gains) - 1)]  # the last gain is deadbeat, so it holds the rest

    def step(self, x: Any, reference: Any, disturbance: Any = None) -> Matrix:
        """The input `u(t)`, from the measured `x(t)`, the reference, and the disturbance if it is known.

        Step deviations have no use for a known disturbance.
        """
        servo = self._servo
        A, B, C, D = servo.plant.matrices
        n = A.nrows
        x, y_d = vector(x, n, "x"), vector(reference, C.nrows, "reference")
        known = None if disturbance is None else vector(disturbance, n, "disturbance")
        before, u = self._x, self._u
        seen = x - A @ before - B @ u if before is not None and servo.integrator else x * 0
        if servo.deviation == "steady":
            d = seen if known is None else known
            K, rest = self._gain_for((y_d, d)), servo._steady @ Matrix.vstack([-d, y_d])
            w = self._w if self.age else self._w * 0  # the integrator's steady value is ours to choose
            u = rest[n:, :] - K @ Matrix.vstack([x - rest[:n, :], w])[: K.ncols, :]
            self._w = w + C @ x + D @ u - y_d
        elif before is not None:
            K = self._gain_for((self._y_d, seen))
            u = u - K @ Matrix.vstack([x - before, C @ before + D @ u - self._y_d])
        self._x, self._u, self._y_d = x, u, y_d
        return u


def deviation_system(G: StateSpace, integrator: bool) -> StateSpace:
    """`[A, 0; C, I], [B; D]`, or the plant itself, with its whole state as the output."""
    A, B = G.A, G.B
    if integrator:
        A = Matrix.block([[A, Matrix.zeros(A.nrows, G.noutputs)], [G.C, Matrix.identity(G.noutputs)]])
        B = Matrix.vstack([B, G.D])
    return StateSpace(A, B, Matrix.identity(A.nrows), B * 0, G.dt)


def _designed(
    G: StateSpace, weights: tuple[Matrix, Matrix], horizon: int | None, deviation: str, integrator: bool
) -> Servo:
    if not (verdict := _existence(G)):
        raise NoSolution(f"there is no servo: {verdict.reason}", verdict.witness)
    n, system = G.nstates, deviation_system(G, integrator)
    held = None if integrator else G.C @ _steady_twin(G)[:n, :n].kernel()
    if held is not None and held.rank() < G.noutputs:
        raise NoSolution(
            f"the plant does not integrate: with no input it can hold {held.rank()} of its {G.noutputs} "
            "outputs at a step; keep the servo's own integrator",
            held,
        )
    form = settling_form(system.A, system.B)
    steps = max(form.least_time, 1) if horizon is None else horizon
    schedule = fixed_terminal_schedule(form, *weights, steps)
    offset = Matrix.zeros(G.noutputs, n)
    if not integrator:
        K = schedule.gains[-1]
        offset = (G.C - G.D @ K) @ (Matrix.identity(n) - G.A + G.B @ K).inv()
    return Servo(deviation, integrator, system, schedule, offset, G)


@warning_of_skipped_places("Q", "R", "horizon")
@answering
def deadbeat_servo(
    A: Any,
    B: Any = None,
    C: Any = None,
    Q: Any = None,
    R: Any = None,
    horizon: int | None = None,
    *,
    deviation: str | None = None,
    integrator: bool = True,
    assume_definite: bool = False,
) -> Servo:
    """A servo for `x(t+1) = A x + B u + d`: `horizon` steps after a change, `x` rests and `y = y_d`.

    It is `terminal_lq` for the deviation system `[A, 0; C, I], [B; D]`, by default with the least horizon.
    A model may stand for `A, B, C`. Deviations are from one `"step"` to the next, or from the `"steady"`
    state. For a plant that integrates already, `integrator=False` adds no state; deviations are then from
    the steady state, and `.offset` says which disturbances are not rejected.

    `Q` weights the state of the deviation system, and `R` its input. `deviation` is `"step"` or `"steady"`.
    With parameters in the weights, `assume_definite=True` takes them to be definite.

    >>> servo = ec.deadbeat_servo([[0.5]], [[1]], [[1]])
    >>> servo.horizon, servo.simulate(reference=1, disturbance=3).outputs
    (2, ([0], [3], [1], [1], [1]))
    """
    B, C, Q, R, horizon = after_model(A, B, C, Q, R, horizon)
    C, Q, R, horizon = after_model(A, C, Q, R, horizon)
    G, integrator = _plant(A, B, C), flag(integrator, "integrator")
    deviation = ("step" if integrator else "steady") if deviation is None else deviation
    if not isinstance(deviation, str) or deviation not in ("step", "steady"):
        raise InputError(f'deviation must be "step" or "steady", not {deviation!r}')
    if deviation == "step" and not integrator:
        raise InputError('without an integrator, step deviations never see the error; use deviation="steady"')
    steps = None if horizon is None else whole_number(horizon, "horizon", 1, "steps")
    Q = weight(Q, G.nstates + G.noutputs * integrator, "Q", definite=False, assume=assume_definite)
    R = weight(R, G.ninputs, "R", definite=True, assume=assume_definite)
    pose(G=G, Q=Q, R=R, horizon=steps, integrator=integrator)
    return _designed(G, (Q, R), steps, deviation, integrator)
