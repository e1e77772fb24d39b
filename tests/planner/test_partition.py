import random
from collections import Counter
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from planner import Conflict, Constraints, Graph, InvalidProblem, NoGroup, partition
from planner.seating import annealing, search
from tests.planner.every_seating import Dinner, dinner
from tests.planner.graphs import clustered, path, strangers, undirected


@cache
def solved(seed):
    each = dinner(seed)
    return each, each.best_merit()


def total(tables):
    return sum(table.willingness for table in tables)


def groups(tables):
    return [table.group for table in tables]


def check(tables, people, size, rules):
    Dinner([0] * people, {}, None, size, rules).check(tables)


def test_small_cases_get_the_optimum_or_a_proof_that_there_is_none():
    outcomes = Counter()
    for each, best in map(solved, range(500)):
        if best is None:
            with pytest.raises(NoGroup, match="is impossible") as refusal:
                partition(each.graph(), each.size, each.rules)
            outcomes[refusal.value.conflict] += 1
        else:
            tables = partition(each.graph(), each.size, each.rules)
            each.check(tables)
            assert total(tables) == pytest.approx(best[1]), each
            outcomes["seated"] += 1
    assert outcomes["seated"] > 200
    assert outcomes.keys() >= {"apart", "together", "together-and-apart", "too-few-people"}


@pytest.mark.parametrize("largest_dense_room", [0, 100])
def test_annealing_alone_finds_the_optimum(monkeypatch, brief, largest_dense_room):
    monkeypatch.setattr(search, "SMALL", 0)
    monkeypatch.setattr(annealing, "LARGEST_DENSE_ROOM", largest_dense_room)
    for each, best in map(solved, range(200)):
        if best is not None:
            tables = partition(each.graph(), each.size, each.rules)
            each.check(tables)
            assert total(tables) == pytest.approx(best[1]), each


def test_no_group_of_a_tables_size_passes_its_upper_bound():
    for each, best in map(solved, range(100)):
        for table in partition(each.graph(), each.size, each.rules) if best else ():
            most = max(map(each.willingness, combinations(each.guests(), len(table))))
            assert table.upper_bound >= most - 1e-9
            assert not table.optimal or table.willingness == pytest.approx(most)


@pytest.mark.parametrize(
    ("people", "size", "sizes"),
    [(7, 2, [2, 2, 3]), (3, 2, [3]), (4, 3, [2, 2]), (13, 6, [4, 4, 5]), (2, 8, [2])],
)
def test_tables_are_even_and_nobody_sits_alone(people, size, sizes):
    assert sorted(map(len, partition(strangers(people), size))) == sizes


@pytest.mark.parametrize(("people", "rooms"), [(100, 1), (1000, 1), (1000, 3)])
def test_a_seed_gives_one_answer_on_any_number_of_threads(monkeypatch, brief, people, rooms):
    monkeypatch.setattr(annealing, "room_count", lambda _crowd: rooms)
    rules = Constraints(excluded=[5], together=[[7, 90], [8, 9, 50]], apart=[[0, 1, 2]])
    answers = [partition(clustered(people), 6, rules, seed=3, threads=n) for n in (1, 2, 5)]
    assert groups(answers[0]) == groups(answers[1]) == groups(answers[2])
    assert groups(answers[0]) != groups(partition(clustered(people), 6, rules, seed=4))


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_hidden_circles_are_found_on_any_scale_and_beside_one_huge_dislike(brief, scale):
    chance = np.random.default_rng(0)
    circles = np.sort(chance.permutation(120).reshape(20, 6)).tolist()
    ties = [(*pair, scale) for circle in circles for pair in combinations(circle, 2)]
    ties += [(*chance.choice(120, 2), scale * chance.uniform(-0.4, 0.8)) for _ in range(900)]
    ties.append((circles[0][0], circles[1][0], -1e12 * scale))
    assert groups(partition(undirected([0] * 120, ties), 6)) == sorted(map(tuple, circles))


def test_a_networkx_graph_is_seated_by_its_own_names():
    network = nx.Graph()
    network.add_nodes_from("abcd", interest=1)
    network.add_weighted_edges_from([("a", "b", 3), ("a", "c", 2), ("b", "d", 2)], "tightness")
    tables = partition(network, 2)
    assert [(list(table), len(table), table.willingness) for table in tables] == [
        (["a", "c"], 2, 6),
        (["b", "d"], 2, 6),
    ]


def test_when_one_of_a_party_is_excluded_the_others_still_sit_together():
    rules = Constraints(together=[[0, 1, 4]], excluded=[1])
    assert groups(partition(path([0] * 5, 1), 2, rules)) == [(0, 4), (2, 3)]


def test_with_no_time_everyone_is_still_seated_by_the_rules():
    rules = Constraints(together=[[7, 90]], apart=[[0, 1, 2], [3, 90]])
    tables = partition(clustered(2000), 6, rules, time_limit=0)
    table_of = {person: number for number, table in enumerate(tables) for person in table}
    assert len(table_of) == 2000
    assert table_of[7] == table_of[90] != table_of[3]
    assert len({table_of[0], table_of[1], table_of[2]}) == 3


def hidden_seating(seed, tables, size, party_sizes, feuding):
    """Constraints that one secret seating meets."""
    chance, parties = random.Random(seed), []
    people = chance.sample(range(tables * size), tables * size)
    for table in range(tables):
        while sum(sizes := chance.choices(party_sizes, k=chance.randint(1, size))) != size:
            pass
        parties += [(table, [people.pop() for _ in range(each)]) for each in sizes]
    foes = [
        (one[0], other[0])
        for (here, one), (there, other) in combinations(parties, 2)
        if here != there and chance.random() < feuding
    ]
    return Constraints(together=[party for _, party in parties], apart=foes)


@pytest.mark.parametrize(
    ("tables", "size", "party_sizes", "feuding"),
    [
        (20, 10, [2, 3, 4, 7], 0),
        (10, 23, [6, 7, 8, 9, 11], 0),
        (10, 8, [1], 0.5),
        (3, 30, [1], 0.1),
        (12, 8, [1, 2, 3, 5], 0.5),
        (8, 9, [2, 3, 4, 5], 0.8),
    ],
)
def test_tight_constraints_that_can_hold_are_met(tables, size, party_sizes, feuding):
    for seed in range(2):
        rules = hidden_seating(seed, tables, size, party_sizes, feuding)
        check(partition(strangers(tables * size), size, rules), tables * size, size, rules)


@pytest.mark.parametrize(
    ("size", "rules", "conflict", "words"),
    [
        (2, {"excluded": list("abcde")}, "too-few-people", "the number who come is 1"),
        (2, {"required": ["a"], "excluded": ["a"]}, "required-excluded", "a cannot be both"),
        (2, {"together": ["ab", "bc"]}, "together", "a, b and c must sit together, but the"),
        (3, {"together": ["ab", "cd", "ef"]}, "together", "no way to fill 2 tables of 3"),
        (3, {"together": ["ab", "bc"], "apart": ["ac"]}, "together-and-apart", "a and c must sit"),
        (3, {"apart": ["ab", "ac", "ad", "ae"]}, "apart", "too few of the others may sit with a"),
        (3, {"apart": ["ab", "bc", "ac"]}, "apart", "a, b and c apart takes 3 tables"),
        (3, {"apart": ["ab", "bc", "cd", "de", "ea"]}, "apart", "apart (a, b, c, d and e)"),
        (3, {"together": ["abc"], "apart": ["de"]}, "together-and-apart", "(a, b, c, d and e)"),
    ],
)
def test_an_impossible_seating_names_its_cause(size, rules, conflict, words):
    lists = {
        name: [list(each) for each in people] if name in ("together", "apart") else people
        for name, people in rules.items()
    }
    with pytest.raises(NoGroup) as refusal:
        partition(undirected([1] * 6, [], ids="abcdef"), size, Constraints(**lists))
    assert refusal.value.conflict is Conflict(conflict)
    assert words in str(refusal.value)


def test_a_search_that_runs_out_of_time_does_not_claim_a_proof():
    rules = hidden_seating(0, 10, 20, [1], 0.25)
    with pytest.raises(NoGroup, match="None found") as refusal:
        partition(strangers(200), 20, rules, time_limit=0)
    assert not refusal.value.proved


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"size": 1}, "size must be a whole number from 2"),
        ({"seed": -1}, "seed must be"),
        ({"constraints": Constraints(apart=[[0, 9]])}, "9 is not in the graph"),
    ],
)
def test_a_bad_setting_is_named(options, words):
    with pytest.raises(InvalidProblem, match=words):
        partition(path([1, 2, 3]), **{"size": 2, **options})


def test_nobody_at_all_is_too_few():
    with pytest.raises(NoGroup, match="the number who come is 0"):
        partition(Graph([], [], [], []), 4)
