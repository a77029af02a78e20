"""Conditions are sufficient: where none vanishes, substituting before or after gives one answer."""

import itertools
import operator
import pickle

import pytest

import exactctrl as ec

M, P = ec.matrix, ec.poly


def order(G):
    return ec.tf(G), G.nstates


def same(x):
    return x


CASES = {
    "kernel": (ec.Matrix.kernel, [M("[a, 0; 0, b]")], lambda K: K.ncols),
    "solve": (ec.Matrix.solve, [M("[a, 1]"), M("[a]")], same),
    "no solution": (ec.Matrix.solve, [M("[1; 1]"), M("[a; b]")], same),
    "gcd": (ec.Polynomial.gcd, [P("s + a"), P("s + b")], same),
    "gcd of constants": (ec.Polynomial.gcd, [P("a"), P("b")], same),
    "lcm": (ec.Polynomial.lcm, [P("s + a"), P("s + 1")], same),
    "remainder": (operator.mod, [P("a*s + 1"), P("a*s + 1")], same),
    "resultant": (ec.Polynomial.resultant, [P("2s + 1"), P("a*s^2 + s + b")], same),
    "rank": (ec.TransferMatrix.rank, [ec.tf("a/(a*s + 1)")], int),
    "quotient": (operator.truediv, [ec.tf("a/(s+1)"), ec.tf("a/(s+2)")], same),
    "sum with states": (operator.add, [ec.ss("1/s"), ec.tf("(s+a)/(s+1)")], order),
    "append": (ec.append, [ec.ss("1/s"), ec.tf("a/(s+1)")], order),
    "improper": (ec.is_stable, [ec.tf("(a*s^2 + 1)/(s+1)")], bool),
    "infinite gain": (ec.dcgain, [ec.tf("(s+a)/s")], same),
    "feedthrough": (ec.h2_norm_squared, [ec.tf("(a*s + 1)/(s+2)")], same),
    "unstable": (ec.h2_norm_squared, [ec.tf("a/(s-1)")], same),
    "partial fractions": (ec.partial_fractions, [ec.tf("s/(a*s + 1)")], lambda parts: parts.polynomial),
}


def outcome(function, arguments, view):
    try:
        answer = function(*arguments)
    except ec.NoSolution as error:
        return None, error.conditions
    return view(answer), answer.conditions


def at(x, point):
    if isinstance(x, tuple):
        return tuple(at(y, point) for y in x)
    return x.subs(point) if hasattr(x, "subs") else x


@pytest.mark.parametrize("name", CASES)
def test_conditions_are_sufficient(name):
    function, arguments, view = CASES[name]
    generic, conditions = outcome(function, arguments, view)
    points = [{"a": a, "b": b} for a, b in itertools.product([-1, 0, 1, 2, 3], repeat=2)]
    allowed = [point for point in points if all(c.subs(point) != 0 for c in conditions)]
    assert allowed
    for point in allowed:
        assert outcome(function, at(tuple(arguments), point), view)[0] == at(generic, point)


def test_conditions_survive_pickling_substitution_and_a_changed_argument():
    K = pickle.loads(pickle.dumps(M("[a*b - 1]").kernel()))
    assert K.subs(a=1).conditions == (ec.scalar("b - 1"),)
    assert K.subs(a=1, b=1).conditions == (0,)
    assert K.subs(a=1, b=2).conditions == ()
    other = [1, "a"]
    g = P("s + 1").gcd(other)
    other[1] = "b"
    assert g.conditions == (ec.scalar("a - 1"),)


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (ec.diophantine, [P("s^2 + a"), P("s + 1"), P("s^3")]),
        (ec.bezout, [P("s + a"), P("s + 1")]),
        (ec.routh_table, [P("s^4 + s^3 + a*s^2 + s + a - 1")]),
        (ec.jury_table, [P("z^2 + z + a")]),
        (ec.luenberger, [M("[0 1; a 0]"), M("[0; a]")]),
        (ec.kalman_decomposition, [ec.ss("[a 0; 0 1]", [1, 0], [1, 1])]),
        (ec.partial_fractions, [ec.tf("1/(s^2 - a - 1)")]),
    ],
)
def test_a_result_takes_values_in_one_call(function, arguments):
    assert function(*arguments).subs(a=3) == function(*(x.subs(a=3) for x in arguments))


def test_a_result_refuses_values_that_break_its_conditions():
    with pytest.raises(ec.InputError, match="K - 6 zero"):
        ec.routh_table("s^3 + 3s^2 + 2s + K").subs(K=6)


def test_a_period_is_checked_when_it_is_substituted():
    G = ec.tf("K/(z+1)", dt="T")
    assert G.subs(T=2).dt == 2
    for period in (0, -1):
        with pytest.raises(ec.InputError, match="period"):
            G.subs(T=period)
