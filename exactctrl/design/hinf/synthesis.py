"""The standard problem: a controller from rounded arithmetic, and an exact proof of what it achieves."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from exactctrl.algebra.approximate.decimals import rounded, shortest_between
from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.values.scalar import ZERO, Scalar
from exactctrl.algebra.values.value import all_rational, require_numbers
from exactctrl.answers import answering, pose
from exactctrl.bounds import check_limit, limits
from exactctrl.design.hinf.assumptions import Assumptions, Regularization, check_assumptions
from exactctrl.design.hinf.candidates import Candidate, Selection, prove
from exactctrl.design.hinf.impossibility import RELAXED_UP_TO, Obstruction
from exactctrl.design.hinf.plant import GeneralizedPlant, read_plant
from exactctrl.design.hinf.riccati import Attempt, central_controller, precise_work, with_feedthrough
from exactctrl.design.hinf.search import FAR, MOST_DECADES, Search, Stage, Trial
from exactctrl.errors import DivisionByZero, InputError, NoSolution, Undecided
from exactctrl.results import Result, Verdict
from exactctrl.systems.frequency.hinf_norm import brief, positive_number
from exactctrl.systems.models.interconnect import lft
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.time.rationalize import rationalize

_REGULAR_GAP, _SINGULAR_GAP, _LEAST_GAP = map(scalar, ("1/1000", "1/200", "1e-20"))
_GUIDE_DIGITS = 30
_SERVO_HINT = (
    "If the mode belongs to a weight, such as an integrator, no controller can move it: use the servo "
    "recipe, mixsyn(..., servo=True), generalized_plant(..., servo=True) or --servo, or move the pole into "
    "the stable region"
)
_MIRROR_HINT = "If the mode belongs to a weight, mirror it into the stable region, which keeps the gain"


@dataclass(frozen=True, repr=False)
class HinfDesign(Result):
    """A controller `K` that is proved to stabilize internally, with a closed-loop norm below `gamma`.

    No stabilizing controller has a norm below `lower`; that is proved too, and is 0 where nothing more was.
    `closed_loop` is `lft(plant.system, K_standard)`, from `w` to `z`, with every state. `K_standard` is `K`
    itself unless a recipe changed the loop. The plant never holds the terms of `regularization`.
    If `lag` is not 0, the poles of the central controller were slowed by reading it at `s/(1 + lag s)`.
    """

    K: StateSpace
    gamma: Scalar
    lower: Scalar
    regularization: Regularization
    closed_loop: StateSpace = field(repr=False)
    plant: GeneralizedPlant = field(repr=False)
    K_standard: StateSpace = field(repr=False)
    assumptions: Assumptions = field(repr=False)
    proof: Verdict = field(repr=False)
    obstruction: Obstruction | None = field(repr=False)
    trials: tuple[Trial, ...] = field(repr=False)
    digits: int = field(repr=False)
    lag: Scalar = field(default=ZERO, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    constants_given: bool = field(default=False, repr=False)  # by the caller, for the regularization


class _Proved(NamedTuple):
    controller: Candidate
    proof: Verdict
    added: Regularization


@dataclass
class _Problem:
    """A stabilizable and detectable plant, with the search on `guide`, which is `P` or a rounding of it."""

    P: GeneralizedPlant
    guide: GeneralizedPlant
    search: Search
    gap: Scalar

    def _long_controller(self, stage: Stage, level: Scalar, found: Attempt, digits: int) -> StateSpace | None:
        K, nudge, digits = central_controller(stage.plant, level, found, digits), self.gap / 100, digits + 8
        if K is None:
            return None
        K = rounded(with_feedthrough(K, stage.plant.D22, nudge), digits)
        if not self.P.system.is_discrete:
            return K
        try:
            return rounded(
                with_feedthrough(self.search.bilinear.controller(K), self.guide.D22, nudge), digits
            )
        except DivisionByZero:  # a pole at s = 1, which would be a controller that needs the next sample
            return None

    def proved(self, stage: Stage, level: Scalar, gamma: Scalar) -> _Proved | None:
        """The shortest rounding of the central controller at `level` that is proved to stay below `gamma`."""
        selection = Selection(self.P, gamma)
        for arithmetic in filter(None, [stage.best_doubles(), *stage.precise[:-1]]):
            # Doubles in their own basis are worth more digits in that of the plant.
            found, digits = stage.at(level, arithmetic), max(arithmetic.digits, stage.digits)
            K = self._long_controller(stage, level, found, digits) if found else None
            if K and (best := selection.best(K, digits)):
                return _Proved(*best, stage.added)
            if selection.unjudged and arithmetic in stage.precise:
                raise _failure(
                    gamma, "the plant's enclosures are too wide for the proof; try c2d(..., digits=200)"
                )
        return None

    def refuted(self, gamma: Scalar) -> Obstruction | None:
        if not gamma or self.guide is not self.P:
            return None
        return self.search.refuter.obstruction(gamma)

    def _refuted_below(self, floor: Scalar) -> Obstruction | None:
        """The proof for a singular problem is about an easier one, whose optimum may be a little lower."""
        if not floor or all(self.search.regular) or self.P.A.nrows > RELAXED_UP_TO:
            return None
        ends = [(floor / (1 + self.gap * k), floor / (1 + self.gap * k / 2)) for k in (1, 16)]
        return next(filter(None, (self.refuted(shortest_between(*pair)) for pair in ends)), None)

    def optimize(self) -> tuple[_Proved, Scalar, Obstruction | None]:
        """Back off from the optimum by most of the gap, and leave the rest of it to the rounding."""
        floor, level, stage = self.search.estimate()
        base = floor or level
        gamma = shortest_between(base * (1 + self.gap * 9 / 10), base * (1 + self.gap))
        level = shortest_between(base * (1 + self.gap * 7 / 10), base * (1 + self.gap * 3 / 4))
        eased = self.search.eased(stage, (base * (1 + self.gap / 2)).rounded(30))
        found = None if eased is stage else self.proved(eased, level, gamma)
        found = found or self.proved(stage, level, gamma)
        obstruction = found and (self.refuted(floor) or self._refuted_below(floor))
        # A regular problem with rational data has both proofs, unless doubles have misled the search.
        provable = floor and all(self.search.regular) and all_rational(self.P.system)
        provable = provable and precise_work(self.P.A.nrows) <= limits.work
        if not self.search.careful and (not found or (provable and not obstruction)):
            self.search.become_careful()
            return self.optimize()
        if not found:
            raise _failure(gamma, "no rounding of the controller passed the exact proof; try a larger gap")
        return found, gamma, obstruction

    def meet(self, gamma: Scalar) -> _Proved:
        """A controller for a given level. `NoSolution` means a proof that there is none."""
        level = gamma.bounds(40)[0]
        first = next(self.search.stages())
        doubles = first.best_doubles()
        if doubles and first.at(level, doubles) and (found := self.proved(first, level, gamma)):
            return found
        if obstruction := self.refuted(gamma.bounds(40)[1]):
            raise NoSolution(
                f"no stabilizing controller has a norm below gamma = {brief(gamma)}: {obstruction.reason}; "
                "without gamma, the least level is found",
                obstruction,
            )
        if all(self.search.regular):
            found = self.proved(first, level, gamma)
        elif (last := self.search.stage(MOST_DECADES)).allows(level):
            # Where there is room, aim a little lower, and leave the rest to the slowing of fast poles.
            if last.allows((level / (1 + 2 * self.gap)).rounded(30), level):
                level = shortest_between(level / (1 + self.gap), level / (1 + self.gap / 2))
            stage = next((stage for stage in self.search.stages() if stage.allows(level, level * FAR)), last)
            found = self.proved(stage, level, gamma)
        else:
            found = None
        if found:
            return found
        cause = "it seems to be at or below the optimum"
        if not all(self.search.regular):
            cause += f", or to need regularizing constants under 1e-{MOST_DECADES}"
        raise _failure(gamma, f"{cause}; without gamma, the least level is found")


def _failure(gamma: Scalar, advice: str) -> Undecided:
    return Undecided(f"numerical failure at gamma = {brief(gamma)}, not a proof of impossibility: {advice}")


def _read_gap(gap: Any, regular: bool) -> Scalar:
    if gap is None:
        return _REGULAR_GAP if regular else _SINGULAR_GAP
    value = positive_number(gap, "gap").bounds()[0]
    if not _LEAST_GAP <= value <= 1:
        raise InputError(f"gap is a fraction of the optimum, from 1e-20 to 1, not {brief(value)}")
    return value


def _guide(P: GeneralizedPlant) -> tuple[GeneralizedPlant, Assumptions, Regularization]:
    """The plant that steers the search, its assumptions, and the terms that it needs.

    That is `P`, unless its enclosures cannot decide a rank. A rounding then steers, and proves nothing.
    """
    try:
        found = check_assumptions(P)
        return P, found, Regularization.needed(P, found)
    except Undecided:
        near = replace(P, system=rationalize(P.system, _GUIDE_DIGITS).model)
        found = check_assumptions(near)
        if not (found.stabilizable and found.detectable):
            raise
        return near, found, Regularization.needed(near, found)


def _with_constants(
    P: GeneralizedPlant, found: Assumptions, added: Regularization, gamma: Scalar | None, gap: Scalar
) -> HinfDesign:
    """The design of the enlarged plant, as one of `P`. Its lower bound says nothing of `P`."""
    enlarged = added.enlarged(P)
    if missing := _guide(enlarged)[2]:
        raise InputError(f"with {added} the problem is still singular; give {', '.join(missing.terms)} too")
    try:
        design = solve(enlarged, gamma, gap, False)
    except NoSolution as refusal:
        raise Undecided(
            f"with {added} no controller meets gamma = {brief(refusal.witness.gamma)}, which proves nothing "
            "about the plant itself; take smaller constants, or regularize=True"
        ) from None
    loop = lft(P.system, design.K)
    proof = prove(loop, design.gamma)
    assert proof, "the closed loop is a block of the enlarged one"
    return replace(
        design,
        lower=ZERO,
        obstruction=None,
        regularization=added,
        constants_given=True,
        closed_loop=loop,
        plant=P,
        assumptions=found,
        proof=proof,
    )


def solve(
    P: GeneralizedPlant, gamma: Scalar | None, gap: Any, regularize: Any, undamped_hint: str = _SERVO_HINT
) -> HinfDesign:
    """The design for a plant that has been read. The hint goes with a hidden mode on the boundary."""
    check_limit("size", 3 * P.A.nrows, "the number of states of P and of its closed loop together")
    require_numbers(P.system, "P")
    chosen = None if isinstance(regularize, bool) else Regularization.read(regularize)
    guide, found, needed = _guide(P)
    gap = _read_gap(gap, not found.failed or bool(chosen))
    for verdict in (found.stabilizable, found.detectable):
        if not verdict:
            hint = undamped_hint if verdict.witness.counts.boundary else _MIRROR_HINT
            raise NoSolution(f"no controller stabilizes the plant: {verdict.reason}. {hint}", verdict.witness)
    if chosen:
        return _with_constants(P, found, chosen, gamma, gap)
    if found.failed and regularize is not True:
        reasons = "; ".join(found.verdicts[name].reason for name in found.failed)
        raise InputError(f"the problem is singular: {reasons}; allow it to be regularized")
    problem = _Problem(P, guide, Search(guide, needed, gap), gap)
    result, gamma, obstruction = problem.optimize() if gamma is None else (problem.meet(gamma), gamma, None)
    return HinfDesign(
        K=result.controller.K,
        gamma=gamma,
        lower=obstruction.gamma if obstruction else ZERO,
        regularization=result.added,
        closed_loop=result.controller.loop,
        plant=P,
        K_standard=result.controller.K,
        assumptions=found,
        proof=result.proof,
        obstruction=obstruction,
        trials=tuple(problem.search.trials),
        digits=result.controller.digits,
        lag=result.controller.lag,
    )


@answering
def hinfsyn(
    P: Any,
    nmeas: Any = None,
    ncon: Any = None,
    gamma: Any = None,
    *,
    gap: Any = None,
    regularize: Any = True,
) -> HinfDesign:
    """A controller `u = +K y` with short decimals, proved to stabilize `P` with `‖lft(P, K)‖∞ < gamma`.

    The last `nmeas` outputs of `P` are `y`, and its last `ncon` inputs `u`. Without `gamma`, the level is
    within the fraction `gap` of the optimum: by default 0.1%, or 0.5% for a singular problem, which is
    regularized. `NoSolution` is a proof that no controller exists, and `Undecided` a numerical failure.
    `regularize=False` refuses a singular problem, and `regularize={"eps2": 0.01}` fixes the constants
    `eps1`, `eps2`, `delta1` and `delta2`; the level is then near the optimum of the enlarged plant.

    >>> design = ec.hinfsyn("[0, 1; 1, 1/(s-1)]", 1, 1)
    >>> design.lower < 2 < design.gamma <= 2.002, bool(ec.hinf_norm_below(design.closed_loop, design.gamma))
    (True, True)
    """
    plant = read_plant(P, nmeas, ncon)
    gamma = None if gamma is None else positive_number(gamma, "gamma")
    pose(P=plant.system, nmeas=plant.nmeas, ncon=plant.ncon, gamma=gamma)
    design = solve(plant, gamma, gap, regularize)
    return replace(design, K=plant.with_servo(design.K))
