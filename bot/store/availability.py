"""Who cannot be asked. A host only ever hears that someone is not available, never why."""

import json
from collections.abc import Callable, Collection, Sequence
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from sqlite_utils import Database

from bot.domain.busy import Busy
from bot.domain.event import DEFAULT_DURATION, INVOLVED, Event
from bot.domain.quiet import QuietHours
from bot.events import timing
from bot.settings import Settings
from bot.store import calendars
from bot.store.database import column
from bot.store.members import ZONE
from connectors.zones import find_zone

WEEK = timedelta(days=7)
_GLANCE = timedelta(hours=5)
NIGHT = QuietHours(time(23), time(7))

_ZONES = f"""SELECT id AS person, {ZONE} AS zone
            FROM people LEFT JOIN members ON members.person = id WHERE present"""


class Occasion(NamedTuple):
    times: Sequence[datetime]
    duration: timedelta = DEFAULT_DURATION
    event: int = 0
    """The event's own number. Its invitations do not count against anyone."""

    @classmethod
    def of(cls, event: Event) -> "Occasion":
        return cls(event.times, event.duration, event.id)

    @classmethod
    def at(cls, starts: datetime | None) -> "Occasion":
        return cls([starts] if starts else [])


class Availability:
    """Looks at everyone, or only `among` a few people, which is quicker."""

    def __init__(
        self, db: Database, settings: Settings, now: datetime, among: Collection[str] | None = None
    ) -> None:
        self._db, self._settings, self._now, self._among = db, settings, now, among

    def unavailable(self, occasion: Occasion) -> frozenset[str]:
        """People who may not get a new invitation."""
        barred = self.unwilling() | self._at_cap(occasion) | self._asleep(occasion)
        return barred | self.not_free(occasion)

    def unwilling(self) -> frozenset[str]:
        """Who has left, stopped or paused, or has not opted in where that is needed."""
        unwilling = self._people(
            """SELECT id AS person FROM people WHERE NOT present UNION ALL
               SELECT person FROM missing UNION ALL
               SELECT person FROM members WHERE consent = 'stop' OR paused_until > :now""",
            now=self._now.timestamp(),
        )
        if self._settings.opt_in:
            unwilling |= self._people(
                """SELECT id AS person FROM people LEFT JOIN members ON members.person = id
                   WHERE NOT opted_in AND consent IS NOT 'start'"""
            )
        if self._among is not None:
            unwilling |= set(self._among) - self._people("SELECT id AS person FROM people")
        return unwilling

    def not_free(self, occasion: Occasion) -> frozenset[str]:
        """Who is busy at every time on offer, or booked at any, since a poll holds them all."""
        busy = [self.busy(start, start + occasion.duration) for start in occasion.times]
        return self.booked(occasion) | (frozenset.intersection(*busy) if busy else frozenset())

    def busy(self, start: datetime, end: datetime) -> frozenset[str]:
        """Who is busy at some point in this stretch, by their calendar or by what they typed."""
        typed = f"""SELECT busy_times.person, busy, {ZONE}
                   FROM busy_times JOIN people ON id = busy_times.person
                   LEFT JOIN members ON members.person = id"""
        return calendars.busy(self._db, start, end, self._among, self._settings.timezone).union(
            person
            for person, busy, zone in self._db.execute(*self._query("*", typed))
            if Busy.from_text(busy).overlaps(start, end, self._zone(zone))
        )

    def booked(self, occasion: Occasion) -> frozenset[str]:
        """Hosts and guests of other events that overlap this one."""
        return self._booked(occasion, "person")

    def clashes(self, occasion: Occasion) -> list[int]:
        """The numbers of the other events that overlap this one."""
        return sorted(self._booked(occasion, "id"))

    def away(self, start: datetime, end: datetime) -> frozenset[str]:
        """Who is busy from start to end, checked every few hours."""
        moments = (start + step * _GLANCE for step in range((end - start) // _GLANCE))
        away = None
        for moment in moments:
            busy = self.busy(moment, moment + timing.MINUTE)
            if not (away := busy if away is None else away & busy):
                break
        return away or frozenset()

    def not_usually_free(self, occasion: Occasion) -> frozenset[str]:
        """Those who have said when they are usually free, and named none of these times."""
        sql = f"""SELECT free_times.person, slot, {ZONE}
                 FROM free_times JOIN people ON id = free_times.person
                 LEFT JOIN members ON members.person = id"""
        rows = self._db.execute(*self._query("*", sql)).fetchall() if occasion.times else []
        fitting = {
            (slot, zone)
            for slot, zone in {row[1:] for row in rows}
            for start in occasion.times
            if Busy.from_text(slot).overlaps(start, start + timing.MINUTE, self._zone(zone))
        }
        return frozenset(row[0] for row in rows) - {row[0] for row in rows if row[1:] in fitting}

    def restricted(self) -> frozenset[str]:
        return self._people("SELECT id AS person FROM people WHERE restricted")

    def at_night(self, occasion: Occasion, zone: ZoneInfo) -> frozenset[str]:
        """People far from `zone`, for whom every time on offer is in the middle of the night."""

        def is_night(theirs: ZoneInfo) -> bool:
            return bool(occasion.times) and all(
                start.astimezone(theirs).utcoffset() != start.astimezone(zone).utcoffset()
                and NIGHT.next_open(start, theirs) > start
                for start in occasion.times
            )

        return self._in_zones(is_night)

    def first_awake(self, besides: str) -> datetime:
        """The soonest that anyone else's quiet hours let an invitation through."""
        quiet = self._settings.quiet_hours
        names = column(
            self._db, f"SELECT DISTINCT zone FROM ({_ZONES}) WHERE person != ?", [besides]
        )
        times = (quiet.next_open(self._now, self._zone(name)) for name in names) if quiet else ()
        return min(times, default=self._now)

    def _booked(self, occasion: Occasion, what: str) -> frozenset[Any]:
        sql = """WITH clashing AS (
                     SELECT id, host FROM event_times JOIN events ON id = event
                     WHERE stage IN ('poll', 'open') AND id != :event
                       AND starts < :end AND starts + duration > :start)
                 SELECT host AS person, id FROM clashing UNION ALL
                 SELECT person, id FROM clashing JOIN invitations ON event = id
                 WHERE state IN (SELECT value FROM json_each(:states))"""
        asked = {"event": occasion.event, "states": json.dumps(INVOLVED)}
        spans = (
            {"start": start.timestamp(), "end": (start + occasion.duration).timestamp()}
            for start in occasion.times
        )
        return frozenset(
            found
            for span in spans
            for found in column(self._db, *self._query(what, sql, **asked, **span))
        )

    def _at_cap(self, occasion: Occasion) -> frozenset[str]:
        """Who has had their invitations for the week. An unsent one counts, however old."""
        counted, parameters = self._query(
            "person",
            """SELECT person FROM invitations
               WHERE event != :event AND NOT joined AND (
                   coalesce(delivered, asked) > :since OR delivered IS NULL AND EXISTS (
                       SELECT 1 FROM outbox
                       WHERE event = invitations.event AND recipient = person
                         AND state = 'pending'))""",
            since=(self._now - WEEK).timestamp(),
            event=occasion.event,
            cap=self._settings.weekly_cap,
        )
        sql = f"{counted} GROUP BY person HAVING count(*) >= :cap"
        return frozenset(column(self._db, sql, parameters))

    def _asleep(self, occasion: Occasion) -> frozenset[str]:
        """People whose quiet hours end too late for an invitation to be of use."""
        quiet = self._settings.quiet_hours
        if not quiet or not occasion.times or occasion.times[0] - self._now > 2 * timing.DAY:
            return frozenset()
        last_call = max(occasion.times[0] - timing.LAST_CALL, self._now)
        return self._in_zones(lambda zone: quiet.next_open(self._now, zone) > last_call)

    def _in_zones(self, fits: Callable[[ZoneInfo], bool]) -> frozenset[str]:
        # Without the join, a look at everyone takes a fraction of the time.
        in_use = """SELECT id AS person, timezone FROM people
                    UNION ALL SELECT person, timezone FROM members"""
        names = column(self._db, *self._query("DISTINCT coalesce(timezone, '')", in_use))
        found = [name for name in names if fits(self._zone(name))]
        sql = f"SELECT person FROM ({_ZONES}) WHERE zone IN (SELECT value FROM json_each(:found))"
        return self._people(sql, found=json.dumps(found)) if found else frozenset()

    def _zone(self, name: str) -> ZoneInfo:
        return find_zone(name) or self._settings.timezone

    def _people(self, sql: str, **parameters: object) -> frozenset[str]:
        return frozenset(column(self._db, *self._query("person", sql, **parameters)))

    def _query(self, columns: str, sql: str, **parameters: object) -> tuple[str, dict[str, object]]:
        sql = f"SELECT {columns} FROM ({sql})"
        if self._among is not None:
            sql += " WHERE person IN (SELECT value FROM json_each(:among))"
            parameters["among"] = json.dumps(list(self._among))
        return sql, parameters
