"""The matrix exponential `exp(A t)`: exact for rational eigenvalues, and else in certified enclosures."""

from collections.abc import Iterable, Sequence
from functools import partial, reduce
from itertools import accumulate, combinations, pairwise
from math import factorial, prod
from typing import Any, Protocol

from flint import acb, acb_poly, arb, arb_mat, arb_poly, ctx, fmpq

from exactctrl.algebra.fields.enclosure import LARGE, Ball, EnclosureField
from exactctrl.algebra.fields.exponential import exp
from exactctrl.algebra.fields.history import spare_bits
from exactctrl.algebra.fields.magnitudes import in_range, widened_if_tiny
from exactctrl.algebra.fields.recipes import mark_of
from exactctrl.algebra.linear.sampled import image_balls
from exactctrl.algebra.raw.ball_kernels import series_exponential, suits_series
from exactctrl.algebra.raw.field import working_precision
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.algebra.values.value import all_rational, moved
from exactctrl.conditions import unrecorded

Eigenvalues = list[tuple[Scalar, int]]  # each with its multiplicity
_INTERPOLATION_BITS = 4096  # past which scalar exponentials are far quicker than a series of matrices


class Flow(Protocol):
    """The solutions of `x' = A x`."""

    def at(self, t: Scalar) -> Matrix:
        """`exp(A t)`."""

    def charpoly(self, t: Scalar) -> Polynomial:
        """`det(zI - exp(A t))`."""


def rational_eigenvalues(A: Matrix) -> Eigenvalues | None:
    """The eigenvalues, if all of them are rational, or rational functions of parameters."""
    with unrecorded():
        p = A.charpoly()
        if not all(c.is_rational or (c.parameters and c.is_exact) for c in p.ascending):
            return None
        factors = p.map_coefficients(lambda c: c if c.parameters else Scalar(QQ, c._rational())).factors()
    return None if any(f.degree > 1 for f, _ in factors) else [(-f.coefficient(0), k) for f, k in factors]


def exponential_degree(eigenvalues: Eigenvalues, period: Scalar, times: Iterable[Scalar]) -> int | None:
    """The degree of `det(zI - exp(A period))` in the generator of the field that holds `exp(A t)` too.

    It is None if no field `Q(exp(c))` holds them.
    """
    arguments = [p * t for p, _ in eigenvalues for t in (period, *times)]
    if not all(x.is_rational for x in arguments):
        return None
    step = reduce(fmpq.gcd, (x._rational() for x in arguments), fmpq(0))
    return int(sum(abs((p * period)._rational()) * k for p, k in eigenvalues) / step) if step else 0


class ExactFlow:
    """`exp(A t) = V diag(exp(p t) exp(N t)) V^-1`, where `A` is `p I + N` on each generalized eigenspace."""

    def __init__(self, A: Matrix, eigenvalues: Eigenvalues) -> None:
        shifted = [A - Matrix.identity(A.nrows) * p for p, _ in eigenvalues]
        self._eigenvalues = eigenvalues
        with unrecorded():  # the exponential is entire, so no pivot is a condition on it
            spaces = [(M**k).kernel() for M, (_, k) in zip(shifted, eigenvalues)]
            self.basis = Matrix.hstack([Matrix.zeros(A.nrows, 0), *spaces])
            inverse, ends = self.basis.inv(), accumulate((k for _, k in eigenvalues), initial=0)
            self._parts = [
                (V, V.solve(M @ V), inverse[start:end, :])
                for M, V, (start, end) in zip(shifted, spaces, pairwise(ends))
            ]

    def at(self, t: Scalar) -> Matrix:
        total = Matrix.zeros(*self.basis.shape)
        for (p, multiplicity), (V, N, W) in zip(self._eigenvalues, self._parts):
            series = identity = Matrix.identity(multiplicity)
            for k in range(multiplicity - 1, 0, -1):
                series = identity + N @ series * (t / k)
            total += (V @ series @ W) * exp(p * t)  # the products stay in the small field
        return total

    def charpoly(self, t: Scalar) -> Polynomial:
        z = Polynomial.variable("z")
        return prod((z - exp(p * t) for p, k in self._eigenvalues for _ in range(k)), start=z**0)


class EnclosedFlow:
    """`exp(A t)` in balls, at a working precision of `digits`."""

    def __init__(self, A: Matrix, digits: int) -> None:
        self._field = EnclosureField(digits)
        n, balls = A.nrows, self._balls(A.entries)
        self._entries, self._exact = balls, A if n >= LARGE and all_rational(A) else None
        entries, self._mark = [x.first for x in balls], mark_of([x.mark for x in balls])
        self._known: dict[fmpq, arb_mat] = {}  # the balanced exponential at rational times
        self._scales = _balancing(entries, n)
        with working_precision(self._field.bits):
            self._A = arb_mat(n, n, [x / scale for x, scale in zip(entries, self._scales)])

    def _balls(self, numbers: Sequence[Scalar]) -> list[Ball]:
        return [moved([x._raw], x._field, self._field)[0] for x in numbers]

    def _direct(self, t: Scalar) -> arb_mat:
        return (self._A * self._balls([t])[0].first).exp()

    def _balanced(self, t: Scalar) -> arb_mat:
        """On a grid of times, each after the first few costs one product instead of an exponential."""
        if not t.is_rational:
            return self._direct(t)
        known, time = self._known, t._rational()
        if time not in known:
            start = max((k for k in known if 0 < k < time), default=None)
            gap = time - (start or 0)
            if gap not in known:
                known[gap] = self._direct(Scalar(QQ, gap))
            known[time] = known[gap] if start is None else known[start] * known[gap]
        return known[time]

    def _exp(self, t: Scalar) -> arb_mat:
        E = self._balanced(t)
        entries = [in_range(x * k, "an entry of exp(A t)") for x, k in zip(E.entries(), self._scales)]
        return arb_mat(E.nrows(), E.ncols(), entries)

    def at(self, t: Scalar) -> Matrix:
        with working_precision(self._field.bits):
            E = self._exp(t)
        M = self._exact * t if self._exact is not None and t.is_rational else None
        recipe = partial(_by_series, M) if M is not None and suits_series(M._flint) else None
        return Matrix._of(self._field, E.nrows(), E.ncols(), self._elements(E.entries(), "at", t, recipe))

    def charpoly(self, t: Scalar) -> Polynomial:
        if self._exact is not None and t.is_exact:  # a few scalar exponentials, for one of a large matrix
            recipe = partial(image_balls, self._exact.charpoly().factors(), t)
            coefficients = self._elements(recipe(self._field.bits), "charpoly", t, recipe)
        else:
            with working_precision(self._field.bits):
                balls = self._exp(t).charpoly().coeffs()
            coefficients = self._elements(balls, "charpoly", t)
        return Polynomial(self._field, self._field.poly(coefficients), "z")

    def _elements(self, balls: Sequence[arb], what: str, t: Scalar, recipe: Any = None) -> list[Ball]:
        """The balls with their history. A `recipe` gives them from the bits, in place of the exponential."""
        (time,), n = self._balls([t]), self._A.nrows()
        operands, recipe = [] if recipe else [time, *self._entries], recipe or partial(_exponential, what, n)
        spare = spare_bits(float(self._A.trace() * time.first), n)
        return self._field.derived(
            balls, (what, self._mark, time.mark), recipe, operands, spare=spare, rows=n
        )


def _by_series(M: Matrix, bits: int) -> list[arb]:
    with working_precision(bits):
        return list(series_exponential(M._flint).entries())


def _exponential(what: str, n: int, t: arb, *entries: arb) -> list[arb]:
    """The entries of `exp(A t)`, or its characteristic polynomial. A higher precision needs no balancing."""
    M = arb_mat(n, n, entries) * t
    E = _interpolated_exp(M) if ctx.prec > _INTERPOLATION_BITS else None
    E = M.exp() if E is None else E
    E = arb_mat(n, n, [widened_if_tiny(x) for x in E.entries()])
    return list(E.entries() if what == "at" else E.charpoly().coeffs())


def _interpolated_exp(M: arb_mat) -> arb_mat | None:
    """`exp(M)` from its eigenvalues, or None unless the balls show that all but those at zero are simple.

    With `k` eigenvalues at zero, write `exp(x) = head(x) + x^k tail(x)`, where `head` is `k` terms of the
    series. By Cayley and Hamilton, any polynomial that agrees with `tail` at the others may stand for it.
    """
    core = _without_integrators(M)
    n, k, roots = M.nrows(), M.nrows() - core.nrows(), _simple_roots(acb_poly(core.charpoly()))
    if roots is None:
        return None
    head = arb_poly([fmpq(1, factorial(j)) for j in range(k)])
    tail = acb_poly.interpolate(roots, [(p.exp() - head(p)) / p**k for p in roots]).coeffs()
    E, identity = arb_mat(n, n), arb_mat(n, n, 1)
    for c in reversed([*head.coeffs(), *(c.real for c in tail)]):
        E = E * M + identity * c
    return E if all(x.is_finite() for x in E.entries()) else None


def _without_integrators(M: arb_mat) -> arb_mat:
    """What is left once no row or column is exactly zero. Each one struck out is an eigenvalue at zero."""
    kept, before = list(range(M.nrows())), None
    while kept != before:
        before = kept
        kept = [i for i in kept if not all(M[i, j].is_zero() for j in kept)]
        kept = [j for j in kept if not all(M[i, j].is_zero() for i in kept)]
    return arb_mat(len(kept), len(kept), [M[i, j] for i in kept for j in kept])


def _simple_roots(p: acb_poly) -> list[acb] | None:
    """Disjoint balls around all the roots, at the working precision, or None if they are not found.

    Newton's method polishes rough roots. Some root is within `degree |p(x)/p'(x)|` of any point `x`.
    """
    bits, slope, roots = ctx.prec, p.derivative(), []
    try:
        rough = p.roots(tol=2.0**-200, maxprec=1024)
    except ValueError:
        return None
    for x in rough:
        for halvings in reversed(range((bits // 64).bit_length())):
            with working_precision((bits >> halvings) + 64):
                x = (x.mid() - p(x.mid()) / slope(x.mid())).mid()
        error = arb(0, (p.degree() * p(x) / slope(x)).abs_upper())
        roots.append(x + acb(error, error))
    return None if any(x.overlaps(y) for x, y in combinations(roots, 2)) else roots


def _balancing(entries: Sequence[arb], n: int) -> list[arb]:
    """The ratios `d_i/d_j` for powers of two that give `D^-1 A D` a small norm, as a companion matrix lacks.

    The exponential takes a squaring, which widens the balls, for each bit of the norm.
    """
    floats = [float(x.mid()) for x in entries]
    if not 2.0**32 < max(map(abs, floats), default=0) < 2.0**900:
        return [arb(1)] * n**2
    import numpy
    from scipy.linalg.lapack import dgebal

    diagonal = dgebal(numpy.reshape(floats, (n, n)), scale=1)[3].tolist()
    return [arb(a) / arb(b) for a in diagonal for b in diagonal]


def cos_sin(x: Scalar, digits: int) -> tuple[Scalar, Scalar]:
    """Enclosures of `cos x` and `sin x`."""
    rotation = EnclosedFlow(Matrix.from_rows([[0, -1], [1, 0]]), digits).at(x)
    return rotation[0, 0], rotation[1, 0]
