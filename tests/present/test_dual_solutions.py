import pytest

import exactctrl as ec

PLANT = ec.ctf("[s-1, 0; 0, 1]", "s-1")
CANDIDATE = "[(s+2)(s+3), {}(s-1), s-2, -2(s-1); 0, (s-1)(s+11), (s-1)(s+8), -(s-1)(s+11)]/((s+2)(s+3))"
HIDDEN = ec.ctf("s-1", "s(s-1)")


def outcome(name, *arguments):
    try:
        return getattr(ec, name)(*arguments)
    except ec.NoSolution as error:
        return error


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (("diophantine", "s(s-1)", "s+2", "(s+1)^3"), "x = s + 11/6"),
        (("diophantine", "z^2-1", "z+1", "z"), "it leaves -1"),
        (("diophantine", "s(s+1)", "s(s+2)", "(s+1)(s+2)", 1), "divisor so far, h = s"),
        (("diophantine", 0, 0, 1), "no solution"),
        (("diophantine", 0, "s", "s"), "x = 0 and y = 1"),
        (("diophantine", "s^30+1", "s^29+2", 1), "too long to list"),
        (("diophantine", "s+k", "s+1", 1), "k - 1"),
        (("bezout", ["s+1", "s"]), "coprime"),
        (("bezout", ["2s"]), "g = s"),
        (("realize", "[s, s; s, s]", "s^2"), "with 2 states"),
        (("realize", "s^2", "s"), "degree 2 is above"),
        (("is_realizable", "[1, 2]", 1), "L/d is realizable"),
        (("is_realizable", ec.PolyMatrix.identity(5) * ec.poly("s^3"), "s^4"), "d^4"),
        (("is_dual_model", PLANT, CANDIDATE.format(2)), "of order 1"),
        (("dual_model_controller", PLANT, CANDIDATE.format(1)), "(s - 1)(s^3 + 16s^2 + 63s + 52)"),
        (("is_dual_model", "1/(s-1)", "[s-1, 1]/(s+2)"), "What fails: polynomial"),
        (("is_dual_model", "1/(s-1)", "[1, -3(s-1)]/(s+2)"), "What fails: zeros"),
        (("is_dual_model", "1", "[1, s^2]/(s+2)"), "unbounded"),
        (("dual_model", "1/(z-1)", "[1, -1]"), "d = z, the loop is internally stable"),
        (("dual_model", "(s+1)/s", "[k, -k]"), "internally stable where"),
        (("closed_loop_maps", "1/s", "[2s, -2s]/(s+2)"), "s/(s + 2)"),
        (("dual_model_family", PLANT, "(s+2)(s+3)"), "may give others"),
        (("dual_model_family", HIDDEN, "(s+2)^3"), "hidden modes"),
        (("match_model", "1/(s(s+1))", "4/(s^2+2s+4)"), "observer factor s + 1"),
        (("match_model", "(s-1)/s^3", "1/(s+1)"), "improper by 1"),
        (("youla", "1/(s-1)"), "C = 2"),
        (("youla", HIDDEN), "No controller stabilizes"),
    ],
)
def test_steps_and_figures(handout, call, expected):
    assert expected in handout(outcome(*call))


def test_the_papers_handout_compiles(handout):
    assert "(s + 6)" in handout(ec.is_dual_model(PLANT, CANDIDATE.format(2)), compiled=True)


def test_the_plot_shows_where_the_poles_went():
    from matplotlib.figure import Figure

    ax = ec.plot(ec.match_model("1/(s-1)", "2/(s+2)"), ax=Figure().subplots())
    marks = {line.get_label(): list(line.get_xdata()) for line in ax.lines}
    assert (marks["plant poles"], marks["closed-loop poles"]) == ([1], [-2])


def test_rows_and_columns_count_from_one():
    text = " ".join(ec.explain(ec.is_realizable(ec.ctf("[1, 0; 0, 1]", "s + 1"))).text().split())
    assert text.count("the minor on rows 1, 2 and columns 1, 2") == 2 and "0, 1)" not in text
