"""What all values share: printing, parameters, copying, pickling and equality across fields."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, Self, TypeVar

from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.protocols import E, Element
from exactctrl.algebra.raw.rationals import QQ, common_field
from exactctrl.algebra.text.printing import LATEX, TEXT, Style
from exactctrl.algebra.values import hooks
from exactctrl.answers import marked, with_conditions
from exactctrl.bounds import whole_number
from exactctrl.conditions import Assumed, merged, unrecorded
from exactctrl.errors import InputError, Undecided
from exactctrl.provenance import Conditional, region_of
from exactctrl.showing import read_spec, represented

if TYPE_CHECKING:
    from exactctrl.algebra.values.scalar import Scalar

V = TypeVar("V", bound="Value")


@cache
def _slots_of(kind: type) -> tuple[str, ...]:
    return tuple(name for base in kind.__mro__ for name in vars(base).get("__slots__", ()))


class Value(Conditional):
    """An immutable mathematical object with coefficients in a field."""

    __slots__ = ("_conditions", "_facts", "_origin")
    __array_ufunc__ = None  # numpy then leaves `array * value` to the value

    def _scalars(self) -> Iterable[Scalar]:
        """Every coefficient."""
        raise TypeError(type(self))

    def _scalars_of_other_fields(self) -> Iterable[Scalar]:
        """The coefficients, less any stored as rationals, so that a large matrix need not be read."""
        return () if getattr(self, "_field", None) is QQ else self._scalars()

    def _arguments(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        """A function and picklable arguments that rebuild the value."""
        raise TypeError(type(self))

    def map_coefficients(self, function: Callable[[Scalar], Scalar]) -> Self:
        """The value with `function` applied to every coefficient."""
        raise TypeError(type(self))

    def format(self, style: Style = TEXT) -> str:
        """Text on one line, or LaTeX."""
        raise TypeError(type(self))

    def __str__(self) -> str:
        return self.format()

    def __repr__(self) -> str:
        return represented(self)

    def aligned(self, style: Style = TEXT) -> str:
        """Text with a line per row, if the value has rows."""
        return self.format(style)

    def __format__(self, spec: str) -> str:
        layout, style = read_spec(spec)
        return format(self.aligned(style) if style else str(self), layout)

    def evalf(self, digits: int = 15) -> Any:
        """The value in sympy, with each coefficient rounded to `digits` significant digits.

        >>> ec.tf("1/(3s + 1)").evalf(3)
        0.333/(s + 0.333)
        """
        return self._evalf(whole_number(digits, "digits", 1, "digits"))

    def _evalf(self, digits: int) -> Any:
        raise TypeError(type(self))

    def _written(self) -> Iterable[Any]:
        """The parts whose numbers tell whether this is decimal data."""
        return iter(self._scalars())

    def latex(self) -> str:
        """LaTeX for a formula, without dollar signs."""
        return self.format(LATEX)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {represented(self, latex=True)}$"

    @property
    def is_exact(self) -> bool:
        """False if a coefficient is only enclosed."""
        return all(x._field.is_exact or x.is_rational for x in self._scalars_of_other_fields())

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of the parameters, sorted."""
        return tuple(
            sorted({name for x in self._scalars_of_other_fields() for name in x._field.names(x._raw)})
        )

    @property
    def conditions(self) -> tuple[Scalar, ...]:
        """Polynomials in the parameters: the value holds wherever none of them vanishes."""
        settled = [entry.nonzero for entry in getattr(self, "_conditions", ()) if isinstance(entry, Assumed)]
        return merged(super().conditions, (c for c in self._own_conditions() if c not in settled))

    def _own_conditions(self) -> Iterable[Scalar]:
        return (c for x in self._scalars_of_other_fields() for c in x._field.conditions(x._raw))

    def subs(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> Self:
        """The value with numbers, or expressions in parameters, in place of parameters.

        The conditions and assumptions are substituted too, and one that fails becomes the condition 0.

        >>> ec.tf("K/(T*s + 1)").subs(K=2, T=0.5)
        4/(s + 2)
        """
        given = given_values(values, named, [*self._with_parameters(), *super().conditions])
        return with_conditions(
            self._substituted(given),
            [*remaining_conditions(super().conditions, given), *remaining_assumptions(self, given)],
        )

    def _with_parameters(self) -> Iterable[Value]:
        """The values in which `subs` looks for parameters."""
        return (self,)

    def _substituted(self, values: Mapping[str, Scalar]) -> Self:
        return self.map_coefficients(lambda x: x._substituted(values))

    def _equals_sympy(self, other: object) -> Any:
        """`==` with what is no number and no value of this kind: only a sympy expression can be equal."""
        try:
            return self == hooks.from_sympy(other) if hooks.is_sympy(other) else NotImplemented
        except InputError:
            return False

    def _marks(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in Value.__slots__ if hasattr(self, name)}

    def __reduce__(self) -> tuple[Any, ...]:
        return (*self._arguments(), (None, self._marks()))

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        for name, mark in state[1].items():
            setattr(self, name, mark)
        source = state[1].get("_origin")
        if source and source.name == "achievable_error":  # version 0.1 kept this fact as an origin
            self._facts = {source.name: source.arguments}

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        kind: type = type(self)
        for name in _slots_of(kind):
            if (x := getattr(self, name, twin)) is not twin:
                setattr(twin, name, x)
        return twin


def with_fact(value: V, name: str, evidence: Any) -> V:
    """The value, with something that is known from how it was made and that enclosures could not show."""
    return marked(value, _facts={**getattr(value, "_facts", {}), name: evidence})


def fact(x: object, name: str) -> Any:
    """The evidence that `with_fact` gave `x` under this name, or None."""
    return getattr(x, "_facts", {}).get(name)


def given_values(values: Any, named: Mapping[str, Any], subjects: Iterable[Value]) -> dict[str, Scalar]:
    """The arguments of `subs`, of which at least one must occur in the subjects."""
    if not isinstance(values, Mapping | None):
        raise InputError('give the values by name, as in .subs(K=2) or .subs({"K": 2})')
    given = {str(name): hooks.scalar(x, str(name)) for name, x in {**(values or {}), **named}.items()}
    present = {name for subject in subjects for name in subject.parameters}
    if given and present and not present & given.keys():
        raise InputError(
            f"there is no parameter {', '.join(given)} here; the parameters are {', '.join(sorted(present))}"
        )
    return given


def remaining_conditions(conditions: Iterable[Scalar], given: Mapping[str, Scalar]) -> list[Scalar]:
    """What the conditions still ask once these values are in them."""
    left = [c._substituted(given) for c in conditions]
    with unrecorded():
        return [f for c in left for f in ([c] if c.is_zero else (1 / c).conditions)]


def remaining_assumptions(answer: Conditional, given: Mapping[str, Scalar]) -> list[Any]:
    """The entries of a record for what the answer still assumes at these values; 0 if they break that."""
    if not answer.assumed:
        return []
    region = type(region_of(answer))(part for clause in answer.assumed for part in clause.at(given).clauses)
    if any(not clause.parameters for clause in region.clauses):  # all that is left of it is "never"
        return [hooks.scalar(0, "")]
    return [Assumed(region.clauses, region)] if region.clauses else []


def require_numbers(x: Value, name: str) -> None:
    """Refuse the argument `name` if it has parameters, for work that can only be done on numbers."""
    if x.parameters:
        raise Undecided(
            f"{name}: the answer depends on the value of {', '.join(x.parameters)}; substitute with .subs()"
        )


def field_of(values: Iterable[Any]) -> Field:
    """A field that holds the coefficients of all these values."""
    field: Field = QQ
    for value in values:
        if value._field is not field:
            field = common_field(field, value._field)
    return field


def field_degree(x: Scalar) -> int:
    """The degree of the number field that `x` is held in, which is 1 if it is held in none."""
    return getattr(x._field, "degree", 1)


def all_rational(*values: Value) -> bool:
    """Whether every coefficient is a rational number."""
    return all(x.is_rational for value in values for x in value._scalars_of_other_fields())


def moved(elements: Sequence[Any], source: Field, target: Field[E]) -> list[E]:
    """The elements of `source` in `target`, which holds it."""
    if source is target or source == target:
        return list(elements)
    if source is QQ:
        return [target.from_rational(x) for x in elements]
    return [target.embed(x, source) for x in elements]


def element_hash(field: Field, x: Element) -> int:
    """A hash that is the same in every field that holds `x`, and that of an equal int or Fraction."""
    q = field.rational(x)
    return field.hash(x) if q is None else hash(q)


def all_equal(a: Field, xs: Sequence[Element], b: Field, ys: Sequence[Element]) -> bool:
    """Whether the elements are equal in pairs. Enclosures are equal only if they are the same enclosure."""
    undecided = None
    for x, y in zip(xs, ys, strict=True):
        try:
            if not _equal(a, x, b, y):
                return False
        except Undecided as error:
            undecided = error
    if undecided:
        raise undecided
    return True


def _equal(a: Field, x: Element, b: Field, y: Element) -> bool:
    p, q = a.rational(x), b.rational(y)
    if (p is not None and q is not None) or (a.is_exact and b.is_exact and (p, q) != (None, None)):
        return bool(p is not None and q is not None and p == q)
    if a != b and (sign := a.compare(x, b, y)) is not None:
        return sign == 0
    try:
        field = common_field(a, b)
        (x,), (y,) = moved([x], a, field), moved([y], b, field)
    except InputError:
        return False
    return bool(x == y) or (not field.is_exact and field.is_zero(x - y))


def common_variable(a: str | None, b: str | None) -> str | None:
    """The variable of a result. None, for a constant or a list of coefficients, goes with either."""
    if a == b or b is None:
        return a
    if a is None:
        return b
    raise InputError(f"mixed time bases: one operand is in {a} and the other in {b}")
