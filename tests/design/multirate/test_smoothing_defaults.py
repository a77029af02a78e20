"""The default degree of smoothed gains, the kind of their numbers, and what an adaptive run records."""

import pytest

import exactctrl as ec


@pytest.mark.parametrize("m", [2, 3])
@pytest.mark.parametrize("frequencies", [[0], [1], [0, 1], [1, 2]])
def test_the_default_degree_is_the_least_at_which_J1_vanishes(m, frequencies):
    def design(**options):
        return ec.multirate("(s+2)/(s+1)^3", 1, m, frequencies=frequencies, **options)

    usual = design()
    extra = len(usual.gains[0]) - len(design(extra_degree=0).gains[0])
    assert float(usual.J1) < 1e-20
    assert extra == 0 or float(design(extra_degree=extra - 1).J1) > 1e-10


@pytest.mark.parametrize("weight", [None, "1/(z-0.5)"])
def test_a_cosine_is_enclosed_to_the_digits_that_are_asked_for(weight):
    design = ec.multirate("(s+2)/s^3", 1, 2, frequencies=[1], weight=weight, digits=40)
    for lower, upper in (x.bounds() for G in design.gains for x in G):
        assert 0 < upper - lower < abs(upper) / 10**39


def test_an_adaptive_run_records_the_reference_of_each_sample():
    run = ec.simulate_adaptive(ec.multirate_adaptive(1, 1, 1, 1), "1/(s+1)", [0, 1, 4, 9, 16])
    assert run.reference == (0, 1, 4, 9, 16) and len(run.outputs) == 5
