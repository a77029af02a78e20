"""What keeps large Riccati designs quick: exact zeros, products in one step, and poles on demand."""

import pickle

import numpy
import pytest
from scipy.linalg import solve_continuous_are, solve_discrete_are

import exactctrl as ec
from exactctrl.algebra.balls import ball_matrix
from exactctrl.design.lq import regulator
from exactctrl.systems.frequency import riccati_solution
from exactctrl.systems.frequency.riccati_proof import Equation


@pytest.fixture(autouse=True)
def enclosed(monkeypatch):
    monkeypatch.setattr(riccati_solution, "_EXACT_UP_TO", 0)


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("shared_cost", [0, 0.5])
def test_a_state_that_leads_to_nothing_controlled_gets_no_gain(discrete, shared_cost):
    # The second state disturbs the first, and drives the third, which matters only through a shared cost.
    A, B = numpy.array([[2, 1, 0], [0, -0.5, 0], [0, 1, -0.25]]), numpy.array([[1], [0], [0]])
    Q = numpy.array([[1, 0, shared_cost], [0, 1, 0], [shared_cost, 0, 1]])
    design = (ec.dlqr if discrete else ec.lqr)(A, B, Q, 1)
    assert design.K[0, 2].is_zero == design.X[2, 0].is_zero == (not shared_cost)
    expected = (solve_discrete_are if discrete else solve_continuous_are)(A, B, Q, 1)
    assert numpy.allclose(numpy.array(design.X), expected)


@pytest.mark.parametrize("dt", [0, True])
def test_products_in_one_step_give_the_same_controller(dt, monkeypatch):
    P = ec.ss(
        "[1 2 0; 0 -3 1; 1 0 2]",
        "[1 0 0; 2 0 1; 1 0 3]",
        "[1 1 2; 0 0 0; 1 0 1]",
        "[0 0 0; 0 0 1; 0 1 0]",
        dt=dt,
    )
    plain = ec.h2syn(P, 1, 1)
    monkeypatch.setattr(ball_matrix, "_LONG_PRODUCT", 0)
    quick = ec.h2syn(P, 1, 1)
    stored = pickle.loads(pickle.dumps(quick))
    assert stored.K == quick.K == ec.h2syn(P, 1, 1).K and quick.K.A[0, 0] != quick.K.A[0, 1]
    assert stored.cost.rounded(100) == plain.cost.rounded(100)
    assert [x.rounded(100) for x in stored.K.A.entries] == [x.rounded(100) for x in plain.K.A.entries]


def test_unpacking_a_large_design_leaves_the_poles_until_they_are_read(monkeypatch):
    monkeypatch.setattr(regulator, "_POLES_UNPACKED_UP_TO", 1)
    design = ec.lqr("[0 1; 0 0]", [0, 1], 1, 1)
    _, _, poles = design
    assert len(poles) == 2 and "poles" not in vars(design)
    assert poles == design.poles == tuple(poles) and repr(poles) == repr(design.poles)
    assert poles + () == () + poles == poles[:] and hash(poles) == hash(design.poles)  # noqa: RUF005
    assert numpy.allclose(numpy.array(poles, complex), [-(3**0.5) / 2 - 0.5j, -(3**0.5) / 2 + 0.5j])


@pytest.mark.parametrize("inputs", [1, 3])
def test_the_return_difference_gives_the_polynomial_of_the_hamiltonian(inputs, monkeypatch):
    draw = numpy.random.default_rng(inputs).integers
    A, B, S, Q = draw(-9, 9, (4, 4)), draw(-9, 9, (4, inputs)), draw(-2, 2, (4, inputs)), draw(-9, 9, (4, 4))
    matrices = map(ec.matrix, (A, B, Q + Q.T, numpy.eye(inputs) + 2, S))
    equation = Equation(*matrices, discrete=False)
    plain = riccati_solution.hamiltonian_polynomial(equation)
    monkeypatch.setattr(riccati_solution, "_STATES_PER_INPUT", 1)
    assert riccati_solution.hamiltonian_polynomial(equation) == plain
