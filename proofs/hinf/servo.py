"""Equation (51): the servo recipe.

The weight k/s makes the standard problem undetectable. With (s + a)/s in the loop and k/(s + a) after it, the
problem is regular, its closed loop is (k/s) S for K = K' (s + a)/s, and S(0) = 0. A bare 1/s in the loop
would leave D21 without full rank.
"""

import exactctrl as ec

STRENGTH = "proved"


def with_filter(P, M, W):
    """From (w, u) to (W M e, u, M e), where e = w - P u."""
    return ec.tf([[W * M, -W * M * P], [0, 1], [M, -M * P]])


def check() -> str:
    P, inner = ec.tf("(b1*s + b0)/(s^2 + a1*s + a0)"), ec.tf("(k1*s + k0)/(s + c0)")
    M = ec.tf("(s + a)/s")
    S = ec.feedback(1, P * inner * M)
    assert ec.lft(with_filter(P, M, ec.tf("k/(s + a)")), inner)[0, 0] == ec.tf("k/s") * S and S(0) == 0

    P = ec.tf("1/(s + 1)")
    assert not ec.hinf_assumptions(ec.augw(P, "1/s", 1), 1, 1).witness.detectable
    assert ec.hinf_assumptions(with_filter(P, ec.tf("(s + 2)/s"), ec.tf("1/(s + 2)")), 1, 1)
    assert ec.hinf_assumptions(with_filter(P, ec.tf("1/s"), 1), 1, 1).witness.failed == ("D21_rank",)
    return "the identity at order 2 with symbolic coefficients; the assumptions on one plant"


if __name__ == "__main__":
    print(check())
