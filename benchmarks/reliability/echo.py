"""The least that any bot must do: store a message durably, acknowledge it, and reply."""

import os
import sqlite3
import sys
import uuid

from connectors.messages import Outgoing
from tests.reliability.launcher import RelayConnector


def main() -> None:
    relay = RelayConnector(os.environ)
    db = sqlite3.connect("echo.db", isolation_level=None)
    db.executescript(
        "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; CREATE TABLE inbox (sender, text)"
    )
    print("Ready", file=sys.stderr, flush=True)
    while True:
        for message in relay.call("fetch", 1):
            db.execute("INSERT INTO inbox VALUES (?, ?)", [message.sender, message.text])
            relay.call("acknowledge", message.id)
            reply = Outgoing(uuid.uuid4().hex, message.sender, "confirmed", message.text)
            relay.send(reply)


if __name__ == "__main__":
    main()
