"""Handing a community that came from files to a connector that reads files itself."""

from sqlite_utils import Database

from bot.store.community.state import FILES
from bot.store.database import column, transaction


def take_over_from_files(db: Database, origin: str) -> None:
    """Move what files gave to this origin, unless it has synced before.

    Otherwise the same signals would count under both origins.
    """
    with transaction(db):
        if not column(db, "SELECT 1 FROM people WHERE origin = ? LIMIT 1", [origin]):
            for table in ("people", "batches"):
                db.execute(f"UPDATE {table} SET origin = ? WHERE origin = ?", [origin, FILES])
