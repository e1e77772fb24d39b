from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from planner import Conflict, NoGroup, Parameters, solve
from planner.improved import ImprovedSearch
from planner.proof import Prover
from planner.reduction import reduce
from planner.search import Search
from planner.solving import PUBLISHED
from planner.workers import Workers
from tests.planner.brute_force import puzzle

BRIEF = Parameters(budget=30, stages=3)


@cache
def solved(seed):
    each = puzzle(seed)
    return each, each.graph(), each.optimum()


def possible(seeds):
    return [solved(seed) for seed in seeds if solved(seed)[2] is not None]


def impossible(seeds):
    return [solved(seed)[:2] for seed in seeds if solved(seed)[2] is None]


@pytest.mark.parametrize(
    ("options", "seeds"),
    [
        ({}, range(600)),
        ({"algorithm": "exact"}, range(150)),
        # The greedy group is often not the best, so here branch and bound has to find it.
        ({"algorithm": "dgreedy", "prove": True}, range(600)),
    ],
)
def test_the_optimum_is_found_and_proved(options, seeds):
    for each, graph, optimum in possible(seeds):
        result = solve(graph, each.size, each.rules, **options)
        each.check(result)
        assert result.optimal, each
        assert result.upper_bound == result.willingness == pytest.approx(optimum), each


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_published_algorithms_keep_every_constraint_and_their_bound_holds(algorithm):
    for each, graph, optimum in possible(range(150)):
        result = solve(graph, each.size, each.rules, algorithm=algorithm, parameters=BRIEF)
        each.check(result)
        assert result.upper_bound >= optimum - 1e-9, each
        assert not result.optimal or result.willingness == pytest.approx(optimum), each


def test_with_no_time_a_small_case_still_gets_a_group_and_a_true_bound():
    for each, graph, optimum in possible(range(150)):
        result = solve(graph, each.size, each.rules, time_limit=0)
        each.check(result)
        assert result.upper_bound >= optimum - 1e-9, each


def test_the_bound_holds_wherever_branch_and_bound_is_stopped():
    unfinished = 0
    for each, graph, optimum in possible(range(400)):
        with Workers(1, None) as workers:
            prover = Prover(Search(reduce(graph, each.size, each.rules, workers), workers, 0))
            work = 100
            while not prover.advance(work):
                assert prover.upper_bound >= optimum - 1e-9, each
                work, unfinished = work * 2, unfinished + 1
    assert unfinished > 500


class NoProof:
    def advance(self, work):
        return False


def test_sampling_and_local_search_alone_find_the_optimum():
    for each, graph, optimum in possible(range(250)):
        with Workers(1, None) as workers:
            search = Search(reduce(graph, each.size, each.rules, workers), workers, 0)
            if search.case.free_seats:
                ImprovedSearch(search, Parameters()).run(NoProof())
                assert each.allows(search.best.tolist()), each
                assert search.willingness == pytest.approx(optimum), each


@pytest.mark.parametrize("algorithm", ["cbas-nd+", "cbas-nd", "exact"])
def test_an_impossible_request_is_proved_so(algorithm):
    conflicts = Counter()
    for each, graph in impossible(range(1000)):
        with pytest.raises(NoGroup, match="is impossible") as refusal:
            solve(graph, each.size, each.rules, algorithm=algorithm, parameters=BRIEF)
        conflicts[refusal.value.conflict] += 1
    assert set(conflicts) == set(Conflict) - {Conflict.NONE_FOUND}


def test_parties_and_foes_are_blamed_only_when_they_are_the_cause():
    blamed = 0
    for each, graph in impossible(range(1000)):
        with pytest.raises(NoGroup) as refusal:
            solve(graph, each.size, each.rules)
        if refusal.value.conflict in ("apart", "together", "together-and-apart"):
            blamed += 1
            free = replace(each, rules=replace(each.rules, apart=(), together=()))
            assert free.optimum() is not None, each
    assert blamed > 20


def test_the_default_and_the_integer_program_agree_beyond_brute_force():
    compared = 0
    for each in (puzzle(seed, 20, 24) for seed in range(12)):
        try:
            result = solve(each.graph(), each.size, each.rules)
        except NoGroup:
            continue
        exact = solve(each.graph(), each.size, each.rules, algorithm="exact")
        assert result.optimal
        assert result.willingness == pytest.approx(exact.willingness)
        compared += 1
    assert compared > 6
