"""The choice among the roundings of a controller, for loops whose norms are known in closed form."""

import pytest

import exactctrl as ec
from exactctrl.design.hinf.candidates import Selection
from exactctrl.design.hinf.plant import GeneralizedPlant

s, TEN = ec.tf("s"), ec.scalar(10)


def matching(target, weight=s**0):
    """The plant whose closed loop is `weight (target - K)`."""
    top = ec.ss(ec.tf([[weight * target, -weight], [1, 0]]))
    return GeneralizedPlant(top, 1, 1)


@pytest.mark.parametrize("digits", [4, 6, 10, 16])
def test_the_shortest_rounding_that_meets_the_level_is_chosen(digits):
    """The error of a rounding of 1/3 is a third of the unit of its last digit."""
    target = 1 / (3 * (s + 1))
    found, proof = Selection(matching(target), TEN**-digits).best(ec.ss(target), 20)
    assert proof and (found.digits, found.lag) == (digits, 0)
    assert ec.tf(found.K) == (1 - TEN**-digits) * target


def test_no_rounding_is_chosen_past_the_digits_that_are_known():
    target = 1 / (3 * (s + 1))
    selection = Selection(matching(target), TEN**-10)
    assert selection.best(ec.ss(target), 8) is None and not selection.unjudged


def test_a_rounding_that_makes_the_loop_ill_posed_is_passed_over():
    P = GeneralizedPlant(ec.ss(-1, "[0 0]", "[0; 0]", "[0 1; 1 1/2]"), 1, 1)
    found, _ = Selection(P, TEN**9).best(ec.ss(-1, 1, 0, "2.0001"), 20)
    assert found.digits == 5


@pytest.mark.parametrize("slowest", [0, 1, 3, 7, 8])
def test_a_fast_pole_is_slowed_by_the_largest_lag_that_meets_the_level(slowest):
    """With `K = 7s/(1 + τs)` the loop is `τs²/((1 + τs)(s + 2)²)`, whose norm is between `τ/5` and `τ`."""
    K = ec.ss(7 * s / (1 + s / (3 * 10**8)))  # short itself, but not once it is slowed
    found, proof = Selection(matching(7 * s, 1 / (7 * (s + 2) ** 2)), TEN**-slowest * 3 / 2).best(K, 20)
    assert proof and found.digits <= max(4, slowest + 2)
    assert found.lag == (TEN**-slowest if slowest < 8 else 0)
    assert float(found.K.A[0, 0]) == pytest.approx(-1 / (float(found.lag) + 1e-8 / 3), rel=1e-3)


@pytest.mark.parametrize(
    ("own", "pole", "is_slowed"),
    [(2, 3000, False), (2, 30000, True), (200, 30000, True), (2000, 30000, False)],
)
def test_only_a_pole_that_is_fast_and_far_faster_than_the_plant_is_slowed(own, pole, is_slowed):
    found, _ = Selection(matching(s**0, 1 / (s + own)), TEN).best(ec.ss(pole / (s + pole)), 20)
    assert found.lag == (ec.scalar(2) / own if is_slowed else 0)
