"""The band of frequencies, the coordinates that are orthonormal over it, and the count of digits."""

from math import prod

import numpy
import pytest

import exactctrl as ec
from exactctrl.design.conditioning.rounding import _denoised, _frequencies, _Loop, _normalized


def with_poles(decades, discrete):
    """The polynomial with poles at `-10^k`, or with their images in the unit disc."""
    factors = (f"(z - 1) + 10^({k}) (z + 1)" if discrete else f"s + 10^({k})" for k in decades)
    return prod(ec.poly(f) / (1 + discrete) for f in factors)


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("decades", [(0,), (3,), (-2, 0, 3), (-5, -2), (1, 4), (-1, -1, 2, 2)])
@pytest.mark.parametrize("scale", [1, -1000])
def test_the_band_reaches_a_decade_past_the_poles(decades, discrete, scale):
    points = numpy.array(_frequencies(with_poles(decades, discrete) * scale, discrete, 100))
    points = (points - 1) / (points + 1) if discrete else points
    assert numpy.angle(points) == pytest.approx(numpy.pi / 2)
    places, low, high = numpy.log10(abs(points)), min(decades) - 1, max(decades) + 1
    assert len(points) == 100 + high - low  # one more for each decade
    width = (high - low) / len(points)
    assert numpy.diff(places) == pytest.approx(width)
    assert low < places[0] < low + width and high - width < places[-1] < high


def test_the_squares_of_the_frequencies_are_doubles():
    points = _frequencies(with_poles((-400, 400), False), False, 1)
    assert 1e-305 < abs(points[0]) ** 2 < 1e-290 and 1e290 < abs(points[-1]) ** 2 < 1e305


@pytest.mark.parametrize(
    "K",
    ["(s+3)/((s-1)(s+2)(s+5))", "[1/(s^2+2s+3), 2 + 1/(s+4)^2]", "1/(z-0.5)^5", "[1/(z-2); z/(z^2+0.25)]"],
)
def test_the_states_respond_orthonormally_and_the_controller_stays(K):
    K = ec.ss(K)
    closed, n = with_poles((-1, 1), K.is_discrete), K.nstates
    found = _normalized(K, closed)
    points = _frequencies(closed, K.is_discrete, n // 2 + 1)  # with their conjugates, more than n
    (A, B, C, D), gram = map(numpy.array, found.matrices), 0
    for s in points:
        states = numpy.linalg.solve(s * numpy.eye(n) - A, B)
        gram += s.imag * (states @ states.conj().T).real
        F, G, H, J = map(numpy.array, K.matrices)
        assert C @ states + D == pytest.approx(H @ numpy.linalg.solve(s * numpy.eye(n) - F, G) + J)
    assert gram == pytest.approx(numpy.eye(n), abs=1e-8)


def test_hidden_modes_are_lost():
    K = ec.ss("diag(-1, -2, -3)", [1, 0, 1], [1, 1, 0])
    assert _normalized(K, ec.poly("s+1")).A == [[-1]]
    assert _normalized(ec.ss(-1, 1, 0, 5), ec.poly("s+1")).nstates == 0


def test_only_entries_far_below_the_largest_are_noise():
    assert _denoised(ec.matrix("[-200, 0.21; -0.2, -0.3; 0.01, 0]"), 3) == ec.matrix(
        "[-200, 0.21; 0, -0.3; 0, 0]"
    )


@pytest.mark.parametrize("zeros", [0, 1, 2, 7, 14, 15, 16, 31, 100, 254, 255])
def test_the_digits_of_a_gain_that_must_stay_above_one(zeros):
    K = ec.ss(ec.matrix(f"1 + 10^-{zeros + 1}"))
    needed = zeros + 2
    assert _Loop(ec.ss("1/(s-1)"), -1).digits(K) == (needed if needed <= 256 else None)


def test_one_digit_may_be_enough():
    assert ec.round_controller("1/(s-1)", "7/3").digits == 1


@pytest.mark.parametrize(("zeros", "coordinates"), [(8, "given"), (9, "normalized")])
def test_the_given_coordinates_stay_if_ten_digits_are_enough(zeros, coordinates):
    K = ec.ss(-10, 1, ec.scalar(f"10 + 10^-{zeros}"), 0)  # the loop is stable for a numerator above 10
    assert ec.round_controller("1/(s-1)", K).coordinates == coordinates


def test_the_zeros_of_the_new_coordinates_are_free_of_noise():
    # Gram-Schmidt keeps the Hessenberg shape of a companion form.
    A = _normalized(ec.ss("1/((s+1)(s+2)(s+3)(s+4)(s+5))"), ec.poly("s+1")).A
    assert all(x == 0 or abs(x) > 1e-20 for x in A.entries) and A.entries.count(0) >= 6
