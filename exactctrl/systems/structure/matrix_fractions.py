"""Coprime matrix fractions, from a transfer matrix or a state-space model and back."""

from dataclasses import dataclass
from typing import Any

from exactctrl.algebra.linear.krylov import krylov_chains, remainder_chains
from exactctrl.algebra.normal_forms.operands import Side, operands, require_exact, require_same
from exactctrl.algebra.normal_forms.relations import relations
from exactctrl.algebra.values.decisions import assume_defined, assume_nonzero
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.answers import answering, pose
from exactctrl.errors import DivisionByZero, InputError
from exactctrl.results import Result
from exactctrl.systems.models.constructors import Model, system
from exactctrl.systems.models.realization import reachable_part
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.timebase import TimeBase
from exactctrl.systems.models.transfer import TransferMatrix


@dataclass(frozen=True, repr=False)
class MatrixFraction(Result):
    """`N D^-1` on the right or `D^-1 N` on the left, with `N` and `D` coprime.

    On the right `D.T`, and on the left `D`, is in Popov form. So the fraction is unique, `det D` is the
    pole polynomial, and the degrees on the diagonal of `D` add up to the number of finite poles.
    """

    N: PolyMatrix
    D: PolyMatrix
    side: Side
    dt: TimeBase

    def _shown(self) -> list[tuple[str, Any]]:
        return [(name, value) for name, value in super()._shown() if name != "dt" or value]

    def to_tf(self) -> TransferMatrix:
        """The transfer matrix."""
        return TransferMatrix(_ratio(self.N, self.D, self.side), self.dt)

    def to_ss(self) -> StateSpace:
        """A minimal realization: the controller form of a right fraction, the observer form of a left one."""
        if self.side == "left":
            return _controller_form(self.N.T, self.D.T, self.dt).T
        return _controller_form(self.N, self.D, self.dt)


def _ratio(N: PolyMatrix, D: PolyMatrix, side: Side) -> RationalMatrix:
    det = D.det()
    if not det:
        raise DivisionByZero("D is singular: its determinant is identically zero")
    return (D.adjugate() @ N if side == "left" else N @ D.adjugate()).over(det)


def _controller_form(N: PolyMatrix, D: PolyMatrix, dt: TimeBase) -> StateSpace:
    """The model whose states are `s^k xi[j]` for `k < degrees[j]`, where `D xi = u` and `y = N xi`."""
    degrees, m = D.column_degrees, D.ncols
    if any(a > b for a, b in zip(N.column_degrees, degrees)):
        raise InputError("the fraction is improper, so there is no state-space model")
    states = [(j, k) for j in range(m) for k in range(degrees[j])]
    n, highest = len(states), list(enumerate(degrees))

    def coefficients(M: PolyMatrix, terms: list[tuple[int, int]]) -> Matrix:
        return Matrix.from_rows(([row[j].coefficient(k) for j, k in terms] for row in M.rows), len(terms))

    # Every s^k xi[j] up to the highest, as a row on [x; u].
    top = coefficients(D, highest).solve(Matrix.hstack([-coefficients(D, states), Matrix.identity(m)]))
    signals, terms = Matrix.vstack([Matrix.identity(n + m)[:n, :], top]), states + highest
    AB = signals[[terms.index((j, k + 1)) for j, k in states], :]
    CD = coefficients(N, terms) @ signals
    return StateSpace(AB[:, :n], AB[:, n:], CD[:, :n], CD[:, n:], dt)


def _from_transfer(G: RationalMatrix, var: str) -> tuple[PolyMatrix, PolyMatrix]:
    """The columns of `D` are a basis of the polynomial inputs that have a polynomial output."""
    require_exact(G, "G")
    L, denominators = G.row_denominators()
    D = relations(remainder_chains(L, denominators), var)
    assume_defined(G)
    rows = ([p // d for p in row] for row, d in zip((L @ D).rows, denominators))
    return PolyMatrix.from_rows(rows, G.ncols), D


def numerator_for(G: StateSpace, D: PolyMatrix) -> PolyMatrix:
    """`G D`, where that is a polynomial matrix. The first Markov parameters give it."""
    A, B, C, feedthrough = G.matrices
    series = [feedthrough]
    for _ in range(D.degree):
        series.append(C @ B)
        B = A @ B
    product = PolyMatrix.from_coefficients(series[::-1], G.var) @ D
    return product.map(lambda p: p.shifted(1 - len(series)))


def _from_state_space(G: StateSpace) -> tuple[PolyMatrix, PolyMatrix]:
    """`D` ends the Krylov chains of the observable part."""
    for M in G.matrices:
        require_exact(M, "G")
    observable = reachable_part(G.T).T
    D = relations(krylov_chains(observable.A, observable.B), G.var)
    assume_defined(*G.matrices)
    return numerator_for(observable, D), D


def _model(G: Any, D: Any, side: Side, dt: Any) -> Model:
    if D is None:
        return system(G, "G", dt)
    N, D = operands(N=G, D=D)
    D.require_square("D: a denominator")
    require_same("rows" if side == "left" else "columns", N=N, D=D)
    if D.parameters:
        assume_nonzero(D.det().leading)
    return system(_ratio(N, D, side), dt=dt)


def _fraction(G: Model, side: Side) -> MatrixFraction:
    pose(G=G)
    on_left = side == "left"
    if isinstance(G, StateSpace):
        N, D = _from_state_space(G.T if on_left else G)
    else:
        R = G.rational_matrix()
        N, D = _from_transfer(R.T if on_left else R, G.var)
    N, D = (M.with_var(G.var) for M in ((N.T, D.T) if on_left else (N, D)))
    return MatrixFraction(N, D, side, G.dt)


@answering
def right_mfd(G: Any, D: Any = None, dt: Any = None) -> MatrixFraction:
    """The right coprime fraction `G = N D^-1`, with `D` column reduced. Hidden modes are left out.

    `right_mfd(N, D)` brings a given fraction to lowest terms.

    `G` is a model; if the denominator `D` is given, it is the numerator. `dt` gives the time base where the
    data do not show it: 0 for continuous time, `True` or a period for discrete.

    >>> fraction = ec.right_mfd("[1/s, 1/s^2; 0, 1/s]")
    >>> fraction.N, fraction.D
    ([1, 0; 0, 1], [s, -1; 0, s])
    >>> fraction.to_ss()
    A = [0, 1; 0, 0], B = [1, 0; 0, 1], C = [1, 0; 0, 1], D = [0, 0; 0, 0]
    """
    return _fraction(_model(G, D, "right", dt), "right")


@answering
def left_mfd(G: Any, D: Any = None, dt: Any = None) -> MatrixFraction:
    """The left coprime fraction `G = D^-1 N`, with `D` row reduced. Hidden modes are left out.

    `left_mfd(N, D)` brings a given fraction to lowest terms.

    `G` is a model; if the denominator `D` is given, it is the numerator. `dt` gives the time base where the
    data do not show it: 0 for continuous time, `True` or a period for discrete.

    >>> ec.left_mfd("[1/(s+1), 1/(s+2)]")
    MatrixFraction(N=[s + 2, s + 1], D=[s^2 + 3s + 2], side='left')
    """
    return _fraction(_model(G, D, "left", dt), "left")
