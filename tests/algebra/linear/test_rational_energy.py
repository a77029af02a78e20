"""The H2 norm by Routh's table and by partial fractions, against the trace of an exact Gramian."""

import random

import pytest

import exactctrl as ec
from exactctrl.algebra.linear import rational_energy
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.systems.frequency import lyapunov


def model(seed, dt):
    """Blocks of several sizes, with a repeated one, a Jordan block, and in discrete time a delay."""
    draw = random.Random(seed)

    def block(rows, columns):
        return ec.matrix([[draw.randint(-9, 9) for _ in range(columns)] for _ in range(rows)])

    blocks = [block(n, n) / (9 * n + 1) for n in (1, 2, 2, 5)]
    A = Matrix.block_diagonal([*blocks, blocks[1], ec.matrix("[0 1; 0 0]")])
    A = A if dt else A - A**0
    return ec.ss(A, block(A.nrows, 2), block(3, A.nrows), block(3, 2) * int(dt), dt=dt)


@pytest.mark.parametrize("split", [False, True])
@pytest.mark.parametrize("dt", [0, True])
def test_against_the_gramian(dt, split, monkeypatch):
    if split:
        for module in (rational_energy, lyapunov):
            monkeypatch.setattr(module, "SPLIT_FROM", 1)
        monkeypatch.setattr(rational_energy, "_SMALL_SHARE", 1)
    G = model(0, dt)
    expected = (G.C @ ec.lyap(G.A, G.B @ G.B.T, dt=dt) @ G.C.T + G.D @ G.D.T).trace()
    assert ec.h2_norm_squared(G) == ec.h2_norm_squared(ec.tf(G)) == expected


def test_a_large_model_may_hide_an_unstable_mode_but_not_show_one():
    A, n = Matrix.diagonal([1, *range(-1, -40, -1)]), 40
    seen = ec.ss(A, [1] * n, [1] * n)
    hidden = ec.ss(A, [0] + [1] * (n - 1), [1] * n)
    assert ec.h2_norm_squared(hidden) == sum(ec.scalar(1) / (i + j) for i in range(1, n) for j in range(1, n))
    with pytest.raises(ec.NoSolution, match="1 pole is in the open right half plane"):
        ec.h2_norm_squared(seen)
