"""Short decimals near a number, as exact rationals."""

from itertools import product
from math import floor, log10
from typing import TypeVar

from flint import fmpq, fmpq_mat

from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ZERO, Scalar
from exactctrl.algebra.values.value import Value

V = TypeVar("V", bound=Value)
_TEN, _HALF = fmpq(10), fmpq(1, 2)
_DOUBT = 1e-4  # far more than the error of a logarithm in doubles, for any number that fits in memory


def _magnitude(size: fmpq) -> int:
    estimate = log10(int(size.p)) - log10(int(size.q))
    if abs(estimate - (nearest := round(estimate))) > _DOUBT:
        return floor(estimate)
    return nearest if size >= _TEN**nearest else nearest - 1


def magnitude(x: Scalar) -> int:
    """The `e` with `10^e <= |x| < 10^(e+1)`, for `x != 0`; of an irrational `x` it may be off by one."""
    return _magnitude(abs(x._nearby(17)))


def power_of_ten(exponent: int) -> Scalar:
    """`10^exponent`."""
    return Scalar(QQ, _TEN**exponent)


def _multiple_of(x: fmpq, exponent: int) -> fmpq:
    """The nearest multiple of `10^exponent`. Ties go away from zero."""
    unit = _TEN**exponent
    count = (abs(x) / unit + _HALF).floor()
    return count * unit if x > 0 else -count * unit


def rounded(value: V, digits: int) -> V:
    """The value with each coefficient as a decimal of `digits` significant digits."""

    def nearest(x: Scalar) -> Scalar:
        if x._field is not QQ:
            return x.rounded(digits)
        q = x._rational()
        return Scalar(QQ, _multiple_of(q, _magnitude(abs(q)) + 1 - digits)) if q else x

    return value.map_coefficients(nearest)


def rounded_among_neighbours(M: Matrix, digits: int) -> Matrix:
    """Each rational entry to `digits` digits, but to only twice as many of the largest in its row and column.

    So an entry that is tiny beside both of those becomes zero.
    """
    entries = M._flint.tolist()
    sizes = [[_magnitude(abs(x)) if x else None for x in row] for row in entries]
    in_row, in_column = (
        [max((e for e in line if e is not None), default=0) for line in lines]
        for lines in (sizes, zip(*sizes))
    )
    result = fmpq_mat(M.nrows, M.ncols)
    for i, j in product(range(M.nrows), range(M.ncols)):
        size, noise = sizes[i][j], min(in_row[i], in_column[j]) - 2 * digits
        if size is not None and size > noise:
            result[i, j] = _multiple_of(entries[i][j], max(size - digits, noise) + 1)
    return Matrix(QQ, result)


def root_below(x: Scalar, digits: int) -> Scalar:
    """The square root of a rational, cut off after `digits` significant digits."""
    if x.is_zero:
        return ZERO
    unit = _TEN ** (magnitude(x) // 2 + 1 - digits)
    return Scalar(QQ, (x._rational() / unit**2).floor().isqrt() * unit)


def shortest_between(lower: Scalar, upper: Scalar) -> Scalar:
    """A decimal with the fewest digits in `[lower, upper]`, for rationals `0 <= lower < upper`."""
    unit = _TEN ** (magnitude(upper - lower) + 1)
    while (point := (upper._rational() / unit).floor() * unit) < lower._rational():
        unit /= 10
    return Scalar(QQ, point)


def whole_parts(M: Matrix) -> Matrix:
    """The rational matrix with each entry rounded to a whole number."""
    return Matrix(QQ, fmpq_mat(M.nrows, M.ncols, [(x + _HALF).floor() for x in M._flint.entries()]))
