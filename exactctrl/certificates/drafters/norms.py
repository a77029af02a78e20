"""Drafts for bounds on the H-infinity norm, and for closed loops."""

from math import inf
from typing import Any

from exactctrl.algebra.roots.root_counts import count_roots
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.algebra.values.scalar import ONE, Scalar
from exactctrl.bounds import check_limit
from exactctrl.certificates.draft import Draft, Part, agree, drafts, restated, uncertifiable
from exactctrl.certificates.drafters.structure import as_given, unstable_transfer, with_model
from exactctrl.certificates.encoding import parts_of
from exactctrl.certificates.evidence import (
    characteristic,
    index_chains,
    instability,
    not_negative,
    on_axis,
    over_one_denominator,
    root_free_points,
    stable_model,
)
from exactctrl.certificates.given.models import plain, rational
from exactctrl.certificates.levels import SHORT_FROM, unreachable_level
from exactctrl.certificates.storage import decay, storage
from exactctrl.design.hinf.mixed import Recipe
from exactctrl.design.hinf.plant import GeneralizedPlant
from exactctrl.errors import NoSolution
from exactctrl.systems.frequency.hinf_norm import hinf_norm_below
from exactctrl.systems.frequency.singular_value_level import hamiltonian
from exactctrl.systems.models.constructors import Model, ss, tf
from exactctrl.systems.models.interconnect import common_time_base, feedback, lft, multiply
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.systems.stability.stability import IllPosedLoop, Spectrum, is_stable


def _instability(G: StateSpace) -> Part:
    p, chains = characteristic(G.A)
    return chains | instability(p, G.is_discrete)


def _continuous(G: StateSpace) -> StateSpace:
    """The checker's image of a stable model under `z = (1+s)/(1-s)`."""
    if not G.is_discrete:
        return G
    E = (G.A + G.A**0).inv()
    return StateSpace(G.A**0 - 2 * E, 2 * E @ G.B, G.C @ E, G.D - G.C @ E @ G.B)


def _below(G: StateSpace, gamma: Scalar) -> Part:
    H, _ = hamiltonian(_continuous(G), gamma)
    p, chains = characteristic(H)
    return {**chains, "points": root_free_points(on_axis(p)[0])}


def _at_least(G: StateSpace, gamma: Scalar) -> Part:
    """A sinusoid that grows by `gamma`, with its real part above its imaginary part until the end."""
    G = _continuous(G)
    agree(not (verdict := hinf_norm_below(G, gamma)), "its bound")
    (A, B, C, D), point = G.matrices, verdict.witness.point
    if point is None:
        return {"input": not_negative(D.T @ D - Matrix.identity(D.ncols) * gamma**2)}
    turn = A**0 * point[1]
    X = Matrix.block([[-A, -turn], [turn, -A]]).solve(Matrix.block_diagonal([B, B]))
    Y = Matrix.block_diagonal([C, C]) @ X + Matrix.block_diagonal([D, D])
    u = not_negative(Y.T @ Y - Matrix.identity(Y.ncols) * gamma**2)
    assert u is not None, "the gain at that point is at least gamma"
    halves = (Matrix.hstack([v[: v.nrows // 2, :], v[v.nrows // 2 :, :]]) for v in (u, X @ u))
    return {"frequency": point[1], **dict(zip(("input", "state"), halves))}


def _stable(G: StateSpace) -> Part:
    """The evidence that a model is stable, where the checker needs nothing else of its polynomial."""
    return (decay(G) if G.nstates >= SHORT_FROM else None) or stable_model(G)


def _storage(G: StateSpace, gamma: Scalar) -> Part | None:
    """For a large model, short evidence that it is stable and has a norm below `gamma`, if that is found."""
    found = storage(G, gamma) if G.nstates >= SHORT_FROM else None
    return found and {"below": found}


def _by_polynomials(G: StateSpace, bounds: dict[str, Scalar]) -> Part:
    """The evidence that a model is stable, and for these bounds on its norm. It shows its poles too."""
    agree(is_stable(G), "its stability")
    return stable_model(G) | {
        key: (_below if key == "below" else _at_least)(G, x) for key, x in bounds.items()
    }


def _bounds(G: StateSpace, bounds: dict[str, Scalar]) -> Part:
    """The same by a storage matrix where that is cheaper, which does not show the poles."""
    if "below" in bounds and (short := _storage(G, bounds["below"])):
        return short | ({"at_least": _at_least(G, bounds["at_least"])} if "at_least" in bounds else {})
    return _by_polynomials(G, bounds)


def _finite(G: Model, bounds: dict[str, Scalar]) -> Draft:
    model = G if isinstance(G, StateSpace) and is_stable(G) else ss(tf(G))
    evidence = _bounds(model, bounds) | ({} if model is G else {"system": model})
    return Draft("hinf_norm", parts_of(G), {"finite": True, **bounds}, evidence, G.var)


def _infinite(G: Model) -> Draft:
    evidence = unstable_transfer(form := over_one_denominator(G))
    if form.is_proper and form != as_given(G):
        evidence["system"] = form
    return Draft("hinf_norm", parts_of(G), {"finite": False}, evidence, G.var)


@drafts("hinf_norm_below")
def _level(answer: Any, G: Model, gamma: Scalar) -> Draft:
    if answer:
        return _finite(G, {"below": gamma})
    return _finite(G, {"at_least": gamma}) if is_stable(tf(G)) else _infinite(G)


@drafts("hinf_norm")
def _bracket(answer: Any, G: Model) -> Draft:
    ends = (answer.lower, answer.upper)
    if any(isinstance(x, float) for x in ends):
        agree(ends == (inf, inf))
        draft = _infinite(G)
    elif ends == (0, 0):
        draft = Draft("hinf_norm", parts_of(G), {"finite": True, "zero": True}, {"system": ss(tf(G))}, G.var)
    else:
        draft = _finite(G, {"at_least": answer.lower, "below": answer.upper})
    return draft._replace(proves=("lower", "upper"))


def _hidden(P: GeneralizedPlant) -> Part:
    return {"reachable": index_chains(P.A, P.B2), "observable": index_chains(P.A.T, P.C2.T)}


def _with_lower(draft: Draft, answer: Any, P: GeneralizedPlant, **more: Any) -> Draft:
    """The draft of a design with its lower bound too, if the evidence for that is found."""
    agree(0 <= answer.lower < answer.gamma, "its lower bound")
    if not answer.lower:
        return draft._replace(proves=(*draft.proves, "lower"))
    if (found := unreachable_level(P, answer.lower)) is None:
        return draft
    evidence = draft.evidence | {"unreachable": found, **more}
    return draft._replace(
        claim=draft.claim | {"unreachable": answer.lower}, evidence=evidence, proves=(*draft.proves, "lower")
    )


def _refusal(P: GeneralizedPlant, gamma: Scalar | None, witness: Any) -> Draft:
    """No controller reaches `gamma`; or none stabilizes, if the witness is the spectrum of hidden modes."""
    _, plant, model = with_model("plant", P.system, P.system.dt)
    problem = plant | {"measurements": P.nmeas, "controls": P.ncon}
    if gamma is None or isinstance(witness, Spectrum):
        return Draft("loop", problem, {}, model | _hidden(P), P.system.var)
    if (found := unreachable_level(P, gamma)) is None:
        raise uncertifiable("no evidence was found that this level is out of reach")
    return Draft("loop", problem, {"unreachable": gamma}, model | {"unreachable": found}, P.system.var)


def _check_size(loop: StateSpace) -> None:
    check_limit("work", loop.nstates**3, "the work of certifying a closed loop of this size")


@drafts("hinfsyn")
def _design(answer: Any, P: StateSpace, nmeas: int, ncon: int, gamma: Scalar | None) -> Draft:
    plant = GeneralizedPlant(P, nmeas, ncon)
    if isinstance(answer, NoSolution):
        return _refusal(plant, gamma, answer.witness)
    _check_size(answer.closed_loop)
    agree(gamma in (None, answer.gamma), "its gamma")
    # After the filter of a servo, the plant is that of the standard problem, and so is the controller.
    K = answer.K_standard
    loop, claim = lft(P, K), {"controller": K, "stable": True, "below": answer.gamma}
    # The solver forms its loop with `lft` too, so agreement is no proof. The checker forms its own.
    agree(answer.closed_loop == loop, "its closed_loop")
    proves: tuple[str, ...] = ("K_standard", "gamma")
    if getattr(answer.plant, "servo", None) is None:
        proves += restated(answer, K=K)
    _, problem, model = with_model("plant", P, P.dt)
    evidence = model | _bounds(loop, {"below": answer.gamma})
    return _with_lower(Draft("loop", problem, claim, evidence, P.var, proves), answer, plant)


def _weighted_plant(P: StateSpace, recipe: Recipe, dt: Any) -> tuple[StateSpace, Part, Part]:
    """As `with_model`, for `P` inside its minor loop and scaled, with the states in the checker's order."""
    P, problem, evidence = with_model("plant", P, dt)
    if all(x is None for x in (recipe.minor_loop, recipe.input_scale, recipe.output_scale)):
        return P, problem, evidence
    none = tf(StateSpace.gain(Matrix.zeros(P.ninputs, P.noutputs), dt))
    F, minor_loop, more = with_model(
        "minor_loop", none if recipe.minor_loop is None else recipe.minor_loop, dt
    )
    on_u, on_y = Matrix.identity(P.ninputs), Matrix.identity(P.noutputs)
    inputs = on_u if recipe.input_scale is None else recipe.input_scale
    outputs = on_y if recipe.output_scale is None else recipe.output_scale
    right, left = Matrix.hstack([inputs, -on_u]), Matrix.vstack([outputs, on_y])
    inner = lft(StateSpace(P.A, P.B @ right, left @ P.C, left @ P.D @ right, dt), F)
    return inner, problem | minor_loop | {"input_scale": inputs, "output_scale": outputs}, evidence | more


def _has_weights(G: StateSpace, P: StateSpace, w1: Any, w2: Any, w3: Any) -> bool:
    """Whether the first outputs of `G` are `w1 (r - P u)`, `w2 u` and `w3 P u`, whatever modes it hides."""
    p, m = P.shape
    r, u = RationalMatrix.identity(p + m)[:p, :], RationalMatrix.identity(p + m)[p:, :]
    y = rational(plain(P)) @ u
    errors = [rational(plain(W)) @ x for W, x in ((w1, r - y), (w2, u), (w3, y)) if W is not None]
    return rational(plain(G))[:-p, :] == RationalMatrix.vstack(errors)


@drafts("mixsyn")
def _mixed(
    answer: Any,
    P: StateSpace,
    w1: Any,
    w2: Any,
    w3: Any,
    gamma: Scalar | None,
    recipe: Recipe,
    plant: GeneralizedPlant,
) -> Draft:
    """The claim for the plant that the weights refer to: `P`, unless it is scaled or in a minor loop."""
    dt = plant.system.dt
    weights = {name: as_given(W) for name, W in (("w1", w1), ("w2", w2), ("w3", w3)) if W is not None}
    inner, problem, models = _weighted_plant(P, recipe, dt)
    problem |= weights
    if isinstance(answer, NoSolution):
        draft = _refusal(plant, gamma, answer.witness)
        if not draft.claim or recipe.servo is not None:  # it is the weighted plant that has no controller
            agree(_has_weights(plant.system, inner, w1, w2, w3), "its weighted plant")
            if (F := recipe.servo) is not None:  # an unstable zero of the filter would itself be the obstacle
                zeros = (count_roots(f.num, F.is_discrete) for f in F.rational_matrix().entries if f)
                agree(all(counts.all_stable for counts in zeros), "its servo filter")
            return draft._replace(omits=(*draft.omits, "weighted_plant"))
        model = {"generalized": parts_of(plant.system) | _hidden(plant)}
        return draft._replace(
            kind="mixed_sensitivity",
            problem=problem,
            evidence={"unreachable": draft.evidence["unreachable"]} | model | models,
        )
    _check_size(answer.closed_loop)
    agree(gamma in (None, answer.gamma), "its gamma")
    K, loop = answer.K.with_dt(dt), answer.closed_loop
    claim = {"controller": K, "below": answer.gamma}
    proves: tuple[str, ...] = ("K", "gamma")
    if "minor_loop" in problem:  # the checker builds `K` from the controller of the inner plant
        claim["combined"] = K
        claim["controller"] = K = recipe.outer(answer.K_standard).with_dt(dt)
        proves += ("K_standard",)
    if recipe.servo is None and (short := _storage(own := lft(plant.system, K), answer.gamma)):
        agree(loop == own, "its closed_loop")  # the checker forms its own, from the weighted plant
        evidence = short | {"generalized": parts_of(plant.system), "loop": _stable(lft(-inner, K))}
    else:  # it compares the transfer matrices of two loops, and so needs the polynomials of both
        short = None if recipe.servo is None else _storage(loop, answer.gamma)
        evidence = (
            short | characteristic(loop.A)[1] if short else _by_polynomials(loop, {"below": answer.gamma})
        )
        evidence |= {"system": loop, "loop": stable_model(lft(-inner, K))}
        proves += ("closed_loop",)
    draft = Draft("mixed_sensitivity", problem, claim, models | evidence, loop.var, proves)
    if recipe.servo is not None:
        return draft
    return _with_lower(draft, answer, plant, generalized=parts_of(plant.system) | _hidden(plant))


@drafts("hinf_assumptions")
def _assumptions(answer: Any, P: StateSpace, nmeas: int, ncon: int) -> Draft:
    names = ("stabilizable", "D12_rank", "control_pencil", "detectable", "D21_rank", "measurement_pencil")
    holds = [bool(getattr(answer.witness, name)) for name in names]
    agree(answer.holds == all(holds))
    evidence = dict(zip(("plant", "transposed"), _hidden(GeneralizedPlant(P, nmeas, ncon)).values()))
    _, problem, model = with_model("system", P, P.dt)
    problem |= {"measurements": nmeas, "controls": ncon}
    proves = tuple(f"witness.{name}.holds" for name in names)
    return Draft("hinf_assumptions", problem, {"holds": holds}, evidence | model, P.var, proves)


@drafts("is_robustly_stable")
def _robustness(answer: Any, P: Model, K: Model, weight: Model, uncertainty: str) -> Draft:
    """The two conditions of the small-gain theorem."""
    if not answer and not answer.witness.nominal:
        return _loop(answer.witness.nominal, P, K, -1)
    dt, is_additive = common_time_base([P, K, weight]), uncertainty == "additive"
    (plant, problem, model), (controller, claim, more) = (
        with_model("plant", P, dt),
        with_model("controller", K, dt),
    )
    signal = tf(feedback(K, P) if is_additive else multiply(P, feedback(K, P)))
    W, entries = weight, weight.rational_matrix()
    if W.shape == (1, 1):  # it acts on each channel
        W = TransferMatrix(RationalMatrix.block_diagonal([entries] * signal.noutputs), dt)
    if not is_stable(weighted := tf(multiply(W, signal))):
        agree(not answer)
        return _infinite(weighted)
    bound, loop = {"below" if answer else "at_least": ONE}, ss(weighted).with_dt(dt)
    evidence = _by_polynomials(loop, bound) | {"system": loop, "loop": stable_model(lft(-plant, controller))}
    problem["w2" if is_additive else "w3"] = W
    return Draft("mixed_sensitivity", problem, claim | bound, evidence | model | more, plant.var)


@drafts("is_internally_stable")
def _loop(answer: Any, P: Model, C: Model, sign: int) -> Draft:
    if isinstance(answer.witness, IllPosedLoop) or not (P.is_proper and C.is_proper):
        raise uncertifiable("the loop is ill-posed or has an improper block, so it has no state equation")
    dt = common_time_base([P, C])
    (plant, problem, model), (K, claim, more) = (
        with_model("plant", P, dt),
        with_model("controller", C, dt, sign),
    )
    evidence = model | more | (_stable if answer else _instability)(lft(plant, K))
    return Draft("loop", problem, claim | {"stable": bool(answer)}, evidence, plant.var)
