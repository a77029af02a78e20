"""The draft for a controller that was rounded to doubles."""

from typing import Any

from exactctrl.certificates.draft import Draft, drafts
from exactctrl.certificates.evidence import stable_model
from exactctrl.systems.models.interconnect import lft
from exactctrl.systems.models.statespace import StateSpace


@drafts("round_controller")
def _rounded_loop(answer: Any, P: StateSpace, sign: int) -> Draft:
    """The loop kind closes `u = +K y`. References enter it as measurements that are always zero."""
    K = answer.K if sign > 0 else -answer.K
    references = K.ninputs - P.noutputs
    rows = P.D.identity(K.ninputs)[:, references:]
    plant = StateSpace(P.A, P.B, rows @ P.C, rows @ P.D, P.dt)
    claim = {"controller": K, "stable": True}
    return Draft("loop", {"plant": plant}, claim, stable_model(lft(plant, K)), P.var, ("K",), ("nearness",))
