"""`exactctrl analyze`."""

from typing import Annotated

from exactctrl.cli.arguments import Dt, argument, read_model
from exactctrl.cli.command import command
from exactctrl.cli.report import Report
from exactctrl.systems import overview
from exactctrl.systems.timebase import time_base_text


@command()
def analyze(model: Annotated[str, argument("A transfer matrix, or a model file.")], dt: Dt = None) -> Report:
    """Order, indices, McMillan degree, poles, zeros, stability and DC gain."""
    G = read_model(model, dt)
    facts = overview.analyze(G)
    header = {"time": time_base_text(G.dt), "inputs": G.ninputs, "outputs": G.noutputs}
    return Report(facts, header | dict(facts._shown()), plot=G)
