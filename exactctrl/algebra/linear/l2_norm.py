"""The squared L2 norm of a stable rational function, by the algorithms that suit each kind of data.

`energy` is for exact data of any shape and time base: one linear solve, or for rationals `rational_energy`.
`squared_norm` never asks whether a number that depends on the numerator is zero, so it serves enclosures.
"""

from exactctrl.algebra.linear.rational_energy import rational_energy
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.rational_matrix import RationalMatrix
from exactctrl.algebra.values.scalar import ZERO, Scalar


def energy(G: RationalMatrix, discrete: bool, multiple: Polynomial | None = None) -> Scalar:
    """The squared H2 norm of a matrix that is known to be stable, and strictly proper or discrete.

    It is the first term of the series of the causal half of the spectrum. `multiple` is a multiple of every
    denominator whose factors are easily found, such as the characteristic polynomial of a sparse model.
    """
    N, d = G.common_denominator()
    if G._field is QQ:
        return rational_energy(
            N.entries, d, discrete, multiple if multiple and multiple._field is QQ else None
        )
    x = _causal_half(N.entries, d, discrete)
    return x.coefficient(d.degree) * 2 if discrete else x.coefficient(d.degree - 1) if d.degree else ZERO


def _causal_half(numerators: tuple[Polynomial, ...], d: Polynomial, discrete: bool) -> Polynomial:
    """The `x` with `x d~ + x~ d = sum of n n~`, where `~` mirrors in the boundary."""
    n = d.degree
    if not n and not discrete:
        return d * 0

    def mirrored(p: Polynomial) -> Polynomial:
        return p.reversed(n) if discrete and p else p.reflected()

    powers = range(n + 1) if discrete else range(0, 2 * n, 2)
    monomials = [(d**0).shifted(k) for k in range(len(powers))]
    columns = [x * mirrored(d) + mirrored(x) * d for x in monomials]
    spectrum = sum((p * mirrored(p) for p in numerators), d * 0)
    M = Matrix.from_rows([p.coefficient(k) for p in columns] for k in powers)
    x = M.solve(Matrix.from_rows([spectrum.coefficient(k)] for k in powers))
    return Polynomial.from_ascending(x.entries, d.var)


def squared_norm(n: Polynomial, d: Polynomial) -> Scalar:
    """The squared L2 norm of `n/d`, which is known to be stable and strictly proper.

    Åström's recursion along the Routh table of `d`: it divides by nothing that depends on `n`.
    """
    total, top, bottom = n.leading * 0, list(map(n.coefficient, reversed(range(d.degree)))), list(d.coeffs)
    while top and n:
        inverse = 1 / bottom[1]
        alpha, beta = bottom[0] * inverse, top[0] * inverse
        total += beta * top[0] / (2 * bottom[0])
        odd = [c if k % 2 else None for k, c in enumerate(bottom)]
        top = [x if c is None else x - beta * c for x, c in zip(top[1:], odd[2:])]
        bottom = [x if c is None else x - alpha * c for x, c in zip(bottom[1:], [*odd[2:], None])]
    return total
