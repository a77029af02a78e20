"""The worked solutions of the core analyses show this problem's own numbers."""

import pytest

import exactctrl as ec

MATRIX = "[1/(s+1), 2/(s+2); (s-1)/(s+2), 1/(s+1)]"
MODEL = ec.ss("[0 1 0; -2 -3 0; 0 0 1]", "[0 0; 1 1; 0 0]", "[1 1 1]")
CASES = [
    (
        ec.routh_table,
        ["s^4 + 1"],
        ["auxiliary polynomial s^4 + 1", "multiplied by -s^2 + 1", "2 roots right"],
    ),
    (ec.routh_table, ["s^3 + 3s^2 + 2s + K"], ["one sign: 1, 3, (6 - K)/3, K"]),
    (ec.routh_table, ["z^2 - 1"], ["The degree drops by 1", "2 roots on the unit circle"]),
    (ec.jury_table, ["z^3 - 2z^2 + 0.5z + 1"], ["alpha = 1", "(0, -5/2, 5/2)", "2 roots outside"]),
    (ec.is_stable, [MODEL], ["s^3 + 2s^2 - s - 2", "It is not stable"]),
    (ec.root_counts, ["(z^2 + 1)(z - 0.5)"], ["Cohn", "2 roots on the unit circle"]),
    (ec.is_internally_stable, ["1/(s-1)", "(s-1)/(s+1)"], ["The factor s - 1 is missing", "(s + 2)(s - 1)"]),
    (ec.is_internally_stable, ["s/(s+1)", -1], ["vanishes at infinity"]),
    (ec.stable_range, [ec.feedback("K/(s(s+1)(s+2))")], ["0 6 3 0 yes", "0 < K < 6"]),
    (ec.stable_range, ["z^2 + a*z + b"], ["(2 - 2*b)s", "a + b + 1 > 0"]),
    (ec.reachability_indices, [MODEL], ["b_2 (0, 1, 0) dropped: it is b_1", "A b_1 (1, -3, 0) kept"]),
    (ec.observability_indices, [MODEL], ["c_1 A^2 (4, 4, 1) dropped: it is 2*c_1 - c_1 A"]),
    (ec.is_stabilizable, [MODEL], ["A_h = [1]", "not stabilizable"]),
    (ec.is_observable, [MODEL], ["= s + 1", "not observable"]),
    (ec.luenberger, ["[1 1; 0 1]", [0, 1]], ["A^* = [-1, 2]"]),
    (ec.kalman_decomposition, [MODEL], ["yes yes 1 s + 2", "no yes 1 s - 1"]),
    (ec.minreal, [MODEL], ["reachable part 2 s - 1", "order 1"]),
    (ec.ss, [MATRIX], ["has rank 4"]),
    (ec.tf, [MODEL], ["(s + 1)(s + 2)(s - 1)"]),
    (ec.mcmillan_degree, ["[s, 1/s; 1, 0]"], ["adds 1 pole at infinity", "degree is 2"]),
    (ec.poles, [MATRIX], ["1, 2 1, 2", "(s + 1)^2*(s + 2)^2"]),
    (ec.zeros, [MATRIX], ["-2s^3 - s^2 + 6s + 6"]),
    (ec.zero_polynomial, [MODEL], ["system matrix", "(s + 1)(s - 1)"]),
    (ec.dcgain, [MODEL], ["G(0) = [1/2, 1/2]"]),
    (ec.dcgain, ["1/(z-1)"], ["pole at z = 1"]),
    (ec.lyap, ["[0 1; -2 -3]", "[0 0; 0 1]"], ["-4*x12 - 6*x22 + 1 = 0", "[1/12, 0; 0, 1/6]"]),
    (ec.lyap, ["[1 0; 0 -1]", "[1 0; 0 1]"], ["no unique solution"]),
    (ec.h2_norm_squared, ["(z^2-1.45z+0.475)/(z^2-z+0.25)"], ["D D^T", "1.27"]),
    (ec.h2_norm_squared, ["1/(s-1)"], ["infinite"]),
    (ec.partial_fractions, ["4/((s+1)^2 (s^2+1))"], ["F(-1) = 2", "so alpha s + beta = -2s"]),
    (ec.step_response, ["5/((s+1)(s^2+2s+5))"], ["-5/(4(s + 1)) -5*exp(-t)/4", "tends to 1"]),
    (ec.impulse_response, ["[1/(z-2), 1/z]"], ["Y(z)/z", "delta(k - 1)", "does not settle"]),
    (ec.initial_response, [MODEL, [1, 0, 0]], ["= exp(-2*t)"]),
    (ec.margins, ["2/(s(s+1)(s+2))"], ["I(x) = 2*x - 4", "sqrt(2) 3", "~32.6131 degrees"]),
]


def answer(function, *arguments):
    try:
        return function(*arguments)
    except ec.NoSolution as refusal:
        return refusal


@pytest.mark.parametrize(
    ("function", "arguments", "phrases"), CASES, ids=lambda x: getattr(x, "__name__", "")
)
def test_steps(handout, function, arguments, phrases):
    text = handout(answer(function, *arguments))
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_they_all_compile(tmp_path, pdflatex):
    from exactctrl.present import Document

    doc = Document("Analyses", explain=ec.explain)
    for function, arguments, _ in CASES:
        doc.include(answer(function, *arguments), figures=False)
    doc.save(tmp_path / "all.tex")
    if (log := pdflatex(tmp_path / "all.tex")) is None:
        pytest.skip("there is no pdflatex")
    assert "all.pdf" in log


@pytest.mark.parametrize("function", [ec.is_stable, ec.reachability_indices, ec.zeros, ec.partial_fractions])
def test_a_large_plant_is_shortened(plants, function):
    assert len(ec.explain(function(ec.load(plants / "ctdsx_b767.json"))).text()) < 16000


def test_the_indices_of_a_large_model_are_explained_without_its_long_vectors(monkeypatch):
    monkeypatch.delattr("exactctrl.present.solutions.structure.krylov_chains")
    A = [[(i + 1) / 7 * (i == j) for j in range(42)] for i in range(42)]
    text = " ".join(ec.explain(ec.reachability_indices(A, [0] + [1] * 41)).text().split())
    assert "longest first: 41. They add up to 41, for 42 states, so the pair is not reachable" in text
