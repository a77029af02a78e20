"""Eigenvalue balls of a matrix with known eigenvalues, whatever the number of panels."""

import random

import pytest
from flint import arb

import exactctrl as ec
from exactctrl.algebra.balls import eigenvalue_balls as module
from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.algebra.values.matrix import Matrix


@pytest.mark.parametrize("panel", [1, 2, 3, 6, 7, 16])
def test_each_ball_holds_its_eigenvalue(panel, monkeypatch):
    monkeypatch.setattr(module, "_PANEL", panel)
    draw, values = random.Random(0), [-5, 0, 0, 1, 3, 3, 10**9]
    M = ec.matrix([[draw.randint(-9, 9) for _ in values] for _ in values])
    orthogonal = (M - M.T + M**0).solve(M.T - M + M**0)
    balls = module.eigenvalue_balls(BallMatrix.of(orthogonal.T @ Matrix.diagonal(values) @ orthogonal, 128))
    assert all(ball.contains(x) and ball.rad() < arb(2) ** -80 for ball, x in zip(balls, values, strict=True))
