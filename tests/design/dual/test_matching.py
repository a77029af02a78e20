import random

import pytest

import exactctrl as ec
from tests import oracles
from tests.design.dual.loops import loop_polynomial, random_plant, random_stable


def assert_matches(P, T, **options):
    P, C = ec.ctf(P), ec.match_model(P, T, **options)
    K, r = ec.tf(C), C.ninputs - P.noutputs
    to_input = (ec.tf(ec.Matrix.identity(P.ninputs)) - K[:, r:] * ec.tf(P)).inv() * K[:, :r]
    assert ec.tf(options.get("controlled", P)) * to_input == ec.tf(T)
    assert C.is_proper
    assert oracles.root_counts(loop_polynomial(P, C), P.is_discrete)[1:] == (0, 0)
    return C


@pytest.mark.parametrize("seed", range(60))
def test_whatever_a_stable_input_gives_is_matched(seed):
    rng = random.Random(seed)
    P = random_plant(rng)
    poles = ec.pole_polynomial(ec.tf(P))
    calming = ec.tf(poles, ec.poly([4, 1], P.var) ** poles.degree, P.dt)
    assert_matches(P, ec.tf(P) * calming * random_stable(rng, P.ninputs, rng.randint(1, 2), P.dt))


@pytest.mark.parametrize(
    ("plant", "target", "order"),
    [
        ("1/(s(s+1))", "4/(s^2+2s+4)", 1),
        ("(s-1)/(s(s-2))", "(1-s)/(s+1)^2", 1),
        ("(s+3)/(s^2-1)", "2/(s+2)", 1),
        ("1/(s+1)^3", "1/(s+1)^3", 0),
        ("(s^2-2)/s^3", "(s^2-2)/(s+1)^3", 2),
        ("(z+1/2)/(z-1)^2", "1/z", 1),
        ("[1/s, 1/s; 0, 1/(s-1)]", "diag(1/(s+2), 1/(s+3))", 0),
        ("[(s-1)/s^2, (s-2)/s^2]", "1/(s+1)", 1),
        ("1/(s-1)", 0, 0),
    ],
)
def test_textbook_orders(plant, target, order):
    assert assert_matches(plant, target).d.degree <= order


def test_a_zero_binds_only_its_own_direction():
    P = "[(s-1)/(s+1)^2, 0; 1/(s+1), 1/(s+1)]"
    assert_matches(P, "diag((1-s)/(s+1)^2, 1/(s+2))")
    with pytest.raises(ec.NoSolution, match="zero at 1"):
        ec.match_model(P, "diag(1/(s+2), (1-s)/(s+1)^2)")


def test_outputs_apart_from_the_measurements():
    assert_matches("[1/s^2; 1/s]", "4/(s+2)^2", controlled="1/s^2")
    assert_matches("1/(s-1)", "1/(s+2)^2", controlled="1/((s-1)(s+5))")


@pytest.mark.parametrize(
    ("plant", "target", "cause", "polynomial", "shortfall"),
    [
        ("(s-1)/(s+1)^2", "1/(s+1)", "zero", "s-1", 0),
        ("(s-1)^2/(s+1)^4", "(s-1)/(s+1)^2", "zero", "s-1", 1),
        ("s/(s+1)^2", "1/(s+1)", "zero", "s", 0),
        ("(s^2-2)(s+3)/(s+1)^4", "1/(s+1)", "zero", "s^2-2", 0),
        ("(z+1)/z^2", "1/z", "zero", "z+1", 0),
        ("[(s-1)/s^2, (s-1)/(s+1)^2]", "1/(s+1)", "zero", "s-1", 0),
        ("1/s^3", "1/(s+1)", "relative degree", 1, 2),
        ("[1/z^3, 1/z^2]", "1/z", "relative degree", 1, 1),
        ("1", "s", "relative degree", 1, 1),
        ("[1/s; 1/s]", "[1/(s+1); 0]", "rank", 1, 0),
        ("0", "1", "rank", 1, 0),
        ("1/s", "1/(s-3)", "unstable", "s-3", 0),
        (ec.ctf("s-1", "s(s-1)"), "1/(s+1)", "hidden mode", "s-1", 0),
    ],
)
def test_what_forbids_a_match(plant, target, cause, polynomial, shortfall):
    with pytest.raises(ec.NoSolution) as caught:
        ec.match_model(plant, target)
    found = caught.value.witness
    assert (found.cause, found.polynomial, found.shortfall) == (cause, ec.poly(polynomial), shortfall)


def test_parameters():
    C = ec.match_model("b/(s+a)", "2/(s+2)")
    assert (C, C.conditions) == (ec.ctf("[2/b, (a-2)/b]", 1), (ec.scalar("b"),))
    with pytest.raises(ec.Undecided):
        ec.match_model("(s+c)/s^2", "1/(s+1)")


@pytest.mark.parametrize(
    ("target", "options", "message"),
    [
        ("[1; 1]", {}, "target must have 1 row"),
        ("1/z", {}, "mixed time bases"),
        (0, {"pole": 0}, "pole must be negative"),
        (0, {"controlled": "1/(s-1)"}, "not the plant's"),
        (0, {"controlled": "s"}, "controlled is improper"),
    ],
)
def test_bad_input(target, options, message):
    with pytest.raises(ec.InputError, match=message):
        ec.match_model("1/s", target, **options)
