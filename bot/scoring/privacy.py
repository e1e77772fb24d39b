"""What a plan may draw on, of the bot's own events.

They are private. A ranking gives away as much as a reason does, so whatever the hosts of a plan
cannot know is taken out here, before anything is scored.
"""

from datetime import datetime
from typing import NamedTuple

from bot.scoring.request import Experience, PastInvitation, PastTable


class Asked(NamedTuple):
    """That someone was asked, with nothing of what for, by whom, or what they said."""

    person: str
    invited: datetime


class Known(NamedTuple):
    hosted: list[PastInvitation]
    """The invitations to events that the plan's hosts hosted, with every answer."""
    witnessed: list[PastInvitation]
    """The invitations of those who sat at a table with them, without the ratings."""
    asked: list[Asked]
    """For rotation, the guests on other hosts' drafts. Replacements would tell of the answers."""
    tables: list[PastTable]
    """The tables of earlier rounds at which they sat."""


def known_to(hosts: frozenset[str], experience: Experience, now: datetime) -> Known:
    """What all of `hosts` know. A plan without a host knows of no event."""
    present: dict[int, set[str | None]] = {}
    for each in experience.invitations:
        if each.person in hosts and each.sat(now):
            present.setdefault(each.event, {each.host, *each.cohosts}).add(each.person)
    known = Known(
        [], [], [], [each for each in experience.tables if hosts and hosts <= {*each.people}]
    )
    for each in experience.invitations:
        if hosts and hosts <= {each.host, *each.cohosts}:
            known.hosted.append(each)
            continue
        if each.event in present and hosts <= present[each.event] and each.sat(now):
            known.witnessed.append(each._replace(rating=None))
        if not each.replacement and not each.cancelled:
            known.asked.append(Asked(each.person, each.invited))
    return known
