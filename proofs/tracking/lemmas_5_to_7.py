"""Lemmas 5 to 7: each step raises the relative degree

B_k has relative degree k and leading coefficient 1. Both r + A_k and, for an achievable e, e - A_k have
relative degree at least k. All three vanish at the unstable zeros.
"""

import exactctrl as ec

STRENGTH = "proved"

s = ec.s


def relative_degree(f):
    return f.den.degree - f.num.degree if f else 99


def check() -> str:
    z, r = ec.scalar("p"), ec.tf("(g*s + h)/(s^2 + w)")
    constants = [ec.scalar(f"c{k}") for k in range(3)]
    family = ec.tracking("(s - p)/(s + 1)^3", r, b=["b"], c=constants, assume_unstable="s - p")
    e = family.error("q")
    A, B = ec.tf(-r(z)), ec.tf("(s - p)/(s + b)")
    for k, c in enumerate(constants):
        lifted = s**k * (r + A)
        A, B = A - B * lifted.num.coefficient(lifted.den.degree), B / (s + c)
        assert relative_degree(B) == k + 1 and B.num.leading == 1
        assert min(relative_degree(r + A), relative_degree(e - A)) > k
        assert B(z) == (r + A)(z) == (e - A)(z) == 0
    assert (A, B) == (family.A, family.B)
    return "one zero, relative degree 2, a sinusoid, symbolic coefficients"


if __name__ == "__main__":
    print(check())
