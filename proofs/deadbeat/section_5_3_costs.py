"""Inequalities 5.42 to 5.46, and 4.46: the two least costs close in on each other.

With a longer horizon the fixed-terminal cost falls and the free-terminal cost rises, and the first is never
below the second. Each is checked for all initial states at once; the common limit only by a small gap.
"""

from itertools import pairwise
from random import Random

import exactctrl as ec

STRENGTH = "sampled"


def is_semidefinite(M):
    """A symmetric matrix has no negative eigenvalue if its polynomial alternates in sign."""
    return all((-1) ** k * c >= 0 for k, c in enumerate(M.charpoly().coeffs))


def check() -> str:
    random, tried = Random(5), 0
    while tried < 12:
        A, B = (ec.matrix([[random.randint(-2, 2) for _ in range(k)] for _ in range(3)]) for k in (3, 2))
        if not ec.is_reachable(A, B):
            continue
        tried += 1
        # P(t) of one long horizon is P(0) of the horizon that is left.
        fixed, free = (f(A, B, 1, 1, 30).cost_matrices[:28] for f in (ec.terminal_lq, ec.free_terminal_lq))
        assert all(is_semidefinite(P - F) for P, F in zip(fixed, free))
        assert all(is_semidefinite(short - long) for long, short in pairwise(fixed))
        assert all(is_semidefinite(long - short) for long, short in pairwise(free))
        assert (fixed[0] - free[0]).trace() < (fixed[-1] - free[-1]).trace() / 10**6
    return "12 plants of 3 states and 2 inputs, horizons 3 to 30"


if __name__ == "__main__":
    print(check())
