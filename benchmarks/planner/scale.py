"""Size 50 on a generated graph as large as the paper's Flickr, and on a tenth of it."""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np
from numba import njit

from benchmarks.planner.instances import RECIPES, Instance, network, score
from benchmarks.planner.running import row
from planner import solve
from planner.kernels.arrays import People
from planner.warmup import warm_up

PEOPLE, FRIENDSHIPS = 1_846_198, 22_613_981
SIZE = 50
CLOSING = 0.6
"""The chance that a newcomer's next friend is a friend of the last one."""


@njit()
def holme_kim(people: int, friendships: int) -> People:
    """Preferential attachment that closes triangles: a power law, with clusters."""
    founders = 2 * friendships // people + 2  # a ring, so that there is someone to pick
    np.random.seed(0)
    pairs = np.empty((friendships, 2), np.int32)
    firsts = np.zeros(people + 1, np.int64)
    met = np.full(people, -1, np.int32)
    for person in range(founders):
        pairs[person] = person, (person + 1) % founders
        firsts[person + 1] = person + 1
    for person in range(founders, people):
        first = pair = firsts[person]
        firsts[person + 1] = first + (friendships - first) // (people - person)
        friend = -1
        while pair < firsts[person + 1]:
            if friend >= 0 and np.random.random() < CLOSING:
                friend = pairs[np.random.randint(firsts[friend], firsts[friend + 1]), 1]
            else:
                friend = pairs[np.random.randint(first), np.random.randint(2)]
            if met[friend] != person:
                met[friend] = person
                pairs[pair, 0], pairs[pair, 1] = person, friend
                pair += 1
    return pairs


def generate(fraction: int, folder: Path) -> None:
    friends = network(holme_kim(PEOPLE // fraction, FRIENDSHIPS // fraction))
    for recipe in RECIPES:
        np.savez(folder / recipe, *score(friends, recipe))


def measure(file: Path) -> list[object]:
    """In a process of its own, whose peak holds the input arrays, the graph and the search."""
    for algorithm in ("cbas-nd+", "cbas-nd"):
        warm_up(lambda _cached: None, algorithm)
    instance = Instance(*np.load(file).values())
    began = perf_counter()
    graph = instance.graph()
    building = perf_counter() - began
    ours = solve(graph, SIZE, threads=2)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    theirs = solve(graph, SIZE, algorithm="cbas-nd", threads=2, time_limit=ours.seconds)
    figures = [building, ours.seconds, peak / 1e9, ours.willingness, ours.upper_bound]
    figures += [theirs.willingness, theirs.seconds]
    return [
        repr(graph),
        np.bincount(instance.sources).max(),
        file.stem,
        *(f"{figure:.2f}" for figure in figures),
    ]


def main() -> None:
    row(
        "graph",
        "largest hub",
        "recipe",
        "building s",
        "search s",
        "GB",
        "value",
        "bound",
        "cbas-nd",
        "s",
    )
    processes = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with processes, TemporaryDirectory() as folder:
        for fraction in (10, 1):
            processes.submit(generate, fraction, Path(folder)).result()
            for recipe in RECIPES:
                row(*processes.submit(measure, Path(folder, f"{recipe}.npz")).result())


if __name__ == "__main__":
    main()
