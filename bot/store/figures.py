"""How the bot is doing, for the admin."""

import json
from collections.abc import Collection
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from sqlite_utils import Database

from bot.store.database import moment
from bot.store.paging import Page, page_of

PATIENCE = timedelta(minutes=5)
"""A message that is this long overdue is stuck, even if no attempt has failed."""
FAILURES_SHOWN_FOR = timedelta(days=7)
MESSAGES_SHOWN = 50
NAMES_A_PAGE = 120


class Stuck(NamedTuple):
    to: str
    kind: str
    event: int | None
    written: datetime
    given_up: bool
    error: str


class Tables(NamedTuple):
    held: int
    full: int
    ahead: int
    full_ahead: int


class Answers(NamedTuple):
    yes: int
    no: int
    silent: int


def stuck_messages(db: Database, now: datetime) -> Page[Stuck]:
    """The messages that have failed or are overdue. One that waits for the morning is not."""
    sql = """SELECT id FROM outbox
             WHERE state = 'pending' AND (error IS NOT NULL OR due < :overdue)
                OR state = 'failed' AND created > :recent
             ORDER BY state = 'failed', id DESC"""
    times = {
        "overdue": (now - PATIENCE).timestamp(),
        "recent": (now - FAILURES_SHOWN_FOR).timestamp(),
    }
    return page_of(db, sql, times, 1, MESSAGES_SHOWN).of(partial(_stuck, db))


def tables(db: Database, now: datetime) -> Tables:
    """Counts of the events that were sent and not cancelled. One is held once it has begun."""
    sql = """SELECT count(*) FILTER (WHERE held), count(*) FILTER (WHERE held AND filled),
                    count(*) FILTER (WHERE NOT held), count(*) FILTER (WHERE filled AND NOT held)
             FROM (SELECT (SELECT max(starts) FROM event_times WHERE event = id) <= ? AS held,
                          (SELECT total(1 + plus_one) + 1 FROM invitations
                           WHERE event = id AND state = 'confirmed'
                          ) >= json_extract(wish, '$.size') AS filled
                   FROM events WHERE stage IN ('poll', 'open', 'over') AND round IS NULL)"""
    return Tables(*db.execute(sql, [now.timestamp()]).fetchone())


def answers(db: Database) -> Answers:
    """Counts of the delivered invitations that are settled. A yes at a full table is a yes."""
    sql = """SELECT count(*) FILTER (WHERE state IN ('confirmed', 'waiting')),
                    count(*) FILTER (WHERE state IN ('declined', 'released')),
                    count(*) FILTER (WHERE state IN ('silent', 'undecided'))
             FROM invitations JOIN events ON id = event
             WHERE delivered IS NOT NULL AND round IS NULL"""
    return Answers(*db.execute(sql).fetchone())


def never_invited(db: Database, unwilling: Collection[str], number: int) -> Page[str]:
    """A page of those who were never asked, by name, without the `unwilling`."""
    sql = """SELECT id FROM people
             WHERE id NOT IN (SELECT value FROM json_each(:unwilling)) AND NOT EXISTS (
                 SELECT 1 FROM invitations
                 WHERE person = id AND asked IS NOT NULL AND state != 'unreachable')
             ORDER BY iif(name_key = '', id_key, name_key), id"""
    return page_of(db, sql, {"unwilling": json.dumps(list(unwilling))}, number, NAMES_A_PAGE)


def _stuck(db: Database, number: int) -> Stuck:
    """A reply's kind and event are left out, since they would tell what the member had said."""
    to, kind, event, created, state, error = db.execute(
        """SELECT recipient, iif(reply, 'reply', kind), iif(reply, NULL, event),
                  created, state, error
           FROM outbox WHERE id = ?""",
        [number],
    ).fetchone()
    return Stuck(to, kind, event, moment(created), state == "failed", error or "")
