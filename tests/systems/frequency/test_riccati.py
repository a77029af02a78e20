import numpy as np
import pytest
from scipy.linalg import solve_continuous_are

import exactctrl as ec
from exactctrl.systems.frequency import riccati
from exactctrl.systems.frequency.riccati import Multiple, RiccatiEquation, enclosing_pair


@pytest.mark.parametrize("seed", range(4))
def test_the_sign_function_proposes_the_stabilizing_solution(seed):
    draw = np.random.default_rng(seed)
    A, B = draw.integers(-4, 5, (3, 3)), draw.integers(1, 5, (3, 2))
    equation = RiccatiEquation(*map(ec.matrix, (A, -B @ B.T, np.eye(3))))
    expected = solve_continuous_are(A, B, np.eye(3), np.eye(2))
    for X in (Multiple(30).stabilizing(equation), *enclosing_pair(equation, 40)):
        assert np.allclose(np.array(X), expected)


def test_a_pair_encloses_the_stabilizing_solution_and_no_other(monkeypatch):
    equation = RiccatiEquation(*map(ec.matrix, (1, -1, 3)))  # its solutions are 3 and -1
    low, high = enclosing_pair(equation, 40)
    assert low[0, 0] < 3 < high[0, 0] < low[0, 0] + ec.scalar("1e-19")
    assert equation.plain_solution(low) == ec.matrix(3) and equation.plain_solution(ec.matrix(-1)) is None
    honest = riccati.matrix_sign
    monkeypatch.setattr(riccati, "matrix_sign", lambda M, digits: -honest(M, digits))
    assert enclosing_pair(equation, 40) is None


@pytest.mark.parametrize("error", ["1e-10", "-1e-10"])
def test_a_pair_beside_the_solution_is_refused(monkeypatch, error):
    honest = Multiple.off_axis
    monkeypatch.setattr(Multiple, "off_axis", lambda *arguments: honest(*arguments) + ec.matrix(error))
    assert enclosing_pair(RiccatiEquation(*map(ec.matrix, (1, -1, 3))), 40) is None
