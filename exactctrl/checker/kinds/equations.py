"""Claims on polynomials and their matrices: equations, divisors, normal forms and fractions.

Matrices are checked by rows. Where the problem says `transposed`, every one is transposed first.
"""

from itertools import pairwise

from ..polynomials import dot, listed
from . import Matrix, Node, Poly, equal, require, roots, show, systems

SHAPES = {name: f"in row {name} form" for name in ("reduced", "Popov", "Hermite")}
SHAPES |= {"Smith": "in Smith form", "unimodular": "unimodular"}


def _gcd(polys: list[Poly], g: Poly, cofactors: list[Poly]) -> None:
    require(g == g.monic() and all(map(g.divides, polys)), "the gcd is not monic, or no common factor")
    require(roots.combination(polys, cofactors) == g, "the cofactors do not give the gcd")


def _least(polys: list[Poly], c: Poly, g: Poly, xs: list[Poly], evidence: Node) -> str:
    """Solutions of a pair differ in `y` by multiples of `a/g`. For more, a functional separates `c`."""
    if len(polys) == 2:
        (a, b), y = polys, xs[1]
        require(not y or (y.degree < a.degree - g.degree if a else b), "y has not the least degree")
        return "no other has a lower degree of x_2"
    weights, top = evidence["functional"].numbers(), max((x.degree for x in xs), default=-1)
    separates = dot(weights, c.c) and not any(dot(weights[k:], p.c) for p in polys for k in range(top))
    require(top < 0 or separates, "the functional does not show that the degree is least")
    return "no other has a lower highest degree"


def bezout(problem: Node, claim: Node, evidence: Node) -> str:
    """The gcd, and cofactors of least degree."""
    _gcd(polys := problem["polys"].polys(), g := claim["gcd"].poly(), xs := claim["cofactors"].polys())
    least = _least(polys, g, g, xs, evidence)
    return f"The gcd of a = {show(polys)} is {g}. x = {show(xs)} gives sum(a_i x_i) = gcd, and {least}."


def diophantine(problem: Node, claim: Node, evidence: Node) -> str:
    """The least solution and all solutions, or a common factor that forbids one."""
    polys, c, g = problem["polys"].polys(), problem["c"].poly(), claim["gcd"].poly()
    equation, n = f"With a = {show(polys)}, the equation sum(a_i x_i) = {c}", len(polys)
    _gcd(polys, g, cofactors := evidence["cofactors"].polys())
    if not claim["solvable"].flag():
        require(not g.divides(c), "the gcd divides the right side")
        return f"{equation} has no solution: the gcd {g} does not divide the right side."
    xs, kernel = claim["unknowns"].polys(), claim["kernel"].polymatrix()
    require(roots.combination(polys, xs) == c, "the unknowns do not solve the equation")
    basis = Matrix.block([Matrix([cofactors], n).T, kernel]) if g else kernel
    require(not Matrix([polys], n) @ kernel and _is_unimodular(basis), "the kernel is no basis of the others")
    others = f"The gcd is {g}, and the solutions are x + {kernel} t for polynomial vectors t."
    return f"{equation} has the solution x = {show(xs)}, and {_least(polys, c, g, xs, evidence)}. {others}"


def _is_unimodular(U: Matrix) -> bool:
    return U.nrows == U.ncols and U.det().degree == 0


def _has_shape(F: Matrix, shape: str, shift: list[int] | None = None) -> bool:
    """The definitions of the forms. `shift[j]` is added to the degrees in column `j`."""
    if shape == "Smith":
        diagonal = F.entries[:: F.ncols + 1][: min(F.shape)]
        is_chain = all(f.divides(g) for f, g in pairwise(diagonal)) and all(f == f.monic() for f in diagonal)
        return is_chain and sum(map(bool, F.entries)) == sum(map(bool, diagonal))
    rows, shift = [row for row in F.rows if any(row)], shift or [0] * F.ncols
    require(len(shift) == F.ncols, "the shift does not fit")
    tops = [max((p.degree + shift[j], j) for j, p in enumerate(row) if p) for row in rows]
    if shape == "reduced":
        leading = ([p[top - k] for p, k in zip(row, shift)] for row, (top, _) in zip(rows, tops))
        return Matrix(leading, F.ncols).rank() == len(rows)
    pivots = [j if shape == "Popov" else [*map(bool, row)].index(True) for row, (_, j) in zip(rows, tops)]
    is_ordered = all(map(any, F.rows[: len(rows)])) and all(a < b for a, b in pairwise(pivots))
    rivals = ((row[j], other[j]) for row, j in zip(rows, pivots) for other in rows if other is not row)
    is_monic = all(row[j].is_monic() for row, j in zip(rows, pivots))
    return is_ordered and is_monic and all(other.degree < pivot.degree for pivot, other in rivals)


def smith_form(problem: Node, claim: Node, evidence: Node) -> str:
    """`U M V` is diagonal with a chain of monic divisors, and `U` and `V` have polynomial inverses."""
    M, factors = problem["M"].polymatrix(), claim["invariant_factors"].polys()
    F = Matrix.of(*M.shape, lambda i, j: factors[i] if i == j < len(factors) else Poly())
    require(len(factors) <= min(M.shape) and all(factors) and _has_shape(F, "Smith"), "it is no Smith form")
    U, V, U_inverse, V_inverse = (evidence[k].polymatrix() for k in ("U", "V", "U_inverse", "V_inverse"))
    require(U @ U_inverse == 1 and V_inverse @ V == 1, "a transform is not unimodular")
    require(U @ M == F @ V_inverse, "U M V is not the claimed form")
    statement = f"The Smith form of {M} has rank {len(factors)} and the invariant factors {show(factors)}."
    if "d" not in problem:
        return statement
    require((d := problem["d"].poly()).is_monic(), "d must be monic")
    return f"{statement} Divided by {d}, they are the Smith-McMillan form of the matrix divided by it."


def _read(problem: Node, claim: Node, given: str, claimed: str) -> tuple[list[Matrix], str]:
    """The matrices of these letters in the problem and in the claim, and words that name them all."""
    nodes, flipped = [problem[k] for k in given] + [claim[k] for k in claimed], problem["transposed"].flag()
    found = [node.polymatrix().T if flipped else node.polymatrix() for node in nodes]
    return found, f"{'Transpose every matrix, to' if flipped else 'Take'} {listed(given + claimed, found)}"


def normal_form(problem: Node, claim: Node, evidence: Node) -> str:
    """Whether `F` has a shape, and perhaps comes from `M` by unimodular transforms."""
    shape, shift = problem["shape"].word(*SHAPES), [item.integer() for item in problem.listed("shift")]
    (*M, F), setting = _read(problem, claim, "M" * ("M" in problem), "UVF" if "M" in problem else "F")
    holds = _is_unimodular(F) if shape == "unimodular" else _has_shape(F, shape, shift)
    facts = SHAPES[shape] + f" for the shift {shift}" * bool(shift)
    if M:
        (given, U, V), facts = M, f"{facts} and equal to U M V, with this U and V both unimodular"
        fits = (U.shape, V.shape, F.shape) == ((given.nrows,) * 2, (given.ncols,) * 2, given.shape)
        holds = holds and fits and U @ given @ V == F and _is_unimodular(U) and _is_unimodular(V)
    equal(holds, claim["holds"].flag(), "the verdict")
    return f"{setting}. Then it is {str(holds).lower()} that F is {facts}."


def common_divisor(problem: Node, claim: Node, evidence: Node) -> str:
    """A divisor that is a combination of the rows is a greatest one."""
    (M, G, F, X), setting = _read(problem, claim, "M", "GFX")
    require(F @ G == M and X @ F == 1 and G.divisor()[0] == G.nrows, "G is no greatest common divisor")
    equal(coprime := _is_unimodular(G), claim["coprime"].flag(), "the verdict")
    found = "M = F G and X M = G, so G is the greatest common right divisor"
    return f"{setting}. Then {found}. M is {'' if coprime else 'not '}right coprime."


def completion(problem: Node, claim: Node, evidence: Node) -> str:
    """A unimodular matrix with given first rows, or that they are dependent at some point."""
    (M, *U), setting = _read(problem, claim, "M", "U" * ("U" in claim))
    holds = _is_unimodular(*U) and U[0].part(range(M.nrows)) == M if U else not M.is_prime()
    require(holds, "the completion is another")
    return f"{setting}. Then {'the unimodular U' if U else 'no unimodular matrix'} begins with the rows of M."


def division(problem: Node, claim: Node, evidence: Node) -> str:
    """By Cramer's rule, an entry of `R D^-1` is a quotient of two determinants."""
    (N, D, Q, R), setting = _read(problem, claim, "ND", "QR")
    require(Q @ D + R == N and (det := D.det()), "N is not Q D + R, or D is singular")
    swapped = ([*D.rows[:j], row, *D.rows[j + 1 :]] for row in R.rows for j in range(D.nrows))
    require(all(len(Matrix(M, D.ncols).det().c) <= det.degree for M in swapped), "R is too large")
    return f"{setting}. Then N = Q D + R, and R D^-1 is strictly proper."


def matrix_equation(problem: Node, claim: Node, evidence: Node) -> str:
    """The left kernel `K` of `M`, and the solutions of `X M = C`. A Popov basis has least degrees (Forney).

    There are solutions only if the rows of `C` change neither the rank of `M` nor its divisor.
    """
    if "K" not in claim:
        (M, C), setting = _read(problem, claim, "MC", "")
        require(Matrix.block([M], [C]).divisor() != M.divisor(), "the equation has a solution")
        return f"{setting}. Then X M = C has no polynomial solution."
    if "C" not in problem:
        (M, K), setting = _read(problem, claim, "M", "K")
        holds, found = _has_shape(K, "Popov"), "the rows of K are the minimal basis of the left kernel of M"
    else:
        (M, C, X, K), setting = _read(problem, claim, "MC", "XK")
        holds, found = X @ M == C, "the solutions of Y M = C are X + T K, for polynomial T"
    require(holds and not K @ M and K.is_prime() and K.nrows + M.divisor()[0] == M.nrows, "K or X is wrong")
    return f"{setting}. Then {found}." + " That X has least degree is not checked." * ("C" in problem)


def fraction(problem: Node, claim: Node, evidence: Node) -> str:
    """A right coprime fraction. The Popov form makes it unique."""
    (N, D), _ = _read(problem, claim, "", "ND")
    G, is_left = systems.system(problem), problem["transposed"].flag()
    equal((G.transfer().T if is_left else G.transfer()) @ D, N, "G D = N")
    require(D.det() and _has_shape(D.T, "Popov"), "D is singular, or its columns are not in Popov form")
    require(Matrix.block([D], [N]).T.is_prime(), "N and D are not coprime")
    left, right = f"D^-1 N with N = {N.T} and D = {D.T}", f"N D^-1 with N = {N} and D = {D}"
    return f"The system {G} has the coprime fraction {left if is_left else right}."
