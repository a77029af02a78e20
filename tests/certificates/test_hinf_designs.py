"""Certificates of H-infinity designs that are large, or whose loop a recipe has changed."""

import json

import pytest

import exactctrl as ec
from exactctrl.certificates import levels
from tests.certificates.forging import data_of

W1 = "(s/2 + 1)/(s + 1/100)"


@pytest.mark.parametrize(
    "options",
    [
        {"input_scale": [2, 3], "output_scale": "[1 1; 0 2]"},
        {"minor_loop": "[3/(s + 9), 0; 0, 1]", "input_scale": 2},
        {"minor_loop": "[1 0; 0 1]", "output_scale": 3, "servo": True},
    ],
)
def test_the_controller_of_the_plant_itself_is_certified(options):
    w1 = "1/s" if "servo" in options else 1
    design = ec.mixsyn("[1/(s + 1), 1; 0, 2]", w1, 1, gamma=20, **options)
    certificate = ec.certify(design)
    assert "K" not in certificate.uncertified and "stabilizes the plant itself" in certificate.statement
    data = json.loads(certificate.to_json())
    data["claim"]["combined"]["D"]["rows"][0][0] = "12345"
    assert not ec.verify(data)


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        (("(1 - s)/(s + 1)^5", W1, 0.1), {}),
        (("1/(z^5 - 0.5)", "1/(z - 0.9)", 0.1), {}),
        (("1/(s + 1)^5", "1/s", 0.1), {"servo": True, "gamma": 9}),
    ],
)
def test_a_large_loop_is_certified_by_its_storage(problem, options):
    design = ec.mixsyn(*problem, **options)
    data = data_of(design)
    assert "X" in data["evidence"]["below"] and ("unreachable" in data["claim"]) == bool(design.lower)
    data["claim"]["below"] = str(ec.hinf_norm(design.closed_loop, 1e-6).lower.to_fraction())
    assert not ec.verify(data)


@pytest.mark.parametrize(("plant", "key"), [("(1 - s)/(s + 1)^2", "negative"), ("1/(s^2 - 2)", "vector")])
def test_the_signs_of_a_large_lower_bound_have_short_evidence(monkeypatch, plant, key):
    monkeypatch.setattr(levels, "SHORT_FROM", 1)
    design = ec.mixsyn(plant, W1, 0.1)
    data = data_of(design)
    found = json.dumps(data["evidence"]["unreachable"])
    assert f'"{key}"' in found and '"gap"' in found
    data["claim"]["unreachable"] = str(design.gamma.to_fraction())
    assert not ec.verify(data)
