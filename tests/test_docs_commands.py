"""docs/commands.md lists every command and every option, and no others."""

import re
from pathlib import Path

import pytest

from exactctrl.cli.app import application, command_names

PAGE = (Path(__file__).parent.parent / "docs" / "commands.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"(?ms)^## ([^\n]+)\n(.*?)(?=^## |\Z)", PAGE))


def documented(title):
    first_cells = re.findall(r"(?m)^\| (`--.*?) \| ", SECTIONS[title])
    return set(re.findall(r"`(--[\w-]+)", " ".join(first_cells)))


def test_each_command_has_a_section():
    assert sorted(title for title in SECTIONS if title.islower()) == command_names()


@pytest.mark.parametrize("name", command_names())
def test_each_option_is_documented(name):
    parameters = application([name]).commands[name].params
    flags = {flag for p in parameters for flag in (*p.opts, *p.secondary_opts) if flag.startswith("-")}
    assert flags - documented("Shared options") == documented(name)
