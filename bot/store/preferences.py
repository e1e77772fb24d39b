"""The topics and people that members have named, and their own balance."""

from collections import defaultdict
from typing import Literal

from sqlite_utils import Database

from bot.domain.people import Preferences
from bot.store.database import column, upsert

Kind = Literal["like", "dislike", "friend", "avoid", "partner"]
TOPIC_KINDS = ("like", "dislike")


def add(db: Database, person: str, kind: Kind, value: str) -> None:
    """Store a preference in place of any that it contradicts, as a like does a dislike."""
    if kind in TOPIC_KINDS:
        upsert(db, "topics", {"person": person, "topic": value, "kind": kind})
        return
    db.execute(
        """DELETE FROM relations WHERE person = :person AND (
               (other = :other AND 'avoid' IN (kind, :kind))
               OR (kind = :kind AND kind = 'partner'))""",
        {"person": person, "other": value, "kind": kind},
    )
    upsert(db, "relations", {"person": person, "kind": kind, "other": value})


def remove(db: Database, person: str, kind: Kind, value: str) -> bool:
    table, name = ("topics", "topic") if kind in TOPIC_KINDS else ("relations", "other")
    sql = f"DELETE FROM {table} WHERE person = ? AND kind = ? AND {name} = ?"
    return db.execute(sql, [person, kind, value]).rowcount > 0


def is_known_topic(db: Database, topic: str) -> bool:
    """Whether anyone here has named it, to the bot or in a list of their interests."""
    sql = """SELECT EXISTS (SELECT 1 FROM topics WHERE topic = lower(:topic))
                 OR EXISTS (SELECT 1 FROM interests
                            WHERE kind = 'declared' AND phrase = :topic COLLATE NOCASE)"""
    return bool(column(db, sql, {"topic": topic})[0])


def foes(db: Database, person: str) -> frozenset[str]:
    sql = """SELECT other FROM relations WHERE person = :person AND kind = 'avoid'
             UNION SELECT person FROM relations WHERE other = :person AND kind = 'avoid'"""
    return frozenset(column(db, sql, {"person": person}))


def avoidances(db: Database) -> set[tuple[str, str]]:
    return set(db.execute("SELECT person, other FROM relations WHERE kind = 'avoid'"))


def of(db: Database, person: str) -> Preferences:
    return load(db, person).get(person, Preferences())


def load(db: Database, only: str | None = None) -> dict[str, Preferences]:
    said: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    who, parameters = ("person = :only", {"only": only}) if only else ("1", {})
    for person, kind, value in db.execute(
        f"SELECT person, kind, topic FROM topics WHERE {who} "
        f"UNION ALL SELECT person, kind, other FROM relations WHERE {who}",
        parameters,
    ):
        said[person][kind].append(value)
    balances: dict[str, float] = dict(
        db.execute(f"SELECT person, balance FROM members WHERE {who} AND balance >= 0", parameters)
    )
    return {
        person: Preferences(
            likes=tuple(said[person]["like"]),
            dislikes=tuple(said[person]["dislike"]),
            friends=frozenset(said[person]["friend"]),
            avoids=frozenset(said[person]["avoid"]),
            partner=next(iter(said[person]["partner"]), None),
            balance=balances.get(person),
        )
        for person in sorted(said.keys() | balances.keys())
    }
