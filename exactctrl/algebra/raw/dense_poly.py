"""Raw polynomials over any field, with the methods of FLINT's `fmpq_poly`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, Generic

from flint import fmpq

from exactctrl.algebra.raw.protocols import E
from exactctrl.conditions import unrecorded

if TYPE_CHECKING:
    from exactctrl.algebra.raw.field import Field


class DensePoly(Generic[E]):
    """Ascending coefficients, the last of them not zero. The other operand may be an element or an int."""

    __slots__ = ("c", "field")

    def __init__(self, field: Field[E], coefficients: Sequence[E]) -> None:
        c = list(coefficients)
        while c and not c[-1]:
            c.pop()
        self.field, self.c = field, c

    def _element(self, x: Any) -> E:
        return self.field.from_rational(fmpq(x)) if isinstance(x, int | fmpq) else x

    def _poly(self, x: Any) -> DensePoly[E]:
        return x if isinstance(x, DensePoly) else DensePoly(self.field, [self._element(x)])

    def coeffs(self) -> list[E]:
        return list(self.c)

    def degree(self) -> int:
        return len(self.c) - 1

    def leading_coefficient(self) -> E:
        return self[len(self.c) - 1]

    def is_zero(self) -> bool:
        return not self.c

    def is_one(self) -> bool:
        return len(self.c) == 1 and bool(self.c[0] == self.field.one)

    def __getitem__(self, k: int) -> E:
        return self.c[k] if 0 <= k < len(self.c) else self.field.zero

    def __bool__(self) -> bool:
        return bool(self.c)

    def __eq__(self, other: object) -> bool:
        return self.c == self._poly(other).c

    def __neg__(self) -> DensePoly[E]:
        return DensePoly(self.field, [-x for x in self.c])

    def __add__(self, other: Any) -> DensePoly[E]:
        pairs = zip_longest(self.c, self._poly(other).c, fillvalue=self.field.zero)
        return DensePoly(self.field, [x + y for x, y in pairs])

    __radd__ = __add__

    def __sub__(self, other: Any) -> DensePoly[E]:
        return self + -self._poly(other)

    def __rsub__(self, other: Any) -> DensePoly[E]:
        return (-self).__add__(other)

    def __mul__(self, other: Any) -> DensePoly[E]:
        terms = [(j, y) for j, y in enumerate(self._poly(other).c) if y]
        c = [self.field.zero] * (len(self.c) + (terms[-1][0] if terms else 0))
        for i, x in enumerate(self.c):
            if x:
                for j, y in terms:
                    c[i + j] = c[i + j] + x * y
        return DensePoly(self.field, c)

    __rmul__ = __mul__

    def __truediv__(self, x: Any) -> DensePoly[E]:
        x = self._element(x)
        inverse = self.field.one / x
        # Identity, not equality: this keeps `p / p.leading_coefficient()` exactly monic in balls.
        return DensePoly(self.field, [self.field.one if y is x else y * inverse for y in self.c])

    def __pow__(self, k: int) -> DensePoly[E]:
        if k < 2:
            return self if k else self._poly(1)
        half = self ** (k // 2)
        return half * half * self if k % 2 else half * half

    def _divided(self, other: DensePoly[E], lowest: int) -> tuple[DensePoly[E], DensePoly[E]]:
        """Long division, which leaves out the coefficients of the remainder below the power `lowest`."""
        n, rest = other.degree(), self.c[lowest:]
        inverse = self.field.one / other.leading_coefficient()
        quotient = []
        while len(rest) > n - lowest:
            q = rest.pop() * inverse
            quotient.append(q)
            if q:
                for j in range(1, min(n, len(rest)) + 1):
                    rest[-j] = rest[-j] - q * other.c[n - j]
        return DensePoly(self.field, quotient[::-1]), DensePoly(self.field, rest)

    def __divmod__(self, other: DensePoly[E]) -> tuple[DensePoly[E], DensePoly[E]]:
        return self._divided(other, 0)

    def __floordiv__(self, other: DensePoly[E]) -> DensePoly[E]:
        return self._divided(other, other.degree())[0]

    def __mod__(self, other: DensePoly[E]) -> DensePoly[E]:
        return divmod(self, other)[1]

    def __call__(self, x: Any) -> Any:
        x = self._element(x)
        value = self._poly(0) if isinstance(x, DensePoly) else self.field.zero
        for c in reversed(self.c):
            value = value * x + c
        return value

    def derivative(self) -> DensePoly[E]:
        return DensePoly(self.field, [x * self._element(k) for k, x in enumerate(self.c)][1:])

    def left_shift(self, k: int) -> DensePoly[E]:
        return DensePoly(self.field, [self.field.zero] * k + self.c)

    def right_shift(self, k: int) -> DensePoly[E]:
        return DensePoly(self.field, self.c[k:])

    def truncate(self, length: int) -> DensePoly[E]:
        return DensePoly(self.field, self.c[:length])

    def _monic(self) -> DensePoly[E]:
        return self / self.c[-1] if self.c else self

    def euclid(self, other: DensePoly[E]) -> DensePoly[E]:
        """The monic gcd, by Euclid's algorithm."""
        a, b = self, other
        while b:
            b = b._monic()
            a, b = b, a % b
        return a._monic()

    def gcd(self, other: DensePoly[E]) -> DensePoly[E]:
        with unrecorded():
            if min(len(self.c), len(other.c)) < 2:
                return self.euclid(other)
            return DensePoly(self.field, self.field.poly_gcd(self, other).coeffs())

    def xgcd(self, other: DensePoly[E]) -> tuple[DensePoly[E], DensePoly[E], DensePoly[E]]:
        zero, one = self._poly(0), self._poly(1)
        old, new = (self, one, zero), (other, zero, one)
        with unrecorded():
            while new[0]:
                lead = new[0].c[-1]
                new = (new[0] / lead, new[1] / lead, new[2] / lead)
                q, r = divmod(old[0], new[0])
                old, new = new, (r, old[1] - q * new[1], old[2] - q * new[2])
            if not old[0]:
                return zero, zero, zero
            lead = old[0].c[-1]
            return old[0] / lead, old[1] / lead, old[2] / lead

    def resultant(self, other: DensePoly[E]) -> E:
        if not self or not other:
            return self.field.zero
        m, n = self.degree(), other.degree()
        if m and n and (quick := self.field.quick_resultant(self, other)) is not None:
            return quick
        rows = [p.left_shift(k) for p, count in ((self, n), (other, m)) for k in reversed(range(count))]
        entries = [row[j] for row in rows for j in reversed(range(m + n))]
        return self.field.matrix(m + n, m + n, entries).det()

    def factor_squarefree(self) -> tuple[E, list[tuple[DensePoly[E], int]]]:
        factors, multiplicity = [], 1
        with unrecorded():
            repeated = self.gcd(self.derivative())
            distinct = (self // repeated)._monic() if self else self
            while distinct.degree() > 0:
                remaining = distinct.gcd(repeated)
                if remaining.degree() < distinct.degree():
                    factors.append((distinct // remaining, multiplicity))
                distinct, repeated, multiplicity = remaining, repeated // remaining, multiplicity + 1
        return self.leading_coefficient(), factors
