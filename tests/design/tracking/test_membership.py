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


@pytest.mark.parametrize("G", ["(2-s)/(s+1)^2", "(2-s)/(s+1)", "(s^2-2)/(s+1)^3"])
def test_attained_has_the_optimal_input_as_its_witness(G):
    best = ec.tracking(G, "step")
    assert ec.tf(G) * best.attained.witness - ec.tf("1/s") == best.optimal_error


@pytest.mark.parametrize(
    ("G", "r", "K"),
    [
        ("(2-s)/((s-1)(s+3))", "1/s", None),
        ("1/s", "1/s", "2"),
        ("1/(s^2+1)", "1/s", "3(s^2+s+1)/(s(s+5))"),
        ("(s^2+4)/(s+1)^3", "1/s", "0.1/s"),
        ("1/(s+1)", "(s^2+4)/(s(s+1)^2)", "1/s"),
        ("(s^2+4)/(s(s+1)^2)", "(s^2+9)/(s+2)^3", "0.1"),
        ("1/(z+1)", "z/(z-1)", "(0.5-0.25z)/(z-1)"),
    ],
)
def test_the_errors_of_a_unity_loop_are_those_of_stabilizing_controllers(G, r, K):
    G, r = ec.tf(G), ec.tf(r)
    best = ec.tracking(G, r, unity_feedback=True)
    for Q in (0, 3):
        e = best.error(Q)
        assert ec.is_stable(e) and ec.is_internally_stable(G, -(r + e) / (G * e))
    if K is not None:
        assert ec.is_internally_stable(G, K)
        e = -r / (1 + G * ec.tf(K))
        assert best.error(best.is_achievable(e).witness.Q) == e


def test_a_zero_reference_is_followed_from_rest():
    assert ec.best_initial_state(ec.ss("(2-s)/((s+1)(s+3))"), 0) == [[0], [0]]


def test_an_enclosed_optimum_has_its_input_too():
    with ec.limits(field_degree=1):
        best = ec.tracking("(s^2-2)/(s+1)^2", "step")
        u = best.attained.witness
    assert not best.is_exact
    # The error is -2/(s + sqrt(2)), so at s = 1 it is 2 - 2 sqrt(2), where G = -1/4 and r = 1.
    assert float(u.rational_function()(1)) == pytest.approx(-4 * (3 - 2 * 2**0.5))


def test_the_weighted_output_is_the_response_to_its_input():
    G = ec.tf("(2-s)/(s+1)^2")
    design = ec.tracking(G, "step").weighted(0.5)
    assert design.output == G * design.input
