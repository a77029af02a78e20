"""Integer polynomials from their images modulo primes, and what a few primes prove about one."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import count

from flint import fmpz, fmpz_poly, nmod_poly

_FACTORING_PRIMES = (101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157, 163, 167)


@cache
def prime(k: int) -> int:
    """The primes below 2^60, from the largest down. Ask for them in order."""
    return next(p for p in count(prime(k - 1) - 2 if k else 2**60 - 1, -2) if fmpz(p).is_prime())


def with_image(residues: Iterable[int], modulus: int, image: Iterable[int], p: int) -> list[int]:
    """Garner's step: the residues modulo `modulus p` that are also `image` modulo the further prime `p`."""
    inverse = pow(modulus, -1, p)
    return [x + (y - x) * inverse % p * modulus for x, y in zip(residues, image)]


def _joined(images: list[tuple[fmpz_poly, fmpz]]) -> tuple[fmpz_poly, fmpz]:
    """Chinese remainders, taken in halves: a polynomial that has all these images, and their modulus.

    Each image is already divided by the product of the other moduli, and the result is not reduced.
    """
    if len(images) == 1:
        return images[0]
    (f, m), (g, n) = _joined(images[::2]), _joined(images[1::2])
    return f * n + g * m, m * n


def from_images(image: Callable[[int], nmod_poly | None], bits: int) -> fmpz_poly:
    """The polynomial with coefficients of at most `bits` bits that is `image(p)` modulo each prime `p`.

    `image` gives None for a prime that it cannot use.
    """
    images, modulus, primes = {}, fmpz(1), map(prime, count())
    while modulus.bit_length() <= bits + 1:
        if (f := image(p := next(primes))) is not None:
            images[p], modulus = f, modulus * p
    shares = [(f * pow(int(modulus // p % p), -1, p), fmpz(p)) for p, f in images.items()]
    total = _joined([(fmpz_poly([int(c) for c in f.coeffs()]), p) for f, p in shares])[0]
    half = modulus // 2
    return fmpz_poly([(c + half) % modulus - half for c in total.coeffs()])


def degrees_of_factors(image: nmod_poly) -> set[int]:
    """The degrees of all the divisors of a polynomial modulo a prime."""
    sums = {0}
    for f, k in image.factor()[1]:
        sums = {total + j * f.degree() for total in sums for j in range(k + 1)}
    return sums


def surely_irreducible(f: fmpz_poly) -> bool:
    """True only if `f` has no proper factor, since the degree of one would show modulo every prime."""
    possible = set(range(1, f.degree()))
    for p in _FACTORING_PRIMES:
        if possible and (image := nmod_poly(f, p)).degree() == f.degree():
            possible &= degrees_of_factors(image)
    return not possible
