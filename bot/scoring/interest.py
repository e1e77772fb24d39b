"""Interest (η): how much each person would like the topic, from -1 to 1."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from bot.domain.guest_list import Evidence
from bot.domain.people import Preferences
from bot.scoring.arrays import Floats, Mask, Sparse, best, codes, either, row, saturate, sparse
from bot.scoring.community import Community
from bot.scoring.history import History, recency
from bot.scoring.lessons import Lessons
from bot.scoring.meaning import Meaning, kindred
from bot.scoring.mentions import Mentions
from bot.scoring.model import Model
from bot.scoring.phrases import FAINT, Phrases
from bot.scoring.request import Request
from bot.scoring.tastes import without_description

TRUST = {
    "like": 1.0,
    "declared": 1.0,
    "event": 1.0,
    "invitation": 1.0,
    "channel": 0.7,
    "hashtag": 0.7,
    "profile": 0.7,
    "post": 0.6,
}
"""What each kind of sign is multiplied by."""
AT_ALL = 0.25
"""The part of an interest that comes from having it at all. The rest comes from its share."""
TRACE = 0.005
"""At this share of someone's attention, a topic earns half of `AT_ALL`."""
KEENEST, LEAST_DEVOTION = 0.995, 0.1
"""A full interest is the share of this quantile of the topic's fans, and at least this share."""
MOST = 0.95
"""The most that one kind of sign gives. It is below 1, so that a second kind still adds."""
REFUSAL = 0.75
"""What a fresh no leaves of someone's interest in that topic."""
BOOST = 1.75
"""The most that likely turnout adds to interest, where only past events tell of the topic."""
KEEN = 0.1
"""The least interest at which someone counts as keen."""
QUOTABLE = 0.7
"""A title is given as a reason only if it covers this share of what the best title covers."""


class Interest:
    """Each person's interest in one request's topic, with the signs that show it."""

    def __init__(
        self,
        community: Community,
        lessons: Lessons,
        preferences: Mapping[str, Preferences],
        request: Request,
        model: Model,
        meaning: Meaning | None = None,
    ) -> None:
        self._community, self._lessons, self._topic = community, lessons, request.wish.topic
        host = None if request.host is None else community.indices[request.host]
        self._others = community.present & (np.arange(len(community)) != host)

        # What members typed to the bot changes between syncs, so it has an index of its own.
        texts = {topic: index for index, topic in enumerate(lessons.topics)}
        self._likes = self._typed({who: each.likes for who, each in preferences.items()}, texts)
        dislikes = self._typed({who: each.dislikes for who, each in preferences.items()}, texts)
        self._own = Phrases(list(texts), beside=community.phrases)
        fit, own = community.phrases.fit(self._topic), self._own.fit(self._topic)
        disliked, own_disliked = fit.as_dislike(), own.as_dislike()
        if meaning:
            kin = kindred(community, fit.as_label())
            fit = replace(fit, meaning=self._near(meaning, community.phrases, kin))
            own = replace(own, meaning=self._near(meaning, self._own, kin))
        self._fit, self._label, self._own_label = fit, fit.as_label(), own.as_label()
        self._title = fit.as_title()[community.gatherings.title]

        parts = {kind: self._from(kind, matrix) for kind, matrix in community.likes.items()}
        parts["like"] = _strongest(self._likes, self._own_label)
        parts["invitation"] = self._from_invitations()
        stated = community.phrases.stated
        named = max(self._label[stated].max(initial=0), self._own_label.max(initial=0))
        events = community.gatherings
        history = History(
            events,
            host,
            request.starts,
            fit=self._title,
            cover=fit.cover[events.title],
            named=named,
        )
        self.turnout = history.turnout(model.turnout)
        self._pull = history.pull(self.turnout)
        parts["event"] = history.interest(self._pull)
        self._parts = {kind: TRUST[kind] * part for kind, part in parts.items()}
        self._liking = either(self._parts.values())

        refusals = lessons.refusals @ self._own_label[: len(lessons.topics)]
        self._unrefused = REFUSAL**refusals
        self.aversion: Floats = np.maximum(
            _strongest(dislikes, own_disliked),
            _strongest(community.dislikes, disliked) * (1 - parts["like"]),
        )
        self.scores: Floats = self._liking * self._unrefused * (1 - self.aversion) - self.aversion
        self.has_signals = bool(community.likes or len(self._title) or len(self._own.texts))

    @cached_property
    def keen(self) -> Mask:
        """Who cares enough for a seat of their own. If nobody cares, that rules nobody out."""
        return self.scores >= KEEN if self.is_shown() else self.scores >= 0

    @cached_property
    def _mentions(self) -> Mentions:
        return Mentions(self._community, self._topic, self._fit)

    def apart_from(self, *kinds: str) -> Floats:
        """The liking that the other kinds of sign show."""
        return either(part for kind, part in self._parts.items() if kind not in kinds)

    def boost(self) -> Floats:
        """What likely turnout adds to each interest. It shrinks as anyone states the interest."""
        stated = self.apart_from("event", "invitation")[self._others].max(initial=0)
        return np.asarray(
            BOOST * (1 - stated) * self._pull * self._unrefused * (self.aversion == 0)
        )

    def decides(self) -> bool:
        """Whether interest favours anyone but the host, and so has a say in the choice."""
        return bool((self._liking + self._pull)[self._others].any())

    def is_shown(self) -> bool:
        """Whether anyone but the host shows a real sign of liking the topic."""
        keenest = best(self._liking, self._others & (self._liking > 0), 50)
        return any(self._sign(int(person)) for person in keenest)

    def sign(self, person: int) -> Evidence | None:
        """The strongest sign of this person's interest that can be given as a reason."""
        return self._sign(person) if self.scores[person] > 0 else None

    def _sign(self, person: int) -> Evidence | None:
        for kind in sorted(self._parts, key=lambda kind: -self._parts[kind][person]):
            if self._parts[kind][person] > 0 and (sign := self._quote(kind, person)):
                return sign
        return None

    def _near(
        self, meaning: Meaning, phrases: Phrases, kin: Mapping[tuple[str, ...], float]
    ) -> Floats:
        return np.maximum(meaning.nearness(self._topic, phrases), phrases.valued(kin))

    def _typed(self, topics: Mapping[str, tuple[str, ...]], known: dict[str, int]) -> Sparse:
        """A matrix of people by the topics that they typed. Each weighs more if they are few."""
        indices = self._community.indices
        rows = [
            (indices[person], topic, 0.75 + 0.2 / len(theirs))
            for person, theirs in topics.items()
            if person in indices
            for topic in dict.fromkeys(theirs)
        ]
        people, texts, weights = zip(*rows, strict=True) if rows else ((), (), ())
        columns = codes(texts, known)
        return sparse(people, columns, weights, (len(self._community), len(known)))

    def _from(self, kind: str, matrix: Sparse) -> Floats:
        """The interest that one kind of sign shows, by the topic's share of each person's signs.

        Shares add up to 1, so each topic has its own keenest fans, however popular it is.
        """
        if kind == "post":
            return self._mentions.strength
        total = matrix @ np.ones(matrix.shape[1])
        share = (matrix @ self._label) / (total + 1)
        if not share.any():
            return np.zeros(len(share))
        full = max(np.quantile(share[share > 0], KEENEST), LEAST_DEVOTION)
        devotion = AT_ALL * saturate(share, TRACE) + (MOST - AT_ALL) * (share / full).clip(max=1)
        return np.asarray(_strongest(matrix, self._label, weighed=False) * devotion)

    def _from_invitations(self) -> Floats:
        """The interest that yeses to the bot's own events show. The first gives one half."""
        events = self._lessons.accepted
        fit = self._own_label[events.title]
        return saturate(events.attendance @ (fit * recency(events.age)), 1)

    def _quote(self, kind: str, person: int) -> Evidence | None:
        if kind == "event":
            return self._quote_event(person)
        if kind == "invitation":
            return self._quote_invitations(person)
        if kind == "like":
            liked, _ = row(self._likes, person)
            return Evidence(kind, self._own.texts[liked[self._own_label[liked].argmax()]])
        if kind == "post":
            return Evidence(kind, *self._mentions.quote(person))
        theirs, weights = row(self._community.likes[kind], person)
        closest = theirs[np.lexsort((-weights, -self._label[theirs].round(2)))[0]]
        return Evidence(kind, without_description(kind, self._community.phrases.texts[closest]))

    def _quote_invitations(self, person: int) -> Evidence:
        """How often they came, where a host said so, or else how often they said yes."""
        accepted, attended = (
            int(np.count_nonzero(self._own_label[events.title[row(events.attendance, person)[0]]]))
            for events in (self._lessons.accepted, self._lessons.attended)
        )
        return Evidence("attendance" if attended else "event", "", attended or accepted)

    def _quote_event(self, person: int) -> Evidence | None:
        events = self._community.gatherings
        theirs, _ = row(events.attendance, person)
        covers = self._fit.cover[events.title]
        worded = (covers[theirs] >= QUOTABLE * covers.max()) | (covers[theirs] == 0)
        similar = theirs[worded & (self._title[theirs] >= FAINT / 2)]
        if not len(similar):
            return None
        nearest = similar[(self._title[similar] ** 2 * recency(events.age[similar])).argmax()]
        times = np.count_nonzero(self._title[similar] >= self._title[nearest] / 2)
        return Evidence("event", self._community.phrases.texts[events.title[nearest]], int(times))


def _strongest(matrix: Sparse, fit: Floats, *, weighed: bool = True) -> Floats:
    """For each person, the fit of their best-fitting phrase."""
    strongest = np.zeros(matrix.shape[0])
    entries = np.flatnonzero((fit > 0)[matrix.indices])
    values = fit[matrix.indices[entries]] * (matrix.data[entries].clip(max=1) if weighed else 1)
    np.maximum.at(strongest, np.searchsorted(matrix.indptr, entries, "right") - 1, values)
    return strongest
