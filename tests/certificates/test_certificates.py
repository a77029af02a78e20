import itertools
import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactctrl as ec
from exactctrl import checker
from exactctrl import strategies as ecs
from exactctrl.answers import marked
from exactctrl.checker.matrices import PRIME
from tests.certificates.cases import CASES
from tests.certificates.forging import grid, written
from tests.certificates.truth import Claim

STORED = Path(__file__).parent / "version1"


@pytest.fixture(scope="module")
def copied_checker(tmp_path_factory):
    folder = tmp_path_factory.mktemp("elsewhere")
    shutil.copytree(Path(checker.__file__).parent, folder / "checker")

    def run(text):
        (folder / "file.json").write_text(text)
        command = [sys.executable, "-S", "-E", "-m", "checker", "file.json"]
        return subprocess.run(command, cwd=folder, capture_output=True, text=True)

    return run


@pytest.mark.parametrize("name", ["tracking_algebraic", "analysis", "mixsyn"])
def test_from_the_solver_through_a_file_to_the_copied_checker(copied_checker, name):
    solve, words = CASES[name]
    run = copied_checker(ec.certify(solve()).to_json())
    assert (run.returncode, run.stderr) == (0, "")
    assert words in run.stdout


def test_exit_statuses_of_the_copied_checker(copied_checker):
    text = ec.certify(ec.is_stable("s+1")).to_json()
    assert copied_checker(text.replace('["1", "1"]', '["1", "-1"]')).returncode == 1
    run = copied_checker(text[:-5])
    assert (run.returncode, run.stderr[:30]) == (2, "error: this is no certificate:")


@pytest.mark.parametrize("name", CASES)
def test_files_of_format_version_1_still_verify(name):
    assert ec.verify(STORED / f"{name}.json")


@settings(max_examples=15)
@given(st.booleans(), st.data())
def test_random_answers(dt, data):
    G = data.draw(
        ecs.minimal_systems(0, dt=dt) | ecs.nonminimal_systems(stable=data.draw(st.booleans()), dt=dt)
    )
    form, polys = (
        data.draw(ecs.unrealizable_forms(dt=dt)),
        data.draw(st.lists(ecs.polynomials(), min_size=2, max_size=4)),
    )
    for answer in (
        *(f(X) for f in (ec.is_stable, ec.minreal, ec.is_realizable) for X in (G, ec.tf(G), ec.ctf(G))),
        ec.hinf_norm_below(G, 3),
        ec.hinf_norm_below(ec.ctf(G), 30),
        ec.observability_indices(G),
        ec.is_realizable(form),
        ec.smith_form(form.L),
        ec.bezout(polys),
    ):
        assert Claim(json.loads(ec.certify(answer).to_json())).holds


@settings(max_examples=15)
@given(
    ecs.reachable_pairs(dependent_inputs=st.integers(0, 1)),
    ecs.nonminimum_phase_plants(),
    ecs.bounded_signals(),
)
def test_random_designs(pair, G, r):
    for answer in (ec.deadbeat(*pair), ec.terminal_lq(*pair, 1, 1, 5), ec.tracking(G, r), ec.hinf_norm(G)):
        assert Claim(json.loads(ec.certify(answer).to_json())).holds


def test_unlucky_primes_and_long_numbers():
    assert ec.certify(ec.reachability_indices("eye(2)", [[1, 1], [1, 1 + PRIME]])).kind == "indices"
    assert "~1.00000000000E+5000" in ec.certify(ec.is_stable([1, 10**5000, 3])).statement


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda: ec.is_reachable([["sqrt(2)"]], [["k"]]), "mix algebraic"),
        (lambda: ec.is_stable(ec.c2d("1/(s^2+s+1)", 1)), "enclosures"),
        (lambda: ec.step_response("1/(s+1)"), "an answer of step_response"),
        (lambda: ec.matrix(1), "a bare Matrix"),
        (lambda: ec.mcmillan_degree("s"), "improper"),
    ],
)
def test_a_result_without_a_certificate_says_so(answer, cause):
    with pytest.raises(ec.InputError, match=f"cannot be certified: .*{cause}"):
        ec.certify(answer())


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('certificate": 1', 'certificate": 2', "format version is 2"),
        ('"exactctrl_certificate"', '"other"', "no certificate"),
        ('"stability"', '"magic"', "kind must be one of"),
        ('"stable": true', '"stable": true, "stable": false', "twice"),
        ('"stable": true', '"stable": true, "optimal": true', "without the key 'optimal'"),
        ('["1", "1"]', "[1, 1]", "polynomial.0 must be a number in quotes"),
        ('["1", "1"]', '["1/0"]', "an integer or a fraction"),
        ('["1", "1"]', '["1e999999999"]', "an integer or a fraction"),
        ('["1", "1"]', '["' + "1" * 2_000_000 + '"]', "at most 1000000 digits"),
        ('["1", "1"]', "[" * 100_000, "not JSON"),
        ('"points"', '"pts"', "the key points"),
    ],
    ids=lambda x: x[:24],
)
def test_malformed_files(old, new, cause):
    with pytest.raises(ec.InputError, match=cause):
        ec.verify(ec.certify(ec.is_stable("s+1")).to_json().replace(old, new))


def test_an_oversized_file():
    text = ec.certify(ec.is_stable("s+1")).to_json()
    with ec.limits(file_bytes=50), pytest.raises(ec.LimitExceeded):
        ec.verify(text)
    with pytest.raises(checker.Malformed, match="larger than"):
        checker.check(text, 50)


def test_the_command(cli, tmp_path):
    path = tmp_path / "claim.json"
    assert cli("analyze", "1/(s^2+s+1)", "--certificate", str(path)).code == 0
    run = cli("verify", str(path))
    assert (run.code, "Every pole" in run.out) == (0, True)
    path.write_bytes(
        path.read_text().replace("true", "false").replace('"points"', '"cofactors"').encode("utf-16")
    )
    assert cli("verify", str(path)).code == 2
    assert cli("verify", "absent.json").code == 2


def test_the_command_prints_what_is_left_out(cli, tmp_path):
    ec.certify(ec.hinf_norm("1/(s+1)")).save(tmp_path / "norm.json")
    assert cli("verify", str(tmp_path / "norm.json"), "--json").json["result"]["uncertified"] == [
        "peak_frequency"
    ]


def test_a_pickled_certificate_keeps_its_list():
    certificate = ec.certify(ec.hinf_norm("1/(s+1)"))
    assert pickle.loads(pickle.dumps(certificate)).uncertified == ("peak_frequency",)
    assert "uncertified" in str(certificate)


def test_a_small_file_cannot_keep_the_checker_busy(monkeypatch):
    text = written(
        "fractions",
        {"L": grid([[["1"]]]), "d": ["1"]},
        {"polynomial": grid([[[]]]), "terms": [{"L": grid([[["1"]]]), "d": ["1", "3/7"], "power": 100_000}]},
        {},
    )
    clock = itertools.count()  # every reading of a clock is a millisecond later
    for name in ("monotonic", "thread_time"):
        monkeypatch.setattr(checker.errors, name, lambda: next(clock) / 1000)
    with pytest.raises(ec.LimitExceeded, match="check_seconds"):
        ec.verify(text)


@pytest.mark.parametrize("sample", [lambda: ec.c2d("1/(s+1)", 1), lambda: ec.d2c("1/z", "tustin", period=1)])
def test_a_conversion_in_the_wrong_time_base_is_not_certified(sample):
    answer = sample()
    assert ec.certify(answer)
    with pytest.raises(ec.InputError, match="time base"):
        ec.certify(marked(answer, _dt=ec.scalar(2)))
