"""Exact model matching with a proper, internally stabilizing controller of two degrees of freedom.

The maps from reference to output that such controllers give are `P_uy D Z`, for stable `Z` with `D Z` proper.
With a stable factor `f` of degree 1, write `Z = diag(f^-k_j) Q`. Then `Q` is any stable proper matrix, and
the problem is the linear equation `F Q = T`, where `F = P_uy D diag(f^-k_j)`.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import reduce
from math import prod
from typing import Any, NamedTuple

from exactctrl.algebra.linear.minors import cramer_table
from exactctrl.algebra.normal_forms.equations import matrix_diophantine
from exactctrl.algebra.normal_forms.forms import popov_form
from exactctrl.algebra.roots.root import list_roots
from exactctrl.algebra.roots.root_counts import count_roots
from exactctrl.algebra.values.decisions import assume_nonzero
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_function import RationalFunction
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.answers import answering, pose
from exactctrl.conditions import unrecorded
from exactctrl.design.conditioning.gains import robust_option
from exactctrl.design.conditioning.observer import ObserverDesign, with_states
from exactctrl.design.dual.assignment import (
    Compensators,
    Obstacle,
    Plant,
    fraction_controller,
    require_stabilizable,
    row_powers,
    stable_factor,
    with_observer,
)
from exactctrl.design.dual.loop import read_block, read_models, read_plant
from exactctrl.errors import InputError, NoSolution, Undecided
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import ctf, ss, tf
from exactctrl.systems.models.interconnect import append
from exactctrl.systems.models.realization import minimal_part
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix
from exactctrl.systems.structure.matrix_fractions import left_mfd
from exactctrl.systems.structure.poles import minreal


class Matching(NamedTuple):
    """The `Y_r` of `Z = Delta^-1 Y_r`, and the solution of the compensator equation for that `Delta`."""

    Y_r: PolyMatrix
    observer: PolyMatrix
    feedback: Compensators


def _cancelled(R: RationalMatrix) -> RationalMatrix:
    """`R` without those common factors of enclosures that their formulas prove."""

    def entry(f: RationalFunction) -> RationalFunction:
        with suppress(Undecided):
            if f and (common := f.num.gcd(f.den)).degree > 0:
                return (f.num // common) / (f.den // common)
        return f

    return R if R.is_exact else R.map(entry)


def _unstable_poles(R: RationalMatrix, var: str) -> Polynomial:
    """The irreducible factors of the common denominator that have a root that is not strictly stable."""
    discrete, one = var == "z", Polynomial.variable(var) ** 0
    if not R.is_exact:  # there is no least common denominator, so the first entry at fault stands for all
        for f in R.entries:
            if not count_roots(f.den.with_var(var), discrete).all_stable:
                f.confirm_lowest_terms()
                return f.den.with_var(var)
        return one
    d = R.common_denominator()[1].with_var(var)
    if count_roots(d, discrete).all_stable:
        return one
    return prod((f**k for f, k in d.factors() if not count_roots(f, discrete).all_stable), start=one)


def _substitution(inner: RationalFunction) -> Callable[[RationalMatrix], RationalMatrix]:
    return lambda R: R.map(lambda f: f.composed(inner))


def _unique_solution(F: RationalMatrix, T: RationalMatrix) -> RationalMatrix:
    """Solve `F Q = T`, where `F` has independent columns."""
    n, (left, scales) = F.ncols, F.row_denominators()
    # The denominators of T go by columns, so that they stay out of the determinant.
    right, denominators = T.T.row_denominators()
    pivots, e, table = cramer_table(PolyMatrix.hstack([left, PolyMatrix.diagonal(scales) @ right.T]))
    assume_nonzero(e)
    if len(pivots) > n:
        message = "no input gives the wanted map: its columns are no combinations of the plant's"
        raise NoSolution(message, Obstacle("rank"))
    rows = ([p / (e * t) for p, t in zip(row, denominators)] for row in table[:n, n:])
    return _cancelled(RationalMatrix.from_rows(rows, T.ncols))


def _require_stable_and_proper(Q: RationalMatrix, var: str) -> None:
    shortfall = max([0, *(-f.relative_degree for f in Q.entries)])
    zeros = _unstable_poles(Q, var)
    obstacle = Obstacle("zero" if zeros.degree > 0 else "relative degree", zeros, shortfall)
    reasons = []
    if zeros.degree > 0:
        reasons.append(f"it lacks the plant's unstable zero at {list_roots(obstacle.roots)}")
    if shortfall:
        reasons.append(f"its relative degree is too low by {shortfall}")
    if reasons:
        for f in Q.entries:
            f.confirm_lowest_terms()
            assume_nonzero(f.num.shifted(-f.num.degree) if f else f.den)
        raise NoSolution(
            f"no proper, stabilizing controller gives the wanted map: {', and '.join(reasons)}", obstacle
        )


def _stable_solution(F: RationalMatrix, T: RationalMatrix, factor: Polynomial, var: str) -> RationalMatrix:
    """A stable proper `Q` with `F Q = T`, where `F` has dependent columns."""
    # Polynomials in w = 1/factor are stable and proper, so a unimodular matrix in w loses no solution.
    w = Polynomial.variable(var)
    to_w, from_w = _substitution(1 / w - factor.coefficient(0)), _substitution(1 / factor)
    F_w = to_w(F).row_denominators()[0]
    compressed = popov_form(F_w.T)
    V = from_w(compressed.U[: compressed.rank, :].T.over(1))
    Q = _unique_solution(F @ V, T)
    _require_stable_and_proper(Q, var)
    columns, denominators = to_w(V @ Q).T.row_denominators()
    least = matrix_diophantine(F_w, PolyMatrix.zeros(F.nrows, 0), F_w @ columns.T, least="X").X
    return from_w(least.over(1) @ RationalMatrix.diagonal([1 / t for t in denominators]))


def matching_input(
    plant: Plant, T: RationalMatrix, P_uy: RationalMatrix | None, factor: Polynomial
) -> RationalMatrix:
    """The `Z` for which `u = D Z r` gives `T`. `P_uy` is None if the controlled outputs are measured."""
    var = str(factor.var)
    require_stabilizable(plant.hidden)
    N_y = plant.N.over(1) if P_uy is None else _cancelled(P_uy @ plant.D)
    if _unstable_poles(N_y, var).degree > 0:
        raise InputError(
            "controlled has an unstable pole that is not the plant's, so no loop can stabilize it"
        )
    if (poles := _unstable_poles(T := _cancelled(T), var)).degree > 0:
        obstacle = Obstacle("unstable", poles)
        raise NoSolution(
            f"the wanted map is not stable: it has a pole at {list_roots(obstacle.roots)}", obstacle
        )
    powers = [factor**k for k in plant.D.column_degrees]
    if N_y.rank() == N_y.ncols:
        Z = _unique_solution(N_y, T)
        _require_stable_and_proper(RationalMatrix.diagonal(powers) @ Z, var)
        return Z
    scale = RationalMatrix.diagonal([1 / power for power in powers])
    return scale @ _stable_solution(N_y @ scale, T, factor, var)


def matching(plant: Plant, Z: RationalMatrix, factor: Polynomial) -> Matching:
    """The loop whose denominator is that of `Z`, with further poles at the root of `factor`."""
    if Z.is_exact:
        fraction = left_mfd(TransferMatrix(Z, plant.dt))
        U, powers = row_powers(plant, fraction.D)
        Delta, Y_r = U @ fraction.D, U @ fraction.N
    else:  # a diagonal denominator may repeat some poles, and needs no decision
        Y_r, denominators = Z.row_denominators()
        Delta = PolyMatrix.diagonal(denominators)
        powers = tuple(d.degree - k for d, k in zip(denominators, plant.D.column_degrees))
    feedback, observer = with_observer(plant, Delta, powers, factor)
    return Matching(observer @ Y_r, observer, feedback)


def prefilter(design: ObserverDesign, D: PolyMatrix, Z: RationalMatrix) -> RationalMatrix:
    """The stable map from `r` to `v` for which `u = -K x + v` becomes `u = D Z r`.

    The return difference has the plant's poles, which `D` cancels if the plant has no unobservable mode.
    """
    A, B, _, _ = design.plant.matrices
    difference = ctf(StateSpace(A, B, design.K, Matrix.identity(B.ncols), design.plant.dt))
    product = difference.L @ D
    if sum(D.column_degrees) == A.nrows:
        return product.map(lambda p: p // difference.d).over(1) @ Z
    return _cancelled(product.over(difference.d)) @ Z


def _observer_controller(design: ObserverDesign, F: RationalMatrix) -> CharacteristicForm:
    """`[C_r, C_y]` with this prefilter. The observer sees `u`, so its poles are not in the map from `r`."""
    (p, m), central, filtering = design.plant.shape, design.central(), TransferMatrix(F, design.plant.dt)
    first, second = ctf(filtering), ctf(central)
    L = PolyMatrix.hstack([second.L[:, :m] @ first.L, -second.L[:, m:] * first.d])
    d = first.d * second.d
    states = central * append(ss(filtering), StateSpace.gain(-Matrix.identity(p), central.dt))
    if states.is_exact and (states := minimal_part(states)).nstates < d.degree:
        hidden = d // states.A.charpoly(d.var)
        L, d = L.map(lambda entry: entry // hidden), d // hidden
    return with_states(CharacteristicForm(L, d, central.dt), states)


@answering
def match_model(
    plant: Any, target: Any, *, controlled: Any = None, pole: Any = None, robust: bool = False
) -> CharacteristicForm:
    """A proper, internally stabilizing `[C_r, C_y]` whose map from reference to output is exactly `target`.

    The control is `u = C_r r + C_y y`. `controlled` is the map from `u` to the outputs, if they are not the
    measurements. Closed-loop poles that the target leaves free go to `pole`: -1, or 0 in discrete time. If
    there is no such controller, the witness of `NoSolution` has the `.cause`, the `.roots` at fault, and the
    `.shortfall` in relative degree.

    With `robust=True` the loop is that of `youla(plant, robust=True)`, and a stable prefilter makes the
    match. The controller is far less fragile, and has a higher order.

    >>> ec.match_model("1/(s(s+1))", "4/(s^2+2s+4)", pole=-5)
    [4s + 20, -8s - 20]/(s + 6)
    >>> ec.match_model("(s-1)/(s+1)^2", "1/(s+1)")
    Traceback (most recent call last):
    exactctrl.errors.NoSolution: ... it lacks the plant's unstable zero at 1
    """
    P, T = read_models(plant=read_plant(plant), target=target)
    P_uy = None if controlled is None else read_block(controlled, "controlled", P, None, P.ninputs)
    if P_uy is not None and not P_uy.is_proper:
        raise InputError("controlled is improper; this method needs one that has a state-space model")
    outputs = P.noutputs if P_uy is None else P_uy.nrows
    if T.noutputs != outputs:
        raise InputError(f"target must have {outputs} row(s), one per controlled output, not {T.noutputs}")
    factor, option = stable_factor(pole, P.dt), robust_option(robust)
    free = robust and pole is None
    problem = {
        "plant": (form := ctf(P)),
        "target": tf(T),
        "controlled": None if P_uy is None else TransferMatrix(P_uy, P.dt),
        "pole": None if free else -factor.coefficient(0),
    }
    pose(**problem, **option)
    fraction = Plant.of(P, form)
    Z = matching_input(fraction, T.rational_matrix(), P_uy, factor)
    if robust:
        design = ObserverDesign.of(ss(P), None if free else factor)
        pose(**problem, **option, design=design)  # a search made again might end elsewhere
        return _observer_controller(design, prefilter(design, fraction.D, Z))
    found = matching(fraction, Z, factor)
    numerator = PolyMatrix.hstack([found.Y_r, found.feedback.Y])
    controller = fraction_controller(found.feedback.X, numerator, P.dt)
    with unrecorded():  # an observer pole that is not needed cancels; it does no harm where it stays
        if controller.is_exact and reduce(Polynomial.gcd, controller.L.entries, controller.d).degree > 0:
            controller = minreal(controller)
    return controller
