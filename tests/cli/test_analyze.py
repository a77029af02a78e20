import json
import pickle

import numpy as np
import pytest

import exactctrl as ec


def test_every_published_plant_has_its_expected_structure(cli, plants):
    for name, expected in json.loads((plants / "expected" / "structure.json").read_text()).items():
        found = cli("analyze", plants / f"{name}.json", "--json").json["result"]
        found["asymptotically_stable"] = found["stable"]["holds"]
        assert {key: found[key] for key in expected} == expected, name
        assert len(found["poles"]) == found["order"]


def test_poles_agree_with_numpy(cli, plants):
    path = plants / "ctdsx_l1011.json"
    poles = cli("analyze", path, "--json").json["result"]["poles"]
    values = [complex(pole["value"].replace("~", "").replace(" ", "")) for pole in poles]
    eigenvalues = np.linalg.eigvals(np.array(ec.load(path).A.tolist(), dtype=float))
    assert np.allclose(np.sort_complex(values), np.sort_complex(eigenvalues))


def test_an_unstable_plant_is_still_an_answer(cli):
    code, out, _ = cli("analyze", "(s+1)/((s-2)^2 s)")
    assert code == 0
    assert "poles: 0, 2 (2 times)\nzeros: -1\nstable: no" in out
    assert "DC gain: infinite: there is a pole at s = 0" in out


def test_hidden_modes_count_in_the_order_but_not_in_the_degree():
    facts = ec.analyze(ec.ss("[0.5 0 0; 0 2 0; 0 0 0]", [1, 1, 0], [1, 0, 1], dt=True))
    assert (facts.order, facts.mcmillan_degree, facts.dcgain) == (3, 1, 2)
    assert (facts.reachability_indices, facts.observability_indices) == ((2,), (2,))
    assert facts.stabilizable and not facts.detectable and not facts.stable
    assert pickle.loads(pickle.dumps(facts)) == facts


@pytest.mark.parametrize(
    ("model", "fact", "reason"),
    [
        ("s + 1", "reachability_indices", "improper"),
        (ec.ctf("[1, 0; 0, 1]", "s"), "detectable", "not realizable"),
        ("k/(T*s + 1)", "stable", "without values for T"),
        ("1/(z - 1)", "dcgain", "pole at z = 1"),
    ],
)
def test_a_missing_fact_has_its_reason(handout, model, fact, reason):
    facts = ec.analyze(model)
    assert getattr(facts, fact) is None and reason in facts.omissions()[fact]
    assert fact == "dcgain" or reason in handout(facts)


def test_conditions_are_printed(cli):
    assert cli("analyze", "k/(T*s + 1)").out.endswith("provided nonzero: T, k\n")


def test_the_handout_of_a_large_plant_compiles_and_is_short(handout, plants):
    text = handout(ec.analyze(ec.load(plants / "ctdsx_j100.json")), compiled=True)
    assert "(30x30, shortened)" in text and len(text) < 40_000


def test_a_huge_factor_is_written_once(cli, monkeypatch):
    model = "1/((s^3 + s + 1)(s + 2))"
    factors = [pole["factor"] for pole in cli("analyze", model, "--json").json["result"]["poles"]]
    assert factors == ["s + 2", *["s^3 + s + 1"] * 3]
    monkeypatch.setattr("exactctrl.cli.report._MOST_REPEATED", 20)
    poles = cli("analyze", model, "--json").json["result"]["poles"]
    assert [pole["factor"] for pole in poles] == [*factors[:2], None, None]
    assert [poles[pole.get("factor_at", k)]["factor"] for k, pole in enumerate(poles)] == factors


def test_the_certificate_of_too_large_an_analysis_is_refused_with_a_remedy(cli, monkeypatch, tmp_path):
    monkeypatch.setattr("exactctrl.certificates.drafters.spectra._ALWAYS_UP_TO", 2)
    line = "analyze", "1/(s + 1e30)^4", "--certificate", tmp_path / "proof.json"
    code, out, err = cli(*line, "--limit", "work=2000")
    assert code == 2 and "stable: yes" in out and "vectors of the evidence" in err and "--limit work=N" in err
    assert cli(*line)[0] == 0
