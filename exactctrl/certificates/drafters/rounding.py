"""The draft for a controller that was rounded to doubles."""

from fractions import Fraction
from typing import Any

from exactctrl.algebra.reading.constructors import scalar
from exactctrl.certificates.draft import Draft, agree, drafts
from exactctrl.certificates.evidence import stable_model
from exactctrl.certificates.given.models import plain, same_transfer
from exactctrl.systems.models.constructors import Model
from exactctrl.systems.models.interconnect import lft
from exactctrl.systems.models.statespace import StateSpace


def _is_rounding(doubles: StateSpace, exact: StateSpace, K: Model) -> bool:
    """Whether `exact` realizes `K`, and `doubles` has the nearest doubles of its entries."""
    nearest = (M.map(lambda x: scalar(Fraction(float(x)))) for M in exact.matrices)
    return doubles.matrices == tuple(nearest) and same_transfer(plain(K), plain(exact))


@drafts("round_controller")
def _rounded_loop(answer: Any, P: StateSpace, K: Model, sign: int) -> Draft:
    """The loop kind closes `u = +K y`. References enter it as measurements that are always zero.

    Normalized coordinates are reached in rounded arithmetic, so nothing exact ties such an answer to `K`.
    """
    if is_tied := answer.coordinates == "given":
        agree(_is_rounding(answer.K, answer._unrounded, K), "its rounding")
    fed_back = answer.K if sign > 0 else -answer.K
    references = K.ninputs - P.noutputs
    rows = P.D.identity(K.ninputs)[:, references:]
    plant = StateSpace(P.A, P.B, rows @ P.C, rows @ P.D, P.dt)
    claim = {"controller": fed_back, "stable": True}
    evidence = stable_model(lft(plant, fed_back))
    return Draft("loop", {"plant": plant}, claim, evidence, P.var, ("K",) * is_tied, ("nearness",))
