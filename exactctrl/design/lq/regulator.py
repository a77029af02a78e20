"""The algebraic Riccati equations, and the regulator and the filter that they give."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NoReturn

from exactctrl.algebra.fields.refinable import blurred
from exactctrl.algebra.reading.constructors import matrix
from exactctrl.algebra.roots.root import Root
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import Scalar
from exactctrl.algebra.values.value import field_degree, require_numbers
from exactctrl.answers import answering, lazy, pose
from exactctrl.design.arguments import after_model, is_model, shaped, warning_of_skipped_places
from exactctrl.design.state_feedback.arguments import require_discrete
from exactctrl.design.state_feedback.weights import bad_direction, symmetric, weight
from exactctrl.errors import InputError, NoSolution, Undecided
from exactctrl.results import Result
from exactctrl.systems.frequency.riccati_proof import Equation
from exactctrl.systems.frequency.riccati_solution import closed_loop_poles, stabilizing_solution
from exactctrl.systems.models.constructors import input_matrix, output_matrix, state_matrix, state_space
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.structure.reachability import input_pair

_LONGEST_RADICAL = 60  # characters
_POLES_UNPACKED_UP_TO = 64  # states; the exact polynomial of the poles has twice that degree


def readable(value: Any) -> Any:
    """The value for display, with decimals for the algebraic numbers whose exact form is too long to read."""

    def is_long(x: Scalar) -> bool:
        return field_degree(x) > 1 and (len(text := str(x)) > _LONGEST_RADICAL or "root(" in text)

    return value.map_coefficients(lambda x: blurred(x) if is_long(x) else x)


class UndecidedPoles:
    """Stands for poles that enclosures cannot tell apart, so that the rest of an answer can be unpacked."""

    def __init__(self, reason: str) -> None:
        self.reason = reason

    def __repr__(self) -> str:
        return f"undecided: {self.reason}"

    def _refuse(self, *_: Any) -> NoReturn:
        raise Undecided(self.reason)

    __iter__ = __len__ = __getitem__ = __eq__ = __array__ = _refuse


class DeferredPoles(Sequence[Root]):
    """Stands for the poles of a large design until they are read, as they take far longer than the gain."""

    def __init__(self, answer: RiccatiSolution | KalmanFilter) -> None:
        self._answer = answer

    def __len__(self) -> int:
        return self._answer._equation.A.nrows

    def __getitem__(self, at: Any) -> Any:
        return self._answer.poles[at]

    def __eq__(self, other: object) -> bool:
        return other == self._answer.poles

    def __hash__(self) -> int:
        return hash(self._answer.poles)

    def __add__(self, other: Iterable[Any]) -> tuple[Any, ...]:
        return (*self, *other)

    def __radd__(self, other: Iterable[Any]) -> tuple[Any, ...]:
        return (*other, *self)

    def __repr__(self) -> str:
        return repr(self._answer.poles)


def _poles_to_unpack(answer: RiccatiSolution | KalmanFilter) -> Sequence[Root] | UndecidedPoles:
    if answer._equation.A.nrows > _POLES_UNPACKED_UP_TO:
        return DeferredPoles(answer)
    try:
        return answer.poles
    except Undecided:
        return UndecidedPoles("the enclosures cannot tell the closed-loop poles apart; one may be repeated")


@dataclass(frozen=True, repr=False)
class RiccatiSolution(Result):
    """The stabilizing solution `X` and its gain `K`. It unpacks as `X, poles, K`, as in python-control."""

    X: Matrix
    K: Matrix
    _equation: Equation[Matrix] = field(repr=False)

    @lazy
    def poles(self) -> tuple[Root, ...]:
        """The eigenvalues of `A - B K`."""
        return tuple(closed_loop_poles(self._equation, self.K))

    def _shown(self) -> list[tuple[str, Any]]:
        return [("X", readable(self.X)), ("K", readable(self.K))]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.X, _poles_to_unpack(self), self.K))


@dataclass(frozen=True, repr=False)
class Regulator(RiccatiSolution):
    """The optimal law `u = -K x`, whose cost is `x(0)' X x(0)`. It unpacks as `K, X, poles`."""

    def __iter__(self) -> Iterator[Any]:
        return iter((self.K, self.X, _poles_to_unpack(self)))


@dataclass(frozen=True, repr=False)
class KalmanFilter(Result):
    """The optimal observer gain `L`, and the covariance `P` of the error. It unpacks as `L, P, poles`."""

    L: Matrix
    P: Matrix
    _equation: Equation[Matrix] = field(repr=False)

    @lazy
    def poles(self) -> tuple[Root, ...]:
        """The eigenvalues of `A - L C`."""
        return tuple(closed_loop_poles(self._equation, self.L.T))

    def _shown(self) -> list[tuple[str, Any]]:
        return [("L", readable(self.L)), ("P", readable(self.P))]

    def __iter__(self) -> Iterator[Any]:
        return iter((self.L, self.P, _poles_to_unpack(self)))


def _cross_term(x: Any, nrows: int, ncols: int, name: str) -> Matrix:
    M = matrix(0 if x is None else x, name)
    return Matrix.zeros(nrows, ncols) if M.shape == (1, 1) and M.is_zero else shaped(x, nrows, ncols, name)


def _with_numbers(**matrices: Matrix) -> None:
    for name, M in matrices.items():
        require_numbers(M, name)


def _read(A: Any, rest: list[Any], cross: str, *, discrete: bool) -> tuple[StateSpace, Equation[Matrix]]:
    """The plant and the equation, from `A` and `[B, Q, R, S]`. A discrete model sets the time base."""
    B, Q, R, S = after_model(A, *rest)
    G = input_pair(A, B, True if discrete and B is not None else None)
    if discrete:
        require_discrete(G)
    n, m = G.B.shape
    Q, R, S = symmetric(Q, n, "Q"), symmetric(R, m, "R"), _cross_term(S, n, m, cross)
    _with_numbers(A=G.A, B=G.B, Q=Q, R=R, **{cross: S})
    return G, Equation(G.A, G.B, Q, R, S, discrete or G.is_discrete)


def _solution(equation: Equation[Matrix]) -> RiccatiSolution:
    pose(equation=equation)
    return RiccatiSolution(*stabilizing_solution(equation), equation)


@warning_of_skipped_places("Q", "R", "S")
@answering
def care(A: Any, B: Any = None, Q: Any = None, R: Any = None, S: Any = None) -> RiccatiSolution:
    """The `X` with `A'X + XA - (XB + S) R^-1 (B'X + S') + Q = 0` that makes `A - BK` stable.

    `K = R^-1 (B'X + S')`. `Q` and `R` are symmetric and need not be definite; `R` is invertible. A model may
    stand for `A, B`, and a number for that multiple of `I`, which is the default. The entries are exact
    while their field is small, and otherwise enclosures that give any digits. `NoSolution` names the mode.

    >>> ec.care("[0 1; 0 0]", [0, 1], 1, 1).X
    [sqrt(3), 1; 1, sqrt(3)]
    """
    _, equation = _read(A, [B, Q, R, S], "S", discrete=False)
    if equation.discrete:
        raise InputError("the model is in discrete time, and care is for continuous time; use dare")
    if not equation.R.det():
        raise InputError("R must be invertible in continuous time, but it is singular; weight every input")
    return _solution(equation)


@warning_of_skipped_places("Q", "R", "S")
@answering
def dare(A: Any, B: Any = None, Q: Any = None, R: Any = None, S: Any = None) -> RiccatiSolution:
    """The `X` with `A'XA - X - (A'XB + S) K + Q = 0` that puts the poles of `A - BK` inside the unit circle.

    `K = (R + B'XB)^-1 (B'XA + S')`. The arguments are those of `care`, but `R` may be singular.

    >>> ec.dare("[2 -1; 1 0]", [1, 0], "[0 0; 0 1]", 0)
    RiccatiSolution(X=[1, 0; 0, 1], K=[2, -1])
    """
    return _solution(_read(A, [B, Q, R, S], "S", discrete=True)[1])


def _regulator(G: StateSpace, equation: Equation[Matrix]) -> Regulator:
    weight(equation.R, G.ninputs, "R", definite=not equation.discrete, assume=False)
    pose("dlqr" if equation.discrete else "lqr", equation=equation, dt=G.dt)
    X, K = stabilizing_solution(equation)
    if equation.discrete and (u := bad_direction(equation.weight(X), strict=True)) is not None:
        raise NoSolution(
            "the cost has no minimum: R + B'XB is not positive definite, so large inputs make it as negative "
            "as one likes; dare gives the solution of the equation",
            u,
        )
    return Regulator(X, K, equation)


@warning_of_skipped_places("Q", "R", "N")
@answering
def lqr(A: Any, B: Any = None, Q: Any = None, R: Any = None, N: Any = None) -> Regulator:
    """The stabilizing law `u = -K x` that minimizes the integral of `x'Qx + u'Ru + 2 x'Nu`.

    `R` is positive definite, and `Q` may be indefinite. The arguments are read as by `care`. A discrete-time
    model gets the answer of `dlqr`.

    `A` and `B` are the plant's matrices, or a model stands for both. `Q` weights the state, `R` the input,
    and `N` their product.

    >>> K, X, poles = ec.lqr("[0 1; 0 0]", [0, 1], 1, 1)
    >>> K, poles[0].factor
    ([1, sqrt(3)], s^4 - s^2 + 1)
    """
    return _regulator(*_read(A, [B, Q, R, N], "N", discrete=False))


@warning_of_skipped_places("Q", "R", "N")
@answering
def dlqr(A: Any, B: Any = None, Q: Any = None, R: Any = None, N: Any = None) -> Regulator:
    """The stabilizing law `u = -K x` that minimizes the sum of `x'Qx + u'Ru + 2 x'Nu` over all steps.

    `R` is positive semidefinite, and `Q` may be indefinite. The arguments are read as by `dare`.

    `A` and `B` are the plant's matrices, or a model stands for both. `Q` weights the state, `R` the input,
    and `N` their product.

    >>> ec.dlqr(1, 1, 1, 1).K
    [(-1 + sqrt(5))/2]
    """
    return _regulator(*_read(A, [B, Q, R, N], "N", discrete=True))


def _filter(A: Any, rest: list[Any], *, discrete: bool) -> KalmanFilter:
    if is_model(A):
        model = state_space(A, "the model")
        QN, RN, NN = after_model(A, *after_model(A, *rest)[1:])[1:]
        A, G, C, _ = (require_discrete(model) if discrete else model).matrices
        discrete = discrete or model.is_discrete
    else:
        G, C, QN, RN, NN = rest
        if G is None or C is None:
            raise InputError("G or C is missing: give A, G and C, or a model in their place")
        A = state_matrix(A)
        G, C = input_matrix(G, A.nrows, "G"), output_matrix(C, A.nrows)
    QN, RN = symmetric(QN, G.ncols, "QN"), symmetric(RN, C.nrows, "RN")
    NN = _cross_term(NN, G.ncols, C.nrows, "NN")
    _with_numbers(A=A, G=G, C=C, QN=QN, RN=RN, NN=NN)
    weight(QN, G.ncols, "QN", definite=False, assume=False)
    weight(RN, C.nrows, "RN", definite=not discrete, assume=False)
    if not NN.is_zero and bad_direction(Matrix.block([[QN, NN], [NN.T, RN]]), strict=False) is not None:
        raise InputError("NN is too large: the covariance [QN NN; NN' RN] must be positive semidefinite")
    product = G @ QN @ G.T
    equation = Equation(A.T, C.T, (product + product.T) / 2, RN, G @ NN, discrete)
    pose("dlqe" if discrete else "lqe", equation=equation, G=G, QN=QN, NN=NN)
    P, K = stabilizing_solution(equation, dual=True)
    return KalmanFilter(K.T, P, equation)


@warning_of_skipped_places("QN", "RN", "NN")
@answering
def lqe(A: Any, G: Any = None, C: Any = None, QN: Any = None, RN: Any = None, NN: Any = None) -> KalmanFilter:
    """The Kalman gain of the observer `x̂' = A x̂ + B u + L (y - C x̂ - D u)`.

    The plant is `x' = A x + B u + G w`, `y = C x + D u + v`. The white noises `w` and `v` have the
    intensities `QN` and `RN`, which default to `I`, and the cross intensity `NN`. A model may stand for
    `A, G, C`, with `G = B`; one in discrete time gets the answer of `dlqe`.

    >>> ec.lqe(1, 1, 1, 1, 1)
    KalmanFilter(L=[1 + sqrt(2)], P=[1 + sqrt(2)])
    """
    return _filter(A, [G, C, QN, RN, NN], discrete=False)


@warning_of_skipped_places("QN", "RN", "NN")
@answering
def dlqe(
    A: Any, G: Any = None, C: Any = None, QN: Any = None, RN: Any = None, NN: Any = None
) -> KalmanFilter:
    """The Kalman gain of the predictor `x̂(t+1) = A x̂ + B u + L (y - C x̂ - D u)`.

    The arguments are those of `lqe`, as covariances, and `RN` may be singular. `P` is the covariance of the
    error before `y(t)` is read.

    The process noise enters through `G` and has the covariance `QN`. `RN` is that of the measurement noise,
    and `NN` the cross covariance.

    >>> ec.dlqe(2, 1, 1, 0, 1)
    KalmanFilter(L=[3/2], P=[3])
    """
    return _filter(A, [G, C, QN, RN, NN], discrete=True)
