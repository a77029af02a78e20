"""Stability of polynomials, models and loops."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from exactctrl.algebra.linear.blocks import diagonal_blocks
from exactctrl.algebra.linear.sampled import continuous_poles
from exactctrl.algebra.reading.constructors import as_list, poly, ratmatrix
from exactctrl.algebra.roots.root import Root, distinct_roots, kept_apart, list_roots
from exactctrl.algebra.roots.root_counts import RootCounts, count_roots
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.algebra.values.value import Value, all_rational
from exactctrl.answers import answering, lazy, pose
from exactctrl.conditions import unrecorded
from exactctrl.errors import InputError, Undecided
from exactctrl.provenance import NeverStable
from exactctrl.results import Result, Verdict
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import Model, characteristic_polynomial, ss, state_matrix, system
from exactctrl.systems.models.interconnect import common_time_base, feedback, loop_partner, loop_sign
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.timebase import is_discrete, time_base, time_base_for, variable_of
from exactctrl.systems.models.transfer import TransferMatrix

_NAMED_UP_TO = 64  # the degree up to which a reason lists the offending roots; finding them is the slow part
_APART_FROM = 32  # states


@dataclass(frozen=True, repr=False)
class Spectrum(Result):
    """A characteristic polynomial, and how many of its roots lie on each side of the boundary."""

    polynomial: Polynomial
    counts: RootCounts
    discrete: bool

    @staticmethod
    def of(p: Polynomial, discrete: bool) -> "Spectrum":
        """The spectrum of `p`."""
        if discrete and (before := continuous_poles(p)):  # sampling takes the axis to the circle
            counts = count_roots(before)
            return Spectrum(p, replace(counts, stable=counts.stable + p.degree - before.degree), discrete)
        return Spectrum(p, count_roots(p, discrete), discrete)

    @lazy
    def modes(self) -> tuple[Root, ...]:
        """The distinct roots that are not strictly stable."""
        if self.counts.all_stable:
            return ()
        modes = tuple(root for root in distinct_roots(self.polynomial) if root.side(self.discrete) >= 0)
        return kept_apart(modes) if self.polynomial.parameters else modes

    def sentence(self, noun: str) -> str:
        """Where the roots lie, in words; `noun` is what one is called, as in "pole"."""
        inside, on, outside = (
            ("inside the unit circle", "on the unit circle", "outside the unit circle")
            if self.discrete
            else ("in the open left half plane", "on the imaginary axis", "in the open right half plane")
        )
        if self.counts.all_stable:
            return f"every {noun} is {inside}" if self.counts.stable else f"there is no {noun}"
        places = [(self.counts.unstable, outside), (self.counts.boundary, on)]
        text = " and ".join(f"{n} {noun}{' is' if n == 1 else 's are'} {where}" for n, where in places if n)
        try:
            with unrecorded():  # the list stays true where two of its roots meet
                return f"{text}: {list_roots(self.modes)}" if self.polynomial.degree <= _NAMED_UP_TO else text
        except Undecided:
            return text


def subject_of(x: Any, dt: Any = None, name: str = "x") -> Model | Polynomial:
    """A model, or a polynomial in the variable of its time base, whichever `x` stands for.

    A flat list, or text without a denominator, is a polynomial. A square constant matrix is an `A`.
    """
    if not isinstance(x, Model):
        items = as_list(x)
        if isinstance(x, Polynomial) or (items is not None and all(as_list(c) is None for c in items)):
            p = poly(x, name=name)
            return p.with_var(variable_of(time_base_for(p.var, dt)))
        if (
            items is not None
            or isinstance(x, str | Value)
            or type(x).__module__.startswith(("numpy", "sympy.core", "sympy.polys", "sympy.matrices"))
            or hasattr(x, "toarray")  # a sparse matrix
        ):
            R = ratmatrix(x, name)
            written_as_matrix = not isinstance(x, str) or "[" in x
            if (
                R.is_constant
                and R.nrows == R.ncols
                and (R.nrows > 1 or (written_as_matrix and not _is_entry(x)))
            ):
                A = state_matrix(R)
                n = A.nrows
                return StateSpace(
                    A, Matrix.zeros(n, 0), Matrix.zeros(0, n), Matrix.zeros(0, 0), time_base(dt)
                )
            if R.nrows == 1 and (R.is_constant or (R.ncols == 1 and R.is_polynomial)):
                return subject_of(poly(R, name=name), dt, name)
    return system(x, name, dt)


def _is_entry(x: Any) -> bool:
    return not isinstance(x, str | list | tuple) and not hasattr(x, "shape")


def polynomial_of(subject: Model | Polynomial) -> Polynomial:
    """The polynomial whose roots decide stability. That of a model has no parameter in a denominator."""
    if not isinstance(subject, Polynomial):
        p = characteristic_polynomial(subject).with_var(subject.var)
        return p.primitive() if p.parameters and p.conditions else p
    if subject.degree < 1 and subject.parameters:
        raise InputError(
            f"{subject} has no variable: write the polynomial in s or z, as other names are parameters"
        )
    return subject


def _spectrum_for_verdict(subject: Model | Polynomial) -> Spectrum:
    try:
        return _spectrum(subject)
    except Undecided:
        # Enclosures may hide a cancellation, but a stable denominator is stable whatever cancels.
        if isinstance(subject, TransferMatrix) and not subject.is_exact:
            spectrum = _spectrum(subject.rational_matrix().common_denominator()[1].with_var(subject.var))
            if spectrum.counts.all_stable:
                return spectrum
        raise


def _unstable_entry(G: TransferMatrix) -> Verdict | None:
    """Enclosures may not show which poles the entries share, but a pole of one entry is a pole of all."""
    for i, j in (
        product(range(G.noutputs), range(G.ninputs)) if G.shape != (1, 1) and not G.parameters else ()
    ):
        with suppress(Undecided):
            if not (spectrum := _spectrum(G[i, j])).counts.all_stable:
                return Verdict(False, f"in entry [{i}, {j}], {spectrum.sentence('pole')}", spectrum)
    return None


def _nowhere_stable(varying: NeverStable) -> Verdict:
    return Verdict(False, f"it is stable at no point: {varying}", varying)


def _spectrum(subject: Model | Polynomial) -> Spectrum:
    p = polynomial_of(subject)
    return Spectrum.of(p, p._var == "z")


@answering
def root_counts(x: Any, *, dt: Any = None) -> RootCounts:
    """How many roots or poles are `.stable`, on the `.boundary` and `.unstable`, with multiplicity.

    `x` is whatever `is_stable` takes.

    `dt` gives the time base where the data do not show it: 0 for continuous time, `True` or a period for
    discrete.

    >>> ec.root_counts("(s^2+1)^2 (s-3)(s+1)")
    RootCounts(stable=1, boundary=4, unstable=1)
    """
    subject = subject_of(x, dt)
    pose(x=subject)
    return _spectrum(subject).counts


@answering
def is_stable(x: Any, *, dt: Any = None) -> Verdict:
    """Whether every root or pole is in the open left half plane, or inside the unit circle.

    `x` is a model, a polynomial or a square matrix. Hidden modes count, and an improper model is not stable.
    The witness has the `.polynomial`, its `.counts` and the offending `.modes`.

    `dt` gives the time base where the data do not show it: 0 for continuous time, `True` or a period for
    discrete.

    >>> ec.is_stable("1/(s^2 - s - 2)")
    Verdict(no: 1 pole is in the open right half plane: 2)
    >>> ec.is_stable("z^2 - z + 1/2")
    Verdict(yes: every root is inside the unit circle)
    """
    subject = subject_of(x, dt)
    pose(x=subject)
    try:
        spectrum = _spectrum_for_verdict(subject)
    except NeverStable as varying:
        return _nowhere_stable(varying)
    except Undecided:
        if isinstance(subject, TransferMatrix) and (refuted := _unstable_entry(subject)) is not None:
            return refuted
        raise
    noun = (
        "root"
        if isinstance(subject, Polynomial)
        else "eigenvalue"
        if isinstance(subject, StateSpace)
        else "pole"
    )
    if spectrum.counts.all_stable and not isinstance(subject, Polynomial) and not subject.is_proper:
        verdict = Verdict(False, "the system is improper: it has a pole at infinity", spectrum)
    else:
        verdict = Verdict(spectrum.counts.all_stable, spectrum.sentence(noun), spectrum)
    return verdict


@dataclass(frozen=True, repr=False)
class IllPosedLoop(Result):
    """`det(I - sign P C)`, which vanishes identically or at infinity."""

    return_difference: Any


def _is_quicker_apart(P: StateSpace, C: Model) -> bool:
    """Whether `P` is large and falls into blocks, which closing a loop of few channels would join."""
    is_large = P.nstates >= _APART_FROM and min(P.shape) <= 2
    return is_large and all_rational(P, C) and len(diagonal_blocks(P.A)) > 1


def _lacks_a_pole(G: Model) -> bool:
    """Whether `G` is a form `L/d` with a pole that `d` does not count, and that a loop might thus hide."""
    if not isinstance(G, CharacteristicForm) or min(G.shape) < 2 or not G.is_exact:
        return False
    with unrecorded():  # what divides for most values of the parameters divides for all
        return bool(G.d % characteristic_polynomial(TransferMatrix(G.rational_matrix(), G.dt)))


def loop_polynomial(P: Model, C: Model, sign: int) -> Polynomial | IllPosedLoop:
    """The monic `d_P d_C det(I - sign P C)`, with the hidden modes of both."""
    dt = common_time_base([P, C])
    P, C = P.with_dt(dt), C.with_dt(dt)
    if isinstance(P, StateSpace) and C.is_proper and not _is_quicker_apart(P, C):
        K = ss(C)
        if (P.D @ K.D * -sign + Matrix.identity(P.noutputs)).det():
            return characteristic_polynomial(feedback(P, K, sign))
    G, H = P.rational_matrix(), C.rational_matrix()
    loop = G @ H if P.noutputs <= P.ninputs else H @ G
    difference = (RationalMatrix.identity(loop.nrows) - loop * sign).det()
    if not difference.num.leading or difference.relative_degree > 0:
        return IllPosedLoop(system(difference, dt=dt))
    open_loop = characteristic_polynomial(P) * characteristic_polynomial(C)
    closed, rest = divmod(open_loop * difference.num, difference.den)
    if (rest.is_exact and rest) or _lacks_a_pole(P) or _lacks_a_pole(C):
        raise InputError("a characteristic form in the loop is not realizable; is_realizable says why")
    return closed.monic().with_var(P.var)


@answering
def is_internally_stable(P: Any, C: Any, sign: int = -1) -> Verdict:
    """Whether the loop `u = sign C y` is well posed and `d_P d_C det(I - sign P C)` is stable.

    Modes that cancel between `P` and `C`, or hide in either, count. `C` may be improper, as a PID is.

    >>> ec.is_internally_stable("1/(s-1)", "(s-1)/(s+1)")
    Verdict(no: 1 closed-loop pole is in the open right half plane: 1)
    """
    P, sign = system(P, "P"), loop_sign(sign)
    C = loop_partner(P, system(C, "C"), "C")
    pose(P=P, C=C, sign=sign)
    closed = loop_polynomial(P, C, sign)
    if isinstance(closed, IllPosedLoop):
        verdict = Verdict(
            False, "the loop is ill-posed: its return difference is singular at infinity", closed
        )
    else:
        try:
            spectrum = Spectrum.of(closed, is_discrete(common_time_base([P, C])))
        except NeverStable as varying:
            return _nowhere_stable(varying)
        verdict = Verdict(spectrum.counts.all_stable, spectrum.sentence("closed-loop pole"), spectrum)
    return verdict
