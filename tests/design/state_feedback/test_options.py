import numpy
import pytest

import exactctrl as ec


@pytest.mark.parametrize("value", ["no", 2, numpy.eye(2)])
@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("predictor", lambda x: ec.deadbeat([[1]], [[1]], delay=1, predictor=x)),
        ("conjugate", lambda x: ec.deadbeat_structures((2, 1), conjugate=x)),
        ("assume_definite", lambda x: ec.terminal_lq([[1]], [[1]], horizon=1, assume_definite=x)),
        ("integrator", lambda x: ec.deadbeat_servo("1/(z-1)", integrator=x)),
        ("deviation", lambda x: ec.deadbeat_servo("1/(z-1)", deviation=x)),
    ],
)
def test_an_option_is_not_guessed_from_its_truth_value(name, call, value):
    with pytest.raises(ec.InputError, match=name):
        call(value)
