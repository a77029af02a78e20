"""Exact counts of roots on each side of the imaginary axis or the unit circle, and on the real line."""

from dataclasses import dataclass
from itertools import pairwise

from flint import arb_poly

from exactctrl.algebra.field import working_precision
from exactctrl.algebra.polynomial import Polynomial
from exactctrl.algebra.rationals import QQ
from exactctrl.algebra.scalar import ZERO, Scalar
from exactctrl.errors import InputError, Undecided
from exactctrl.results import Result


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
    p.leading.__bool__()  # the degree is a decision: a condition, or undecided
    q = circle_to_axis(p) if discrete else p
    if q.parameters and (q := q.monic()).parameters:
        raise Undecided(
            f"where the roots of {p} lie depends on {', '.join(q.parameters)}; "
            "use stable_range, or substitute values with .subs()"
        )
    q = q.shifted(-next(k for k, c in enumerate(q.ascending) if not c.is_zero))
    boundary, unstable = _axis_and_right(q)
    boundary += p.degree - q.degree
    return RootCounts(p.degree - boundary - unstable, boundary, unstable)


def _axis_and_right(p: Polynomial) -> tuple[int, int]:
    """For `p(0) != 0`: Routh's table in balls settles the regular case, and Sturm chains the rest."""
    bits = 64 + 2 * p.degree
    if (right := _routh_in_balls(p, bits)) is not None:
        return 0, right
    if not p._field.is_exact:
        right = _routh_in_balls(p, 2 * max(c._raw.bits for c in p.ascending))
        if right is None:
            raise Undecided(
                "the enclosures cannot tell whether a root is on the boundary; compute more digits"
            )
        return 0, right
    mirrored = p.gcd(p.reflected())  # the roots whose negatives are roots: an even polynomial
    if mirrored.degree:
        squares = Polynomial.from_ascending(mirrored.ascending[::2]).squarefree_factors()
        axis = 2 * sum(k * count_real_roots(f, None, ZERO) for f, k in squares)
        return axis, (mirrored.degree - axis) // 2 + _axis_and_right(p // mirrored)[1]
    # A positive root or a negative one more can take a zero out of the first column.
    for extra, scale in ((p**0, 4), (Polynomial.from_ascending([7, 3]), 4), (p**0, 32)):
        if (right := _routh_in_balls(p * extra, scale * bits)) is not None:
            return 0, right
    return 0, right_roots_by_sturm(p)


def _routh_in_balls(p: Polynomial, bits: int) -> int | None:
    """The number of roots in the right half plane, if no entry of the first column can be zero."""
    with working_precision(bits):
        if p._field is QQ:
            balls = arb_poly(p._raw.numer()).coeffs()[::-1]
        else:
            balls = [p._field.ball(c._raw, bits) for c in p.coeffs]
        upper, lower = arb_poly(balls[::2]), arb_poly(balls[1::2])
        changes, above = 0, balls[0]
        for _ in range(p.degree):
            first = lower[0]
            ratio = above / first
            if ratio < 0:
                changes += 1
            elif not ratio > 0:
                return None
            upper, lower, above = lower, (upper - lower * ratio).right_shift(1), first
    return changes


def right_roots_by_sturm(p: Polynomial) -> int:
    """The number of roots in the right half plane, where `p(s)` and `p(-s)` are coprime."""
    n = p.degree
    rows = [
        [c * (-1) ** (k // 2) if k % 2 == parity else 0 for k, c in enumerate(p.coeffs)] for parity in (0, 1)
    ]
    chain = sturm_chain(*(Polynomial.from_ascending(row[::-1]) for row in rows))
    return (n - _sign_changes(chain, None, -1) + _sign_changes(chain, None, 1)) // 2


def sturm_chain(a: Polynomial, b: Polynomial) -> list[Polynomial]:
    """`a`, `b` and the negated remainders, each up to a positive factor."""
    chain = [a]
    while b:
        scaled = b.primitive()
        chain.append(scaled if scaled.leading.sign() == b.leading.sign() else -scaled)
        b = -(chain[-2] % chain[-1])
    return chain


def _sign_changes(chain: list[Polynomial], point: Scalar | None, infinity: int) -> int:
    signs = [p.leading.sign() * infinity**p.degree if point is None else p(point).sign() for p in chain]
    return sum(a != b for a, b in pairwise(sign for sign in signs if sign))


def count_real_roots(p: Polynomial, lower: Scalar | None = None, upper: Scalar | None = None) -> int:
    """The number of distinct roots with `lower < x <= upper`, where None is no bound."""
    p = p // p.gcd(p.derivative())
    chain = sturm_chain(p, p.derivative())
    return _sign_changes(chain, lower, -1) - _sign_changes(chain, upper, 1)
