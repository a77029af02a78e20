from random import Random

import pytest
import sympy

import exactctrl as ec
from tests.feedback_oracles import blocks_at_zero, partitions, planted, rational

s = sympy.Symbol("s")


def charpoly(M):
    return M.to_sympy().charpoly(s).as_expr()


@pytest.mark.parametrize("indices", [(5,), (3, 2), (3, 1, 1), (1, 1, 1, 1, 1), (2, 2, 1, 0), (4, 1, 0, 0)])
@pytest.mark.parametrize(
    ("poles", "expected"),
    [
        ([1, 2, 3, 4, 5], (s - 1) * (s - 2) * (s - 3) * (s - 4) * (s - 5)),
        ([-0.5] * 5, (s + sympy.Rational(1, 2)) ** 5),
        ([1j, -1j, 1j, -1j, 0], s * (s**2 + 1) ** 2),
        ("[-1+2j, -1-2j, 3, 3, 3]", (s**2 + 2 * s + 5) * (s - 3) ** 3),
        ("1, 1, 1, 1, 2", (s - 1) ** 4 * (s - 2)),
        ("2s^5 - 2s - 2", s**5 - s - 1),
        (s**5 + 7, s**5 + 7),
        ((ec.z**2 + 2) * ec.z**3, (s**2 + 2) * s**3),
    ],
)
def test_poles_are_placed(indices, poles, expected):
    A, B = planted(indices)
    assert charpoly(A - B @ ec.place(A, B, poles)) == sympy.expand(expected)
    assert charpoly(A.T - ec.place_observer(A.T, B.T, poles) @ B.T) == sympy.expand(expected)


def test_repeated_poles_get_the_shortest_blocks():
    A, B = planted((3, 2, 1))
    assert blocks_at_zero(A - B @ ec.place(A, B, [0] * 6)) == (3, 2, 1)


@pytest.mark.parametrize("indices", [(3, 2, 1), (2, 2, 2), (4, 1, 1)])
def test_invariant_factors_follow_rosenbrock(indices):
    A, B = planted(indices, 1)
    for at_zero in partitions(2):
        for complex_pair in partitions(2):
            pairs = list(zip((*at_zero, 0, 0), (*complex_pair, 0, 0)))[:3]
            factors = [f"s^{a} (s^2+1)^{b}" for a, b in pairs]
            degrees = [a + 2 * b for a, b in pairs]
            if all(sum(degrees[:k]) >= sum(indices[:k]) for k in (1, 2, 3)):
                M = A - B @ ec.place(A, B, invariant_factors=factors[::-1])
                assert blocks_at_zero(M) == at_zero
                assert blocks_at_zero(M @ M + M**0)[::2] == complex_pair
            else:
                with pytest.raises(ec.NoSolution, match="partial sum") as refusal:
                    ec.place(A, B, invariant_factors=factors)
                witness = refusal.value.witness
                assert witness.partial_sum == sum(degrees[: witness.position]) < witness.required


def test_unreachable_modes_stay():
    A, B = planted((2, 1), hidden=[[2, 1], [0, 3]])
    expected = sympy.expand((s - 2) * (s - 3) * s**3)
    assert charpoly(A - B @ ec.place(A, B, [0, 0, 0, 2, 3])) == expected
    assert charpoly(A - B @ ec.place(A, B, [0, 0, 0])) == expected
    with pytest.raises(ec.NoSolution, match="no input reaches the mode 3,") as refusal:
        ec.place(A, B, [0, 0, 0, 0, 2])
    assert refusal.value.witness.modes == (3,)
    with pytest.raises(ec.NoSolution, match="no output sees the modes 2, 3,"):
        ec.place_observer(A.T, B.T, [0] * 5)


def test_an_unreachable_mode_can_join_a_block_or_stay_apart():
    A, B = planted((2,), hidden=[[2]])
    for factors, blocks in ((["(s-2)^3"], (3,)), (["s-2", "(s-2)^2"], (2, 1))):
        assert blocks_at_zero(A - B @ ec.place(A, B, invariant_factors=factors) - A**0 * 2) == blocks


def test_parameters_models_and_empty_plants():
    K = ec.place("[0 1; 0 a]", "[0; b]", "s^2 + 2 zeta*w*s + w^2")
    assert ec.matrix("[w^2/b, (a + 2 zeta*w)/b]") == K
    assert K.conditions == (ec.scalar("b"),)
    G = ec.ss("1/s^2")
    assert ec.place(G, [-1, -1]) == ec.place(G, poles="(s+1)^2") == ec.place(G.A, G.B, [-1, -1])
    assert ec.place(ec.ss(5), []).shape == (1, 0)


def test_agrees_with_python_control_for_one_input():
    import control
    import numpy

    random = Random(3)
    A, B = planted((4,), 3)
    poles = [random.randint(-9, 9) / 10 for _ in range(4)]
    K = control.acker(numpy.array(A), numpy.array(B), poles)
    assert numpy.allclose(numpy.array(ec.place(A, B, poles)), K)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "poles is missing"),
        ({"poles": [1]}, "there are 1, but the model has 2 states"),
        ({"poles": [1, 2, 1]}, "a list holds poles"),
        ({"poles": [1j, 2]}, "lacks its conjugate"),
        ({"poles": "0 s"}, "zero polynomial"),
        ({"invariant_factors": ["s+1", "s+2"]}, "does not divide"),
        ({"invariant_factors": ["s^2"], "poles": [1, 1]}, "the product of invariant_factors"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(ec.InputError, match=message):
        ec.place("[1 1; 0 1]", [0, 1], **arguments)


def test_linking_many_registers_keeps_the_numbers_short():
    G = ec.ss(ec.append(*[ec.z**-6] * 8))
    K = ec.place(G, invariant_factors=["z^48"])
    assert ec.is_deadbeat(G, K).witness.structure == (48,)
    assert set(K.entries) <= {-1, 0, 1}


def test_badly_scaled_pair():
    A, B = ec.Matrix.diagonal(range(1, 16)), ec.matrix([[1]] * 15)
    assert (rational(A - B @ ec.place(A, B, [0] * 15)) ** 15).is_zero_matrix
