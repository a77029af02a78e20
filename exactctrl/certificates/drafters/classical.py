"""The drafts for classical analysis."""

from math import inf
from typing import Any

from exactctrl.algebra.roots import angles
from exactctrl.algebra.roots.real_numbers import real_roots
from exactctrl.algebra.roots.root import distinct_roots
from exactctrl.algebra.roots.transcendental import cos_sin
from exactctrl.algebra.transforms.inverse_transform import sequence_value
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.certificates.draft import Draft, Part, agree, draft_of, drafts, restated, uncertifiable
from exactctrl.certificates.drafters.margins import ascending, at_the_ends, positive_crossings, short
from exactctrl.certificates.drafters.spectra import _poles
from exactctrl.certificates.encoding import parts_of
from exactctrl.errors import NoSolution
from exactctrl.systems.classical.figures import period_of
from exactctrl.systems.classical.step_figures import relative_error
from exactctrl.systems.frequency.lyapunov import h2_norm_squared
from exactctrl.systems.frequency.margins import Loop, frequencies_of
from exactctrl.systems.models.constructors import Model, ctf, tf
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.systems.stability.stability import is_internally_stable, is_stable
from exactctrl.systems.structure.poles import dcgain

_MOST_SAMPLES = 1000


def _single(G: Model) -> Part:
    if not period_of(G).is_rational:
        raise uncertifiable("the checker knows rational periods only")
    return parts_of(G) | ({"period": period_of(G)} if G.is_discrete else {})


def _because_of(verdict: Any) -> Draft:
    """The draft of a refusal that rests on this "no"."""
    agree(not verdict, "its reason")
    return draft_of(verdict)._replace(proves=(), omits=())


def _on_the_gain(G: Model, gain: Scalar, proves: tuple[str, ...] = ()) -> Draft:
    return Draft("dc_gain", parts_of(G), {"gain": Matrix.from_rows([[gain]])}, {}, G.var, proves)


@drafts("nyquist")
def _nyquist(answer: Any, L: Model) -> Draft:
    counts = ("open_loop_unstable", "open_loop_boundary", "closed_loop_unstable")
    claim = {"counts": [getattr(answer, name) for name in counts], "stable": answer.stable.holds}
    claim |= {} if answer.encirclements is None else {"turns": ONE * answer.encirclements}
    problem = parts_of(ctf(L) if isinstance(L, TransferMatrix) else L)
    return Draft("nyquist", problem, claim, {}, L.var, (*counts, "encirclements", "stable.holds"))


@drafts("root_locus")
def _root_locus(answer: Any, L: Model) -> Draft:
    """The claim leaves out 0, the ends of the boundary and complex points, so a list may stay unproved."""
    G, period = tf(L), period_of(L)
    if answer.along_boundary:
        raise uncertifiable("the checker knows isolated crossings only")

    def listed(items: list[tuple[Any, Any]], others: list[Part]) -> list[Part]:
        return ascending([{"frequency": short(x), "gain_margin": short(gain)} for x, gain in items], others)

    f = G.rational_function()
    slope = f.derivative().num
    stationary = slope // slope.gcd(f.num)  # without the repeated zeros, where the gain is infinite
    idle = [x for x in real_roots(stationary) if f(x) > 0]  # where the gain would be negative
    real = [b for b in answer.break_points if isinstance(b.point, Scalar) and b.point]
    claim: Part = {
        name: listed(
            [(x * side, gain) for x, gain in real[::side] if x * side > 0],
            [{"frequency": short(x * side)} for x in idle if x * side > 0],
        )
        for name, side in (("right", 1), ("left", -1))
    }
    ends = (0, short(angles.pi(20) / period) if G.is_discrete else inf)
    inner = [c for c in answer.crossings if short(c.frequency) not in ends]
    claim["crossings"] = listed(inner, positive_crossings(G, period))
    claim["centroid"] = [] if answer.centroid is None else [answer.centroid]
    proves = ["centroid"]
    if all(x.is_real and x != 0 for x in distinct_roots(stationary)):
        agree(len(real) == len(answer.break_points), "a break point")
        proves.append("break_points")
    if not any(y < 0 for y in at_the_ends(G)):
        agree(len(inner) == len(answer.crossings), "a crossing")
        proves.append("crossings")
    return Draft("root_locus", _single(G), claim, {}, G.var, tuple(proves))


@drafts("bandwidth")
def _bandwidth(answer: Any, G: Model, ratio: Scalar) -> Draft:
    G = tf(G)
    if isinstance(answer, NoSolution):
        is_pole = G.den(int(G.is_discrete)).is_zero
        return Draft("dc_gain", parts_of(G), {}, {}, G.var) if is_pole else _on_the_gain(G, ZERO)
    loop, (dc, *at_nyquist) = Loop(G, 15), at_the_ends(G)
    _, _, top, bottom = loop.form
    if not ratio.is_rational or any(y * y == dc * dc * ratio for y in at_nyquist):
        raise uncertifiable("the checker knows a rational share of the power, at a frequency below Nyquist's")
    later = [loop.frequency(w) for w, _ in frequencies_of(top - bottom * (dc * dc * ratio), bottom)[1:]]
    falls = [] if answer == inf else [{"frequency": short(w)} for w in (answer, *later)]
    return Draft("bandwidth", _single(G) | {"ratio": ratio}, {"falls": falls}, {}, G.var)


@drafts("error_constants")
def _error_constants(answer: Any, L: Model) -> Draft:
    if isinstance(answer, NoSolution):
        return _because_of(is_internally_stable(L, 1))
    order, G = answer.type, tf(L)
    if order < 3:
        gain = (answer.Kp, answer.Kv, answer.Ka)[order]
    else:  # every field is 0 or infinite, so the constant of that order is mere evidence
        point = int(G.is_discrete)
        gain = (G.rational_function() * ((Polynomial.variable() - point) / period_of(L)) ** order)(point)
    agree(isinstance(gain, Scalar) and not (gain if order else 1 + gain).is_zero, "its error constant")
    rows = [(inf, ZERO)] * order + [(gain, 1 / (gain if order else 1 + gain))] + [(ZERO, inf)] * 2
    names = (("Kp", "step_error"), ("Kv", "ramp_error"), ("Ka", "parabola_error"))
    proves = restated(answer, **{name: x for pair, row in zip(names, rows) for name, x in zip(pair, row)})
    return Draft("error_constants", _single(L), {"type": order, "gain": gain}, {}, L.var, ("type", *proves))


@drafts("frequency_response")
def _values(answer: Any, G: Model, frequencies: tuple[Scalar, ...]) -> Draft:
    parts = [x if isinstance(x, tuple) else (x,) for x in (answer.real, answer.imag)]
    agree(len(parts[0]) == len(parts[1]) == len(frequencies), "its length")
    values = [
        dict(zip("xy", cos_sin(w * period_of(G), 15) if G.is_discrete else (ZERO, w)))
        | {
            name: x if isinstance(x, Matrix) else Matrix.from_rows([[x]])
            for name, x in (("real", a), ("imag", b))
        }
        for w, a, b in zip(frequencies, *parts)
    ]
    return Draft("complex_values", parts_of(tf(G)), {"values": values}, {}, G.var, ("real", "imag"))


@drafts("is_passive")
def _passivity(answer: Any, G: Model) -> Draft:
    return Draft("passivity", parts_of(G), {"passive": answer.holds}, {}, G.var)


@drafts("damp")
def _damping(answer: Any, G: Any) -> Draft:
    return _poles(answer.poles, G)._replace(proves=("poles",))


def _enough_samples(G: TransferMatrix, size: Scalar) -> int | None:
    """A step after which the squares of the relative error add up to less than `size^2`."""
    error = relative_error(G, dcgain(G))
    left = h2_norm_squared(TransferMatrix(error, G.dt))
    for k in range(_MOST_SAMPLES):
        if (left := left - sequence_value(error, k) ** 2) < size * size:
            return k
    return None


@drafts("step_info")
def _step_info(answer: Any, G: TransferMatrix, settling: Scalar, rise: tuple[Scalar, Scalar]) -> Draft:
    """The figures of an exact sequence that overshoots. Of any other response, only the final value."""
    if isinstance(answer, NoSolution):
        return _on_the_gain(G, ZERO) if (stable := is_stable(G)) else _because_of(stable)
    peak, T = answer.overshoot / 100, period_of(G)
    agree(peak >= 0, "its overshoot")
    is_plain = (
        G.is_discrete and G.is_exact and all_rational(T, settling, *rise) and peak.is_exact and peak > 0
    )
    if not is_plain or (samples := _enough_samples(G, min(peak, settling))) is None:
        return _on_the_gain(G, answer.final_value, ("final_value",))
    times = (answer.rise_start, answer.rise_start + answer.rise_time, answer.peak_time, answer.settling_time)
    proves = ("rise_start", "rise_time", "peak_time", "settling_time", "overshoot", "final_value")
    return Draft(
        "step_samples",
        _single(G) | {"band": settling, "low": rise[0], "high": rise[1]},
        {"figures": [*(t / T for t in times), peak, answer.final_value]},
        {"samples": samples},
        "z",
        (*proves, *restated(answer, peak=answer.final_value * (1 + peak))),
    )
