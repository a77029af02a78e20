"""`exactctrl lq`."""

from typing import Annotated, Any

import exactctrl as ec
from exactctrl.cli.arguments import Dt, argument, option, read_value
from exactctrl.cli.command import command
from exactctrl.cli.commands._pairs import InputMatrix, as_rows, only_with, read_plant
from exactctrl.cli.report import Report
from exactctrl.design.state_feedback.terminal_lq import GainSchedule, phase_numbers
from exactctrl.errors import InputError


def _schedule(schedule: GainSchedule) -> tuple[dict[str, Any], dict[str, Any]]:
    """The fields, and the readable form of the gains, which names each step and its phase."""
    phases = phase_numbers(schedule.phases)
    fields = {"horizon": schedule.horizon, "phases": phases, "gains": schedule.gains}
    gains = {f"K({t}), phase {phase}": K for t, (K, phase) in enumerate(zip(schedule.gains, phases))}
    spans = {f"steps of phase {k}": span for k, span in enumerate(schedule._spans, 1)}
    readable = {"phases": spans, "gains": gains or "none"}
    return fields | {"cost_matrix": schedule.cost_matrix}, readable


@command()
def lq(
    model: Annotated[
        str, argument("A discrete-time model file, a transfer matrix in z, or the matrix A.", "MODEL")
    ],
    b: InputMatrix = None,
    horizon: Annotated[
        int | None, option("The number of steps; a servo's is the least.", metavar="STEPS")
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
) -> Report:
    """The gains that minimize a quadratic cost and bring the state to zero at the horizon."""
    G = read_plant(model, b, dt)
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
    if horizon is None:
        raise InputError("--horizon is missing: give the number of steps")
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
