"""The people of a round, with all that is known of their pairs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import combinations

import numpy as np

from bot.domain.guest_list import Liked
from bot.domain.seating import SeatingWish, Shared, Table
from bot.domain.wish import Wish
from bot.scoring.affinity import Affinity
from bot.scoring.arrays import Indices, row
from bot.scoring.attributes import values_to_mix
from bot.scoring.community import Community
from bot.scoring.eligibility import find_foes
from bot.scoring.interest import Interest
from bot.scoring.lessons import learn
from bot.scoring.meaning import Meaning
from bot.scoring.model import Model
from bot.scoring.pairs import Listed
from bot.scoring.privacy import Known
from bot.scoring.request import Experience, Request
from bot.scoring.tastes import Tastes
from bot.scoring.tightness import Ties

INTERESTS_TOLD = 3

Seating = list[list[int]]


class Crowd:
    """Scores a round's pairs from public signals, preferences and earlier rounds.

    A round has no host, so it draws on no private event.
    """

    def __init__(
        self,
        community: Community,
        experience: Experience,
        people: Iterable[str],
        wish: SeatingWish,
        now: datetime,
        meaning: Meaning | None = None,
        *,
        strict: bool = True,
    ) -> None:
        people, preferences = sorted(set(people)), experience.preferences
        self.community = community = community.including(people)
        self.people: Indices = np.array(community.find(people), int)
        lessons = learn(community, Known([], [], [], list(experience.tables)), now)
        ties, interest = Ties(community, lessons, preferences), None
        if wish.topic:
            request = Request(Wish(wish.topic, wish.size), now)
            interest = Interest(community, lessons, preferences, request, Model(), meaning).scores
        self.affinity = Affinity(
            ties,
            Tastes(community, preferences),
            lessons.seated,
            meet=wish.scenario == "meet",
            values=values_to_mix(community.members.attributes, wish.mix, strict=strict),
            interest=interest,
        )
        here = set(self.people.tolist())
        foes = find_foes(community, preferences)
        self.foes = {person: foes[person] & here for person in sorted(here & foes.keys())}
        self.partners = {
            person: partner
            for person, partner in ties.partners.items()
            if {person, partner} <= here and partner not in self.foes.get(person, ())
        }
        self._fans = self.affinity.tastes.held.sum(axis=0)

    def may_sit(self, table: Sequence[int]) -> bool:
        return all(self.foes.get(person, set()).isdisjoint(table) for person in table)

    def describe(self, seating: Seating) -> tuple[Table, ...]:
        pairs, where = pairs_within(seating)
        willingness = np.bincount(where, self.affinity.score(pairs), len(seating))
        befriended = np.zeros(len(self.community), bool)
        befriended[np.array(pairs)[:, self.affinity.ties.common_friends(pairs) > 0]] = True
        ids = self.community.members.ids
        return tuple(
            Table(
                tuple(ids[person] for person in table),
                float(worth),
                Shared(len(table), self._interests(table), int(befriended[table].sum())),
            )
            for table, worth in zip(seating, willingness, strict=True)
        )

    def _interests(self, table: Sequence[int]) -> tuple[Liked, ...]:
        """The interests that most at the table share. Of equally shared ones, the rarest first."""
        tastes = self.affinity.tastes
        counts = Counter(
            taste for person in table for taste in row(tastes.held, person)[0].tolist()
        )
        shared = [taste for taste, count in counts.items() if count > 1]
        shared.sort(key=lambda taste: (-counts[taste], self._fans[taste], taste))
        return tuple(Liked(tastes.names[each], counts[each]) for each in shared[:INTERESTS_TOLD])


def pairs_within(seating: Sequence[Sequence[int]]) -> tuple[Listed, Indices]:
    """Each two who share a table, and the table's place in the seating."""
    rows = [(*pair, at) for at, table in enumerate(seating) for pair in combinations(table, 2)]
    people, others, where = np.array(rows, int).reshape(-1, 3).T
    return Listed(people, others), where
