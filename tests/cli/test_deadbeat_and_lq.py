import json

import pytest

import exactctrl as ec

TWO, THREE = "examples/models/deadbeat_two_inputs.toml", "examples/models/deadbeat_three_inputs.toml"


def test_a_gain_from_matrices_a_file_or_a_transfer_function(cli, tmp_path):
    (tmp_path / "pair.json").write_text(json.dumps({"A": [[1, 1], [0, 1]], "B": [[0], [1]]}))
    for model in (["[1 1; 0 1]", "[0; 1]"], ["pair.json"]):
        assert cli("deadbeat", *model, "--json").json["result"]["K"] == [["1", "2"]]
    assert "settling time: 3" in cli("deadbeat", "1/(z-2)^2", "--delay", 1).out
    found = cli("deadbeat", THREE, "--structure", "4,1", "--x0", "[1 1 1 1 1]", "--json").json["result"]
    G = ec.load(THREE)
    assert ec.is_deadbeat(G, found["K"]).witness.structure == (4, 1)
    assert found["states"][-1] == ["0"] * 5


@pytest.mark.parametrize(
    ("arguments", "code", "phrase"),
    [
        (
            ["deadbeat", THREE, "--list", "--delay", 1, "--predictor"],
            0,
            "(4, 2, 2), (4, 3, 1), (5, 2, 1), (6, 1, 1)",
        ),
        (["deadbeat", "--indices", "3,3,3,1,1", "--count"], 0, "count: 34"),
        (["deadbeat", "--indices", "3,1,1", "--structure", "2,2,1"], 1, "partial sum 1 is 2"),
        (["deadbeat", THREE, "--structure", "2,2,1"], 1, "partial sum 1 is 2"),
        (["deadbeat", THREE, "--family"], 0, "k1, k2, k3, k4"),
        (["deadbeat", TWO, "--general"], 0, "provided"),
        (["deadbeat", THREE, "--least-overshoot"], 0, "optimality: global"),
        (["deadbeat", TWO, "--gain", "[0 0 0; 0 0 0]"], 1, "not zero"),
        (["deadbeat", "1/s^2", "--poles", "[-1+1j, -1-1j]"], 0, "s^2 + 2s + 2"),
        (["deadbeat", TWO, "--observer"], 0, "L:"),
        (["deadbeat", "[1 0; 0 2]", "[1; 0]"], 1, "the mode 2"),
        (["deadbeat", "1/s^2"], 2, "continuous time"),
        (["deadbeat", "[1 1; 0 1]"], 2, "give B after A"),
        (["deadbeat"], 2, "give a MODEL"),
        (["deadbeat", TWO, "--family", "--list"], 2, "one at a time"),
        (["deadbeat", TWO, "--settling-time", 2], 2, "needs --list"),
        (["lq", TWO, "--horizon", 1], 1, "the least is 2"),
        (["lq", TWO, "--free"], 2, "--horizon is missing"),
        (["lq", TWO, "--horizon", 3, "--R", "[1 2; 2 1]"], 2, "positive semidefinite"),
        (["lq", TWO, "--horizon", 3, "--reference", 1], 2, "needs --servo"),
        (["lq", TWO, "--horizon", 2, "--free", "--x0", "[1 0 0]"], 0, "cost:"),
        (["lq", "1/(z-2)", "--servo", "--reference", 1, "--disturbance", 3], 0, "outputs:"),
        (["lq", "1/(z-1)", "--servo", "--no-integrator"], 0, "error per disturbance"),
    ],
)
def test_answers_and_exit_statuses(cli, arguments, code, phrase):
    outcome = cli(*arguments)
    assert outcome.code == code
    assert phrase in " ".join((outcome.out + outcome.err).split())


def test_lq_gives_the_table_and_a_plot(cli, tmp_path):
    found = cli("lq", TWO, "--horizon", 3, "--x0", "[1 1 1]", "--json", "--plot", "run.svg").json["result"]
    assert ec.matrix(found["gains"][0]) == ec.matrix("[232 137 568; 176 167 24]/236")
    assert found["phases"] == [1, 2, 3]
    assert (tmp_path / "run.svg").stat().st_size


def test_options_count_positions_from_one(cli):
    model = "examples/models/deadbeat_three_inputs.toml"
    K = cli("deadbeat", model, "--family", "--chains", "1;2;3", "--json").json["result"]["K"]
    assert ec.matrix(K) == ec.deadbeat_family(ec.load(model), chains=[[0], [1], [2]])
    assert "from 1 to 3" in cli("deadbeat", model, "--family", "--chains", "0;1;2").err
    assert "1 to 3 once" in cli("deadbeat", model, "--family", "--chains", "1;1;2").err
    assert "from 1 to" in cli("deadbeat", model, "--least-overshoot", "--components", "0").err


def test_a_large_cost_matrix_shows_its_corners(cli, monkeypatch):
    monkeypatch.setattr("exactctrl.cli.commands.lq._WHOLE_UP_TO", 10)
    pair = str([[int(i == j + 1) for j in range(12)] for i in range(12)]), str([[1]] + [[0]] * 11)
    short, full = (cli("lq", *pair, *flags)[1].partition("poles")[0] for flags in ((), ("--exact",)))
    assert "..." in short and "..." not in full and short.count("\n") < full.count("\n")
