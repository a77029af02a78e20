"""Polynomial relations, read off from the linear dependencies of Krylov chains."""

from collections.abc import Iterator
from functools import reduce
from random import Random

from exactctrl.algebra.linear.krylov import Chains, remainder_chains
from exactctrl.algebra.normal_forms.mixing import constants
from exactctrl.algebra.normal_forms.popov import is_popov_basis, popov_basis
from exactctrl.algebra.raw import determinants
from exactctrl.algebra.raw.field import Field
from exactctrl.algebra.raw.polynomial_rows import RawRows, identity, monic, product, transposed
from exactctrl.algebra.raw.protocols import RawPoly
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.polymatrix import PolyMatrix
from exactctrl.algebra.values.polynomial import Polynomial


def relations(chains: Chains, var: str | None = None) -> PolyMatrix:
    """The relations that end the chains, as the columns of a matrix whose transpose is in Popov form."""
    lengths, position = chains.lengths, {label: r for r, label in enumerate(chains.kept)}
    table = -chains.relations if chains.kept else Matrix.zeros(0, len(lengths))
    field, raw, n = table._field, table._raw, len(lengths)

    def entry(i: int, j: int) -> RawPoly:
        lower = [raw[position[k, i], j] for k in range(lengths[i])]
        return field.poly([*lower, field.one] if i == j else lower)

    return PolyMatrix(field, [[entry(i, j) for j in range(n)] for i in range(n)], n, var)


def left_kernel(field: Field, rows: RawRows, ncols: int) -> RawRows:
    """The Popov basis of the left kernel.

    On independent columns, let `A` be as many independent rows, and `B` the other rows. The kernel is then
    all `[-y B A^-1, y]` that are polynomial: `y` is a relation of the rows of `B adj(A)` modulo `det A`.
    """
    columns = determinants.column_profile(field, rows)
    rank, narrow = len(columns), [[row[j] for j in columns] for row in rows]
    if rank == len(rows):
        return []
    kept = determinants.column_profile(field, transposed(narrow, rank))
    others = [i for i in range(len(rows)) if i not in kept]
    if not rank:
        return identity(field, len(rows))
    A, B = (transposed([narrow[i] for i in part], rank) for part in (kept, others))
    found = determinants.cramer(field, A, B)
    assert found is not None
    det, N = found[0], transposed(found[1], len(others))
    for Y in _candidates(field, N, det):
        divided = [[divmod(-p, det) for p in x] for x in product(field, Y, N, rank)]
        if not any(rest for x in divided for _, rest in x):
            break
    joined = [[q for q, _ in x] + y for x, y in zip(divided, Y)]
    order = [(kept + others).index(i) for i in range(len(rows))]
    kernel = [[row[k] for k in order] for row in joined]
    return kernel if is_popov_basis(kernel) else popov_basis(field, kernel, len(rows))


def _candidates(field: Field, N: RawRows, modulus: RawPoly) -> Iterator[RawRows]:
    """Popov bases of the relations modulo a polynomial among the rows of `N C`, for ever wider constant `C`.

    Each spans every relation of the rows of `N`, so one that holds for `N` itself is their basis. One column
    is almost always enough, and the last `C` is `I`.
    """
    if len(N) == 1:
        yield [[monic(modulus // reduce(lambda g, p: g.gcd(p), N[0], modulus))]]
        return
    ncols, draw = len(N[0]), Random(0)
    for width in (*(2**k for k in range((ncols - 1).bit_length())), ncols):
        mixed = product(field, N, constants(field, ncols, width, draw, 9), width) if width < ncols else N
        moduli = [Polynomial(field, modulus)] * width
        yield relations(remainder_chains(PolyMatrix(field, mixed, width, None).T, moduli)).T._raw_rows(field)
