"""Erratum: in (72) the product under α_k runs to k - 1

With the product to k, as printed, the input does not give the error A. With the product to k - 1 it does.
"""

import exactctrl as ec

STRENGTH = "proved"

G = ec.tf("(1-s)/((2s+1)(5s+1))")
s, r = ec.s, 1 / ec.s


def check() -> str:
    outer = (s - 1) / G
    U1 = outer * (r - r(1)) / (s - 1)
    printed = U1 + outer / (s + 1) * (1 / (s + 2) + 1 / ((s + 2) * (s + 3)))
    corrected = U1 + outer / (s + 1) * (1 + 1 / (s + 2))
    family = ec.tracking(G, r)
    assert G * printed - r != family.A and not ec.is_bounded_signal(printed)
    assert G * corrected - r == family.A and corrected == family.input(0)
    return "the step example"


if __name__ == "__main__":
    print(check())
