from random import Random

import pytest
from flint import arb_mat, fmpq_mat

from exactctrl.algebra.raw.ball_kernels import on_matrices, series_exponential
from exactctrl.algebra.raw.field import working_precision


@pytest.mark.parametrize("denominator", [1, 7, 10**30])
@pytest.mark.parametrize("bits", [8, 300])
def test_the_series_holds_the_exponential(denominator, bits):
    rng = Random(bits)
    M = fmpq_mat(4, 4, [rng.randint(-2, 2) for _ in range(16)]) / denominator
    with working_precision(bits):
        found = series_exponential(M)
    with working_precision(2000):
        assert found.contains(arb_mat(M).exp())
    assert all(x.rad() < 2.0 ** (20 - bits) for x in found.entries())


def test_a_solve_holds_the_solution_or_fails():
    hilbert = fmpq_mat.hilbert(14, 14)
    exact = hilbert.solve(fmpq_mat(14, 1, [1] * 14))
    for bits in (30, 100):
        with working_precision(bits):
            found = on_matrices("solve", 14, 14, *arb_mat(hilbert).entries(), *[1] * 14)
        assert found is None if bits == 30 else all(x.contains(y) for x, y in zip(found, exact.entries()))
