"""Lemma 1: which transforms are bounded signals

A strictly proper rational function is the transform of a bounded signal if and only if its poles lie in
the closed left half plane, and those on the imaginary axis are simple.
"""

from itertools import combinations_with_replacement
from math import prod

import exactctrl as ec

STRENGTH = "exhaustive"

FACTORS = ("s", "s^2+4", "s+1", "s^2+2s+2", "s-1", "s^2-2s+2")


def grows(transform):
    """Whether the closed form is far larger late than early. A bounded one here stays below 2."""
    signal = ec.impulse_response(transform)
    return any(abs(float(signal(t))) > 10 for t in (1000, 1001))


def check() -> str:
    count = 0
    for size in (1, 2, 3):
        for factors in combinations_with_replacement(FACTORS, size):
            transform = 1 / prod(map(ec.tf, factors))
            assert bool(ec.is_bounded_signal(transform)) != grows(transform), factors
            count += 1
    return f"all {count} products of up to 3 of 6 factors, against closed forms"


if __name__ == "__main__":
    print(check())
