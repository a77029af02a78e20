"""Drafts for canonical forms, the matrix exponential, and Krylov matrices."""

from typing import Any

from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ONE, Scalar
from exactctrl.certificates.draft import Draft, agree, draft_of, drafts, restated, uncertifiable
from exactctrl.certificates.drafters.sampling import hold_evidence
from exactctrl.certificates.encoding import parts_of, require_exact
from exactctrl.errors import NoSolution
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.structure.eigenvalues import free_model
from exactctrl.systems.structure.reachability import is_observable, is_reachable


def _block_rows(answer: Any, J: Matrix) -> list[int]:
    blocks = [block.matrix for block in answer.blocks]
    agree(Matrix.block_diagonal(blocks) == J, "its blocks")
    return [block.nrows for block in blocks]


def _in_form(G: StateSpace, form: str, model: StateSpace, T: Matrix, sizes: list[int]) -> Draft:
    problem = parts_of(G) | {"form": "real Jordan" if form == "modal" else form}
    claim = {"model": model, "T": T, "S": Matrix.identity(G.ninputs), "sizes": sizes}
    return Draft("coordinates", problem, claim, {}, G.var)


@drafts("jordan_form")
def _jordan_form(answer: Any, G: StateSpace) -> Draft:
    require_exact([answer.J, answer.T])
    draft = _in_form(free_model(G.A), "modal", free_model(answer.J), answer.T, _block_rows(answer, answer.J))
    return draft._replace(variable=G.var, proves=("J", "T", "blocks"))


@drafts("canonical_form")
def _canonical_form(answer: Any, G: StateSpace, form: str) -> Draft:
    if isinstance(answer, NoSolution):
        verdict = is_reachable(G) if form == "controller" else is_observable(G)
        agree(not verdict and verdict.witness.rank == answer.witness.rank)
        return draft_of(verdict)
    require_exact([answer.model, answer.T])
    if form == "modal":
        sizes, proves = _block_rows(answer, answer.model.A), ("blocks", *restated(answer, indices=()))
    else:
        sizes, proves = list(answer.indices), ("indices", *restated(answer, blocks=()))
    return _in_form(G, form, answer.model, answer.T, sizes)._replace(proves=("model", "T", *proves))


@drafts("expm")
def _exponential(answer: Any, A: Matrix, t: Scalar) -> Draft:
    if t.parameters:
        problem = {"A": A * t.subs({t.parameters[0]: 1})}
        return Draft(
            "exponential", problem, parts_of(answer.transform), {}, "s", ("transform",), ("formula",)
        )
    require_exact(answer)
    if not A.nrows:
        raise uncertifiable("the matrix is empty")
    evidence, numbers = hold_evidence(free_model(A * t), [ONE])
    del evidence["model"]
    return Draft("exponential", {"A": A * t}, {"value": answer}, evidence, numbers=numbers)


@drafts("ctrb", "obsv")
def _krylov_matrix(answer: Any, A: Matrix, B: Matrix | None = None, C: Any = None) -> Draft:
    return Draft("krylov_matrix", {"A": A, **({"C": C} if B is None else {"B": B})}, {"matrix": answer}, {})
