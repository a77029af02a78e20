"""Short evidence of definiteness, and through it of stability and of a bound on the norm."""

from decimal import Decimal, localcontext
from fractions import Fraction

from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ONE, Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.certificates.draft import Part
from exactctrl.systems.frequency.bounded_real import lyapunov_matrix, storage_matrix
from exactctrl.systems.models.statespace import StateSpace

_DIGITS = (30, 60, 120, 250, 500, 1000)


def _inverse_factor(M: list[list[Decimal]]) -> list[list[Decimal]] | None:
    """The inverse of Cholesky's factor: elimination on `[M, I]` leaves it on the right, row by row."""
    n, done = len(M), []
    rows = [row + [Decimal(i == j) for j in range(n)] for i, row in enumerate(M)]
    for k, top in enumerate(rows):
        if top[k] <= 0:
            return None
        for i in range(k + 1, n):  # by symmetry, the entries left of the diagonal are not needed
            ratio, live = top[i] / top[k], slice(i, n + k + 1)
            rows[i][live] = [x - ratio * y for x, y in zip(rows[i][live], top[live])]
        root = top[k].sqrt()
        done.append([x / root for x in top[n:]])
    return done


def congruence(M: Matrix) -> Matrix | None:
    """For a rational `M > 0`, a `T` that makes `T M T'` diagonally dominant; or None if none is found.

    The checker then needs two products in place of an exact elimination, whose numbers grow with each step.
    """
    exact = [[x.to_fraction() for x in row] for row in M.rows]
    for digits in _DIGITS:
        with localcontext(prec=digits):
            found = _inverse_factor([[Decimal(x.numerator) / x.denominator for x in row] for row in exact])
        if found is not None:
            T = Matrix.from_rows((map(Fraction, row) for row in found), M.ncols)
            if all(2 * row[i] > sum(map(abs, row)) for i, row in enumerate((T @ M @ T.T).rows)):
                return T
    return None


def _evidence(G: StateSpace, gamma: Scalar, X: Matrix | None) -> Part | None:
    if X is None:
        return None
    identity = Matrix.identity(G.nstates + G.ninputs)
    x, w = identity[: G.nstates, :], identity[G.nstates :, :]
    after, z = Matrix.hstack([G.A, G.B]), Matrix.hstack([G.C, G.D])
    rise = after.T @ X @ after - x.T @ X @ x if G.is_discrete else x.T @ X @ after + after.T @ X @ x
    found = {"positive": congruence(X), "decreasing": congruence(w.T @ w * gamma**2 - z.T @ z - rise)}
    return None if any(T is None for T in found.values()) else {"X": X, **found}


def storage(G: StateSpace, gamma: Scalar, X: Matrix | None = None) -> Part | None:
    """Evidence that `G` is stable with a norm below `gamma`, or None. `X` is a storage matrix, if known."""
    if not all_rational(G, gamma):
        return None
    return _evidence(G, gamma, storage_matrix(G, gamma) if X is None else X)


def decay(G: StateSpace) -> Part | None:
    """Evidence that `G` is stable, by a Lyapunov matrix; or None."""
    free = StateSpace(G.A, G.B[:, []], G.C[[], :], G.D[[], []], G.dt)
    found = _evidence(free, ONE, lyapunov_matrix(G.A, G.is_discrete)) if all_rational(G.A) else None
    return found and {"storage": found}
