"""What each part of cbas-nd+ earns: the loss when it alone is taken out, for the same work.

Most of the 45 cases are solved with any part missing, so these are harder ones. Work is counted,
not timed, so load on the machine changes no figure.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import networkx as nx
import numpy as np

from benchmarks.planner.instances import read_graph
from benchmarks.planner.running import begin, row
from planner import Constraints, Graph, Parameters, published
from planner.cross_entropy import Probabilities
from planner.improved import PILOTS, Design, ImprovedSearch, Start
from planner.kernels.arrays import People
from planner.kernels.expansion import BY_PROBABILITY
from planner.proof import Prover
from planner.reduction import rank, reduce
from planner.search import Draws, Search
from planner.workers import Workers

SEEDS = range(3)
CASES = (
    ("facebook-new-orleans", "light", 100, 0),
    ("facebook-new-orleans", "light", 30, 3),
    ("dblp", "common", 100, 0),
    ("dblp", "light", 100, 0),
    ("dblp", "light", 30, 0),
    ("dblp", "light", 40, 3),
    ("deezer", "share", 100, 0),
    ("deezer", "light", 100, 0),
    ("lastfm", "light", 100, 0),
)
"""A graph, a recipe, a size, and how many people, drawn at random, are required."""


class PapersStarts(ImprovedSearch):
    def start_nodes(self) -> People:
        case = self.search.case
        sums = published.tie_sums(case)
        return rank(case.problem.ranked, sums)


class BlindSampling(ImprovedSearch):
    """The first stage draws neighbours uniformly, as the paper's does, before local search."""

    def scout(self, people: People, circles: Sequence[People] = ()) -> Draws:
        if not circles:
            draw = published.sampler(self.search, BY_PROBABILITY)
            even, ones = [Probabilities(1.0)] * len(people), np.ones(len(people), np.int64)
            circles = list(self.search.sample(draw, people, even, ones).groups)
        return super().scout(people, circles)


class NoLocalSearch(ImprovedSearch):
    """Its work goes to more samples."""

    def stage_budgets(self) -> list[int]:
        later = len(super().stage_budgets())
        samples = int(self.work * (1 - self.design.scouting) / self.cost)
        return [samples // later + 1 for _ in range(later)]

    def stage(self, starts: list[Start], samples: int, work: float) -> list[Start]:
        return super().stage(starts, samples, 0)


@dataclass(frozen=True)
class Variant:
    kind: type[ImprovedSearch] = ImprovedSearch
    design: Design = field(default_factory=Design)
    parameters: Parameters = field(default_factory=Parameters)

    def hasty(self) -> "Variant":
        """The first 16 samples alone, which is what a short time limit leaves."""
        return replace(self, parameters=Parameters(starts=PILOTS, stages=1, effort=0))

    def willingness(self, graph: Graph[int], size: int, rules: Constraints, seed: int) -> float:
        with Workers(2, None) as workers:
            search = Search(reduce(graph, size, rules, workers), workers, seed)
            self.kind(search, self.parameters, self.design).run(Prover(search))
        return search.willingness


def without(*moves: str) -> Variant:
    return Variant(design=Design(moves=Design().moves._replace(**dict.fromkeys(moves, 0))))


VARIANTS = {
    "nothing": Variant(),
    "local search": Variant(NoLocalSearch, Design(polish=0)),
    "the sprout and the graft": without("sprout", "graft"),
    "the reroute": without("reroute"),
    "the sprout": without("sprout"),
    "the graft": without("graft"),
    "start nodes by potential": Variant(PapersStarts),
    "tight circles": Variant(design=Design(circles=0)),
    "sampling by gain": Variant(BlindSampling),
    "merging start nodes that found the same": Variant(design=Design(overlap=2)),
    "budget allocation": Variant(design=Design(greed=0)),
    "cross-entropy learning": Variant(parameters=Parameters(smoothing=0)),
}


def requests(data: Path) -> Iterator[tuple[Graph[int], int, Constraints]]:
    for name, recipe, size, required in CASES:
        graph = read_graph(data, name, recipe)
        drawn = np.random.default_rng(0).permutation(len(graph))[:1000].tolist()
        sociable = [person for person in drawn if len(graph.friends(person)) >= 10]
        yield graph, size, Constraints(required=sociable[:required])
    yield hidden_circle(20_000, 30), 30, Constraints()


def hidden_circle(people: int, size: int) -> Graph[int]:
    """A power-law graph, and in it a clique of the least known, with ties lighter than most."""
    random = np.random.default_rng(0)
    ties = np.array(nx.barabasi_albert_graph(people, 6, seed=0).edges)
    clique = np.array(nx.complete_graph(range(people - size, people)).edges)
    tightness = np.append(random.random(len(ties)), np.full(len(clique), 0.3))
    sources, targets = np.vstack([ties, clique]).T
    return Graph(0.3 * random.random(people), sources, targets, tightness)


def main() -> None:
    runs = [
        [
            [each.hasty().willingness(*request, 0), *(each.willingness(*request, s) for s in SEEDS)]
            for each in VARIANTS.values()
        ]
        for request in requests(begin(__doc__))
    ]
    gaps = 100 * (1 - np.array(runs) / np.max(runs, axis=(1, 2), keepdims=True))
    row("taken out", "mean gap %", "standard error", "worst", "first samples", "hidden circle")
    for name, own, hidden in zip(VARIANTS, gaps[:-1].transpose(1, 0, 2), gaps[-1], strict=True):
        early, final = own[:, 0], own[:, 1:]
        error = np.sqrt(final.var(axis=1, ddof=1).mean() / final.size)
        figures = final.mean(), error, final.max(), early.mean(), hidden[1:].mean()
        row(name, *(f"{figure:.2f}" for figure in figures))


if __name__ == "__main__":
    main()
