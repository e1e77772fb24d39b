"""How well each phrase of a community fits a topic."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import log

import numpy as np

from bot.scoring.arrays import Floats, Mask, mask
from bot.scoring.words import content_words, spellings, stem, terms

FAINT = 0.2
"""A fit below this is a coincidence, such as that of "video games" to "board games"."""
TITLE_PURITY = 0.4
"""The power of purity in a title's fit. Being low, it forgives a title's other words."""
TITLE_MEANING = 0.3
"""What nearness in meaning counts for in a title's fit."""


@dataclass(frozen=True)
class Fit:
    """How each phrase matches one topic."""

    holds: Mask
    """A row for each of the topic's terms: the phrases that hold it."""
    weights: Floats
    """Of the topic's terms. They add up to 1."""
    cover: Floats
    """How much of the topic is in the phrase."""
    purity: Floats
    """How much of the phrase is in the topic."""
    meaning: Floats
    """What a language model sees beyond the words."""

    def as_label(self) -> Floats:
        """Each phrase's fit as an interest. Acid jazz fits jazz, and jazz fits jazz and blues."""
        narrower = self.cover**3 * (0.6 + 0.4 * self.purity)
        wider = self.purity**3 * np.sqrt(self.cover)
        fit = np.maximum(narrower, wider)
        return np.maximum(np.where(fit < FAINT, 0, fit), self.meaning)

    def as_title(self) -> Floats:
        """The fit of each phrase as an event's title, where a partial match counts in part."""
        fit = self.cover * self.purity**TITLE_PURITY
        return np.asarray(np.maximum(fit, self.meaning * TITLE_MEANING))

    def as_dislike(self) -> Floats:
        """How far a dislike of each phrase is a dislike of the topic.

        To dislike jazz is to dislike acid jazz. The other way round, it is half a dislike.
        """
        return np.maximum(np.where(self.purity < 0.8, 0, self.purity), self.as_label() / 2)


class Phrases:
    """Interests, words and titles, indexed by term. A term weighs more the rarer it is."""

    def __init__(
        self, texts: Sequence[str], stated: int = 0, beside: "Phrases | None" = None
    ) -> None:
        """The first `stated` texts are interests, and the rest are titles of events.

        An index that is too small to tell which terms are rare takes that from the index `beside`.
        """
        self.texts, self.stated = texts, slice(stated)
        self._holders: defaultdict[str, list[int]] = defaultdict(list)
        for index, text in enumerate(texts):
            for spelling in spellings(text):
                self._holders[spelling].append(index)
        self._norm = beside or self
        self._mass = np.array([sum(map(self._norm._weight, terms(text))) for text in texts])

    def fit(self, topic: str) -> Fit:
        wanted = terms(topic)
        holds = np.zeros((len(wanted), len(self.texts)), bool)
        for index, term in enumerate(wanted):
            holds[index] = self.holding([term])
        for first, second in pairwise(content_words(topic)):
            for word in (first, second):
                holds[wanted.index(stem(word)), self._holders.get(stem(first + second), [])] = True
        weights = np.array([self._norm._weight(term) for term in wanted])
        shared = np.einsum("t,tp->p", weights, holds)
        whole = weights.sum() or 1.0
        purity = np.minimum(shared / np.maximum(self._mass, 1e-9), 1)
        return Fit(holds, weights / whole, shared / whole, purity, np.zeros(len(self.texts)))

    def holding(self, wanted: Sequence[str]) -> Mask:
        """The phrases that hold any of these terms."""
        holders = (index for term in wanted for index in self._holders.get(term, ()))
        return mask(holders, len(self.texts))

    def valued(self, values: Mapping[tuple[str, ...], float]) -> Floats:
        """For each phrase, the value that is given for exactly its terms."""
        found = np.zeros(len(self.texts))
        for wanted, value in values.items():
            holders = self._holders.get(wanted[0], ()) if wanted else ()
            found[[index for index in holders if terms(self.texts[index]) == wanted]] = value
        return found

    def _weight(self, term: str) -> float:
        # The constants keep a small community from making much of chance differences.
        return float(log((len(self.texts) + 50) / (len(self._holders.get(term, ())) + 2)) ** 2)
