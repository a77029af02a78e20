"""Krylov chains: which of `b_1, ..., b_m, A b_1, ..., A b_m, ...` are new, and how the rest depend."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, cast

from flint import fmpq_mat

from exactctrl.algebra.linear.markov import markov_series, rational_resolvent
from exactctrl.algebra.raw.dense_matrix import DenseMatrix
from exactctrl.algebra.raw.elimination import pivot_columns
from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.modular_krylov import MODULAR_FROM, chain_indices, reached_span
from exactctrl.algebra.raw.protocols import Element, RawMatrix, RawPoly
from exactctrl.algebra.raw.rationals import QQ, product_of
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial
from exactctrl.algebra.values.value import field_of
from exactctrl.answers import lazy

if TYPE_CHECKING:
    from exactctrl.algebra.linear.sampled import ContinuousPair

Label = tuple[int, int]  # (k, i) stands for A^k b_i
Vector = list[Element]
Step = Callable[[list[Vector]], list[Vector]]


def _rows(field: Field, vectors: Sequence[Vector], length: int) -> RawMatrix:
    return field.matrix(len(vectors), length, [x for v in vectors for x in v])


def independent_rows(M: Matrix) -> list[int]:
    """Rows in which enclosures with independent columns are invertible. No entry has to be shown zero."""
    raw = cast(DenseMatrix[Element], M._raw)
    return sorted(raw._eliminate(raw.tolist(), reduce=False).order[: M.ncols])


class Chains:
    """The chains that start at the given vectors and grow by a linear map.

    `kept` labels the independent vectors in the order of the search, and `lengths[i]` counts those of
    chain `i`. The first dependent vector of chain `i` is `basis @ relations[:, i]`.

    The field's shortcut proposes `kept`, and the relations, solved exactly, confirm it. If they do not,
    as after an unlucky prime, exact elimination finds it. Where `lengths` are known, there is no search.
    """

    kept: list[Label]

    def __init__(
        self,
        field: Field,
        start: list[Vector],
        step: Step,
        dimension: int,
        expected: int,
        lengths: list[int] | None = None,
    ) -> None:
        self._field, self._step, self._dimension, self._count = field, step, dimension, len(start)
        self._vectors: dict[Label, Vector] = {(0, i): v for i, v in enumerate(start)}
        self._relations: Matrix | None = None
        self._matrices: dict[tuple[Label, ...], RawMatrix] = {}
        self._is_known = lengths is not None
        if lengths is not None:
            self.lengths = lengths
            self.kept = sorted((k, i) for i, length in enumerate(lengths) for k in range(length))
            for level in range(max(lengths, default=0)):
                self._grow([label for label in self.kept if label[0] == level])
        elif not (self._search(field.likely_pivots, expected) and self._confirmed()):
            self._search(lambda M: pivot_columns(*M.rref()), expected)

    def _search(self, pivots_of: Callable[[RawMatrix], list[int] | None], expected: int) -> bool:
        self.kept = []
        self.lengths = [0] * self._count
        live, depth = list(range(self._count)), 0
        while live and len(self.kept) < self._dimension:
            levels = range(depth, depth + max(-((len(self.kept) - expected) // len(live)), 1 + depth // 4))
            for k in levels:
                self._grow([(k, i) for i in live])
            self._matrices.clear()
            labels = self.kept + [(k, i) for k in levels for i in live]
            pivots = pivots_of(self._columns(labels))
            if pivots is None:
                return False
            self.kept, depth = [labels[j] for j in pivots], levels.stop
            self.lengths = [sum(i == chain for _, chain in self.kept) for i in range(self._count)]
            live = [i for i in live if self.lengths[i] == depth]
        return True

    def _grow(self, labels: Sequence[Label]) -> None:
        missing = [label for label in labels if label not in self._vectors]
        if missing:
            self._vectors.update(zip(missing, self._step([self._vectors[k - 1, i] for k, i in missing])))

    def _columns(self, labels: Sequence[Label]) -> RawMatrix:
        key = tuple(labels)
        if key not in self._matrices:
            self._matrices[key] = _rows(self._field, [self._vectors[at] for at in key], self._dimension)
        return self._matrices[key].transpose()

    @property
    def _ends(self) -> list[Label]:
        return [(k, i) for i, k in enumerate(self.lengths)]

    def _confirmed(self) -> bool:
        if any(k >= self.lengths[i] for k, i in self.kept):
            return False
        if len(self.kept) == self._dimension and all(
            end > label for end in self._ends for label in self.kept[-1:]
        ):
            return True  # a basis of the whole space, and nothing was skipped on the way to it
        X = self._solved()
        if X is None or any(
            X._raw[r, i] for r, at in enumerate(self.kept) for k, i in self._ends if at > (k, i)
        ):
            return False
        self._relations = X
        return True

    def _solved(self) -> Matrix | None:
        self._grow(self._ends)
        field, rank = self._field, len(self.kept)
        basis, ends = Matrix(field, self._columns(self.kept)), Matrix(field, self._columns(self._ends))
        if rank == self._dimension:
            return basis.solve(ends)
        if self._is_known:
            return basis[self.pivots, :].solve(ends[self.pivots, :])
        rows = field.likely_pivots(basis._raw.transpose())
        if rows is None or len(rows) < rank:
            R, pivots = Matrix.hstack([basis, ends]).rref()
            return R[:, rank:] if len(pivots) == rank else None
        X = basis[rows, :].solve(ends[rows, :])
        return X if basis @ X == ends else None

    @property
    def rank(self) -> int:
        """The dimension that the chains span."""
        return len(self.kept)

    @lazy
    def basis(self) -> Matrix:
        """The kept vectors, as columns."""
        return Matrix(self._field, self._columns(self.kept))

    @lazy
    def pivots(self) -> Sequence[int]:
        """Rows in which the basis is invertible: the first such, unless enclosures cannot tell them."""
        if self.rank == self._dimension:
            return range(self.rank)
        return independent_rows(self.basis) if self._is_known else self.basis.T.rref()[1]

    @property
    def relations(self) -> Matrix:
        """Column `i` gives the first dependent vector of chain `i` in the basis."""
        if self._relations is None:
            self._relations = self._solved()
        assert self._relations is not None
        return self._relations

    def polynomial(self) -> Polynomial:
        """The characteristic polynomial of the map on the span: the determinant of the relations."""
        live = [i for i, length in enumerate(self.lengths) if length]
        rows = [[r for r, (_, chain) in enumerate(self.kept) if chain == j] for j in live]
        return PolyMatrix.from_rows(
            [Polynomial.from_ascending([*(-self.relations[at, [i]]).entries, int(i == j)]) for i in live]
            for j, at in zip(live, rows)
        ).det()

    def model(self) -> tuple[Matrix, Matrix]:
        """The map and the starting vectors in the coordinates of the basis."""
        both = Matrix.hstack([Matrix.identity(self.rank), self.relations])
        column = {label: j for j, label in enumerate(self.kept + self._ends)}
        return both[:, [column[k + 1, i] for k, i in self.kept]], both[
            :, [column[0, i] for i in range(self._count)]
        ]


def pair_before_sampling(A: Matrix, B: Matrix) -> "ContinuousPair | None":
    """The continuous pair that these enclosures are known to come from, if any."""
    if A._field.is_exact:
        return None
    from exactctrl.algebra.linear.sampled import continuous_pair  # enclosures load on first use

    return continuous_pair(A, B)


def krylov_chains(A: Matrix, B: Matrix) -> Chains:
    """The chains of the columns of `B` under `A`."""
    field, n = field_of([A, B]), A.nrows
    if field is QQ:  # clear the denominators of A once, not at every step
        integers, denominator = A.T._flint.numer_denom()

        def step(vectors: list[Vector]) -> list[Vector]:
            V, scale = cast(fmpq_mat, _rows(field, vectors, n)).numer_denom()
            return list((fmpq_mat(V * integers) / (scale * denominator)).tolist())
    else:
        transposed = A._in(field).transpose()

        def step(vectors: list[Vector]) -> list[Vector]:
            return list((_rows(field, vectors, n) * transposed).tolist())

    pair = pair_before_sampling(A, B)
    lengths = pair and _lengths_after_sampling(pair, getattr(field, "bits", 0))
    return Chains(field, B._in(field).transpose().tolist(), step, n, n, lengths)


def _suits_primes(A: Matrix, B: Matrix) -> bool:
    return A.nrows >= MODULAR_FROM and A._field is QQ and B._field is QQ


def krylov_indices(A: Matrix, B: Matrix) -> list[int]:
    """The lengths of those chains that are not empty, descending."""
    lengths = chain_indices(A._flint, B._flint) if _suits_primes(A, B) else None
    return sorted(filter(None, lengths or krylov_chains(A, B).lengths), reverse=True)


def quick_span(A: Matrix, B: Matrix) -> tuple[Matrix, tuple[int, ...]] | None:
    """The reduced echelon rows that span the chains, and their pivots, if primes find and prove them."""
    if not _suits_primes(A, B) or (span := reached_span(A._flint, B._flint)) is None:
        return None
    return Matrix(QQ, span[0]), tuple(span[1])


def _lengths_after_sampling(pair: "ContinuousPair", bits: int) -> list[int]:
    from exactctrl.algebra.linear.sampled_chains import sampled_lengths

    def reached(W: Matrix) -> int:
        return krylov_chains(pair.A, pair.B @ W).rank

    return [length + pair.lag for length in sampled_lengths(pair.A, pair.B, pair.period, reached, bits)]


def remainder_chains(N: PolyMatrix, moduli: Sequence[Polynomial]) -> Chains:
    """The chains of the columns of `N` under multiplication by `s`, with row `i` taken modulo `moduli[i]`."""
    field = field_of([N, *moduli])
    raw = [d._in(field) for d in moduli]
    degrees = [d.degree for d in moduli]

    def flattened(column: Sequence[RawPoly]) -> Vector:
        vector: Vector = []
        for p, d, n in zip(column, raw, degrees):
            coefficients = (p % d).coeffs()
            vector += coefficients + [field.zero] * (n - len(coefficients))
        return vector

    starts = [sum(degrees[:i]) for i in range(len(degrees))]

    def step(vectors: list[Vector]) -> list[Vector]:
        return [
            flattened([field.poly([field.zero, *v[a : a + n]]) for a, n in zip(starts, degrees)])
            for v in vectors
        ]

    start = [flattened(column) for column in N.T._raw_rows(field)]
    return Chains(field, start, step, sum(degrees), max(degrees, default=0) + 1)


def resolvent(
    A: Matrix, B: Matrix, C: Matrix, var: str | None = None, *, whole: bool = True
) -> tuple[PolyMatrix, Polynomial]:
    """`(C adj(sI - A) B, det(sI - A))`. Unless `whole`, a factor that both plainly have may be left out."""
    L, d = _resolvent(A, B, C, var, whole)
    if (pair := pair_before_sampling(A, B)) and pair.is_held and (outputs := pair.outputs(C)):
        L = pair.numerators(L, *_resolvent(pair.A, pair.B, outputs, "s", True))
    return L, d


def _resolvent(
    A: Matrix, B: Matrix, C: Matrix, var: str | None, whole: bool
) -> tuple[PolyMatrix, Polynomial]:
    if C.nrows < B.ncols:
        L, characteristic = _resolvent(A.T, C.T, B.T, var, whole)
        return L.T, characteristic
    field, n, p, m = field_of([A, B, C]), A.nrows, C.nrows, B.ncols
    if field is QQ:
        entries, d, hidden = rational_resolvent(A, B, C)
        if whole and hidden:
            common = product_of(hidden)
            entries, d = [x * common for x in entries], d * common
    else:
        d = A._in(field).charpoly()
        series = markov_series(A._in(field), B._in(field), C._in(field))
        entries = [field.opaque_product(d, field.poly(h)).right_shift(n) for h in series]
    return PolyMatrix(field, [entries[i * m : (i + 1) * m] for i in range(p)], m, var), Polynomial(
        field, d, var
    )
