"""Worked solutions of the H-infinity norm and of robust stability."""

from exactctrl.algebra.values.scalar import Scalar
from exactctrl.present import Document, factored, formula, solution
from exactctrl.present.solutions._models import InX, transfer_of
from exactctrl.results import Verdict
from exactctrl.systems.frequency.hinf_norm import (
    HinfNorm,
    NormEvidence,
    gain_of,
    hinf_norm_below,
    why_infinite,
)
from exactctrl.systems.models.constructors import Model, tf

_PRINTED_UP_TO = 8  # the degree of a level polynomial that is written out


def _system(doc: Document, G: Model) -> None:
    doc.section("The system")
    transfer_of(doc, G)
    doc.say(
        r"For a stable system, $\|G\|_\infty$ is the peak over $\omega$ of the gain: the largest singular "
        "value of $G(@point)$.",
        point=formula(r"e^{j\omega}" if G.is_discrete else r"j\omega"),
    )


def level_steps(doc: Document, evidence: NormEvidence, gamma: Scalar) -> None:
    """Why a stable system's gain never reaches `gamma`."""
    if evidence.spectrum.discrete:
        doc.say(r"Write $z = (1 + j\nu)/(1 - j\nu)$, which runs over the unit circle, and $x = \nu^2$.")
    else:
        doc.say(r"Write $x = \omega^2$.")
    doc.say(
        r"At both ends of the frequency axis the gain is below $\gamma = @g$. To reach $\gamma$ in between, "
        "a singular value would have to equal it. With $d$ the characteristic polynomial, that is a root "
        "of",
        g=gamma,
    )
    doc.equation(r"q(x) = |d|^2 \det(\gamma^2 I - G^* G)")
    if evidence._by_balls:
        doc.say(
            "This polynomial is too long to be worth forming exactly. Interval arithmetic, in which every "
            "rounding error is bounded, proves that it has no root with $x > 0$."
        )
        return
    q = evidence.polynomial
    assert q is not None
    if q.degree <= _PRINTED_UP_TO:
        doc.equation(r"q(x) = @q", q=InX(q))
    if all(c >= 0 for c in q.ascending):
        doc.say("No coefficient of $q$ is negative, and $q(0) > 0$, so it has no root with $x > 0$.")
    else:
        doc.say(
            "This polynomial has degree $@n$. Descartes' rule of signs, applied exactly to pieces of the "
            "positive axis, shows that it has no root with $x > 0$.",
            n=q.degree,
        )


def _comparison(doc: Document, verdict: Verdict, gamma: Scalar) -> None:
    evidence = verdict.witness
    doc.section("Stability")
    if not verdict and evidence.frequency is None:
        doc.conclude("No: @reason.", reason=verdict.reason)
        return
    doc.say("An exact count of roots shows that @sentence.", sentence=evidence.spectrum.sentence("pole"))
    doc.section("The gain against the level")
    if verdict:
        level_steps(doc, evidence, gamma)
        doc.conclude(r"Yes: $\|G\|_\infty < @g$.", g=gamma)
        return
    doc.say(
        r"One frequency settles it. At $\omega = @w$, exact arithmetic shows that $\gamma^2 I - G^* G$ is "
        r"not positive definite, for $\gamma = @g$.",
        w=evidence.frequency,
        g=gamma,
    )
    doc.conclude("No: @reason.", reason=verdict.reason)


@solution("hinf_norm_below", title="The H-infinity norm against a level")
def norm_below(doc: Document, answer: Verdict, G: Model, gamma: Scalar) -> None:
    _system(doc, G)
    _comparison(doc, answer, gamma)
    doc.figure("The singular values, and the level.", answer)


@solution("hinf_norm", title="The H-infinity norm")
def norm(doc: Document, answer: HinfNorm, G: Model) -> None:
    _system(doc, G)
    lower, upper = answer.lower, answer.upper
    if not (isinstance(lower, Scalar) and isinstance(upper, Scalar)):
        doc.conclude("Here @reason.", reason=why_infinite(gain_of(G)[1]))
    elif not upper:
        doc.conclude("The transfer matrix is zero, and so is its norm.")
        return
    else:
        doc.section("The lower bound")
        doc.say(
            "Between two frequencies at which the gain crosses a level, it is higher, and that gives the "
            r"next level. This ends near the peak, at $\omega = @w$, where exact evaluation gives a gain "
            "of at least $@lower$.",
            w=answer.peak_frequency,
            lower=lower,
        )
        doc.section("The upper bound")
        level_steps(doc, hinf_norm_below(G, upper).witness, upper)
        doc.conclude(r"$@lower \le \|G\|_\infty < @upper$.", lower=lower, upper=upper)
    doc.figure("The singular values, and their peak.", answer)


@solution("is_robustly_stable", title="Robust stability")
def robust_stability(
    doc: Document, answer: Verdict, P: Model, K: Model, weight: Model, uncertainty: str
) -> None:
    additive = uncertainty == "additive"
    doc.section("The plants")
    doc.equation("P = @P", P=factored(tf(P)))
    doc.equation(r"K = @K,\quad W = @W", K=factored(tf(K)), W=factored(tf(weight)))
    doc.say(
        "The controller $K$ gives the nominal plant $P$ the sensitivity $S = (I + P K)^{-1}$, and $T = I - "
        "S$. The weight $W$ sizes the uncertainty."
    )
    doc.say(
        r"The true plant is $@family$, where $\Delta$ has a gain of at most 1, and has as many unstable "
        r"poles as $P$. If the nominal loop is stable and $\|@loop\|_\infty < 1$, no $\Delta$ changes the "
        "number of encirclements of the Nyquist plot, so every such loop is stable.",
        family=formula(r"P + \Delta W" if additive else r"(I + \Delta W) P"),
        loop=formula("W K S" if additive else "W T"),
    )
    doc.section("The nominal loop")
    doc.say("Counted exactly, @reason.", reason=answer.witness.nominal.reason)
    if answer.witness.small_gain is not None:
        doc.include(answer.witness.small_gain, "The weighted loop")
    doc.conclude("@answer: @reason.", answer="Yes" if answer else "No", reason=answer.reason)
