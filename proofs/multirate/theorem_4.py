"""Theorem 4: with least squares (Law I), the adaptive loop stays bounded and its error tends to zero.

Each run starts from the singular estimate of all zeros, so it needs the correction alpha.
"""

import exactctrl as ec

STRENGTH = "simulated"


def check() -> str:
    reference = [(-1) ** (i // 7) for i in range(80)]
    for G, order, m, delay in [
        ("1/(s+1)^3", 3, 3, 0),
        ("1/(s+1)^3", 3, 2, 0),
        ("(s-1)/(s^2-s+1)", 2, 2, 0.7),
    ]:
        for late in (0, 2):
            controller = ec.multirate_adaptive(order, 1, m, delay, estimate=0, computation_delay=late)
            run = ec.simulate_adaptive(controller, G, reference)
            assert run.corrected and max(map(abs, run.inputs[-20 * m :])) < 1000
            assert all(abs(y - y_M) < 1e-9 for y, y_M in zip(run.outputs[60:], reference[60:]))
    return "Methods 1 and 2, an unstable plant with a fractional delay, computation delays 0 and 2"


if __name__ == "__main__":
    print(check())
