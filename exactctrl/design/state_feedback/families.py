"""Families of deadbeat gains: the general form, the canonical form, and the affine sub-families."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from math import factorial
from typing import Any

from exactctrl.algebra.fields.parameters import parameters
from exactctrl.algebra.linear.jordan import Partition, jordan_matrix
from exactctrl.algebra.reading.constructors import as_list
from exactctrl.algebra.values.decisions import assume_nonzero
from exactctrl.algebra.values.matrix import Matrix
from exactctrl.algebra.values.scalar import ONE, ZERO, Scalar
from exactctrl.answers import answering, pose
from exactctrl.bounds import check_limit
from exactctrl.design.arguments import after_model, shaped, warning_of_skipped_places
from exactctrl.design.state_feedback.arguments import discrete_pair
from exactctrl.design.state_feedback.brunovsky import Brunovsky
from exactctrl.design.state_feedback.deadbeat import structure_feedback
from exactctrl.design.state_feedback.rosenbrock import stacked_powers
from exactctrl.design.state_feedback.structures import partition, sizes
from exactctrl.errors import DivisionByZero, InputError

Chains = tuple[tuple[int, ...], ...]
_WORK = "the number of terms of a general form without vectors"


def _named(prefix: Any, suffixes: Sequence[str], form: Brunovsky) -> list[Scalar]:
    if not isinstance(prefix, str) or not re.fullmatch(r"(?![sz]$)[A-Za-z][A-Za-z0-9_]*", prefix):
        raise InputError(f"prefix must be a name other than s and z, not {prefix!r}")
    check_limit("size", len(suffixes), "the number of parameters")
    names = [prefix + suffix for suffix in suffixes]
    if taken := set(names) & {*form.A.parameters, *form.B.parameters}:
        raise InputError(f"the model already has a parameter {min(taken)}; choose another prefix")
    return parameters(names) if names else []


def chainings(indices: Partition, structure: Partition) -> Iterator[Chains]:
    """Each way to fill the blocks with whole registers, in order. Blocks of one size are not told apart."""
    dead: set[tuple[Partition, int, int]] = set()

    def extend(
        done: Chains, chain: tuple[int, ...], left: tuple[int, ...], room: int
    ) -> Iterator[Chains | None]:
        if not room:
            done, chain = (*done, chain), ()
            if len(done) == len(structure):
                yield done
                return
            room = structure[len(done)]
        # Whether the rest can be filled depends only on the sizes that are left.
        state, found = (tuple(indices[i] for i in left), len(done), room), False
        for i in () if state in dead else left:
            if not chain and done and structure[len(done) - 1] == room and i < done[-1][0]:
                found = True
                yield None  # the same as a way with these two chains swapped
            elif indices[i] <= room:
                for chains in extend(done, (*chain, i), tuple(j for j in left if j != i), room - indices[i]):
                    found = True
                    yield chains
        if not found:
            dead.add(state)
            check_limit("listing", len(dead), "the number of dead ends in the search for a chaining")

    check_limit("nesting", len(indices), "the number of registers to chain")
    every = extend((), (), tuple(range(len(indices))), structure[0]) if structure else iter([()])
    for tried, chains in enumerate(every):
        check_limit("listing", tried, "the number of ways to chain the registers")
        if chains is not None:
            yield chains


def deadbeat_chains(indices: Any, structure: Any) -> tuple[Chains, ...]:
    """Each way to make the blocks of `structure` by chaining blocks of the sizes `indices`.

    A way has a chain for each block, and a chain lists positions in the descending indices, from 0. Each
    way gives an affine `deadbeat_family`. There is none unless the blocks are sums of indices.

    >>> ec.deadbeat_chains((3, 1, 1), (3, 2)), ec.deadbeat_chains((4, 2, 2), (4, 3, 1))
    ((((0,), (1, 2)), ((0,), (2, 1))), ())
    """
    n, p = partition(indices, "indices"), partition(structure, "structure")
    return tuple(chainings(n, p)) if sum(n) == sum(p) else ()


def _read_chains(given: Any, indices: Partition, structure: Partition | None) -> Chains:
    items = given.split(";") if isinstance(given, str) else as_list(given)
    chains = [tuple(sizes(chain, "chains", summed=False)) for chain in items or ()]
    if items is None or not all(chains) or sorted(i for c in chains for i in c) != list(range(len(indices))):
        raise InputError(
            f"chains must be lists that name each of the blocks 0 to {len(indices) - 1} once, not {given!r}"
        )
    made = tuple(sorted((sum(indices[i] for i in chain) for chain in chains), reverse=True))
    if structure not in (None, made):
        raise InputError(f"these chains make the structure {made}, not {structure}")
    return tuple(chains)


def _offsets(indices: Partition, chains: Chains) -> dict[int, int]:
    """How many states precede each register in its chain."""
    return {i: at for chain in chains for i, at in zip(chain, accumulate([0, *(indices[j] for j in chain)]))}


def free_places(form: Brunovsky, chains: Chains) -> list[tuple[int, int]]:
    """Where `F G^-1` is free: a register may read the states that lie deeper in a chain than its own end.

    Every step then moves information up by a level or more, so the loop is nilpotent.
    """
    offset = _offsets(form.indices, chains)
    return [
        (i, column)
        for i, size in enumerate(form.indices)
        for column, (j, k) in enumerate(form.labels)
        if offset[j] + k >= offset[i] + size
    ]


def filled(form: Brunovsky, places: Sequence[tuple[int, int]], values: Sequence[Any]) -> Matrix:
    """The feedback `Z` with these values in these places, and zeros elsewhere."""
    entry, columns = dict(zip(places, values)), range(form.reached)
    return Matrix.from_rows(
        ([entry.get((i, j), 0) for j in columns] for i in range(len(form.indices))), form.reached
    )


def chosen_chains(form: Brunovsky, structure: Partition | None, given: Any) -> Chains:
    """The chains that were given, or the first that make the structure."""
    structure_feedback(form, structure)  # refuses what no gain can do
    if given is not None:
        return _read_chains(given, form.indices, structure)
    if structure is None:
        return tuple((i,) for i in range(len(form.indices)))
    if sum(structure) != form.reached:
        raise InputError(
            f"structure: a family covers the reachable part, so it must add up to {form.reached}"
        )
    chains = next(chainings(form.indices, structure), None)
    if chains is None:
        raise InputError(
            f"the blocks of {structure} are not sums of the indices {form.indices}, so it has no affine "
            "family; its gains are those of deadbeat_general_form"
        )
    return chains


def affine_feedback(form: Brunovsky, chains: Chains, prefix: str) -> Matrix:
    """`F G^-1` with a parameter in each free place. The links of the chains become conditions."""
    places, offset = free_places(form, chains), _offsets(form.indices, chains)
    Z = filled(form, places, _named(prefix, [str(k + 1) for k in range(len(places))], form))
    links = [pair for chain in chains for pair in pairwise(chain)]
    for level in {offset[j] for _, j in links}:
        # The ranks of the powers are those of J if the links into each level are independent.
        rows, columns = zip(*((i, form.firsts[j]) for i, j in links if offset[j] == level))
        check_limit("terms", factorial(len(rows)), "the number of terms of a condition")
        assume_nonzero(Z[rows, columns].det())
    return Z


@answering
def deadbeat_family(
    A: Any, B: Any = None, structure: Any = None, *, chains: Any = None, prefix: str = "k"
) -> Matrix:
    """Deadbeat gains as one matrix, affine in the parameters `k1, k2, ...`. Pick one with `.subs`.

    By default it is the canonical form: every gain whose structure is the reachability indices, once each.
    For a `structure` whose blocks are sums of indices it is the sub-family of one of `deadbeat_chains`, by
    default the first. Every member is deadbeat, and has the structure where no `.conditions` vanish.
    Dependent inputs and unreachable states get no parameters.

    `A` and `B` are the matrices of `x(t+1) = A x + B u`; a discrete-time model may stand for both. `chains`
    picks one of the ways that `deadbeat_chains` lists. The names of the parameters begin with `prefix`.

    >>> ec.deadbeat_family("[0 1 0; 0 0 0; 0 0 0]", "[0 0; 1 0; 0 1]")
    [0, 0, 0; 0, -k1, 0]
    """
    B, structure = after_model(A, B, structure)
    A, B = discrete_pair(A, B)
    form, blocks = Brunovsky(A, B), None if structure is None else partition(structure, "structure")
    pose(A=A, B=B, structure=blocks, chains=chains, prefix=prefix)
    return form.gain(affine_feedback(form, chosen_chains(form, blocks, chains), prefix))


def _determinant_terms(indices: Partition, structure: Partition) -> int:
    """The number of monomials in the symbolic `det G`, if none cancels.

    Row `v_i J^k` has `v_i[j - k]` in each column `j` that lies at least `k` deep in its block. Expand by the
    sparsest rows first, and keep the distinct monomials for each set of used columns.
    """
    depths = [k for size in structure for k in range(size)]
    found: dict[frozenset[int], set[tuple[tuple[int, int], ...]]] = {frozenset(): {()}}
    for k, i in sorted(((k, i) for i, size in enumerate(indices) for k in range(size)), reverse=True):
        before, found, held = found, defaultdict(set), 0
        for used, monomials in before.items():
            for j in (j for j, depth in enumerate(depths) if depth >= k and j not in used):
                found[used | {j}].update(tuple(sorted((*term, (i, j - k)))) for term in monomials)
                held += len(monomials)
                check_limit("terms", held, _WORK)
    return sum(map(len, found.values()))


def _cofactors(rows: Sequence[Sequence[Scalar]], n: int) -> list[Scalar]:
    """The `c` for which `c . x` is the determinant of these `n - 1` rows with `x` below them.

    Laplace's expansion multiplies each minor by one entry only. Where every entry is a symbol, that is far
    cheaper than elimination, which multiplies minors by minors.
    """
    minors = {frozenset[int](): ONE}
    for row in rows:
        before, minors = minors, defaultdict(lambda: ZERO)
        for used, minor in before.items():
            for j in (j for j, x in enumerate(row) if j not in used and not x.is_zero):
                minors[used | {j}] += minor * (row[j] * (-1) ** sum(k > j for k in used))
    return [minors.get(frozenset(range(n)) - {j}, ZERO) * (-1) ** (n - 1 - j) for j in range(n)]


def _symbolic_gain(form: Brunovsky, G: Matrix, F: Matrix) -> Matrix:
    """`form.gain(F G^-1)` by Cramer's rule, with one division for each entry, at the end."""
    n = G.nrows
    order = sorted(
        range(n), key=lambda k: -form.labels[k][1]
    )  # the sparsest rows first, which keeps few minors
    needed = [n - 1] if F.is_zero else range(n)
    # Column k of the adjugate of the reordered G.
    columns = {
        order[k]: Matrix.from_rows([_cofactors([G[i] for i in order if i != order[k]], n)]).T
        * (-1) ** (n - 1 - k)
        for k in needed
    }
    det = (G[[order[-1]], :] @ columns[order[-1]])[0, 0]
    assume_nonzero(det)
    if F.is_zero:
        return form.K0
    scaled = form.S2[:, : F.nrows] @ F @ Matrix.hstack([columns[k] for k in range(n)]) @ form.to_form[:n, :]
    gain: Matrix = (form.K0 * det - scaled) / det
    return gain


def general_pair(form: Brunovsky, structure: Partition, vectors: Any, prefix: str) -> tuple[Matrix, Matrix]:
    """`(G, F)` for these vectors or for symbolic ones. Rows for unreachable states go below `G`."""
    structure_feedback(form, structure)  # refuses what no gain can do
    J, r, n = jordan_matrix(structure), len(form.indices), sum(structure)
    if vectors is not None:
        V = shaped(vectors, r + n - form.reached, n, "vectors")
    elif n > form.reached:
        raise InputError(f"structure: without vectors it must add up to {form.reached}, the reachable part")
    else:
        check_limit("size", r * n, "the number of parameters")
        terms = _determinant_terms(form.indices, structure)
        check_limit("terms", terms * n, _WORK)
        v = _named(prefix, [f"{i + 1}_{j + 1}" for i in range(r) for j in range(n)], form)
        V = Matrix.from_rows((v[i * n : (i + 1) * n] for i in range(r)), n)
    if n > form.reached and form.hidden @ V[r:, :] != V[r:, :] @ J:
        raise InputError("vectors: the rows H after the v_i must obey N H = H J, for the unreachable part N")
    G, F = stacked_powers(V[:r, :], J, form.indices)
    return Matrix.vstack([G, V[r:, :]]), F


@warning_of_skipped_places("structure", "vectors")
@answering
def deadbeat_general_form(
    A: Any, B: Any = None, structure: Any = None, vectors: Any = None, *, prefix: str = "v"
) -> Matrix:
    """`K = -S2 (F G^-1 - A_star) S1^-1`, which gives every deadbeat gain of a structure.

    `G` stacks `v_i J^k` for `k < n_i`, and `F` stacks `v_i J^(n_i)`. The rows of `vectors` are the `v_i`,
    as in the witness of `is_deadbeat`. Without them their entries are the parameters `v1_1, v1_2, ...`,
    and the factors of `det G` are the `.conditions`.

    `A` and `B` are the matrices of `x(t+1) = A x + B u`; a discrete-time model may stand for both.
    `structure` lists the sizes of the Jordan blocks of `J`, by default the reachability indices. The names of
    the parameters begin with `prefix`.

    >>> ec.deadbeat_general_form("[0 0; 0 0]", "[1 0; 0 1]", (2,), "[1 0; 0 1]")
    [0, -1; 0, 0]
    """
    B, structure, vectors = after_model(A, B, structure, vectors)
    A, B = discrete_pair(A, B)
    form = Brunovsky(A, B)
    blocks = form.indices if structure is None else partition(structure, "structure")
    pose(A=A, B=B, structure=blocks, vectors=vectors, prefix=prefix)

    G, F = general_pair(form, blocks, vectors, prefix)
    if vectors is None and form.reached:
        return _symbolic_gain(form, G, F)
    try:
        return form.gain(F @ G.inv())
    except DivisionByZero:
        raise InputError("vectors: they make G singular, so they give no gain; choose others") from None
