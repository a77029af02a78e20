"""Theorem 5: the adaptive loop converges with a constant trace (Law II) too.

Here the error falls faster than with Law I, whose gain shrinks with every sample.
"""

import exactctrl as ec

STRENGTH = "simulated"


def late_error(law: int, **design: object) -> float:
    controller = ec.multirate_adaptive(3, 1, law=law, estimate=0, covariance=1e8, **design)
    run = ec.simulate_adaptive(controller, "1/(s+1)^3", lambda i: (-1) ** (i // 20), steps=70)
    return float(max(abs(y - y_M) for y, y_M in zip(run.outputs[40:], run.reference[40:])))


def check() -> str:
    for design in ({"m": 3}, {"m": 2}, {"m": 2, "frequencies": [0]}):
        assert late_error(2, **design) < 1e-8 < late_error(1, **design) < 1e-3
    return "Methods 1, 2 and 2' on 1/(s+1)^3, from the estimate of all zeros"


if __name__ == "__main__":
    print(check())
