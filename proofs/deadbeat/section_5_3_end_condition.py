"""Section 5.3: any additive cost gives a free-terminal problem, with the end condition (5.28).

The inputs that reach zero are those with `v_i(t) = 0` for `t >= τ - n_i`. The costate at the start of the
third phase is the sum of `(A0^k)' (h_x - K0' h_u)` along the deadbeat loop `A0 = A - B K0`.
"""

import sympy

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    A, B = ec.matrix("[1 1 0 0; 0 1 1 0; 1 0 2 1; 0 1 0 1]"), ec.matrix("[0 0; 1 0; 0 0; 0 1]")
    x, u = sympy.Matrix(sympy.symbols("x1:5")), sympy.Matrix(sympy.symbols("u1:3"))
    c = sympy.symbols("c1:4")
    h = c[0] * x[0] ** 4 + c[1] * (x[2] * u[0]) ** 2 + c[2] * (sympy.cosh(u[1]) - 1)
    problem, K0 = ec.terminal_problem(A, B, h, 4), ec.deadbeat(A, B).to_sympy()
    A, B, state = A.to_sympy(), B.to_sympy(), x
    for step in problem.feasible_inputs(x):
        state = A * state + B * step
    assert state.expand().is_zero_matrix
    assert len(problem.variables) == 4 * 2 - 4  # all the freedom that 4 equations leave to 8 inputs
    slope = sympy.Matrix([h]).jacobian(x).T - K0.T * sympy.Matrix([h]).jacobian(u).T
    costate = sympy.zeros(4, 1)
    for k in range(len(problem.phases[2])):
        power = (A - B * K0) ** k
        costate += power.T * slope.xreplace(dict(zip([*x, *u], [*(power * x), *(-K0 * power * x)])))
    assert len(problem.phases[2]) == 2
    assert (costate - problem.end_condition).expand().is_zero_matrix
    return "4 states, 2 inputs, a quartic and hyperbolic cost with symbolic weights"


if __name__ == "__main__":
    print(check())
