"""A controller in doubles, with a proof that those very numbers stabilize the loop.

A double is a rational number, so the rounded loop is tested exactly, like any other. What rounding does to a
controller depends on its coordinates. Beside the given ones, those are tried in which the states' frequency
responses are orthonormal over the band of the closed-loop poles. No output is then the small difference of
large terms, as it is in a companion form. Unlike a Gramian, this serves an unstable controller too.
"""

from dataclasses import dataclass, field
from math import isfinite, pi
from typing import Any

from exactctrl.algebra.approximate.decimals import magnitude, rounded
from exactctrl.algebra.approximate.matrix_sign import from_doubles, rounded_solve
from exactctrl.algebra.approximate.orthonormal import normalizing_basis
from exactctrl.algebra.roots.root_counts import circle_to_axis
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.matrix_base import shape_text
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ZERO
from exactctrl.answers import answering, lazy, pose
from exactctrl.design.conditioning.gains import require_numbers
from exactctrl.design.conditioning.observer import known_states
from exactctrl.design.dual.loop import read_models, require_causal
from exactctrl.errors import InputError, Undecided
from exactctrl.results import Result, Verdict
from exactctrl.systems.models.constructors import Model, ctf, ss
from exactctrl.systems.models.interconnect import loop_sign
from exactctrl.systems.models.realization import minimal_part
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.stability.stability import Spectrum, is_internally_stable, loop_polynomial

_DOUBLE = 16  # about the significant digits of a double
_SPARE = 10  # given coordinates are kept without a search if this many digits are enough in them
_MOST_DIGITS = 256
_SMALL_DETERMINANT = 4
_WIDEST = 150  # decades of frequency, whose squares are still doubles


def feedback_part(P: StateSpace, K: StateSpace) -> StateSpace:
    """The columns of `K` for the measurements. Any before them take references."""
    return K[:, K.ninputs - P.noutputs :]


@dataclass(frozen=True)
class _Loop:
    """The plant, and the sign with which a controller is fed back around it."""

    P: StateSpace
    sign: int

    def is_stable(self, K: StateSpace | None) -> bool:
        """Whether the loop with `K` is proved well posed and stable."""
        if K is None:
            return False
        try:
            closed = loop_polynomial(self.P, feedback_part(self.P, K), self.sign)
            return isinstance(closed, Polynomial) and Spectrum.of(closed, K.is_discrete).counts.all_stable
        except Undecided:
            return False

    def digits(self, K: StateSpace, too_few: int = 0, enough: int = _DOUBLE) -> int | None:
        """Decimal digits of `K` that keep the loop stable, where one fewer does not; None past the limit."""
        while not self.is_stable(rounded(K, enough)):
            if enough >= _MOST_DIGITS:
                return None
            too_few, enough = enough, 2 * enough
        while enough - too_few > 1:
            middle = (too_few + enough) // 2
            too_few, enough = (too_few, middle) if self.is_stable(rounded(K, middle)) else (middle, enough)
        return enough


def _frequencies(closed: Polynomial, discrete: bool, least: int) -> list[complex]:
    """At least so many points of the axis or the circle, evenly in logarithm over the closed-loop poles."""
    decades = [magnitude(c) for c in (circle_to_axis(closed) if discrete else closed).ascending]
    # The ends of the Newton polygon have about the slopes of the least and the largest root.
    low = min((decades[0] - e) / k for k, e in enumerate(decades) if k) - 1
    high = max((e - decades[-1]) / k for k, e in enumerate(reversed(decades)) if k) + 1
    low, high = (min(max(end, -_WIDEST), _WIDEST) for end in (low, high))
    count = least + int(high - low)
    points = [1j * 10 ** (low + (high - low) * (k + 1 / pi) / count) for k in range(count)]
    return [(1 + s) / (1 - s) for s in points] if discrete else points


def _normalized(K: StateSpace, closed: Polynomial) -> StateSpace | None:
    """Nearly the minimal part of `K`, with states orthonormal over the band of the stable `closed`."""
    K = minimal_part(K) if K.is_exact else K
    if not (n := K.nstates):
        return K
    found = normalizing_basis(K.A, K.B, _frequencies(closed, K.is_discrete, n // 2 + 1))
    if found is None:
        return None
    T, digits = found
    A, B, C = (rounded(M, digits) for M in (K.A, K.B, K.C))
    moved = rounded_solve(T, Matrix.hstack([A @ T, B]), digits)
    if moved is None:
        return None
    A, B, C = (_denoised(M, digits // 2) for M in (moved[:, :n], moved[:, n:], C @ T))
    return StateSpace(A, B, C, K.D, K.dt)


def _denoised(M: Matrix, digits: int) -> Matrix:
    """Without the entries that are `digits` decades below the largest, and so probably errors of rounding."""
    floor = max(map(abs, M.entries), default=ZERO) / 10**digits
    return M.map(lambda x: x if abs(x) > floor else ZERO)


def in_doubles(K: StateSpace) -> StateSpace | None:
    """The model with each entry replaced by the exact value of the nearest double; None if one overflows."""
    floats = [[float(x) for x in M.entries] for M in K.matrices]
    if not all(isfinite(x) for entries in floats for x in entries):
        return None
    A, B, C, D = (from_doubles(*M.shape, entries) for M, entries in zip(K.matrices, floats))
    return StateSpace(A, B, C, D, K.dt)


def in_decimals(K: StateSpace) -> str:
    """The matrices as text, with the shortest decimals that a compiler reads as the same doubles."""
    texts = ("; ".join(", ".join(repr(float(x)) for x in row) for row in M) for M in K.matrices)
    return "\n".join(f"{name} = [{text}]" for name, text in zip("ABCD", texts))


@dataclass(frozen=True, repr=False)
class RoundedController(Result):
    """A realization `K` whose entries are exactly doubles, and which is proved to stabilize the plant.

    `coordinates` is "given" or "normalized". `numpy.array(K.A)` and `K.to_control()` lose nothing.
    """

    K: StateSpace
    coordinates: str
    _unrounded: StateSpace = field(repr=False)
    _plant: StateSpace = field(repr=False)
    _sign: int = field(repr=False)

    @lazy
    def digits(self) -> int:
        """Significant decimal digits at which this realization is proved to stabilize; one fewer fails.

        It is a measure of fragility, found by bisection, and says nothing of other lengths.
        """
        if (found := _Loop(self._plant, self._sign).digits(self._unrounded)) is None:
            raise Undecided(f"the doubles stabilize the loop, but {_MOST_DIGITS} decimal digits do not")
        return found

    def _shown(self) -> list[tuple[str, Any]]:
        return [*super()._shown(), ("digits", self.digits)]


def loop_verdict(P: StateSpace, K: Model, sign: int) -> Verdict:
    """Internal stability. A small determinant is far cheaper than the long numbers of a realization."""
    if isinstance(K, StateSpace) or min(P.shape) > _SMALL_DETERMINANT:
        return is_internally_stable(P, feedback_part(P, ss(K)), sign)
    return is_internally_stable(ctf(P), ctf(K)[:, K.ninputs - P.noutputs :], sign)


def _too_fragile(digits: int | None) -> Undecided:
    need = f"{digits} significant digits" if digits else f"more than {_MOST_DIGITS} significant digits"
    error = Undecided(
        "the design is too fragile for doubles: rounded to them, no realization that was tried is proved to "
        f"keep the loop stable. The best needs {need}, and a double has about {_DOUBLE}. Design it again "
        "with robust=True, and leave the poles free or spread them apart"
    )
    vars(error).update(digits=digits)
    return error


@answering
def round_controller(P: Any, K: Any, sign: int = -1) -> RoundedController:
    """A realization of the controller `K` in doubles, proved to stabilize the plant `P` with `u = sign K y`.

    The result has the realization `.K`, and the significant `.digits` that it needs. The last columns of `K`
    take the measurements, and any before them references: use `sign=1` for the controller of `match_model`.
    If the design is too fragile for doubles, `Undecided` says so, and has the `.digits` that it would need.
    The proof is of the stored coefficients, not of the arithmetic that runs them.

    >>> found = ec.round_controller("1/(s-1)", "4/3")
    >>> print(found.K.D, found.digits)
    [6004799503160661/4503599627370496] 2
    """
    plant, controller = read_models(P=P, K=K)
    sign = loop_sign(sign)
    require_causal(plant, "P")
    require_causal(controller, "K")
    require_numbers("rounding", plant, controller)
    p, m = plant.shape
    if controller.noutputs != m or controller.ninputs < p:
        raise InputError(
            f"K must have {m} row(s), one per plant input, and end with {p} column(s) for the measurements, "
            f"but it is {shape_text(controller.shape)}"
        )
    states = known_states(K)
    P, given = ss(plant), ss(controller) if states is None else states.with_dt(controller.dt)
    pose(P=P, K=controller, sign=sign)
    controller = controller if states is None else given
    loop = _Loop(P, sign)
    if not (verdict := loop_verdict(P, controller, sign)):
        other = f"; with sign={-sign} it does" if loop_verdict(P, controller, -sign) else ""
        raise InputError(f"K does not stabilize P even before rounding: {verdict.reason}{other}")
    candidates = {"given": given}
    if not loop.is_stable(rounded(given, _SPARE)):
        normalized = _normalized(given, verdict.witness.polynomial)
        candidates = candidates if normalized is None else {"normalized": normalized, **candidates}
    for coordinates, realization in candidates.items():
        if (doubles := in_doubles(realization)) is not None and loop.is_stable(doubles):
            return RoundedController(doubles, coordinates, realization, P, sign)
    if all(in_doubles(realization) is None for realization in candidates.values()):
        raise Undecided(
            "the controller's coefficients overflow doubles; change the units of the plant's signals"
        )
    needs = [loop.digits(realization, _DOUBLE, 2 * _DOUBLE) for realization in candidates.values()]
    raise _too_fragile(min(filter(None, needs), default=None))
