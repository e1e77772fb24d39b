"""How the bot is doing, for the admin."""

import json
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from bot.availability import Occasion
from bot.logs import redact
from bot.store.database import moment
from bot.turn import Turn
from bot.web.paging import Page, page_of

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


def stuck_messages(turn: Turn) -> Page[Stuck]:
    """Not those that wait for the morning."""
    sql = """SELECT id FROM outbox
             WHERE state = 'pending' AND (error IS NOT NULL OR due < :overdue)
                OR state = 'failed' AND created > :recent
             ORDER BY state = 'failed', id DESC"""
    times = {
        "overdue": (turn.now - PATIENCE).timestamp(),
        "recent": (turn.now - FAILURES_SHOWN_FOR).timestamp(),
    }
    page = page_of(turn.db, sql, times, 1, MESSAGES_SHOWN)
    return replace(page, items=[_stuck(turn, number) for number in page.items])


def tables(turn: Turn) -> Tables:
    """Of events that were sent and not cancelled. One counts as held once it has begun."""
    sql = """SELECT count(*) FILTER (WHERE held), count(*) FILTER (WHERE held AND filled),
                    count(*) FILTER (WHERE NOT held), count(*) FILTER (WHERE filled AND NOT held)
             FROM (SELECT (SELECT max(starts) FROM event_times WHERE event = id) <= ? AS held,
                          (SELECT count(*) + 1 FROM invitations
                           WHERE event = id AND state = 'confirmed'
                          ) >= json_extract(wish, '$.size') AS filled
                   FROM events WHERE stage IN ('poll', 'open', 'over'))"""
    return Tables(*turn.db.execute(sql, [turn.now.timestamp()]).fetchone())


def answers(turn: Turn) -> Answers:
    """Of invitations that arrived and are settled. A yes that found the table full is a yes."""
    sql = """SELECT count(*) FILTER (WHERE state IN ('confirmed', 'waiting')),
                    count(*) FILTER (WHERE state IN ('declined', 'released')),
                    count(*) FILTER (WHERE state = 'silent')
             FROM invitations WHERE delivered IS NOT NULL"""
    return Answers(*turn.db.execute(sql).fetchone())


def never_invited(turn: Turn, number: int) -> Page[str]:
    """The names of those who could be asked, so of nobody who has stopped or paused the bot."""
    sql = """SELECT id FROM people
             WHERE id NOT IN (SELECT value FROM json_each(:unwilling)) AND NOT EXISTS (
                 SELECT 1 FROM invitations
                 WHERE person = id AND asked IS NOT NULL AND state != 'unreachable')
             ORDER BY iif(name_key = '', id_key, name_key), id"""
    unwilling = json.dumps(list(turn.availability().unavailable(Occasion(()))))
    page = page_of(turn.db, sql, {"unwilling": unwilling}, number, NAMES_A_PAGE)
    return replace(page, items=[turn.name(person) for person in page.items])


def without_tokens(text: str, turn: Turn) -> str:
    return redact(text, turn.settings.environment)


def _stuck(turn: Turn, number: int) -> Stuck:
    """The kind of a reply would tell what the member had said."""
    to, kind, event, created, state, error = turn.db.execute(
        """SELECT recipient, iif(reply, 'reply', kind), iif(reply, NULL, event),
                  created, state, error
           FROM outbox WHERE id = ?""",
        [number],
    ).fetchone()
    error = without_tokens(error or "", turn)
    return Stuck(turn.name(to), kind, event, moment(created), state == "failed", error)
