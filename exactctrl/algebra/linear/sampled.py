"""What sampling keeps of a continuous model, which no ball around the sampled numbers could show.

`exp(p T) = exp(q T)` needs `(p - q) T = 2 pi k j`. Since pi is transcendental, that never holds for distinct
algebraic `p` and `q` and an algebraic period. So `exp(A T)` and `A` are polynomials in each other, and the
integral `Psi` of `exp(A t)` over a period is an invertible polynomial in `A`. The sampled pair
`(I + A Psi, Psi B)` therefore has the invariant subspaces, the multiplicities, the reachable subspace, the
rank of `B` and the DC gain of the continuous one.

The numbers of a sampled model carry this in their roles (`fields/roles.py`).
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import prod
from typing import Any, NamedTuple

from flint import acb, acb_poly, arb, fmpq

from exactctrl.algebra.fields.enclosure import Ball, EnclosureField
from exactctrl.algebra.fields.history import Step
from exactctrl.algebra.fields.magnitudes import in_range
from exactctrl.algebra.fields.roles import Role, Whole, whole_of
from exactctrl.algebra.raw.field import exact_value, working_precision
from exactctrl.algebra.roots.root_balls import root_balls
from exactctrl.algebra.values.caching import value_cache
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, Scalar
from exactctrl.algebra.values.value import Value, field_degree
from exactctrl.answers import lazy

_Z = Polynomial.variable("z")
_FEW_STATES = 4  # up to which formulas in the coefficients of Psi can be expanded


def is_algebraic(*values: Value) -> bool:
    """Whether every coefficient is known to be an algebraic number."""
    return all(
        x.is_rational or (field_degree(x) > 1 and not x.parameters) for v in values for x in v._scalars()
    )


def _has_roles(x: Matrix | Polynomial) -> bool:
    return type(x._field) is EnclosureField


def _points(balls: Sequence[Ball]) -> dict[int, fmpq]:
    return {k: exact_value(x.first) for k, x in enumerate(balls) if x.first.is_exact()}


def _cast(x: Ball, whole: Whole, place: int, others: Sequence[Ball] = ()) -> Ball:
    """The very same ball, in a role."""
    return Ball(x.first, x.start, x.mark, Role(whole, place), (x, *others))


def image_balls(factors: Sequence[tuple[Polynomial, int]], period: Scalar, bits: int) -> list[arb]:
    """Ascending, the monic polynomial of `exp(p T)` for the roots `p` of powers of irreducible factors."""
    roots = [
        p for f, k in factors for p in ([acb(0)] if f.coefficient(0).is_zero else [*root_balls(f, bits)]) * k
    ]
    T = period._field.ball(period._raw, bits)
    with working_precision(bits):
        image = acb_poly.from_roots([(p * T).exp() for p in roots])
        return [in_range(c.real, "a sampled pole") for c in image.coeffs()]


@value_cache(256)
def _image(f: Polynomial, period: Scalar, balls: EnclosureField) -> Polynomial:
    """The monic polynomial of `exp(p T)` for the roots `p` of an irreducible `f`."""
    if f.coefficient(0).is_zero:
        return _Z - 1
    recipe = partial(image_balls, [(f, 1)], period)
    coefficients = balls.derived(recipe(balls.bits), ("image", str(f), str(period)), recipe)
    ascending = [*(Scalar(balls, c) for c in coefficients[:-1]), ONE]
    if all(c.is_zero for c in f.ascending[1::2]):  # roots p and -p give reciprocals, and so a palindrome
        ascending = [ascending[max(k, f.degree - k)] for k in range(f.degree + 1)]
    return Polynomial.from_ascending(ascending, "z")


def sampled_factors(p: Polynomial, period: Scalar, balls: EnclosureField) -> list[tuple[Polynomial, int]]:
    """Square-free, coprime factors of the polynomial of `exp(x T)`, for the roots `x` of an algebraic `p`."""
    return [(_image(f, period, balls), k) for f, k in p.factors()]


@dataclass(eq=False)
class SampledPoles(Whole):
    """The coefficients of `z^lag` times the polynomial of `exp(p T)`, for the roots `p` of `continuous`."""

    continuous: Polynomial
    period: Scalar
    lag: int
    balls: EnclosureField
    points: dict[int, fmpq]

    def __reduce__(self) -> tuple[Any, ...]:
        return SampledPoles, (self.continuous, self.period, self.lag, self.balls, self.points)

    @lazy
    def _factors(self) -> list[tuple[Polynomial, int]]:
        return [(_Z, self.lag)] * bool(self.lag) + sampled_factors(self.continuous, self.period, self.balls)

    @lazy
    def _product(self) -> list[Ball]:
        return prod((f**k for f, k in self._factors), start=_Z**0)._in(self.balls).coeffs()

    def twin(self, index: int, others: Sequence[Any]) -> Any:
        return self._product[index]

    def lag_in(self, coefficients: Sequence[Ball]) -> int | None:
        """The `k` for which these are the coefficients of `z^k` times the polynomial without its lag."""
        lag = len(coefficients) - 1 - self.continuous.degree
        places = range(self.lag, self.lag + self.continuous.degree + 1)
        return (
            lag
            if lag >= 0 and not any(coefficients[:lag]) and self.is_at(coefficients[lag:], places)
            else None
        )

    def factors(self, coefficients: Sequence[Any]) -> list[tuple[Any, int]] | None:
        lag = self.lag_in(coefficients)
        return None if lag is None else [(_Z, lag)] * bool(lag) + self._factors[bool(self.lag) :]


def _as_poles(coefficients: Sequence[Ball], p: Polynomial, period: Scalar, balls: Any) -> list[Ball]:
    whole = SampledPoles(p, period, len(coefficients) - 1 - p.degree, balls, _points(coefficients))
    return [_cast(x, whole, k) for k, x in enumerate(coefficients)]


def as_sampled_poles(d: Polynomial, p: Polynomial, period: Scalar) -> Polynomial:
    """The same monic `d`, knowing that its roots are `exp(x T)` for the roots `x` of `p`, and else zero."""
    if not (_has_roles(d) and is_algebraic(p, period)):
        return d
    return d._like(d._field.poly(_as_poles(d._raw.coeffs(), p, period, d._field)))


def continuous_poles(d: Polynomial) -> Polynomial | None:
    """The `p` of `as_sampled_poles`, if that is where `d` is from."""
    whole = whole_of(d._raw.coeffs()) if _has_roles(d) else None
    if isinstance(whole, SampledPoles) and whole.lag_in(d._raw.coeffs()) is not None:
        return whole.continuous
    return None


@dataclass(eq=False)
class SampledZeros(Whole):
    """The coefficients of the sampled numerator over the image of `continuous`. Their sum is known.

    With `k` poles at the origin, `(z - 1)^k H(z)` at 1 is `T^k` times `s^k G(s)` at 0.
    """

    at_zero: Scalar  # the continuous numerator
    continuous: Polynomial
    period: Scalar
    balls: EnclosureField
    copies: int  # how many coefficients the one that follows from the others is
    _last: Ball | None = field(default=None, init=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return SampledZeros, (self.at_zero, self.continuous, self.period, self.balls, self.copies)

    def twin(self, index: int, others: Sequence[Any]) -> Any:
        if index < 0 and self._last is None:
            k = next(k for k, c in enumerate(self.continuous.ascending) if not c.is_zero)
            rest = self.continuous.shifted(-k)
            images = (f(1) ** m for f, m in sampled_factors(rest, self.period, self.balls))
            total = prod(images, start=self.at_zero * self.period**k / rest.coefficient(0))
            self._last = sum((-x for x in others), total._in(self.balls)) / (ONE * self.copies)._in(
                self.balls
            )
        return self._last if index < 0 else None


def as_sampled_zeros(
    n: Polynomial, num: Polynomial, den: Polynomial, period: Scalar, *, is_late: bool = False
) -> Polynomial:
    """The same `n`, knowing that it is the numerator of `num/den` behind a hold, over `as_sampled_poles`.

    That of an even, strictly proper function is a palindrome, unless it `is_late` by part of a period.
    """
    if n.is_exact or not (_has_roles(n) and is_algebraic(num, den, period)):
        return n
    assert isinstance(n._field, EnclosureField)
    given, is_even = n._raw.coeffs(), all(c.is_zero for p in (num, den) for c in p.ascending[1::2])
    is_mirrored = is_even and not is_late and num.degree < den.degree == len(given)
    whole = SampledZeros(num.coefficient(0), den, period, n._field, 1 + is_mirrored)
    free = given[: len(given) // 2] if is_mirrored else given
    last = next(k for k, x in enumerate(free) if not x.first.is_exact())
    cast = [_cast(x, whole, k) for k, x in enumerate(free)]
    cast[last] = _cast(given[last], whole, -1, (cast[:last] + cast[last + 1 :]) * whole.copies)
    cast += [
        Ball(x.first, x.start, x.mark, operator.pos, (y,)) for x, y in zip(given[len(free) :], cast[::-1])
    ]
    return n._like(n._field.poly(cast))


@dataclass(eq=False)
class Transition(Whole):
    """The entries of `[exp(A T), Psi B]`, row after row.

    Unless it `is_held`, `Psi` is some other invertible polynomial in `A`, as for a first-order hold.
    """

    A: Matrix
    B: Matrix
    period: Scalar
    balls: EnclosureField
    points: dict[int, fmpq]
    is_held: bool
    _twins: dict[int, Step] = field(default_factory=dict, init=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Transition, (self.A, self.B, self.period, self.balls, self.points, self.is_held)

    @lazy
    def _inputs(self) -> tuple[Matrix, tuple[int, ...]]:
        """`(R, independent)` with `B = B[:, independent] R`."""
        return self.B.rref()

    @lazy
    def _in_terms_of_psi(self) -> list[Step]:
        """`[I + Psi A, Psi B]` with `Psi = sum b_k A^k`. The `b_k` are mere unknowns."""
        n, term = self.A.nrows, Matrix.hstack([self.A, self.B])
        totals: list[Step] = Matrix.identity(term.ncols)[:n, :]._in(self.balls).entries()
        for _ in range(n):
            b = Step(None, 0, None, (), False)
            for k, c in enumerate(term._in(self.balls).entries()):
                product = Step(None, 0, operator.mul, (b, c), False)
                totals[k] = Step(None, 0, operator.add, (totals[k], product), False) if c else totals[k]
            term = self.A @ term
        return totals

    def twin(self, index: int, others: Sequence[Any]) -> Any:
        if self.is_held and self.A.nrows <= _FEW_STATES:
            return self._in_terms_of_psi[index]
        if others and index not in self._twins:
            weights = self._inputs[0][:, [index % (self.A.nrows + self.B.ncols) - self.A.nrows]].entries
            self._twins[index] = sum(
                (x * w._in(self.balls) for x, w in zip(others, weights)), self.balls.zero
            )
        return self._twins.get(index)

    def _is_block(self, entries: Sequence[Ball], columns: Sequence[int]) -> bool:
        n, width = self.A.nrows, self.A.nrows + self.B.ncols
        return self.is_at(entries, [i * width + j for i in range(n) for j in columns])

    def exponent_of(self, M: Matrix) -> Matrix | None:
        """`A` if `M` is `exp(A T)`, and its transpose if `M` is the transpose."""
        if M.shape == self.A.shape:
            for given, A in ((M, self.A), (M.T, self.A.T)):
                if self._is_block(given._raw.entries(), range(M.nrows)):
                    return A
        return None

    def inputs_of(self, M: Matrix) -> Matrix | None:
        """The columns of `B` that those of `M` are `Psi` times."""
        (n, m), chosen = self.B.shape, []
        for column in M.T._in(M._field if _has_roles(M) else self.balls).tolist():
            found = next((j for j in range(m) if self._is_block(column, [n + j])), None)
            if found is None:
                return None
            chosen.append(found)
        return self.B[:, chosen]

    def charpoly_recipe(self, entries: Sequence[Any]) -> Callable[[int], list[arb]] | None:
        n = self.A.nrows
        if len(entries) != n * n or self.exponent_of(Matrix._of(self.balls, n, n, entries)) is None:
            return None
        return partial(image_balls, self.A.charpoly("s").factors(), self.period)

    def with_charpoly(self, entries: Sequence[Any], coefficients: list[Any]) -> list[Any]:
        size, n = len(coefficients) - 1, self.A.nrows
        M = Matrix._of(self.balls, size, size, entries)
        # Further states may keep past inputs: each is fed by earlier ones of them alone.
        shifts = all(M[i, j].is_zero for i in range(n, size) for j in (*range(n), *range(i, size)))
        if not shifts or self.exponent_of(M[:n, :n]) is None:
            return coefficients
        return _as_poles(coefficients, self.A.charpoly("s"), self.period, self.balls)


def as_transition(M: Matrix, A: Matrix, B: Matrix, period: Scalar, is_held: bool) -> Matrix:
    """The same `M`, knowing that it is a `Transition`."""
    if not (_has_roles(M) and is_algebraic(A, B, period)):
        return M
    assert isinstance(M._field, EnclosureField)
    given, (n, width) = M._raw.entries(), M.shape
    whole = Transition(A, B, period, M._field, _points(given), is_held)
    cast, independent = [_cast(x, whole, k) for k, x in enumerate(given)], whole._inputs[1]
    for start in range(n, n * width, width):
        for k in (start + j for j in range(B.ncols) if j not in independent):
            cast[k] = _cast(given[k], whole, k, [cast[start + j] for j in independent])
    return Matrix._of(M._field, n, width, cast)


def exact_matrix(M: Matrix) -> Matrix | None:
    """The algebraic matrix that `M` is, or merely rounds."""
    numbers = [x._raw.exact_number() if isinstance(x._raw, Ball) else x for x in M.entries]
    if any(x is None or not is_algebraic(x) for x in numbers):
        return None
    return Matrix.from_rows((numbers[i * M.ncols : (i + 1) * M.ncols] for i in range(M.nrows)), M.ncols)


class ContinuousPair(NamedTuple):
    """A discrete pair is similar to `(exp(A T), B)` with each input `lag` steps late.

    If it `is_held`, it is just `(exp(A T), Psi B)`. With the `same_states`, it has the subspaces of `(A, B)`.
    """

    A: Matrix
    B: Matrix
    period: Scalar
    lag: int = 0
    same_states: bool = True
    is_held: bool = False

    def outputs(self, C: Matrix) -> Matrix | None:
        """The exact matrix that `C` is, if it reads the same states in both models."""
        return exact_matrix(C) if self.same_states else None

    def numerators(self, L: PolyMatrix, before: PolyMatrix, poles: Polynomial) -> PolyMatrix:
        """The same `L`, knowing that it is the numerator of `before/poles` behind the hold."""
        rows = (zip(row, known) for row, known in zip(L.rows, before.rows))
        return L.from_rows(([as_sampled_zeros(*p, poles, self.period) for p in row] for row in rows), L.ncols)

    def poles(self, p: Polynomial, like: Matrix) -> Polynomial:
        """The polynomial of `exp(x T)` for the roots `x` of an algebraic `p`, in the enclosures of `like`."""
        assert isinstance(like._field, EnclosureField)
        factors = sampled_factors(p, self.period, like._field)
        return as_sampled_poles(prod((f**k for f, k in factors), start=_Z**0), p, self.period)


def continuous_pair(A: Matrix, B: Matrix) -> ContinuousPair | None:
    """The continuous pair behind a sampled one, also after a transpose, a delay or added integrators."""
    whole = whole_of(A._raw.entries()) if _has_roles(A) else None
    if not isinstance(whole, Transition) or B.parameters:
        return None
    n, lag = whole.A.nrows, 0
    while A.nrows > n and (inner := _undelayed(A, B)):
        (A, B), lag = inner, lag + 1
    exponent = whole.exponent_of(A[:n, :n])
    if exponent is None:
        return None
    held = whole.inputs_of(B[:n, :]) if exponent is whole.A else None
    if A.nrows == n:
        inputs = held or exact_matrix(B)
        is_held = held is not None and whole.is_held and not lag
        return ContinuousPair(exponent, inputs, whole.period, lag, not lag, is_held) if inputs else None
    # Summing `C x + D u` is, in other coordinates, sampling its integral.
    sums = exact_matrix(Matrix.hstack([A[n:, :], B[n:, :]]))
    size = A.nrows
    if (
        not (held and sums and whole.is_held)
        or not A[:n, n:].is_zero
        or sums[:, n:size] != Matrix.identity(size - n)
    ):
        return None
    joint = Matrix.hstack([Matrix.vstack([exponent, sums[:, :n]]), Matrix.zeros(size, size - n)])
    return ContinuousPair(joint, Matrix.vstack([held, sums[:, size:]]), whole.period, lag, False)


def _undelayed(A: Matrix, B: Matrix) -> tuple[Matrix, Matrix] | None:
    """The pair without the states that only keep each input for a step, if it has them."""
    fed = [[i for i, x in enumerate(column) if not x.is_zero] for column in B.T.rows]
    keeping = [rows[0] for rows in fed if len(rows) == 1]
    if not fed or len(set(keeping)) < len(fed) or not A[keeping, :].is_zero:
        return None
    if exact_matrix(B[keeping, :]) != Matrix.identity(len(fed)):
        return None
    rest = [i for i in range(A.nrows) if i not in keeping]
    return A[rest, rest], A[rest, keeping]
