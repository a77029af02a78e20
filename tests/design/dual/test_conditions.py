import pickle
import random
from collections import Counter
from itertools import combinations

import pytest
import sympy

import exactctrl as ec
from tests import oracles
from tests.design.dual.loops import loop_polynomial, random_loop

PLANT = ec.ctf("[s-1, 0; 0, 1]", "s-1")
NUMERATOR = "[(s+2)(s+3), {}(s-1), s-2, -2(s-1); 0, (s-1)(s+11), (s-1)(s+8), -(s-1)(s+11)]"
CONTROLLER = ec.ctf("[s+5, 2, 1, -2; -s-8, s+10, s+8, -s-10]", "s+6")


def paper_candidate(gain):
    return ec.ctf(NUMERATOR.format(gain), "(s+2)(s+3)")


def test_the_papers_example():
    W = paper_candidate(2)
    report = pickle.loads(pickle.dumps(ec.is_dual_model(PLANT, W))).witness
    assert report.failed == ()
    assert report.L_vu == ec.polymatrix("[s^2+6s+4, -2; s^2+7s-8, s^2+4s-5]")
    assert report.L_vu.det() == ec.poly("(s-1)(s+2)(s+3)(s+6)")
    assert ec.dual_model_controller(PLANT, W) == CONTROLLER
    assert ec.realize(CONTROLLER).nstates == 1
    assert ec.dual_model(PLANT, CONTROLLER) == W
    assert ec.closed_loop_maps(PLANT, W).W_ry[0, 0] == 1


def test_the_papers_broken_variant():
    with pytest.raises(ec.NoSolution, match="realizable fails") as caught:
        ec.dual_model_controller(PLANT, paper_candidate(1))
    report = caught.value.witness
    assert report.failed == ("realizable",)
    assert report.realizable.witness.cols == (0, 3)
    assert report.realizable.witness.minor == ec.poly("(s-1)(s^3+16s^2+63s+52)")


@pytest.mark.parametrize(
    ("plant", "L", "d", "failed"),
    [
        ("1/(s-1)", "[s-1, 1]", "s+2", ("polynomial",)),
        ("1", "[1, -s]", "s+2", ("well_posed",)),
        ("1", "[1, -s-2]", "s+2", ("well_posed",)),
        ("1/(s-1)", "[s(s-1), -3(s-1)]", "s+2", ("realizable",)),
        ("1/(s-1)", "[1, -3(s-1)]", "s+2", ("zeros",)),
        (ec.ctf("s", "s(s-1)"), "[s-1, -3(s-1)]", "s+2", ("zeros",)),
        # d_p divides every 2x2 minor here, but only because d shares its root
        ("[1/s, 0]", "[1, 0; 0, 0]", "s", ("zeros",)),
    ],
)
def test_each_condition_fails_alone(plant, L, d, failed):
    verdict = ec.is_dual_model(plant, ec.ctf(L, d))
    assert not verdict
    assert verdict.witness.failed == failed
    assert all(name in str(verdict.witness) for name in ("polynomial", "well_posed", "realizable", "zeros"))


def controller_exists(P, W):
    """Invert the loop in sympy, and ask for a proper controller whose poles make up the rest of `d`."""
    x, (p, m) = sympy.Symbol(P.var), P.shape
    field = sympy.QQ.frac_field(x)
    G, H = ((F.L.to_sympy() / F.d.to_sympy()).to_DM(field) for F in (P, W))
    W_vu = (H[:, W.ninputs - p :] * G + sympy.eye(m).to_DM(field)).to_dense()
    det = W_vu.det()
    if not det or det.numer.degree() != det.denom.degree():
        return False
    C = (W_vu.inv() * H.to_dense()).to_dense()
    if any(f.numer.degree() > f.denom.degree() for row in C.to_list() for f in row):
        return False
    d_c = det * field.from_sympy(W.d.to_sympy() / P.d.to_sympy())
    minors = [1, *(f for k in range(1, m + 1) for f in oracles.minors(C.to_Matrix(), k))]
    return all((d_c * field.from_sympy(sympy.S(f))).denom.degree() == 0 for f in minors)


@pytest.mark.parametrize("seed", range(60))
def test_controller_to_dual_model_and_back(seed):
    P, C = random_loop(random.Random(seed))
    W = ec.dual_model(P, C)
    assert W.d == loop_polynomial(P, C)
    assert ec.dual_model_controller(P, W) == ec.ctf(C)
    G, K = oracles.transfer(P, 101), oracles.transfer(C, 101)
    assert (sympy.eye(P.ninputs) - K[:, -P.noutputs :] * G) * W.rational_matrix()(101).to_sympy() == K


def test_a_perturbed_candidate_is_accepted_exactly_when_a_controller_exists():
    rng, outcomes = random.Random(7), Counter()
    for _ in range(120):
        P, C = random_loop(rng, most=2)
        W, P = ec.dual_model(P, C), ec.ctf(P)
        rows, x = W.L.tolist(), ec.poly(P.var)
        rng.choice(rows)[rng.randrange(W.ninputs)] += rng.choice([1, -1, x, P.d, -W.d, P.d * x, P.d * W.d])
        candidate = ec.ctf(rows, W.d, W.dt)
        verdict = ec.is_dual_model(P, candidate)
        assert bool(verdict) == controller_exists(P, candidate)
        outcomes.update(verdict.witness.failed or ["accepted"])
        if verdict:
            assert ec.dual_model(P, verdict.witness.controller) == candidate
        elif "zeros" in verdict.witness.failed:
            found = verdict.witness.zeros.witness
            minor = verdict.witness.M.to_sympy()[:, list(found.cols)].det().expand()
            assert found.minor.to_sympy() == minor
            assert not (W.d ** (P.ninputs - 1) * P.d).divides(found.minor)
    assert len(outcomes) == 5


def test_parameters():
    C = ec.ctf("[f, k]", 1)
    W = ec.dual_model("(b s + 1)/(s + a)", C)
    assert ec.dual_model_controller("(b s + 1)/(s + a)", W) == C
    assert ec.scalar("b k - 1") in W.conditions


def test_the_other_maps_solve_the_loop_equations():
    P, C = ec.tf("[1/s; 1/(s+1)]"), ec.tf("[1, -1, -2/(s+3)]")
    P_uy, P_qy, P_qm = ec.tf("2/s"), ec.tf("[1, 1/(s+5)]"), ec.tf("[0, 1; 1/s, 0]")
    W = ec.dual_model(P, C)
    maps = ec.closed_loop_maps(P, W, controlled=P_uy, disturbance=P_qy, measured_disturbance=P_qm)
    C_y = C[:, 1:]
    assert maps.W_qu == C_y * (P * maps.W_qu + P_qm)
    assert maps.W_qy == P_uy * maps.W_qu + P_qy
    assert maps.W_vu == 1 + C_y * P * maps.W_vu
    assert maps.W_ry == P_uy * maps.W_vu * C[:, :1]
    assert (maps.W_vy, maps.W_yy) == (P_uy * maps.W_vu, P_uy * maps.W_vu * C_y)
    assert maps.sensitivity == (ec.tf("[1, 0; 0, 1]") - P * C_y).inv()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ec.dual_model("s", "[1, 1]"), "plant is improper"),
        (lambda: ec.dual_model("1/s", "[s, 1]"), "controller is improper"),
        (lambda: ec.dual_model("1", "[1, 1]"), "ill-posed"),
        (lambda: ec.dual_model("1/s", "[1/z, 1]"), "mixed time bases"),
        (lambda: ec.is_dual_model(PLANT, "[1, 1]"), "W must have 2 row"),
        (lambda: ec.is_dual_model(ec.ctf("[1, 0; 0, 1]", "s"), "[1, 0; 0, 1]"), "plant is not realizable"),
        (lambda: ec.closed_loop_maps("1/s", "[1, 0]", controlled="[1, 1]"), "controlled must be 1x1"),
        (lambda: ec.closed_loop_maps("1/s", "[1, 0]", controlled=1, disturbance=1), "give both"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ec.InputError, match=message):
        call()


@pytest.mark.parametrize("seed", range(12))
def test_the_zeros_of_an_unrealizable_candidate_agree_with_all_its_minors(seed):
    rng = random.Random(seed)
    P = ec.ss(
        ec.ctf(*[("[s-1, 0; 0, 1]", "s-1"), ("[s, 0; s, s-1]", "s(s-1)"), ("[s, s; 0, 0]", "s^2")][seed % 3])
    )
    d_p, d = ec.ctf(P).d, ec.poly(rng.choice(["(s+2)^3", "s(s+2)^2", "(s-1)(s+2)^2"]))
    L = ec.polymatrix([[rng.randint(-2, 2) for _ in range(3)] for _ in range(2)]) * d_p
    report = ec.is_dual_model(P, ec.ctf(L + ec.polymatrix([[seed % 2, 0, 0], [0, 0, 0]]), d)).witness
    assert not report.realizable
    divisor = (d * d_p).gcd(d_p**4)
    minors = [report.M[:, list(cols)].det() for cols in combinations(range(5), 2)]
    assert bool(report.zeros) == all(divisor.divides(minor) for minor in minors)
    if not report.zeros:
        fault = report.zeros.witness
        assert fault.remainder == report.M[fault.rows, fault.cols].det() % divisor != 0
