"""Matrices of balls at one working precision, for proofs about matrices too large to treat exactly."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from hashlib import blake2b
from math import cos, inf
from typing import Any

from flint import arb, arb_mat, fmpq_mat

from exactctrl.algebra.fields.enclosure import EnclosureField, can_refine
from exactctrl.algebra.fields.history import most_bits
from exactctrl.algebra.fields.recipes import recipe_bytes
from exactctrl.algebra.fields.refinable import FIRST_BITS, REFINABLE, Refinable
from exactctrl.algebra.modular.sparsity import Graph, graph_of
from exactctrl.algebra.raw.field import exact_value, working_precision
from exactctrl.algebra.raw.rationals import QQ
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ZERO, Scalar

_SMALL_BATCH = 100  # numbers; one of a larger batch is chased to a smaller share of `limits.precision`
_LONG_PRODUCT = 4000  # multiplications, each of which would be a step in the formula of an enclosure
_ROUGH_BITS = 32
_GRID = 2.0**24  # the inverse of a factor with rows of length 1 may be cut off here, which speeds products
_BITS_PER_ROUND = 40  # by which a Cholesky factor in doubles surely improves a condition number


def exponent_above(x: arb) -> float:
    """A whole `e` with `|x| <= 2^e`; minus infinity for an exact zero, and infinity if there is no bound."""
    if x.is_zero() or not x.is_finite():
        return -inf if x.is_zero() else inf
    mantissa, exponent = x.abs_upper().man_exp()
    return float(exponent + mantissa.bit_length())


def within(exponent: float) -> arb:
    """The ball of radius `2^exponent` around zero."""
    return arb(0) if exponent == -inf else arb(0, (1, int(exponent)))


class BallMatrix:
    """A matrix whose entries are surely in these balls. Arithmetic keeps that true.

    Sizes are given as exponents of two, so that a bound on a product is a sum.
    """

    __slots__ = ("balls", "bits")

    def __init__(self, balls: arb_mat, bits: int) -> None:
        self.balls, self.bits = balls, bits

    @staticmethod
    def of(M: Matrix, bits: int) -> BallMatrix:
        """Balls around a matrix of numbers."""
        with working_precision(bits):
            if M._field is QQ:
                return BallMatrix(arb_mat(M._flint), bits)
            balls = [+M._field.ball(x, 2 * bits) for x in M._raw.entries()]  # a field may lose half of them
            return BallMatrix(arb_mat(*M.shape, balls), bits)

    @staticmethod
    def of_floats(array: Any, bits: int) -> BallMatrix:
        """The exact values of an array of floats."""
        return BallMatrix(arb_mat(*array.shape, array.ravel().tolist()), bits)

    def _computed(self, operation: Callable[..., arb_mat], *others: Any) -> BallMatrix:
        with working_precision(self.bits):
            return BallMatrix(operation(self.balls, *others), self.bits)

    def __add__(self, other: BallMatrix) -> BallMatrix:
        return self._computed(operator.add, other.balls)

    def __sub__(self, other: BallMatrix) -> BallMatrix:
        return self._computed(operator.sub, other.balls)

    def __matmul__(self, other: BallMatrix) -> BallMatrix:
        return self._computed(operator.mul, other.balls)

    def __mul__(self, factor: float) -> BallMatrix:
        return self._computed(operator.mul, arb(factor))

    def scaled(self, exponent: float) -> BallMatrix:
        """The matrix times `2^exponent`."""
        return self._computed(operator.mul, arb((1, int(exponent))))

    def weighted(self, rows: Iterable[float], columns: Iterable[float]) -> BallMatrix:
        """The matrix with each row and each column multiplied by two to the power that is given for it."""
        left, right = ([arb((1, int(exponent))) for exponent in side] for side in (rows, columns))
        with working_precision(self.bits):
            entries = [x * a * b for a, row in zip(left, self.balls.tolist()) for b, x in zip(right, row)]
        return BallMatrix(arb_mat(len(left), len(right), entries), self.bits)

    @property
    def T(self) -> BallMatrix:
        """The transpose."""
        return BallMatrix(self.balls.transpose(), self.bits)

    @property
    def mid(self) -> BallMatrix:
        """The midpoints, which are exact numbers that enclose nothing."""
        return BallMatrix(self.balls.mid(), self.bits)

    def symmetric(self) -> BallMatrix:
        """Exact numbers near the symmetric part."""
        middle = self.mid
        return (middle + middle.T).scaled(-1).mid

    def identity(self) -> BallMatrix:
        """The identity with as many rows."""
        return BallMatrix(arb_mat(self.balls.nrows(), self.balls.nrows(), 1), self.bits)

    def inv(self) -> BallMatrix:
        """The inverse. `ZeroDivisionError` if the balls may hold a singular matrix."""
        return self._computed(arb_mat.inv)

    def rough_inverse(self) -> BallMatrix:
        """Exact numbers near the inverse. `ZeroDivisionError` if the matrix looks singular."""
        return self._computed(lambda M: M.solve(self.identity().balls, algorithm="approx")).mid

    def size(self) -> float:
        """An exponent `e` such that the Frobenius norm, and so the spectral one, is at most `2^e`."""
        entries = self.balls.entries()
        with working_precision(_ROUGH_BITS):
            row = arb_mat(1, len(entries), entries)
            squares = row * row.transpose()
            return exponent_above(squares[0, 0].abs_upper().sqrt())

    def rough_size(self) -> float:
        """About `size()`, from the product with one irregular vector, which is cheaper. It is no bound."""
        n = self.balls.ncols()
        probe = BallMatrix(arb_mat(n, 1, [cos(k * k) for k in range(n)]), _ROUGH_BITS)
        return (BallMatrix(self.balls, _ROUGH_BITS) @ probe).size()

    def with_bits(self, bits: int) -> BallMatrix:
        """Balls around these at another working precision. Fewer bits make products faster."""
        return BallMatrix(self.balls, bits) * 1

    def widened(self, exponent: float) -> BallMatrix:
        """Every ball with `2^exponent` added to its radius."""
        shape = self.balls.nrows(), self.balls.ncols()
        return self._computed(operator.add, arb_mat(*shape, [within(exponent)] * (shape[0] * shape[1])))

    def cholesky(self) -> BallMatrix | None:
        """Exact numbers near the triangular `L` with `L L' = self`; None unless that looks definite."""
        n, rows = self.balls.nrows(), list[list[arb]]()
        with working_precision(self.bits):
            for given in self.balls.mid().tolist():
                row: list[arb] = []
                for earlier, entry in zip(rows, given):
                    row.append(((entry - sum(map(operator.mul, row, earlier))) / earlier[-1]).mid())
                pivot = given[len(row)] - sum(x * x for x in row)
                if not pivot > 0:
                    return None
                rows.append([*row, pivot.sqrt().mid()])
        return BallMatrix(arb_mat(n, n, [x for row in rows for x in row + [0] * (n - len(row))]), self.bits)

    def is_positive_definite(self) -> bool:
        """Whether every symmetric matrix in these balls is proved to be so. False shows nothing.

        It is so if `T M T'` is within 1/2 of `I` for any square `T`. Doubles propose the inverse of a
        Cholesky factor, with a shift that lets them finish. Each round takes a dozen digits off the condition
        number (Ogita and Oishi's inverse Cholesky factorization).
        """
        import numpy
        from scipy import linalg

        M, n = self, self.balls.nrows()
        if not n:
            return True
        for _ in range(1 + self.bits // _BITS_PER_ROUND):
            if not all(M.balls[i, i] > 0 for i in range(n)):
                return False
            halves = [-exponent_above(M.balls[i, i]) // 2 for i in range(n)]
            M = M.weighted(halves, halves)
            try:
                L = numpy.linalg.cholesky(M.floats() + numpy.eye(n) * (n * 2.0**-51))
                inverse = linalg.solve_triangular(L, numpy.eye(n), lower=True)
            except ValueError:  # LinAlgError is one
                return False
            T = BallMatrix.of_floats(numpy.round(inverse * _GRID) / _GRID, self.bits)
            M = T @ M @ T.T
            if (M - M.identity()).size() < 0:
                return True
        return False

    def floats(self) -> Any:
        """The midpoints as an array."""
        import numpy

        entries = list(map(float, self.balls.entries()))
        return numpy.array(entries).reshape(self.balls.nrows(), self.balls.ncols())

    def rational(self) -> Matrix:
        """The midpoints as a rational matrix."""
        entries = [exact_value(x) for x in self.balls.entries()]
        return Matrix(QQ, fmpq_mat(self.balls.nrows(), self.balls.ncols(), entries))


class _Batch:
    """Numbers that `compute(bits)` encloses all at once, as a list of balls. The latest list is kept."""

    def __init__(self, compute: Callable[[int], Sequence[arb]]) -> None:
        self.compute, self.bits, self.balls = compute, 0, list[arb]()

    def __reduce__(self) -> tuple[Any, ...]:
        return _Batch, (self.compute,)

    def ball(self, index: int, bits: int) -> arb:
        """An entry that seems to be zero is not worth computing a large batch again and again."""
        patience = max(2 * FIRST_BITS, most_bits() * _SMALL_BATCH // max(len(self.balls), 1))
        if self.bits < bits and not (self.bits >= patience and self.balls[index].contains(0)):
            self.balls, self.bits = list(self.compute(bits)), bits
        return self.balls[index]


def pattern_of(M: Matrix) -> Graph:
    """For each row, the columns of its entries that are not identically zero."""
    return graph_of(M._raw.tolist())


def limits_of(
    compute: Callable[[int], Sequence[arb]], name: str, data: Sequence[Matrix]
) -> Callable[[int], Scalar]:
    """By their index, the numbers that the balls `compute(bits)` shrink to, as `limit_of` gives one.

    `compute` must pickle. `name` and `data` must determine the numbers, since enclosures with the same of
    both are taken to be equal.
    """
    parts = [(M.shape, [str(x) for x in M._flint.entries()] if M._field is QQ else M.rows) for M in data]
    recipe, batch = blake2b(recipe_bytes((name, parts))).digest(), _Batch(compute)
    batch.balls, batch.bits = list(compute(FIRST_BITS)), FIRST_BITS
    if not can_refine(*(M for M in data if M._field is not QQ)):
        field = EnclosureField(REFINABLE.digits)
        fixed = field.derived(batch.balls, (recipe,), compute, inputs=data)
        return lambda k: Scalar(field, fixed[k])

    def number(k: int) -> Scalar:
        digest = blake2b(recipe + b"%d" % k, digest_size=20).digest()
        return Scalar(REFINABLE, Refinable(partial(batch.ball, k), (), digest))

    return number


def _refined(M: Matrix, bits: int) -> BallMatrix:
    """Balls at this working precision, however few of their digits are correct."""
    if M._field is not REFINABLE:
        return BallMatrix.of(M, bits)
    entries = M._raw.entries()
    for x in entries:
        if x.bits < bits:
            x.refine(bits)
    return BallMatrix(arb_mat(*M.shape, [x.value for x in entries]), bits)


def _product_balls(left: Matrix, right: Matrix, bits: int) -> list[arb]:
    return list((_refined(left, bits) @ _refined(right, bits)).balls.entries())


def long_product(left: Matrix, right: Matrix) -> Matrix:
    """`left @ right`. Of large matrices of enclosures it is one product of balls, with no formula to keep."""
    fields, (rows, inner), columns = {left._field, right._field}, left.shape, right.ncols
    if rows * inner * columns < _LONG_PRODUCT or fields - {QQ} != {REFINABLE} or not can_refine(left, right):
        return left @ right
    factors = [x for M in (left, right) for x in M._in(REFINABLE).entries()]
    for x in factors:
        x.__reduce__()  # lays out its history now, so that no pickled record holds both it and the product
    digests = left.shape, [x.digest for x in factors]
    name = f"product {blake2b(repr(digests).encode()).hexdigest()}"
    entry = limits_of(partial(_product_balls, left, right), name, ())
    across, down = ([set(line) for line in pattern_of(M)] for M in (left, right.T))
    return Matrix.from_rows(
        [ZERO if row.isdisjoint(column) else entry(i * columns + j) for j, column in enumerate(down)]
        for i, row in enumerate(across)
    )
