import pickle
import random
from fractions import Fraction

import numpy
import pytest
from scipy.sparse.csgraph import connected_components

import exactctrl as ec
from exactctrl.algebra.linear.blocks import diagonal_blocks, triangular_blocks
from exactctrl.algebra.modular import rational_charpoly
from exactctrl.algebra.modular.primes import prime
from exactctrl.algebra.roots.root import all_roots
from exactctrl.algebra.roots.root_counts import count_roots


def sparse(rng, n, per_row):
    def entry():
        return Fraction(rng.randint(-9, 9), rng.choice([1, 3, 10])) if rng.random() * n < per_row else 0

    return ec.matrix([[entry() for _ in range(n)] for _ in range(n)])


@pytest.mark.parametrize("seed", range(12))
def test_blocks_are_the_components_of_the_pattern(seed):
    rng = random.Random(seed)
    A = sparse(rng, rng.randint(1, 24), rng.choice([0.7, 1.5, 3]))
    for blocks, kind in ((diagonal_blocks(A), "weak"), (triangular_blocks(A), "strong")):
        count, labels = connected_components(numpy.array(A) != 0, connection=kind)
        assert sorted(blocks) == sorted(list(numpy.flatnonzero(labels == k)) for k in range(count))
        assert all(A[later, block].is_zero for k, block in enumerate(blocks) for later in blocks[k + 1 :])


def test_blocks_of_several_matrices_of_no_rows_and_of_other_fields():
    A, Q = ec.matrix("[1 k 0; 0 1 0; 0 0 1]"), ec.matrix("[1 0 0; 0 1 0; 0 sqrt(2) 1]")
    assert (diagonal_blocks(A), diagonal_blocks(A, Q)) == ([[0, 1], [2]], [[0, 1, 2]])
    assert diagonal_blocks(A[:0, :0]) == triangular_blocks(A[:0, :0]) == []


@pytest.mark.parametrize("seed", range(8))
def test_a_polynomial_found_by_blocks_behaves_as_the_plain_one(seed):
    part = sparse(random.Random(seed), 10, 1.8)
    A = ec.Matrix.block_diagonal([part, part, ec.matrix("[0 1; -1 0]")])
    p, plain = A.charpoly("s"), ec.Polynomial(A._field, A._flint.charpoly(), "s")
    assert len(p.with_var("z")._split()) > 2
    assert p == plain == pickle.loads(pickle.dumps(p))
    assert p.factors() == plain.factors()
    assert [(r, r.multiplicity) for r in all_roots(p)] == [(r, r.multiplicity) for r in all_roots(plain)]
    assert all(count_roots(p, discrete) == count_roots(plain, discrete) for discrete in (False, True))


@pytest.mark.parametrize("denominator", [7**90, prime(0) * prime(1) * 3**99])
def test_one_long_row_or_column_needs_few_primes_even_unlucky_ones(denominator, monkeypatch):
    rng, calls, original = random.Random(1), [], rational_charpoly._from_images
    monkeypatch.setattr(rational_charpoly, "_from_images", lambda *x: calls.append(1) or original(*x))
    rows = [[rng.randint(-9, 9) for _ in range(18)] for _ in range(17)]
    A = ec.matrix([*rows, [Fraction(rng.randint(-(10**80), 10**80), denominator) for _ in range(18)]])
    assert A.charpoly()._flint == A.T.charpoly()._flint == A._flint.charpoly()
    assert len(calls) == 2
