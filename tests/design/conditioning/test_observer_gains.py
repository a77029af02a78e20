"""The free gains are the LQ gains, cut to the fewest digits that keep nine tenths of the decay."""

import numpy
import pytest
from scipy.linalg import schur

import exactctrl as ec
from exactctrl.design.conditioning.observer import ObserverDesign, _gains_in_high_precision

A, B, C, D = "[1 2 0; -1 0.5 1; 0.3 0 -2]", "[1 0; 0 2; 1 -1]", "[1 0 3]", "[2 -1]"
PLANTS = {
    "continuous": ec.ss(A, B, C, D),
    "discrete": ec.ss(A, B, C, D, dt=True),
    "slow": ec.ss("[0 0.01; 0.02 0]", [0, 0.003], [1, 0]),
    "fast": ec.ss("[0 100; 200 0]", [0, 30], [7, 0]),
    "close modes": ec.ss("diag(1, 1.01)", [1, 1], [1, 2]),
    "closer modes": ec.ss("diag(1, 1.0003)", [1, 1], [1, 2]),
    "close discrete modes": ec.ss("diag(2, 2.01)", [1, 1], [1, 2], dt=True),
    "three modes": ec.ss("diag(1, 1.1, 1.2)", [1, 1, 1], [1, 2, 1]),
}


def lq_gain(G):
    """From the stable subspace of the Hamiltonian matrix, or of the symplectic one."""
    (A, B, C, _), n = map(numpy.array, G.matrices), G.nstates
    S, Q = B @ B.T, C.T @ C
    if G.is_discrete:
        back = numpy.linalg.inv(A.T)
        U = schur(numpy.block([[A + S @ back @ Q, -S @ back], [-back @ Q, back]]), sort="iuc")[1]
    else:
        U = schur(numpy.block([[A, -S], [-Q, -A.T]]), sort="lhp")[1]
    X = U[n:, :n] @ numpy.linalg.inv(U[:n, :n])
    return B.T @ X @ numpy.linalg.solve(numpy.eye(n) + S @ X, A) if G.is_discrete else B.T @ X


def decay(G, K):
    poles = numpy.linalg.eigvals(numpy.array(G.A) - numpy.array(G.B) @ K)
    return min(1 - abs(p) if G.is_discrete else -p.real for p in poles)


def cut(K, digits):
    return numpy.array([[float(f"{x:.{digits}g}") for x in row] for row in K])


@pytest.mark.parametrize("name", PLANTS)
def test_the_gains_are_the_shortest_that_decay_nearly_as_fast(name):
    design = ObserverDesign.of(PLANTS[name], None)
    for G, found in ((design.plant, design.K), (design.plant.T, design.L.T)):
        K = lq_gain(G)
        roundings = (cut(K, digits) for digits in (3, 4, 6, 9))
        shortest = next(short for short in roundings if decay(G, short) >= 0.9 * decay(G, K))
        assert numpy.array(found) == pytest.approx(shortest, rel=1e-7)


def test_a_state_that_needs_no_gain_gets_no_noise():
    # The output does not see the stable mode along [0; 1; 0], so that entry of the LQ gain is zero.
    G = ec.ss("[1 0 2; 3 -2 1; 1 0 -1]", [1, 2, 3], [1, 0, 2])
    assert [bool(x) for x in ObserverDesign.of(G, None).K.entries] == [True, False, True]


@pytest.mark.parametrize("name", ["continuous", "discrete", "fast"])
def test_high_precision_proposes_the_same_gain(name):
    short, longer, *_ = map(numpy.array, _gains_in_high_precision(G := PLANTS[name]))
    assert short == pytest.approx(cut(lq_gain(G), 6), rel=1e-12)
    assert longer == pytest.approx(lq_gain(G), rel=1e-9)


def test_past_doubles_the_gain_is_still_the_lq_gain():
    # For x' = x + b u and y = x, it is (1 + sqrt(1 + b^2))/b.
    assert ObserverDesign.of(ec.ss(1, "3e-200", 1, 0), None).K[0, 0] == ec.scalar("6.66667e199")


@pytest.mark.parametrize("name", ["continuous", "discrete"])
def test_the_factors_and_the_observer_meet_their_identities(name):
    design = ObserverDesign.of(G := PLANTS[name], None)

    def at(model, s=0.3 + 2j):
        A, B, C, D = map(numpy.array, model.matrices)
        return C @ numpy.linalg.solve(s * numpy.eye(len(A)) - A, B) + D

    right, left = at(design.right_factors()), at(design.left_factors())
    assert left @ right == pytest.approx(numpy.eye(3))
    assert right[2:, :2] == pytest.approx(at(G) @ right[:2, :2])
    assert left[:2, :2] @ at(design.central()) == pytest.approx(numpy.hstack([numpy.eye(2), left[:2, 2:]]))
