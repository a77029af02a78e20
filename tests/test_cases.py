"""Small inputs of the kinds on which floating-point and symbolic tools go wrong."""

import pytest

import exactctrl as ec


def test_repeated_factors_cancel():
    assert ec.ss("(s+1)^3/((s+1)^3 (s+2))").nstates == 1


def test_cancellation_through_a_loop():
    G1, G2 = ec.tf("3/(s+1)"), ec.tf("3/(s^2+4s)")
    assert ec.feedback(G1 * G2 - G2) == ec.tf([-3, 6], [1, 5, 1, 6])


def test_no_invented_zeros():
    G = ec.ss("[0 1 0; 0 0 1e4; 0 -1 -1e3]", "[0; 0; 1e3]", "[1 0 0]")
    assert (ec.tf(G), ec.zeros(G)) == (ec.tf([10**7], [1, 1000, 10000, 0]), ())


@pytest.mark.parametrize(("G", "order"), [("2/(3s+1)", 1), ("(s+1)/(s^2 (s+2))", 3), (5, 0)])
def test_round_trips(G, order):
    assert (ec.tf(ec.ss(G)), ec.ss(G).nstates) == (ec.tf(G), order)


def test_multivariable_poles():
    assert ec.pole_polynomial("diag(1/s, 1/s)") == ec.poly("s^2")


def test_zeros_of_a_non_square_system():
    A = "[-3 5 -7 0; .5 -1.5 .5 -7.5; -5 0 -3 0; -.5 -5 0 .7]"
    G = ec.ss(A, "[1 0 0; 0 -1 0; -2 0 0; 0 1 2]", "[1 0 0 0; 0 -1 0 0]", "[-1 0 0; 2 0 0]")
    assert ec.zero_polynomial(G) == ec.poly([1, -5, -73])


def test_rank_of_a_badly_scaled_pair():
    assert ec.reachability_indices(ec.Matrix.diagonal(range(1, 16)), [1] * 15) == (15,)


def test_rank_with_a_parameter():
    verdict = ec.is_reachable([[0]], [["k"]])
    assert (bool(verdict), verdict.conditions) == (True, (ec.scalar("k"),))


def test_discrete_h2_norm_with_feedthrough():
    assert ec.h2_norm_squared("(z^2-1.45z+0.475)/(z^2-z+0.25)") * 100 == 127
