"""Enclosures refine themselves, and cancel only where their formulas do."""

import pickle
import random

import mpmath
import pytest

import exactctrl as ec
from exactctrl.algebra.fields.enclosure import enclosed
from exactctrl.algebra.roots.angles import tangent


@pytest.fixture
def H():
    return ec.c2d("1/(s^2+s+1)", 1)


@pytest.mark.parametrize(
    ("number", "truth"),
    [
        (lambda: ec.c2d("1/(s^2+s+1)", 1).den.coefficient(0), lambda: mpmath.exp(-1)),
        (lambda: ec.sqrt(ec.c2d("1/(s^2+s+1)", 1).den.coefficient(0)), lambda: mpmath.exp(-0.5)),
        (lambda: ec.poles(ec.c2d("1/(s^2+4)", 1))[1].imag, lambda: mpmath.sin(2)),
        (lambda: ec.step_response("1/(s+1)")(1), lambda: 1 - mpmath.exp(-1)),
        (lambda: ec.margins("1/(s(s+1))").phase_margin, lambda: mpmath.degrees(mpmath.acos(mpmath.phi - 1))),
    ],
)
def test_any_digits_also_after_pickling(number, truth):
    with mpmath.workdps(320):
        for x in (number(), pickle.loads(pickle.dumps(number()))):
            assert abs(mpmath.mpf(x.evalf(300)) / truth() - 1) < mpmath.mpf("1e-298")


def test_a_decision_refines_up_to_the_limit(H):
    x, close = H.den.coefficient(0), ec.scalar("exp(-1) + 1e-500")
    with ec.limits(precision=200), pytest.raises(ec.Undecided, match=r"limits\.precision"):
        assert x < close
    assert x < close


def test_refining_changes_no_text_and_no_file(H, tmp_path):
    ec.save(2 * H, tmp_path / "before.json")
    text, twice = str(H), 2 * H
    for c in H.num.coeffs + H.den.coeffs:
        c.evalf(500)
    ec.save(2 * H, tmp_path / "after.json")
    assert (tmp_path / "before.json").read_text() == (tmp_path / "after.json").read_text()
    assert str(H) == text and twice == 2 * H == ec.load(tmp_path / "before.json")


def test_a_ball_from_a_file_cannot_refine(H, tmp_path):
    ec.save(H, tmp_path / "model.json")
    x = ec.load(tmp_path / "model.json").den.coefficient(0)
    with pytest.raises(ec.Undecided):
        x.evalf(100)
    assert (x * 3 - x - x - x).is_zero


def test_a_limit_of_a_fixed_ball_stays_fixed_in_a_pickle(H, tmp_path):
    ec.save(H, tmp_path / "model.json")
    x = pickle.loads(pickle.dumps(tangent(ec.load(tmp_path / "model.json").den.coefficient(0))))
    with pytest.raises(ec.Undecided):
        x.evalf(500)


def test_recipes_that_share_their_history_pickle():
    margins = ec.margins(ec.c2d("4/(s(s^2+1.2s+4.1))", 0.1))
    assert pickle.loads(pickle.dumps(margins)).delay_margin.evalf(60) == margins.delay_margin.evalf(60)


def test_a_characteristic_form_of_enclosures_is_stored_whole(H, tmp_path):
    form = ec.ctf(H)
    ec.save(form, tmp_path / "form.json")
    assert ec.load(tmp_path / "form.json") == form == pickle.loads(pickle.dumps(form))


def test_a_large_solution_refines():
    hilbert = ec.matrix([[ec.scalar(1) / (i + j + 1) for j in range(14)] for i in range(14)])
    inverse = pickle.loads(pickle.dumps(enclosed(hilbert, 1).inv()))
    assert inverse[13, 13].evalf(40) == hilbert.inv()[13, 13].evalf(40)


@pytest.mark.parametrize("seed", range(5))
def test_only_true_identities_cancel(H, seed):
    rng = random.Random(seed)
    x, y, z = (rng.choice(H.num.coeffs + H.den.coeffs[1:]) + rng.randint(1, 9) for _ in range(3))
    left, right = (x + y) ** 2 / z, x * x / z + (2 * x + y) * y / z
    assert (left - right).is_zero
    assert left - (right + ec.scalar("1e-300") * x) < 0


def test_a_large_characteristic_polynomial_has_the_marks_of_the_plain_one(monkeypatch):
    from exactctrl.algebra.fields import enclosure

    A = ec.matrix([[(3 * i + j * j) % 7 - 3 for j in range(5)] for i in range(5)]) / 3
    plain = enclosure.enclosed(A, 20).charpoly()
    monkeypatch.setattr(enclosure, "VERY_LARGE", 0)
    quick = enclosure.enclosed(A, 20).charpoly()
    for x, y, exact in zip(quick.ascending, plain.ascending, A.charpoly().ascending, strict=True):
        low, high = x.bounds(60)
        assert x._raw.mark == y._raw.mark and low <= exact <= high and high - low < 1e-55
