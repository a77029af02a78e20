"""Claims on feedback of the state: placement, deadbeat gains, LQ over a horizon, and the servo."""

from itertools import accumulate, islice, pairwise, zip_longest
from math import prod

from ..polynomials import ONE
from ..systems import Chains
from . import Matrix, Node, equal, require, show, systems


def placement(problem: Node, claim: Node, evidence: Node) -> str:
    """A gain for given poles, which may leave out the unreachable modes; or why there is none."""
    (A, B, pair, word), p = systems.pair(problem, may_be_dual=True), problem["poles"].poly()
    factors = [item.poly() for item in problem.listed("invariant_factors")]
    require(all(f.is_monic() for f in (p, *factors)), "a polynomial is not monic")
    degrees = [f.degree for f in factors]
    wanted = f"gives A - {'B K' if 'B' in problem else 'K C'} the poles of {p}"
    fixed = systems.unreachable(A, B, evidence["hidden"]) if p.degree != A.nrows or "K" not in claim else ONE
    if p.degree != A.nrows:
        p, wanted = p * fixed, f"{wanted} and the un{word}le modes"
    if factors:
        require(all(g.divides(f) for f, g in pairwise(factors)) and prod(factors) == p, "it is no structure")
        wanted += f", with the invariant factors {show(factors)}"
    if "K" not in claim:
        if fixed.divides(p):  # Rosenbrock's theorem
            require(factors and fixed == 1, "the poles can be placed")
            pairs = zip_longest(degrees, systems.reachability_indices(A, B, evidence["hidden"]), fillvalue=0)
            require(min(accumulate(d - k for d, k in pairs)) < 0, "no partial sum falls short")
        return f"For {pair}, no K {wanted}."
    K = claim["K"].matrix()
    closed = A - B @ (K if "B" in problem else K.T)
    if factors:  # a direct sum of cyclic spaces, with these minimal polynomials
        chains = Chains(closed, evidence["starts"].matrix(), degrees)
        equal(chains.relations(evidence), Matrix.diagonal(factors), "the structure")
    require(factors or closed.charpoly() == p, "the characteristic polynomial is another")
    return f"For {pair}, K = {K} {wanted}."


def _stuck(A: Matrix, B: Matrix, steps: int, evidence: Node) -> None:
    """Some state cannot be zero after so many steps: a row sees `A^steps`, and no input before that.

    By Cayley and Hamilton, more than `n` steps change neither fact.
    """
    require((row := evidence["row"].matrix()).shape == (1, A.nrows), "the row does not fit the state")
    *earlier, last = islice(systems.powers(A.T, row.T), min(steps, A.nrows) + 1)
    require(last and not any(B.T @ x for x in earlier), "the row sees an input, or not the final state")


def _no_structure(A: Matrix, B: Matrix, blocks: list[int], evidence: Node) -> None:
    """The condition of Rosenbrock and Zaballa fails.

    The `j` largest indices, and the larger of each unreachable block and the block `j` places further on,
    would add up to at most `n`. The unreachable blocks are Jordan chains of rows blind to `B`.
    """
    indices, fixed = systems.reachability_indices(A, B, evidence), evidence["unreachable"].integers()
    rows = Chains(A.T, evidence["heads"].matrix(), fixed, spanning=False)
    is_quotient = not rows.ends and not rows.vectors.T @ B and sum(indices) + sum(fixed) == A.nrows
    require(is_quotient and fixed == sorted(fixed, reverse=True), "the unreachable blocks are others")
    larger = [map(max, zip_longest(fixed, blocks[j:], fillvalue=0)) for j in range(len(indices) + 1)]
    require(max(sum([*indices[:j], *x]) for j, x in enumerate(larger)) > A.nrows, "no sum falls short")


def deadbeat(problem: Node, claim: Node, evidence: Node) -> str:
    """A Jordan basis of `A - B K`; or why no gain, or not this one, makes it nilpotent with a structure."""
    (A, B, _, _), holds, wanted = systems.pair(problem), claim["deadbeat"].flag(), "A - B K nilpotent"
    K, blocks = claim["K"].matrix() if holds or "K" in claim else None, None
    if "structure" in claim:
        wanted += f" with the Jordan structure {(blocks := claim['structure'].integers())}"
        require(sum(blocks) == A.nrows and blocks == sorted(filter(None, blocks))[::-1], "it is no structure")
    if K is None and blocks is not None:
        _no_structure(A, B, blocks, evidence)
    elif K is None:
        _stuck(A, B, A.nrows, evidence)
    elif not holds:
        _stuck(A - B @ K, B.part(None, []), A.nrows, evidence)
    elif blocks is None:
        require(not ((A - B @ K) ** A.nrows), "A - B K is not nilpotent")
    else:
        require(not Chains(A - B @ K, evidence["heads"].matrix(), blocks).ends, "a chain does not end")
        if claim["fastest"].flag():
            _stuck(A, B, max(blocks, default=1) - 1, evidence)
            wanted += f". No input brings every state to zero in fewer than {blocks[0]} steps"
    subject = "no K makes" if K is None else f"K = {K} {'makes' if holds else 'does not make'}"
    return f"For A = {A} and B = {B}, {subject} {wanted}."


def _schedule(A: Matrix, B: Matrix, problem: Node, claim: Node, evidence: Node) -> str:
    """The problem is convex, so a run that meets the Lagrange conditions has the least cost.

    The matrices hold the runs from all unit initial states, and the first costate is the cost matrix.
    """
    horizon, setting = problem["horizon"].integer(), f"For x(t+1) = A x + B u with A = {A} and B = {B}"
    if not claim["feasible"].flag():
        _stuck(A, B, horizon, evidence)
        return f"{setting}, some initial state cannot be brought to zero in {horizon} steps."
    (Q, R), gains = problem.matrices("Q", "R"), [item.matrix() for item in claim["gains"]]
    require((Q.shape, R.nrows, len(gains)) == (A.shape, B.ncols, horizon), "Q, R or the gains do not fit")
    require(Q.is_positive(strictly=False) and R.is_positive(strictly=False), "Q >= 0 and R >= 0 must hold")
    X, run = Matrix.identity(A.nrows), []
    for K in gains:
        run.append((X, U := -K @ X))
        X = A @ X + B @ U
    if "final_weight" in problem:
        require((W := problem["final_weight"].matrix()).is_positive(strictly=False), "W >= 0 must hold")
        costate, end = W @ X, f"leaves x({horizon}) free, at the cost x'Wx/2 for W = {W}, and is"
    else:
        require(not X, "the final state is not zero")
        costate, end = evidence["multiplier"].matrix(), f"gives x({horizon}) = 0"
    for X, U in reversed(run):
        require(not R @ U + B.T @ costate, "an input is not optimal")
        costate = Q @ X + A.T @ costate
    require(costate.shape == A.shape and costate == (P := claim["cost_matrix"].matrix()), "P is another")
    law = f"the law u(t) = -K(t) x(t) with K = {show(gains) if horizon < 7 else f'({gains[0]}, ...)'} {end}"
    cost = f"the least sum of (x'Qx + u'Ru)/2, where Q = {Q} and R = {R}"
    return f"{setting}, from every x(0) {law} at {cost}. That cost is x(0)' P x(0)/2 with P = {P}."


def terminal_lq(problem: Node, claim: Node, evidence: Node) -> str:
    """The optimal gains over a horizon, or a state that cannot reach zero within it."""
    return _schedule(*systems.pair(problem)[:2], problem, claim, evidence)


def servo(problem: Node, claim: Node, evidence: Node) -> str:
    """Whether every step has a steady state, and the optimal way to it."""
    A, B, C, D = G = systems.model(problem["plant"])
    equal(Matrix.block([A - 1, B], [C, D]).rank(), rank := claim["rank"].integer(), "the rank")
    steps = "not " * (rank < G.order + D.nrows) + "every step of reference and disturbance has a steady state"
    statement = f"For the discrete plant {G}, [A - I, B; C, D] has the rank {rank}, so {steps}."
    if "feasible" in claim and problem["integrator"].flag():
        A, B = Matrix.block([A, C.T * 0], [C, Matrix.identity(D.nrows)]), Matrix.block([B], [D])
        statement += " With an integrator of the error, its deviations obey the pair [A, 0; C, I], [B; D]."
    return f"{statement} {_schedule(A, B, problem, claim, evidence)}" if "feasible" in claim else statement
