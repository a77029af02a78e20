"""Gain, phase and delay margins, with every crossover isolated exactly."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple

from exactctrl.algebra.fields.enclosure import exact_if_known
from exactctrl.algebra.fields.exponential import quickly_in_balls
from exactctrl.algebra.fields.refinable import as_enclosure
from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.roots import angles
from exactctrl.algebra.roots.exact_roots import lowered
from exactctrl.algebra.roots.real_numbers import real_roots, sqrt
from exactctrl.algebra.roots.root import Root
from exactctrl.algebra.roots.root_counts import circle_to_axis
from exactctrl.algebra.roots.transcendental import PLAIN_ANGLES, wrapped
from exactctrl.algebra.text.printing import TEXT, Style
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.answers import answering, pose
from exactctrl.bounds import check_limit, limits, whole_number
from exactctrl.errors import InputError, Undecided
from exactctrl.results import Result, Verdict
from exactctrl.systems.frequency.delayed_loop import negative_crossings, poles_gained
from exactctrl.systems.models.constructors import Model, single_loop, tf
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.systems.stability.formula_result import Formula, readable
from exactctrl.systems.stability.stability import Spectrum, is_internally_stable
from exactctrl.typesetting import typeset


class PhaseCrossover(NamedTuple):
    """A frequency at which `L` is real and negative, and `gain_margin = -1/L` there."""

    frequency: Any
    gain_margin: Scalar


class GainCrossover(NamedTuple):
    """Where `|L| = 1`: the angle from -1 to `L` in degrees, and the least delay that closes it."""

    frequency: Any
    phase_margin: Scalar
    delay_margin: Any


@dataclass(frozen=True, repr=False)
class Margins(Result):
    """The margins nearest to instability, and every crossover by rising frequency. `math.inf` is no limit.

    They are distances to instability only if the loop is `stable`. Where crossovers fill whole bands, as
    for `1/s^2` or an all-pass, `isolated` is False and the lists hold the points where a margin is extreme.
    A delay brings phase crossovers without end. They are listed until no later one can be nearer to -1.
    """

    gain_margin: Any
    phase_margin: Any
    delay_margin: Any
    phase_crossovers: tuple[PhaseCrossover, ...]
    gain_crossovers: tuple[GainCrossover, ...]
    stable: Verdict
    isolated: bool = field(repr=False)

    def _shown(self) -> list[tuple[str, Any]]:
        return [(name, _Shown(value)) for name, value in super()._shown()]

    def _described(self, style: Style | None) -> str:
        bands = "" if self.isolated else "\ncrossovers fill whole bands; only the extreme ones are listed"
        return super()._described(style) + bands


@dataclass(frozen=True, repr=False)
class _Shown(Formula):
    """A field of `Margins`, with its algebraic numbers as decimals unless they are short."""

    value: Any

    def format(self, style: Style = TEXT) -> str:
        def words(text: object) -> str:
            return typeset(str(text)) if style.latex else str(text)

        if isinstance(self.value, tuple):
            at = (
                words(c._fields[1].replace("_", " ") + " ")
                + readable(c[1], style)
                + words(" at frequency ")
                + readable(c[0], style)
                for c in self.value
            )
            return words("; ").join(at) or words("none")
        return readable(self.value, style) if isinstance(self.value, Scalar | float) else words(self.value)


class AxisForm(NamedTuple):
    """Polynomials in `x = w^2` with `L(jw) = (real + jw imag)/bottom` and `|L(jw)|^2 = top/bottom`."""

    real: Polynomial
    imag: Polynomial
    top: Polynomial
    bottom: Polynomial


def axis_form(L: TransferMatrix) -> AxisForm:
    """The loop on the axis; in discrete time, on `z = (1 + jw)/(1 - jw)`."""
    n, d = L.rational_function().cleared()
    if L.is_discrete:
        degree = max(n.degree, d.degree)
        n, d = (circle_to_axis(p, degree) if p else p for p in (n, d))

    def in_x(p: Polynomial, start: int = 0) -> Polynomial:
        return Polynomial.from_ascending(p.ascending[start::2]).reflected()

    cross = n * d.reflected()
    return AxisForm(in_x(cross), in_x(cross, 1), in_x(n * n.reflected()), in_x(d * d.reflected()))


def _undamped(L: TransferMatrix) -> Polynomial:
    """A factor of `imag` in `x = w^2`: that of the pairs of poles on the boundary, if enclosures show it."""
    d = circle_to_axis(L.den) if L.is_discrete else L.den
    d = d.shifted(-next(k for k, c in enumerate(d.ascending) if not c.is_zero))
    with suppress(Undecided):
        return Polynomial.from_ascending(d.gcd(d.reflected()).ascending[::2]).reflected()
    return d**0


def _real_roots_of_factor(f: Polynomial) -> list[Scalar]:
    """Those of a monic irreducible polynomial, ascending. `real_roots` would factor a long one again."""
    if f.degree <= limits.field_degree or not all_rational(f):
        return real_roots(f)
    f = f.map_coefficients(lowered)
    return sorted(root.exact() for k in range(f.degree) if (root := Root(f, k)).is_real)


def frequencies_of(p: Polynomial, avoiding: Polynomial) -> list[tuple[Scalar, Scalar]]:
    """Each `w > 0` with `p(w^2) = 0`, and its square, without the roots of `avoiding`."""
    if p.degree < 1:
        return []
    p = p.shifted(-next(k for k, c in enumerate(p.ascending) if not c.is_zero))
    while p.is_exact and (common := p.gcd(avoiding)).degree:
        p = p // common
    found: list[tuple[Scalar, Scalar]] = []
    for f, _ in p.factors():
        squares = [x for x in _real_roots_of_factor(f) if x > 0]
        if 2 * f.degree > limits.field_degree:
            frequencies = [sqrt(as_enclosure(x)) for x in squares]
        elif squares and all_rational(f):  # quicker than a root in the field of x
            frequencies = real_roots(f(Polynomial.variable() ** 2))[len(squares) :]
        else:
            frequencies = [sqrt(x) for x in squares]
        found += zip(frequencies, squares)
    return sorted(found, key=lambda pair: pair[1])


def sign_change(p: Polynomial, x: Scalar) -> int:
    """1 if `p` rises through its root `x`, -1 if it falls, and 0 if it only touches zero."""
    order, p = 1, p.derivative()
    while not p(x):
        order, p = order + 1, p.derivative()
    return p(x).sign() * (order % 2)


def _distance(gain: Scalar) -> Scalar:
    """How far a gain margin is from 1, up or down."""
    return gain if gain >= 1 else 1 / gain


def _least(items: Sequence[Any], key: Callable[[Any], Scalar]) -> Any:
    """The item of least key; the first, among those whose enclosures cannot be told apart."""
    best = items[0]
    for item in items[1:]:
        try:
            best = item if key(item) < key(best) else best
        except Undecided:
            continue
    return best


class Loop:
    """The crossovers of one loop."""

    def __init__(self, L: TransferMatrix, digits: int) -> None:
        self.form, self.digits, self.discrete = axis_form(L), digits, L.is_discrete
        self.period = L.dt if isinstance(L.dt, Scalar) else ONE
        real, imag, top, bottom = self.form
        self.all_pass, self.all_real = (top - bottom).is_zero, imag.is_zero
        # On a band of crossovers, a margin is extreme where the real part of L is stationary, or is -1.
        self.stationary = (real.derivative() * bottom - real * bottom.derivative()) * (real + bottom)
        # Exactly, a gcd with `real` removes the poles from the crossings. Enclosures must divide them out.
        self.crossings = imag if L.is_exact or not (poles := _undamped(L)).degree else imag // poles
        f = L.rational_function()
        ends = [ONE, -ONE] if self.discrete else [ZERO]
        if not f.is_exact and any(f.den(x).is_zero for x in ends):
            f.confirm_lowest_terms()
        self.ends: list[Scalar | None] = [None if f.den(x).is_zero else f(x) for x in ends]
        if not self.discrete:
            self.ends.append(f.at_infinity() if f.is_proper else None)

    def frequency(self, w: Any) -> Any:
        if not self.discrete or w is ZERO:
            return w
        half = angles.pi(self.digits) / 2 if w is inf else angles.angle(ONE, w, self.digits)
        return 2 * half / self.period

    def phase_crossovers(self) -> list[PhaseCrossover]:
        real, _, _, bottom = self.form
        inner = frequencies_of(self.stationary if self.all_real else self.crossings, real) if real else []
        found = [(w, -bottom(x) / real(x)) for w, x in inner if real(x) < 0]
        first, last = (
            [(w, exact_if_known(-1 / y))] if y is not None and y < 0 else []
            for w, y in zip((ZERO, inf), self.ends)
        )
        return [PhaseCrossover(self.frequency(w), gain) for w, gain in first + found + last]

    def _degrees(self, w: Scalar, x: Scalar, on_real_axis: bool) -> Scalar:
        """The angle of `-L`, where `|L| = 1`."""
        real, imag, _, bottom = self.form
        re = real(x)
        if on_real_axis:
            return ONE * (0 if re < 0 else 180)
        im, scale = imag(x), bottom(x)
        for square, angle in PLAIN_ANGLES.items():
            if x.is_exact and re.is_exact and (4 * re * re - square * scale * scale).is_zero:
                return ONE * (180 - angle if re > 0 else angle) * -im.sign()
        across = angles.rounded_out(w, self.digits) * angles.rounded_out(im, self.digits)
        return angles.angle(-re, -across, self.digits) * 180 / angles.pi(self.digits)

    def _gain_crossover(self, w: Any, degrees: Scalar) -> GainCrossover:
        frequency = self.frequency(w)
        if degrees.is_zero:
            return GainCrossover(frequency, degrees, ZERO)
        if w is inf:  # at the Nyquist frequency, one sample turns 1 into -1
            return GainCrossover(frequency, degrees, self.period)
        lag = (degrees + 360 if degrees < 0 else degrees) * angles.pi(self.digits) / 180
        return GainCrossover(frequency, degrees, lag / angles.rounded_out(frequency, self.digits))

    def gain_crossovers(self) -> list[GainCrossover]:
        _, imag, top, bottom = self.form
        p = self.stationary if self.all_pass else top - bottom
        # A gcd tells exactly at which crossovers L is 1 or -1, even if they are only enclosed.
        on_axis = frequencies_of(p.gcd(imag), bottom) if p.is_exact and p else []
        found: list[tuple[Any, Scalar]] = [(w, self._degrees(w, x, True)) for w, x in on_axis]
        found += [(w, self._degrees(w, x, False)) for w, x in frequencies_of(p, imag)]
        found.sort(key=lambda item: item[0])
        # At frequency 0, and at infinity in continuous time, a real loop cannot turn from 1 to -1.
        start, end = (None if y is None or (y * y - 1) else y for y in self.ends)
        found = [(ZERO, ZERO)] * (start == -1) + found
        if end == -1 or (end is not None and self.discrete):
            found.append((inf, 90 * (end + 1)))
        return [self._gain_crossover(w, degrees) for w, degrees in found]

    def delay_margin(self, crossovers: list[GainCrossover]) -> Any:
        delays, high = [c.delay_margin for c in crossovers], self.ends[1]
        if any(x.is_zero for x in delays) or (not self.discrete and (high is None or abs(high) >= 1)):
            return ZERO  # a gain that does not fall below 1 lets every delay destabilize
        if self.all_pass and self.stationary:
            return None
        return angles.least(delays, self.digits) if delays else inf


class _DelayedLoop(Loop):
    """The crossovers of `L(s) exp(-s delay)`, for a proper `L` that is neither zero nor an all-pass."""

    def __init__(self, L: TransferMatrix, delay: Scalar, digits: int) -> None:
        super().__init__(L, digits)
        self.delay, self.high = delay, abs(L.rational_function().at_infinity())
        self.undelayed = [c for c in super().gain_crossovers() if c.frequency is not inf]

    def phase_crossovers(self) -> list[PhaseCrossover]:
        """Past a crossover, the gain is extreme at its later stationary points and at infinity."""
        real, imag, top, bottom = self.form
        slope = top.derivative() * bottom - top * bottom.derivative()
        extremes = [
            (w, sqrt(as_enclosure(top(x) / bottom(x)))) for w, x in frequencies_of(slope, top * bottom)
        ]
        found = [PhaseCrossover(ZERO, -1 / y) for y in self.ends[:1] if y is not None and y < 0]
        nearest = None
        for w, margin in negative_crossings(real, imag, bottom, self.delay, self.digits):
            found.append(PhaseCrossover(w, margin))
            nearest = _distance(margin) if nearest is None else _least([nearest, _distance(margin)], abs)
            pending = [c.frequency for c in self.undelayed]
            pending += [x for x, gain in extremes if self.high >= 1 or gain * nearest > 1]
            if all(x < w for x in pending):
                break
        return [*found, PhaseCrossover(inf, 1 / self.high)] if self.high and slope else found

    def gain_crossovers(self) -> list[GainCrossover]:
        turn = self.delay * 180 / angles.pi(self.digits)
        return [
            self._gain_crossover(
                w, degrees if w is ZERO else wrapped(degrees - angles.rounded_out(w, self.digits) * turn)
            )
            for w, degrees, _ in self.undelayed
        ]

    def stability(self, without: Verdict) -> Verdict:
        """That of the closed loop, from the verdict without the delay. The witness counts unstable poles."""
        if self.high >= 1:
            return Verdict(
                False, "the gain does not fall below 1 at high frequency, so no delay is safe", inf
            )
        assert isinstance(without.witness, Spectrum)
        counts, level = without.witness.counts, self.form.bottom - self.form.top
        moving = [
            (w, degrees, sign_change(level, w * w)) for w, degrees, _ in self.undelayed if w is not ZERO
        ]
        if counts.boundary > 2 * sum(degrees.is_zero for _, degrees, _ in moving):
            return Verdict(False, "a closed-loop pole stays on the imaginary axis whatever the delay", None)
        if unstable := counts.unstable + poles_gained(moving, self.delay, self.digits):
            poles = "pole is" if unstable == 1 else "poles are"
            return Verdict(False, f"{unstable} closed-loop {poles} in the open right half plane", unstable)
        return Verdict(True, "with the delay, every closed-loop pole is in the open left half plane", 0)


def _with_delay(L: Model, delay: Scalar) -> tuple[Model, Scalar]:
    """The loop and the delay that is left. In discrete time a delay is a power of `z`."""
    if delay < 0:
        raise InputError(f"delay must not be negative, but it is {delay}")
    if delay.is_zero or not tf(L):
        return L, ZERO
    if L.is_discrete:
        steps = delay / L.dt if isinstance(L.dt, Scalar) else delay
        if not steps.is_rational or steps != int(steps):
            raise InputError(f"delay must be a whole number of samples in discrete time, not {steps} of them")
        check_limit("degree", int(steps), "the delay in samples")
        return L * TransferMatrix(1 / Polynomial.variable("z") ** steps, L.dt), ZERO
    form = axis_form(tf(L))
    if not L.is_proper or form.top == form.bottom:
        raise InputError("L is improper or has the gain 1 throughout, so any delay makes the loop unstable")
    return L, delay


@answering
def margins(L: Any, delay: Any = 0, *, digits: int = 15) -> Margins:
    """The gain margin (a ratio), phase margin (degrees) and delay margin of `L` in negative unity feedback.

    Crossovers are the positive real roots of polynomials in `w^2`. Gain margins, and frequencies in
    continuous time, are algebraic numbers; angles and delays are enclosures of `digits` digits.
    With a `delay`, the loop is `L exp(-s delay)`, without any approximation, and the delay margin is further
    delay. In discrete time it must be a whole number of periods.

    >>> m = ec.margins("2/(s(s+1)(s+2))")
    >>> m.gain_margin, m.phase_margin, m.phase_crossovers
    (3, ~32.61309705, (PhaseCrossover(frequency=sqrt(2), gain_margin=3),))
    """
    model, delay = single_loop(L, "L"), scalar(delay, "delay")
    if names := model.parameters or delay.parameters or getattr(model.dt, "parameters", ()):
        raise Undecided(f"the margins depend on {', '.join(names)}; substitute values, or use stable_range")
    digits = whole_number(digits, "digits", 1, "digits")
    model, delay = _with_delay(model, delay)
    pose(L=model, **({"delay": delay} if delay else {}))

    def crossovers(G: TransferMatrix) -> tuple[Loop, list[PhaseCrossover], list[GainCrossover]]:
        loop = _DelayedLoop(G, delay, digits) if delay else Loop(G, digits)
        return loop, loop.phase_crossovers(), loop.gain_crossovers()

    try:
        loop, phase, gain = quickly_in_balls(crossovers, tf(model))
    except Undecided:
        raise Undecided(
            "L: its enclosures cannot tell whether it crosses, touches or misses somewhere; raise "
            "ec.limits.precision, or use an exact model, such as rationalize(L, digits).model"
        ) from None
    stable = is_internally_stable(model, 1)
    return Margins(
        _least([c.gain_margin for c in phase] or [inf], _distance),
        _least([c.phase_margin for c in gain] or [inf], abs),
        loop.delay_margin(gain),
        tuple(phase),
        tuple(gain),
        loop.stability(stable) if isinstance(loop, _DelayedLoop) else stable,
        bool(delay) or not (loop.all_pass or (loop.all_real and _somewhere_negative(loop.form.real))),
    )


def _somewhere_negative(p: Polynomial) -> bool:
    """Whether `p(x) < 0` for some `x > 0`."""
    crossings = (f for f, k in p.squarefree_factors() if k % 2) if p.degree > 0 else ()
    return p.leading < 0 or any(x > 0 for f in crossings for x in real_roots(f))
