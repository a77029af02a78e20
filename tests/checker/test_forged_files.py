"""Small files with a false claim, a misleading statement, or a demand for much work."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from exactctrl import checker
from tests.certificates.forging import grid, written

EVERYWHERE = {"join": "and", "parts": []}


def term(times, power=0):
    """A multiple of a power of the one unknown of a region."""
    return [{"powers": [power], "times": str(times)}]


def poly(*descending):
    return [term(c) for c in descending]


def argument(layout, *parts, over=1):
    return {"layout": layout, "over": term(over)} | dict(zip(layout, parts))


def region(problem, evidence=(), holds=True):
    setting = {"unknowns": ["a"], "where": EVERYWHERE}
    return written("region", setting | problem, {"holds": holds}, {"boxes": [{}]} | dict(evidence))


def lag_below_two(layout, *parts, over=1):
    """The claim that a system has a norm below 2, with the evidence for 1/(s + 1)."""
    lowest = argument("Ld", grid([[poly(1)]]), poly(1, 1)) | {"cofactors": [[], poly(1)]}
    arguments = [argument(layout, *parts, over=over), argument("x", term(2))]
    evidence = {"fraction_0": lowest, "boxes": [{"cut": 0, "at": "0", "in_lower": False}, {}, {}]}
    return region({"property": "norm_below", "arguments": arguments}, evidence)


def loop_of_twins(d):
    """The claim that a gain on the first of two channels stabilizes I/d."""
    plant = argument("Ld", grid([[poly(1), []], [[], poly(1)]]), d)
    gain = argument("Ld", grid([[poly(2), []], [[], []]]), poly(1))
    return region({"property": "negative_loop", "arguments": [plant, gain]})


def notched_lag(*falls):
    """The bandwidth of 1/(s + 1), with the factor s^2 + 1 above and below."""
    problem = {"L": grid([[["1", "0", "1"]]]), "d": ["1"] * 4, "ratio": "1/2"}
    return written("bandwidth", problem, {"falls": [{"frequency": w} for w in falls]}, {})


LAG = grid([[poly(1)]]), grid([[poly(1, 1)]])
ONE, MINUS_ONE = grid([[term(1)]]), grid([[term(-1)]])
HUGE_POWER = {"operator": "^", "left": grid([[[term(1, 100_000)]]]), "right": 1000}
REJECTED = {
    "a divisor of a transfer matrix that only the statement has": (
        lag_below_two("NE", *LAG, over="1/100"),
        "has a divisor",
    ),
    "an output that D leaves out": (
        lag_below_two("ABCD", MINUS_ONE, ONE, grid([[term(1)], [term(100)]]), grid([[[]]])),
        "shapes",
    ),
    "entries without denominators": (lag_below_two("NE", LAG[0], grid([], 1)), "shapes"),
    "two unstable poles that count as one": (loop_of_twins(poly(1, -1)), "not realizable"),
    "a bandwidth behind a factor that cancels": (notched_lag(), "not complete"),
    "a case of no parameter": (
        region({"statement": EVERYWHERE}, {"cases": [{"parameter": 100_000, "value": [], "boxes": [{}]}]}),
        "no parameter",
    ),
    "more rates than states": (
        written(
            "exponential",
            {"A": grid([["0"]])},
            {"value": grid([["1"]])},
            {"basis": grid([["1"]]), "rates": ["0"] * 3000},
        ),
        "a rate for each",
    ),
}
MALFORMED = {
    "a degree of a hundred million": (
        region({"statement": {"identity": HUGE_POWER}}, {"unknown": 1, "between": ["1"]}),
        "too high",
    ),
    "a count of turns with symbols": (
        written(
            "nyquist",
            {"L": grid([[["1"]]]), "d": ["1", "0", "0"]},
            {"counts": [0, 2, 0], "stable": False, "turns": {"terms": [], "over": []}},
            {},
        ),
        "a number in quotes",
    ),
}


def test_the_true_neighbours_of_the_false_claims_are_proved():
    assert "[(1)/(s + 1)] has an H-infinity norm below 2" in checker.check(lag_below_two("NE", *LAG))
    assert "below 2" in checker.check(lag_below_two("ABCD", MINUS_ONE, ONE, ONE, grid([[[]]])))
    assert "first at the frequency ~1," in checker.check(notched_lag("1"))


@pytest.mark.parametrize("name", REJECTED)
def test_a_false_claim_is_rejected(name):
    with pytest.raises(checker.Rejected, match=REJECTED[name][1]):
        checker.check(REJECTED[name][0])


@pytest.mark.parametrize("name", MALFORMED)
def test_a_malformed_file_is_refused(name):
    with pytest.raises(checker.Malformed, match=MALFORMED[name][1]):
        checker.check(MALFORMED[name][0])


def test_a_form_is_unstable_by_a_root_of_d_and_says_so():
    cancelling = argument("Ld", grid([[poly(2, -2)]]), poly(2, -2), over=2)
    statement = checker.check(region({"property": "stable", "arguments": [cancelling]}, holds=False))
    assert "characteristic polynomial d" in statement and "each divided by 2" in statement


def test_a_number_too_long_for_str_is_printed():
    period = "1/" + "7" * 5000
    problem = {"L": grid([[["1/2"]]]), "d": ["1", "0"], "period": period}
    assert "period ~" in checker.check(
        written("error_constants", problem, {"type": 0, "gain": "1/2"}, {}, "z")
    )


@pytest.mark.parametrize(
    "kind", ["_bounds", "require", "Near", "show", "norms", "__init__", "", 7, ["poles"]]
)
def test_a_file_names_nothing_but_a_kind(kind):
    with pytest.raises(checker.Malformed, match="kind must be one of"):
        checker.check(written(kind, {}, {}, {}))


def test_a_copy_without_site_packages_tells_the_three_outcomes(tmp_path):
    shutil.copytree(Path(checker.__file__).parent, tmp_path / "checker")
    for status, text in enumerate([notched_lag("1"), notched_lag(), json.dumps([])]):
        (tmp_path / "file.json").write_text(text)
        command = [sys.executable, "-S", "-E", "-m", "checker", "file.json"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert (run.returncode, (run.stdout + run.stderr).split(":")[0]) == (
            status,
            ("proved", "rejected", "error")[status],
        )


def test_wrong_transforms_are_not_said_to_rule_out_all():
    one, zero = grid([[["1"]]]), grid([[[]]])
    problem = {"shape": "Smith", "transposed": False, "M": one}
    text = written("normal_form", problem, {"U": zero, "V": one, "F": one, "holds": False}, {})
    assert "with this U and V" in checker.check(text)
