"""Section 4.3: additive uncertainty gives D12 full rank, and multiplicative uncertainty does not.

For a strictly proper plant, u reaches W S and r T only through the state, so D12 = 0. It reaches r K S
directly, so there D12 holds the value of r at infinity.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    P, W, r = "(b1*s + b0)/(s^2 + a1*s + a0)", "(w1*s + w0)/(s + p)", "(r1*s + r0)/(s + q)"
    assert ec.augw(P, w1=W, w3=r).D[:2, 1:] == ec.matrix("[0; 0]")
    assert ec.augw(P, w1=W, w2=r).D[:2, 1:] == ec.matrix("[0; r1]")
    return "a plant of order 2 and weights of order 1, symbolic coefficients"


if __name__ == "__main__":
    print(check())
