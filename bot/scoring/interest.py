"""Interest (η): how much each person would like the topic, from -1 to 1."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Protocol

import numpy as np

from bot.scoring.arrays import Floats, Sparse, best, codes, either, fade, row, saturate, sparse
from bot.scoring.community import Community, Gatherings
from bot.scoring.memory import Memory
from bot.scoring.phrases import FAINT, Fit, Phrases
from bot.scoring.plans import Sign
from bot.scoring.request import Preferences, Request
from bot.scoring.words import terms

TRUST = {
    "like": 1.0,
    "declared": 1.0,
    "event": 1.0,
    "channel": 0.7,
    "hashtag": 0.7,
    "profile": 0.7,
    "post": 0.6,
}
HALF_SHARE = 0.1
"""The share of someone's attention that makes half an interest."""
HALF_WORD_SHARE = 0.005
UNHEARD_WORDS = 200
"""Added to everyone's word count, so that one word in one post is not a passion."""
REFUSAL = 0.75
"""What a fresh no leaves of someone's interest in that topic."""
EVENT_HALF_LIFE = 60.0
WITHOUT_HOST = 0.15
"""What a similar event counts for if the host was not there."""
SAME_SLOT = 3.0
"""How many times an event counts if it was at about the same time of the week."""
EVENT_SHARE = 0.2
EVENT_FLOOR = 0.5
EVENT_TOP = 1.0
WEEK = 7 * 24


class Meaning(Protocol):
    def nearness(self, topic: str, phrases: Phrases) -> Floats:
        """From 0 to 1 for each phrase, whatever words it uses."""


class Interest:
    def __init__(
        self,
        community: Community,
        memory: Memory,
        preferences: Mapping[str, Preferences],
        request: Request,
        meaning: Meaning | None = None,
    ) -> None:
        self._community, self._request, self._meaning = community, request, meaning
        self._host = community.places.get(request.host or "")
        self._fit = self._fitted(community.phrases)
        self._label = self._fit.as_label()

        typed = {topic: place for place, topic in enumerate(memory.topics)}
        likes = self._typed({who: each.likes for who, each in preferences.items()}, typed)
        dislikes = self._typed({who: each.dislikes for who, each in preferences.items()}, typed)
        self._own = Phrases(list(typed), beside=community.phrases)
        own = self._fitted(self._own)
        self._own_label, self._likes = own.as_label(), likes
        self._events = [
            (community.gatherings, self._fit.as_title()[community.gatherings.title]),
            (memory.gatherings, self._own_label[memory.gatherings.title]),
        ]

        self._parts = {kind: self._from(kind, matrix) for kind, matrix in community.likes.items()}
        self._parts["event"] = self._from_events()
        self._parts["like"] = _strongest(likes, self._own_label)
        liking = either(TRUST[kind] * part for kind, part in self._parts.items())
        refusals = memory.refusals @ self._own_label[: len(memory.topics)]
        self.aversion = np.maximum(
            _strongest(dislikes, own.as_dislike()),
            _strongest(community.dislikes, self._fit.as_dislike()) * (1 - self._parts["like"]),
        )
        self.scores: Floats = liking * REFUSAL**refusals * (1 - self.aversion) - self.aversion
        self._others = community.present.copy()
        if self._host is not None:
            self._others[self._host] = False
        self._liking = liking
        self.has_signals = bool(
            community.likes or len(community.gatherings.title) or likes.nnz or len(own.cover)
        )

    def is_shown(self) -> bool:
        """Whether anyone but the host shows a real sign of liking the topic."""
        keenest = best(self._liking, self._others & (self._liking > 0), 20)
        return any(self._sign(int(person)) for person in keenest)

    def sign(self, person: int) -> Sign | None:
        return self._sign(person) if self.scores[person] > 0 else None

    def _sign(self, person: int) -> Sign | None:
        strengths = {kind: TRUST[kind] * part[person] for kind, part in self._parts.items()}
        for kind in sorted(strengths, key=lambda kind: -strengths[kind]):
            if strengths[kind] > 0 and (sign := self._quote(kind, person)):
                return sign
        return None

    def _fitted(self, phrases: Phrases) -> Fit:
        fit = phrases.fit(self._request.wish.topic)
        if self._meaning and phrases.texts:
            return replace(fit, meaning=self._meaning.nearness(self._request.wish.topic, phrases))
        return fit

    def _typed(self, topics: Mapping[str, tuple[str, ...]], known: dict[str, int]) -> Sparse:
        """People by what they typed. Someone who likes one thing means it more than with fifty."""
        places = self._community.places
        rows = [
            (places[person], topic, 0.75 + 0.2 / len(theirs))
            for person, theirs in topics.items()
            if person in places
            for topic in set(theirs)
        ]
        people, texts, weights = zip(*rows, strict=True) if rows else ((), (), ())
        columns = codes(texts, known)
        return sparse(people, columns, weights, (len(self._community), len(known)))

    def _from(self, kind: str, matrix: Sparse) -> Floats:
        total = matrix.sum(axis=1)
        if kind != "post":
            return saturate((matrix @ self._label) / (total + 1), HALF_SHARE)
        # Posts are kept as single words, and all of the topic's words should be among them.
        used, cover = np.zeros(len(total)), np.zeros(len(total))
        for weight, holds in zip(self._fit.weights, self._fit.holds, strict=True):
            count = matrix @ holds
            used += weight * saturate(count / (total + UNHEARD_WORDS), HALF_WORD_SHARE)
            cover += weight * (count > 0)
        return np.where(cover**3 < FAINT, 0, used * cover**2)

    def _from_events(self) -> Floats:
        similar, every = np.zeros((2, len(self._community)))
        for gatherings, fit in self._events:
            recent = fade(gatherings.age, EVENT_HALF_LIFE)
            similar += gatherings.attendance @ (fit * recent * self._likeness(gatherings))
            every += gatherings.attendance @ recent
        evidence = similar * (similar / (every + 1)) ** EVENT_SHARE
        if self._host is not None:
            evidence[self._host] = min(
                evidence[self._host], np.delete(evidence, self._host).max(initial=0)
            )
        top = evidence.max(initial=0)
        return np.asarray(evidence / (EVENT_FLOOR + EVENT_TOP * top + (1 - EVENT_TOP) * evidence))

    def _likeness(self, gatherings: Gatherings) -> Floats:
        """Beyond its title, an event is like this one by its host and its time of the week."""
        likeness = np.ones(len(gatherings.time))
        if self._host is not None and len(theirs := row(gatherings.attendance, self._host)[0]):
            likeness[:] = WITHOUT_HOST
            likeness[theirs] = 1
        if starts := self._request.starts:
            hours = (starts.timestamp() - gatherings.time) / 3600
            likeness[abs((hours + WEEK / 2) % WEEK - WEEK / 2) <= 3] *= SAME_SLOT
        return likeness

    def _quote(self, kind: str, person: int) -> Sign | None:
        if kind == "event":
            return self._quote_event(person)
        if kind == "like":
            liked, _ = row(self._likes, person)
            return Sign(kind, self._own.texts[liked[self._own_label[liked].argmax()]])
        texts = self._community.phrases.texts
        theirs, weights = row(self._community.likes[kind], person)
        if kind == "post":
            used = [holds[theirs] * weights for holds in self._fit.holds]
            found = [texts[theirs[each.argmax()]] for each in used if each.any()]
            whole = len(found) == len(terms(self._request.wish.topic)) > 1
            return Sign(kind, self._request.wish.topic if whole else found[0])
        text = texts[theirs[(self._label[theirs] ** 2 * weights).argmax()]]
        return Sign(kind, text.split()[0] if kind == "channel" and text[0] == "#" else text)

    def _quote_event(self, person: int) -> Sign | None:
        (public, fit), (own, own_fit) = self._events
        theirs, _ = row(public.attendance, person)
        similar = theirs[fit[theirs] >= FAINT / 2]
        times = len(similar) + int(np.count_nonzero(own_fit[row(own.attendance, person)[0]]))
        if not len(similar):
            return Sign("event", "", times) if times else None
        nearest = similar[(fit[similar] * fade(public.age[similar], EVENT_HALF_LIFE)).argmax()]
        return Sign("event", self._community.phrases.texts[public.title[nearest]], times)


def _strongest(matrix: Sparse, fit: Floats) -> Floats:
    """For each person, their best-fitting phrase."""
    strongest = np.zeros(matrix.shape[0])
    entries = matrix.tocoo()
    np.maximum.at(strongest, entries.row, entries.data.clip(max=1) * fit[entries.col])
    return strongest
