"""The files in `sentences/`, as examples to learn from."""

import re
from collections.abc import Iterator, Sequence
from hashlib import sha256
from pathlib import Path
from random import Random
from typing import NamedTuple
from zlib import crc32

from bot.errors import UsageError
from bot.understanding.intents import INTENTS, Intent
from bot.understanding.words import LISTS, word_lists, words_of

SENTENCES = LISTS.with_name("sentences")
FOLDS = 4
EVERYDAY, EVERYDAY_WEIGHT = "* ", 10
"""A sentence with this mark is typed so often that it counts several times."""
FILLINGS = 2
"""How many examples a sentence with blanks gives."""
FRAMED, FRAMED_WEIGHT = 0.5, 0.3
"""The share of examples that are also shown with other words around them, and what those count."""

_MANNERS = (
    "hi, {}", "hey {}", "hi Ana! {}", "oh {}", "well, {}", "um {}", "hmm, {}", "so {}", "btw {}",
    "actually {}", "honestly {}", "haha {}", "{} thanks", "{}, thank you", "{} please", "{} lol",
    "{} 🙂", "{} mate", "{} then", "{}, cheers", "sorry, {}",
)  # fmt: skip
_FRAMES: dict[Intent, tuple[str, ...]] = {
    "yes": (
        "yes, {}", "yes {}", "yeah, {}", "sure, {}", "yep {}", "ok, {}", "great, {}",
        "of course, {}", "{}, so yes", "{}, count me in", "thanks! {}", "{} 👍",
    ),
    "no": (
        "no, {}", "no {}", "nope, {}", "nah {}", "sorry, {}", "no thanks, {}", "thanks, but {}",
        "I'd love to, but {}", "sounds fun but {}", "unfortunately {}", "{}, sorry", "{} 😢",
    ),
    "maybe": ("maybe, {}", "not sure, {}", "I'd like to, but {}", "sounds good, {}", "{}, sorry"),
}  # fmt: skip
_YES_WITH_REMARK = (
    "yes, {}", "yes, but {}", "yes! {}", "sure, {}", "I'm in, but {}", "count me in. {}",
    "I'd love to, though {}", "I'll be there, {}", "yeah {}",
)  # fmt: skip
_UNFRAMED: tuple[Intent, ...] = ("unclear", "okay", "noted", "thanks", "greeting")
"""With manners around them, these would be one another."""


class Example(NamedTuple):
    words: list[str]
    intent: Intent
    weight: float
    fold: int | None
    """The part of training that does not see it. Everyday sentences are seen by all."""


def read_examples(folder: Path = SENTENCES) -> list[Example]:
    examples = []
    for intent in INTENTS:
        for line in _lines(folder / f"{intent}.txt"):
            sentence = line.removeprefix(EVERYDAY)
            everyday = sentence != line
            # By its words, so that a sentence with two intents is held out from both.
            fold = None if everyday else crc32(" ".join(words_of(sentence)).encode()) % FOLDS
            texts = _filled(sentence, intent)
            weight = (EVERYDAY_WEIGHT if everyday else 1) / len(texts)
            examples += [Example(words_of(text), intent, weight, fold) for text in texts]
    return examples


def framed(examples: Sequence[Example], seed: int) -> Iterator[Example]:
    """Some of them again, inside the greetings, answers and manners that people add."""
    random = Random(seed)

    def inside(frames: Sequence[str], example: Example, intent: Intent) -> Example:
        words = words_of(random.choice(frames).format(" ".join(example.words)))
        return Example(words, intent, FRAMED_WEIGHT, example.fold)

    for example in examples:
        if example.intent == "tell_host":
            yield inside(_YES_WITH_REMARK, example, "yes")
        if example.intent not in _UNFRAMED and random.random() < FRAMED:
            frames = random.choice([_MANNERS, _FRAMES.get(example.intent, _MANNERS)])
            yield inside(frames, example, example.intent)


def digest(folder: Path = SENTENCES) -> str:
    """A hash of the sentences and the word lists that training reads. Comments do not count."""
    paths = [folder / f"{intent}.txt" for intent in INTENTS]
    paths += [LISTS / f"{name}.txt" for name in ("blanks", "classes", "spellings")]
    lines = [f"{path.stem}: {line}" for path in paths for line in _lines(path)]
    return sha256("\n".join(lines).encode()).hexdigest()


def _lines(path: Path) -> list[str]:
    lines = map(str.strip, path.read_text("utf-8-sig").splitlines())
    return [line for line in lines if line and not line.startswith("# ")]


def _filled(sentence: str, intent: Intent) -> list[str]:
    random, blanks = Random(sentence), word_lists("blanks")

    def fill(blank: re.Match[str]) -> str:
        if blank[1] not in blanks:
            raise UsageError(
                f'"{sentence}" in {intent}.txt has the blank {blank[0]}. '
                f"The blanks are: {', '.join(blanks)}."
            )
        return random.choice(blanks[blank[1]])

    count = FILLINGS if "{" in sentence else 1
    return [re.sub(r"\{(\w*)\}", fill, sentence) for _ in range(count)]
