"""The witness of `is_achievable` holds the input that an error needs, whether or not it is allowed."""

import pytest

import exactctrl as ec


@pytest.mark.parametrize("prefilter", [False, True])
@pytest.mark.parametrize(("G", "r"), [("(2-s)/((s+1)(s+3))", "1/s"), ("(s-1)(s+5)/(s+2)^2", "2/(s^2+4)")])
def test_the_input_of_the_witness_gives_the_error(G, r, prefilter):
    G, r = ec.tf(G), ec.tf(r)
    best = ec.tracking(G, r, prefilter)
    errors = [best.error("1/(s+4)"), best.optimal_error, ec.tf("3/(s+7)"), ec.tf("1/(s-3)"), -r]
    verdicts = [best.is_achievable(e) for e in errors]
    assert verdicts[0] and not any(verdicts[2:])
    for e, verdict in zip(errors, verdicts):
        assert G * verdict.witness.input - r == e
        assert not verdict or best.A + best.B * verdict.witness.Q == e
