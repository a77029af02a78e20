"""Doubly coprime factors over the stable proper functions, and every stabilizing controller."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from exactctrl.algebra.linear.common_denominator import cleared
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.matrix_base import shape_text
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_function import RationalFunction
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.answers import answering, lazy, pose, with_conditions
from exactctrl.conditions import unrecorded
from exactctrl.design.conditioning.gains import robust_option
from exactctrl.design.conditioning.observer import ObserverDesign
from exactctrl.design.dual.assignment import (
    Compensators,
    Plant,
    hidden_modes,
    require_stabilizable,
    stable_factor,
    with_observer,
)
from exactctrl.design.dual.loop import read_models, read_plant
from exactctrl.errors import InputError, NoSolution, Undecided
from exactctrl.results import Result, formed_when_read, later
from exactctrl.systems.models.constructors import Model, ctf, ss, tf
from exactctrl.systems.models.timebase import TimeBase
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.systems.stability.stability import is_internally_stable, is_stable


@formed_when_read("X_left")
@formed_when_read("Y_left")
@dataclass(frozen=True, repr=False)
class YoulaFactors(Result):
    """Stable proper factors of `P = N D^-1 = D_left^-1 N_left`, with

    `[X, Y; -N_left, D_left] [D, -Y_left; N, X_left] = I`.
    """

    _plant: Model
    N: TransferMatrix
    D: TransferMatrix
    X: TransferMatrix
    Y: TransferMatrix
    N_left: TransferMatrix
    D_left: TransferMatrix
    X_left: TransferMatrix
    Y_left: TransferMatrix
    _design: ObserverDesign | None = field(default=None, compare=False)

    def _read(self, x: Any, name: str) -> TransferMatrix:
        G = tf(read_models(plant=self._plant, **{name: x})[1])
        if G.shape == (1, 1) and not G:
            G = TransferMatrix(RationalMatrix.zeros(*self.Y.shape), G.dt)
        if G.shape != self.Y.shape:
            raise InputError(f"{name} must be {shape_text(self.Y.shape)}, not {shape_text(G.shape)}")
        if not G.is_proper:
            raise InputError(f"{name} is improper")
        return G

    @answering
    def controller(self, Q: Any = 0) -> TransferMatrix:
        """`C = (X - Q N_left)^-1 (Y + Q D_left)` for `u = -C y`, from a stable proper `Q`.

        Each proper stabilizing controller comes from exactly one `Q`.
        """
        Q = self._read(Q, "Q")
        pose("youla_controller", solution=self, Q=Q)
        if not (verdict := is_stable(Q)):
            raise InputError(f"Q must be stable, but {verdict.reason}")
        if self._design is not None and not Q:  # state equations spare the inverse of a long X
            return tf(self._design.central()[:, Q.noutputs :])
        X, Y = (self.X - Q * self.N_left, self.Y + Q * self.D_left) if Q else (self.X, self.Y)
        if not X.rational_matrix().at_infinity().det():
            raise InputError("Q: X - Q N_left is singular at infinity, so the controller would not be proper")
        both = RationalMatrix.hstack([X.rational_matrix(), Y.rational_matrix()]).row_denominators()[0]
        left, right = both[:, : X.ninputs], both[:, X.ninputs :]
        C = TransferMatrix((left.adjugate() @ right).over(left.det()), X.dt)
        return with_conditions(C, self.conditions)

    @answering
    def parameter(self, C: Any) -> TransferMatrix:
        """The `Q = (X C - Y) (D_left + N_left C)^-1` of a proper `C` that stabilizes with `u = -C y`."""
        C = self._read(C, "C")
        if not (verdict := is_internally_stable(self._plant, C)):
            raise NoSolution(f"C does not stabilize the plant: {verdict.reason}", verdict.witness)
        Q: TransferMatrix = (self.X * C - self.Y) * (self.D_left + self.N_left * C).inv()
        return with_conditions(Q, self.conditions)


def _at(p: Polynomial, factor: Polynomial) -> Polynomial:
    """`p(factor)`, for a monic linear `factor`."""
    return p.with_var(factor.var) if factor.coefficient(0).is_zero else p(factor)


def _series(M: PolyMatrix, degrees: Sequence[int], factor: Polynomial) -> list[Matrix]:
    """The coefficients of `diag(factor^-degrees) M` as a polynomial in `w = 1/factor`."""
    back = 2 * Polynomial.variable(factor.var) - factor
    in_w = PolyMatrix.from_rows([_at(p, back).reversed(k) for p in row] for row, k in zip(M, degrees))
    return [in_w.coefficient(k) for k in range(max(degrees) + 1)]


def _summed(series: Sequence[Matrix], factor: Polynomial) -> RationalMatrix:
    """The matrix that has these coefficients in `w = 1/factor`."""
    powers = [factor**k for k in range(len(series))]

    def entry(p: Polynomial) -> RationalFunction | int:
        """`p(factor)` over the highest power. Enclosures would not cancel a common power later."""
        common = next((k for k in range(p.degree + 1) if not p.coefficient(k).is_zero), None)
        return 0 if common is None else _at(p.shifted(-common), factor) / powers[-1 - common]

    return RationalMatrix.from_rows(map(entry, row) for row in PolyMatrix.from_coefficients(series[::-1]))


def _multiplicity(p: Polynomial, factor: Polynomial) -> int:
    """At least that of the linear `factor` in `p`."""
    for k, c in enumerate(_at(p, 2 * Polynomial.variable(factor.var) - factor).ascending):
        with unrecorded(), suppress(Undecided):
            if c:
                return k
    return p.degree


def _left_cofactors(plant: Plant, found: Compensators, factor: Polynomial) -> RationalMatrix:
    """`[X_left; Y_left]`, from `[X_left; Y_left] D_left = [I - N Y; D Y]`.

    All these are polynomials in `w = 1/factor`, and `D_left` is invertible at `w = 0`. So the coefficients
    follow one by one. `D_left` is row reduced in `w` too, unless the plant has poles at the root of `factor`.
    That bounds the degree of each column.
    """
    (p, m), stacked = plant.N.shape, PolyMatrix.vstack([plant.N, -plant.D])
    G = [M.T for M in _series(stacked.T, plant.D.column_degrees, factor)]
    Y, indices = _series(found.Y, found.powers, factor), found.free.row_degrees  # the factor Y is minus this
    first, *higher = _series(found.free[:, m:], indices, factor)
    inverse, zero = first.inv(), Matrix.zeros(p + m, p)
    weights = [Matrix.vstack([first[:0, :], *terms]) @ inverse for terms in (Y, higher)]
    top = len(G) + len(Y) - 2 + _multiplicity(plant.D.det(), factor)
    series: list[Matrix] = []
    for k in range(max(top - min(indices), 0) + 1):
        sources = [G[k - j] if 0 <= k - j < len(G) else G[0] * 0 for j in range(len(Y))]
        earlier = [series[k - j] if j <= k else zero for j in range(1, len(higher) + 1)]
        known, past, a, b = cleared(Matrix.hstack(sources), Matrix.hstack([zero[:, :0], *earlier]), *weights)
        term = (known @ a - past @ b).reduced().matrix()
        term = term if k else term + Matrix.vstack([inverse, Matrix.zeros(m, p)])
        if k + max(indices) > top and not term.is_exact:  # the columns that have ended
            term = Matrix.hstack([(term if k + nu <= top else zero)[:, [j]] for j, nu in enumerate(indices)])
        series.append(term)
    return _summed(series, factor)


class _LeftCofactors:
    """`[X_left; Y_left]`, found once for both. With many outputs they are the longest factors by far."""

    def __init__(self, plant: Plant, found: Compensators, factor: Polynomial) -> None:
        self._problem = plant, found, factor

    @lazy
    def _stacked(self) -> RationalMatrix:
        return _left_cofactors(*self._problem)

    def rows(self, chosen: slice, dt: TimeBase) -> TransferMatrix:
        return TransferMatrix(self._stacked[chosen, :], dt)


def _polynomial_factors(P: Model, plant: Plant, factor: Polynomial) -> YoulaFactors:
    def over_powers(M: PolyMatrix, degrees: Sequence[int]) -> RationalMatrix:
        return RationalMatrix.from_rows(
            [f / power for f in row] for row, power in zip(M, map(factor.__pow__, degrees))
        )

    (p, m), degrees = plant.N.shape, plant.D.column_degrees
    found = with_observer(plant, PolyMatrix.diagonal([factor**k for k in degrees]), (0,) * m, factor)[0]
    N, D = (over_powers(M.T, degrees).T for M in (plant.N, plant.D))
    X, Y = (over_powers(M, found.powers) for M in (found.X, -found.Y))
    left, cofactors = over_powers(found.free, found.free.row_degrees), _LeftCofactors(plant, found, factor)
    factors = [TransferMatrix(M, P.dt) for M in (N, D, X, Y, left[:, :m], left[:, m:])]
    is_due = P.parameters or factor.parameters  # they may then add conditions, which the answer has to list
    for rows in (slice(p), slice(p, None)):
        factors.append(cofactors.rows(rows, P.dt) if is_due else later(cofactors.rows, rows, P.dt))
    names = ("N", "D", "X", "Y", "N_left", "D_left", "X_left", "Y_left")
    return YoulaFactors(P, _design=None, **dict(zip(names, factors)))


def _observer_factors(P: Model, design: ObserverDesign) -> YoulaFactors:
    right, left = tf(design.right_factors()), tf(design.left_factors())
    u, y = slice(P.ninputs), slice(P.ninputs, None)
    N, D, X_left, Y_left = right[y, u], right[u, u], right[y, y], -right[u, y]
    X, Y, N_left, D_left = left[u, u], left[u, y], -left[y, u], left[y, y]
    return YoulaFactors(P, N, D, X, Y, N_left, D_left, X_left, Y_left, design)


@answering
def youla(plant: Any, *, pole: Any = None, robust: bool = False) -> YoulaFactors:
    """Doubly coprime factors of the plant. `.controller(Q)` gives every stabilizing controller.

    The loop is `u = -C y`, as in `feedback`, and `.parameter(C)` gives back `Q`. All poles of the factors are
    at `pole`: -1, or 0 in discrete time. A hidden mode that is not stable raises `NoSolution`.

    Many poles at one point make a fragile controller. With `robust=True` the factors come from a state
    feedback and an observer that floating point chooses, and their poles are free unless `pole` is given.

    `plant` is a proper model from the inputs `u` to the measurements `y`.

    >>> factors = ec.youla("1/(s-1)")
    >>> factors.N, factors.D, factors.X, factors.Y
    (1/(s + 1), (s - 1)/(s + 1), 1, 2)
    >>> factors.controller("1/(s+2)")
    (2s^2 + 7s + 3)/(s^2 + 3s + 1)
    """
    P = read_plant(plant)
    factor, option = stable_factor(pole, P.dt), robust_option(robust)
    free = robust and pole is None
    pose(plant=(form := ctf(P)), pole=None if free else -factor.coefficient(0), **option)
    if robust:
        require_stabilizable(hidden_modes(G := ss(P)))
        return _observer_factors(P, ObserverDesign.of(G, None if free else factor))
    fraction = Plant.of(P, form)
    require_stabilizable(fraction.hidden)
    return _polynomial_factors(P, fraction, factor)
