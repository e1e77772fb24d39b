"""Whom a typed name means."""

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from sqlite_utils import Database

from bot.store.community.people import prefix_range, search_key
from connectors.text import one_line

_MENTION = re.compile(r"<@!?([^|>\s]+)(?:\|[^>]*)?>")


class Named(NamedTuple):
    id: str
    handle: str
    name: str


def find_people(db: Database, typed: str) -> list[str]:
    """The ids of the present people whom `match_people` finds."""
    key = search_key(_without_mention(typed))
    rows = db.execute(
        """SELECT id, handle, name FROM people WHERE present AND (
               id_key = ? OR handle_key = ? OR name_key = ? OR (name_key >= ? AND name_key < ?))""",
        [key, key, key, *prefix_range(f"{key} ")],
    )
    return match_people([Named(*row) for row in rows] if key else [], typed)


def match_people(people: Iterable[Named], typed: str) -> list[str]:
    """Ids, by the first of these that fits anyone: id, handle, name, first name."""
    mention = _MENTION.fullmatch(one_line(typed))
    typed, people = _without_mention(typed), sorted(people)
    key = search_key(typed)
    tiers: list[tuple[str, Callable[[str], bool]]] = [
        ("id", lambda text: text == typed),
        *((field, lambda text: search_key(text) == key) for field in Named._fields),
        ("name", lambda text: search_key(text).startswith(f"{key} ")),
    ]
    for field, fits in tiers[: 1 if mention or not key else None]:
        found = [person for person in people if fits(getattr(person, field))]
        if not typed.isascii():
            # Whoever troubles to type Zoë does not mean Zoe.
            accented = typed.lstrip("@").casefold()
            found = [each for each in found if accented in getattr(each, field).casefold()] or found
        if found:
            return [person.id for person in found]
    return []


def _without_mention(typed: str) -> str:
    typed = one_line(typed)
    return mention[1] if (mention := _MENTION.fullmatch(typed)) else typed
