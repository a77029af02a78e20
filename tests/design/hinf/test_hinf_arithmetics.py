"""The two Riccati equations in each arithmetic, against the textbook's equations solved by scipy."""

from functools import cache

import numpy as np
import pytest
from scipy import linalg

import exactctrl as ec
from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.design.hinf import doubles, riccati
from exactctrl.design.hinf.doubles import Doubles, looks_stable, pair_from_doubles
from exactctrl.design.hinf.plant import GeneralizedPlant
from exactctrl.design.hinf.riccati import Game, ManyDigits
from exactctrl.systems.frequency.riccati import RiccatiEquation, enclosing_pair
from tests.hinf_oracles import arrays, closed_loop, sampled_peak

LEVELS = [ec.scalar(1.25**k).rounded(3) for k in range(-6, 16)]
SEEDS = (0, 6, 13)


def block(rng, rows, columns):
    return ec.matrix(rng.integers(-9, 10, (rows, columns)).tolist()) / 10


@cache
def plant(seed):
    """Three states, three disturbances, four errors, and two controls and measurements; no block is zero."""
    rng = np.random.default_rng(seed)
    return GeneralizedPlant(ec.ss(*(block(rng, *shape) for shape in ((3, 3), (3, 5), (6, 3), (6, 5)))), 2, 2)


def games(P):
    return [Game.of(P), Game.of(P.T)]


def arithmetics(P):
    rng, own = np.random.default_rng(5), Doubles.of(games(P), (None, None), 128)
    skew = [BallMatrix.of_floats(rng.normal(size=P.A.shape), 128) for _ in "XY"]
    return [own, own.refined(), Doubles.of(games(P), skew, 128)]


def unreached_gain(P):
    return np.linalg.norm(linalg.null_space(np.array(P.D12).T).T @ np.array(P.D11), 2)


def solution(P, gamma):
    """Glover and Doyle's `X`, with both players in one indefinite weight; None if there is none."""
    A, B, C, D = arrays(P.system[: -P.nmeas, :])
    R = D.T @ D - np.diag([gamma**2] * P.B1.ncols + [0] * P.ncon)
    H = np.block([[A, 0 * A], [-C.T @ C, -A.T]])
    H -= np.vstack([B, -C.T @ D]) @ np.linalg.solve(R, np.hstack([D.T @ C, B.T]))
    if abs(np.linalg.eigvals(H).real).min() < 1e-8:
        return None
    return linalg.solve_continuous_are(A, B, C.T @ C, R, s=C.T @ D)


@cache
def textbook(seed, level):
    """The first condition that fails, or else the two solutions."""
    P, gamma, found = plant(seed), float(level), []
    if max(unreached_gain(P), unreached_gain(P.T)) >= gamma:
        return riccati.LARGE_FEEDTHROUGH, []
    for name, side in (("X", P), ("Y", P.T)):
        if (X := solution(side, gamma)) is None:
            return riccati.NO_SOLUTION[name], []
        if np.linalg.eigvalsh(X).min() < -1e-9:
            return riccati.INDEFINITE[name], []
        found.append(X)
    is_coupled = abs(np.linalg.eigvals(found[0] @ found[1])).max() >= gamma**2
    return (riccati.COUPLED, []) if is_coupled else (None, found)


def test_the_plants_fail_in_every_way():
    assert len({textbook(seed, level)[0] for seed in SEEDS for level in LEVELS}) == 7


@pytest.mark.parametrize("seed", SEEDS)
def test_every_arithmetic_agrees_with_the_textbook(seed):
    for arithmetic in [*arithmetics(plant(seed)), ManyDigits(games(plant(seed)), 20)]:
        for level in LEVELS:
            found, (failure, solutions) = arithmetic.attempt(level), textbook(seed, level)
            assert (found.failure, bool(found)) == (failure, failure is None)
            assert np.allclose([np.array(M) for M in found.solutions()], solutions, rtol=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_feedthrough_allows_the_levels_above_its_unreached_part(seed):
    for P in (plant(seed), plant(seed).T):
        levels = [ec.scalar(unreached_gain(P) * factor) for factor in (0.999, 1.001)]
        assert [riccati.feedthrough_allows(P, level) for level in levels] == [False, True]


def test_a_level_equal_to_the_unreached_part_is_too_low():
    P, level = GeneralizedPlant(ec.ss(-1, "[1 1]", "[1; 0; 1]", "[3 0; 0 1; 1 0]"), 1, 1), ec.scalar(3)
    assert not riccati.feedthrough_allows(P, level)
    for arithmetic in (*arithmetics(P), ManyDigits(games(P), 20)):
        assert arithmetic.attempt(level).failure == riccati.LARGE_FEEDTHROUGH


@pytest.mark.parametrize("seed", SEEDS)
def test_the_central_controller_meets_its_level_and_has_the_least_entropy(seed):
    P, level = plant(seed), next(level for level in LEVELS if textbook(seed, level)[0] is None)
    K = riccati.central_controller(P, level, ManyDigits(games(P), 20).attempt(level), 20)
    K = riccati.with_feedthrough(K, P.D22, ec.scalar("1e-6"))
    loop = closed_loop(P.system, K)
    assert np.linalg.eigvals(loop[0]).real.max() < 0 and sampled_peak(*loop, False) < float(level)

    def entropy_at_infinity(change):
        D = np.array(P.D11) + np.array(P.D12) @ change @ np.array(P.D21) * 1e-4
        D += loop[3] - np.array(P.D11)
        return -np.log(np.linalg.det(np.eye(3) - D.T @ D / float(level) ** 2))

    changes = np.vstack([np.eye(4), -np.eye(4)]).reshape(8, 2, 2)
    assert min(map(entropy_at_infinity, changes)) > entropy_at_infinity(np.zeros((2, 2)))


@pytest.mark.parametrize("level", ["1/50", "3/2", "9/4", "4"])
def test_a_feedthrough_that_would_make_the_controller_improper_moves_within_the_level(level):
    """The central `Dk = -3` cancels `D11`, and makes `1 + Dk D22` zero."""
    P, level = GeneralizedPlant(ec.ss(-1, "[0 1]", "[0; 1]", "[3 1; 1 1/3]"), 1, 1), ec.scalar(level)
    Dk = riccati.central_controller(P, level, ManyDigits(games(P), 20).attempt(level), 20).D[0, 0]
    assert min(level, 3) / 5 < 3 + Dk < level / 2


def test_a_controller_that_would_be_improper_is_nudged():
    K, D22 = ec.ss(-1, 1, 1, 2), ec.matrix("[-1/2]")
    nudged = ec.tf("1/(s + 1) + 2 * 99/100")
    assert ec.tf(riccati.with_feedthrough(K, D22, ec.scalar("1/100"))) == nudged / (1 - nudged / 2)


def mirrored(*modes):
    return np.array([z for mode in modes for z in (mode, mode.conjugate(), -mode, -mode.conjugate())])


@pytest.mark.parametrize("unit", [1e-6, 1, 1e6])
def test_modes_are_off_the_axis_if_their_mirror_images_are_modes_too(unit):
    assert doubles._looks_off_axis(unit * mirrored(1 + 1j))
    assert doubles._looks_off_axis(unit * mirrored(1e-9 + 1j, 1e-3 + 5j, 2 + 0j))
    # Rounding has scattered a multiple mode that is well damped.
    assert doubles._looks_off_axis(unit * np.array([-1.01, -0.99, 1 + 0.01j, 1 - 0.01j]))
    # It has moved simple modes off the axis, or has split a double one at random.
    for on_axis in ([1j, -1j], [1e-15 + 1j, 1e-15 - 1j], [1e-8 + 1j, -1.1e-8 + 1j], [0j, 0j]):
        assert not doubles._looks_off_axis(unit * np.concatenate([mirrored(1e-3 + 5j), on_axis]))


def test_stability_in_doubles():
    verdicts = {"[-1e-3 9; -9 0]": True, "[0 1; 0 -1]": False, "[-5 0; 0 1e-3]": False, "[-1/2]": True}
    assert {A: looks_stable(ec.matrix(A)) for A in verdicts} == verdicts
    assert looks_stable(ec.Matrix.zeros(0, 0))


@pytest.mark.parametrize(("pole", "X"), [("-1/2", 0), ("1/2", 1)])
def test_a_control_that_cancels_the_error_is_free_only_if_the_loop_is_then_stable(pole, X):
    """With `z = u`, the least energy that stabilizes `x' = a x + u` is `2a x²` for `a > 0`."""
    P = GeneralizedPlant(ec.ss(pole, "[0 1]", "[0; 1]", "[0 1; 1 0]"), 1, 1)
    for arithmetic in arithmetics(P):
        assert np.allclose([np.array(M) for M in arithmetic.attempt(ec.scalar(2)).solutions()], X)
        assert arithmetic.attempt(ec.scalar("0.9")).failure == (riccati.COUPLED if X else None)


def test_a_loop_on_the_boundary_is_not_free():
    P = GeneralizedPlant(ec.ss(0, "[0 1]", "[0; 1]", "[0 1; 1 0]"), 1, 1)
    assert Doubles.of(games(P), (None, None), 128).attempt(ec.scalar(2)).failure == riccati.NO_SOLUTION["X"]


def test_a_refined_basis_makes_the_solution_diagonal_and_at_most_one():
    P = plant(0)
    A, B, C, D = P.system.matrices
    T = ec.Matrix.diagonal([1, 1000, ec.scalar("1/50")])
    P = GeneralizedPlant(ec.ss(T.inv() @ A @ T, T.inv() @ B, C @ T, D), 2, 2)
    own, _, skew = arithmetics(P)
    for arithmetic in (own.refined(), own.refined().refined(), skew.refined()):
        for side, basis in zip((P, P.T), arithmetic.bases):
            X = basis.floats().T @ solution(side, 1e6) @ basis.floats()
            assert np.allclose(X, np.diag(X.diagonal()), atol=1e-7) and X.max() < 1 + 1e-7


def test_doubles_decline_what_they_cannot_hold():
    A, B, C, D = plant(0).system.matrices
    static = GeneralizedPlant(ec.ss(A[:0, :0], B[:0, :], C[:, :0], D), 2, 2)
    assert Doubles.of(games(static), (None, None), 128) is None
    unstabilizable = GeneralizedPlant(ec.ss(1, "[1 0]", "[0; 1]", "[0 1; 1 0]"), 1, 1)
    assert Doubles.of(games(unstabilizable), (None, None), 128).refined() is None


@pytest.mark.parametrize("unit", ["1e-8", "1", "1e8"])
@pytest.mark.parametrize("bounds", [pair_from_doubles, lambda equation: enclosing_pair(equation, 24)])
def test_bounds_on_a_solution_are_close_on_both_sides(bounds, unit):
    """The equation is built around its solution `X`, with a stable `A + G X`."""
    X, G = ec.matrix("[5 2 -1; 2 -3 1; -1 1 7]") / 3, ec.matrix("[-2 1 0; 1 1 1; 0 1 -3]")
    X, G = X * ec.scalar(unit), G / ec.scalar(unit)
    A = ec.matrix("[-1 4 2; -3 -2 5; 0 0 -3]") - G @ X
    low, high = bounds(RiccatiEquation(A, G, -(A.T @ X + X @ A + X @ G @ X)))
    for room in (X - low, high - X):
        sizes = np.linalg.eigvalsh(np.array(room)) / float(unit)
        assert 0 < sizes[0] and sizes[-1] < 1e-7


def test_bounds_from_doubles_that_are_wrong_are_not_returned(monkeypatch):
    equation, honest = RiccatiEquation(*map(ec.matrix, ("[1]", "[-1]", "[3]"))), doubles._stabilizing
    low, high = pair_from_doubles(equation)
    assert low[0, 0] < 3 < high[0, 0]
    monkeypatch.setattr(doubles, "_stabilizing", lambda H: (found := honest(H))._replace(X=found.X * 1.01))
    assert pair_from_doubles(equation) is None


def test_no_bounds_where_the_hamiltonian_has_modes_on_the_axis():
    equation = RiccatiEquation(*map(ec.matrix, ("[-1]", "[1]", "[2]")))
    assert equation.has_axis_eigenvalue() and pair_from_doubles(equation) is None
