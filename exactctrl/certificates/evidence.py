"""The evidence for the checker's lemmas on roots, common factors and Krylov chains."""

from collections.abc import Sequence
from itertools import count

from exactctrl.algebra.decimals import shortest_between
from exactctrl.algebra.diophantine import bezout
from exactctrl.algebra.krylov import krylov_chains
from exactctrl.algebra.matrix import Matrix
from exactctrl.algebra.polynomial import Polynomial
from exactctrl.algebra.positive_roots import positive_roots
from exactctrl.algebra.roots import distinct_roots
from exactctrl.algebra.scalar import ONE, ZERO, Scalar
from exactctrl.certificates.draft import Part
from exactctrl.systems.characteristic import CharacteristicForm
from exactctrl.systems.models import Model
from exactctrl.systems.realization import reachable_subspace

_X = Polynomial.variable()


def over_one_denominator(G: Model) -> CharacteristicForm:
    """The transfer matrix over its least common denominator."""
    return CharacteristicForm(*G.rational_matrix().common_denominator(), G.dt)


def cofactors(polys: Sequence[Polynomial]) -> tuple[Polynomial, ...]:
    """Polynomials that combine these to their gcd. Those after the first few that suffice are zero."""
    needed, common = 1, polys[0]
    while common.degree and needed < len(polys):
        common, needed = common.gcd(polys[needed]), needed + 1
    return (*bezout(list(polys[:needed])).cofactors, *[_X * 0] * (len(polys) - needed))


def on_axis(p: Polynomial) -> tuple[Polynomial, Polynomial]:
    """`E` and `O` with `p(jw) = E(w^2) + jw O(w^2)`."""
    return tuple(Polynomial.from_ascending(p.ascending[k::2]).reflected() for k in (0, 1))  # type: ignore[return-value]


def _continuous(p: Polynomial, discrete: bool) -> Polynomial:
    p = p.with_var(None)
    return p.homogeneous(1 + _X, 1 - _X, p.degree) if discrete else p


def stable_points(p: Polynomial, discrete: bool = False) -> list[Scalar]:
    """For a stable polynomial, a value of `w^2` in each further quadrant that `p(jw)` passes."""
    even, odd = on_axis(_continuous(p, discrete))
    return [root.upper for root in positive_roots(even * odd)] if p.degree > 1 else []


def instability(p: Polynomial, discrete: bool) -> Part:
    """For a polynomial that is not stable: a factor with opposite roots, or a point near an unstable root."""
    q = _continuous(p, discrete)
    if q.degree < p.degree:
        return {}
    if (factor := q.gcd(q.reflected())).degree:
        return {"factor": factor}
    root, (even, odd) = distinct_roots(q)[-1], (Polynomial.from_ascending(q.ascending[k::2]) for k in (0, 1))
    for digits in (2**k for k in count()):
        a, b = (part.bounds(digits + 3)[0].rounded(digits) for part in root.parts(digits + 3))
        # |q(w)| < |q(-w)| exactly if the even and the odd part of q make an obtuse angle at w.
        w = Matrix.from_rows([[a, -b], [b, a]])
        if a > 0 and (even(w @ w).T @ w @ odd(w @ w))[0, 0] < 0:
            break
    return {"real": a, "imaginary": b}


def root_free_points(p: Polynomial) -> list[Scalar]:
    """For a polynomial without a root from 0 up, points between which Descartes' rule shows that."""
    points, pending = [], [(ZERO, None)]
    p, n = p.primitive(), p.degree
    while pending:
        a, b = pending.pop()
        q = p(_X + a) if b is None else p(_X * (b - a) + a).reversed(n)(_X + 1)
        if {c.sign() for c in q.ascending} >= {1, -1}:
            pending += [(middle := _middle(a, b), b), (a, middle)]  # type: ignore[list-item]
        elif a:
            points.append(a)
    return points


def _middle(a: Scalar, b: Scalar | None) -> Scalar:
    """A short number inside an interval; roots spread over decades, so wide ones are cut by ratio."""
    if b is None or not a:
        return b / 16 if b is not None else a * 16 if a else ONE
    return shortest_between((3 * a + 2 * b) / 5, (2 * a + 3 * b) / 5)


def _chains(A: Matrix, starts: Matrix, lengths: Sequence[int]) -> tuple[Matrix, Matrix]:
    """The vectors of the chains, chain by chain, and the next vector of each."""
    kept, ends = [starts[:, []]], [starts[:, []]]
    for i, length in enumerate(lengths):
        vector = starts[:, [i]]
        for _ in range(length):
            kept.append(vector)
            vector = A @ vector
        ends.append(vector)
    return Matrix.hstack(kept), Matrix.hstack(ends)


def index_chains(A: Matrix, B: Matrix) -> Part:
    """The lengths of the chains of the columns of `B`, and the relations that end them."""
    chains = krylov_chains(A, B)
    by_chain = sorted(range(chains.rank), key=lambda r: chains.kept[r][::-1])
    return {"lengths": chains.lengths, "relations": chains.relations[by_chain, :].T}


def input_chains(A: Matrix, B: Matrix) -> Part:
    """Chains that span the space, from the inputs and then unit vectors, which suits a realization."""
    pivots = reachable_subspace(A, B)[1]
    starts = Matrix.hstack([B, (A**0)[:, [j for j in range(A.nrows) if j not in pivots]]])
    return {"starts": starts, **index_chains(A, starts)}


def cyclic_chains(A: Matrix) -> Part:
    """Chains that span the space, each started in the quotient by those before it."""
    n = A.nrows
    starts, lengths, quotient, lift = [Matrix.zeros(n, 0)], [], A, Matrix.identity(n)
    while quotient.nrows:
        start = Matrix.from_rows([1 + k * k % 7] for k in range(quotient.nrows))
        R, pivots = reachable_subspace(quotient, start)
        free = [j for j in range(quotient.nrows) if j not in pivots]
        starts.append(lift @ start)
        lengths.append(len(pivots))
        quotient, lift = quotient[free, free] - R[:, free].T @ quotient[pivots, free], lift[:, free]
    V = Matrix.hstack(starts)
    if len(lengths) == 1:
        relations = -Matrix.from_rows([A.charpoly().ascending[:n]])
    else:
        basis, ends = _chains(A, V, lengths)
        relations = basis.solve(ends).T
    return {"starts": V, "lengths": lengths, "relations": relations}


def stuck_row(A: Matrix, B: Matrix, steps: int) -> Matrix | None:
    """A row that sees `A^steps` and none of `B, ..., A^(steps-1) B`, if there is one."""
    steps = min(steps, A.nrows)
    lengths = [min(length, steps) for length in krylov_chains(A, B).lengths]
    rows = _chains(A, B, lengths)[0].T.kernel().T
    seen = rows @ A**steps
    return next((rows[[i], :] for i in range(rows.nrows) if not seen[[i], :].is_zero), None)
