"""Claims on feedback of the output: realizability, the Dual Model, Youla's factors and model matching."""

from ..polynomials import listed
from . import Form, Matrix, Node, Poly, equal, require, roots, systems


def _minor(L: Matrix, place: Node) -> tuple[Poly, int]:
    """The minor on the `rows` and `columns` of the evidence, and its order."""
    return L.part(rows := place["rows"].integers(), place["columns"].integers()).det(), len(rows)


def _unrealizable(G: Form, place: Node) -> None:
    """Every model has entries of degree at most `deg d`, and k by k minors of `L` that `d^(k-1)` divides."""
    minor, k = _minor(G.L, place)
    require(minor.degree > G.order if k < 2 else minor % G.d ** (k - 1), "the minor is no fault")


def _hidden_modes(P: Form) -> Poly:
    """The factor of `d` that is no pole of the transfer matrix."""
    require(P.is_proper() and (poles := P.poles()).divides(P.d), "the plant has no state-space model")
    return P.d // poles


def realizability(problem: Node, claim: Node, evidence: Node) -> str:
    """A model of `L/d`, or a minor that no model has."""
    wanted = f"the transfer matrix L/d = {(G := systems.form(problem))} and the characteristic polynomial d"
    if not claim["realizable"].flag():
        _unrealizable(G, evidence)
        return f"No state-space model has {wanted}."
    systems.realizes(model := systems.model(claim["model"]), G, evidence)
    return f"The model {model} has {wanted}."


def _fails(condition: str, P: Form, W: Form, place: Node) -> None:
    """One of four conditions fails, each of which holds for the Dual Model of every controller.

    With `W = [L_ru, L_yu]/d`, `L_vu = d I + L_yu P` and `M = [L_vu, L_ru, L_yu]`, they are that
    `L_vu` is `polynomial`; `det(L_vu/d)` is not zero at infinity (`well_posed`); `M/d` is `realizable`;
    and `d^(m-1) d_p` divides every minor of order `m` of `M` (`zeros`).
    """
    p, m = P.L.shape
    N = W.L.split(W.L.ncols - p)[1] @ P.L + W.d * P.d  # d_p L_vu
    if condition == "well_posed":
        return require(N.det().degree < m * (W.order + P.order), "det(L_vu/d) is not zero at infinity")
    equal(all(map(P.d.divides, N.entries)), condition != "polynomial", "the claim that L_vu is polynomial")
    M = Matrix.block([N.map(lambda x: x // P.d), W.L])
    if condition == "realizable":
        _unrealizable(Form(M, W.d), place)
    if condition == "zeros":
        minor, k = _minor(M, place)
        require(k == m and minor % (P.d * W.d ** (m - 1)), "the minor has every plant pole")


def _closes_to(P: Form, C: Form, W: Form, evidence: Node) -> None:
    """Plant and controller have models, and `W` is the Dual Model of their loop."""
    (p, m), open_loop = P.L.shape, C.d * P.d
    require(min(p, m) > 0 and C.L.shape == W.L.shape, "the plant is empty, or the shapes of C and W differ")
    for G, name in ((P, "plant"), (C, "controller")):
        systems.realizes(systems.model(evidence[name]["model"]), G, evidence[name])
    N = -C.L.split(W.L.ncols - p)[1] @ P.L + open_loop  # d_c d_p (I - C_y P)
    require((det := N.det()).degree == m * open_loop.degree, "the loop is ill-posed")
    require(det == W.d * open_loop ** (m - 1) * det[det.degree], "d is not the polynomial of the loop")
    require(N @ W.L == C.L * (W.d * P.d), "W is not (I - C_y P)^-1 [C_r, C_y]")


def dual_model(problem: Node, claim: Node, evidence: Node) -> str:
    """A controller whose loop has the Dual Model `W`, or conditions that `W` fails."""
    (p, m), W = (P := systems.form(problem["plant"])).L.shape, systems.form(problem["W"])
    require(min(p, m) > 0 and W.L.nrows == m and W.L.ncols >= p, "the shapes of the plant and W do not fit")
    setting = f"For the plant {P}, W = {W} is the Dual Model of"
    if claim["dual_model"].flag():
        _closes_to(P, C := systems.form(claim["controller"]), W, evidence)
        return f"{setting} the controller [C_r, C_y] = {C}, which has order {C.order}."
    failed = [x.word("polynomial", "well_posed", "realizable", "zeros") for x in claim["fails"]]
    require(_hidden_modes(P) and 0 < len(failed) == len(set(failed)), "each failure must be listed once")
    for condition in failed:
        _fails(condition, P, W, evidence[condition])
    return f"{setting} no controller. It fails: {', '.join(failed)}."


def youla(problem: Node, claim: Node, evidence: Node) -> str:
    """Doubly coprime factors that are stable and proper, or a hidden mode that is not stable."""
    P, names = systems.form(problem), [name + side for side in ("", "_left") for name in "NDXY"]
    equal(roots.is_stable(_hidden_modes(P), problem.discrete), "N" in claim, "the claim on hidden modes")
    if "N" not in claim:
        return f"The {problem.time} plant {P} has an unstable hidden mode, so no controller stabilizes it."
    N, D, X, Y, Nl, Dl, Xl, Yl = factors = [systems.form(claim[name]) for name in names]
    require(all(F.is_stable(problem.discrete) for F in factors), "a factor is not stable and proper")
    require(P @ D == N and Dl @ P == Nl, "the factors are not those of the plant")
    require((D.L.shape, Dl.L.shape) == (X.L.shape, Xl.L.shape), "D or D_left is not square")
    require(X @ D + Y @ N == 1 and Nl @ Yl + Dl @ Xl == 1 and X @ Yl == Y @ Xl, "Bezout's identity fails")
    facts = "N D^-1 = D_left^-1 N_left, with [X, Y; -N_left, D_left] [D, -Y_left; N, X_left] = I"
    found = f"for the stable and proper {listed(names, factors)}"
    return f"The {problem.time} plant {P} has no unstable hidden mode, and is {facts}, {found}."


def model_matching(problem: Node, claim: Node, evidence: Node) -> str:
    """A stabilizing controller with a given map from the reference, or why there is none."""
    P, T, controlled = (systems.form(problem[name]) for name in ("plant", "target", "controlled"))
    setting = f"For the {problem.time} plant y = P u with P = {P}, and the output {controlled} u,"
    effect = f"makes the output {T} r"
    if "controller" in claim:
        _closes_to(P, C := systems.form(claim["controller"]), W := systems.form(evidence["W"]), evidence)
        require(roots.is_stable(W.d, problem.discrete), "the loop is not stable")
        equal(controlled @ Form(W.L.split(W.L.ncols - P.L.nrows)[0], W.d), T, "the wanted map")
        return f"{setting} u = C_r r + C_y y with [C_r, C_y] = {C} is internally stabilizing, and {effect}."
    if roots.is_stable(_hidden_modes(P), problem.discrete):
        # The maps W and P W from r to u and y are stable. So is a T = (a controlled + b P) W - b P W.
        a, b = systems.form(evidence["a"]), systems.form(evidence["b"])
        is_stable = [F.reduced().is_stable(problem.discrete) for F in (b, a @ controlled + b @ P, a @ T)]
        require(is_stable == [True, True, False], "the rows show no obstacle")
    return f"{setting} no proper, internally stabilizing controller {effect}."
