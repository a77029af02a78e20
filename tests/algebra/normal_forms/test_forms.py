import pickle
import random
from itertools import product
from math import prod

import pytest
import sympy

import exactctrl as ec
from exactctrl.algebra.fields.enclosure import enclosed
from exactctrl.algebra.modular.primes import prime
from exactctrl.algebra.normal_forms import elementary, hermite, invariant_factors
from exactctrl.algebra.normal_forms.row_module import RowModule
from exactctrl.algebra.raw.rationals import PRIME, QQ
from tests import oracles
from tests.polymatrix_samples import dense, parameter_samples, planted, rational_samples, samples, unimodular

FORMS = (ec.hermite_form, ec.popov_form, ec.row_reduce, ec.column_reduce, ec.smith_form)


@pytest.mark.parametrize("M", samples())
def test_every_form_passes_its_checker(M):
    for form in FORMS:
        result = form(M)
        assert result.check(), form.__name__
        assert result.form.shape == M.shape
        assert result.rank == M.rank()


@pytest.mark.parametrize("M", [M for M in samples() if max(M.shape) <= 4])
def test_the_textbook_reductions_reach_the_same_forms(M):
    for form, reduction in (
        (ec.hermite_form, elementary.to_hermite),
        (ec.popov_form, elementary.to_popov),
        (ec.smith_form, elementary.to_smith),
    ):
        work = reduction(M)
        assert form(M).form == work.matrix == work.U @ M @ work.V
        assert not work.steps or work.steps[-1].matrix == work.matrix


@pytest.mark.parametrize("M", samples())
def test_smith_transforms_by_way_of_the_hermite_form(M):
    result = ec.smith_form(M)
    factors = [f._in(M._field) for f in result.invariant_factors]
    U, V = invariant_factors.transforms(M._field, M._raw_rows(), M.ncols, factors)
    assert ec.is_smith_form(result.form, M, M._like(U, M.nrows), M._like(V, M.ncols))


@pytest.mark.parametrize("M", [M for M in rational_samples() if max(M.shape) <= 3])
def test_invariant_factors_multiply_to_the_gcds_of_sympys_minors(M):
    factors = ec.smith_form(M).invariant_factors
    for k in range(1, len(factors) + 1):
        assert prod(factors[:k]) == ec.poly(oracles.minor_gcd(M.to_sympy(), k, sympy.Symbol("s")).as_expr())


@pytest.mark.parametrize("shape", [(16, 16), (16, 18), (17, 16)])
def test_large_planted_invariant_factors(shape):
    factors = ["1"] * 12 + ["s+1", "s+1", "(s+1)(s-2)", "(s+1)^2(s-2)"]
    M = planted(random.Random(1), factors, *shape)
    assert ec.smith_form(M).invariant_factors == tuple(map(ec.poly, factors))


def test_transforms_of_an_8_by_8_matrix():
    assert ec.smith_form(dense(random.Random(1), 8, 8, 3)).check()


def unlucky():
    rng = random.Random(4)
    M, s = dense(rng, 5, 5, 2), ec.poly("s")
    scaled = [ec.PolyMatrix.diagonal([1, 1, x, 1, 1]) @ M for x in (prime(0), PRIME, s, s * s)]
    singular_leading = M + ec.PolyMatrix.from_rows([[s**3] * 5] * 5)
    return [M, M / 3, M * s, M @ ec.PolyMatrix.diagonal([s, 1, 1, 1, 1]), singular_leading, *scaled]


@pytest.mark.parametrize("M", unlucky())
def test_the_shortcuts_equal_the_plain_paths(M):
    plain = RowModule(QQ, M._raw_rows(), (5,)).basis()
    assert ec.popov_form(M).form._raw_rows() == plain
    assert ec.hermite_form(M).form._raw_rows() == hermite.from_dependencies(QQ, plain)
    assert ec.smith_form(M).check()


@pytest.mark.parametrize(
    "M", [*rational_samples(), *(ec.PolyMatrix.vstack([M, M[:2, :] * 2]) for M in unlucky())]
)
def test_the_popov_form_of_any_shape_is_the_plain_one(M):
    for A in (M, M.T):
        result = ec.popov_form(A)
        assert result.form._raw_rows()[: result.rank] == RowModule(QQ, A._raw_rows(), (A.ncols,)).basis()


def test_canonical_forms_do_not_depend_on_the_basis():
    rng = random.Random(7)
    for M in rational_samples()[::2]:
        mixed = unimodular(rng, M.nrows) @ M
        assert ec.hermite_form(mixed).form == ec.hermite_form(M).form
        assert ec.popov_form(mixed).form == ec.popov_form(M).form
        assert ec.smith_form(mixed @ unimodular(rng, M.ncols)).form == ec.smith_form(M).form


def test_shifts():
    rng = random.Random(8)
    for M in rational_samples()[::2]:
        shift = [rng.randint(-2, 3) for _ in range(M.ncols)]
        assert ec.popov_form(M, shift=shift).check()
        assert ec.row_reduce(M, shift=shift).check()
        assert ec.column_reduce(M.T, shift=shift).check()
    M = dense(rng, 3, 3, 2)
    assert ec.popov_form(M, shift=[20, 10, 0]).form == ec.hermite_form(M).form != ec.popov_form(M).form


def test_a_reduced_matrix_is_left_alone():
    result = ec.row_reduce("[2s, 1; 3s, s]")
    assert (result.form, result.U) == (ec.polymatrix("[2s, 1; 3s, s]"), [[1, 0], [0, 1]])


@pytest.mark.parametrize("M", parameter_samples())
@pytest.mark.parametrize("form", FORMS)
def test_forms_hold_wherever_their_conditions_do(M, form):
    result, tried = form(M), 0
    for a, b in product((-1, 0, 1, 2), repeat=2):
        if all(c.subs(a=a, b=b) for c in result.conditions):
            tried += 1
            given, found = M.subs(a=a, b=b), result.form.subs(a=a, b=b)
            if form is ec.row_reduce:
                assert ec.is_row_reduced(found, given, result.U.subs(a=a, b=b))
            elif form is ec.column_reduce:
                assert ec.is_column_reduced(found, given, result.V.subs(a=a, b=b))
            else:
                assert form(given).form == found
    assert tried


def test_conditions_are_not_needless():
    assert ec.smith_form("[s+a, 1; 0, s+b]").conditions == ()
    assert ec.smith_form("diag(s+a, s+b)").conditions == (ec.scalar("a - b"),)
    assert ec.popov_form("[s+a, b; c, s+d]").conditions == ()
    assert ec.hermite_form("[k]", var="s").conditions == (ec.scalar("k"),)


def test_a_sampled_plant_has_a_smith_form():
    G = ec.c2d(ec.ss("[-1 0; 0 -2]", [1, 1], [1, 1]), 1)
    result = ec.smith_form(ec.PolyMatrix.identity(2) * ec.poly("z") - G.A)
    assert result.invariant_factors == (1, G.A.charpoly("z"))
    assert result.check()


@pytest.mark.parametrize("form", FORMS)
def test_results_pickle_and_keep_their_variable(form):
    result = form("[z, 1; z^2, z+3]")
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and hash(copy) == hash(result) and copy.check()
    assert result.form.var == "z"


@pytest.mark.parametrize(
    ("checker", "arguments", "reason"),
    [
        (ec.is_hermite_form, ["[0, 0; 1, 0]"], "row 0 is zero"),
        (ec.is_hermite_form, ["[0, 1; 1, 0]"], "not to the right"),
        (ec.is_hermite_form, ["[2s]"], "not monic"),
        (ec.is_hermite_form, ["[1, 1; 0, 1]"], "not of lower degree"),
        (ec.is_hermite_form, ["[s]", "[1]", "[s]"], "determinant of U"),
        (ec.is_hermite_form, ["[0]", "[1]", "[0]"], "determinant of U"),
        (ec.is_hermite_form, ["[s]", "[s]", "[2]"], "U M is not the form"),
        (ec.is_hermite_form, ["[s]", "[s; 0]", "[1, 0]"], "U is 1x2, not 2x2"),
        (ec.is_popov_form, ["[s, s; 0, s]"], "not to the right"),
        (ec.is_popov_form, ["[s, 0; s, s^2]"], "not of lower degree"),
        (ec.is_row_reduced, ["[s, s; 1, 1]"], "dependent"),
        (ec.is_column_reduced, ["[s, 1; s, 1]"], "dependent"),
        (ec.is_smith_form, ["[1, 1]"], "off the diagonal"),
        (ec.is_smith_form, ["diag(0, 1)"], "does not divide"),
        (ec.is_smith_form, ["diag(1, -s)"], "not monic"),
        (ec.is_smith_form, ["[s]", "[1]", "[1]", "[s]"], "determinant of V"),
        (ec.is_smith_mcmillan_form, ["diag(1/s, 1/s^2)"], "does not divide"),
        (ec.is_smith_mcmillan_form, ["[1/s]", "[2/s]", "[1]", "[1]"], "U M V is not the form"),
        (ec.is_unimodular, ["[1, 0]"], "not square"),
    ],
)
def test_checkers_refuse_what_is_wrong(checker, arguments, reason):
    verdict = checker(*arguments)
    assert not verdict and reason in verdict.reason and verdict.witness is not None


def test_bad_input():
    with pytest.raises(ec.InputError, match="M: row 1, column 1: 1/s is not a polynomial"):
        ec.smith_form([["1/s"]])
    with pytest.raises(ec.InputError, match="an integer for each column"):
        ec.popov_form("[s, 1]", shift=[1])
    with pytest.raises(ec.LimitExceeded):
        ec.popov_form("[s, 1]", shift=[10**12, 0])
    with pytest.raises(ec.InputError, match="together with U and V"):
        ec.is_smith_form("[1]", "[1]", "[1]")
    with pytest.raises(ec.Undecided, match="only enclosed"):
        ec.hermite_form(enclosed(ec.polymatrix("[s/3, 1]"), 20))
