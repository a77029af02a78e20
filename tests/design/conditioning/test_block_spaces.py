"""The Jordan blocks that a robust gain aims at, and the solutions of `A X - B U = X J` for each."""

from itertools import accumulate
from math import prod

import numpy
import pytest
from scipy.linalg import null_space

import exactctrl as ec
from exactctrl.design.conditioning.gains import _jordan_block, _shortest_blocks, _Spaces
from exactctrl.design.state_feedback.brunovsky import Brunovsky
from tests.feedback_oracles import partitions, planted


@pytest.mark.parametrize("p", ["s^6", "(s+1)^3 (s+2)^3", "(s+1)^4 (s+2) s", "(s^2+1)^2 (s+1)^2", "(s^2+1)^3"])
def test_the_blocks_pass_rosenbrocks_test_and_the_longest_is_as_short_as_can_be(p):
    p = ec.poly(p)

    def passes(shares, indices):
        degrees = [sum(f.degree * k[i] for f, k in shares if i < len(k)) for i in range(len(indices))]
        return all(a >= b for a, b in zip(accumulate(degrees), accumulate(indices)))

    for indices in partitions(6):
        blocks = _shortest_blocks(p, indices)
        assert prod(f**k for f, k in blocks) == p
        assert passes([(f, [k for g, k in blocks if g == f]) for f, _ in p.factors()], indices)
        choices = [[]]
        for f, copies in p.factors():
            choices = [[*choice, (f, k)] for choice in choices for k in partitions(copies)]
        least = min(max(k[0] for _, k in choice) for choice in choices if passes(choice, indices))
        assert max(k for _, k in blocks) == least, indices


@pytest.mark.parametrize("f", ["s+3", "s^2+2s+50", "s^2-200", "s^3+20s^2+3s+100", "s^4+s+30"])
def test_a_block_is_nearly_normal_and_its_copies_are_chained(f):
    f = ec.poly(f)
    J = numpy.array(_jordan_block(f, 1))
    assert numpy.linalg.norm(J @ J.T - J.T @ J) <= 1e-4 * numpy.linalg.norm(J) ** 2
    chained = _jordan_block(f, 3)
    assert chained.charpoly(f.var) == f**3
    links = numpy.array(chained) - numpy.kron(numpy.eye(3), J)
    assert links == pytest.approx(numpy.eye(3 * f.degree, k=f.degree))


@pytest.mark.parametrize(("f", "power"), [("s+1", 1), ("s", 2), ("s^2+1", 1)])
@pytest.mark.parametrize(
    ("indices", "hidden"),
    [((3, 1), None), ((2, 2, 1), None), ((2, 1), [[0, 1], [0, 0]]), ((2,), [[0, 2], [-0.5, 0]])],
)
def test_the_basis_spans_all_the_solutions(indices, hidden, f, power):
    A, B = planted(indices, hidden=hidden and ec.matrix(hidden).to_sympy())
    (n, m), J = B.shape, _jordan_block(ec.poly(f), power)
    basis = numpy.array(_Spaces(Brunovsky(A, B), ec.Matrix.identity(m), range(n), True).basis(J))
    A, B, J = map(numpy.array, (A, B, J))
    equation = numpy.kron(numpy.hstack([A, -B]), numpy.eye(len(J))) - numpy.kron(numpy.eye(n, n + m), J.T)
    assert equation @ basis.T == pytest.approx(0, abs=1e-8)
    assert numpy.linalg.matrix_rank(basis) == len(basis) == null_space(equation, 1e-10).shape[1]
