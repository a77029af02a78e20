"""Claims on the matrix exponential, on sampled plants, and on multirate design."""

from fractions import Fraction
from itertools import accumulate, islice

from ..polynomials import MAX_COUNT
from . import Matrix, Node, Poly, S, equal, over, require, roots, show, systems


def _exp(M: Matrix, t: Fraction, evidence: Node) -> Matrix:
    """`exp(M t)`. In the basis given, `M` is a diagonal plus a nilpotent that commute."""
    T, rates = evidence["basis"].matrix(), [item.rational() for item in evidence["rates"]]
    require(len(rates) == M.nrows, "there must be a rate for each state")
    N = (inverse := T.inverse()) @ M @ T - (diagonal := Matrix.diagonal(rates))
    require(N @ diagonal == diagonal @ N and not (N**N.nrows), "the basis does not part the rates")
    require(not (evidence.file.theta and diagonal * t), "theta does not mix with exponentials")
    series: Matrix = Poly(accumulate(range(1, N.nrows), lambda c, k: over(c * t, k), initial=1))(N)
    return T @ Matrix.diagonal([evidence.file.symbols.exp(rate * t) for rate in rates]) @ series @ inverse


def _held(G: systems.Model) -> Matrix:
    """`[A, B; 0, 0]`."""
    return Matrix.block([G.A, G.B], [Matrix.of(G.B.ncols, G.order + G.B.ncols)])


def exponential(problem: Node, claim: Node, evidence: Node) -> str:
    """`exp(A)` from its generalized eigenvectors, or the Laplace transform of `exp(A t)`."""
    A = problem["A"].matrix()
    if "L" not in claim:
        equal(_exp(A, Fraction(1), evidence), E := claim["value"].matrix(), "the exponential")
        return f"The exponential of {A} is {E}."
    equal((F := systems.form(claim)) @ (S - A), 1, "F (sI - A) = I")
    return f"With A = {A}, exp(A t) has the Laplace transform {F}."


def sampled(problem: Node, claim: Node, evidence: Node) -> str:
    """The transfer matrix behind a zero-order hold, or under Tustin's substitution."""
    problem["continuous"].variable, claim["discrete"].variable = "s", "z"
    G, H = systems.system(problem["continuous"]), systems.system(claim["discrete"])
    require((T := problem["period"].number()) and (problem.file.symbols.names or T > 0), "T > 0 fails")
    if problem["method"].word("zoh", "tustin") == "tustin":
        equal(G.transfer().substituted((S - 1) * 2, (S + 1) * T), H.transfer(), "Tustin's substitution")
        return f"At the period T = {show(T)}, s = (2/T)(z - 1)/(z + 1) gives {G} the transfer matrix of {H}."
    systems.same_transfer(G, model := systems.model(evidence["model"]))
    step = _exp(_held(model), problem["period"].rational(), evidence).part(range(model.order))
    systems.same_transfer(systems.Model(*step.split(model.order), model.C, model.D), H)
    return f"At the period T = {show(T)}, {G} has behind a zero-order hold the transfer matrix of {H}."


def _pulse(step: Matrix, before: Matrix, c: Matrix, start: int, m: int, length: int) -> Poly:
    """So many samples, every `m` steps, of a plant whose delayed input is 1 from step `start` to the next.

    `before` takes `(x, u)` to the instant within a step at which the input changes, and `step` on to its end.
    """
    x, inputs = range(c.ncols), (Matrix([[int(now == start)]], 1) for now in range((length - 1) * m))
    at_rest = Matrix.of(step.nrows, 1)
    states = accumulate(inputs, lambda v, u: step @ Matrix.block([before.part(x) @ v], [u]), initial=at_rest)
    return Poly((c @ state.part(x)).trace() for state in islice(states, 0, None, m))


def multirate(problem: Node, claim: Node, evidence: Node) -> str:
    """A lifted model, by running the plant at the fast rate; and a law, by two identities in `q = 1/z`.

    They give `a y = q^d v` and so `a_M y = a_M y_M`. By Cayley and Hamilton, `a(q)` ends each pulse response.
    """
    systems.same_transfer(G := systems.system(problem["plant"]), model := systems.model(evidence["model"]))
    period, delay, m = problem["period"].rational(), problem["delay"].rational(), problem["m"].integer()
    require(model.D.shape == (1, 1) and not model.D and m and period > 0, "the problem is outside the method")
    D, late = divmod(delay, period / m)
    require(0 <= D <= MAX_COUNT and not (late and problem.discrete), "the delay does not fit")
    held, times = _held(model), (period / m - late, late)
    step, before = (held, held**0) if problem.discrete else (_exp(held, t, evidence) for t in times)
    a, B, d, K = _in_q(claim["a"]), [*map(_in_q, claim["B"])], claim["d"].integer(), claim["K"].integer()
    whole = (step @ before).part(range(model.order), range(model.order)) ** m
    require(a == Poly(whole.charpoly().c[::-1]) and len(B) == m and d and 0 < K <= m, "a, d or K is wrong")
    for k, b in enumerate(B):
        samples = _pulse(step, before, model.C, D + k, m, length := (D + k) // m + model.order + 3)
        equal(Poly((a * samples).c[:length]), Poly([0] * (d - (k + 1 < K)) + b.c), "the lifted model")
    held_in = f"delayed by {show(delay)}, with {m} inputs held in turn in a period of {show(period)}"
    lifted = f"a y(i) = sum_(k<K) B_k u_k(i-d+1) + sum_(k>=K) B_k u_k(i-d), with d = {d}, K = {K}, a = {a}"
    statement = f"The {problem.time} plant {G}, {held_in}, has from rest {lifted} and B = {show(B)}; q = 1/z."
    if "common_factor" in claim:
        require((f := _in_q(claim["common_factor"])).degree > 0 and all(map(f.divides, B)), "f is not common")
        return f"{statement} The B_k have the common factor {f}, so no gains G have sum G_k B_k = 1."
    if "gains" in claim:
        equal(roots.combination(B, gains := [*map(_in_q, claim["gains"])]), 1, "sum G_k B_k = 1")
        statement += f" The gains G = {show(gains)} have sum G_k B_k = 1; smoothness is not checked."
    if "L" in claim:
        L, R, a_M = _in_q(claim["L"]), _in_q(claim["R"]), _in_q(problem["a_M"])
        require("gains" in claim and L[0] == 1, "the law is not causal")
        equal(a * L + Poly([0] * d + R.c), a_M, "a L + q^d R = a_M")
        law = "L v(i) = a_M y_M(i+d) - R y(i), u_k(i) = G_k v(i-1) for k < K and G_k v(i) otherwise"
        statement += f" With L = {L}, R = {R}, a_M = {a_M}, the law {law} gives a_M y(i+d) = a_M y_M(i+d)."
    return statement


def _in_q(node: Node) -> Poly:
    """Read a polynomial in `q = 1/z`, whose coefficients ascend."""
    return Poly(node.numbers(), "q")
