"""Emptying the outbox, so that each message arrives once, or else the host hears of it."""

import logging
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from functools import partial

from bot.actions import alerts, attachments, letters, links
from bot.actions.turn import Turn
from bot.domain.event import Event
from bot.engine import routing
from bot.engine.faults import RETRY_AFTER_FAULT, contained
from bot.engine.services import Services
from bot.events import posting, seats
from bot.messages import Notice, to_hosts
from bot.store import events, members, memory, outbox
from bot.store.database import transaction
from bot.store.members import Member
from bot.store.outbox import Queued
from connectors.errors import (
    AccessDenied,
    BadInput,
    ConnectorError,
    Offline,
    OutcomeUnknown,
    OverQuota,
    RateLimited,
    Unreachable,
)
from connectors.protocols import CalendarRequests, Messenger

log = logging.getLogger(__name__)

SETTLING = timedelta(seconds=3)
"""How long the platform gets to record a message, before its history is believed."""
FIRST_BACKOFF = timedelta(seconds=5)
MOST_FAILURES = 10
"""With the back-off doubling, the last comes about 43 minutes after the first."""
LONGEST_LIMIT = timedelta(hours=6)
OUTAGE_PAUSE = timedelta(seconds=30)
"""While the platform is out of reach, no failure counts against a message."""
FRESH_REPLY = timedelta(minutes=30)
"""Whoever wrote this recently is awake, whatever the hour."""


class Courier:
    """Sends the outbox's messages, one at a time.

    Until the messenger is `live`, only replies go: an unread answer may make a nudge pointless.
    """

    def __init__(self, services: Services, messenger: Messenger, live: Callable[[], bool]) -> None:
        self._services, self._messenger, self._live = services, messenger, live
        self._requests = messenger if isinstance(messenger, CalendarRequests) else None
        # A send that the last process began long before it died may only now be arriving.
        with services.writing() as turn:
            outbox.defer_doubts(turn.db, turn.now + SETTLING)

    def step(self) -> bool:
        """Deal with one message. False if none is due."""
        next_due = partial(outbox.next_due, only_replies=not self._live())
        due = next_due(self._services.store.db, self._services.clock())
        if due is None:
            return False
        with contained(f"A message of kind {due.kind}", partial(self._set_aside, due)):
            with self._services.writing() as turn:
                queued = due = next_due(turn.db, turn.now)
                if due and not due.in_doubt_since:
                    queued = _prepare(turn, due, self._requests)
            if queued and due:
                self._attempt(queued, due)
        return True

    def _set_aside(self, queued: Queued) -> None:
        with self._services.writing() as turn:
            later = turn.now + RETRY_AFTER_FAULT
            outbox.retry(turn.db, queued.key, later, "A fault of the bot's.", failed=False)

    def _attempt(self, queued: Queued, due: Queued) -> None:
        """Send the message or, if it is in doubt, only find out what became of it.

        `due` is the same message, or a later one of its thread that brought it along.
        """
        assert queued.worded, "a message is worded before it is attempted"
        try:
            if queued.in_doubt_since:
                arrived = routing.was_sent(self._messenger, queued.worded, queued.in_doubt_since)
            else:
                routing.send(self._messenger, queued.worded)
                arrived = True
            if arrived is None:
                self._settle_for_good(queued)
                return
        except (AccessDenied, BadInput):
            raise
        except OverQuota as error:
            with self._services.writing() as turn:
                _wait_for_quota(turn, queued, due, error)
            return
        except Exception as error:
            if not isinstance(error, ConnectorError):
                log.exception("The connector failed on a message of kind %s", queued.kind)
                error = OutcomeUnknown(type(error).__name__)
            with self._services.writing() as turn:
                _record_failure(turn, queued, error, live=self._live())
            return
        with self._services.writing() as turn:
            if arrived:
                _record_delivery(turn, queued)
            else:
                _record_not_sent(turn, queued)

    def _settle_for_good(self, queued: Queued) -> None:
        """Nobody will ever know whether it arrived, and it counts as if it had.

        A question is not repeated, since the nudge makes up for a lost one, and nor is a reply,
        which its reader can ask for again. Other news is worse lost than doubled, so it goes once
        more in the same words.
        """
        assert queued.worded
        with self._services.writing() as turn:
            expired = queued.expires is not None and queued.expires <= turn.now
            stale = outbox.drop_if_void(turn.db, queued.key) or expired
        if not (stale or queued.reply or queued.policy.question or queued.worded.asks):
            with suppress(OutcomeUnknown):
                self._messenger.send(queued.worded)
        with self._services.writing() as turn:
            _record_delivery(turn, queued)
            event = _event_of_guest(turn, queued)
            if queued.policy.question == "again" and not stale and event and event.host:
                # Before the nudge comes, they might set out for the old time.
                turn.send([Notice.about(event, event.host, to_hosts.Undelivered(queued.to))])


def _prepare(turn: Turn, due: Queued, requests: CalendarRequests | None) -> Queued | None:
    """What is to be sent now, or None if the message must wait or has gone stale.

    One that need not wait for the morning takes the earlier ones of its thread along, and they
    go first: or else the last that the reader heard would be out of date.
    """
    queued = outbox.first_in_thread(turn.db, due)
    if _expire(turn, queued) or _expire(turn, due):
        return None
    morning = max(turn.awake(reader, turn.now) for reader in _readers(turn, queued))
    expected = due.reply and turn.now - due.created < FRESH_REPLY
    urgent = due.needed_by and due.needed_by < morning and queued.policy.question != "invitation"
    if morning > turn.now and not (expected or urgent):
        outbox.hold(turn.db, due.key, min(morning, due.expires or morning))
        return None
    if queued.policy.merges and not (queued.attempts or queued.failures):
        queued = outbox.merge(turn.db, queued)
    unwritable = partial(_give_up, turn, queued, "A fault of the bot's.")
    with contained(f"Wording a message of kind {queued.kind}", unwritable), transaction(turn.db):
        event = events.find(turn.db, queued.event) if queued.event else None
        if written := letters.write(turn, queued, event):
            if event:
                written = attachments.with_calendar_file(turn, written, event, requests)
                written = links.with_invitation_link(turn, written, event)
            assert written.worded
            written = replace(written, worded=replace(written.worded, reply=queued.reply))
            outbox.begin_attempt(turn.db, written, turn.now, turn.now + SETTLING)
            return written
        outbox.discard(turn.db, queued.key)
    return None


def _readers(turn: Turn, queued: Queued) -> list[str]:
    table = events.find(turn.db, queued.event or 0) if queued.policy.reader == "group" else None
    return (table.company if table else []) or [queued.to]


def _expire(turn: Turn, queued: Queued) -> bool:
    if queued.expires is None or queued.expires > turn.now:
        return False
    if queued.attempts or queued.failures or queued.policy.starts_clock:
        _give_up(turn, queued, "It could not be sent in time.")
    else:
        outbox.discard(turn.db, queued.key)
    return True


def _finish(turn: Turn, queued: Queued, error: str | None = None) -> Member | None:
    """The last word to someone who was forgotten must leave no trace, the connector's included."""
    outbox.finish(turn.db, queued.key, "sent" if error is None else "failed", error)
    member = members.find(turn.db, queued.to)
    if member is None:
        outbox.discard(turn.db, queued.key)
        memory.erase(turn.db, queued.to)
    return member


def _record_delivery(turn: Turn, queued: Queued) -> None:
    member = _finish(turn, queued)
    if member and not member.introduced:
        members.update(turn.db, queued.to, introduced=True)
    attachments.note_arrival(turn, queued)
    if queued.policy.starts_clock and (event := _event_of_guest(turn, queued)):
        turn.apply(posting.delivered(event, queued.to, turn))


def _record_not_sent(turn: Turn, queued: Queued) -> None:
    """While the message was in doubt, the rules had to assume that it had arrived."""
    outbox.clear_doubt(turn.db, queued.key)
    if not outbox.drop_if_void(turn.db, queued.key):
        return
    event = _event_of_guest(turn, queued)
    if event and not event.invitations[queued.to].told:
        turn.apply(posting.start_over(event, queued.to, turn))


def _wait_for_quota(turn: Turn, queued: Queued, due: Queued, error: OverQuota) -> None:
    """The wait is no attempt, so however long it lasts, nobody counts as unreachable."""
    alerts.tell_admins(turn, str(error))
    again = turn.now + OUTAGE_PAUSE
    if queued.in_doubt_since:
        outbox.retry(turn.db, queued.key, again, str(error), failed=False)
        return
    attachments.take_back(turn, queued)
    _record_not_sent(turn, queued)
    for waiting in (queued, due):
        outbox.hold(turn.db, waiting.key, again)
    if queued.expires and queued.expires <= again:
        outbox.discard(turn.db, queued.key)
        if queued.policy.starts_clock and (event := _event_of_guest(turn, queued)):
            turn.apply(seats.release(event, queued.to, turn))


def _record_failure(turn: Turn, queued: Queued, error: ConnectorError, *, live: bool) -> None:
    key = queued.key
    if not queued.in_doubt_since and not isinstance(error, OutcomeUnknown):
        _record_not_sent(turn, queued)
    if isinstance(error, RateLimited):
        pause = timedelta(seconds=min(max(error.retry_after, 0.1), 3600))
        if queued.attempts * pause < LONGEST_LIMIT:
            outbox.retry(turn.db, key, turn.now + pause, str(error), failed=False)
        else:
            _give_up(turn, queued, "The platform's rate limit did not lift.")
    elif not live and not isinstance(error, Unreachable):
        outbox.retry(turn.db, key, turn.now + OUTAGE_PAUSE, str(error), failed=False)
    elif isinstance(error, Offline):
        # The bot can hear, but not send: mail comes in and goes out by different servers.
        if not queued.attempts:
            log.warning("A message of kind %s has to wait: %s", queued.kind, error)
        outbox.retry(turn.db, key, turn.now + FIRST_BACKOFF, str(error), failed=False)
    elif isinstance(error, Unreachable) or queued.failures + 1 >= MOST_FAILURES:
        _give_up(turn, queued, str(error))
    else:
        log.warning("A message of kind %s will be tried again: %s", queued.kind, error)
        pause = FIRST_BACKOFF * 2**queued.failures
        outbox.retry(turn.db, key, turn.now + pause, str(error), failed=True)


def _give_up(turn: Turn, queued: Queued, reason: str) -> None:
    log.warning("Gave up on a message of kind %s: %s", queued.kind, reason)
    _finish(turn, queued, reason)
    if event := _event_of_guest(turn, queued):
        turn.apply(posting.undeliverable(event, queued.to, queued.policy, turn))
    elif queued.policy.reader == "channel" and (event := events.find(turn.db, queued.event or 0)):
        turn.apply(posting.not_posted(event, turn))


def _event_of_guest(turn: Turn, queued: Queued) -> Event | None:
    event = events.find(turn.db, queued.event) if queued.event else None
    return event if event and queued.to in event.invitations else None
