"""Minimal order, poles, zeros and DC gain."""

from typing import Any

from exactctrl.algebra.fields.enclosure import exact_if_known
from exactctrl.algebra.linear.blocks import diagonal_blocks
from exactctrl.algebra.linear.sampled import continuous_pair
from exactctrl.algebra.roots.root import Root, all_roots, kept_apart
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.value import all_rational
from exactctrl.answers import answering, pose
from exactctrl.errors import DivisionByZero, NoSolution
from exactctrl.provenance import Count
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import Model, characteristic_polynomial, ctf, system, tf
from exactctrl.systems.models.realization import minimal_part, realize_minimal
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.structure.zero_polynomials import invariant_zeros, transfer_zeros


@answering
def minreal(G: Any) -> Any:
    """The same kind of model with the same transfer matrix and no hidden mode.

    `G` is a model, or whatever `tf` takes.

    >>> ec.minreal(ec.ss("[-1 0; 0 -2]", [1, 0], [1, 1]))
    A = [-1], B = [1], C = [1], D = [0]
    """
    G = system(G, "G")
    pose(G=G)
    return (
        minimal_part(G)
        if isinstance(G, StateSpace)
        else ctf(tf(G))
        if isinstance(G, CharacteristicForm)
        else G
    )


@answering
def mcmillan_degree(G: Any) -> int:
    """The number of poles of the transfer matrix, those at infinity too: the order of a minimal model.

    `G` is a model, or whatever `tf` takes.

    >>> ec.mcmillan_degree("[1/s, 1/s; 1/s, 1/s]"), ec.mcmillan_degree("diag(1/s, 1/s)")
    (1, 2)
    """
    G = system(G, "G")
    pose(G=G)
    if isinstance(G, StateSpace):
        degree = minimal_part(G).nstates
    else:
        R, w = G.rational_matrix(), Polynomial.variable()
        improper = R.polynomial_part()
        at_infinity = improper.over(1).map(lambda f: f.composed(1 / w))
        degree = realize_minimal(R - improper).nstates + realize_minimal(at_infinity).nstates
    return Count(degree)


@answering
def pole_polynomial(G: Any) -> Polynomial:
    """The monic polynomial of the poles: `det(sI - A)`, the `d` of `L/d`, or the Smith-McMillan poles.

    `G` is a model, or whatever `tf` takes.

    >>> ec.pole_polynomial("diag(1/s, 1/s)")
    s^2
    """
    G = system(G, "G")
    pose(G=G)
    return characteristic_polynomial(G)


@answering
def zero_polynomial(G: Any) -> Polynomial:
    """The monic polynomial of the zeros: invariant zeros of a state-space model, else Smith-McMillan zeros.

    `G` is a model, or whatever `tf` takes.

    >>> ec.zero_polynomial("[(s-1)/(s+2), (s-1)/(s+3)]")
    s - 1
    """
    G = system(G, "G")
    pose(G=G)
    p = invariant_zeros(G) if isinstance(G, StateSpace) else transfer_zeros(G.rational_matrix())
    return p.with_var(G.var)


@answering
def poles(G: Any) -> tuple[Root, ...]:
    """The roots of `pole_polynomial(G)`, each as often as its multiplicity, by real part.

    >>> ec.poles("1/((s+1)^2 (s^2+4))")
    (-1, -1, -2j, 2j)
    """
    G = system(G, "G")
    pose(G=G)
    return kept_apart(all_roots(pole_polynomial(G)))


@answering
def zeros(G: Any) -> tuple[Root, ...]:
    """The roots of `zero_polynomial(G)`, each as often as its multiplicity, by real part.

    >>> ec.zeros("(s^2-2)/(s+1)^3")
    (±sqrt(2))
    """
    G = system(G, "G")
    pose(G=G)
    return kept_apart(all_roots(zero_polynomial(G)))


@answering
def dcgain(G: Any) -> Any:
    """`G(0)`, or `G(1)` in discrete time: a scalar for one input and output, else a matrix.

    >>> ec.dcgain("(s+2)/(s+6)")
    1/3
    """
    G = system(G, "G")
    pose(G=G)
    point = int(G.is_discrete)
    try:
        return _gain_at(G, point).map_coefficients(exact_if_known)
    except DivisionByZero:
        raise NoSolution(f"the DC gain is infinite: there is a pole at {G.var} = {point}", point) from None


def _gain_at(G: Model, point: int) -> Any:
    pair = continuous_pair(G.A, G.B) if isinstance(G, StateSpace) and point else None
    if isinstance(G, StateSpace) and pair and pair.is_held and (C := pair.outputs(G.C)):
        return _gain_at(StateSpace(pair.A, pair.B, C, G.D), 0)
    if isinstance(G, StateSpace) and (gain := _solved_gain(G, point)) is not None:
        return gain[0, 0] if G.shape == (1, 1) else gain
    return G(point)


def _solved_gain(G: StateSpace, point: int) -> Matrix | None:
    """`D + C (point I - A)^-1 B`, block by block of a rational `A`; None if the point is an eigenvalue."""
    gain, is_rational = G.D, all_rational(G.A)
    for states in diagonal_blocks(G.A) if is_rational else [list(range(G.nstates))]:
        shifted = Matrix.identity(len(states)) * point - G.A[states, states]
        if not (shifted.rank() == len(states) if is_rational else shifted.det()):
            return None
        gain += G.C[:, states] @ shifted.solve(G.B[states, :])
    return gain
