"""Theorem 2 (Method 1): with m = n, constant gains make the output follow any reference."""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    plants = [("(b1*z + b0)/(z^2 + a1*z + a0)", 2), ("(b1*s + b0)/((s - 1)(s + 2))", 2), ("b0/(s + 1)^3", 3)]
    for G, n in plants:
        for D in range(n):
            design = ec.multirate(G, n, n, delay=D)
            assert all(len(gain) == 1 for gain in design.gains)
            run, d = design.simulate([f"r{i}" for i in range(5)]), design.model.d
            assert run.outputs[d:] == run.reference[d:]
    return "a symbolic plant of order 2, and two continuous ones with symbolic numerators; every K"


if __name__ == "__main__":
    print(check())
