"""The transfer matrix of a lifted model gives the samples of the plant's response to each held input."""

import numpy
import pytest
from scipy.signal import lfilter

import exactctrl as ec


def step_response(t):
    """Of `1/((s+1)(s+2))`."""
    return (1 - numpy.exp(-numpy.maximum(t, 0))) ** 2 / 2


@pytest.mark.parametrize(("m", "delay"), [(1, 0), (2, 0), (2, 0.5), (2, 0.75), (3, 1), (4, 0.5), (4, 1.25)])
def test_pulse_responses(m, delay):
    transfer, t = ec.lifted_model("1/((s+1)(s+2))", 1, m, delay).transfer, numpy.arange(8)
    assert (transfer.shape, transfer.dt) == ((1, m), 1)
    for k, f in enumerate(transfer.rational_matrix().entries):
        top, bottom = ([float(p.coefficient(j)) for j in range(f.den.degree, -1, -1)] for p in (f.num, f.den))
        held = step_response(t - delay - k / m) - step_response(t - delay - (k + 1) / m)
        assert lfilter(top, bottom, 1.0 * (t == 0)) == pytest.approx(held, abs=1e-12)
