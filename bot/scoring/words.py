"""Words, reduced until two spellings of one thing are equal."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

from bot.scoring.stop_words import FILLER, STOP_WORDS

LONGEST_WORD = 40

# Thai, Lao, Tibetan, Burmese, Khmer, kana and Han leave no space between words.
_HAN = "\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003134f"
_UNSPACED = f"\u0e01-\u0fbc\u1000-\u1049\u1780-\u17d3\u3005\u3041-\u30fa\u30fc-\u30ff{_HAN}"
# \w leaves out the vowel signs of Indic scripts, Hebrew and Arabic.
_SIGNS = "\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0963\u0971-\u0dff"
_LETTER = rf"(?:[^\W_{_UNSPACED}]|[{_SIGNS}])"
_PICTURES = "\u2600-\u27bf\U0001f300-\U0001f3fa\U0001f400-\U0001faff"
_WORD = re.compile(
    rf"([{_UNSPACED}]+)|({_LETTER}+(?:['&]{_LETTER}+)*(?:(?:\+\+|#)(?!\w))?|[{_PICTURES}])"
)
_HAN_CHARACTER = re.compile(f"[{_HAN}]")
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05bd\u064b-\u065f]")
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "’": "'"})
_SHORT_STEM = re.compile("[^aeiou]*[aeiou][^aeiouwxy]")
_SPELLINGS = (
    (re.compile("(?<=...[iy])s(?=$|ation$|er$|ed$)"), "z"),
    (re.compile("(?<=...)our(?=$|it$|ful$|hood$)"), "or"),
    (re.compile("(?<=..[tb])r$"), "er"),
)


def fold(text: str) -> str:
    """Without case and accents."""
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", bare).translate(_PLAIN)


def words(text: str) -> list[str]:
    """The words in lower case. A script without spaces gives each two neighbouring characters."""
    found = []
    for run, word in _WORD.findall(unicodedata.normalize("NFKC", text).lower().replace("’", "'")):
        if run:
            found += [first + second for first, second in pairwise(run)] or [run]
        elif len(word) <= LONGEST_WORD:
            found.append(word)
    return found


def content_words(text: str) -> list[str]:
    """The words that carry the meaning: "a Jazz night" gives `jazz`, and "a party" `party`."""
    every = words(text)
    content = [word for word in every if word not in STOP_WORDS] or every
    return [word for word in content if word.removesuffix("s") not in FILLER] or content


def words_by_term(text: str) -> dict[str, str]:
    return {stem(word): word for word in content_words(text)}


@lru_cache(maxsize=2**14)
def terms(text: str) -> tuple[str, ...]:
    return tuple(words_by_term(text))


@lru_cache(maxsize=2**14)
def spellings(text: str) -> frozenset[str]:
    """Every term under which the text should be found, "board games" also under `boardgame`."""
    every = words(text)
    pairs = (pair for pair in pairwise(every) if STOP_WORDS.isdisjoint(pair))
    compounds = (stem(first + second) for first, second in pairs)
    return frozenset([*map(stem, every), *compounds, *_HAN_CHARACTER.findall(text)])


@lru_cache(maxsize=2**17)
def stem(word: str) -> str:
    """Without English plurals and -ing, and in American spelling.

    A full stemmer would take classical for classic rock.
    """
    word = fold(word).removesuffix("'s").replace("'", "")
    if len(word) < 4:
        return word
    if word.endswith("s") and not word.endswith(("ss", "us")):
        word = word[:-1]
    if word.endswith("ing") and len(word) > 5 and re.search("[aeiouy]", word[:-3]):
        word = word[:-3]
        if len(word) > 3 and word[-1] == word[-2] and word[-1] not in "lszf":
            return word[:-1]
        if _SHORT_STEM.fullmatch(word):
            return word + "e"
    if word.endswith("e") and len(word) > 3 and not _SHORT_STEM.fullmatch(word[:-1]):
        word = word[:-1]
    word = word.replace("uizz", "uiz")
    for british, american in _SPELLINGS:
        word = british.sub(american, word)
    return word[:-1] + "y" if word.endswith("i") and len(word) > 3 else word
