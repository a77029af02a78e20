"""Claims of classical analysis. Crossovers and their margins are irrational, and claimed to nine digits."""

from collections.abc import Callable, Iterator
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import accumulate, combinations, islice

from ..polynomials import Number, decimals
from . import Form, Matrix, Node, Poly, S, equal, over, require, roots, show, systems

PI = Fraction("3.14159265358979323846264338327950288419716939937510")
NEARBY = (1 - Fraction(1, 10**9), 1 + Fraction(1, 10**9))  # a claimed number times these encloses the true
Sign = Callable[..., int]


def _single(problem: Node) -> tuple[Poly, Poly, Number, str]:
    """Numerator and denominator as they are given, the period in discrete time, and words for the model."""
    G, period = systems.system(problem), problem["period"].rational() if problem.discrete else None
    require((H := G.transfer()).L.shape == (1, 1) and (period is None or period > 0), "the model is unfit")
    return (
        H.L.trace(),
        H.d,
        period,
        f"{problem.time} system {G}" + f" of period {show(period)}" * bool(period),
    )


def _lowest(n: Poly, d: Poly) -> tuple[Poly, Poly]:
    """`n/d` in lowest terms, so that no factor that cancels hides a point of the boundary."""
    return n // (common := n.gcd(d)), d // common


def _closes_stably(n: Poly, d: Poly, discrete: bool) -> bool:
    """Whether negative unity feedback around `n/d` is well-posed, and leaves every pole stable."""
    return (n + d).degree == max(n.degree, d.degree) and roots.is_stable(n + d, discrete)


def _turn(angle: Fraction) -> tuple[Fraction, Fraction]:
    """The sine and the cosine, by Taylor's series, to 50 digits. What is claimed has room for that."""
    require(abs(angle) < 4, "an angle is past a half turn")
    with localcontext(prec=60):
        x = Decimal(angle.numerator) / angle.denominator
        terms = [*accumulate(range(1, 80), lambda term, k: term * x / k, initial=Decimal(1))]
        return Fraction(sum(terms[1::4]) - sum(terms[3::4])), Fraction(sum(terms[::4]) - sum(terms[2::4]))


def _crossovers(p: Poly, avoiding: Poly, period: Number, items: Node) -> Iterator[tuple[Node, Sign]]:
    """The items have all the positive frequencies at which `p` is zero and `avoiding` is not, in order.

    With each comes the sign of a polynomial at that root, which is a Cauchy index (Sylvester and Tarski).
    """
    require(p, "the crossovers fill a band")
    p //= p.gcd(p.derivative())
    p //= p.gcd(avoiding * S)
    intervals = [[item["frequency"].rational() * k for k in NEARBY] for item in items]
    if period:  # z = (1+jw)/(1-jw)
        require(all(0 < w * period < PI for _, w in intervals), "a frequency is past Nyquist's")
        intervals = [[over(*_turn(w * period / 2)) for w in ends] for ends in intervals]
    roots.isolated(p, intervals, 0)
    for item, ends in zip(items, intervals):
        yield item, lambda q, ends=ends: roots.cauchy_index(p.derivative() * q, p, *ends)


def _gain_margins(p: Poly, real: Poly, bottom: Poly, period: Number, items: Node) -> str:
    """At each positive root of `p` where `real/bottom` is negative, its item has -1 over that."""
    gains = []
    for item, sign_of in _crossovers(p, real, period, items):
        require(sign_of(real) == (-1 if "gain_margin" in item else 1), "the sign of the loop is another")
        if "gain_margin" in item:
            gain = item["gain_margin"].rational()
            equal([sign_of(bottom + real * gain * k) for k in NEARBY], [1, -1], "a gain margin")
            gains.append(f"{decimals(gain)} at {decimals(item['frequency'].rational())}")
    return "; ".join(gains) or "none"


def _phase_margin(item: Node, sign_of: Sign, real: Poly, imag: Poly) -> str:
    """The imaginary part of `-L` changes sign as it is turned back by less and by more than the angle."""
    degrees, delay, w = (item[name].rational() for name in ("phase_margin", "delay_margin", "frequency"))
    turns = [_turn(angle * PI / 180) for angle in sorted(degrees * k for k in NEARBY)]
    sides, lag = [sign_of(real * sin - imag * cos) for sin, cos in turns], degrees % 360 * PI / 180
    is_right = sides == [1, -1] if degrees else sides == [0, 0] and sign_of(real) < 0
    require(is_right and -180 < degrees <= 180, "a phase margin is another")
    require(lag * NEARBY[0] <= delay * w <= lag * NEARBY[1], "a delay margin is another")
    return f"{decimals(degrees)} degrees and a delay of {decimals(delay)} at {decimals(w)}"


def margins(problem: Node, claim: Node, evidence: Node) -> str:
    """Every frequency between the ends at which a loop is real, or has the modulus 1, with its margins."""
    n, d, period, name = _single(problem)
    equal(is_stable := _closes_stably(n, d, problem.discrete), claim["stable"].flag(), "the verdict")
    real, imag, top, bottom = roots.axis_parts(*_lowest(n, d), problem.discrete)
    gains = _gain_margins(imag, real, bottom, period, claim["real"])
    at_unit_gain = _crossovers(top - bottom, bottom, period, claim["unit"])
    phases = "; ".join(_phase_margin(item, sign_of, real, imag * S) for item, sign_of in at_unit_gain)
    stable = f"The {name} is {'' if is_stable else 'not '}stable in negative unity feedback"
    found = f"its gain margins are: {gains}. Its phase margins are: {phases or 'none'}"
    return f"{stable}. To eight digits, and without the ends of the axis, {found}."


def root_locus(problem: Node, claim: Node, evidence: Node) -> str:
    """The gain `-1/L` where it is stationary on the real axis, and where it is real on the boundary."""
    n, d, period, name = _single(problem)
    require(n and n.gcd(d) == 1, "the loop is not in lowest terms")
    slope, excess = n * d.derivative() - n.derivative() * d, d.degree - n.degree
    right = _gain_margins(slope, n * d, d * d, None, claim["right"])
    left = _gain_margins(slope.reflected(), (n * d).reflected(), (d * d).reflected(), None, claim["left"])
    real, imag, _, bottom = roots.axis_parts(n, d, problem.discrete)
    found = _gain_margins(imag, real, bottom, period, claim["crossings"])
    centroid = [over(n.monic()[n.degree - 1] - d[d.degree - 1], excess)] if excess else []
    equal(centroid, claim["centroid"].numbers(), "the centroid")
    breaks = f"has real break points with these gains. Right of 0: {right}. Left of 0, by distance: {left}"
    crosses = f"Between the ends of the boundary it crosses with these gains and frequencies: {found}"
    asymptotes = f"The centroid of its asymptotes is {show(centroid)}"
    return f"To eight digits, the root locus of the {name} {breaks}. {crosses}. {asymptotes}."


def bandwidth(problem: Node, claim: Node, evidence: Node) -> str:
    """Every frequency at which the squared gain is `ratio` times that at frequency zero."""
    n, d, period, name = _single(problem)
    _, _, top, bottom = roots.axis_parts(*_lowest(n, d), problem.discrete)
    require(top[0] and 0 < (ratio := problem["ratio"].rational()) < 1, "there is no gain to fall from")
    level = top - bottom * over(top[0] * ratio, bottom[0])
    found = [item["frequency"].rational() for item, _ in _crossovers(level, bottom, period, claim["falls"])]
    where = f"first at the frequency {decimals(found[0])}, to eight digits" if found else "at no inner point"
    return f"The squared gain of the {name} is {show(ratio)} times that at frequency 0 {where}."


def error_constants(problem: Node, claim: Node, evidence: Node) -> str:
    """The loop is stable, and `L` tends to `gain/q^type`, with `q = s` or `q = (z - 1)/T`."""
    n, d, period, name = _single(problem)
    order, gain, point = claim["type"].integer(), claim["gain"].number(), int(problem.discrete)
    others, rest = divmod(d, ((S - point) / (period or 1)) ** order)
    require(_closes_stably(n, d, problem.discrete) and not rest, "there is no such limit")
    equal(over(n(point), others(point)), gain, "the error constant")
    return f"The {name} is a stable loop of type {order}, whose error constant of that order is {show(gain)}."


def step_samples(problem: Node, claim: Node, evidence: Node) -> str:
    """The first samples of `y/y(inf) - 1` are computed. The energy that is left bounds all the later ones."""
    n, d, _, name = _single(problem)
    require(problem.discrete and n.degree <= d.degree and roots.is_stable(d, True), "it does not settle")
    error = Form(Matrix([[(n / (final := over(n(1), d(1))) - d) // (S - 1) * S]], 1), d)
    errors = [term.trace() for term in islice(error.series(), evidence["samples"].integer() + 1)]
    left, peak = error.energy(True) - sum(e * e for e in errors), max(errors)
    band, low, high = (problem[key].rational() for key in ("band", "low", "high"))
    require(band > 0 and peak > 0 and left < min(band * band, peak * peak), "the later samples may matter")
    firsts = [next((k for k, e in enumerate(errors) if not e < x), -1) for x in (low - 1, high - 1, peak)]
    settled = max((k + 1 for k, e in enumerate(errors) if e * e > band * band), default=0)
    equal([*firsts, settled, peak, final], claim["figures"].numbers(), "the list of figures")
    levels = f"{show(low)}, {show(high)} and its peak of {show(1 + peak)}"
    rise = f"It first reaches {levels} times that at samples {firsts}"
    end = f"It stays within the share {show(band)} from sample {settled} on, and no sooner"
    return f"The step response of the {name} tends to {show(final)}. {rise}. {end}."


def nyquist(problem: Node, claim: Node, evidence: Node) -> str:
    """`det(I + L)` is the closed-loop over the open-loop polynomial, so it winds `Z - P` times."""
    L = (G := systems.system(problem)).transfer()
    top, bottom = (L.L + L.d).det(), L.d**L.L.ncols
    require(top.degree >= bottom.degree and (L.is_proper() or not problem.discrete), "the loop is ill-posed")
    require(G is not L or L.poles().divides(L.d), "d is no characteristic polynomial")
    (_, boundary, P), (_, on, Z) = (roots.counts(p, problem.discrete) for p in (L.d, top * L.d // bottom))
    hits = bool(on and roots.counts(top // top.gcd(bottom), problem.discrete)[1])
    equal([P, boundary, Z, not (on or Z)], [*claim["counts"].integers(), claim["stable"].flag()], "the count")
    equal(None if hits else Z - P, claim["turns"].rational() if "turns" in claim else None, "the winding")
    curve = "passes through -1" if hits else f"encircles -1 clockwise {Z - P} times"
    poles = f"{P} unstable poles and {boundary} on the boundary, and the closed loop {Z} and {on}"
    return f"The Nyquist curve of the {problem.time} loop {G} {curve}. The open loop has {poles}."


def complex_values(problem: Node, claim: Node, evidence: Node) -> str:
    """Modulo `(s - x)^2 + y^2`, the polynomial `(s - x)/y` is the imaginary unit."""
    H, found = (G := systems.system(problem)).transfer(), []
    for item in claim["values"]:
        x, y, (real, imag) = item["x"].number(), item["y"].number(), item.matrices("real", "imag")
        modulus, unit = ((S - x) ** 2 + y * y, (S - x) / y) if y else (S - x, Poly())
        require(H.d % modulus and (y or not imag), "a point is a pole, or real where the value is not")
        require(all(map(modulus.divides, (H - (real + imag * unit)).L.entries)), "a value is another")
        found.append(f"{real} + j {imag} at {show(x)} + j {show(y)}")
    return f"The {problem.time} system {G} has these values: {'; '.join(found) or 'none'}."


def _is_never_negative(p: Poly) -> bool:
    """For `x > 0`. It changes sign at the roots of odd multiplicity, which an alternating sum counts."""
    layers = list(roots.real_layers(p // p.gcd(S ** len(p.c)), 0))
    return not p or (sum(layers[::2]) == sum(layers[1::2]) and p.c[-1] > 0)


def passivity(problem: Node, claim: Node, evidence: Node) -> str:
    """`G + G*` has no negative principal minor on the axis, and `(I + G)^-1` no pole on the right."""
    G = systems.form(problem)
    H = G.substituted(1 + S, 1 - S) if problem.discrete else G
    form, m = H.L * H.d.reflected() + H.L.T.map(Poly.reflected) * H.d, H.L.ncols
    minors = (form.part(i, i).det() for k in range(m) for i in combinations(range(m), k + 1))
    holds = all(_is_never_negative(roots.on_axis(p)[0]) for p in minors)
    holds = holds and not roots.counts((H.L + H.d).det() * H.poles() // H.d**m)[2]
    equal(holds, claim["passive"].flag(), "the claim on passivity")
    return f"The {problem.time} transfer matrix {G} is {'' if holds else 'not '}positive real."
