import pytest

import exactctrl as ec

MIXED = ("(1-s)/((2s+1)(5s+1))", "--w1", "(0.5s+0.2)/(s+0.002)", "--w3", "(s+0.3)/(0.1s+1)")
MASSES = "examples/models/two_masses.json"


def test_the_printed_controller_is_the_proved_one(cli):
    lines = dict(line.split(": ", 1) for line in cli("hinf", *MIXED).out.splitlines())
    assert lines["regularization"].startswith("eps2")
    loop = ec.lft(ec.augw(MIXED[0], MIXED[2], None, MIXED[4]), ec.tf(lines["K"]))
    assert ec.is_stable(loop) and ec.hinf_norm_below(loop, lines["gamma"])


def test_a_generalized_plant_file(cli):
    done = cli("hinf", MASSES, "--json", "--save", "K.json", "--plot", "loop.svg")
    result = done.json["result"]
    assert done.code == 0 and ec.load("K.json") == ec.ss(*(result["K"][name] for name in "ABCD"))
    assert ec.hinf_norm_below(ec.lft(ec.load(MASSES), ec.load("K.json")), result["gamma"])


def test_recipes_and_discrete_time(cli):
    options = ("--w1", "0.2/(z-1)", "--w2", 1, "--servo", "--minor-loop", 0.25, "--input-scale", 2)
    assert cli("hinf", "1/(z-0.5)", *options, "--dt", 0.1, "--save", "K.toml").code == 0
    K = ec.load("K.toml")
    assert K.dt == ec.scalar(0.1) and ec.tf(K).den(1) == 0


@pytest.mark.parametrize(
    ("arguments", "code", "text"),
    [
        ((MASSES, "--gamma", 0.5), 1, "no stabilizing controller"),
        ((MASSES, "--assumptions"), 0, "D12 has full column rank"),
        ((*MIXED, "--assumptions"), 1, "D12 lacks"),
        (("1/(s+1)", "--w1", "1/s"), 1, "--servo"),
        (("1/(s+1)", "--w1", 3, "--w3", 3), 0, "S + T = 1"),
        (("1/(s+1)", "--w1", 3, "--w3", 3, "--gamma", 1), 1, "S + T = 1"),
        (("[0, 1; 1, 1/(s-1)]", "--nmeas", 1, "--ncon", 1, "--gamma", 3), 0, "gamma: 3"),
        (("1/(s-1)", "--norm"), 0, "inf"),
        (("s/(s^2+s+4)", "--norm", "--gamma", 1), 1, "frequency: 2"),
        (("1/(s+1)",), 2, "give weights"),
        ((*MIXED, "--no-regularize"), 2, "singular"),
        ((*MIXED, "--nmeas", 0), 2, "--nmeas cannot be used"),
        ((*MIXED, "--norm"), 2, "--w1, --w3 cannot be used"),
        ((MASSES, "--servo"), 2, "--servo cannot be used"),
        ((MASSES, "--save", MASSES), 2, "--save"),
        ((MASSES, "--gamma", "-1"), 2, "positive"),
    ],
)
def test_statuses(cli, arguments, code, text):
    done = cli("hinf", *arguments)
    assert done.code == code and text in " ".join((done.out + done.err).split())
