"""Claims on the H-infinity norm of a system, on a closed loop, and on the standard problem.

By the bounded real lemma, a model is stable and below `gamma` just if a storage `x'S x` with `S > 0` makes
`2 p'S q + |z|^2 - gamma^2 |w|^2` negative, for `p = x` and `q = x'`. On the signals `(x, w)` that leave `y`
at zero a controller at rest does nothing, so there the plant's block `S` of a loop's storage does that too.
The transposed plant has such an `S` as well, at least `gamma^2` times the inverse of the first (Gahinet and
Apkarian). The evidence against a level refutes this.
"""

from itertools import accumulate, pairwise

from ..polynomials import Number, listed
from ..systems import Model
from . import Form, Matrix, Node, equal, over, require, roots, show, systems

SCALES = ("input_scale", "output_scale")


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


def _has_storage(G: Model, gamma: Number, evidence: Node) -> None:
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


def _unreachable_level(P: Model, ny: int, nu: int, gamma: Number, evidence: Node) -> None:
    """No `u = K y` on the last `nu` inputs and `ny` outputs stabilizes `P` with a norm below `gamma`.

    There are three proofs. The plant or its transpose has no `S`, by `weights` on its signals, or because its
    Riccati solution is `negative` in some direction. Or the two solutions are too large together.
    """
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


def _realized(parent: Node, key: str, evidence: Node) -> tuple[Model, str]:
    """Read a model; or `L/d`, whose model is in the evidence under the same key. With its name."""
    if isinstance(given := systems.system(parent[key]), Model):
        return given, str(given)
    is_minimal, G = "reachable" in evidence[key], systems.model(evidence[key]["model"])
    (systems.minimal if is_minimal else systems.realizes)(G, given, evidence[key])
    return G, f"{given} ({'without hidden modes' if is_minimal else 'over its characteristic polynomial'})"


def _stable(G: Model, evidence: Node) -> None:
    """Every mode is stable: by a storage for no inputs and outputs, or by the characteristic polynomial."""
    if "storage" in evidence:
        return _has_storage(G.part([], []), 1, evidence["storage"])
    roots.stable(systems.characteristic_polynomial(G.A, evidence), evidence["points"], evidence.discrete)


def _continuous(G: Model, discrete: bool) -> Model:
    """A continuous model with the gains of a stable one, by `z = (1+s)/(1-s)`."""
    if not discrete:
        return G
    E = (G.A + 1).inverse()
    return Model(1 - E * 2, E @ G.B * 2, G.C @ E, G.D - G.C @ E @ G.B)


def _below(G: Model, gamma: Number, evidence: Node) -> None:
    """`G` has a storage function. Or the Hamiltonian of the stable `G` has no eigenvalue `jw`.

    A singular value equals `gamma` only at such a `w`, so the gain stays below, where it is at infinity.
    """
    if "X" in evidence:
        return _has_storage(G, gamma, evidence)
    A, B, C, D = _continuous(G, evidence.discrete)
    R = gamma * gamma - D.T @ D
    require(gamma > 0 and R.is_positive(strictly=True), "the gain at infinity is not below gamma")
    F = A + B @ (W := R.inverse()) @ D.T @ C
    H = Matrix.block([F, B @ W @ B.T], [-C.T @ (C + D @ W @ D.T @ C), -F.T])
    real_part, _ = roots.on_axis(systems.characteristic_polynomial(H, evidence))
    roots.no_root_from_zero_up(real_part, evidence["points"])


def _at_least(G: Model, gamma: Number, evidence: Node) -> None:
    """A sinusoid that grows by `gamma`. The two columns of `u` and `x` are the real and imaginary parts."""
    require((u := evidence["input"].matrix()).ncols <= 2, "the input has more than two parts")
    y = (G := _continuous(G, evidence.discrete)).D @ u
    if "frequency" in evidence:
        x, w = evidence["state"].matrix(), evidence["frequency"].number()
        equal(x @ Matrix([[0, w], [-w, 0]], 2), G.A @ x + G.B @ u, "the state equation")
        y += G.C @ x
    require(u and not (y.T @ y - u.T @ u * gamma**2).trace() < 0, "the input does not grow by gamma")


def _bounds(G: Model, claim: Node, evidence: Node) -> str:
    """The model is stable. The words are for the bounds that the claim has on its norm, rounded outward."""
    if "below" not in claim or "X" not in evidence["below"]:  # a storage function shows that too
        _stable(G, evidence)
    bounds = []
    for key, lemma, outward in (("at_least", _at_least, -1), ("below", _below, 1)):
        if key in claim:
            lemma(G, gamma := claim[key].number(), evidence[key])
            bounds.append(f"{key.replace('_', ' ')} {show(gamma, outward)}")
    return " and ".join(bounds) or "finite"


def _is_stabilizable(P: Model, nu: int, evidence: Node) -> bool:
    hidden = systems.unreachable(P.A, P.B.split(P.B.ncols - nu)[1], evidence)
    return roots.is_stable(hidden, evidence.discrete)


def _has_controller(P: Model, ny: int, nu: int, evidence: Node) -> bool:
    """Whether `P` is stabilizable and detectable. `&` leaves no evidence unread, as `and` would."""
    return _is_stabilizable(P, nu, evidence["reachable"]) & _is_stabilizable(P.T, ny, evidence["observable"])


def _no_controller(P: Model, ny: int, nu: int, claim: Node, evidence: Node) -> str:
    """That no controller reaches the level `unreachable`; without one, that none stabilizes."""
    if "unreachable" in claim:
        _unreachable_level(P, ny, nu, level := claim["unreachable"].number(), evidence["unreachable"])
        return f"no stabilizing controller gives a norm below {show(level, -1)}"
    require(not _has_controller(P, ny, nu, evidence), "the plant is stabilizable and detectable")
    return "no controller stabilizes the loop"


def hinf_norm(problem: Node, claim: Node, evidence: Node) -> str:
    """Bounds on the norm of a transfer matrix, which need a model; or an unstable pole, on a form `L/d`."""
    H = G = systems.system(problem)
    subject, caveat = f"The H-infinity norm of the transfer matrix of the {problem.time} system {G}", ""
    if "system" in evidence:
        systems.same_transfer(G, H := systems.system(evidence["system"]))
        caveat = " This says nothing of modes that cancel, which may be unstable."
    require(claim["finite"].flag() == isinstance(H, Model), "the system is not in the form for this claim")
    if isinstance(H, Form):
        systems.unstable_transfer(H, evidence)
        return f"{subject} is infinite."
    if "zero" in claim and claim["zero"].flag():
        require(not (H.order or H.D), "the system is not shown to be zero")
        return f"{subject} is 0.{caveat}"
    return f"{subject} is {_bounds(H, claim, evidence)}.{caveat}"


def _closed(P: Model, K: Model) -> Model:
    """The loop `u = K y` around the last inputs and outputs of `P`, with the states of both."""
    (p, m), (nu, ny), n, k = P.D.shape, K.D.shape, P.order, K.order
    w, u, z, y = range(m - nu), range(m - nu, m), range(p - ny), range(p - ny, p)
    # Each signal is a matrix that acts on (x, x_K, w).
    one = Matrix.identity(n + k + len(w))
    X, X_K, W = (one.part(range(*ends)) for ends in pairwise([0, n, n + k, one.nrows]))
    free = P.C @ X + P.D.part(None, w) @ W  # the outputs for u = 0
    U = (1 - K.D @ P.D.part(y, u)).inverse() @ (K.C @ X_K + K.D @ free.part(y))
    out = free + P.D.part(None, u) @ U
    after = Matrix.block([P.A @ X + P.B @ Matrix.block([W], [U])], [K.A @ X_K + K.B @ out.part(y)])
    return Model(*after.split(n + k), *out.part(z).split(n + k))


def loop(problem: Node, claim: Node, evidence: Node) -> str:
    """Whether `u = K y` is internally stabilizing, with bounds on the norm of this loop and of any."""
    (P, plant), time = _realized(problem, "plant", evidence), problem.time
    if "controller" not in claim:
        ny, nu = problem["measurements"].integer(), problem["controls"].integer()
        setting = f"In {time} time, around the last {nu} inputs and {ny} outputs of the plant {plant}"
        return f"{setting}, {_no_controller(P, ny, nu, claim, evidence)}."
    K, controller = _realized(claim, "controller", evidence)
    setting = f"In {time} time, u = +K y with K: {controller} around the last inputs and outputs of {plant}"
    if not claim["stable"].flag():
        roots.unstable(systems.characteristic_polynomial(_closed(P, K).A, evidence), evidence)
        return f"{setting} is not internally stable."
    setting += " is internally stable"
    if (bounds := _bounds(_closed(P, K), claim, evidence)) != "finite":
        setting += f", with an H-infinity norm {bounds}"
    if "unreachable" in claim:
        setting += f", and {_no_controller(P, K.D.ncols, K.D.nrows, claim, evidence)}"
    return f"{setting}."


def _weighs(H: Form, T: Form, weights: list[tuple[Form, range]]) -> None:
    """`H` stacks some rows of `T`, each group times its weight."""
    ends = [0, *accumulate(W.L.nrows for W, _ in weights)]
    require(H.L.nrows == ends[-1], "the weights do not fit")
    for (W, place), rows in zip(weights, pairwise(ends)):
        equal(Form(H.L.part(range(*rows)), H.d), W @ Form(T.L.part(place), T.d), "the weighted loop")


def _weighted_plant(problem: Node, evidence: Node) -> tuple[Model, str]:
    """The plant that the weights refer to, which may be scaled and inside a minor loop; with its name."""
    P, name = _realized(problem, "plant", evidence)
    if "minor_loop" not in problem:
        return P, name
    (F, minor), (A, B, C, D) = _realized(problem, "minor_loop", evidence), P
    require(F.D.shape == D.T.shape, "the minor loop does not fit the plant")
    inputs, outputs = problem.matrices(*SCALES)
    right = Matrix.block([inputs, -Matrix.identity(D.ncols)])
    left = Matrix.block([outputs], [Matrix.identity(D.nrows)])
    name = f"{outputs} times the loop of {name} with the negative feedback {minor}, times {inputs}"
    return _closed(Model(A, B @ right, left @ C, left @ D @ right), F), name


def _combined(K: Model, problem: Node, claim: Node, evidence: Node) -> str:
    """The minor loop `F` beside the scaled `K` closes the same loop around the plant itself."""
    F, (Si, So) = _realized(problem, "minor_loop", evidence)[0], problem.matrices(*SCALES)
    A = Matrix.block([K.A, Matrix.of(K.order, F.order)], [Matrix.of(F.order, K.order), F.A])
    both = Model(A, Matrix.block([K.B @ So], [F.B]), Matrix.block([Si @ K.C, F.C]), Si @ K.D @ So + F.D)
    equal(G := systems.model(claim["combined"]), both, "the sum of the controllers")
    return f"with the scales and the minor loop, K is {G}, which stabilizes the plant itself"


def mixed_sensitivity(problem: Node, claim: Node, evidence: Node) -> str:
    """Bounds on the weighted loop of a stabilizing `u = K (r - y)`, and on that of any.

    The evidence has a model of that loop, the `system`; or of the weighted plant, which is `generalized`.
    """
    (A, B, C, D), plant = _weighted_plant(problem, evidence)
    (p, m), n, facts = D.shape, A.nrows, []
    e, u = [-C, Matrix.identity(p), -D], [Matrix.of(m, n + p), Matrix.identity(m)]
    signals = Matrix.block(e, u, [C, Matrix.of(p, p), D], e)  # e, u, y and e again, from (x, r, u)
    opened = Model(A, Matrix.block([Matrix.of(n, p), B]), *signals.split(n))
    places = {"w1": ("S", range(p)), "w2": ("K S", range(p, p + m)), "w3": ("T", range(p + m, 2 * p + m))}
    given = {name: systems.form(problem[name]) for name in places if name in problem}
    weights = [(W, places[name][1]) for name, W in given.items()]
    norm = f"the H-infinity norm of [{'; '.join(f'{name} {places[name][0]}' for name in given)}]"
    if "unreachable" in claim or "system" not in evidence:
        G = systems.model(evidence["generalized"])
        _weighs(G.transfer(), opened.transfer(), [*weights, (Form(Matrix.identity(p)), range(p))])
    if "controller" in claim:
        K, controller = _realized(claim, "controller", evidence)
        require(K.D.shape == (m, p), "the shapes of the plant and the controller do not fit")
        _stable(T := _closed(opened, K), evidence["loop"])
        H = systems.model(evidence["system"]) if "system" in evidence else _closed(G, K)
        if "system" in evidence:
            _weighs(H.transfer(evidence), T.transfer(evidence["loop"]), weights)
        facts.append(f"K: {controller} stabilizes P internally, and {norm} is {_bounds(H, claim, evidence)}")
        facts += [_combined(K, problem, claim, evidence)] if "combined" in claim else []
    if "unreachable" in claim:  # what stabilizes P stabilizes G too, whose hidden modes are stable
        require(_has_controller(G, p, m, evidence["generalized"]), "a weighted hidden mode is not stable")
        facts.append(f"as to {norm}, {_no_controller(G, p, m, claim, evidence)}")
    require(facts and weights, "there is no claim, or no weight")
    setting = f"P: {plant}, u = K (r - y), S = (I + P K)^-1, T = P K S, {listed(given, given.values())}"
    return f"In {problem.time} time, take the plant {setting}. Then {', and '.join(facts)}."


def hinf_assumptions(problem: Node, claim: Node, evidence: Node) -> str:
    """For a plant and for its transpose: stabilizability, the rank of `D12`, and that of a pencil."""
    (P, plant), holds = _realized(problem, "system", evidence), []
    ny, nu = problem["measurements"].integer(), problem["controls"].integer()
    for G, rows, columns, name in ((P, ny, nu, "plant"), (P.T, nu, ny, "transposed")):
        H = G.part(range(G.D.nrows - rows), range(G.D.ncols - columns, G.D.ncols))
        rank, zeros = H.zeros()
        keeps_rank = rank == G.order + columns and not roots.counts(zeros, problem.discrete)[1]
        holds += [_is_stabilizable(G, columns, evidence[name]), H.D.rank() == columns, keeps_rank]
    equal(holds, [item.flag() for item in claim["holds"]], "the list of verdicts")
    names = ("stabilizable", "D12_rank", "control_pencil", "detectable", "D21_rank", "measurement_pencil")
    failed = ", ".join(name for name, x in zip(names, holds) if not x) or "none"
    plant = f"the {problem.time} plant {plant} with {ny} measurements and {nu} controls"
    return f"Of the six assumptions of the standard problem, {plant} fails {failed}."
