"""People in files keep the ids that the store has for them, and so their events and settings.

Files may come to spell an id differently: an address loses its capitals, a list of names gains
a column of addresses, or two spellings turn out to be one person.
"""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from sqlite_utils import Database

from bot.store.community.people import forgotten_among
from bot.store.community.state import FILES
from bot.store.database import column
from connectors.records import Attendance, Batch, Friendship, Interaction, Interest, Person


class _Stored(NamedTuple):
    name: str
    present: bool
    is_from_files: bool


def keep_stored_ids(db: Database, batches: Sequence[Batch]) -> list[Batch]:
    """The same batches, with each person under the id that the store knows them by."""
    return [_with_stored_ids(db, batch) if batch.account else batch for batch in batches]


def with_a_stake(db: Database, people: Collection[str]) -> set[str]:
    """Those of them who have settings of their own, or a part in a coming event or round."""
    return set(column(db, _STAKES, [json.dumps(list(people))])) if people else set()


def _with_stored_ids(db: Database, batch: Batch) -> Batch:
    spellings = _spellings(db, batch)
    if not spellings:
        return batch
    everyone = {*spellings, *(other for others in spellings.values() for other in others)}
    stored = {
        person: _Stored(name, bool(present), origin == FILES)
        for person, name, present, origin in db.execute(_STORED, [json.dumps(list(everyone))])
    }
    stakes, forgotten = with_a_stake(db, stored), forgotten_among(db, everyone)
    aliases, ids, doubles, warnings = dict(batch.aliases), {}, [], []
    for person, others in spellings.items():
        known = [each for each in (person, *others) if each in stored]
        kept = _choose(person, known, stored, stakes) if known else None
        kept = kept or next((each for each in (person, *others) if each in forgotten), person)
        if kept != person:
            ids[person] = kept
        for other in known:
            if other == kept or not stored[other].is_from_files:
                continue
            if other in stakes and stored[other].present:
                doubles.append(Person(other))
                warnings.append(
                    f'The files show that "{other}" is "{kept}". It stays in the store too, for '
                    "the events or settings that it has there."
                )
            else:
                aliases[other] = kept
    return replace(
        _renamed(batch, ids) if ids else batch,
        people=[*(replace(p, id=ids[p.id]) if p.id in ids else p for p in batch.people), *doubles],
        aliases=aliases,
        warnings=[*batch.warnings, *warnings],
    )


def _spellings(db: Database, batch: Batch) -> dict[str, list[str]]:
    """For each person, the other ids that the store may know them by, or have forgotten."""
    listed = {person.id for person in batch.people}
    unlisted = {person for person in column(db, "SELECT id FROM people") if person not in listed}
    names = Counter(person.name for person in batch.people if person.name)
    meant = {person.name: person.id for person in batch.people if names[person.name] == 1}
    meant |= {alias: person for alias, person in batch.aliases.items() if person}

    households = defaultdict(list)
    for person in batch.people:
        if person.email:
            households[person.email].append(person)
    meant |= {address: home[0].id for address, home in households.items() if len(home) == 1}
    for address in unlisted:
        if home := households.get(address.lower()):
            (name,) = column(db, "SELECT name FROM people WHERE id = ?", [address])
            meant[address] = next((each for each in home if each.name == name), home[0]).id

    found = defaultdict(list)
    candidates = meant.keys() - listed
    for other in sorted((candidates & unlisted) | forgotten_among(db, candidates)):
        found[meant[other]].append(other)
    return found


def _choose(
    person: str, known: list[str], stored: Mapping[str, _Stored], stakes: set[str]
) -> str | None:
    """Which of a person's stored ids to keep, if any.

    It is the files' own id, unless the store lacks it or has used it with other capitals.
    """

    def rank(other: str) -> tuple[bool, ...]:
        is_same = other.lower() == person.lower()
        row = stored[other]
        return row.present, not row.is_from_files, is_same and other in stakes, other == person

    # A platform's id is not taken over for the sake of a name.
    fitting = [
        each for each in known if each == person or stored[each].is_from_files or "@" in each
    ]
    return max(fitting, key=rank, default=None)


def _renamed(batch: Batch, ids: Mapping[str, str]) -> Batch:
    def now(person: str) -> str:
        return ids.get(person, person)

    return replace(
        batch,
        friendships=[Friendship(now(a), now(b), mutual) for a, b, mutual in batch.friendships],
        interactions=[
            Interaction(now(row[0]), now(row[1]), *row[2:]) for row in batch.interactions
        ],
        interests=[Interest(now(row[0]), *row[1:]) for row in batch.interests],
        attendance=[Attendance(now(row[0]), *row[1:]) for row in batch.attendance],
    )


_STORED = """
    SELECT id, name, present, origin FROM people WHERE id IN (SELECT value FROM json_each(?))
"""
_STAKES = """
    SELECT value FROM json_each(?) WHERE value IN (
        SELECT person FROM members
            WHERE coalesce(consent, paused_until, timezone, balance) IS NOT NULL OR hidden
        UNION SELECT person FROM topics
        UNION SELECT person FROM relations
        UNION SELECT other FROM relations
        UNION SELECT person FROM busy_times
        UNION SELECT person FROM free_times
        UNION SELECT person FROM calendars
        UNION SELECT person FROM standing_answers
        UNION SELECT person FROM participants JOIN rounds ON round = rounds.id
            WHERE part IN ('in', 'waiting') AND stage = 'asking'
        UNION SELECT host FROM series
        UNION SELECT host FROM events WHERE stage IN ('draft', 'poll', 'open')
        UNION SELECT person FROM invitations JOIN events ON event = events.id
            WHERE stage IN ('draft', 'poll', 'open', 'choosing')
    )
"""
