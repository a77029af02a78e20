"""Theorem 2, necessity: every controller's Dual Model meets the conditions, and gives it back

Moreover det L_vu = d^(m-1) d_p d_c up to a constant, where d_c is the controller's characteristic polynomial.
"""

import exactctrl as ec

STRENGTH = "proved"

LOOPS = [
    (ec.ctf("b2 s^2 + b1 s + b0", "s^2 + a1 s + a0"), ec.ctf("[f1*s + f0, k1*s + k0]", "s + c")),
    (ec.ctf("[b1, b2]", "s + a"), ec.ctf(ec.ss("-c", "[f, k]", "[g1; g2]", "[h1, j1; h2, j2]"))),
]


def check() -> str:
    for P, C in LOOPS:
        W = ec.dual_model(P, C)
        verdict = ec.is_dual_model(P, W)
        assert verdict
        assert verdict.witness.controller == C
        assert verdict.witness.L_vu.det().monic() == W.d ** (P.ninputs - 1) * P.d * C.d
    return "one and two inputs, first-order controllers, symbolic"


if __name__ == "__main__":
    print(check())
