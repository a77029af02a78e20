"""Theorem 2: the least error in closed form

For distinct zeros, e* = -Σ r(z_i) Π_j (z_i + z_j)/(s + z_j) Π_(j≠i) (s - z_j)/(z_i - z_j), which is (57) for
real zeros. For a step its cost is 2 Σ 1/z_i.
"""

from math import prod

import exactctrl as ec

STRENGTH = "proved"

s = ec.s


def check() -> str:
    for count in (1, 2, 3):
        zeros = [ec.scalar(f"p{i}") for i in range(count)]
        n = prod(s - z for z in zeros)
        for r in (ec.tf("(g*s + h)/(s^2 + w)"), 1 / s)[count // 3 :]:
            best = ec.tracking(n / (s + 1) ** (count + 1), r, assume_unstable=n)
            assert best.optimal_error == -sum(
                prod((x + z) / (s + z) for z in zeros)
                * prod((s - z) / (x - z) for z in zeros if z != x)
                * r(x)
                for x in zeros
            )
        assert best.optimal_cost == sum(2 / z for z in zeros)
    return "symbolic zeros: up to 2 for any sinusoid, up to 3 for a step"


if __name__ == "__main__":
    print(check())
