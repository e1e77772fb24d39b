import networkx as nx
import numpy as np
import pytest

from planner import Graph, InvalidProblem, NoGroup, solve


def test_repeated_arcs_add_up_and_loops_are_ignored():
    graph = Graph([1, 1, 1], [0, 0, 1, 2, 0], [1, 1, 0, 2, 2], [1, 2, 4, 100, 8], ids="abc")
    assert graph.willingness(["a", "b"]) == 9
    assert graph.willingness(["c"]) == 1
    assert graph.friends("a") == ["c", "b"]
    assert repr(graph) == "<Graph of 3 people and 2 ties>"


def test_a_long_row_of_friends_is_sorted_heaviest_first():
    weights = np.random.default_rng(0).permutation(500)
    graph = Graph(np.zeros(501), np.arange(500), np.full(500, 500), weights)
    assert graph.friends(500) == np.argsort(-weights).tolist()


def test_arrays_may_be_strided_or_read_only():
    interest = np.arange(6.0)[::2]
    ends = np.array([[0, 1], [1, 2]])
    ends.flags.writeable = False
    assert solve(Graph(interest, ends[:, 0], ends[:, 1], np.ones(2, np.float32)), 2).group == (1, 2)


def test_a_directed_networkx_edge_counts_once_and_balance_is_read():
    network = nx.DiGraph([("a", "b", {"tightness": 4})])
    nx.set_node_attributes(network, 2, "interest")
    nx.set_node_attributes(network, {"a": 0.25, "b": 1}, "balance")
    assert Graph.from_networkx(network).willingness(["a", "b"]) == 0.5 + 3 + 2


def test_a_missing_networkx_score_is_named():
    with pytest.raises(InvalidProblem, match="'a' has no interest"):
        Graph.from_networkx(nx.Graph([("a", "b")]))


def test_an_empty_graph_has_no_group():
    with pytest.raises(NoGroup, match="can come is 0"):
        solve(Graph([], [], [], []), 1)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"interest": [1, np.nan]}, "interest holds nan"),
        ({"tightness": [np.inf]}, "tightness holds inf"),
        ({"tightness": ["close"]}, "tightness must hold numbers"),
        ({"tightness": [1, 2]}, "same length"),
        ({"targets": [2]}, "positions, from 0 to 1"),
        ({"sources": [-1]}, "positions, from 0 to 1"),
        ({"sources": [0.5]}, "positions, from 0 to 1"),
        ({"ids": ["a", "a"]}, "'a' is used twice"),
        ({"ids": ["a"]}, "1 ids for 2 people"),
        ({"balance": 1.1}, "balance must be from 0 to 1"),
        ({"balance": [0.5]}, "one for each person"),
    ],
)
def test_bad_scores_are_named(change, words):
    good = {"interest": [1, 2], "sources": [0], "targets": [1], "tightness": [1]}
    with pytest.raises(InvalidProblem, match=words):
        Graph(**good | change)
