"""What a certificate covers is not decided by the solver's own code, where one fault would mislead both."""

from dataclasses import replace
from importlib import import_module

import pytest

import exactctrl as ec
from exactctrl.answers import marked
from exactctrl.provenance import origin


def module(name):
    return import_module(f"exactctrl.{name}")


def changed(answer, **fields):
    return marked(replace(answer, **fields), _origin=origin(answer))


def test_a_crossing_that_is_lost_at_an_end_is_not_vouched_for(monkeypatch):
    Loop = module("systems.frequency.margins").Loop

    def blind(self, *arguments, start=Loop.__init__):
        start(self, *arguments)
        self.ends = [None, None]

    L = "0.3(z+0.6)/((z-1)(z-0.4))"
    assert len(ec.root_locus(L).crossings) == 2
    monkeypatch.setattr(Loop, "__init__", blind)
    assert len((locus := ec.root_locus(L)).crossings) == 1
    assert "crossings" in ec.certify(locus).uncertified


def test_break_points_off_the_axis_are_not_vouched_for():
    locus = ec.root_locus("1/(s(s+4)(s^2+4s+20))")
    assert len(locus.break_points) == 3
    assert "break_points" in ec.certify(changed(locus, break_points=locus.break_points[:1])).uncertified


@pytest.mark.parametrize("L", ["(s+1)^2/(s(s-1)^2(s+9))", "(s-3)(s-4)/((s+1)(s+2))", "(s+2)^3/(s^2(s+1)^2)"])
def test_repeated_poles_and_zeros_are_no_break_points(L):
    assert "centroid" not in ec.certify(ec.root_locus(L)).uncertified


def test_a_list_out_of_order_is_refused():
    locus = ec.root_locus("(s+3)/(s^2+3s+2)")
    assert "break_points" not in ec.certify(locus).uncertified
    with pytest.raises(ec.InputError, match="order"):
        ec.certify(changed(locus, break_points=locus.break_points[::-1]))


def test_a_value_at_another_point_is_refused(monkeypatch):
    wrong = ec.scalar(0), ec.scalar(3)
    monkeypatch.setattr(module("systems.classical.frequency_response"), "boundary_point", lambda *_: wrong)
    with pytest.raises(ec.InputError, match="does not accept"):
        ec.certify(ec.frequency_response("1/(s+1)", 2))


def test_an_example_outside_the_region_is_refused():
    inside, outside = (ec.exists(ec.is_passive, "1/(s+a)", where=where) for where in ("1 < a < 2", "a > 5"))
    with pytest.raises(ec.InputError, match="its example"):
        ec.certify(marked(outside, _origin=origin(inside)))


def test_a_sampled_model_without_its_period_is_refused():
    H = ec.c2d("1/s", 2)
    with pytest.raises(ec.InputError, match="time base"):
        ec.certify(marked(H.with_dt(True), _origin=origin(H)))


def test_another_structure_than_was_asked_is_refused(monkeypatch):
    for name in ("design.state_feedback.deadbeat", "certificates.drafters.designs"):
        monkeypatch.setattr(module(name), "whole_structure", lambda *_: (1, 1))
    K = ec.deadbeat("zeros(2,2)", "eye(2)", [2])
    with pytest.raises(ec.InputError, match="another structure"):
        ec.certify(marked(K * 0, _origin=origin(K)))


def test_a_servo_that_is_slower_than_the_default_is_refused():
    least, slow = (ec.deadbeat_servo([[0.5]], [[1]], [[1]], horizon=steps) for steps in (None, 3))
    with pytest.raises(ec.InputError, match="its horizon"):
        ec.certify(marked(slow, _origin=origin(least)))
