"""The tables of rounds in brief, for work that looks at hundreds of them."""

import json
from datetime import datetime
from typing import NamedTuple

from sqlite_utils import Database

from bot.store.database import column, moment
from bot.store.encoding import seconds


class Seated(NamedTuple):
    event: int
    round: int
    time: datetime
    """When the table meets, or else when its round starts."""
    timed: bool
    people: tuple[str, ...]
    met: bool | None
    """Whether they met: true if any of them says so, and None until one has said."""
    present: tuple[str, ...]
    """Its people, less those who say that they missed a meeting which took place."""


def of_round(db: Database, number: int) -> list[Seated]:
    return _load(db, "round = ?", number)


def since(db: Database, time: datetime, person: str | None = None) -> list[Seated]:
    """The tables of rounds that end after this time: all, or those at which one person sat."""
    if person is None:
        return _load(db, "rounds.ends > ?", seconds(time))
    theirs = "events.id IN (SELECT event FROM invitations WHERE person = ?)"
    return _load(db, f"rounds.ends > ? AND {theirs}", seconds(time), person)


def last_number(db: Database, number: int) -> int:
    sql = "SELECT coalesce(max(json_extract(at_round, '$.number')), 0) FROM events WHERE round = ?"
    return int(column(db, sql, [number])[0])


def _load(db: Database, condition: str, *values: object) -> list[Seated]:
    """The tables that meet the condition, by round. Those that broke up are left out."""
    sql = f"""SELECT events.id, round, event_times.starts, rounds.starts,
                  json_group_object(person, attended)
              FROM rounds JOIN events ON round = rounds.id
              JOIN invitations ON invitations.event = events.id
              LEFT JOIN event_times ON event_times.event = events.id
              WHERE {condition} AND state = 'confirmed'
                AND events.stage NOT IN ('cancelled', 'discarded')
              GROUP BY events.id ORDER BY rounds.starts, events.id"""
    found = []
    for event, number, own_time, start, answers in db.execute(sql, values).fetchall():
        said = json.loads(answers)
        met = max((bool(each) for each in said.values() if each is not None), default=None)
        present = tuple(person for person in said if not met or said[person] != 0)
        time = moment(own_time or start)
        found.append(Seated(event, number, time, bool(own_time), tuple(said), met, present))
    return found
