"""The draft for the margins of a loop."""

from itertools import pairwise
from math import inf
from typing import Any

from exactctrl.algebra.reading.algebraic_api import real_roots
from exactctrl.algebra.roots import angles
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, Scalar
from exactctrl.certificates.draft import Draft, Part, agree, drafts, uncertifiable
from exactctrl.certificates.encoding import parts_of
from exactctrl.systems.frequency.margins import axis_form
from exactctrl.systems.models.constructors import Model, tf
from exactctrl.systems.models.transfer import TransferMatrix

_DIGITS = 12


def short(x: Any) -> Any:
    """A number to the digits that a claim holds."""
    return x if isinstance(x, float) else x.rounded(_DIGITS)


def at_the_ends(L: TransferMatrix) -> list[Scalar]:
    """The finite values at `s = 0`, or at `z = 1` and `z = -1`.

    The checker leaves these points out, so they decide what is proved, and must not come from the solver.
    """
    f = L.rational_function()
    return [f(x) for x in ([1, -1] if L.is_discrete else [0]) if f.den(x)]


def ascending(items: list[Part], others: list[Part]) -> list[Part]:
    """The items of an answer, which must be in the order of their frequencies, merged with others."""
    agree(all(a["frequency"] <= b["frequency"] for a, b in pairwise(items)), "the order of a list")
    return sorted(items + others, key=lambda item: item["frequency"])


def positive_crossings(L: Model, period: Scalar) -> list[Part]:
    """The frequencies at which the loop is real and positive. No margin lies there, as the checker sees."""
    real, imag, _, _ = (p(Polynomial.variable() ** 2) for p in axis_form(tf(L)))
    found = [w for w in real_roots(imag) if w > 0 and real(w) > 0]
    return [
        {"frequency": short(2 * angles.angle(ONE, w, 20) / period if L.is_discrete else w)} for w in found
    ]


@drafts("margins")
def _margins(answer: Any, L: Model, delay: Any = None) -> Draft:
    """The claim for the crossovers between the ends of the axis. A list with one at an end is left out."""
    period = L.dt if L.is_discrete and isinstance(L.dt, Scalar) else ONE
    if delay or not answer.isolated or not axis_form(tf(L)).imag or not period.is_rational:
        raise uncertifiable(
            "the checker knows isolated crossovers only, without a delay or an irrational period"
        )
    highest = short(angles.pi(20) / period) if L.is_discrete else inf
    phase, gain = (
        [{name: short(x) for name, x in c._asdict().items()} for c in found]
        for found in (answer.phase_crossovers, answer.gain_crossovers)
    )
    real, unit = ([c for c in found if c["frequency"] not in (0, highest)] for found in (phase, gain))
    f, proves = tf(L).rational_function(), ["stable.holds"]
    ends = at_the_ends(tf(L)) + ([f.at_infinity()] if f.is_proper and not L.is_discrete else [])
    if real == phase and not any(y < 0 for y in ends):
        nearest = min((c["gain_margin"] for c in real), key=lambda g: max(g, 1 / g), default=inf)
        agree(short(answer.gain_margin) == nearest, "its gain margin")
        proves += ["phase_crossovers", "gain_margin"]
    if unit == gain and not any(y == -1 or (y == 1 and L.is_discrete) for y in ends):
        agree(
            short(answer.phase_margin) == min((c["phase_margin"] for c in unit), key=abs, default=inf),
            "its phase margin",
        )
        proves += ["gain_crossovers", "phase_margin"]
        if f.is_strictly_proper:
            agree(
                short(answer.delay_margin) == min((c["delay_margin"] for c in unit), default=inf),
                "its delay margin",
            )
            proves.append("delay_margin")
    real = ascending(real, positive_crossings(L, period))
    problem = parts_of(L) | ({"period": period} if L.is_discrete else {})
    return Draft(
        "margins",
        problem,
        {"stable": answer.stable.holds, "real": real, "unit": unit},
        {},
        L.var,
        tuple(proves),
    )
