"""The parts of the descent to a least overshoot, against linear programs and differences in doubles."""

import numpy
import pytest
from scipy.optimize import linprog

import exactctrl as ec
from exactctrl.design.state_feedback.brunovsky import Brunovsky
from exactctrl.design.state_feedback.overshoot import _Problem, _Steps
from tests.feedback_oracles import planted


def least_largest(D, c, **equalities):
    """The least `max |c + D x|`."""
    ones = numpy.ones((len(D), 1))
    rows = numpy.block([[D, -ones], [-D, -ones]])
    return linprog([0] * D.shape[1] + [1], rows, [*-c, *c], bounds=(None, None), **equalities).fun


@pytest.mark.parametrize(("indices", "structure"), [((3, 2, 1), None), ((2, 1), (3,)), ((2, 2), (3, 1))])
@pytest.mark.parametrize(("known", "components"), [(True, [0, 1, 2]), (False, [0, 2])])
def test_the_lower_bound_is_that_of_free_inputs_that_settle_in_time(indices, structure, known, components):
    A, B = planted(indices, 1)
    (n, m), steps = B.shape, max(structure or indices)
    x0 = list(range(1, n + 1)) if known else None
    best = ec.least_overshoot_deadbeat(A, B, x0, structure, components=components, iterations=0)
    A, B, bounds = numpy.array(A), numpy.array(B), []
    for start in [x0] if known else numpy.eye(n):
        states = [numpy.column_stack([numpy.zeros((n, m * steps)), start])]  # each acts on [u; 1]
        for t in range(steps):
            states.append(A @ states[-1] + B @ numpy.eye(m, m * steps + 1, m * t))
        seen, last = numpy.vstack([x[components] for x in states[1:]]), states[-1]
        at_rest = {"A_eq": numpy.column_stack([last[:, :-1], numpy.zeros(n)]), "b_eq": -last[:, -1]}
        bounds.append(least_largest(seen[:, :-1], seen[:, -1], **at_rest))
    assert float(best.lower_bound) == pytest.approx(max(bounds), abs=1e-9)


def test_a_warm_start_leaves_each_optimum_as_it_is():
    programs, random = _Steps(), numpy.random.default_rng(0)
    for rows in (7, 7, 4, 8):
        D, c, limits = random.integers(-9, 10, (rows, 2)), random.integers(-9, 10, rows), numpy.diag([3, 9])
        step = programs.solve(ec.matrix(D), ec.matrix(c[:, None]), ec.matrix(limits))
        D, c = numpy.vstack([D, limits]), numpy.append(c, [0, 0])
        assert float(step.value) == pytest.approx(least_largest(D, c))
        assert float(step.value) == pytest.approx(abs(c + D @ numpy.array(step.x)[:, 0]).max())


def test_the_slopes_are_the_derivatives_of_the_entries_and_of_the_feedback():
    form = Brunovsky(*planted((2, 1), 1))
    problem = _Problem(form, ec.matrix("[1; -2; 3]"), (0, 2), 3)
    M, h = problem.loop(ec.matrix("[0 0 1; 0 0 0]")), ec.scalar("1e-12")
    V = ec.Matrix.identity(3)[form.firsts, :]
    slopes = list(problem._slopes(M))
    assert len({dV for dV, _ in slopes}) == 6
    for dV, slope in slopes:
        moved = problem.moved(V + dV * h, M)
        assert (moved**3).is_zero
        for found, change in (
            (slope, problem.entries(moved) - problem.entries(M)),
            (problem._change(dV, M), (moved - M)[form.lasts, :]),
        ):
            assert numpy.array(found) == pytest.approx(numpy.array(change / h), abs=1e-8)
