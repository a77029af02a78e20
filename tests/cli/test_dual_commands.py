import pytest

import exactctrl as ec

PLANT, CANDIDATE, BROKEN = (
    f"examples/models/dual_model_{name}.toml" for name in ("plant", "candidate", "broken")
)


def form(fields):
    return ec.ctf(fields["L"], fields["d"], fields["dt"])


@pytest.mark.parametrize("arguments", [("[s-1, 0; 0, 1]", "s-1"), ("[s-1, 0; 0, 1]/(s-1)",), (PLANT,)])
def test_realize(cli, arguments):
    model = cli("realize", *arguments, "--json").json["result"]["model"]
    assert ec.ctf(ec.ss(*(model[name] for name in "ABCD"))) == ec.load(PLANT)


def test_realize_names_a_minor(cli):
    done = cli("realize", "[1, 0; 0, 2]/z", "--dt", "0.1", "--json")
    assert (done.code, done.json["result"]["cols"], done.json["result"]["minor"]) == (1, [0, 1], "2")


def test_diophantine(cli, tmp_path):
    (tmp_path / "equation.toml").write_text('a = "s^2"\nb = [-1, 1]\nc = 1')
    for arguments in [
        ("s^2", "-s+1", "1"),
        ("equation.toml",),
        ("[s^2, 1-s]", "1"),
        ("[1 0 0]", "[-1 1]", "1"),
    ]:
        result = cli("diophantine", *arguments, "--json").json["result"]
        assert (result["x"], result["y"]) == ("1", "s + 1")
    assert len(cli("diophantine", "s", "s^2", "s+1", "1", "--json").json["result"]["unknowns"]) == 3
    assert "gcd: s + 1" in cli("diophantine", "--bezout", "s^2-1", "s+1").out
    refused = cli("diophantine", "s^2", "s", "1")
    assert (refused.code, "common factor: s" in refused.out) == (1, True)


def test_a_candidate(cli):
    result = cli("dual-model", PLANT, CANDIDATE, "--json").json["result"]
    assert form(result["controller"]) == ec.ctf("[s+5, 2, 1, -2; -s-8, s+10, s+8, -s-10]", "s+6")
    broken = cli("dual-model", PLANT, BROKEN, "--json")
    assert (broken.code, broken.json["result"]["failed"]) == (1, ["realizable"])
    assert cli("dual-model", PLANT, ec.load(BROKEN).format()).code == 1


@pytest.mark.parametrize(
    "options",
    [("--controller", "[2, -3]"), ("--match", "2/(s+2)"), ("--denominator", "s+2", "--values", "2")],
)
def test_three_ways_to_one_loop(cli, options):
    result = cli("dual-model", "1/(s-1)", *options, "--json").json["result"]
    assert form(result["dual_model"]) == ec.ctf("[2(s-1), -3(s-1)]", "s+2")


def test_youla(cli):
    assert "central controller: 4" in cli("dual-model", "1/(s-1)", "--youla", "--pole", "-3").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("realize", "[1, 2]", "0"), "denominator is zero"),
        (("diophantine", "s", "s+1"), "right side"),
        (("diophantine", PLANT), "has no a"),
        (("dual-model", "1/s"), "give one of"),
        (("dual-model", "1/s", "--youla", "--values", "1"), "go with --denominator"),
        (("dual-model", "1/s", "[1, 1]", "--pole", "-1"), "goes with --match"),
        (("dual-model", PLANT, "[1, 1]"), "2 row"),
    ],
)
def test_bad_input(cli, arguments, message):
    done = cli(*arguments)
    assert done.code == 2
    assert message in done.err
