"""The admin uploads the member list, sees how it was read, corrects that, and confirms it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from flask import Blueprint, abort, render_template, request, url_for
from flask.typing import ResponseReturnValue

from bot.domain.fingerprint import fingerprint
from bot.engine import ticks
from bot.errors import UsageError
from bot.store.community.forecast import Forecast, forecast
from bot.store.community.state import FILES
from bot.store.community.sync import ReadAhead, Unconfirmed, sync
from bot.web import fields
from bot.web.acting import say, show
from bot.web.site import Outcome, site
from connectors.errors import ConnectorError
from connectors.files import KINDS, MEANINGS, POSSIBLE, Correction
from connectors.files.upload import Upload
from connectors.records import Batch

routes = Blueprint("member_list", __name__, url_prefix="/admin/members")


@dataclass(frozen=True)
class Reading:
    """It is also a `Source`."""

    upload: Upload
    batches: list[Batch]

    def read(self, cursors: Mapping[str, str]) -> Iterator[Batch]:
        return iter(self.batches)


@routes.get("")
def page() -> ResponseReturnValue:
    upload, own_list = site().uploads.get(), site().own_list
    shown: dict[str, object] = {"upload": upload, "in_use": own_list and own_list.uploaded()}
    if upload:
        reading = _read(upload)
        accounts = [batch.account for batch in reading.batches if batch.account]
        ahead = _forecast(reading)
        shown |= {
            "tables": [table for account in accounts for table in account.tables],
            "unread": [each for account in accounts for each in account.unread],
            "warnings": [line for batch in reading.batches for line in batch.warnings],
            "ahead": ahead,
            "version": _version(upload),
            "missed_version": _version(ahead.departures.missed),
        }
    with site().engine.services.reading() as turn:
        vocabulary = {"KINDS": KINDS, "MEANINGS": MEANINGS, "POSSIBLE": POSSIBLE}
        return render_template("member_list.html", name=turn.distinct_name, **shown, **vocabulary)


@routes.post("/<any(upload, correct, confirm, discard):action>")
def change(action: str) -> ResponseReturnValue:
    step = {"upload": _upload, "correct": _correct, "confirm": _confirm, "discard": _discard}
    try:
        outcome = step[action]()
    except Unconfirmed:
        outcome = Outcome(say("list_short"), failed=True)
    except (ConnectorError, UsageError) as error:
        outcome = Outcome(str(error), failed=True)
    return show(outcome, url_for("member_list.page"))


def _upload() -> Outcome:
    """An earlier upload goes first, so that nobody confirms it in the belief that it is this."""
    site().uploads.take()
    sent = [
        (file.filename, file.read()) for file in request.files.getlist("files") if file.filename
    ]
    return _keep(Upload.of(sent or abort(400)))


def _correct() -> Outcome:
    """Only what the admin has changed is a correction. The rest stays a guess."""
    upload, form = _on_screen(), request.form
    given = [
        Correction(heading, meaning, form["table"])
        for heading, was, meaning in zip(*map(form.getlist, ("heading", "was", "is")), strict=False)
        if meaning != was
    ]
    # Another kind of table has other columns.
    given = [each for each in given if not each.heading] or given
    return _keep(replace(upload, columns=(*upload.columns, *map(str, given))))


def _keep(upload: Upload) -> Outcome:
    _forecast(_read(upload))
    site().uploads.put(upload)
    return Outcome(say("list_read"))


def _confirm() -> Outcome:
    """The tick holds only for the people whom the page showed as missing."""
    engine, own_list, reading = site().engine, site().own_list, _read(_on_screen())
    missed = _forecast(reading).departures.missed
    confirmed = fields.given("left") and fields.text("left") == _version(missed)
    if own_list:
        own_list.use(reading.upload)
    services = engine.services
    source = site().source if own_list else reading
    assert source
    report = sync(services.store.db, source, _origin(), services.clock(), confirmed=confirmed)
    ticks.see_off_the_departed(services)
    engine.on_work()
    site().uploads.take()
    return Outcome(say("list_synced", report))


def _discard() -> Outcome:
    site().uploads.take()
    return Outcome(say("list_discarded"))


def _on_screen() -> Upload:
    upload = site().uploads.get()
    if upload is None or request.form["version"] != _version(upload):
        raise UsageError(say("list_gone"))
    return upload


def _read(upload: Upload) -> Reading:
    settings = site().engine.services.settings
    return Reading(upload, upload.read(settings.timezone, settings.environment))


def _forecast(reading: Reading) -> Forecast:
    services = site().engine.services
    db = services.store.db
    return forecast(db, ReadAhead(reading, db), _origin(), services.clock())


def _origin() -> str:
    return (site().own_list and site().engine.services.settings.connector) or FILES


def _version(shown: Upload | list[str]) -> str:
    held = (shown.files, shown.columns) if isinstance(shown, Upload) else sorted(shown)
    return fingerprint(held)
