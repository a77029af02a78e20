"""Erratum: (23) lacks a minus sign

As printed, A_0(z_i) = +r(z_i), so r + A_0 is 2 at z = 1 for a step. With the sign of (27) it is 0, and the
recursion gives the paper's own (83).
"""

import exactctrl as ec

STRENGTH = "proved"

G = ec.tf("(1-s)/((2s+1)(5s+1))")
s, r = ec.s, 1 / ec.s


def check() -> str:
    printed, corrected = r(1), -r(1)
    assert (r + printed)(1) == 2 and (r + corrected)(1) == 0
    B0 = (s - 1) / (s + 1)
    A = corrected + B0 + B0 / (s + 2)  # both α_k are 1
    assert A == ec.tracking(G, r).A == -2 / (s + 1) + (s - 1) / ((s + 1) * (s + 2))
    return "the step example"


if __name__ == "__main__":
    print(check())
