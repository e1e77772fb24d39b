"""Which pairs of a crowd are worth scoring. In a large one, all pairs would be billions."""

import numpy as np
from scipy.sparse import hstack, triu

from bot.scoring.affinity import Affinity
from bot.scoring.arrays import Floats, Indices, Sparse, sparse
from bot.scoring.attributes import dealt
from bot.scoring.interest import KEEN
from bot.scoring.pairs import Listed

ALL_PAIRS = 400
"""Up to this many people, every pair is scored."""
PAIRS = ALL_PAIRS**2 // 2
"""In a larger crowd, about this many pairs are scored beside those who know each other."""
SMALLEST_BLOCK = 12
SIGNS = 3
"""How many random draws people are sorted by, to bring alike people together."""


def shortlist(affinity: Affinity, people: Indices, size: int, seed: int) -> Listed:
    """The pairs to score, each once, as positions in `people`.

    They are all who know each other or have sat together, and all pairs within blocks of alike
    people. A block holds whole tables, so the planner sees every pair of such a table.
    """
    count = len(people)
    if count <= ALL_PAIRS:
        return Listed(*np.triu_indices(count, 1))
    seated = affinity.seated[people]
    listed = affinity.ties.among(people) + seated @ seated.T
    random = np.random.default_rng(seed)
    tastes, friends = _tastes(affinity, people), affinity.ties.friends_of(people)
    width = max(PAIRS // count, SMALLEST_BLOCK, 2 * size)
    for signs in (tastes, friends if friends.nnz > count else tastes):
        order = np.lexsort([random.random(count), *(_draw(signs, random) for _ in range(SIGNS))])
        line = dealt(order, None if affinity.values is None else affinity.values[people])
        blocks = sparse(line, np.arange(count) // width, 1, (count, count // width + 1))
        listed += blocks @ blocks.T
    pairs = triu(listed, 1, "coo")
    return Listed(pairs.row.astype(int), pairs.col.astype(int))


def _tastes(affinity: Affinity, people: Indices) -> Sparse:
    """A matrix of these people by their tastes, with the round's topic as one more taste."""
    tastes = affinity.tastes.vectors[people]
    if affinity.interest is None:
        return tastes
    keen = np.flatnonzero(affinity.interest[people] >= KEEN)
    topic = sparse(keen, 0 * keen, affinity.interest[people[keen]], (len(people), 1))
    return hstack([tastes, topic], "csr")


def _draw(signs: Sparse, random: np.random.Generator) -> Floats:
    """A lot for each sign, and for each person the lowest of theirs.

    Two people draw the same about as often as their signs overlap, so sorting brings them together.
    """
    lots = random.exponential(size=signs.shape[1])[signs.indices]
    drawn = np.full(signs.shape[0], np.inf)
    np.minimum.at(drawn, np.repeat(np.arange(len(drawn)), np.diff(signs.indptr)), lots)
    return drawn
