import pytest
import sympy

import exactctrl as ec
from tests.feedback_oracles import partitions


def test_the_published_tables():
    assert ec.deadbeat_structures((3, 1, 1)) == ((3, 1, 1), (3, 2), (4, 1), (5,))
    nine = ((4, 2, 2), (4, 3, 1), (4, 4), (5, 2, 1), (5, 3), (6, 1, 1), (6, 2), (7, 1), (8,))
    assert ec.deadbeat_structures((4, 2, 2)) == ec.deadbeat_structures("3,1,1", delay=1) == nine
    assert ec.deadbeat_structures((3, 1, 1), delay=1, predictor=True) == tuple(p for p in nine if len(p) == 3)
    assert ec.deadbeat_structures((4, 2, 2), 4, conjugate=True) == ((3, 3, 1, 1), (3, 2, 2, 1), (2, 2, 2, 2))
    assert ec.count_deadbeat_structures((3, 3, 3, 1, 1)) == 34


@pytest.mark.parametrize("n", range(1, 9))
def test_listing_and_counting_agree_with_brute_force(n):
    for indices in partitions(n):
        expected = sorted(
            p for p in partitions(n) if all(sum(p[:k]) >= sum(indices[:k]) for k in range(n + 1))
        )
        assert list(ec.deadbeat_structures(indices[::-1])) == expected
        assert [p for p in sorted(partitions(n)) if ec.is_deadbeat_structure(indices, p)] == expected
        for time in range(n + 2):
            chosen = tuple(p for p in expected if p[0] == time)
            assert ec.deadbeat_structures(indices, time) == chosen
            assert ec.count_deadbeat_structures(indices, time) == len(chosen)


def test_counts_too_large_to_list():
    assert ec.count_deadbeat_structures([1] * 120) == sympy.partition(120)
    with pytest.raises(ec.LimitExceeded, match="count_deadbeat_structures"):
        ec.deadbeat_structures([1] * 120)


def test_no_states_and_dependent_inputs():
    assert ec.deadbeat_structures(()) == ((),)
    assert ec.count_deadbeat_structures(()) == 1
    assert ec.deadbeat_structures((1, 0), delay=1) == ((2, 1), (3,))
    assert ec.deadbeat_structures((1, 0), delay=2, predictor=True) == ((3, 2),)


@pytest.mark.parametrize("indices", [(3, -1), (2.5,), "3;1", None, [True], [[1]]])
def test_bad_indices(indices):
    with pytest.raises(ec.InputError, match="indices"):
        ec.deadbeat_structures(indices)


def test_other_bad_input():
    with pytest.raises(ec.InputError, match="add up to 3"):
        ec.is_deadbeat_structure((2, 1), (2, 2))
    with pytest.raises(ec.InputError, match="delay=1"):
        ec.deadbeat_structures((2, 1), predictor=True)
    with pytest.raises(ec.LimitExceeded):
        ec.count_deadbeat_structures([10**9])
