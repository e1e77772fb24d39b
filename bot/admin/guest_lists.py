"""Guest lists outside the chat, from the store or straight from files. Nothing here writes."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from functools import partial
from itertools import compress
from pathlib import Path
from typing import NamedTuple, Self

from bot.domain.guest_list import Guest, GuestList, Remark
from bot.domain.seating import SeatingWish, Table
from bot.domain.wish import Wish, asks_for_guest_accounts
from bot.errors import Refusal, UsageError
from bot.limits import NAMES_OFFERED
from bot.scoring.attributes import matching
from bot.scoring.chooser import Chooser
from bot.scoring.community import Community
from bot.scoring.request import Experience, Request
from bot.scoring.semantic import open_meaning
from bot.scoring.tables import seat_everyone
from bot.settings import Settings
from bot.store import members
from bot.store.availability import Availability, Occasion
from bot.store.community import find_people
from bot.store.community.current import CurrentChooser
from bot.store.community.naming import match_people
from bot.store.community.people import forgotten_among
from bot.store.community.stored_ids import keep_stored_ids
from bot.store.database import open_store
from bot.store.experience import load_experience, load_for_round
from bot.templating import load_renderer
from bot.templating.rendering import Renderer
from connectors.records import Batch
from connectors.text import one_line


class Crowd(NamedTuple):
    people: list[str]
    left_out: int
    """How many more would fit, but are not available."""


@dataclass(frozen=True)
class GuestLists:
    settings: Settings
    now: datetime
    chooser: Chooser
    experience: Experience
    find: Callable[[str], list[str]]
    name: Callable[[str], str]
    zone: Callable[[str], tzinfo | None]
    unavailable: Callable[[datetime | None], frozenset[str]]
    not_free: Callable[[datetime | None], frozenset[str]]
    """For seating everyone, to which the weekly cap and quiet hours do not apply."""
    restricted: frozenset[str]
    renderer: Renderer
    warnings: Sequence[str] = ()
    stepping_back: Callable[[datetime | None], frozenset[str]] = lambda _: frozenset()
    """Those for whom it is the middle of the night, or a time that they are not usually free."""
    learn: Callable[[], Chooser] | None = None
    """Fits the chances of a yes to the answers so far, as the bot does before a draft."""
    past_rounds: Callable[[], Experience] = Experience
    close: Callable[[], None] = lambda: None

    @classmethod
    def of_store(cls, settings: Settings, now: datetime) -> Self:
        db = open_store(settings.db, create=False)
        current, known = CurrentChooser(settings), Availability(db, settings, now)

        def learn() -> Chooser:
            current.refit(db, now)
            return current(db)

        def stepping_back(starts: datetime | None) -> frozenset[str]:
            occasion = Occasion.at(starts)
            return known.at_night(occasion, settings.timezone) | known.not_usually_free(occasion)

        return cls(
            settings,
            now,
            current(db),
            load_experience(db, now),
            find=partial(find_people, db),
            name=lambda person: member.name if (member := members.find(db, person)) else person,
            zone=lambda person: member.zone if (member := members.find(db, person)) else None,
            unavailable=lambda starts: known.unavailable(Occasion.at(starts)),
            not_free=lambda starts: known.unwilling() | known.not_free(Occasion.at(starts)),
            restricted=known.restricted(),
            stepping_back=stepping_back,
            learn=learn,
            past_rounds=partial(load_for_round, db, now),
            renderer=load_renderer(settings.templates),
            close=db.close,
        )

    @classmethod
    def of_files(
        cls, path: Path, settings: Settings, now: datetime, columns: Sequence[str] = ()
    ) -> Self:
        from connectors.files import explain, open_source

        batches = list(open_source(path, settings.timezone, columns, settings.environment).read({}))
        if settings.db.exists():
            with closing(open_store(settings.db)) as db:
                batches = keep_stored_ids(db, batches)
        lists = cls.of_batches(batches, settings, now)
        return replace(lists, warnings=[*explain(batches), *lists.warnings])

    @classmethod
    def of_batches(cls, batches: Sequence[Batch], settings: Settings, now: datetime) -> Self:
        """A store, if there is one, tells only who said `stop` or `forget me`."""
        from connectors.zones import find_zone

        people = {person.id: person for batch in reversed(batches) for person in batch.people}
        stopped, forgotten = _withdrawn(settings.db, people)
        for person in forgotten:
            del people[person]
        warnings = [warning for batch in batches for warning in batch.warnings]
        if settings.opt_in:
            warnings.append(
                "Consent is opt-in, and files do not tell who agreed. Ask before you invite."
            )
        return cls(
            settings,
            now,
            Chooser.prepared(
                Community.read(batches, now, without=forgotten),
                open_meaning() if settings.semantic else None,
            ),
            Experience(),
            find=lambda typed: [typed] if typed in people else match_people(people.values(), typed),
            name=lambda person: one_line(people[person].name or people[person].handle or person),
            zone=lambda person: find_zone(people[person].timezone),
            unavailable=lambda _starts: stopped,
            not_free=lambda _starts: stopped,
            restricted=frozenset(person.id for person in people.values() if person.restricted),
            renderer=load_renderer(settings.templates),
            warnings=warnings,
        )

    def request(
        self,
        wish: Wish,
        host: str | None = None,
        when: str | None = None,
        required: Iterable[str] = (),
        excluded: Iterable[str] = (),
    ) -> Request:
        """People and the time are given as they were typed."""
        if not self.chooser.community.present.any():
            raise Refusal("empty_community")
        host = None if host is None else self._person(host)
        zone = (host and self.zone(host)) or self.settings.timezone
        starts = None if when is None else _read_time(when, self.now.astimezone(zone))
        wish = replace(
            wish,
            required=frozenset(map(self._person, required)) - {host},
            excluded=frozenset(map(self._person, excluded)),
        )
        barred = (self.unavailable(starts) | self._guest_accounts(wish)) - {host}
        return Request(wish, self.now, host, starts, barred, passed_over=self.stepping_back(starts))

    def compare(self, request: Request) -> list[GuestList]:
        chooser = self.learn() if self.learn else self.chooser
        return chooser.compare(request, self.experience)

    def crowd(self, request: Request) -> Crowd:
        """Everyone whom the request's filters let in."""
        community, wish = self.chooser.community, request.wish
        fits = community.present & matching(community.members.attributes, wish.filters, strict=True)
        people = set(compress(community.members.ids, fits)) - wish.excluded
        barred = self.not_free(request.starts) | self._guest_accounts(wish)
        return Crowd(sorted(people - barred), len(people & barred))

    def seat(self, people: Iterable[str], wish: SeatingWish) -> list[tuple[Table, ...]]:
        community, meaning = self.chooser.community, self.chooser.meaning
        return seat_everyone(community, self.past_rounds(), people, wish, self.now, meaning=meaning)

    def shared(self, table: Table) -> str:
        return self.renderer.part("in_common", table.shared, self.name, reader=None)

    def reason(self, guest: Guest) -> str:
        return self.renderer.part("reason", guest, self.name, reader=None)

    def remark(self, remark: Remark) -> str:
        return self.renderer.part("remark", remark, self.name, reader=None)

    def refusal(self, refusal: Refusal) -> str:
        facts = {"cause": refusal.cause, "facts": refusal.facts}
        return self.renderer.render("error", self.name, reader=None, zone=None, **facts)

    def _guest_accounts(self, wish: Wish) -> frozenset[str]:
        wanted = asks_for_guest_accounts(wish.filters)
        return frozenset() if wanted else self.restricted - wish.required

    def _person(self, typed: str) -> str:
        found = self.find(typed)
        if not found:
            raise UsageError(f"Unknown person {typed!r}: nobody has that id, handle or name.")
        if len(found) > 1:
            offered = ", ".join(f"{self.name(each)} ({each})" for each in found[:NAMES_OFFERED])
            more = ", …" if len(found) > NAMES_OFFERED else ""
            raise UsageError(f"{typed!r} could be {offered}{more}. Give the id in brackets.")
        return found[0]


def _withdrawn(store: Path, people: Iterable[str]) -> tuple[frozenset[str], frozenset[str]]:
    if not store.exists():
        return frozenset(), frozenset()
    with closing(open_store(store)) as db:
        return members.stopped(db), forgotten_among(db, people)


def _read_time(text: str, now: datetime) -> datetime:
    """An ISO time may lie in the past, so that a plan can be tried against what happened."""
    from bot.chat.grammar.moments import read_time

    try:
        time = datetime.fromisoformat(text.strip())
    except ValueError:
        return read_time(text, now)
    if not 1971 <= time.year <= 2999:
        raise UsageError(f"--when {text!r} is not within the years 1971 to 2999.")
    return time.astimezone(now.tzinfo) if time.tzinfo else time.replace(tzinfo=now.tzinfo)
