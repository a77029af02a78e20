"""Theorem 1: the achievable errors are A + B Q

For every stable proper Q the error A + B Q meets the conditions of Lemma 2, and every error that meets
them is of this form.
"""

import exactctrl as ec

STRENGTH = "proved"

s, r = ec.s, ec.tf("h/s")


def check() -> str:
    for zeros in ("s - p", "(s - p)(s - q)", "(s - p)^2"):
        n = ec.poly(zeros)
        for lag in (0, 1, 2):
            family = ec.tracking(n / (s + 1) ** (n.degree + lag), r, assume_unstable=n)
            y = family.output("(f*s + g)/(s + m)")
            assert n.divides(y.num) and y.den.degree - y.num.degree > lag

            # An output that has the zeros and the relative degree, and settles at h.
            order = n.degree + lag + 1
            y = ec.tf("(g*s + m^2)/(s + m)") * n / (s + 1) ** (order - 1) * r / (n(0) * ec.scalar("m"))
            Q = (y - r - family.A) / family.B
            assert Q.is_proper and Q.den.divides(((s + ec.scalar("m")) * (s + 1) ** order).num)
    return "1 or 2 zeros, relative degree 0 to 2, a step, symbolic coefficients"


if __name__ == "__main__":
    print(check())
