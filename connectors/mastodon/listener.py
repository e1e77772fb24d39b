"""Polling notifications from a stored position."""

import re
from collections.abc import Iterable, Iterator, MutableMapping
from dataclasses import replace
from datetime import datetime
from itertools import count
from threading import Event

from connectors.mastodon import accounts
from connectors.mastodon.entities import NOTIFICATION
from connectors.mastodon.followers import Followers
from connectors.mastodon.latest import Latest
from connectors.mastodon.markup import words_of
from connectors.mastodon.receipts import Receipts
from connectors.mastodon.server import Json, Server, earliest, path, rank
from connectors.messages import MENTION, Incoming, mention
from connectors.protocols import Inbox
from connectors.records import Person
from connectors.transport.reconnecting import keep_following

GLANCE = 10
PAGE_SIZE = 80
POLLS_A_COUNT = 12
"""How often the followers are counted, and awaited people's statuses are read again."""
POLLS_A_PRUNING = 20_000

_OPENING = re.compile(rf"(\s*{MENTION.pattern}[:,]?)*")


class Listener:
    def __init__(
        self,
        server: Server,
        followers: Followers,
        receipts: Receipts,
        latest: Latest,
        memory: MutableMapping[str, str],
        poll_seconds: float,
    ) -> None:
        self._server = server
        self._followers = followers
        self._receipts = receipts
        self._latest = latest
        self._memory = memory
        self._poll_seconds = poll_seconds

    def run(self, inbox: Inbox, stop: Event) -> None:
        keep_following(lambda: self._follow(inbox, stop), inbox, stop)

    def _follow(self, inbox: Inbox, stop: Event) -> Iterator[None]:
        stored = f"position/{self._server.bot}"
        if stored not in self._memory:
            self._memory[stored] = self._first_start()
        start = position = self._memory[stored]
        # A notification can show up after one with a higher id, so the position is not enough.
        seen: set[str] = set()
        for number in count():
            recent = self._back_to(position)
            new = [n for n in recent if rank(n["id"]) > rank(start) and n["id"] not in seen]
            self._pass_on(new, inbox)
            seen.update(each["id"] for each in new)
            if new:
                position = self._memory[stored] = max(position, new[-1]["id"], key=rank)
            # A notification holds its status as it is now, so these edits cost no request.
            self._pass_on_edits((each["status"] for each in recent), inbox)
            if number % POLLS_A_COUNT == 0:
                self._followers.call_roll(inbox)
                self._pass_on_edits(self._latest.read_again(inbox.awaited()), inbox)
            if number == 0:
                inbox.caught_up(True)
            if number % POLLS_A_PRUNING == 0:
                self._receipts.prune()
            yield
            if stop.wait(self._poll_seconds):
                return

    def _first_start(self) -> str:
        """What came before is no command, and those who follow already get no welcome."""
        newest = next((page[0]["id"] for page in self._pages() if page), "")
        for account in accounts.followers(self._server).values():
            self._followers.note(account)
        return newest

    def _pages(self) -> Iterator[list[Json]]:
        # A poll names no min_id: requests that do have a far lower limit, which the sync needs.
        return self._server.pages(
            path("notifications"),
            {"types[]": ["mention", "follow"], "include_filtered": "true", "limit": GLANCE},
            NOTIFICATION,
            then={"limit": PAGE_SIZE},
        )

    def _back_to(self, position: str) -> list[Json]:
        """Oldest first, from some way before the position."""
        found: list[Json] = []
        for page in self._pages():
            found += page
            if page and rank(page[-1]["id"]) <= rank(position):
                break
        return found[::-1]

    def _pass_on(self, notifications: list[Json], inbox: Inbox) -> None:
        self._followers.expect(sum(each["type"] == "follow" for each in notifications))
        human = [n for n in notifications if n["account"]["id"] and accounts.is_human(n["account"])]
        members = self._followers.among(each["account"]["id"] for each in human)
        for each in human:
            sender, message = each["account"]["id"], None
            profile = accounts.describe(each["account"]) if sender in members else None
            if each["type"] == "follow" and profile:
                self._followers.note(each["account"])
                message = _opt_in(each, profile)
            # Someone who has left may still ask to be forgotten.
            elif each["type"] == "mention" and (profile or self._followers.has_followed(sender)):
                message = self._read(each, profile)
            if message:
                inbox.accept(message)

    def _read(self, notification: Json, profile: Person | None) -> Incoming | None:
        sender = notification["account"]["id"]
        status = notification["status"] | {"account": {"id": sender}}
        if not status["id"]:
            return None  # deleted
        message = self._command(status, earliest(status["created_at"], notification["created_at"]))
        # Before it is accepted, so that a `forget me` erases this too.
        if message and status["visibility"] == "direct" and self._followers.has_followed(sender):
            self._latest.note(status)
        return message and replace(message, profile=profile)

    def _pass_on_edits(self, statuses: Iterable[Json], inbox: Inbox) -> None:
        for status in filter(self._latest.is_new_edit, statuses):
            if message := self._command(status, earliest(status["edited_at"])):
                inbox.accept(replace(message, id=f"{message.id}/{status['edited_at']}"))
            self._latest.note_edit(status)

    def _command(self, status: Json, time: datetime) -> Incoming | None:
        key = self._receipts.key_of(status["in_reply_to_id"])
        text = command_in(status, self._server.bot, answers_bot=bool(key))
        if text is None:
            return None
        message = Incoming(status["id"], status["account"]["id"], text, time, "text", key)
        return (
            replace(message, kind="not_text")
            if status["media_attachments"] and not text
            else message
        )


def _opt_in(follow: Json, profile: Person) -> Incoming | None:
    id, time = f"follow/{follow['id']}", earliest(follow["created_at"])
    return Incoming(id, profile.id, "start", time, profile=profile) if profile.opted_in else None


def command_in(status: Json, bot: str, *, answers_bot: bool) -> str | None:
    """The words without the bot's mention, or None if the status only speaks of the bot."""
    words = words_of(status)
    opening = _OPENING.match(words)
    addressed = set(MENTION.findall(opening[0] if opening else ""))
    if addressed - {bot}:
        return None  # people talking among themselves, with the bot in copy
    answers_other = status["in_reply_to_id"] and (
        status["in_reply_to_account_id"] != status["account"]["id"]
    )
    opens_talk = addressed and not answers_other
    if not (status["visibility"] == "direct" or answers_bot or opens_talk):
        return None
    return re.sub(rf" ?{re.escape(mention(bot))}[:,]?", "", words).strip()
