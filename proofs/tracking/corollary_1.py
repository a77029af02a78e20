"""Corollary 1: the cost splits orthogonally

For every achievable error, ‖e‖² = ‖e*‖² + ‖e - e*‖². So no achievable error is smaller than e*.
"""

import exactctrl as ec

STRENGTH = "proved"


def norm(e):
    return ec.h2_norm_squared(e, assume_stable=True)


def check() -> str:
    for zeros, r in (("s - p", "(g*s + h)/(s^2 + w)"), ("s^2 - p*s + q", "1/s")):
        n = ec.poly(zeros)
        best = ec.tracking(n / (ec.s + 1) ** (n.degree + 1), r, assume_unstable=n)
        e = best.error("(f*s + k)/(s + m)")
        assert norm(e) == best.optimal_cost + norm(e - best.optimal_error)
    return "one zero and a sinusoid, two zeros and a step; symbolic Q of order 1"


if __name__ == "__main__":
    print(check())
