"""The H-infinity norm: an exact comparison with a level, and a proved bracket.

Both look at the transfer matrix, so a hidden mode has no effect; `is_stable` sees those.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from math import inf
from typing import Any

from exactctrl.algebra.approximate.decimals import magnitude, power_of_ten, shortest_between
from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.roots.half_angle import circle_angle, circle_point
from exactctrl.algebra.roots.positive_roots import positive_roots
from exactctrl.algebra.roots.real_numbers import real_roots
from exactctrl.algebra.text.printing import is_decimal
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.algebra.values.value import all_rational, require_numbers, with_fact
from exactctrl.answers import answering, marked, pose
from exactctrl.bounds import check_limit
from exactctrl.errors import InputError, Undecided
from exactctrl.results import Result, Verdict, formed_when_read, later
from exactctrl.showing import message_style
from exactctrl.systems.frequency.bounded_real import storage_matrix
from exactctrl.systems.frequency.long_gain import WIDE, fraction_gain, model_gain
from exactctrl.systems.frequency.singular_value_level import (
    Frequency,
    Gain,
    frequencies_between,
)
from exactctrl.systems.models.constructors import Model, ctf, system, tf
from exactctrl.systems.models.realization import minimal_part
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.timebase import TimeBase, is_discrete
from exactctrl.systems.stability.stability import Spectrum
from exactctrl.systems.stability.uncancelled import confirm_unstable

_DEFAULT_DIGITS = 12
_STORAGE_FROM = 30  # states
LARGE_LOOP = 64  # states, from which a controller makes the characteristic polynomial dearer than a storage
_PEAK_DIGITS = 6  # a peak is flat, so 12 digits of its height fix about half as many of its place


@formed_when_read("spectrum")
@formed_when_read("polynomial")
@dataclass(frozen=True, repr=False)
class NormEvidence(Result):
    """Why the norm is below a level, or is not.

    With "no" for a stable system, the gain reaches the level at `frequency`, which is `point` in the complex
    plane (as real and imaginary part; None at infinity). With "yes", `polynomial` has no root `ω² >= 0`.
    """

    spectrum: Spectrum
    frequency: Frequency | None = None
    point: tuple[Scalar, Scalar] | None = None
    polynomial: Polynomial | None = field(default=None, repr=False)
    _by_balls = False  # whether the "yes" was proved without the exact polynomial
    _by_storage = False  # and whether without the poles too


@dataclass(frozen=True, repr=False)
class HinfNorm(Result):
    """`lower <= ‖G‖∞ < upper`, where the gain at `peak_frequency` is at least `lower`.

    That frequency is near the peak, and need not be the peak itself, so its `repr` is marked with `~`.
    The ends are equal only if they are zero, or `math.inf`; an infinite norm has no peak frequency.
    """

    lower: Scalar | float
    upper: Scalar | float
    peak_frequency: Frequency | None

    def __float__(self) -> float:
        return float(self.lower)


def brief(x: Frequency) -> str:
    """A level or a frequency for a message. These are typed and searched as decimals, so 3/2 shows as 1.5."""
    if not isinstance(x, Scalar):
        return "infinity"
    return x.format(message_style(x)._replace(decimal=x.is_rational and is_decimal(x._rational())))


def positive_number(x: Any, name: str) -> Scalar:
    """Read the argument `name` as a positive number."""
    value = scalar(x, name)
    require_numbers(value, name)
    if value <= 0:
        raise InputError(f"{name} must be positive, not {value}")
    return value


def own_frequency(omega: Frequency, dt: TimeBase) -> Frequency:
    """The frequency that `Gain` calls `ω`: itself, or in discrete time `2 atan(ω)` over the period."""
    if not is_discrete(dt):
        return omega
    angle = circle_angle(omega if isinstance(omega, Scalar) else None)
    return angle / dt if isinstance(dt, Scalar) and not dt.parameters else angle


def gain_of(G: Model) -> tuple[Gain | None, Spectrum]:
    """The gain of `G`, or None if its norm is infinite, and its poles."""
    if isinstance(G, StateSpace):
        require_numbers(G, "G")
        if (spectrum := Spectrum.of(G.A.charpoly(G.var), G.is_discrete)).counts.all_stable:
            return model_gain(G), spectrum
        with suppress(Undecided):  # an enclosed transfer matrix would keep the hidden modes
            if not G.is_exact and (core := minimal_part(G)).nstates < G.nstates:
                return gain_of(core)
    # The common denominator has every pole; with one row or one column it is the pole polynomial.
    L, d = G.rational_matrix().common_denominator()
    if L.parameters or d.parameters:
        require_numbers(G, "G")
    spectrum = Spectrum.of(d.with_var(G.var), G.is_discrete)
    if not (spectrum.counts.all_stable or G.is_exact):
        confirm_unstable(G.rational_matrix(), G.is_discrete)
    if not spectrum.counts.all_stable or L.degree > d.degree:
        return None, spectrum
    if min(G.shape) > 1:
        form = ctf(tf(G))
        L, d = form.L, form.d
    return fraction_gain(L, d, G.is_discrete), spectrum


def why_infinite(spectrum: Spectrum) -> str:
    """The reason for an infinite norm."""
    cause = "the system is improper" if spectrum.counts.all_stable else spectrum.sentence("pole")
    return f"the norm is infinite: {cause}"


def _touching(level: Polynomial) -> Scalar:
    """A frequency at which the gain touches the level without crossing it: a multiple root."""
    if not level.is_exact:
        raise Undecided("the enclosures cannot tell whether the gain reaches the level; compute more digits")
    return real_roots(level.gcd(level.derivative())(Polynomial.variable() ** 2))[-1]


def _shortened(gain: Gain, omega: Scalar, gamma: Scalar) -> Scalar:
    """`ω` with as few digits as keep the gain above `γ`."""
    digits = 1
    while gain.compare(omega.rounded(digits), gamma) <= 0:
        digits *= 2
    return omega.rounded(digits)


def _spectrum_of(G: Model) -> Spectrum:
    return gain_of(G)[1]


def _level_of(G: Model, gamma: Scalar) -> Polynomial:
    gain, _ = gain_of(G)
    assert gain is not None
    return gain.level_polynomial(gamma)


def _proved_in_balls(G: Model, gamma: Scalar, spectrum: Spectrum) -> NormEvidence:
    """The evidence for a "yes" that balls proved. Its long exact parts are formed when they are read."""
    return marked(NormEvidence(spectrum, polynomial=later(_level_of, G, gamma)), _by_balls=True)


def _below(stable: str, gamma: Scalar, evidence: NormEvidence) -> Verdict:
    reason = f"the {stable} is stable, and its gain is below {brief(gamma)} at every frequency"
    return Verdict(True, reason, evidence)


def _is_wide(G: StateSpace) -> bool:
    """Whether the model has so many states, inputs and outputs that its transfer matrix is costly."""
    return G.nstates >= _STORAGE_FROM and min(G.shape) >= WIDE


def _below_by_storage(G: StateSpace, gamma: Scalar) -> Verdict | None:
    """A "yes" if a storage matrix shows every mode stable and `‖G‖∞ < gamma`. None shows nothing."""
    if not all_rational(G, gamma) or storage_matrix(G, gamma) is None:
        return None
    evidence = _proved_in_balls(G, gamma, later(_spectrum_of, G))
    return _below("system", gamma, marked(evidence, _by_storage=True))


def compare_norm(G: Model, gain: Gain, spectrum: Spectrum, gamma: Scalar) -> Verdict:
    """Whether the gain of the stable `G` stays below `gamma`."""

    def reached(omega: Frequency, sign: int) -> Verdict:
        finite = omega if isinstance(omega, Scalar) else None
        point = circle_point(finite) if G.is_discrete else None if finite is None else (ZERO, finite)
        frequency = own_frequency(omega, G.dt)
        reason = f"the gain {'exceeds' if sign else 'equals'} {brief(gamma)} at frequency {brief(frequency)}"
        return Verdict(False, reason, NormEvidence(spectrum, frequency, point))

    if not gamma and 0 in G.shape:  # no singular value to compare, and a norm of 0
        return reached(ZERO, 0)
    try:
        for end in (ZERO, inf):
            if (sign := gain.compare(end, gamma)) >= 0:
                return reached(end, sign)
    except Undecided:  # an enclosure ties with gamma at one end, but the peak may be clear of it
        lower, _, peak = _bracket(gain, None)
        if lower > gamma:
            return reached(peak, 1)
        raise
    hides_modes = isinstance(G, StateSpace) and spectrum.polynomial.degree != G.nstates
    stable = "transfer matrix" if hides_modes else "system"  # `gain_of` leaves modes out only if it must
    for suspects in gain.suspects(gamma):
        if not suspects:
            return _below(stable, gamma, _proved_in_balls(G, gamma, spectrum))
        for omega in suspects:
            if gain.compare(omega, gamma) > 0:
                return reached(_shortened(gain, omega, gamma), 1)
    level = gain.level_polynomial(gamma)
    roots = list(positive_roots(level))
    if not roots:
        return _below(stable, gamma, NormEvidence(spectrum, polynomial=level))
    # The number of singular values above gamma is constant between two roots.
    for omega in frequencies_between(roots):
        if gain.compare(omega, gamma) > 0:
            return reached(_shortened(gain, omega, gamma), 1)
    return reached(_touching(level), 0)


def stable_and_below(G: StateSpace, gamma: Scalar) -> Verdict:
    """Whether every mode of the loop `G` is stable, hidden or not, and `‖G‖∞ < gamma`."""
    if (G.nstates >= LARGE_LOOP or _is_wide(G)) and (proved := _below_by_storage(G, gamma)):
        return proved
    if all_rational(G, gamma):
        what = "the work of an exact proof for a closed loop that has no storage matrix in double precision"
        check_limit("work", G.nstates**3 // 4, what)
    spectrum = Spectrum.of(G.A.charpoly(G.var), G.is_discrete)
    if not spectrum.counts.all_stable:
        return Verdict(False, "the closed loop has a mode that is not stable", NormEvidence(spectrum))
    return compare_norm(G, model_gain(G), spectrum, gamma)


@answering
def hinf_norm_below(G: Any, gamma: Any) -> Verdict:
    """Whether the transfer matrix is stable and `‖G‖∞ < gamma`: exact, also where `gamma` is the norm.

    On "no" for a stable system, the largest singular value is at least `gamma` at `witness.frequency`.

    >>> ec.hinf_norm_below("s/(s^2 + s + 4)", 1)
    Verdict(no: the gain equals 1 at frequency 2)
    >>> bool(ec.hinf_norm_below("s/(s^2 + s + 4)", "1 + 10^-30"))
    True
    """
    G, gamma = system(G, "G"), scalar(gamma, "gamma")
    pose(G=G, gamma=gamma)
    require_numbers(gamma, "gamma")
    if gamma < 0:
        raise InputError(f"gamma bounds a norm, so it cannot be negative: {gamma}")
    if isinstance(G, StateSpace) and _is_wide(G) and (proved := _below_by_storage(G, gamma)):
        return proved
    gain, spectrum = gain_of(G)
    if gain is None:
        return Verdict(False, why_infinite(spectrum), NormEvidence(spectrum))
    return compare_norm(G, gain, spectrum, gamma)


def _bracket(gain: Gain, width: Scalar | None) -> tuple[Scalar, Scalar, Frequency]:
    """The level-set iteration: the gain between two crossings of one level gives the next level."""

    def best(candidates: list[Frequency]) -> tuple[Scalar, Frequency]:
        digits = _DEFAULT_DIGITS + 1
        if width is not None and (size := max(gain.floor(omega, 2) for omega in candidates)):
            digits = max(magnitude(size) - magnitude(width) + 3, 3)
        return max(((gain.floor(omega, digits), omega) for omega in candidates), key=lambda pair: pair[0])

    guess = gain.first_guess()
    lower, peak = best([ZERO, inf, ONE if guess is None else guess])
    for k in range(2, gain.order + 2):  # a non-zero entry vanishes at no more frequencies than this
        if not lower:
            lower, peak = best([ONE * k])
    while lower:
        step = power_of_ten(magnitude(lower) + 1 - _DEFAULT_DIGITS) if width is None else width
        step = min(step.bounds()[0], lower)
        upper = shortest_between(lower + step / 2, lower + step)
        for suspects in () if guess is None else gain.suspects(upper):
            if not suspects:
                return lower, upper, peak
            if (found := best([*suspects]))[0] > lower:
                break
        else:
            level = gain.level_polynomial(upper)
            if not (roots := list(positive_roots(level))):
                return lower, upper, peak
            found = best([*frequencies_between(roots), peak])
        lower, peak = found if found[0] > lower else (upper, _touching(level))  # it may only touch the level
    return ZERO, ZERO, ZERO


@answering
def hinf_norm(G: Any, width: Any = None) -> HinfNorm:
    """Rationals with `lower <= ‖G‖∞ < upper`, proved, and the frequency of the peak.

    `upper - lower` is at most `width`; by default the two agree to 12 digits. The norm of an unstable or
    improper system is `math.inf`. Frequencies are in radians per unit of time, or per sample without a
    period.

    >>> norm = ec.hinf_norm("1/(s^2 + s + 1)", width=0.001)
    >>> norm.lower <= 2 / 3**0.5 < norm.upper, norm.upper - norm.lower <= 0.001
    (True, True)
    >>> float(ec.hinf_norm("[3; 4]/(s+1)")), float(ec.hinf_norm("1/(s-1)"))
    (5.0, inf)
    """
    G = system(G, "G")
    pose(G=G)
    if width is not None:
        width = positive_number(width, "width")
        check_limit("digits", -100 * magnitude(width), "a hundred times the number of digits of width")
    gain, _ = gain_of(G)
    if gain is None:
        return HinfNorm(inf, inf, None)
    lower, upper, peak = _bracket(gain, width)
    frequency = own_frequency(peak, G.dt)
    if isinstance(frequency, Scalar) and frequency.is_rational and 1e-300 < float(frequency) < 1e300:
        frequency = with_fact(frequency, "near", _PEAK_DIGITS)
    return HinfNorm(lower, upper, frequency)
