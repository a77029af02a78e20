import pytest

import exactctrl as ec
from exactctrl.algebra.transforms.matrix_exponential import EnclosedFlow
from exactctrl.design.multirate import gains

PLANT = "1/((s^2 + s + 1)^2 (s^13 + 3s + 1) s)"


def agree(x, y):
    (a, b), (c, d) = x.bounds(25), y.bounds(25)
    return a <= d and c <= b


@pytest.mark.parametrize("extra_degree", [0, 1])
def test_guessed_pivots_give_the_gains_of_elimination(monkeypatch, extra_degree):
    plant = "1/((s^2 + s + 1) (s^3 + 3s + 1))"
    plain = ec.multirate(plant, 1, 2, extra_degree=extra_degree).gains
    monkeypatch.setattr(gains, "VERY_LARGE", 0)
    quick = ec.multirate(plant, 1, 2, extra_degree=extra_degree).gains
    assert all(agree(x, y) for G, H in zip(plain, quick) for x, y in zip(G, H, strict=True))


def test_the_sampled_denominator_from_the_poles_is_that_of_the_exponential():
    flow, T = EnclosedFlow(ec.ss(PLANT).A, 40), ec.scalar("1/3")
    pairs = zip(flow.charpoly(T).ascending, flow.at(T).charpoly().ascending, strict=True)
    assert all(agree(x, y) for x, y in pairs)


def test_the_limit_of_work_ends_the_search_for_a_precision():
    with ec.limits(work=5000), pytest.raises(ec.LimitExceeded, match="the work on order 18"):
        ec.multirate(PLANT, "1e-9", 2)
