"""Who must come, who may, and who not with whom."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from bot.domain.guest_list import NoGroup
from bot.domain.people import Preferences
from bot.scoring.arrays import Mask, mask
from bot.scoring.attributes import matching
from bot.scoring.community import Community
from bot.scoring.scores import Scores


class Eligibility:
    """Who is fixed in the group, and who may have a free seat.

    It raises `NoGroup` for a wish that cannot be met, but never in a replan, where whoever has a
    seat keeps it.
    """

    def __init__(
        self,
        scores: Scores,
        preferences: Mapping[str, Preferences],
        size: int,
        seated: Sequence[int] | None = None,
    ) -> None:
        """`seated` stands in for the request's, and makes this a replan even if it is empty."""
        community, request, wish = scores.community, scores.request, scores.request.wish
        self._ids, self._partners, self._size = community.members.ids, scores.ties.partners, size
        self.replanning = request.replan or bool(request.seated) or seated is not None
        self.foes = find_foes(community, preferences)
        self.anchors: list[int] = []
        """Those who are in the group whatever the search finds, the host first."""
        self.free: Mask = community.present.copy()
        """Those who may have one of the other seats."""
        self.free[community.find(request.unavailable | wish.excluded)] = False

        if scores.host is not None:
            self.seat(scores.host)
        for person in community.find(request.seated) if seated is None else seated:
            self.seat(person)
        self._seat_required(scores)
        self.free &= matching(
            community.members.attributes, wish.filters, strict=not self.replanning
        )
        if request.among is not None:
            self.free &= mask(community.find(request.among), len(community))
        if self.replanning:
            self.free &= scores.interest.aversion < 0.5
        self._seat_partners()

    @property
    def seats(self) -> int:
        return max(self._size - len(self.anchors), 0)

    def seat(self, person: int) -> None:
        if person not in self.anchors:
            self.anchors.append(person)
            self.free[[person, *self.foes.get(person, ())]] = False

    def couples(self) -> list[tuple[int, int]]:
        """Partners who are both free to come. Someone whose partner is not may come alone."""
        return [
            (person, partner)
            for person, partner in self._partners.items()
            if person < partner
            and self.free[person]
            and self.free[partner]
            and partner not in self.foes.get(person, ())
        ]

    def _seat_required(self, scores: Scores) -> None:
        community, wish = scores.community, scores.request.wish
        wanted = sorted(wish.required - {self._ids[person] for person in self.anchors})
        if not self.replanning:
            if both := wish.excluded & {*wish.required, scores.request.host}:
                raise NoGroup("with_and_without", person=min(both))
            if len(wanted) > self.seats:
                count = len(wanted) + len(self.anchors)
                raise NoGroup("too_many_required", count=count, size=self._size)
        for person in wanted:
            index = community.indices.get(person)
            if index is not None and self.free[index] and self.seats:
                self.seat(index)
            elif not self.replanning:
                # The same words for every cause, so that none can be told from another.
                raise NoGroup("not_available", person=person)

    def _seat_partners(self) -> None:
        for person in list(self.anchors):
            partner = self._partners.get(person)
            if partner is None or not self.free[partner]:
                continue
            if self.seats:
                self.seat(partner)
            elif not self.replanning:
                raise NoGroup("no_seat_for_partner", person=self._ids[person], size=self._size)


def find_foes(community: Community, preferences: Mapping[str, Preferences]) -> dict[int, set[int]]:
    foes = defaultdict(set)
    for who, theirs in preferences.items():
        for person in community.find([who]) if theirs.avoids else ():
            for foe in community.find(theirs.avoids - {who}):
                foes[person].add(foe)
                foes[foe].add(person)
    return dict(foes)
