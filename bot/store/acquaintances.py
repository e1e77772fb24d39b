"""Whose names a member knows already."""

from sqlite_utils import Database

from bot.store.community.loading import COUNTED
from bot.store.community.people import search_key
from bot.store.database import column


def beginning_with(db: Database, person: str, typed: str, most: int, *, as_host: bool) -> list[str]:
    """The people this member knows whose name has a word that begins with `typed`.

    They know their own friends and, if `as_host`, the guests of their events.
    """
    sql = f"""
        WITH me AS (SELECT number FROM people WHERE id = :person)
        SELECT id FROM people WHERE present AND id != :person AND number IN (
            SELECT other FROM friendships WHERE person IN me AND +{COUNTED}
            UNION SELECT person FROM friendships WHERE other IN me AND mutual AND +{COUNTED}
            UNION SELECT number FROM events JOIN invitations ON event = events.id
                  JOIN people ON people.id = person WHERE :as_host AND host = :person)
          AND instr(' ' || name_key, ' ' || :key)
        ORDER BY name_key, id LIMIT :most"""
    return column(
        db, sql, {"person": person, "key": search_key(typed), "most": most, "as_host": as_host}
    )
