"""Erratum to (8.1): the sum must cover every coefficient of G_1 - G_2, one more than printed.

For gains of degree g the paper adds g squares. The mean of |G_1 - G_2|^2 over the circle is the sum of all
g + 1.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    for degree in (1, 2, 3):
        coefficients = [ec.scalar(f"c{j}") for j in range(degree + 1)]
        mean = ec.h2_norm_squared(ec.tf(coefficients, [1] + [0] * degree, dt=True))
        assert mean == sum(c**2 for c in coefficients) != sum(c**2 for c in coefficients[:degree])
    design = ec.multirate("1/(s+1)^3", 1, 2, extra_degree=1)
    squares = [(g - h) ** 2 for g, h in zip(*design.gains)]
    assert sum(squares[:-1]) < sum(squares) == design.J2
    return "degrees 1 to 3 with symbolic coefficients, and the paper's example"


if __name__ == "__main__":
    print(check())
