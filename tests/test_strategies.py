import pytest
import sympy
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import exactctrl as ec
from exactctrl import strategies as ecs
from tests import oracles

s = sympy.Symbol("s")
COUNT = st.integers(0, 3)
SHRINK = settings(phases=[Phase.generate, Phase.shrink], database=None)


@given(st.tuples(COUNT, COUNT, COUNT), st.booleans(), st.data())
def test_root_counts(counts, dt, data):
    assert oracles.root_counts(data.draw(ecs.polynomials_with_root_counts(*counts, dt=dt)), dt) == counts


@given(ecs.unimodular_matrices(st.integers(0, 4)), ecs.invertible_matrices())
def test_determinants_are_units(U, T):
    assert oracles.minor_gcd(U.to_sympy(), U.nrows, s) == 1
    assert T.to_sympy().det() != 0


@settings(max_examples=15)
@given(ecs.matrices_with_smith_form([1, "s", "s^2(s+1)"], (3, 4)))
def test_smith_form(M):
    assert [oracles.minor_gcd(M.to_sympy(), k, s).as_expr() for k in (1, 2, 3)] == [1, s, s**4 + s**3]


@given(st.lists(st.integers(1, 3), max_size=3), COUNT, st.data())
def test_indices(indices, extra, data):
    A, B = data.draw(ecs.reachable_pairs(indices, dependent_inputs=extra))
    assert oracles.indices(A.to_sympy(), B.to_sympy()) == tuple(sorted(indices, reverse=True))
    assert B.ncols == len(indices) + extra


@given(st.booleans(), st.data())
def test_minimality_and_stability(dt, data):
    G, H = data.draw(ecs.minimal_systems(0, 5, dt=dt)), data.draw(ecs.nonminimal_systems(stable=True, dt=dt))
    assert (oracles.hankel_rank(G), G.is_discrete) == (G.nstates, dt)
    assert oracles.hankel_rank(H) < H.nstates
    assert oracles.root_counts(H.A.charpoly(H.var), dt) == (H.nstates, 0, 0)


@given(ecs.nonminimum_phase_plants(strictly_proper=True), ecs.bounded_signals())
def test_tracking_problems(G, r):
    assert oracles.root_counts(G.den, False)[0] == G.den.degree > G.num.degree
    assert oracles.root_counts(G.num, False)[1] == 0 < oracles.root_counts(G.num, False)[2]
    assert oracles.root_counts(r.den, False)[2] == 0 <= r.num.degree < r.den.degree
    assert oracles.root_counts(r.den.gcd(r.den.derivative()), False)[1] == 0


def meets_theorem_1(G):
    L, d = G.L.to_sympy(), G.d.to_sympy()
    sizes = range(2, min(G.shape) + 1)
    divisible = all(sympy.rem(m, d ** (k - 1), s) == 0 for k in sizes for m in oracles.minors(L, k))
    return divisible and G.L.degree <= G.d.degree


@settings(max_examples=15)
@given(ecs.realizable_forms(3), ecs.unrealizable_forms(3, inputs=st.integers(1, 3)))
def test_realizability(good, bad):
    assert meets_theorem_1(good)
    assert not meets_theorem_1(bad)


@pytest.mark.parametrize(
    ("strategy", "smallest"),
    [
        (ecs.stable_polynomials(), ec.poly("s+1")),
        (ecs.unimodular_matrices(2), ec.polymatrix("eye(2)")),
        (ecs.nonminimum_phase_plants(), ec.tf("(s-1)/(s+1)")),
        (ecs.reachable_pairs(st.lists(st.integers(1, 2), min_size=1)), (ec.matrix(0), ec.matrix(1))),
        (ecs.bounded_signals(), ec.tf("1/s")),
        (ecs.minimal_systems(), ec.ss(-1, 1, 1)),
        (ecs.realizable_forms(), ec.ctf("[0 0; 0 0]", "s+1")),
        (ecs.unrealizable_forms(), ec.ctf("eye(2)", "s")),
    ],
)
def test_shrinking_ends_at_a_textbook_case(strategy, smallest):
    assert find(strategy, lambda _: True, settings=SHRINK) == smallest


def test_a_failure_shrinks_to_short_numbers():
    p = find(ecs.stable_polynomials(), lambda p: p.degree > 1, settings=SHRINK)
    assert p in (ec.poly("(s+1)^2"), ec.poly("s^2+s+1"))


@pytest.mark.parametrize(
    "strategy",
    [
        ecs.polynomials(3, 2),
        ecs.matrices_with_smith_form(["s", "s+1"]),
        ecs.matrices_with_smith_form([1], (1, 2, 3)),
        ecs.reachable_pairs([0]),
        ecs.reachable_pairs(3),
    ],
)
def test_impossible_requests_are_refused(strategy):
    with pytest.raises(ec.InputError):
        find(strategy, lambda _: True, settings=SHRINK)
