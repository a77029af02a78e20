"""The routes that large plants take, each against the plain one."""

import pickle
from random import Random

import pytest

import exactctrl as ec
from exactctrl.algebra.fields.enclosure import EnclosureField, enclosed
from exactctrl.algebra.linear import chain_ends, markov
from exactctrl.algebra.modular import primes
from exactctrl.design.state_feedback import brunovsky


def rod(n, inputs):
    A = [[(abs(i - j) == 1) - 2 * (i == j) for j in range(n)] for i in range(n)]
    return ec.ss(A, [[int(i == j) for j in inputs] for i in range(n)], [[1] + [0] * (n - 1)])


def encloses(found, exact):
    """Whether each enclosure holds the exact number, and has 20 of its digits."""
    bounds = [(*x.bounds(25), y) for x, y in zip(found.entries, exact.entries, strict=True)]
    return all(low <= y <= high and high - low <= (abs(y) + 1) / 10**20 for low, high, y in bounds)


@pytest.mark.parametrize(("n", "m", "horizon"), [(12, 1, 14), (13, 2, 7), (13, 3, 8)])
def test_a_schedule_of_enclosures_holds_the_exact_one(n, m, horizon):
    rng = Random(n + m)
    A, B = (ec.matrix([[rng.randint(-9, 9) for _ in range(k)] for _ in range(n)]) / 7 for k in (n, m))
    for design in (ec.terminal_lq, ec.free_terminal_lq):
        exact, found = design(A, B, 1, 2, horizon), design(enclosed(A, 3), enclosed(B, 3), 1, 2, horizon)
        assert not found.gains[0].is_exact and found.cost_matrices[0] == found.cost_matrix
        for x, y in zip(found.gains + found.cost_matrices[:3], exact.gains + exact.cost_matrices[:3]):
            assert encloses(x, y)
        assert len(found.gains) + 1 == len(found.cost_matrices) == horizon + 1


def test_a_stored_schedule_of_enclosures_still_refines():
    H = ec.c2d(rod(12, [0]), 0.1)
    gain = ec.terminal_lq(H, 1, 1, 13).gains[0]
    stored = pickle.loads(pickle.dumps(gain))
    assert stored == gain == ec.terminal_lq(H, 1, 1, 13).gains[0]
    low, high = stored[0, 0].bounds(150)
    assert 0 < high - low < abs(low) / 10**140 and low <= gain[0, 0].bounds(170)[0] <= high


def test_a_sampled_plant_with_an_unreachable_mode_is_refused_without_its_chains(monkeypatch):
    monkeypatch.setattr(brunovsky, "krylov_chains", None)
    H = ec.c2d(rod(13, [6]), 0.1)  # from the middle, the odd modes are out of reach
    for design in (ec.deadbeat, ec.deadbeat_servo, lambda H: ec.terminal_lq(H, 1, 1, 20)):
        with pytest.raises(ec.NoSolution, match="no input reaches the modes") as refusal:
            design(H)
        assert refusal.value.witness.polynomial.degree == 6


@pytest.fixture
def any_length(monkeypatch):
    monkeypatch.setattr(chain_ends, "_LONG", 0)


@pytest.mark.parametrize("inputs", [[0], [0, 0], [0, 23]])
def test_short_rows_give_the_gain_of_the_exact_solve(any_length, monkeypatch, inputs):
    H = ec.c2d(rod(24, inputs), "1/1000", "tustin")
    assert chain_ends.short_chain_ends(H.A, H.B) is not None
    quick = ec.deadbeat(H)
    monkeypatch.setattr(brunovsky, "short_chain_ends", lambda A, B: None)
    assert quick == ec.deadbeat(H)


@pytest.mark.parametrize("k", [0, 1])
def test_an_unlucky_prime_does_not_change_the_gain(any_length, k):
    H, p = ec.c2d(rod(24, [0, 23]), "1/1000", "tustin"), primes.prime(k)
    K = ec.deadbeat(H)
    # Modulo the prime, the second input vanishes, or has no inverse.
    for scale in (ec.Matrix.diagonal([1, p]), ec.Matrix.diagonal([p, 1]) / p):
        assert scale @ ec.deadbeat(H.A, H.B @ scale) == K


def test_wrong_rows_are_turned_down(any_length, monkeypatch):
    H, proposals = ec.c2d(rod(24, [0]), "1/1000", "tustin"), chain_ends._proposals
    monkeypatch.setattr(chain_ends, "_proposals", lambda *given: (2 * rows for rows in proposals(*given)))
    assert chain_ends.short_chain_ends(H.A, H.B) is None


def test_the_transfer_function_after_tustin_is_that_of_the_transform(monkeypatch):
    G, period, calls, horner = rod(24, [0, 5]), "1/1000000007", [], markov._horner_numerators
    monkeypatch.setattr(markov, "_horner_numerators", lambda *given: calls.append(1) or horner(*given))
    assert ec.tf(ec.c2d(G, period, "tustin")) == ec.c2d(ec.tf(G), period, "tustin") and calls


@pytest.mark.parametrize("inputs", [[0], [0, 3]])
def test_the_limit_of_work_stops_the_refining_of_a_large_plant(inputs):
    H = ec.c2d(rod(14, inputs), "1e-16")
    with ec.limits(work=1000), pytest.raises(ec.Undecided, match="reduce the model, or raise ec.limits.work"):
        ec.terminal_lq(H, 1, 1, 15)
    assert len(ec.terminal_lq(H, 1, 1, 15).gains) == 15


def test_the_limit_of_work_allows_short_chains_and_the_digits_of_the_model():
    with ec.limits(work=1):
        assert ec.reachability_indices(ec.c2d(rod(12, [0, 11]), 1, digits=5)) == (6, 6)
        assert ec.reachability_indices(ec.c2d(rod(18, [0, 17]), 1, digits=100)) == (9, 9)
        with pytest.raises(ec.Undecided, match="raise ec.limits.work"):
            ec.reachability_indices(ec.c2d(rod(18, [0, 17]), 1, digits=5))


def random_matrix(rng, rows, columns):
    return ec.matrix([[rng.randint(-999, 999) for _ in range(columns)] for _ in range(rows)]) / 700


@pytest.mark.parametrize("scale", [1, primes.prime(0) * primes.prime(2)])
def test_rows_by_cramers_rule_are_those_of_the_inverse(monkeypatch, scale):
    monkeypatch.setattr(chain_ends, "_LONG_ENTRIES", 0)
    M = random_matrix(Random(1), 24, 24) @ ec.Matrix.diagonal(
        [scale, *(ec.scalar(3) ** -k for k in range(23))]
    )
    assert chain_ends.inverse_rows(M, [23, 0, 5]) == M.inv()[[23, 0, 5], :]


@pytest.mark.parametrize(("n", "m", "horizon"), [(12, 1, 12), (12, 1, 14), (15, 2, 8), (15, 2, 10)])
def test_a_recursion_that_stays_on_the_registers_gives_the_same_schedule(monkeypatch, n, m, horizon):
    A, B = random_matrix(Random(n), n, n), random_matrix(Random(m), n, m)
    plain = ec.terminal_lq(A, B, 1, 2, horizon)
    monkeypatch.setattr(brunovsky, "_LONG_DIGITS", 0)
    found = pickle.loads(pickle.dumps(ec.terminal_lq(A, B, 1, 2, horizon)))
    assert found._recursion.stays and not plain._recursion.stays
    assert found.gains == plain.gains and found.cost_matrices == plain.cost_matrices


def test_the_numerator_of_a_large_model_is_that_of_the_product_by_terms(monkeypatch):
    G = ec.ss(rod(34, [33]).A / 3, [1] + [0] * 33, [[1] * 34])
    exact, H = ec.ctf(G).L[0, 0], enclosed(G, 20)
    quick = ec.ctf(H).L[0, 0]
    monkeypatch.setattr(EnclosureField, "opaque_product", lambda self, a, b: a * b)
    assert hash(quick) == hash(ec.ctf(H).L[0, 0])
    assert encloses(ec.matrix([pickle.loads(pickle.dumps(quick)).coeffs]), ec.matrix([exact.coeffs]))
