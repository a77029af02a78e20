"""The bounded real lemma: a proof that a model stays below a level `gamma`, and one that no loop does.

A model is stable with a norm below `gamma` just if a storage function `x'S x`, with `S > 0`, makes
`2 p'S q + |z|^2 - gamma^2 |w|^2` negative, for `p = x` and `q = x'`. On the signals `(x, w)` that leave `y`
at zero a controller at rest does nothing, so there the plant's block `S` of a loop's storage does that too.
The transposed plant has such an `S` as well, at least `gamma^2` times the inverse of the first (Gahinet and
Apkarian). The evidence against a level refutes this.
"""

from . import roots
from .errors import require
from .matrices import Matrix
from .polynomials import Number, over
from .reading import Node
from .systems import Model


def _positive(evidence: Node, otherwise: str, **matrices: Matrix) -> None:
    """Each is definite. The evidence may have a square `T` for it, which makes that plain in `T M T'`."""
    for key, M in matrices.items():
        plain = (T := evidence[key].matrix()) @ M @ T.T if key in evidence else M
        require(plain.shape == M.shape and plain.is_positive(strictly=True), otherwise)


def _supply(G: Model, gamma: Number, V: Matrix, discrete: bool) -> tuple[Matrix, Matrix, Matrix]:
    """`p`, `q` and the form `|z|^2 - gamma^2 |w|^2`, on some columns `(x, w)`."""
    x, w = V.part(range(G.order)), V.part(range(G.order, V.nrows))
    after, z = G.A @ x + G.B @ w, G.C @ x + G.D @ w
    p, q = (after + x, (after - x) / 2) if discrete else (x, after)  # 2 p'S q is the rise over a step
    return p, q, z.T @ z - w.T @ w * gamma**2


def has_storage(G: Model, gamma: Number, evidence: Node) -> None:
    """The model is stable, and its norm is below `gamma`."""
    p, q, form = _supply(G, gamma, Matrix.identity(G.order + G.D.ncols), evidence.discrete)
    require(gamma > 0, "the level is not positive")
    half = p.T @ (X := evidence["X"].matrix()) @ q
    _positive(evidence, "X is no storage", positive=X, decreasing=-(half + half.T + form))


def _unseen(P: Model, ny: int, nu: int, gamma: Number, evidence: Node) -> tuple[Matrix, Matrix, Matrix]:
    """The same as `_supply`, on signals that leave `y` at zero."""
    V, z, w = evidence["signals"].matrix(), range(P.D.nrows - ny), range(P.D.ncols - nu)
    require(not Matrix.block(P.part(range(len(z), P.D.nrows), w)[2:]) @ V, "the signals are measured")
    p, q, form = _supply(P.part(z, w), gamma, V, evidence.discrete)
    # This lowers 2 p'S q by a multiple of p'S p + q'S q. It makes a singular problem regular.
    require(not (e := evidence["relaxation"].number()) < 0, "the relaxation is negative")
    return p - q * e, (q - p * e) / (1 + e * e), form


def _stabilizing_solution(p: Matrix, q: Matrix, form: Matrix, evidence: Node) -> tuple[Matrix, Matrix]:
    """Bounds on a matrix `Y`, for which `0 <= Y < S^-1` if there is an `S`.

    With `p = T [I, 0]` and `q = T [F, B]`, the inverse of `T'S T` makes a Riccati expression negative. The
    flow of a Riccati equation keeps the order of matrices. So the stabilizing solution lies between a strict
    subsolution and a strict supersolution, and it is semidefinite and below that inverse.
    """
    low, high, FB = evidence.matrices("low", "high", "dynamics")
    state, free = range(low.nrows), range(low.nrows, p.ncols)
    (T, none), (F, B), R = p.split(low.nrows), FB.split(low.nrows), -form.part(free, free)
    require(T.rank() == T.ncols and not none and T @ FB == q, "the dynamics are others")
    require(R.is_positive(strictly=True) and low == low.T, "a form is not negative, or a bound not symmetric")
    L, W = form.part(state, free), R.inverse()
    A, G = F + B @ W @ L.T, form.part(state, state) + L @ W @ L.T
    below, above = (A @ Y + Y @ A.T + Y @ G @ Y + B @ W @ B.T for Y in (low, high))
    if low == high:
        require(not below and roots.is_stable((A + low @ G).charpoly()), "it is no stabilizing solution")
    else:
        _positive(evidence, "the bounds enclose no solution", below=below, above=-above, gap=high - low)
    return T @ low @ T.T, T @ high @ T.T


def unreachable_level(P: Model, ny: int, nu: int, gamma: Number, evidence: Node) -> None:
    """No `u = K y` on the last `nu` inputs and `ny` outputs stabilizes `P` with a norm below `gamma`."""
    require(gamma > 0 and ny < P.D.nrows and nu < P.D.ncols, "the level or the partition does not fit")
    sides, solutions = {"plant": (P, ny, nu), "transposed": (P.T, nu, ny)}, []
    for name in (name for name in sides if name in evidence):
        p, q, form = _unseen(*sides[name], gamma, side := evidence[name])
        if "weights" in side:  # a sum of the inequalities, as for a sinusoid, that no S can make negative
            Z, V = side.matrices("weights", "signals")
            require(Z.is_positive(strictly=False) and V @ Z, "the weights are no sum of signals")
            require((p @ Z @ q.T + q @ Z @ p.T).is_positive(strictly=False), "the signals may decay")
            return require(not (form @ Z).trace() < 0, "the signals do not grow by gamma")
        solutions.append(_stabilizing_solution(p, q, form, side))
        if "negative" in side:
            v = side["negative"].matrix()
            return require((v.T @ solutions[-1][1] @ v).trace() < 0, "the solution may be semidefinite")
    require(len(solutions) == 2, "nothing rules the level out")
    # The spectral radius of X Y would be below 1/gamma^2. Traces bound how far the upper bounds raise it.
    (X_low, X), (Y_low, Y), v = *solutions, evidence["vector"].matrix()
    radius = over(1, gamma * gamma) + (X - X_low).trace() * Y.trace() + (Y - Y_low).trace() * X.trace()
    size, image = (v.T @ X @ v).trace(), (v.T @ X @ Y @ X @ v).trace()
    require(size > 0 and not image < radius * size, "the solutions meet the coupling condition")
