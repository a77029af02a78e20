"""The search in doubles and the proof in balls, against the exact level polynomial."""

import dataclasses
import math
import pickle
import random

import pytest

import exactctrl as ec
from exactctrl.algebra.balls import axis_balls
from exactctrl.algebra.balls.axis_balls import AxisBalls
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.systems.frequency import long_gain
from exactctrl.systems.frequency.hinf_norm import NormEvidence, gain_of, stable_and_below
from exactctrl.systems.frequency.long_gain import LongGain
from exactctrl.systems.frequency.singular_value_level import FractionGain


def modal_model(seed, modes=3, shape=(2, 3), dt=0):
    """Lightly damped modes, as of a flexible structure."""
    draw = random.Random(seed)

    def block(rows, columns):
        return ec.matrix([[draw.randint(-9, 9) for _ in range(columns)] for _ in range(rows)])

    def mode():
        w = ec.scalar(draw.randint(1, 9999)) / 1000
        return ec.matrix([[0, 1], ["-0.99", w / 6]] if dt else [[0, 1], [-w * w, -w / 100]])

    A = Matrix.block_diagonal([mode() for _ in range(modes)])
    return ec.ss(A, block(2 * modes, shape[1]), block(shape[0], 2 * modes), block(*shape), dt=dt)


@pytest.fixture
def always_long(monkeypatch):
    def switch():
        monkeypatch.setattr(long_gain, "LONG_ORDER", 1)
        monkeypatch.setattr(axis_balls, "LONG_ORDER", 1)
        monkeypatch.setattr(axis_balls, "_LONG_WORK", 0)

    return switch


@pytest.mark.parametrize("shape", [(1, 1), (3, 2), (2, 2)])
def test_the_short_polynomial_is_just_below_the_exact_one(shape):
    L, d = modal_model(1, shape=shape).characteristic_pair()
    axis, gamma = AxisBalls(L, d), ec.scalar(10**5)
    exact = FractionGain(L, d, False).level_polynomial(gamma)(ec.poly("s") * axis.unit**2)
    short = axis.below_level(gamma, axis.bits)
    # The multiple is a power of two, over gamma^(2m).
    exact /= gamma ** (2 * shape[1])
    exact *= ec.scalar(2) ** round(math.log2(float(short.leading / exact.leading)))
    assert all(0 <= x < 2**24 for x in (exact - short).ascending) and short.leading > 2**100
    assert axis.below_level(gamma, 2) is None


@pytest.mark.parametrize(
    "G",
    [
        modal_model(0),
        modal_model(1, shape=(1, 1)),
        modal_model(2, shape=(2, 2), dt=True),
        ec.tf(modal_model(3, shape=(2, 1))),
        ec.tf("[1/(s^2 + s/1000 + 7), 0; 0, 1/(s^2 + s/1000 + 7)]"),
        ec.tf("(s - 1)(s - 2)/((s + 1)(s + 2))"),
        ec.tf("(3s + 1)/(s + 1)"),
        ec.tf("1e400/(s^2 + 1e-3s + 1)"),
        ec.ss("[-1e400 0; 0 -1]", [1, 1], [1, 1]),
        ec.ss(-1, 0, 1, 0),
    ],
    ids=range(10),
)
def test_brackets_and_verdicts_agree_with_the_exact_ones(G, always_long):
    exact = ec.hinf_norm(G, ec.hinf_norm(G).upper / 10**20 or None)
    plain = gain_of(G)[0]
    always_long()
    assert isinstance(gain_of(G)[0], LongGain)
    for width in (None, exact.upper / 10**18 or None):
        norm = ec.hinf_norm(G, width)
        assert norm.lower <= exact.upper and exact.lower <= norm.upper
        assert norm.upper - norm.lower <= (width or norm.lower / 10**11)
    if exact.upper:
        assert ec.hinf_norm_below(G, exact.upper)
        for level in (exact.lower, exact.lower / 2):
            assert not (verdict := ec.hinf_norm_below(G, level))
            assert G.is_discrete or plain.compare(verdict.witness.frequency, level) >= 0


def test_a_level_that_is_only_touched_is_left_to_exact_arithmetic(always_long):
    always_long()
    G = ec.tf("s/(s^2 + s + 4)")
    assert str(ec.hinf_norm_below(G, 1)) == "no: the gain equals 1 at frequency 2"
    assert ec.hinf_norm_below(G, "1 + 10^-2000")


def test_a_model_of_many_modes_is_proved_without_the_exact_polynomial(monkeypatch):
    G = modal_model(5, modes=24, shape=(2, 2))
    with monkeypatch.context() as patch:
        patch.setattr(long_gain, "_VERY_LONG", 1)
        patch.delattr(LongGain, "level_polynomial")
        patch.setattr(FractionGain, "level_polynomial", None)
        norm = ec.hinf_norm(G)
        verdict = ec.hinf_norm_below(G, norm.upper)
        assert verdict and verdict.witness._by_balls and not stable_and_below(G, norm.lower)
    monkeypatch.setattr(axis_balls, "LONG_ORDER", 99)
    exact = ec.hinf_norm_below(G, norm.upper)
    assert not exact.witness._by_balls and type(verdict.witness) is NormEvidence
    assert pickle.loads(pickle.dumps(verdict)) == exact == verdict
    assert str(verdict.witness) == str(exact.witness) and hash(verdict.witness) == hash(exact.witness)
    assert dataclasses.replace(verdict.witness, point=None) == exact.witness
    assert repr(verdict.witness) == repr(exact.witness)


def test_a_bracket_keeps_the_digits_of_the_exact_search_while_that_is_quick(monkeypatch):
    G = modal_model(5, modes=24, shape=(2, 2))
    assert isinstance(gain_of(G)[0], LongGain)
    norm = ec.hinf_norm(G)
    monkeypatch.setattr(axis_balls, "LONG_ORDER", 99)
    assert ec.hinf_norm(G) == norm


def test_a_hidden_unstable_mode_fails_a_loop():
    assert not stable_and_below(ec.ss("[-1 0; 0 1]", [1, 0], [1, 0]), ec.scalar(2))
