"""The witness of a "no" is a frequency at which the system gives out energy, by numpy."""

import numpy
import pytest
from scipy.signal import freqs, freqz

import exactctrl as ec


@pytest.mark.parametrize(
    ("num", "den", "dt"),
    [
        ([0, 0, 1], [1, 2, 1], 0),
        ([1, 0.1, 1], [1, 0.2, 9], 0),
        ([0, -1, 3], [1, 1, 2], 0),
        ([0, 0, 1], [1, 0, 0], True),
        ([0.2, 0, 1], [1, 0, 0.1], 0.25),
        ([1, 0, 0, 0, 2], [1, 0, 0, 0, 0], 4),
    ],
)
def test_the_real_part_is_negative_at_the_frequency(num, den, dt):
    verdict = ec.is_passive(ec.tf(num, den, dt))
    w = float(verdict.witness.frequency) * (dt or 1)
    assert not verdict and (freqz if dt else freqs)(num, den, numpy.array([w]))[1][0].real < 0
    assert 0 < w < (numpy.pi if dt else numpy.inf)


@pytest.mark.parametrize("w", [0.5, 2])
def test_the_polynomials_are_the_symmetric_functions_of_the_hermitian_part(w):
    N, d = numpy.array([[1j * w + 2, 1], [-3, 2j * w]]), (1j * w) ** 2 + 1j * w + 1
    H = (N / d + (N / d).conj().T) * abs(d) ** 2
    sums = ec.is_passive("[s+2, 1; -3, 2s]/(s^2+s+1)").witness.polynomials
    assert [float(p(ec.scalar(w * w))) for p in sums] == pytest.approx(
        [H.trace().real, numpy.linalg.det(H).real]
    )
