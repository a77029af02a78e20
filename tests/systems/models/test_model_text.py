"""A model's text says what it is: it reads back, and it names the time base."""

import re

import pytest

import exactctrl as ec

MATRICES = ("[1 -2; 0.5 30]", "[1; 2]", "[3 4; -5 6]", "[0; 7]")


@pytest.mark.parametrize(("dt", "words"), [(0, None), (True, "dt = True"), (2, "dt = 2"), ("T", "dt = T")])
def test_a_state_space_model(dt, words):
    G = ec.ss(*MATRICES, dt=dt)
    for text, separator in ((str(G), "\n"), (G.format(), ", ")):
        *parts, last = re.split(rf"{separator}(?=\w+ = )", text) + [None] * (not words)
        assert last == words
        for name, part, M in zip("ABCD", parts, G.matrices, strict=True):
            assert part.startswith(f"{name} = ") and ec.matrix(part[4:].replace("]\n    [", ";")) == M
    assert (r"\quad \text{discrete time}" in G.latex()) == (dt is True)


@pytest.mark.parametrize("kind", [ec.tf, ec.ctf])
@pytest.mark.parametrize(("dt", "ending"), [(True, ""), (2, ", dt = 2")])
def test_a_transfer_matrix_and_a_form(kind, dt, ending):
    G = kind(ec.ss(*MATRICES, dt=dt))
    assert kind(G.format(), dt=dt) == G
    assert kind(repr(G).removesuffix(ending), dt=dt) == G and repr(G).endswith(ending)
