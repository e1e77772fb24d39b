"""Messages in ordinary words: answers, ratings, thanks, and asking to be left alone.

A message is cut into clauses at its punctuation, and each clause into known phrases. Words that
are not known are let pass as an aside, `yes, I'll bring snacks`, only while nothing in them could
turn the answer round.
"""

import re
import unicodedata
from functools import cache
from typing import Literal

from bot.chat.commands import Answer, Command, ForgetMe, Help, Rate, Stop, Thanks
from bot.chat.grammar import phrases
from bot.chat.grammar.phrases import Meaning
from bot.errors import Refusal

_EMOJI = {sign: meaning for meaning, signs in phrases.EMOJI.items() for sign in signs.split()}
_SHORTCODE = r":([a-z0-9_+-]+):"
_RATINGS: dict[Meaning, Literal[-1, 0, 1]] = {"great": 1, "fair": 0, "bad": -1}
_ASIDE = r"(?:i|im|ill|ive|my|we|got|because|cos|as|have|something)\b"
_LONGEST_PHRASE = 12
_MANNERS = (
    rf"(?:(?:{phrases.PHRASES['filler']}|{phrases.PHRASES['thanks']}|no|just|ok|hi|hey)\b ?)*"
)


def read_farewell(text: str) -> Stop | ForgetMe | None:
    """`stop` counts in almost any wording. `forget me` cannot be undone, so it must be a request."""
    clauses = [part for clause in _clauses(text) for part in clause.split(" and ")]
    if any(_whole(phrases.FORGET, clause) for clause in clauses):
        return ForgetMe()
    if any(_whole(phrases.STOP, clause) for clause in clauses):
        return Stop()
    for clause in clauses:
        found = re.search(rf"\b(?:{phrases.STOP_ANYWHERE})\b", clause)
        if found and not re.search(r"\b(?:dont|not|never)\b", clause[: found.start()]):
            return Stop()
    return None


def _whole(pattern: str, clause: str) -> bool:
    words = clause.split()
    short = len(words) <= _LONGEST_PHRASE
    return short and bool(re.fullmatch(rf"{_MANNERS}(?:{pattern}) ?{_MANNERS}", clause))


def read_reply(text: str) -> Command | None:
    """None if nothing in it sounds like a reply."""
    said: set[Meaning] = set()
    asides: list[str] = []
    hinted = False
    for clause in _clauses(text):
        meanings, rest = _split(clause)
        hinted |= bool(meanings.keys() & {"yes", "no", "maybe", "keen"})
        if rest and not (meanings.get("firm") or re.match(_ASIDE, rest)):
            # `no one told me` holds no answer, and `tel them yes` is a slip.
            if not said - {"filler", "greeting", "thanks"} and not meanings:
                return None
            meanings, rest = {}, clause
        said |= {meaning for meaning in phrases.PHRASES if meanings.get(meaning)}
        asides += [rest] if rest else []
    said |= _emoji(text, beside=said)
    reply = _decide(said, " ".join(asides), text)
    if reply is None and (hinted or said & {"yes", "no", "maybe", "ok", "keen"}):
        raise Refusal("unclear_answer")
    return reply


def _decide(said: set[Meaning], aside: str, text: str) -> Command | None:
    question = "?" in re.sub(r"(?i)why not\?", "", text)
    if "no" in said and not said & {"yes", "maybe", "ok", "fair"}:
        return None if question or _in_doubt("no", aside) else Answer("no")
    if "maybe" in said and not said & {"yes", "no"}:
        return Answer("maybe")
    if said & {"no", "maybe"}:
        return None
    if said & {"yes", "ok", "keen"}:
        trails_off = re.search(r"(?i)\bbut\b", text) or "bad" in said
        if question or trails_off or _in_doubt("yes", aside):
            return None
        return Answer("yes", casual=not said & {"yes", "keen"})
    return _pleasantry(said, aside, text)


def _pleasantry(said: set[Meaning], aside: str, text: str) -> Command | None:
    ratings = [rating for meaning, rating in _RATINGS.items() if meaning in said]
    if len(ratings) == 1 and not _in_doubt("yes", aside):
        agrees = re.match(r"(?i)\W*(?:okay|fine|great|good|awesome|lovely|brilliant)\W*$", text)
        return Rate(ratings[0], agrees=bool(agrees))
    if aside or ratings:
        return None
    if "thanks" in said:
        return Thanks()
    return Help() if "greeting" in said else None


def _in_doubt(answer: Meaning, aside: str) -> bool:
    return bool(re.search(rf"\b(?:{phrases.DOUBTS}|{phrases.DOUBTS_ABOUT[answer]})\b", aside))


def _clauses(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text.replace("´", "")).casefold()
    text = re.sub(rf"['’‘`ʼ]|{_SHORTCODE}|(?<!\S)[:;]-?[()dp](?!\S)|<3|^[+-]1$", "", text)
    parts = re.split(r"[.,;:!?()\n。、]|\s[-–]+\s|—", text)
    return [" ".join(words) for part in parts if (words := re.findall(r"[^\W_]+", part))]


def _split(clause: str) -> tuple[dict[str, bool], str]:
    """The meanings of the phrases that a clause opens with, the longest first, and what is left."""
    words = clause.split()
    meanings: dict[str, bool] = {}
    while words:
        lengths = range(min(len(words), _LONGEST_PHRASE), 0, -1)
        matches = (_lexicon().fullmatch(" ".join(words[:length])) for length in lengths)
        match = next(filter(None, matches), None)
        if not match or not match.lastgroup:
            break
        meanings |= dict.fromkeys(match.lastgroup.split("_"), True)
        words = words[len(match[0].split()) :]
    return meanings, " ".join(words)


@cache
def _lexicon() -> re.Pattern[str]:
    firm = [f"(?P<firm_{meaning}>{words})" for meaning, words in phrases.FIRM.items()]
    others = [f"(?P<{meaning}>{words})" for meaning, words in phrases.PHRASES.items()]
    return re.compile("|".join(firm + others))


def _emoji(text: str, beside: set[Meaning]) -> set[Meaning]:
    """Beside words, most emoji are decoration. A thumb or a cross still has to agree with them."""
    signs = [*re.findall(_SHORTCODE, text.lower()), *(c for c in text if not c.isascii())]
    if text.strip() in ("+1", "-1"):
        signs.append(text.strip())
    meanings = {_EMOJI[sign] for sign in signs if sign in _EMOJI}
    if beside & _RATINGS.keys():
        return meanings & {"no"}
    if beside - {"filler", "greeting", "thanks"}:
        return meanings & {"yes", "ok", "no", "maybe"}
    return meanings - {"keen"} if "thanks" in beside else meanings
