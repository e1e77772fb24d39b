import random
from dataclasses import replace

import pytest

from planner import Constraints, NoGroup, replan, solve
from tests.planner.brute_force import puzzle
from tests.planner.graphs import path, undirected


def test_when_the_bridge_declines_another_is_preferred_to_a_keener_guest():
    graph = undirected([1, 1, 1, 0, 9], [(0, 1, 1), (1, 2, 1), (0, 3, 0), (3, 2, 0), (0, 4, 1)])
    result = replan(graph, 3, staying=[0, 2], declined=[1])
    assert (result.group, result.connected) == ((0, 2, 3), True)


def test_with_no_other_bridge_the_seat_goes_to_a_friend_and_the_result_says_so():
    graph = undirected([1, 1, 1, 1, 9], [(0, 1, 1), (1, 2, 1), (2, 3, 1)])
    result = replan(graph, 3, staying=[0, 2], declined=[1])
    assert (result.group, result.connected) == ((0, 2, 3), False)
    assert "not connected" in str(result)


def test_with_no_friend_left_the_seat_goes_to_anyone():
    result = replan(path([1, 1, 1, 5]), 2, staying=[0], declined=[1])
    assert (result.group, result.connected) == ((0, 3), False)


def test_those_who_stay_keep_their_seats_whatever_the_constraints_say():
    rules = Constraints(required=[3], excluded=[0], together=[[1, 3]], apart=[[0, 1, 4]])
    graph = undirected([1, 1, 1, 1, 9], [(0, other, 1) for other in range(1, 5)])
    assert replan(graph, 3, rules, staying=[0, 1], declined=[3]).group == (0, 1, 2)


def test_too_few_people_is_still_an_error():
    with pytest.raises(NoGroup, match="can come is 2"):
        replan(path([1, 1, 1]), 3, staying=[0, 1], declined=[2])


def test_a_published_algorithm_can_replan():
    result = replan(path([1, 1, 1, 1]), 2, staying=[1], declined=[0], algorithm="cbas-nd")
    assert (result.group, result.algorithm) == ((1, 2), "cbas-nd")


def test_a_replan_is_the_best_connected_group_whenever_there_is_one():
    outcomes = set()
    for seed in range(150):
        each = replace(puzzle(seed, 6), rules=Constraints())
        if each.size < 3 or each.optimum() is None:
            continue
        staying = list(solve(each.graph(), each.size).group)
        declined = [staying.pop(random.Random(seed).randrange(each.size))]
        result = replan(each.graph(), each.size, staying=staying, declined=declined)
        optimum = replace(each, rules=Constraints(required=staying, excluded=declined)).optimum()
        assert set(staying) < set(result.group) - set(declined)
        assert result.connected == (optimum is not None)
        assert optimum is None or result.willingness == pytest.approx(optimum)
        outcomes.add(result.connected)
    assert outcomes == {True, False}
