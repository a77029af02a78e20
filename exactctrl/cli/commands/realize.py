"""`exactctrl realize`."""

from typing import Annotated

import exactctrl as ec
from exactctrl.cli.arguments import Dt, argument, read_dt, read_value
from exactctrl.cli.command import command
from exactctrl.cli.commands._forms import read_form
from exactctrl.cli.report import Report


@command()
def realize(
    model: Annotated[str, argument("The matrix L, the quotient [L]/d, or a model file.")],
    d: Annotated[str | None, argument("The characteristic polynomial, if the first argument is L.")] = None,
    dt: Dt = None,
) -> Report:
    """A state-space model of L/d with the characteristic polynomial d, or a minor that forbids one."""
    G = ec.ctf(
        read_form(model, dt) if d is None else ec.ctf(read_value(model, "L"), read_value(d, "d"), read_dt(dt))
    )
    verdict = ec.is_realizable(G)
    fields = {"realizable": verdict.holds, "reason": verdict.reason, "d": G.d}
    found = {name: value for name, value in verdict.witness._shown() if value is not None}
    if not verdict:
        places = {name: f"{', '.join(map(str, found[name]))} (counted from 0)" for name in ("rows", "cols")}
        return Report(verdict, fields | found, readable=places)
    realization = ec.realize(G)
    return Report(realization, fields | found | {"order": realization.nstates, "model": realization})
