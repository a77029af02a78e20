"""The same few exact primitives on sympy, PARI and Sage, for the baselines of functions that they lack.

Matrices and polynomials are each peer's own, and `*`, `+` and `-` are theirs.
"""

from fractions import Fraction


class Sympy:
    name = "sympy"

    def __init__(self):
        import sympy
        from sympy.polys.matrices import DomainMatrix

        self.sympy, self.Matrix, self.x = sympy, DomainMatrix, sympy.Symbol("x")
        self.number = sympy.QQ

    def matrix(self, rows):
        return self.Matrix.from_list(rows, self.sympy.QQ).to_dense()

    def integer_matrix(self, rows):
        return self.Matrix.from_list(rows, self.sympy.ZZ).to_dense()

    def rows(self, M):
        return M.to_list()

    def transposed(self, M):
        return M.transpose()

    def charpoly(self, M):
        return M.charpoly()

    def pivots(self, M):
        return list(M.rref()[1])

    def solve(self, A, B):
        return self.Matrix.from_rep(A.rep.to_dfm().lu_solve(B.rep.to_dfm()))

    def poly(self, descending):
        return self.sympy.Poly.from_list(descending, self.x, domain=self.sympy.QQ)

    def coeffs(self, p):
        return p.rep.to_list()

    def cancelled(self, n, d):
        return n.cofactors(d)[1:]

    def has_positive_root(self, p):
        return bool(p.intervals(inf=0, fast=True))


class Pari:
    name = "PARI"

    def __init__(self):
        import cypari2

        self.pari = cypari2.Pari(size=200_000_000, sizemax=2_000_000_000)

    def number(self, p, q=1):
        return self.pari(p) / q

    def matrix(self, rows):
        return self.pari.matrix(len(rows), len(rows[0]), [x for row in rows for x in row])

    integer_matrix = matrix

    def rows(self, M):
        return [list(column) for column in M.mattranspose()]

    def transposed(self, M):
        return M.mattranspose()

    def charpoly(self, M):
        return list(M.charpoly().Vec())

    def pivots(self, M):
        return [int(j) - 1 for j in M.matindexrank()[1]]

    def solve(self, A, B):
        return A.matsolve(B)

    def poly(self, descending):
        return self.pari.Pol(descending)

    def coeffs(self, p):
        return list(p.Vec())

    def cancelled(self, n, d):
        g = n.gcd(d)
        return n / g, d / g

    def has_positive_root(self, p):
        return p.polsturm(self.pari("[0, oo]")) > 0


class Sage:
    name = "Sage"

    def __init__(self):
        import sage.all__sagemath_flint
        import sage.all__sagemath_linbox  # noqa: F401
        from sage.all__sagemath_modules import QQ, ZZ, matrix

        self.QQ, self.ZZ, self.make, self.ring = QQ, ZZ, matrix, QQ["x"]

    def number(self, p, q=1):
        return self.QQ(p) / q

    def matrix(self, rows):
        return self.make(self.QQ, rows)

    def integer_matrix(self, rows):
        return self.make(self.ZZ, rows)

    def rows(self, M):
        entries, n = M.list(), M.ncols()
        return [entries[i : i + n] for i in range(0, len(entries), n)]

    def transposed(self, M):
        return M.transpose()

    def charpoly(self, M):
        return M.charpoly().list()[::-1]

    def pivots(self, M):
        return list(M.pivots())

    def solve(self, A, B):
        return A.solve_right(B, check=False)

    def poly(self, descending):
        return self.ring(descending[::-1])

    def coeffs(self, p):
        return p.list()[::-1]

    def cancelled(self, n, d):
        g = n.gcd(d)
        return n // g, d // g

    def has_positive_root(self, p):
        return p.number_of_roots_in_interval(0) > 0


PEERS = (Sympy, Pari, Sage)


def fraction(x):
    """Any peer's rational number, or ours, as a `Fraction`."""
    if hasattr(x, "to_fraction"):
        return x.to_fraction()
    return Fraction(*(int(part() if callable(part) else part) for part in (x.numerator, x.denominator)))
