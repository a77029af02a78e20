"""Determinants and normal forms of polynomial matrices.

A matrix is rows of ascending integer coefficient lists, and an answer is read back as ascending Fractions.
"""

import ctypes
from fractions import Fraction
from functools import partial
from itertools import zip_longest

from benchmarks.task import Task


def generic(nrows, ncols, degree, rng, size=9):
    return [
        [[rng.randint(-size, size) for _ in range(degree + 1)] for _ in range(ncols)] for _ in range(nrows)
    ]


def times(p, q):
    return [sum(a * q[k - i] for i, a in enumerate(p) if 0 <= k - i < len(q)) for k in range(len(p + q) - 1)]


def product(A, B):
    def dot(row, column):
        return [sum(terms) for terms in zip_longest(*map(times, row, column), fillvalue=0)]

    return [[dot(row, column) for column in zip(*B)] for row in A]


def unimodular(n, degree, rng):
    """A constant upper times a polynomial lower unit triangular matrix."""
    upper, lower = generic(n, n, 0, rng, 2), generic(n, n, degree, rng, 2)
    for i in range(n):
        upper[i][: i + 1] = [[0]] * i + [[1]]
        lower[i][i:] = [[1]] + [[0]] * (n - 1 - i)
    return product(upper, lower)


def planted_smith(n, rng):
    """Degree 3; the last invariant factors are s + 1, (s + 1)(s - 2) and a multiple of (s + 1)^2 (s - 2)."""
    diagonal = [[1]] * (n - 3) + [[1, 1], [-2, -1, 1], [-2, -3, 0, 1]]
    core = generic(n, n, 3, rng)
    scaled = [[times(d, p[: 5 - len(d)]) for p in row] for d, row in zip(diagonal, core)]
    return product(unimodular(n, 0, rng), scaled)


def planted_popov(n, rng):
    """Degree 3, a unimodular multiple of a reduced matrix of degree 2."""
    return product(unimodular(n, 1, rng), generic(n, n, 2, rng))


def singular(n, rank, rng):
    return product(generic(n, rank, 1, rng), generic(rank, n, 2, rng))


def plain(coefficients):
    exact = [Fraction(str(c)) for c in coefficients]
    while exact and not exact[-1]:
        exact.pop()
    return exact


def monic(polynomials):
    """The non-zero ones, monic and by degree."""
    return sorted(([c / p[-1] for c in p] for p in polynomials if p), key=len)


def ours(job, rows):
    import exactctrl as ec

    M = ec.polymatrix([[p[::-1] for p in row] for row in rows])

    def poly(p):
        return plain(p.ascending)

    def grid(A):
        return [[poly(p) for p in row] for row in A]

    def with_transforms():
        result = ec.smith_form(M)
        return result, result.U, result.V

    return {
        "det": (M.det, poly),
        "adjugate": (M.adjugate, grid),
        "invariants": (lambda: ec.smith_form(M).invariant_factors, lambda found: [*map(poly, found)]),
        "transforms": (with_transforms, lambda found: [*map(poly, found[0].invariant_factors)]),
        "hermite": (lambda: ec.hermite_form(M).form, grid),
        "popov": (lambda: ec.popov_form(M).form, grid),
        "kernel": (lambda: ec.kernel_basis(M), lambda K: sorted(K.column_degrees)),
    }[job]


def sympy(job, rows):
    from sympy import QQ, ZZ, Symbol
    from sympy.polys.matrices import DomainMatrix
    from sympy.polys.matrices.normalforms import invariant_factors, smith_normal_decomp

    ring = (ZZ if job in ("det", "adjugate") else QQ)[Symbol("s")]
    entries = [[ring.ring.from_list(p[::-1]) for p in row] for row in rows]
    M = DomainMatrix(entries, (len(rows), len(rows[0])), ring)

    def poly(p):
        return plain(p.to_dense()[::-1])

    return {
        "det": (M.det, poly),
        "adjugate": (M.adjugate, lambda A: [[*map(poly, row)] for row in A.to_list()]),
        "invariants": (lambda: invariant_factors(M), lambda found: monic(map(poly, found))),
        "transforms": (lambda: smith_normal_decomp(M), lambda found: monic(map(poly, found[0].diagonal()))),
    }[job]


def pari(job, rows):
    from cypari2 import Pari

    gp = Pari(size=10**8, sizemax=2 * 10**9)
    gp.default("debugmem", 0)
    gp.default("nbthreads", 1)
    if job == "hermite":  # PARI's form is by columns, from the last one
        rows = [column[::-1] for column in zip(*rows)][::-1]
    n = len(rows)
    M = gp.matrix(n, len(rows[0]), [gp.Polrev(p) for row in rows for p in row])

    def poly(p):
        return plain(gp.Vecrev(p))

    return {
        "det": (M.matdet, poly),
        "adjugate": (M.matadjoint, lambda A: [[poly(A[i, j]) for j in range(n)] for i in range(n)]),
        "hermite": (lambda: M.mathnf(2), lambda H: [[*map(poly, column)][::-1] for column in H][::-1]),
        "invariants": (lambda: M.matsnf(2), lambda found: monic(map(poly, found))),
        "transforms": (lambda: M.matsnf(3), lambda found: monic(poly(found[2][i, i]) for i in range(n))),
    }[job]


def sage(job, rows):
    import passagemath_flint  # noqa: F401
    from passagemath_modules import QQ, ZZ, matrix

    ring = (ZZ if job in ("det", "adjugate") else QQ)["s"]
    M = matrix(ring, [[ring(p) for p in row] for row in rows])

    def poly(p):
        return plain(p.list())

    def grid(A):
        return [[poly(p) for p in row] for row in A.rows()]

    def hermite(H):
        """Sage leaves the pivots as they come."""
        return [[[c / next(filter(None, row))[-1] for c in p] for p in row] for row in grid(H)]

    return {
        "det": (M.det, poly),
        "adjugate": (M.adjugate, grid),
        "invariants": (M.elementary_divisors, lambda found: monic(map(poly, found))),
        "transforms": (M.smith_form, lambda found: monic(map(poly, found[0].diagonal()))),
        "hermite": (lambda: M.hermite_form(), hermite),
        "popov": (lambda: M.popov_form(), grid),
        "kernel": (lambda: M.minimal_kernel_basis(row_wise=False), lambda K: sorted(K.column_degrees())),
    }[job]


def flint(job, rows):
    """FLINT's own determinant, which python-flint does not offer, from the library that it has loaded."""
    from flint.types import fmpz_poly

    library = ctypes.CDLL(fmpz_poly.__file__)  # an extension also finds the symbols of what it links to
    library.fmpz_poly_mat_entry.restype = ctypes.c_void_p
    library.fmpz_poly_get_str.restype = ctypes.c_char_p
    word, n = ctypes.c_long, len(rows)
    M, det = (word * 4)(), (word * 3)()  # the structures fmpz_poly_mat and fmpz_poly
    library.fmpz_poly_mat_init(M, word(n), word(n))
    library.fmpz_poly_init(det)
    for i, row in enumerate(rows):
        for j, p in enumerate(row):
            entry = ctypes.c_void_p(library.fmpz_poly_mat_entry(M, word(i), word(j)))
            for k, c in enumerate(p):
                library.fmpz_poly_set_coeff_si(entry, word(k), word(c))

    def read(_):
        _length, *ascending = library.fmpz_poly_get_str(det).decode().split()
        return plain(ascending)

    return {"det": (lambda: library.fmpz_poly_mat_det(det, M), read)}[job]


def task(name, job, data, peers, target=None):
    entrants = {"exactctrl": ours} | {peer: PEERS[peer] for peer in peers.split()}
    return Task(name, data, {label: partial(f, job) for label, f in entrants.items()}, target, cap=10)


PEERS = {"sympy": sympy, "PARI": pari, "Sage": sage, "FLINT": flint}
ALL = "sympy PARI Sage"

TASKS = [
    task("det, 8×8, degree 3", "det", partial(generic, 8, 8, 3), f"{ALL} FLINT", 0.8),
    task("det, 24×24, degree 6", "det", partial(generic, 24, 24, 6), "PARI Sage FLINT", 6),
    task("det, 48×48, degree 6", "det", partial(generic, 48, 48, 6), "FLINT", 6),
    task("det, 16×16, degree 3, singular", "det", partial(singular, 16, 15), f"{ALL} FLINT"),
    task("adjugate, 24×24, degree 6", "adjugate", partial(generic, 24, 24, 6), ALL, 12),
    task("Smith invariants, 8×8, degree 3, generic", "invariants", partial(generic, 8, 8, 3), ALL, 150),
    task("Smith invariants, 8×8, degree 3, planted", "invariants", partial(planted_smith, 8), ALL, 60),
    task("Smith invariants, 16×16, degree 3, planted", "invariants", partial(planted_smith, 16), ALL),
    task("Smith invariants, 6×8, degree 3", "invariants", partial(generic, 6, 8, 3), "sympy Sage"),
    task("Smith invariants, 8×8, degree 3, rank 6", "invariants", partial(singular, 8, 6), ALL),
    task("Smith transforms, 8×8, degree 3, generic", "transforms", partial(generic, 8, 8, 3), ALL, 30),
    task("Smith transforms, 8×8, degree 3, planted", "transforms", partial(planted_smith, 8), ALL, 30),
    task("Hermite, 8×8, degree 3, generic", "hermite", partial(generic, 8, 8, 3), "PARI Sage", 50),
    task("Hermite, 8×8, degree 3, planted", "hermite", partial(planted_smith, 8), "PARI Sage"),
    task("Hermite, 6×8, degree 3", "hermite", partial(generic, 6, 8, 3), "PARI Sage", 10),
    task("Popov, 16×16, degree 3, generic", "popov", partial(generic, 16, 16, 3), "Sage", 15),
    task("Popov, 16×16, degree 3, planted", "popov", partial(planted_popov, 16), "Sage", 2),
    task("Popov, 12×8, degree 3", "popov", partial(generic, 12, 8, 3), "Sage"),
    task("Popov, 8×8, degree 3, rank 6", "popov", partial(singular, 8, 6), "Sage", 10),
    task("minimal kernel basis, 8×12, degree 3", "kernel", partial(generic, 8, 12, 3), "Sage", 10),
]
