"""Realizability of L/d. No peer decides it, so each tests every minor with its own determinant."""

from itertools import combinations, product

from benchmarks.task import Task, baseline


def form(rng, size=8, order=8):
    """`L` and `d` of a random model, as descending integer coefficients."""
    import exactctrl as ec

    shapes = [(order, order), (order, size), (size, order), (size, size)]
    G = ec.ctf(ec.ss(*([[rng.randint(-9, 9) for _ in range(m)] for _ in range(n)] for n, m in shapes)))
    return [[[*map(int, p.coeffs)] for p in row] for row in G.L], [*map(int, G.d.coeffs)]


def ours(data):
    import exactctrl as ec

    G = ec.ctf(*data)
    return lambda: ec.is_realizable(G), bool


def enumerated(L, d, det):
    """The timed call and its reader, from a peer's polynomials and its determinant of a list of rows."""

    def run():
        for k in range(2, len(L) + 1):
            power = d ** (k - 1)
            for rows, cols in product(combinations(range(len(L)), k), repeat=2):
                if det([[L[i][j] for j in cols] for i in rows]) % power != 0:
                    return False
        return True

    return run, bool


@baseline
def sympy(data):
    from sympy import ZZ, Symbol
    from sympy.polys.matrices import DomainMatrix

    ring, (L, d) = ZZ[Symbol("s")], data
    poly = ring.ring.from_list
    return enumerated(
        [[*map(poly, row)] for row in L], poly(d), lambda M: DomainMatrix(M, (len(M),) * 2, ring).det()
    )


@baseline
def pari(data):
    from benchmarks.peers import Pari

    peer, (L, d) = Pari(), data
    return enumerated([[*map(peer.poly, row)] for row in L], peer.poly(d), lambda M: peer.matrix(M).matdet())


@baseline
def sage(data):
    from benchmarks.peers import Sage

    peer, (L, d) = Sage(), data
    ring = peer.ZZ["s"]
    return enumerated(
        [[ring(p[::-1]) for p in row] for row in L], ring(d[::-1]), lambda M: peer.make(ring, M).det()
    )


ENTRANTS = {"exactctrl": ours, "sympy": sympy, "PARI": pari, "Sage": sage}
TASKS = [Task("realizability, 8×8, against enumerating the minors", form, ENTRANTS, target=1000, cap=15)]
