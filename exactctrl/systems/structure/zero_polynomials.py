"""Zero polynomials, of non-square and rank-deficient systems too."""

from itertools import combinations, count
from math import comb

from exactctrl.algebra.linear.krylov import krylov_indices
from exactctrl.algebra.linear.markov import scaled_determinant
from exactctrl.algebra.values.matrix import Matrix, echelon_kernel
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.algebra.values.value import all_rational
from exactctrl.systems.models.realization import realize_minimal
from exactctrl.systems.models.statespace import StateSpace

_MINORS_FROM, _STATES_PER_CHANNEL = 16, 6  # the states, in all and per input or output, from which minors pay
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


def _from_minors(G: StateSpace) -> Polynomial | None:
    """The zeros of a model with no more inputs than outputs, if its transfer matrix `L/d` shows them.

    If it is square, the system matrix has the determinant `d det(L/d)`. If it is reachable, the system matrix
    is equivalent to the `N` of a fraction `N D^-1` with `det D = d`, whose largest minors are those of `L/d`
    times `d`. Either way the zeros are common to these minors, unless all of them vanish.
    """
    p, m = G.shape
    if comb(p, m) > _MOST_MINORS or (p > m and sum(krylov_indices(G.A, G.B)) < G.nstates):
        return None
    L, d = G.characteristic_pair()
    common = d * 0
    for rows in combinations(range(p), m):
        common = common.gcd(scaled_determinant(L[rows, :], d))
        if common.degree == 0:
            break
    return common or None


def invariant_zeros(G: StateSpace) -> Polynomial:
    """The product of the invariant factors of `[sI - A, -B; C, D]`."""
    # Deflation makes a large model dense, and its numbers long.
    is_narrow = 0 < _STATES_PER_CHANNEL * min(G.shape) <= G.nstates and G.nstates >= _MINORS_FROM
    if (
        is_narrow
        and all_rational(*G.matrices)
        and (zeros := _from_minors(G.T if G.ninputs > G.noutputs else G))
    ):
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
        return invariant_zeros(realize_minimal(G))
    # With s = a + 1/w for a point that is neither pole nor zero, G is proper in w and loses no finite zero.
    rank, w = G.rank(), Polynomial.variable()
    a = next(a for a in count() if all(not f.den(a).is_zero for f in G.entries) and G(a).rank() == rank)
    in_w = invariant_zeros(realize_minimal(G.map(lambda f: f.composed((a * w + 1) / w))))
    return in_w.reversed()(w - a).monic()
