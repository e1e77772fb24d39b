"""The paper's arithmetic, and that its algorithms choose as it says."""

from collections import Counter

import numpy as np
import pytest

from planner import Constraints, Graph, Parameters, solve
from planner.allocation import allocate, gaussian_odds, uniform_odds
from planner.cross_entropy import Probabilities, elite_threshold
from planner.parameters import approximation_ratio, samples_for, schedule, stage_budget
from planner.published import Start
from planner.search import Search
from tests.planner.graphs import clustered, undirected

# Start node v3's first stage in Examples 1 and 2.
SAMPLES = np.array(
    [[1, 3, 4, 5, 6], [1, 2, 3, 4, 5], [2, 3, 5, 6, 8], [2, 3, 4, 5, 7], [3, 5, 6, 7, 10]], np.int32
)
VALUES = np.array([8.9, 8.9, 5.9, 7.9, 9.2])


def first_vector():
    return Probabilities(4 / 9, np.array([3], np.int32), np.array([5 / 9]))


def dense(vector):
    entries = np.full(11, vector.default)
    entries[vector.people] += vector.excess
    return entries[1:]


def test_example_1_has_two_stages_of_ten_samples():
    assert stage_budget(2, closeness=0.9, confidence=0.7) == 10
    assert schedule(Parameters(budget=20, closeness=0.9, confidence=0.7), starts=2) == (20, 2)


def test_example_1_notes_the_best_and_the_worst():
    start = Start(3, first_vector())
    start.note(VALUES[:2])
    start.note(VALUES[2:])
    assert (start.worst, start.best, start.samples) == (5.9, 9.2, 5)
    assert (start.mean, start.variance) == pytest.approx((VALUES.mean(), VALUES.var()))


@pytest.mark.parametrize(("rival", "ratio", "shares"), [(8.8, 0.524, [7, 3]), (8.9, 0.621, [6, 4])])
def test_example_1_shares_out_the_second_stage(rival, ratio, shares):
    odds = uniform_odds(np.array([9.2, rival]), worst=5.9, samples=5)
    assert odds == pytest.approx([1, ratio], abs=5e-4)
    assert allocate(odds, 10).tolist() == shares


def test_example_2_learns_from_its_three_elites():
    assert elite_threshold(VALUES, 0.5) == 8.9
    start = Start(3, first_vector())
    start.learn(SAMPLES, VALUES, Parameters(elite_share=0.5, smoothing=0.6), people=10)
    # The paper prints 1.6 for v10, which its own fifth sample holds.
    assert 9 * dense(start.probabilities) == pytest.approx(
        [5.2, 3.4, 9, 5.2, 7, 5.2, 3.4, 1.6, 1.6, 3.4]
    )


def test_a_worse_stage_teaches_nothing():
    start = Start(3, first_vector())
    start.learn(SAMPLES, VALUES, Parameters(), people=10)
    learnt = start.probabilities
    start.learn(SAMPLES, VALUES - 5, Parameters(), people=10)
    assert start.probabilities is learnt


def test_backtracking_undoes_a_change_below_its_threshold():
    before = first_vector()
    after = before.updated(SAMPLES, 0.9)
    change = ((dense(after) - dense(before)) ** 2).sum()
    assert after.change(before, 10) == pytest.approx(change)
    assert before.learnt(SAMPLES, Parameters(backtrack=change * 1.01), 10) is before
    kept = before.learnt(SAMPLES, Parameters(backtrack=change * 0.99), 10)
    assert dense(kept) == pytest.approx(dense(after))


def test_the_budget_ratio_survives_its_edge_cases():
    assert uniform_odds(np.array([9.0, 8.0, 1.0]), 5, 10**9).tolist() == [1, 0, 0]
    assert uniform_odds(np.array([5.0, 5.0, 4.0]), 5, 3).tolist() == [1, 1, 0]
    assert stage_budget(1, 0.99, 0.7) > 0


def test_gaussian_odds_match_a_simulation():
    means, deviations, samples = np.array([10, 9.5, 7]), np.array([1, 1.2, 2]), np.array([8, 5, 3])
    random = np.random.default_rng(0)
    peaks = [
        random.normal(mean, deviation, (50_000, count)).max(axis=1)
        for mean, deviation, count in zip(means, deviations, samples, strict=True)
    ]
    simulated = [0.5, (peaks[1] > peaks[0]).mean(), (peaks[2] > peaks[0]).mean()]
    assert gaussian_odds(means, deviations, samples, 0) == pytest.approx(simulated, abs=0.01)


def test_a_wanted_quality_sets_the_stages():
    needed = samples_for(0.9)
    assert approximation_ratio(needed - 1) < 0.9 <= approximation_ratio(needed)
    budget, stages = schedule(Parameters(quality=0.9, closeness=0.9), starts=2)
    assert (4 + 2 * (stages - 1)) / (4 * stages * 2) * budget >= needed  # Theorem 5's N_b


def drawn_friends(algorithm, monkeypatch):
    """The share of one search's samples in which each friend of the required person is drawn."""
    stages, sample = [], Search.sample
    monkeypatch.setattr(Search, "sample", lambda *a: stages.append(sample(*a)) or stages[-1])
    star = undirected([1, 0, 2, 5], [(0, 1, 0), (0, 2, 0), (0, 3, 0)])
    once = Parameters(budget=3000, stages=1)
    solve(star, 2, Constraints(required=[0]), algorithm=algorithm, parameters=once)
    [draws] = stages
    counts = Counter(friend for _, friend in draws.groups.tolist())
    return [counts[friend] / 3000 for friend in (1, 2, 3)]


def test_cbas_draws_neighbours_uniformly(monkeypatch):
    assert drawn_friends("cbas", monkeypatch) == pytest.approx([1 / 3] * 3, abs=0.03)


def test_rgreedy_draws_in_proportion_to_willingness(monkeypatch):
    assert drawn_friends("rgreedy", monkeypatch) == pytest.approx([0.1, 0.3, 0.6], abs=0.03)


def test_dgreedy_starts_at_the_keenest_and_is_trapped_there():
    graph = undirected([3, 1, 2, 2], [(0, 1, 0.1), (1, 2, 0.1), (2, 3, 5)])
    assert solve(graph, 2, algorithm="dgreedy").group == (0, 1)
    assert solve(graph, 2, algorithm="cbas").group == (2, 3)


def test_cbas_nd_without_smoothing_weight_is_cbas():
    graph, unlearning = clustered(300), Parameters(budget=500, smoothing=0)
    assert (
        solve(graph, 8, algorithm="cbas-nd", parameters=unlearning).group
        == solve(graph, 8, algorithm="cbas", parameters=unlearning).group
    )


@pytest.mark.parametrize("algorithm", ["cbas-nd", "cbas-nd-g"])
def test_learning_beats_cbas_on_the_same_budget(algorithm):
    graph, same = clustered(1000), Parameters(budget=3000, starts=20)

    def total(name):
        return sum(
            solve(graph, 15, algorithm=name, seed=seed, parameters=same).willingness
            for seed in range(3)
        )

    assert total(algorithm) > 1.1 * total("cbas")


def test_eq_1_counts_both_directions_each_by_its_own_balance():
    arcs = [0, 1], [1, 0], [0.5, -0.2]
    assert Graph([1, 2], *arcs).willingness([0, 1]) == pytest.approx(3.3)
    weighted = Graph([1, 2], *arcs, balance=[0.25, 1])
    assert weighted.willingness([0, 1]) == pytest.approx(0.25 * 1 + 0.75 * 0.5 + 2)
