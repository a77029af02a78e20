"""Section 4.5: a minor loop moves poles off the axis, and divides the uncertainty.

Around F, the plant is P' = P/(1 + P F). A controller K' for P' gives the closed-loop poles that F + K' gives
P. A relative error Delta in P is one of Delta/(1 + (1 + Delta) P F) in P'.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    P, F, K = ec.tf("b/(s (s + a))"), ec.tf("f"), ec.tf("(k1*s + k0)/(s + c)")
    inner = ec.feedback(P, F)
    assert ec.feedback(inner, K) == ec.feedback(P, F + K)
    assert inner.den(0) == ec.scalar("b*f")
    Delta = ec.tf("d/(s + e)")
    assert ec.feedback((1 + Delta) * P, F) / inner - 1 == Delta / (1 + (1 + Delta) * P * F)
    return "a plant of order 2 with a pole at 0, symbolic coefficients"


if __name__ == "__main__":
    print(check())
