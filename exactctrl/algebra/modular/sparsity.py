"""The pattern of non-zero entries of a square matrix, as a graph, and the blocks that it falls into.

A graph lists for each row `i` the columns `j` whose entry may be non-zero. In `x' = A x`, those are the
states that drive state `i`. Only an entry that is identically zero is left out, so the blocks hold in
every field.
"""

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import Any

Graph = list[list[int]]


def graph_of(rows: Sequence[Sequence[Any]]) -> Graph:
    """The graph of a matrix, given as rows of raw elements."""
    return [list(compress(range(len(row)), row)) for row in rows]


def reversed_graph(graph: Graph) -> Graph:
    """The graph of the transpose."""
    sources: Graph = [[] for _ in graph]
    for i, targets in enumerate(graph):
        for j in targets:
            sources[j].append(i)
    return sources


def _collect(graph: Graph, starts: Iterable[int], unseen: set[int]) -> list[int]:
    """The nodes, ascending, on paths from `starts` that stay within `unseen`. They are removed from it."""
    found = list(unseen.intersection(starts))
    unseen.difference_update(found)
    for i in found:  # the list grows as it is read
        if not unseen:
            break
        new = unseen.intersection(graph[i])
        unseen -= new
        found += new
    return sorted(found)


def reached_from(graph: Graph, starts: Iterable[int]) -> list[int]:
    """The nodes, ascending, that paths from `starts` lead to, with `starts` themselves."""
    return _collect(graph, starts, set(range(len(graph))))


def weak_components(graph: Graph) -> list[list[int]]:
    """The smallest groups of nodes with no edge between any two, by their first node."""
    both_ways = [out + back for out, back in zip(graph, reversed_graph(graph))]
    unseen = set(range(len(graph)))
    return [_collect(both_ways, [i], unseen) for i in range(len(graph)) if i in unseen]


def strong_components(graph: Graph) -> list[list[int]]:
    """The largest groups whose nodes all lead to one another. No edge leads to an earlier group.

    This is Kosaraju's algorithm. The node that a depth-first search leaves last is in a group that no edge
    enters, so its group is all that leads to it. The same holds again for the rest.
    """
    unseen, finished = set(range(len(graph))), []
    path = [(-1, iter(range(len(graph))))]  # a root that leads to every node
    while path:
        for j in path[-1][1]:
            if j in unseen:
                unseen.remove(j)
                path.append((j, iter(graph[j])))
                break
        else:
            finished.append(path.pop()[0])
    sources, unseen = reversed_graph(graph), set(range(len(graph)))
    return [_collect(sources, [i], unseen) for i in reversed(finished) if i in unseen]
