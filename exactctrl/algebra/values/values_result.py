"""Results in which parameters can be substituted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from exactctrl.algebra.values.scalar import Scalar
from exactctrl.algebra.values.value import Value, given_values, remaining_assumptions, remaining_conditions
from exactctrl.answers import marked, with_conditions
from exactctrl.errors import InputError
from exactctrl.provenance import origin
from exactctrl.results import Result


def _values_in(x: Any) -> list[Value]:
    return (
        [x] if isinstance(x, Value) else [v for y in x for v in _values_in(y)] if isinstance(x, tuple) else []
    )


def _substituted_in(x: Any, given: Mapping[str, Scalar]) -> Any:
    if isinstance(x, tuple):
        return getattr(x, "_make", tuple)(_substituted_in(y, given) for y in x)
    return x._substituted(given) if isinstance(x, Value) else x


@dataclass(frozen=True, repr=False)
class ValuesResult(Result):
    """A result whose fields are values, or tuples of them, so that parameters can be substituted in it."""

    def subs(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> Self:
        """The result at these values of its parameters, which must satisfy its conditions.

        >>> ec.diophantine("s + k", "s + 1", 1).subs(k=3).unknowns
        (1/2, -1/2)
        """
        parts, source = {f.name: getattr(self, f.name) for f in fields(self)}, origin(self)
        subjects = (*parts.values(), self.conditions, *(source.arguments.values() if source else ()))
        given = given_values(values, named, _values_in(subjects))
        for c in self.conditions:
            if c._substituted(given).is_zero:
                raise InputError(
                    f"these values make {c} zero, and the result holds only where it is not; "
                    "substitute them in the arguments, and compute it again"
                )
        for clause in self.assumed:
            if not (~clause.at(given)).clauses:  # the opposite asks nothing
                raise InputError(f"these values break the assumption {clause}, on which the result rests")
        result = replace(self, **{name: _substituted_in(x, given) for name, x in parts.items()})
        if source:
            arguments = {name: _substituted_in(x, given) for name, x in source.arguments.items()}
            result = marked(result, _origin=source._replace(arguments=arguments))
        return with_conditions(
            result, [*remaining_conditions(self.conditions, given), *remaining_assumptions(self, given)]
        )
