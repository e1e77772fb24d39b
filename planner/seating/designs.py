"""Structure that makes rounds without repeats easier to come by: symmetry, and finite fields."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Ints, People
from planner.kernels.seating.room import Crowd


class Carousel(NamedTuple):
    """A symmetry. Most people stand in rings of one length, and the last few stand still.

    A round gives another when everyone takes the place of the next person in their ring. So only
    one round in `length` has to be found. With a length of 1 there is no symmetry.
    """

    people: int
    length: int
    still: int

    def turned(self, turns: int) -> Ints:
        """Who stands in each person's place after this many turns."""
        people = np.arange(self.people)
        moved = people - people % self.length + (people + turns) % self.length
        return np.where(people < self.people - self.still, moved, people)

    def pair_kinds(self) -> tuple[Ints, Ints]:
        """For each two people, the kind of their pair. For each kind, how many pairs it has."""
        codes = np.full((self.people, self.people), self.people**2)
        for places in map(self.turned, range(self.length)):
            pairs = np.minimum.outer(places, places) * self.people + np.maximum.outer(
                places, places
            )
            codes = np.minimum(codes, pairs)
        _, kinds, counts = np.unique(codes, return_inverse=True, return_counts=True)
        return kinds.reshape(codes.shape), counts // 2

    def unfold(self, seatings: People) -> People:
        return np.vstack([seatings[:, self.turned(turns)] for turns in range(self.length)])


def most_rounds(crowd: Crowd) -> int:
    """The most rounds for which there are enough pairs to avoid a repeat."""
    people = len(crowd.seats)
    meetings = people * (crowd.smallest - 1) + people % crowd.tables * (crowd.smallest + 1)
    return people * (people - 1) // meetings


def carousels(crowd: Crowd, rounds: int) -> Iterator[Carousel]:
    """The symmetries that may give this many rounds without a repeat, as far as counting tells."""
    people = len(crowd.seats)
    for length in range(2, min(most_rounds(crowd), 2 * rounds) + 1):
        found = -(-rounds // length)
        # Those who stand still can never share a table, and can meet each ring only once.
        for still in range(people % length, crowd.tables + 1, length):
            too_few_rings = (
                still and found * (crowd.smallest - 1) > people // length - still // length
            )
            if found * length <= most_rounds(crowd) and not too_few_rings:
                yield Carousel(people, length, still)


def field_rounds(crowd: Crowd) -> People | None:
    """As many rounds without a repeat as there are tables, if that number is a prime's power.

    People stand in a grid with a row for each table. In round r, the person in row x and column c
    goes to table x + r·c, reckoned in the finite field. Two people then meet in one round at most.
    """
    tables, people = crowd.tables, len(crowd.seats)
    prime = next(each for each in range(2, tables + 1) if tables % each == 0)
    digits = round(np.log(tables) / np.log(prime))
    if prime**digits != tables or people > tables**2:
        return None
    powers = _field_powers(prime, digits)
    elements = np.vstack([np.zeros(digits, int), powers])
    columns, rows = np.divmod(np.arange(people), tables)
    seatings = [elements[rows]]
    for shift in range(tables - 1):
        products = np.vstack([elements[:1], np.roll(powers, -shift, 0)])
        seatings.append((elements[rows] + products[columns]) % prime)
    numbered = np.array(seatings) @ prime ** np.arange(digits)
    if people >= tables**2 - 1:  # then the columns are tables too
        numbered = np.vstack([numbered, columns])
    return np.asarray(numbered, np.int32)


def _field_powers(prime: int, digits: int) -> Ints:
    """The field's elements but 0, as vectors, in the order of the powers of a generator."""

    def powers(feedback: tuple[int, ...]) -> list[tuple[int, ...]]:
        line = [(1,) + (0,) * (digits - 1)]
        for _ in range(prime**digits - 2):
            *lower, top = line[-1]
            terms = zip([0, *lower], feedback, strict=True)
            line.append(tuple((digit + top * factor) % prime for digit, factor in terms))
        return line

    lines = (powers(each) for each in product(range(prime), repeat=digits) if each[0])
    return np.array(next(line for line in lines if len(set(line)) == len(line)))
