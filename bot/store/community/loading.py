"""From the store's tables to a community in memory."""

from dataclasses import replace

from sqlite_utils import Database

from bot.scoring.community import Community, Members
from bot.scoring.signals import Attendances, Friendships, Interactions, Interests, Signals
from bot.store.community.bulk import read_columns
from bot.store.community.people import read_attributes
from bot.store.community.state import FILES, last_sync
from bot.store.database import snapshot

COUNTED = f"""batch IN (
    SELECT id FROM batches AS one WHERE live = 1 AND NOT (origin = '{FILES}' AND EXISTS (
        SELECT 1 FROM batches WHERE live = 1 AND scope = one.scope AND origin != '{FILES}')))"""
"""Where an export and its platform cover the same scope, only the platform's batch counts."""


def load_community(db: Database) -> Community:
    with snapshot(db):
        numbers, ids, *stored = read_columns(
            db, "people", ("number", "id", "attributes", "file_attributes"), "present"
        )
        signals = Signals(
            Friendships(*read_columns(db, "friendships", Friendships._fields, COUNTED)),
            Interactions(*read_columns(db, "interactions", Interactions._fields, COUNTED)),
            Interests(*read_columns(db, "interests", Interests._fields, COUNTED)),
            Attendances(*read_columns(db, "attendance", Attendances._fields, COUNTED)),
        )
        synced = last_sync(db)
        mark = db.execute("SELECT coalesce(max(mark), 0) FROM roster_changes").fetchone()[0]
    members = Members(numbers, ids, list(map(read_attributes, *stored)))
    return replace(Community.build(members, signals, synced and synced.started), mark=mark)


def with_roster_changes(db: Database, community: Community) -> Community:
    """The community with everyone admitted or erased since it was loaded. It takes milliseconds."""
    changes = db.execute(
        "SELECT person, id, present, attributes, file_attributes "
        "FROM roster_changes LEFT JOIN people ON number = person WHERE mark > ? ORDER BY mark",
        [community.mark],
    ).fetchall()
    return community.amended(
        {person: read_attributes(*stored) for _, person, present, *stored in changes if present},
        gone=[number for number, _, present, *_ in changes if not present],
    )
