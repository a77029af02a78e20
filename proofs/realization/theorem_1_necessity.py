"""Theorem 1, necessity: the minors of every state-space model

With d = det(sI - A) and L = d (C (sI - A)^-1 B + D), a square L of size k has det L = d^(k-1) det [sI -
A, -B; C, D]. A minor of L is the L of some inputs and outputs, so d^(k-1) divides it.
"""

import exactctrl as ec

STRENGTH = "proved"


def symbols(letter, nrows, ncols):
    return ec.matrix([[f"{letter}{i}{j}" for j in range(ncols)] for i in range(nrows)])


def check() -> str:
    for n, k in [(1, 2), (2, 2), (3, 2), (1, 3)]:
        A, B, C, D = symbols("a", n, n), symbols("b", n, k), symbols("c", k, n), symbols("d", k, k)
        G = ec.ctf(ec.ss(A, B, C, D))
        rosenbrock = ec.PolyMatrix.block([[ec.PolyMatrix.identity(n) * ec.poly("s") - A, -B], [C, D]])
        assert G.L.degree <= n
        assert G.L.det() == G.d ** (k - 1) * rosenbrock.det()
    return "2x2 minors to order 3, 3x3 at order 1, symbolic"


if __name__ == "__main__":
    print(check())
