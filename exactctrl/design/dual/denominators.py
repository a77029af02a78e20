"""From a closed-loop polynomial to a denominator matrix `Delta` that a proper controller gives.

With one input, `Delta` is the polynomial. With several there are many matrices of that determinant, and to
ask whether any serves is to solve polynomial equations. Three linear constructions are tried here;
`minors` takes up the equations where they fail.
"""

from collections.abc import Iterator
from itertools import accumulate
from random import Random

from exactctrl.algebra.linear.diophantine import diophantine
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.design.dual.assignment import (
    CompensatorEquation,
    Compensators,
    Plant,
    fraction_controller,
    row_powers,
)
from exactctrl.errors import NoSolution
from exactctrl.systems.models.characteristic import CharacteristicForm
from exactctrl.systems.structure.matrix_fractions import left_mfd

_DRAWS = 6


def reduced_compensators(plant: Plant, Delta: PolyMatrix) -> Compensators:
    """The solutions for any non-singular `Delta`. A unimodular left factor changes no controller."""
    U, powers = row_powers(plant, Delta)
    return CompensatorEquation(plant).solved(U @ Delta, powers)


def denominator_of(plant: Plant, controller: CharacteristicForm) -> PolyMatrix:
    """The `Delta` of a controller, whose hidden modes go into the first row."""
    fraction, (p, m) = left_mfd(controller), plant.N.shape
    hidden = PolyMatrix.diagonal([controller.d // fraction.D.det(), *[1] * (m - 1)])
    return hidden @ (fraction.D @ plant.D - fraction.N[:, -p:] @ plant.N)


def _balanced(plant: Plant, e: Polynomial, order: int) -> PolyMatrix:
    """A companion-like matrix of determinant `e`, which shares the order evenly among the rows."""
    m, s = plant.D.nrows, plant.variable
    widths = [k + (order + i) // m for i, k in enumerate(plant.D.column_degrees)]
    rows = [
        [s**width if j == i else -1 if j == i + 1 else 0 for j in range(m)] for i, width in enumerate(widths)
    ]
    pieces = [e.shifted(width - end) for width, end in zip(widths, accumulate(widths))]
    last = [*(piece % s**width for piece, width in zip(pieces[:-1], widths)), pieces[-1]]
    return PolyMatrix.from_rows([*rows[:-1], last])


def _one_dynamic_row(plant: Plant, e: Polynomial, order: int) -> Iterator[PolyMatrix]:
    """Close all loops but one with constant gains. The determinant is then linear in the remaining row.

    Almost all gains leave that loop reachable and observable, and then the order `nu - 1` is enough.
    """
    (p, m), stacked = plant.N.shape, PolyMatrix.vstack([plant.D, -plant.N])
    rng = Random(0)
    for draw in range(1, _DRAWS + 1):
        gains = PolyMatrix.from_rows(
            [rng.randint(-(3**draw), 3**draw) for _ in range(m + p)] for _ in range(m - 1)
        )
        static = gains @ stacked
        cofactors = PolyMatrix.vstack([PolyMatrix.zeros(1, m), static]).adjugate()[:, [0]]
        try:
            row = PolyMatrix.from_rows([diophantine((stacked @ cofactors).entries, e).unknowns])
        except NoSolution:
            continue
        if row.degree <= order:
            yield PolyMatrix.vstack([row @ stacked, static])


def _by_rows(plant: Plant, e: Polynomial, order: int) -> Compensators:
    """The first construction that succeeds, or else the balanced one with its fault."""
    balanced = reduced_compensators(plant, _balanced(plant, e, order))
    if balanced.fault and plant.D.nrows > 1:
        tried = (reduced_compensators(plant, Delta) for Delta in _one_dynamic_row(plant, e, order))
        return next((found for found in tried if not found.fault), balanced)
    return balanced


def assign(plant: Plant, e: Polynomial) -> Compensators:
    """Solutions for some `Delta` of determinant `e`. With one input or one measurement, a fault is final."""
    order, m = e.degree - sum(plant.D.column_degrees), plant.D.nrows
    found = _by_rows(plant, e, order)
    if found.fault and m > 1:
        dual = _by_rows(plant.transposed(found), e, order)
        if dual.fault:
            return found._replace(fault=dual.fault)
        controller = fraction_controller(dual.X, dual.Y, plant.dt).T
        return reduced_compensators(plant, denominator_of(plant, controller))
    return found
