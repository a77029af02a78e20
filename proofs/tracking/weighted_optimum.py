"""Equation (79): the weighted cost has a proper minimizer

For 0 ≤ δ < 1, some stable proper Q minimizes J = δ ‖e - e*‖² + (1 - δ) ‖u - u∞‖². J is a convex quadratic,
so it is least where J(Q + P) = J(Q - P) for every P.
"""

import random
from itertools import product

import exactctrl as ec

STRENGTH = "sampled"

G = ec.tf("(1-s)/((2s+1)(5s+1))")


def check() -> str:
    rng, norm = random.Random(79), ec.h2_norm_squared
    for r, delta in product(("step", "sin(t)", "1 - exp(-3t)"), map(ec.scalar, (0, 0.5, 0.99))):
        best = ec.tracking(G, r)
        design = best.weighted(delta)
        P = ec.tf([rng.randint(1, 9), rng.randint(-9, 9)], [1, rng.randint(1, 9)])
        least, above, below = (
            delta * norm(best.error(Q) - best.optimal_error)
            + (1 - delta) * norm(best.input(Q) - best.steady_input)
            for Q in (design.Q, design.Q + P, design.Q - P)
        )
        assert ec.is_stable(design.Q) and design.cost == least <= above == below
    return "3 references, 3 weights, a seeded direction each, in exact algebraic numbers"


if __name__ == "__main__":
    print(check())
