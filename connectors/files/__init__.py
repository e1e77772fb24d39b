"""Communities and scored graphs from files, as people really save them."""

from connectors.files.opening import open_source, read_scored_graph
from connectors.files.scored import ScoredGraph

__all__ = ["ScoredGraph", "open_source", "read_scored_graph"]
