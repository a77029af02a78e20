"""The polynomials and tables that come with an answer on stability."""

import pytest
import sympy

import exactctrl as ec

s, k = sympy.symbols("s k")


@pytest.mark.parametrize("A", [[[0, 1], [-k / 2, sympy.Rational(-3, 2)]], [[-k / 3, 1], [k, -2]]])
def test_the_polynomial_of_a_range_is_the_characteristic_one(A):
    polynomial = sympy.Matrix(A).charpoly(s).as_expr()
    for x in (A, ec.tf(1 / polynomial)):
        assert sympy.expand(ec.stable_range(x).polynomial.to_sympy() - polynomial) == 0


def test_a_parameter_leaves_the_denominators_of_the_polynomial():
    assert ec.stable_range("[0, 1; -2/k, -3/k]").polynomial == ec.poly("k*s^2 + 3s + 2")


def test_the_rows_of_a_table_descend_from_the_degree():
    assert (
        ec.jury_table("2z^3 + z^2 + 0.5").powers
        == ec.routh_table("s^3 + s^2 + 2s + 1").powers
        == (3, 2, 1, 0)
    )
