"""Exact counts of roots on each side of the imaginary axis or the unit circle."""

from dataclasses import dataclass
from itertools import count

from flint import arb, arb_poly

from exactctrl.algebra.fields.parameters import region_for
from exactctrl.algebra.raw.field import working_precision
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.roots.root_balls import may_refine
from exactctrl.algebra.values.decisions import assume_nonzero
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.bounds import check_limit
from exactctrl.errors import InputError, Undecided
from exactctrl.results import Result

_STEPS_PER_OPERATION = 50_000  # of word arithmetic, so that the default limit of work is about ten minutes
_BITS_PER_BIT_OF_SPREAD = 16


@dataclass(frozen=True, repr=False)
class RootCounts(Result):
    """Roots left of, on and right of the axis, or inside, on and outside the circle, with multiplicity."""

    stable: int
    boundary: int
    unstable: int

    @property
    def all_stable(self) -> bool:
        """Whether every root is strictly on the stable side."""
        return not self.boundary and not self.unstable


def circle_to_axis(p: Polynomial, degree: int | None = None) -> Polynomial:
    """`(1-s)^n p((1+s)/(1-s))`, which takes the unit disc to the left half plane. Roots at -1 drop out."""
    s = Polynomial.variable("s")
    # (1+s)/(1-s) = 2/(1-s) - 1, and shifts are cheaper than a general substitution.
    return p(2 * s - 1).reversed(degree)(1 - s)


def count_roots(p: Polynomial, discrete: bool = False) -> RootCounts:
    """Count the roots against the imaginary axis, or with `discrete` the unit circle."""
    if p.is_zero:
        raise InputError("every number is a root of the zero polynomial")
    if len(parts := p._split()) > 1:
        each = (count_roots(part, discrete) for part in parts)
        return RootCounts(*map(sum, zip(*((c.stable, c.boundary, c.unstable) for c in each))))
    assume_nonzero(p.leading)  # the counts add up to the degree
    q = circle_to_axis(p) if discrete else p
    if q._field.parameters and q.parameters and (q := q.monic()).parameters:
        if region := region_for(p._field):
            return RootCounts(*region.root_counts(p, discrete))
        raise Undecided(
            f"where the roots of {p} lie depends on {', '.join(q.parameters)}; "
            "use assuming, for_all or stable_range, or substitute values with .subs()"
        )
    q = q.shifted(-next(k for k in count() if not q.coefficient(k).is_zero))
    boundary, unstable = _axis_and_right(q)
    boundary += p.degree - q.degree
    return RootCounts(p.degree - boundary - unstable, boundary, unstable)


def _axis_and_right(p: Polynomial) -> tuple[int, int]:
    """For `p(0) != 0`. Routh's table in balls settles the regular case, and an exact gcd finds the axis."""
    bits = 64 + 2 * p.degree
    if (right := _routh(_in_balls(p, bits), bits)) is not None:
        return 0, right
    try:
        mirrored = p.gcd(p.reflected())  # the roots whose negatives are roots: an even polynomial
    except Undecided:  # enclosures cannot always show such a pair, which may yet be clear of the axis
        return 0, _right_of_clear_axis(p)
    # For a square-free even f, f + f' has as many roots on the right as f, and none on the axis.
    pairs = sum(k * _right_of_clear_axis(f + f.derivative()) for f, k in mirrored.squarefree_factors())
    return mirrored.degree - 2 * pairs, pairs + _right_of_clear_axis(p // mirrored)


def _right_of_clear_axis(p: Polynomial) -> int:
    """The number of roots in the right half plane, where none is on the axis.

    More precision settles a small entry of the first column. An entry that is zero goes away when the axis
    moves: if as many roots lie right of `-shift` as of `shift`, that is the count. Each entry is a non-zero
    function of the shift and each is tried at ever more precision, so over an exact field the search ends.
    """
    bits = 128 + 4 * p.degree
    while True:
        balls = _in_balls(p, bits)
        if (right := _routh(balls, bits)) is not None:
            return right
        with working_precision(bits):
            typical = abs(balls[0] / balls[p.degree]).root(p.degree)  # the geometric mean of the moduli
            _check_shifts(balls, typical, bits)
            for depth in (12 << k for k in range((bits // 48).bit_length())):
                shift = typical.mid() * arb(2) ** -depth
                right = _routh(balls(arb_poly([shift, 1])), bits)
                if right is not None and right == _routh(balls(arb_poly([-shift, 1])), bits):
                    return right
        if not may_refine(p, bits // 2):
            raise Undecided(
                "the enclosures cannot tell whether a root is on the boundary; raise ec.limits.precision"
            )
        bits *= 2


def _check_shifts(p: arb_poly, typical: arb, bits: int) -> None:
    """Refuse a search for a shift that would take hours, at this precision or at one that it must reach.

    A missing coefficient calls for a shift, which must be below the smallest root. Each bit by which that
    root is below the `typical` one then takes many bits of precision.
    """
    if any(c.is_zero() for c in p.coeffs()):
        ratios = [typical * abs(c / p[0]).root(k) for k, c in enumerate(p.coeffs()) if k and c != 0]
        spreads = [float(x.log_base(2)) for x in ratios if x.is_finite() and x > 1]
        bits = max(bits, int(_BITS_PER_BIT_OF_SPREAD * max(spreads, default=0)))
    tables = 2 * (bits // 48).bit_length()
    steps = tables * p.degree() ** 2 * (bits / 64) ** 1.5
    check_limit("work", int(steps / _STEPS_PER_OPERATION), "the work of counting the roots")


def _in_balls(p: Polynomial, bits: int) -> arb_poly:
    """A positive multiple of `p`, with its coefficients rounded to balls."""
    with working_precision(bits):
        if p._field is QQ:
            return arb_poly(p._flint.numer())
        return arb_poly([p._field.ball(c, bits) for c in p._raw.coeffs()])


def _routh(p: arb_poly, bits: int) -> int | None:
    """The number of roots in the right half plane, if no entry of the first column can be zero."""
    with working_precision(bits):
        balls = p.coeffs()[::-1]
        upper, lower = arb_poly(balls[::2]), arb_poly(balls[1::2])
        changes, above = 0, balls[0]
        for _ in range(len(balls) - 1):
            first = lower[0]
            ratio = above / first
            if ratio < 0:
                changes += 1
            elif not ratio > 0:
                return None
            upper, lower, above = lower, upper.right_shift(1) - lower.right_shift(1) * ratio, first
    return changes
