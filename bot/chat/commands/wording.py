"""Commands by which a host reads and words the invitation."""

from dataclasses import dataclass, replace

from bot.actions import letters
from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.base import (
    SET,
    Command,
    EventCommand,
    Line,
    NeedsYes,
    verb,
    whole,
)
from bot.chat.grammar.scanner import END, OFF, excerpt, phrase, unquote
from bot.domain.event import (
    SEATED,
)
from bot.errors import Refusal
from bot.events import hosting


@verb("preview", "draft", "preview", "preview for Ben")
@dataclass(frozen=True)
class Preview(EventCommand):
    name: str | None = None

    affects = "nothing"

    @classmethod
    def read(cls, line: Line) -> Command:
        if event := line.event(rf"(\d{{1,9}}){END}"):
            return cls(event=event)
        line.take(rf"for|(?:it|(?:the )?invit\w+){END}")
        return cls(phrase(line.rest.rstrip("!?")) or None)

    def carry_out(self, turn: Turn) -> Result:
        event = lookup.with_guests(turn, lookup.hosted(turn, self, drafts_first=True))
        if not event.times:
            raise Refusal("no_time", event=event.id)
        guests = event.guests(*SEATED)
        if self.name:
            person = lookup.person(turn, self.name, likely=guests)
            if person not in guests:
                raise Refusal("not_a_guest", person=person, event=event.id)
            guests = [person]
        return turn.reply(letters.preview(turn, event, guests), event)


@verb("note", "draft", "note Bring a game you love!", words=r"add(?: a)? note|note(?! taken\b)")
@verb("remove note", "draft", words=whole("(?:remove|delete|clear) (?:the )?note"))
@dataclass(frozen=True)
class Note(EventCommand):
    text: str
    """Empty to take the note away."""

    @classmethod
    def read(cls, line: Line) -> Command:
        if line.verb.name == "remove note":
            return cls("")
        event = line.event_before_text()
        if not line.rest:
            raise line.verb.misused()
        return cls("" if line.sees(OFF) else unquote(line.rest), event=event)

    def question(self, turn: Turn) -> NeedsYes:
        event = lookup.hosted(turn, self, drafts_first=True)
        return NeedsYes(replace(self, event=event.id), "note", event, text=self.text)

    def carry_out(self, turn: Turn) -> Result:
        event = lookup.hosted(turn, self, drafts_first=True)
        text = lookup.spelled_out(turn, self.text)
        return turn.act_for_host(hosting.set_wording(event, "note", text, turn))


@verb("tone", "draft", "tone formal", words=f"{SET}tone")
@dataclass(frozen=True)
class Tone(EventCommand):
    name: str

    @classmethod
    def read(cls, line: Line) -> Command:
        event = line.event(r"(\d{1,9})(?= )")
        line.take("to")
        if name := phrase(line.rest).lower():
            return cls(excerpt(name), event=event)
        raise line.verb.misused()

    def carry_out(self, turn: Turn) -> Result:
        tones = {name.casefold(): name for name in turn.renderer.tones()}
        if self.name.casefold() not in tones:
            raise Refusal("unknown_tone", typed=self.name, tones=list(tones))
        event = lookup.hosted(turn, self, drafts_first=True)
        return turn.act_for_host(
            hosting.set_wording(event, "tone", tones[self.name.casefold()], turn)
        )
