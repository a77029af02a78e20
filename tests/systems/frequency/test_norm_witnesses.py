"""What a norm verdict and a Riccati proof say beside their answer, against doubles and closed forms."""

import cmath
from math import inf

import numpy
import pytest

import exactctrl as ec
from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.systems.frequency.riccati_proof import Equation, _proof, in_balls
from tests.hinf_oracles import gain

PLANTS = [
    ("3/(s+2)", 0),
    ("(4s+1)/(s+2)", 0),
    ("[1/(s^2+0.2s+9), 1/(s+3); 0, 2s/(s^2+s+0.3)]", 0),
    ("[s/(s^2+0.1s+50); 0.5]", 0),
    ("1/(z-0.5)", True),
    ("1/(z+0.5)", 0.25),
    ("[1/(z^2+0.3z+0.8), 1/z]", True),
    ("[z/(z^2-z+0.9); 0.5]", 3),
]


@pytest.mark.parametrize(("G", "dt"), PLANTS)
@pytest.mark.parametrize("kind", [ec.tf, ec.ss])
def test_the_witness_is_a_point_where_the_gain_reaches_the_level(G, dt, kind):
    G, period = kind(G, dt=dt), float(dt or 1)
    norm = ec.hinf_norm(G, 1e-6)
    assert gain(ec.ss(G), float(norm.peak_frequency) * period) >= float(norm.lower) * (1 - 1e-9)
    for share in (0.5, 0.999):
        level = norm.lower * ec.scalar(share)
        witness = ec.hinf_norm_below(G, level).witness
        angle = float(witness.frequency) * period
        assert gain(ec.ss(G), angle) >= float(level) * (1 - 1e-9)
        if angle == inf:
            assert witness.point is None
        else:
            point = complex(*map(float, witness.point))
            assert point == pytest.approx(cmath.exp(1j * angle) if dt else 1j * angle)


@pytest.mark.parametrize("discrete", [False, True])
@pytest.mark.parametrize("loop", ["1/2", "1/64", "1/4096"])
@pytest.mark.parametrize("error", ["2^-60", "-3*2^-70"])
def test_the_radius_of_a_proof_holds_the_solution(discrete, loop, error):
    """The equation is made from its solution. The slower the loop, the less the residual shows an error."""
    X, B, R = ec.matrix("[3 1; 1 2]"), ec.matrix("[1; 2]"), ec.matrix(1)
    K, slow = ec.matrix("[1 -1]"), ec.scalar(loop)
    M = X**0 * (1 - slow if discrete else -slow)
    A, H = M + B @ K, R + B.T @ X @ B if discrete else R
    S = (H @ K - (B.T @ X @ A if discrete else B.T @ X)).T
    Q = K.T @ H @ K - (A.T @ X @ A - X if discrete else A.T @ X + X @ A)
    equation = in_balls(Equation(A, B, Q, R, S, discrete), 200)
    decay = float(1 - M[0, 0] ** 2 if discrete else 2 * slow)
    factor = BallMatrix.of_floats(numpy.eye(2) * (2 / decay) ** 0.5, 200)
    proof = _proof(equation, BallMatrix.of(X + X**0 * ec.scalar(error), 200), factor)
    # The error is at most |P| times the residual, and the radius is twice that, in powers of two.
    assert 2 <= 2.0**proof.radius / abs(float(ec.scalar(error))) <= 256
    assert _proof(equation, BallMatrix.of(X + X**0 * slow, 200), factor) is None
    assert _proof(equation, BallMatrix.of(X, 200), factor.scaled(-1)) is None
