"""Emptying the outbox, so that each message arrives once, or else the host hears of it."""

import logging
from dataclasses import replace
from datetime import timedelta

from bot.engine.workshop import Workshop
from bot.events import seats
from bot.events.model import Event
from bot.store import events, members, outbox
from bot.store.outbox import Queued
from bot.turn import Turn
from connectors.errors import (
    AccessDenied,
    ConnectorError,
    OutcomeUnknown,
    RateLimited,
    Unreachable,
)
from connectors.messages import Outgoing
from connectors.protocols import Messenger

log = logging.getLogger(__name__)

SETTLING = timedelta(seconds=3)
"""How long the platform gets to record a message, before its history is believed."""
FIRST_BACKOFF = timedelta(seconds=5)
MOST_FAILURES = 10
"""With the back-off doubling, the last comes about 43 minutes after the first."""
FRESH_REPLY = timedelta(minutes=30)
"""Whoever wrote this recently is awake, whatever the hour."""


class Courier:
    def __init__(self, shop: Workshop, messenger: Messenger) -> None:
        self._shop, self._messenger = shop, messenger

    def step(self) -> bool:
        """Deal with one message. False if none is due."""
        if not outbox.next_due(self._shop.store.db, self._shop.clock()):
            return False
        with self._shop.writing() as turn:
            queued = outbox.next_due(turn.db, turn.now)
            if queued is None:
                return False
            message = queued.message if queued.in_doubt_since else _prepare(turn, queued)
        if message:
            self._attempt(replace(queued, message=message))
        return True

    def _attempt(self, queued: Queued) -> None:
        """Send the message or, if it is in doubt, only find out what became of it."""
        try:
            if queued.in_doubt_since:
                arrived = self._messenger.was_sent(queued.message, queued.in_doubt_since)
            else:
                self._messenger.send(queued.message)
                arrived = True
        except AccessDenied:
            raise
        except Exception as error:
            if not isinstance(error, ConnectorError):
                log.exception("The connector failed on a message of kind %s", queued.message.kind)
                error = OutcomeUnknown(type(error).__name__)
            with self._shop.writing() as turn:
                _record_failure(turn, queued, error)
            return
        with self._shop.writing() as turn:
            if arrived:
                _record_delivery(turn, queued)
            else:
                _record_not_sent(turn, queued)


def _prepare(turn: Turn, queued: Queued) -> Outgoing | None:
    """The message as it is to be sent now, or None if it must wait or has gone stale."""
    message = queued.message
    if queued.expires and queued.expires <= turn.now:
        if queued.attempts or message.kind in seats.QUESTIONS:
            _give_up(turn, queued, "It could not be sent in time.")
        else:
            outbox.discard(turn.db, message.key)
        return None
    morning = turn.awake(message.to, turn.now)
    expected = queued.reply and turn.now - queued.created < FRESH_REPLY
    urgent = queued.needed_by is not None and queued.needed_by < morning
    if morning > turn.now and not (expected or urgent):
        outbox.hold(turn.db, message.key, morning)
        return None
    outbox.begin_attempt(turn.db, message.key, turn.now, turn.now + SETTLING)
    member = members.find(turn.db, message.to)
    if member and not member.introduced:
        return replace(message, text=turn.composer.with_introduction(message.text, message.to))
    return message


def _record_delivery(turn: Turn, queued: Queued) -> None:
    message = queued.message
    outbox.finish(turn.db, message.key, "sent", None)
    member = members.find(turn.db, message.to)
    if member and not member.introduced:
        members.update(turn.db, message.to, introduced=True)
    if message.kind in seats.QUESTIONS and (event := _event_of_guest(turn, queued)):
        turn.apply(seats.delivered(event, message.to, turn))


def _record_not_sent(turn: Turn, queued: Queued) -> None:
    """While the message was in doubt, the rules had to assume that it had arrived."""
    message = queued.message
    outbox.clear_doubt(turn.db, message.key)
    event = _event_of_guest(turn, queued)
    if event is None or queued.reply:
        return
    outdated = seats.outdated(event, message.to, message.kind, queued.created)
    if not event.invitations[message.to].told:
        if outdated or outbox.has_sequel(turn.db, message.key, seats.ABOUT_A_SEAT):
            turn.apply(seats.start_over(event, message.to, turn))
    elif outdated:
        outbox.discard(turn.db, message.key)


def _record_failure(turn: Turn, queued: Queued, error: ConnectorError) -> None:
    key = queued.message.key
    if not queued.in_doubt_since and not isinstance(error, OutcomeUnknown):
        _record_not_sent(turn, queued)
    if isinstance(error, RateLimited):
        pause = timedelta(seconds=min(max(error.retry_after, 0.1), 3600))
        outbox.retry(turn.db, key, turn.now + pause, str(error), failed=False)
    elif isinstance(error, Unreachable) or queued.failures + 1 >= MOST_FAILURES:
        _give_up(turn, queued, str(error))
    else:
        log.warning("A message of kind %s will be tried again: %s", queued.message.kind, error)
        pause = FIRST_BACKOFF * 2**queued.failures
        outbox.retry(turn.db, key, turn.now + pause, str(error), failed=True)


def _give_up(turn: Turn, queued: Queued, reason: str) -> None:
    message = queued.message
    log.warning("Gave up on a message of kind %s: %s", message.kind, reason)
    outbox.finish(turn.db, message.key, "failed", reason)
    if event := _event_of_guest(turn, queued):
        turn.apply(seats.undeliverable(event, message.to, message.kind, turn))


def _event_of_guest(turn: Turn, queued: Queued) -> Event | None:
    event = events.find(turn.db, queued.event) if queued.event else None
    return event if event and queued.message.to in event.invitations else None
