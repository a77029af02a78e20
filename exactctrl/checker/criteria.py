"""Systems and formulas with parameters as a file gives them, and properties of such systems as formulas.

Nothing here divides by a parameter. Unknown 0 is kept for a frequency squared.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from math import prod
from operator import add, mul, sub
from typing import Any, NamedTuple

from .errors import equal, require
from .matrices import Matrix
from .polynomials import ONE, Multi, Poly, S, constant, listed
from .reading import Node
from .regions import NONZERO, POSITIVE, ZERO, Formula
from .roots import combination, is_stable, on_axis, to_axis
from .systems import Form, Model, powers

SIGNS = {">": {1}, ">=": {0, 1}, "<": {-1}, "<=": {-1, 0}, "=": {0}, "!=": {-1, 1}}


def _nonzero(p: Poly) -> Formula:
    return False, [(NONZERO, c) for c in p.c]


def _product(F: Form, G: Form) -> Form:
    """A matrix with one entry scales the other."""
    F, G = (G, F) if F.L.shape == (1, 1) else (F, G)
    return Form(F.L * (G.L.trace() if G.L.shape == (1, 1) else G.L), F.d * G.d)


def _divided(p: Poly, d: Poly) -> tuple[Poly, Poly]:
    """The quotient and the remainder of `p` times a power of the leading coefficient of `d`."""
    quotient = Poly()
    while p.degree >= d.degree:
        term = Poly([0] * (p.degree - d.degree) + [p.c[-1]])
        quotient, p = quotient * d.c[-1] + term, p * d.c[-1] - term * d
    return quotient, p


def _divided_minors(G: Form) -> Iterator[tuple[Poly, Poly]]:
    """Each minor of an order `k > 1`, divided by `d^(k-1)`. Nothing is left just if `d` holds every pole."""
    return (_divided(p, G.d ** (k - 1)) for k in range(2, min(G.L.shape) + 1) for p in G.L.minors(k))


def hurwitz_minor(a: list[Any], k: int) -> Poly:
    """The Hurwitz determinant of order `k`, for these descending coefficients."""
    return Matrix.of(k, k, lambda i, j: a[m] if 0 <= (m := 2 * j - i + 1) < len(a) else 0).det()


def lienard_chipart(p: Poly, discrete: bool) -> list[tuple[Any, int]]:
    """`p` keeps its degree and is stable just if, for `e = 1` or -1, each `(x, k)` has `e^k x > 0`."""
    image = to_axis(p, discrete)
    a = [image[k] for k in range(max(p.degree, 0), -1, -1)]
    return [(c, 1) for c in a] + [(hurwitz_minor(a, k)[0], k) for k in range(p.degree - 1, 1, -2)][::-1]


class Given(NamedTuple):
    """An argument, which has a part for each letter of its `layout`. Each is to be divided by `q`.

    The layouts are a model `ABCD`, a form `Ld`, a transfer matrix `NE` with the entries `N_ij/E_ij`, a matrix
    of numbers `A`, `B` or `C`, one of polynomials `M`, a polynomial `p` and a number `x`.
    """

    layout: str
    parts: list[Any]
    q: Any

    def is_defined(self) -> bool:
        """Whether it is for some values of the parameters."""
        return bool(self.q) and (self.layout != "NE" or all(self.parts[1].entries))

    def form(self) -> Form:
        """A polynomial, or a system over its characteristic one. A model over `q` is `G(q s)/q`."""
        first, x = self.parts[0], S * self.q
        if self.layout == "ABCD":
            G = Model(*self.parts).checked().transfer()
            return Form(G.L.map(lambda p: p(x)), G.d(x) * self.q)
        if self.layout == "Ld":
            require(self.parts[1].c[-1:] == [self.q], "d must be monic")
            return Form(*self.parts)
        return Form(Matrix([], 0), first if self.layout == "p" else (x - first).det())

    def __str__(self) -> str:
        if self.layout == "NE":
            N, E = self.parts
            return str(N.like(f"({n})/({e})" for n, e in zip(N.entries, E.entries)))
        text = str(self.parts[0]) if self.layout.islower() else listed(self.layout, self.parts)
        text = "L/d over its characteristic polynomial d, with " * (self.layout == "Ld") + text
        if len(self.parts) == 1:
            return text if self.q == 1 else f"({text}, divided by {self.q})"
        return f"({text})" if self.q == 1 else f"({text}, each divided by {self.q})"


class Reader:
    """It reads polynomials in the parameters, and gives some of these their `values`, one after another."""

    def __init__(self, problem: Node, values: Sequence[tuple[int, Any]] = ()) -> None:
        self.problem, self.names, self.values = problem, problem["unknowns"].names(), values
        require(not problem.file.symbols.names, "there are parameters besides the unknowns")

    def spell(self, k: int, power: int) -> str:
        return self.names[k - 1] + f"^{power}" * (power > 1)

    def unknown(self, k: int) -> Any:
        return Multi([((0,) * k + (1,), 1)], self.spell)

    def number(self, node: Node) -> Any:
        """A polynomial in the parameters."""
        p = Multi((((0, *m), c) for m, c in node.terms(len(self.names), Node.number)), self.spell)
        for k, value in self.values:
            p = p * 0 + p.in_unknown(k)(value)
        return p

    def poly(self, node: Node) -> Poly:
        """A polynomial in the variable and the parameters."""
        return node.poly(self.number)

    def expression(self, node: Node) -> tuple[Form, list[Poly], str]:
        """Arithmetic on matrices of polynomials: its value, the divisors on the way, and its text."""
        if "operator" not in node:
            text = str(M.entries[0] if (M := node.matrix(self.poly)).shape == (1, 1) else M)
            return Form(M), [], text if text.isalnum() or text[0] == "[" else f"({text})"
        operator, (F, divisors, left) = node["operator"].word(*"+-*/^"), self.expression(node["left"])
        if operator == "^":
            return F ** (k := node["right"].integer()), divisors, f"({left}^{k})"
        G, more, right = self.expression(node["right"])
        if operator == "/":
            require(G.L.shape == (1, 1), "a divisor is a matrix")
            G, more = Form(G.L.like([G.d]), G.L.trace()), more + G.L.entries
        return (
            {"+": add, "-": sub}.get(operator, _product)(F, G),
            divisors + more,
            f"({left} {operator} {right})",
        )

    def formula(self, node: Node) -> tuple[Formula, str]:
        """A formula, and its text. An identity fails where a divisor vanishes."""
        if "identity" in node:
            difference, divisors, text = self.expression(node["identity"])
            zeros = [(ZERO, c) for p in difference.L.entries for c in p.c]
            return (True, [*map(_nonzero, divisors), *zeros]), f"{text} = 0"
        if "is" in node:
            p, relation = self.number(node["polynomial"]), node["is"].word(*SIGNS)
            return (SIGNS[relation], p), f"{p} {relation} 0"
        word, parts = node["join"].word("and", "or"), [self.formula(x) for x in node["parts"]]
        text = f" {word} ".join(t if isinstance(f[0], set) else f"({t})" for f, t in parts)
        return (word == "and", [f for f, _ in parts]), text or ("0 = 0" if word == "and" else "0 != 0")

    def given(self, node: Node, layouts: str) -> Given:
        """An argument. Small letters are no matrices, and `p d L M N E` hold polynomials in the variable."""
        layout = node["layout"].word(*layouts.split())
        readers = {name: self.poly if name in "pdLMNE" else self.number for name in layout}
        parts = [read(node[k]) if k.islower() else node[k].matrix(read) for k, read in readers.items()]
        q = self.number(node["over"])
        require(layout != "NE" or q == 1, "a matrix of fractions has a divisor")
        return Given(layout, parts, q)

    def cofactors(self, polys: list[Poly], evidence: Node) -> list[Poly]:
        """Those of the evidence that combine these polynomials to a number."""
        return [self.poly(item) for item in evidence["cofactors"]]


class Criterion:
    """A property holds wherever all the `parts` do. Elsewhere it fails, unless a `special` value is zero."""

    def __init__(self, read: Reader, evidence: Node) -> None:
        self.read, self.evidence, self.discrete = read, evidence, evidence.discrete
        self.parts, self.special = list[Formula](), list[Any]()

    def lowest(self, G: Given, evidence: Node, *, all_poles: bool) -> Form:
        """The transfer matrix as `L/d`, where it is defined. A special value is zero if `d` is not least.

        `d` is a multiple of the denominator of each entry, or with `all_poles` of each minor.
        """
        N, E = G.parts if G.layout == "NE" else ((whole := G.form()).L, whole.L.map(lambda _: whole.d))
        L, d = self.read.given(evidence, "Ld").parts
        require(d and L.shape == N.shape == E.shape, "the fraction does not fit")
        equal(L.like(map(mul, L.entries, E.entries)), N * d, "G = L/d")
        divisions = list(_divided_minors(Form(L, d))) if all_poles else []
        require(not any(rest for _, rest in divisions), "d misses a pole")
        polys = [d, *L.entries, *(quotient for quotient, _ in divisions)]
        least = combination(polys, self.read.cofactors(polys, evidence))
        self.parts += map(_nonzero, E.entries)
        self.special.append(least[0] if least.degree < 1 else 0)
        return Form(L, d)

    def proper(self, G: Form) -> None:
        """No entry of `L` has a higher degree than `d` has for most values."""
        self.parts += [(ZERO, c) for p in G.L.entries for c in p.c[len(G.d.c) :]]

    def realizable(self, G: Form) -> None:
        self.proper(G)
        self.parts += [(ZERO, c) for _, rest in _divided_minors(G) for c in rest.c]

    def stable(self, p: Poly) -> None:
        signed = lienard_chipart(p, self.discrete)
        self.parts.append((False, [(True, [({e**k}, x) for x, k in signed]) for e in (1, -1)]))
        self.special += p.c[-1:]

    def kharitonov(self, p: Poly) -> None:
        """The coefficients lie in intervals whose four polynomials are stable: enough, but not needed."""
        ends = [[constant(self.read.number(x)) for x in pair] for pair in self.evidence["bounds"]]
        require(p and [*map(len, ends)] == [2] * len(p.c) and prod(ends[-1]) > 0, "the degree may drop")
        four = (Poly(pair[(k + shift) // 2 % 2] for k, pair in enumerate(ends)) for shift in range(4))
        require(not self.discrete and all(map(is_stable, four)), "Kharitonov's test fails")
        self.parts += [({0, e}, c - x) for c, pair in zip(p.c, ends) for x, e in zip(pair, (1, -1))]
        self.special.append(0)

    def gain_below(self, G: Form, gamma: Any, squares: list[Any]) -> None:
        """For a stable `G`: the leading minors of `gamma^2 d~ d I - L~ L` are positive on the whole axis.

        This asks that at infinity and at these `squares` of the frequency. One may be an unknown.
        """
        n, L, d = G.order, G.L if G.L.ncols <= G.L.nrows else G.L.T, to_axis(G.d, self.discrete)
        L = L.map(lambda p: to_axis(Poly(p.c[: n + 1]), self.discrete, n))
        M = -L.T.map(Poly.reflected) @ L + d * d.reflected() * (gamma * gamma)
        self.parts.append((POSITIVE, gamma))
        for k in range(1, L.ncols + 1):
            p = on_axis(M.part(range(k), range(k)).det())[0]
            self.parts += [(POSITIVE, p[n * k]), *((False, [({-1}, w), (POSITIVE, p(w))]) for w in squares)]

    def loop(self, P: Form, C: Form, sign: int) -> None:
        """`d_P d_C det(I - sign P C)` is stable, and the determinant does not vanish at infinity.

        That is the characteristic polynomial of the loop only if `d_P` and `d_C` hold every pole. The
        division may add powers of the leading coefficient of `d_P d_C`, so that is a special value.
        """
        require(P.L.shape == C.L.T.shape and min(P.L.shape), "the shapes of the loop do not fit")
        G = P @ C if P.L.nrows <= P.L.ncols else C @ P
        require(not any(rest for F in (P, C) for _, rest in _divided_minors(F)), "a block is not realizable")
        closed, _ = _divided((G.L * -sign + G.d).det(), G.d ** (G.L.nrows - 1))
        self.special.append(G.d.c[-1])
        self.stable(closed if closed.degree >= G.order else Poly())

    def full_rank(self, M: Matrix) -> None:
        """The rows of a matrix of numbers are independent."""
        self.parts.append((False, [(NONZERO, minor[0]) for minor in M.minors(M.nrows)]))

    def reachable(self, A: Matrix, B: Matrix) -> None:
        require(A.nrows == A.ncols == B.nrows, "the shapes of the pair do not fit")
        self.full_rank(Matrix.block([*islice(powers(A, B), max(A.nrows, 1))]))

    def prime(self, M: Matrix) -> None:
        """The rows are independent at every point, so that the largest minors have no common root.

        If one has the greatest degree `n`, that is so just if their multiples span all degrees below `2 n`.
        """
        polys = [p for p in M.minors(M.nrows) if p]
        n = (top := max(polys, key=lambda p: p.degree, default=ONE)).degree
        self.full_rank(Matrix([polys], len(polys)).multiples(max(n, 1)))
        self.special += top.c[-1:] if n else []
