"""Appendix B: the state equation of a transfer function.

The companion matrix of the denominator, with the numerator's coefficients as C, realizes b(s)/a(s) + d.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    for n in range(1, 5):
        a, b = ([ec.scalar(f"{name}{k}") for k in range(n)] for name in "ab")
        A = [[int(j == i + 1) for j in range(n)] for i in range(n - 1)] + [[-x for x in a]]
        B = [[int(i == n - 1)] for i in range(n)]
        assert ec.tf(ec.ss(A, B, [b], "d")) == ec.tf(b[::-1], [1, *a[::-1]]) + "d"
    return "orders 1 to 4, symbolic coefficients"


if __name__ == "__main__":
    print(check())
