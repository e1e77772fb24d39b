"""Asking to be left alone, or to be forgotten."""

import re

from bot.chat.commands import Command, ForgetMe, Offer, Stop
from bot.chat.grammar.scanner import END, Scanner
from bot.errors import Refusal

_LONGEST_CLAUSE = 12
"""In words."""
_MANNERS = (
    r"(?:(?:please|pls|plz|thanks?|thank you|thx|sorry|but|no|just|ok|hi|hey|oh|well|actually|now|"
    r"really|so|wait)\b ?)*"
)
_CONTACT = (
    "(?:messaging|texting|contacting|inviting|bothering|spamming|pinging|dming|writing|sending|"
    "asking|emailing)"
)
_MESSAGES = "(?:messages|invites|invitations|dms|notifications)"
_STOP = (
    "(?:s+t+o+p+ ?)+(?:it|this|that|now|all|everything|already|bot)?|stopall|quit|optout|opt out|"
    "mute|go away|(?:fuck|piss|bugger|sod) off|"
    "(?:i want|id like|i would like) (?:you |this |it )?to stop|"
    f"(?:can|could|will|would) you (?:please |just )?stop|make (?:it|this) stop|no more {_MESSAGES}"
)
"""A whole clause."""
_STOP_ANYWHERE = (
    f"unsub(?:scribe)?|(?:stop|quit) (?:{_CONTACT}|(?:the|these|all|all the|your) {_MESSAGES}|"
    f"{_MESSAGES})|opt(?:ing)? (?:me )?out|leave me alone|"
    "(?:dont|do not|never) (?:ever )?(?:message|text|contact|bother|dm|write to) me|"
    "(?:dont|do not) (?:ever )?(?:invite|ask)(?: me)? (?:again|any ?more|to anything)|"
    "never (?:invite|ask) me|(?:remove|take) me (?:off|from) (?:the|this|your) (?:list|bot)|"
    f"(?:dont|do not) (?:want|send me) (?:any more|any|these|your|more) {_MESSAGES}"
)
_FOR_A_WHILE = r"\b(?:until|till|while|holiday|vacation|away|(?:this|next) (?:week|month))\b"
_NOT_EVEN_MESSAGES = r"\b(?:stop|quit|unsub|opt|alone|messag|text|contact|list)"
"""Without one of these, `I'm away, so don't invite me to anything` is an absence."""
_FORGET = (
    "(?:(?:can|could|will|would) you |i want you to )?(?:please )?"
    "(?:forget ?me|forget (?:all |everything )?about me|(?:erase|delete) me|"
    "(?:forget|erase|delete|remove|wipe) (?:all )?(?:of )?my (?:personal )?"
    "(?:data|details|info|information|account|profile)|"
    "(?:forget|erase|delete) everything (?:you (?:know|have|hold) )?(?:about|on) me)"
    "(?: completely| entirely| for good| forever)?"
)
"""A whole clause."""
_QUOTING = r"\b(?:says?|typ(?:e|ing)|reply|commands?|(?:dm|message|send|tell) (?:it|the bot))\b"
"""Before `forget me`, these tell others about the command: `to be erased, say: forget me`."""


def read_farewell(text: str) -> Command | None:
    """`stop` counts in almost any wording. `forget me` is for good, so it must be a request."""
    bare = re.sub("['’]", "", text.casefold())
    parts = re.split(r"[.,;:!?()\n]+|\s[-–]+\s|—| and ", bare)
    clauses = [" ".join(words) for part in parts if (words := re.findall(r"[^\W_]+", part))]
    if asked := [place for place, clause in enumerate(clauses) if _whole(_FORGET, clause)]:
        wonders = "?" in text and not re.search(r"(?i)\b(?:you|please)\b", text)
        if wonders or re.search(_QUOTING, " ".join(clauses[: asked[0]])):
            return Offer(ForgetMe())
        return ForgetMe()
    for_a_while = re.search(_FOR_A_WHILE, bare) and not re.search(_NOT_EVEN_MESSAGES, bare)
    if any(_whole(_STOP, c) or (_asks_to_stop(c) and not for_a_while) for c in clauses):
        return Stop()
    if any(_whole("remove me(?: from (?:this|it))?|take me off|leave", c) for c in clauses[:1]):
        raise Refusal("leave_what")
    return _opens_with_stop(text)


def _whole(pattern: str, clause: str) -> bool:
    short = len(clause.split()) <= _LONGEST_CLAUSE
    return short and bool(re.fullmatch(rf"{_MANNERS}(?:{pattern}) ?{_MANNERS}", clause))


def _asks_to_stop(clause: str) -> bool:
    """Unless it is denied, asked about, or holds only for some hours or days."""
    found = re.search(rf"\b(?:{_STOP_ANYWHERE})\b", clause)
    if not found or re.search(
        r"\b(?:dont|not|never|did (?:i|you)|if i)\b", clause[: found.start()]
    ):
        return False
    return not re.match(r"(?: me)? (?:at night|so (?:late|early)|this week)", clause[found.end() :])


def _opens_with_stop(text: str) -> Stop | None:
    """Whatever else opens with the word is taken at its word, since `start` undoes it."""
    scanner = Scanner(text)
    if not scanner.take("(?:please )?stop") or scanner.sees("by|over|in|at"):
        return None
    if scanner.sees(rf"#?\d+{END}|(?:the |this |my )?(?:event|draft)"):
        raise Refusal("stop_what")
    return Stop()
