import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.signal


class ContinuousPlant:
    """A user's own simulator, in floats: scipy's hold on a grid fine enough to hold the delay."""

    def __init__(self, G, period, m, delay=0, refine=1):
        steps = Fraction(str(delay)) * m / Fraction(str(period))
        self.repeat = steps.denominator * refine
        num, den = ([float(c) for c in p.coeffs] for p in (G.num, G.den))
        self.A, self.B, self.C, *_ = scipy.signal.cont2discrete(
            scipy.signal.tf2ss(num, den), period / m / self.repeat
        )
        self.x, self.pending, self.curve = np.zeros(len(self.A)), [0.0] * math.floor(steps * self.repeat), []

    @property
    def y(self):
        return float(self.C[0] @ self.x)

    def hold(self, inputs):
        for u in np.repeat([float(u) for u in inputs], self.repeat):
            self.curve.append(self.y)
            self.pending.append(u)
            self.x = self.A @ self.x + self.B[:, 0] * self.pending.pop(0)


@pytest.fixture
def continuous():
    return ContinuousPlant
