"""Beyond the paper: the solutions of X D - Y N = Delta give Dual Models over det Delta

For the plant N D^-1, the controller X^-1 [Y_r, Y] has the Dual Model D Delta^-1 [Y_r, Y].
"""

import exactctrl as ec

STRENGTH = "proved"

PROBLEMS = [
    ("(b1 s + b0)/(s^2 + a1 s + a0)", "s^4 + d3 s^3 + d2 s^2 + d1 s + d0"),
    ("[1, 0; 0, 1/(s-a)]", "s^2 + d1 s + d0"),
]


def check() -> str:
    for plant, d in PROBLEMS:
        family = ec.dual_model_family(plant, d, references=1)
        values = [f"t{k}" for k in range(family.dimension)]
        W = ec.dual_model(plant, family.controller(values))
        assert family.dual_model(values) == W
        assert W.d == ec.poly(d)
    return "two plants, with symbolic poles and free values"


if __name__ == "__main__":
    print(check())
