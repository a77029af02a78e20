"""Models large enough to be taken apart, against the algorithms that small ones take."""

import pickle
import random
from fractions import Fraction

import pytest

import exactctrl as ec
from exactctrl.algebra.linear import markov
from exactctrl.algebra.modular.primes import prime
from exactctrl.systems.structure import zero_polynomials


def drawn(rng, nrows, ncols, share=1.0):
    def entry():
        return Fraction(rng.randint(-9, 9), rng.choice([1, 1, 10])) if rng.random() < share else 0

    return ec.Matrix.from_rows(([entry() for _ in range(ncols)] for _ in range(nrows)), ncols)


def sparse_model(seed):
    rng = random.Random(seed)
    p, m = rng.choice([(1, 1), (2, 2), (3, 3), (3, 2), (1, 2)])
    twice = drawn(rng, 2, 2)
    A = ec.Matrix.block_diagonal([twice, drawn(rng, 8, 8, 0.25), twice, drawn(rng, 6, 6, 0.6)])
    order, share = rng.sample(range(18), 18), rng.choice([0.15, 1])
    return ec.ss(A[order, order], drawn(rng, 18, m, share), drawn(rng, p, 18, share), drawn(rng, p, m, 0.3))


@pytest.mark.parametrize("seed", range(16))
def test_a_model_in_blocks_has_the_same_fraction_zeros_and_gain(seed, monkeypatch):
    G = sparse_model(seed)
    monkeypatch.setattr(zero_polynomials, "_OBLONG_FROM", 0)
    quick = ec.ctf(G), ec.tf(G), ec.zero_polynomial(G), ec.zero_polynomial(ec.tf(G))
    monkeypatch.setattr(markov, "SPLIT_FROM", 99)
    monkeypatch.setattr(zero_polynomials, "_MINORS_FROM", 99)
    assert quick == (ec.ctf(G), ec.tf(ec.ctf(G)), ec.zero_polynomial(G), ec.zero_polynomial(ec.minreal(G)))
    assert quick[1].rational_matrix()(11) == G.D + G.C @ (G.A**0 * 11 - G.A).solve(G.B)
    shifted = ec.ss(G.A - G.A**0 * 11, G.B, G.C, G.D)
    assert ec.dcgain(shifted) == quick[1](11)


def test_a_model_with_no_path_from_input_to_output():
    unit = ec.Matrix.identity(16)
    G = ec.ss(unit * 0, unit[:, [0]], unit[[1], :], 3)
    assert (ec.tf(G), ec.ctf(G).d, ec.dcgain(G)) == (3, ec.poly("s^16"), 3)


@pytest.mark.parametrize("unlucky", [prime(0), Fraction(1, prime(0) * prime(1))])
def test_zeros_by_minors_survive_unlucky_primes(unlucky, monkeypatch):
    rng = random.Random(5)
    A = ec.Matrix.diagonal([unlucky, *range(1, 16)])
    G = ec.ss(A, drawn(rng, 16, 2) @ ec.Matrix.diagonal([unlucky, 1]), drawn(rng, 2, 16))
    by_minors = zero_polynomials._common_to_minors(*G.characteristic_pair())
    monkeypatch.setattr(zero_polynomials, "_MINORS_FROM", 99)
    assert by_minors == ec.zero_polynomial(G) and by_minors.degree == 14


def test_a_large_model_of_lightly_damped_modes():
    """Positions measured where the forces act: the zeros interlace with the poles, and are stable too."""
    modes = range(1, 31)
    A = ec.Matrix.block_diagonal([ec.matrix([[0, 1], [-(k**2), Fraction(-k, 100)]]) for k in modes])
    facts = ec.analyze(ec.ss(A, [0, 1] * 30, [1, 0] * 30))
    assert (facts.reachability_indices, facts.mcmillan_degree, len(facts.zeros)) == ((60,), 60, 58)
    assert [int(abs(y)) for y in sorted(complex(z).imag for z in facts.zeros)[29:]] == list(modes)[:-1]
    assert facts.stable and all(z.side() < 0 for z in facts.zeros)
    assert facts.dcgain == sum(Fraction(1, k**2) for k in modes)


def test_the_luenberger_basis_is_reduced_only_when_it_is_read():
    rng = random.Random(3)
    A, B = drawn(rng, 6, 6), drawn(rng, 6, 2)
    form = ec.luenberger(A, B)
    stored, closed = pickle.dumps(form), form.J0 + form.E @ form.A_star
    assert not isinstance(vars(form)["S1"], ec.Matrix)
    assert type(form.S1) is ec.Matrix and A @ form.S1 == form.S1 @ closed and B @ form.S2 == form.S1 @ form.E
    assert pickle.loads(stored) == form and hash(pickle.loads(stored)) == hash(form)
    with pytest.raises(AttributeError):
        form.S1 = A


@pytest.mark.parametrize("denominator", [7**200, prime(0) * prime(2) * 10**150])
def test_one_long_row_or_column_takes_primes_to_the_transfer_matrix(denominator, monkeypatch):
    rng, calls, original = random.Random(2), [], markov._modular_numerators
    monkeypatch.setattr(markov, "_modular_numerators", lambda *x: calls.append(1) or original(*x))
    long = ec.matrix([[Fraction(rng.getrandbits(600), denominator) for _ in range(16)]])
    G = ec.ss(ec.Matrix.vstack([drawn(rng, 15, 16), long]), drawn(rng, 16, 2), drawn(rng, 2, 16) * prime(1))
    quick = ec.ctf(G), ec.ctf(G.T).T
    monkeypatch.setattr(markov, "_LONG_BITS", 10**6)
    assert len(calls) == 2 and quick == (ec.ctf(G),) * 2


def test_the_loop_of_a_large_model_in_blocks():
    rng = random.Random(4)
    A = ec.Matrix.block_diagonal([drawn(rng, 2, 2) for _ in range(16)])
    P, C = ec.ss(A, drawn(rng, 32, 1, 0.8), drawn(rng, 1, 32), 2), ec.ss("[-1 0; 0 3]", [1, 0], [1, 1], 1)
    assert ec.is_internally_stable(P, C).witness.polynomial == ec.feedback(P, C).A.charpoly("s")
