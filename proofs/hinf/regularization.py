"""Equations (44) to (47): small extra inputs and outputs make a singular problem regular.

For a stabilizing controller, the enlarged closed loop holds the original one as a block, and its other blocks
are multiples of the constants. So its norm is no smaller, and tends to the original norm.
"""

import random

import exactctrl as ec

STRENGTH = "sampled"


def enlarged(e):
    """A double integrator that breaks (40) to (43), enlarged with every constant equal to e."""
    B = [[0, e, 0, 0, 0], [0, 0, e, 0, 1]]
    C = [[0, 1], [e, 0], [0, e], [0, 0], [1, 0]]
    D = [[1, 0, 0, 0, 0], [0] * 5, [0] * 5, [0, 0, 0, 0, e], [0, 0, 0, e, 0]]
    return ec.ss("[0 1; 0 0]", B, C, D)


def check() -> str:
    original = enlarged(0)[[0, 4], [0, 4]]
    failed = ec.hinf_assumptions(original, 1, 1).witness.failed
    assert failed == ("D12_rank", "D21_rank", "control_pencil", "measurement_pencil")
    rng = random.Random(44)
    for _ in range(5):
        K = -rng.randint(1, 9) * (ec.s + 1) / (ec.s + rng.randint(2, 9))
        norm, excesses = ec.hinf_norm(ec.lft(original, K)), []
        for e in (0.1, 0.01, 0.001):
            assert ec.hinf_assumptions(enlarged(e), 1, 1)
            loop = ec.lft(enlarged(e), K)
            assert ec.tf(loop[0, 0]) == ec.tf(ec.lft(original, K))
            assert not ec.hinf_norm_below(loop, norm.lower)
            excesses.append(ec.hinf_norm(loop).upper - norm.lower)
        assert excesses[0] > 5 * excesses[1] > 25 * excesses[2]
    return "5 controllers, constants from 0.1 to 0.001"


if __name__ == "__main__":
    print(check())
