"""Values with parameters, in the form that the checker's `criteria` reads."""

from collections.abc import Sequence
from math import inf
from typing import Any

from exactctrl.algebra.fields.parameters import parameters
from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.regions.formulas import (
    Atom,
    Formula,
    rational_terms,
)
from exactctrl.algebra.regions.hurwitz import common_denominator
from exactctrl.algebra.regions.line import in_parameter
from exactctrl.algebra.values.matrix_base import Grid
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.certificates.draft import Part
from exactctrl.certificates.encoding import require_exact
from exactctrl.certificates.evidence import cofactors
from exactctrl.checker.criteria import Reader
from exactctrl.checker.reading import File, Node
from exactctrl.design.parametric.criteria import FREQUENCY
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import Model, characteristic_polynomial
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix

Values = Sequence[tuple[int, Scalar]]


class Number:
    """A scalar that goes into the file as a polynomial in the parameters."""

    def __init__(self, value: Scalar) -> None:
        self.value = value


def as_data(x: Any) -> Any:
    """A value in the shape that it has in the file."""
    if isinstance(x, Grid):
        return {"columns": x.ncols, "rows": as_data(x.rows)}
    if isinstance(x, Atom):
        return {"polynomial": Number(x.sides()[0] - x.sides()[1]), "is": x.relation}
    if isinstance(x, Formula):
        return {"join": "and" if x.needs_all else "or", "parts": as_data(x.parts)}  # type: ignore[attr-defined]
    if isinstance(x, Scalar):
        return Number(x)
    return [as_data(item) for item in (x.coeffs if isinstance(x, Polynomial) else x)]


def _terms(x: Scalar, names: Sequence[str]) -> list[tuple[list[int], Scalar]]:
    if (terms := rational_terms(x, names)) is not None:
        return terms
    if not names:
        return [([], x)]
    coefficients = in_parameter(x, names[0]).ascending
    return [([k, *m], c) for k, part in enumerate(coefficients) for m, c in _terms(part, names[1:])]


def written(x: Any, names: Sequence[str]) -> Any:
    """The data with each polynomial in the parameters taken apart into its terms."""
    if isinstance(x, Number):
        require_exact(x.value)
        return [{"powers": m, "times": c} for m, c in _terms(x.value, names)]
    if isinstance(x, dict):
        return {key: written(item, names) for key, item in x.items()}
    return [written(item, names) for item in x] if isinstance(x, list) else x


def argument(layout: str, *parts: Any) -> Part:
    """An argument, over the common denominator of its parts."""
    q = common_denominator([c for part in parts for c in part._scalars()])
    return {"layout": layout, "over": Number(q)} | {name: as_data(x * q) for name, x in zip(layout, parts)}


def system_argument(G: Model | Polynomial, has_outputs: bool = True) -> Part:
    if isinstance(G, Polynomial):
        return argument("p", G)
    if isinstance(G, CharacteristicForm):
        return argument("Ld", G.L, G.d)
    if isinstance(G, StateSpace):
        whole = argument("ABCD", *G.matrices)
        return whole if has_outputs else {"layout": "A", "over": whole["over"], "A": whole["A"]}
    R = G.rational_matrix()
    return argument(
        "NE", *(PolyMatrix.from_rows(([f.cleared()[k] for f in row] for row in R), R.ncols) for k in (0, 1))
    )


def fraction(G: Model, all_poles: bool) -> Part:
    """`L/d` over the least common denominator of the entries, or of all minors."""
    L, d = (R := G.rational_matrix()).common_denominator()
    if all_poles:
        poles = characteristic_polynomial(TransferMatrix(R, G.dt))
        L, d = L * (poles // d), poles
    return argument("Ld", L, d)


def node_of(data: Part, variable: str | None) -> Node:
    return Node(data, "draft", File(inf), variable or "s")


class ScalarReader(Reader):
    """The checker's reader on data that hold scalars. It fills in the cofactors that it is asked for."""

    def __init__(self, problem: Node, values: Values = (), needs_cofactors: bool = True) -> None:
        super().__init__(problem, values)
        self.needs_cofactors = needs_cofactors

    def unknown(self, k: int) -> Scalar:
        return parameters([self.names[k - 1] if k else FREQUENCY])[0]

    def substituted(self, x: Any) -> Any:
        """A value once the parameters have theirs."""
        for k, value in self.values:
            x = x._substituted({self.names[k - 1]: value})
        return x

    def number(self, node: Node) -> Any:
        return self.substituted(node.data.value if isinstance(node.data, Number) else scalar(node.data))

    def cofactors(self, polys: list[Any], evidence: Node) -> list[Any]:
        if "cofactors" not in evidence:
            given = [Polynomial.from_ascending(p.c) for p in polys]
            found = cofactors(given) if self.needs_cofactors else [p * 0 for p in given]
            scale = common_denominator([c for p in found for c in p.ascending])
            evidence.data["cofactors"] = as_data([p * scale for p in found])
        return super().cofactors(polys, evidence)
