"""Data that lose rank, degree or factors modulo the very primes that the shortcuts use."""

import pytest

import exactctrl as ec
from exactctrl.algebra.linear.krylov import krylov_chains
from exactctrl.algebra.linear.minimax import largest, minimax
from exactctrl.algebra.number_fields import modular
from exactctrl.algebra.raw.rationals import PRIME, QQ


def test_minimax_uses_a_column_that_vanishes_modulo_the_prime():
    D, c = ec.matrix([[1, 1], [1, 1 + PRIME], [1, 1]]), ec.matrix([[1], [5], [-1]])
    assert len(QQ.likely_pivots(D._raw)) == 1
    x, value, _ = minimax(D, c)
    assert value == largest(c + D @ x) == 1


def test_chains_that_span_a_part_are_related_in_the_right_rows():
    A, B = ec.matrix([[0, 0, 0], [PRIME, 2, 0], [0, 0, 0]]), ec.matrix([[1], [0], [0]])
    chains = krylov_chains(A, B)
    assert (chains.lengths, chains.relations) == ([2], [[0], [2]])


@pytest.mark.parametrize("factor", [PRIME, ec.scalar(1) / PRIME])
def test_a_diophantine_equation_in_several_polynomials(factor):
    s = ec.poly("s")
    for polys in ([s**3, s * factor, s + factor], [s**3, s**2 + 1, s**2 + s * factor + 1]):
        found = ec.diophantine(polys, 1)
        assert sum(p * x for p, x in zip(polys, found.unknowns)) == 1
        assert (ec.PolyMatrix.from_rows([polys]) @ found.kernel).is_zero
        assert sum(found.kernel.column_degrees) == 3


def test_a_congruence_with_more_equations_than_the_prime_finds_independent():
    s = ec.poly("s")
    found = ec.diophantine([s**4, s**2, s**2 + s * PRIME], s)
    assert found.unknowns == (0, ec.scalar(-1) / PRIME, ec.scalar(1) / PRIME)


def test_factors_over_a_number_field_that_the_primes_merge_or_lose():
    r, s = ec.sqrt(2), ec.poly("s")
    modulus, primes = r._field.modulus, [modular.FIRST_PRIME - 2]
    for _ in range(17):
        primes.append(modular._place(tuple(modulus.coeffs()), primes[-1] + 2)[0])
    every = ec.scalar(1)
    for p in primes[1:]:
        every *= p
    for first, second in ((s - r, s - r + every), (s - r / every, s**2 + r), (s - r * every, s**2 + r)):
        assert set((first * second).factors()) == {(first, 1), (second, 1)}
    square_modulo_each = s**2 - r * every
    assert 1 in modular.factor_degrees(modulus, square_modulo_each._raw)
    assert square_modulo_each.factors() == ((square_modulo_each, 1),)


def test_a_field_whose_minimal_polynomial_has_a_double_root_modulo_the_prime():
    r, s = ec.sqrt(modular.FIRST_PRIME), ec.poly("s")
    assert (s - r).gcd(s + r) == 1 and ((s - r) * (s + 1)).gcd(s**2 - r * r) == s - r
