"""The least tracking error: of one stable loop in continuous time, and of any plant."""

from math import prod

from ..polynomials import ONE, Number
from . import Form, Matrix, Node, Poly, S, equal, require, roots, show, systems

Ratio = tuple[Poly, Poly]
INPUTS = {"free": "bounded inputs", "prefilter": "inputs F r with F and G F stable and proper"}
INPUTS["unity"] = "inputs K (r - y) with a stabilizing K"
LEAST = "the infimum of the squared L2 norm of the error y - r is"


def _fraction(node: Node) -> Ratio:
    return node["num"].poly(), node["den"].poly()


def _nothing_on_the_right(p: Poly, evidence: Node) -> list[Poly]:
    """`p` is a stable polynomial times the returned factors `f`.

    Each has only simple roots on the axis, because it is even or odd, and `f + f'` is stable.
    """
    axis = [item["factor"].poly() for item in evidence["axis"]]
    for f, item in zip(axis, evidence["axis"]):
        require(f.reflected() in (f, -f), "a factor on the axis must be even or odd")
        roots.stable(f + f.derivative(), item["points"])
    quotient, rest = divmod(p, prod(axis, start=ONE))
    require(not rest, "the factors on the axis do not divide")
    roots.stable(quotient, evidence["points"])
    return axis


def _weighted(problem: Node, claim: Node, target: Ratio, axis: Poly, zeros: Poly, least: Number) -> str:
    """The cost is convex, so it is least where its gradient is orthogonal to every allowed change of input.

    Those are the functions of H2 with the unstable zeros `kept`, which a prefilter cannot take from `r`.
    `target` is `r` less any free response, `axis` has its poles on the axis, and `least` is `|e*|^2`.
    """
    (u, u_poles), (e, e_poles), (v, v_poles) = (_fraction(claim[k]) for k in ("input", "error", "transient"))
    (n, d), (r, q), delta = _fraction(problem["plant"]), target, problem["delta"].number()
    kept = zeros.gcd(problem["reference"]["num"].poly()) if problem["prefilter"].flag() else ONE
    require(not (delta < 0 or delta > 1), "delta is not from 0 to 1")
    equal(e * d * u_poles * q, (n * u * q - r * d * u_poles) * e_poles, "e = P u - r")
    require(all(roots.is_stable(p) for p in (e_poles, v_poles)), "the error or the transient does not decay")
    steady, rest = divmod((u * v_poles - v * u_poles) * axis, u_poles * v_poles)
    require(not rest and steady.degree < axis.degree, "the rest of the input is not steady")
    require(kept.divides(v * axis + steady * v_poles), "no stable prefilter gives the input")
    gradient = n.reflected() * e * v_poles * delta + d.reflected() * v * e_poles * (1 - delta)
    require((e_poles * v_poles).divides(gradient * kept.reflected()), "the input is not optimal")
    cost = (roots.energy(e, e_poles) - least) * delta + roots.energy(v, v_poles) * (1 - delta)
    equal(cost, claim["cost"].number(), "the weighted cost")
    objective = f"delta |e - e*|^2 + (1 - delta) |u - its steady part|^2 for delta = {show(delta)}"
    return f" The infimum of {objective} is {show(cost)}, at u = ({u})/({u_poles}), e = ({e})/({e_poles})."


def tracking(problem: Node, claim: Node, evidence: Node) -> str:
    """`e* = p/n+(-s)` is the shortest function in H2 that equals `-r` at the unstable zeros `n+`.

    Every achievable error does that too, and they come arbitrarily close if no zero blocks a pole of `r`.
    """
    (n, d), (r, q) = _fraction(problem["plant"]), _fraction(problem["reference"])
    require(not problem.discrete and 0 <= n.degree <= d.degree, "the plant is discrete, improper or zero")
    roots.stable(d, evidence["plant"])
    axis, prefilter = _nothing_on_the_right(q, evidence["reference"]), problem["prefilter"].flag()
    require(r.degree < q.degree and len(axis) == 1, "the reference is not shown to be bounded")
    forced, inputs = (n * r, "inputs F r with F stable and proper") if prefilter else (n, "bounded inputs")
    setting = f"For the plant ({n})/({d}), the reference r = ({r})/({q}) and {inputs}"
    if "free_response" in problem:
        y, w = _fraction(problem["free_response"])
        require(y.degree < w.degree, "the free response must be strictly proper")
        roots.stable(w, evidence["free_response"])
        r, q, setting = r * w - y * q, q * w, f"{setting}, with the free response ({y})/({w})"
    if not claim["trackable"].flag():
        f = evidence["blocked"].poly()
        require(f.degree > 0 and f.divides(n) and f.divides(axis[0]), "the factor blocks nothing")
        roots.coprime([f, r], evidence["cofactors"])
        return f"{setting}, no error decays: the plant has a zero at a pole of r on the axis."
    roots.coprime([n, axis[0]], evidence["cofactors"])
    (p, poles), cost, zeros = _fraction(claim["error"]), claim["cost"].number(), evidence["zeros"].poly()
    require(zeros.is_monic() and zeros.divides(forced), "the zeros are not those of the plant")
    roots.stable(mirror := zeros.reflected().monic(), evidence["mirror"])
    _nothing_on_the_right(forced // zeros, evidence["other_zeros"])
    require(poles.is_monic() and poles.divides(mirror) and p.degree < poles.degree, "e* has other poles")
    require(zeros.divides(p * q + r * poles), "r + e* does not vanish at the unstable zeros")
    # The spectrum of e* is half/poles plus its mirror image, so the cost is the first term of that fraction.
    spectrum = (half := evidence["half"].poly()) * poles.reflected() + half.reflected() * poles
    require(half.degree < poles.degree and spectrum == p * p.reflected(), "the spectrum of e* is another")
    require(half[poles.degree - 1] == cost, "the cost is another")
    more = _weighted(problem, claim["weighted"], (r, q), axis[0], zeros, cost) if "weighted" in claim else ""
    return f"{setting}, {LEAST} {show(cost)}, at e* = ({p})/({poles}).{more}"


def _stable(node: Node) -> Form:
    """Read a transfer matrix that must be stable and proper."""
    require((F := systems.form(node).reduced()).is_stable(node.discrete), "a factor is not stable and proper")
    return F


def _signal(node: Node, *, decays: bool = False) -> Form:
    """Read the transform of a signal that must be bounded, or even decay."""
    require((F := systems.form(node)).is_bounded_signal(node.discrete), "a signal is not bounded")
    require(not decays or F.is_stable(node.discrete), "a signal does not decay")
    return F


def _inputs(structure: str, r: Form, W: Form, N: Form, evidence: Node) -> tuple[Form, Form]:
    """One allowed `q`, and the function `g` whose multiples may be added to it."""
    if structure == "free":
        return _signal(evidence["q"]), Form(Matrix.identity(1))
    if structure == "prefilter":  # every F r is a multiple of the common factor g of the entries of r
        g = _stable(evidence["combination"]) @ r
        equal(_stable(evidence["quotient"]) @ g, r, "r = quotient g")
    else:  # K = F/H stabilizes, and so do exactly the (F + W Q)/(H - N Q)
        g = W @ r
        equal(N @ _stable(evidence["F"]) + W @ _stable(evidence["H"]), 1, "N F + W H = 1")
    return _stable(evidence["F"]) @ r, g.reduced()


def general_tracking(problem: Node, claim: Node, evidence: Node) -> str:
    """With stable proper `W`, `N = G W` and `G = N (X + Y G)`, the outputs are the `N q` for bounded `q`.

    The allowed `q` are one of them plus multiples of `g`. So the errors are dense in `e0 + N g H2`. Its
    shortest is `e*` if `e* - e0 = N g v`, where `v` has no unstable pole, and `(N g)~ e*` no stable one.
    """
    discrete, structure = problem.discrete, problem["inputs"].word(*INPUTS)
    G, r = systems.form(problem["plant"]), (target := _signal(problem["reference"]))
    require(G.is_proper() and G.L.nrows and r.L.shape == (G.L.nrows, 1), "G must be proper, and r fit it")
    setting = f"For the {problem.time} plant G = {G}, the reference r = {r} and {INPUTS[structure]}"
    if "free_response" in problem:
        free = _signal(problem["free_response"], decays=True)
        setting, target = f"{setting}, with the free response {free}", r - free
    W, N, X, Y = (_stable(evidence[name]) for name in "WNXY")
    require(N.L.det() and G @ W == N and N @ (X + Y @ G) == G, "N is singular, or no factor of G")
    if not claim["trackable"].flag():  # c N q has no pole at a root of f, but c r has
        c, f = Form(evidence["row"].polymatrix()), evidence["blocked"].poly()
        require(f.is_monic() and 0 < f.degree == roots.counts(f, discrete)[1], "f is off the boundary")
        require(all(map(f.divides, [*(c @ N).L.entries, (c @ target).reduced().d])), "f blocks nothing")
        return f"{setting}, no error decays: the plant has a zero at a pole of r on the boundary."
    require(structure != "unity" or (G.L.shape == (1, 1) and target is r), "it is not one loop, at rest")
    q, g = _inputs(structure, r, W, N, evidence)
    require(g.L.shape == (1, 1) and g, "the common factor is not one non-zero function")
    e, v = _signal(claim["error"], decays=True), systems.form(evidence["v"])
    require((first := (N @ q - target).reduced()).is_stable(discrete), "e0 is not stable and proper")
    equal(N @ v @ g, e - first, "e* - e0 = N g v")
    require((v.is_proper() or not discrete) and not roots.counts(v.reduced().d, discrete)[2], "v is unstable")
    adjoint = (N.L * g.L.trace()).T.map(lambda p: roots.mirrored(p, N.order + g.order, discrete))
    require(all(map((e.d * S**discrete).divides, (adjoint @ e.L).entries)), "e* is not orthogonal to N g H2")
    equal(e.energy(discrete), cost := claim["cost"].number(), "the cost")
    return f"{setting}, {LEAST} {show(cost)}, at e* = {e}."
