"""Short evidence of definiteness, and through it of stability and of a bound on the norm."""

from exactctrl.algebra.approximate.decimals import magnitude, whole_parts
from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ONE, Scalar
from exactctrl.algebra.values.value import all_rational
from exactctrl.certificates.draft import Part
from exactctrl.systems.frequency.bounded_real import lyapunov_matrix, storage_matrix
from exactctrl.systems.models.statespace import StateSpace

_BITS = (128, 400, 1200, 3600)
_GRID = 16  # bits after the point in the inverse factor, which leave an error of about n^1.5 / 2^16 in a row


def congruence(M: Matrix) -> Matrix | None:
    """For a rational `M > 0`, a `T` that makes `T M T'` diagonally dominant; or None if none is found.

    The checker then needs two products in place of an exact elimination, whose numbers grow with each step.
    `T` is the inverse of Cholesky's factor. With the diagonal of `M` scaled to about 1 that factor is small,
    so its inverse may be cut off soon after the point, however badly `M` is conditioned.
    """
    diagonal = [M[i, i] for i in range(M.nrows)]
    if not all(x > 0 for x in diagonal):
        return None
    scales = Matrix.diagonal([scalar(2) ** -(magnitude(x) * 5 // 3) for x in diagonal])
    for bits in _BITS:
        if (L := BallMatrix.of(scales @ M @ scales, bits).cholesky()) is not None:
            T = whole_parts(L.rough_inverse().scaled(_GRID).rational()) @ scales
            plain = BallMatrix.of(T @ M @ T.T, 53).floats()
            if (1.9 * plain.diagonal() > abs(plain).sum(axis=1)).all():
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
