"""Whenever the test of a proposal passes, the stabilizing solution is within the radius that it gives.

The test is run on rough proposals for scalar equations, of every sign, where the quadratic formula is the
oracle.
"""

from itertools import product
from math import sqrt

import exactctrl as ec
from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.systems.frequency.riccati_proof import Equation, _with_fine_factor, in_balls

STRENGTH, CASES = "exhaustive", 915
SCOPE = "proposals for 48 scalar equations, of which at least 60 pass"


def stabilizing(a, q, r, discrete):
    """For b = 1: x² - 2arx - qr = 0, or x² + (r - a²r - q) x - qr = 0."""
    half = (r - a * a * r - q) / 2 if discrete else -a * r
    square = half**2 + q * r
    roots = {-half + sign * sqrt(square) for sign in (1, -1)} if square >= 0 else ()
    roots = [x for x in roots if not discrete or r + x]
    return [x for x in roots if (abs(a * r / (r + x)) < 1 if discrete else a - x / r < 0)]


def check():
    passed = 0
    for a, q, r, discrete in product((-2, 0, 1, 2), (-1, 0, 3), (-1, 1), (False, True)):
        equation = in_balls(Equation(*map(ec.matrix, (a, 1, q, r, 0)), discrete), 64)
        solutions = stabilizing(a, q, r, discrete)
        near = [
            ec.scalar(round(x, 9)) + ec.scalar(step) for x in solutions for step in ("1e-2", "-1e-4", "1e-6")
        ]
        for x in [ec.scalar(k) / 2 + ec.scalar("1/1000") for k in range(-8, 9)] + near:
            if proof := _with_fine_factor(equation, BallMatrix.of(ec.matrix(x), 64).mid):
                assert len(solutions) == 1
                assert abs(float(proof.X.rational()[0, 0]) - solutions[0]) <= 2 ** int(proof.radius) + 1e-15
                passed += 1
            yield
    assert passed >= 60
