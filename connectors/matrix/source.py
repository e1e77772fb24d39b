"""The members of the community's rooms, and what they do in the public ones."""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping
from datetime import datetime
from functools import lru_cache, partial

from connectors.errors import AccessDenied, ConnectorError
from connectors.matrix.community import channel_names, describe, fetch_timezone, handles
from connectors.matrix.events import MESSAGE, REACTION, Page, RoomEvent, fetch_event, pages
from connectors.matrix.homeserver import Homeserver, Refused, tolerated
from connectors.matrix.last_known import LastKnown
from connectors.matrix.rooms import Room, server_of
from connectors.matrix.settings import Settings
from connectors.matrix.survey import Survey, survey
from connectors.matrix.wording import addressed_to, own_words, pinged
from connectors.messages import MENTION
from connectors.records import Batch, Interaction, Interest
from connectors.transport.skipping import cause_of

PAGE_SIZE = 500
PROFILES_A_READ = 400
"""A time zone costs a request, and after 500 Synapse allows one a second. Members take turns."""
_PROFILES = "profiles"
_ROOMS = "rooms"
"""A cursor that lists the rooms whose members the last read gave."""
_NEWER, _OLDER = "newer/", "older/"
"""Cursors, by room. History is read outward in both directions from the time of the first read."""


class MatrixSource:
    """It never calls /sync and holds no keys, so it can run beside the daemon."""

    def __init__(self, server: Homeserver, settings: Settings) -> None:
        self._server = server.patient()
        self._settings = settings
        self._last_known = LastKnown(self._server)

    def read(self, cursors: Mapping[str, str]) -> Iterator[Batch]:
        found = survey(self._server, self._settings, self._last_known, thorough=True)
        found.require_rooms()
        scored = {name.removeprefix(_NEWER) for name in cursors if name.startswith(_NEWER)}
        if found.has_gaps and scored.union(cursors.get(_ROOMS, "").split()) - found.rooms.keys():
            # With nothing remembered of such a room, its members would seem to have left.
            raise ConnectorError(" ".join(found.faults.values()))
        members = self._members(found, int(cursors.get(_PROFILES, 0)))
        yield members
        # An old room is often closed after its upgrade. What was read there stays public.
        public = {id: room for id, room in found.rooms.items() if room.latest.is_public}
        for id in sorted(scored - public.keys()):
            yield _reset(id, None)
        people = {person.id for person in members.people}
        for id, room in public.items():
            if room.is_public and id not in found.stale:
                yield from self._history(room, people, cursors)

    def _history(
        self, room: Room, people: Container[str], cursors: Mapping[str, str]
    ) -> Iterator[Batch]:
        horizon = self._server.now() - self._settings.history
        try:
            yield from _History(self._server, room, people, horizon).read(cursors)
        except AccessDenied:
            raise
        except Exception as error:
            # A position that the homeserver no longer knows: the next read starts afresh.
            lost = isinstance(error, Refused) and error.status == 400
            cause = cause_of(error)
            yield Batch(
                f"room/{room.id}/fault",
                cursors={_NEWER + room.id: ""} if lost else {},
                warnings=[f"The posts in {room.label} must wait for the next sync. {cause}"],
            )

    def _members(self, found: Survey, first_profile: int) -> Batch:
        rooms_of = defaultdict(list)
        for room in found.rooms.values():
            for user in room.held:
                if user != self._server.account.user and not self._settings.ignores(user):
                    rooms_of[user].append(room)
        users = sorted(rooms_of)
        due = (users[first_profile:] + users[:first_profile])[:PROFILES_A_READ]
        zones, silent = self._zones(due)
        known_as = handles(users)
        people = [describe(user, known_as[user], rooms_of[user], zones.get(user)) for user in users]
        interests = [
            Interest(user, _subject(room), "channel")
            for user, rooms in sorted(rooms_of.items())
            for room in dict.fromkeys(each.latest for each in rooms)
            if room.is_public and _subject(room)
        ]
        warnings = [
            *found.faults.values(),
            *(f"{server} did not tell its users' time zones." for server in sorted(silent)),
        ]
        cursors = {
            _PROFILES: str((first_profile + len(due)) % max(len(users), 1)),
            _ROOMS: " ".join(sorted(found.rooms)),
        }
        return Batch("members", people, interests=interests, cursors=cursors, warnings=warnings)

    def _zones(self, users: list[str]) -> tuple[dict[str, str | None], set[str]]:
        """Each user's zone, and the servers that failed. Those are asked once, as a try is slow."""
        zones, silent = {}, set()
        for user in users:
            home = server_of(user)
            if home not in silent:
                try:
                    zones[user] = fetch_timezone(self._server, user)
                except AccessDenied:
                    raise
                except ConnectorError:
                    silent.add(home)
        return zones, silent


def _subject(room: Room) -> str:
    names = channel_names(room)
    return " ".join(filter(None, (f"#{names[0]}" if names else "", *names[1:], room.topic)))


def _reset(room: str, position: str | None) -> Batch:
    """Erases all that came from the room's history."""
    cursors = dict.fromkeys((_NEWER + room, _OLDER + room), position)
    return Batch(f"room/{room}/", retires=[f"room/{room}/"], cursors=cursors)


class _History:
    """One public room. A batch is a page, named by where it starts, and moves a cursor past it."""

    def __init__(
        self, server: Homeserver, room: Room, people: Container[str], horizon: datetime
    ) -> None:
        self._server = server
        self._room = room
        self._people = people
        self._horizon = horizon
        self._pages = partial(pages, server, room.id, (MESSAGE, REACTION), size=PAGE_SIZE)
        self._fetch_author = lru_cache(maxsize=10_000)(self._author)

    def read(self, cursors: Mapping[str, str]) -> Iterator[Batch]:
        room = self._room.id
        newer, older = cursors.get(_NEWER + room), cursors.get(_OLDER + room)
        if not newer:
            # Only the end of a page is sure to serve as a start, so one event is stepped over.
            latest = next(pages(self._server, room, size=1), None)
            if not (latest and latest.end):
                return
            newer = older = latest.end
            # Pages will not start where those of an earlier read did.
            yield _reset(room, latest.end)
        for page in self._pages(forward=True, start=newer):
            if page.events or page.end:
                yield self._batch("after", page, {_NEWER + room: page.end or page.start})
        if older:
            yield from self._backward(older)

    def _backward(self, start: str) -> Iterator[Batch]:
        for page in self._pages(start=start):
            # Other servers stamp their own events, so one old stamp says little.
            old = sum(event.time < self._horizon for event in page.events)
            end = None if 2 * old > len(page.events) else page.end
            yield self._batch("before", page, {_OLDER + self._room.id: end})
            if not end:
                return

    def _batch(self, side: str, page: Page, cursors: Mapping[str, str | None]) -> Batch:
        authors = {event.id: event.sender for event in page.events}
        interactions: list[Interaction] = []
        interests = []
        for event in filter(self._counts, page.events):
            time = min(event.time, self._server.now())
            toward = {}
            if event.is_typed:
                words = own_words(event)
                toward = dict.fromkeys(sorted({*MENTION.findall(words), *pinged(event)}), "mention")
                if post := " ".join(MENTION.sub(" ", words).split()):
                    interests.append(Interest(event.sender, post, "post", time=time))
            if event.target:
                author = authors.get(event.target) or self._fetch_author(event.target)
                toward[author] = "reaction" if event.emoji else "reply"
            interactions.extend(
                Interaction(event.sender, other, kind, time)
                for other, kind in toward.items()
                if other != event.sender and other in self._people
            )
        scope = f"room/{self._room.id}/{side}/{page.start}"
        return Batch(scope, interactions=interactions, interests=interests, cursors=cursors)

    def _counts(self, event: RoomEvent) -> bool:
        if event.sender not in self._people or event.time < self._horizon:
            return False
        if event.is_typed:
            # A command such as "avoid Ben" is no sign of closeness to Ben.
            bot = self._server.account.user
            return addressed_to(bot, self._room.names_of(bot), event) is None
        return bool(event.emoji) or (
            event.type == MESSAGE and event.text("msgtype") not in ("", "m.notice", "m.text")
        )

    def _author(self, id: str) -> str:
        with tolerated(f"Could not find whom a post in {self._room.label} answers."):
            event = fetch_event(self._server, self._room.id, id)
            return event.sender if event else ""
        return ""
