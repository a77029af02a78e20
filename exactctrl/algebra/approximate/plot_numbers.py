"""Floats for plots, computed from the exact coefficients so that a high degree costs no accuracy."""

from collections.abc import Sequence

from flint import acb, acb_poly

from exactctrl.algebra.raw.field import working_precision
from exactctrl.algebra.roots.root import distinct_roots
from exactctrl.algebra.values.caching import value_cache
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_function import RationalFunction
from exactctrl.algebra.values.scalar import ZERO, Scalar

_DOUBLE_BITS = 64  # those of a double, and a few to spare
_FACTORED_UP_TO = 8  # the degree past which irrational coefficients are rounded before roots are sought


def complex_values(F: RationalFunction, points: Sequence[complex]) -> list[complex]:
    """`F` at each point; NaN at a pole."""
    degree = max(F.num.degree, F.den.degree)
    most = 128 + 16 * degree
    with working_precision(most):
        num, den = (
            acb_poly([c._field.ball(c._raw, most).mid() for c in p.ascending]) for p in (F.num, F.den)
        )

    def value(x: acb) -> complex:
        for bits in (128 + 2 * degree, most):  # few polynomials cancel so badly that they need the most
            with working_precision(bits):
                if (y := num(x) / den(x)).rel_accuracy_bits() >= _DOUBLE_BITS:
                    break
        return complex(y) if y.is_finite() else complex("nan")

    return [value(acb(point.real, point.imag)) for point in points]


def _rounded(c: Scalar) -> Scalar:
    lower, upper = c.bounds(40)
    return ZERO if lower <= 0 <= upper else c.rounded(40)


def complex_roots(p: Polynomial) -> list[tuple[complex, int]]:
    """The distinct roots with their multiplicities; none for zero."""
    if p.degree < 1:
        return []
    if not (p.is_exact and p.degree <= _FACTORED_UP_TO) and not all(c.is_rational for c in p.ascending):
        p = p.map_coefficients(_rounded)
    return list(_located(p))


@value_cache(256)  # one figure asks for the same roots several times
def _located(p: Polynomial) -> tuple[tuple[complex, int], ...]:
    return tuple((complex(root), root.multiplicity) for root in distinct_roots(p))
