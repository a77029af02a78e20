"""`exactctrl lq`."""

from typing import Annotated, Any

import exactctrl as ec
from exactctrl.algebra.reading.constructors import vector
from exactctrl.cli.arguments import Dt, argument, option, read_dt, read_value
from exactctrl.cli.command import command
from exactctrl.cli.commands._pairs import InputMatrix, as_rows, only_with, read_plant
from exactctrl.cli.report import Report
from exactctrl.design.state_feedback.terminal_lq import GainSchedule, phase_numbers
from exactctrl.errors import InputError
from exactctrl.present.shortening import Array
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.timebase import time_base

_WHOLE_UP_TO = 20  # states; a larger cost matrix shows its corners, unless --exact


def _schedule(schedule: GainSchedule) -> tuple[dict[str, Any], dict[str, Any]]:
    """The fields, and the readable form of the gains, which names each step and its phase."""
    phases = phase_numbers(schedule.phases)
    fields = {"horizon": schedule.horizon, "phases": phases, "gains": schedule.gains}
    gains = {f"K({t}), phase {phase}": K for t, (K, phase) in enumerate(zip(schedule.gains, phases))}
    spans = {f"steps of phase {k}": span for k, span in enumerate(schedule._spans, 1)}
    readable = {"phases": spans, "gains": gains or "none"}
    return fields | {"cost_matrix": schedule.cost_matrix}, readable


def _regulator_report(G: StateSpace, weights: dict[str, Any], options: dict[str, Any]) -> Report:
    regulator = ec.lqr(G, **weights)
    fields = {"gain": regulator.K, "cost_matrix": regulator.X, "poles": regulator.poles}
    if options:  # half the quadratic form, as with a horizon
        x = vector(options["x0"], G.nstates, "x0")
        fields["cost"] = (x.T @ regulator.X @ x)[0, 0] / 2
    readable = {"cost_matrix": Array(regulator.X.rows, G.nstates)} if G.nstates > _WHOLE_UP_TO else {}
    return Report(regulator, fields, options=options, readable=readable)


@command()
def lq(
    model: Annotated[str, argument("A model file, a transfer matrix, or the matrix A.", "MODEL")],
    b: InputMatrix = None,
    horizon: Annotated[
        int | None, option("The number of steps: by default infinite, or a servo's least.", metavar="STEPS")
    ] = None,
    q: Annotated[
        str, option("The state weight: a matrix, a number or a file.", "--Q", "--q", metavar="Q")
    ] = "1",
    r: Annotated[str, option("The input weight.", "--R", "--r", metavar="R")] = "1",
    x0: Annotated[
        str | None, option("An initial state, for its trajectory.", "--x0", metavar="VECTOR")
    ] = None,
    free: Annotated[bool, option("Leave the final state free.", "--free")] = False,
    servo: Annotated[bool, option("Design a type-1 servo.", "--servo")] = False,
    deviation: Annotated[str | None, option("The servo's deviations.", metavar="step|steady")] = None,
    no_integrator: Annotated[bool, option("The plant integrates already.", "--no-integrator")] = False,
    reference: Annotated[str | None, option("A step for the servo to follow.", metavar="VECTOR")] = None,
    disturbance: Annotated[str | None, option("A step on the servo's states.", metavar="VECTOR")] = None,
    assume_definite: Annotated[
        bool, option("Trust weights that have parameters.", "--assume-definite")
    ] = False,
    dt: Dt = None,
    n: Annotated[
        str | None, option("The cross weight, without a horizon.", "--N", "--n", metavar="N")
    ] = None,
) -> Report:
    """The gains that minimize a quadratic cost and bring the state to zero, at the horizon or in the limit.

    Without a horizon, the model may be in continuous time. A pair A B is discrete unless --dt is 0.
    """
    infinite = horizon is None and not (servo or free)
    G = read_plant(model, b, dt, any_time=infinite)
    if not infinite:
        only_with("needs an infinite horizon", N=n)
    elif dt is not None:
        G = G.with_dt(time_base(read_dt(dt)))
    problem = {"Q": read_value(q, "Q"), "R": read_value(r, "R"), "horizon": horizon}
    problem["assume_definite"] = assume_definite
    signals = {"x0": x0, "reference": reference, "disturbance": disturbance}
    options = {name: read_value(text, name) for name, text in signals.items() if text is not None}
    if servo:
        only_with("does not go with --servo", free=free)
        if not G.noutputs:
            raise InputError("--servo needs a model with C")
        design = ec.deadbeat_servo(G, **problem, deviation=deviation, integrator=not no_integrator)
        fields, readable = _schedule(design.schedule)
        fields = {"deviation": design.deviation} | fields
        if no_integrator:
            fields["error_per_disturbance"] = design.offset
        if not options:
            return Report(design, fields, readable=readable)
        run = design.simulate(**{"reference": None} | options)
        fields |= {"outputs": as_rows(run.outputs), "inputs": as_rows(run.inputs)}
        return Report(design, fields, plot=run, readable=readable)
    only_with(
        "needs --servo",
        deviation=deviation,
        no_integrator=no_integrator,
        reference=reference,
        disturbance=disturbance,
    )
    if infinite:
        only_with("needs --horizon", assume_definite=assume_definite)
        cross = None if n is None else read_value(n, "N")
        return _regulator_report(G, {"Q": problem["Q"], "R": problem["R"], "N": cross}, options)
    if horizon is None:
        raise InputError("--horizon is missing: --free needs the number of steps")
    schedule = (ec.free_terminal_lq if free else ec.terminal_lq)(G, **problem)
    fields, readable = _schedule(schedule)
    if options:
        path = schedule.trajectory(**options)
        fields |= {
            "cost": schedule.cost(**options),
            "states": as_rows(path.states),
            "inputs": as_rows(path.inputs),
        }
    return Report(schedule, fields, options=options, readable=readable)
