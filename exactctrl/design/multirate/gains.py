"""The periodic gains: the solutions of `sum G_k B_k = 1`, and the one among them that ripples least."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from exactctrl.algebra.fields.enclosure import LARGE, VERY_LARGE, generic_pivots
from exactctrl.algebra.reading.constructors import scalar
from exactctrl.algebra.transforms.matrix_exponential import cos_sin
from exactctrl.algebra.values.matrix import Matrix, echelon_kernel
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_function import RationalFunction
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.bounds import check_limit, whole_number
from exactctrl.design.multirate.plant import Coefficients, Timing, as_items
from exactctrl.errors import DivisionByZero, InputError, Undecided
from exactctrl.systems.frequency.lyapunov import h2_norm_squared
from exactctrl.systems.models.constructors import transfer
from exactctrl.systems.stability.stability import is_stable

Gains = tuple[Coefficients, ...]


def least_degree(n: int, m: int) -> int:
    """The lowest degree of the `G_k` that gives as many unknowns as equations."""
    return 0 if m == 1 else max(0, -((m - n) // (m - 1)))


def unknowns(timing: Timing, degree: int) -> list[tuple[int, int]]:
    """The unknowns, as (input, power).

    The input that arrives last comes first: after a fractional delay it alone has a term of the top degree,
    and in this order elimination never has to tell a cancelled enclosure from zero.
    """
    return [(k, j) for j in range(degree + 1) for k in reversed(timing.arrival)]


def stacked(gains: Gains, timing: Timing) -> Matrix:
    """The gains as the column of unknowns."""
    return Matrix.from_rows([gains[k][j]] for k, j in unknowns(timing, len(gains[0]) - 1))


def bezout_matrix(B: Sequence[Coefficients], timing: Timing, degree: int) -> Matrix:
    """The matrix that takes the coefficients of the `G_k` to those of `sum G_k B_k`."""
    n, columns = len(B[0]), unknowns(timing, degree)
    return Matrix.from_rows(
        [B[k][i - j] if 0 <= i - j < n else 0 for k, j in columns] for i in range(n + degree)
    )


def steady_differences(timing: Timing, degree: int) -> Matrix:
    """The matrix that takes the coefficients of the gains to the `dG(1)` of inputs that follow each other."""
    columns = unknowns(timing, degree)
    rows = ([(k == first) - (k == second) for k, _ in columns] for first, second in pairwise(timing.arrival))
    return Matrix.from_rows(rows, len(columns))


class Costs(NamedTuple):
    """`J1 = |F x|^2` and `J2 = x' Q x`, for the column `x` of the coefficients of gains of this degree.

    If there is a `true_cost`, it takes the place of `J2`. From `(N, x)` it gives the matrix of `J3` on the
    gains `N t + x`, as a form in `[t; 1]`. That cost is finite where `steady x = 0`.
    """

    degree: int
    F: Matrix
    Q: Matrix
    true_cost: Callable[[Matrix, Matrix], Matrix] | None = None
    steady: Matrix | None = None


@dataclass(frozen=True)
class Smoothing:
    """What the freedom in the gains is spent on: first `J1` at the frequencies, then `J2` with the weight.

    With `intersample`, the true cost `J3` takes the place of `J2`.
    """

    extra_degree: int | None
    frequencies: tuple[Scalar, ...]
    weight: RationalFunction | None
    intersample: bool = False

    @staticmethod
    def read(extra_degree: Any, frequencies: Any, weight: Any, intersample: Any = False) -> "Smoothing":
        """From a user's arguments."""
        items = as_items(frequencies, "frequencies")
        items = items if items is not None else () if frequencies is None else [frequencies]
        check_limit("size", 2 * len(items), "twice the number of frequencies")
        omegas = tuple(dict.fromkeys(scalar(omega, "frequencies") for omega in items))
        for omega in omegas:
            if omega.parameters or omega < 0:
                raise InputError(f"frequencies must be numbers that are not negative, and one is {omega}")
        extra = None if extra_degree is None else whole_number(extra_degree, "extra_degree", 0, "size")
        if intersample not in (True, False):
            raise InputError(f"intersample must be True or False, not {intersample!r}")
        if intersample and weight is not None:
            raise InputError("weight belongs to J2, which intersample=True replaces; give one of the two")
        return Smoothing(extra, omegas, None if weight is None else _read_weight(weight), bool(intersample))

    @property
    def is_exact(self) -> bool:
        """Whether the costs have exact coefficients: `cos(w T)` is only enclosed."""
        return all(w.is_zero for w in self.frequencies) and (self.weight is None or self.weight.is_exact)

    def equations(self, m: int) -> int:
        """How many equations `J1 = 0` is. A finite `J3` asks for those at the frequency 0."""
        steady = self.intersample or any(w.is_zero for w in self.frequencies)
        return (m - 1) * (steady + 2 * sum(not w.is_zero for w in self.frequencies))

    def extra(self, n: int, m: int) -> int:
        """How far to raise the degree: by default, enough for `J1 = 0` and to leave `J2` or `J3` a choice."""
        if m == 1:
            return self.extra_degree or 0
        wanted = self.equations(m) + (self.weight is not None or self.intersample)
        degree = least_degree(n, m)
        free = m * (degree + 1) - (n + degree)
        extra = max(0, -((free - wanted) // (m - 1))) if self.extra_degree is None else self.extra_degree
        # Minimizing over them is dense, and worse conditioned with each.
        check_limit("size", 5 * (free + extra * (m - 1)), "five times the number of free coefficients")
        return extra

    def method(self, n: int, m: int) -> str:
        """The paper's name for the design, if it has one."""
        if self.intersample:
            return f"the least cost between samples, with m = {m}"
        if self.extra(n, m):
            return "Method 2'" if m == 2 else f"Method 2' extended to m = {m}"
        return "Method 1" if m == n else "Method 2" if m == 2 else f"the general method, with m = {m}"

    def costs(self, timing: Timing, degree: int, digits: int) -> Costs:
        """The two costs of the differences between inputs that follow each other."""
        columns, powers = unknowns(timing, degree), range(degree + 1)
        check_limit("size", len(columns), "the number of coefficients of the gains")
        waves: list[Sequence[Scalar]] = []
        for omega in self.frequencies:
            angles = [omega * timing.period * j for j in powers]
            waves += [[ONE] * len(angles)] if omega.is_zero else zip(*(cos_sin(x, digits) for x in angles))
        r = self._autocorrelation(degree)
        pairs, inputs = list(pairwise(timing.arrival)), range(timing.m)
        D = Matrix.from_rows(
            ([(k == first) - (k == second) for k in inputs] for first, second in pairs), timing.m
        )
        coupling = (D.T @ D).rows
        F = ([_times(row[k], wave[j]) for k, j in columns] for row in D.rows for wave in waves)
        Q = ([_times(coupling[h][k], r[abs(i - j)]) for k, j in columns] for h, i in columns)
        return Costs(degree, Matrix.from_rows(F, len(columns)), Matrix.from_rows(Q))

    def _autocorrelation(self, degree: int) -> list[Scalar]:
        """The mean of `W cos(k theta)` over the circle, from `|1 + z^-k|^2 = 2 + 2 cos(k theta)`."""
        if self.weight is None:
            return [ONE] + [ZERO] * degree
        z = Polynomial.variable("z")
        filters = [self.weight, *(self.weight * (z**k + 1) / z**k for k in range(1, degree + 1))]
        power, *sums = (h2_norm_squared(transfer(f, "weight").with_dt(True)) for f in filters)
        return [power, *(total / 2 - power for total in sums)]


def _times(x: Scalar, y: Scalar) -> Scalar:
    return ZERO if x.is_zero or y.is_zero else x * y


def _read_weight(weight: Any) -> RationalFunction:
    w = transfer(weight, "weight")
    if w.shape != (1, 1) or not w or not (w.is_discrete or w.is_static):
        raise InputError(f'weight must be a non-zero number or a filter in z, such as "1/(z - 0.9)", not {w}')
    if w.den.degree and not (verdict := is_stable(w.den.with_var("z"))):
        raise InputError(f"weight must be a stable filter, but {verdict.reason}")
    # Only the modulus counts, and a delay leaves that as it is.
    return w.num / w.den.shifted(max(0, w.num.degree - w.den.degree)).with_var("z")


def _solutions(A: Matrix, b: Matrix) -> tuple[Matrix, Matrix] | None:
    """`(x, N)` such that the solutions of `A x = b` are `x + N t`; None if there is none."""
    r, n = A.shape
    if r > VERY_LARGE and len(chosen := generic_pivots(A)) == r:
        others, unit = [j for j in range(n) if j not in chosen], Matrix.identity(n)
        X = unit[:, chosen] @ A[:, chosen].solve(Matrix.hstack([b, A[:, others]]))
        return X[:, :1], unit[:, others] - X[:, 1:]
    if LARGE <= r <= n and not A.is_exact:
        # The first columns are usually the pivots, and FLINT inverts enclosures far faster than we eliminate.
        # In a square matrix there are no other columns to try.
        with suppress(DivisionByZero) if r == n else suppress(DivisionByZero, Undecided):
            inverse, free = A[:, :r].inv(), Matrix.identity(n - r)
            return Matrix.vstack([inverse @ b, Matrix.zeros(n - r, 1)]), Matrix.vstack(
                [-inverse @ A[:, r:], free]
            )
    R, pivots = Matrix.hstack([A, b]).rref()
    if n in pivots:
        return None
    return Matrix.identity(n)[:, pivots] @ R[:, n:], echelon_kernel(R[:, :n], pivots)


def _least_squares(A: Matrix, b: Matrix) -> tuple[Matrix, Matrix]:
    """The minimizers of `|A x - b|`."""
    # The normal equations of a wide system are singular, which enclosures could not confirm.
    found = (_solutions(A, b) if A.nrows <= A.ncols else None) or _solutions(A.T @ A, A.T @ b)
    assert found is not None
    return found


def smoothest_gains(B: Sequence[Coefficients], timing: Timing, costs: Costs) -> Gains | None:
    """Of the solutions of `sum G_k B_k = 1` with the least `J1`, that of least `J2` or `J3`, if any."""
    S = bezout_matrix(B, timing, costs.degree)
    found = _solutions(S, Matrix.identity(S.nrows)[:, :1])
    if found is None:
        return None
    x, N = found
    if costs.steady is not None and costs.steady.nrows:
        if (level := _solutions(costs.steady @ N, -costs.steady @ x)) is None:
            raise InputError(
                f"with gains of degree {costs.degree} the ripple after a step never ends, so the cost "
                "between samples is infinite; raise extra_degree"
            )
        x, N = x + N @ level[0], N @ level[1]
    if N.ncols and costs.F.nrows:
        t, M = _least_squares(costs.F @ N, -costs.F @ x)
        x, N = x + N @ t, N @ M
    if N.ncols and costs.true_cost:
        H = costs.true_cost(N, x)
        x -= N @ H[:-1, :-1].solve(H[:-1, -1:])
    elif N.ncols:
        weighted = N.T @ costs.Q
        x -= N @ (weighted @ N).solve(weighted @ x)
    coefficient = dict(zip(unknowns(timing, costs.degree), x.entries))
    return tuple(tuple(coefficient[k, j] for j in range(costs.degree + 1)) for k in range(timing.m))
