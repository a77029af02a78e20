"""Claims on the H-infinity norm of a system, and on a closed loop."""

from itertools import accumulate, pairwise

from .. import levels
from ..errors import Rejected
from ..systems import Form, Model
from . import Matrix, Node, Number, Poly, equal, kind, over, require, roots, show, systems
from .structure import unstable_transfer


def _dissipates(G: Model, gamma: Number, evidence: Node) -> None:
    """The storage `x'Xx > 0` rises by less than `gamma^2 |w|^2 - |z|^2`: `G` is stable, and below `gamma`."""
    X, (p, w) = evidence["X"].matrix(), (M.T for M in Matrix.identity(G.order + G.D.ncols).split(G.order))
    q, z = Matrix.block([G.A, G.B]), Matrix.block([G.C, G.D])
    if evidence.discrete:
        p, q = p + q, (q - p) * over(1, 2)
    rise = p.T @ X @ q
    for M, key in ((X, "positive"), (w.T @ w * (gamma * gamma) - z.T @ z - rise - rise.T, "decreasing")):
        T = evidence[key].matrix()
        require(gamma > 0 and T.shape == M.shape and (T @ M @ T.T).is_positive(strictly=True), "no storage")


def _stable(G: Model, evidence: Node) -> None:
    if "storage" in evidence:
        _dissipates(Model(G.A, G.B.part(None, []), G.C.part([]), Matrix([], 0)), 1, evidence["storage"])
    else:
        roots.stable(systems.characteristic_polynomial(G.A, evidence), evidence["points"], evidence.discrete)


def _image(G: Model, evidence: Node) -> Model:
    """A continuous model of the same gains, by `z = (1+s)/(1-s)`."""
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
    require(u.ncols <= 2, "the input has more than a real and an imaginary part")
    y = G.D @ u
    if "frequency" in evidence:
        x, w = evidence["state"].matrix(), evidence["frequency"].number()
        equal(x @ Matrix([[0, w], [w * -1, 0]], 2), G.A @ x + G.B @ u, "the state equation")
        y += G.C @ x
    excess = sum(v * v for v in y.entries) - gamma * gamma * sum(v * v for v in u.entries)
    require(u and not excess < 0, "the input does not grow by gamma")


def _bounds(G: Model, claim: Node, evidence: Node) -> str:
    """The bounds that the claim has on the norm of a stable continuous model, rounded outward."""
    bounds, has_storage = [], "below" in claim and "X" in evidence["below"]
    if not has_storage:
        _stable(G, evidence)
    for key, lemma, outward in (("at_least", _at_least, -1), ("below", _below, 1)):
        if key in claim:
            if key == "below" and has_storage:
                _dissipates(G, claim[key].number(), evidence[key])
            else:
                lemma(_image(G, evidence), claim[key].number(), evidence[key])
            bounds.append(f"{key.replace('_', ' ')} {show(claim[key].number(), outward)}")
    return " and ".join(bounds) or "finite"


def _no_controller(P: Model, ny: int, nu: int, claim: Node, evidence: Node) -> str:
    """That no controller reaches the level `unreachable`; without one, that none stabilizes."""
    if "unreachable" in claim:
        levels.unreachable_level(P, ny, nu, level := claim["unreachable"].number(), evidence["unreachable"])
        return f"no stabilizing controller gives a norm below {show(level, -1)}"
    require(not _can_be_stabilized(P, ny, nu, evidence), "the plant is stabilizable and detectable")
    return "no controller stabilizes the loop"


def _can_be_stabilized(P: Model, ny: int, nu: int, evidence: Node) -> bool:
    hidden = Poly([1])
    for G, count, name in ((P, nu, "reachable"), (P.T, ny, "observable")):
        hidden *= systems.unreachable(G.A, G.B.split(G.B.ncols - count)[1], evidence[name])
    return roots.is_stable(hidden, evidence.discrete)


@kind
def hinf_norm(problem: Node, claim: Node, evidence: Node) -> str:
    """Bounds on the norm of a transfer matrix, or that it is infinite."""
    G = systems.system(problem)
    subject = f"The H-infinity norm of the transfer matrix of the {problem.time} system {G}"
    H = systems.system(evidence["system"]) if "system" in evidence else G
    caveat = "" if H is G else " This says nothing of modes that cancel, which may be unstable."
    if H is not G:
        systems.same_transfer(G, H)
    if not claim["finite"].flag():
        if not isinstance(H, Form):
            raise Rejected("an unstable pole must be shown on a form L/d")
        unstable_transfer(H, evidence)
        return f"{subject} is infinite."
    if not isinstance(H, Model):
        raise Rejected("a bound must be shown on a state-space model")
    if "zero" in claim and claim["zero"].flag():
        require(not (H.order or H.D), "the system is not shown to be zero")
        return f"{subject} is 0.{caveat}"
    return f"{subject} is {_bounds(H, claim, evidence)}.{caveat}"


def _closed(P: Model, K: Model) -> Model:
    """The loop `u = K y` around the last inputs and outputs of `P`, with the states of both."""
    (p, m), (nu, ny), zeros = P.D.shape, K.D.shape, Matrix.zeros
    w, u, z, y = range(m - nu), range(m - nu, m), range(p - ny), range(p - ny, p)
    # Each signal is a matrix that acts on (x, x_K, w).
    free_y = Matrix.block([P.C.part(y), zeros(ny, K.order), P.D.part(y, w)])
    free_u = Matrix.block([zeros(nu, P.order), K.C, zeros(nu, len(w))])
    U = (Matrix.identity(nu) - K.D @ P.D.part(y, u)).inverse() @ (free_u + K.D @ free_y)
    Y = free_y + P.D.part(y, u) @ U
    x_next = Matrix.block([P.A, zeros(P.order, K.order), P.B.part(None, w)]) + P.B.part(None, u) @ U
    k_next = Matrix.block([zeros(K.order, P.order), K.A, zeros(K.order, len(w))]) + K.B @ Y
    Z = Matrix.block([P.C.part(z), zeros(len(z), K.order), P.D.part(z, w)]) + P.D.part(z, u) @ U
    return Model(*Matrix.block([x_next], [k_next]).split(P.order + K.order), *Z.split(P.order + K.order))


@kind
def loop(problem: Node, claim: Node, evidence: Node) -> str:
    """Whether `u = K y` is internally stabilizing, with bounds on the norm of this loop and of any."""
    (P, plant), time = systems.realized(problem, "plant", evidence), problem.time
    if "controller" not in claim:
        ny, nu = problem["measurements"].integer(), problem["controls"].integer()
        setting = f"In {time} time, around the last {nu} inputs and {ny} outputs of the plant {plant}"
        return f"{setting}, {_no_controller(P, ny, nu, claim, evidence)}."
    K, controller = systems.realized(claim, "controller", evidence)
    G = _closed(P, K)
    setting = f"In {time} time, u = +K y with K: {controller} around the last inputs and outputs of {plant}"
    if not claim["stable"].flag():
        roots.unstable(systems.characteristic_polynomial(G.A, evidence), evidence, problem.discrete)
        return f"{setting} is not internally stable."
    if "below" not in claim:
        _stable(G, evidence)
        return f"{setting} is internally stable."
    statement = f"{setting} is internally stable, with an H-infinity norm {_bounds(G, claim, evidence)}"
    if "unreachable" in claim:
        statement += f", and {_no_controller(P, K.D.ncols, K.D.nrows, claim, evidence)}"
    return f"{statement}."


def _weighs(H: Form, T: Form, weights: list[tuple[Form, range]]) -> None:
    """`H` stacks some rows of `T`, each group times its weight."""
    ends = [0, *accumulate(W.L.nrows for W, _ in weights)]
    require(H.L.nrows == ends[-1], "the weights do not fit")
    for (W, place), rows in zip(weights, pairwise(ends)):
        equal(Form(H.L.part(range(*rows)), H.d), W @ Form(T.L.part(place), T.d), "the weighted loop")


def _weighted_plant(problem: Node, evidence: Node) -> tuple[Model, str]:
    """The plant that the weights refer to, which may be scaled and inside a minor loop; with its name."""
    (A, B, C, D), name = systems.realized(problem, "plant", evidence)
    if "minor_loop" not in problem:
        return Model(A, B, C, D), name
    F, minor = systems.realized(problem, "minor_loop", evidence)
    require(F.D.shape == D.T.shape, "the minor loop does not fit the plant")
    inputs, outputs = problem["input_scale"].matrix(), problem["output_scale"].matrix()
    right, left = (
        Matrix.block([inputs, Matrix.identity(D.ncols, -1)]),
        Matrix.block([outputs], [Matrix.identity(D.nrows)]),
    )
    name = f"{outputs} times the loop of {name} with the negative feedback {minor}, times {inputs}"
    return _closed(Model(A, B @ right, left @ C, left @ D @ right), F), name


@kind
def mixed_sensitivity(problem: Node, claim: Node, evidence: Node) -> str:
    """Bounds on the weighted loop of a stabilizing `u = K (r - y)`, and on that of any."""
    P, plant = _weighted_plant(problem, evidence)
    (A, B, C, D), (p, m), zeros = P, P.D.shape, Matrix.zeros
    e, u = [C * -1, Matrix.identity(p), D * -1], [zeros(m, P.order + p), Matrix.identity(m)]
    signals = Matrix.block(e, u, [C, zeros(p, p), D], e)  # e, u, y and e again, from (x, r, u)
    opened = Model(A, Matrix.block([zeros(P.order, p), B]), *signals.split(P.order))
    places = {"w1": ("S", range(p)), "w2": ("K S", range(p, p + m)), "w3": ("T", range(p + m, 2 * p + m))}
    given = {name: systems.form(problem[name]) for name in places if name in problem}
    weights, facts = [(W, places[name][1]) for name, W in given.items()], []
    norm = f"the H-infinity norm of [{'; '.join(f'{name} {places[name][0]}' for name in given)}]"
    if "generalized" in evidence:
        G = systems.model(evidence["generalized"])
        _weighs(G.transfer(), opened.transfer(), [*weights, (Form.identity(p), range(p))])
    if "controller" in claim:
        K, controller = systems.realized(claim, "controller", evidence)
        require(K.D.shape == (m, p), "the shapes of the plant and the controller do not fit")
        _stable(T := _closed(opened, K), evidence["loop"])
        if "system" in evidence or "generalized" not in evidence:
            H = systems.model(evidence["system"])
            _weighs(H.transfer(evidence), T.transfer(evidence["loop"]), weights)
        else:
            H = _closed(G, K)
        bounds = _bounds(H, claim, evidence)
        facts.append(f"K: {controller} stabilizes P internally, and {norm} is {bounds}")
    if "unreachable" in claim:
        # A controller that stabilizes P stabilizes this model too, whose hidden modes are stable.
        G, part = systems.model(evidence["generalized"]), evidence["generalized"]
        require(_can_be_stabilized(G, p, m, part), "the weighted plant has a hidden mode that is not stable")
        facts.append(f"as to {norm}, {_no_controller(G, p, m, claim, evidence)}")
    require(facts and weights, "there is no claim, or no weight")
    listed = ", ".join(f"{name} = {W}" for name, W in given.items())
    setting = f"the plant P: {plant}, u = K (r - y), S = (I + P K)^-1, T = P K S, {listed}"
    return f"In {problem.time} time, take {setting}. Then {', and '.join(facts)}."
