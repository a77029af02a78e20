import json
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

import exactctrl as ec
from exactctrl.design.hinf import doubles, synthesis
from exactctrl.design.hinf.candidates import prove
from exactctrl.design.hinf.impossibility import Refuter
from tests.hinf_oracles import assert_achieves

P2, W1, W3 = "(1-s)/((2s+1)(5s+1))", "(0.5s+0.2)/(s+0.002)", "(s+0.3)/(0.1s+1)"
UNSTABLE = "[0, 1; 1, 1/(s-1)]"  # the least norm of K S is 2


def assert_near(design, optimum, gap, known_to=0):
    assert_achieves(design)
    assert design.lower <= optimum * (1 + known_to)
    assert optimum * (1 - known_to) < design.gamma <= optimum * (1 + gap)
    assert design.gamma <= design.lower * ec.scalar(1 + gap)


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (("200/((10s+1)(0.05s+1)^2)", "(s/1.5+10)/(s+0.001)", 1), 1.36593),
        ((P2, W1, 0.1, W3), 0.91131),
        (("(s+3)/((s-1)(s^2+0.4s+4))", "(0.4s+1)/(s+0.01)", 0.05, "(s+2)/(0.05s+6)"), 1.08639),
        (("1/(s-1)", None, 1), 2),
        (("(1-s)/(s+2)", "(0.1s+0.5)/(s+0.002)"), 0.6 / 1.002),
    ],
)
def test_regular_problems(problem, optimum):
    design = ec.mixsyn(*problem)
    assert_near(design, optimum, 0.001, known_to=1e-5)
    assert not design.regularization and design.digits <= 6
    assert abs(np.linalg.eigvals(np.array(design.K.A))).max() < 1e5
    assert ec.is_internally_stable(problem[0], design.K)


@pytest.mark.parametrize(
    ("problem", "optimum", "terms"),
    [
        (("(s+1)/(s^2+0.5s+4)", "(2s^2-2.2s+1)/(3s^2+0.2s+0.01)"), 2 / 3, {"eps2"}),
        ((P2, W1), 0.7 / 1.002, {"eps2"}),
        (("(1-s)/(s+1)^4", W1), 0.7 / 1.002, {"eps2"}),
        (("10^-9 (1-s)/(s+1)^2", W1), 0.7 / 1.002, {"eps2"}),
        (("1/z^2", 1), 1, set()),
    ],
)
def test_closed_form_optima(problem, optimum, terms):
    design = ec.mixsyn(*problem)
    assert_near(design, optimum, 0.005)
    assert set(design.regularization.terms) == terms


@pytest.mark.parametrize(
    ("problem", "terms"),
    [
        ((P2, W1, None, W3), {"eps2"}),
        (("1/(s(s+1))", "(0.5s+1)/(s+0.01)", 0.1), {"delta1"}),
        (("(s^2+2)/(s^2(s^2+4))", W1, None, W3), {"eps2", "delta1"}),
        (("1/(z^2-1)", "0.5(z-0.5)/(z-0.99)", 0.1), {"delta1"}),
    ],
)
def test_singular_problems_get_only_the_terms_that_they_need(problem, terms):
    design = ec.mixsyn(*problem)
    assert_achieves(design)
    assert set(design.regularization.terms) == terms and design.gamma <= design.lower * ec.scalar(1.005)
    assert design.plant.system == ec.augw(*problem)
    with pytest.raises(ec.InputError, match="singular"):
        ec.mixsyn(*problem, regularize=False)


def test_a_singular_generalized_plant():
    P = ec.ss("[-0.01 -0.992; 0 -0.75]", "[0.992 0; 0 1]", "[1 -0.8; 0 -1]", "[0.8 0; 1 0]")
    assert_near(ec.hinfsyn(P, 1, 1), 0.8, 0.005)


@pytest.mark.parametrize(("name", "size"), [("scherer_ex7", 1), ("slicot_sb10fd", 2)])
def test_published_problems(plants, name, size):
    path = plants / "hinf" / f"{name}.json"
    assert_near(
        ec.hinfsyn(ec.load(path), size, size), float(json.loads(path.read_text())["gamma_opt"]), 0.001
    )


def test_the_jet_engine(plants):
    P = ec.load(plants / "ctdsx_j100.json")[:3, :]
    design = ec.mixsyn(P, "(0.5s+1)/(s+0.01)", 0.1, "(s+1)/(0.01s+20)")
    assert_achieves(design)
    assert design.K.nstates == 36 and design.gamma <= design.lower * ec.scalar(1.001)


def test_a_lightly_damped_beam():
    beam = sum(ec.tf((-1) ** k, [1, Fraction(k * k, 5000), k**4]) for k in range(1, 5))
    design = ec.mixsyn(beam, "(0.5s+1)/(s+0.01)", 0.01)
    assert_achieves(design)
    assert design.gamma <= design.lower * ec.scalar(1.001)


@pytest.mark.parametrize("seed", range(30))
def test_random_plants_with_any_feedthrough(seed):
    rng = random.Random(seed)
    n, p1, p2, m1, m2 = (rng.randint(1, most) for most in (4, 3, 2, 3, 2))

    def block(rows, columns):
        return ec.matrix([[rng.choice([0, rng.randint(-4, 4)]) for _ in range(columns)] for _ in range(rows)])

    A, B, C = block(n, n) / 2, block(n, m1 + m2), block(p1 + p2, n)
    P = ec.ss(A, B, C, block(p1 + p2, m1 + m2), seed % 3 == 0)
    if not (ec.is_stabilizable(P[:, m1:]) and ec.is_detectable(P[p1:, :])):
        with pytest.raises(ec.NoSolution):
            ec.hinfsyn(P, p2, m2)
        return
    design = ec.hinfsyn(P, p2, m2, gap=0.01)
    assert_achieves(design)
    assert design.closed_loop == ec.lft(P, design.K) and design.K.dt == P.dt
    assert not design.lower or design.gamma <= design.lower * ec.scalar(1.01)
    # A level that was met can never be refuted.
    assert ec.hinfsyn(P, p2, m2, design.gamma * 2).gamma == design.gamma * 2
    if not P.is_discrete:
        found = design.assumptions
        regular = (
            bool(found.D12_rank and found.control_pencil),
            bool(found.D21_rank and found.measurement_pencil),
        )
        assert Refuter(design.plant, regular).obstruction(design.gamma) is None


def test_a_static_plant_meets_parrotts_bound():
    design = ec.hinfsyn("[1 2 0; 3 4 1; 0 1 5]", 1, 1)
    assert design.K.nstates == 0
    assert_near(design, 10**0.5, 0.001)


def test_the_proof_rejects_a_spoiled_controller():
    design = ec.mixsyn(P2, W1, 0.1, W3)

    def judged(K):
        return prove(ec.lft(design.plant.system, K), design.gamma)

    assert judged(design.K)
    assert "exceeds" in judged(design.K * 1.01).reason
    assert "not stable" in judged(-design.K).reason
    hiding = design.K + ec.ss([[1]], [[0]], [[0]])
    assert ec.tf(hiding) == ec.tf(design.K) and not judged(hiding)


def test_a_spoiled_solver_returns_nothing(monkeypatch):
    honest = synthesis.central_controller
    monkeypatch.setattr(synthesis, "central_controller", lambda *arguments: honest(*arguments) * 1.1)
    with pytest.raises(ec.Undecided, match="not a proof of impossibility"):
        ec.hinfsyn(UNSTABLE, 1, 1)


@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_higher_precision_takes_over_from_a_wrong_double(monkeypatch, factor):
    """The fault is the same in every basis, so only the exact proofs can show it."""
    honest = doubles._stabilizing

    def sloppy(H):
        found = honest(H)
        return found and found._replace(X=found.X * factor)

    monkeypatch.setattr(doubles, "_stabilizing", sloppy)
    assert_near(ec.hinfsyn(UNSTABLE, 1, 1), 2, 0.001)


@pytest.mark.parametrize("gap", [0.5, 1e-3, 1e-15])
def test_the_gap(gap):
    design = ec.hinfsyn(UNSTABLE, 1, 1, gap=gap)
    assert design.lower <= 2 < design.gamma <= design.lower * (1 + ec.scalar(gap))


@pytest.mark.parametrize("scale", ["1e-30", "1e30"])
def test_extreme_scales(scale):
    design = ec.mixsyn("1/(s-1)", w2=scale)
    assert 2 < design.gamma / ec.scalar(scale) <= 2.002


def test_an_infimum_of_zero_ends_the_search():
    for design in (ec.mixsyn("1/(s+1)", "1/(s+2)"), ec.mixsyn("1/(s+1)", w2=1)):
        assert_achieves(design)
        assert design.lower == 0 and design.gamma < 0.01


def test_a_given_level_on_both_sides_of_the_optimum():
    level = 2 + Fraction(1, 10**25)
    assert ec.hinfsyn(UNSTABLE, 1, 1, level).gamma == level
    for level in (2, 2 - Fraction(1, 10**25), 0.001):
        with pytest.raises(ec.NoSolution) as refusal:
            ec.hinfsyn(UNSTABLE, 1, 1, level)
        assert refusal.value.witness.gamma == level


@pytest.mark.parametrize(
    ("problem", "gamma", "condition"),
    [
        ((P2, W1, 0.1), 0.4, "feedthrough"),
        ((P2, W1, 0.1, W3), 0.9, "semidefinite"),
        ((P2, W1, None, W3), 0.85, "semidefinite"),
        (("s/(s+1)^2", "2/(s+1)", 1), 1.9, "blind spot"),
        (("(s^2+2)/(s+1)^3", "3s/(s^2+s+2)"), 3, "blind spot"),
        (("1/(s+1)", "s/(s^2+0.1s+4)", 1), 2, "hamiltonian"),
        (("1/(s-1)", None, 1), 1.9, "coupling"),
    ],
)
def test_each_kind_of_proved_impossibility(problem, gamma, condition):
    with pytest.raises(ec.NoSolution, match="no stabilizing controller has a norm below") as refusal:
        ec.mixsyn(*problem, gamma=gamma)
    assert refusal.value.witness.condition == condition
    assert ec.mixsyn(*problem).gamma > gamma


def test_an_unproved_impossibility_is_not_claimed():
    with pytest.raises(ec.Undecided, match="numerical failure"):
        ec.mixsyn("1/(s-sqrt(2))", w2=1, gamma=2.8)


def test_an_exactly_sampled_plant():
    P = ec.c2d("1/((s+1)(s-2))", 0.1)
    design = ec.mixsyn(P, "0.5(z-0.8)/(z-0.99)", 0.1)
    assert_achieves(design)
    assert design.K.dt == P.dt and all(x.is_rational for x in design.K.A.entries)


def test_unstabilizable_and_undetectable_plants_name_their_mode():
    P = ec.ss("[3 0; 0 -1]", "[1 0; 0 1]", "[1 1; 1 1]", "[0 1; 1 0]")
    for G, word in ((P, "stabilizable"), (P.T, "detectable")):
        with pytest.raises(ec.NoSolution, match=f"not {word}.*: 3") as refusal:
            ec.hinfsyn(G, 1, 1)
        assert refusal.value.witness.modes == (3,)


def test_too_many_states_are_refused():
    with ec.limits(size=5), pytest.raises(ec.LimitExceeded, match="states"):
        ec.hinfsyn("[0, 1; 1, 1/s^2]", 1, 1)


def test_a_design_pickles():
    design = ec.mixsyn("1/(s+1)", "1/s", 0.5, servo=True)
    assert pickle.loads(pickle.dumps(design)) == design


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((UNSTABLE,), {}, "nmeas and ncon"),
        ((UNSTABLE, 2, 1), {}, "leave no output"),
        ((UNSTABLE, 0, 1), {}, "nmeas must be at least 1"),
        ((UNSTABLE, 1, 1, 0), {}, "gamma must be positive"),
        ((UNSTABLE, 1, 1), {"regularize": "no"}, "True or False"),
        ((UNSTABLE, 1, 1), {"gap": 5}, "gap is a fraction"),
        (("[s, 1; 1, 1]", 1, 1), {}, "improper"),
        (("[0, 1; 1, 1/(s-a)]", 1, 1), {}, "value of a"),
    ],
)
def test_bad_input(arguments, options, message):
    with pytest.raises((ec.InputError, ec.Undecided), match=message):
        ec.hinfsyn(*arguments, **options)


def test_needlessly_fast_poles_are_slowed():
    design = ec.mixsyn("1/(s+1)", "1/(s+2)", gamma=1e-4)
    assert_achieves(design)
    assert design.lag and abs(np.linalg.eigvals(np.array(design.K.A))).max() < 1e5
    assert "very fast poles" in ec.explain(design).text()


def test_each_constant_is_only_as_small_as_it_must_be():
    design = ec.mixsyn("1/s^2", W1, None, W3)
    assert_achieves(design)
    assert design.regularization.eps2 != design.regularization.delta1
    assert design.gamma <= design.lower * ec.scalar(1.005)


@pytest.mark.parametrize(
    ("problem", "servo", "hint"),
    [
        (("1/(s+1)", "1/s", 1), False, "servo recipe"),
        (("1/(s+1)", "1/(s-1)", 1), False, "mirror"),
        (("s/(s+1)^2", "1/s", 1), True, "without a zero"),
    ],
)
def test_the_hint_suits_the_hidden_mode(problem, servo, hint):
    with pytest.raises(ec.NoSolution, match=hint):
        ec.mixsyn(*problem, servo=servo)


@pytest.mark.parametrize("weights", [(), (0.1, 0.5)])
@pytest.mark.parametrize("plant", ["1/(s^2-s+3)", "1/(s^2+1)"])
def test_a_plant_of_enclosures(plant, weights):
    P = ec.c2d(plant, 0.1)
    design = ec.mixsyn(P, "0.5(z-0.8)/(z-0.99)", *weights)
    assert_achieves(design)
    assert design.lower == 0 and not design.plant.system.is_exact


def test_enclosures_that_cannot_decide_name_the_remedy(tmp_path):
    P = ec.c2d("1/(s^2+1)", 0.1)
    assert not ec.hinf_assumptions(ec.augw(P, 1, 1), 1, 1)
    ec.save(P, tmp_path / "plant.json")  # a file does not know that the poles are on the circle
    with pytest.raises(ec.Undecided, match="rationalize"):
        ec.hinf_assumptions(ec.augw(ec.load(tmp_path / "plant.json"), 1, 1), 1, 1)
