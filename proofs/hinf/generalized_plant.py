"""Equation (37): the generalized plant of mixed sensitivity.

Closing u = K y around it gives the stack of -W S and r T, as in (23).
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    A = "[a, 0, 0; bw*c, aw, 0; br*c, 0, ar]"
    B = "[0, b; -bw, 0; 0, 0]"
    C = "[dw*c, cw, 0; dr*c, 0, cr; -c, 0, 0]"
    D = "[-dw, 0; 0, 0; 1, 0]"
    G = ec.tf(ec.ss(A, B, C, D))
    P, W, r = ec.tf("c*b/(s - a)"), ec.tf("cw*bw/(s - aw) + dw"), ec.tf("cr*br/(s - ar) + dr")
    assert ec.tf(ec.augw(P, w1=-W, w3=r)) == G
    K = ec.tf("k/(s + p)")
    loop = ec.lft(G, K)
    assert loop[0, 0] == -W * ec.feedback(1, P * K) and loop[1, 0] == r * ec.feedback(P * K)
    return "plant, weights and controller of order 1, symbolic coefficients"


if __name__ == "__main__":
    print(check())
