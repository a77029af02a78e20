"""Fixtures for the command line and for worked solutions."""

import json
import re
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest

import exactctrl as ec

ROOT = Path(__file__).parent.parent


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """`cli("analyze", "1/s")` runs a command in `tmp_path`, where a copy of `examples/` is."""
    from exactctrl.cli.app import run

    if (ROOT / "examples").is_dir():
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("EXACTCTRL_DEBUG", "1")

    def call(*arguments):
        capsys.readouterr()
        code = run([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return call


@pytest.fixture
def pdflatex():
    """Compiles a .tex file and returns the log, or None where there is no pdflatex."""

    def compile_file(path):
        if shutil.which("pdflatex") is None:
            return None
        command = ["pdflatex", "-no-shell-escape", "-halt-on-error", "-interaction=nonstopmode", path.name]
        done = subprocess.run(command, cwd=path.parent, capture_output=True, timeout=120)
        log = done.stdout.decode(errors="replace")
        assert done.returncode == 0, log[-1500:]
        return log

    return compile_file


@pytest.fixture
def handout(tmp_path, pdflatex):
    """`handout(result)` checks the HTML of a worked solution, and returns its text on one line."""

    def check(result, *, compiled=False):
        doc = ec.explain(result)
        page = doc.html()
        assert "Not drawn" not in page or doc.conditions, re.search("Not drawn[^<]*", page)[0]
        assert not re.findall(r"<m[io][^>]*>(\\\w+|&amp;)", page), "LaTeX that has no MathML"
        if compiled:
            doc.save(tmp_path / "handout.tex")
            pdflatex(tmp_path / "handout.tex")
        return " ".join(doc.text().split())

    return check
