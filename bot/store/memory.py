"""Small things that a connector, or the bot itself, keeps between runs."""

from collections.abc import Iterator, MutableMapping

from sqlite_utils import Database

from bot.store.community.people import PERSONAL
from bot.store.database import Store, column, transaction, upsert


class Memory(MutableMapping[str, str]):
    """Any thread may use it. It opens the store only when first asked."""

    def __init__(self, store: Store, owner: str) -> None:
        self._store, self._owner = store, owner

    def __getitem__(self, key: str) -> str:
        sql = "SELECT value FROM memory WHERE owner = ? AND key = ?"
        for value in column(self._store.db, sql, [self._owner, key]):
            return str(value)
        raise KeyError(key)

    def __setitem__(self, key: str, value: str) -> None:
        with transaction(self._store.db):
            upsert(self._store.db, "memory", {"owner": self._owner, "key": key, "value": value})

    def __delitem__(self, key: str) -> None:
        with transaction(self._store.db):
            sql = "DELETE FROM memory WHERE owner = ? AND key = ?"
            if not self._store.db.execute(sql, [self._owner, key]).rowcount:
                raise KeyError(key)

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys())

    def __len__(self) -> int:
        return len(self._keys())

    def _keys(self) -> list[str]:
        return column(self._store.db, "SELECT key FROM memory WHERE owner = ?", [self._owner])


def erase(db: Database, person: str) -> None:
    db.execute("DELETE FROM memory WHERE instr(key, ?) = 1", [f"{PERSONAL}{person}/"])


def guest_list_was_promised_hidden(db: Database) -> bool:
    """True of a community that is older than the guest lists which guests can see."""
    return bool(column(db, "SELECT 1 FROM memory WHERE owner = 'bot' AND key = 'guest list'"))
