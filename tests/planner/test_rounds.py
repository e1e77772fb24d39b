from itertools import combinations, permutations

import numpy as np
import pytest

from planner import Constraints, InvalidProblem, partition, partition_rounds
from planner.seating import repeats as untangling
from planner.seating.crowd import Gathering
from planner.seating.designs import field_rounds
from planner.seating.plans import count_repeats, fewest_repeats
from tests.planner.every_seating import Dinner, dinner, repeats
from tests.planner.graphs import clustered, strangers, undirected


def test_small_cases_get_the_fewest_repeats_and_then_the_most_willingness(brief):
    compared = 0
    for seed in range(50):
        each, rounds = dinner(seed, 4, 6), 2 + seed % 2
        if best := each.best_merit(rounds):
            plan = partition_rounds(each.graph(), each.size, rounds, each.rules)
            for tables in plan:
                each.check(tables)
            groups = [[table.group for table in tables] for tables in plan]
            assert each.merit(groups) == pytest.approx(best), each
            crowd = Gathering(each.graph(), each.size, each.rules).crowd
            in_parties = (rounds - 1) * sum(seats * (seats - 1) // 2 for seats in crowd.seats)
            assert fewest_repeats(crowd, rounds) + in_parties <= -best[0], each
            compared += 1
    assert compared > 20


@pytest.mark.parametrize(
    ("people", "size", "rounds"),
    [(16, 4, 5), (15, 3, 7), (32, 4, 8), (24, 4, 7), (23, 4, 6), (12, 2, 11), (3000, 6, 4)],
)
def test_from_names_alone_no_pair_meets_twice(people, size, rounds):
    plan = partition_rounds(strangers(people), size, rounds)
    assert len(plan) == rounds
    assert repeats(plan) == 0
    for tables in plan:
        assert sorted(person for table in tables for person in table) == list(range(people))
        assert {len(table) for table in tables} <= {size - 1, size}


@pytest.mark.parametrize(("people", "size", "rounds", "fewest"), [(9, 3, 5, 9), (30, 6, 4, 15)])
def test_where_repeats_cannot_be_avoided_they_are_fewest(people, size, rounds, fewest):
    assert repeats(partition_rounds(strangers(people), size, rounds)) == fewest


@pytest.mark.parametrize(
    ("people", "size", "rounds"), [(4, 2, 3), (64, 8, 9), (80, 9, 10), (45, 6, 8), (135, 5, 27)]
)
def test_a_finite_field_gives_rounds_without_a_repeat(people, size, rounds):
    crowd = Gathering(strangers(people), size, Constraints()).crowd
    plan = field_rounds(crowd)
    assert (len(plan), count_repeats(crowd, plan)) == (rounds, 0)
    assert {*np.ravel([np.bincount(seating) for seating in plan])} <= {size - 1, size}


@pytest.mark.parametrize("largest_tabu", [0, 100])
def test_constraints_hold_in_every_round_and_only_parties_meet_again(monkeypatch, largest_tabu):
    monkeypatch.setattr(untangling, "LARGEST_TABU", largest_tabu)
    rules = Constraints(together=[[0, 1], [2, 3]], apart=[[4, 5, 6], [0, 7]], excluded=[8])
    plan = partition_rounds(strangers(25), 4, 4, rules)
    for tables in plan:
        Dinner([0] * 25, {}, None, 4, rules).check(tables)
    assert repeats(plan) == 2 * 3


def test_where_no_swap_is_free_of_repeats_people_still_get_the_best_places():
    """Three rounds of nine in threes leave three trios of people who never meet."""
    weights = dict(zip(combinations(range(9), 2), np.random.default_rng(0).random(36), strict=True))
    unmet = min(
        sum(weights[pair] for at in (0, 3, 6) for pair in combinations(order[at : at + 3], 2))
        for order in ((0, *others) for others in permutations(range(1, 9)))
        if order[1] < order[2] and order[3] < order[4] < order[5] and order[6] < order[7] < order[8]
    )
    graph = undirected([0] * 9, [(*pair, weight / 2) for pair, weight in weights.items()])
    total = sum(table.willingness for tables in partition_rounds(graph, 3, 3) for table in tables)
    assert total == pytest.approx(sum(weights.values()) - unmet)


def test_a_seed_gives_the_same_rounds_on_any_number_of_threads(brief):
    plans = [partition_rounds(clustered(15), 3, 6, seed=2, threads=count) for count in (1, 2, 5)]
    assert len({tuple(table.group for tables in plan for table in tables) for plan in plans}) == 1


def test_one_round_is_a_partition(brief):
    [tables] = partition_rounds(clustered(20), 4, 1)
    assert [each.group for each in tables] == [each.group for each in partition(clustered(20), 4)]


def test_no_rounds_is_an_error():
    with pytest.raises(InvalidProblem, match="rounds must be a whole number from 1"):
        partition_rounds(strangers(4), 2, 0)
