"""The certificate of `stable_range`."""

from itertools import pairwise
from math import inf, prod
from typing import Any

from exactctrl.algebra.reading.algebraic_api import real_roots
from exactctrl.algebra.regions.hurwitz import axis_coefficients
from exactctrl.algebra.regions.line import in_parameter
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, ZERO
from exactctrl.certificates.draft import Draft, agree, drafts
from exactctrl.certificates.drafters.spectra import isolating_cuts
from exactctrl.certificates.parametric import (
    ScalarReader,
    as_data,
    fraction,
    node_of,
    system_argument,
    written,
)
from exactctrl.checker.criteria import Criterion
from exactctrl.conditions import unrecorded, within
from exactctrl.systems.models.constructors import Model
from exactctrl.systems.models.transfer import TransferMatrix


@drafts("stable_range")
def _stable_range(answer: Any, x: Model | Polynomial) -> Draft:
    """The claim for the polynomial of the system, with the values that the answer excludes as undefined."""
    names, p = answer.parameters, answer.polynomial
    agree(p and set(names) >= {*x.parameters, *p.parameters}, "its polynomial")
    with unrecorded(), within(None):
        problem, evidence = {"unknowns": list(names), "system": system_argument(x, has_outputs=False)}, {}
        if isinstance(x, TransferMatrix):
            read, evidence = ScalarReader(node_of(problem, p._var)), fraction(x, all_poles=True)
            node = node_of(evidence, p._var)
            Criterion(read, node).lowest(read.given(read.problem["system"], "NE"), node, all_poles=True)
        claim = {"polynomial": as_data(p), "excluded": as_data(answer._undefined)}
        if len(names) == 1:
            critical = prod(answer._critical, start=in_parameter(p.leading, names[0]))
            points = real_roots(critical) if critical else ()
            spans = list(pairwise([-inf, *points, inf]))
            agree(all(tuple(span) in spans for span in answer.intervals), "an end of an interval")
            claim |= {
                "cuts": isolating_cuts(points),
                "intervals": [spans.index(tuple(x)) for x in answer.intervals],
            }
        else:
            a = axis_coefficients(p, p._var == "z")
            known = (ONE * c.sign() for c in [*a, sum(a, ZERO)] if not c.parameters and not c.is_zero)
            claim["inequalities"], evidence["unit"] = as_data(answer.inequalities), as_data(next(known, a[0]))
        problem, claim, evidence = (written(part, names) for part in (problem, claim, evidence))
        # The checker takes the excluded values as given, so with any it cannot vouch for the range itself.
        proves = () if answer._undefined else ("intervals" if len(names) == 1 else "inequalities",)
        return Draft("stable_range", problem, claim, evidence, p._var, proves)
