import random
from fractions import Fraction

import pytest

import exactctrl as ec
from exactctrl.algebra.linear.krylov import krylov_chains, krylov_indices, quick_span
from exactctrl.algebra.modular.primes import prime
from exactctrl.algebra.raw import modular_krylov
from exactctrl.systems.models.realization import reachable_subspace


def drawn(rng, nrows, ncols, share=1.0):
    def entry():
        return Fraction(rng.randint(-9, 9), rng.choice([1, 1, 10])) if rng.random() < share else 0

    return ec.Matrix.from_rows(([entry() for _ in range(ncols)] for _ in range(nrows)), ncols)


def planted(rng, sizes, hidden):
    """Separate parts with an input each, and unreachable states, in dense coordinates."""
    A = ec.Matrix.block_diagonal([drawn(rng, n, n) for n in (*sizes, hidden)])
    B = ec.Matrix.block_diagonal([*(drawn(rng, n, 1) for n in sizes), drawn(rng, hidden, 0)])
    T = drawn(rng, A.nrows, A.nrows) + A**0 * 20
    return T.inv() @ A @ T, T.inv() @ B


def by_elimination(A, B):
    """The indices and the span, from the exact ranks of the whole Krylov matrix."""
    blocks = [B]
    while len(blocks) < A.nrows:
        blocks.append(A @ blocks[-1])
    K = ec.Matrix.hstack(blocks)
    lengths = [sum(j % B.ncols == i for j in K.rref()[1]) for i in range(B.ncols)]
    return sorted(filter(None, lengths), reverse=True), K.T.rref()


@pytest.mark.parametrize(
    ("sizes", "hidden"), [((12,), 0), ((9,), 3), ((7, 3, 2), 0), ((5, 0, 4), 3), ((), 12)]
)
def test_primes_prove_unequal_chains_and_hidden_states(sizes, hidden):
    A, B = planted(random.Random(hidden), sizes, hidden)
    assert modular_krylov.chain_indices(A._flint, B._flint) == sorted(sizes, reverse=True)
    assert quick_span(A, B) == krylov_chains(A, B).basis.T.rref()


@pytest.mark.parametrize("seed", range(25))
def test_sparse_pairs_agree_with_elimination(seed):
    rng = random.Random(seed)
    A, B = drawn(rng, 12, 12, rng.choice([0.08, 0.15, 0.3])), drawn(rng, 12, rng.choice([1, 2, 3, 14]), 0.15)
    assert (krylov_indices(A, B), reachable_subspace(A, B)) == by_elimination(A, B)


@pytest.mark.parametrize("unlucky", [prime(0), prime(1), prime(0) * prime(1), Fraction(1, prime(0))])
def test_an_unlucky_prime_changes_nothing(unlucky):
    shift = [[int(i == j + 1) for j in range(13)] for i in range(13)]
    unit = ec.Matrix.identity(13)
    for link, B in (
        ((7, 6), unit[:, [0]]),  # the chain seems to end early
        ((3, 2), unit[:, [0, 6]]),  # the first of two does
        ((12, 0), unit[:, [0, 0]] + unit[:, [6]] @ ec.matrix([[0, unlucky]])),  # two inputs seem alike
        ((0, 0), unit[:, [5]] + unit[:, [4]] * unlucky),  # the pivots move
    ):
        rows = [list(row) for row in shift]
        rows[link[0]][link[1]] = unlucky
        A = ec.matrix(rows)
        assert (krylov_indices(A, B), reachable_subspace(A, B)) == by_elimination(A, B)


def test_an_unlucky_prime_that_keeps_the_rank_but_not_the_indices():
    rows = [[int(i == j + 1 and i != 6) for j in range(12)] for i in range(12)]
    rows[11][10], rows[11][5] = prime(0), 1  # the last state is reached a step later than it truly is
    A, B = ec.matrix(rows), ec.Matrix.identity(12)[:, [0, 6]]
    assert modular_krylov.krylov_image(*(M._flint.numer_denom()[0] for M in (A, B)), prime(0)).lengths == [
        7,
        5,
    ]
    assert ec.reachability_indices(A, B) == (6, 6)
