"""What the connector keeps in the store about a person, where their `forget me` erases it."""

from collections.abc import MutableMapping
from datetime import datetime


class Notes:
    """Notes of one kind. Each is a time, kept by a person and a subject such as a room."""

    def __init__(self, memory: MutableMapping[str, str], kind: str) -> None:
        self._memory = memory
        self._infix = f"/matrix {kind}/"  # no id holds a space

    def get(self, person: str, subject: str = "") -> datetime | None:
        noted = self._memory.get(self._key(person, subject))
        return datetime.fromisoformat(noted) if noted else None

    def put(self, person: str, subject: str, time: datetime) -> None:
        self._memory[self._key(person, subject)] = time.isoformat()

    def remove(self, person: str, subject: str = "") -> None:
        self._memory.pop(self._key(person, subject), None)

    def oldest_first(self) -> dict[tuple[str, str], datetime]:
        found = {}
        for key in list(self._memory):
            person, infix, subject = key.removeprefix("person/").partition(self._infix)
            if infix and (time := self.get(person, subject)):
                found[person, subject] = time
        return dict(sorted(found.items(), key=lambda note: note[1]))

    def _key(self, person: str, subject: str) -> str:
        return f"person/{person}{self._infix}{subject}"
