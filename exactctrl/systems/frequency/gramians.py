"""Gramians and Hankel singular values."""

from __future__ import annotations

from functools import partial
from typing import Any

from exactctrl.algebra.balls.ball_matrix import limits_of
from exactctrl.algebra.balls.eigenvalue_balls import singular_value_balls
from exactctrl.algebra.roots.real_numbers import sqrt
from exactctrl.algebra.roots.root import all_roots
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ZERO, Scalar
from exactctrl.algebra.values.value import all_rational, require_numbers
from exactctrl.answers import answering, pose
from exactctrl.errors import InputError, NoSolution, Undecided
from exactctrl.provenance import Items
from exactctrl.systems.frequency.lyapunov import lyap
from exactctrl.systems.frequency.riccati_proof import Equation
from exactctrl.systems.frequency.riccati_solution import Refinement, enclosed_solution
from exactctrl.systems.models.constructors import state_space
from exactctrl.systems.models.realization import minimal_part
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.stability.stability import Spectrum

_EXACT_UP_TO = 30  # states; the exact numbers have about n² times the digits of the data
_RADICALS_UP_TO = 2  # the degree of a squared Hankel singular value, for its exact form to be readable


def _require_stable(G: StateSpace) -> None:
    spectrum = Spectrum.of(G.A.charpoly(G.var), G.is_discrete)
    if not spectrum.counts.all_stable:
        raise NoSolution(f"only a stable model has Gramians, and {spectrum.sentence('eigenvalue')}", spectrum)


def energy_equation(G: StateSpace) -> Equation[Matrix]:
    """The Lyapunov equation of the reachability Gramian, as a Riccati equation without an input."""
    nothing = Matrix.zeros(G.nstates, 0)
    return Equation(G.A.T, nothing, G.B @ G.B.T, Matrix.zeros(0, 0), nothing, G.is_discrete)


def _refinement(G: StateSpace) -> Refinement:
    """A proof of the Gramian shows stability too, so the exact test is needed only where none is found."""
    refinement = Refinement(energy_equation(G))
    if not refinement.is_easy():
        _require_stable(G)
    return refinement


def _exact_gramian(G: StateSpace) -> Matrix:
    return lyap(G.A, G.B @ G.B.T, dt=G.dt)


@answering
def gram(G: Any, kind: str, *, assume_stable: bool = False) -> Matrix:
    """The controllability Gramian of a stable model for `kind="c"`, or the observability one for `"o"`.

    They solve `A W + W A' + B B' = 0` and `A' W + W A + C' C = 0`, or the discrete equations. Past 30 states
    the entries are enclosures, and `lyap` gives the long exact ones. With parameters, `assume_stable=True`
    gives the formula that holds wherever `G` is stable.

    >>> ec.gram(ec.ss("[0 1; -2 -3]", [0, 1], [1, 0]), "c")
    [1/12, 0; 0, 1/6]
    """
    G = state_space(G, "G")
    if not isinstance(kind, str) or kind not in ("c", "o"):
        raise InputError(f'kind must be "c" for controllability or "o" for observability, not {kind!r}')
    pose(G=G, kind=kind)
    side = G if kind == "c" else G.T
    if not side.parameters and not (side.is_exact and G.nstates <= _EXACT_UP_TO):
        return enclosed_solution(_refinement(side))[0]
    try:
        _require_stable(G)
    except Undecided:
        if assume_stable is not True:
            raise Undecided(
                f"whether G is stable depends on {', '.join(G.A.parameters)}; "
                "pass assume_stable=True, or substitute with .subs()"
            ) from None
    return _exact_gramian(side)


def _hankel_balls(reach: Refinement, sight: Refinement, bits: int) -> list[Any]:
    return singular_value_balls(reach.proof(bits).enclosure(), sight.proof(bits).enclosure())


@answering
def hsvd(G: Any) -> tuple[Scalar, ...]:
    """The Hankel singular values of a stable model, one for each state, descending.

    They are the square roots of the eigenvalues of the product of the Gramians: exact where the form is
    short, and otherwise enclosures that give any digits. Each hidden mode gives a zero.

    `G` is a model, or whatever `tf` takes.

    >>> ec.hsvd("1/((s+1)(s+2))")
    ((3 + sqrt(17))/24, (-3 + sqrt(17))/24)
    """
    G = state_space(G, "G")
    require_numbers(G, "G")
    pose(G=G)
    exact: dict[int, Scalar] = {}
    if G.nstates <= _EXACT_UP_TO // 3 and all_rational(G):
        _require_stable(G)
        squares = all_roots((_exact_gramian(G) @ _exact_gramian(G.T)).charpoly())[::-1]
        exact = {k: sqrt(x.exact()) for k, x in enumerate(squares) if x.factor.degree <= _RADICALS_UP_TO}
    elif G.nstates <= 2 * _EXACT_UP_TO and all_rational(G):
        exact = dict.fromkeys(range(minimal_part(G).nstates, G.nstates), ZERO)
    if len(exact) == G.nstates:
        _require_stable(G)
        return Items(exact.values())
    compute = partial(_hankel_balls, _refinement(G), _refinement(G.T))
    enclosed = limits_of(compute, f"hsvd in {G.var}", G.matrices)
    return Items(exact[k] if k in exact else enclosed(k) for k in range(G.nstates))
