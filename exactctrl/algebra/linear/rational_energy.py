"""The integral of `S/(d d~)` along the imaginary axis, over `2π`, for rational coefficients and a stable `d`.

Here `d~(s) = d(-s)`, and the even `S` is written as a polynomial in `y = s²`. The exact value has about `n`
times the digits of `d`. Routh's table finds it in `n²` operations on such numbers. If `d` has only small
factors, as a model of many modes has, partial fractions first make it a sum of short integrals.
"""

from collections import Counter
from collections.abc import Sequence

from flint import fmpq, fmpq_poly, fmpz_poly

from exactctrl.algebra.raw.rationals import QQ, product_of
from exactctrl.algebra.roots.root_counts import circle_to_axis
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ZERO, Scalar

SPLIT_FROM = 32  # the degree of `d`; below it the table takes less time than factoring
_EUCLID_UP_TO = 4  # the degree
_SMALL_SHARE = 6  # partial fractions pay if the degree is this many times that of every factor


def _squared_modulus(p: fmpq_poly) -> fmpq_poly:
    """`p p~`, as a polynomial in `s²`."""
    coefficients = p.numer().coeffs()
    even, odd = fmpz_poly(coefficients[::2]), fmpz_poly(coefficients[1::2])
    return fmpq_poly(even * even - (odd * odd).left_shift(1), p.denom() ** 2)


def _by_routh(S: fmpq_poly, d: fmpq_poly) -> fmpq:
    """The rows of Routh's table are orthogonal polynomials for the weight `1/|d|²`.

    So a row of degree `k + 1`, times `s^(k-1)`, adds nothing to the integral, and may cancel the top term of
    `S`. A constant is left, over the row `a s + b`, and its integral is `1/(2ab)`. Top terms come first here.
    """
    n, descending = d.degree(), d.coeffs()[::-1]
    upper, lower = fmpq_poly(descending[::2]), fmpq_poly(descending[1::2])
    rest = fmpq_poly([S[k] for k in reversed(range(n))])
    for _ in range(n - 1):
        rest = (rest - upper * (rest[0] / upper[0])).right_shift(1)
        upper, lower = lower, (upper - lower * (upper[0] / lower[0])).right_shift(1)
    return rest[0] / (2 * upper[0] * lower[0])


def _quotient_modulo(top: fmpq_poly, bottom: fmpq_poly, modulus: fmpq_poly) -> fmpq_poly:
    """`top/bottom` modulo a coprime polynomial. At a low degree, Euclid's own steps beat FLINT's primes."""
    if modulus.degree() > _EUCLID_UP_TO:
        return top * bottom.xgcd(modulus)[1] % modulus
    a, b, u, v = modulus, bottom, fmpq_poly(), top
    while b.degree():
        quotient, remainder = divmod(a, b)
        a, b, u, v = b, remainder, v, (u - quotient * v) % modulus
    return v / b[0]


def _partial_fractions(top: fmpq_poly, others: fmpq_poly, factors: Sequence[fmpq_poly]) -> list[fmpq_poly]:
    """The numerator over each of these coprime factors, in `top` over their product and `others`."""
    if len(factors) == 1:
        return [_quotient_modulo(top, others, factors[0])]
    halves = factors[: len(factors) // 2], factors[len(factors) // 2 :]
    left, right = map(product_of, halves)
    return [
        numerator
        for half, own, other in zip(halves, (left, right), (right, left))
        for numerator in _partial_fractions(top % own, others * other % own, half)
    ]


def _balanced_sum(terms: Sequence[fmpq]) -> fmpq:
    """Halves are added to each other, so that few of the cancellations are of long numbers."""
    half = len(terms) // 2
    return _balanced_sum(terms[:half]) + _balanced_sum(terms[half:]) if half else terms[0]


def _coprime_parts(d: Polynomial, multiple: Polynomial, discrete: bool) -> list[fmpq_poly]:
    """The monic powers of irreducible polynomials in `d`; `multiple` is still in `z`, if `discrete`."""
    powers = Counter({circle_to_axis(f).monic() if discrete else f: k for f, k in multiple.factors()})
    if discrete:
        powers[Polynomial.variable("s") + 1] += 1
    parts = (d._flint.gcd(f._flint**k) for f, k in powers.items())
    return [part for part in parts if part.degree()]


def rational_energy(
    numerators: Sequence[Polynomial], d: Polynomial, discrete: bool, multiple: Polynomial | None
) -> Scalar:
    """The sum of the squared H2 norms of `n/d` over the `numerators`. Each norm must be finite.

    `multiple` is a multiple of `d` that is easier to factor, or None.
    """
    multiple, weight = multiple or d, 1
    if (
        discrete
    ):  # z = (1 + s)/(1 - s) turns the mean over the circle into one over the axis, times 2/|1 + s|²
        numerators, weight = [circle_to_axis(p, d.degree) for p in numerators if p], 2
        d = circle_to_axis(d) * (Polynomial.variable("s") + 1)
    S = sum((_squared_modulus(p._flint) for p in numerators), fmpq_poly()) * weight
    if not S:
        return ZERO
    if d.degree >= SPLIT_FROM:
        parts = _coprime_parts(d, multiple, discrete)
        if max(part.degree() for part in parts) * _SMALL_SHARE <= d.degree:
            squares = [_squared_modulus(part) for part in parts]
            tops = _partial_fractions(S / d._flint.leading_coefficient() ** 2, fmpq_poly([1]), squares)
            return Scalar(QQ, _balanced_sum([*map(_by_routh, tops, parts)]))
    return Scalar(QQ, _by_routh(S, d._flint))
