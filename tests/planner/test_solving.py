import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from planner import (
    ALGORITHMS,
    Conflict,
    Constraints,
    Graph,
    InvalidProblem,
    NoGroup,
    Parameters,
    exact,
    exhibition,
    house_warming,
    invitation,
    proof,
    solve,
)
from planner.improved import ImprovedSearch
from planner.reduction import reduce
from planner.search import Search
from planner.workers import Workers
from tests.planner.graphs import clustered, path, undirected

LIGHT = Parameters(effort=0.05)


@pytest.mark.parametrize("algorithm", [name for name in ALGORITHMS if name != "exact"])
@pytest.mark.parametrize(
    "rules",
    [Constraints(), Constraints(required=[1900, 1500], together=[[7, 90]], apart=[[0, 1, 2]])],
)
def test_a_seed_gives_one_answer_on_any_number_of_threads(algorithm, rules):
    options = {"algorithm": algorithm, "seed": 5, "parameters": Parameters(budget=300, effort=0.02)}
    results = [solve(clustered(2000), 25, rules, threads=count, **options) for count in (1, 2, 5)]
    assert len({(each.group, each.willingness, each.upper_bound) for each in results}) == 1


def test_a_proof_gives_one_of_many_equal_groups_on_any_number_of_threads():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 9))
    graph = undirected([0] * 81, [(*pair, 1) for pair in grid.edges])
    results = [solve(graph, 6, algorithm="dgreedy", prove=True, threads=n) for n in (1, 2, 5)]
    assert len({each.group for each in results}) == 1
    assert results[0].willingness == 14


def test_threads_may_share_a_graph():
    def group(seed):
        return solve(clustered(2000), 20, seed=seed, parameters=LIGHT).group

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(group, range(4))) == list(map(group, range(4)))


def test_the_default_beats_the_published_algorithm():
    published = solve(clustered(2000), 18, algorithm="cbas-nd")
    assert solve(clustered(2000), 18, parameters=LIGHT).willingness > 1.1 * published.willingness


def test_a_group_of_more_than_a_word_of_seats_is_connected():
    graph = clustered(2000, weight=0.001)
    result = solve(graph, 150, Constraints(required=[1999, 1998]), parameters=LIGHT)
    ties = {person: set(graph.friends(person)) & set(result.group) for person in result.group}
    assert len(ties) == 150
    assert nx.is_connected(nx.Graph(ties))


def test_a_clique_of_light_ties_that_hubs_hide_is_found():
    random = np.random.default_rng(0)
    ties = [(*pair, random.random()) for pair in nx.barabasi_albert_graph(3000, 6, seed=0).edges]
    clique = [(*pair, 0.3) for pair in nx.complete_graph(range(2970, 3000)).edges]
    graph = undirected([0] * 3000, ties + clique)
    assert solve(graph, 30, parameters=LIGHT).group == tuple(range(2970, 3000))


def test_required_people_far_apart_are_joined():
    result = solve(path([0] * 200 + [9] * 200), 41, Constraints(required=[100, 139]))
    assert set(range(100, 140)) < set(result.group)
    assert result.optimal


def test_a_dense_graph_gives_one_group_on_any_number_of_threads_and_no_swap_improves_it():
    scores = np.triu(np.random.default_rng(0).random((120, 120)), 1)
    graph = Graph(np.zeros(120), *scores.nonzero(), scores[scores > 0])
    rules = Constraints(together=[[0, 1]], apart=[[2, 3]], connected=False)
    [group] = {solve(graph, 20, rules, threads=count).group for count in (1, 2, 5)}
    assert (0 in group) == (1 in group)
    assert not {2, 3} <= set(group)
    free = set(range(4, 120))
    swaps = [{*group} ^ {one, other} for one in free & {*group} for other in free - {*group}]
    assert max(map(graph.willingness, swaps)) < graph.willingness(group)


def test_a_range_gives_a_result_for_each_size():
    results = solve(path([1, 2, 3, 4]), range(1, 4))
    assert [each.group for each in results] == [(3,), (2, 3), (1, 2, 3)]


def test_a_networkx_graph_is_solved_by_its_own_names():
    network = nx.Graph()
    network.add_nodes_from("abc", interest=1)
    network.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2)], "tightness")
    result = solve(network, 2)
    assert (result.group, result.willingness) == (("b", "c"), 6)
    assert str(result).startswith("Group of 2: willingness 6, proved optimal (cbas-nd+, ")


def test_a_valid_warm_start_is_never_lost():
    best = solve(clustered(2000), 30, parameters=LIGHT)
    assert solve(clustered(2000), 30, algorithm="dgreedy").willingness < best.willingness
    again = solve(clustered(2000), 30, algorithm="dgreedy", warm_start=best.group)
    assert again.group == best.group


def test_a_warm_start_that_breaks_the_rules_is_mended():
    rules = Constraints(excluded=[1])
    assert solve(path([9, 9, 1, 1, 2]), 2, rules, warm_start=[0, 1, 4]).group == (3, 4)


@pytest.mark.parametrize("algorithm", ["cbas-nd+", "rgreedy", "exact"])
def test_a_time_limit_ends_a_proof_with_a_group_and_no_claim(algorithm):
    result = solve(clustered(1000), 40, algorithm=algorithm, prove=True, time_limit=0.1)
    assert result.size == 40
    assert not result.optimal
    assert result.upper_bound > solve(clustered(1000), 40, parameters=LIGHT).willingness


def test_prove_closes_the_gap():
    hasty = {"parameters": Parameters(effort=0)}
    assert not solve(clustered(300), 7, **hasty).optimal
    assert solve(clustered(300), 7, prove=True, **hasty).optimal


def test_a_search_that_gives_up_does_not_claim_a_proof(monkeypatch):
    monkeypatch.setattr(proof, "LAST_EFFORT", 1e5)
    pairs = [(person, person + 1) for person in range(0, 100, 2)]
    with pytest.raises(NoGroup, match="None found") as refusal:
        solve(path([1] * 100), 51, Constraints(apart=pairs, connected=False), parameters=LIGHT)
    assert not refusal.value.proved


@pytest.mark.parametrize(
    ("size", "rules", "conflict", "words"),
    [
        (2, {"required": "a", "excluded": "a"}, "required-excluded", "a must come"),
        (2, {"required": "ab", "apart": ["ab"]}, "required-apart", "a and b must both come"),
        (2, {"required": "abc"}, "too-many-required", "3 people must come (a, b and c)"),
        (7, {}, "too-few-people", "people who can come is 6"),
        (5, {}, "too-few-connected", "largest connected group has size 4"),
        (3, {"required": "e"}, "too-few-connected", "around e has size 2"),
        (3, {"required": "ae"}, "unreachable", "connects a and e"),
        (3, {"required": "ad"}, "too-far", "connecting a and d"),
        (3, {"together": ["ab", "cd", "ef"]}, "together", "together (a, b, c and d)"),
        (3, {"apart": ["ef", "bc", "ad"]}, "apart", "apart (b and c)"),
        (3, {"together": ["ab"], "apart": ["ac"]}, "together-and-apart", "(a, b and c)"),
    ],
)
def test_an_impossible_request_names_its_conflict(size, rules, conflict, words):
    graph = undirected([1] * 6, [(0, 1, 1), (1, 2, 1), (2, 3, 1), (4, 5, 1)], ids="abcdef")
    lists = {
        name: [list(each) for each in people] if isinstance(people, list) else list(people)
        for name, people in rules.items()
    }
    with pytest.raises(NoGroup) as refusal:
        solve(graph, size, Constraints(**lists))
    assert refusal.value.conflict is Conflict(conflict)
    assert words in str(refusal.value)


def test_each_scenario_changes_what_counts():
    ties = [(0, 1, 1), (0, 2, 0.1), (0, 3, 0.2), (2, 3, 5), (3, 4, 0), (4, 5, 0)]
    graph = undirected([0, 0, 0, 1, 3, 3], ties)
    assert solve(invitation(graph, 0), 3).group == (0, 1, 3)
    assert solve(exhibition(graph), 3).group == (3, 4, 5)
    assert solve(house_warming(graph), 3).group == (0, 2, 3)


def test_separate_groups_say_that_they_are_not_connected():
    result = solve(path([5, 0, 0, 5]), 2, Constraints(connected=False))
    assert (result.group, result.connected) == ((0, 3), False)


@pytest.mark.parametrize("algorithm", ["cbas-nd+", "exact"])
@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_the_scale_of_the_scores_changes_no_group(algorithm, scale):
    graph = path(np.array([1, 5, 0, 3, 3.001, 1]) * scale, 0.5 * scale)
    assert solve(graph, 2, algorithm=algorithm).group == (3, 4)


@pytest.mark.parametrize("algorithm", ["cbas-nd+", "exact"])
def test_one_huge_negative_tie_does_not_blur_the_rest(algorithm):
    ties = [(0, 1, -1e15), (1, 2, 0.001), (2, 3, 0.003), (3, 4, 0.002), (4, 0, 0.001)]
    result = solve(undirected([0.1] * 5, ties), 3, algorithm=algorithm)
    assert (result.group, result.optimal) == ((2, 3, 4), True)


@pytest.mark.parametrize(
    "parameters",
    [
        Parameters(budget=1),
        Parameters(starts=1, stages=1),
        Parameters(budget=7, stages=50, elite_share=0, smoothing=1),
        Parameters(starts=10**9, budget=500, elite_share=1, backtrack=0.5),
        Parameters(starts=4, closeness=0.5, confidence=0.9, quality=0.8),
    ],
)
@pytest.mark.parametrize("algorithm", ["cbas-nd+", "cbas-nd", "cbas-nd-g", "rgreedy"])
def test_extreme_parameters_still_give_a_group(algorithm, parameters):
    assert solve(clustered(100), 14, algorithm=algorithm, parameters=parameters).size == 14


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"size": 0}, "size must be a whole number from 1"),
        ({"size": 2.5}, "size must be a whole number"),
        ({"algorithm": "best"}, "no algorithm 'best'"),
        ({"seed": -1}, "seed must be"),
        ({"threads": 0}, "threads must be"),
        ({"time_limit": float("nan")}, "time_limit must be"),
        ({"constraints": Constraints(required=[9])}, "9 is not in the graph"),
        ({"constraints": Constraints(excluded="01")}, "not the text '01'"),
        ({"algorithm": "cbas", "parameters": Parameters(budget=10**12)}, "lower the budget"),
    ],
)
def test_a_bad_setting_is_named(options, words):
    with pytest.raises(InvalidProblem, match=words):
        solve(path([1, 2, 3]), **{"size": 2, **options})


@pytest.mark.parametrize(
    "bad", [{"budget": 0}, {"smoothing": 1.5}, {"closeness": 1}, {"effort": float("nan")}]
)
def test_a_bad_parameter_is_named(bad):
    with pytest.raises(InvalidProblem, match=f"{next(iter(bad))} must be"):
        Parameters(**bad)


def test_without_highs_small_cases_are_still_proved_and_exact_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert solve(clustered(24), 12).optimal
    with pytest.raises(ModuleNotFoundError, match=r'pip install "\.\[exact\]"'):
        solve(clustered(24), 12, algorithm="exact")


def test_exact_refuses_a_graph_that_is_too_large(monkeypatch):
    monkeypatch.setattr(exact, "MOST_TIES", 50)
    with pytest.raises(InvalidProblem, match="up to 50 ties"):
        solve(clustered(24), 12, algorithm="exact")


def test_the_examples_in_the_manual_hold():
    page = (Path(__file__).parents[2] / "docs" / "algorithms.md").read_text(encoding="utf-8")
    names = {}
    for example in page.split("```python\n")[1:]:
        exec(example.split("```")[0], names)
    assert names["second"].connected
    assert len(names["rounds"]) == 3


def test_where_hubs_make_each_sample_costly_fewer_are_drawn():
    hubs, leaves = 4, 50_000
    sources = np.append(np.repeat(range(hubs), leaves), range(1, hubs))
    targets = np.append(np.tile(np.arange(hubs, hubs + leaves), hubs), [0] * (hubs - 1))
    graph = Graph([9] * hubs + [0] * leaves, sources, targets, np.ones(len(sources)))
    with Workers(1, None) as workers:
        search = ImprovedSearch(
            Search(reduce(graph, 6, Constraints(), workers), workers, 0), Parameters()
        )
        samples = search.pilot(search.start_nodes()) + sum(search.stage_budgets())
    assert 2 <= samples <= search.work / search.cost < 50
