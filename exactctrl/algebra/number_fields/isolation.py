"""The roots of a rational polynomial in balls, and one real root to any precision."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, arb_poly, fmpq_poly

from exactctrl.algebra.number_fields.secular import secular_roots
from exactctrl.algebra.raw.field import working_precision
from exactctrl.algebra.raw.root_clusters import clustered_roots, has_tight_cluster

_SECULAR_FROM = 56  # the degree from which FLINT takes longer than importing numpy does


def complex_root_balls(p: fmpq_poly, bits: int) -> list[acb]:
    """Disjoint balls around the roots of a square-free polynomial. FLINT tells the real ones exactly."""
    if has_tight_cluster(p.numer()) and (balls := clustered_roots(p.numer(), bits)):
        return balls
    if p.degree() >= _SECULAR_FROM and (balls := secular_roots(p.numer(), bits)):
        return balls
    with working_precision(bits):
        return [ball for ball, _ in p.complex_roots()]


def real_root_balls(p: fmpq_poly, bits: int) -> list[arb]:
    """Those of the real roots, ascending."""
    balls = [ball.real for ball in complex_root_balls(p, bits) if ball.imag.is_zero()]
    return sorted(balls, key=lambda ball: ball.mid())


def position_among_roots(p: fmpq_poly, enclose: Callable[[int], arb]) -> int:
    """Which real root of `p` it is that the balls `enclose(bits)` shrink to."""
    bits = 64
    while True:
        ball = enclose(bits)
        matches = [k for k, root in enumerate(real_root_balls(p, bits)) if root.overlaps(ball)]
        assert matches, "the number is a root"
        if len(matches) == 1:
            return matches[0]
        bits *= 2


def refined_root(p: fmpq_poly, index: int, ball: arb, bits: int) -> arb:
    """A ball of `bits` correct bits around real root `index`, from one that holds it, by interval Newton."""
    integral = p.numer()
    while (accuracy := ball.rel_accuracy_bits()) < bits:
        goal = min(2 * max(accuracy, 32), bits + 16)
        with working_precision(goal + 64 + integral.height_bits()):
            f = arb_poly(integral)
            better = ball.mid() - f(ball.mid()) / f.derivative()(ball)
        gained = better.is_finite() and better.rel_accuracy_bits() >= min(accuracy * 5 // 4 + 1, bits)
        ball = better if gained else real_root_balls(p, goal)[index]
    return ball
