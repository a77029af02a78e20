import pytest
from matplotlib import pyplot

import exactctrl as ec

PAPER = "1/(s+1)^3"


def refusal(*arguments):
    with pytest.raises(ec.NoSolution) as caught:
        ec.multirate(*arguments)
    return caught.value


@pytest.mark.parametrize(
    ("answer", "phrase"),
    [
        (lambda: ec.multirate(PAPER, 1, 2), "G_1(q) = ~18.2647 + ~4.03374*q"),
        (lambda: ec.multirate("1/(s^2+s+1)", 1, 3, 0.5, a_M="z-0.5"), "d = 2 and K = 3"),
        (lambda: ec.multirate("K/s^2", "T", 2), "provided"),
        (lambda: ec.multirate("1/(s+1)", 1, 10), "The other 2 are left out"),
        (lambda: refusal(PAPER, 1, 1), "-~1.79896"),
        (lambda: refusal(ec.ss("[-1 0; 0 2]", [1, 0], [1, 1]), 1, 2), "roots of s - 2"),
        (lambda: ec.is_multirate_solvable("1/s^2", 1, 2), "no common factor"),
        (lambda: ec.is_multirate_solvable("2z/(z^2-1)", 1, 2), "at z = 1"),
        (lambda: ec.lifted_model("1/s^2", 1, 2), "B_1(q) = 3/8 + (1/8)*q"),
        (lambda: ec.multirate("1/s^2", 1, 2).simulate([1, 2]), "6, -2"),
        (lambda: ec.c2d("1/(s+1)", 1, delay=1.5), "whole periods"),
        (lambda: ec.c2d(ec.ss("1/(s^2+s+1)"), 1), "certified enclosures"),
        (lambda: ec.c2d("1/(s+1)", 0.5, "tustin"), "s = 4 (z - 1)/(z + 1)"),
        (lambda: ec.d2c("1/z", "tustin", period=1), "z = (2 + s)/(2 - s)"),
        (lambda: ec.rationalize(ec.c2d("1/(s+1)", 1), 3), "0.00013"),
    ],
)
def test_worked_solutions_hold_the_problems_numbers(handout, answer, phrase):
    assert phrase in handout(answer())


def test_the_longest_solutions_compile(handout):
    assert "J_2 = ~749.482" in handout(ec.multirate(PAPER, 1, 2, frequencies=0, weight=1), compiled=True)
    run = ec.simulate_adaptive(ec.multirate_adaptive(3, 1, 2, estimate=0, law=2), PAPER, 1, 30)
    assert "proves nothing" in handout(run, compiled=True)


def test_a_plot_shows_the_output_between_samples():
    design = ec.multirate(PAPER, 1, 2)
    output, _ = ec.plot(design, reference=[0, 1, 1])
    assert tuple(output.lines[0].get_ydata()) == design.simulate([0, 1, 1]).between(16)[1]
    pyplot.close("all")
