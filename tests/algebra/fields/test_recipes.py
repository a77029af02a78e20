import pickle

import pytest

import exactctrl as ec
from exactctrl.algebra.fields import recipes


@pytest.mark.parametrize("text", ["s^3 - 2s/7 + 1", "sqrt(2) s + a", "s + exp(1/3)"])
def test_renaming_the_standard_pickle_gives_the_bytes_of_the_slow_pickler(monkeypatch, text):
    recipe = ("name", ec.poly(text), [ec.poly(text).leading, 2**200])
    assert recipes._renamed(pickle.dumps(recipe, 4)) is not None
    quick = recipes.recipe_bytes(recipe)
    monkeypatch.setattr(recipes, "_renamed", lambda data: None)
    assert quick == recipes.recipe_bytes(recipe) != pickle.dumps(recipe, 4)
