"""Drafts for the tracking optimum, deadbeat gains, LQ over a horizon and the servo."""

from itertools import accumulate
from typing import Any

from exactctrl.algebra.linear.common_denominator import cleared
from exactctrl.algebra.linear.jordan import Partition, jordan_basis, jordan_matrix, nilpotent_structure
from exactctrl.algebra.roots.stable_split import split, two_fractions
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_function import RationalFunction
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.certificates.draft import Draft, Part, agree, draft_of, drafts, is_no, restated, uncertifiable
from exactctrl.certificates.encoding import require_exact
from exactctrl.certificates.evidence import cofactors, index_chains, stable_points, stuck_row
from exactctrl.design.state_feedback.brunovsky import Brunovsky
from exactctrl.design.state_feedback.deadbeat import deadbeat, whole_structure
from exactctrl.design.state_feedback.servo import steady_state_matrix
from exactctrl.design.tracking.solution import tracking
from exactctrl.errors import NoSolution
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.systems.stability.stability import is_stable
from exactctrl.systems.structure.reachability import is_reachable

_MOST_DELAYED = 200


def _fraction(f: RationalFunction) -> Part:
    return {"num": f.num, "den": f.den}


def _closed_left(p: Polynomial, axis: list[Polynomial]) -> Part:
    """For `p`, which is a stable polynomial times these square-free factors with roots on the axis."""
    for f in axis:
        p //= f
    factors = [{"factor": f, "points": stable_points(f + f.derivative())} for f in axis]
    return {"axis": factors, "points": stable_points(p)}


@drafts("tracking")
def _tracking(answer: Any, G: Any, r: TransferMatrix, prefilter: bool, x0: Matrix | None) -> Draft:
    plant, reference = G.rational_matrix()[0, 0], r.rational_function()
    persistent, target = reference.den.gcd(reference.den.reflected()), reference.num
    problem = {"plant": _fraction(plant), "reference": _fraction(reference), "prefilter": prefilter}
    evidence: Part = {
        "plant": stable_points(plant.den),
        "reference": _closed_left(reference.den, [persistent]),
    }
    if x0 is not None:
        free = StateSpace(G.A, x0, G.C, G.D * 0).rational_matrix()[0, 0]
        problem["free_response"], evidence["free_response"] = _fraction(free), stable_points(free.den)
        target = target * free.den - free.num * reference.den
    if isinstance(answer, NoSolution):
        evidence |= {"blocked": answer.witness, "cofactors": cofactors([answer.witness, target])}
        return Draft("tracking", problem, {"trackable": False}, evidence, proves=("witness",))
    agree(answer.optimal_error.is_strictly_proper and is_stable(answer.optimal_error), "its error")
    forced, e = plant.num * (reference.num if prefilter else 1), answer.optimal_error.rational_function()
    sides = split(forced)
    require_exact([e, sides.unstable, sides.boundary])
    axis = [f for f, times in sides.boundary.squarefree_factors() for _ in range(times)]
    evidence |= {
        "cofactors": cofactors([plant.num, persistent]),
        "zeros": sides.unstable,
        "mirror": stable_points(sides.unstable.reflected()),
        "other_zeros": _closed_left(forced // sides.unstable, axis),
        "half": two_fractions(e.num * e.num.reflected(), e.den, e.den.reflected())[0],
    }
    claim = {"trackable": True, "error": _fraction(e), "cost": answer.optimal_cost}
    return Draft("tracking", problem, claim, evidence, proves=("optimal_error", "optimal_cost"))


@drafts("weighted_tracking")
def _weighted(answer: Any, solution: Any, delta: Scalar) -> Draft:
    draft, u = draft_of(solution), answer.input.rational_function()
    require_exact([u, answer.cost])
    steady = u.den.gcd(u.den.reflected())
    transient = two_fractions(u.num, u.den // steady, steady)[0] / (u.den // steady)
    signals = {"input": u, "error": answer.error.rational_function(), "transient": transient}
    weighted = {name: _fraction(f) for name, f in signals.items()} | {"cost": answer.cost}
    return draft._replace(
        problem=draft.problem | {"delta": delta},
        claim=draft.claim | {"weighted": weighted},
        proves=("input", "error", "cost", *restated(answer, delta=delta)),
    )


@drafts("best_initial_state")
def _best_state(answer: Matrix, G: StateSpace, r: TransferMatrix) -> Draft:
    """The claim that the least error from this state is zero."""
    draft = draft_of(tracking(G, r, x0=answer))
    agree(not draft.claim["cost"])
    return draft._replace(proves=(), omits=("shortest",))


def _heads(M: Matrix, blocks: Partition) -> Matrix:
    """The vectors that start the Jordan chains of a nilpotent matrix."""
    return jordan_basis(M, blocks)[:, [end - 1 for end in accumulate(blocks)]]


def _with_gain(
    A: Matrix, B: Matrix, K: Matrix, blocks: Partition | None = None, fastest: bool = False
) -> Draft:
    """The claim that `K` is deadbeat, with these blocks if any are named, and perhaps that none is faster."""
    found = nilpotent_structure(loop := A - B @ K)
    agree(sum(found) == A.nrows and blocks in (None, found), "the structure of its loop")
    evidence = {"heads": _heads(loop, found)}
    if found and (row := stuck_row(A, B, found[0] - 1)) is not None:
        evidence["row"] = row
    agree("row" in evidence or not (fastest and found), "its settling time")
    claim = {"deadbeat": True, "K": K, "structure": found, "fastest": "row" in evidence}
    return Draft("deadbeat", {"A": A, "B": B}, claim, evidence, "z")


def _without_gain(A: Matrix, B: Matrix, structure: Any) -> Draft:
    problem = {"A": A, "B": B}
    if (row := stuck_row(A, B, A.nrows)) is not None:
        return Draft("deadbeat", problem, {"deadbeat": False}, {"row": row}, "z")
    form = Brunovsky(A, B)
    fixed, blind = form.hidden_structure, form.to_form[form.reached :, :]
    evidence = index_chains(A, B) | {"unreachable": fixed, "heads": blind.T @ _heads(form.hidden.T, fixed)}
    claim = {"deadbeat": False, "structure": whole_structure(form, structure)}
    return Draft("deadbeat", problem, claim, evidence, "z")


def _has_gain(A: Matrix, B: Matrix, structure: Any) -> bool:
    try:
        deadbeat(A, B, structure)
    except NoSolution:
        return False
    return True


def _delayed(A: Matrix, B: Matrix, delay: int) -> tuple[Matrix, Matrix]:
    """The pair with its inputs delayed. It is built here, so that a fault in the design's own would show."""
    for _ in range(delay):
        n, m = B.shape
        A, B = Matrix.vstack([Matrix.hstack([A, B]), Matrix.zeros(m, n + m)]), Matrix.identity(n + m)[:, n:]
    return A, B


@drafts("deadbeat")
def _deadbeat(
    answer: Any,
    A: Matrix,
    B: Matrix,
    structure: Any = None,
    delay: int = 0,
    predictor: bool = False,
) -> Draft:
    if delay * B.ncols > _MOST_DELAYED:
        raise uncertifiable(f"the delay adds more than {_MOST_DELAYED} states, which take too long to check")
    A, B = _delayed(A, B, delay)
    if isinstance(answer, NoSolution):
        if predictor and _has_gain(A, B, structure):
            raise uncertifiable("some gain has this structure, and the checker does not know predictors")
        return _without_gain(A, B, structure)
    if structure is not None:
        draft = _with_gain(A, B, answer, whole_structure(Brunovsky(A, B), structure))
    else:
        draft = _with_gain(A, B, answer, fastest=bool(is_reachable(A, B)))
    return draft._replace(omits=("predictor",) * predictor)


@drafts("is_deadbeat")
def _verdict(answer: Any, A: Matrix, B: Matrix, K: Matrix) -> Draft:
    if not answer:
        agree((row := stuck_row(A - B @ K, B[:, []], A.nrows)) is not None)
        return Draft("deadbeat", {"A": A, "B": B}, {"deadbeat": False, "K": K}, {"row": row}, "z")
    draft = _with_gain(A, B, K)
    blocks = draft.claim["structure"]
    tied = restated(answer.witness, structure=blocks, settling_time=max(blocks, default=0))
    return draft._replace(proves=tuple(f"witness.{name}" for name in tied))


@drafts("deadbeat_general_form")
def _family(answer: Any, A: Matrix, B: Matrix, structure: Any) -> Draft:
    """The claim that every member is deadbeat, which is an identity in the parameters."""
    if isinstance(answer, NoSolution):
        return _without_gain(A, B, structure)
    claim = {"deadbeat": True, "K": answer}
    return Draft("deadbeat", {"A": A, "B": B}, claim, {}, "z", omits=("structure", "completeness"))


@drafts("deadbeat_family")
def _affine_family(answer: Any, A: Matrix, B: Matrix, structure: Any) -> Draft:
    """Its conditions say where a member has the structure that was asked for, which the claim leaves out."""
    draft = _family(answer, A, B, structure)
    is_open = structure is not None and not isinstance(answer, NoSolution)
    return draft._replace(omits=draft.omits + ("conditions",) * is_open)


@drafts("least_overshoot_deadbeat")
def _least_overshoot(answer: Any, A: Matrix, B: Matrix, structure: Any) -> Draft:
    if isinstance(answer, NoSolution):
        return _without_gain(A, B, structure)
    return _with_gain(A, B, answer.K, answer.structure)._replace(proves=("K", "structure"))


@drafts("is_deadbeat_structure")
def _structure(answer: Any, indices: tuple[int, ...], structure: tuple[int, ...]) -> Draft:
    """The claim for Brunovsky's pair, which stands for every pair with these indices."""
    A = jordan_matrix(indices)
    B = Matrix.identity(A.nrows)[:, [end - 1 for end in accumulate(indices)]]
    return (
        _without_gain(A, B, structure)
        if is_no(answer)
        else _with_gain(A, B, deadbeat(A, B, structure), structure)
    )


def _multiplier(A: Matrix, B: Matrix, Q: Matrix, R: Matrix, gains: tuple[Matrix, ...]) -> Matrix:
    """The final costate. In the coordinates of the registers, each of the last steps fixes one place in them.

    Where the inputs are optimal, the costate runs backwards by `L(t) = (Q + K0' R K) X + (A - B K0)' L(t+1)`.
    `known` is its part that does not come from the final one.
    """
    form, zero_row = Brunovsky(A, B), Matrix.zeros(1, A.nrows)
    F, G, Wx, Wu, K0, X, known, *schedule = cleared(A, B, Q, R, form.K0, A**0, A * 0, *gains)
    run, places = [], dict[tuple[int, int], Matrix]()
    for K in schedule:
        run.append((X, KX := (K @ X).reduced()))
        X = (F @ X - G @ KX).reduced()
    for k, (X, KX) in enumerate(run[::-1][: max(form.indices, default=0)]):
        slope = (Wu @ KX - G.T @ known).reduced()
        fixed = form.S2.T @ slope.matrix()
        places |= {(i, size - 1 - k): fixed[[i], :] for i, size in enumerate(form.indices)}
        known = (Wx @ X + F.T @ known + K0.T @ slope).reduced()
    on_form = Matrix.vstack([A[:0, :], *(places.get(label, zero_row) for label in form.labels)])
    return form.to_form[: form.reached, :].T @ on_form


@drafts("terminal_lq", "free_terminal_lq")
def _terminal_lq(
    answer: Any, A: Matrix, B: Matrix, Q: Matrix, R: Matrix, horizon: int, final_weight: Matrix | None = None
) -> Draft:
    problem = {"A": A, "B": B, "horizon": horizon}
    if isinstance(answer, NoSolution):
        return Draft("terminal_lq", problem, {"feasible": False}, {"row": stuck_row(A, B, horizon)}, "z")
    claim = {"feasible": True, "gains": answer.gains, "cost_matrix": answer.cost_matrix}
    problem |= {"Q": Q, "R": R} | ({} if final_weight is None else {"final_weight": final_weight})
    evidence = {"multiplier": _multiplier(A, B, Q, R, answer.gains)} if final_weight is None else {}
    proves = ("gains", "cost_matrix", *restated(answer, horizon=horizon))
    return Draft("terminal_lq", problem, claim, evidence, "z", proves)


@drafts("has_servo")
def _has_servo(answer: Any, G: StateSpace) -> Draft:
    rank, required = answer.witness.rank, G.nstates + G.noutputs
    agree(is_no(answer) == (rank < required) and answer.witness.required == required)
    return Draft("servo", {"plant": G}, {"rank": rank}, {}, "z", ("witness.rank", "witness.required"))


@drafts("deadbeat_servo")
def _servo(answer: Any, G: StateSpace, Q: Matrix, R: Matrix, horizon: int | None, integrator: bool) -> Draft:
    if isinstance(answer, NoSolution) and hasattr(answer.witness, "required"):
        return _has_servo(answer, G)
    (A, B, C, D), rank = G.matrices, steady_state_matrix(G).rank()
    if integrator:
        A, B = Matrix.block([[A, C.T * 0], [C, Matrix.identity(C.nrows)]]), Matrix.vstack([B, D])
    if isinstance(answer, NoSolution):
        steps = A.nrows if horizon is None else horizon
        if stuck_row(A, B, steps) is None:
            raise uncertifiable("the checker has no evidence that a plant does not integrate")
        lq = _terminal_lq(answer, A, B, Q, R, steps)
    else:
        agree(rank == G.nstates + G.noutputs and horizon in (None, answer.horizon))
        agree(G.is_discrete, "the time base of its plant")
        if horizon is None and answer.horizon > 1:  # by default it is the least
            agree(stuck_row(A, B, answer.horizon - 1) is not None, "its horizon")
        lq = _terminal_lq(answer.schedule, A, B, Q, R, answer.horizon)
        tied = restated(answer, gains=lq.claim["gains"], integrator=integrator, plant=G)
        lq = lq._replace(proves=("horizon", *tied, *(f"schedule.{name}" for name in lq.proves)))
    problem = {key: x for key, x in lq.problem.items() if key not in ("A", "B")}
    problem |= {"plant": G, "integrator": integrator}
    return lq._replace(kind="servo", problem=problem, claim={"rank": rank} | lq.claim)
