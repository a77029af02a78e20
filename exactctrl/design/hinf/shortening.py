"""Controllers with short decimal coefficients and slower poles, near one with long coefficients."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import log10

from exactctrl.algebra.approximate.decimals import power_of_ten, rounded, rounded_among_neighbours
from exactctrl.algebra.approximate.matrix_sign import rounded_solve
from exactctrl.algebra.balls.ball_matrix import BallMatrix
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.scalar import ONE, ZERO
from exactctrl.systems.frequency.riccati import from_floats, to_floats
from exactctrl.systems.models.constructors import ss
from exactctrl.systems.models.statespace import StateSpace
from exactctrl.systems.models.transfer import TransferMatrix

_LENGTHS = (4, 5, 6, 8, 10, 13, 16, 20, 28, 40, 56, 80, 120, 160, 240, 320)
_POLYNOMIAL_UP_TO = 12  # states; past this, roots are too sensitive to the coefficients


def _modal(K: StateSpace, digits: int) -> StateSpace | None:
    """`K` in the basis of its real eigenvectors, in which rounding moves each pole by itself."""
    import numpy

    try:
        modes, vectors = numpy.linalg.eig(to_floats(K.A))
        T = numpy.where(modes.imag < 0, vectors.imag, vectors.real)
        # Share each residue evenly between B and C; both vectors of a complex pair get one scale.
        inputs = abs(numpy.linalg.solve(vectors, to_floats(K.B))).max(axis=1, initial=0)
        outputs = abs(to_floats(K.C) @ vectors).max(axis=0, initial=0)
        with numpy.errstate(all="ignore"):
            scale = numpy.sqrt(inputs / outputs)
        basis = from_floats(T * numpy.where(numpy.isfinite(scale) & (scale > 0), scale, 1))
    except (ValueError, OverflowError):
        return None
    moved, n = rounded_solve(basis, Matrix.hstack([K.A @ basis, K.B]), 2 * digits), K.nstates
    return None if moved is None else StateSpace(moved[:, :n], moved[:, n:], K.C @ basis, K.D, K.dt)


def _rounded_entries(K: StateSpace, digits: int) -> StateSpace:
    n, R = K.nstates, rounded_among_neighbours(Matrix.block([[K.A, K.B], [K.C, K.D]]), digits)
    return StateSpace(R[:n, :n], R[:n, n:], R[n:, :n], R[n:, n:], K.dt)


def _denoised(p: Polynomial) -> Polynomial:
    """Without the coefficients that are probably zero but for rounding."""
    noise = min(ONE, max(map(abs, p.coeffs))) / 10**11
    return p.map_coefficients(lambda c: c if abs(c) > noise else ZERO)


def fastest_decade(G: StateSpace) -> int:
    """About the logarithm of the largest modulus of a pole, but at least 0."""
    import numpy

    try:
        return int(log10(abs(numpy.linalg.eigvals(BallMatrix.of(G.A, 53).floats())).max(initial=1)))
    except (ValueError, OverflowError):
        return 0


def slowed(K: StateSpace, decade: int, digits: int) -> StateSpace | None:
    """Nearly `K(s/(1 + τs))` for `τ = 10^-decade`, or None if that is improper.

    Poles far beyond `1/τ` move to about `-1/τ`, and well below that frequency little changes.
    """
    (A, B, C, D), tau, identity = K.matrices, power_of_ten(-decade), Matrix.identity(K.nstates)
    if (M := rounded_solve(identity - A * tau, identity, 2 * digits)) is None:
        return None
    return rounded(StateSpace((M - identity) / tau, M @ B, C @ M, D + C @ M @ B * tau), digits)


def short_controllers(K: StateSpace, digits: int, least: int = 0) -> Iterator[tuple[StateSpace, int]]:
    """Roundings of `K`, which has about `digits` correct digits, the shortest first, with their lengths.

    With one input or one output the polynomials are rounded first, so that the transfer function is short
    too.
    """
    pair = K.characteristic_pair() if min(K.shape) == 1 and K.nstates <= _POLYNOMIAL_UP_TO else None
    modal = cache(lambda: _modal(K, digits))
    for length in (k for k in _LENGTHS if least <= k <= digits):
        if pair:
            L, d = rounded(pair[0], length), rounded(pair[1], length)
            for top, bottom in dict.fromkeys([(L.map(_denoised), _denoised(d)), (L, d)]):
                yield ss(TransferMatrix(top.over(bottom), K.dt)), length
        # The other bases wait, so that a few more digits can buy the plainer form.
        if (not pair or length >= 10) and (form := modal()):
            yield _rounded_entries(form, length), length
        if length >= 13 or not modal():
            yield _rounded_entries(K, length), length
