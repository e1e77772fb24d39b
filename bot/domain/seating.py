"""Everyone at tables: what is asked for, and what comes out."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

from bot.domain.guest_list import Liked
from bot.domain.people import PersonId
from bot.domain.wish import Wish


@dataclass(frozen=True)
class SeatingWish:
    topic: str
    """It may be empty."""
    size: int
    """The most at a table."""
    scenario: Literal["together", "meet"] = "together"
    mix: str = ""
    """An attribute, such as team, whose values should differ at each table."""
    rounds: int = 1
    seed: int = 0

    @classmethod
    def of(cls, wish: Wish, rounds: int = 1) -> Self:
        """The parts of a wish for one group that also hold for seating everyone."""
        scenario: Literal["together", "meet"] = "meet" if wish.scenario == "meet" else "together"
        return cls(wish.topic, wish.size, scenario, wish.mix, rounds, wish.seed)


@dataclass(frozen=True)
class Shared:
    """What a table has in common. All who sit there may be told, and it names nobody."""

    size: int = 0
    interests: tuple[Liked, ...] = ()
    """Each is had by at least two."""
    common_friends: int = 0
    """How many have a friend in common with someone else at the table, by public ties."""

    @property
    def likings(self) -> list[tuple[int, list[str]]]:
        """How many like which topics, the most liked first.

        Only topics that all like stand together, since any other two may have different fans.
        """
        by_all = [each.topic for each in self.interests if each.fans == self.size]
        others = [(each.fans, [each.topic]) for each in self.interests if each.fans != self.size]
        others.sort(key=lambda liking: -liking[0])
        return [(self.size, by_all), *others] if by_all else others


@dataclass(frozen=True)
class Table:
    people: tuple[PersonId, ...]
    willingness: float = 0.0
    """The sum of its pairs' scores. It draws on what members typed, so it is not for them."""
    shared: Shared = Shared()


class Move(NamedTuple):
    person: PersonId
    source: int
    target: int | None
    """Tables, by their place in the seating. None if no table could take them."""


class Mended(NamedTuple):
    tables: tuple[Table, ...]
    """Each keeps its place. One that has broken up has no people, and a new one comes last."""
    moves: tuple[Move, ...]
