"""Whether the people whom a sync missed may be taken as gone, or the admin must say so first."""

import json
from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from sqlite_utils import Database

from bot.store.community.stored_ids import with_a_stake
from bot.store.database import column, transaction

A_FEW = 3


class Departures(NamedTuple):
    missed: list[str]
    members: int
    """How many members there were before the sync."""
    hosts: dict[int, str]
    """The upcoming events that would be cancelled, each with its host."""
    explained: int = 0
    """How many of the missed the files show to be no member, and have nothing to lose."""

    @property
    def many(self) -> bool:
        """Whether so many are missed that the list may be short by mistake.

        That is more than a few and more than a third, or more than half.
        """
        count, members = len(self.missed) - self.explained, self.members - self.explained
        return count > max(A_FEW, members / 3) or count > max(1, members / 2)

    @property
    def held(self) -> list[str]:
        """Those whose leaving needs the admin's word."""
        return self.missed if self.many else sorted(set(self.hosts.values()))

    def describe(self) -> str:
        text = f"This sync misses {len(self.missed):,} of {self.members:,} members"
        if not self.hosts:
            return f"{text}."
        numbers = ", ".join(map(str, sorted(self.hosts)))
        noun = "events" if len(self.hosts) > 1 else "event"
        return f"{text}, and would cancel what they host: {noun} {numbers}."


def departures(
    db: Database,
    members: list[str],
    listed: Collection[str],
    now: datetime,
    aliases: Collection[str],
) -> Departures:
    """`aliases` are what files show to be no member, such as `ben; cleo` or a bot."""
    missed = [person for person in members if person not in listed]
    hosts = db.execute(
        """SELECT DISTINCT id, host FROM events JOIN event_times ON event = id
           WHERE stage IN ('poll', 'open') AND starts > ?
             AND host IN (SELECT value FROM json_each(?))""",
        [now.timestamp(), json.dumps(missed)],
    )
    cancelled = dict(hosts)
    explained = {person for person in missed if person in aliases}
    return Departures(missed, len(members), cancelled, len(explained - with_a_stake(db, explained)))


def hold(db: Database, people: list[str]) -> None:
    """Replace the list of the missed who wait for the admin's word.

    They keep all that they have, and get no new invitation.
    """
    if people or count_held(db):
        with transaction(db):
            db.execute("DELETE FROM missing")
            sql = """INSERT INTO missing SELECT id FROM people
                     WHERE id IN (SELECT value FROM json_each(?))"""
            db.execute(sql, [json.dumps(people)])


def count_held(db: Database) -> int:
    return int(column(db, "SELECT count(*) FROM missing")[0])
