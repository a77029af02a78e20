"""A proof that no stabilizing controller brings the H-infinity norm of a loop below `gamma`.

By the bounded real lemma, the loop of such a controller has a quadratic storage function. On the signals
`(x, w)` that leave `y` at zero a controller at rest does nothing, so there the plant's block `S > 0`
of it has `2 p'S q + |z|^2 - gamma^2 |w|^2 < 0`, with `p = x` and `q = x'`. The transposed plant has such
an `S` too, at least `gamma^2` times the inverse of the first (Gahinet and Apkarian).
The evidence refutes this.
"""

from . import roots
from .errors import require
from .matrices import Matrix
from .polynomials import Number, over
from .reading import Node
from .systems import Model


def _unseen(P: Model, ny: int, nu: int, gamma: Number, evidence: Node) -> tuple[Matrix, Matrix, Matrix]:
    """`p`, `q` and the form `|z|^2 - gamma^2 |w|^2`, on some columns `(x, w)` that leave `y` at zero."""
    V, n, (rows, columns) = evidence["signals"].matrix(), P.order, P.D.shape
    out = Matrix.block([P.A, P.B], [P.C, P.D]).part(None, range(n + columns - nu)) @ V
    require(not out.part(range(n + rows - ny, n + rows)), "the signals are measured")
    (p, w), (q, z) = (tuple(X.T for X in M.T.split(n)) for M in (V, out.part(range(n + rows - ny))))
    if evidence.discrete:  # 2 p'S q is now the rise of x'S x over a step
        p, q = p + q, (q - p) * over(1, 2)
    # This lowers 2 p'S q by a multiple of p'S p + q'S q. It makes a singular problem regular.
    require(not (e := evidence["relaxation"].number()) < 0, "the relaxation is negative")
    return p - q * e, (q - p * e) * over(1, 1 + e * e), z.T @ z - w.T @ w * (gamma * gamma)


def _stabilizing_solution(p: Matrix, q: Matrix, form: Matrix, evidence: Node) -> tuple[Matrix, Matrix]:
    """Bounds on a matrix `Y`, for which `0 <= Y < S^-1` if there is an `S`.

    With `p = T [I, 0]` and `q = T [F, B]`, the inverse of `T'S T` makes a Riccati expression negative. The
    flow of a Riccati equation keeps the order of matrices. So the stabilizing solution lies between a strict
    subsolution and a strict supersolution, and it is semidefinite and below that inverse.
    """
    low, high, FB = (evidence[name].matrix() for name in ("low", "high", "dynamics"))
    state, free = range(low.nrows), range(low.nrows, p.ncols)
    T, R = p.part(None, state), form.part(free, free) * -1
    require(T.rank() == T.ncols and not p.part(None, free) and T @ FB == q, "the dynamics are others")
    require(R.is_positive(strictly=True), "the free signals must have a negative form")
    B, L, W = FB.part(None, free), form.part(state, free), R.inverse()
    A, G = FB.part(None, state) + B @ W @ L.T, form.part(state, state) + L @ W @ L.T
    below, above = (A @ Y + Y @ A.T + Y @ G @ Y + B @ W @ B.T for Y in (low, high))
    require(low == low.T, "a bound is not symmetric")
    if low == high:
        require(not below and roots.is_stable((A + low @ G).charpoly()), "it is no stabilizing solution")
    else:
        for M, key in ((below, "below"), (above * -1, "above"), (high - low, "gap")):
            S = evidence[key].matrix() if key in evidence else Matrix.identity(M.nrows)
            is_enclosed = S.shape == M.shape and (S @ M @ S.T).is_positive(strictly=True)
            require(is_enclosed, "the bounds do not enclose the stabilizing solution")
    return T @ low @ T.T, T @ high @ T.T


def unreachable_level(P: Model, ny: int, nu: int, gamma: Number, evidence: Node) -> None:
    """No `u = K y` on the last `nu` inputs and `ny` outputs stabilizes `P` with a norm below `gamma`."""
    require(gamma > 0 and ny < P.D.nrows and nu < P.D.ncols, "the level or the partition does not fit")
    sides = {"plant": (P, ny, nu), "transposed": (P.T, nu, ny)}
    solutions = []
    for name in (name for name in sides if name in evidence):
        p, q, form = _unseen(*sides[name], gamma, side := evidence[name])
        if "weights" in side:  # a sum of the inequalities, as for a sinusoid, that no S can make negative
            Z, V = side["weights"].matrix(), side["signals"].matrix()
            require(Z.is_positive(strictly=False) and V @ Z, "the weights are no sum of signals")
            require((p @ Z @ q.T + q @ Z @ p.T).is_positive(strictly=False), "the signals may decay")
            require(not (form @ Z).trace() < 0, "the signals do not grow by gamma")
            return
        solutions.append(_stabilizing_solution(p, q, form, side))
        if "negative" in side:
            v = side["negative"].matrix()
            require((v.T @ solutions[-1][1] @ v).trace() < 0, "the solution may be semidefinite")
            return
        if sum(name in evidence for name in sides) == 1 and not solutions[-1][1].is_positive(strictly=False):
            return
    require(len(solutions) == 2, "nothing rules the level out")
    # The spectral radius of X Y would be below 1/gamma^2. Traces bound how far the upper bounds raise it.
    (X_low, X), (Y_low, Y) = solutions
    radius = over(1, gamma * gamma) + (X - X_low).trace() * Y.trace() + (Y - Y_low).trace() * X.trace()
    v = evidence["vector"].matrix()
    size, image = (v.T @ X @ v).trace(), (v.T @ X @ Y @ X @ v).trace()
    require(size > 0 and not image < radius * size, "the solutions meet the coupling condition")
