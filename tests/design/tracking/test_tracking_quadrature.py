"""Random plants with decimal coefficients, against root formulas and quadrature in mpmath."""

import random

import mpmath as mp
import pytest

import exactctrl as ec


def random_plant(order, rng):
    d = ec.poly(1)
    while d.degree < order:
        pair = d.degree < order - 1 and rng.random() < 0.6
        d *= ec.poly([1, *(round(rng.uniform(0.5, 4), 2) for _ in range(1 + pair))])
    return ec.tf([round(rng.uniform(-9, 9), 3) for _ in range(order - rng.randint(0, 1))], d)


def coefficients(p):
    return [mp.mpf(c.evalf(40)) for c in p.coeffs]


def function(G):
    num, den = coefficients(G.num), coefficients(G.den)
    return lambda s: mp.polyval(num, s) / mp.polyval(den, s)


def roots(p):
    return mp.polyroots(coefficients(p), maxsteps=300, extraprec=100)


def energy(density, near):
    """The integral over the axis, in pieces that end at the frequencies of the nearby singular points."""
    cuts = sorted({0, *(round(float(abs(mp.im(x))), 4) for x in near), 20})
    return mp.quad(lambda w: density(1j * w), [*cuts, mp.inf]) / mp.pi


@pytest.mark.parametrize("order", [3, 5, 7, 9, 12])
def test_against_quadrature(order):
    G, r, delta = random_plant(order, random.Random(order)), ec.laplace("1 - exp(-2t)"), ec.scalar("0.9")
    best = ec.tracking(G, r)
    design = best.weighted(delta)
    with mp.workdps(25):
        g, ref, star, e, u = map(function, (G, r, best.optimal_error, design.error, design.input))
        weight, point = mp.mpf(9) / 10, mp.mpc(0.3, 0.7)

        zeros = [z for z in roots(G.num) if mp.re(z) > 0]
        residues = mp.lu_solve(
            [[1 / (z + x.conjugate()) for x in zeros] for z in zeros], [-ref(z) for z in zeros]
        )
        assert abs(star(point) - sum(c / (point + z.conjugate()) for c, z in zip(residues, zeros))) < 1e-18
        assert mp.almosteq(
            energy(lambda s: abs(star(s)) ** 2, zeros), mp.mpf(best.optimal_cost.evalf(30)), 1e-16
        )

        def deviation(s):
            with mp.workdps(70):  # the poles at the origin cancel
                return (u(s) - 1 / (g(0) * s)) if abs(s) > 1e-12 else u(1e-12j) - 1 / (g(0) * 1e-12j)

        assert abs(g(point) * u(point) - ref(point) - e(point)) < 1e-18
        assert ec.is_stable(design.error) and ec.is_stable(design.Q)
        near = [*zeros, *roots(design.error.den)]
        cost = energy(
            lambda s: weight * abs(e(s) - star(s)) ** 2 + (1 - weight) * abs(deviation(s)) ** 2, near
        )
        assert mp.almosteq(cost, mp.mpf(design.cost.evalf(30)), 1e-16)

        # The cost is convex, so it is least if its gradient has no stable pole: no residue at any candidate.
        for pole in [*roots(design.error.den), *roots(G.den)]:
            with mp.workdps(45):
                s = pole + mp.mpf("1e-12")
                terms = weight * g(-s) * e(s), (1 - weight) * deviation(s)
                assert abs(sum(terms)) * 1e-12 < 1e-8 * (1 + abs(terms[1]) * 1e-12)


def test_a_published_plant(plants):
    best = ec.tracking(ec.load(plants / "ctdsx_distillation8.json")[0, 1], "step")
    zeros = roots(best.zeros.unstable) if best.zeros.unstable.degree else []
    assert float(best.optimal_cost) == pytest.approx(float(mp.re(sum(2 / z for z in zeros))))
    assert best.weighted(0.5).cost > 0
