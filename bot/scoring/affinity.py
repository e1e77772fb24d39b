"""How well two people suit one table, for `meet` and for seating everyone."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import diags_array

from bot.scoring.arrays import Floats, Indices, Mask, Sparse, either, fade, pattern, saturate
from bot.scoring.community import Gatherings
from bot.scoring.pairs import Listed
from bot.scoring.tastes import Tastes
from bot.scoring.tightness import Ties

INTERESTS = 0.5
"""The most that shared interests add to a pair's score."""
COMMON_FRIENDS = {"together": 0.25, "meet": 0.5}
"""By scenario, the most that common friends add for two who do not know each other."""
ACQUAINTED = 0.75
"""What a pair loses in `meet` for knowing each other. They lose their tightness as well."""
LATELY, LATELY_HALF_LIFE = 1.5, 45.0
"""What a pair loses for having just sat together, and the days in which that halves."""
UNMIXED = 3.0
"""What a pair loses for sharing a value of the attribute to mix."""


class Suits(NamedTuple):
    draw: Floats
    """What speaks for each pair."""
    cost: Floats
    """What speaks against each pair."""


class Affinity:
    """Scores pairs of people. Unlike tightness, a score is the same in both directions."""

    def __init__(
        self,
        ties: Ties,
        tastes: Tastes,
        seated: Gatherings,
        *,
        meet: bool,
        values: Sparse | None,
        interest: Floats | None = None,
    ) -> None:
        """`values` is a matrix of people by the values to mix. `interest` is in the topic."""
        self.ties, self.tastes, self.meet = ties, tastes, meet
        self.values, self.interest = values, interest
        self.seated = pattern(seated.attendance)
        faded = fade(seated.age, LATELY_HALF_LIFE)
        self._lately = self.seated @ diags_array(faded, shape=(len(faded),) * 2)
        self._partner = np.full(len(ties.tied), -1)
        self._partner[list(ties.partners)] = list(ties.partners.values())

    def of(self, pairs: Listed) -> Suits:
        shared = [pairs.products(self.tastes.vectors, self.tastes.vectors).clip(max=1)]
        if self.interest is not None:
            shared.append(np.minimum(*(self.interest[side] for side in pairs)).clip(min=0))
        known = self.ties.acquainted(pairs)
        friends = Listed(pairs.people[known], pairs.others[known])
        tightness = np.zeros(len(known))
        tightness[known] = (
            self.ties.tightness(friends) + self.ties.tightness(Listed(*friends[::-1]))
        ) / 2
        common = saturate(self.ties.common_friends(pairs), 1) * ~known
        draw = INTERESTS * either(shared)
        draw += COMMON_FRIENDS["meet" if self.meet else "together"] * common
        cost = LATELY * pairs.products(self._lately, self.seated)
        if self.meet:
            draw, cost = draw * ~known, cost + ACQUAINTED * known + tightness
        else:
            draw += tightness
        if self.values is not None:
            cost += UNMIXED * (pairs.products(self.values, self.values) > 0)
        # Partners sit together whatever it costs.
        cost[self._partner[pairs.people] == pairs.others] = 0
        return Suits(draw, cost)

    def score(self, pairs: Listed) -> Floats:
        draw, cost = self.of(pairs)
        return draw - cost

    def between(self, people: Indices, others: Indices) -> Suits:
        """Each of `people` by each of `others`, with 0 for someone and themselves."""
        pairs = Listed(np.repeat(people, len(others)), np.tile(others, len(people)))
        shape = len(people), len(others)
        return Suits(*((each * pairs.distinct()).reshape(shape) for each in self.of(pairs)))


def leaves_one_out(known: Mask) -> Mask:
    """Whether one at a table knows nobody, while all the others know each other.

    `known` is the table by itself, or several tables of one size, along the first axis.
    """
    friends, size = known.sum(axis=-1), known.shape[-1]
    alone, inside = (friends == 0).sum(axis=-1), (friends == size - 2).sum(axis=-1)
    return np.asarray((size > 2) & (alone == 1) & (inside == size - 1))
