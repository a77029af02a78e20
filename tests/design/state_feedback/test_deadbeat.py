import pickle
from itertools import product

import pytest
import sympy

import exactctrl as ec
from tests.feedback_oracles import blocks_at_zero, jordan, partitions, planted, rational


@pytest.mark.parametrize("indices", [(3, 1, 1), (4, 2, 2), (2, 2, 1, 1), (3, 2, 0), (4,), (1, 1, 1, 1)])
def test_every_admissible_structure_is_built_and_no_other(indices):
    A, B = planted(indices)
    assert blocks_at_zero(A - B @ ec.deadbeat(A, B)) == tuple(filter(None, indices))
    for structure in partitions(sum(indices)):
        if structure in ec.deadbeat_structures(indices):
            K = ec.deadbeat(A, B, structure)
            loop = ec.is_deadbeat(A, B, K).witness
            assert blocks_at_zero(A - B @ K) == structure == loop.structure
            assert loop.T @ ec.matrix(jordan(structure)) == (A - B @ K) @ loop.T
            assert loop.T.det() != 0
        else:
            with pytest.raises(ec.NoSolution, match="partial sum") as refusal:
                ec.deadbeat(A, B, structure)
            k = refusal.value.witness.position
            assert refusal.value.witness.partial_sum == sum(structure[:k]) < sum(indices[:k])


@pytest.mark.parametrize(
    ("indices", "hidden"), [((2,), (2, 1)), ((1, 1), (2,)), ((2, 1), (1,)), ((1,), (3, 1))]
)
def test_unreachable_pairs_get_the_structures_that_a_search_finds(indices, hidden):
    n, m = sum(indices) + sum(hidden), len(indices)
    A, B = jordan(indices + hidden), sympy.zeros(n, m)
    for i in range(m):
        B[sum(indices[: i + 1]) - 1, i] = 1
    loops = (A + B * sympy.Matrix(m, n, entries) for entries in product((0, 1), repeat=m * n))
    found = {p for M in loops if sum(p := blocks_at_zero(M)) == n}
    A, B = planted(indices, hidden=jordan(hidden))
    for structure in partitions(n):
        if structure in found:
            assert blocks_at_zero(A - B @ ec.deadbeat(A, B, structure)) == structure
        else:
            with pytest.raises(ec.NoSolution):
                ec.deadbeat(A, B, structure)
    apart = tuple(sorted((sum(indices), *hidden), reverse=True))
    assert blocks_at_zero(A - B @ ec.deadbeat(A, B, [sum(indices)])) == apart


def test_the_way_back_for_a_large_plant():
    A, B = planted((7, 6, 3, 0), hidden=jordan([2]))
    assert ec.is_deadbeat(A, B, ec.deadbeat(A, B, (9, 7))).witness.structure == (9, 7, 2)
    assert ec.is_deadbeat(A, B, ec.place(A, B, [0] * 15 + [3])).witness == ec.poly("z - 3")


def test_the_blocking_mode_is_named():
    with pytest.raises(ec.NoSolution, match="the mode 1/2,") as refusal:
        ec.deadbeat(*planted((2, 1), hidden=[[0, 1], [0, sympy.Rational(1, 2)]]))
    assert refusal.value.witness.polynomial == ec.poly("z - 1/2")
    with pytest.raises(ec.NoSolution) as refusal:
        ec.deadbeat("[1 0; 0 a]", [1, 0])
    assert refusal.value.conditions == (ec.scalar("a"),)


def delayed_loop(A, B, K, delay):
    """The loop of `u(t) = -K [x(t-d); u(t-d); ...; u(t-1)]`, built column by column."""
    n, m = B.shape
    state = ec.Matrix.identity(n + m * delay)
    x, u = state[:n, :], state[n:, :]
    return ec.Matrix.vstack([A @ x + B @ u[:m, :], u[m:, :], -K])


@pytest.mark.parametrize(("indices", "delay"), [((3, 1, 1), 1), ((2, 1), 2), ((2, 0), 1), ((1,), 3)])
@pytest.mark.parametrize("predictor", [False, True])
def test_delay(indices, delay, predictor):
    A, B = planted(indices)
    late = tuple(n + delay for n in indices)
    assert ec.reachability_indices(ec.with_input_delay(A, B, delay)) == late
    for structure in partitions(sum(late)):
        if structure in ec.deadbeat_structures(indices, delay=delay, predictor=predictor):
            K = ec.deadbeat(A, B, structure, delay=delay, predictor=predictor)
            assert blocks_at_zero(delayed_loop(A, B, K, delay)) == structure
        else:
            with pytest.raises(ec.NoSolution):
                ec.deadbeat(A, B, structure, delay=delay, predictor=predictor)


def test_predictor_beside_unreachable_states():
    A, B = planted((2, 1), hidden=jordan([2]))
    K = ec.deadbeat(A, B, (4, 2, 1), delay=1, predictor=True)
    assert blocks_at_zero(delayed_loop(A, B, K, 1)) == (4, 2, 1)


def test_a_delayed_model_keeps_its_output():
    G = ec.ss("(2z+1)/(z-3)", dt=0.5)
    assert ec.tf(ec.with_input_delay(G, 2)) == ec.tf("(2z+1)/(z^2 (z-3))", dt=0.5)


def test_parameters_and_empty_plants():
    K = ec.deadbeat("[1 T; 0 1]", "[T^2/2; T]")
    assert (K, K.conditions) == (ec.matrix("[1/T^2, 3/(2T)]"), (ec.scalar("T"),))
    assert ec.deadbeat(ec.ss(2)).shape == (1, 0)
    assert ec.deadbeat("[0 1; 0 0]", ec.Matrix.zeros(2, 0)).shape == (0, 2)
    assert ec.deadbeat("[0 1; 0 0]", [0, 0]) == [[0, 0]]


def test_a_gain_that_is_not_deadbeat():
    verdict = ec.is_deadbeat("[1 1; 0 1]", [0, 1], [0, 1])
    assert not verdict
    assert verdict.witness == ec.poly("z - 1")
    yes = pickle.loads(pickle.dumps(ec.is_deadbeat(ec.ss("1/z^2"), [0, 0])))
    assert yes.witness.settling_time == 2


def test_bad_input():
    with pytest.raises(ec.InputError, match="continuous time"):
        ec.deadbeat(ec.ss("1/s^2"))
    with pytest.raises(ec.InputError, match="add up to the 2 states"):
        ec.deadbeat("[1 1; 0 1]", [0, 1], (3,))
    with pytest.raises(ec.InputError, match="K must be 1x2"):
        ec.is_deadbeat("[1 1; 0 1]", [0, 1], [1, 2, 3])
    with pytest.raises(ec.LimitExceeded):
        ec.deadbeat("[1 1; 0 1]", [0, 1], delay=10**6)


def test_published_plants_come_to_rest(plants):
    files = sorted(plants.glob("dtdsx_*.json"))
    assert files
    for file in files:
        G = ec.load(file)
        time = ec.reachability_indices(G)[0]
        assert (rational(G.A - G.B @ ec.deadbeat(G)) ** time).is_zero_matrix
        states = G.A**0
        for K in ec.terminal_lq(G, horizon=20).gains:
            states = (G.A - G.B @ K) @ states
        assert states.is_zero
