"""A storage function as evidence of stability and of a bound on the norm."""

import pytest

import exactctrl as ec
from exactctrl.certificates.draft import Draft
from exactctrl.certificates.encoding import parts_of, texts
from exactctrl.certificates.storage import congruence, decay, storage


def accepts(G, claim, evidence):
    draft = Draft("hinf_norm", parts_of(G), {"finite": True, **claim}, evidence, G.var)
    return bool(ec.verify(next(texts(draft, (), ()))))


@pytest.mark.parametrize(("G", "norm"), [("[1/(s+1)^2, 0; 0, 1/2]", 1), ("1/(z-1/2)^2", 4)])
def test_a_storage_shows_only_levels_above_the_norm(G, norm):
    G, above = ec.ss(G), norm * ec.scalar("1.001")
    evidence = {"below": storage(G, above)}
    assert accepts(G, {"below": above}, evidence)
    assert not any(accepts(G, {"below": ec.scalar(x)}, evidence) for x in (norm, -above))


@pytest.mark.parametrize(("stable", "unstable", "dt"), [(-2, 2, 0), ("1/2", -2, True)])
def test_an_unstable_model_has_no_storage(stable, unstable, dt):
    G, H = (ec.ss(a, 1, 1, 0, dt) for a in (stable, unstable))
    assert accepts(G, {}, evidence := decay(G)) and not accepts(H, {}, evidence)
    for T in (ec.matrix(1), ec.Matrix.zeros(0, 1)):  # a negative X decreases; a T without rows hides that
        forged = {"X": ec.matrix(-1), "positive": T, "decreasing": ec.matrix(1)}
        assert not accepts(H, {}, {"storage": forged})


def test_a_congruence_for_a_matrix_that_is_nearly_singular():
    M = ec.matrix([[ec.scalar(1) / (i + j + 1) for j in range(30)] for i in range(30)])
    T = congruence(M)
    assert all(2 * row[i] > sum(map(abs, row)) for i, row in enumerate((T @ M @ T.T).rows))
    assert congruence(ec.matrix("[1 2; 2 1]")) is None
