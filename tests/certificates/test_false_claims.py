"""Claims that are false, or that break a hypothesis, with evidence that suits them as well as it can."""

import pytest

import exactctrl as ec
from exactctrl.answers import marked
from exactctrl.certificates.levels import unreachable_level
from exactctrl.design.hinf.plant import GeneralizedPlant
from exactctrl.provenance import origin
from tests.certificates.forging import data_of, grid, refusal, with_field, written

ONE, ZERO, EMPTY = grid([["1"]]), grid([["0"]]), grid([], 0)


def form(top, bottom):
    return {"L": grid([[top.split()]]), "d": bottom.split()}


def test_the_plant_of_a_refused_dual_model_must_have_a_model():
    data = data_of(ec.is_dual_model("1/(s-1)", ec.ctf("[1, 1]", "s+2")))
    data["problem"]["plant"] = form("1 0 0", "1 -1")
    assert "no state-space model" in ec.verify(data).reason


@pytest.mark.parametrize("build", [ec.ss, ec.tf, ec.ctf])
@pytest.mark.parametrize("part", ["stability", "reachability", "observability", "order"])
def test_the_parts_of_an_analysis_are_of_one_system(build, part):
    data, other = (data_of(ec.analyze(build(G))) for G in ("1/(s+1)^2", "1/(s-3)"))
    for key in ("problem", "claim", "evidence"):
        data[key][part] = other[key][part]
    assert not ec.verify(data)


def test_a_printed_bound_still_holds():
    norm = 1 + ec.scalar("4e-13")
    assert (
        "below ~1.00000000001." in ec.certify(ec.hinf_norm_below(norm, norm + ec.scalar("1e-40"))).statement
    )
    assert "least ~0.999999999999." in ec.certify(ec.hinf_norm_below(1, 1 - ec.scalar("1e-40"))).statement


def test_a_norm_says_that_it_leaves_out_hidden_modes():
    assert "modes that cancel" in ec.certify(ec.hinf_norm(ec.ss(1, 1, 0))).statement


def test_a_condition_that_the_answer_lacks_is_added_and_reported():
    answer = ec.diophantine("s + k", "s + 1", 1)
    assert "conditions" not in ec.certify(answer).uncertified
    certificate = ec.certify(marked(answer, _conditions=()))
    assert "conditions" in certificate.uncertified and "is zero: k - 1." in certificate.statement


def test_a_rank_that_depends_on_a_parameter_names_it():
    data = data_of(ec.is_reachable([[0]], [["k"]]))
    data["symbols"]["conditions"] = []
    assert ec.verify(data).reason.endswith("none of these is zero: k.")


def test_no_sign_is_taken_of_a_parameter():
    k = {"terms": [{"times": "1", "powers": [0, 1]}], "over": []}
    symbols = {"step": "1", "parameters": ["k"], "conditions": [k]}
    text = written("stability", {"polynomial": ["1", k]}, {"stable": True}, {"points": []}, symbols=symbols)
    assert "depends on a parameter" in ec.verify(text).reason


@pytest.mark.parametrize(
    ("rounded", "stable"),
    [
        ("0.36787944117144232159552377016146086744581113103176", 1),
        ("0.36787944117144232159552377016146086744581113103177", 0),
    ],
)
def test_the_sign_of_an_exponential_near_zero(rounded, stable):
    data = data_of(ec.is_stable([1, ec.scalar("exp(-1)") - ec.scalar(rounded)]))
    assert data["claim"]["stable"] == stable
    data["claim"], data["evidence"] = {"stable": True}, {"points": []}
    assert ec.verify(data) == bool(stable)


@pytest.mark.parametrize(
    ("problem", "optimum"),
    [
        (("[0, 1; 1, 1/(s-1)]", 1, 1), 2),
        (("[0, 1; 1, 1/(z-2)]", 1, 1), 3),
        (("[1/(s+1), (s-1)/(s+1)^2; 1, 0]", 1, 1), "1/2"),
    ],
)
def test_no_level_above_the_optimum_is_out_of_reach(problem, optimum):
    below, above = (ec.scalar(optimum) * ec.scalar(k) for k in ("0.999", "1.001"))
    data = data_of(refusal(ec.hinfsyn, *problem, below))
    data["claim"]["unreachable"] = str(above)
    assert not ec.verify(data)
    assert unreachable_level(GeneralizedPlant(ec.ss(problem[0]), 1, 1), above) is None


def test_a_missing_crossover_is_noticed():
    data = data_of(ec.margins("20(s+1)^2/(s^3 (s/20+1)^5)"))
    del data["claim"]["real"][0]
    assert "not complete" in ec.verify(data).reason


def test_a_missing_critical_value_is_noticed():
    data = data_of(ec.stable_range("s^3 + 3s^2 + 2s + K"))
    del data["claim"]["cuts"][-1]
    assert "isolate" in ec.verify(data).reason


def test_multirate_inputs_in_the_wrong_order():
    design = ec.multirate("1/(s+1)^2", 1, 2)
    swapped = with_field(with_field(design, "gains", design.gains[::-1]), "model.B", design.model.B[::-1])
    with pytest.raises(ec.InputError, match="lifted model"):
        ec.certify(swapped)


def test_the_optimum_for_another_weight():
    solution = ec.tracking("(1-s)/(s+2)", "step")
    data = data_of(solution.weighted(0.9))
    data["problem"]["delta"] = "1/2"
    assert "not optimal" in ec.verify(data).reason


def test_a_deadbeat_gain_that_is_slower_than_was_asked():
    pair = "[1 1 0; 0 1 1; 1 0 2]", "[0 1; 0 0; 1 0]"
    with pytest.raises(ec.InputError, match="settling time"):
        ec.certify(with_field(ec.deadbeat(*pair), "", ec.deadbeat(*pair, [3])))


ROWS = {"transposed": False}
S, NO_ROW = grid([[["1", "0"]]]), grid([], 1)
FALSE = {
    "a Lyapunov equation with many solutions": ("lyapunov", {"A": ZERO, "Q": ZERO}, {"X": ZERO}, {}),
    "an energy of an unstable system": ("h2_norm", form("1", "1 -1"), {"square": "-1/2"}, {}),
    "a norm made infinite by a pole that cancels": ("h2_norm", form("1 -1", "1 0 -1"), {}, {}),
    "a pole that cancels": ("poles", form("1 -1", "1 0 -1"), {"polynomial": ["1", "0", "-1"]}, {}),
    "roots of zero": ("poles", {"polynomial": []}, {"polynomial": []}, {}),
    "a double root listed as two": (
        "poles",
        {"polynomial": ["1", "0", "0"]},
        {"factors": [{"factor": ["1", "0", "0"], "times": 1}]},
        {},
    ),
    "an infinite gain at a pole that cancels": ("dc_gain", form("1 0", "1 1 0"), {}, {}),
    "a spectrum negative only off the axis": (
        "spectral_factor",
        {"Phi": form("-1 0 1", "1")},
        {},
        {"frequency": "2"},
    ),
    "an empty kernel": ("matrix_equation", ROWS | {"M": grid([[[]]])}, {"K": NO_ROW}, {}),
    "a multiple of the kernel": ("matrix_equation", ROWS | {"M": grid([[[]]])}, {"K": S}, {}),
    "a solvable equation": ("matrix_equation", ROWS | {"M": S, "C": S}, {}, {}),
    "a division by zero": ("division", ROWS | {"N": S, "D": grid([[[]]])}, {"Q": S, "R": S}, {}),
    "a fraction with a common factor": (
        "fraction",
        ROWS | form("1", "1 0"),
        {"N": S, "D": grid([[["1", "0", "0"]]])},
        {},
    ),
    "singular coordinates": (
        "coordinates",
        dict.fromkeys("ABCD", ONE),
        {"model": dict.fromkeys("ABCD", ZERO), "T": ZERO, "S": ZERO},
        {},
    ),
    "poles that can be placed": (
        "placement",
        {"A": ZERO, "B": ONE, "poles": ["1", "1"]},
        {},
        {"hidden": {"lengths": [1], "relations": ZERO}},
    ),
    "a plant that can be stabilized": ("youla", form("1", "1 -1"), {}, {}),
    "an obstacle from an unstable row": (
        "model_matching",
        {"plant": form("1", "1"), "controlled": form("1", "1"), "target": form("1", "1")},
        {},
        {"a": form("1", "1 -1"), "b": form("-1", "1 -1")},
    ),
    "a level ruled out by no signal": (
        "loop",
        {"plant": {"A": EMPTY, "B": grid([], 2), "C": grid([[], []], 0), "D": grid([["0", "0"], ["0", "0"]])}}
        | {"measurements": 1, "controls": 1},
        {"unreachable": "1"},
        {"unreachable": {"plant": {"signals": ZERO, "weights": ONE, "relaxation": "0"}}},
    ),
}


@pytest.mark.parametrize("name", FALSE)
def test_false_claims_are_rejected(name):
    assert not ec.verify(written(*FALSE[name]))


@pytest.mark.parametrize(
    "options", [{"extra_degree": 1}, {"frequencies": [0]}, {"weight": 1}, {"intersample": True}]
)
def test_a_multirate_design_lists_its_optimality_as_uncertified(options):
    assert "least_cost" in ec.certify(ec.multirate("1/s^2", 1, 2, **options)).uncertified


@pytest.mark.parametrize(
    ("plant", "d", "other"),
    [
        ("1/(s(s+1))", "2(s+2)^3", "(s+3)^3"),
        (ec.ctf("s+1", "s(s+1)"), "(s+1)(s+2)", "(s+1)(s+3)"),
        (ec.ctf("[s(s+1), 0; 0, s(s+1)]", "s^2(s+1)"), "[s^3+1, 0; 0, 2s^3+1]", "[s^3+2, 0; 0, s^3+1]"),
    ],
)
def test_a_family_of_dual_models_has_the_poles_that_were_asked_for(plant, d, other):
    family = ec.dual_model_family(plant, d)
    assert ec.verify(ec.certify(family))
    with pytest.raises(ec.InputError, match="its characteristic polynomial"):
        ec.certify(marked(ec.dual_model_family(plant, other), _origin=origin(family)))


def test_a_refusal_about_the_weighted_plant_does_not_vouch_for_that_plant():
    with pytest.raises(ec.NoSolution) as refused:
        ec.mixsyn(ec.ss("[1 0; 0 -1]", [0, 1], [1, 1]), "1/(s+1)", 1)
    assert "weighted_plant" in ec.certify(refused.value).uncertified


def test_a_range_is_not_vouched_for_where_it_excludes_values_unchecked():
    whole = ec.stable_range("s^3 + 3s^2 + 2s + k")
    punctured = marked(ec.stable_range("s^3 + 3s^2 + 2s + k"), _undefined=(ec.scalar("k - 2"),))
    assert len(punctured.intervals) == 2 and "intervals" in ec.certify(punctured).uncertified
    assert "intervals" not in ec.certify(whole).uncertified


def test_the_loop_of_a_design_is_not_part_of_its_claim():
    assert "closed_loop" in ec.certify(ec.hinfsyn("[0, 1; 1, 1/(s-1)]", 1, 1, 3)).uncertified
