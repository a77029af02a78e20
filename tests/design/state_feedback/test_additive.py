import pickle

import pytest
import sympy

import exactctrl as ec
from tests.feedback_oracles import jordan, planted

x1, x2, u1 = sympy.symbols("x1 x2 u1")
DOUBLE = ("[1 1; 0 1]", [0, 1])


@pytest.mark.parametrize(("indices", "hidden"), [((3, 1), None), ((2, 1, 0), None), ((2, 1), jordan([1]))])
def test_a_quadratic_cost_gives_the_lq_answer(indices, hidden):
    A, B = planted(indices, hidden=hidden)
    (n, m), x0 = B.shape, list(range(1, A.nrows + 1))
    cost = " + ".join([f"x{i + 1}^2/2" for i in range(n)] + [f"u{i + 1}^2/2" for i in range(m)])
    problem, schedule = ec.terminal_problem(A, B, cost, 4), ec.terminal_lq(A, B, 1, 1, 4)
    optimal = schedule.trajectory(x0).inputs
    (solution,) = sympy.solve(problem.optimality_conditions(x0), dict=True)
    assert [ec.matrix(u.subs(solution)) for u in problem.feasible_inputs(x0)] == list(optimal)
    assert ec.scalar(problem.objective(x0).subs(solution)) == schedule.cost(x0)
    assert problem.check(x0, optimal)
    other = [u.subs(dict.fromkeys(problem.variables, 1)) for u in problem.feasible_inputs(x0)]
    assert "gradient" in problem.check(x0, other).reason
    assert "not zero" in problem.check(x0, [[0] * m] * 4).reason


def test_the_end_condition_of_a_quadratic_cost():
    problem = ec.terminal_problem(*DOUBLE, (x1**2 + x2**2 + u1**2) / 2, 3)
    assert problem.end_condition.expand() == sympy.Matrix([[5, 5], [5, 8]]) * sympy.Matrix([x1, x2])
    assert pickle.loads(pickle.dumps(problem)) == problem


def test_irrational_symbolic_and_transcendental_candidates():
    a, root = sympy.Symbol("a"), sympy.cbrt(2)
    quartic = ec.terminal_problem([[2]], [[1]], u1**4, 2)
    last = -4 / (1 + 2 * root)  # 2 u(0) + u(1) = -4 and u(0)^3 = 2 u(1)^3
    assert quartic.check([1], [root * last, last])
    assert not quartic.check([1], [-1.4, -1.2])
    smooth = ec.terminal_problem([[1]], [[1]], sympy.cosh(a) - 1, 2, inputs=[a])
    assert smooth.check([2 * x2], [-x2, -x2])
    assert not smooth.check([3], [-1, -2])


def test_a_kink_is_not_judged():
    problem = ec.terminal_problem([[1]], [[1]], sympy.Abs(u1), 2)
    assert problem.check([2], [-1, -1])
    assert not problem.check([2], [1, -3])
    with pytest.raises(ec.Undecided, match="no derivative"):
        problem.check([2], [-2, 0])


def test_bad_input():
    with pytest.raises(ec.InputError, match="x3 is none of the states"):
        ec.terminal_problem(*DOUBLE, "x3^2", 3)
    with pytest.raises(ec.InputError):
        ec.terminal_problem(*DOUBLE, "__import__('os')", 3)
    with pytest.raises(ec.NoSolution, match="the least is 2"):
        ec.terminal_problem(*DOUBLE, "u^2", 1)
    with pytest.raises(ec.InputError, match="one for each step"):
        ec.terminal_problem(*DOUBLE, "u^2", 2).check([1, 1], [1])
