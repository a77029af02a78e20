"""Drafts for pole placement, canonical coordinates, Youla's factors and model matching."""

from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from exactctrl.algebra.linear.jordan import jordan_matrix
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.certificates.draft import Draft, Part, agree, drafts, restated
from exactctrl.certificates.drafters.structure import realized
from exactctrl.certificates.encoding import parts_of
from exactctrl.certificates.evidence import chain_lengths, cyclic_chains, index_chains
from exactctrl.design.dual.loop import dual_model
from exactctrl.design.dual.youla import youla
from exactctrl.errors import NoSolution
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import tf
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.systems.stability.stability import is_stable
from exactctrl.systems.structure.poles import pole_polynomial
from exactctrl.systems.structure.smith_mcmillan import smith_mcmillan


@drafts("place", "place_observer")
def _placement(
    answer: Any, A: Matrix, poles: Polynomial, invariant_factors: Any, B: Matrix | None = None, C: Any = None
) -> Draft:
    problem: Part = {"A": A, **({"C": C} if B is None else {"B": B}), "poles": poles}
    A, X = (A.T, C.T) if B is None else (A, B)
    is_refusal = isinstance(answer, NoSolution)
    evidence = {"hidden": index_chains(A, X)} if is_refusal or poles.degree != A.nrows else {}
    has_structure = invariant_factors is not None and poles.degree == A.nrows
    if has_structure:
        problem["invariant_factors"] = invariant_factors
        if not is_refusal:
            chains = cyclic_chains(A - X @ (answer.T if B is None else answer))[1]
            evidence |= {name: chains[name] for name in ("starts", "relations")}
    omits = () if has_structure or invariant_factors is None else ("invariant_factors",)
    return Draft("placement", problem, {} if is_refusal else {"K": answer}, evidence, poles.var, omits=omits)


@drafts("kalman_decomposition")
def _kalman(answer: Any, G: StateSpace) -> Draft:
    agree(len(answer.sizes) == 4 and sum(answer.sizes) == G.nstates, "its sizes")
    (A, B, C, D), ends = answer.system.matrices, [0, *accumulate(answer.sizes)]
    groups = [list(range(ends[k], ends[k + 1])) for k in range(4)]
    reached, both, seen = groups[0] + groups[1], groups[1], groups[1] + groups[3]
    evidence = {
        "reachable": chain_lengths(A[reached, reached], B[reached, :]),
        "observable": chain_lengths(A[seen, seen].T, C[:, seen].T),
    }
    claim = {"model": answer.system, "T": answer.T, "S": Matrix.identity(G.ninputs), "sizes": answer.sizes}
    tied = restated(answer, minimal=StateSpace(A[both, both], B[both, :], C[:, both], D, G.dt))
    return Draft(
        "coordinates",
        parts_of(G) | {"form": "Kalman"},
        claim,
        evidence,
        G.var,
        ("system", "T", "sizes", *tied),
    )


@drafts("luenberger")
def _luenberger(answer: Any, A: Matrix, B: Matrix) -> Draft:
    (n, m), reached = B.shape, sum(answer.indices)
    agree(answer.indices == tuple(sorted(filter(None, chain_lengths(A, B)), reverse=True)), "its indices")
    J0 = Matrix.block_diagonal([jordan_matrix(answer.indices), Matrix.zeros(n - reached, n - reached)])
    ends = Matrix.identity(n)[:, [end - 1 for end in accumulate(answer.indices)]]
    E = Matrix.hstack([ends, Matrix.zeros(n, m - ends.ncols)])
    shape = (J0 + E @ answer.A_star)[:, :reached]
    agree(
        answer.A[:, :reached] == shape
        and answer.A_star[:, reached:].is_zero
        and answer.A_star[ends.ncols :, :].is_zero,
        "its A",
    )
    outputs = {"C": Matrix.zeros(0, n), "D": Matrix.zeros(0, m)}
    claim = {"model": {"A": answer.A, "B": E, **outputs}, "T": answer.S1, "S": answer.S2}
    proves = ("indices", "S1", "S2", "A", "A_star", *restated(answer, J0=J0, E=E, B=E))
    return Draft("coordinates", {"A": A, "B": B, **outputs}, claim, {}, proves=proves)


@drafts("youla")
def _youla(answer: Any, plant: CharacteristicForm) -> Draft:
    names = (
        () if isinstance(answer, NoSolution) else (name + side for side in ("", "_left") for name in "NDXY")
    )
    claim = {name: getattr(answer, name) for name in names}
    return Draft("youla", parts_of(plant), claim, {}, plant.var, tuple(claim))


def _obstacles(plant: CharacteristicForm, controlled: TransferMatrix) -> Iterator[tuple[TransferMatrix, ...]]:
    """Rows `a` and `b` for which `b` and `a controlled + b P` are stable, and `a` is as unstable as can be.

    With Youla's factors, the first gives the second: `a controlled = (a F) (X + Y P)` for `F = controlled D`.
    In `w = 1/(s + 1)` or `1/z` a polynomial is stable, so the Smith-McMillan form of `F` has those rows.
    """
    factors, w = youla(plant), Polynomial.variable(plant.var)
    shift = 0 if plant.is_discrete else 1
    F = controlled.rational_matrix() @ factors.D.rational_matrix()
    smith = smith_mcmillan(TransferMatrix(F.map(lambda f: f.composed(1 / w - shift)), plant.dt))
    scales = [1 / f.rational_function() for f in smith.invariant_factors]
    # A row that F sends to zero may be scaled at will.
    for i, scale in enumerate(scales + [None] * (F.nrows - len(scales))):
        row: RationalMatrix = smith.U[[i], :].over(1) * (1 if scale is None else scale)
        a = row.map(lambda f: f.composed(1 / (w + shift)))
        yield TransferMatrix(a, plant.dt), TransferMatrix(-a @ F @ factors.Y.rational_matrix(), plant.dt)


@drafts("match_model")
def _matching(answer: Any, plant: CharacteristicForm, target: TransferMatrix, controlled: Any) -> Draft:
    controlled = tf(plant) if controlled is None else controlled
    problem = {"plant": plant, "target": target, "controlled": controlled}
    if not isinstance(answer, NoSolution):
        evidence = {"W": dual_model(plant, answer), "plant": realized(plant), "controller": realized(answer)}
        return Draft("model_matching", problem, {"controller": answer}, evidence, plant.var)
    evidence = {}
    if is_stable(plant.d // pole_polynomial(tf(plant)), dt=plant.dt):
        for a, b in _obstacles(plant, controlled):
            image = a * target
            if b.rational_matrix().is_zero and (a * controlled).rational_matrix().is_zero:
                lag = min((f.relative_degree for f in image.rational_matrix().entries if f), default=0)
                a = a * TransferMatrix(
                    Polynomial.variable(plant.var) ** max(lag + 1, 0) / Polynomial.from_ascending([1]),
                    plant.dt,
                )
            if not is_stable(a * target):
                evidence = {"a": a, "b": b}
        agree(evidence, "its obstacle")
    return Draft("model_matching", problem, {}, evidence, plant.var)
