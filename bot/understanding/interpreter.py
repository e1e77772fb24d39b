"""From a message and its sender's situation to a guess, and whether to act on it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from bot.domain.event import Rsvp
from bot.understanding.arrays import Floats, read, softmax
from bot.understanding.clauses import Clause, clauses_of, without_linking_words
from bot.understanding.intents import ANSWERS, INTENTS, Intent, Situation, priors, synonyms
from bot.understanding.model import MOST_WORDS, Embed, SemanticModel, WordModel
from bot.understanding.words import listed

SURE_OF_ANSWER, SURE_OF_ANSWER_SEMANTIC = 0.86, 0.85
"""The confidence from which a yes, a no or a maybe is acted on."""
SURE_OF_THE_REST, SURE_OF_CLAUSE = 0.6, 0.7
MISSED_ANSWER, DISMISSED_ANSWER = 0.1, 0.01
"""While an answer is awaited, the greatest chance of one that another intent may override.

The second is for `other`, which gives the sender nothing in return.
"""

_REPLIES: tuple[Intent, ...] = (*ANSWERS, "okay", "unclear", "approve")
_MANNERS: tuple[Intent, ...] = ("okay", "noted", "thanks", "greeting")
_INVITED = Situation(invited=True)


@dataclass(frozen=True)
class Guess:
    intent: Intent
    confidence: float
    """The chance that the intent is right, in this situation."""
    sure: bool
    """Whether the bot may act at once. Otherwise it asks."""
    remark: str
    """What a reply says beside its answer and manners, in the sender's own words.

    Of a message that is too long to read, it is the whole.
    """
    answer: Rsvp
    """The likeliest of yes, no and maybe, to offer when the guess is not sure."""


class _Part(NamedTuple):
    clause: Clause
    intent: Intent | None
    """What the clause would mean alone, where that is clear."""


class Interpreter:
    """Guesses what messages mean. It keeps no state, so threads may share one."""

    def __init__(self, embed: Embed | None = None) -> None:
        """`embed` is the language model of the `semantic` extra."""
        self._words = WordModel(read("words"), read("vectors"))
        self._model = SemanticModel(self._words, read("semantic"), embed) if embed else self._words
        self._sure_of_answer = SURE_OF_ANSWER_SEMANTIC if embed else SURE_OF_ANSWER

    @classmethod
    def load(cls, semantic: bool = False) -> "Interpreter":
        """With `semantic`, raises `UsageError` if the language model cannot be had."""
        if not semantic:
            return cls()
        from bot.scoring.semantic import load_model

        return cls(load_model())

    def is_a_word(self, word: str) -> bool:
        return self._words.knows(word)

    def guess(self, text: str, situation: Situation) -> Guess:
        words = self._words.words(text)
        chances = _chances(self._model.scores(words[:MOST_WORDS]), situation)
        intent = max(INTENTS, key=chances.__getitem__)
        answer = max(ANSWERS, key=chances.__getitem__)
        confidence, remark = chances[intent], ""
        sure = bool(words) and self._is_likely_enough(intent, chances, situation)
        if len(words) > MOST_WORDS:
            sure, remark = False, text.strip()
        elif intent in _REPLIES:
            parts = self._parts(text, intent)
            sure = sure and not _in_doubt(intent, parts)
            remark = _remark(text, answer, parts)
        return Guess(intent, confidence, sure, remark, answer)

    def _is_likely_enough(
        self, intent: Intent, chances: dict[Intent, float], situation: Situation
    ) -> bool:
        if intent in ANSWERS:
            return chances[intent] >= self._sure_of_answer
        if situation.invited or situation.asked_yes_or_no:
            most = DISMISSED_ANSWER if intent == "other" else MISSED_ANSWER
            if sum(chances[answer] for answer in ANSWERS) > most:
                return False
        return chances[intent] >= SURE_OF_THE_REST and intent != "unclear"

    def _parts(self, text: str, intent: Intent) -> list[_Part]:
        clauses = clauses_of(text, self._words.words)
        if len(clauses) == 1:
            return [_Part(clauses[0], intent)]
        return [_Part(clause, self._alone(clause)) for clause in clauses]

    def _alone(self, clause: Clause) -> Intent | None:
        chances = _chances(self._words.scores(clause.words), _INVITED)
        intent = max(INTENTS, key=chances.__getitem__)
        return intent if chances[intent] >= SURE_OF_CLAUSE else None


def _chances(scores: Floats, situation: Situation) -> dict[Intent, float]:
    chances = dict(zip(INTENTS, softmax(scores + _log_priors(situation)).tolist(), strict=True))
    for said, meant in synonyms(situation).items():
        chances[meant] += chances[said]
        chances[said] = 0
    return chances


@cache
def _log_priors(situation: Situation) -> Floats:
    return np.log(np.array(priors(situation), np.float32))


def _in_doubt(intent: Intent, parts: Sequence[_Part]) -> bool:
    """Whether a question, a condition or a contradiction makes the answer unsafe to act on."""
    stated = [part for part in parts if not part.clause.asks]
    if len(stated) < len(parts) and not _answers_beside_a_question(intent, parts):
        return True
    if intent == "maybe":
        return any(_is_outright(part) for part in stated)
    if any(part.clause.conditional for part in parts):
        return True
    if intent != "no":
        return any(part.intent in ("no", "maybe") for part in stated)
    # `I'd love to, but I can't` is a no. `Yes, I can't` and `no, I'd love to` are not.
    opinions = [part for part in stated if part.intent in ("yes", "no")]
    agrees = [part for part in opinions if part.intent == "yes"]
    return any(
        _is_outright(part) or (part is opinions[-1] and not _says_all_is_well(part.clause))
        for part in agrees
    )


def _answers_beside_a_question(intent: Intent, parts: Sequence[_Part]) -> bool:
    """Whether the message answers although it also asks something.

    `Chess? Yes!` and `yes! Where is it?` do. `No, how about Friday?` does not.
    """
    answered = [part.intent == intent and not part.clause.asks for part in parts]
    if not any(answered):
        return False
    later = parts[answered.index(True) :]
    return not any(
        part.clause.asks and (intent != "yes" or part.intent is None or _names_time(part.clause))
        for part in later
    )


def _names_time(clause: Clause) -> bool:
    return not (listed("classes", "day") | listed("classes", "number")).isdisjoint(clause.words)


def _says_all_is_well(clause: Clause) -> bool:
    """Whether the clause ends as `no thanks, I'm fine` does, which only sounds like a yes."""
    return clause.words[-1] in listed("clauses", "content")


def _is_outright(part: _Part) -> bool:
    """Whether the clause opens with a plain yes or no, and means it."""
    opening = part.clause.words[0]
    if part.intent == "yes":
        return opening in listed("classes", "assent")
    return part.intent == "no" and opening in listed("classes", "refusal")


def _remark(text: str, answer: Rsvp, parts: Sequence[_Part]) -> str:
    """The text from the first clause that is neither the answer nor manners to the last such."""
    giving = (answer, "okay") if answer == "yes" else (answer,)
    answering = [part for part in parts if part.intent in giving and not part.clause.asks]
    if not answering:
        return ""
    # With no bare answer, as in `I have to work`, the first reason is the answer.
    given = next((part for part in answering if _is_stock(part.clause)), answering[0]).clause
    told = [
        clause
        for clause, intent in parts
        if clause is not given
        and intent not in _MANNERS
        and not (intent == "yes" and _is_keen(clause))
        and not (clause.start < given.start and (clause.asks or _is_salutation(clause)))
        and (clause.asks or clause.conditional or not _is_stock(clause))
    ]
    return without_linking_words(text[told[0].start : told[-1].end]) if told else ""


def _is_keen(clause: Clause) -> bool:
    """Whether it only says yes again, as `sounds amazing` does and `I'll bring wine` does not."""
    classes = ("assent", "praise", "adequacy", "fondness", "eagerness")
    warm = any(not listed("classes", name).isdisjoint(clause.words) for name in classes)
    return warm and not clause.conditional


def _is_salutation(clause: Clause) -> bool:
    """Whether the clause is only a name, with or without a `hi` or a `thanks` before it."""
    return len(clause.words) <= 2 and _is_stock(clause._replace(words=clause.words[:-1]))


def _is_stock(clause: Clause) -> bool:
    """Whether the clause holds only the everyday words of a reply, and so tells nothing more."""
    stock = listed("clauses", "stock") | listed("classes", "day")
    return all(word in stock or not word.isalpha() for word in clause.words)
