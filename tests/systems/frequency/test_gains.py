"""The gain at one frequency in each of its forms, against singular values from numpy."""

from decimal import ROUND_FLOOR, Context
from math import inf

import numpy as np
import pytest

import exactctrl as ec
from exactctrl.systems.frequency import hinf_norm
from exactctrl.systems.frequency.long_gain import LongGain
from exactctrl.systems.frequency.singular_value_level import FractionGain, StateGain
from tests import hinf_oracles


def model(outputs, inputs):
    rng = np.random.default_rng(4)
    shapes = (3, inputs), (outputs, 3), (outputs, inputs)
    B, C, D = (ec.matrix(rng.integers(1, 30, shape).tolist()) / 7 for shape in shapes)
    return ec.ss("[-1 5 1; -6 -2 2; 1 -1 -4]", B, C, D)


@pytest.mark.parametrize("shape", [(1, 1), (2, 3), (3, 2)])
def test_the_floor_of_a_gain_is_the_singular_value_cut_off_after_its_digits(shape):
    G = model(*shape)
    pair = G.characteristic_pair()
    for gain in (StateGain(G), FractionGain(*pair, False), LongGain(*pair, False, G)):
        for omega in (0, 0.3, 5.5, inf):
            value = hinf_oracles.gain(G, omega)
            for digits in (3, 4, 9):
                cut = Context(digits, ROUND_FLOOR).create_decimal(value * (1 + 1e-14))
                assert gain.floor(omega if omega == inf else ec.scalar(omega), digits) == ec.scalar(str(cut))


def test_a_first_guess_at_the_peak_leaves_one_level_to_test():
    levels = []

    class Guessing(StateGain):
        def first_guess(self):
            return ec.scalar(7)

        def level_polynomial(self, gamma):
            levels.append(gamma)
            return super().level_polynomial(gamma)

    lower, upper, peak = hinf_norm._bracket(Guessing(ec.ss(ec.tf("s/(s^2 + s/2 + 49)"))), None)
    assert (lower, peak, levels) == (2, 7, [upper])


@pytest.mark.parametrize(("damping", "frequency"), [("1/5", 3), ("1e-6", 700), ("1/2", "1/90")])
def test_the_search_in_doubles_climbs_to_a_resonance(damping, frequency):
    """A second-order lag peaks at `ω sqrt(1 - 2ζ²)`."""
    s, zeta, omega = ec.tf("s"), ec.scalar(damping), ec.scalar(frequency)
    G = ec.ss(1 / (s**2 + 2 * zeta * omega * s + omega**2))
    peak = LongGain(*G.characteristic_pair(), False, G)._likely_peak
    assert float(peak / omega) == pytest.approx((1 - 2 * float(zeta) ** 2) ** 0.5, abs=1e-6 * float(zeta))
