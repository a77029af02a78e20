"""How near the optimum a design and its lower bound come, against optima that need no Riccati equation."""

import random
from fractions import Fraction
from math import prod

import mpmath
import pytest

import exactctrl as ec
from exactctrl.design.hinf import assumptions, candidates, doubles, impossibility, screening
from exactctrl.design.hinf.riccati import Game, ManyDigits
from exactctrl.design.hinf.search import Search
from exactctrl.systems.frequency import hinf_norm

s = ec.tf("s")
WEIGHT = (s / 10 + 1) / (s + Fraction(1, 10))


def pick_optimum(points, values):
    """The least norm of a stable function with these real values at these points right of the axis."""
    with mpmath.workdps(80):
        x, w = (
            [mpmath.mpf(q.numerator) / q.denominator for q in map(Fraction, xs)] for xs in (points, values)
        )
        kernel, W = mpmath.matrix([[1 / (a + b) for a in x] for b in x]), mpmath.diag(w)
        return float(mpmath.sqrt(max(z.real for z in mpmath.eig(kernel**-1 * W * kernel * W)[0])))


def least_effort(poles, zeros=()):
    """A plant with these unstable poles, and the least norm of `K S`, which is `1/P` at each of them."""
    P = prod((s + z for z in zeros), start=s**0) / prod(s - p for p in poles)
    # K S is zero at the poles. Without those zeros, it has the values of this function there.
    return P, pick_optimum(
        poles, [prod(Fraction(p + q) for q in poles) / prod(p + z for z in zeros) for p in poles]
    )


def least_sensitivity(zeros, lags):
    """A stable plant with these unstable zeros, and the infimum of the norm of `WEIGHT S`."""
    P = prod(z - s for z in zeros) / (s + 1) ** (len(zeros) + lags)
    return P, pick_optimum(zeros, [WEIGHT(z).to_fraction() for z in zeros])


def in_doubles(design):
    return {trial.digits for trial in design.trials} == {16}


@pytest.mark.parametrize("gap", [1e-3, 1e-7])
@pytest.mark.parametrize("poles", [(1, 2), (Fraction(1, 100), 3, 50), range(1, 11)])
def test_a_regular_design_uses_its_gap_and_no_more(poles, gap):
    """Ten poles give an `X` that doubles cannot resolve in the coordinates of the plant."""
    P, optimum = least_effort(poles, zeros=(7,))
    design = ec.mixsyn(P, w2=1, gap=gap)
    assert 1 - gap / 10 < float(design.lower) / optimum < 1
    assert 1 + gap * 0.8 < float(design.gamma) / optimum < 1 + gap
    assert in_doubles(design) and len(design.trials) < 80


@pytest.mark.parametrize(("zeros", "lags"), [((1, 3), 1), ((Fraction(1, 2), 2, 5), 2), ((2,), 4)])
def test_a_singular_design_comes_within_its_gap_of_the_infimum(zeros, lags):
    P, infimum = least_sensitivity(zeros, lags)
    design = ec.mixsyn(P, WEIGHT)
    assert 1 - 0.0025 < float(design.lower) / infimum < 1
    assert 1 + 0.002 < float(design.gamma) / infimum < 1 + 0.005
    assert in_doubles(design)
    # A constant a hundred times as large would not have done.
    larger = ec.mixsyn(P, WEIGHT, design.regularization.eps2 * 100)
    assert float(larger.lower) / infimum > 1.002


def test_a_plateau_does_not_end_the_search():
    """Until `eps2` is under the gain of the plant, it changes nothing. Irrational data leave no proof."""
    P, infimum = least_sensitivity((1,), 1)
    design = ec.mixsyn(P * ec.scalar("sqrt(2)/10^8"), WEIGHT)
    assert 1 < float(design.gamma) / infimum < 1.005


@pytest.mark.parametrize("scale", ["1e-200", "1e200"])
def test_levels_past_the_range_of_doubles(scale):
    P, optimum = least_effort((1, 2))
    design = ec.mixsyn(P, w2=scale)
    assert 0.9999 < float(design.lower / ec.scalar(scale)) / optimum < 1
    assert 1 < float(design.gamma / ec.scalar(scale)) / optimum < 1.001


@pytest.mark.parametrize("shrink", ["1/2", "1e-90"])
def test_doubles_that_lose_their_digits_do_not_loosen_a_singular_design(monkeypatch, shrink):
    """Under small constants they refuse levels that are attainable, and do so in every basis."""
    honest = doubles.Doubles.attempt

    def pessimistic(self, gamma):
        is_stiff = max(map(abs, self._sides[0].game.G.entries)) > 1e5
        return honest(self, gamma * ec.scalar(shrink) if is_stiff else gamma)

    monkeypatch.setattr(doubles.Doubles, "attempt", pessimistic)
    P, infimum = least_sensitivity((2,), 2)
    design = ec.mixsyn(P, WEIGHT)
    assert not in_doubles(design) and 0.9975 * infimum < design.lower < design.gamma < 1.005 * infimum


def wide_plant(seed, discrete=False):
    """Eight states, and four disturbances and errors. `D11` and `D22` are not zero."""
    rng = random.Random(seed)

    def block(rows, columns):
        return ec.matrix([[rng.randint(-9, 9) for _ in range(columns)] for _ in range(rows)]) / 10

    return ec.ss(block(8, 8) / 2, block(8, 6), block(6, 8), block(6, 6), discrete)


@pytest.mark.parametrize("seed", range(2))
def test_doubles_name_the_condition_that_multiple_precision_names(seed):
    design = ec.hinfsyn(wide_plant(seed), 2, 2)
    stage = Search(design.plant, design.regularization, ec.scalar("0.001")).stage(0)
    precise = ManyDigits([Game.of(design.plant), Game.of(design.plant.T)], 30)
    levels = [design.gamma, *(design.lower / 2**k for k in range(6))]
    expected = [precise.attempt(level).failure for level in levels]
    assert len(set(expected)) >= 3
    for arithmetic in stage.doubles():
        assert [arithmetic.attempt(level).failure for level in levels] == expected


@pytest.mark.parametrize("discrete", [False, True])
def test_screening_changes_no_design_and_leaves_one_proof(monkeypatch, discrete):
    P, proofs, honest = wide_plant(3, discrete), [], candidates.prove
    monkeypatch.setattr(candidates, "prove", lambda *arguments: proofs.append(1) or honest(*arguments))
    design = ec.hinfsyn(P, 2, 2, gap=1e-5)
    assert len(proofs) == 1 and design.digits > 4
    monkeypatch.setattr(candidates, "plainly_fails", lambda *_: False)  # the proof must then reject them
    assert ec.hinfsyn(P, 2, 2, gap=1e-5).K == design.K and len(proofs) > 3


def test_a_wrong_peak_from_doubles_drops_nothing(monkeypatch):
    design = ec.hinfsyn(wide_plant(3), 2, 2)
    assert screening.plainly_fails(design.closed_loop, design.lower * ec.scalar("0.99"))
    monkeypatch.setattr(screening.Response, "likely_peak", lambda *_: (1j, 1e9))
    assert not screening.plainly_fails(design.closed_loop, design.gamma)


def test_a_wrong_solution_in_doubles_proves_no_lower_bound(monkeypatch):
    design, honest = ec.hinfsyn(wide_plant(0), 2, 2), doubles._stabilizing
    monkeypatch.setattr(doubles, "_stabilizing", lambda H: (x := honest(H)) and x._replace(X=-x.X))
    refuter = impossibility.Refuter(design.plant, (True, True))
    assert refuter.obstruction(design.gamma) is None and refuter.obstruction(design.lower)


def test_wide_bounds_on_a_solution_are_narrowed(monkeypatch):
    """Far under the optimum, the negative eigenvalue of `X` is tiny, and the upper bound may hide it."""
    honest = impossibility.pair_from_doubles

    def wide(equation):
        low, high = honest(equation)
        return low, high + high**0 * sum(map(abs, high.entries))

    monkeypatch.setattr(impossibility, "pair_from_doubles", wide)
    with pytest.raises(ec.NoSolution, match="negative eigenvalue"):
        ec.mixsyn("(1 - s)/(s + 2)", "(s + 1)/(s + 1/2)", gamma=0.1)


def test_a_stiff_published_plant(plants):
    """Its constants go down to 1e-12."""
    design = ec.hinfsyn(ec.load(plants / "compleib" / "ROC4.json"), 2, 2)
    assert in_doubles(design) and design.gamma <= design.lower * ec.scalar("1.005")


def as_if_large(monkeypatch):
    for module in (hinf_norm, screening, candidates):
        monkeypatch.setattr(module, "LARGE_LOOP", 1)


@pytest.mark.parametrize("P", ["1/(s^2 + s/10 + 1)", "(s - 3)/((s - 1)(s + 2))", "1/((z - 2)(z - 1/3))"])
def test_a_large_loop_gets_the_same_design_from_a_storage_matrix(monkeypatch, P):
    weight = "(z/2)/(z - 9/10)" if "z" in P else WEIGHT
    plain = ec.mixsyn(P, weight, 1)
    as_if_large(monkeypatch)
    design = ec.mixsyn(P, weight, 1)
    assert "energy" in str(ec.explain(design)) and "energy" not in str(ec.explain(plain))
    assert (design.K, design.gamma, design.lower) == (plain.K, plain.gamma, plain.lower)
    assert design.proof == plain.proof
    monkeypatch.setattr(screening.Response, "looks_unstable", lambda _: True)
    assert ec.mixsyn(P, weight, 1).K == plain.K


def test_past_the_limit_of_work_only_doubles_may_steer(monkeypatch):
    as_if_large(monkeypatch)
    problem = "1/((s + 1)(s + 2)(s - 1))", WEIGHT, 1
    plain = ec.mixsyn(*problem)
    with ec.limits(work=100):
        assert ec.mixsyn(*problem).lower == plain.lower > 0
        monkeypatch.setattr(impossibility, "pair_from_doubles", lambda _: None)
        design = ec.mixsyn(*problem)
        assert (design.K, design.lower) == (plain.K, 0)
        monkeypatch.setattr(hinf_norm, "storage_matrix", lambda *_: None)
        with pytest.raises(ec.LimitExceeded, match="no storage matrix"):
            ec.mixsyn(*problem)
        monkeypatch.setattr(doubles.Doubles, "of", lambda *_: None)
        with pytest.raises(ec.LimitExceeded, match="double precision does not resolve"):
            ec.mixsyn(*problem)


def test_a_vector_shows_a_spectral_radius_only_above_the_level():
    X, Y = ec.matrix("[2 1; 1 1]"), ec.matrix("[1 0; 0 0]")  # the eigenvalues of XY are 2 and 0
    shown = [impossibility._shows_radius(X, Y, ec.scalar(level)) for level in ("1.999", "2", "3")]
    assert shown == [True, False, False]


@pytest.mark.parametrize("hidden", ["[-1 1; -1 0]", "[0 1; -4 0]"])
@pytest.mark.parametrize("zeros", ["s + 1", "s^2 + 9"])
def test_minors_decide_the_ranks_of_a_large_plant_as_its_zeros_do(monkeypatch, hidden, zeros):
    chain = ec.ss(ec.tf(f"[{zeros}, 1; 2({zeros}), 0; 1, 1]") / (s + 2) ** 2)
    rest = ec.Matrix.block_diagonal([ec.matrix(hidden), ec.Matrix.diagonal(range(-30, 0))])
    A, B, C, D = chain[:, [1, 0]].matrices
    B, C = ec.Matrix.vstack([B, ec.Matrix.zeros(32, 2)]), ec.Matrix.hstack([C, ec.Matrix.zeros(3, 32)])
    P = ec.ss(ec.Matrix.block_diagonal([A, rest]), B, C, D)
    assert assumptions.multiple_of_zeros(P[:2, 1])
    quick = ec.hinf_assumptions(P, 1, 1).witness
    assert bool(quick.control_pencil) == (zeros == "s + 1" and hidden == "[-1 1; -1 0]")
    monkeypatch.setattr(assumptions, "multiple_of_zeros", lambda _: None)
    assert ec.hinf_assumptions(P, 1, 1).witness == quick


@pytest.mark.parametrize("P, weight", [("1/(s^2 + s/10 + 1)", WEIGHT), ("1/(z^2 + 1/2)", "(z/2)/(z - 9/10)")])
def test_a_large_loop_is_drawn_from_doubles_that_refinement_confirms(monkeypatch, P, weight):
    pytest.importorskip("matplotlib")
    import numpy
    from matplotlib.figure import Figure

    from exactctrl.present.plots import frequency, hinf

    design = ec.mixsyn(P, weight, 1)
    w, values = hinf._curves_in_doubles(design.closed_loop, None, None)
    assert numpy.allclose(values, frequency._singular_values(design.closed_loop, w), rtol=1e-6)
    monkeypatch.setattr(hinf, "LARGE_LOOP", 1)
    monkeypatch.setattr(hinf, "sigma", None)
    ax = Figure().subplots()
    hinf.closed_loop(ax, design)
    assert numpy.array_equal(ax.lines[0].get_xdata(), w)
    monkeypatch.setattr(screening.Response, "refined_gain", lambda *_: 0)
    assert hinf._curves_in_doubles(design.closed_loop, None, None) is None


def test_the_certificate_of_too_large_a_loop_is_refused():
    for design in (ec.mixsyn("1/(s + 1)", WEIGHT, 1), ec.hinfsyn(ec.augw("1/(s + 1)", WEIGHT, 1), 1, 1)):
        with ec.limits(work=63), pytest.raises(ec.LimitExceeded, match="certifying a closed loop"):
            ec.certify(design)
