"""Corollary 6.2: the indices themselves are a possible structure.

The gain with `F G^-1 = 0`, which is `S2 A* S1^-1`, makes the loop similar to `J0`.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    A = ec.matrix([[f"a{i}{j}" for j in range(3)] for i in range(3)])
    for B, indices in (
        ("[1; 0; 0]", (3,)),
        ("[1 0; 0 1; 0 0]", (2, 1)),
        ("[1 0 0; b 1 0; 0 c 1]", (1, 1, 1)),
    ):
        form, K = ec.luenberger(A, B), ec.deadbeat(A, B)
        assert form.indices == indices
        assert (K @ form.S1, (A - ec.matrix(B) @ K) @ form.S1) == (form.S2 @ form.A_star, form.S1 @ form.J0)
    return "3 states, 1 to 3 inputs, symbolic A"


if __name__ == "__main__":
    print(check())
