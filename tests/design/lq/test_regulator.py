"""Riccati equations, regulators and filters, against their defining identities and scipy."""

import json
import pickle
import random

import numpy
import pytest
from scipy import linalg

import exactctrl as ec
from exactctrl.systems.frequency.riccati_proof import _by_doubling, _proof, in_balls

CHAIN = "[0 1 0 0; 0 0 1 0; 0 0 0 1; -1 -2 -1 -3]", [0, 0, 0, 1], "diag(1, 2, 3, 5)"


def random_matrix(rng, nrows, ncols):
    return numpy.array([[rng.randint(-3, 3) for _ in range(ncols)] for _ in range(nrows)])


def close(M, reference, tolerance=1e-7):
    return numpy.allclose(numpy.array(M), reference, rtol=tolerance, atol=tolerance)


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("n", [1, 2, 3, 5, 11])
def test_against_scipy_with_a_cross_term(n, discrete):
    rng, m = random.Random(n), 2
    A, B, Z = random_matrix(rng, n, n) / 2, random_matrix(rng, n, m), random_matrix(rng, n + m, n + m)
    W = Z.T @ Z + numpy.eye(n + m)
    Q, R, S = W[:n, :n], W[n:, n:], W[:n, n:]
    K, X, poles = (ec.dlqr if discrete else ec.lqr)(A, B, Q, R, S)
    assert close(X, (linalg.solve_discrete_are if discrete else linalg.solve_continuous_are)(A, B, Q, R, s=S))
    assert close(numpy.poly([complex(p) for p in poles]), numpy.poly(A - B @ numpy.array(K)), 1e-5)


def test_exact_answers():
    assert ec.lqr("[0 1; 0 0]", [0, 1], 1, 1).K == ec.matrix("[1, sqrt(3)]")
    A, B = ec.matrix("[1 1; 0 1]"), ec.matrix("[0; 1]")
    K, X, _ = ec.dlqr(A, B)
    assert A.T @ X @ (A - B @ K) + A**0 == X and close(
        X, [[2.94712297, 2.36920541], [2.36920541, 4.61313426]]
    )
    assert ec.care("sqrt(2)", 1, 1, 1).X == ec.scalar("sqrt(2) + sqrt(3)")
    assert ec.care(-2, 1, 3, -1).X == 1 and ec.care(-2, 1, -3, 1).X == -1  # indefinite weights
    assert ec.lqr(1, 1, 0, 1).K == 2  # without a cost on the state, the pole is mirrored


def test_enclosures_refine_and_pickle():
    A, B, Q = map(ec.matrix, (CHAIN[0], "[0; 0; 0; 1]", CHAIN[2]))
    answer = ec.care(A, B, Q)
    assert not answer.X.is_exact and "~" in str(answer)
    X = pickle.loads(pickle.dumps(answer)).X.map(lambda x: x.rounded(1500))
    residual = A.T @ X + X @ A + Q - X @ B @ B.T @ X
    assert max(map(abs, residual.entries)) < ec.scalar("1e-1490")
    assert answer == ec.care(A, B, Q)


def test_the_proof_rejects_a_solution_that_does_not_stabilize():
    equation = in_balls(ec.care(1, 1, 3, 1)._equation, 256)  # the solutions are 3 and -1
    one = equation.A
    assert _proof(equation, one * 3, one * 0.7) and not _proof(equation, one * -1, one * 0.7)
    assert not _proof(equation, one * 2.2, one * 0.9)
    assert _by_doubling(equation, None).X.floats() == pytest.approx(3)


@pytest.mark.parametrize("solve, mode", [(ec.care, "-1e-40"), (ec.dare, "1 - 1e-40")])
def test_beyond_double_precision(solve, mode):
    """An unreachable mode next to the boundary, coupled to the others."""
    A = ec.matrix(f"[0 1 0 0 1; 0 0 1 0 0; 0 0 0 1 0; -1 -2 -1 -3 0; 0 0 0 0 ({mode})]")
    answer = solve(A, [0, 0, 0, 1, 0], "diag(1, 2, 3, 5, 1)")
    assert answer.X[4, 4] > 10**39 and ec.verify(ec.certify(answer))


def test_zeros_from_the_pattern_are_exact():
    A, B = ec.matrix(CHAIN[0]), ec.matrix("[0; 0; 0; 1]")
    blocks = ec.Matrix.block_diagonal
    K, X, _ = ec.lqr(blocks([A, A * 2, -(A**0)]), blocks([B, B, B]), blocks([A**0, A**0 * 3, A * 0]))
    assert X[:4, 4:].is_zero and X[8:, :].is_zero and K[0, 4:].is_zero and not X[:4, :4].is_zero


@pytest.mark.parametrize("plant", ["1/(s(s+1))", "1/(s^3 + s^2 + 2s + 1)", "1/(s^2 + 1)"])
def test_a_sampled_plant(plant):
    G = ec.c2d(ec.ss(plant), 0.1)
    K, X, poles = ec.dlqr(G, 1, 0.1)
    assert close(X, linalg.solve_discrete_are(numpy.array(G.A), numpy.array(G.B), numpy.eye(G.nstates), 0.1))
    assert len(poles) == G.nstates and all(abs(complex(p)) < 1 for p in poles) and ec.lqr(G, 1, 0.1).K == K


def test_enclosed_twins_and_data_from_a_file(tmp_path):
    poles = ec.dlqr(ec.c2d(ec.ss("diag(1/(s+1), 1/(s+1))"), 0.1)).poles
    assert len(poles) == 2 and float(poles[0]) == float(poles[1])
    G = ec.c2d(ec.ss("1/(s^2 + s + 1)"), 0.1)
    ec.save(G, tmp_path / "G.json")
    K = pickle.loads(pickle.dumps(ec.dlqr(ec.load(tmp_path / "G.json")).K))
    assert K[0, 0].rounded(30) == ec.dlqr(G).K[0, 0].rounded(30)
    with pytest.raises(ec.Undecided, match="fewer than 300 digits"):
        K[0, 0].evalf(300)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: ec.lqr("diag(1, 2)", [1, 0]), "unreachable mode is in the open right half plane: 2"),
        (lambda: ec.lqe("diag(1, 2)", "eye(2)", [1, 0]), "unobservable mode .*: 2"),
        (lambda: ec.lqr("[0 1; -4 0]", [0, 1], 0), "imaginary axis, at -2j, 2j"),
        (lambda: ec.dare("[0 -1; 0 2]", "[1 0; 1 1]", "diag(1, 0)", "[4 2; 2 1]"), "unit circle, at 1"),
        (lambda: ec.dare(-1, 1, 0), "unit circle, at -1"),
        (lambda: ec.dare("1/2", "[1 1]", 1, 0), "singular"),
        (lambda: ec.care(1, "[1 1]", 1, "diag(1, -1)"), r"no basis of the form \[I; X\]"),
        (lambda: ec.lqr(numpy.diag(range(12)), [1] * 11 + [0]), "unreachable mode .*: 11"),
        (lambda: ec.dlqr(0, 1, -2, 1), "no minimum"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ec.NoSolution, match=words):
        call()


@pytest.mark.parametrize(
    "call, error, words",
    [
        (lambda: ec.lqr("a", 1), ec.Undecided, "A: .* a"),
        (lambda: ec.care(1, 1, 1, 0), ec.InputError, "R must be invertible"),
        (lambda: ec.lqr(1, 1, 1, -1), ec.InputError, "R must be positive definite"),
        (lambda: ec.care("eye(2)", "eye(2)", "[1 2; 0 1]"), ec.InputError, "Q must be symmetric"),
        (lambda: ec.lqr("eye(2)", "eye(2)", 1, 1, 3), ec.InputError, "N must be 2x2"),
        (lambda: ec.dlqr("1/s"), ec.InputError, "continuous time"),
        (lambda: ec.care("1/z"), ec.InputError, "use dare"),
        (lambda: ec.lqe(1, 1, 1, 1, 1, 2), ec.InputError, "NN is too large"),
        (lambda: ec.lqe(1, 1), ec.InputError, "G or C is missing"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_empty_problems():
    assert ec.lqr(ec.ss(ec.tf(3))).K.shape == (1, 0)
    assert ec.care(-1, ec.Matrix.zeros(1, 0), 4).X == 2


@pytest.mark.parametrize("dt", [0, True])
def test_the_filter_against_python_control(dt):
    control = pytest.importorskip("control")
    A, G, C = numpy.array([[1, 1], [0, 0.5]]), numpy.array([[1, 0], [2, 1]]), numpy.array([[1, 0]])
    L, P, _ = (control.dlqe if dt else control.lqe)(A, G, C, numpy.diag([1, 2]), [[3]])
    ours = (ec.dlqe if dt else ec.lqe)(A, G, C, "diag(1, 2)", 3)
    assert close(ours.L, L) and close(ours.P, P) and ec.lqe(ec.ss(A, G, C, dt=dt), "diag(1, 2)", 3) == ours


@pytest.mark.parametrize("name", ["carex_2_6", "carex_1_5", "darex_1_2", "darex_1_4", "darex_1_11"])
def test_published_problems(plants, name):
    problem = json.loads((plants / "riccati" / f"{name}.json").read_text())
    X = (ec.dare if problem["dt"] else ec.care)(*(problem.get(key) for key in "ABQRS")).X
    assert abs(X.trace().rounded(35) / ec.scalar(problem["reference"]["trace"]) - 1) < 1e-30


def test_a_singular_input_weight_over_a_finite_horizon():
    schedule = ec.terminal_lq("[1 1; 0 1]", [0, 1], 1, 0, 3)
    assert schedule.gains[0] == ec.matrix("[2/3, 5/3]") and schedule.cost_matrix == ec.matrix("[8 5; 5 8]/3")
    with pytest.raises(ec.InputError, match="step 0 is not unique"):
        ec.terminal_lq("[1 1; 0 1]", [0, 1], 0, 0, 3)


def test_worked_solutions(handout):
    assert "s^4 - s^2 + 1" in handout(ec.lqr("[0 1; 0 0]", [0, 1]))
    assert "Newton" in handout(ec.dare(*CHAIN))
    assert "L = K" in handout(ec.dlqe(2, 1, 1))
    with pytest.raises(ec.NoSolution) as refusal:
        ec.dlqr(1, 1, 0)
    assert "unit circle, at 1" in handout(refusal.value)


def test_the_command(cli):
    result = cli("lq", "[0 1; 0 0]", "[0; 1]", "--dt", "0", "--x0", "[0; 2]")
    assert result.code == 0 and "sqrt(3)" in result.out and "cost: 2*sqrt(3)" in result.out
    assert "gain" in cli("lq", "1/(z-2)", "--N", "1/2", "--json", "--certificate", "c.json").json["result"]
    assert cli("lq", "diag(1, 2)", "[1; 0]").code == 1
    assert "--N needs" in cli("lq", "1/(z-2)", "--N", "1", "--horizon", "2").err
