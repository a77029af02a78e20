"""The blocks that a square matrix falls into when its rows and columns are reordered alike.

A block is an ascending list of indices, so that `A[block, block]` is its matrix. Only entries that are
identically zero separate blocks: no condition on a parameter is noted, and no enclosure is refined.
"""

from exactctrl.algebra.modular.sparsity import Graph, graph_of, strong_components, weak_components
from exactctrl.algebra.values.matrix import Matrix


def _graph(*matrices: Matrix) -> Graph:
    graphs = [graph_of(M._raw.tolist()) for M in matrices]
    return [[j for targets in rows for j in targets] for rows in zip(*graphs)]


def diagonal_blocks(*matrices: Matrix) -> list[list[int]]:
    """The smallest blocks in which these square matrices, all of one size, are block diagonal."""
    return weak_components(_graph(*matrices))


def triangular_blocks(*matrices: Matrix) -> list[list[int]]:
    """The smallest blocks in which they are block upper triangular: `A[later, earlier]` is zero."""
    return strong_components(_graph(*matrices))
