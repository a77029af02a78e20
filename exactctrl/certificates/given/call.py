"""From the arguments as they were given to the posed problem, and from that to the problem of the draft."""

import inspect
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from exactctrl.algebra.fields.parameters import bound
from exactctrl.algebra.reading.constructors import ratmatrix
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.algebra.values.scalar import ONE
from exactctrl.certificates.draft import Draft, registered, uncertifiable
from exactctrl.certificates.given import Unread, models
from exactctrl.certificates.given.arguments import Check, Reading
from exactctrl.certificates.given.models import States, Transfer, plain, same_system, same_transfer, step_of
from exactctrl.conditions import unrecorded
from exactctrl.errors import ExactCtrlError
from exactctrl.provenance import Origin, origin
from exactctrl.systems.models.system import System

# The other names under which a function poses its own problem.
_POSED_AS = {
    "ss": ("minreal", "realize"),
    "lqr": ("dlqr",),
    "lqe": ("dlqe",),
    "tracking": ("general_tracking",),
    "weighted": ("weighted_tracking",),
    "controller": ("youla_controller", "family_controller"),
    "dual_model": ("family_dual_model",),
}


def _stated(part: Any) -> Transfer | None:
    """The transfer matrix that a part of a draft's problem states, if it states one."""
    if isinstance(part, System):
        return G if isinstance(G := plain(part), Transfer) else None
    for top, bottom in (("L", "d"), ("num", "den")):
        if isinstance(part, dict) and top in part and bottom in part:
            return Transfer(ratmatrix(part[top]) * (1 / part[bottom]))
    return None


def _weighted_loop(posed: Mapping[str, Any]) -> Transfer:
    """The weight of an uncertainty times `K S`, or times `T`."""
    P, K, W = (models.rational(plain(posed[name])) for name in ("P", "K", "weight"))
    KS = K @ (RationalMatrix.identity(P.nrows) + P @ K).inv()
    signal = KS if posed["uncertainty"] == "additive" else P @ KS
    return Transfer(signal * W[0, 0] if W.shape == (1, 1) else W @ signal)


def _drafted(source: Origin, draft: Draft, answer: Any) -> Iterator[Check]:
    """Checks of what a drafter converts or drops: structures, transfer matrices, periods and responses."""
    posed, problem = source.arguments, draft.problem
    for H in (answer, *posed.values(), *draft.claim.values()):
        if isinstance(H, System):  # the statement has only the variable, so `dt` must say the same
            yield "time base", (step_of(H.dt) is None) == (H.var == "s")
    if posed.get("structure") and "structure" in draft.claim:  # the unreachable blocks may join it
        yield "structure", Counter(posed["structure"]) <= Counter(draft.claim["structure"])
    name = next((name for name in ("G", "L", "P", "plant", "x") if isinstance(posed.get(name), System)), None)
    if name is None or "weighted_plant" in draft.omits:
        return
    if source.name == "is_robustly_stable" and (loop := _stated(problem)):
        yield "loop", same_transfer(_weighted_loop(posed), loop)
        return
    G, x0 = plain(posed[name]), answer if source.name == "best_initial_state" else posed.get("x0")
    period, samples = step_of(G.dt), 0
    if source.name == "general_tracking":
        period, x0 = step_of(posed["problem"].dt), posed["problem"].x0
        samples = 0 if period is None else int(posed["problem"].delay / period)
    if stated := _stated(problem.get("plant", problem)):
        yield name, same_transfer(models.delayed(G, samples) if samples else G, stated)
    if stated and source.name == "nyquist":  # its denominator counts poles
        yield name, same_system(G, stated._replace(d=problem["d"]))
    if "period" in problem and "period" not in posed:
        yield "period", problem["period"] == (ONE if period is None else period)
    if "period" not in posed and not models.is_static(G):  # the file does not hold the time base of a claim
        for H in (x for x in draft.claim.values() if isinstance(x, System) and not x.is_static):
            yield "time base", step_of(H.dt) is not None if G.dt is True else step_of(H.dt) == period
    if x0 is not None and isinstance(G, States):
        free, response = States(G.A, x0, G.C, G.C @ x0 * 0), _stated(problem.get("free_response"))
        if response and period is not None:  # the z transform begins with z^0
            response = models.delayed(response, 1)
        yield "x0", response is not None and same_transfer(free, response)


def _is_among(posed: Any, given: Iterable[Any]) -> bool:
    """Whether a posed value is one of the given arguments, in the same time base."""
    for x in given:
        if x is posed:
            return True
        with suppress(ExactCtrlError):
            G, H = plain(x), plain(posed)
            is_alike = models.is_static(G) or (step_of(G.dt) is None) == (step_of(H.dt) is None)
            if is_alike and same_transfer(G, H):
                return True
    return False


def _checks(answer: Any, draft: Draft) -> Iterator[Check]:
    source = origin(answer)
    assert source is not None
    yield from _drafted(source, draft, answer)
    if (call := source.call) is None:
        return
    if source.name not in (call.function, *_POSED_AS.get(call.function, ())):
        # It has passed on the answer to another question, which counts only if that is about its arguments.
        yield "question", all(_is_among(x, call.given.values()) for x in call.posed.values())
        raise Unread
    wanted = inspect.signature(registered()[source.name]).parameters
    posed = {name: x for name, x in call.posed.items() if name in wanted}
    if "solution" in posed:  # the answer of a method rests on the call that gave its object
        yield from _checks(posed.pop("solution"), draft)
    reading = Reading(call.function, call.given, getattr(answer, "assumed", ()))
    with bound(call.values):
        yield from reading.checks(posed)
    yield "time base", "solution" in call.posed or reading.has_time_base(draft.variable)


def unconfirmed(answer: Any, draft: Draft) -> tuple[str, ...]:
    """Refuse a draft whose problem is not that of the call. Gives `("arguments",)` if that stays open."""
    misread, is_open = [], False
    try:
        with unrecorded(), warnings.catch_warnings(action="ignore"):
            for name, is_same in _checks(answer, draft):
                misread += [] if is_same else [name]
    except (Unread, ExactCtrlError):
        is_open = True
    if misread:
        raise uncertifiable(f"it answers for another {misread[0]} than the call gave")
    return ("arguments",) * is_open
