"""Riccati and Lyapunov equations, and what is built on them. An enclosure is a `value` and a `radius`."""

from __future__ import annotations

from math import isqrt

from ..polynomials import Number, dot, is_rational, listed, sign
from . import Matrix, Node, Poly, equal, over, require, roots, show, systems


def _size(M: Matrix) -> Number:
    """At least the Frobenius norm, and so the spectral one."""
    xs = [x for row in M.whole for x in row]
    return over(isqrt(dot(xs, xs)) + 1 if is_rational(xs) and M else dot(xs, map(sign, xs)), M.scale)


class Near:
    """Some matrix within `radius` of `mid` in the spectral norm. Arithmetic keeps that true."""

    def __init__(self, mid: Matrix, radius: Number = 0) -> None:
        self.mid, self.radius = mid, radius

    @property
    def T(self) -> Near:
        return Near(self.mid.T, self.radius)

    def __add__(self, other: Near) -> Near:
        return Near(self.mid + other.mid, self.radius + other.radius)

    def __sub__(self, other: Near) -> Near:
        return Near(self.mid - other.mid, self.radius + other.radius)

    def __matmul__(self, other: Near) -> Near:
        pairs = (self, other), (other, self)
        spread = sum(a.radius * (_size(b.mid) + b.radius) for a, b in pairs if a.radius)
        return Near(self.mid @ other.mid, spread)

    def inverse(self) -> Near:
        """By Neumann's series, whose ratio is below 1/2."""
        size = _size(inverse := self.mid.inverse())
        require(2 * size * self.radius < 1, "a matrix that must be inverted may be singular")
        return Near(inverse, 2 * size * size * self.radius)

    def claimed(self, claim: Node) -> str:
        """The enclosure of the claim holds this one. Returns its text."""
        value, radius = claim["value"].matrix(), claim["radius"].rational()
        require(not _size(value - self.mid) + self.radius > radius, "a claimed matrix is another")
        return f"{value} (each entry to within {show(radius, 1)})" if radius else str(value)


def _solution(data: list[Near], evidence: Node) -> tuple[Near, Near, Near]:
    """The stabilizing solution near the evidence's `X`, its gain, and the weight `H` that the gain inverts.

    Let `M` be the closed loop of `X`, `Z` its residual, and `L(E) = -change(M, E)`. Then `X + E` solves the
    equation if `L(E) = Z - q(E)`, where `q(E) = E B H^-1 B' E`, or `M'E B (H + B'E B)^-1 B' E M` if discrete.
    `P = T T'` has `L(P) >= I`, so `M` is stable and the inverse of `L` has a norm of at most `|P|`. By the
    bound on the `curvature` of `q`, the map `E -> L^-1 (Z - q(E))` keeps the ball of the `radius` in itself.
    So it has a fixed point there (Brouwer), and `P` shows every closed loop in that ball to be stable.
    """
    (A, B, Q, R, S), discrete = data, evidence.discrete
    X, T = Near(evidence["X"].matrix()), evidence["T"].matrix()
    require(all(M.mid == M.mid.T for M in (X, Q, R)), "X, Q and R must be symmetric")

    def gain(X: Near) -> tuple[Near, Near, Near]:
        H, coupling = (R + B.T @ X @ B, B.T @ X @ A + S.T) if discrete else (R, B.T @ X + S.T)
        return H.inverse() @ coupling, H, coupling

    def change(M: Matrix, P: Matrix) -> Matrix:
        """That of `x'P x` along a run of `M`."""
        return M.T @ P @ M - P if discrete else (PM := P @ M).T + PM

    (K, H, coupling), P = gain(X), T @ T.T
    require(not _size(change(M := (A - B @ K).mid, P) + 2) > 1, "T does not show stability")
    radius = 2 * _size(P) * _size(change(A.mid, X.mid) + (Q - coupling.T @ K).mid)
    if radius:
        growth = _size(M.T @ M) + 1 if discrete else 1
        curvature = _size(B.mid) * _size(B.mid) * _size(H.mid.inverse()) * growth
        require(8 * _size(P) * curvature * radius < 1, "X is too far from a solution")
    return Near(X.mid, radius), *gain(Near(X.mid, radius))[:2]


def _setting(problem: Node, names: str) -> tuple[list[Near], str]:
    data = problem.matrices(*names.split())
    return [*map(Near, data)], f"In {problem.time} time, with {listed(names.split(), data)}"


def riccati(problem: Node, claim: Node, evidence: Node) -> str:
    """The stabilizing solution. Completing the square shows that its gain is optimal if `H > 0`."""
    data, setting = _setting(problem, "A B Q R S")
    X, K, H = _solution(data, evidence)
    require(not (optimal := claim["optimal"].flag()) or H.mid.is_positive(strictly=True), "H > 0 fails")
    found = f"X = {X.claimed(claim['X'])}, with the gain K = {K.claimed(claim['K'])}"
    least = " Of the inputs that take x to 0, u = -Kx has the least total x'Qx + u'Ru + 2x'Su." * optimal
    return f"{setting}, the Riccati equation has the stabilizing solution {found}.{least}"


def no_riccati(problem: Node, claim: Node, evidence: Node) -> str:
    """A mode that no gain moves; or a zero of the pencil, whose determinant has only mirrored stable ones."""
    data, setting = _setting(problem, "A B Q R S")
    (A, B, Q, R, S), x, discrete = (M.mid for M in data), Poly([0, 1]), problem.discrete
    require(Q == Q.T and R == R.T, "Q and R must be symmetric")
    if claim["hidden"].flag():
        require(not roots.is_stable(systems.unreachable(A, B, evidence), discrete), "it is stabilizable")
    else:
        adjoint, back = (A.T * x - 1, B.T * x) if discrete else (A.T + x, B.T)
        det = Matrix.block([A - x, A * 0, B], [Q, adjoint, S], [S.T, back, R]).det()
        require(not det or roots.counts(det, discrete)[1], "the pencil has no zero on the boundary")
    return f"{setting}, the Riccati equation has no stabilizing solution."


def kalman_filter(problem: Node, claim: Node, evidence: Node) -> str:
    """The dual of the regulator."""
    (A, G, C, QN, RN, NN), setting = _setting(problem, "A G C QN RN NN")
    require(Matrix.block([QN.mid, NN.mid], [NN.mid.T, RN.mid]).is_positive(strictly=False), "no covariance")
    P, K, _ = _solution([A.T, C.T, G @ QN @ G.T, RN, G @ NN], evidence)
    gain, covariance = K.T.claimed(claim["L"]), P.claimed(claim["P"])
    return f"{setting}, the Kalman gain is L = {gain}, and the covariance of the error is P = {covariance}."


def h2_design(problem: Node, claim: Node, evidence: Node) -> str:
    """The formulas of Zhou, Doyle and Glover, on the two stabilizing solutions.

    If `x` and `w` were known, the best input would be `-K x - K0 w`. `N` estimates that from the innovation.
    """
    (A, B1, B2, C1, C2, D11, D12, D21, D22), setting = _setting(problem, "A B1 B2 C1 C2 D11 D12 D21 D22")
    X, K, H = _solution([A, B2, C1.T @ C1, D12.T @ D12, C1.T @ D12], evidence["regulator"])
    Y, L, V = _solution([A.T, C2.T, B1 @ B1.T, D21 @ D21.T, B1 @ D21.T], evidence["filter"])
    K0 = H.inverse() @ (B2.T @ X @ B1 + D12.T @ D11 if problem.discrete else D12.T @ D11)
    N = (K @ Y @ C2.T + K0 @ D21.T if problem.discrete else K0 @ D21.T) @ V.inverse()
    # The input is u = -K x - N (y - C2 x), for the estimate x.
    Bk, Ck, missed, entering = L.T - B2 @ N, N @ C2 - K, K0 - N @ D21, B1 - B2 @ N @ D21
    if problem.discrete:
        known = B1.T @ X @ B1 + D11.T @ D11 + missed.T @ H @ missed - K0.T @ H @ K0
    else:
        equal(D11.mid, (D12 @ N @ D21).mid, "the condition for a finite norm")
        known = entering.T @ X @ entering
    terms = known, H @ Ck @ Y @ Ck.T  # the cost if the state were known, and that of estimating it
    cost = Near(Matrix([[sum(M.mid.trace() for M in terms)]], 1), sum(M.radius * M.mid.nrows for M in terms))
    E = (N @ D22 - Near(Matrix.identity(N.mid.nrows))).inverse()  # it closes the loop around D22
    parts = A - B2 @ K - Bk @ C2 + Bk @ D22 @ E @ Ck, Bk - Bk @ D22 @ E @ N, E @ (K - N @ C2), E @ N
    controller = ", ".join(f"{name} = {M.claimed(claim[name])}" for name, M in zip("ABCD", parts))
    least = cost.claimed(claim["cost"])
    return f"{setting}, the least squared H2 norm is {least}. u = +K y attains it for K with {controller}."


def _gramian(A: Near, B: Near, evidence: Node) -> Near:
    none = Near(Matrix.of(A.mid.nrows, 0))
    return _solution([A.T, none, B @ B.T, none.T @ none, none], evidence)[0]


def gramian(problem: Node, claim: Node, evidence: Node) -> str:
    """A Lyapunov equation is a Riccati equation without an input."""
    A, B, pair, word = systems.pair(problem, may_be_dual=True)
    W = _gramian(Near(A), Near(B), evidence).claimed(claim["W"])
    return f"In {problem.time} time, with {pair}, A is stable and the {word}ility Gramian is {W}."


def hankel_values(problem: Node, claim: Node, evidence: Node) -> str:
    """The product of the Gramians has real eigenvalues, so Descartes' rule counts those above a level."""
    (A, B, C), setting = _setting(problem, "A B C")
    product = _gramian(A, B, evidence["c"]) @ _gramian(A.T, C.T, evidence["o"])
    p, lower, upper = product.mid.charpoly(), claim["lower"].numbers(), claim["upper"].numbers()
    require(not product.radius and len(lower) == len(upper) == p.degree, "the Gramians or count are wrong")
    for k, (a, b) in enumerate(zip(lower, upper)):
        above, below = roots.sign_changes(p(Poly([b * b, 1])).c), roots.sign_changes(p(Poly([a * a, -1])).c)
        require(not b < 0 and above <= k and below < p.degree - k, "a value is another")
    spans = ", ".join(f"[{show(a, -1)}, {show(b, 1)}]" for a, b in zip(lower, upper)) or "no interval"
    return f"{setting}, A is stable and the Hankel singular values, descending, lie in {spans}."


def lyapunov(problem: Node, claim: Node, evidence: Node) -> str:
    """There is one exact solution just if no eigenvalue of `A` is the mirror image of one."""
    (A, Q), discrete = problem.matrices("A", "Q"), problem.discrete
    is_unique = (roots.mirrored(A.charpoly(), A.nrows, discrete)(A)).rank() == A.nrows
    require(A.shape == Q.shape and is_unique == ("X" in claim), "the claim on uniqueness does not hold")
    equation = f"With A = {A} and Q = {Q}, " + ("A X A' - X + Q = 0" if discrete else "A X + X A' + Q = 0")
    if not is_unique:
        return f"{equation} has no solution, or more than one."
    X = claim["X"].matrix()
    equal(A @ X @ A.T - X if discrete else A @ X + X @ A.T, -Q, "the equation")
    return f"{equation} has the one solution X = {X}."
