"""An open page asks for itself again every few seconds. Mostly the answer is `304 Not Modified`."""

from datetime import datetime

from flask import Response, abort, g, request
from werkzeug.http import generate_etag

from bot.domain.fingerprint import fingerprint

HEADER = "X-Refresh"
TOTALS_SECONDS = 30


def is_refresh() -> bool:
    return HEADER in request.headers


def skip_unless_changed(*shown: object) -> None:
    """For a page that is costly to make, and changes only with what is `shown`."""
    g.version = fingerprint(shown)
    if is_refresh() and request.headers[HEADER] == g.version:
        abort(Response(status=304))


def skip_if_recent(now: datetime, *shown: object) -> None:
    """For totals that take the whole store to count."""
    skip_unless_changed(now.timestamp() // TOTALS_SECONDS, *shown)


def versioned(response: Response) -> Response:
    """The browser repeats the header's value when it asks again."""
    if not is_refresh() or response.status_code != 200:
        return response
    version = response.headers[HEADER] = g.get("version") or generate_etag(response.get_data())
    return Response(status=304) if request.headers[HEADER] == version else response
