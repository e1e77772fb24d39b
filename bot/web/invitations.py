"""A member's invitations and the open tables, and the forms with which they answer and join."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple, get_args

from flask import Blueprint, abort, render_template, url_for
from flask.typing import ResponseReturnValue

from bot.actions.turn import Turn
from bot.chat import commands, lookup
from bot.chat.commands.joining import open_tables
from bot.domain.event import INVOLVED, SENT, Event, Rsvp
from bot.domain.views import Company, InvitationView, invitation_view
from bot.events.answers import can_rate
from bot.messages.replies import OpenSeat
from bot.web import fields
from bot.web.acting import act
from bot.web.site import site, viewer
from bot.web.taking_part import own_rounds, own_tables

routes = Blueprint("invitations", __name__)


class Card(NamedTuple):
    invitation: InvitationView
    company: Company | None
    ahead: bool
    """They can still answer."""
    to_rate: bool


@routes.get("/me")
def page() -> ResponseReturnValue:
    who, whole = viewer(), viewer().scope != "invitation"
    with site().engine.services.reading() as turn:
        turn = replace(turn, asker=who.person)
        theirs = lookup.lately_invited_to(turn, who.event)
        cards = [_card(turn, event) for event in sorted(theirs, key=lambda event: event.starts)]
        shown = {event.id for event in theirs}
        tables = [
            OpenSeat.of(event)
            for event in (open_tables(turn) if whole else [])
            if event.id not in shown and event.host != who.person
        ]
        return render_template(
            "invitations.html",
            cards=sorted(cards, key=lambda card: not card.ahead),
            tables=tables,
            own_rounds=own_rounds(turn) if whole else [],
            own_tables=own_tables(turn) if whole else [],
            name=turn.name,
        )


@routes.post(
    "/me/<int(min=1, max=1000000000):number>"
    "/<any(answer, vote, join, bring, tell, rate, takeover):action>"
)
def answer(number: int, action: str) -> ResponseReturnValue:
    if viewer().scope == "invitation" and (viewer().event != number or action == "takeover"):
        abort(403, "invitation_link")
    return act(partial(_command, action, number), url_for("invitations.page"))


def _card(turn: Turn, event: Event) -> Card:
    takes_part = turn.sender in event.guests(*INVOLVED)
    return Card(
        invitation_view(event, turn.sender),
        turn.company(event, turn.sender) if takes_part else None,
        ahead=event.stage in SENT and event.times[-1] > turn.now,
        to_rate=can_rate(event, turn.sender, turn),
    )


def _command(action: str, number: int) -> commands.Command:
    match action:
        case "answer":
            return commands.Answer(fields.choice("reply", get_args(Rsvp)), event=number)
        case "vote" if options := fields.wholes("option"):
            return commands.Numbers(options, event=number)
        case "vote":
            return commands.Offer(commands.Answer("no", event=number))
        case "join":
            return commands.Join(event=number)
        case "bring":
            return commands.PlusOne(fields.agrees("reply"), event=number)
        case "tell":
            return commands.TellHost(fields.paragraphs("text"), event=number)
        case "takeover":
            return commands.TakeOver(fields.agrees("reply"), event=number)
    rating = fields.choice("rating", ("great", "okay", "bad"))
    return commands.Rate(1 if rating == "great" else 0 if rating == "okay" else -1, event=number)
