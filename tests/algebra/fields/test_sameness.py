"""Numbers with the same ball and the same mark are equal only if their histories say so."""

import pickle
from fractions import Fraction

import exactctrl as ec
from exactctrl.algebra.fields.recipes import PRIME

TINY = Fraction(1, 10**100)


def sampled(change):
    return ec.c2d(ec.tf([1], [1, 1, 1 + change]), 1)


def test_data_that_agree_modulo_the_prime_stay_apart():
    G, H = sampled(TINY), sampled(TINY * (1 + PRIME))
    x, y = G.num.leading, H.num.leading
    assert x._raw.mark == y._raw.mark
    assert G != H
    assert (x - y).sign() == 1  # the stiffer spring gives way less
    assert ec.mcmillan_degree(G + H) == 4
    assert ec.matrix([[x, y], [1, 1]]).rank() == 2


def test_the_same_computation_is_the_same_number():
    G, H = sampled(TINY), sampled(TINY)
    x, y = G.num.ascending
    assert G == H == pickle.loads(pickle.dumps(G))
    assert (G - H).rational_function().is_zero
    assert x * y + x == H.num.coefficient(0) + H.num.leading * x
