"""Equation (7): no block has a larger norm than the whole.

So a bound on the stack of (21) bounds both W S and r T, which is (22). A block's sign has no effect, (24).
"""

import random
from itertools import product

import exactctrl as ec

STRENGTH = "sampled"


def check() -> str:
    rng = random.Random(7)
    for _ in range(20):
        G = ec.tf(
            [
                [
                    ec.tf([rng.randint(-5, 5) for _ in range(3)], [1, rng.randint(1, 5), rng.randint(1, 9)])
                    for _ in range(2)
                ]
                for _ in range(3)
            ]
        )
        norm = ec.hinf_norm(G, width=1e-6)
        for rows, columns in product((slice(0, 1), slice(1, 3), slice(0, 3)), (0, 1)):
            assert ec.hinf_norm_below(G[rows, columns], norm.upper)
        flipped = ec.tf("diag(-1, 1, 1)") * G
        assert ec.hinf_norm_below(flipped, norm.upper) and not ec.hinf_norm_below(flipped, norm.lower)
    return "20 systems of size 3x2, 6 blocks each"


if __name__ == "__main__":
    print(check())
