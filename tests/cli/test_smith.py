import pytest

import exactctrl as ec


def test_transforms_read_back(cli):
    M = "[s+1, s^2-1; s^2+s, s+1; 0, (s+1)^2]"
    result = cli("smith", M, "--transforms", "--json").json["result"]
    assert result["invariant_factors"] == ["s + 1", "s + 1"] and result["rank"] == 2
    assert ec.is_smith_form(result["form"], M, result["U"], result["V"])


def test_a_transfer_matrix_gets_its_smith_mcmillan_form(cli):
    result = cli("smith", "[1/z, 1/z^2; 0, (z+1)/z]", "--json").json["result"]
    assert result["form"] == [["1/z^2", "0"], ["0", "z + 1"]]
    assert (result["pole_polynomial"], result["orders_at_infinity"]) == ("z^2", [0, 1])


@pytest.mark.parametrize(("form", "checker"), [("hermite", ec.is_hermite_form), ("popov", ec.is_popov_form)])
def test_a_matrix_in_a_file(cli, tmp_path, form, checker):
    (tmp_path / "m.json").write_text('{"M": [["s^2", "s+1"], ["s^3+s", "s^2"]]}')
    result = cli("smith", "m.json", "--form", form, "--transforms", "--json").json["result"]
    assert checker(result["form"], "[s^2, s+1; s^3+s, s^2]", result["U"])


def test_a_model_file_with_a_handout_and_a_plot(cli, tmp_path):
    ec.save(ec.ss("[-1 0; 0 -2]", [1, 1], [1, 1]), tmp_path / "g.json")
    outcome = cli("smith", "g.json", "--handout", "notes.html", "--plot", "map.png")
    assert outcome.code == 0 and "pole polynomial: (s + 1)(s + 2)" in outcome.out
    assert (tmp_path / "notes.html").exists() and (tmp_path / "map.png").exists()


def test_conditions_are_printed(cli):
    assert "provided nonzero: a - b" in cli("smith", "diag(s+a, s+b)").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["[1/s]", "--form", "popov"], "needs a polynomial matrix"),
        (["[s]", "--form", "jordan"], "--form must be"),
        (["[s, 1; 2]"], "row"),
        (["absent.json"], "no file"),
    ],
)
def test_bad_input(cli, arguments, message):
    outcome = cli("smith", *arguments)
    assert outcome.code == 2 and message in outcome.err
