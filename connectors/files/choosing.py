"""Which of the tables that were found belong to the community, and as what."""

from connectors.errors import BadInput
from connectors.files import wording
from connectors.files.corrections import Corrections
from connectors.files.file_names import own_name
from connectors.files.finding import Found, Place, to_read_anyway
from connectors.files.meanings import KINDS
from connectors.files.recognising import Unrecognised, recognise
from connectors.files.table import Table


def recognise_all(found: Found, given: Corrections) -> None:
    """Whatever is not taken moves to `found.unread`."""
    alone = len(found.places) == 1
    corrected = {
        table: {} if table.kind == "chat" else given.meanings(table.origin.name, _headings(table))
        for table in found.tables()
    }
    given.check_used()
    for place, tables in list(found.places):
        try:
            for table in tables:
                _recognise(table, place, corrected[table], alone=alone)
        except BadInput as fault:
            is_corrected = any(corrected[table] for table in tables)
            # The first sheet of members.xlsx goes by the file's name, and may be only a cover.
            is_named = place.layout and place.origin.name.endswith(place.called)
            if alone or is_named or (is_corrected and not isinstance(fault, Unrecognised)):
                raise
            if isinstance(fault, Unrecognised) and not place.kind:
                found.leave(place, fault.brief, quietly=place.origin.name.lower().endswith(".txt"))
            else:
                found.fail(place, fault, is_fatal=found.is_strict)
    for place, tables in list(found.places):
        if len(found.places) > 1 and not (place.layout or place.kind):
            _leave_if_stray(found, place, tables[-1])


def _headings(table: Table) -> list[str]:
    return [column.heading for column in table.columns]


def _recognise(table: Table, place: Place, given: dict[int, str], *, alone: bool) -> None:
    if table.kind == "chat":
        return
    # A network or an address book comes with its kind.
    kind, table.kind = table.kind or place.kind, ""
    if place.kind:
        table.basis = "given"
    recognise(table, place.layout, given, kind, alone=alone)


def _leave_if_stray(found: Found, place: Place, table: Table) -> None:
    """Leave a table unread if it seems to lie among the community's files by chance."""
    name, others = place.origin.name, [each for each in found.tables() if each is not table]
    named = [each for each in others if each.basis == "named"]
    rival = next((each for each in named if each.kind == table.kind != "people"), None)
    is_text = name.lower().endswith(".txt") and table.kind != "chat"
    if is_text and (not table.header_line or len(table.columns) == 1) and table.kind == "people":
        cause = "it may be a note."
    elif table.kind == "people" and wording.NOT_PEOPLE.search(wording.words(own_name(name))):
        cause = "by its name, it is not about people."
    elif rival:
        cause = f"{rival.origin.label} gives {KINDS[table.kind]} already."
    elif named and "tightness" in map(wording.words, _headings(table)):
        cause = "it holds scores for solve."
    elif name.lower().endswith(".vcf") and any(each.kind == "chat" for each in others):
        if not any(name in text for chat in others for text in chat.origin.attachments):
            return
        cause = "it was only sent to the chat."
    else:
        return
    found.leave(place, f"{cause} {to_read_anyway(place, table.kind)}")
