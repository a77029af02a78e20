"""Drafts for realizability, the Dual Model, minimality, indices and stability."""

from typing import Any

from exactctrl.algebra.linear.krylov import krylov_chains
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.certificates.draft import Draft, Part, agree, drafts, is_no, restated, uncertifiable
from exactctrl.certificates.encoding import parts_of
from exactctrl.certificates.evidence import (
    characteristic,
    cofactors,
    index_chains,
    input_chains,
    instability,
    over_one_denominator,
    stable_points,
)
from exactctrl.provenance import origin
from exactctrl.results import Verdict
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import Model, ss, tf
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.systems.stability.stability import polynomial_of
from exactctrl.systems.structure.poles import minreal, pole_polynomial


def as_given(G: Model) -> StateSpace | CharacteristicForm:
    """The model in one of the two forms that the checker reads."""
    return over_one_denominator(G) if isinstance(G, TransferMatrix) else G


def _place(witness: Any) -> Part:
    return {"rows": witness.rows, "columns": witness.cols} if hasattr(witness, "cols") else {}


def _realizing(model: StateSpace) -> Part:
    return {} if model.parameters else input_chains(model.A, model.B)


@drafts("is_realizable", "realize")
def _realizability(answer: Any, G: CharacteristicForm) -> Draft:
    if is_no(answer):
        return Draft("realizability", parts_of(G), {"realizable": False}, _place(answer.witness), G.var)
    proves = ("witness.model",) if isinstance(answer, Verdict) else ()
    model: Any = getattr(answer.witness, "model", None) if proves else answer
    agree(model is not None)
    claim = {"realizable": True, "model": model}
    return Draft("realizability", parts_of(G), claim, _realizing(model), G.var, proves)


def realized(G: CharacteristicForm) -> Part:
    model = ss(G)
    return {"model": model, **_realizing(model)}


@drafts("dual_model", "is_dual_model", "dual_model_controller")
def _dual_model(answer: Any, plant: CharacteristicForm, W: Any = None, controller: Any = None) -> Draft:
    problem = {"plant": plant, "W": answer if W is None else W}
    if is_no(answer):
        failed = answer.witness.failed
        evidence = {name: _place(getattr(answer.witness, name).witness) for name in failed}
        return Draft("dual_model", problem, {"dual_model": False, "fails": failed}, evidence, plant.var)
    proves = ("witness.controller",) if isinstance(answer, Verdict) else ()
    if controller is None:
        controller = answer.witness.controller if proves else answer
    agree(controller is not None)
    evidence = {"plant": realized(plant), "controller": realized(controller)}
    return Draft(
        "dual_model", problem, {"dual_model": True, "controller": controller}, evidence, plant.var, proves
    )


def agree_on_poles(W: CharacteristicForm, plant: CharacteristicForm, d: Polynomial | PolyMatrix) -> None:
    """Refuse a Dual Model that lacks the characteristic polynomial which was asked for as `d`."""
    # With a matrix Delta, the loop has the plant's hidden modes too.
    wanted = d if isinstance(d, Polynomial) else d.det() * plant.d // pole_polynomial(tf(plant))
    agree(W.d == wanted.monic(), "its characteristic polynomial")


@drafts("dual_model_family")
def _family(answer: Any, plant: CharacteristicForm, d: Polynomial | PolyMatrix) -> Draft:
    """The claim for the member whose free values are zero."""
    if is_no(answer):
        raise uncertifiable("the checker has no evidence for the absence of a family")
    W = answer.dual_model()
    agree_on_poles(W, plant, d)
    draft = _dual_model(W, plant, controller=answer.controller())
    return draft._replace(proves=restated(answer, d=W.d, order=draft.claim["controller"].d.degree))


def _minimal(G: StateSpace) -> Part:
    return {"reachable": krylov_chains(G.A, G.B).lengths, "observable": krylov_chains(G.A.T, G.C.T).lengths}


def with_model(key: str, G: Model, dt: Any, sign: int = 1) -> tuple[StateSpace, Part, Part]:
    """A model of `sign G`. Then, under `key`, the system as the user gave it, and the evidence for the model.

    A model that `ss` has made remembers what it was made from.
    """
    source = origin(G) if isinstance(G, StateSpace) else None
    model = ss(G).with_dt(dt) if sign > 0 else -ss(G).with_dt(dt)
    given = source.arguments["G"] if source and source.name in ("minreal", "realize") else G
    if isinstance(given, StateSpace):
        return model, {key: model}, {}
    form = as_given(given)
    assert isinstance(form, CharacteristicForm)
    is_minimal = isinstance(given, TransferMatrix) or model.nstates != form.d.degree
    evidence = {"model": model, **(_minimal(model) if is_minimal else _realizing(model))}
    return model, {key: {"L": form.L * sign, "d": form.d}}, {key: evidence}


@drafts("minreal", "mcmillan_degree")
def minimal_realization(answer: Any, G: Model) -> Draft:
    if not G.is_proper:
        raise uncertifiable("the system is improper, so it has no realization to check")
    if isinstance(answer, int):
        agree((H := ss(minreal(G))).nstates == answer, "its degree")
    else:
        H = answer if isinstance(answer, StateSpace) else ss(answer)
    return Draft("minimal_realization", parts_of(as_given(G)), {"model": H}, _minimal(H), G.var)


@drafts("reachability_indices", "observability_indices", "is_reachable", "is_observable")
def indices(answer: Any, A: Matrix, B: Matrix | None = None, C: Any = None) -> Draft:
    problem, evidence = ({"C": C}, index_chains(A.T, C.T)) if B is None else ({"B": B}, index_chains(A, B))
    found, proves = answer, tuple[str, ...]()
    if isinstance(answer, Verdict):
        found, proves = sorted(filter(None, evidence["lengths"]), reverse=True), ("witness.rank",)
        agree((answer.holds, answer.witness.rank) == (sum(found) == A.nrows, sum(found)))
    return Draft("indices", {"A": A, **problem}, {"indices": found}, evidence, proves=proves)


def unstable_transfer(G: CharacteristicForm) -> Part:
    """For a transfer matrix over its least denominator: an unstable pole, unless it is improper."""
    if not G.is_proper:
        return {}
    return {"cofactors": cofactors([G.d, *G.L.entries]), **instability(G.d, G.is_discrete)}


@drafts("is_stable")
def stability(answer: Any, x: Model | Polynomial) -> Draft:
    variable = x._var if isinstance(x, Polynomial) else x.var
    stable, discrete = bool(answer), variable == "z"
    subject: Part
    evidence: Part = {}
    if isinstance(x, StateSpace):
        (p, evidence), subject = characteristic(x.A), {"A": x.A}
    elif isinstance(x, TransferMatrix) or (isinstance(x, CharacteristicForm) and not x.is_proper):
        form = as_given(x)
        assert isinstance(form, CharacteristicForm)
        if not stable:
            return Draft("stability", parts_of(form), {"stable": False}, unstable_transfer(form), variable)
        p, subject = form.d, parts_of(form)
    else:
        p = x.d if isinstance(x, CharacteristicForm) else x
        subject = {"polynomial": p}
    evidence |= {"points": stable_points(p, discrete)} if stable else instability(p, discrete)
    return Draft("stability", subject, {"stable": stable}, evidence, variable)


@drafts("routh_table", "jury_table")
def _table(answer: Any, x: Model | Polynomial) -> Draft:
    """The claim for the counts that are read from the table."""
    counts = answer.counts
    agree(answer.polynomial.monic() == polynomial_of(x).monic(), "its polynomial")
    claim = {"counts": [counts.stable, counts.boundary, counts.unstable]}
    if isinstance(x, TransferMatrix):  # the table is that of its finite poles
        return Draft("poles", parts_of(x), claim, {}, x.var, ("counts",))
    draft = stability(counts.all_stable, x.d.with_var(x.var) if isinstance(x, CharacteristicForm) else x)
    return draft._replace(claim=draft.claim | {"roots": claim}, proves=("counts",))
