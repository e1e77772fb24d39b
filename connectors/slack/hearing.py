"""What a member typed or pressed on Slack, as the `Incoming` that the bot takes."""

import logging
import time
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import cache

from connectors.errors import AccessDenied, ConnectorError, NoAnswer, Unreachable
from connectors.messages import Incoming, speaks_of
from connectors.records import Person
from connectors.slack.api import PASSING, Api, Identity, listed
from connectors.slack.blocks import key_of
from connectors.slack.markup import typed
from connectors.slack.payload import Malformed, Payload, stamp
from connectors.slack.people import SLACKS_OWN, is_member, read_person
from connectors.slack.posts import is_dated, is_written

log = logging.getLogger(__name__)

_PROFILE_SECONDS = 600
_OPEN_THREADS = timedelta(days=60)


def chat_entry(person: str) -> str:
    """Where memory keeps the id of the bot's chat with a person, once it has written to them."""
    return f"person/{person}/slack/chat"


def group_entry(chat: str) -> str:
    """Marks a group chat that the bot opened. It holds the key of the last message sent there."""
    return f"slack/group/{chat}"


class Hearing:
    """Its methods give nothing for a bot, a stranger, or a time before `started`."""

    me: Identity
    """Set before each link is opened."""

    def __init__(self, api: Api, memory: Mapping[str, str], started: datetime) -> None:
        self._api, self._memory, self._started = api, memory, started
        self._profiles: dict[str, tuple[float, Person | None]] = {}
        self._unanswered: set[str] = set()
        """Those whose profile Slack has failed to give."""
        self._edited: set[str] = set()

    def message(self, channel: str, message: Payload) -> Incoming | None:
        """A direct message, or one in a channel that mentions the bot."""
        if _name(channel, message) in self._edited:
            return None  # a late delivery of words that their author has changed since
        return self._read(channel, message, _name(channel, message), message.time("ts"))

    def edit(self, chat: str, event: Payload) -> Incoming | None:
        """It counts as a new message, if it changes the words of someone's latest."""
        message = event.part("message")
        same = message.text("text") == event.part("previous_message").text("text")
        if same or not (self._is_theirs(message) and message.part("edited").has_time("ts")):
            return None  # such as a link's preview, or the tick on a button
        others = self._written(chat, message.time("ts"))
        return self._as_edit(chat, message) if _was_latest_when_edited(message, others) else None

    def mention(self, event: Payload) -> Incoming | None:
        if group_entry(event.text("channel")) in self._memory:
            return None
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
        before = Payload(user.fields | {"deleted": False}, lenient=True)
        if not (person and user.has("deleted") and is_member(before, self.me.team)):
            return None
        return Incoming(f"left/{person}/{event.text('event_ts')}", person, "", changed, "left")

    def missed(self, chat: str, since: datetime) -> list[Incoming]:
        """What was typed or edited in a chat, oldest first, with the ids that events would give."""
        written, found = self._written(chat, since), []
        for message in written:
            if _was_latest_when_edited(message, written):
                if message.part("edited").time("ts") >= since:
                    found.append(self._as_edit(chat, message))
            elif message.time("ts") >= since:
                found.append(self.message(chat, message))
        return list(filter(None, found))

    def _written(self, chat: str, since: datetime) -> list[Payload]:
        """A person's messages, oldest first. All since then are there, and so is their latest."""
        call, oldest = self._api.call, stamp(since - _OPEN_THREADS)
        roots = list(listed(call, "conversations.history", "messages", channel=chat, oldest=oldest))
        found = list(filter(self._is_theirs, roots))
        # A reply in a thread shows only on its root.
        threads = [root for root in roots if root.has_time("latest_reply")]
        for root in sorted(threads, key=lambda root: root.time("latest_reply"), reverse=True):
            last = root.time("latest_reply")
            if last >= since or all(message.time("ts") < last for message in found):
                found += filter(self._is_theirs, self._thread(chat, root.text("ts")))
        by_time = {message.time("ts"): message for message in found}
        return [by_time[sent] for sent in sorted(by_time)]

    def _thread(self, chat: str, ts: str) -> list[Payload]:
        try:
            call = self._api.call
            return list(listed(call, "conversations.replies", "messages", channel=chat, ts=ts))
        except (AccessDenied, *PASSING):
            raise
        except ConnectorError as error:
            log.warning("A thread in the chat %s was not read. %s", chat, error)
            return []

    def _is_theirs(self, message: Payload) -> bool:
        return is_dated(message) and is_written(message) and message.text("user") != self.me.user

    def _as_edit(self, chat: str, message: Payload) -> Incoming | None:
        self._edited.add(name := _name(chat, message))
        edited = message.part("edited")
        return self._read(chat, message, f"{name}/{edited.text('ts')}", edited.time("ts"))

    def _read(self, channel: str, message: Payload, name: str, sent: datetime) -> Incoming | None:
        sender, text = message.text("user"), message.text("text")
        if not is_written(message) or sent < self._started:
            return None
        if not (heard := self._incoming(name, sender, text and self._command(text), sent)):
            return None
        in_thread = message.text("thread_ts") not in ("", message.text("ts"))
        if in_thread and channel == self._memory.get(chat_entry(sender)):
            heard = replace(heard, reply_to=self._key_at(channel, message.text("thread_ts")))
        return heard if text else replace(heard, kind="not_text")

    def _incoming(
        self, name: str, sender: str, text: str, sent: datetime, reply_to: str | None = None
    ) -> Incoming | None:
        """Without a profile, the bot goes by the last sync to tell a member from a stranger."""
        if sender in ("", self.me.user, *SLACKS_OWN):
            return None
        try:
            if not (profile := self._profile(sender)):
                return None
        except AccessDenied:
            raise
        except ConnectorError as error:
            if self._is_worth_waiting(sender, error):
                raise
            log.warning("A message was taken without its sender's profile. %s", error)
            profile = None
        return Incoming(f"slack/{name}", sender, text, sent, reply_to=reply_to, profile=profile)

    def _is_worth_waiting(self, sender: str, error: ConnectorError) -> bool:
        """Whether to retry for the sender's profile: only if the bot has never written to them."""
        if not isinstance(error, PASSING) or chat_entry(sender) in self._memory:
            return False
        again = sender in self._unanswered
        if isinstance(error, NoAnswer):
            self._unanswered.add(sender)
        return not again

    def _profile(self, person: str) -> Person | None:
        until, profile = self._profiles.get(person, (0, None))
        if time.monotonic() >= until:
            try:
                user = self._api.call("users.info", user=person).part("user")
            except Unreachable:
                profile = None
            else:
                if user.text("id") != person:
                    raise Malformed("Slack's answer to users.info is not about them.")
                profile = read_person(user, restrict_guests=self._api.settings.restrict_guests)
                profile = profile if is_member(user, self.me.team) else None
            self._profiles[person] = time.monotonic() + _PROFILE_SECONDS, profile
            self._unanswered.discard(person)
        return profile

    def _command(self, text: str) -> str:
        return typed(text, self.me.user, cache(self._channel_name)) or "help"

    def _channel_name(self, channel: str) -> str:
        """Its id, where Slack will not tell, as for a private one. No filter matches that."""
        try:
            answer = self._api.call("conversations.info", channel=channel)
        except AccessDenied:
            raise
        except ConnectorError:
            return channel
        return answer.part("channel").text("name") or channel

    def _key_at(self, chat: str, ts: str) -> str | None:
        try:
            thread = self._api.call(
                "conversations.replies", channel=chat, ts=ts, limit=1, include_all_metadata=True
            )
        except (AccessDenied, *PASSING):
            raise
        except ConnectorError:
            return None
        return next(map(key_of, thread.parts("messages")), None)


def _name(channel: str, message: Payload) -> str:
    """An event and the history both give the channel and the time, but only one an event id."""
    return f"{channel}/{message.text('ts')}"


def _was_latest_when_edited(message: Payload, others: list[Payload]) -> bool:
    if not message.part("edited").has_time("ts"):
        return False
    sent, edited = message.time("ts"), message.part("edited").time("ts")
    return not any(sent < other.time("ts") <= edited for other in others)
