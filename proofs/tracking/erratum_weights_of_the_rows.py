"""Erratum: the rows for (79) need the weights √δ and √(1 - δ)

Rows weighted by δ and 1 - δ have the squared norm δ² ‖e - e*‖² + (1 - δ)² ‖u - u∞‖², whose minimizer is
that of another weight. With the square roots the squared norm is J.
"""

import exactctrl as ec

STRENGTH = "proved"

G = ec.tf("(1-s)/((2s+1)(5s+1))")


def check() -> str:
    best, delta = ec.tracking(G, "step"), ec.scalar("9/10")

    def stacked(design, upper, lower):
        rows = [[(best.optimal_error - design.error) * upper], [(design.input - best.steady_input) * lower]]
        return ec.h2_norm_squared(rows)

    right = best.weighted(delta)
    wrong = best.weighted(delta**2 / (delta**2 + (1 - delta) ** 2))
    assert stacked(wrong, delta, 1 - delta) < stacked(right, delta, 1 - delta)
    roots = ec.sqrt(delta), ec.sqrt(1 - delta)
    assert right.cost == stacked(right, *roots) < stacked(wrong, *roots)
    return "the step example at δ = 9/10"


if __name__ == "__main__":
    print(check())
