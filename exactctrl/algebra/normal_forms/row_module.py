"""The polynomial combinations of some rows: a Popov basis, and remainders modulo it.

A row `(p_0, ..., p_(n-1))` is packed into the one polynomial `sum p_j(x^n) x^j`. Its leading term is then
the row's pivot, the rightmost entry of highest degree, and a row operation is one polynomial operation.

The columns may be split into blocks, each packed apart. Any term of a block outranks every term of the
later ones, so the rows of `[M, I]` in two blocks give the Popov form of `M`, its transform and its kernel.
"""

from collections.abc import Sequence
from itertools import accumulate

from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.polynomial_rows import RawRows, identity, row_degree
from exactctrl.algebra.raw.protocols import RawPoly

Packed = list[RawPoly]  # one polynomial for each block


def pack(field: Field, row: Sequence[RawPoly]) -> RawPoly:
    """The polynomial whose coefficient of `x^(k n + j)` is that of `s^k` in entry `j` of `n`."""
    n = len(row)
    terms = [field.zero] * (n * (row_degree(row) + 1))
    for j, p in enumerate(row):
        terms[j : j + n * (p.degree() + 1) : n] = p.coeffs()
    return field.poly(terms)


def unpack(field: Field, packed: RawPoly, n: int) -> list[RawPoly]:
    """The row of `n` entries that was packed."""
    terms = packed.coeffs()
    return [field.poly(terms[j::n]) for j in range(n)]


class RowModule:
    """The span of rows over the polynomials, with columns in blocks of the given widths.

    The basis has monic pivots in distinct columns (Mulders and Storjohann). Rows join it one at a time,
    which keeps coefficients within about twice the size of the answer's; cancelling the highest term of
    all rows first makes them grow exponentially.
    """

    def __init__(self, field: Field, rows: RawRows, widths: Sequence[int]) -> None:
        self._field, self._widths = field, widths
        self._basis: dict[tuple[int, int], Packed] = {}  # by the block and the column of the pivot
        self._is_normalized = False
        for row in rows:
            self._insert(self._packed(row))

    @classmethod
    def with_transform(cls, field: Field, rows: RawRows, ncols: int) -> "RowModule":
        """The span of `[M, I]`: every row of it is `[u M, u]`."""
        tagged = [row + unit for row, unit in zip(rows, identity(field, len(rows)))]
        return cls(field, tagged, (ncols, len(rows)))

    def _packed(self, row: Sequence[RawPoly]) -> Packed:
        ends = accumulate(self._widths)
        return [pack(self._field, row[end - n : end]) for n, end in zip(self._widths, ends)]

    def _unpacked(self, row: Packed) -> list[RawPoly]:
        return [p for part, n in zip(row, self._widths) for p in unpack(self._field, part, n)]

    def _cancelled(self, row: Packed, block: int, term: int, other: Packed) -> Packed:
        """`row` less the multiple of the basis row `other` that removes this term."""
        c, k = row[block][term], (term - other[block].degree()) // self._widths[block]
        return [p - q.left_shift(k * n) * c if q else p for p, q, n in zip(row, other, self._widths)]

    def _insert(self, row: Packed) -> None:
        for block, width in enumerate(self._widths):
            while row[block]:
                term = row[block].degree()
                other = self._basis.get((block, term % width))
                if other is not None and other[block].degree() <= term:
                    row = self._cancelled(row, block, term, other)
                    continue
                lead = row[block][term]
                self._basis[block, term % width] = [p / lead for p in row]
                if other is None:
                    return
                row = other

    def _reduced(self, row: Packed, keep: tuple[int, int] | None = None) -> Packed:
        """The row without any term that a pivot divides, but for the term `keep`."""
        for block, width in enumerate(self._widths):
            for term in range(row[block].degree(), -1, -1):
                other = self._basis.get((block, term % width))
                if other and other[block].degree() <= term and row[block][term] and (block, term) != keep:
                    row = self._cancelled(row, block, term, other)
        return row

    def _normalize(self) -> None:
        if not self._is_normalized:
            # From the least pivot up, so that each row is reduced by finished ones.
            for block, j in sorted(self._basis, key=lambda at: (-at[0], self._basis[at][at[0]].degree())):
                row = self._basis[block, j]
                self._basis[block, j] = self._reduced(row, keep=(block, row[block].degree()))
            self._is_normalized = True

    def basis(self, block: int | None = None) -> RawRows:
        """The Popov basis by pivot column, or those of its rows whose pivot is in one block."""
        self._normalize()
        return [self._unpacked(row) for at, row in sorted(self._basis.items()) if block in (None, at[0])]

    def remainder(self, row: Sequence[RawPoly]) -> list[RawPoly]:
        """The least row that differs from `row` by one of the module. It is zero for a row of the module."""
        self._normalize()
        return self._unpacked(self._reduced(self._packed(row)))
