"""Letting a sync go on past a channel or a member that cannot be read."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from connectors.errors import AccessDenied, ConnectorError
from connectors.records import Batch
from connectors.text import one_line, some

log = logging.getLogger(__name__)

_MOST_NAMED = 5


class Skips:
    """What one sync has passed over, and why."""

    def __init__(self, probe: Callable[[], object]) -> None:
        """`probe` makes a request that fails only in an outage or with a dead token."""
        self._probe = probe
        self._names: defaultdict[str, dict[str, None]] = defaultdict(dict)

    @contextmanager
    def on_fault(self, name: str) -> Iterator[None]:
        """Note a failure of the block and go on. If the whole platform is down, raise."""
        try:
            yield
        except AccessDenied:
            raise
        except Exception as error:
            self._probe()
            self._names[cause_of(error)][one_line(name)] = None

    def report(self) -> Iterator[Batch]:
        """One warning for each cause, in a batch that holds nothing else."""
        warnings = [
            f"The sync skipped {some(list(names), shown=_MOST_NAMED)}, and kept what it knew "
            f"before. {cause}"
            for cause, names in self._names.items()
        ]
        if warnings:
            yield Batch("skipped", warnings=warnings)


def cause_of(error: Exception) -> str:
    """A sentence for the admin. Only a `ConnectorError` is quoted, as it holds no token.

    Any other error goes to the log in full.
    """
    if isinstance(error, ConnectorError):
        return str(error)
    log.warning("An answer could not be read.", exc_info=error)
    return f"The answer could not be read ({type(error).__name__})."
