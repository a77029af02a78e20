"""Storage matrices, against the exact signs of the bounded-real lemma and the exact test of the norm."""

import pickle
import random

import pytest

import exactctrl as ec
from exactctrl import results
from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.algebra.linear.definiteness import compare_largest
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.systems.frequency import bounded_real, hinf_norm
from exactctrl.systems.frequency.bounded_real import lyapunov_matrix, storage_matrix


def stable_model(seed, dt, n=5, shape=(2, 3)):
    draw = random.Random(seed)

    def block(rows, columns):
        return ec.matrix([[draw.randint(-9, 9) for _ in range(columns)] for _ in range(rows)])

    A = block(n, n) / (9 * n + 1) if dt else block(n, n) - Matrix.identity(n) * (9 * n + 1)
    G = ec.ss(A, block(n, shape[1]), block(shape[0], n), block(*shape) / 10, dt=dt)
    return G.transformed(Matrix.diagonal([ec.scalar(10) ** draw.randint(-6, 6) for _ in range(n)]))


def dissipation(G, X, gamma):
    n, m = G.B.shape
    F, H, rows = Matrix.hstack([G.A, G.B]), Matrix.hstack([G.C, G.D]), Matrix.identity(n + m)
    x, u = rows[:n, :], rows[n:, :]
    stored = F.T @ X @ F - x.T @ X @ x if G.is_discrete else x.T @ X @ F + F.T @ X @ x
    return stored + H.T @ H - u.T @ u * gamma**2


@pytest.mark.parametrize("dt", [0, True])
@pytest.mark.parametrize("seed", range(2))
def test_a_storage_matrix_is_found_just_above_the_norm_and_not_below(seed, dt):
    G = stable_model(seed, dt)
    norm = ec.hinf_norm(G)
    for gamma in (norm.upper, 2 * norm.upper):
        X = storage_matrix(G, gamma)
        assert X == X.T and compare_largest(-X) < 0 and compare_largest(dissipation(G, X, gamma)) < 0
    assert storage_matrix(G, norm.lower) is None


@pytest.mark.parametrize("dt", [0, True])
def test_a_dissipative_basis_serves_where_the_given_one_fails(monkeypatch, dt):
    G, honest, calls = stable_model(1, dt), bounded_real._proposal, []
    gamma = ec.hinf_norm(G).upper * ec.scalar("1.001")

    def second_only(*arguments):
        calls.append(1)
        return honest(*arguments) if len(calls) == 2 else None

    monkeypatch.setattr(bounded_real, "_proposal", second_only)
    X = storage_matrix(G, gamma)
    assert X == X.T and compare_largest(-X) < 0 and compare_largest(dissipation(G, X, gamma)) < 0


def test_no_proposal_passes_for_an_unstable_model_or_a_level_that_is_reached(monkeypatch):
    def proposing(x):
        monkeypatch.setattr(bounded_real, "_proposal", lambda *_: BallMatrix.of(ec.matrix([[x]]), 192))

    monkeypatch.setattr(bounded_real.RoughLyapunov, "looks_stable", True)
    proposing(1)
    assert storage_matrix(ec.ss(-1, 1, 1, 0), ec.scalar("1.01")) == [[1]]
    assert storage_matrix(ec.ss(-1, 1, 1, 0), ec.scalar(1)) is None
    proposing(-1)  # the residual is negative, but so is X
    assert storage_matrix(ec.ss(1, 1, 1, 0), ec.scalar(2)) is None
    proposing(9)  # the residual is negative, but the weight is positive
    assert storage_matrix(ec.ss("1/2", 1, 1, 0, dt=True), ec.scalar(1)) is None


@pytest.mark.parametrize("dt", [0, True])
def test_lyapunov_matrix(dt):
    A = stable_model(3, dt).A
    X = lyapunov_matrix(A, bool(dt))
    assert compare_largest(-X) < 0 and compare_largest(A.T @ X @ A - X if dt else A.T @ X + X @ A) < 0
    assert lyapunov_matrix(ec.matrix("[0 1; -1 0]"), bool(dt)) is None


@pytest.mark.parametrize(
    "G", ["[-1 1 0 0]", "[-1 0 1 0]", "[-1e400 1 1 0]", "[-1 1e-400 1 0]", "[-1 1 1 5]", "[0 1 1 0]"]
)
def test_odd_models_get_a_true_proof_or_none(G):
    G, gamma = ec.ss(*ec.matrix(G).entries), ec.scalar(2)
    X = storage_matrix(G, gamma)
    assert X is None or (X[0, 0] > 0 and compare_largest(dissipation(G, X, gamma)) < 0)


def test_the_verdict_is_that_of_the_exact_test(monkeypatch):
    G = stable_model(4, 0, shape=(6, 6))
    norm = ec.hinf_norm(G)
    exact = ec.hinf_norm_below(G, norm.upper)
    monkeypatch.setattr(hinf_norm, "_STORAGE_FROM", 1)
    fast = ec.hinf_norm_below(G, norm.upper)
    assert all(isinstance(vars(fast.witness)[name], results._Later) for name in ("polynomial", "spectrum"))
    assert not ec.hinf_norm_below(G, norm.lower)
    assert fast == exact == pickle.loads(pickle.dumps(fast)) and str(fast.witness) == str(exact.witness)
    assert hash(fast.witness) == hash(exact.witness)


def test_definiteness_in_balls_past_the_precision_of_doubles():
    hilbert = ec.matrix([[ec.scalar(1) / (i + j + 1) for j in range(20)] for i in range(20)])
    assert BallMatrix.of(hilbert, 192).is_positive_definite()
    assert not BallMatrix.of(hilbert - Matrix.identity(20) / 10**27, 192).is_positive_definite()
    assert not BallMatrix.of(ec.matrix("[1 1; 1 1]"), 192).is_positive_definite()


@pytest.mark.parametrize("M", ["[4 1; 1 4]", "[4 4; 4 4]", "[4 0; 0 0]", "[4 0; 0 -4]", "[1 9; 9 99]", "[0]"])
def test_the_sign_of_a_residual_near_a_multiple_of_the_identity_or_far_from_one(M):
    residual = -ec.matrix(M)
    assert bounded_real._is_negative(BallMatrix.of(residual, 192)) == (compare_largest(residual) < 0)
