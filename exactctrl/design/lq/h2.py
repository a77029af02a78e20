"""H2 synthesis: the optimal regulator, fed by the optimal estimate of the state and of the disturbance.

The formulas are those of Zhou, Doyle and Glover, *Robust and Optimal Control*, chapters 14 and 21, written
for any `D11`, `D12` and `D21`. With full information the best control is `u = -K x - K0 w`. The controller
applies that law to its estimates, and the cost is that of full information plus that of their errors.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from exactctrl.algebra.balls.ball_matrix import long_product
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ZERO, Scalar
from exactctrl.algebra.values.value import require_numbers
from exactctrl.answers import answering, lazy, pose
from exactctrl.design.hinf.plant import GeneralizedPlant, read_plant
from exactctrl.design.hinf.riccati import with_feedthrough
from exactctrl.design.lq.regulator import readable
from exactctrl.errors import InputError, NoSolution
from exactctrl.results import Result
from exactctrl.systems.frequency.riccati_proof import Equation
from exactctrl.systems.frequency.riccati_solution import stabilizing_solution
from exactctrl.systems.models.constructors import ss
from exactctrl.systems.models.interconnect import lft
from exactctrl.systems.models.statespace import StateSpace


@dataclass(frozen=True, repr=False)
class H2Design(Result):
    """The stabilizing controller `u = +K y` of least H2 norm from `w` to `z`; `cost` is that norm squared.

    `X` and `Y` solve the Riccati equations of the regulator and of the filter.
    """

    K: StateSpace
    cost: Scalar
    plant: GeneralizedPlant = field(repr=False)
    X: Matrix = field(repr=False)
    Y: Matrix = field(repr=False)
    _K_standard: StateSpace = field(repr=False)  # `K` without the servo filter of the plant

    @lazy
    def closed_loop(self) -> StateSpace:
        """The loop from `w` to `z`, with every state."""
        return ss(lft(self.plant.system, self._K_standard))

    def _shown(self) -> list[tuple[str, Any]]:
        return [("K", readable(self.K)), ("cost", readable(self.cost))]


def regulator_equation(P: GeneralizedPlant) -> Equation[Matrix]:
    """The equation for the cost `|z|²` of the control; that of the filter is the one of `P.T`."""
    return Equation(P.A, P.B2, P.C1.T @ P.C1, P.D12.T @ P.D12, P.C1.T @ P.D12, P.system.is_discrete)


def _singular(reason: str) -> InputError:
    return InputError(
        f"the problem is singular, so an optimal controller need not exist or be unique: {reason}. "
        "Add a small weight on each control and state, and a small noise on each measurement and state"
    )


def _solved(P: GeneralizedPlant, *, dual: bool) -> tuple[Matrix, Matrix, Matrix]:
    """The solution, the gain and the weight of one side."""
    equation = regulator_equation(P.T if dual else P)
    if not equation.discrete and not equation.R.det():
        raise _singular("D21 lacks full row rank" if dual else "D12 lacks full column rank")
    try:
        X, K = stabilizing_solution(equation, dual=dual)
    except NoSolution as refusal:
        if refusal.witness.cause == "hidden":
            reason = f"no controller stabilizes the plant: {refusal.witness.reason}"
            raise NoSolution(reason, refusal.witness) from None
        raise _singular(f"for the {'filter' if dual else 'regulator'}, {refusal.witness.reason}") from None
    return X, K, equation.weight(X)


def _cancelling_feedthrough(P: GeneralizedPlant, H: Matrix, V: Matrix) -> Matrix:
    """The `Dk` with `D11 + D12 Dk D21 = 0`, without which the norm is infinite in continuous time."""
    Dk = -H.solve(P.D12.T @ P.D11 @ P.D21.T) @ V.inv()
    if any((rest := P.D11 + P.D12 @ Dk @ P.D21).entries):
        reason = "the H2 norm is infinite for every controller: none cancels the feedthrough D11 from w to z"
        raise NoSolution(f"{reason}; make the weights on that path strictly proper", rest)
    return Dk


def _inner_product(M: Matrix, N: Matrix) -> Scalar:
    """The trace of `M' N`."""
    return sum((a * b for a, b in zip(M.entries, N.entries)), ZERO)


@answering
def h2syn(P: Any, nmeas: Any = None, ncon: Any = None) -> H2Design:
    """The controller `u = +K y` that stabilizes `P` and minimizes the H2 norm of `lft(P, K)`.

    The last `nmeas` outputs of `P` are `y`, and its last `ncon` inputs `u`, as for `hinfsyn`. In discrete
    time `u(t)` may depend on `y(t)`. A singular problem is refused, as its optimum need not be attained.

    >>> ec.h2syn(ec.ss(1, "[1 0 1]", "[1; 0; 1]", "[0 0 0; 0 0 1; 0 1 0]"), 1, 1).cost
    8 + 6*sqrt(2)
    """
    P = read_plant(P, nmeas, ncon)
    require_numbers(P.system, "P")
    pose(P=P.system, nmeas=P.nmeas, ncon=P.ncon)
    (X, K, H), (Y, dual_gain, V) = _solved(P, dual=False), _solved(P, dual=True)
    if P.system.is_discrete:
        K0 = H.solve(long_product(P.B2.T, X) @ P.B1 + P.D12.T @ P.D11)
        Dk = -(long_product(K, Y) @ P.C2.T + K0 @ P.D21.T) @ V.inv()
        missed = K0 + Dk @ P.D21
        cost = _inner_product(P.B1, long_product(X, P.B1)) + _inner_product(P.D11, P.D11)
        cost += _inner_product(missed, H @ missed) - _inner_product(K0, H @ K0)
    else:
        Dk = _cancelling_feedthrough(P, H, V)
        entering = P.B1 + P.B2 @ Dk @ P.D21
        cost = _inner_product(entering, long_product(X, entering))
    Bk, Ck = dual_gain.T + P.B2 @ Dk, -K - Dk @ P.C2
    cost += _inner_product(H @ Ck, long_product(Ck, Y))
    Ak = P.A + long_product(-Matrix.hstack([P.B2, Bk]), Matrix.vstack([K, P.C2]))
    controller = StateSpace(Ak, Bk, Ck, Dk, P.system.dt)
    if not P.D22.is_zero:
        if not (Matrix.identity(P.ncon) + Dk @ P.D22).det():
            raise NoSolution("no proper controller attains the optimum: with D22 its loop is ill-posed", Dk)
        controller = with_feedthrough(controller, P.D22, ZERO)
    return H2Design(P.with_servo(controller), cost, P, X, Y, controller)
