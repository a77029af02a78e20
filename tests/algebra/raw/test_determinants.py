"""Each fast path against plain elimination, and that against sympy."""

import random

import pytest
from sympy.polys.matrices import DomainMatrix

import exactctrl as ec
from exactctrl.algebra.modular.primes import prime
from exactctrl.algebra.raw import determinants, integer_determinants, integer_polymatrix
from exactctrl.algebra.raw.elimination import berkowitz
from exactctrl.algebra.raw.interpolated_charpoly import interpolated_charpoly
from exactctrl.algebra.raw.rationals import PRIME, QQ
from tests.polymatrix_samples import dense, drawn, rational_samples, samples, unimodular

PRIMES = [prime(k) for k in range(3)]
s = ec.poly("s")


def hard_cases():
    rng = random.Random(1)
    M, vanishing = dense(rng, 4, 4, 2), s * (s - 1) * (s + 1) * (s - 2)
    scaled = [ec.PolyMatrix.diagonal([x, 1, 1, 1]) @ M for x in (PRIMES[0], PRIMES[0] * PRIMES[1], vanishing)]
    return [
        *scaled,
        M * PRIMES[2],
        M + ec.PolyMatrix.from_rows([[s**3] * 4] * 4),  # a leading coefficient of rank 1
        unimodular(rng, 5),
        drawn(rng, 5, 5, 0),
        ec.PolyMatrix.diagonal([(s + 1) ** 2, -128 * s, 255, 256 * s - 256]),  # the bound is nearly attained
        ec.polymatrix("[1 1 1 1; 1 -1 1 -1; 1 1 -1 -1; 1 -1 -1 1]") * (-(2**14) * s),  # and attained
        dense(rng, 5, 4, 1) @ dense(rng, 4, 5, 1),
        dense(rng, 5, 3, 1) @ dense(rng, 3, 5, 1),
        M / 7 + dense(rng, 4, 4, 1) * 10**40,
    ]


SQUARE = [M for M in rational_samples() if M.nrows == M.ncols > 0] + hard_cases()


@pytest.mark.parametrize("M", SQUARE)
def test_every_determinant_and_adjugate_is_the_plain_one(M):
    rows = M._raw_rows()
    integers, _ = integer_polymatrix.cleared(rows)
    plain = determinants.det_by_elimination(QQ, [[QQ.poly(p.coeffs()) for p in row] for row in integers.rows])
    assert integer_determinants.by_substitution(integers) == plain
    assert integer_determinants.by_linearization(integers) == plain
    assert integer_determinants.by_series(integers) in (plain, None)
    assert M.det()._raw == determinants.det_by_elimination(QQ, rows)
    assert M.adjugate()._raw_rows() == determinants.adjugate_without_division(QQ, rows)


@pytest.mark.parametrize("M", SQUARE[::3])
def test_the_determinant_is_sympys(M):
    theirs = DomainMatrix.from_Matrix(M.to_sympy())
    assert M.det() == ec.poly(theirs.domain.to_sympy(theirs.det()))


@pytest.mark.parametrize("M", rational_samples() + hard_cases())
def test_rank_and_profile_are_those_of_elimination(M):
    pivots = determinants.echelon(QQ, M._raw_rows()).pivots
    assert M.rank() == len(pivots)
    assert determinants.column_profile(QQ, M._raw_rows()) == pivots


def test_a_rank_that_shows_only_at_the_last_point_that_the_bound_allows():
    M = ec.PolyMatrix.diagonal([s, s - 1, s + 1, s - 2])
    assert M.rank() == 4


def test_the_adjugate_identity_in_every_field():
    for M in samples():
        if M.nrows == M.ncols:
            assert M @ M.adjugate() == M.adjugate() @ M == ec.PolyMatrix.identity(M.nrows) * M.det()


def test_a_large_determinant_through_the_public_choice():
    M = ec.PolyMatrix.diagonal([PRIMES[0] * s] + [ec.scalar("1/3")] * 13) @ drawn(random.Random(2), 14, 14, 2)
    assert M.det()._raw == determinants.det_by_elimination(QQ, M._raw_rows()) != 0


def series_and_plain(M):
    integers, _ = integer_polymatrix.cleared(M._raw_rows())
    return integer_determinants.by_series(integers), determinants.det_by_elimination(QQ, M._raw_rows())


def test_a_series_survives_unlucky_primes():
    rng = random.Random(3)
    M, low, p = dense(rng, 4, 4, 2) * 10**9, dense(rng, 2, 2, 2), PRIMES[1]
    for unlucky in (
        M,
        ec.PolyMatrix.diagonal([p, 1, 1, 1]) @ M,  # singular modulo p
        M * p + dense(rng, 4, 4, 1),  # of lower degree
        M * p + ec.PolyMatrix.block_diagonal([low, low]),  # with repeated invariant factors
    ):
        found, plain = series_and_plain(unlucky)
        assert found == plain and found.height_bits() > 120


def test_a_series_survives_unlucky_points():
    M, a = dense(random.Random(4), 4, 4, 2), random.Random(PRIMES[1]).randrange(PRIMES[1])
    # A root at the centre of the series, and repeated ones at the points that the cofactor is found from.
    for roots in (
        [s - a, 1, 1, 1],
        [s - a - 1, s - a - 1, 1, 1],
        [(s - a - 1) ** 2, s - a - 1, s - a - 2, 1],
    ):
        found, plain = series_and_plain(ec.PolyMatrix.diagonal(roots) @ M)
        assert found == plain and found.height_bits() > 59


@pytest.mark.parametrize(("first", "by_series"), [(1, True), (PRIMES[0], False), (0, False)])
def test_a_determinant_of_high_degree_through_the_public_choice(first, by_series):
    M = ec.PolyMatrix.diagonal([first] + [1] * 12) @ dense(random.Random(5), 13, 13, 9)
    integers, _ = integer_polymatrix.cleared(M._raw_rows())
    assert (integer_determinants.by_series(integers) is not None) == by_series
    assert M.det()._raw == integer_determinants.by_substitution(integers)


@pytest.mark.parametrize("M", SQUARE)
def test_cramers_rule_and_exact_quotients(M):
    rng, rows = random.Random(6), M._raw_rows()
    B = drawn(rng, M.nrows, 2, 3) @ ec.PolyMatrix.diagonal([ec.scalar("1/7"), 10**30])
    found = determinants.cramer(QQ, rows, B._raw_rows())
    if M.det().is_zero:
        assert found is None
        return
    assert found[0] == M.det()._raw and M @ M._like(found[1], 2) == B * M.det()
    assert determinants.adjugate_times(QQ, rows, found[0], B._raw_rows()) == found[1]
    assert determinants.exact_quotient(QQ, rows, (M @ B)._raw_rows()) == B._raw_rows()


def test_a_profile_that_is_another_at_the_first_point():
    M = ec.PolyMatrix.hstack([ec.PolyMatrix.diagonal([s, 1, 1, 1]), ec.PolyMatrix.identity(4)])
    assert determinants.column_profile(QQ, M._raw_rows()) == [0, 1, 2, 3]


def test_a_leading_coefficient_that_is_singular_modulo_the_prime_gives_no_monic_form():
    M = dense(random.Random(7), 4, 4, 1)
    unlucky = M + ec.PolyMatrix.diagonal([PRIME, 1, 1, 1]) * s**2
    assert integer_polymatrix.cleared(unlucky._raw_rows())[0].monic() is None
    assert ec.popov_form(unlucky).check()


def test_likely_pivots_are_independent_whatever_the_prime_hides():
    M = ec.matrix([[PRIME, 1, 0], [0, 0, PRIME]])
    assert QQ.likely_pivots(M._raw) == [1]
    assert M.rank() == 2


def test_an_interpolated_characteristic_polynomial_of_a_matrix_that_vanishes_at_some_points():
    M = drawn(random.Random(8), 8, 8, 1) * (s**3 - s)
    found = interpolated_charpoly([p._raw for p in M.entries], 8)
    assert found[::-1] == berkowitz(M._raw_rows(), QQ.poly([1]))
