"""Section 5.6: with one input there is no second phase, and the last n gains are `[0 ... 0 1] W^-1 A^n`.

`W` is the reachability matrix. The loop also follows the open-loop solution (5.91).
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    for n in (1, 2, 3):
        A = ec.matrix([[f"a{i}{j}" for j in range(n)] for i in range(n)])
        b = ec.Matrix.identity(n)[:, [0]]
        W = ec.Matrix.hstack([A**k @ b for k in range(n)])
        inputs = -W.inv() @ A**n  # u(n-1), ..., u(0), for every initial state
        K = ec.deadbeat(A, b)
        assert -inputs[[n - 1], :] == K
        assert all(-K @ (A - b @ K) ** t == inputs[[n - 1 - t], :] for t in range(n))
    schedule = ec.terminal_lq("[a 1; c 0]", [0, 1], 1, 1, 4)
    assert schedule.phases == (range(2), range(2, 2), range(2, 4))
    assert schedule.gains[2:] == (ec.deadbeat("[a 1; c 0]", [0, 1]),) * 2
    return "orders 1 to 3, symbolic A"


if __name__ == "__main__":
    print(check())
