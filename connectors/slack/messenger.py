"""Messages to a member, a group or a public channel, each of which arrives once."""

from collections.abc import Iterator, MutableMapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from threading import Event

from connectors.abilities import check_group
from connectors.errors import BadInput, Unreachable
from connectors.messages import Outgoing
from connectors.protocols import Inbox
from connectors.slack.api import Api, Refused, listed
from connectors.slack.hearing import chat_entry, group_entry
from connectors.slack.listener import Listener
from connectors.slack.payload import Malformed
from connectors.slack.posting import Posting

_CHANNELS_A_PAGE = 999
"""Slack gives about 20 pages a minute, and one attempt must get through them all."""
_CLOSED = (
    "access_denied",
    "channel_not_found",
    "ekm_access_denied",
    "is_archived",
    "no_permission",
    "not_in_channel",
    "restricted_action_read_only_channel",
    "restricted_action_thread_only_channel",
)


class SlackMessenger:
    """It is also a `Poster`, and has `GroupChats`."""

    def __init__(self, api: Api, memory: MutableMapping[str, str]) -> None:
        self._api, self._memory = api, memory
        self._posting = Posting(api, memory)

    def listen(self, inbox: Inbox, stop: Event) -> None:
        Listener(self._api, self._memory, inbox).run(stop)

    def send(self, message: Outgoing) -> None:
        chat = self._chat(message.to)
        try:
            self._posting.put(chat, message, message.to)
        except Refused as refusal:
            if refusal.code not in _CLOSED:
                raise
            # Opening the chat again tells whether the person has gone, or only the chat.
            self._memory.pop(chat_entry(message.to), None)
            if self._chat(message.to) == chat:
                raise Unreachable(f"Slack has closed this chat: {refusal.code}.") from None
            raise

    def was_sent(self, message: Outgoing, since: datetime) -> bool:
        try:
            return self._posting.holds(self._chat(message.to), message, since, message.to)
        except Unreachable:
            return False

    def post(self, channel: str, message: Outgoing) -> None:
        with _optional(f"post in #{channel}"):
            self._posting.put(self._channel(channel), message)

    def was_posted(self, channel: str, message: Outgoing, since: datetime) -> bool:
        try:
            with _optional(f"read #{channel}"):
                return self._posting.holds(self._channel(channel), message, since)
        except Unreachable:
            return False

    def send_to_group(self, people: Sequence[str], message: Outgoing) -> None:
        with _optional("write to this group"):
            chat = self._group(people)
            self._posting.put(chat, message)
            self._memory[group_entry(chat)] = message.key

    def was_sent_to_group(self, people: Sequence[str], message: Outgoing, since: datetime) -> bool:
        """Without the scope mpim:history, it knows only of a message that Slack confirmed."""
        try:
            with _optional("read this group's chat"):
                chat = self._group(people)
                confirmed = self._memory[group_entry(chat)] == message.key
                return confirmed or self._posting.holds(chat, message, since)
        except Unreachable:
            return False

    def _chat(self, person: str) -> str:
        if not (chat := self._memory.get(chat_entry(person))):
            chat = self._memory[chat_entry(person)] = self._open([person])
        return chat

    def _group(self, people: Sequence[str]) -> str:
        """Slack gives the same chat for the same people."""
        chat = self._open(check_group(people))
        self._memory.setdefault(group_entry(chat), "")
        return chat

    def _open(self, people: Sequence[str]) -> str:
        if not all(map(str.isalnum, people)):  # a comma in one would add a reader
            raise Unreachable("This person's id is not one of Slack's.")
        try:
            answer = self._api.call("conversations.open", users=",".join(people))
        except Refused as refusal:
            if refusal.code not in _CLOSED:
                raise
            raise Unreachable(f"Slack will not open this chat: {refusal.code}.") from None
        if not (chat := answer.part("channel").text("id")):
            raise Malformed("Slack's answer to conversations.open names no chat.")
        return chat

    def _channel(self, name: str) -> str:
        """It is looked up each time, as it may have been renamed or made private."""
        query = {"types": "public_channel", "limit": _CHANNELS_A_PAGE}
        channels = listed(self._api.call, "conversations.list", "channels", **query)
        found = next((c for c in channels if c.text("name").casefold() == name.casefold()), None)
        if not found or found.has("is_private"):
            raise Unreachable(f"There is no public channel #{name}.")
        if found.has("is_archived"):
            raise Unreachable(f"#{name} is archived.")
        if found.has("is_ext_shared"):
            raise Unreachable(f"#{name} is shared with people outside the workspace.")
        if not found.has("is_member"):
            raise Unreachable(f"The bot is not in #{name}. Add it there with /invite.")
        return found.text("id")


@contextmanager
def _optional(action: str) -> Iterator[None]:
    """For a channel or a group: a refusal, or a missing scope, only makes it `Unreachable`."""
    try:
        yield
    except (BadInput, Refused) as error:
        raise Unreachable(f"The bot may not {action}. {error}") from None
