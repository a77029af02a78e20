"""Equations 3.16 to 3.19: the lifted model.

With D = (d - 1) m - K + 1 steps of delay, the samples of the plant obey
a(q) y(i) = sum_(k<K) B_k(q) u_k(i-d+1) + sum_(k>=K) B_k(q) u_k(i-d).
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    G = ec.ss(ec.tf("(b1*z + b0)/(z^2 + a1*z + a0)"))
    for m in (1, 2, 3):
        for D in range(m + 1):
            model = ec.lifted_model(G, m, m, delay=D)
            assert (model.d - 1) * m - model.K + 1 == D
            # By linearity and periodicity, a pulse of each input stands for every input.
            for k, B in enumerate(model.B, 1):
                x, y = G.B * 0, []
                for j in range(m * (model.d + 3)):
                    y.append((G.C @ x)[0, 0])
                    x = G.A @ x + G.B * int(j == D + k - 1)
                left = ec.poly(model.a[::-1]) * ec.poly(y[::m][::-1])
                right = ec.poly(B[::-1]).shifted(model.d - (k < model.K))
                assert all(left.coefficient(i) == right.coefficient(i) for i in range(model.d + 3))
    return "order 2 with symbolic coefficients, m from 1 to 3, every K"


if __name__ == "__main__":
    print(check())
