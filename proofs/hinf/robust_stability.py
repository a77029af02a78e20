"""Equations (15) and (18), and appendix A: the small-gain conditions give robust stability.

Let K stabilize P, and let |Delta| < |r| at every frequency. If the norm of r K S is below 1, K stabilizes P +
Delta. If the norm of r T is below 1, K stabilizes (1 + Delta) P. The true plant must have as many unstable
poles as P: without that, both claims fail.
"""

import random

import exactctrl as ec

STRENGTH = "sampled"


def check() -> str:
    rng, loops = random.Random(15), 0
    for _ in range(12):
        P = (ec.s + rng.randint(1, 5)) / ((ec.s - rng.randint(1, 3)) * (ec.s + rng.randint(6, 9)))
        shape = (ec.s + rng.randint(1, 3)) / (ec.s + 20)
        for kind, weight in (("additive", "w2"), ("multiplicative", "w3")):
            design = ec.mixsyn(P, **{weight: shape}, gap=0.05)
            r, K = shape / design.gamma, design.K
            assert ec.is_robustly_stable(P, K, **{kind: r})
            for _ in range(10):
                a = ec.scalar(rng.randint(1, 400)) / 10
                Delta = r * rng.choice((-0.999, 0.999)) * (a - ec.s) / (a + ec.s)
                assert ec.is_internally_stable(P + Delta if kind == "additive" else (1 + Delta) * P, K)
                loops += 1

    # As small as one likes on the axis, but with an unstable pole of its own.
    P, Delta = ec.tf("1/(s+1)"), ec.tf("(1/100)/(s-1)")
    assert ec.is_robustly_stable(P, 1, additive=0.1) and ec.is_robustly_stable(P, 1, multiplicative=0.1)
    assert not ec.is_internally_stable(P + Delta, 1) and not ec.is_internally_stable((1 + Delta) * P, 1)
    return f"{loops} perturbed loops, and a counterexample without the count of poles"


if __name__ == "__main__":
    print(check())
