"""Mending a seating after drop-outs, with the fewest moves."""

from collections.abc import Collection, Sequence
from datetime import datetime

import numpy as np

from bot.domain.seating import Mended, Move, SeatingWish
from bot.scoring.community import Community
from bot.scoring.crowd import Crowd, Seating
from bot.scoring.meaning import Meaning
from bot.scoring.pairs import Listed
from bot.scoring.request import Experience


def mend_seating(
    community: Community,
    experience: Experience,
    tables: Sequence[Sequence[str]],
    gone: Collection[str],
    wish: SeatingWish,
    now: datetime,
    *,
    meaning: Meaning | None = None,
) -> Mended:
    """Nobody is left alone, or with a foe. A table that is merely smaller stays as it is.

    Two who are alone join each other. Failing that, one takes a free seat, or an extra chair, or
    is joined by someone whom a table can spare.
    """
    staying = [[person for person in table if person not in gone] for table in tables]
    people = [person for table in staying for person in table]
    crowd = Crowd(community, experience, people, wish, now, meaning, strict=False)
    seating = [[crowd.community.indices[person] for person in table] for table in staying]
    before = {person: at for at, table in enumerate(seating) for person in table}

    for party in [party for table in seating for party in _part_foes(crowd, table)]:
        if not _seat(crowd, seating, party, wish.size):
            seating.append(party)
    while alone := [table for table in seating if len(table) == 1]:
        # Whoever can join the fewest of the others chooses first.
        lone = {table[0] for table in alone}
        table = max(alone, key=lambda table: len(crowd.foes.get(table[0], set()) & lone))
        person = table.pop()
        if not _seat(crowd, seating, [person], wish.size):
            _send_company(crowd, seating, table, person)

    seating[len(tables) :] = filter(None, seating[len(tables) :])
    after = {person: at for at, table in enumerate(seating) for person in table}
    ids = crowd.community.members.ids
    moves = tuple(
        Move(ids[person], source, after.get(person))
        for person, source in before.items()
        if after.get(person) != source
    )
    return Mended(crowd.describe(seating), moves)


def _part_foes(crowd: Crowd, table: list[int]) -> list[list[int]]:
    """Take foes off the table, each with their partner, and return the parties taken off.

    Someone may have added to their avoid list since the round was seated.
    """
    parties = []
    while not crowd.may_sit(table):
        foes = {person: len(crowd.foes.get(person, set()) & {*table}) for person in table}
        person = max(
            filter(foes.get, table), key=lambda each: (foes[each], each not in crowd.partners)
        )
        parties.append([each for each in table if each in (person, crowd.partners.get(person))])
        table[:] = [each for each in table if each not in parties[-1]]
    return parties


def _seat(crowd: Crowd, seating: Seating, party: list[int], size: int) -> bool:
    """Seat a party, and say whether any table could take it.

    A table where someone is alone comes first, then one with free seats. Of those, the party joins
    the one that suits it best.
    """
    need = {
        at: (len(table) == 1, len(table) + len(party) <= size)
        for at, table in enumerate(seating)
        if 0 < len(table) <= size + 1 - len(party) and crowd.may_sit([*table, *party])
    }
    if not need:
        return False
    most = max(need.values())
    seats = [(at, each) for at in need if need[at] == most for each in seating[at]]
    where, others = np.array(seats).T
    scores = crowd.affinity.score(Listed(np.full(len(others), party[0]), others))
    places, which = np.unique(where, return_inverse=True)
    seating[places[(np.bincount(which, scores) / np.bincount(which)).argmax()]] += party
    return True


def _send_company(crowd: Crowd, seating: Seating, table: list[int], person: int) -> None:
    """Seat a lone person at this empty table, with someone whom another table can spare."""
    spare = [
        (other, each)
        for other in seating
        if len(other) > 2
        for each in other
        if each not in crowd.partners and crowd.may_sit([person, each])
    ]
    if spare:
        others = np.array([each for _, each in spare])
        pairs = Listed(np.full(len(others), person), others)
        source, each = spare[crowd.affinity.score(pairs).argmax()]
        source.remove(each)
        table += [person, each]
