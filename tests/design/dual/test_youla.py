import pickle
import random

import pytest
import sympy

import exactctrl as ec
from tests import oracles
from tests.design.dual.loops import loop_polynomial, random_plant, random_stable


@pytest.mark.parametrize("seed", range(40))
def test_factors_and_controllers(seed):
    rng = random.Random(seed)
    P = random_plant(rng)
    f = ec.youla(P, pole="-1/5")
    factors = (f.N, f.D, f.X, f.Y, f.N_left, f.D_left, f.X_left, f.Y_left)
    for G in factors:
        assert G.is_proper
        assert set(ec.poles(G)) <= set(ec.poles(f"1/(5{P.var}+1)"))
    assert f.N * f.D.inv() == f.D_left.inv() * f.N_left == ec.tf(P)
    N, D, X, Y, Nl, Dl, Xl, Yl = (G.rational_matrix()(7).to_sympy() for G in factors)
    assert sympy.Matrix([[X, Y], [-Nl, Dl]]) * sympy.Matrix([[D, -Yl], [N, Xl]]) == sympy.eye(sum(P.shape))
    for Q in (0, random_stable(rng, P.ninputs, P.noutputs, P.dt) / 7):
        C = f.controller(Q)
        assert oracles.root_counts(loop_polynomial(P, -C), P.is_discrete)[1:] == (0, 0)
        assert not f.parameter(C) - Q


@pytest.mark.parametrize(
    ("plant", "C"), [("1/(s-1)", "3 + 1/s"), ("[1/s^2; 1/s]", "[2, 3]"), ("(z+2)/(z-1)", "1/(9z)")]
)
def test_a_controller_from_elsewhere_has_a_stable_parameter(plant, C):
    f = pickle.loads(pickle.dumps(ec.youla(plant)))
    assert ec.is_stable(f.parameter(C))
    assert f.controller(f.parameter(C)) == ec.tf(C)


def test_parameters():
    f = ec.youla("b/(s-a)")
    assert f.controller() == ec.tf("(a+1)/b")
    assert ec.scalar("b") in f.conditions
    assert ec.dual_model("b/(s-a)", -f.controller("q")).d == ec.poly("(s+1)^2")


def test_refusals():
    with pytest.raises(ec.NoSolution, match="hidden mode is in the open right half plane: 1"):
        ec.youla(ec.ctf("s-1", "s(s-1)"))
    with pytest.raises(ec.NoSolution, match="does not stabilize"):
        ec.youla("1/(s-1)").parameter("(s-1)/(s+1)")
    for Q, message in [("1/s", "must be stable"), ("s", "improper"), ("[1, 1]", "1x1"), (1, "singular at")]:
        with pytest.raises(ec.InputError, match=message):
            ec.youla("1").controller(Q)


def test_a_plant_whose_fractions_would_be_too_long_is_refused():
    P = ec.ss(ec.Matrix.diagonal([-(k**9) for k in range(1, 31)]), [[1, k] for k in range(30)], [[1] * 30])
    with ec.limits(digits=1000), pytest.raises(ec.LimitExceeded, match="the plant's fractions"):
        ec.youla(P)


def test_the_left_cofactors_are_formed_when_read_also_from_a_pickle():
    factors = ec.youla("[1/(s - 1); 1/(s + 2)]")
    stored = pickle.loads(pickle.dumps(factors))
    assert stored.N_left * stored.Y_left + stored.D_left * stored.X_left == ec.Matrix.identity(2)
    assert stored == factors and hash(stored) == hash(factors)


def test_the_poles_of_separate_channels_do_not_add_up_to_a_refusal():
    halves = ec.matrix([[int(k % 2 == j) for j in range(2)] for k in range(30)])
    P = ec.ss(ec.Matrix.diagonal([-(k**2) for k in range(1, 31)]), halves, halves.T)
    with ec.limits(digits=500):  # all the poles together would suggest 975 digits
        assert ec.youla(P).Y.shape == (2, 2)
