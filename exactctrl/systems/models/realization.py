"""Minimal realizations, from a transfer matrix or from a larger state-space model."""

from collections.abc import Sequence
from contextlib import nullcontext

from exactctrl.algebra.linear.hankel import from_hankel_corner
from exactctrl.algebra.linear.krylov import krylov_chains, pair_before_sampling, quick_span, remainder_chains
from exactctrl.algebra.linear.minors import search_minors
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.algebra.values.value import all_rational
from exactctrl.conditions import Recording, is_recording, note
from exactctrl.errors import InputError, NoSolution
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.timebase import TimeBase

_MANY_POLES = 12  # a realization of fewer is quick anyway


def _from_remainders(N: PolyMatrix, denominators: Sequence[Polynomial]) -> tuple[Matrix, Matrix, Matrix]:
    """A minimal `(A, B, C)` from the dependencies among the columns of the whole Hankel matrix.

    Its column `(k, j)` is the series of the strictly proper part of `s^k G[:, j]`. That series is fixed by
    the numerators modulo the denominators of the rows, which are much shorter numbers.
    """
    chains = remainder_chains(N, denominators)
    # The first term of the series of r/d, with d monic, is the coefficient of r just below the degree of d.
    rows, end = [], 0
    for d in denominators:
        end += d.degree
        rows.append(chains.basis[[end - 1], :] if d.degree else Matrix.zeros(1, chains.rank))
    return *chains.model(), Matrix.vstack([Matrix.zeros(0, chains.rank), *rows])


def realize_minimal(G: RationalMatrix, dt: TimeBase = 0) -> StateSpace:
    """A minimal realization of a proper transfer matrix."""
    if not G.is_proper:
        i, j = next((i, j) for i in range(G.nrows) for j in range(G.ncols) if not G[i, j].is_proper)
        entry = "the transfer function" if G.shape == (1, 1) else f"entry [{i}, {j}] of the transfer matrix"
        raise InputError(f"{entry} is improper, so there is no state-space model: {G[i, j]}")
    if G.ncols == 1 <= G.nrows:  # a single chain, whose relation is the common denominator
        return _controller_form(G, dt)
    if G.nrows == 1 < G.ncols:
        return _controller_form(G.T, dt).T
    if not (G.parameters and G.is_exact):
        return _from_hankel(G, dt)
    from exactctrl.systems.models.parameter_lattice import stays_minimal, without_new_denominators

    with Recording() if is_recording() else nullcontext([]) as found:
        model = _from_hankel(G, dt)
    model = without_new_denominators(model, G)
    note([c for c in found if not stays_minimal(model, c)])
    return model


def _from_hankel(G: RationalMatrix, dt: TimeBase) -> StateSpace:
    N, denominators = G.row_denominators()
    A, B, C = from_hankel_corner(N, denominators) or _from_remainders(N, denominators)
    return StateSpace(A, B, C, G.at_infinity(), dt)


def _controller_form(G: RationalMatrix, dt: TimeBase) -> StateSpace:
    for f in G.entries:
        f.confirm_lowest_terms()
    N, d = G.common_denominator()
    _confirm_shared_poles(G, d)
    n = d.degree
    C = Matrix.from_rows([(p % d).coefficient(k) for k in range(n)] for p in N.entries)
    B = Matrix.from_rows(([int(k == n - 1)] for k in range(n)), 1)
    return StateSpace(Matrix.companion(d), B, C, G.at_infinity(), dt)


def _confirm_shared_poles(G: RationalMatrix, d: Polynomial) -> None:
    """Rely on the least common denominator keeping its degree, where that is not certain."""
    if d.parameters or not d.is_exact:
        known = d**0
        for den in dict.fromkeys(f.den for f in G.entries):
            known = known * (den // known.gcd(den))


def transfer_poles(G: RationalMatrix) -> Polynomial:
    """The Smith-McMillan pole polynomial, of an improper matrix too."""
    if G.shape == (1, 1):
        G[0, 0].confirm_lowest_terms()
        return G[0, 0].den
    if min(G.shape) > 1 and all_rational(G) and G.is_proper:
        L, d = G.common_denominator()
        # The poles are a multiple of `d`, and a realizable `L/d` has no more. That spares long relations.
        if d.degree >= _MANY_POLES and search_minors(L, d).fault is None:
            return d.with_var(G.var)
    return _poles_of(realize_minimal(G if G.is_proper else G - G.polynomial_part())).with_var(G.var)


def confirm_poles(G: RationalMatrix) -> None:
    """Rely on no pole of `G` cancelling. Finding the poles notes just that."""
    transfer_poles(G)


def _poles_of(G: StateSpace) -> Polynomial:
    """`det(sI - A)` for a model of `realize_minimal`, whose long numbers are its chains' relations."""
    if min(G.shape) > 1:
        return krylov_chains(G.A, G.B).polynomial()
    last_row = (G.A if G.ninputs == 1 else G.A.T)[-1:, :]
    return Polynomial.from_ascending([*(-last_row).entries, 1])


def reachable_subspace(A: Matrix, B: Matrix) -> tuple[Matrix, tuple[int, ...]]:
    """A basis as the rows of a reduced echelon form, whose numbers are short, and its pivot columns.

    Of enclosures it may be another basis that is the identity in the pivot columns.
    """
    if (pair := pair_before_sampling(A, B)) and pair.same_states:
        return reachable_subspace(pair.A, pair.B)
    if span := quick_span(A, B):
        return span
    chains = krylov_chains(A, B)
    if chains.rank == A.nrows:
        return Matrix.identity(A.nrows), tuple(range(A.nrows))
    if pair is None:
        return chains.basis.T.rref()
    order = [*chains.pivots, *(i for i in range(A.nrows) if i not in chains.pivots)]
    R = chains.basis.T[:, order].rref()[0]
    return R[:, [order.index(i) for i in range(A.nrows)]], tuple(chains.pivots)


def reachable_part(G: StateSpace) -> StateSpace:
    """The model on its reachable subspace."""
    return _restricted(G, *reachable_subspace(G.A, G.B))


def _restricted(G: StateSpace, R: Matrix, pivots: Sequence[int]) -> StateSpace:
    if len(pivots) == G.nstates:
        return G
    return StateSpace(G.A[pivots, :] @ R.T, G.B[pivots, :], G.C @ R.T, G.D, G.dt)


def unreachable_block(A: Matrix, B: Matrix) -> Matrix:
    """The map that `A` induces on the states modulo the reachable ones."""
    R, pivots = reachable_subspace(A, B)
    free = sorted(set(range(A.nrows)).difference(pivots))
    return A[free, free] - R[:, free].T @ A[pivots, free]


def unreachable_polynomial(A: Matrix, B: Matrix, var: str) -> Polynomial:
    """The characteristic polynomial of `unreachable_block`."""
    if pair := pair_before_sampling(A, B):
        return pair.poles(unreachable_polynomial(pair.A, pair.B, "s"), A).with_var(var)
    return unreachable_block(A, B).charpoly(var)


def minimal_part(G: StateSpace) -> StateSpace:
    """The reachable and observable part. A minimal model keeps its coordinates."""
    if (pair := pair_before_sampling(G.A, G.B)) and (C := pair.outputs(G.C)):
        # The part of a sampled model no longer knows its origin, so both steps are the continuous model's.
        R, reached = reachable_subspace(pair.A, pair.B)
        part = reachable_part(StateSpace(pair.A, pair.B, C, G.D)).T
        return _restricted(_restricted(G, R, reached).T, *reachable_subspace(part.A, part.B)).T
    return reachable_part(reachable_part(G).T).T


def with_hidden_modes(G: StateSpace, modes: Polynomial) -> StateSpace:
    """The model with further states, neither reachable nor observable, that have these eigenvalues."""
    n = modes.degree
    A = Matrix.block_diagonal([G.A, Matrix.companion(modes)])
    B, C = Matrix.vstack([G.B, Matrix.zeros(n, G.ninputs)]), Matrix.hstack([G.C, Matrix.zeros(G.noutputs, n)])
    return StateSpace(A, B, C, G.D, G.dt)


def realize_characteristic(G: CharacteristicForm) -> StateSpace:
    """A model with the transfer matrix `L/d` and the characteristic polynomial `d`."""
    minimal = realize_minimal(G.rational_matrix(), G.dt)
    poles = _poles_of(minimal).with_var(G.var)
    hidden, rest = divmod(G.d, poles)
    if rest.leading:
        raise NoSolution(
            f"L/d is not realizable: its pole polynomial, of degree {poles.degree}, does not divide d; "
            "is_realizable names a minor at fault",
            poles,
        )
    return with_hidden_modes(minimal, hidden)
