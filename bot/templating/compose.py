"""From a message's record to what one person reads, in their own zone."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

from bot.domain.views import Company, EventView
from bot.messages import Message, to_guests, to_hosts, to_tables
from bot.messages.policy import variables_of
from bot.templating.rendering import Names, Renderer, Style
from bot.templating.retired import RETIRED
from connectors.messages import Choice, Outgoing
from connectors.text import one_line


@dataclass(frozen=True)
class Composer:
    """For one reader."""

    renderer: Renderer
    reader: str
    zone: ZoneInfo
    name: Names
    style: Style
    asker: str | None = None
    """Whose command caused the message."""
    company: Company | None = None
    """For a guest, who else is coming. None if guests may not know."""

    def outgoing(self, key: str, message: Message, event: EventView | None) -> Outgoing:
        event = getattr(message, "event", event)
        answers = (message.meaning_of(True), message.meaning_of(False))
        buttons = self._render(
            "parts/buttons", message, event, buttons=message.policy.buttons, answers=answers
        )
        lines = (line.rsplit(" | ", 1) for line in buttons.splitlines() if " | " in line)
        return Outgoing(
            key=key,
            to=self.reader,
            kind=message.kind,
            text=self.text(message, event),
            choices=tuple(Choice(*line) for line in lines),
            data=self._data(message, event) if event else {},
            title=one_line(self._render("parts/title", message, event)),
            asks=message.awaits_reply(),
        )

    def text(self, message: Message, event: EventView | None = None) -> str:
        return self._render(message.kind, message, event)

    def with_introduction(self, text: str) -> str:
        """The first message that someone gets says who the bot is, and how to stop it."""
        return f"{text}\n\n{self.text(to_guests.Introduction())}"

    def _render(
        self, template: str, message: Message, event: EventView | None, **more: object
    ) -> str:
        everywhere: dict[str, object] = {
            "reader": self.reader,
            "asker": self.asker,
            "zone": self.zone,
            "event": event,
        }
        everywhere |= {"company": self.company, "_style": self.style}
        everywhere |= RETIRED.get(message.kind, {})
        own = {name: getattr(message, name) for name in variables_of(type(message))}
        return self.renderer.render(
            template, self.name, kind=message.kind, **everywhere | own | more
        )

    def _data(self, message: Message, event: EventView) -> dict[str, object]:
        data: dict[str, object] = {"event": event.number}
        if isinstance(message, to_tables.GroupChat):
            data["people"] = list(message.people)
        if isinstance(message, to_tables.YourTable):
            data |= {"round": message.round, "table": message.number, "others": [*message.others]}
        if isinstance(message, to_hosts.Draft):
            data["guests"] = [guest.id for guest in message.guests]
            data["starts"] = (
                event.times[0].astimezone(self.zone).isoformat() if event.times else None
            )
        return data
