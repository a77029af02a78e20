"""Each shortcut over the rationals against the plain path, with planted unlucky primes and draws."""

import random

import pytest

import exactctrl as ec
from exactctrl.algebra.modular.primes import prime
from exactctrl.algebra.normal_forms import completion, hermite, mixing, popov, relations
from exactctrl.algebra.normal_forms.row_module import RowModule
from exactctrl.algebra.raw.rationals import PRIME, QQ
from tests.polymatrix_samples import dense, drawn, rational_samples, unimodular

s, diagonal = ec.poly("s"), ec.PolyMatrix.diagonal


def completable():
    rng = random.Random(1)
    A, B, wide = dense(rng, 4, 4, 1), dense(rng, 4, 4, 1), dense(rng, 4, 6, 2)
    return {
        "generic": wide,
        "square": A @ B,
        "fractions": diagonal([ec.scalar("1/3"), 1, ec.scalar("2/7"), 1]) @ wide,
        "constant": dense(rng, 4, 5, 0),
        "unimodular": unimodular(rng, 4),
        "not reduced": unimodular(rng, 4) @ wide,
        "high degrees beside": ec.PolyMatrix.hstack([A, dense(rng, 4, 1, 5)]),
        "repeated factors": diagonal([1, s + 1, 2 * s + 2, (s + 1) * (3 * s - 2)]) @ wide,
        "a pivot in the first column": wide @ diagonal([2 * s + 1, 1, 1, 1, 1, 1]),
        "a last pivot that is too small a modulus": wide @ diagonal([s * s, 1, 1, s, 1, 1]),
        "unlucky primes": diagonal([prime(0), prime(1), PRIME, 1]) @ unimodular(rng, 4) @ wide,
        "unlucky points": diagonal([s, s - 1, s + 1, 1]) @ wide,
    }


@pytest.mark.parametrize("name", completable())
def test_the_hermite_form_by_completion(name, monkeypatch):
    M = completable()[name]
    found = completion.hermite_by_completion(M._raw_rows())
    monkeypatch.setattr(hermite, "_shortcut", lambda rows, ncols: None)
    assert found == hermite.hermite_basis(QQ, M._raw_rows(), M.ncols)


def test_completion_declines_what_it_cannot_do():
    rng = random.Random(2)
    M = dense(rng, 4, 5, 1)
    for declined in (M @ diagonal([1, 0, 1, 1, 1]), M @ diagonal([s**20, 1, 1, 1, 1])):
        assert completion.hermite_by_completion(declined._raw_rows()) is None
        assert ec.hermite_form(declined).check()


def test_a_bezout_identity_whose_equations_are_dependent_modulo_the_first_primes():
    k = [s, s + prime(0) * prime(1), s * 2]
    c = completion._bezout([p._raw for p in k], 1)
    assert sum(p._raw * q for p, q in zip(k, c)) == 1


def test_a_constant_column_that_misses_the_last_pivot():
    M = ec.polymatrix("[1, 0; 5, s]")  # its last row of the adjugate is orthogonal to the column (1, 5)
    assert hermite._with_one_pivot(QQ, M._raw_rows()) is None
    assert ec.hermite_form(M).form == diagonal([1, s])


def test_hermite_forms_of_sparse_matrices():
    rng = random.Random(3)
    for _ in range(20):
        assert ec.hermite_form(drawn(rng, 4, rng.randint(4, 6), 2)).check()


def kernels():
    rng = random.Random(4)
    M, block = dense(rng, 7, 4, 2), dense(rng, 3, 2, 1)
    square, other = dense(rng, 4, 4, 1), dense(rng, 4, 4, 1)
    return [
        M,
        M * prime(0) + dense(rng, 7, 4, 0),
        M * PRIME + dense(rng, 7, 4, 0),
        diagonal([1, 1, 1, 1, PRIME, prime(0), s**3]) @ M,
        ec.PolyMatrix.block_diagonal([block, block]),  # one column is too few
        ec.PolyMatrix.vstack([square * s, square, other]),  # and so are two
        ec.PolyMatrix.zeros(5, 4),
    ]


@pytest.mark.parametrize("M", kernels())
def test_kernels_from_few_columns(M):
    plain = RowModule.with_transform(QQ, M._raw_rows(), M.ncols).basis(1)
    assert relations.left_kernel(QQ, M._raw_rows(), M.ncols) == [row[M.ncols :] for row in plain]


def test_a_kernel_whose_drawn_columns_see_nothing(monkeypatch):
    M = kernels()[0]
    lucky = ec.kernel_basis(M, side="left")
    monkeypatch.setattr(relations, "constants", lambda *asked: mixing.constants(*asked[:-1], 0))
    assert ec.kernel_basis(M, side="left") == lucky


@pytest.mark.parametrize("M", [M for M in rational_samples() if M.nrows])
def test_a_popov_basis_is_recognized(M):
    basis = RowModule(QQ, M._raw_rows(), (M.ncols,)).basis()
    for rows in (M._raw_rows(), basis, basis[::-1], [[p * 2 for p in row] for row in basis]):
        assert popov.is_popov_basis(rows) == (rows == basis)


def test_a_monic_pivot_under_an_entry_of_its_degree_is_not_in_popov_form():
    assert not popov.is_popov_basis(ec.polymatrix("[s, 0; s, s^2]")._raw_rows())


def test_combinations_of_minors_that_share_a_factor_by_chance(monkeypatch):
    # At s = 0 the one non-zero minor is on the last four rows, and a first weight of 0 leaves it out.
    M = ec.PolyMatrix.vstack([diagonal([s, 1, 1, 1]), ec.polymatrix("[1, 0, 0, 0]")])
    drawn_weights = mixing.constants
    monkeypatch.setattr(mixing, "constants", lambda *asked: [[QQ.poly([])], *drawn_weights(*asked)[1:]])
    assert mixing.multiple_of_divisor(QQ, M._raw_rows(), 4, 4) == s._raw
    assert ec.smith_form(M).invariant_factors == (1, 1, 1, 1)
    assert ec.popov_form(M).form[:4, :] == ec.PolyMatrix.identity(4)


def test_smith_transforms_that_need_a_mixing():
    assert ec.smith_form(diagonal([s * s, s, s + 1, 1, s - 1])).check()
