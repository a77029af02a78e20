"""Claims on one system: its poles and zeros, its order and indices, and its coordinates."""

from itertools import accumulate, pairwise
from math import prod

from ..polynomials import ONE, decimals
from ..systems import Chains, Model
from . import Form, Matrix, Node, Poly, S, equal, require, roots, systems


def _described(p: Poly, claim: Node) -> str:
    """Whichever of these the claim has, on the roots of `p`: their polynomial, factors, counts, stability."""
    require(p := p.monic(), "the polynomial is zero")
    facts = f"the roots of {Poly(p.c, claim.variable)}"
    require("polynomial" not in claim or claim["polynomial"].poly() == p, "the polynomial is another")
    if "factors" in claim:
        factors = [(item["factor"].poly(), item["times"].integer()) for item in claim["factors"]]
        equal(prod((f**k for f, k in factors), start=ONE), p, "the product of the factors")
        distinct = prod((f for f, _ in factors), start=ONE)
        require(Matrix([[distinct, distinct.derivative()]], 2).is_prime(), "the factors have repeated roots")
        facts += " = " + " ".join(f"({f})^{k}" for f, k in factors) if factors else ""
    if "counts" in claim:
        equal(list(counts := roots.counts(p, claim.discrete)), claim["counts"].integers(), "the count")
        facts += ", of which {} are stable, {} on the boundary and {} unstable".format(*counts)
    if "stable" in claim:
        equal(stable := roots.is_stable(p, claim.discrete), claim["stable"].flag(), "the claim on stability")
        facts += f"; {'all' if stable else 'not all'} are stable"
    return facts


def _subject(problem: Node, evidence: Node) -> tuple[Poly, Form | None, str, str]:
    """The polynomial of `A`, the `d` of a transfer matrix, or one that is given; with a noun and a name."""
    if "A" in problem:
        A = problem["A"].matrix()
        return systems.characteristic_polynomial(A, evidence), None, "eigenvalue", str(A)
    if "L" in problem:
        return (G := systems.form(problem)).d, G, "pole", f"the transfer matrix {G}"
    return (p := problem["polynomial"].poly()), None, "root", str(p)


def stability(problem: Node, claim: Node, evidence: Node) -> str:
    """Whether the roots of a polynomial, the eigenvalues of `A`, or the poles of `L/d` are all stable."""
    is_stable, (p, G, noun, name) = claim["stable"].flag(), _subject(problem, evidence)
    subject = f"{noun} of {name}" + ("" if G is None else ", counting any at infinity,")
    if is_stable:
        require(G is None or G.is_proper(), "the transfer matrix is improper")
        roots.stable(p, evidence["points"], problem.discrete)
    elif G is None:
        roots.unstable(p, evidence)
    else:
        systems.unstable_transfer(G, evidence)
    counted = f" They are {_described(p, claim['roots'])}." if "roots" in claim and G is None else ""
    region = "inside the unit circle" if problem.discrete else "in the open left half plane"
    return f"{'Every' if is_stable else 'Not every'} {subject} lies {region}.{counted}"


def poles(problem: Node, claim: Node, evidence: Node) -> str:
    """The eigenvalues of `A`, the finite poles of a transfer matrix, or the roots of a polynomial."""
    p, G, noun, name = _subject(problem, evidence)
    found = _described(p if G is None else G.poles(), claim)
    return f"In {problem.time} time, the {noun}s of {name} are {found}."


def zeros(problem: Node, claim: Node, evidence: Node) -> str:
    """The invariant zeros of a model, or those of the Smith-McMillan form of `L/d`."""
    if isinstance(G := systems.system(problem), Model):
        subject, p = "invariant zeros of the model", G.zeros()[1]
    else:
        rank, divisor = G.L.divisor()
        subject, p = "finite zeros of the matrix", divisor * G.poles() // G.d**rank
    return f"In {problem.time} time, the {subject} {G} are {_described(p, claim)}."


def hidden_modes(problem: Node, claim: Node, evidence: Node) -> str:
    """The modes that no input reaches, or that no output sees."""
    A, B, pair, word = systems.pair(problem, may_be_dual=True)
    hidden = _described(systems.unreachable(A, B, evidence), claim)
    return f"In {problem.time} time, the un{word}le modes of {pair} are {hidden}."


def real_roots(problem: Node, claim: Node, evidence: Node) -> str:
    """Each real root of `p`, as the one root that some polynomial has in an interval."""
    found = [(x["polynomial"].poly(), x["lower"].rational(), x["upper"].rational()) for x in claim["roots"]]
    roots.isolated(p := problem["p"].poly(), [(a, b) for _, a, b in found])
    require(all(roots.real_count(q, a, b) == 1 for f, a, b in found for q in (f, f.gcd(p))), "it is no root")
    words = (f"the root of {f} from {decimals(a, -1)} to {decimals(b, 1)}" for f, a, b in found)
    return f"The distinct real roots of {p} are, ascending: {'; '.join(words) or 'none'}."


def dc_gain(problem: Node, claim: Node, evidence: Node) -> str:
    """The value at `s = 0` or `z = 1`, after the factors that cancel there."""
    H, point = (G := systems.system(problem)).transfer(), int(problem.discrete)
    while not any(p(point) for p in (H.d, *H.L.entries)):
        H = H.cancelled(S - point)
    if "gain" not in claim:
        require(not H.d(point), "there is no pole")
        return f"The {problem.time} system {G} has an infinite DC gain."
    equal(H.L.map(lambda p: p(point)) / H.d(point), gain := claim["gain"].matrix(), "the DC gain")
    return f"The {problem.time} system {G} has the DC gain {gain}."


def structure_at_infinity(problem: Node, claim: Node, evidence: Node) -> str:
    """The first `k` orders add up to the least relative degree of a minor of order `k`."""
    G = systems.form(problem)
    top = [max(p.degree for p in G.L.minors(k)) for k in range(G.L.divisor()[0] + 1)]
    equal(orders := [G.order + a - b for a, b in pairwise(top)], claim["orders"].numbers(), "the list")
    return f"At infinity, the transfer matrix {G} has the orders {orders}; a positive one is a zero."


def minimal_realization(problem: Node, claim: Node, evidence: Node) -> str:
    """A reachable and observable model with the same transfer matrix."""
    systems.minimal(model := systems.model(claim["model"]), G := systems.system(problem), evidence)
    return f"The system {G} has the McMillan degree {model.order} and the minimal realization {model}."


def indices(problem: Node, claim: Node, evidence: Node) -> str:
    """The reachability indices of `(A, B)`, or the observability indices of `(A, C)`."""
    (A, B, pair, word), found = systems.pair(problem, may_be_dual=True), claim["indices"].integers()
    require(systems.reachability_indices(A, B, evidence) == found, "the indices are others")
    complete = "not " * (sum(found) < A.nrows)
    return f"The pair {pair} has the {word}ility indices {found}, and is {complete}{word}le."


def krylov_matrix(problem: Node, claim: Node, evidence: Node) -> str:
    """`K = [B, AB, ...]` is the one matrix of its width that is the start of `[B, A K]`."""
    (A, B, pair, word), K = systems.pair(problem, may_be_dual=True), claim["matrix"].matrix()
    X = K if "B" in problem else K.T
    equal(Matrix.block([B, A @ X]).split(A.nrows * B.ncols)[0], X, "the recursion")
    return f"The pair {pair} has the {word}ility matrix {K}."


def _is_one_system(problem: Node, claim: Node) -> bool:
    """The parts of an analysis have one system as their subject, and the pairs are those of a model of it."""
    subject, G = problem["stability"], systems.system(problem["order"])
    if "A" in subject or isinstance(G, Model):
        is_same = "A" in subject and isinstance(G, Model) and subject["A"].matrix() == G.A
    else:
        is_same = systems.form(subject) == G if "L" in subject else subject["polynomial"].poly() == G.d
    if not is_same or ("reachability" not in problem and "observability" not in problem):
        return is_same
    (A, B, _, _), seen = systems.pair(problem["reachability"]), problem["observability"]
    require("B" not in seen and seen["A"].matrix() == A, "the pairs are of different models")
    H = Model(A, B, seen["C"].matrix(), next(G.series()))
    if isinstance(G, Model):
        return H == G
    systems.same_transfer(G, H)
    return H.order == systems.model(claim["order"]["model"]).order if "L" in subject else A.charpoly() == G.d


def analysis(problem: Node, claim: Node, evidence: Node) -> str:
    """Several claims on one system. The claim and the evidence of each stand under its name."""
    system = "order" if "order" in claim else "stability"  # an improper system has no realization
    parts = [(stability, "stability", "stability")]  # each check, with its name and that of its problem
    if "order" in claim:
        require(_is_one_system(problem, claim), "the parts describe different systems")
        parts += [(indices, name, name) for name in ("reachability", "observability")]
        parts += [(minimal_realization, "order", "order")]
        parts += [(hidden_modes, f"un{word}le", f"{word}ility") for word in ("reachab", "observab")]
    parts += [(poles, "poles", "stability"), (zeros, "zeros", system), (dc_gain, "dc_gain", system)]
    chosen = (part for part in parts if part[1] in claim or part[1] == "stability")
    return "\n".join(check(problem[on], claim[name], evidence[name]) for check, name, on in chosen)


def _kalman(G: Model, sizes: list[int], evidence: Node) -> None:
    """Of four groups of states, the first two are reachable, and the second and the fourth observable."""
    require(len(sizes) == 4, "there must be four groups")
    group = [k for k, size in enumerate(sizes) for _ in range(size)]
    for (A, B, _, _), inside, name in ((G, (0, 1), "reachable"), (G.T, (1, 3), "observable")):
        kept, rest = ([i for i, k in enumerate(group) if (k in inside) == flag] for flag in (True, False))
        require(not A.part(rest, kept) and not B.part(rest), f"a further state is {name}")
        Chains(A.part(kept, kept), B.part(kept), evidence[name].integers())


def _modal(G: Model, sizes: list[int], evidence: Node) -> None:
    """A block holds `a`, or `[a, b; -b, a]`, along the diagonal, the identity above that, and no more."""
    for start, end in pairwise([0, *accumulate(sizes)]):
        require(span := range(end - start), "a block is empty")
        a, b = G.A.rows[start][start], -G.A.rows[start + 1][start] if len(span) > 1 else 0
        k = 2 if b else 1  # the size of what is repeated along the diagonal
        rows = ([a * (i == j) + b * (j - i) * (i // 2 == j // 2) + (j == i + k) for j in span] for i in span)
        block = Matrix(([0] * start + row + [0] * (G.order - end) for row in rows), G.order)
        require(len(span) % k == 0 and G.A.part(range(start, end)) == block, "a block is no Jordan block")


def _controller(G: Model, sizes: list[int], evidence: Node) -> None:
    """Each row but the last of a block only shifts the state, and the inputs drive those freely."""
    inner = sorted(set(range(G.order)) - {end - 1 for end in accumulate(sizes)})
    equal(G.A.part(inner), Matrix.identity(G.order).part([i + 1 for i in inner]), "the shift")
    require(all(sizes) and not G.B.part(inner) and G.B.rank() == len(sizes), "the inputs enter elsewhere")
    require(G.B.ncols > 1 or G.B.entries[-1:] in ([], [1]), "the input is scaled")


def coordinates(problem: Node, claim: Node, evidence: Node) -> str:
    """A model in other coordinates of its state and input, and perhaps that it has a canonical `form`."""
    G, H, (T, U) = systems.model(problem), systems.model(claim["model"]), claim.matrices("T", "S")
    require(all(M.nrows == M.ncols == M.rank() for M in (T, U)), "a change of coordinates is singular")
    equal((G.A @ T, G.B @ U, G.C @ T, G.D @ U), (T @ H.A, T @ H.B, H.C, H.D), "the change of coordinates")
    statement = f"With x = T x_new and u = S u_new for T = {T} and S = {U}, the model {G} becomes {H}."
    if not any(G.D.shape):
        statement = f"With T = {T}, the matrix A = {G.A} has T^-1 A T = {H.A}."
    if "form" not in problem:
        return statement
    forms = {"Kalman": _kalman, "real Jordan": _modal, "controller": _controller, "observer": _controller}
    form, sizes = problem["form"].word(*forms), claim["sizes"].integers()
    require(sum(sizes) == G.order, "the blocks do not fill the matrix")
    forms[form](H.T if form == "observer" else H, sizes, evidence)
    groups = " Of these, just 1, 2 are reachable and just 2, 4 observable." * (form == "Kalman")
    return f"{statement} That is the {form} form, in blocks {sizes}.{groups}"
