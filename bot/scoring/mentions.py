"""Who writes about a topic. Posts are kept as counts of single words, for each person and day."""

from typing import NamedTuple

import numpy as np

from bot.scoring.arrays import Floats, Mask, fade, saturate
from bot.scoring.community import INTEREST_HALF_LIVES, Community
from bot.scoring.phrases import FAINT, Fit
from bot.scoring.words import terms, words_by_term

HALF_WORD_SHARE = 0.005
"""At this share of someone's words, the topic gives half of the full strength."""
UNHEARD_WORDS = 200
"""Added to everyone's word count, so that one word in one post gives little interest."""
PASSING = ((100, 2), (400, 3))
"""Pairs of words written and mentions needed. Fewer mentions among that many do not count."""
NEAR_WORD = 0.5
"""People use thousands of words, so only one this near in meaning counts."""
SHORTEST_HALF = 3
"""The fewest letters in each half, when a word is looked for as two."""


class Use(NamedTuple):
    strength: Floats
    times: Floats


class Mentions:
    def __init__(self, community: Community, topic: str, fit: Fit) -> None:
        self._community, self._posts, self._topic = community, community.posts, topic
        self._faded = fade(self._posts.age, INTEREST_HALF_LIVES["post"])
        said = self._posts.words.sum(axis=1)
        self._all_words = self._by_person(said * self._faded) + UNHEARD_WORDS
        written = self._by_person(said)
        self._fewest = np.max([times * (written > words) for words, times in PASSING], axis=0)

        # The topic's words must all come on one day: a board and a game are no board game.
        spelt = words_by_term(topic).values()
        counts = np.zeros((len(spelt), len(said)))
        for index, (word, holds) in enumerate(zip(spelt, fit.holds, strict=True)):
            counts[index] = np.maximum(self._count(holds), self._in_halves(word))
        self._used = counts > 0
        self._cover = fit.weights @ self._used
        self._cover[self._cover**3 < FAINT] = 0
        times = counts.min(axis=0, where=self._used, initial=np.inf)
        times[self._cover == 0] = 0
        self._literal = self._use(times, self._cover**4)
        self._near_words = (fit.meaning >= NEAR_WORD) & ~fit.holds.any(axis=0)
        self._near = self._use(self._count(self._near_words), 1.0)
        self.strength: Floats = np.maximum(
            np.sqrt(self._literal.strength), NEAR_WORD * self._near.strength
        )

    def quote(self, person: int) -> tuple[str, int]:
        """This person's words about the topic, and how often they used them."""
        days = np.flatnonzero(self._posts.author == person)
        if np.sqrt(self._literal.strength[person]) < self.strength[person]:
            counts = self._posts.words[days].sum(axis=0) * self._near_words
            return self._community.phrases.texts[counts.argmax()], max(int(counts.max()), 1)
        used = self._used[:, days[self._cover[days].argmax()]]
        spelt = [*words_by_term(self._topic).values()]
        whole = len(spelt) > 1 and used.all()
        text = self._topic if whole else spelt[used.argmax()]
        return text, max(int(self._literal.times[person]), 1)

    def _use(self, times: Floats, weight: Floats | float) -> Use:
        total = self._by_person(times)
        share = self._by_person(times * weight * self._faded) / self._all_words
        return Use(saturate(share, HALF_WORD_SHARE) * (total >= self._fewest), total)

    def _in_halves(self, word: str) -> Floats:
        """Uses of `dataviz` as `data viz`.

        Only if the rarer half mostly comes with the other, since a car and a pet are no carpet.
        """
        found, phrases = np.zeros(len(self._faded)), self._community.phrases
        for cut in range(SHORTEST_HALF, len(word) - SHORTEST_HALF + 1):
            halves = [phrases.holding(terms(half)) for half in (word[:cut], word[cut:])]
            if all(half.any() for half in halves):
                first, second = map(self._count, halves)
                both = np.minimum(first, second)
                if 2 * np.count_nonzero(both) >= min(map(np.count_nonzero, (first, second))):
                    found = np.maximum(found, both)
        return found

    def _count(self, phrases: Mask) -> Floats:
        return np.asarray(self._posts.words @ phrases, float)

    def _by_person(self, amounts: Floats) -> Floats:
        return np.bincount(self._posts.author, amounts, len(self._community)).astype(float)
