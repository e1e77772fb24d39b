"""What a member typed or pressed on Slack, as the `Incoming` that the bot takes."""

import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from connectors.errors import Unreachable
from connectors.messages import Incoming, speaks_of
from connectors.records import Person
from connectors.slack.api import PASSING, Api, Identity, Refused, listed
from connectors.slack.blocks import key_of
from connectors.slack.markup import typed
from connectors.slack.payload import Payload, stamp
from connectors.slack.people import is_member, read_person
from connectors.slack.posts import is_written

_PROFILE_SECONDS = 600
_OPEN_THREADS = timedelta(days=60)


def chat_entry(person: str) -> str:
    """Where memory keeps the id of the bot's chat with a person, once it has written to them."""
    return f"person/{person}/slack/chat"


class Hearing:
    """Its methods give nothing for a bot, a stranger, or a time before `started`."""

    me: Identity
    """Set before each link is opened."""

    def __init__(self, api: Api, memory: Mapping[str, str], started: datetime) -> None:
        self._api, self._memory, self._started = api, memory, started
        self._profiles: dict[str, tuple[float, Person | None]] = {}

    def message(self, channel: str, message: Payload) -> Incoming | None:
        """A direct message, or one in a channel that mentions the bot."""
        sender, sent = message.text("user"), message.time("ts")
        if not is_written(message) or not message.has("text") or sent < self._started:
            return None
        in_thread = message.text("thread_ts") not in ("", message.text("ts"))
        answers_bot = in_thread and channel == self._memory.get(chat_entry(sender))
        # An event and the history both give the channel and the time, but only one an event id.
        return self._incoming(
            f"{channel}/{message.text('ts')}",
            sender,
            self._command(message.text("text")),
            sent,
            self._key_at(channel, message.text("thread_ts")) if answers_bot else None,
        )

    def mention(self, event: Payload) -> Incoming | None:
        heard = self.message(event.text("channel"), event)
        if heard and speaks_of(rf"<@{self.me.user}\b[^<>]*>", event.text("text")):
            return replace(heard, text="help")
        return heard

    def slash_command(self, command: Payload) -> Incoming | None:
        return self._incoming(
            f"command/{command.text('trigger_id')}",
            command.text("user_id"),
            self._command(command.text("text")),
            datetime.now(UTC),
        )

    def press(self, interaction: Payload, button: Payload) -> Incoming | None:
        sender = interaction.part("user").text("id")
        return self._incoming(
            f"press/{sender}/{button.text('action_ts')}",
            sender,
            button.text("value"),
            button.time("action_ts"),
            key_of(interaction.part("message")),
        )

    def change(self, event: Payload) -> Incoming | None:
        """Of all changes to a profile, the bot hears only that someone has left."""
        user, changed = event.part("user"), event.time("event_ts")
        person = user.text("id")
        self._profiles.pop(person, None)
        if not user.has("deleted") or not is_member(
            Payload(user.fields | {"deleted": False}), self.me.team
        ):
            return None
        return Incoming(f"left/{person}/{event.text('event_ts')}", person, "", changed, "left")

    def missed(self, chat: str, since: datetime) -> Iterator[Incoming]:
        """What was typed in a chat, oldest first. A reply in a thread shows only on its root."""
        oldest = stamp(since - _OPEN_THREADS)
        call = self._api.call
        found = list(listed(call, "conversations.history", "messages", channel=chat, oldest=oldest))
        for root in found.copy():
            if root.has("latest_reply") and root.time("latest_reply") >= since:
                found += listed(
                    call, "conversations.replies", "messages", channel=chat, ts=root.text("ts")
                )
        new = {message.time("ts"): message for message in found if message.time("ts") >= since}
        return filter(None, (self.message(chat, new[sent]) for sent in sorted(new)))

    def _incoming(
        self, name: str, sender: str, text: str, sent: datetime, reply_to: str | None = None
    ) -> Incoming | None:
        if sender in ("", self.me.user):
            return None
        try:
            if not (profile := self._profile(sender)):
                return None
        except PASSING:
            # A press cannot be read again later, and the bot writes to members only.
            if chat_entry(sender) not in self._memory:
                raise
            profile = None
        return Incoming(f"slack/{name}", sender, text, sent, reply_to=reply_to, profile=profile)

    def _profile(self, person: str) -> Person | None:
        until, profile = self._profiles.get(person, (0, None))
        if time.monotonic() >= until:
            try:
                user = self._api.call("users.info", user=person).part("user")
                profile = read_person(user) if is_member(user, self.me.team) else None
            except Unreachable:
                profile = None
            self._profiles[person] = time.monotonic() + _PROFILE_SECONDS, profile
        return profile

    def _command(self, text: str) -> str:
        return typed(text, self.me.user, self._channel_name) or "help"

    def _channel_name(self, channel: str) -> str:
        with suppress(Refused):
            return (
                self._api.call("conversations.info", channel=channel).part("channel").text("name")
            )
        return channel

    def _key_at(self, chat: str, ts: str) -> str | None:
        with suppress(Refused):
            thread = self._api.call(
                "conversations.replies", channel=chat, ts=ts, limit=1, include_all_metadata=True
            )
            return next(map(key_of, thread.parts("messages")), None)
        return None
