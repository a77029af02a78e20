"""Disjoint balls around the complex roots of an irreducible polynomial, at any precision.

FLINT isolates the roots, and interval Newton steps shrink the balls. A part that is zero is an exact zero.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import acb, acb_poly, arb

from exactctrl.algebra.fields.enclosure import can_refine
from exactctrl.algebra.fields.history import most_bits
from exactctrl.algebra.number_fields.isolation import complex_root_balls
from exactctrl.algebra.raw.field import working_precision
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.values.caching import value_cache
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.value import all_rational
from exactctrl.errors import Undecided

FIRST_BITS = 64


def may_refine(f: Polynomial, bits: int) -> bool:
    """Whether to try a question about the roots of `f` again, which this precision has left open."""
    return f.is_exact or (can_refine(f) and 2 * bits <= most_bits())


def _isolate(f: Polynomial, bits: int) -> list[acb]:
    """Disjoint balls around the roots of a square-free polynomial, in no set order."""
    if all_rational(f):
        return complex_root_balls(QQ.poly([c._rational() for c in f.ascending]), bits)
    working = 2 * bits
    while True:
        is_last = not may_refine(f, working - 2 * bits)
        with working_precision(working):
            p = acb_poly([acb(f._field.ball(c._raw, working)) for c in f.ascending])
            # In the end an enclosure gives the digits that it has, so ask it for ever fewer.
            for goal in [bits >> k for k in range(bits.bit_length() + 1)] if is_last else [bits]:
                try:
                    return list(p.roots(tol=arb(2) ** -goal if goal else None, maxprec=4 * working))
                except ValueError:
                    continue
        if is_last:
            raise Undecided("the enclosures cannot tell the roots apart; one may be repeated")
        working *= 2


def only_match(ball: acb, balls: Sequence[acb]) -> int | None:
    matches = [k for k, other in enumerate(balls) if ball.overlaps(other)]
    return matches[0] if len(matches) == 1 else None


def _sharpened(f: Polynomial, balls: list[acb]) -> list[acb] | None:
    """The balls with an exact zero for each part that is zero, or None if they are too wide to tell.

    A root is real if its conjugate, also a root, can only be itself. The same goes for the mirror
    image in the imaginary axis, which only an even irreducible polynomial has roots on.
    """
    even = all(c.is_zero for c in f.ascending[1::2])
    sharp = []
    for k, ball in enumerate(balls):
        real, imag = ball.real, ball.imag
        if imag.contains(0):
            if only_match(ball.conjugate(exact=True), balls) != k:
                return None
            imag = arb(0)
        if real.contains(0):
            # Part by part, because in python-flint 0.9 `acb.neg(exact=True)` does not negate.
            if even and only_match(acb(real.neg(exact=True), ball.imag), balls) == k:
                real = arb(0)
            elif f.is_exact:
                return None
        sharp.append(acb(real, imag))
    return sharp


def _polished(f: Polynomial, balls: Sequence[acb], bits: int) -> tuple[acb, ...] | None:
    """Balls of `bits` correct bits around the same roots by interval Newton steps; None if those stall."""
    working = 2 * bits + 4 * f.degree
    with working_precision(working):
        p = acb_poly([acb(f._field.ball(c._raw, working)) for c in f.ascending])
        slope, polished = p.derivative(), []
        for ball in balls:
            while (accuracy := ball.rel_accuracy_bits()) < bits:
                x = ball.mid() - p(ball.mid()) / slope(ball)
                ball = acb(
                    *(
                        old if old.is_zero() else new
                        for old, new in ((ball.real, x.real), (ball.imag, x.imag))
                    )
                )
                if not ball.is_finite() or ball.rel_accuracy_bits() < accuracy + 8:
                    return None
            polished.append(ball)
    return tuple(polished)


@value_cache(2048)  # a large model has hundreds of factors, each asked for at several precisions
def _balls(f: Polynomial, bits: int) -> tuple[acb, ...]:
    """The roots of an irreducible factor, in an order that is the same at every precision."""
    first = _balls(f, FIRST_BITS) if bits > FIRST_BITS else ()
    if first and (polished := _polished(f, _balls(f, bits // 2), bits)):
        return polished
    while True:
        balls = _sharpened(f, _isolate(f, bits))
        if balls and not first:
            return tuple(sorted(balls, key=lambda ball: _position(ball.real, ball.imag)))
        matches = [only_match(ball, balls or []) for ball in first]
        if balls and None not in matches:
            return tuple(balls[k] for k in matches if k is not None)
        if not may_refine(f, bits):
            if first:
                return first
            raise Undecided("the enclosures cannot tell which roots are real; raise ec.limits.precision")
        bits *= 2


def root_balls(f: Polynomial, bits: int) -> tuple[acb, ...]:
    """Balls around the roots of an irreducible factor, in the order of `Root.index`."""
    return _balls(f, max(FIRST_BITS, 1 << (bits - 1).bit_length()))


def _position(real: Any, imag: Any) -> tuple[float, float]:
    # Only an order for listing; rounding keeps conjugates together.
    return float(f"{float(real):.12e}"), float(imag)
