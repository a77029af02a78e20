"""Lemma 4: the inner factor splits the norm

If B = Ψ Φ with Ψ inner and Φ outer, then ‖A + B Q‖² = ‖(A/Ψ)_unstable‖² + ‖(A/Ψ)_stable + Φ Q‖².
"""

import random
from math import prod

import exactctrl as ec

STRENGTH = "sampled"

s = ec.s


def check() -> str:
    rng = random.Random(4)

    def function(zeros, poles):
        num = [1] + [rng.choice((-3, -2, -1, 1, 2, 3)) * 2**k for k in range(zeros)]
        return ec.tf(num, [1]) / prod(s + rng.randint(1, 5) for _ in range(poles))

    for _ in range(15):
        A, B, Q = function(1, 2), function(2, 3), function(1, 1)
        factors = ec.inner_outer(B)
        parts = ec.stable_parts(A / factors.inner)
        mirrored = ec.tf(parts.antistable.num.reflected(), parts.antistable.den.reflected())
        norms = map(ec.h2_norm_squared, (mirrored, parts.stable + factors.outer * Q))
        assert ec.h2_norm_squared(A + B * Q) == sum(norms)
    return "15 seeded triples, irrational zeros included"


if __name__ == "__main__":
    print(check())
