"""Equations (10) to (12): a bound on the norm of W S shapes S.

If the norm of W S is below gamma, then |S(jw)| < gamma/|W(jw)| at every frequency. With one unstable zero z,
S(z) = 1, so no controller does better than |W(z)|; the designs come within their gap of that.
"""

from itertools import product

import exactctrl as ec

STRENGTH = "sampled"


def squared_gain(G, omega):
    """|G(jw)|^2, exactly: modulo s^2 + w^2, a polynomial is a + b s."""
    num, den = (p % ec.poly([1, 0, omega**2]) for p in (G.num, G.den))
    top, bottom = (p.coefficient(0) ** 2 + (omega * p.coefficient(1)) ** 2 for p in (num, den))
    return top / bottom


def check() -> str:
    W, frequencies = ec.tf("(s/2 + 1)/(s + 1/100)"), [ec.scalar(2) ** k for k in range(-10, 11)]
    for zero, pole in product((1, 2, 5), (1, 3)):
        P = (zero - ec.s) / (ec.s + pole) ** 2
        design = ec.mixsyn(P, W)
        S = ec.feedback(1, P * ec.tf(design.K))
        assert all(squared_gain(S, w) < design.gamma**2 / squared_gain(W, w) for w in frequencies)
        assert S(zero) == 1 and design.lower <= W(zero) < design.gamma <= W(zero) * 1.005
    return "6 plants, 21 frequencies each"


if __name__ == "__main__":
    print(check())
