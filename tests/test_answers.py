"""`answering`, `pose`, `lazy` and `assume_nonzero`: what an answer, a part and a refusal carry."""

import pickle
from dataclasses import dataclass

import pytest

import exactctrl as ec
from exactctrl.algebra.values.decisions import assume_nonzero
from exactctrl.answers import answering, lazy, pose
from exactctrl.conditions import unrecorded
from exactctrl.provenance import Count, origin
from exactctrl.results import Result
from tests.release.samples import refusal

a, b = ec.scalar("a"), ec.scalar("b")


@dataclass(frozen=True, repr=False)
class Pair(Result):
    x: ec.Scalar
    y: ec.Scalar

    @lazy
    def signs(self):
        return (Count(bool(self.y)), Count(0))

    @lazy
    def reciprocal(self):
        if self.y:
            raise ec.NoSolution("y is not zero")


@answering
def pair(x, y):
    pose(x=x, y=y)
    assume_nonzero(x)
    return Pair(x, y)


@answering
def zero_of(x):
    pose(x=x)
    if x != 0:
        raise ec.NoSolution("it is not zero")
    return x


def test_an_answer_and_a_refusal_carry_their_conditions_and_problem():
    assert (pair(a, b).conditions, origin(pair(a, b))[:2]) == ((a,), ("pair", {"x": a, "y": b}))
    error = refusal(zero_of, a * b)
    assert (error.conditions, origin(error)[:2]) == ((a, b), ("zero_of", {"x": a * b}))


def test_an_argument_that_is_returned_is_not_marked():
    zero = ec.scalar(0)
    assert origin(zero_of(zero)).name == "zero_of" and origin(zero) is None


def test_an_inner_problem_does_not_replace_the_outer_one():
    @answering
    def outer(x):
        pose("renamed", x=x)
        refusal(zero_of, b)
        return pair(x, x)

    assert (origin(outer(a))[:2], outer(a).conditions) == (("renamed", {"x": a}), (a, b))


def test_a_refusal_that_passes_through_is_explained_as_its_own_problem():
    error = refusal(ec.kalman_decomposition, ec.ctf("[1, 0; 0, 1]", "s"))
    assert origin(error).name == "realize"


def test_a_lazy_part_has_the_conditions_of_the_answer_and_its_own():
    answer = pair(a, b)
    assert [part.conditions for part in answer.signs] == [(a, b), (a, b)]
    assert pickle.loads(pickle.dumps(answer)).signs[0].conditions == (a, b)
    assert refusal(lambda: answer.reciprocal).conditions == (a, b)
    assert answer.conditions == (a,)


def test_every_read_of_a_lazy_part_is_recorded():
    answer = Pair(a, b)
    with unrecorded():
        assert answer.signs == (1, 0)
    assert answering(lambda: Count(answer.signs[0] + 1))().conditions == (b,)


@pytest.mark.parametrize("decide", [bool, lambda x: x != 0, lambda x: x == 0, assume_nonzero])
def test_each_way_to_rely_on_a_number_records_it(decide):
    assert answering(lambda: Count(bool(decide(a - 1))))().conditions == (a - 1,)


def test_one_coefficient_keeps_a_polynomial_from_vanishing():
    assert pair(ec.poly("a*s + 1"), b).conditions == ()
    assert pair(ec.poly("a*s + a*b"), b).conditions == (a,)


def test_an_enclosure_is_proved_not_to_vanish():
    x = ec.scalar("exp(sqrt(2))")
    assert pair(x, b).conditions == ()
    with pytest.raises(ec.Undecided):
        pair(x * x - ec.scalar("exp(2*sqrt(2))"), b)
