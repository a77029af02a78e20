"""Drafts for poles, zeros, hidden modes, the DC gain, and a whole analysis."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from exactctrl.algebra.approximate.decimals import magnitude
from exactctrl.algebra.linear.common_denominator import without_fractions
from exactctrl.algebra.reading.algebraic_api import algebraic_form
from exactctrl.algebra.reading.constructors import matrix, scalar
from exactctrl.algebra.roots.root import Root
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.bounds import check_limit
from exactctrl.certificates.draft import Draft, Part, agree, drafts, restated, uncertifiable
from exactctrl.certificates.drafters.structure import indices, minimal_realization, stability
from exactctrl.certificates.encoding import parts_of, require_exact
from exactctrl.certificates.evidence import characteristic, index_chains
from exactctrl.errors import NoSolution
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import Model
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.timebase import variable_of

_ALWAYS_UP_TO = 100  # states of an analysis that is certified however long its numbers are
_ZEROS_UP_TO = 16  # states; past that, the checker takes too long over the zeros for every analysis to wait


def _factors(found: Sequence[Root]) -> list[Part]:
    """The factors whose roots these are. Each root must be listed as often as its multiplicity."""
    factors = dict.fromkeys((root.factor, root.multiplicity) for root in found)
    for f, times in factors:
        listed = sorted(root.index for root in found if (root.factor, root.multiplicity) == (f, times))
        agree(listed == sorted([*range(f.degree)] * times), "the list of roots")
    return [{"factor": f.monic(), "times": times} for f, times in factors]


def _on_roots(answer: Any) -> tuple[Part, tuple[str, ...], tuple[str, ...]]:
    """The claim for a polynomial, a list of roots or their counts; then `proves` and `omits`."""
    if isinstance(answer, Polynomial):
        return {"polynomial": answer}, (), ()
    if isinstance(answer, tuple):
        return {"factors": _factors(answer)}, (), ("real", "imag")
    counts = [answer.stable, answer.boundary, answer.unstable]
    return (
        {"counts": counts},
        ("stable", "boundary", "unstable", *restated(answer, all_stable=not any(counts[1:]))),
        (),
    )


@drafts("poles", "pole_polynomial", "eig")
def _poles(answer: Any, G: Model | Polynomial) -> Draft:
    (claim, *fields), evidence = _on_roots(answer), {}
    if isinstance(G, StateSpace):
        problem, evidence = {"A": G.A}, characteristic(G.A)[1]
    elif isinstance(G, Polynomial | CharacteristicForm):
        problem = {"polynomial": G if isinstance(G, Polynomial) else G.d}  # type: ignore[dict-item]
    else:
        problem = parts_of(G)
    return Draft("poles", problem, claim, evidence, G._var if isinstance(G, Polynomial) else G.var, *fields)


@drafts("root_counts")
def _counts(answer: Any, x: Model | Polynomial) -> Draft:
    return _poles(answer, x)


@drafts("zeros", "zero_polynomial")
def _zeros(answer: Any, G: Model) -> Draft:
    claim, proves, omits = _on_roots(answer)
    return Draft("zeros", parts_of(G), claim, {}, G.var, proves, omits)


@drafts("is_stabilizable", "is_detectable")
def _hidden_modes(answer: Any, A: Matrix, dt: Any, B: Matrix | None = None, C: Any = None) -> Draft:
    problem, evidence = ({"C": C}, index_chains(A.T, C.T)) if B is None else ({"B": B}, index_chains(A, B))
    claim = {"stable": answer.holds, "polynomial": answer.witness.polynomial}
    return Draft(
        "hidden_modes", {"A": A, **problem}, claim, evidence, variable_of(dt), ("witness.polynomial",)
    )


@drafts("dcgain")
def _dc_gain(answer: Any, G: Model) -> Draft:
    claim = {} if answer is None or isinstance(answer, NoSolution) else {"gain": matrix(answer)}
    return Draft("dc_gain", parts_of(G), claim, {}, G.var)


@drafts("structure_at_infinity")
def _at_infinity(answer: Any, G: Model) -> Draft:
    orders = answer.orders
    tied = restated(
        answer, pole_orders=tuple(-k for k in orders if k < 0), zero_orders=tuple(k for k in orders if k > 0)
    )
    return Draft(
        "structure_at_infinity", parts_of(G), {"orders": [*map(scalar, orders)]}, {}, G.var, ("orders", *tied)
    )


def _check_chains(A: Matrix) -> None:
    """Refuse a large model whose Krylov vectors would take many minutes to relate, and to check."""
    if A.nrows > _ALWAYS_UP_TO and all_rational(A):
        digits = magnitude(max(map(abs, without_fractions(A)[0].entries)) + 1) + 1
        check_limit("work", A.nrows**3 * digits // 2, "the number of digits in the vectors of the evidence")


@drafts("analyze")
def _analysis(answer: Any, G: Model) -> Draft:
    if answer.stable is None:
        raise uncertifiable("its stability is not decided; certify its parts, such as poles(G)")
    if answer.realization is not None:
        _check_chains(answer.realization.A)
    parts, proves = {"stability": stability(answer.stable, G)}, ["stable.holds", "dcgain"]
    if (H := answer.realization) is not None:
        parts["reachability"] = indices(answer.reachability_indices, H.A, H.B)
        parts["observability"] = indices(answer.observability_indices, H.A, C=H.C)
        proves += ["reachability_indices", "observability_indices"]
    if G.is_proper:
        parts["order"] = minimal_realization(answer.mcmillan_degree, G)
        proves.append("mcmillan_degree")
    problem = {name: part.problem for name, part in parts.items()}
    # The checker poses the further parts on the problems above.
    parts["dc_gain"] = _dc_gain(answer.dcgain, G)
    wanted = {
        "pole": G.is_proper or not isinstance(G, CharacteristicForm),
        "zero": answer.order <= _ZEROS_UP_TO or G.shape == (1, 1),
    }
    for name in filter(wanted.get, wanted):
        draft = (_poles if name == "pole" else _zeros)(getattr(answer, f"{name}_polynomial"), G)
        parts[f"{name}s"] = draft._replace(
            claim=draft.claim | {"factors": _factors(getattr(answer, f"{name}s"))}
        )
        proves += [f"{name}_polynomial", f"{name}s"]
    if "poles" in parts:
        proves += restated(answer, order=answer.pole_polynomial.degree)
    if H is not None and None not in (answer.stabilizable, answer.detectable):
        parts["unreachable"] = _hidden_modes(answer.stabilizable, H.A, H.dt, H.B)
        parts["unobservable"] = _hidden_modes(answer.detectable, H.A, H.dt, C=H.C)
        proves += ["stabilizable.holds", "detectable.holds"]
    claim, evidence = ({name: part[k] for name, part in parts.items()} for k in (2, 3))
    return Draft("analysis", problem, claim, evidence, G.var, (*proves, *restated(answer, model=G)))


def isolating_cuts(points: Sequence[Scalar], digits: int = 15) -> list[list[Scalar]]:
    """Disjoint rational intervals around these ascending numbers, which are narrow to so many digits."""
    cuts = []
    for x in points:
        middle = x.rounded(digits + 2)
        margin = (abs(x.rounded(1)) or ONE) / 10**digits
        cuts.append([middle - margin, middle + margin])
    return cuts if all(a[1] < b[0] for a, b in pairwise(cuts)) else isolating_cuts(points, 2 * digits)


@drafts("real_roots")
def _real_roots(answer: Sequence[Scalar], p: Polynomial) -> Draft:
    require_exact(answer)
    agree(all(a < b for a, b in pairwise(answer)), "the order of its roots")
    found = []
    for x, (lower, upper) in zip(answer, isolating_cuts(answer)):
        form = algebraic_form(x)
        if not x.is_rational:  # its conjugates may be closer than the other roots of p
            lower, upper = max(lower, form.lower), min(upper, form.upper)
        found.append({"polynomial": form.minimal_polynomial, "lower": lower, "upper": upper})
    return Draft("real_roots", {"p": p}, {"roots": found}, {}, p.var)
