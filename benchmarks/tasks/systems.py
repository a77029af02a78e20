"""Conversion, realization, structure and stability. No exact peer has these, so the peers run baselines."""

import json
import math
from fractions import Fraction
from functools import partial

from benchmarks.peers import PEERS, fraction
from benchmarks.plants import path_of
from benchmarks.task import OURS, Task, baseline


def entrants(ours, written):
    """Ours, and the baseline `written(peer, data)` on each peer."""
    return {OURS: ours} | {P.name: baseline(lambda data, P=P: written(P(), data)) for P in PEERS}


def random_model(rng, n, m, scale=1):
    def entry():
        return Fraction(rng.randint(-9999, 9999), scale) if scale > 1 else Fraction(rng.randint(-9, 9))

    return [[[entry() for _ in range(c)] for _ in range(r)] for r, c in ((n, n), (n, m), (m, n))]


def published(name, rng):
    model = (path := path_of(name)) and json.loads(path.read_text())
    return model and [[[Fraction(x) for x in row] for row in model[key]] for key in "ABC"]


def monic(num, den):
    lead = fraction(den[0])
    return [[fraction(c) / lead for c in p] for p in (num, den)] if any(num) else None


def our_transfer(data):
    import exactctrl as ec

    G = ec.ss(*data)
    return lambda: ec.tf(G), lambda H: [
        monic(f.num.coeffs, f.den.coeffs) for f in H.rational_matrix().entries
    ]


def peer_transfer(peer, data):
    """Clear the denominators; then one characteristic polynomial times the Markov series."""
    a, b, c = scales = [math.lcm(*(x.denominator for row in M for x in row)) for M in data]
    A, B, C = (peer.integer_matrix([[int(x * k) for x in row] for row in M]) for M, k in zip(data, scales))
    n = len(data[0])

    def call():
        d, X, series = peer.poly(peer.charpoly(A)), B, []
        for _ in range(n):
            series.append([x for row in peer.rows(C * X) for x in row])
            X = A * X
        powers = [peer.number(a) ** k for k in range(n, -1, -1)]

        def stretched(descending):
            return peer.poly([x * k for x, k in zip(descending, powers[n + 1 - len(descending) :])] or [0])

        den = stretched(peer.coeffs(d)) * (b * c)
        return [
            peer.cancelled(stretched(peer.coeffs(d * peer.poly(list(h)))[:-n]) * a, den) for h in zip(*series)
        ]

    return call, lambda entries: [monic(*map(peer.coeffs, pair)) for pair in entries]


def random_fraction(rng, n, m):
    """`N/d` of McMillan degree n: the transfer matrix of a random model, by Faddeev and LeVerrier."""

    def times(X, Y):
        return [[sum(x * y for x, y in zip(row, column)) for column in zip(*Y)] for row in X]

    A, B, C = ([[int(x) for x in row] for row in M] for M in random_model(rng, n, m))
    M, d, N = [[0] * n for _ in range(n)], [1], []
    for k in range(1, n + 1):
        M = [[x + d[-1] * (i == j) for j, x in enumerate(row)] for i, row in enumerate(M)]
        N.append(times(C, times(M, B)))
        M = times(A, M)
        d.append(-sum(M[i][i] for i in range(n)) // k)
    return [[[term[i][j] for term in N] for j in range(m)] for i in range(m)], d


def our_realization(data):
    import exactctrl as ec

    G = ec.tf(*data)
    return lambda: ec.ss(G), lambda H: [fraction(c) for c in H.A.charpoly().coeffs]


def peer_realization(peer, data):
    """Ho and Kalman: the pivots of the Hankel matrix, and one solve."""
    N, d = data
    n, m, den = len(d) - 1, len(N), peer.poly(d)

    def call():
        shift = peer.poly([1] + [0] * (2 * n + 1))
        series = [[peer.coeffs(peer.poly(p) * shift // den) for p in row] for row in N]
        series = [[[0] * (2 * n + 1 - len(h)) + h for h in row] for row in series]

        def hankel(rows, columns):
            return peer.matrix([[series[r % m][c % m][r // m + c // m] for c in columns] for r in rows])

        span = range(n * m)  # deg d blocks hold the whole rank
        columns = peer.pivots(hankel(span, span))
        rows = peer.pivots(peer.transposed(hankel(span, columns)))
        return peer.solve(hankel(rows, columns), hankel(rows, [c + m for c in columns] + list(range(m))))

    def read(AB):
        return [fraction(c) for c in peer.charpoly(peer.matrix([row[:n] for row in peer.rows(AB)]))]

    return call, read


def our_luenberger(data):
    import exactctrl as ec

    A, B = ec.matrix(data[0]), ec.matrix(data[1])
    return lambda: ec.luenberger(A, B), lambda form: [[fraction(x) for x in row] for row in form.S1.rows]


def krylov(peer, A, B, depth):
    blocks = [B]
    for _ in range(depth):
        blocks.append(A * blocks[-1])
    return [[x for part in parts for x in part] for parts in zip(*map(peer.rows, blocks))]


def rational_matrices(peer, data):
    return [peer.matrix([[peer.number(x.numerator, x.denominator) for x in row] for row in M]) for M in data]


def peer_luenberger(peer, data):
    """The Krylov pivots, one solve and Horner's rule, for equal indices only."""
    A, B, _ = rational_matrices(peer, data)
    n, m = len(data[1]), len(data[1][0])

    def call():
        K = krylov(peer, A, B, n // m)
        basis = peer.matrix([row[:n] for row in K])
        assert len(peer.pivots(basis)) == n
        X, N = peer.rows(peer.solve(basis, peer.matrix([row[n:] for row in K]))), [B]
        for k in range(n // m - 1, 0, -1):
            N.append(A * N[-1] - B * peer.matrix(X[k * m : (k + 1) * m]))
        return N[::-1]

    def read(N):
        blocks = [peer.rows(M) for M in N]
        return [[fraction(block[r][i]) for i in range(m) for block in blocks] for r in range(n)]

    return call, read


def our_indices(data):
    import exactctrl as ec

    A, B = ec.matrix(data[0]), ec.matrix(data[1])
    return lambda: ec.reachability_indices(A, B), list


def peer_indices(peer, data):
    """The pivots of the Krylov matrix, with one block more than the longest chain."""
    A, B, _ = rational_matrices(peer, data)
    n, m = len(data[1]), len(data[1][0])

    def call():
        for depth in range(-(-n // m), n + 1):
            pivots = peer.pivots(peer.matrix(krylov(peer, A, B, depth)))
            if pivots[-1] < depth * m:
                return sorted(filter(None, (sum(j % m == i for j in pivots) for i in range(m))), reverse=True)

    return call, list


def stable_polynomial(rng, degree):
    p = [1]
    for _ in range(degree // 2):
        a, b = rng.randint(1, 9), rng.randint(1, 9)
        p = [x + a * y + b * z for x, y, z in zip([*p, 0, 0], [0, *p, 0], [0, 0, *p])]
    return p


def our_hurwitz(p):
    import exactctrl as ec

    p = ec.poly(p, "s")
    return lambda: ec.is_stable(p), bool


def peer_hurwitz(peer, p):
    """Routh's table, fraction-free, a whole row at a time."""
    even, odd = (peer.poly([c * (k % 2 == parity) for k, c in enumerate(p)][parity:]) for parity in (0, 1))
    x = peer.poly([1, 0])

    def call():
        a, b, leads = even, odd, [peer.number(1)] * 2
        for _ in range(len(p) - 1):
            first, lead = (q.LC() if hasattr(q, "LC") else peer.coeffs(q)[0] for q in (a, b))
            if not lead > 0:
                return False
            a, b = b, (a * lead - b * x * first) * (1 / leads[-2])
            leads.append(lead)
        return True

    return call, bool


def float_sized_system(rng, order):
    """A stable transfer function with 16-digit coefficients, and a gamma 1% above its sampled peak."""
    den = [1.0]
    for _ in range(order // 2):
        w = 10 ** rng.uniform(-1, 1)
        a, b = 2 * rng.uniform(0.2, 0.9) * w, w * w
        den = [x + a * y + b * z for x, y, z in zip([*den, 0, 0], [0, *den, 0], [0, 0, *den])]
    num = [c * rng.uniform(-1, 1) for c in den[1:]]

    def size(p, w):
        return abs(sum(c * (1j * w) ** k for k, c in enumerate(p[::-1])))

    peak = max(size(num, w) / size(den, w) for w in (10 ** (k / 200) for k in range(-400, 400)))
    return [Fraction(str(c)) for c in num], [Fraction(str(c)) for c in den], Fraction(f"{1.01 * peak:.4g}")


def our_norm(data):
    import exactctrl as ec

    G, gamma = ec.tf(*data[:2]), ec.scalar(data[2])
    return lambda: ec.hinf_norm_below(G, gamma), bool


def peer_norm(peer, data):
    """Routh's table, then the peer's own real-root isolation of `gamma^2 |d|^2 - |n|^2` in omega^2."""
    scale = math.lcm(*(c.denominator for c in data[0] + data[1]))
    num, den = ([int(c * scale) for c in p] for p in data[:2])
    stable, gamma = peer_hurwitz(peer, den)[0], data[2]

    def squared(p):
        both = peer.coeffs(peer.poly(p) * peer.poly([c * (-1) ** k for k, c in enumerate(p[::-1])][::-1]))
        return peer.poly([c * (-1) ** k for k, c in enumerate(both[::-2])][::-1])

    def call():
        gap = squared(den) * gamma.numerator**2 - squared(num) * gamma.denominator**2
        return stable() and peer.coeffs(gap)[-1] > 0 and not peer.has_positive_root(gap)

    return call, bool


TRANSFER, INDICES = entrants(our_transfer, peer_transfer), entrants(our_indices, peer_indices)
TASKS = [
    Task(
        "state space to transfer matrix, 60 states, 4×4",
        partial(random_model, n=60, m=4, scale=1000),
        TRANSFER,
        2,
    ),
    Task(
        "minimal realization, 4×4, degree 40",
        partial(random_fraction, n=40, m=4),
        entrants(our_realization, peer_realization),
        12,
    ),
    Task(
        "Luenberger form, 60 states, 4 inputs",
        partial(random_model, n=60, m=4),
        entrants(our_luenberger, peer_luenberger),
        1.4,
    ),
    Task(
        "Hurwitz test, degree 150",
        partial(stable_polynomial, degree=150),
        entrants(our_hurwitz, peer_hurwitz),
        15,
    ),
    Task(
        "H∞ norm below γ, order 40", partial(float_sized_system, order=40), entrants(our_norm, peer_norm), 1.8
    ),
    Task("B-767 (55 states), transfer matrix", partial(published, "ctdsx_b767"), TRANSFER, 2),
    Task("B-767, reachability indices", partial(published, "ctdsx_b767"), INDICES, 2),
    Task("J-100 (30 states), transfer matrix", partial(published, "ctdsx_j100"), TRANSFER),
    Task("J-100, reachability indices", partial(published, "ctdsx_j100"), INDICES),
]
