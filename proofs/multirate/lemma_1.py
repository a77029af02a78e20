"""Lemma 1: with m = n the B_k are a basis, if (A, b) is reachable and (c, A^n) observable.

The determinant of their coefficients is, up to its sign, the product of the determinants of the
reachability matrix of (A, b) and the observability matrix of (c, A^n).
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    for n in (1, 2, 3):
        G = ec.ss(ec.tf([f"b{k}" for k in range(n)], [1, *(f"a{k}" for k in range(n))], dt=True))
        reachability = ec.Matrix.hstack([G.A**k @ G.B for k in range(n)])
        observability = ec.Matrix.vstack([G.C @ G.A ** (n * k) for k in range(n)])
        product = reachability.det() * observability.det()
        for D in range(n):
            assert ec.matrix(ec.lifted_model(G, n, n, delay=D).B).det() in (product, -product)
    return "orders 1 to 3, symbolic coefficients, every K"


if __name__ == "__main__":
    print(check())
