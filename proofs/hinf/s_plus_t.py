"""Equation (25): S + T = 1, so two weights cannot both be large at one frequency.

With a = |W|^2 and b = |r|^2 there, and S = x + jy, the stack of (21) has the squared gain
a b/(a + b) + (a + b) |S - b/(a + b)|^2. So (21) needs 1/a + 1/b > 1 at every frequency.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    P, K = ec.tf("(b1*s + b0)/(s^2 + a1*s + a0)"), ec.tf("(k1*s + k0)/(s + c0)")
    assert ec.feedback(1, P * K) + ec.feedback(P * K) == 1
    a, b, x, y = map(ec.scalar, "abxy")
    stack = a * (x**2 + y**2) + b * ((1 - x) ** 2 + y**2)
    assert stack == a * b / (a + b) + (a + b) * ((x - b / (a + b)) ** 2 + y**2)
    return "a plant of order 2, and the gain of the stack, with symbolic coefficients"


if __name__ == "__main__":
    print(check())
