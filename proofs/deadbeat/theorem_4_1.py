"""Theorem 4.1: the three-phase gains are optimal, and depend on the time left only.

They bring the state to zero at the horizon. Any other input that does so costs `x(0)' P(0) x(0) / 2` plus a
quadratic form in its departure from them (5.82). The last `n_m` gains are the deadbeat one, and a longer
horizon only puts a new gain in front (4.45).
"""

import exactctrl as ec

STRENGTH = "proved"


A, B = ec.matrix("[1 1 0; 0 a 1; 1 0 2]"), ec.matrix("[0 1; 0 0; 1 0]")
Q, R = ec.matrix("[q 0 0; 0 1 0; 0 0 0]"), ec.matrix("[r 0; 0 1]")


def run(x, inputs):
    states = [x]
    for u in inputs:
        states.append(A @ states[-1] + B @ u)
    return states


def product(first, second):
    """The symmetric bilinear form whose square is twice the cost."""
    return sum(x.T @ Q @ y + u.T @ R @ v for x, u, y, v in zip(*first, *second))


def check() -> str:
    previous = ()
    for horizon in (2, 3, 4):
        schedule = ec.terminal_lq(A, B, Q, R, horizon, assume_definite=True)
        states, inputs = [A**0], []
        for K in schedule.gains:
            inputs.append(-K @ states[-1])
            states.append(A @ states[-1] + B @ inputs[-1])
        assert states[-1].is_zero
        assert product((states, inputs), (states, inputs)) == schedule.cost_matrix
        # Every departure from the optimal inputs that keeps x(horizon) = 0 adds no cross term to the cost.
        kernel = ec.Matrix.hstack([A ** (horizon - 1 - t) @ B for t in range(horizon)]).kernel()
        changes = [kernel[2 * t : 2 * t + 2, :] for t in range(horizon)]
        assert product((run(ec.Matrix.zeros(3, kernel.ncols), changes), changes), (states, inputs)).is_zero
        assert schedule.gains[-1] == ec.deadbeat(A, B)
        assert not previous or schedule.gains[1:] == previous
        previous = schedule.gains
    return "indices (2, 1), horizons 2 to 4, symbolic a, q and r"


if __name__ == "__main__":
    print(check())
