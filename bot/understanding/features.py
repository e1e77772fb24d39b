"""What the model sees of a message: its n-grams, and a vector for each pair of words."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from bot.understanding.arrays import Floats
from bot.understanding.words import PAUSE, QUESTION, listed, word_lists

LETTERS = 4
"""The length of a character n-gram."""
VECTOR_LENGTH, MARK = 3, 2
"""How much a word's vector weighs against the mark for one of its classes."""


def ngrams(words: Sequence[str]) -> list[str]:
    """The n-grams, each once. `!` marks a negation, `@` a class of words and `#` part of a word."""
    classes = [[f"@{name}" for name in _classes().get(word, ())] for word in words]
    found = [
        "!" * denied + each
        for word, names, denied in zip(words, classes, negated(words), strict=True)
        for each in (word, *names)
    ]
    plain = ["^", *words, "$"]
    general = ["^", *([*names, word][0] for word, names in zip(words, classes, strict=True)), "$"]
    runs = *pairwise(plain), *pairwise(general), *zip(plain, plain[1:], plain[2:], strict=False)
    found += map(" ".join, (*runs, plain))
    for word in words:
        edged = f"<{word}>"
        found += [f"#{edged[at : at + LETTERS]}" for at in range(len(edged) - LETTERS + 1)]
    return list(dict.fromkeys(found))


def negated(words: Sequence[str]) -> list[bool]:
    """Whether each word follows a negation in its own clause."""
    marks, denying = [], False
    for word in words:
        if word in (PAUSE, QUESTION) or word in listed("classes", "contrast"):
            denying = False
        marks.append(denying)
        denying |= word in listed("classes", "negation")
    return marks


class WordVectors:
    """What words mean, including words that no sentence uses."""

    def __init__(self, words: Sequence[str], table: np.ndarray) -> None:
        self.rows = {word: row for row, word in enumerate(words)}
        self._table = table
        self._class_column = {name: place for place, name in enumerate(word_lists("classes"))}

    def of(self, words: Sequence[str]) -> Floats:
        """A row for each word: its vector, its classes, whether it is negated, and a 1."""
        width = self._table.shape[1]
        rows = np.zeros((len(words), width + len(self._class_column) + 2), np.float32)
        for row, word in zip(rows, words, strict=True):
            if word in self.rows:
                vector = self._table[self.rows[word]].astype(np.float32)
                row[:width] = vector * (VECTOR_LENGTH / np.sqrt(vector @ vector))
            for name in _classes().get(word, ()):
                row[width + self._class_column[name]] = MARK
        rows[:, -2] = MARK * np.array(negated(words))
        rows[:, -1] = 1
        return rows


def pairs(rows: Floats) -> Floats:
    """Each row beside the next, with a blank row before the first and after the last."""
    *batch, count, width = rows.shape
    paired = np.zeros((*batch, count + 1, 2 * width), np.float32)
    paired[..., 1:, :width] = paired[..., :-1, width:] = rows
    return paired


@cache
def _classes() -> dict[str, list[str]]:
    classes: dict[str, list[str]] = {}
    for name, words in word_lists("classes").items():
        for word in words:
            classes.setdefault(word, []).append(name)
    return classes
