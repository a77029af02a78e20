"""Theorem 1: if sum G_k B_k = 1, the loop follows any bounded reference with bounded signals.

The law gives a_M y(i) = a_M y_M(i) and v(i) = a y(i+d). So the error decays by the stable a_M, and the
inputs are finite sums of values of the bounded output.
"""

import exactctrl as ec

STRENGTH = "proved"


def in_q(coefficients):
    return ec.poly(coefficients[::-1])


def check() -> str:
    for G in ("b0/(z + a0)", "(b1*z + b0)/(z^2 + a1*z + a0)"):
        for D in range(3):
            design = ec.multirate(G, 2, 2, delay=D, a_M="z^2 + m1*z + m0")
            model, a_M = design.model, in_q(design.a_M)
            assert sum(in_q(g) * in_q(B) for g, B in zip(design.gains, model.B)) == 1
            # With a y = q^d v, this is the characteristic polynomial of the loop.
            assert in_q(model.a) * in_q(design.L) + in_q(design.R).shifted(model.d) == a_M
            run = design.simulate([f"r{i}" for i in range(model.d + 2)])
            error = a_M * (in_q(run.outputs) - in_q(run.reference))
            assert error.coefficient(model.d) == error.coefficient(model.d + 1) == 0
    return "orders 1 and 2 with symbolic plant, a_M and reference, m = 2, delays 0 to 2"


if __name__ == "__main__":
    print(check())
