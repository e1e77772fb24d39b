"""A workspace's export as a source. Only the channels that it lists as public are opened."""

import json
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple, TypeVar

from connectors.addresses import normal_address
from connectors.errors import BadInput
from connectors.files.tree import SLACK_DAY, Tree
from connectors.records import Batch
from connectors.slack.payload import Malformed, Payload
from connectors.slack.people import Channel, is_guest, is_member, read_channel, read_person, roster
from connectors.slack.posts import Accounts, Post, day_scope, read_post, signals, thread_scope
from connectors.slack.settings import restricts_guests

T = TypeVar("T")

_PRIVATE_LISTS = ("groups.json", "mpims.json", "dms.json")


class SlackExport:
    def __init__(self, tree: Tree, settings: Mapping[str, str] | None = None) -> None:
        self._tree = tree
        self._restrict_guests = restricts_guests(settings or {})

    def read(self, cursors: Mapping[str, str]) -> Iterator[Batch]:
        """Every file is read before the first batch, so that a broken one changes nothing."""
        files = self._tree.files()
        channels = self._public_channels(files)
        authors = _Authors()
        posts = {channel.id: self._posts(channel, authors) for channel in channels}
        warnings = self._unread_folders(channels, files)
        if listing := next(
            (name for name in ("users.json", "org_users.json") if name in files), ""
        ):
            users = self._entries(listing, _user)
            members = _members(users, of_any_team=listing == "org_users.json")
            authors.bots |= {user.text("id") for user in users if user.has("is_bot")}
        else:
            members = authors.members(channels)
            warnings.append(
                f"{self._tree.label()} has no users.json. Members were taken from its channels, "
                "so names may be missing and some may have left."
            )
        listed = roster(members, channels, restrict_guests=self._restrict_guests)
        first = replace(_with_addresses(listed, members), warnings=warnings)
        yield first
        accounts = Accounts({person.id for person in first.people}, authors.bots)
        for channel in channels:
            yield from _history(channel.id, posts.pop(channel.id, []), accounts)

    def _public_channels(self, files: Container[str]) -> list[Channel]:
        if "channels.json" not in files:
            raise BadInput(
                f"{self._tree.label()} has no channels.json, which says what is public. "
                "Give the whole export, as Slack made it."
            )
        return [channel for channel in self._entries("channels.json", _public) if channel]

    def _posts(self, channel: Channel, authors: "_Authors") -> list[Post]:
        def read(message: Payload) -> Post:
            post = read_post(message)
            authors.note(message, post)
            return post

        folder = _folder(channel)
        days = filter(SLACK_DAY.fullmatch, self._tree.files(folder))
        # A reply that was also sent to the channel may be there twice.
        posts = {post.time: post for day in days for post in self._entries(f"{folder}/{day}", read)}
        return list(posts.values())

    def _unread_folders(self, channels: list[Channel], files: Container[str]) -> list[str]:
        unread = set(self._tree.folders()) - set(map(_folder, channels))
        if not unread or any(name in files for name in _PRIVATE_LISTS):
            return []
        return [
            f"{self._tree.label(folder)} was not read: channels.json has no such public channel."
            for folder in sorted(unread)
            if any(map(SLACK_DAY.fullmatch, self._tree.files(folder)))
        ]

    def _entries(self, path: str, read: Callable[[Payload], T]) -> list[T]:
        label = self._tree.label(path)
        try:
            entries = json.loads(self._tree.read(path))
        except json.JSONDecodeError as error:
            raise BadInput(
                f"{label}, line {error.lineno}, is not valid JSON: {error.msg}. Export it again."
            ) from error
        except (ValueError, RecursionError) as error:
            raise BadInput(f"{label} is not JSON in UTF-8. Export it again.") from error
        if not isinstance(entries, list):
            raise BadInput(f"{label} should hold a list. Export it again.")
        found: list[T] = []
        try:
            for entry in entries:
                found.append(read(Payload(entry)))
        except Malformed as error:
            raise BadInput(f"{label}, entry {len(found) + 1}: {error}.") from error
        return found


class _Author(NamedTuple):
    team: str
    profile: dict[str, str]
    restricted: bool = False


class _Authors:
    """What messages tell of their authors, for an export without `users.json`."""

    def __init__(self) -> None:
        self._people: dict[str, _Author] = {}
        self.bots: set[str] = set()

    def note(self, message: Payload, post: Post) -> None:
        if post.author and (post.author not in self._people or message.has("user_profile")):
            profile = message.part("user_profile")
            self._people[post.author] = _Author(
                message.text("user_team") or message.text("team"),
                {field: profile.text(field) for field in ("name", "real_name", "display_name")},
                is_guest(profile),
            )
        elif message.has("bot_id") and message.text("subtype") in ("", "bot_message"):
            self.bots.add(message.text("user"))

    def members(self, channels: Iterable[Channel]) -> list[Payload]:
        joined = {member for channel in channels for member in channel.members}
        silent = dict.fromkeys(sorted(joined - self.bots), _Author("", {}))
        users = (
            Payload(
                {"id": user, "team_id": team, "is_restricted": restricted}
                | {"name": profile.get("name"), "profile": profile}
            )
            for user, (team, profile, restricted) in (silent | self._people).items()
        )
        home = _commonest(author.team for author in self._people.values())
        return [user for user in users if is_member(user, home)]


def _public(channel: Payload) -> Channel | None:
    if not channel.has("name"):
        raise Malformed("the channel has no name")
    if any(map(channel.has, ("is_private", "is_im", "is_mpim"))):
        return None
    return read_channel(channel, channel.texts("members"))


def _user(user: Payload) -> Payload:
    """Read every field now, while a fault can still be laid to its entry."""
    if not read_person(user).id:
        raise Malformed("the user has no id")
    user.text("team_id")
    user.part("profile").text("title")
    user.part("profile").text("email")
    user.part("enterprise_user").texts("teams")
    return user


def _members(users: list[Payload], *, of_any_team: bool) -> list[Payload]:
    home = _commonest(user.text("team_id") for user in users if not user.has("is_stranger"))
    return [u for u in users if is_member(u, u.text("team_id") if of_any_team else home)]


def _with_addresses(batch: Batch, members: list[Payload]) -> Batch:
    given = {user.text("id"): user.part("profile").text("email") for user in members}
    people = [replace(person, email=normal_address(given[person.id])) for person in batch.people]
    return replace(batch, people=people)


def _folder(channel: Channel) -> str:
    return unicodedata.normalize("NFC", channel.name)


def _commonest(teams: Iterable[str]) -> str:
    """An export does not name its own workspace. It is the one that most of its people are in."""
    counts = Counter(filter(None, teams))
    return max(counts, key=counts.__getitem__, default="")


def _history(channel: str, posts: list[Post], accounts: Accounts) -> Iterator[Batch]:
    roots: dict[datetime, str] = {post.time: post.author for post in posts}
    scopes: defaultdict[str, list[Post]] = defaultdict(list)
    for post in posts:
        if post.thread:
            scopes[thread_scope(channel, post.thread)].append(post)
        else:
            scopes[day_scope(channel, post.time.date())].append(post)
    for scope, together in scopes.items():
        yield signals(scope, together, accounts, roots)
