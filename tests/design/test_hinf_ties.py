"""The conditions of a level are strict, so the search does not count the optimum itself as reached."""

import exactctrl as ec
from exactctrl.design.hinf import doubles
from exactctrl.design.hinf.riccati import COUPLED


def test_a_level_at_which_the_coupling_ties_is_noted_as_failed(monkeypatch):
    """For the control effort of `1/(s-1)`, `X = Y = 2` at every level, so `ρ(XY) < γ²` means `γ > 2`."""
    rightmost = doubles._rightmost  # rounded, so that every machine meets the tie
    monkeypatch.setattr(doubles, "_rightmost", lambda M: round(rightmost(M), 9))
    design = ec.hinfsyn("[0, 1; 1, 1/(s-1)]", 1, 1)
    assert {trial.failure for trial in design.trials if trial.gamma == 2} == {COUPLED}
    assert design.lower <= 2 < design.gamma
