"""The command, the worked solution, the certificate and the plot that docs/contributing.md shows all work."""

import re
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest
from matplotlib.figure import Figure

import exactctrl as ec
from exactctrl import checker
from exactctrl.certificates import draft
from exactctrl.cli import app
from exactctrl.present import explaining, plotting, registry
from exactctrl.systems.models.constructors import Model

PAGE = Path(__file__).parent.parent / "docs" / "contributing.md"


@pytest.fixture(autouse=True)
def examples(monkeypatch):
    for package in ("solutions", "plots"):
        registry.discover(f"exactctrl.present.{package}")
    monkeypatch.setattr(explaining, "_SOLUTIONS", dict(explaining._SOLUTIONS))
    monkeypatch.setattr(plotting, "_PLOTS", dict(plotting._PLOTS))
    monkeypatch.setattr(draft, "_DRAFTERS", dict(draft.registered()))
    monkeypatch.setattr(draft, "registered", lambda: draft._DRAFTERS)
    module = ModuleType("exactctrl.cli.commands.static_gain")
    vars(module).update(Any=Any, Model=Model, tf=ec.tf)
    for block in re.findall(r"(?ms)^```python\n(.*?)^```", PAGE.read_text(encoding="utf-8")):
        exec(block, vars(module))
    monkeypatch.setitem(checker.KINDS, "stable_count", module.stable_count)
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setattr(app, "command_names", lambda: ["static-gain"])


def test_the_command_and_its_solution(cli):
    code, out, _ = cli("static-gain", "1/(s+2)", "--step", "3", "--explain")
    assert code == 0 and "tends to G(0) = 1/2" in out and out.endswith("DC gain: 1/2\nfinal value: 3/2\n")
    code, out, _ = cli("static-gain", "1/s", "--explain")
    assert code == 1 and "There is a pole at 0" in out


def test_the_plot():
    ax = ec.plot(ec.poles("1/(s^2+4)"), ax=Figure().subplots(), marker="o")
    assert list(ax.lines[0].get_ydata()) == [-2, 2]


def test_the_certificate():
    certificate = ec.certify(ec.root_counts("(s+1)(s-2)"))
    assert certificate.statement == "s^2 - s - 2 has 1 stable roots."
    assert certificate.uncertified == ("boundary", "unstable")
