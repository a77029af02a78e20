"""Drafts for sampled plants, and for multirate design."""

from collections.abc import Sequence
from typing import Any

from exactctrl.algebra.fields.exponential import exp
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.certificates.draft import Draft, Part, agree, drafts, restated, uncertifiable
from exactctrl.certificates.encoding import require_exact
from exactctrl.design.multirate.problem import Problem
from exactctrl.errors import NoSolution
from exactctrl.results import Verdict
from exactctrl.systems.models.constructors import Model, ss, tf
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix


def hold_evidence(G: StateSpace, times: Sequence[Scalar]) -> tuple[Part, tuple[Scalar, ...]]:
    """Generalized eigenvectors of `[A, B; 0, 0]` with their rates, and the exponentials at these times."""
    M = Matrix.vstack([Matrix.hstack([G.A, G.B]), Matrix.zeros(G.ninputs, G.nstates + G.ninputs)])
    factors = M.charpoly().factors()
    if not all(f.degree == 1 and f.coefficient(0).is_rational for f, _ in factors) or not all(
        t.is_rational for t in times
    ):
        raise uncertifiable(
            "the checker knows exp of rationals only, so the poles and the period must be rational"
        )
    rates = [-f.coefficient(0) for f, k in factors for _ in range(k)]
    basis = Matrix.hstack([(f**k)(M).kernel() for f, k in factors])
    return {"model": G, "basis": basis, "rates": rates}, tuple(exp(rate * t) for rate in rates for t in times)


@drafts("c2d")
def _sampled(
    answer: Any, G: Model, period: Scalar, method: str, delay: Sequence[Scalar], prewarp: Any = None
) -> Draft:
    if method not in ("zoh", "tustin") or prewarp is not None or not all(time.is_zero for time in delay):
        raise uncertifiable('the checker knows the methods "zoh" and "tustin", without a delay or prewarping')
    require_exact(answer)
    agree(not G.is_discrete and answer.dt is not True and answer.dt == period, "a time base")
    evidence, numbers = hold_evidence(ss(G), [period]) if method == "zoh" else ({}, ())
    problem = {"continuous": G, "period": period, "method": method}
    omits = ("coordinates",) if isinstance(answer, StateSpace) else ()
    return Draft("sampled", problem, {"discrete": answer}, evidence, "z", (), omits, numbers)


@drafts("d2c")
def _unsampled(answer: Any, G: Model, period: Scalar) -> Draft:
    return _sampled(G.with_dt(period), answer, period, "tustin", ())


@drafts("lifted_model")
def _lifted(model: Any, G: Model, period: Scalar, m: int, delay: Scalar) -> Draft:
    require_exact([model.a, model.B])
    # The checker reads polynomials in `1/z`. In `z`, a zero at the end of one would be a step of delay.
    agree(all(len(b) == len(model.a) - 1 for b in model.B), "the length of a polynomial")
    plant, step = ss(tf(G)), period / m
    if not (step.is_rational and delay.is_rational):
        raise uncertifiable("the checker needs a rational period and delay")
    late = step * ((delay / step).to_fraction() % 1)
    evidence, numbers = ({"model": plant}, ()) if G.is_discrete else hold_evidence(plant, [step, late])
    claim = {name: getattr(model, name) for name in ("a", "B", "d", "K")}
    proves = (*claim, *restated(model, period=period, m=m))
    problem = {"plant": G, "period": period, "m": m, "delay": delay}
    return Draft("multirate", problem, claim, evidence, G.var, proves, (), numbers)


@drafts("multirate", "is_multirate_solvable")
def _multirate(answer: Any, G: Model, period: Scalar, m: int, delay: Scalar, problem: Problem) -> Draft:
    is_design = not isinstance(answer, NoSolution | Verdict)
    if (hidden := problem.unstable_hidden_modes()) is not None:
        raise uncertifiable(
            f"it rests on the hidden modes {hidden}; certify is_stabilizable or is_detectable"
        )
    draft = _lifted(answer.model if is_design else problem.lifted(), G, period, m, delay)
    draft = draft._replace(omits=() if isinstance(G, TransferMatrix) else ("hidden_modes",))
    if is_design:
        law = {name: getattr(answer, name) for name in ("gains", "L", "R")}
        proves = (*law, *restated(answer, a_M=problem.a_M), *(f"model.{name}" for name in draft.proves))
        return draft._replace(
            problem=draft.problem | {"a_M": problem.a_M},
            claim=draft.claim | law,
            proves=proves,
            omits=(*draft.omits, "least_cost"),  # any gains that solve the equation pass
        )
    is_solved = isinstance(answer, Verdict) and answer.holds
    agree(isinstance(answer.witness, tuple if is_solved else Polynomial))
    claim = {"gains": answer.witness} if is_solved else {"common_factor": answer.witness.coeffs}
    return draft._replace(claim=draft.claim | claim, proves=("witness",) if is_solved else ())
