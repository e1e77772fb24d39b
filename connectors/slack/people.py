"""Who belongs to a workspace, and what their profiles and channels say about them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple
from zoneinfo import available_timezones

from connectors.records import Batch, Interest, Person
from connectors.slack.markup import prose
from connectors.slack.payload import Payload
from connectors.text import one_line

SLACKS_OWN = ("USLACKBOT", "USLACK", "USLACKSECURITY")
"""The accounts from which Slack's notices come. It need not mark them as bots."""

_NOT_MEMBERS = ("deleted", "is_bot", "is_app_user", "is_invited_user", "is_stranger")
_ROLES = {"is_owner": "owner", "is_admin": "admin"}
_zones = cache(available_timezones)


class Channel(NamedTuple):
    id: str
    name: str
    about: str
    members: Sequence[str]


def read_channel(channel: Payload, members: Sequence[str]) -> Channel:
    about = (prose(channel.part(field).text("value")) for field in ("topic", "purpose"))
    return Channel(
        channel.text("id") or channel.text("name"),
        one_line(channel.text("name")),
        " ".join(dict.fromkeys(filter(None, about))),
        () if channel.has("is_archived") else members,
    )


def is_member(user: Payload, team: str) -> bool:
    """Someone from another workspace, met through Slack Connect, is not a member."""
    if user.text("id") in SLACKS_OWN or any(map(user.has, _NOT_MEMBERS)):
        return False
    return user.text("team_id") in ("", team) or team in user.part("enterprise_user").texts("teams")


def is_guest(user: Payload) -> bool:
    return user.has("is_restricted") or user.has("is_ultra_restricted")


def read_person(
    user: Payload, channels: Sequence[str] = (), *, restrict_guests: bool = True
) -> Person:
    profile = user.part("profile")
    shown = one_line(profile.text("display_name"))
    real = one_line(profile.text("real_name") or user.text("real_name"))
    account = one_line(user.text("name"))
    roles = [role for flag, role in _ROLES.items() if user.has(flag)]
    attributes = {"channel": channels, "role": [*roles, "guest"] if is_guest(user) else roles}
    return Person(
        id=user.text("id"),
        name=real or shown or account,
        handle=shown or account,
        timezone=user.text("tz") if user.text("tz") in _zones() else None,
        attributes={name: tuple(values) for name, values in attributes.items() if values},
        restricted=is_guest(user) and restrict_guests,
    )


def roster(
    members: Iterable[Payload], channels: Iterable[Channel], *, restrict_guests: bool = True
) -> Batch:
    joined: defaultdict[str, list[Channel]] = defaultdict(list)
    for channel in channels:
        for member in dict.fromkeys(channel.members):
            joined[member].append(channel)
    people, interests = [], []
    for member, user in {user.text("id"): user for user in members}.items():
        names = [channel.name for channel in joined[member]]
        people.append(read_person(user, names, restrict_guests=restrict_guests))
        if title := prose(user.part("profile").text("title")):
            interests.append(Interest(member, title, "profile"))
        interests += (
            Interest(member, f"#{channel.name} {channel.about}".strip(), "channel")
            for channel in joined[member]
        )
    return Batch("slack/members", people=people, interests=interests)
