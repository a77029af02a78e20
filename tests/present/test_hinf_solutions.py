import pytest

import exactctrl as ec

P, W1, W3 = "(1-s)/((2s+1)(5s+1))", "(0.5s+0.2)/(s+0.002)", "(s+0.3)/(0.1s+1)"


def refusal(function, *arguments, **options):
    with pytest.raises(ec.NoSolution) as caught:
        function(*arguments, **options)
    return caught.value


def test_a_singular_design_shows_every_step(handout):
    design = ec.mixsyn(P, W1, None, W3)
    text = handout(design, compiled=True)
    for step in ("Fails: D12", "Regularization", "prove nothing", "The proof", "maximum principle"):
        assert step in text
    assert f"norm is below {float(design.gamma)}" in text


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda: ec.hinfsyn("[0, 1; 1, 1/(z-2)]", 1, 1, 5), "continuous problem with the same norms"),
        (lambda: ec.mixsyn("diag(1/s, 1/(s+1))", "1/s", servo=True, minor_loop=1, gamma=9), "A minor loop"),
        (lambda: refusal(ec.hinfsyn, "[0, 1; 1, 1/(s-1)]", 1, 1, 1), "Why there is no controller"),
        (lambda: refusal(ec.mixsyn, P, "1/s"), "servo recipe"),
        (lambda: ec.hinf_assumptions("[1/s^2, 1/s^2; 0, 1; 1/s^2, 1/s^2]", 1, 1), "Fails: D21"),
        (lambda: ec.hinf_norm("1/(s^2+s+1)"), "1.154700538379"),
        (lambda: ec.hinf_norm("1/(s-1)"), "infinite"),
        (lambda: ec.hinf_norm_below("1/(s+2)", 1), "q(x) = x + 3"),
        (lambda: ec.hinf_norm_below("s/(s+2)", 1), "frequency infinity"),
        (lambda: ec.is_robustly_stable("1/(s-1)", 3, additive=0.25), "Yes: the nominal loop is stable"),
        (lambda: ec.is_robustly_stable("1/(s-1)", 0.5, multiplicative=1), "No: the nominal loop is not"),
    ],
)
def test_other_answers(handout, answer, words):
    assert words in handout(answer())


def test_each_loop_is_drawn_under_its_bound():
    from matplotlib import pyplot

    axes = ec.plot(ec.mixsyn(P, W1, 0.1, W3))
    assert [ax.get_ylabel() for ax in axes] == ["S (dB)", "KS (dB)", "T (dB)"]
    for ax in axes:
        loop, bound = (line.get_ydata() for line in ax.lines)
        assert (loop < bound).all()
    pyplot.close(axes[0].figure)
