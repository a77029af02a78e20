"""Claims on the H-infinity norm of a system, and on a closed loop."""

from . import roots, systems
from .errors import require
from .matrices import Matrix
from .polynomials import Number, show
from .reading import Node
from .structure import unstable_transfer
from .systems import Model


def _stable_image(G: Model, evidence: Node) -> Model:
    """Show that `G` is stable, and give a continuous model of the same gains, by `z = (1+s)/(1-s)`."""
    roots.stable(systems.characteristic_polynomial(G.A, evidence), evidence["points"], evidence.discrete)
    if not evidence.discrete:
        return G
    identity = Matrix.identity(G.order)
    E = (G.A + identity).inverse()
    return Model(identity - E * 2, E @ G.B * 2, G.C @ E, G.D - G.C @ E @ G.B)


def _below(G: Model, gamma: Number, evidence: Node) -> None:
    """A singular value equals `gamma` at `w` only if `jw` is an eigenvalue of the Hamiltonian matrix.

    So without one on the axis, the gain stays below `gamma`, where it is at infinity.
    """
    A, B, C, D = G
    R = Matrix.identity(D.ncols, gamma * gamma) - D.T @ D
    require(gamma > 0 and R.is_positive(strictly=True), "the gain at infinity is not below gamma")
    W = R.inverse()
    F = A + B @ W @ D.T @ C
    H = Matrix.block([F, B @ W @ B.T], [C.T @ (C + D @ W @ D.T @ C) * -1, F.T * -1])
    real_part, _ = roots.on_axis(systems.characteristic_polynomial(H, evidence))
    roots.no_root_from_zero_up(real_part, evidence["points"])


def _at_least(G: Model, gamma: Number, evidence: Node) -> None:
    """A sinusoid that grows by `gamma`. The two columns of `u` and `x` are the real and imaginary parts."""
    u = evidence["input"].matrix()
    y = G.D @ u
    if "frequency" in evidence:
        x, w = evidence["state"].matrix(), evidence["frequency"].number()
        require(
            x @ Matrix([[0, w], [w * -1, 0]], 2) == G.A @ x + G.B @ u, "the state is not that of the input"
        )
        y += G.C @ x
    excess = sum(v * v for v in y.entries) - gamma * gamma * sum(v * v for v in u.entries)
    require(u and not excess < 0, "the input does not grow by gamma")


def hinf_norm(problem: Node, claim: Node, evidence: Node) -> str:
    """Bounds on the norm of a transfer matrix, or that it is infinite."""
    G = systems.system(problem)
    subject = f"The H-infinity norm of the {'discrete' if problem.discrete else 'continuous'} system {G}"
    H = systems.system(evidence["system"]) if "system" in evidence else G
    if H is not G:
        systems.same_transfer(G, H)
    if not claim["finite"].flag():
        unstable_transfer(systems.form(evidence["system"] if H is not G else problem), evidence)
        return f"{subject} is infinite."
    image, bounds = _stable_image(systems.model(evidence["system"] if H is not G else problem), evidence), []
    for key, lemma in (("at_least", _at_least), ("below", _below)):
        if key in claim:
            lemma(image, claim[key].number(), evidence[key])
            bounds.append(f"{key.replace('_', ' ')} {show(claim[key].number())}")
    return f"{subject} is {' and '.join(bounds) or 'finite'}."


def _closed(P: Model, K: Model) -> Model:
    """The loop `u = K y` around the last inputs and outputs of `P`, with the states of both."""
    (p, m), (nu, ny) = P.D.shape, K.D.shape
    w, u, z, y = range(m - nu), range(m - nu, m), range(p - ny), range(p - ny, p)

    def zeros(rows: int, columns: int) -> Matrix:
        return Matrix([[0] * columns] * rows, columns)

    # Each signal is a matrix that acts on (x, x_K, w).
    free_y = Matrix.block([P.C.part(y), zeros(ny, K.order), P.D.part(y, w)])
    free_u = Matrix.block([zeros(nu, P.order), K.C, zeros(nu, len(w))])
    U = (Matrix.identity(nu) - K.D @ P.D.part(y, u)).inverse() @ (free_u + K.D @ free_y)
    Y = free_y + P.D.part(y, u) @ U
    x_next = Matrix.block([P.A, zeros(P.order, K.order), P.B.part(None, w)]) + P.B.part(None, u) @ U
    k_next = Matrix.block([zeros(K.order, P.order), K.A, zeros(K.order, len(w))]) + K.B @ Y
    Z = Matrix.block([P.C.part(z), zeros(len(z), K.order), P.D.part(z, w)]) + P.D.part(z, u) @ U
    X, n = Matrix.block([x_next], [k_next]), P.order + K.order
    return Model(*(M.part(None, columns) for M in (X, Z) for columns in (range(n), range(n, X.ncols))))


def loop(problem: Node, claim: Node, evidence: Node) -> str:
    """Whether `u = K y` is internally stabilizing, and perhaps a bound on the norm of the loop."""
    P, K = systems.model(problem["plant"]), systems.model(claim["controller"])
    G, time = _closed(P, K), "discrete" if problem.discrete else "continuous"
    setting = f"In {time} time, u = +K y with K: {K} around the last inputs and outputs of the plant {P}"
    if not claim["stable"].flag():
        roots.unstable(systems.characteristic_polynomial(G.A, evidence), evidence, problem.discrete)
        return f"{setting} is not internally stable."
    image = _stable_image(G, evidence)
    if "below" not in claim:
        return f"{setting} is internally stable."
    _below(image, claim["below"].number(), evidence["below"])
    return f"{setting} is internally stable, with an H-infinity norm below {show(claim['below'].number())}."
