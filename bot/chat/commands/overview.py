"""Commands that show something and change nothing."""

from dataclasses import dataclass

from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.base import (
    SHOW,
    VERBS,
    Command,
    EventCommand,
    Line,
    Subject,
    verb,
    whole,
)
from bot.chat.commands.taking_part import as_listed, rounds_for
from bot.chat.grammar.scanner import END
from bot.domain.views import event_view, guest_view
from bot.errors import Refusal
from bot.messages import replies, to_hosts
from bot.settings import Settings
from bot.store import logins, series

_SUBJECTS: dict[Subject, str] = {
    "plan": "plan(?:s|ning)|dates?|times?|polls?|series|every",
    "host": "host(?:s|ing)?|drafts?|event",
    "invite": "inviting|waves|seats?",
    "guest": r"guests?|answers?|yes|no|maybe|invit\w+",
    "rounds": "rounds?|tables?",
    "me": "settings|privacy|forget",
}
"""Beside the names of the verbs on each page."""
_FOR_HOSTS: tuple[Subject, ...] = ("draft", "host", "sharing", "series")


@verb(
    "status",
    "host",
    "status",
    "status 12",
    words=rf"{SHOW}status|" + whole(rf"{SHOW}(?:the )?(?:draft|guest list)"),
)
@dataclass(frozen=True)
class Status(EventCommand):
    affects = "nothing"

    @classmethod
    def read(cls, line: Line) -> Command:
        return cls(event=line.whole_event())

    def carry_out(self, turn: Turn) -> Result:
        """A guest sees their own answers, and nobody else's, even if they are an admin."""
        hosted = lookup.run_by_sender(turn)
        if self.event is None and not hosted:
            return ListEvents().carry_out(turn)
        if self.event is None:
            return turn.reply(to_hosts.Status(), lookup.one_of(hosted))
        if own := [event for event in lookup.invited_to(turn, self.event) if event not in hosted]:
            return turn.reply(replies.Agenda(invitations=(guest_view(own[0], turn.sender),)))
        event = lookup.with_guests(turn, lookup.numbered(turn, self.event))
        return turn.reply(to_hosts.Status(), event)


@verb("events", "host", words=f"{SHOW}(?:events|invitations)|{whole('list|(?:my )?invites')}")
@dataclass(frozen=True)
class ListEvents(Command):
    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        hosted = tuple(
            replies.Hosted(event_view(each), each.stage, each.coming)
            for each in lookup.run_by_sender(turn)
        )
        invitations = tuple(guest_view(event, turn.sender) for event in lookup.invited_to(turn))
        own_series = tuple(series.hosted_by(turn.db, turn.sender))
        rounds = (as_listed(turn, it) for it in rounds_for(turn))
        own_rounds = tuple(each for each in rounds if each.part or each.standing == "always")
        return turn.reply(replies.Agenda(hosted, own_series, invitations, own_rounds))


@verb("review", "host")
@dataclass(frozen=True)
class Review(Command):
    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        settings = turn.settings
        _require_page(settings)
        link = replies.ReviewLink(
            link=logins.make_link(turn.db, settings, turn.sender, turn.now),
            life=logins.LINK_LIFE,
            admin=turn.from_admin,
            local=_is_local(settings),
        )
        return turn.reply(link)


@verb("my page", "me", words=whole("(?:(?:send|show|give) me )?my (?:own )?(?:page|link)"))
@dataclass(frozen=True)
class MyPage(Command):
    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        settings = turn.settings
        _require_page(settings)
        link = logins.make_member_link(turn.db, settings, turn.sender, turn.now)
        return turn.reply(replies.MemberLink(link, logins.MEMBER_LINK_LIFE, _is_local(settings)))


def _require_page(settings: Settings) -> None:
    if settings.web_port is None:
        raise Refusal("no_review")


def _is_local(settings: Settings) -> bool:
    return settings.web_address.startswith(("http://127.", "http://localhost", "http://[::1]"))


@verb("help", "", "help", "help plan", words=r"help(?! me (?!$))|commands|\?+$")
@verb("how do i stop", "", words=r"how (?:do|can) i (?:stop|unsubscribe|opt out|pause|leave).*")
@dataclass(frozen=True)
class Help(Command):
    subject: Subject = ""

    affects = "nothing"

    @classmethod
    def read(cls, line: Line) -> Command:
        if line.verb.name == "how do i stop":
            return cls("me")
        line.take("with|on|for|about")
        pages = [*_SUBJECTS.items(), *((each.subject, name) for name, each in VERBS.items())]
        found: Subject = next((page for page, words in pages if line.sees(f"(?:{words}){END}")), "")
        return cls("host" if found in _FOR_HOSTS else found)

    def carry_out(self, turn: Turn) -> Result:
        examples: dict[str, tuple[str, ...]] = {
            part: tuple(sorted(each.usage[0] for each in VERBS.values() if each.subject == part))
            for part in (_FOR_HOSTS if self.subject == "host" else [self.subject])
        }
        return turn.reply(replies.Help(self.subject, tuple(turn.renderer.tones()), examples))
