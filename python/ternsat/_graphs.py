"""Takes a graph in the shapes that Python programs have one in."""

from collections.abc import Hashable, Iterable, Mapping, Set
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


def numbered(graph: Any, directed: bool, repeats_matter: bool) -> Numbered:
    """Takes pairs, a mapping from each vertex to its neighbours, or a NetworkX graph, which has its own `directed`."""
    vertices: Iterable[Hashable] = ()
    if hasattr(graph, "nodes") and hasattr(graph, "is_directed"):
        vertices, pairs, directed = graph.nodes, list(graph.edges()), graph.is_directed()
    elif isinstance(graph, Set):
        # NetworkX's view of the edges is a set of pairs, and also a mapping to their data.
        pairs = list(map(_pair, graph))
    elif isinstance(graph, Mapping):
        vertices = graph
        pairs = [(own, other) for own, others in graph.items() for other in _neighbours(others)]
        are_pairs = all(isinstance(own, tuple) and isinstance(others, Mapping) for own, others in graph.items())
        if graph and are_pairs and not any(other in graph for _, other in pairs):
            raise TypeError("this mapping may be from edges to their data; pass a list of the edges")
        # An edge that is listed from both of its ends is not repeated.
        repeats_matter = repeats_matter and len(set(pairs)) < len(pairs)
    else:
        pairs = list(map(_pair, items(graph, "a path, pairs of vertices, or a mapping to neighbours")))
    places = {vertex: at for at, vertex in enumerate(dict.fromkeys([*vertices, *(end for e in pairs for end in e)]))}
    loops = [own for own, other in pairs if own == other]
    if loops:
        warn(f"the edge from {loops[0]!r} to itself is left out" + (", and so are others" if loops[1:] else ""))
    edges = [(places[own], places[other]) for own, other in pairs if own != other]
    if not directed:
        edges = [(min(edge), max(edge)) for edge in edges]
    if repeats_matter and len(set(edges)) < len(edges):
        warn("an edge is listed again, and is taken once; to keep both, put a new vertex in the middle of one")
    return Numbered(list(map(str, places)), edges, directed)


def _neighbours(neighbours: Iterable[Hashable]) -> Iterable[Hashable]:
    """A mapping's values are the weights of its edges, which no problem here looks at."""
    return list(neighbours) if isinstance(neighbours, Mapping) else items(neighbours, "a list of neighbours")
