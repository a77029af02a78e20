"""Designs for plants behind a hold, whose coefficients are enclosures."""

import pytest

import exactctrl as ec
from exactctrl.algebra.fields.enclosure import enclosed

MIMO = ec.ss("[0 1 0; -2 -1 1; 1 0 1]", "[0 1; 1 0; 0 1]", "[1 0 0; 0 0 1]")
HIDDEN = ec.ss("[0 1 0; -2 -1 0; 0 0 -1]", "[0; 1; 0]", "[1 0 1]")


def at_two(G):
    return G.rational_matrix()(2)


def vanishes(M):
    return all(low <= 0 <= high and high - low < 1e-20 for low, high in (x.bounds(25) for x in M.entries))


@pytest.mark.parametrize(
    ("G", "delay", "pole"),
    [
        ("1/(s (s^2 + s + 1))", 0, None),
        ("1/(s^2 + s + 1)", 0.7, None),
        (HIDDEN, 0, "1/3"),
        (MIMO[:, 0], 0, None),
        (MIMO, 0, "1/3"),
    ],
)
def test_the_factors_of_a_sampled_plant_are_doubly_coprime(G, delay, pole):
    H = ec.c2d(G, 0.5, delay=delay)
    f = ec.youla(H, pole=pole)
    factors = f.N, f.D, f.X, f.Y, f.N_left, f.D_left, f.X_left, f.Y_left
    assert all(F.is_proper for F in factors)
    N, D, X, Y, N_left, D_left, X_left, Y_left = map(at_two, factors)
    product = ec.Matrix.block([[X, Y], [-N_left, D_left]]) @ ec.Matrix.block([[D, -Y_left], [N, X_left]])
    assert vanishes(product - product**0) and vanishes(at_two(H) @ D - N)
    assert vanishes(X @ at_two(f.controller()) - Y)
    assert H.ninputs > 1 or ec.is_internally_stable(H, f.controller())


def test_the_factors_of_enclosures_hold_those_of_the_exact_plant():
    G = ec.ss(MIMO.A / 3, MIMO.B / 7, MIMO.C, "[1 0; 0 0]", dt=True)
    exact, found = ec.youla(G), ec.youla(enclosed(G, 30))
    for name in ("N", "D", "X", "Y", "N_left", "D_left", "X_left", "Y_left"):
        assert vanishes(at_two(getattr(found, name)) - at_two(getattr(exact, name)))


def reference_map(H, C):
    P, K, p = at_two(H), at_two(C), H.noutputs
    return P @ (ec.Matrix.identity(H.ninputs) - K[:, -p:] @ P).solve(K[:, :-p])


@pytest.mark.parametrize("robust", [False, True])
def test_a_target_that_keeps_the_sampled_zeros_is_matched(robust):
    H = ec.c2d("1/(s (s^2 + s + 1))", 0.5)
    target = ec.tf(H.num / H.num(1), "z^3", dt=0.5)
    C = ec.match_model(H, target, robust=robust)
    assert vanishes(reference_map(H, C) - at_two(target))
    assert ec.is_stable(ec.dual_model(H, C).d)
    with pytest.raises(ec.NoSolution, match="unstable zero at -~3.26"):
        ec.match_model(H, "1/z^3", robust=robust)


def test_a_sampled_plant_with_two_inputs_is_decoupled():
    H, target = ec.c2d(MIMO, 0.5), ec.tf("[1/z, 0; 0, 1/z^2]", dt=0.5)
    C = ec.match_model(H, target)
    assert vanishes(reference_map(H, C) - at_two(target))
    P = ec.ctf(H)
    loop = (ec.PolyMatrix.identity(2) * (C.d * P.d) - C.L[:, 2:] @ P.L).det() // (C.d * P.d)
    assert loop.degree == 3 + C.d.degree and ec.is_stable(loop.map_coefficients(lambda c: c.rounded(20)))


def test_an_unstable_hidden_mode_of_a_sampled_plant_is_refused():
    with pytest.raises(ec.NoSolution, match="hidden mode"):
        ec.youla(ec.c2d(ec.ss(-HIDDEN.A, HIDDEN.B, HIDDEN.C), 0.5))
