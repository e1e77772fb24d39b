"""The part of a sync that writes signals: stage a batch, make it live, sweep the old one away."""

import json
from collections.abc import Callable, Iterable, Mapping
from hashlib import blake2b

from sqlite_utils import Database

from bot.scoring.signals import Signals, Table
from bot.store.community.bulk import ROWS_A_WRITE, ShortWrites, chunks, with_rows
from bot.store.community.people import PERSONAL, is_forgotten, prefix_range
from bot.store.community.state import revise
from connectors.records import Batch


class BatchWriter:
    """Only one may be at work on a store, since it deletes every batch that is not live."""

    def __init__(self, db: Database, origin: str, writes: ShortWrites, stopped: Callable[[], bool]):
        self._db, self._origin, self._writes, self._stopped = db, origin, writes, stopped

    def cursors(self) -> dict[str, str]:
        query = "SELECT name, value FROM cursors WHERE origin = ?"
        return dict(self._db.execute(query, [self._origin]).fetchall())

    def store(self, batch: Batch, signals: Signals) -> None:
        """The batch, its cursors and what it retires take effect together, or not at all."""
        count = sum(len(table.person) for table in signals)
        digest = blake2b(json.dumps(signals).encode(), digest_size=16).hexdigest()
        old = self._db.execute(
            "SELECT id, digest FROM batches WHERE live = 1 AND scope = ? AND origin = ?",
            [batch.scope, self._origin],
        ).fetchone()
        outdated = {each for prefix in batch.retires for each in self._live_under(prefix)}
        staged = None
        if old and old[1] == digest:
            outdated.discard(old[0])
        else:
            outdated.update([old[0]] if old else [])
            staged = self._stage(batch.scope, digest, signals) if count else None
        if self._stopped() or not (staged or outdated or batch.cursors):
            return
        with self._writes.transaction():
            self._retire(outdated)
            if staged and not self._is_of_forgotten(batch.scope):
                self._db.execute("UPDATE batches SET live = 1 WHERE id = ?", [staged])
                revise(self._db)
            self._move_cursors(batch.cursors)

    def retire_all_but(self, scopes: set[str]) -> None:
        query = "SELECT id, scope FROM batches WHERE live = 1 AND origin = ?"
        live = self._db.execute(query, [self._origin]).fetchall()
        with self._writes.transaction():
            self._retire({batch for batch, scope in live if scope not in scopes})

    def sweep(self) -> None:
        for (batch,) in self._db.execute("SELECT id FROM batches WHERE live = 0").fetchall():
            for table in Signals._fields:
                some = f"SELECT rowid FROM {table} WHERE batch = ? LIMIT {ROWS_A_WRITE}"
                while self._db.execute(f"SELECT EXISTS ({some})", [batch]).fetchone()[0]:
                    if self._stopped():
                        return
                    with self._writes.transaction():
                        self._db.execute(f"DELETE FROM {table} WHERE rowid IN ({some})", [batch])
            with self._writes.transaction():
                self._db.execute("DELETE FROM batches WHERE id = ?", [batch])

    def _live_under(self, prefix: str) -> list[int]:
        query = "SELECT id FROM batches WHERE live = 1 AND scope >= ? AND scope < ? AND origin = ?"
        return [row[0] for row in self._db.execute(query, [*prefix_range(prefix), self._origin])]

    def _stage(self, scope: str, digest: str, signals: Signals) -> int:
        with self._writes.transaction():
            batch: int = self._db.execute(
                "INSERT INTO batches (origin, scope, digest) VALUES (?, ?, ?) RETURNING id",
                [self._origin, scope, digest],
            ).fetchone()[0]
        for name in Signals._fields:
            self._insert(batch, name, getattr(signals, name))
        return batch

    def _insert(self, batch: int, name: str, table: Table) -> None:
        # Someone may have been erased since the sync gave out numbers.
        still_here = " AND ".join(
            f"EXISTS (SELECT 1 FROM people WHERE number = new.{column})"
            for column in ("person", "other")
            if column in table._fields
        )
        sql = f"INSERT INTO {name} SELECT {batch}, * FROM new WHERE {still_here}"
        for chunk in chunks(len(table.person)):
            if self._stopped():
                return
            rows = list(zip(*(column[chunk] for column in table), strict=True))
            with self._writes.transaction():
                with_rows(self._db, table._fields, rows, sql)

    def _retire(self, batches: Iterable[int]) -> None:
        if ids := sorted(batches):
            sql = "UPDATE batches SET live = 0 WHERE id IN (SELECT value FROM json_each(?))"
            self._db.execute(sql, [json.dumps(ids)])
            revise(self._db)

    def _move_cursors(self, cursors: Mapping[str, str | None]) -> None:
        moves = {name: value for name, value in cursors.items() if not self._is_of_forgotten(name)}
        if moves:
            values = [self._origin, json.dumps(moves)]
            self._db.execute(
                "DELETE FROM cursors WHERE origin = ? AND name IN (SELECT key FROM json_each(?))",
                values,
            )
            self._db.execute(
                "INSERT INTO cursors SELECT ?, key, value FROM json_each(?) WHERE value NOT NULL",
                values,
            )

    def _is_of_forgotten(self, name: str) -> bool:
        return name.startswith(PERSONAL) and is_forgotten(self._db, name.split("/")[1])
