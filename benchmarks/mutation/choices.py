"""Whether a changed field that a certificate covers is still right.

Most fields have one right value, so any other is wrong. `CHOICES` lists those with several, each with its
reason and a test of the new answer. The tests run after the fault is taken out again. They use the defining
identity, or compare with the honest answer, and take the problem from that. They do not use the checker.
"""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import exactctrl as ec
from benchmarks.mutation.answers import parts, text_of
from exactctrl.algebra.linear.jordan import invariant_factors_of
from exactctrl.algebra.regions.formulas import all_of, compared, denominator_factors
from exactctrl.algebra.regions.search import find
from exactctrl.provenance import origin

POINT = ec.scalar("137/100")


class Choice(NamedTuple):
    """In answers to these `problems`, these `fields` may be any that pass `is_right(new, honest, **problem)`.

    A field stands for its parts too, and "answer" is a bare value.
    """

    problems: str
    fields: str
    reason: str
    is_right: Callable[..., Any]


def _equivalent(G, H):
    """Whether two models have the same transfer matrix, the same modes and the same time base."""
    return ec.ctf(G) == ec.ctf(H) and G.dt == H.dt


def _is_similar(G, T, H):
    return G.transformed(T) == H


def _kalman(new, honest, G):
    reached = sum(new.sizes[:2])
    seen = [k for group in (1, 3) for k in range(sum(new.sizes[:group]), sum(new.sizes[: group + 1]))]
    A, B, C, _ = new.system.matrices
    unseen = [k for k in range(G.nstates) if k not in seen]
    return (
        _is_similar(G, new.T, new.system)
        and _equivalent(new.minimal, honest.minimal)
        and all(M.is_zero for M in (A[reached:, :reached], B[reached:, :], A[seen, unseen], C[:, unseen]))
    )


def _luenberger(new, honest, A, B):
    reached = sum(honest.indices)
    is_similar = A @ new.S1 == new.S1 @ new.A and B @ new.S2 == new.S1 @ honest.E
    is_in_form = (new.A - honest.J0 - honest.E @ new.A_star)[:, :reached].is_zero
    return new.S1.det() and new.S2.det() and is_similar and is_in_form


def _blocks(answer):
    return Counter(map(str, answer.blocks))


def _jordan(new, honest, G):
    return new.T.det() and G.A @ new.T == new.T @ new.J and _blocks(new) == _blocks(honest)


def _canonical(new, honest, G, form):
    if not _is_similar(G, new.T, new.model):
        return False
    if form == "modal":
        return _blocks(new) == _blocks(honest)
    return Counter(new.indices) == Counter(honest.indices) and len(new.indices) > 1


def _placed(new, honest, A, invariant_factors, B=None, C=None, **_):
    loops = [A - K @ C if B is None else A - B @ K for K in (new, honest)]
    invariant = ec.Matrix.charpoly if invariant_factors is None else invariant_factors_of
    return invariant(loops[0]) == invariant(loops[1])


def _deadbeat(new, honest, A, B, structure, delay=0, **_):
    G = ec.with_input_delay(A, B, delay) if delay else ec.ss(A, B, ec.Matrix.zeros(0, A.nrows))
    mine, theirs = (ec.is_deadbeat(G.A, G.B, K) for K in (new, honest))
    asked = "settling_time" if structure is None else "structure"
    return mine and getattr(mine.witness, asked) == getattr(theirs.witness, asked)


def _is_deadbeat_family(new, honest, A, B, **_):
    return ((A - B @ new) ** A.nrows).is_zero


def _has_its_own_conditions(new, honest, **problem):
    """Whether it is another deadbeat family, and is defined wherever none of its conditions is zero."""
    needed = {factor for x in new.entries for factor in denominator_factors(x)}
    stated = {factor for x in new.conditions for factor in denominator_factors(1 / x)}
    return new != honest and needed <= stated and _is_deadbeat_family(new, honest, **problem)


def _overshoot(new, honest, A, B, structure, **_):
    verdict = ec.is_deadbeat(A, B, new.K)
    return verdict and verdict.witness.structure == new.structure == honest.structure


def _same_run(new, honest, A, B, **_):
    """Whether both schedules give the same inputs from every initial state."""
    X = A**0
    for mine, theirs in zip(new.gains, honest.gains, strict=True):
        if mine @ X != theirs @ X:
            return False
        X = (A - B @ mine) @ X
    return True


def _same_servo(new, honest, **_):
    G = honest.deviation_system
    return new.gains == new.schedule.gains and _same_run(new, honest, G.A, G.B)


def _youla(new, honest, plant, **_):
    P = ec.tf(plant)
    factors = [getattr(new, name + side) for name in "NDXY" for side in ("", "_left")]
    identities = (
        P * new.D - new.N,
        new.D_left * P - new.N_left,
        new.X * new.D + new.Y * new.N - new.D**0,
        new.D_left * new.X_left + new.N_left * new.Y_left - new.D_left**0,
        new.X * new.Y_left - new.Y * new.X_left,
    )
    return all(map(ec.is_stable, factors)) and not any(identities)


def _youla_controller(new, honest, solution, Q):
    F = origin(new).arguments["solution"]
    is_of_Q = (F.X - Q * F.N_left) * new == F.Y + Q * F.D_left
    return is_of_Q and _youla(F, solution, **origin(solution).arguments)


def _matched(new, honest, plant, target, controlled, **_):
    W = ec.dual_model(plant, new)
    to_input = ec.tf(W)[:, : target.ninputs]
    return ec.is_stable(W) and ec.tf(plant if controlled is None else controlled) * to_input == target


def _norm_bounds(new, honest, G):
    return not (new.lower and ec.hinf_norm_below(G, new.lower)) and ec.hinf_norm_below(G, new.upper)


def _is_achieved(new, loop, gamma):
    """Whether the loop has the stated norm."""
    is_below = gamma in (None, new.gamma) and ec.hinf_norm_below(loop, new.gamma)
    return is_below and ec.tf(loop) == ec.tf(new.closed_loop)


def _is_lower_bound(new, honest, **_):
    """No controller may beat it. It is judged apart, since a certificate may cover the design without it."""
    is_bound = 0 <= new.lower <= honest.lower or not ec.hinf_norm_below(honest.closed_loop, new.lower)
    return is_bound and new.lower < new.gamma


def _standard_design(new, honest, P, gamma, **_):
    loop = ec.lft(P, new.K_standard)
    is_whole = _equivalent(new.K, honest.plant.with_servo(new.K_standard))
    return is_whole and ec.is_stable(loop) and _is_achieved(new, loop, gamma)


def _mixed_design(new, honest, P, w1, w2, w3, gamma, recipe, **_):
    """The filter of a servo is the design's own choice. The rest of the recipe is the honest one."""
    recipe = replace(recipe, servo=origin(new).arguments["recipe"].servo)
    inner, K = ec.tf(recipe.plant(P)), ec.tf(recipe.outer(new.K_standard))
    S = (inner * K + (inner * K) ** 0).inv()
    rows = [
        (W * part).rational_matrix()
        for W, part in ((w1, S), (w2, K * S), (w3, inner * K * S))
        if W is not None
    ]
    is_whole = _equivalent(new.K, recipe.combined(new.K_standard))
    loop = ec.tf(type(rows[0]).vstack(rows), dt=P.dt)
    return is_whole and ec.is_internally_stable(P, new.K) and _is_achieved(new, loop, gamma)


def _rounded(new, honest, P, K, sign):
    """It stabilizes, and at one point it agrees with the given controller to nine digits."""
    given, error = K(POINT), (ec.tf(new.K) - K)(POINT)
    sizes = [max(map(abs, ec.matrix(M).entries)) for M in (error, given)]
    return sizes[0] * 10**9 <= sizes[1] and ec.is_internally_stable(P, new.K[:, -P.noutputs :], sign)


def _are_cofactors(gains, G, period, m, delay, **_):
    """Whether `sum G_k B_k = 1`."""
    pairs = zip(gains, ec.lifted_model(G, period, m, delay).B, strict=True)
    return sum(ec.Polynomial.from_ascending(g) * ec.Polynomial.from_ascending(b) for g, b in pairs) == 1


def _same_feedback(new, honest, **_):
    return ec.Polynomial.from_ascending(new.R) == ec.Polynomial.from_ascending(honest.R)


def _same_region(new, honest, x):
    mine, theirs = (all_of(compared(c, ">") for c in found.inequalities) for found in (new, honest))
    return find(mine & ~theirs).point is None and find(theirs & ~mine).point is None


def _is_example(new, honest, claim, where):
    values = new.witness.values
    if claim.function == "is_true":
        return values in where and (values in claim.arguments[0]) == honest.holds
    arguments = [
        x.subs({k: values[k] for k in x.parameters}) if getattr(x, "parameters", ()) else x
        for x in claim.arguments
    ]
    return values in where and bool(getattr(ec, claim.function)(*arguments)) == honest.holds


def _is_constant_rotation(U):
    return U.is_static and U.T * U == (U.T * U) ** 0


def _smith_mcmillan(new, honest, G):
    is_unimodular = ec.is_unimodular(new.U) and ec.is_unimodular(new.V)
    return is_unimodular and ec.tf(new.U, dt=G.dt) * G * ec.tf(new.V, dt=G.dt) == honest.form


SEARCH = "a search may end at another controller, with other bounds"
COORDINATES = "the coordinates of a model are free"
CHOICES = (
    Choice(
        "minreal realize c2d d2c", "answer", COORDINATES, lambda new, honest, **_: _equivalent(new, honest)
    ),
    Choice(
        "is_realizable",
        "witness.model",
        COORDINATES,
        lambda new, honest, G: _equivalent(new.witness.model, honest.witness.model),
    ),
    Choice("h2syn", "K", COORDINATES, lambda new, honest, **_: _equivalent(new.K, honest.K)),
    Choice("kalman_decomposition", "T system minimal", "each group of states has many bases", _kalman),
    Choice("luenberger", "S1 S2 A A_star", "chains can be scaled and combined", _luenberger),
    Choice("jordan_form", "T J blocks", "chains can be scaled, and blocks reordered", _jordan),
    Choice("canonical_form", "T model blocks indices", "so can those of this form", _canonical),
    Choice("smith_mcmillan", "U V", "the transforms are not unique", _smith_mcmillan),
    Choice("place place_observer", "answer", "several inputs leave a gain free", _placed),
    Choice("deadbeat", "answer", "several inputs leave a gain free", _deadbeat),
    Choice(
        "deadbeat_family deadbeat_general_form",
        "answer",
        "the certificate lists structure and completeness as uncertified",
        _is_deadbeat_family,
    ),
    Choice(
        "deadbeat_general_form", "conditions", "another family has other divisors", _has_its_own_conditions
    ),
    Choice("least_overshoot_deadbeat", "K", "the certificate lists the overshoot as uncertified", _overshoot),
    Choice("terminal_lq", "gains", "a late gain is free on states that no run reaches", _same_run),
    Choice("deadbeat_servo", "gains schedule.gains", "as for terminal_lq", _same_servo),
    Choice("youla", "N D X Y N_left D_left X_left Y_left", "coprime factors are not unique", _youla),
    Choice("match_model", "answer", "many stabilizing controllers match a target", _matched),
    Choice("youla_controller", "answer", "it follows from factors that are not unique", _youla_controller),
    Choice(
        "family_controller",
        "answer",
        "the certificate lists the values, which pick a member, as uncertified",
        lambda new, honest, solution: ec.dual_model(origin(solution).arguments["plant"], new).d == solution.d,
    ),
    Choice("hinf_norm", "lower upper", "a bound has slack", _norm_bounds),
    Choice("hinfsyn", "K K_standard gamma", SEARCH, _standard_design),
    Choice("mixsyn", "K K_standard closed_loop gamma", SEARCH, _mixed_design),
    Choice("hinfsyn mixsyn", "lower", SEARCH, _is_lower_bound),
    Choice("round_controller", "K", "a controller has many roundings, in many coordinates", _rounded),
    Choice(
        "multirate",
        "gains",
        "the certificate lists least_cost as uncertified",
        lambda new, honest, **problem: _are_cofactors(new.gains, **problem),
    ),
    Choice("multirate", "R", "a polynomial in 1/z may end in zeros", _same_feedback),
    Choice(
        "is_multirate_solvable",
        "witness",
        "any gains that solve the equation are a witness",
        lambda new, honest, **problem: _are_cofactors(new.witness, **problem),
    ),
    Choice("stable_range", "inequalities", "other inequalities may describe the same set", _same_region),
    Choice(
        "best_initial_state",
        "answer",
        "the certificate lists shortest as uncertified",
        lambda new, honest, G, r: ec.tracking(G, r, x0=new).optimal_cost == 0,
    ),
    Choice(
        "tracking",
        "answer",
        "the general method finds the same optimum",
        lambda new, honest, **_: (
            (new.optimal_error, new.optimal_cost) == (honest.optimal_error, honest.optimal_cost)
        ),
    ),
    Choice("for_all exists", "witness.values", "any example will do", _is_example),
    Choice(
        "spectral_factor",
        "answer",
        "a factor is unique up to a constant rotation",
        lambda new, honest, Phi: _is_constant_rotation(ec.tf(new) * ec.tf(honest).inv()),
    ),
    Choice(
        "inner_outer",
        "inner outer",
        "a factor is unique up to a constant rotation",
        lambda new, honest, G: (
            new.inner * new.outer == G and _is_constant_rotation(new.outer * honest.outer.inv())
        ),
    ),
    Choice(
        "partial_fractions",
        "terms",
        "a sum has no order",
        lambda new, honest, G: Counter(new.terms) == Counter(honest.terms),
    ),
)


def _agree(x, y):
    """Whether two values are equal. Enclosures, which may have other widths, must meet."""
    if isinstance(x, ec.Scalar) and isinstance(y, ec.Scalar) and not (x.is_exact and y.is_exact):
        (a, b), (c, d) = x.bounds(), y.bounds()
        return a <= d and c <= b
    if isinstance(x, ec.Matrix) and isinstance(y, ec.Matrix):
        return x.shape == y.shape and all(map(_agree, x.entries, y.entries))
    if isinstance(x, ec.StateSpace) and isinstance(y, ec.StateSpace):
        return x.dt == y.dt and _agree(x.matrices, y.matrices)
    if isinstance(x, tuple) and isinstance(y, tuple):
        return len(x) == len(y) and all(map(_agree, x, y))
    return type(x) is type(y) and text_of(x) == text_of(y)


def _entry(x):
    return x[0, 0] if isinstance(x, ec.Matrix | ec.PolyMatrix) and x.shape == (1, 1) else x


def excuse(path, value, new, honest):
    """Why the field at `path` of the answer `new`, which has this `value`, is right. None if it is wrong."""
    if path == ".conditions" and set(honest.conditions) <= set(new.conditions):
        return "an answer may state more conditions than it needs"
    before = parts(honest).get(path)
    if _agree(value, before):
        return "the value is the same, and only prints differently"
    if _agree(_entry(value), _entry(before)):
        return "the value is the same, but for being the entry of a 1x1 matrix"
    problem, field = origin(honest), re.sub(r"\[\d+\]", "", path)[1:] or "answer"
    for choice in CHOICES:
        is_listed = any(f"{field}.".startswith(f"{name}.") for name in choice.fields.split())
        if problem and problem.name in choice.problems.split() and is_listed:
            with suppress(Exception):  # a wrong answer may not even fit the test
                return choice.reason if choice.is_right(new, honest, **problem.arguments) else None
    return None
