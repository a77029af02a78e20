import pytest
import sympy

import exactctrl as ec

t, s = sympy.symbols("t s")


@pytest.mark.parametrize(
    "signal",
    [
        1 - sympy.exp(-t),
        t**2 * sympy.exp(-t / 2) * sympy.cos(3 * t),
        sympy.sin(t) * sympy.cos(2 * t),
        sympy.sin(t) ** 2,
        sympy.sinh(t) * sympy.exp(-2 * t),
        sympy.sin(sympy.sqrt(2) * t),
    ],
)
def test_transforms_agree_with_sympy(signal):
    expected = sympy.laplace_transform(sympy.expand(signal.rewrite(sympy.exp)), t, s, noconds=True)
    assert abs(sympy.N(expected.subs(s, 3), 30) - ec.laplace(signal)(3).evalf(30)) < 1e-25


@pytest.mark.parametrize(
    ("text", "transform"),
    [
        ("step", "1/s"),
        ("2.5 step", "2.5/s"),
        ("3u(t)", "3/s"),
        ("1(t) - e^(-2t)", "1/s - 1/(s+2)"),
        ("sin t", "1/(s^2+1)"),
        ("cos 2t", "s/(s^2+4)"),
        ("A*sin(w*t)", "A*w/(s^2+w^2)"),
        ("1/exp(t)", "1/(s+1)"),
        ("sin(t)^2 + cos(t)^2", "1/s"),
        ("ramp", "1/s^2"),
    ],
)
def test_spellings(text, transform):
    assert ec.laplace(text) == ec.tf(transform)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sin(t + 1)", "multiple of t"),
        ("exp(-t^2)", "multiple of t"),
        ("1/t", "divisor"),
        ("log(t)", "no rational transform"),
        ("sin(t)/s", "whole signal in t"),
        ("t^t", "sum of products"),
        ("t^(1/2)", "integer"),
    ],
)
def test_unreadable_signals(text, message):
    with pytest.raises(ec.InputError, match=message):
        ec.is_bounded_signal(text)


@pytest.mark.parametrize("text", ["t^9999", "sin(t)^9999", "(1 + t + sin(t) + exp(-t))^500"])
def test_huge_signals_are_refused(text):
    with pytest.raises(ec.LimitExceeded):
        ec.laplace(text)


@pytest.mark.parametrize(
    ("r", "bounded"),
    [
        ("0", True),
        ("t*exp(-t)", True),
        ("1/(s(s^2+2))", True),
        ("1", False),
        ("t*sin(t)", False),
        ("exp(t)", False),
    ],
)
def test_bounded_signals(r, bounded):
    assert bool(ec.is_bounded_signal(r)) is bounded


def test_the_witness_names_the_poles():
    witness = ec.is_bounded_signal("1/(s^2 (s - 3)(s + 1)^2 (s^2 + 1))").witness
    assert (witness.unstable, witness.repeated) == ((3,), (0,))
