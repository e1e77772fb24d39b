"""What a message can mean, and how likely each meaning is before the message is read."""

from dataclasses import dataclass, fields
from typing import Literal, get_args

from bot.domain.event import Rsvp

Intent = Literal[
    # Replies to an invitation, or to a question of the bot's.
    "yes", "no", "maybe", "unclear", "okay", "pick_times",
    # Hosting.
    "plan", "approve", "amend", "other_guests", "cancel_event", "stop_inviting", "keep_inviting",
    "open_up", "allow_plus_ones", "tell_guests", "add_note", "see_invitation", "guest_out",
    "hand_over",
    # Questions.
    "ask_where", "ask_when", "ask_length", "ask_guests", "ask_person", "ask_status",
    "ask_whats_on", "ask_ideas", "ask_bot", "ask_own_data",
    # Being a guest.
    "join", "tell_host", "went_well", "went_okay", "went_badly",
    # About oneself.
    "like", "dislike", "away", "back_on", "free_again", "only_free", "time_zone", "avoid",
    "befriend", "hide_me", "leave", "come_back",
    # The conversation itself.
    "never_mind", "undo", "noted", "thanks", "greeting", "other",
]  # fmt: skip
"""Each has a file of examples in `sentences/`. Some need a word more:

- `unclear` only looks like an answer: `yeah no`, `yes if Ben comes`, `Ben said yes`.
- `okay` may agree or only acknowledge: `ok`, `cool`, `👍`. `noted` only acknowledges: `got it`.
- `guest_out` is a host's news that a guest will not come.
- `never_mind` is also a wish to leave things as they are: `don't cancel it`.
- `back_on` gives the day on which an absence ends, and `free_again` calls one off.
- `leave` is a wish to be left alone or erased, and `come_back` takes that back.
"""

INTENTS: tuple[Intent, ...] = get_args(Intent)
ANSWERS: tuple[Rsvp, ...] = get_args(Rsvp)


@dataclass(frozen=True, kw_only=True)
class Situation:
    """What holds for the sender. Any number of these may hold at once."""

    invited: bool = False
    """An invitation awaits their answer."""
    seated: bool = False
    """They have said yes to an event that is still to come."""
    drafting: bool = False
    """They have a draft that is not sent."""
    hosting: bool = False
    """They host an event whose invitations are out."""
    asked_yes_or_no: bool = False
    """The bot has just asked them a yes-or-no question."""
    asked_how_it_was: bool = False
    """The bot has asked them how an event was."""


_ABOUT_AN_EVENT: dict[Intent, float] = {
    "ask_where": 2, "ask_when": 2, "ask_length": 1, "ask_guests": 2,
}  # fmt: skip
_AT_ANY_TIME: dict[Intent, float] = dict.fromkeys(INTENTS, 0.3) | {
    "yes": 1, "no": 1, "unclear": 1, "okay": 1, "plan": 4, "ask_whats_on": 1, "ask_bot": 2,
    "join": 1, "like": 1.5, "dislike": 1, "away": 2, "avoid": 1, "leave": 1, "noted": 2,
    "thanks": 2, "greeting": 2, "other": 6,
}  # fmt: skip
_ADDED: dict[str, dict[Intent, float]] = {
    "invited": _ABOUT_AN_EVENT | {
        "yes": 90, "no": 80, "maybe": 15, "unclear": 6, "okay": 10, "pick_times": 3,
        "tell_host": 8, "noted": 1, "thanks": 1, "other": 12,
    },
    "seated": _ABOUT_AN_EVENT | {
        "yes": 3, "no": 8, "maybe": 2, "unclear": 1, "okay": 3, "tell_host": 15, "ask_status": 1,
        "join": 2,
    },
    "drafting": {
        "yes": 4, "no": 2, "okay": 2, "approve": 20, "amend": 25, "other_guests": 6,
        "ask_person": 5, "cancel_event": 2, "never_mind": 2, "undo": 2, "open_up": 2,
        "allow_plus_ones": 1, "see_invitation": 2, "add_note": 4,
    },
    "hosting": {
        "okay": 2, "amend": 8, "cancel_event": 4, "stop_inviting": 3, "tell_guests": 8,
        "ask_status": 8, "ask_guests": 3, "ask_person": 1, "open_up": 2, "allow_plus_ones": 1,
        "guest_out": 2, "hand_over": 1, "keep_inviting": 3, "never_mind": 2,
    },
    "asked_yes_or_no": {"yes": 100, "no": 70, "maybe": 6, "okay": 20, "never_mind": 4},
    "asked_how_it_was": {"went_well": 40, "went_okay": 20, "went_badly": 12, "thanks": 2},
}  # fmt: skip
"""How many messages of each intent a circumstance adds to those that may come at any time.

These are estimates, not counts.
"""


def priors(situation: Situation) -> list[float]:
    """The chance of each of `INTENTS`."""
    held = [_ADDED[field.name] for field in fields(situation) if getattr(situation, field.name)]
    counts = [sum(each.get(intent, 0) for each in (_AT_ANY_TIME, *held)) for intent in INTENTS]
    total = sum(counts)
    return [count / total for count in counts]


def synonyms(situation: Situation) -> dict[Intent, Intent]:
    """Intents that here mean another: `go ahead` answers a question, and `yes` approves a draft."""
    if situation.asked_yes_or_no:
        return {"approve": "yes"}
    if situation.drafting and not situation.invited:
        return {"yes": "approve"}
    return {}
