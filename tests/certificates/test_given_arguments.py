"""The problem of a certificate is what the call gave, however that was written, and nothing else."""

import pickle
from fractions import Fraction
from functools import partial

import numpy
import pytest
import scipy.signal
import scipy.sparse
import sympy

import exactctrl as ec
from exactctrl.answers import answering, marked
from exactctrl.certificates.draft import draft_of
from exactctrl.certificates.given.call import unconfirmed
from exactctrl.provenance import origin
from tests.certificates.forging import refusal

A, B, C, ONES = "[1 1; 0 2]", [0, 1], [1, 0], [1, 1]
MODEL, SAMPLED = ec.ss(A, B, C), ec.ss(A, B, C, dt=0.5)
HIDDEN = ec.ss("diag(-1, 2)", [1, 0], ONES)
LAG, DIAGONAL = "(1-s)/(s+2)^2", "[1/(s-1), 0; 0, 1/s]"
t, a = sympy.symbols("t a")
call = partial


def answer_of(question):
    try:
        return question()
    except ec.NoSolution as error:
        return error


# A call, then calls that differ from it in one thing: what a fault in reading might make of it.
NEIGHBOURS = {
    "transfer": [call(ec.poles, G) for G in ("1/(s+1)", "1/(s+2)", "2/(s+1)", "1/(z+1)")],
    "hidden mode": [call(ec.is_stable, G) for G in (HIDDEN, "1/(s+1)", ec.ctf("s+3", "(s+1)(s+3)"))],
    "form": [
        call(ec.youla, G) for G in ("1/(s-1)", ec.ctf("s+3", "(s-1)(s+3)"), ec.ctf("s+2", "(s-1)(s+2)"))
    ],
    "form of a model": [call(ec.youla, G) for G in (MODEL, ec.ss(A, B, ONES), ec.ss(A, B, C, 1))],
    "pair in text": [call(ec.is_realizable, G) for G in ("[s, s]/s^2", "[1, 1]/s", "[1, 2]/s")],
    "pair": [call(ec.realize, L, d) for L, d in (("s", "s^2"), (1, "s"), (2, "s"))],
    "fraction": [call(ec.right_mfd, "[1, s]", D) for D in ("[s, 1; 0, s]", "[s, 0; 1, s]")],
    "polynomial or gain": [call(ec.is_stable, x) for x in ([1, 2], ec.tf("s + 2"), [2, 1])],
    "state matrix": [call(ec.is_stable, x) for x in (A, ec.tf(A), "[1 0; 1 2]")],
    "time base": [call(ec.lyap, "[-1/2]", 1, dt=dt) for dt in (0, True)],
    "period": [call(ec.margins, ec.tf("0.1/(z-0.5)", dt=dt)) for dt in (0.5, 2)],
    "samples of delay": [call(ec.margins, ec.tf("0.1/(z-0.5)", dt=2), delay) for delay in (0, 2, 4)],
    "realization": [call(ec.reachability_indices, G) for G in ("1/s^2", "1/(s^2+1)", MODEL)],
    "weights": [call(ec.lqr, MODEL, *x) for x in ((), (2,), (1, 2), (1, 1, [0, 0.5]), ("diag(1, 2)",))],
    "riccati in time": [call(ec.lqr, G) for G in (ec.ss(2, 1, 1), ec.ss(2, 1, 1, dt=True))],
    "filter": [
        call(ec.lqe, 1, *x) for x in ((1, 1), (2, 1), (1, 2), (1, 1, 2), (1, 1, 1, 2), (1, 1, 1, 1, 0.5))
    ],
    "horizon": [call(ec.terminal_lq, SAMPLED, *x) for x in ((1, 1, 3), (1, 1, 4), (1, 2, 3), (2, 1, 3))],
    "servo": [call(ec.deadbeat_servo, G, horizon=3) for G in (ec.ss(0, 1, 1, D, dt=True) for D in (0, 1))],
    "structure": [call(ec.deadbeat, "zeros(2,2)", "eye(2)", x) for x in (None, "1,1", [2])],
    "delay": [call(ec.deadbeat, SAMPLED, delay=k) for k in (0, 1)],
    "poles": [call(ec.place, MODEL, p) for p in ([-1, -2], "-1, -3", "s^2 + s + 1", [-1 + 1j, -1 - 1j])],
    "factors": [
        call(ec.place, "zeros(2,2)", "eye(2)", invariant_factors=x) for x in (["s", "s"], "[s^2, 1]")
    ],
    "sign": [call(ec.is_internally_stable, DIAGONAL, K, sign) for K, sign in ((2, -1), (2, 1), (3, -1))],
    "uncertainty": [
        call(ec.is_robustly_stable, "1/s", 3, **{x: 0.1}) for x in ("additive", "multiplicative")
    ],
    "partition": [call(ec.hinf_assumptions, "ones(3,3)/(s+1)", *x) for x in ((1, 1), (1, 2), (2, 1))],
    "method": [call(ec.c2d, "1/s", *x) for x in ((1,), (2,), (1, "bilinear"))],
    "drop": [call(ec.bandwidth, "1/(s+1)", x) for x in (None, -10, -20)],
    "shares": [call(ec.step_info, "1/(s+1)", **x) for x in ({}, {"settling": 0.05}, {"rise": (0, 0.8)})],
    "reference model": [call(ec.multirate, "1/s", 1, 1, a_M=x) for x in (1, [1, 0.5], "1 - 0.5/z")],
    "signal": [
        call(ec.is_bounded_signal, r)
        for r in ("step", "t", "t^2/2", "sin(2t)", "cos(2t)", "t*sin(2t)", "sin(t)^2*cos(3t)", "1/(s+3)")
    ],
    "exponential": [
        call(ec.is_bounded_signal, r) for r in ("e^(-t)", "exp(1-t)", 1 - sympy.exp(-t), "impulse")
    ],
    "start": [call(ec.tracking, ec.ss(LAG), "step", x0=x) for x in (None, [1, 2], [2, 1])],
    "samples": [
        call(ec.tracking, ec.tf("1/z", dt=2), r) for r in ("step", "step(t-2)", "2u(t-4)", "impulse")
    ],
    "column": [call(ec.tracking, "eye(2)/(s+1)", r) for r in ("[step; 0]", [0, "step"], "[1/s; 2*step]")],
    "general": [call(ec.tracking, "1/z", "step", **x) for x in ({}, {"delay": 1}, {"unity_feedback": True})],
    "region": [
        call(ec.for_all, "a + b > 0", where=x) for x in ("a, b > 0", "0 < a < 1, b > 0", "a > 0, b >= 0")
    ],
    "claim": [call(ec.for_all, x) for x in ("a^2 >= 0", "a^2 + 1 > 0", a**2 + 2 > 0)],
    "subject": [call(ec.for_all, ec.is_stable, x, where="a > 0") for x in ("s + a", "s + 2a", "1/(s + a)")],
    "range": [call(ec.stable_range, x) for x in ("s + k", "s - k", "z + k")],
}


@pytest.mark.parametrize("name", NEIGHBOURS)
def test_the_answer_for_other_data_is_refused(name):
    answers = [answer_of(question) for question in NEIGHBOURS[name]]
    assert "arguments" not in ec.certify(answers[0]).uncertified
    for asked in answers:
        for answer in answers:
            source = origin(answer)
            misread = source._replace(call=source.call._replace(given=origin(asked).call.given))
            if asked is answer:
                assert unconfirmed(answer, draft_of(answer)) == ()
            else:
                with pytest.raises(ec.InputError, match="than the call gave"):
                    unconfirmed(marked(answer, _origin=misread), draft_of(answer))


@pytest.mark.parametrize(
    "G",
    [
        scipy.signal.lti([1, 2], [1, 3, 5]),
        scipy.signal.TransferFunction([[1, 2], [0, 1]], [1, 3, 5]),
        scipy.signal.dlti([0.5], [0.25, 0.1], 3, dt=0.1),
        scipy.signal.StateSpace([[1.5]], [[1]], [[2]], [[0]]),
        ec.left_mfd("[1/z, 1/(z-2)]"),
        sympy.Matrix([[1 / sympy.Symbol("s"), a]]),
        [["1/s", Fraction(1, 3), numpy.float32(0.1)]],
    ],
)
def test_every_kind_of_model_is_read_again_and_pickled(G):
    answer = pickle.loads(pickle.dumps(ec.mcmillan_degree(G)))
    assert origin(answer).call.function == "mcmillan_degree"
    assert ec.certify(answer).uncertified == ()


def test_a_sparse_matrix_is_a_state_matrix():
    verdict = ec.is_stable(scipy.sparse.csr_matrix([[-1, 0], [0, 2]]))
    assert not verdict and "eigenvalue" in ec.certify(verdict).statement


def test_models_of_python_control():
    control = pytest.importorskip("control")
    for G in (control.tf([[[1], [2, 1]]], [[[1, 1], [1, 3]]], 0.5), control.ss(-1, 1, 2, 0)):
        assert ec.certify(pickle.loads(pickle.dumps(ec.mcmillan_degree(G)))).uncertified == ()


@pytest.mark.parametrize("kind", [list, numpy.array, sympy.Matrix])
def test_a_later_change_of_an_argument_does_not_matter(kind):
    inputs = kind([0, 1])
    K = ec.deadbeat(A, inputs)
    inputs[0] = 5
    assert ec.certify(K).to_json() == ec.certify(ec.deadbeat(A, [0, 1])).to_json()


@pytest.mark.parametrize(
    "question",
    [
        call(ec.tracking, LAG, "1(t)"),
        call(ec.is_bounded_signal, "sin 2t"),
        call(ec.is_bounded_signal, "step + impulse"),
        call(ec.for_all, "a^2 > 0", where="a > 1 or a < -1"),
    ],
)
def test_what_is_not_read_again_is_listed(question):
    assert "arguments" in ec.certify(question()).uncertified


def test_substituted_values_and_assumptions_are_no_misreading():
    assert "arguments" not in ec.certify(ec.luenberger("[k 1; 0 2]", B).subs(k=3)).uncertified
    special = [case.answer for case in ec.cases(ec.mcmillan_degree, "(s + a)/(s + 1)")]
    assert sorted(special) == [0, 1] and not any("arguments" in ec.certify(x).uncertified for x in special)
    with ec.assuming("a > 0"):
        assert "arguments" not in ec.certify(ec.for_all("a + b > 0", where="b > 0")).uncertified


def test_a_gain_goes_with_the_time_base_of_its_partner():
    for answer in (
        ec.round_controller(2, "0.1/z"),
        ec.is_internally_stable(2, "1/z"),
        ec.tracking(2, "z/(z-1)"),
    ):
        assert "arguments" not in ec.certify(answer).uncertified


def test_the_refusal_of_an_inner_question_counts_only_for_the_same_system():
    unrealizable = ec.ctf("eye(2)", "s")
    assert "arguments" in ec.certify(refusal(ec.is_reachable, unrealizable)).uncertified

    @answering
    def energy_of_the_integral(G):
        return ec.h2_norm_squared(ec.tf(G) / ec.s)

    with pytest.raises(ec.InputError, match="another question"):
        ec.certify(refusal(energy_of_the_integral, "1/(s+1)"))


def test_the_call_is_the_outermost():
    assert origin(refusal(ec.realize, "s^2", "s")).call.given["d"] == "s"
    model = ec.minreal(HIDDEN)
    assert origin(ec.ss(model)) == origin(model)


def test_a_drafter_that_converts_wrongly_is_refused(monkeypatch):
    answer = ec.bandwidth(ec.ss("1/(s+1)"))
    monkeypatch.setattr(ec.StateSpace, "rational_matrix", lambda _: ec.tf("2/(s+1)").rational_matrix())
    with pytest.raises(ec.InputError, match="another G"):
        ec.certify(answer)


@pytest.mark.parametrize("dt", [0, True, 0.25])
def test_a_model_in_another_time_base_is_refused(dt):
    answer = ec.minreal(SAMPLED)
    with pytest.raises(ec.InputError, match="another time base"):
        ec.certify(marked(answer.with_dt(dt), _origin=origin(answer)))
