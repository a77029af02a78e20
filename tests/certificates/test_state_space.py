"""A model that is similar to itself, but not in the form that is claimed, is rejected."""

import pytest

import exactctrl as ec
from tests.certificates.forging import grid, written


def claimed(form, A, B, sizes):
    def text(rows):
        return grid([[str(x) for x in row] for row in ec.matrix(rows)])

    G = ec.ss(A, B, [1] * ec.matrix(A).nrows)
    model = dict(zip("ABCD", map(text, G.matrices)))
    claim = {"model": model, "T": text(G.A**0), "S": grid([["1"]]), "sizes": sizes}
    return ec.verify(written("coordinates", model | {"form": form}, claim, {}))


@pytest.mark.parametrize(
    ("form", "A", "B", "sizes", "holds"),
    [
        ("real Jordan", "[1 2; -2 1]", [0, 1], [2], True),
        ("real Jordan", "[1 2; 2 1]", [0, 1], [2], False),
        ("real Jordan", "[1 2; -2 1]", [0, 1], [1, 1], False),
        ("real Jordan", "[1 0; 0 1]", [0, 1], [2], False),
        ("real Jordan", "[1 1; 0 2]", [0, 1], [2], False),
        ("real Jordan", "[1 2 1; -2 1 0; 0 0 1]", [0, 0, 1], [3], False),
        ("real Jordan", "[1 0; 0 1]", [0, 1], [1], False),
        ("controller", "[0 1; 3 4]", [0, 1], [2], True),
        ("controller", "[0 1; 3 4]", [0, 2], [2], False),
        ("controller", "[0 1; 3 4]", [1, 1], [2], False),
        ("controller", "[1 1; 3 4]", [0, 1], [2], False),
        ("controller", "[1 1; 3 4]", [1, 1], [1, 1], False),
        ("observer", "[0 1; 3 4]", [0, 1], [2], False),
    ],
)
def test_the_pattern_is_checked(form, A, B, sizes, holds):
    assert bool(claimed(form, A, B, sizes)) == holds
