import warnings
from math import pi

import numpy as np
import pytest

import exactctrl as ec
from tests.hinf_oracles import assert_achieves

P = ec.tf("[1/(s+1), 2/(s+3), 0; 1/(s+1), (s-1)/(s+2)^2, 1/(s+4)]")
K = ec.tf("[1, 0; 1/(s+5), 2; 0, 3]")
I2 = ec.tf("[1 0; 0 1]")
W1 = "(0.5s+0.2)/(s+0.002)"


def test_a_broken_assumption_is_named():
    G = ec.ss("[1/s^2 1/s^2; 0 1; 1/s^2 1/s^2]")
    verdict = ec.hinf_assumptions(G, 1, 1)
    assert G.nstates == 2 and not verdict and verdict.witness.failed == ("D21_rank",)
    assert "D21 lacks full row rank" in verdict.reason
    assert_achieves(ec.hinfsyn(G, 1, 1))


@pytest.mark.parametrize(
    ("G", "failed"),
    [
        ("[0, 1; 1, 1/(s-1)]", ()),
        ("[0, 1/(s+1); 1, 0]", ("D12_rank",)),
        ("[0, (s^2+4)/(s+1)^2; 1, 0]", ("control_pencil",)),
        ("[0, 1; s/(s+1), 0]", ("measurement_pencil",)),
        ("[1/(s-1), 1; 1/(s-1) + 2, 0]", ("stabilizable",)),
        ("[1/(s-1), 1/(s-1) + 2; 1, 0]", ("detectable",)),
        ("[1/(s+1), 0; 1, 0]", ("D12_rank", "control_pencil")),
        ("[0, 1/z; 1/z, 0]", ()),
        ("[0, (z+1)/z; 1, 0]", ("D12_rank", "control_pencil")),
    ],
)
def test_each_assumption(G, failed):
    verdict = ec.hinf_assumptions(G, 1, 1)
    assert verdict.witness.failed == failed and bool(verdict) == (not failed)


def test_the_frequency_at_fault():
    lost = ec.hinf_assumptions("[0, (s^2+4)(s^2+2)/(s+1)^4; 1, 0]", 1, 1).witness.control_pencil
    assert [float(w) for w in lost.witness.frequencies] == pytest.approx([2**0.5, 2])
    lost = ec.hinf_assumptions(ec.tf("[0, 1; (z^2+1)/z^2, 0]", dt=0.5), 1, 1).witness.measurement_pencil
    assert [float(w) for w in lost.witness.frequencies] == pytest.approx([pi])


def test_augw_closes_to_the_weighted_loops():
    w1, w2, w3 = ec.tf("[1/(s+1), 2]"), ec.tf("s/(s+9)"), ec.tf("[s+1, 2; 1/(s+1), 3s]")
    S = (I2 + P * K).inv()
    loop = ec.tf(ec.lft(ec.augw(P, w1, w2, w3), K))
    assert (loop[:1, :], loop[1:4, :], loop[4:, :]) == (w1 * S, w2 * K * S, w3 * P * K * S)


def test_an_improper_weight_adds_no_state_and_may_cancel_across_channels():
    assert ec.augw("1/(s+1)^2", w3="s^2+1").nstates == 2
    G = ec.tf("[1/(s+1); 1/(s+2)]")
    assert ec.tf(ec.augw(G, w3="[s^2, -s^2]"))[0, 2] == ec.tf("s^2/((s+1)(s+2))")
    assert_achieves(ec.mixsyn("(1-s)/(s+1)^2", W1, w3="s+0.3"))


def test_hidden_modes_of_the_plant_stay():
    with pytest.raises(ec.NoSolution, match="not stabilizable"):
        ec.mixsyn(ec.ss("[-1 0; 0 2]", [1, 0], [1, 1]), W1, 1)


def test_a_multivariable_design_bounds_the_stack():
    design = ec.mixsyn(P, W1, 0.1, "(s+0.3)/(0.1s+1)")
    assert_achieves(design)
    assert design.K.shape == (3, 2)
    assert ec.hinf_norm_below(W1 * (I2 + P * ec.tf(design.K)).inv(), design.gamma)


def test_the_general_problem_is_its_block_diagram():
    A, B, C, D = (np.array(M, float) for M in ([[-1, 2], [0, -3]], [[0], [1]], [[1, 0]], [[2]]))
    E, Cz, Cy = np.array([[1.0], [4]]), np.array([[1.0, -1]]), np.array([[0.0, 1]])
    G = ec.generalized_plant(
        ec.ss(A, B, C, D),
        reference="1/(s+1)",
        input_disturbance=3,
        disturbance="s/(s+2)",
        noise=5,
        measurement_noise=7,
        error="2/(s+3)",
        control=11,
        state="s+1",
        B_disturbance=E,
        C_state=Cz,
        C_measured=Cy,
    )
    assert (G.nmeas, G.ncon) == (2, 1)
    r, d_u, d, n, v, u = np.diag([1 / 2, 3, 1 / 3, 5, 7, 1])[:, None, :]  # at s = 1
    x = np.linalg.solve(np.eye(2) - A, B @ (u + d_u) + E @ d)
    e = r - C @ x - D @ (u + d_u)
    assert np.array(G.system(1)) == pytest.approx(np.vstack([e / 2, 11 * u, 2 * Cz @ x, e - n, Cy @ x + v]))
    assert_achieves(ec.hinfsyn(G))


@pytest.mark.parametrize(
    ("plant", "w1", "servo", "poles"),
    [
        ("(1-s)/(s+1)^2", "0.2/s", True, "s"),
        ("(1-s)/(s+1)^2", "0.2/s", 7, "s"),
        ("1/(s+1)", "(s+1)/(s^2(s^2+4))", True, "s^2(s^2+4)"),
        ("1/(z-0.5)", "0.2/(z-1)", True, "z-1"),
    ],
)
def test_the_servo_recipe(plant, w1, servo, poles):
    with pytest.raises(ec.NoSolution, match="servo"):
        ec.mixsyn(plant, w1, 0.5)
    design = ec.mixsyn(plant, w1, 0.5, servo=servo)
    S = 1 / (1 + plant * ec.tf(design.K))
    assert ec.poly(poles).divides(S.num) and ec.is_internally_stable(plant, design.K)
    assert ec.tf(design.closed_loop)[0, 0] == w1 * S and ec.hinf_norm_below(w1 * S, design.gamma)


def test_a_servo_in_one_channel():
    S = (I2 + P * ec.tf(ec.mixsyn(P, "diag(0.1/s, 0.5)", 0.5, servo=True).K)).inv()
    assert S(0)[0, :].is_zero and not S(0)[1, :].is_zero


def test_a_minor_loop_moves_a_pole_off_the_axis():
    G, F = ec.tf("1/(s(s+1))"), ec.tf("2(s+1)/(s+3)")
    design = ec.mixsyn(G, W1, 0.1, minor_loop=F)
    assert not design.regularization and ec.is_internally_stable(G, design.K)
    assert ec.tf(design.closed_loop)[0, 0] == W1 / (1 + ec.feedback(G, F) * (ec.tf(design.K) - F))


def test_scaling_undoes_a_change_of_units():
    inputs, outputs = ec.tf("diag(1, 1000, 10)"), ec.tf("diag(100, 1)")
    plain = ec.mixsyn(P, W1, 0.1)
    changed = outputs.inv() * P * inputs.inv()
    design = ec.mixsyn(changed, W1, 0.1, input_scale=[1, 1000, 10], output_scale=[100, 1])
    assert float(design.gamma) == pytest.approx(float(plain.gamma), rel=1e-3)
    S = (I2 + changed * ec.tf(design.K)).inv()
    assert ec.tf(design.closed_loop)[:2, :] == W1 * outputs * S * outputs.inv()


@pytest.mark.parametrize(
    ("plant", "w1", "w3", "conflict"),
    [
        ("1/(s+1)", "10/(s+1)", 3, True),
        ("(s+2)/(s+1)", 1.5, 1.5, True),
        ("(s+2)/(s+1)", 1.4, 1.4, False),
        ("1/(s+1)", "100s/(s^2+s+900)", "s/10", True),
        ("1/(z-0.5)", "1/(z-0.9)", 2, True),
        ("diag((s+2)/(s+1), 1)", "diag(9, 0)", "diag(0, 9)", False),
        ("diag((s+2)/(s+1), 1)", "[9, 9]", "[9, 9]", True),
    ],
)
def test_the_warning_about_s_plus_t(plant, w1, w3, conflict):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        design = ec.mixsyn(plant, w1, 0.01, w3, gap=0.01)
    assert [str(warning.message) for warning in caught] == list(design.warnings)
    assert bool(design.warnings) == conflict == (design.gamma > 1.05)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "at least one weight"),
        ({"w1": "s+1"}, "w1 is improper"),
        ({"w3": "s^2"}, "w3 is improper"),
        ({"w2": "[1, 2]"}, "w2 must be one transfer function or have 3 columns"),
        ({"w1": "1/(z-0.5)"}, "w1: mixed time bases"),
        ({"w1": 1, "servo": True}, "servo needs"),
        ({"w1": "1/s", "servo": -1}, "servo must be positive"),
        ({"w1": 1, "input_scale": [1, 0, 1]}, "invertible"),
        ({"w1": 1, "output_scale": [1, 2, 3]}, "output_scale must be"),
        ({"w1": 1, "minor_loop": "[1, 2]"}, "minor_loop must be 3x2"),
    ],
)
def test_bad_weights(options, message):
    with pytest.raises(ec.InputError, match=message):
        ec.mixsyn(P, **options)


def test_bad_general_problems():
    with pytest.raises(ec.InputError, match="at least one of error"):
        ec.generalized_plant(P)
    with pytest.raises(ec.InputError, match="C_state has no effect"):
        ec.generalized_plant("1/s", error=1, C_state=[1])
