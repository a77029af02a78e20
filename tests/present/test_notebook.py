"""Values, verdicts and results typeset in a notebook."""

import re

import pytest

import exactctrl as ec
from exactctrl.present.render.mathml import mathml

PLANT = ec.ss("[0 1; -2 -1/3]", [0, 1], [1, 3**90], dt=0.1)
THINGS = [
    ec.scalar("k_1/omega"),
    ec.poly("s^2 - 1/2"),
    ec.polymatrix("[s, 1]"),
    ec.matrix([]),
    PLANT,
    ec.tf(PLANT),
    ec.ctf(PLANT),
    ec.poles(PLANT),
    ec.poles(PLANT)[0],
    ec.is_stable("s^2 - s - 1"),
    ec.is_reachable([[0]], [["k_1"]]),
    ec.luenberger(PLANT.A, PLANT.B),
    ec.analyze(PLANT),
]


@pytest.mark.parametrize("thing", THINGS, ids=lambda thing: type(thing).__name__)
def test_each_is_one_short_formula_of_known_commands(thing):
    latex = thing._repr_latex_()
    assert re.fullmatch(r"\$[^$]+\$", latex) and str(3**89)[:30] not in latex and str(3**90) not in latex
    assert "\\" not in mathml(latex[1:-1])


def test_the_period_is_shown_once():
    for model in (PLANT, ec.tf(PLANT), ec.ctf(PLANT)):
        assert model._repr_latex_().count(r"\Delta t = \frac{1}{10}") == 1


def test_they_compile(tmp_path, pdflatex):
    preamble = ec.explain(ec.analyze(1)).latex().partition(r"\begin{document}")[0]
    formulas = "\n\n".join(thing._repr_latex_() for thing in THINGS)
    (tmp_path / "a.tex").write_text(rf"{preamble}\begin{{document}}{formulas}\end{{document}}")
    assert "Error" not in (pdflatex(tmp_path / "a.tex") or "")
