"""The screening of closed loops, against responses from numpy and peaks that are known in closed form."""

import numpy as np
import pytest

import exactctrl as ec
from exactctrl.design.hinf import screening
from exactctrl.design.hinf.screening import Response, is_worth_screening, plainly_fails
from tests.hinf_oracles import arrays


def loop(discrete=False):
    """Stable in both kinds of time, with complex poles and states of very different scales."""
    rng, T = np.random.default_rng(2), ec.Matrix.diagonal([1, 1000, ec.scalar("1/100")])
    B, C, D = (ec.matrix(rng.integers(-9, 10, shape).tolist()) for shape in ((3, 2), (4, 3), (4, 2)))
    return ec.ss(T.inv() @ ec.matrix("[-3 5 1; -6 -2 2; 1 -1 -4]") @ T / 10, T.inv() @ B, C @ T, D, discrete)


def singular_values(G, point):
    A, B, C, D = arrays(G)
    return np.linalg.svd(D + C @ np.linalg.solve(point * np.eye(len(A)) - A, B), compute_uv=False)


def test_the_response_is_that_of_the_matrices():
    G, points = loop(), [0j, 0.7j, 0.6 + 0.8j, -2 + 30j]
    response, expected = Response(G), np.array([singular_values(G, point) for point in points])
    assert np.allclose(response.singular_values(points), expected, rtol=1e-10)
    assert np.allclose([response.refined_gain(point) for point in points], expected[:, 0], rtol=1e-10)


def test_refinement_recovers_the_digits_that_cancel_in_doubles():
    """The two modes differ by 1e-12, and the output is 1e12 times the difference of their states."""
    G = ec.ss("[-1 0; 0 -1.000000000001]", "[1; 1]", "[1e12 -1e12]", 0)
    for point in (2j, 0.6 + 0.8j):
        assert Response(G).refined_gain(point) == pytest.approx(abs(point + 1) ** -2, rel=1e-9)


@pytest.mark.parametrize("discrete", [False, True])
def test_the_likely_peak_is_on_the_boundary_and_near_the_highest(discrete):
    G = loop(discrete)
    point, gain = Response(G).likely_peak()
    assert (abs(point) - 1 if discrete else point.real) == pytest.approx(0)
    assert gain == pytest.approx(singular_values(G, point)[0])
    boundary = np.exp(1j * np.linspace(0, np.pi, 300)) if discrete else 1j * np.linspace(0, 3, 300)
    assert gain > 0.99 * max(singular_values(G, point)[0] for point in boundary)


@pytest.mark.parametrize(
    ("G", "peak"),
    [
        ("1/(s^2 + 2e-5 s + 49)", 1 / 14e-5),
        ("1/(z^2 + 0.99999)", 1e5),
        ("1/(z^2 - z + 0.99999)", 1e5 / 0.75**0.5),
        ("1/(1e4 s + 1)", 1),
        ("s/(s + 1e4)", 1),
        ("0.001/(z - 0.999)", 1),
        ("0.001/(z + 0.999)", 1),
        ("s/((s + 100)(s + 300))", 1 / 400),
    ],
)
def test_a_level_just_under_a_narrow_or_distant_peak_fails(G, peak):
    G = ec.ss(ec.tf(G))
    assert plainly_fails(G, ec.scalar(peak * 0.99)) and not plainly_fails(G, ec.scalar(peak * 1.0001))


def test_a_pole_at_zero_does_not_spoil_the_grid():
    G = ec.ss("[0 0; 0 -1]", "[0; 1]", "[1 1]", 0)
    assert Response(G).likely_peak()[1] == pytest.approx(1, rel=0.01)


def test_a_gain_that_exceeds_the_level_by_rounding_alone_is_left_to_the_proof():
    all_pass = ec.ss(ec.tf("(s - 3)/(s + 3)"))
    assert [plainly_fails(all_pass, 1 - ec.scalar(x)) for x in ("1e-12", "1e-7")] == [False, True]


@pytest.mark.parametrize(
    ("poles", "discrete", "is_unstable"),
    [
        ("[-5 0; 0 1e-3]", False, True),
        ("[-1e-3 9; -9 0]", False, False),
        ("[0.5 0; 0 -1.001]", True, True),
        ("[0 0.999; -0.999 0]", True, False),
    ],
)
def test_an_unstable_loop_fails_but_a_large_one_only_on_trust(monkeypatch, poles, discrete, is_unstable):
    G, level = ec.ss(poles, "[1; 1]", "[1 1]", 0, discrete), ec.scalar("1e9")
    assert plainly_fails(G, level) == is_unstable
    monkeypatch.setattr(screening, "LARGE_LOOP", 2)
    assert plainly_fails(G, level, trusting=True) == is_unstable and not plainly_fails(G, level)


def test_a_pole_within_the_rounding_of_the_largest_does_not_look_unstable():
    assert not Response(ec.ss("[-1e9 0; 0 1e-3]", "[1; 1]", "[1 1]", 0)).looks_unstable()


@pytest.mark.parametrize(
    ("states", "outputs", "inputs", "is_worth"),
    [(16, 2, 8, True), (15, 8, 8, False), (63, 5, 3, False), (63, 1, 8, False), (64, 1, 1, True)],
)
def test_screening_is_for_many_states_or_many_channels(states, outputs, inputs, is_worth):
    shapes = (states, states), (states, inputs), (outputs, states), (outputs, inputs)
    assert is_worth_screening(ec.ss(*(ec.Matrix.zeros(*shape) for shape in shapes))) == is_worth
