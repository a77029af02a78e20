"""Theorem 3: the input, and its steady part

u = U_1 + U_2 + U_3 Q as in (72), with the product under α_k running to k - 1. Only U_1 has the poles of r,
so the steady input is the same for every Q.
"""

import exactctrl as ec

STRENGTH = "proved"

s = ec.s


def check() -> str:
    z, b, c0, c1 = map(ec.scalar, ("p", "b", "c0", "c1"))
    G, Q = ec.tf("K*(s - p)/(s^2 + d1*s + d0)"), ec.tf("(f*s + k)/(s + m)")
    outer = (s - z) / G
    for r in map(ec.tf, ("h/s", "(g*s + h)/(s^2 + w)")):
        family = ec.tracking(G, r, b=[b], c=[c0, c1], assume_unstable="s - p")
        second = s * (r - r(z) + r(z) * (s - z) / (s + b))
        alpha = r(z), -second.num.coefficient(second.den.degree)
        U1 = outer * (r - r(z)) / (s - z)
        U2 = outer / (s + b) * (alpha[0] + alpha[1] / (s + c0))
        U3 = outer / ((s + b) * (s + c0) * (s + c1))
        assert family.input(Q) == U1 + U2 + U3 * Q
        assert (family.input(Q) - family.steady_input).den.gcd(r.den) == 1
    return "order 2, a step and a sinusoid, symbolic coefficients"


if __name__ == "__main__":
    print(check())
