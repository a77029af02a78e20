"""The values of parameters for which a polynomial or a model is stable."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf, prod
from typing import Any, NamedTuple

from exactctrl.algebra.fields.enclosure import exact_if_known
from exactctrl.algebra.fields.exponential import in_exponents, quickly_in_balls
from exactctrl.algebra.linear.sampled import is_algebraic
from exactctrl.algebra.reading.constructors import as_list, scalar
from exactctrl.algebra.regions.hurwitz import hurwitz_rows
from exactctrl.algebra.regions.line import in_parameter, point_between
from exactctrl.algebra.roots.real_numbers import real_roots
from exactctrl.algebra.roots.root_counts import RootCounts, circle_to_axis, count_roots
from exactctrl.algebra.text import printing
from exactctrl.algebra.text.printing import TEXT, Style
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.answers import answering, lazy, pose
from exactctrl.conditions import merged, unrecorded
from exactctrl.errors import InputError, Undecided
from exactctrl.systems.models.constructors import Model
from exactctrl.systems.stability.formula_result import Formula, readable
from exactctrl.systems.stability.stability import polynomial_of, subject_of


class Interval(NamedTuple):
    """An open interval. An end is a scalar, or `-math.inf` or `math.inf`."""

    lower: Any
    upper: Any


class Cell(NamedTuple):
    """An interval between critical values, a point in it, and where the roots lie all over it."""

    interval: Interval
    point: Scalar
    counts: RootCounts


def _real_roots_of_any(polynomials: list[Polynomial]) -> list[Scalar]:
    """The distinct real roots of the product, ascending."""
    if is_algebraic(*polynomials):
        return real_roots(prod(polynomials[1:], start=polynomials[0]))
    # One by one, so that the root of a linear one stays exact, and a root of two need not be shown double.
    found = [real_roots(p) if p.degree < 2 else quickly_in_balls(real_roots, p) for p in polynomials]
    roots = sorted(exact_if_known(x) for some in found for x in some)
    return roots[:1] + [x for before, x in pairwise(roots) if before < x]


def _normalized(c: Scalar) -> Scalar:
    """`c` without the size of the rational number that multiplies its irreducible factors."""
    with unrecorded():
        constant = c
        for f in (1 / c).conditions:
            while not (constant / f).conditions:
                constant = constant / f
        return c / abs(constant) if constant.is_rational else c


@dataclass(frozen=True, repr=False)
class StableRange(Formula):
    """The open set of `parameters` at which `polynomial` keeps its degree and is stable.

    Test a value, or with several parameters a mapping or a tuple of values, with `in`.
    """

    parameters: tuple[str, ...]
    polynomial: Polynomial
    _undefined: tuple[Scalar, ...] = field(
        repr=False
    )  # where one of these vanishes, there is no proper model

    @lazy
    def _hurwitz(self) -> Polynomial:
        """A polynomial that is stable, at its full degree, exactly where `polynomial` is."""
        p = self.polynomial
        return (circle_to_axis(p) if p._var == "z" else p).with_var("s")

    @lazy
    def _coefficients(self) -> list[Scalar]:
        return [self._hurwitz.coefficient(k) for k in range(self.polynomial.degree, -1, -1)]

    @property
    def _has_intervals(self) -> bool:
        return len(self.parameters) == 1 and not any(in_exponents(c) for c in self.polynomial.ascending)

    def _name(self) -> str:
        if len(self.parameters) != 1:
            raise Undecided(
                f"intervals need one parameter, and there are {', '.join(self.parameters)}; "
                "read .inequalities, or fix the others with .subs()"
            )
        if not self._has_intervals:
            raise Undecided(
                f"{self.parameters[0]} stands in an exponent, so the ends are no roots of polynomials; "
                "read .inequalities, or test a value with `in`"
            )
        return self.parameters[0]

    @lazy
    def _critical(self) -> list[Polynomial]:
        """Roots move continuously, so they change sides only through infinity, 0 or a pair `+-jw`.

        The sum of such a pair is zero, and by Orlando's formula so is the Hurwitz determinant of order n - 1.
        At no root of these polynomials is the system stable.
        """
        name = self._name()
        a = [in_parameter(c, name) for c in self._coefficients]
        pairs = PolyMatrix.from_rows(hurwitz_rows(a, len(a) - 2)).det() if len(a) > 2 else a[0] ** 0
        return [a[0], a[-1], pairs, *(in_parameter(c, name) for c in self._undefined)]

    @lazy
    def _cells(self) -> list[Cell]:
        if any(p.is_zero for p in self._critical):
            return []
        ends = [-inf, *_real_roots_of_any(self._critical), inf]
        points = [point_between(a, b) for a, b in pairwise(ends)]
        return [
            Cell(Interval(*span), x, count_roots(self._hurwitz._substituted({self._name(): x})))
            for span, x in zip(pairwise(ends), points)
        ]

    @property
    def intervals(self) -> tuple[Interval, ...]:
        """With one parameter, the disjoint open intervals `(lower, upper)`, ascending."""
        return tuple(cell.interval for cell in self._cells if cell.counts.all_stable)

    @lazy
    def inequalities(self) -> tuple[Scalar, ...]:
        """Polynomials in the parameters that are all positive exactly on the set (Liénard and Chipart)."""
        a = self._coefficients
        with unrecorded():
            # In the set the coefficients and their sum share one sign, so any constant among them tells it.
            known = (c.sign() for c in [*a, sum(a, ZERO)] if not c.parameters and not c.is_zero)
            sign = next(known, a[0])
            minors = [(k, Matrix.from_rows(hurwitz_rows(a, k)).det()) for k in range(len(a) - 2, 1, -2)]
            needed = [c * sign for c in a[1:] + a[:1]] + [D * sign if k % 2 else D for k, D in minors[::-1]]
            if len(needed) > 1 and sign is a[0]:
                del needed[len(a) - 1]  # a_0^2 > 0 follows from a_0 a_1 > 0
            nonzero = [f for c in needed if not c.is_zero for f in (1 / c).conditions]
            needed += [c * c for c in self._undefined if c not in nonzero]
        if any(not c.parameters and c <= 0 for c in needed):
            return (-ONE,)
        return tuple(dict.fromkeys(_normalized(c) for c in needed if c.parameters))

    def _values(self, given: Mapping[Any, Any]) -> dict[str, Scalar]:
        values = {str(name): scalar(x, str(name)) for name, x in given.items()}
        if unknown := values.keys() - self.parameters:
            raise InputError(
                f"there is no parameter {min(unknown)} here; there are {', '.join(self.parameters)}"
            )
        return values

    def __contains__(self, point: Any) -> bool:
        if not isinstance(point, Mapping):
            items = as_list(point) or [point]
            point = dict(zip(self.parameters, items)) if len(items) == len(self.parameters) else {}
        values = self._values(point)
        if len(values) < len(self.parameters) or any(x.parameters for x in values.values()):
            raise InputError(f"a point needs a number for each of {', '.join(self.parameters)}")
        if not all(c._substituted(values) for c in [self._coefficients[0], *self._undefined]):
            return False
        return count_roots(self._hurwitz._substituted(values)).all_stable

    def __bool__(self) -> bool:
        return bool(self.intervals)

    def subs(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> "StableRange":
        """The section of the set at these values of some of the parameters."""
        given = self._values({**(values or {}), **named})
        names = [*self.parameters, *(name for x in given.values() for name in x.parameters)]
        kept = tuple(
            dict.fromkeys(x for k, x in enumerate(names) if x not in given or k >= len(self.parameters))
        )
        if not kept:
            raise InputError("that leaves no parameter; to test a point, write `values in stable_range`")
        p = self.polynomial._substituted(given)
        undefined = [c._substituted(given) for c in (self.polynomial.leading, *self._undefined)]
        return _range(kept, p if p else p**0, undefined, p)

    def to_sympy(self) -> Any:
        """A sympy set for one parameter, and for several the conjunction of the inequalities."""
        import sympy

        if not self._has_intervals:
            return sympy.And(*(c.to_sympy() > 0 for c in self.inequalities))
        # The ends are known to be in order. sympy's constructors would check that, which for a CRootOf of
        # high degree takes minutes or more.
        spans = [
            sympy.Basic.__new__(sympy.Interval, *map(_sympy_end, span), sympy.true, sympy.true)
            for span in self.intervals
        ]
        if len(spans) < 2:
            return spans[0] if spans else sympy.EmptySet
        union = sympy.Basic.__new__(sympy.Union, *spans)
        union._argset = frozenset(spans)  # as the constructor leaves it
        return union

    def format(self, style: Style = TEXT) -> str:
        def words(text: str) -> str:
            return rf"\text{{{text}}}" if style.latex else text

        names = [printing.symbol(name, style).text for name in self.parameters]
        if not self._has_intervals:
            if self.inequalities in ((), (-1,)):
                return words("no " if self.inequalities else "every ") + f"({', '.join(names)})"
            return words(" and ").join(f"{c.format(style)} > 0" for c in self.inequalities)

        def between(lower: Any, upper: Any) -> str:
            if isinstance(upper, float):
                return (
                    words("every ") + names[0]
                    if isinstance(lower, float)
                    else f"{names[0]} > {readable(lower, style)}"
                )
            start = "" if isinstance(lower, float) else f"{readable(lower, style)} < "
            return f"{start}{names[0]} < {readable(upper, style)}"

        return words(" or ").join(between(*span) for span in self.intervals) or words("no ") + names[0]


def _sympy_end(x: Any) -> Any:
    import sympy

    return x.to_sympy() if isinstance(x, Scalar) else sympy.oo if x > 0 else -sympy.oo


@answering
def _range(
    names: tuple[str, ...], p: Polynomial, undefined: list[Scalar], x: Model | Polynomial
) -> StableRange:
    with unrecorded():
        # Only denominators are cleared: where a factor of all the coefficients vanishes, so does `p`.
        while denominators := merged(*(c.conditions for c in p.ascending)):
            p, undefined = p * prod(denominators, start=ONE), [*undefined, *denominators]
        nowhere = [ZERO] if any(c.is_zero for c in undefined) else []
        factors = merged(*((*c.conditions, *(1 / c).conditions) for c in undefined if not c.is_zero))
    pose("stable_range", x=x)
    return StableRange(names, p, (*nowhere, *factors))


@answering
def stable_range(x: Any, parameters: Any = None, *, dt: Any = None) -> StableRange:
    """The exact set of values of a parameter for which a closed loop or a polynomial is stable.

    Hidden modes count, also those that cancel only at one value. A value at which the order drops is left
    out: there a pole passes through infinity, and the loop is ill-posed. With several parameters the answer
    is their `.inequalities`; `parameters` is a name or a list of them, and the others follow.

    `x` is the closed loop, the polynomial or a square matrix. `dt` gives the time base where the data do not
    show it: 0 for continuous time, `True` or a period for discrete.

    >>> ec.stable_range(ec.feedback("K/(s(s+1)(s+2))"), "K")
    0 < K < 6
    >>> ec.stable_range("s^3 + a*s^2 + s + b")
    a > 0 and b > 0 and a - b > 0
    """
    with unrecorded():
        subject = subject_of(x, dt)
    present = subject.parameters
    items = [] if parameters is None else as_list(parameters)
    named = [str(name) for name in ([parameters] if items is None else items)]
    if not present:
        raise InputError("x has no parameter; for a yes or no, use is_stable")
    if unknown := [name for name in named if name not in present]:
        raise InputError(f"parameters: x has no parameter {unknown[0]}; it has {', '.join(present)}")
    with unrecorded():
        p = polynomial_of(subject)
        undefined = [] if isinstance(subject, Polynomial) or subject.is_proper else [ZERO]
        undefined += merged(*(c.conditions for c in subject._scalars()))
    return _range(tuple(dict.fromkeys([*named, *present])), p, undefined, subject)
