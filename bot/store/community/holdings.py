"""What syncs have stored about one person, for them to read."""

from sqlite_utils import Database

from bot.domain.people import Holdings
from bot.store.community.loading import COUNTED
from bot.store.community.people import read_attributes
from bot.store.database import snapshot

SHOWN = 10


def holdings(db: Database, person: str) -> Holdings:
    with snapshot(db):
        number, *stored = db.execute(
            "SELECT number, attributes, file_attributes FROM people WHERE id = ?", [person]
        ).fetchone() or [None]

        def phrases(condition: str) -> tuple[str, ...]:
            query = f"""
                SELECT phrase FROM interests INDEXED BY interests_by_person
                WHERE person = ? AND {condition} AND {COUNTED}
                GROUP BY phrase ORDER BY abs(total(weight)) DESC, phrase LIMIT {SHOWN}
            """
            return tuple(phrase for (phrase,) in db.execute(query, [number]))

        def count(what: str, table: str, whose: str = "person = :me") -> int:
            query = f"SELECT {what} FROM {table} WHERE ({whose}) AND +{COUNTED}"
            return round(float(db.execute(query, {"me": number}).fetchone()[0]))

        return Holdings(
            interests=phrases("weight > 0 AND kind NOT IN ('post', 'channel')"),
            dislikes=phrases("weight < 0"),
            words=phrases("weight > 0 AND kind = 'post'"),
            attributes=read_attributes(*stored),
            friends=count(
                "count(DISTINCT iif(person = :me, other, person))",
                "friendships",
                "person = :me OR (other = :me AND mutual)",
            ),
            interactions=count("total(amount)", "interactions"),
            events=count("count(DISTINCT event)", "attendance"),
        )
