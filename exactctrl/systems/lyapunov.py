"""Lyapunov equations and the H2 norm."""

from typing import Any

from exactctrl.algebra.grid import shape_text
from exactctrl.algebra.matrix import Matrix
from exactctrl.algebra.polynomial import Polynomial
from exactctrl.algebra.rational_matrix import RationalMatrix
from exactctrl.algebra.scalar import ZERO, Scalar
from exactctrl.errors import InputError, NoSolution
from exactctrl.results import generic, stamp
from exactctrl.systems.models import state_matrix, transfer
from exactctrl.systems.realization import transfer_poles
from exactctrl.systems.stability import Spectrum
from exactctrl.systems.timebase import is_discrete, time_base


@generic
def lyap(A: Any, Q: Any, *, dt: Any = 0) -> Matrix:
    """The `X` with `A X + X A' + Q = 0`, or in discrete time `A X A' - X + Q = 0`.

    By Cayley-Hamilton the equation becomes `p(A) X = R`, which is n equations in place of n^2.

    >>> ec.lyap("[0 1; -2 -3]", "[0 0; 0 1]")
    [1/12, 0; 0, 1/6]
    """
    A, Q, discrete = state_matrix(A), state_matrix(Q, "Q"), is_discrete(time_base(dt))
    if Q.shape != A.shape:
        raise InputError(f"Q must be {shape_text(A.shape)}, as A is, not {shape_text(Q.shape)}")
    d = A.charpoly("z" if discrete else "s")
    mirrored = d.reversed() if discrete else d.reflected()
    shared = d.gcd(mirrored)
    if shared.degree:
        relation = "have the product 1" if discrete else "add up to 0"
        reason = f"the equation has no unique solution: two eigenvalues of A, roots of {shared}, {relation}"
        raise stamp(NoSolution(reason, shared), "lyap", A=A, Q=Q, dt=time_base(dt))
    R = S = Matrix.zeros(*A.shape)
    if discrete:  # X = A^k X A'^k + S_k, where S_k = Q + A S_(k-1) A'
        for c in d.ascending[1:]:
            S = Q + A @ S @ A.T
            R = A @ R + S * c
    else:  # d(-A) X - X d(A') = sum of (-A)^i Q H_i(A'), where the H_i are the Horner polynomials of d
        for c in d.coeffs[:-1]:
            S = S @ A.T + Q * c
            R = S - A @ R
    X: Matrix = mirrored(A).solve(R)
    return stamp(X, "lyap", A=A, Q=Q, dt=time_base(dt))


def energy(G: RationalMatrix, discrete: bool) -> Scalar:
    """The squared H2 norm of a matrix that is known to be stable, and strictly proper or discrete.

    With `G = N/d`, solve `x d~ + x~ d = sum of n n~`, where `~` mirrors in the boundary. Then `x/d` is the
    causal half of the spectrum, and the norm is the first term of its series.
    """
    N, d = G.common_denominator()
    n = d.degree
    if not n and not discrete:
        return ZERO

    def mirrored(p: Polynomial) -> Polynomial:
        return p.reversed(n) if discrete and p else p.reflected()

    powers = range(n + 1) if discrete else range(0, 2 * n, 2)
    monomials = [(d**0).shifted(k) for k in range(len(powers))]
    columns = [x * mirrored(d) + mirrored(x) * d for x in monomials]
    spectrum = sum((p * mirrored(p) for p in N.entries), d * 0)
    M = Matrix.from_rows([p.coefficient(k) for p in columns] for k in powers)
    x = M.solve(Matrix.from_rows([spectrum.coefficient(k)] for k in powers))
    return x[-1, 0] * (2 if discrete else 1)


@generic
def h2_norm_squared(G: Any, *, assume_stable: bool = False) -> Scalar:
    """The energy of the impulse response, summed over inputs and outputs. `NoSolution` if it is infinite.

    With parameters, `assume_stable=True` gives the formula that holds wherever `G` is stable.

    >>> ec.h2_norm_squared("(z^2-1.45z+0.475)/(z^2-z+0.25)")
    127/100
    >>> ec.h2_norm_squared("1/(s+a)", assume_stable=True)
    1/(2*a)
    """
    G = transfer(G, "G")
    R = G.rational_matrix()
    if not (R.is_proper if G.is_discrete else R.is_strictly_proper):
        kind = "proper" if G.is_discrete else "strictly proper"
        refusal = NoSolution(f"the H2 norm is infinite: the system is not {kind}", R.polynomial_part())
        raise stamp(refusal, "h2_norm_squared", G=G)
    d = R.common_denominator()[1]
    if not (assume_stable and (d.parameters or not d.is_exact)):
        spectrum = Spectrum.of(d, G.is_discrete)
        if not spectrum.counts.all_stable:
            if R.parameters:
                transfer_poles(R)  # the refusal holds where no pole cancels
            refusal = NoSolution(f"the H2 norm is infinite: {spectrum.sentence('pole')}", spectrum)
            raise stamp(refusal, "h2_norm_squared", G=G)
    return stamp(energy(R, G.is_discrete), "h2_norm_squared", G=G)
