"""From a draft to the text of a certificate."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from exactctrl.algebra.fields.terms import Monomial, common_step, quotient_terms
from exactctrl.algebra.reading.algebraic_api import algebraic_form, coordinates, generator
from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.values.matrix_base import Grid
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.algebra.values.value import Value
from exactctrl.certificates.draft import Draft, Part, uncertifiable
from exactctrl.certificates.evidence import over_one_denominator
from exactctrl.checker import VERSION, VERSION_KEY
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import Model
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix


def parts_of(G: Model) -> dict[str, Any]:
    """The matrices of a model, or `L` and `d`, by name."""
    G = over_one_denominator(G) if isinstance(G, TransferMatrix) else G
    return dict(zip("ABCD", G.matrices)) if isinstance(G, StateSpace) else {"L": G.L, "d": G.d}


def _scalars(x: Any) -> Iterator[Scalar]:
    if isinstance(x, Value):
        yield from x._scalars()
    elif isinstance(x, dict | list | tuple):
        for item in x.values() if isinstance(x, dict) else x:
            yield from _scalars(item)


def require_exact(x: Any) -> None:
    """Refuse enclosures, before any work goes into evidence for them."""
    if not all(c.is_exact for c in _scalars(x)):
        raise uncertifiable("its numbers are enclosures; give exact data, or round them as rationalize does")


def common_generator(x: Any) -> Scalar:
    """An algebraic number whose field holds every coefficient in `x`, which is 0 for the rationals."""
    numbers = list(_scalars(x))
    theta = None if any(c.parameters for c in numbers) else generator(*numbers)
    if theta is None:
        raise uncertifiable(
            "its numbers are enclosures, or lie in a field past ec.limits.field_degree, or mix algebraic "
            "numbers or signs with parameters or exponentials; give values, or round as rationalize does"
        )
    return theta


def _encoded(x: Any, irrational: Callable[[Scalar], Any]) -> Any:
    if isinstance(x, Scalar):
        return str(x) if x.is_rational else irrational(x)
    if isinstance(x, Polynomial):
        return _encoded(x.coeffs, irrational)
    if isinstance(x, Grid):
        return {"columns": x.ncols, "rows": _encoded(x.rows, irrational)}
    if isinstance(x, StateSpace | CharacteristicForm | TransferMatrix):
        return _encoded(parts_of(x), irrational)
    if isinstance(x, dict):
        return {key: _encoded(value, irrational) for key, value in x.items()}
    return [_encoded(item, irrational) for item in x] if isinstance(x, list | tuple) else x


def _with_symbols(body: Part, numbers: list[Scalar], conditions: Sequence[Scalar]) -> Part:
    """The parts in terms of the parameters and of one exponential."""
    terms = [term for x in (*numbers, *conditions) for p in quotient_terms(x) or () for term in p]
    names = sorted({name for term in terms for name, power in term.powers.items() if power})
    step = common_step(term.decay for term in terms)

    def polynomial(p: list[Monomial]) -> Part:
        listed = [
            {"times": str(scalar(c)), "powers": [int(decay / step), *(powers.get(name, 0) for name in names)]}
            for c, decay, powers in p
        ]
        return {"terms": listed, "over": []}

    def number(x: Scalar) -> Part:
        top, *bottom = quotient_terms(x) or [[]]
        return polynomial(top) | {"over": [polynomial(p) for p in bottom]}

    symbols = {"step": scalar(step), "parameters": names, "conditions": list(conditions)}
    encoded: Part = _encoded({"symbols": symbols, **body}, number)
    return encoded


def _with_theta(body: Part, theta: Scalar) -> Iterator[Part]:
    """The parts in terms of an algebraic number, with ever narrower intervals for it."""

    def number(x: Scalar) -> Part:
        return {"theta": _encoded(coordinates(x, theta), str)}

    modulus, encoded = algebraic_form(theta).minimal_polynomial, _encoded(body, number)
    for digits in (10 * 2**k for k in range(11)):
        lower, upper = theta.bounds(digits)
        yield {"theta": _encoded({"polynomial": modulus, "lower": lower, "upper": upper}, str), **encoded}


def texts(draft: Draft, uncertified: tuple[str, ...], conditions: Sequence[Scalar]) -> Iterator[str]:
    """The certificate of an answer with these conditions; for an algebraic number, ever sharper ones."""
    head = {VERSION_KEY: VERSION, "kind": draft.kind, "variable": draft.variable or "s"}
    body: Part = {name: getattr(draft, name) for name in ("problem", "claim", "evidence")}
    body |= {"uncertified": uncertified} if uncertified else {}
    numbers = [x for x in _scalars([body, draft.numbers]) if not x.is_rational]
    if not numbers:
        versions: Iterable[Part] = [_encoded(body, str)]
    elif all(quotient_terms(x) is not None for x in numbers):
        versions = [_with_symbols(body, numbers, conditions)]
    elif (theta := common_generator(numbers)).is_rational:
        versions = [_encoded(body, lambda x: str(coordinates(x, theta)))]
    else:
        versions = _with_theta(body, theta)
    return (_laid_out(head | version) for version in versions)


def _laid_out(data: dict[str, Any]) -> str:
    """JSON with a line for each key of the first two levels."""

    def part(x: Any) -> str:
        if not (x and isinstance(x, dict)):
            return json.dumps(x)
        return "{\n" + ",\n".join(f'    "{key}": {json.dumps(value)}' for key, value in x.items()) + "\n  }"

    return "{\n" + ",\n".join(f'  "{key}": {part(x)}' for key, x in data.items()) + "\n}\n"
