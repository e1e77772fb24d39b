"""The link with which a guest can answer a mail on the page."""

from dataclasses import replace

from bot.actions.turn import Turn
from bot.domain.event import Event
from bot.messages.policy import after_feedback
from bot.store import logins
from bot.store.outbox import Queued


def with_invitation_link(turn: Turn, queued: Queued, event: Event) -> Queued:
    """For a question to a guest that has just been worded, if the page has a public address.

    Mail gets forwarded, so the link opens this one invitation and nothing else of its reader's.
    """
    settings, worded = turn.settings, queued.worded
    offered = settings.connector == "email" and settings.web_url and settings.web_port
    if not (offered and worded and queued.message and queued.policy.question):
        return queued
    if event.round or queued.to not in event.invitations:
        return queued
    expires = after_feedback(event, queued.to)
    link = logins.make_invitation_link(turn.db, settings, queued.to, event.id, turn.now, expires)
    line = turn.renderer.phrase("email", "on_the_page", link=link)
    return replace(queued, worded=replace(worded, text=f"{worded.text}\n\n{line}"))
