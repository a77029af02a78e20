"""The Dual Models that have a chosen closed-loop denominator: pole assignment by output feedback."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from exactctrl.algebra.reading.constructors import any_matrix, as_list, poly, vector
from exactctrl.algebra.values.decisions import assume_nonzero
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.matrix_base import shape_text
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.answers import answering, lazy, pose, with_conditions
from exactctrl.bounds import whole_number
from exactctrl.design.dual.assignment import Compensators, Obstacle, Plant, fraction_controller, leading_rows
from exactctrl.design.dual.conditions import dual_model_controller
from exactctrl.design.dual.denominators import assign, denominator_of, reduced_compensators
from exactctrl.design.dual.loop import read_loop, read_models, read_plant
from exactctrl.design.dual.minors import controller_by_minors
from exactctrl.errors import InputError, NoSolution, Undecided
from exactctrl.results import Result
from exactctrl.showing import brief
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.models.constructors import Model, ctf


@dataclass(frozen=True, repr=False)
class DualModelFamily(Result):
    """All Dual Models `D Delta^-1 [Y_r, Y]` with `X D - Y N = Delta`, where the plant is `N D^-1`.

    They have the denominator `d`, and are affine in `dimension` values: first the coefficients of `Y_r`, row
    by row and ascending within an entry, and then `feedback_dimension` that change `X` and `Y`. `complete`
    says that no other `Delta` gives further Dual Models over `d`, as with one input.
    """

    d: Polynomial
    order: int
    dimension: int
    feedback_dimension: int
    complete: bool
    N: PolyMatrix
    D: PolyMatrix
    Delta: PolyMatrix
    _plant: Plant
    _solutions: Compensators
    _references: int

    @lazy
    def _directions(self) -> list[tuple[int, PolyMatrix]]:
        """For each value, a row number and what it adds to that row of `[X, Y_r, Y]`."""
        found, m, r, s = self._solutions, self.D.nrows, self._references, self._plant.variable
        units = PolyMatrix.identity(m + r + self.N.nrows)[m : m + r, :]
        free = PolyMatrix.hstack(
            [found.free[:, :m], PolyMatrix.zeros(found.free.nrows, r), found.free[:, m:]]
        )
        return [
            (i, basis[[j], :] * s**k)
            for basis in (units, free)
            for i, power in enumerate(found.powers)
            for j, degree in enumerate(basis.row_degrees)
            for k in range(power - degree + 1)
        ]

    def _member(self, values: Any) -> tuple[PolyMatrix, PolyMatrix]:
        """`X` and `[Y_r, Y]`."""
        t = Matrix.zeros(self.dimension, 1) if values is None else vector(values, self.dimension, "values")
        found, m = self._solutions, self.D.nrows
        base = PolyMatrix.hstack([found.X, PolyMatrix.zeros(m, self._references), found.Y])
        rows = [base[[i], :] for i in range(m)]
        for value, (i, direction) in zip(t.entries, self._directions):
            rows[i] += direction * value
        member = PolyMatrix.vstack(rows)
        if not leading_rows(member[:, :m], found.powers).det():
            raise InputError(
                "values: this member has no proper controller, as X loses degree; change a value"
            )
        return member[:, :m], member[:, m:]

    @answering
    def controller(self, values: Any = None) -> CharacteristicForm:
        """`[C_r, C_y] = X^-1 [Y_r, Y]` for these values: numbers or names, and by default zeros."""
        pose("family_controller", solution=self)
        controller = fraction_controller(*self._member(values), self._plant.dt)
        return with_conditions(controller, self.conditions)

    @answering
    def dual_model(self, values: Any = None) -> CharacteristicForm:
        """`[L_ru, L_yu]/d` for these values."""
        pose("family_dual_model", solution=self)
        L = self.D @ self.Delta.adjugate() @ self._member(values)[1]
        W = CharacteristicForm(L * self._plant.hidden, self.Delta.det() * self._plant.hidden, self._plant.dt)
        return with_conditions(W, self.conditions)


def _refuse(found: Compensators) -> NoSolution:
    assert found.fault is not None
    why = (
        "every solution of X D - Y N = Delta gives an improper controller"
        if found.fault == "order"
        else "in every solution of X D - Y N = Delta of low enough degree, X loses degree"
    )
    message = f"no controller of order {sum(found.powers)} gives this denominator: {why}; raise its degree"
    return NoSolution(message, Obstacle(found.fault))


def _for_polynomial(plant: Plant, d: Polynomial) -> Compensators:
    if not d.leading:
        raise InputError("d: the denominator is zero")
    e, rest = divmod(d.monic(), plant.hidden)
    if rest:
        assume_nonzero(rest)
        modes = brief(plant.hidden)
        message = f"d must be a multiple of {modes}: no controller moves the plant's hidden modes"
        raise NoSolution(message, Obstacle("hidden mode", plant.hidden))
    n = sum(plant.D.column_degrees) + plant.hidden.degree
    if d.degree < n:
        raise NoSolution(f"d has degree {d.degree}, below the order {n} of the plant", Obstacle("order"))
    found = assign(plant, e)
    if found.fault and min(plant.N.shape) > 1:
        with suppress(Undecided):
            controller = controller_by_minors(plant, e, d.degree - n)
            return reduced_compensators(plant, denominator_of(plant, controller))
        index = min(found.free.degree, plant.D.degree)
        feedthrough = any(a == b for a, b in zip(plant.N.column_degrees, plant.D.column_degrees))
        raise Undecided(
            f"the linear constructions give no controller of order {d.degree - n} for this d, though one may "
            f"exist; give d the degree {max(n + index - 1 + feedthrough, d.degree + 1)}, or give Delta"
        )
    return found


def _read_denominator(P: Model, d: Any) -> tuple[Model, Polynomial | PolyMatrix]:
    """A flat list is the coefficients of a polynomial."""
    items = as_list(d)
    flat = items is not None and all(as_list(item) is None for item in items)
    M = any_matrix(poly(d, name="d") if flat else d, "d")
    if not isinstance(M, Matrix | PolyMatrix):
        raise InputError("d must be a polynomial, a polynomial matrix or the ctf of a Dual Model")
    if M.shape == (1, 1) or (M.nrows == 1 and isinstance(M, Matrix)):
        M = PolyMatrix.from_rows([[poly(M, name="d")]])
    elif M.shape != (P.ninputs, P.ninputs):
        raise InputError(
            f"d: Delta must be {P.ninputs}x{P.ninputs}, a row per input, not {shape_text(M.shape)}"
        )
    Delta = PolyMatrix.lift(M)
    if Delta.var is not None:
        P = read_models(plant=P, d=Delta)[0]
    Delta = Delta.with_var(P.var)
    return P, Delta[0, 0] if Delta.shape == (1, 1) else Delta


def _family(plant: Plant, d: Polynomial | PolyMatrix, references: int) -> DualModelFamily:
    if isinstance(d, PolyMatrix) and not d.det().leading:
        raise InputError("d: Delta is singular")
    found = _for_polynomial(plant, d) if isinstance(d, Polynomial) else reduced_compensators(plant, d)
    if found.fault:
        raise _refuse(found)
    feedback = sum(max(r - nu + 1, 0) for r in found.powers for nu in found.free.row_degrees)
    order, m = sum(found.powers), plant.D.nrows
    return DualModelFamily(
        (found.Delta.det() * plant.hidden).monic(),
        order,
        references * (order + m) + feedback,
        feedback,
        m == 1,
        plant.N,
        plant.D,
        found.Delta,
        plant,
        found,
        references,
    )


@answering
def dual_model_family(plant: Any, d: Any, references: int | None = None) -> DualModelFamily:
    """The Dual Models, and their controllers, that give the loop the characteristic polynomial `d`.

    With several inputs they fall into affine families, one for each matrix `Delta` whose determinant is `d`
    without the plant's hidden modes. For a polynomial `d`, a `Delta` is chosen. `d` may also be that matrix,
    for the fraction `ec.right_mfd(plant)`, or a Dual Model, whose own family is meant. There are as many
    `references` as measurements, unless said otherwise.

    >>> family = ec.dual_model_family("1/(s(s+1))", "(s+2)^3")
    >>> family.order, family.dimension, family.controller(["a", "b"])
    (1, 2, [b*s + a, -7s - 8]/(s + 5))
    """
    P = read_plant(plant)
    if isinstance(d, CharacteristicForm):
        P, W = read_loop(P, d, "d")
        fraction, usual = Plant.of(P), W.ninputs - P.noutputs
        try:
            wanted: Polynomial | PolyMatrix = denominator_of(fraction, dual_model_controller(P, W))
        except NoSolution as error:
            raise InputError(f"d: {error}") from None
    else:
        P, wanted = _read_denominator(P, d)
        fraction, usual = Plant.of(P), P.noutputs
    count = usual if references is None else whole_number(references, "references", 0, "size")
    pose(plant=ctf(P), d=wanted, references=count)
    return _family(fraction, wanted, count)
