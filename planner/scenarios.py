"""The paper's scenarios, each as a change of scores. Separate groups are a constraint."""

from planner.graph import Graph
from planner.result import Id


def invitation(graph: Graph[Id], host: Id) -> Graph[Id]:
    """The host's own friends, who need not know each other: only ties with the host count."""
    [place] = graph._find([host])
    sources, targets, tightness = graph._arcs
    kept = (sources == place) | (targets == place)
    return Graph(graph._interest, sources[kept], targets[kept], tightness[kept], ids=graph.ids)


def exhibition(graph: Graph[Id]) -> Graph[Id]:
    """Interest alone counts: λ = 1 for everyone."""
    return Graph(graph._interest, *graph._arcs, ids=graph.ids, balance=1.0)


def house_warming(graph: Graph[Id]) -> Graph[Id]:
    """Tightness alone counts: λ = 0 for everyone."""
    return Graph(graph._interest, *graph._arcs, ids=graph.ids, balance=0.0)
