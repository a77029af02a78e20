"""Claims on splits by stability, on spectra and their factors, and on energies."""

from . import Form, Node, Poly, S, equal, require, roots, show, systems

SIDES = ("stable", "boundary", "unstable")


def _is_on(side: str, p: Poly, discrete: bool) -> bool:
    return p.is_monic() and roots.counts(p, discrete)[SIDES.index(side)] == p.degree


def stable_factors(problem: Node, claim: Node, evidence: Node) -> str:
    """A polynomial as a number times three monic factors."""
    p, gain, (a, b, c) = problem["p"].poly(), claim["gain"].number(), (claim[side].poly() for side in SIDES)
    equal(a * b * c * gain, p, "the product")
    require(all(_is_on(side, f, problem.discrete) for side, f in zip(SIDES, (a, b, c))), "a side is wrong")
    return f"In {problem.time} time, {p} = {show(gain)} ({a}) ({b}) ({c}), with {', '.join(SIDES)} roots."


def fractions(problem: Node, claim: Node, evidence: Node) -> str:
    """A transfer matrix as a polynomial plus terms `L/d^power`, where `L` has a lower degree than `d`."""
    G, total, words = systems.form(problem), Form(whole := claim["polynomial"].polymatrix()), str(whole)
    for item in claim["terms"]:
        term, power = systems.form(item), item["power"].integer()
        require(power and term.is_proper(strictly=True), "a numerator has too high a degree")
        total, words = total + Form(term.L, term.d**power), f"{words} + {term}^{power}"
        if "side" in item:
            require(_is_on(side := item["side"].word(*SIDES), term.d, problem.discrete), "a side is wrong")
            words += f" (with {side} poles only)"
    equal(total, G, "the sum")
    return f"In {problem.time} time, {G} = {words}."


def h2_norm(problem: Node, claim: Node, evidence: Node) -> str:
    """The energy of the impulse response, or a pole that makes it infinite."""
    G, discrete, has_parameters = systems.form(problem), problem.discrete, bool(problem.file.symbols.names)
    subject = f"The squared H2 norm of the {problem.time} system {G}"
    is_proper = G.is_proper(strictly=not discrete)
    if "square" not in claim:
        require(not (is_proper and roots.is_stable(G.poles(), discrete)), "the norm is finite")
        return f"{subject} is infinite."
    require(is_proper and (has_parameters or G.is_stable(discrete)), "it is unstable, or not proper enough")
    equal(G.energy(discrete), square := claim["square"].number(), "the norm")
    return f"{subject} is {show(square)}{', wherever d is stable' * has_parameters}."


def bounded_signal(problem: Node, claim: Node, evidence: Node) -> str:
    """Whether a transform is strictly proper, with no pole on the right and no repeated one on the axis."""
    holds = (r := systems.form(problem)).is_bounded_signal(discrete=False)
    require(holds == claim["bounded"].flag() and not problem.discrete, "the verdict does not hold")
    return f"The signal with the Laplace transform {r} is {'' if holds else 'not '}bounded."


def _spectrum(G: Form, discrete: bool) -> Form:
    """`G(-s)' G(s)`, or `G(1/z)' G(z)`."""
    return (G.T.substituted(S**0, S) if discrete else G.T.substituted(-S, S**0)) @ G


def _outer(node: Node) -> Form:
    """Full row rank and no pole on the unstable side, which in discrete time includes infinity."""
    rank, zeros = (W := systems.form(node)).L.divisor()
    require(rank == W.L.nrows and not roots.counts(zeros * W.d, node.discrete)[2], "the factor is not outer")
    require(not node.discrete or next(W.series()).rank() == rank, "the factor has a delay")
    return W


def spectral_factor(problem: Node, claim: Node, evidence: Node) -> str:
    """The identity, and where the poles and zeros lie; or a point of the boundary where `Phi` is negative."""
    Phi = systems.form(problem["Phi"])
    if "W" in claim:
        equal(_spectrum(W := _outer(claim["W"]), problem.discrete), Phi, "W~ W = Phi")
        return f"W = {W} has no unstable pole or zero, and W* W = {Phi} on the {problem.time}-time boundary."
    real = roots.axis_parts(sum(Phi.L.entries, Poly()), Phi.d, problem.discrete)[0]
    require(Phi.L.shape == (1, 1) and real(evidence["frequency"].number()) < 0, "it is not negative there")
    return f"The {problem.time} spectrum {Phi} has no factor: it is negative somewhere on the boundary."


def inner_outer(problem: Node, claim: Node, evidence: Node) -> str:
    """The product, and what each factor must be."""
    G, U, W = systems.form(problem["G"]), systems.form(claim["inner"]), _outer(claim["outer"])
    equal(U @ W, G, "G = inner outer")
    require(_spectrum(U, problem.discrete) == 1 and U.is_stable(problem.discrete), "the factor is not inner")
    factors = f"{U}, which is stable and preserves energy, times {W}, which has no unstable pole or zero"
    return f"In {problem.time} time, {G} is {factors}."
