"""Zero polynomials, of non-square and rank-deficient systems too."""

from itertools import combinations, count
from math import comb

from exactctrl.algebra.linear.krylov import krylov_indices
from exactctrl.algebra.linear.markov import scaled_determinant
from exactctrl.algebra.values.matrix import Matrix, echelon_kernel
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.algebra.values.value import all_rational
from exactctrl.systems.models.realization import realize_minimal, transfer_poles
from exactctrl.systems.models.statespace import StateSpace

_MINORS_FROM, _STATES_PER_CHANNEL = 16, 6  # the states, in all and per input or output, from which minors pay
_OBLONG_FROM = 32  # the same for a model that is not square, which deflates in fewer steps
_MOST_MINORS = 35


def _deflated(G: StateSpace) -> StateSpace:
    """A model with the same finite zeros whose `D` has full row rank.

    An output that no input reaches directly is zero only on the kernel of its row of `C`. So the state
    is confined to that kernel, and the output's derivative takes its place.
    """
    A, B, C, D = G.matrices
    while True:
        m = D.ncols
        R, pivots = Matrix.hstack([D, C]).rref()
        direct = sum(j < m for j in pivots)
        D, C, constraint = R[:direct, :m], R[:direct, m:], R[direct:, m:]
        if not constraint.nrows:
            return StateSpace(A, B, C, D)
        fixed = [j - m for j in pivots[direct:]]
        free = [j for j in range(A.nrows) if j not in fixed]
        V = echelon_kernel(constraint, fixed)
        AV = A @ V
        A, B, C, D = (
            AV[free, :],
            B[free, :],
            Matrix.vstack([C @ V, constraint @ AV]),
            Matrix.vstack([D, constraint @ B]),
        )


def _suits_minors(shape: tuple[int, int], order: int) -> bool:
    """Whether a few minors will be quicker than deflation, which makes a model dense and its numbers long."""
    return (
        order >= _MINORS_FROM
        and 0 < _STATES_PER_CHANNEL * min(shape) <= order
        and comb(max(shape), min(shape)) <= _MOST_MINORS
    )


def _common_to_minors(L: PolyMatrix, d: Polynomial) -> Polynomial | None:
    """The monic gcd of `d` times the largest minors of `L/d`; None if they all vanish."""
    L, common = L if L.nrows >= L.ncols else L.T, d * 0
    for rows in combinations(range(L.nrows), L.ncols):
        common = common.gcd(scaled_determinant(L[rows, :], d))
        if common.degree == 0:
            break
    return common or None


def _minors_show_zeros(G: StateSpace) -> bool:
    """Whether the zeros are those common to the minors of the model's `L/d`, if one of them is not zero.

    A square system matrix has the determinant `d det(L/d)`. That of a reachable model with more outputs than
    inputs is equivalent to the `N` of a fraction `N D^-1` with `det D = d`, which has the same minors.
    """
    if G.noutputs == G.ninputs:
        return True
    tall = G if G.noutputs > G.ninputs else G.T
    return G.nstates >= _OBLONG_FROM and sum(krylov_indices(tall.A, tall.B)) == G.nstates


def multiple_of_zeros(G: StateSpace) -> Polynomial | None:
    """For a large model of full rank, a quick multiple of `invariant_zeros`; or None, which shows nothing.

    It is the gcd of those largest minors of the system matrix that keep every row and column of the states.
    Its other roots are hidden modes.
    """
    suits = G.nstates >= _OBLONG_FROM and _suits_minors(G.shape, G.nstates) and all_rational(G)
    return _common_to_minors(*G.characteristic_pair()) if suits else None


def invariant_zeros(G: StateSpace) -> Polynomial:
    """The product of the invariant factors of `[sI - A, -B; C, D]`."""
    by_minors = _suits_minors(G.shape, G.nstates) and all_rational(G) and _minors_show_zeros(G)
    if by_minors and (zeros := _common_to_minors(*G.characteristic_pair())):
        return zeros.with_var(G.var)
    A, B, C, D = _deflated(_deflated(G).T).matrices
    return (A - B @ D.solve(C)).charpoly(G.var)


def transfer_zeros(G: RationalMatrix) -> Polynomial:
    """The Smith-McMillan zero polynomial."""
    if G.shape == (1, 1):
        f = G[0, 0]
        f.confirm_lowest_terms()
        return f.num.monic() if f else f.den
    if G.is_proper:
        if all_rational(G) and _suits_minors(G.shape, max((f.den.degree for f in G.entries), default=0)):
            d = transfer_poles(G)
            L = PolyMatrix.from_rows([f.num * (d // f.den) for f in row] for row in G)
            if zeros := _common_to_minors(L, d):
                return zeros
        return invariant_zeros(realize_minimal(G))
    # With s = a + 1/w for a point that is neither pole nor zero, G is proper in w and loses no finite zero.
    rank, w = G.rank(), Polynomial.variable()
    a = next(a for a in count() if all(not f.den(a).is_zero for f in G.entries) and G(a).rank() == rank)
    in_w = invariant_zeros(realize_minimal(G.map(lambda f: f.composed((a * w + 1) / w))))
    return in_w.reversed()(w - a).monic()
