"""The daemon's log, on standard error, with no token in it."""

import logging
from collections.abc import Mapping

from connectors.text import printable

SHORTEST_SECRET = 6


class Redacting(logging.Formatter):
    """Works on the finished line, so it covers tracebacks and other people's libraries."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S")
        self._environment = environment

    def format(self, record: logging.LogRecord) -> str:
        return printable(redact(super().format(record), self._environment))


def redact(text: str, environment: Mapping[str, str]) -> str:
    for name, value in environment.items():
        if name.endswith("_TOKEN") and len(value) >= SHORTEST_SECRET:
            text = text.replace(value, f"<{name}>")
    return text


def start_logging(environment: Mapping[str, str], level: int = logging.INFO) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(Redacting(environment))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for ours in ("bot", "connectors"):
        logging.getLogger(ours).setLevel(level)
    # It warns whenever a tick outlasts its second, which is no fault after downtime.
    logging.getLogger("apscheduler").setLevel(logging.ERROR)
