"""Every row of `tables/` is certified, and a wrong value in any field that it covers is refused."""

from functools import cache, reduce
from importlib import import_module
from pathlib import Path

import pytest

import exactctrl as ec
from exactctrl.certificates.draft import draft_of, fields_of
from tests.certificates.forging import others, with_field

TABLES = sorted(path.stem for path in (Path(__file__).parent / "tables").glob("*.py"))
ROWS = {
    f"{table}.{name}": row
    for table in TABLES
    for name, row in import_module(f"tests.certificates.tables.{table}").ROWS.items()
}


@cache
def certified(name):
    answer = ROWS[name].solve()
    return answer, ec.certify(answer)


@pytest.mark.parametrize("name", ROWS)
def test_the_statement(name):
    assert ROWS[name].words in certified(name)[1].statement
    assert "arguments" not in certified(name)[1].uncertified


@pytest.mark.parametrize("name", ROWS)
def test_spoiling_each_field(name):
    answer, honest = certified(name)
    is_bare = not fields_of(answer) and not isinstance(answer, ec.NoSolution)
    implied = [""] if is_bare else ["holds"] if isinstance(answer, ec.Verdict) else []
    paths = [*implied, *draft_of(answer).proves]
    assert set(fields_of(answer)) <= {path.split(".")[0] for path in (*paths, *honest.uncertified) if path}
    for path in paths:
        for value in others(reduce(getattr, filter(None, path.split(".")), answer)):
            try:
                certificate = ec.certify(with_field(answer, path, value))
            except ec.ExactCtrlError:
                continue
            assert path in ROWS[name].slack, f"{path} = {value} is certified"
            assert certificate.to_json() != honest.to_json(), f"{path} is not in the claim"
