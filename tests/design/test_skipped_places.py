"""A None after a model may be the place of its `B`, or ask for a default."""

import warnings
from functools import partial

import pytest

import exactctrl as ec

G = ec.ss("[0 1; 0 0]", [0, 1], [1, 0], 0)
H = ec.ss("[1 1; 0 1]", [0, 1], [1, 0], 0, True)


@pytest.mark.parametrize(
    ("function", "arguments", "skipped"),
    [
        (ec.lqr, (G, None, 5), "Q"),
        (ec.care, (G, 1, None, 5), "R"),
        (ec.dlqr, (H, 1, None, 5), "R"),
        (ec.dare, (H, None, 5), "Q"),
        (ec.lqe, (G, None, 5), "QN"),
        (ec.dlqe, (H, None, 5), "QN"),
        (partial(ec.terminal_lq, horizon=3), (H, None, 5), "Q"),
        (ec.deadbeat_servo, (H, 1, None, 5), "R"),
        (ec.deadbeat_general_form, (H, None, [2]), "structure"),
    ],
)
def test_a_none_with_two_meanings_is_warned_of(function, arguments, skipped):
    with pytest.warns(UserWarning, match=f"not as the default of {skipped};") as record:
        function(*arguments)
    assert record[0].filename == __file__


def test_calls_with_one_meaning_are_silent():
    with warnings.catch_warnings(action="error"):
        K = ec.lqr(G.A, G.B, None, 4).K
        assert K == ec.lqr(G, R=4).K == ec.lqr(G, 1, 4, None).K == ec.lqr(G, None, 1, 4, 0).K
        assert K[0, 0] == ec.scalar("1/2")  # sqrt(q/r), for a double integrator
