"""The steps of the search, on arithmetics whose least level is known."""

from dataclasses import dataclass

import pytest

import exactctrl as ec
from exactctrl.design.hinf.assumptions import Regularization
from exactctrl.design.hinf.doubles import Doubles
from exactctrl.design.hinf.plant import GeneralizedPlant
from exactctrl.design.hinf.riccati import COUPLED, Attempt
from exactctrl.design.hinf.search import MOST_DECADES, Search, Stage

ONE, GAP = ec.scalar(1), ec.scalar("1/200")
PLANT = GeneralizedPlant(ec.ss(-1, "[1 1]", "[1; 1]", "[0 1; 1 0]"), 1, 1)


@dataclass(eq=False)
class Threshold(Doubles):
    """It says yes to the levels above `least`."""

    least: ec.Scalar
    digits: int = 16

    def attempt(self, gamma):
        return Attempt(None if gamma > self.least else COUPLED)


@pytest.fixture
def believing(monkeypatch):
    """Makes a stage whose doubles, in three bases, and whose multiple precisions have these least levels."""

    def stage(rough, precise, decades=0):
        rough = [Threshold(ec.scalar(x)) for x in rough]
        precise = [Threshold(ec.scalar(x), 40) for x in precise]
        monkeypatch.setattr(Stage, "doubles", lambda _: iter(rough))
        monkeypatch.setattr(Stage, "precise", precise)
        return Stage(Regularization(), PLANT, decades, 40, [], lambda: None, 2)

    return stage


def used_many_digits(stage):
    return any(trial.digits > 16 for trial in stage.trials)


@pytest.mark.parametrize("ratio", ["1.04", "1.0002", "1.000000001"])
@pytest.mark.parametrize("least", ["3.14159e-12", "0.7", "1", "2.718281828", "6.02e23"])
def test_a_bracket_is_tight_and_takes_few_trials(believing, least, ratio):
    stage, ratio = believing([least] * 3, [least] * 2), ec.scalar(ratio)
    lower, upper = stage.bracket(ONE, ratio)
    assert lower < ec.scalar(least) < upper and ratio**2 < upper / lower < ratio**3 + (ratio - 1) / 50
    assert not used_many_digits(stage) and len(stage.trials) < 48
    assert all((trial.failure is None) == (trial.gamma > ec.scalar(least)) for trial in stage.trials)


@pytest.mark.parametrize(
    ("rough", "precise", "needs_digits"),
    [
        ([2, 5, 5], [9, 9], False),
        ([9, 5, 5], [2, 2], False),
        ([2, 9, 3], [5, 5], True),
        (["1e3000"] * 3, [5, 5], True),
    ],
)
def test_a_bracket_is_that_of_the_first_two_arithmetics_that_agree(believing, rough, precise, needs_digits):
    stage = believing(rough, precise)
    lower, upper = stage.bracket(ONE, 1 + GAP)
    assert 4.9 < lower < 5 < upper < 5.1 and used_many_digits(stage) == needs_digits


def test_no_bracket_if_no_two_arithmetics_agree(believing):
    with pytest.raises(ec.Undecided, match="no consistent answer"):
        believing([1, 2, 3], [4, 5]).bracket(ONE, 1 + GAP)


def test_a_negligible_level_counts_as_zero(believing):
    lower, upper = believing([0] * 3, [0] * 2).bracket(ONE, 1 + GAP)
    assert lower == 0 < upper < 1e-14


@pytest.mark.parametrize(
    ("rough", "attainable", "answer", "needs_digits"),
    [
        ([1, 1, 9], None, True, False),
        ([9, 1, 1], 20, True, False),
        ([9, 9, 1], 20, False, False),
        ([9, 9, 9], None, True, True),
        ([99, 99, 99], 20, True, True),
        ([1, 9, 1], 20, True, True),
    ],
)
def test_doubles_decide_a_level_only_if_they_agree_and_can_say_yes(
    believing, rough, attainable, answer, needs_digits
):
    stage = believing(rough, [1, 9])
    assert stage.allows(ec.scalar(5), attainable and ec.scalar(attainable)) == answer
    assert used_many_digits(stage) == needs_digits


@pytest.mark.parametrize(
    ("system", "size"),
    [
        ((-1, "[2e-3 1]", "[3e-4; 1]", "[0 0; 0 0]"), "1e-7"),
        ((-1, "[0 1]", "[0; 1]", "[0 3e-4; -2e-3 0]"), "1e-7"),
        ((-1, "[0 1]", "[0; 1]", "[-5e-9 0; 0 0]"), "1e-9"),
        ((-1, "[2 1e3]", "[3; 1e2]", "[0 0; 0 0]"), "1e-5"),
        ((-100, "[2 1e3]", "[3; 1e2]", "[0 0; 0 0]"), "1e-3"),
        (("-1e-3", "[2 1e3]", "[3; 1e2]", "[0 0; 0 0]"), "1e-5"),
        ((-1, "[2e-3 1e-2]", "[3e-4; 1e-2]", "[0 0; 0 0]"), "1e-7"),
        ((-1, "[50 1]", "[50; 1]", "[0 0; 0 0]"), "1"),
        ((-1, "[0 1]", "[0; 1]", "[0 0; 0 0]"), "1"),
    ],
)
def test_the_size_follows_the_units_of_disturbance_and_error(system, size):
    P = GeneralizedPlant(ec.ss(*system), 1, 1)
    assert Search(P, Regularization(), GAP).stage(0).size == ec.scalar(size)


@pytest.fixture
def searching(monkeypatch):
    """Makes a search with no proofs, in which the least level is a given function of the constants."""

    def search(least, **needed):
        monkeypatch.setattr(Stage, "doubles", lambda stage: iter([Threshold(least(stage.added))] * 2))
        monkeypatch.setattr(Stage, "precise", property(lambda stage: [*stage.doubles()]))
        found = Search(PLANT, Regularization.read(needed), GAP)
        monkeypatch.setattr(type(found.refuter), "pointwise", lambda *_: None)
        monkeypatch.setattr(type(found.refuter), "obstruction", lambda *_: None)
        return found

    return search


def test_the_constants_shrink_by_decades_and_are_recorded(searching):
    search = searching(lambda _: ONE, eps2=1, delta1=1)
    constants = [ONE / 10**k for k in range(1, MOST_DECADES + 1)]
    assert [stage.added for stage in search.stages()] == [Regularization(eps2=c, delta1=c) for c in constants]
    for stage in [*search.stages()] * 2:
        stage.allows(ec.scalar(2))
    assert sorted({trial.constant for trial in search.trials}, reverse=True) == constants


@pytest.mark.parametrize("slope", [1, 300, 10**6])
def test_an_estimate_stops_at_the_first_constant_within_half_the_gap(searching, slope):
    floor, level, stage = searching(lambda added: 3 + slope * added.eps2, eps2=1).estimate()
    assert floor < 3 < 3 + slope * stage.added.eps2 < level <= floor * (1 + GAP / 2)
    assert slope * stage.added.eps2 * 10 > 3 * GAP * 9 / 20


def test_an_estimate_looks_past_a_plateau(searching):
    floor, level, stage = searching(lambda added: ONE * (7 if added.eps2 > 2e-9 else 3), eps2=1).estimate()
    assert floor < 3 < level and stage.decades == 9


@pytest.mark.parametrize("slope", ["3e-3", "3", "3e3"])
def test_an_infimum_of_zero_is_chased_only_by_the_gap(searching, slope):
    slope = ec.scalar(slope)
    floor, level, _ = searching(lambda added: slope * added.eps2, eps2=1).estimate()
    assert floor == 0 and GAP / 10 < level / min(ONE, slope / 10) < GAP


def test_a_level_that_is_zero_at_once_is_replaced_by_the_gap_times_the_size(searching):
    floor, level, stage = searching(lambda _: 0 * ONE).estimate()
    assert (floor, level) == (0, GAP) and stage.size == 1


@pytest.mark.parametrize("proof", ["pointwise", "obstruction"])
def test_a_proof_of_the_floor_spares_the_look_past_a_plateau(searching, monkeypatch, proof):
    search = searching(lambda _: 3 * ONE, eps2=1)
    monkeypatch.setattr(type(search.refuter), proof, lambda _, level: level < 3)
    assert search.estimate().stage.decades == 1
    assert min(trial.constant for trial in search.trials) == ONE / (10 if proof == "pointwise" else 100)


def test_a_regular_problem_has_one_stage_and_finds_its_optimum():
    """`z = u` and `y = x + w` for `x' = x + 3u`: `K S` is `2/3` of an all-pass function at best."""
    P = GeneralizedPlant(ec.ss(1, "[0 3]", "[0; 1]", "[0 1; 1 0]"), 1, 1)
    search = Search(P, Regularization(), GAP)
    floor, level, stage = search.estimate()
    assert floor < 2 * ONE / 3 < level < floor * (1 + GAP / 2) and [*search.stages()] == [stage]
    assert stage.plant == P and {trial.constant for trial in search.trials} == {0}


@pytest.mark.parametrize("term", ["eps1", "eps2", "delta1", "delta2"])
def test_a_term_enlarges_its_own_side_of_the_plant(term):
    search, is_output = Search(PLANT, Regularization(**{term: ONE}), GAP), term.startswith("eps")
    assert search.regular == (not is_output, is_output)
    assert search.stage(3).plant.system.shape == ((3, 2) if is_output else (2, 3))


@pytest.mark.parametrize(("decades", "gap_digits"), [(1, 1), (1, 20), (30, 3)])
def test_a_stage_has_the_digits_for_its_constants_and_its_gap(decades, gap_digits):
    """The equations hold both `ε²` and `1/ε²`, and near the optimum the error grows as `1/gap²`."""
    root = ec.scalar("sqrt(2)")
    for pole in (ONE / 3, root):
        P = GeneralizedPlant(ec.ss([[pole]], "[1 1]", "[1; 1]", "[0 0; 1 0]"), 1, 1)
        stage = Search(P, Regularization(eps2=ONE), ONE / 10**gap_digits).stage(decades)
        assert stage.digits > 16 + 4 * decades + 2 * gap_digits
        held = stage.plant.A[0, 0]
        assert held.is_rational and abs(held - pole) <= (ONE / 10**stage.digits if pole == root else 0)


def test_a_small_infimum_is_not_taken_for_zero(searching):
    floor, level, _ = searching(lambda added: ec.scalar("2e-4") + 3 * added.eps2, eps2=1).estimate()
    assert 0 < floor < 2e-4 < level


@pytest.mark.parametrize(("eps2", "delta2"), [(1, 6), (6, 2), (3, 5), (6, 6)])
def test_easing_makes_each_constant_as_large_as_the_level_allows(searching, eps2, delta2):
    def least(added):
        return max(added.eps2 * 10**eps2, added.delta2 * 10**delta2)

    search = searching(least, eps2=1, delta2=1)
    eased = search.eased(search.stage(6), ec.scalar(2))
    assert eased.added == Regularization(eps2=ONE / 10**eps2, delta2=ONE / 10**delta2)


def test_each_stage_starts_from_the_best_bases_of_one_before_it():
    search = Search(PLANT, Regularization(eps1=ONE), GAP)
    first, refined, _ = search.stage(1).doubles()
    assert not any(first.bases) and all(refined.bases)
    for decades in (2, 3):
        assert next(search.stage(decades).doubles()).bases is search.stage(decades - 1).best_doubles().bases
    assert 1 <= 20 - search.stage(20).similar().decades <= 4


def test_the_best_doubles_are_refined_once_unless_more_has_been_asked_for():
    """A refinement is a change of basis in multiple precision, so none is made in advance."""
    stage = Search(PLANT, Regularization(), GAP).stage(0)
    best = stage.best_doubles()
    _, once, twice = stage.doubles()
    assert best is once and stage.best_doubles() is twice


def test_a_later_stage_does_not_believe_doubles_that_lose_the_level_of_the_stage_before(believing):
    stage = believing([6, 6, 6], [4, 4], decades=2)
    lower, upper = stage.bracket(ec.scalar(5), 1 + GAP)
    assert lower < 4 < upper < 5
    stage = believing([4, 4, 4], [9, 9], decades=2)
    lower, upper = stage.bracket(ec.scalar(5), 1 + GAP)
    assert lower < 4 < upper < 5 and not used_many_digits(stage)


def test_a_careful_search_lets_multiple_precision_confirm_every_level():
    search = Search(PLANT, Regularization(eps1=ONE), GAP)
    assert search.stage(2).allows(ec.scalar(9)) and search.trials and not used_many_digits(search)
    search.become_careful()
    assert not search.trials
    assert search.stage(2).allows(ec.scalar(9)) and used_many_digits(search)
    digits = [arithmetic.digits for arithmetic in search.stage(2).precise]
    assert digits[0] > 32 and digits[1:] == [2 * d for d in digits[:-1]]
