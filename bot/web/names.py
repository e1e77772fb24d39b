"""Suggestions for a name that is being typed.

The chat finds a stranger only by a whole word of their name, and lists at most six. So does this,
or else the alphabet would give away the list of members. A few letters do only for someone whom
the viewer knows. Nothing here depends on who is available, has stopped or avoids whom.
"""

from collections import deque
from datetime import timedelta

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from bot.actions.turn import Turn
from bot.chat.lookup import matching
from bot.limits import NAMES_OFFERED
from bot.scoring.words import fold
from bot.store import acquaintances
from bot.web.site import site, viewer
from connectors.text import one_line

routes = Blueprint("names", __name__)

LONGEST_NAME = 100


@routes.get("/names")
def suggest() -> ResponseReturnValue:
    who, typed = viewer(), one_line(request.args.get("q", ""))[:LONGEST_NAME]
    if not typed:
        return {"names": []}
    with site().engine.services.reading() as turn:
        as_host = who.scope == "host"
        known = acquaintances.beginning_with(
            turn.db, who.person, typed, NAMES_OFFERED, as_host=as_host
        )
        others = _as_in_chat(turn, typed) if _within_rate_limit(turn) else []
        found = [person for person in dict.fromkeys(known + others) if person != who.person]
        # A comma divides the names in a field, and a name is found without it.
        names = [one_line(turn.distinct_name(each).replace(",", " ")) for each in found]
        return {"names": names[:NAMES_OFFERED]}


def _as_in_chat(turn: Turn, typed: str) -> list[str]:
    """`Chloe P` still gives those whom `Chloe` gave, if they fit."""
    found = matching(turn, typed)[:NAMES_OFFERED]
    if found or " " not in typed:
        return found
    earlier = matching(turn, typed.rpartition(" ")[0])[:NAMES_OFFERED]
    return [person for person in earlier if fold(typed) in fold(turn.name(person))]


def _within_rate_limit(turn: Turn) -> bool:
    """As many a minute as messages. It is counted in memory, since a GET writes nothing."""
    most = turn.settings.messages_per_minute
    times = site().lookups.setdefault(viewer().person, deque(maxlen=most))
    if len(times) == most and turn.now - times[0] < timedelta(minutes=1):
        return False
    times.append(turn.now)
    return True
