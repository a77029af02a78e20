"""Short and slow controllers, against frequency responses and eigenvalues from numpy."""

from decimal import Context
from fractions import Fraction

import numpy as np
import pytest

import exactctrl as ec
from exactctrl.design.hinf import shortening
from exactctrl.design.hinf.shortening import fastest_decade, short_controllers, slowed
from tests.hinf_oracles import arrays

POINTS = (0.3j, 1 + 2j, 7j)


def response(G, point):
    A, B, C, D = arrays(G)
    return D + C @ np.linalg.solve(point * np.eye(len(A)) - A, B)


def distance(G, H):
    return max(abs(response(G, s) - response(H, s)).max() / abs(response(H, s)).max() for s in POINTS)


def is_short(x, digits):
    q = x.to_fraction()
    return Context(prec=digits).divide(q.numerator, q.denominator) == q


def has_short_entries(K, digits):
    return all(is_short(x, digits) for M in K.matrices for x in M.entries)


def controller(outputs, inputs, into=1, out_of=1, dt=0):
    """Full matrices of endless decimals, with the poles -1/7, -5/7 and (-2 ± 3j)/7."""
    rng = np.random.default_rng(1)
    T, B, C, D = (
        ec.matrix(rng.integers(1, 20, shape).tolist()) / 23
        for shape in ((4, 4), (4, inputs), (outputs, 4), (outputs, inputs))
    )
    A = T @ ec.matrix("[-1 0 0 0; 0 -5 0 0; 0 0 -2 3; 0 0 -3 -2]") @ T.inv() / 7
    into, out_of = ec.scalar(into), ec.scalar(out_of)
    return ec.ss(A, B * into, C * out_of, D * into * out_of, dt)


def blocks(A):
    """The states that each state is coupled to."""
    return {tuple(np.flatnonzero(abs(row) > 1e-9)) for row in A}


@pytest.mark.parametrize(("into", "out_of"), [(1, 1), ("1e-6", 1000), (1000, "1e-6")])
def test_the_modal_form_has_a_block_for_each_pole_and_shares_its_residue(into, out_of):
    K = controller(2, 3, into, out_of, dt=2)
    form = shortening._modal(K, 20)
    A, B, C, _ = arrays(form)
    assert form.dt == K.dt and distance(form, K) < 1e-12
    assert sorted(map(len, blocks(A))) == [1, 1, 2]
    for states in map(list, blocks(A)):
        block = A[np.ix_(states, states)]
        assert np.allclose(block @ block.T, block.T @ block)  # so a pole moves no more than the entries do
        ratio = np.linalg.norm(B[states], axis=0).max() / np.linalg.norm(C[:, states], axis=1).max()
        assert ratio == pytest.approx(len(states))  # a conjugate pair has twice the residue


def test_a_hidden_mode_keeps_its_scale():
    K = ec.ss("[-1 0 0; 0 -2 0; 0 0 -3]", "[0; 5; 9]", "[7 0 1]", 0)
    assert shortening._modal(K, 20) == ec.ss(K.A, "[0; 5; 3]", "[7 0 3]", 0)


def test_a_controller_past_the_range_of_doubles_is_rounded_in_its_own_basis():
    K = controller(2, 2, into="1e400")
    assert [length for _, length in short_controllers(K, 6)] == [4, 5, 6]


@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (2, 1), (2, 3)])
def test_roundings_come_shortest_first_and_are_as_near_as_their_length_allows(shape):
    K = controller(*shape, dt=2)
    found = list(short_controllers(K, 13))
    lengths = [length for _, length in found]
    assert lengths == sorted(lengths) and (lengths[0], lengths[-1]) == (4, 13)
    for short, length in found:
        assert short.dt == K.dt and distance(short, K) < 10.0 ** (3 - length)
    assert list(short_controllers(K, 13, least=6)) == [pair for pair in found if pair[1] >= 6]


@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (2, 1), (2, 3)])
def test_the_plainer_forms_come_first(shape):
    K = controller(*shape)

    def form(short, length):
        if min(shape) == 1 and all(is_short(c, length) for c in short.A.charpoly().coeffs):
            return "polynomials"
        assert has_short_entries(short, length)
        return "modal" if len(blocks(arrays(short)[0])) == 3 else "own"

    found = {}
    for short, length in short_controllers(K, 13):
        found.setdefault(length, []).append(form(short, length))
    order = ["polynomials", "modal", "own"] if min(shape) == 1 else ["modal", "own"]
    assert found[4] == found[8] == order[:1] and found[10] == order[:-1] and found[13] == order


@pytest.mark.parametrize(("states", "is_diagonal"), [(12, False), (13, True)])
def test_polynomials_of_high_degree_are_not_rounded(states, is_diagonal):
    K = ec.ss(ec.Matrix.diagonal(range(-states, 0)), [[1]] * states, [[1] * states], 0)
    short, _ = next(short_controllers(K, 4))
    assert (short == K) == is_diagonal


def test_noise_is_dropped_first_and_then_kept():
    noisy = ec.tf("(2e-13 s^2 + 3 s + 1e-13)/(s^2 + 5 s + 4e-13)")
    assert [ec.tf(K) for K, _ in short_controllers(ec.ss(noisy), 4)] == [ec.tf("3/(s + 5)"), noisy]


@pytest.mark.parametrize("K", ["(s + 1e15)/(s^2 + 3 s + 1e20)", "(2e-20 s + 3e-20)/(s^2 + 1e-9 s + 1)"])
def test_a_coefficient_is_no_noise_just_because_of_the_units(K):
    assert [ec.tf(short) for short, _ in short_controllers(ec.ss(ec.tf(K)), 4)] == [ec.tf(K)]


@pytest.mark.parametrize(
    ("A", "decade"),
    [
        ("[-1e-5]", 0),
        ("[-9 1e9; 0 -2]", 0),
        ("[-11 0; 0 -1e-3]", 1),
        ("[-1 3e4; -3e4 -1]", 4),
        ("[2e7 0; 1 -1]", 7),
        ("[1e400]", 0),
    ],
)
def test_the_fastest_decade_is_that_of_the_largest_pole(A, decade):
    A = ec.matrix(A)
    assert fastest_decade(ec.ss(A, A, A, A)) == decade


@pytest.mark.parametrize("decade", [0, 1, 3])
def test_a_slowed_controller_is_the_old_one_at_another_point(decade):
    K, tau = controller(2, 3), 10.0**-decade
    slow = slowed(K, decade, 14)
    assert has_short_entries(slow, 14)
    for s in (*POINTS, 1e4j):
        assert np.allclose(response(slow, s), response(K, s / (1 + tau * s)), rtol=1e-10, atol=0)


def test_slowing_keeps_its_digits_where_they_cancel():
    """The pole `p` moves to `p/(1 - τp)`, which differs from `p` only in the eleventh digit."""
    pole = Fraction(-1, 3)
    moved = slowed(ec.ss([[pole]], 1, 1, 0), 10, 20).A[0, 0].to_fraction()
    assert abs(moved / (pole / (1 - pole / 10**10)) - 1) < 1e-19


def test_a_pole_that_slowing_would_send_to_infinity():
    assert slowed(ec.ss(1, 1, 1, 0), 0, 10) is None
