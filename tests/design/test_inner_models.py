"""The models that a design shows beside its answer, against their definitions in numpy."""

import numpy
import pytest

import exactctrl as ec
from tests.hinf_oracles import arrays


@pytest.mark.parametrize("integrator", [True, False])
def test_the_deviation_system_of_a_servo(integrator):
    G = ec.ss("[1 2; 0 3]", "[0 1; 1 2]", "[1 -1]", "[0 4]" if integrator else 0, dt=2)
    H = ec.deadbeat_servo(G, integrator=integrator).deviation_system
    A, B, C, D = arrays(G)
    if integrator:
        A, B = numpy.block([[A, 0 * C.T], [C, numpy.eye(1)]]), numpy.vstack([B, D])
    assert [M.tolist() for M in arrays(H)] == [M.tolist() for M in (A, B, numpy.eye(len(A)), 0 * B)]
    assert H.dt == 2
