"""Three ways to the determinant of a square matrix of integer polynomials, each for its own sizes.

Each runs to Hadamard's bound on the coefficients, so an unlucky prime costs time and never the answer.
"""

from collections.abc import Sequence
from functools import lru_cache, reduce
from itertools import accumulate
from operator import add, mul
from random import Random

from flint import fmpz, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

from exactctrl.algebra.modular.primes import from_images, prime
from exactctrl.algebra.raw.integer_polymatrix import IntegerMatrix
from exactctrl.algebra.raw.polynomial_rows import RawRows

_ROUGH = 4000  # up to this many bits in a minor's value, the sharper bound costs more than it saves
_SUBSTITUTION = 12  # up to this size, one determinant of long integers beats several modular ones
_COMPANION = 96  # up to this size, the characteristic polynomial of a companion matrix beats a power series


def det(M: IntegerMatrix) -> fmpz_poly:
    """The determinant, by the way that suits the matrix."""
    n, total = M.shape[0], sum(M.degrees)
    if n <= _SUBSTITUTION:
        return by_substitution(M)
    # A series costs as if every row had the highest degree, and it gains nothing on low degrees.
    if total > max(_COMPANION, 2 * n, n * max(M.degrees) // 2) and (found := by_series(M)) is not None:
        return found
    return by_linearization(M)


class _Digits:
    """Integers that stand for `length` signed digits, each below `2^bits` in size."""

    def __init__(self, bits: int, length: int) -> None:
        width = bits + 1
        self.base = fmpz(1) << width
        self._places, self._half = range(0, width * length, width), 1 << bits
        self._offset = int((self.base**length - 1) // (self.base - 1)) << bits  # makes every digit positive

    def of(self, value: fmpz) -> list[int]:
        """The digits, the lowest first."""
        raised, half, mask = int(value) + self._offset, self._half, 2 * self._half - 1
        return [(raised >> place & mask) - half for place in self._places]


def _substituted(M: IntegerMatrix) -> tuple[list[list[fmpz]], _Digits]:
    """Kronecker's substitution: the rows at a point where a minor's value has its coefficients as digits."""
    length, bits = sum(M.degrees) + 1, M.rough_minor_bits()
    digits = _Digits(bits if length * bits <= _ROUGH else M.minor_bits(), length)
    return [[p(digits.base) for p in row] for row in M.rows], digits


def by_substitution(M: IntegerMatrix) -> fmpz_poly:
    """The determinant, read off as the digits of one integer determinant."""
    values, digits = _substituted(M)
    return fmpz_poly(digits.of(fmpz_mat(values).det()))


def cramer_by_substitution(joined: IntegerMatrix) -> tuple[fmpz_poly, RawRows] | None:
    """`det M` and `adj(M) B`, which are minors of the given `[M, B]`; None if `M` is singular."""
    (values, digits), (n, ncols) = _substituted(joined), joined.shape
    value = fmpz_mat([row[:n] for row in values]).det()
    if not value:
        return None
    echelon, denominator, _ = fmpz_mat(values).rref()
    minors = [[echelon[i, j] * value // denominator for j in range(n, ncols)] for i in range(n)]
    return fmpz_poly(digits.of(value)), [[fmpz_poly(digits.of(minor)) for minor in row] for row in minors]


def _interpolated(values: Sequence[int], p: int) -> nmod_poly:
    """The polynomial modulo `p` with these values at `0, 1, 2, ...`, by Newton's formula.

    The coefficient of `s (s - 1) ... (s - k + 1)` is that of `x^k` in `exp(-x) sum values[i] x^i / i!`.
    """
    n = len(values)
    last = pow(int(fmpz.fac_ui(n - 1) % p), -1, p)
    reciprocals = [*accumulate(range(n - 1, 0, -1), lambda r, k: r * k % p, initial=last)][::-1]  # 1/k!
    weighted = nmod_poly([v * r % p for v, r in zip(values, reciprocals)], p)
    newton = weighted * nmod_poly([p - r if k % 2 else r for k, r in enumerate(reciprocals)], p)
    found, one, factor = nmod_poly([], p), nmod_poly([1], p), nmod_poly([p - n, 1], p)
    for k in reversed(range(n)):
        factor += one  # s - k
        found = found * factor + newton[k]
    return found


def _factor(C: list[nmod_mat], N: int, draw: Random) -> nmod_poly:
    """A factor of the determinant of `M = C_0 + C_1 s + ...`, and most often all of it (Wiedemann).

    It is the denominator of `u M^-1 b` for drawn constant `u` and `b`. That fraction has no degree above the
    sum `N` of the row degrees, so Euclid's algorithm finds it from `2N + 1` terms of its power series.
    """
    n, p = C[0].nrows(), C[0].modulus()
    if not C[0].det():
        return nmod_poly([1], p)
    inverse = -C[0].inv()
    recurrence = [inverse * C_k for C_k in C[1:]]
    u, first = (nmod_mat(*shape, [draw.randrange(p) for _ in range(n)], p) for shape in ((1, n), (n, 1)))
    series = [first]
    for _ in range(2 * N):
        series.append(reduce(add, map(mul, recurrence, reversed(series))))
    before, remainder = nmod_poly([1], p).left_shift(2 * N + 1), nmod_poly([(u * x)[0, 0] for x in series], p)
    previous, denominator = nmod_poly([], p), nmod_poly([1], p)
    while remainder.degree() > N:
        before, (quotient, remainder) = remainder, divmod(before, remainder)
        previous, denominator = denominator, previous - quotient * denominator
    return denominator


def by_series(M: IntegerMatrix) -> fmpz_poly | None:
    """The determinant modulo primes, as a factor times a cofactor that is interpolated from values.

    Each degree of the factor spares a value, so most matrices need only one. The answer is None if the first
    prime shows that many are needed, as for a singular matrix or one with repeated blocks.
    """
    N = sum(M.degrees)

    @lru_cache(maxsize=1)
    def shifted(p: int) -> tuple[int, list[nmod_mat], nmod_poly]:
        """A drawn `a`, the coefficients of `M(s + a)` by Horner's scheme, and a factor of its determinant."""
        draw = Random(p)
        a, C = draw.randrange(p), [nmod_mat(C_k, p) for C_k in M.coefficients]
        for start in range(len(C) - 1):
            for k in reversed(range(start, len(C) - 1)):
                C[k] += C[k + 1] * a
        return a, C, _factor(C, N, draw)

    def image(p: int) -> nmod_poly:
        a, C, factor = shifted(p)
        values = [C[0].det()]
        while (x := len(values)) <= N - factor.degree():
            values.append(reduce(lambda value, C_k: value * x + C_k, reversed(C)).det())
            while not factor(x):  # a value is of no use at a root of the factor
                factor //= nmod_poly([-x, 1], p)
        cofactor = _interpolated([int(value / factor(x)) for x, value in enumerate(values)], p)
        return (factor * cofactor)(nmod_poly([-a, 1], p))

    return from_images(image, M.minor_bits()) if 2 * shifted(prime(0))[2].degree() >= N else None


def by_linearization(M: IntegerMatrix) -> fmpz_poly:
    """The determinant, from characteristic polynomials of a companion matrix modulo primes."""
    (a, rank), n, size = M.generic_point(), M.shape[0], sum(M.degrees)
    if rank < n:
        return fmpz_poly()
    # In w = 1/(s - a), with row i times w^degrees[i], the leading coefficient is M(a), which is regular.
    rows, leading = M.shifted(a).rows, M.at(a)
    lower = fmpz_mat(size, n, [p[k] for row, d in zip(rows, M.degrees) for k in range(1, d + 1) for p in row])
    shift, first = fmpz_mat(size, size), fmpz_mat(n, size)
    for i, (d, end) in enumerate(zip(M.degrees, accumulate(M.degrees))):
        if d:
            first[i, end - d] = 1
        for k in range(end - d, end - 1):
            shift[k, k + 1] = 1

    def image(p: int) -> nmod_poly | None:
        L = nmod_mat(leading, p)
        if not (scale := int(L.det())):
            return None
        companion = nmod_mat(shift, p) - nmod_mat(lower, p) * L.solve(nmod_mat(first, p))
        in_w = (companion.charpoly() * scale).reverse()
        return in_w(nmod_poly([-a, 1], p)) if a else in_w

    return from_images(image, M.minor_bits())
