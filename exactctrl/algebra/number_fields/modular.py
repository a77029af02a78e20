"""What polynomials over a number field reveal modulo a prime at which the minimal polynomial has a root.

Each conclusion is certain. An unlucky prime only fails to give one.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import count, islice

from flint import fmpq, fmpq_poly, fmpz, nmod_poly

from exactctrl.algebra.modular.primes import degrees_of_factors
from exactctrl.algebra.raw.protocols import RawPoly

FIRST_PRIME = 2**31 - 1


def _reduced(p: fmpq_poly, prime: int) -> nmod_poly | None:
    denominator = int(p.denom() % prime)
    return nmod_poly(p.numer(), prime) * pow(denominator, -1, prime) if denominator else None


@lru_cache(maxsize=4096)
def _place(modulus: tuple[fmpq, ...], start: int) -> tuple[int, int]:
    """The first prime from `start` on where the polynomial is square-free with a root, and that root."""
    for prime in count(start, 2):
        m = _reduced(fmpq_poly(list(modulus)), prime) if fmpz(prime).is_prime() else None
        if m is not None and m.gcd(m.derivative()).is_one() and (roots := m.roots()):
            break
    return prime, int(roots[0][0])


def _images(modulus: fmpq_poly, *polys: RawPoly) -> Iterator[list[nmod_poly]]:
    """The polynomials modulo one prime after another, leaving out the primes that lower a degree."""
    key, prime = tuple(modulus.coeffs()), FIRST_PRIME - 2
    while True:
        prime, theta = _place(key, prime + 2)
        rows = [[_reduced(c.p, prime) for c in p.coeffs()] for p in polys]
        images = [nmod_poly([c(theta) for c in row if c is not None], prime) for row in rows]
        if all(image.degree() == p.degree() for image, p in zip(images, polys)):
            yield images


def surely_coprime(modulus: fmpq_poly, a: RawPoly, b: RawPoly) -> bool:
    """True only if the polynomials have no common factor."""
    x, y = next(_images(modulus, a, b))
    return bool(x.gcd(y).is_one())


def factor_degrees(modulus: fmpq_poly, p: RawPoly) -> set[int]:
    """A set that holds the degree of every proper factor of `p`."""
    possible = set(range(1, p.degree()))
    for (image,) in islice(_images(modulus, p), 16):
        possible &= degrees_of_factors(image)
        if not possible:
            break
    return possible
