"""A drafter may build a part of its problem with the solver's code. A fault there is not vouched for."""

from dataclasses import replace
from importlib import import_module

import pytest

import exactctrl as ec
from exactctrl.answers import marked
from exactctrl.design.tracking.problem import checked
from exactctrl.design.tracking.solution import _one_loop
from exactctrl.provenance import origin
from tests.certificates.forging import refusal


def changed(answer, **fields):
    return marked(replace(answer, **fields), _origin=origin(answer))


def everywhere(monkeypatch, name, faulty, *modules):
    for module in modules:
        monkeypatch.setattr(import_module(f"exactctrl.{module}"), name, faulty)


LOOP = "0.3(z+0.6)/((z-1)(z-0.4))"


@pytest.mark.parametrize(
    ("faulty", "what"),
    [
        (lambda K, P: ec.feedback(K, P, 1), "another loop"),
        (lambda K, P: ec.tf(ec.feedback(K, P).rational_matrix().with_var("s")), None),
    ],
)
def test_a_loop_that_was_closed_wrongly_is_no_evidence_against_robustness(monkeypatch, faulty, what):
    assert ec.is_robustly_stable(LOOP, 1, additive=0.1)
    solver = ec.is_robustly_stable.__module__.removeprefix("exactctrl.")
    everywhere(monkeypatch, "feedback", faulty, solver, "certificates.drafters.norms")
    verdict = ec.is_robustly_stable(LOOP, 1, additive=0.1)
    assert not verdict
    with pytest.raises(ec.InputError, match=what):
        ec.certify(verdict)


@pytest.mark.parametrize("kind", ["additive", "multiplicative"])
@pytest.mark.parametrize("P", ["1/(s+1)", ec.ss("[-1 1; 0 -2]", "[1 0; 2 1]", "[1 3; 0 1]")])
def test_an_unstable_weight_certifies_only_a_no(P, kind):
    verdict = ec.is_robustly_stable(P, 1, **{kind: "1/(s-1)"})
    assert not verdict and "arguments" not in ec.certify(verdict).uncertified
    with pytest.raises(ec.InputError, match="not what the evidence shows"):
        ec.certify(changed(verdict, holds=True))


def test_a_zero_at_the_end_of_a_lifted_denominator_is_refused():
    model = ec.lifted_model("1/s^2", 1, 2)
    longer = changed(model, a=(*model.a, ec.scalar(0)))
    assert longer.transfer != model.transfer
    with pytest.raises(ec.InputError, match="length"):
        ec.certify(longer)


@pytest.mark.parametrize("member", ["controller", "dual_model"])
def test_a_member_of_a_family_with_other_poles_is_refused(member):
    asked, other = (ec.dual_model_family("1/(s(s+1))", d) for d in ("(s+2)^3", "(s+3)^3"))
    assert ec.certify(getattr(asked, member)())
    with pytest.raises(ec.InputError, match="characteristic polynomial"):
        ec.certify(getattr(marked(other, _origin=origin(asked)), member)())


def test_a_controller_of_wrong_factors_is_refused_though_it_stabilizes():
    factors = ec.youla("1/(s-1)")
    K = changed(factors, N_left=-factors.N_left).controller(0.01)
    assert ec.is_internally_stable("1/(s-1)", K) and ec.certify(factors.controller(0.01))
    with pytest.raises(ec.InputError, match="does not accept"):
        ec.certify(K)


def test_another_stabilizing_controller_is_no_rounding():
    found, other = (ec.round_controller("1/(s-1)", K) for K in ("(10s+13/3)/(s+7/3)", 3))
    assert "K" not in ec.certify(found).uncertified
    for wrong in (changed(found, K=other.K), changed(found, K=other.K, _unrounded=other._unrounded)):
        with pytest.raises(ec.InputError, match="its rounding"):
            ec.certify(wrong)


def test_a_controller_in_new_coordinates_is_listed_as_uncertified():
    found = ec.round_controller("1/(z-1)", "0.002 (0.02/(z-0.98))^7")
    assert found.coordinates == "normalized" and "K" in ec.certify(found).uncertified


def test_a_broken_realization_does_not_excuse_a_misread_argument(monkeypatch):
    """The transfer matrix has a model. It is refused only once a pole is lost from its denominator."""
    G = "[1/(s+1), 0; 0, 1/(s+1)]"
    reader = import_module("exactctrl.systems.models.constructors")
    monkeypatch.setattr(reader, "transfer_poles", lambda R: R.common_denominator()[1])
    verdict = ec.is_realizable(ec.tf(G))
    assert not verdict
    everywhere(monkeypatch, "ss", lambda G: ec.ss([[1]], [[1]], [[1]], "[0 0]"), "certificates.given.models")
    with pytest.raises(ec.InputError, match="another G"):
        ec.certify(verdict)


def test_conditions_that_only_keep_a_structure_are_listed_as_uncertified():
    A, B = "[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]"
    family = ec.deadbeat_family(A, B, (3,))
    assert family.conditions and "conditions" in ec.certify(family).uncertified
    assert "conditions" not in ec.certify(ec.deadbeat_family(A, B)).uncertified


def test_a_model_in_s_that_shows_a_period_is_refused(monkeypatch):
    everywhere(monkeypatch, "time_base_for", lambda var, dt: 1, "systems.models.constructors")
    factors = ec.inner_outer("(2s+3)/(s+1.5)^2")
    assert (factors.outer.var, factors.outer.dt) == ("s", 1)
    with pytest.raises(ec.InputError, match="time base"):
        ec.certify(factors)


def test_a_servo_for_a_plant_in_continuous_time_is_refused(monkeypatch):
    everywhere(monkeypatch, "ss", lambda A, B, C, dt: ec.ss(A, B, C), "design.state_feedback.servo")
    servo = ec.deadbeat_servo([[0.5]], [[1]], [[1]])
    assert not servo.plant.is_discrete
    with pytest.raises(ec.InputError, match="time base"):
        ec.certify(servo)


def test_a_refusal_for_other_weights_is_refused(monkeypatch):
    mixed = import_module("exactctrl.design.hinf.mixed")
    honest = mixed.sensitivity_plant
    monkeypatch.setattr(mixed, "sensitivity_plant", lambda P, W, F: honest(P, [W[0] / ec.s, *W[1:]], F))
    with pytest.raises(ec.InputError, match="its weighted plant"):
        ec.certify(refusal(ec.mixsyn, "2/(s+1)", "1/s", 0.5, servo=True))


@pytest.mark.parametrize(
    "options", [{"w1": "1/s", "servo": True}, {"w1": "1/s", "w3": "s/9", "input_scale": 2, "minor_loop": 1}]
)
def test_a_refusal_for_the_given_weights_is_certified(options):
    answer = refusal(ec.mixsyn, "[s/(s+1)^2, 0; 1/(s+2), 1/(s+3)]", w2=0.5, **options)
    assert "weighted_plant" in ec.certify(answer).uncertified


def test_a_refusal_that_a_wrong_servo_filter_caused_is_not_certified(monkeypatch):
    everywhere(monkeypatch, "servo_filter", lambda *_: ec.tf("(s-1)/s"), "design.hinf.mixed")
    answer = refusal(ec.mixsyn, "1/(s+1)", "1/s", 0.5, servo=True)
    with pytest.raises(ec.InputError, match="servo filter"):
        ec.certify(answer)


def test_tracking_that_drops_a_part_of_its_problem_is_not_vouched_for(monkeypatch):
    def simplified(problem):
        return _one_loop(
            checked(problem.model, problem.reference.first[0, 0], False, None, None), None, None, None
        )

    everywhere(monkeypatch, "solve", simplified, "design.tracking.solution")
    G = "(2-s)/(s+1)^2"
    for name, value in (("delay", 0.5), ("unity_feedback", True)):
        with pytest.raises(ec.InputError, match=f"another {name}"):
            ec.certify(ec.tracking(G, "step", **{name: value}))
    assert "arguments" in ec.certify(ec.tracking(G, "step - 2*step(t-1)")).uncertified


def test_the_refusal_of_an_argument_in_another_time_base_is_refused(monkeypatch):
    def continuous(W):
        return ec.h2_norm_squared(ec.tf(W.rational_matrix().with_var("s")))

    everywhere(monkeypatch, "h2_norm_squared", continuous, "design.multirate.gains")
    refused = refusal(lambda: ec.multirate("(s+2)/s^3", 1, 2, frequencies=[0, 1], weight="1/(z-0.5)"))
    with pytest.raises(ec.InputError, match="another question"):
        ec.certify(refused)
