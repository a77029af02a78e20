"""A form L/d whose d lacks a pole has no loop polynomial, even where the formula gives a polynomial."""

import pytest

import exactctrl as ec

TWINS, FIRST_ONLY = ("[1, 0; 0, 1]", "s - 1"), "[3, 0; 0, 0]"


@pytest.mark.parametrize(
    "ask",
    [
        lambda: ec.is_internally_stable(ec.ctf(*TWINS), FIRST_ONLY),
        lambda: ec.is_internally_stable(FIRST_ONLY, ec.ctf(*TWINS)),
        lambda: ec.for_all(ec.is_internally_stable, ec.ctf(*TWINS), "[k, 0; 0, 0]", where="k > 2"),
    ],
)
def test_a_second_unstable_pole_is_not_overlooked(ask):
    with pytest.raises(ec.InputError, match="not realizable"):
        ask()


def test_a_form_with_both_poles_gets_its_verdict():
    P = ec.ctf("[s - 1, 0; 0, s - 1]", "(s - 1)^2")
    assert not ec.is_internally_stable(P, FIRST_ONLY) and ec.is_internally_stable(P, "[3, 0; 0, 3]")
    assert ec.certify(ec.for_all(ec.is_internally_stable, P, "[k, 0; 0, 3]", where="k > 1"))
    assert ec.is_internally_stable(P, ec.ctf("[s + 3, 0; 0, 3]", 1))  # an improper form is allowed
