import random

import pytest

import exactctrl as ec
from exactctrl.algebra.linear.hankel import from_hankel_corner
from exactctrl.algebra.linear.krylov import resolvent
from exactctrl.algebra.linear.markov import markov_series
from exactctrl.algebra.raw.rationals import PRIME
from exactctrl.systems.models.realization import _from_remainders


def random_system(seed, n):
    rng = random.Random(seed)
    p, m = rng.randint(2, 4), rng.randint(2, 4)
    shapes = ((n, n), (n, m), (p, n), (p, m))
    return ec.ss(*([[rng.randint(-9, 9) / 4 for _ in range(c)] for _ in range(r)] for r, c in shapes))


@pytest.mark.parametrize("seed", range(8))
def test_the_corner_gives_what_the_whole_matrix_does(seed):
    fraction = random_system(seed, 8 + seed).rational_matrix().row_denominators()
    assert from_hankel_corner(*fraction) == _from_remainders(*fraction)


@pytest.mark.parametrize(
    ("G", "order"),
    [
        ("[1/s^9, 0; 0, 1/(s+1)^9]", 18),  # more states than the corner has room for
        ("[1/s^9, 1/s^9; 1/s^9, 1/s^9]", 9),  # a corner that sees only a part
        ("[1/s + 1/s^30, 0; 0, 0]", 30),  # a corner whose relations fail further down
        (f"[1/s + {PRIME}/(s+1)^8, 0; 0, 1/s]", 10),  # an unlucky prime
        (f"[1/s + 1/({PRIME}*s+1)^8, 0; 0, 1/s]", 10),
    ],
)
def test_a_misleading_corner_changes_no_answer(G, order):
    assert (ec.ss(G).nstates, ec.tf(ec.ss(G))) == (order, ec.tf(G))


def test_strides_through_the_markov_series():
    A, B, C, _ = random_system(1, 35).matrices
    raw = A._raw, B._raw, C._raw
    assert markov_series(*raw, stride=4) == markov_series(*raw)
    L, d = resolvent(A, B, C)
    assert L(2) / d(2) == C @ (2 * A**0 - A).solve(B)
