"""A made-up community of about 300 people, the same for the same seed and day."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import combinations
from random import Random

from connectors.mock.names import REGULARS, draw_names
from connectors.mock.pastimes import PASTIMES, POSTS, SMALL_TALK, Pastime
from connectors.records import Attendance, Batch, Friendship, Interaction, Interest, Person

NEWCOMERS = 8
CIRCLE_SIZE = 13
HISTORY = timedelta(days=180)


@dataclass
class _Member:
    id: str
    name: str
    liveliness: float
    roles: tuple[str, ...] = ("member",)
    likes: list[Pastime] = field(default_factory=list)


class MockCommunity:
    """Circles of friends who share a pastime or two, with half a year of history before `now`.

    The regulars are friends, and like board games. Newcomers have interests but know nobody.
    """

    def __init__(self, now: datetime, seed: int = 0) -> None:
        self._today = now.astimezone(UTC).replace(hour=0, minute=0, second=0, microsecond=0)
        self._seed = seed
        self.names = draw_names(Random(seed))
        """Everyone's full name, by id."""

    def read(self, cursors: Mapping[str, str]) -> Iterator[Batch]:
        yield _Story(self.names, self._today, Random(self._seed)).tell()


class _Story:
    def __init__(self, names: Mapping[str, str], today: datetime, random: Random) -> None:
        self._today = today
        self._random = random
        self._members = [_Member(*named, random.uniform(0.3, 1)) for named in names.items()]
        self._settled = self._members[:-NEWCOMERS]
        count = len(self._settled) // CIRCLE_SIZE
        ends = [len(self._settled) * number // count for number in range(count + 1)]
        self._circles = [self._settled[ends[number] : ends[number + 1]] for number in range(count)]

    def tell(self) -> Batch:
        self._cast()
        friendships = self._friendships()
        return Batch(
            "mock",
            people=[self._person(member) for member in self._members],
            friendships=friendships,
            interactions=[each for pair in friendships for each in self._interactions(*pair[:2])],
            interests=[each for member in self._members for each in self._interests(member)],
            attendance=[each for pastime in PASTIMES for each in self._outings(pastime)],
        )

    def _cast(self) -> None:
        random = self._random
        for number, circle in enumerate(self._circles):
            circle[0].roles = ("member", "organiser")
            shared, second = PASTIMES[number % len(PASTIMES)], random.choice(PASTIMES)
            for member in circle:
                if member.id in REGULARS or random.random() < 0.65:
                    member.likes.append(shared)
                if random.random() < 0.4:
                    member.likes.append(second)
        for member in self._members:
            own = random.sample(PASTIMES, random.randint(1, 2))
            member.likes = list(dict.fromkeys(member.likes + own))
        for member in self._members[-NEWCOMERS:]:
            member.roles = ("newcomer",)

    def _friendships(self) -> list[Friendship]:
        random = self._random
        pairs = list(combinations(REGULARS, 2))
        for number, circle in enumerate(self._circles):
            # These two keep each circle in one piece, and the circles joined to each other.
            pairs += [(m.id, random.choice(circle[:n]).id) for n, m in enumerate(circle) if n]
            pairs.append((circle[0].id, self._circles[number - 1][0].id))
            pairs += [(a.id, b.id) for a, b in combinations(circle, 2) if random.random() < 0.35]
        for pastime in PASTIMES:
            fans = self._fans(pastime)
            pairs += [(fan.id, random.choice(fans).id) for fan in fans if random.random() < 0.5]
        return [Friendship(a, b) for a, b in sorted({(min(p), max(p)) for p in pairs}) if a != b]

    def _interactions(self, one: str, other: str) -> Iterator[Interaction]:
        random = self._random
        for _ in range(int(random.expovariate(1 / 4))):
            person, toward = random.sample((one, other), 2)
            kind = random.choice(("reaction", "reaction", "reply", "mention"))
            yield Interaction(person, toward, kind, self._some_time())

    def _person(self, member: _Member) -> Person:
        channels = ("general", *(pastime.channel for pastime in member.likes))
        attributes = {"channel": channels, "role": member.roles}
        return Person(member.id, member.name, member.id, attributes=attributes)

    def _interests(self, member: _Member) -> Iterator[Interest]:
        random = self._random
        is_new = "newcomer" in member.roles
        for pastime in member.likes:
            yield Interest(member.id, pastime.channel, "channel")
            if is_new or random.random() < 0.55:
                yield Interest(member.id, pastime.name)
            if random.random() < 0.4:
                yield Interest(member.id, random.choice(pastime.favourites))
            for _ in range(0 if is_new else round(random.uniform(0, 6) * member.liveliness)):
                favourite = random.choice(pastime.favourites)
                text = random.choice(POSTS).format(name=pastime.name, favourite=favourite)
                yield Interest(member.id, text, "post", time=self._some_time())
        if not is_new:
            yield Interest(member.id, random.choice(SMALL_TALK), "post", time=self._some_time())

    def _outings(self, pastime: Pastime) -> Iterator[Attendance]:
        for circle in self._circles:
            fans = [member for member in circle if pastime in member.likes]
            for number in range(len(fans) // 4):
                event = f"{pastime.channel}-{circle[0].id}-{number}"
                starts = self._some_time().replace(hour=18, minute=0)
                for fan in fans:
                    if self._random.random() < 0.3 + fan.liveliness / 2:
                        yield Attendance(fan.id, event, pastime.outing, starts)

    def _fans(self, pastime: Pastime) -> list[_Member]:
        return [member for member in self._settled if pastime in member.likes]

    def _some_time(self) -> datetime:
        minutes = self._random.randint(1, HISTORY // timedelta(minutes=1))
        return self._today - timedelta(minutes=minutes)
