import pickle
from fractions import Fraction

import mpmath
import numpy
import pytest

import exactctrl as ec

FRAGILE = "1/((s-10)(s-20)(s-30)(s+400)(s+500)(s+600))"
PLANTS = [
    "1/(s-1)",
    "(s+2)/(s-1)",
    "[1/(s-1), 2/(s+2); 1/(s+2), (s-3)/((s+1)(s+2))]",
    "[1/(z-2); z/(z^2+1)]",
    "[1/s^2, (s+3)/(s+1)]",
    "[2, 3]",
    ec.ss("diag(1, -2, -3)", [1, 0, 1], [1, 1, 0]),
]


def loop_is_stable(P, K, sign):
    """By eigenvalues at 40 digits, from the doubles that a user would store."""
    P = ec.ss(P)
    if not P.nstates + K.nstates:
        return True
    stored = (numpy.array(M) for M in K[:, K.ninputs - P.noutputs :].matrices)
    exact = (
        ec.matrix([[Fraction(x) for x in row] for row in M]) if M.size else ec.Matrix.zeros(*M.shape)
        for M in stored
    )
    A = ec.feedback(P, ec.StateSpace(*exact, K.dt), sign).A
    with mpmath.workdps(40):
        poles = mpmath.eig(mpmath.matrix(A.to_sympy().tolist()))[0]
        return all(abs(p) < 1 if P.is_discrete else p.real < 0 for p in poles)


@pytest.mark.parametrize("pole", [None, -0.5])
@pytest.mark.parametrize("P", PLANTS, ids=str)
def test_robust_factors_are_doubly_coprime(P, pole):
    f, G = ec.youla(P, pole=pole, robust=True), ec.tf(P)
    p, m = G.shape
    assert f.N == G * f.D and f.N_left == f.D_left * G
    assert f.X * f.D + f.Y * f.N == ec.Matrix.identity(m)
    assert f.N_left * f.Y_left + f.D_left * f.X_left == ec.Matrix.identity(p)
    assert f.X * f.Y_left == f.Y * f.X_left
    assert all(ec.is_stable(factor) for _, factor in f._shown())
    assert f.controller() == f.X.inv() * f.Y
    assert f.parameter(f.controller(Q := f.Y / 7)) == Q
    assert pole is None or {*ec.poles(f.D)} <= {pole}
    assert loop_is_stable(P, ec.round_controller(P, f.controller()).K, -1)


@pytest.mark.parametrize("P", PLANTS, ids=str)
def test_a_robust_match_is_exact(P):
    T = ec.youla(P).N * ec.tf("1/(2z-1)" if "z" in str(P) else "3/(s+3)")
    C = ec.match_model(P, T, robust=True)
    W = ec.dual_model(P, C)
    assert ec.is_stable(W)
    assert ec.closed_loop_maps(P, W).W_ry == T
    assert loop_is_stable(P, ec.round_controller(P, C, 1).K, 1)


def test_a_fragile_design_is_refused_with_a_remedy_that_works():
    with pytest.raises(ec.Undecided, match="too fragile.*robust=True") as refusal:
        ec.round_controller(FRAGILE, ec.youla(FRAGILE).controller())
    assert 16 < pickle.loads(pickle.dumps(refusal.value)).digits < 60
    assert f"needs {refusal.value.digits} significant" in str(refusal.value)
    found = ec.round_controller(FRAGILE, ec.youla(FRAGILE, robust=True).controller())
    assert loop_is_stable(FRAGILE, found.K, -1)


def test_new_coordinates_cure_a_companion_form():
    P, K = "1/(z-1)", ec.tf("0.001 (0.01/(z-0.99))^10")
    assert not loop_is_stable(P, ec.ss(K), -1)
    found = ec.round_controller(P, K)
    assert found.coordinates == "normalized" and found.digits <= 6
    assert loop_is_stable(P, found.K, -1)
    assert float(ec.dcgain(found.K)) == pytest.approx(0.001, rel=1e-9)
    assert all(x == Fraction(float(x)) for M in found.K.matrices for x in M.entries)


def test_the_digits():
    # The loop is stable for gains above 1.23441, and 1.23446 rounds to 1.2345, 1.234, 1.23, ...
    assert ec.round_controller("1/(s-1.23441)", "1.23446").digits == 5
    with pytest.raises(ec.Undecided, match="needs 21 significant"):
        ec.round_controller("1/(s-1)", "1 + 10^-20")
    with pytest.raises(ec.Undecided, match="overflow"):
        ec.round_controller("1/(s-1)", "10^400")


def test_a_sampled_plant():
    P = ec.c2d(ec.ss("1/(s^3 + s - 1)"), 0.1)
    found = ec.round_controller(P, ec.youla(P, robust=True).controller())
    assert loop_is_stable(P.map_coefficients(lambda x: x.rounded(25)), found.K, -1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("1/(s-1)", "-2"), "before rounding.*with sign=1 it does"),
        (("1/(s-1)", "(s-1)/(s+1)"), "before rounding"),
        (("1/(s-1)", "[1/(s-3), 2]"), "before rounding"),
        (("1", "-1"), "ill-posed"),
        (("1/(s-1)", "s+2"), "K is improper"),
        (("1/(s-1)", "k"), "needs numbers"),
        (("1/(s-1)", "[2; 2]"), "K must have 1 row"),
        (("1/(s-1)", "1/z"), "time bases"),
        (("1/(s-1)", 2, 0), "sign"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(ec.InputError, match=words):
        ec.round_controller(*arguments)


def test_a_hidden_unstable_mode_is_refused():
    with pytest.raises(ec.NoSolution, match="hidden mode"):
        ec.youla(ec.ss("diag(1, 2)", [1, 1], [1, 0]), robust=True)


def test_worked_solutions(handout):
    P = "1/(s(s-1))"
    assert "LQ regulator" in str(ec.explain(ec.youla(P, robust=True)))
    assert "exactly at" in str(ec.explain(ec.youla(P, pole=-2, robust=True)))
    assert "prefilter" in str(ec.explain(C := ec.match_model(P, "1/(s+1)^2", robust=True)))
    assert "nearest double" in handout(ec.round_controller(P, C, 1))


def test_commands(cli):
    assert cli("deadbeat", "[0]", "[1 1]", "--poles", "[-2]", "--robust").out.startswith("K:")
    assert "--robust does not go" in cli("deadbeat", "[1]", "[1]", "--family", "--robust").err
    assert "D = [-1.3333333333333333]" in cli("dual-model", "1/(s-1)", "--controller", "-4/3", "--round").out
    assert "too fragile" in cli("dual-model", FRAGILE, "--youla", "--round").err
    assert (
        cli("dual-model", FRAGILE, "--youla", "--robust", "--round", "--json").json["result"]["digits"] < 16
    )


@pytest.mark.parametrize("name", ["magnetic_tape", "underwater_servo"])
def test_published_plants_whose_plain_design_is_too_fragile(plants, name):
    P = ec.load(plants / f"ctdsx_{name}.json")
    with pytest.raises(ec.Undecided, match="too fragile"):
        ec.round_controller(P, ec.youla(P).controller())
    assert loop_is_stable(P, ec.round_controller(P, ec.youla(P, robust=True).controller()).K, -1)


def test_a_robust_match_is_rounded_in_the_states_that_it_was_designed_in():
    P = ec.ss("[0 1 0; -2 -1 1; 1 0 1]", "[0 1; 1 0; 0 1]", "[1 0 0; 0 0 1]")
    C = ec.match_model(P, "[1/(s+2)^2; 0]", robust=True)
    found, afresh = (ec.round_controller(P, K, 1) for K in (C, ec.ctf(C.L, C.d)))
    assert ec.ctf(found._unrounded) == C and found.coordinates == "given"
    assert found.K.nstates == afresh.K.nstates == C.d.degree
