"""State-space models."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from exactctrl.algebra.linear.krylov import resolvent
from exactctrl.algebra.reading.constructors import matrix
from exactctrl.algebra.text.printing import TEXT, Style
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.evaluation import Evaluated
from exactctrl.systems.models.system import System
from exactctrl.systems.models.timebase import TimeBase, time_base


class StateSpace(System):
    """`x' = A x + B u`, `y = C x + D u`, with its hidden modes. Make one with `ec.ss`.

    Two are equal if their matrices are; compare `ec.tf` of each for their behaviour. One without a
    state equals its gain.

    >>> G = ec.ss("[0 1; -2 -3]", [0, 1], [1, 1])
    >>> G.nstates, ec.tf(G)
    (2, 1/(s + 2))
    """

    __slots__ = ("_matrices", "_transfer")

    def __init__(self, A: Matrix, B: Matrix, C: Matrix, D: Matrix, dt: TimeBase = 0) -> None:
        self._matrices = (A, B, C, D)
        self._dt = dt
        self._transfer: RationalMatrix | None = None

    @staticmethod
    def gain(D: Matrix, dt: TimeBase = 0) -> StateSpace:
        """The model without a state."""
        return StateSpace(Matrix.zeros(0, 0), Matrix.zeros(0, D.ncols), Matrix.zeros(D.nrows, 0), D, dt)

    @property
    def matrices(self) -> tuple[Matrix, Matrix, Matrix, Matrix]:
        """`(A, B, C, D)`."""
        return self._matrices

    @property
    def A(self) -> Matrix:
        """The state matrix."""
        return self._matrices[0]

    @property
    def B(self) -> Matrix:
        """The input matrix."""
        return self._matrices[1]

    @property
    def C(self) -> Matrix:
        """The output matrix."""
        return self._matrices[2]

    @property
    def D(self) -> Matrix:
        """The feedthrough."""
        return self._matrices[3]

    @property
    def nstates(self) -> int:
        """The number of states."""
        return self.A.nrows

    @property
    def shape(self) -> tuple[int, int]:
        return self.D.shape

    @property
    def is_static(self) -> bool:
        return not self.nstates

    @property
    def is_proper(self) -> bool:
        return True

    def with_dt(self, dt: TimeBase) -> StateSpace:
        return self if dt is self._dt else StateSpace(*self._matrices, time_base(dt))

    @property
    def T(self) -> StateSpace:
        """The dual model, whose transfer matrix is the transpose."""
        return StateSpace(self.A.T, self.C.T, self.B.T, self.D.T, self._dt)

    def transformed(self, T: Any) -> StateSpace:
        """The model in the coordinates `x = T x_new`."""
        T = matrix(T, "T")
        inverse = T.inv()
        return StateSpace(inverse @ self.A @ T, inverse @ self.B, self.C @ T, self.D, self._dt)

    def characteristic_pair(self) -> tuple[PolyMatrix, Polynomial]:
        """`(L, d)` with `d = det(sI - A)` and `L/d` the transfer matrix."""
        return self._fraction(whole=True)

    def _fraction(self, *, whole: bool) -> tuple[PolyMatrix, Polynomial]:
        L, d = resolvent(self.A, self.B, self.C, self.var, whole=whole)
        return L if self.D.is_zero else L + PolyMatrix.lift(self.D) * d, d

    def rational_matrix(self) -> RationalMatrix:
        if self._transfer is None:
            L, d = self._fraction(whole=False)
            self._transfer = L.over(d)
        return self._transfer

    def __getitem__(self, at: tuple[Any, Any]) -> StateSpace:
        """`G[outputs, inputs]`, each an index, a slice or a list. Every state stays."""
        rows, columns = self._selected(at)
        return StateSpace(self.A, self.B[:, columns], self.C[rows, :], self.D[rows, columns], self._dt)

    def _scalars(self) -> Iterable[Scalar]:
        return (x for M in self._matrices for x in M.entries)

    def _scalars_of_other_fields(self) -> Iterable[Scalar]:
        return (x for M in self._matrices for x in M._scalars_of_other_fields())

    def _arguments(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return StateSpace, (*self._matrices, self._dt)

    def map_coefficients(self, function: Callable[[Scalar], Scalar]) -> StateSpace:
        A, B, C, D = (M.map_coefficients(function) for M in self._matrices)
        return StateSpace(A, B, C, D, self._dt)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, StateSpace):
            return self.D == other if self.is_static else NotImplemented
        return self._same_time(other) and self._matrices == other._matrices

    def __hash__(self) -> int:
        return hash(self.D if self.is_static else self._matrices)

    def __neg__(self) -> StateSpace:
        return StateSpace(self.A, self.B, -self.C, -self.D, self._dt)

    def _period(self, style: Style) -> str:
        if self._dt is True:
            return r",\quad \text{discrete time}" if style.latex else ", dt = True"
        return super()._period(style)

    def format(self, style: Style = TEXT) -> str:
        parts = [f"{name} = {M.format(style)}" for name, M in zip("ABCD", self._matrices)]
        return (r",\quad " if style.latex else ", ").join(parts) + self._period(style)

    def aligned(self, style: Style = TEXT) -> str:
        """Text with a line per row."""
        parts = [
            f"{name} = " + M.aligned(style).replace("\n", "\n    ") for name, M in zip("ABCD", self._matrices)
        ]
        return "\n".join([*parts, self._period(style)[2:]]).rstrip()

    def _evalf(self, digits: int) -> Any:
        return Evaluated(self, digits, ["A", "B", "C", "D", "dt"])

    def _written(self) -> Iterable[Any]:
        return *self._matrices, self._dt

    def __str__(self) -> str:
        return self.aligned()
