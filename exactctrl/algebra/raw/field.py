"""The seam between algorithms and coefficients: the one interface that every field offers.

A field makes its own raw elements, polynomials and matrices, as `protocols.py` describes them. For the
rationals these are FLINT's, and for any other field the last two are `DensePoly` and `DenseMatrix`. The value
types (`Scalar`, `Polynomial`, `Matrix`, ...) bring operands to one field, with `common_field` and `embed`.
"""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from threading import RLock
from typing import TYPE_CHECKING, Any, Generic

from flint import arb, ctx, fmpq

from exactctrl.algebra.raw.dense_matrix import DenseMatrix
from exactctrl.algebra.raw.dense_poly import DensePoly
from exactctrl.algebra.raw.protocols import E, RawMatrix, RawPoly
from exactctrl.algebra.text.printing import Printed, Style

if TYPE_CHECKING:
    from exactctrl.algebra.values.scalar import Scalar


class Field(ABC, Generic[E]):
    """A field of real coefficients. Equal fields compare equal, and fields hash and pickle."""

    zero: E
    one: E
    name: str  # for messages, as in "the rationals"
    is_exact = True  # False where an element is only enclosed
    parameters: tuple[str, ...] = ()

    @abstractmethod
    def from_rational(self, q: fmpq) -> E:
        """The element that equals `q`."""

    @abstractmethod
    def rational(self, x: E) -> fmpq | None:
        """The rational that equals `x`, or None if there is none."""

    @abstractmethod
    def sign(self, x: E) -> int:
        """-1, 0 or 1. Raises `Undecided` rather than guess."""

    @abstractmethod
    def ball(self, x: E, bits: int) -> arb:
        """A ball around `x`, computed at this working precision. It shrinks to `x` as `bits` grows."""

    @abstractmethod
    def printed(self, x: E, style: Style) -> Printed:
        """Text or LaTeX for `x`. Exact text parses back to `x`."""

    def written(self, x: E) -> Sequence[fmpq]:
        """The rationals that stand in the text of `x`, as far as they tell whether it is decimal data."""
        q = self.rational(x)
        return () if q is None else (q,)

    @abstractmethod
    def to_sympy(self, x: E) -> Any:
        """`x` as a sympy expression."""

    @abstractmethod
    def hash(self, x: E) -> int:
        """A hash of an irrational `x` that is the same in every field that holds it."""

    def join(self, other: Field) -> Field | None:
        """A field that holds both, if this one knows how to build it. `other` is never the rationals."""
        return None

    def embed(self, x: Any, source: Field) -> E:
        """The element of `source` as one of this field, which came from joining `source` with another."""
        q = source.rational(x)
        assert q is not None, "a field that joins another must embed it"
        return self.from_rational(q)

    def compare(self, x: E, other: Field, y: Any) -> int | None:
        """The sign of `x - y` for `y` in another field, if this one can tell without joining them."""
        return None

    def absolute(self, x: E) -> E:
        """`|x|`."""
        return -x if self.sign(x) < 0 else x

    def is_zero(self, x: E) -> bool:
        """Decide whether `x` is zero. A "no" is noted as a condition where there are parameters."""
        if x:
            self.assume_nonzero(x)
        return not x

    def confirm_nonzero(self, x: E) -> None:
        """`is_zero` for its effect alone: a condition with parameters, and a proof for an enclosure."""
        self.is_zero(x)

    def size(self, x: E) -> int:
        """The number of terms of `x`."""
        return 1

    def pivot(self, candidates: Sequence[E]) -> int | None:
        """The position of a good non-zero element to divide by, or None if all are zero."""
        return next((i for i, x in enumerate(candidates) if x), None)

    def assume_nonzero(self, x: E) -> None:
        """Note that the answer under way relies on `x` not vanishing."""

    def conditions(self, x: E) -> tuple[Scalar, ...]:
        """The irreducible polynomials in the parameters at whose zeros `x` is undefined."""
        return ()

    def names(self, x: E) -> tuple[str, ...]:
        """The parameters that `x` really depends on."""
        return ()

    def substitute(self, x: E, values: Mapping[str, Scalar]) -> Scalar:
        """`x` with these values for its parameters. Only a field that has some is asked."""
        raise TypeError(self.name)

    def scale(self, elements: Sequence[E]) -> E:
        """A non-zero multiplier that clears the denominators of the elements and their common factor."""
        return self.one

    def check_power(self, elements: Sequence[E], exponent: int) -> None:
        """Refuse to raise the polynomial with these coefficients to a power that is past the limits."""

    def poly(self, coefficients: Sequence[E]) -> RawPoly[E]:
        """The raw polynomial with these ascending coefficients."""
        return DensePoly(self, coefficients)

    def matrix(self, nrows: int, ncols: int, entries: Sequence[E]) -> RawMatrix[E]:
        """The raw matrix with these entries, row after row."""
        return DenseMatrix(self, nrows, ncols, entries)

    def quickly(self, operation: str, A: RawMatrix[E], B: RawMatrix[E]) -> list[E] | None:
        """The entries of `A B` (`"__mul__"`) or of `A^-1 B` (`"solve"`), if a shortcut finds them."""
        return None

    def opaque_product(self, a: RawPoly[E], b: RawPoly[E]) -> RawPoly[E]:
        """`a b`, where no cancellation among the terms has to be noticed."""
        return a * b

    def quick_charpoly(self, A: RawMatrix[E]) -> list[E] | None:
        """The ascending coefficients of `det(xI - A)`, if a shortcut finds them."""
        return None

    def likely_pivots(self, M: RawMatrix[E]) -> list[int] | None:
        """Columns that are surely independent and probably the pivots, if a shortcut finds them."""
        return None

    def poly_gcd(self, a: DensePoly[E], b: DensePoly[E]) -> RawPoly[E]:
        """The monic gcd of two non-constant raw polynomials. Override it where Euclid's algorithm swells."""
        return a.euclid(b)

    def quick_resultant(self, a: RawPoly[E], b: RawPoly[E]) -> E | None:
        """The resultant of two non-constant raw polynomials, if a shortcut finds it."""
        return None

    def poly_factors(self, p: RawPoly[E]) -> list[tuple[RawPoly[E], int]]:
        """Monic, square-free, pairwise coprime factors of `p`, with multiplicities.

        They are irreducible in every exact field, which overrides this.
        """
        factors: list[tuple[RawPoly[E], int]] = p.factor_squarefree()[1]
        return factors


_precision_lock = RLock()


class working_precision:
    """A block in which FLINT's ball arithmetic runs at `bits` of precision. Only this file sets it.

    FLINT has one precision for the whole process, so threads take turns at these blocks. Blocks may nest.
    Inside one, do not yield, import or wait for another thread.
    """

    __slots__ = ("_before", "_bits")

    def __init__(self, bits: int) -> None:
        self._bits = bits

    def __enter__(self) -> None:
        _precision_lock.acquire()
        try:
            self._before, ctx.prec = ctx.prec, self._bits
        except BaseException:
            _precision_lock.release()
            raise

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        try:
            ctx.prec = self._before
        finally:
            _precision_lock.release()


def at_precision(bits: int, operation: Callable[[arb, arb], arb], x: arb, y: arb) -> arb:
    """One operation at a `working_precision`, at half the cost of the block."""
    with _precision_lock:
        before = ctx.prec
        try:
            ctx.prec = bits
            return operation(x, y)
        finally:
            ctx.prec = before


if hasattr(os, "register_at_fork"):  # a child must not inherit a lock that another thread holds
    os.register_at_fork(
        before=_precision_lock.acquire,
        after_in_parent=_precision_lock.release,
        after_in_child=_precision_lock.release,
    )


def exact_value(point: arb) -> fmpq:
    """The midpoint of a ball, as a rational."""
    mantissa, exponent = point.mid().man_exp()
    return mantissa * fmpq(2) ** int(exponent)
