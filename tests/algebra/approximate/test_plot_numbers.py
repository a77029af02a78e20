"""The floats of a plot, against products of factors, which do not cancel."""

import cmath

import pytest

import exactctrl as ec
from exactctrl.algebra.approximate.plot_numbers import complex_values


def test_values_are_accurate_whether_or_not_the_coefficients_cancel():
    F = ec.tf("1/(s + 1)^40").rational_function()
    points = [2j, -1 + 0.01j]  # the second loses 300 bits
    assert complex_values(F, points) == pytest.approx([(x + 1) ** -40 for x in points], rel=1e-12, abs=0)
    assert cmath.isnan(complex_values(F, [-1 + 0j])[0])
