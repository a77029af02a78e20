"""Lemma 4.1: the deviation system of a servo has a Luenberger form.

If `(A, B)` is reachable and `[A - I, B; C, 0]` has rank `n + r`, the indices of `[A, 0; C, I], [B; 0]` add
up to `n + r`, and a change of state and input brings that pair to `(J0 + E A*, E)`.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    A, C = "[a1 a2 a3; 1 a4 0; 0 a5 a6]", "[c1 c2 1]"
    for B in ("[1; 0; 0]", "[1 0; 0 0; b 1]"):
        assert ec.has_servo(A, B, C)
        F = ec.Matrix.block([[ec.matrix(A), ec.Matrix.zeros(3, 1)], [ec.matrix(C), ec.matrix(1)]])
        G = ec.Matrix.vstack([ec.matrix(B), ec.Matrix.zeros(1, ec.matrix(B).ncols)])
        form = ec.luenberger(F, G)
        assert sum(form.indices) == 4
        assert form.S1.det() != 0 and form.S2.det() != 0
        assert (form.S1 @ (form.J0 + form.E @ form.A_star), form.S1 @ form.E) == (F @ form.S1, G @ form.S2)
    return "3 states, 1 or 2 inputs, symbolic coefficients"


if __name__ == "__main__":
    print(check())
