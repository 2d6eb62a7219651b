"""Takes a graph in the shapes that Python programs have one in."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple

from ._arguments import items, warn

Graph = Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]]


class Numbered(NamedTuple):
    vertices: list[str]
    edges: list[tuple[int, int]]
    directed: bool


def _pair(edge: Iterable[Hashable]) -> tuple[Hashable, Hashable]:
    ends = list(items(edge, "an edge, as a pair of vertices"))
    if len(ends) != 2:
        raise ValueError(f"an edge has two ends, and {edge!r} has {len(ends)}")
    return ends[0], ends[1]


def numbered(graph: Any, directed: bool) -> Numbered:
    """Takes pairs, a mapping from each vertex to its neighbours, or a NetworkX graph, which has its own `directed`."""
    vertices: Iterable[Hashable] = ()
    if hasattr(graph, "nodes") and hasattr(graph, "is_directed"):
        vertices, pairs, directed = graph.nodes, list(graph.edges()), graph.is_directed()
    elif isinstance(graph, Mapping):
        vertices = graph
        pairs = [(own, other) for own, others in graph.items() for other in _neighbours(others)]
    else:
        pairs = list(map(_pair, items(graph, "a path, pairs of vertices, or a mapping to neighbours")))
    places = {vertex: at for at, vertex in enumerate(dict.fromkeys([*vertices, *(end for e in pairs for end in e)]))}
    loops = [own for own, other in pairs if own == other]
    if loops:
        warn(f"the edge from {loops[0]!r} to itself is left out" + (", and so are others" if loops[1:] else ""))
    edges = [(places[own], places[other]) for own, other in pairs if own != other]
    if not directed:
        edges = [(min(edge), max(edge)) for edge in edges]
    return Numbered(list(map(str, places)), edges, directed)


def _neighbours(neighbours: Iterable[Hashable]) -> Iterable[Hashable]:
    """A mapping's values are the weights of its edges, which no problem here looks at."""
    return list(neighbours) if isinstance(neighbours, Mapping) else items(neighbours, "a list of neighbours")
