"""False claims about regions, with the evidence of true ones."""

import pytest

import exactctrl as ec
from tests.certificates.forging import data_of, with_field

CUBIC, RESONANCE = "s^3 + a*s^2 + 2s + b", "1/(s^2 + 2*zeta*s + 1)"


@pytest.mark.parametrize(
    ("claim", "true_on", "false_on"),
    [
        ([ec.is_stable, CUBIC], "2 < a <= 3 and 1 <= b <= 4", "2 <= a <= 3 and 1 <= b <= 4"),
        ([ec.is_stable, CUBIC], "2 <= a <= 3 and 1 <= b <= 3", "2 <= a <= 3 and 1 <= b <= 4"),
        (["(a^2 - 2)^2 > 0"], "-1 < a < 1", "-1 < a < 2"),
        (["a^2 + b^2 > 0"], "a > 0 and b >= 0", "a >= 0 and b >= 0"),
        (["a > b"], "a - b > 0", "a - b >= 0"),
        ([ec.hinf_norm_below, RESONANCE, "25/24"], "0.7 <= zeta <= 1", "0.6 <= zeta <= 1"),
        ([ec.hinf_norm_below, "a*s/(s + 1)", 1], "0 <= a < 1", "0 <= a <= 1"),
        ([ec.is_stable, "z + a"], "-1 < a < 1", "-1 < a <= 1"),
        ([ec.is_reachable, "[1, 0; 0, a]", "[1; b]"], "a > 1 and b > 0", "a >= 1 and b > 0"),
    ],
)
def test_evidence_does_not_stretch_to_a_larger_region(claim, true_on, false_on):
    proof, refutation = (data_of(ec.for_all(*claim, where=where)) for where in (true_on, false_on))
    assert ec.verify(proof) and ec.verify(refutation)
    assert not ec.verify(proof | {"problem": refutation["problem"]})
    assert not ec.verify(refutation | {"problem": proof["problem"]})  # the point is outside
    assert not ec.verify(
        refutation | {"claim": {"holds": True}, "evidence": proof["evidence"] | {"boxes": [{}]}}
    )


def test_the_point_is_that_of_the_answer():
    verdict = ec.for_all(ec.is_reachable, "[1, 0; 0, a]", "[1; 1]")
    assert "At a = 1, it is false" in ec.certify(verdict).statement
    assert "theta" in ec.certify(ec.exists("k^2 = 2", where="k > 0")).statement
    for path, wrong in (("witness.values", {"a": ec.scalar(2)}), ("holds", True)):
        with pytest.raises(ec.InputError):
            ec.certify(with_field(verdict, path, wrong))


def test_the_boxes_must_cover():
    data = data_of(ec.for_all("a*b < 2", where="0 <= a <= 1 and 0 <= b <= 1"))
    for boxes in ([], data["evidence"]["boxes"][:-1], [*data["evidence"]["boxes"], {}]):
        assert not ec.verify(data | {"evidence": {"boxes": boxes}})


def test_every_root_must_be_separated():
    data = data_of(ec.for_all("a^2 >= 0"))
    false = data_of(ec.for_all("a^2 > 0"))["problem"]
    for between in (["1"], ["1", "2"], ["1", "-1"], ["-1", "0"], ["-1", "1"]):
        assert not ec.verify(data | {"problem": false, "evidence": {"unknown": 1, "between": between}})


def test_kharitonov_needs_stable_corners():
    data = data_of(ec.for_all(ec.is_stable, CUBIC, where="2 <= a <= 3 and 1 <= b <= 3"))
    data["evidence"]["bounds"][0][1][0]["times"] = "4"
    assert "Kharitonov" in ec.verify(data).reason and not ec.verify(data)


@pytest.mark.parametrize(
    ("claim", "why"),
    [(["a^2 + b^2 >= 2a*b"], "rests on z3"), ([ec.is_stabilizable, "[a]", "[1]"], "no criterion")],
)
def test_what_has_no_certificate(claim, why):
    with pytest.raises(ec.InputError, match=why):
        ec.certify(ec.for_all(*claim))


TWO_MASSES = "(m1*s^2 + (c1+c2)*s + k1 + k2)(m2*s^2 + c2*s + k2) - (c2*s + k2)^2"
TWINS = "[1/(s + 1), 0; 0, 1/(s + 1)]"


def is_refused(data):
    try:
        return not ec.verify(data)
    except ec.InputError:
        return True


@pytest.mark.parametrize(
    ("claim", "true_on", "false_on", "words"),
    [
        ([ec.is_stable, "1/(T*s + 1)"], "T >= 0", "T >= -1", "(1)/(T*s + 1)"),
        ([ec.is_stable, "s/(s + a)"], "a >= 0", "a >= -1", "(s)/(s + a)"),
        ([ec.is_stable, "1/(m*s^2 + c*s + 1)"], "m >= 0 and c > 0", "m >= 0 and c >= 0", "m*s^2"),
        ([ec.is_stable, "1/(a*s + a)"], "a > 0", "a >= 0", "(1)/(a*s + a)"),
        ([ec.is_stable, "[0, 1; -1/m, -1]"], "m > 0", "m >= 0", "divided by m"),
        ([ec.is_stable, "s^3 + sqrt(2)*s^2 + s + a"], "0 < a < 1.4", "0 < a < 1.5", "theta"),
        ([ec.is_stable, "s - exp(-1) + a"], "a > 0.4", "a > 0.3", "exp(-1)"),
        ([ec.is_stable, TWO_MASSES], "m1, m2, c1, c2, k1, k2 > 0", "m1, m2, c1, c2, k1 > 0", "m1*m2*s^4"),
        (
            [ec.is_internally_stable, "1/(s^2 + a*s + b)", "kp + ki/s"],
            ["a, b, kp, ki > 0", "ki < a*kp"],
            ["a, b, kp, ki > 0", "ki < 2a*kp"],
            "(kp*s + ki)/(s)",
        ),
        ([ec.is_internally_stable, "1/(s - 1)", "k"], "k > 1", "k >= 1", "plant [(1)/(s - 1)]"),
        ([ec.is_internally_stable, "(s + 2)/(s + 1)", "k"], "k > 0", "k > 0 or k = -1", "u = -K y"),
        ([ec.is_internally_stable, "1/(s + 1)", "k", 1], "k < 1", "k <= 1", "u = +K y"),
        ([ec.is_internally_stable, TWINS, "[k, 0; 0, 1]"], "k > -1", "k >= -1", "(k)/(1)"),
        ([ec.hinf_norm_below, "1/(T*s + 1)", 2], "T >= 0", "T >= -1", "below 2"),
        ([ec.hinf_norm_below, ec.ss("[-a]", 1, 1, 0), "2/a^2"], "1 <= a < 2", "1 <= a <= 2", "A = [-a]"),
        ([ec.is_realizable, ec.ctf("[a, 0; 0, 1]", "s + 1")], "a = 0", "a >= 0", "state-space model"),
        ([ec.is_left_coprime, "a*s + 1", "s + 2"], "a < 1/2", "a <= 1/2", "rows of M = [a*s + 1, s + 2]"),
        ([ec.is_observable, "[1, 0; 0, a]", "[1, 1/b]"], "a > 1 and b > 0", "a > 1 and b >= 0", "observable"),
        (["1/(s + a) - 1/s = -a/(s*(s + 1))"], "a = 1", "a >= 1", "(1 / (s + a))"),
        (["1/a + 1/b = (a + b)/(a*b)"], "a, b > 0", "a > 0", "(a + b) / (a * b)"),
        (["[a, 1; 0, a]^2 = [a^2, 2; 0, a^2]"], "a = 1", "a >= 1", "[a, 1; 0, a]^2"),
    ],
)
def test_the_checker_starts_from_the_arguments(claim, true_on, false_on, words):
    answers = [ec.for_all(*claim, where=where) for where in (true_on, false_on)]
    proof, refutation = map(data_of, answers)
    assert words in ec.verify(proof).reason and "it is true" in ec.verify(proof).reason
    assert "it is false" in ec.verify(refutation).reason
    assert is_refused(proof | {"problem": refutation["problem"]})
    assert is_refused(refutation | {"claim": refutation["claim"] | {"holds": True}})
    assert is_refused(proof | {"claim": {"holds": False}})


def test_a_case_needs_its_own_proof():
    data = data_of(ec.for_all(ec.is_stable, "s/(s + a)", where="a >= 0"))
    (case,) = data["evidence"]["cases"]
    assert is_refused(data | {"evidence": data["evidence"] | {"cases": []}})
    false = data_of(ec.for_all(ec.is_stable, "1/(s + a)", where="a >= 0"))["problem"]
    generic = data_of(ec.for_all(ec.is_stable, "1/(s + a)", where="a > 0"))["evidence"]
    forged = data | {"problem": false, "evidence": generic | {"cases": [case]}}
    assert "G = L/d" in ec.verify(forged).reason


def test_a_pole_that_cancels_shows_no_instability():
    data = data_of(ec.exists(ec.is_stable, "(s + a)/(s - 1)", where="a > 0"))
    wider = data_of(ec.exists(ec.is_stable, "(s + a)/(s - 1)"))
    assert "At a = -1, it is true" in ec.verify(wider).reason
    assert is_refused(data | {"problem": wider["problem"]})


@pytest.mark.parametrize("claim", ["a^2 - a*b + b^2 + 1 > 0", "a^3 + b^3 + 1 - a*b > 0"])
def test_multipliers_and_squares(claim):
    verdict = ec.for_all(claim, where="a, b > 0")
    assert verdict.witness.method == "multiplier" and "the rest" in ec.explain(verdict).text()
    data = data_of(verdict)
    (lemma,) = data["evidence"]["lemmas"]
    assert lemma["squares"] and (len(lemma["multiplier"]) > 1) == ("^3" in claim)
    false = data_of(ec.for_all(claim.replace("a*b", "9a*b"), where="a, b > 0"))["problem"]
    lemma["positive"] = false["statement"]["polynomial"]
    assert is_refused(data | {"problem": false})
    for name, value in (("weight", "-9"), ("multiplier", "0")):  # either would leave a positive rest
        term = [{"powers": [1, 1], "times": value}]
        square = {"weight": term, "of": [{"powers": [0, 0], "times": "1"}]}
        spoiled = lemma | {"multiplier": square["of"], "squares": [square]}
        spoiled |= {"multiplier": term} if name == "multiplier" else {}
        assert is_refused(data | {"problem": false, "evidence": data["evidence"] | {"lemmas": [spoiled]}})


def test_a_parameter_is_not_named_as_the_algebraic_number():
    data = data_of(ec.exists("k^2 = 2"))
    data["problem"]["unknowns"] = ["theta"]
    assert "two meanings" in ec.verify(data).reason


@pytest.mark.parametrize(
    "x", ["a*s^3 + b*s^2 + c*s + d", "z^2 + a*z + b", "s^2 + a*b", "[1/(s + a), 0; 0, b/(s + a)]", "s/c + a"]
)
def test_each_inequality_of_a_stable_range_counts(x):
    data = data_of(ec.stable_range(x))
    claimed, names = data["claim"]["inequalities"], data["problem"]["unknowns"]
    extra = [{"powers": [3] + [0] * (len(names) - 1), "times": "1"}]
    wrong = [claimed[:k] + claimed[k + 1 :] for k in range(len(claimed))] + [[extra]]
    for inequalities in wrong:
        assert is_refused(data | {"claim": data["claim"] | {"inequalities": inequalities}})


def test_an_empty_range_says_so():
    assert "exactly nowhere." in ec.certify(ec.stable_range("a*s^2 + b")).statement


def test_a_stable_range_is_tied_to_its_system():
    data, other = (data_of(ec.stable_range(f"[0, 1; -k, {x}]")) for x in (-1, 1))
    assert "polynomial is another" in ec.verify(data | {"problem": other["problem"]}).reason
