import pickle
import random
from itertools import product

import pytest
import sympy

import exactctrl as ec
from benchmarks.regions import rows

BOX = ["2 <= a <= 3", "1 <= b <= 3"]


@pytest.mark.parametrize("row", [row for row in rows() if "L-1011" not in row[0]], ids=lambda row: row[0])
def test_reference_values(row):
    _, quantifier, arguments, where, expected = row
    result = quantifier(*arguments, where=where)
    assert ({str(c.where): c.answer for c in result} if quantifier is ec.cases else bool(result)) == expected


def test_the_aircraft(plants):
    for name, quantifier, arguments, where, expected in rows():
        if name.startswith("L-1011"):
            assert bool(quantifier(*arguments, where=where)) == expected


@pytest.mark.parametrize(
    ("claim", "where", "method"),
    [
        (["(s + a)^2 == s^2 + 2a*s + a^2"], None, "expansion"),
        (["[a, 1]*[1; -a] = 0"], None, "expansion"),
        (["a + 1/a >= 2"], "a > 0", "roots"),
        (["a^2 + b^2 >= 2a*b"], None, "z3"),
        (["a*b < 1 or (a > 1 and b > 0)"], "0 < b < 1, a < 5", "subdivision"),
        ([ec.is_stable, "s^3 + a*s^2 + 2s + b"], BOX, "kharitonov"),
        ([ec.is_stable, "s^3 + a*s^2 + 2s + b"], ["2 < a <= 3", "1 <= b <= 4"], "subdivision"),
        ([ec.is_stable, "z^2 + z/a - b/9"], BOX, "subdivision"),
        ([ec.is_stable, "1/(T*s + 1)"], "T >= 0", "cases"),
        ([ec.is_stable, "[K/(s+1), 0; 0, K/(s+1)]"], None, "expansion"),
        ([ec.is_internally_stable, "1/(s^2 + s)", "kp + kd*s"], "kp, kd > 0", "subdivision"),
        ([ec.hinf_norm_below, "[1/(z - a), 0; 1, 1/z]", 4], "0 <= a <= 1/2", "subdivision"),
        ([ec.is_right_coprime, "a*s + 1", "a*s + 2"], None, "cases"),
        ([ec.is_stabilizable, "[a, 0; 0, 1]", "[0; 1]"], "a < 0", "cases"),
    ],
)
def test_true_claims(claim, where, method):
    verdict = ec.for_all(*claim, where=where)
    assert verdict and verdict.witness.method == method and ("z3" in verdict.reason) == (method == "z3")
    assert pickle.loads(pickle.dumps(verdict)) == verdict


@pytest.mark.parametrize(
    ("claim", "where", "values"),
    [
        (["1/a^2 > 0"], None, {"a": 0}),
        ([ec.is_stable, "s^3 + (a+b+1)*s^2 + (a+b+3)*s + 1 + 6a + 6b + 2a*b"], "a, b > 0", {"a": 1, "b": 1}),
        ([ec.is_stable, "a*s + a"], None, {"a": 0}),
        ([ec.is_stable, "[-1, 1/a; 0, -1]"], None, {"a": 0}),
        ([ec.is_stable, "z + a"], "-1 < a <= 1", {"a": 1}),
        ([ec.is_internally_stable, 1, "k"], None, {"k": -1}),
        ([ec.hinf_norm_below, "1/(z - a)", 2], "-1/2 <= a < 1/2", {"a": "-1/2"}),
        ([ec.hinf_norm_below, "a*s/(s + 1)", 1], "0 < a <= 1", {"a": 1}),
        ([ec.is_reachable, "[2, 0; 0, a^2]", "[1; 1]"], "a > 0", {"a": "sqrt(2)"}),
        ([ec.is_observable, "[0, 1; -2, -3]", "[a, 1]"], "a < 2", {"a": 1}),
        ([ec.is_left_coprime, "s + a", "s^2 - 2"], "a < 0", {"a": "-sqrt(2)"}),
        ([lambda p: ec.is_stable(p), "s + a^2"], None, {"a": 0}),
    ],
)
def test_a_single_bad_point_is_found(claim, where, values):
    verdict = ec.for_all(*claim, where=where)
    assert not verdict and verdict.witness.values == {name: ec.scalar(x) for name, x in values.items()}


def test_the_gain_of_a_sampled_loop():
    loop = ec.feedback(ec.scalar("K") * ec.c2d("1/(s^2 + s + 1)", 1))  # stable for -1 < K < 2.6154568
    assert ec.for_all(ec.is_stable, loop, where="0 < K < 2.615")
    assert ec.for_all(ec.is_stable, loop, where="0 < K < 2.616").witness.values["K"] > 2.6154


def test_examples_at_special_values():
    assert ec.exists(ec.is_stable, "(s - a)/((s - 1)(s + 2))").witness.values == {"a": 1}
    assert ec.exists(ec.is_stable, "m*s + c", where="m <= 0, c > 0").witness.values["m"] == 0
    assert ec.exists(ec.is_stable, "(a*s^2 + 1)/(s + 1)").witness.values == {"a": 0}
    values = ec.exists(ec.is_realizable, "[1, a; b, 1]", "s").witness.values
    assert values["a"] * values["b"] == 1
    assert not ec.exists(ec.is_internally_stable, "1/(s - 1)^3", "k")


def test_an_example_must_meet_the_bound_at_every_frequency():
    G = "1/(s^2 + 2*zeta*s + 1)"
    assert ec.exists(ec.hinf_norm_below, G, "25/24", where="0 < zeta < 0.61").witness.values["zeta"] > 0.6
    assert not ec.exists(ec.hinf_norm_below, G, "25/24", where="0 < zeta < 0.59")


def random_problem(rng):
    def c():
        return f"({rng.choice(['0', '1', '2', '-1', 'a', 'b', 'a - b', 'a + 1', 'a*b'])})"

    x = rng.choice("sz")
    G = f"({c()}*{x} + {c()})/(2*{x}^2 + {c()}*{x} + {c()})"
    A, B = f"[{c()}, {c()}; {c()}, {c()}]", f"[{c()}; {c()}]"
    return rng.choice(
        [
            (ec.is_stable, ec.tf(G)),
            (ec.is_stable, ec.poly(f"{c()}*{x}^2 + 2*{x} + {c()}")),
            (ec.is_internally_stable, ec.tf(G), ec.tf(c())),
            (ec.hinf_norm_below, ec.tf(G), ec.scalar(2)),
            (ec.is_reachable, ec.matrix(A), ec.matrix(B)),
            (ec.is_right_coprime, ec.polymatrix(f"{c()}*s + {c()}"), ec.polymatrix(f"s^2 + {c()}")),
        ]
    )


def test_against_substitution_on_a_grid():
    rng, proved = random.Random(4), 0
    for _ in range(24):
        function, *arguments = random_problem(rng)
        grid = [{"a": a, "b": b} for a, b in product((0, 0.5, 1), (0.5, 1))]
        seen = {bool(function(*(x.subs(point) for x in arguments))) for point in grid}
        where = ["0 <= a <= 1", "1/2 <= b <= 1"]
        for quantifier, sought in ((ec.for_all, False), (ec.exists, True)):
            verdict = quantifier(function, *arguments, where=where)
            if verdict.holds == sought:
                assert function(*(x.subs(verdict.witness.values) for x in arguments)).holds == sought
            else:
                assert sought not in seen, (function, arguments)
                proved += 1
    assert proved > 8


@pytest.mark.parametrize(
    ("function", "x"),
    [
        (ec.root_counts, "s^2 + a*s + b"),
        (ec.root_counts, "a*s + b^2 + 1"),
        (ec.mcmillan_degree, "(s + a)/((s + b)(s^2 - 2))"),
        (ec.mcmillan_degree, "[1, a; b, 1]/s"),
    ],
)
def test_cases_are_disjoint_and_cover_and_are_right(function, x):
    found, model = ec.cases(function, x), (ec.poly if function is ec.root_counts else ec.tf)(x)
    for a, b in product((-1, 0, 1, "sqrt(2)"), repeat=2):
        (case,) = [case for case in found if {"a": a, "b": b} in case.where]
        assert case.answer == function(model.subs(a=a, b=b))


def test_cases_that_are_refused_or_unknown():
    generic, special = ec.cases(ec.dcgain, "1/(s + a)")
    assert generic.answer == ec.scalar("1/a") and isinstance(special.answer, ec.NoSolution)
    _, circle = ec.cases(ec.is_reachable, "[1, 0; 0, a^2 + b^2]", "[1; 1]")
    assert isinstance(circle.answer, ec.Undecided) and "unknown" in str(circle)
    _, origin = ec.cases(ec.is_reachable, "[0, 0; 0, a^2 + b^2]", "[1; 1]")
    assert origin.values == {"a": 0, "b": 0} and origin.answer.holds is False


def test_assumptions_narrow_the_region():
    with ec.assuming("a > 0", "unused > 0"):
        verdict = ec.for_all(ec.is_stable, "s + a + b", where="b > 0")
    assert verdict and [str(x) for x in verdict.assumed] == ["a > 0"]


def test_sympy_relations():
    a, b = sympy.symbols("a b")
    assert ec.for_all(a * b > 1, where=(a > 1) & (b >= 1)) and not ec.exists(sympy.Eq(a**2, -1))


@pytest.mark.parametrize(
    ("claim", "where", "message"),
    [
        (["a => 1"], None, "write >="),
        (["a + 1"], None, "compares nothing"),
        (["a > 0"], "0 < a, b < 1", "for one name or for several"),
        (["a > 0"], "a < 1,5", "compares nothing"),
        (["a > 0"], "a > 1, b > 1 or c > 1", "use brackets"),
        (["a > 0"], "a > 1, a < 0", "contradict"),
        (["s + a > 0"], None, "claim"),
        (["a > 0", "a > 1"], None, "where="),
        ([ec.is_stable("s + 1")], None, "not a Verdict"),
        ([ec.is_stable], None, "do not fit is_stable"),
        ([ec.mcmillan_degree, "1/(s + a)"], None, "not a Verdict"),
        ([lambda p=ec.poly("s + a^2"): ec.is_stable(p)], None, "inside it"),  # noqa: B008
    ],
)
def test_bad_input(claim, where, message):
    with pytest.raises(ec.InputError, match=message):
        ec.for_all(*claim, where=where)


@pytest.mark.parametrize(
    ("claim", "hole"),
    [("a/a = 1", 0), ("(a^2-1)/(a-1) = a+1", 1), ("a^2 * a^-2 > 0", 0), ("[s*(a-2)/(a-2), 1] = [s, 1]", 2)],
)
def test_a_claim_fails_where_it_divides_by_zero_as_written(claim, hole):
    assert ec.for_all(claim).witness.values == {"a": hole}
    assert ec.for_all(claim, where=f"a != {hole}")
