"""Erratum: (5.60) and (5.61) have stray transposes.

They print `Q0 = Q - S' R^-1 S'` and `A0 = A - B' R^-1 S'`, where `S` and `B` have n rows and fewer columns,
so neither product exists. With `Q0 = Q - S R^-1 S'` and `A0 = A - B R^-1 S'`, the recursion (5.59) gives the
cost matrices of the second phase.
"""

import exactctrl as ec

STRENGTH = "proved"


def check() -> str:
    A, B = ec.matrix("[1 1 0; 0 a 1; 1 0 2]"), ec.matrix("[0 1; 0 0; 1 0]")
    weight = ec.matrix("[r 1; 1 2]")
    schedule = ec.terminal_lq(A, B, 1, weight, 2, assume_definite=True)
    assert schedule.phases[1] == range(1)
    # Step 0, in which u = F x + W v leaves the input of the short block free.
    F, W, P = -ec.deadbeat(A, B), ec.luenberger(A, B).S2[:, [1]], schedule.cost_matrices[1]
    A, B, Q, S, R = A + B @ F, B @ W, A**0 + F.T @ weight @ F, F.T @ weight @ W, W.T @ weight @ W
    assert S.T.ncols != R.nrows and B.T.ncols != R.nrows
    Q0, A0 = Q - S @ R.inv() @ S.T, A - B @ R.inv() @ S.T
    assert schedule.cost_matrix == Q0 + A0.T @ P @ A0 - A0.T @ P @ B @ (R + B.T @ P @ B).inv() @ B.T @ P @ A0
    return "indices (2, 1), symbolic a and r"


if __name__ == "__main__":
    print(check())
