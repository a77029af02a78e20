"""Which kinds there are, and the names and shapes that their statements rely on."""

import re
from pathlib import Path

import pytest

import exactctrl as ec
from exactctrl import checker
from tests.certificates.forging import data_of, grid, written

PAGE = Path(__file__).parents[2] / "docs" / "certificates.md"


def test_every_public_function_of_the_kinds_is_one_that_the_manual_lists():
    table = PAGE.read_text("utf-8").partition("## What can be certified")[2].partition("\n## ")[0]
    cells = re.findall(r"(?m)^\| (`[^|]*) \|", table)[1:]
    assert set(checker.KINDS) == {name for cell in cells for name in re.findall(r"`(\w+)`", cell)}


@pytest.mark.parametrize(
    ("solve", "words"),
    [
        (lambda: ec.hermite_form("[lam, k; 0, lam^2]", var="lam"), "M = [lam, (k); 0, lam^2]"),
        (lambda: ec.gcrd("[x^2]", "[x]", var="x"), "G = [x]"),
        (lambda: ec.bezout(ec.poly("q^2", var="q"), ec.poly("q", var="q")), "(q^2, q) is q."),
        (lambda: ec.c2d("1/s", 1), "[1]/(s) has behind a zero-order hold the transfer matrix of [1]/(z - 1)"),
    ],
)
def test_a_statement_has_the_variable_of_its_problem(solve, words):
    assert words in ec.certify(solve()).statement


@pytest.mark.parametrize(("M", "name"), [("[s, k]", "k"), ("[s, sqrt(2)]", "theta")])
def test_the_variable_is_no_number(M, name):
    assert "two meanings" in ec.verify(data_of(ec.smith_form(M)) | {"variable": name}).reason


def test_the_variable_is_a_name_and_no_text():
    with pytest.raises(ec.InputError, match="must be a name"):
        ec.verify(data_of(ec.smith_form("[s]")) | {"variable": "s. Also"})


def test_youla_factors_must_be_square():
    def form(nrows, ncols, *entry):
        return {"L": grid([[list(entry)] * ncols] * nrows, ncols), "d": ["1"]}

    none = {"N": form(1, 0), "D": form(1, 0), "X": form(0, 1), "Y": form(0, 1)}  # X D + Y N is the empty I
    left = {"N_left": form(1, 1), "D_left": form(1, 1, "1"), "X_left": form(1, 1, "1"), "Y_left": form(1, 1)}
    assert "not square" in ec.verify(written("youla", form(1, 1), none | left, {})).reason


def test_an_algebraic_number_does_not_meet_an_exponential():
    theta = data_of(ec.is_stable("s + sqrt(2)"))["theta"]
    assert (
        "does not mix"
        in ec.verify(
            data_of(ec.expm("[0]", 1))
            | {
                "theta": theta,
                "problem": {"A": grid([["1"]])},
                "evidence": {"basis": grid([["1"]]), "rates": ["1"]},
            }
        ).reason
    )
