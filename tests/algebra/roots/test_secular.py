import random
from math import prod

import pytest
from flint import fmpq_poly, fmpz_poly

from exactctrl.algebra.modular import primes
from exactctrl.algebra.number_fields import isolation, secular
from exactctrl.algebra.raw import rationals
from exactctrl.algebra.raw.field import working_precision
from exactctrl.algebra.raw.rationals import QQ

x = fmpz_poly([0, 1])
rng = random.Random(1)
LIGHTLY_DAMPED = prod(100 * x**2 + k * x + 100 * k**2 for k in range(1, 12))
PAIR = 10**20 * (x**2 + x + 1)


def assert_isolates(p, balls):
    with working_precision(200):
        roots = [root for root, _ in p.complex_roots()]
    assert len(balls) == len(roots)
    for root in roots:
        (ball,) = [ball for ball in balls if ball.overlaps(root)]
        assert ball.imag.is_zero() == root.imag.is_zero() and ball.rel_accuracy_bits() >= 64


@pytest.mark.parametrize(
    "p",
    [
        fmpz_poly([rng.randint(1, 99) * rng.choice([-1, 1]) for _ in range(30)]),
        prod(x - k for k in range(1, 25)),
        LIGHTLY_DAMPED + 1,
        PAIR * (PAIR + 1) * (x - 3),  # roots that doubles cannot tell apart
        (10**30 * (x - 1) ** 2 + 1) * (10**30 * (x - 2) ** 2 - 3),  # nearly real, and nearly not
        (x**2 + 10**40) * (10**40 * x**3 - 7),
    ],
)
def test_the_balls_are_those_of_flint(p):
    assert_isolates(p, secular.secular_roots(p, 64))


@pytest.mark.parametrize("p", [x * (x**7 - 2), (x**6 - 2) * (x - 10**101), x**9 - x - 1])
def test_roots_out_of_the_range_of_doubles_are_found_all_the_same(p, monkeypatch):
    monkeypatch.setattr(isolation, "_SECULAR_FROM", 0)
    assert_isolates(p, isolation.complex_root_balls(fmpq_poly(p), 64))


def test_a_search_that_finds_one_root_twice_is_refused(monkeypatch):
    p = (x**2 - 2) * (x**2 - 3)
    points = secular._search(secular._Evaluator(p))
    points.high[0] = points.high[1] + 1e-9
    monkeypatch.setattr(secular, "_search", lambda _: points)
    assert secular.secular_roots(p, 64) is None


def test_unlucky_primes_hide_no_factor(monkeypatch):
    monkeypatch.setattr(rationals, "_SIEVED_FROM", 0)
    monkeypatch.setattr(rationals, "_SIEVED_BITS", 0)
    vanishing = prod(primes._FACTORING_PRIMES)
    long = fmpz_poly([rng.getrandbits(99) for _ in range(13)])
    assert primes.surely_irreducible(long)
    for other in (x**2, vanishing * x + 1, x**2 + 1, long + vanishing):
        p = fmpq_poly(long * other)
        expected = [(f / f.leading_coefficient(), k) for f, k in p.factor()[1]]
        found = QQ.poly_factors(p)
        assert len(found) == 2 and all(pair in expected for pair in found)
