"""State-space models and fractions `L/d`, with lemmas on their transfer matrices and Krylov chains."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import accumulate, chain, islice, pairwise, repeat
from typing import Any, NamedTuple

from . import roots
from .errors import equal, require
from .matrices import Matrix
from .polynomials import ONE, Number, Poly, Ring, S, as_poly, listed
from .reading import Node


def powers(A: Matrix, X: Matrix) -> Iterator[Matrix]:
    """`X, AX, A^2 X, ...`."""
    return accumulate(repeat(A), lambda X, A: A @ X, initial=X)


class Model(NamedTuple):
    A: Matrix
    B: Matrix
    C: Matrix
    D: Matrix

    @property
    def order(self) -> int:
        return self.A.nrows

    @property
    def T(self) -> Model:
        return Model(self.A.T, self.C.T, self.B.T, self.D.T)

    def checked(self) -> Model:
        """Itself, if its shapes fit."""
        n, (p, m) = self.order, self.D.shape
        require([M.shape for M in self[:3]] == [(n, n), (n, m), (p, n)], "the shapes of a model do not fit")
        return self

    def part(self, outputs: Sequence[int], inputs: Sequence[int]) -> Model:
        return Model(self.A, self.B.part(None, inputs), self.C.part(outputs), self.D.part(outputs, inputs))

    def series(self) -> Iterator[Matrix]:
        """`D, CB, CAB, ...`."""
        return chain([self.D], (self.C @ X for X in powers(self.A, self.B)))

    def transfer(self, chains: Node | None = None) -> Form:
        """`C (sI - A)^-1 B + D` over the characteristic polynomial `d`. `L` is the series times `d`."""
        d, size = characteristic_polynomial(self.A, chains), self.order + 1
        terms = Matrix((M.entries for M in islice(self.series(), size)), len(self.D.entries))
        coefficients = terms.T @ Matrix.of(size, size, lambda k, power: d[power + k])
        return Form(self.D.like(map(Poly, coefficients.rows)), d)

    def zeros(self) -> tuple[int, Poly]:
        """The `divisor` of the pencil `[A - sI, B; C, D]`. A square one has the determinant `d det G`."""
        if self.D.nrows == self.D.ncols and (det := (G := self.transfer()).L.det()):
            return self.order + self.D.nrows, (det * G.d // G.d**self.D.nrows).monic()
        return Matrix.block([self.A - S, self.B], [self.C, self.D]).divisor()

    def __str__(self) -> str:
        return listed("ABCD", self)


class Form(Ring):
    """`L/d`, with `d` monic. Its arithmetic cancels nothing, and `==` compares transfer matrices."""

    level = 4

    def __init__(self, L: Matrix, d: Poly = ONE) -> None:
        self.L, self.d, self.order = L.map(as_poly), d, d.degree
        self.L.place = L.place

    def __bool__(self) -> bool:
        return bool(self.L)

    def plus(self, other: Any) -> Form:
        L, d = (other.L, other.d) if isinstance(other, Form) else (other, ONE)
        return Form(self.L * d + L * self.d, self.d * d)

    def times(self, other: Any) -> Form:
        L, d = (other.L, other.d) if isinstance(other, Form) else (other, ONE)
        return Form(self.L * L, self.d * d)

    @property
    def T(self) -> Form:
        return Form(self.L.T, self.d)

    def transfer(self) -> Form:
        """Itself, as for a model."""
        return self

    def series(self) -> Iterator[Matrix]:
        """The coefficients of `1, 1/s, 1/s^2, ...`, by long division."""
        require(self.is_proper(), "L/d is improper")
        rest = self.L
        while True:
            yield (term := rest.map(lambda p: p[self.order]))
            rest = (rest - term * self.d) * S

    def cancelled(self, factor: Poly) -> Form:
        """`L` and `d`, divided by a common factor."""
        return Form(self.L.map(lambda p: p // factor), self.d // factor)

    def reduced(self) -> Form:
        """The same transfer matrix over its least denominator."""
        return self.cancelled(reduce(Poly.gcd, self.L.entries, self.d))

    def substituted(self, top: Poly, bottom: Poly) -> Form:
        """`G(top/bottom)`."""
        degree = max(len(p.c) for p in (self.d, *self.L.entries)) - 1
        d = self.d(top, bottom, degree)
        return Form(self.L.map(lambda p: p(top, bottom, degree)) / d[d.degree], d.monic())

    def poles(self) -> Poly:
        """The pole polynomial: `det D` in a coprime fraction `N D^-1`, where `[dI; L] = [D; N] R`."""
        m = self.L.ncols
        return self.d**m // Matrix.block([Matrix.diagonal([self.d] * m)], [self.L]).divisor()[1]

    def energy(self, discrete: bool) -> Number:
        """The squared H2 norm, if `d` is stable."""
        return sum(roots.energy(p, self.d, discrete) for p in self.L.entries)

    def is_proper(self, *, strictly: bool = False) -> bool:
        """Whether it is finite at infinity, or zero there."""
        return not any(Poly(p.c[self.order + 1 - strictly :]) for p in self.L.entries)

    def is_stable(self, discrete: bool) -> bool:
        """Whether it is proper, and `d` is stable."""
        return self.is_proper() and roots.is_stable(self.d, discrete)

    def is_bounded_signal(self, discrete: bool) -> bool:
        """Whether it is causal, with no unstable pole and no repeated one on the boundary."""
        d = self.reduced().d
        is_simple = not roots.counts(d.gcd(d.derivative()), discrete)[1]
        return self.is_proper(strictly=not discrete) and is_simple and not roots.counts(d, discrete)[2]

    def __str__(self) -> str:
        return f"{self.L}/({self.d})"


def model(node: Node) -> Model:
    return Model(*node.matrices(*"ABCD")).checked()


def form(node: Node) -> Form:
    require((d := node["d"].poly()).is_monic(), "d must be monic")
    return Form(node["L"].polymatrix(), d)


def system(node: Node) -> Model | Form:
    return model(node) if "A" in node else form(node)


def pair(problem: Node, *, may_be_dual: bool = False) -> tuple[Matrix, Matrix, str, str]:
    """Read `A` and `B`, or the transposes of `A` and `C`.

    With them come the text of the pair, and the stem that makes "reachable" and "reachability", or its dual.
    """
    names = "AC" if may_be_dual and "B" not in problem else "AB"
    (A, X), is_dual = problem.matrices(*names), names == "AC"
    require(A.nrows == A.ncols == X.shape[is_dual], "the shapes of the pair do not fit")
    words = listed(names, (A, X))
    return (A.T, X.T, words, "observab") if is_dual else (A, X, words, "reachab")


def same_transfer(G: Model | Form, H: Model | Form, *, same_poles: bool = False) -> None:
    """The difference has a denominator of a known degree `n`, so it is zero if `n + 1` terms are.

    With `same_poles`, the caller has shown that both have one denominator.
    """
    terms = islice(zip(G.series(), H.series()), G.order + (0 if same_poles else H.order) + 1)
    require(all(X == Y for X, Y in terms), "the transfer matrices differ")


def unstable_transfer(G: Form, evidence: Node) -> None:
    """The transfer matrix is improper, or `d` has a root that is not stable and does not cancel."""
    if G.is_proper():
        roots.coprime([G.d, *G.L.entries], evidence["cofactors"])
        roots.unstable(G.d, evidence)


class Chains:
    """The `vectors` `A^k b_i` for `k < lengths[i]`, shown to be independent; and the next ones, `ends`."""

    def __init__(self, A: Matrix, B: Matrix, lengths: Sequence[int], *, spanning: bool = True) -> None:
        n, none = A.nrows, B.part(None, [])
        require(B.shape == (A.ncols, len(lengths)) and sum(lengths) <= n == A.ncols, "the lengths do not fit")
        require(sum(lengths) == n or not spanning, "the chains do not span the state space")
        chains = [list(islice(powers(A, B.part(None, [i])), k + 1)) for i, k in enumerate(lengths)]
        self.lengths, self.ends = lengths, Matrix.block([none, *(vectors.pop() for vectors in chains)])
        self.vectors = Matrix.block([none, *chain(*chains)])
        require(self.vectors.T.rank() == sum(lengths), "the vectors of the chains are dependent")

    def relations(self, evidence: Node) -> Matrix:
        """The weights that make each end of the vectors, as polynomials in `A` that act on the `b_i`.

        Their determinant is `det(sI - A)` on the span of the chains.
        """
        equal(self.vectors @ (X := evidence["relations"].matrix()).T, self.ends, "a relation")
        rows, spans = (-X).rows, [slice(*ends) for ends in pairwise([0, *accumulate(self.lengths)])]
        return Matrix.of(len(spans), len(spans), lambda i, j: Poly([*rows[i][spans[j]], int(i == j)]))


def characteristic_polynomial(A: Matrix, evidence: Node | None) -> Poly:
    """`det(sI - A)`, from a basis of chains, or more slowly without one."""
    if evidence is None or "starts" not in evidence:
        return A.charpoly()
    return Chains(A, evidence["starts"].matrix(), evidence["lengths"].integers()).relations(evidence).det()


def unreachable(A: Matrix, B: Matrix, evidence: Node) -> Poly:
    """The polynomial of the modes that no input reaches. The chains of `B` span the states that one does."""
    reached = Chains(A, B, evidence["lengths"].integers(), spanning=False).relations(evidence).det()
    return ONE if reached.degree == A.nrows else A.charpoly() // reached


def reachability_indices(A: Matrix, B: Matrix, evidence: Node) -> list[int]:
    """No chain ends on a higher power of `A`, so the kept vectors up to each power span all up to it."""
    lengths = evidence["lengths"].integers()
    rows = Chains(A, B, lengths, spanning=False).relations(evidence).rows
    require(all(len(p.c) <= k + 1 for k, row in zip(lengths, rows) for p in row), "a chain ends too high")
    return sorted(filter(None, lengths), reverse=True)


def realizes(G: Model, H: Form, evidence: Node) -> None:
    """The model has the transfer matrix `L/d` and the characteristic polynomial `d`."""
    require(characteristic_polynomial(G.A, evidence) == H.d, "the characteristic polynomial is not d")
    same_transfer(G, H, same_poles=True)


def minimal(G: Model, H: Model | Form, evidence: Node) -> None:
    """The model is reachable and observable, and has the transfer matrix of `H`."""
    Chains(G.A, G.B, evidence["reachable"].integers())
    Chains(G.A.T, G.C.T, evidence["observable"].integers())
    same_transfer(H, G)
