"""Whom a typed name means."""

import re
from collections.abc import Callable, Collection

from sqlite_utils import Database

from bot.store.community.people import prefix_range, search_key
from connectors.records import Person
from connectors.text import one_line

_MENTION = re.compile(r"<@!?([^|>\s]+)(?:\|[^>]*)?>")


def find_people(db: Database, typed: str) -> list[str]:
    """The ids of the present people whom `match_people` finds."""
    key = search_key(_without_mention(typed))

    def among(condition: str, values: list[str]) -> list[str]:
        rows = db.execute(
            f"SELECT id, name, handle FROM people WHERE present AND ({condition})", values
        )
        return match_people([Person(*row) for row in rows], typed)

    indexed = "id_key = ? OR handle_key = ? OR name_key = ? OR (name_key >= ? AND name_key < ?)"
    return among(indexed, [key, key, key, *prefix_range(f"{key} ")]) or among(
        "instr(name_key, ?)", [f" {key}"]
    )


def match_people(people: Collection[Person], typed: str) -> list[str]:
    """Ids, by the first of these that fits anyone: id, handle or name, first name, any other name.

    "Sam" is as likely to be one person's name as another's handle. "@sam" is the handle.
    """
    mention = _MENTION.fullmatch(one_line(typed))
    typed = _without_mention(typed)
    key = search_key(typed)
    whole = ["id", "handle", "name"] if typed.startswith("@") else ["id handle name"]
    tiers: list[tuple[str, Callable[[str], bool]]] = [
        ("id", lambda text: text == typed),
        *((fields, lambda text: search_key(text) == key) for fields in whole),
        ("name", lambda text: search_key(text).startswith(f"{key} ")),
        ("name", lambda text: f" {key} " in f"{search_key(text)} "),
    ]
    for fields, fits in tiers[: 1 if mention or not key else None]:
        found = [
            (person.id, text)
            for field in fields.split()
            for person in people
            if fits(text := getattr(person, field))
        ]
        if not typed.isascii():
            # Whoever troubles to type Zoë does not mean Zoe.
            accented = typed.lstrip("@").casefold()
            found = [
                (person, text) for person, text in found if accented in text.casefold()
            ] or found
        if found:
            return sorted({person for person, _ in found})
    return []


def _without_mention(typed: str) -> str:
    typed = one_line(typed)
    return mention[1] if (mention := _MENTION.fullmatch(typed)) else typed
