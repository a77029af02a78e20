from random import Random

import pytest

import exactctrl as ec
from exactctrl.algebra.linear import minors


@pytest.mark.parametrize("seed", range(12))
def test_the_table_from_values_is_that_of_elimination(seed):
    rng, m, n = Random(seed), 3, 4

    def drawn(rows, columns):
        return ec.matrix([[rng.choice([0, 0, 1, -2, 3]) for _ in range(columns)] for _ in range(rows)])

    G = ec.ctf(ec.ss(drawn(n, n) / (1 + seed % 3), drawn(n, m + 2) / 5, drawn(m, n), drawn(m, m + 2) / 7))
    M, d = G.L * 3, G.d * 3
    columns, e, table = minors.cramer_table(M, d)
    found = minors._table_from_values(M, d)
    if columns == tuple(range(m)):
        assert found in ((e, table), (-e, -table))
    else:
        assert found is None
