"""The search minimizes the cost that it states, and keeps as few decimals as that allows."""

from random import Random

import numpy
import pytest
from scipy.linalg import null_space
from scipy.optimize import approx_fprime, minimize

import exactctrl as ec
from exactctrl.design.conditioning.eigenvectors import Search
from tests.feedback_oracles import drawn

POLES, ALLOWED = [-1, -2, -3, -5], 0.05


def problem(seed):
    """A pair, and for each pole orthonormal rows that span the `[x; u]` with `A x - B u = pole x`."""
    random = Random(seed)
    A, B = (numpy.array(drawn(random, 4, columns, 5), float) for columns in (4, 2))
    return A, B, [null_space(numpy.hstack([A - pole * numpy.eye(4), -B])).T for pole in POLES]


def cost_of_gain(A, B, K):
    X = numpy.linalg.eig(A - B @ K)[1]
    conditions = numpy.linalg.norm(X, axis=0) * numpy.linalg.norm(numpy.linalg.inv(X), axis=1)
    return numpy.log((K**2).sum()) + numpy.log((conditions**2).sum()) / 4


def gain(columns):
    both = numpy.transpose(columns)
    return both[4:] @ numpy.linalg.inv(both[:4])


def gain_at(point, bases):
    return gain([part @ basis for part, basis in zip(numpy.reshape(point, (4, 2)), bases)])


@pytest.mark.parametrize("seed", range(3))
def test_the_cost_and_its_gradient(seed):
    A, B, bases = problem(seed)
    point = numpy.random.default_rng(seed).standard_normal(8)
    cost, gradient = Search(bases, [1] * 4, 4)._cost(point)
    assert cost == pytest.approx(cost_of_gain(A, B, gain_at(point, bases)))
    slopes = approx_fprime(point, lambda x: cost_of_gain(A, B, gain_at(x, bases)), 1e-7)
    assert gradient == pytest.approx(slopes, rel=1e-2, abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_the_choice_is_the_shortest_that_is_nearly_the_best(seed):
    A, B, bases = problem(seed)
    search = Search(bases, [1] * 4, 4)
    best, choice = search._descend().reshape(4, 2), search.choice()
    for digits in (1, 2, 3, 4):
        entries = [(part @ basis)[places] for part, basis, (places, _) in zip(best, bases, choice)]
        short = [numpy.round(x / abs(x).max(), digits) for x in entries]
        columns = [x @ numpy.linalg.inv(M[:, places]) @ M for x, M, (places, _) in zip(short, bases, choice)]
        if cost_of_gain(A, B, gain(columns)) <= cost_of_gain(A, B, gain_at(best, bases)) + ALLOWED:
            break
    assert [values for _, values in choice] == [x.tolist() for x in short]
    for M, (places, _) in zip(bases, choice):  # pivoting starts with the longest column
        assert numpy.linalg.norm(M, axis=0).argmax() in places


@pytest.mark.parametrize("seed", range(3))
def test_no_nearby_gain_is_much_better(seed):
    A, B, bases = problem(seed)
    K = numpy.array(ec.place(A, B, POLES, robust=True))
    values, X = numpy.linalg.eig(A - B @ K)
    vectors = numpy.vstack([X, K @ X]).T[numpy.argsort(-values)]
    start = numpy.concatenate([basis @ x for basis, x in zip(bases, vectors)])
    better = minimize(lambda x: cost_of_gain(A, B, gain_at(x, bases)), start, options={"gtol": 1e-2})
    assert cost_of_gain(A, B, K) <= better.fun + ALLOWED + 1e-3
