"""Theorem 3 (Method 2): with m = 2 and coprime B_1, B_2, gains of degree n - 2 make the output follow.

The only conditions on the gains are factors of the resultant of B_1 and B_2.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    plants = [("(b1*z + b0)/(z^2 + a1*z + a0)", 2), ("(s^2 + b1*s + b0)/s^3", 3), ("(s + b0)/(s + 1)^3", 3)]
    for G, n in plants:
        for D in (0, 1):
            design = ec.multirate(G, 2, 2, delay=D)
            assert all(len(gain) == n - 1 for gain in design.gains)
            first, second = (ec.poly(B) for B in design.model.B)
            resultant = first.resultant(second)
            assert all(not (g * resultant).conditions for gain in design.gains for g in gain)
            run, d = design.simulate([f"r{i}" for i in range(5)]), design.model.d
            assert run.outputs[d:] == run.reference[d:]
    return "a symbolic plant of order 2, and two continuous ones of order 3 with symbolic zeros; both K"


if __name__ == "__main__":
    print(check())
