"""What the bot's own events and its members' words teach the scorer."""

import json
from collections import Counter
from collections.abc import Iterable
from datetime import datetime, timedelta

from sqlite_utils import Database

from bot.domain.event import DECIDING, EventStage, GuestState
from bot.scoring.request import Experience, Outcome, PastInvitation, PastTable
from bot.store import preferences, tables
from bot.store.community.bulk import read_columns
from bot.store.database import column, moment

HORIZON = timedelta(days=730)
WATCHED = 500
"""A change to an invitation older than this many is not worth a new fit."""

_BY_A_HOST = "asked IS NOT NULL AND event NOT IN (SELECT id FROM events WHERE round IS NOT NULL)"

_OUTCOMES: dict[str, Outcome] = {
    GuestState.CONFIRMED: "yes",
    GuestState.WAITING: "yes",
    GuestState.DECLINED: "no",
    GuestState.REQUESTED: "yes",
    GuestState.SILENT: "silent",
    GuestState.UNDECIDED: "silent",
    GuestState.UNNEEDED: "unneeded",
}


def load_experience(db: Database, now: datetime, besides: int = 0) -> Experience:
    """The members' preferences, with the past invitations and tables.

    An invitation that waits for the morning counts too, or two plans would pick alike. `besides` is
    the event being planned, whose own guests must not step back for being asked.
    """
    events = {
        number: (host, topic, size, moment(starts), stage, frozenset(json.loads(cohosts or "[]")))
        for number, host, topic, size, starts, stage, cohosts in db.execute(
            """SELECT id, host, json_extract(wish, '$.topic'), json_extract(wish, '$.size'),
                   min(starts), stage, json_extract(arrangements, '$.cohosts')
               FROM events JOIN event_times ON event = id
               WHERE starts > ? AND id != ? AND round IS NULL GROUP BY id""",
            [(now - HORIZON).timestamp(), besides],
        )
    }
    invitations = []
    asked_so_far: Counter[int] = Counter()
    names = (
        "person",
        "event",
        "asked",
        "state",
        "rating",
        "delivered",
        "since",
        "busy",
        "attended",
    )
    columns = read_columns(db, "invitations", names, _BY_A_HOST)
    for row in zip(*columns, strict=True):
        person, number, asked, state, rating, delivered, since, busy, attended = row
        asked_so_far[number] += 1  # the rows are in the order of asking
        if number in events and state != GuestState.UNREACHABLE:
            host, topic, size, starts, stage, cohosts = events[number]
            until = min(now, starts).timestamp() if state in DECIDING else since
            unanswered = delivered is not None and state != GuestState.VOTED
            invitations.append(
                PastInvitation(
                    person,
                    number,
                    host,
                    topic,
                    moment(asked),
                    starts,
                    "busy"
                    if busy and state == GuestState.DECLINED
                    else _OUTCOMES.get(state, "open"),
                    rating,
                    cancelled=stage == EventStage.CANCELLED,
                    replacement=asked_so_far[number] >= size,
                    waiting=state in (GuestState.WAITING, GuestState.REQUESTED),
                    attended=None if attended is None else bool(attended),
                    cohosts=cohosts,
                    waited=timedelta(seconds=max(until - delivered, 0) if unanswered else 0),
                )
            )
    # A plan draws only on the tables at which its host sat, so the rest need not be read.
    host = next(iter(column(db, "SELECT host FROM events WHERE id = ?", [besides])), None)
    earlier = _past(tables.since(db, now - HORIZON, person=host), now)
    return Experience(preferences.load(db), invitations, earlier)


def load_for_round(db: Database, now: datetime, number: int = 0) -> Experience:
    """The same for a round: no private event, since it has no host, and not its own tables."""
    others = (each for each in tables.since(db, now - HORIZON) if each.round != number)
    return Experience(preferences.load(db), tables=_past(others, now))


def _past(seated: Iterable[tables.Seated], now: datetime) -> list[PastTable]:
    return [PastTable(each.present, min(each.time, now), each.met) for each in seated]


def answers_mark(db: Database, now: datetime) -> object:
    """A value that changes with the latest answers, and every hour while one is awaited."""
    states, awaited = db.execute(
        f"""SELECT group_concat(person || state || since), max(deadline IS NOT NULL) FROM (
               SELECT * FROM invitations WHERE {_BY_A_HOST} ORDER BY asked DESC LIMIT ?)""",
        [WATCHED],
    ).fetchone()
    return states, awaited and now.timestamp() // 3600
