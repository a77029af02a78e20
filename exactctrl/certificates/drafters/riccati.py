"""Drafts for Riccati equations, for what is built on them, and for the factors of a spectrum."""

from collections.abc import Iterable
from math import inf
from typing import Any

from exactctrl.algebra.approximate.decimals import magnitude, power_of_ten
from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.algebra.fields.refinable import FIRST_BITS
from exactctrl.algebra.reading.algebraic_api import generator
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ZERO
from exactctrl.certificates.draft import Draft, Part, drafts, restated, uncertifiable
from exactctrl.certificates.drafters.factorizations import no_spectral_factor
from exactctrl.certificates.encoding import common_generator
from exactctrl.certificates.evidence import index_chains
from exactctrl.design.hinf.plant import GeneralizedPlant
from exactctrl.design.lq.h2 import regulator_equation
from exactctrl.design.lq.regulator import Regulator
from exactctrl.errors import NoSolution
from exactctrl.systems.frequency.gramians import energy_equation, gram
from exactctrl.systems.frequency.riccati_proof import Equation, in_balls
from exactctrl.systems.frequency.riccati_solution import NoStabilizingSolution, Refinement
from exactctrl.systems.models.constructors import tf
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix

_DIGITS = 32  # that an inexact claim has, counted from the first of its largest entry
_SPARE_BITS = 16  # for the checker's bounds, which differ a little from the solver's
_HANKEL_UP_TO = 20  # states


def _variable(equation: Equation[Matrix]) -> str:
    return "z" if equation.discrete else "s"


def _claim(M: Matrix, exact: bool) -> Part:
    if exact or M.is_zero:
        return {"value": M, "radius": ZERO}
    value = M.map(lambda x: x.rounded(_DIGITS + 8))
    largest = max(map(abs, value.entries))
    return {"value": value, "radius": power_of_ten((magnitude(largest) if largest else 0) - _DIGITS)}


def _evidence(
    equation: Equation[Matrix], exact: Matrix | None, claims: Iterable[Part], spare: int = 0
) -> Part:
    """A proof, around the `exact` solution if one is claimed, and else so near that it settles the claims."""
    common_generator(equation.matrices)
    if not equation.A.nrows:
        return {"X": equation.A, "T": equation.A}
    refinement, bits = Refinement(equation), FIRST_BITS
    finest = min((magnitude(claim["radius"]) * 10 / 3 for claim in claims if claim["radius"]), default=inf)
    while True:
        proof = refinement.proof(bits)
        balls = in_balls(equation, proof.X.bits)
        factors: list[BallMatrix] = [balls.B, balls.weight(proof.X).inv()]
        if equation.discrete:
            factors += [*factors, balls.A, proof.X, balls.S]
        error = proof.radius + sum(max(M.size(), 0) for M in factors) + _SPARE_BITS + spare  # of the gain
        if exact is not None or (proof.margin > _SPARE_BITS and error < finest):
            return {"X": proof.X.rational() if exact is None else exact, "T": proof.T.rational()}
        bits = 2 * proof.X.bits


def _in_one_field(*matrices: Matrix) -> bool:
    return all(M.is_exact for M in matrices) and generator(*matrices) is not None


def _solved(answer: Any) -> Any:
    if isinstance(answer, NoSolution):
        raise uncertifiable("the checker has no evidence for a refusal of this kind")
    return answer


def _refusal(answer: NoSolution, equation: Equation[Matrix]) -> Draft:
    if not isinstance(answer.witness, NoStabilizingSolution) or answer.witness.cause == "subspace":
        _solved(answer)
    hidden = answer.witness.cause == "hidden"
    evidence = index_chains(equation.A, equation.B) if hidden else {}
    problem = dict(zip("ABQRS", equation.matrices))
    return Draft("no_riccati", problem, {"hidden": hidden}, evidence, _variable(equation))


@drafts("care", "dare", "lqr", "dlqr")
def _riccati(answer: Any, equation: Equation[Matrix]) -> Draft:
    if isinstance(answer, NoSolution):
        return _refusal(answer, equation)
    exact = _in_one_field(answer.X, answer.K, *equation.matrices)
    claim = {"X": _claim(answer.X, exact), "K": _claim(answer.K, exact)}
    evidence = _evidence(equation, answer.X if exact else None, claim.values())
    problem, optimal = dict(zip("ABQRS", equation.matrices)), {"optimal": isinstance(answer, Regulator)}
    return Draft("riccati", problem, claim | optimal, evidence, _variable(equation), ("X", "K"))


@drafts("lqe", "dlqe")
def _kalman_filter(answer: Any, equation: Equation[Matrix], G: Matrix, QN: Matrix, NN: Matrix) -> Draft:
    if isinstance(answer, NoSolution):
        return _refusal(answer, equation)
    problem = {"A": equation.A.T, "G": G, "C": equation.B.T, "QN": QN, "RN": equation.R, "NN": NN}
    exact = _in_one_field(answer.L, answer.P, *problem.values())
    claim = {"L": _claim(answer.L, exact), "P": _claim(answer.P, exact)}
    evidence = _evidence(equation, answer.P if exact else None, claim.values())
    return Draft("kalman_filter", problem, claim, evidence, _variable(equation), ("L", "P"))


@drafts("h2syn")
def _h2_design(answer: Any, P: StateSpace, nmeas: int, ncon: int) -> Draft:
    """With a servo filter, the claim is for the controller behind it, and `K` stays uncertified."""
    plant, is_plain = GeneralizedPlant(P, nmeas, ncon), _solved(answer).plant.servo is None
    K, cost = answer.K if is_plain else answer._K_standard, Matrix.from_rows([[answer.cost]])
    problem = {
        name: getattr(plant, name) for name in ("A", "B1", "B2", "C1", "C2", "D11", "D12", "D21", "D22")
    }
    exact = _in_one_field(answer.X, answer.Y, cost, *K.matrices, *P.matrices)
    claim = {name: _claim(M, exact) for name, M in (*zip("ABCD", K.matrices), ("cost", cost))}
    evidence = {
        name: _evidence(regulator_equation(side), X if exact else None, claim.values(), 2 * FIRST_BITS)
        for name, side, X in (("regulator", plant, answer.X), ("filter", plant.T, answer.Y))
    }
    restated(K, dt=P.dt)
    return Draft("h2_design", problem, claim, evidence, P.var, ("cost", "K") if is_plain else ("cost",))


@drafts("gram")
def _gramian(answer: Any, G: StateSpace, kind: str) -> Draft:
    problem, side = ({"A": G.A, "B": G.B}, G) if kind == "c" else ({"A": G.A, "C": G.C}, G.T)
    exact = _solved(answer).is_exact
    claim = {"W": _claim(answer, exact)}
    evidence = _evidence(energy_equation(side), answer if exact else None, claim.values())
    return Draft("gramian", problem, claim, evidence, G.var)


@drafts("hsvd")
def _hankel_values(answer: Any, G: StateSpace) -> Draft:
    if G.nstates > _HANKEL_UP_TO:
        raise uncertifiable(
            f"the proof needs exact Gramians, which past {_HANKEL_UP_TO} states take too long"
        )
    spans = [x.bounds(_DIGITS) for x in _solved(answer)]
    claim = {"lower": [max(lower, ZERO) for lower, _ in spans], "upper": [upper for _, upper in spans]}
    sides = (("c", G), ("o", G.T))
    evidence = {kind: _evidence(energy_equation(side), gram(G, kind), ()) for kind, side in sides}
    return Draft("hankel_values", dict(zip("ABC", G.matrices)), claim, evidence, G.var)


@drafts("spectral_factor")
def _spectral_factor(answer: Any, Phi: TransferMatrix) -> Draft:
    if isinstance(answer, NoSolution) and Phi.shape == (1, 1):
        return no_spectral_factor(Phi)
    W = tf(_solved(answer)).rational_matrix().with_var(Phi.var)
    W = W[:0, :] if W.is_zero else W  # the factor of a zero spectrum has as many rows as that has rank
    return Draft("spectral_factor", {"Phi": Phi}, {"W": TransferMatrix(W, Phi.dt)}, {}, Phi.var)


@drafts("inner_outer")
def _inner_outer(answer: Any, G: TransferMatrix) -> Draft:
    claim = {"inner": answer.inner, "outer": answer.outer}
    return Draft("inner_outer", {"G": G}, claim, {}, G.var, ("inner", "outer"))
