"""From a file's bytes to its text."""

import codecs
import gzip
import io
import re

from connectors.errors import BadInput
from connectors.files import limits
from connectors.files.table import Origin, quote
from connectors.files.tree import reading

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Western languages set their accented letters among plain ones, and use none of five bytes.
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\x84\x86-\x90\x98-\x9f\xa1-\xff]{4}")
# The end of „Spaß“ or of « café » happens to be valid UTF-8 too.
_LETTER_THEN_PUNCTUATION = re.compile(rb"(?<=[A-Za-z])[\xc9-\xff][\x85\x91-\x97\xa0\xab\xbb]+")
_SAVE_AGAIN = 'Save the file as "CSV UTF-8".'


def gunzip(data: bytes, label: str) -> bytes:
    """Unpack gzip, going by the content: a browser may unpack a download and keep its name."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    with reading(label), gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
        data = stream.read(limits.FILE_BYTES + 1)
    limits.check_size(label, len(data), limits.FILE_BYTES)
    return data


def decode(data: bytes, origin: Origin) -> str:
    """UTF-8, UTF-16, UTF-32 or Windows-1252, with every kind of line end as `\\n`."""
    marked = _marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            before = error.object[: error.start].decode(error.encoding, "replace")
            cause = f"the text is not valid {error.encoding.upper()}. {_SAVE_AGAIN}"
            raise origin.error(before.count("\n") + 1, cause) from error
        text = _decode_western(data, error.start, origin)
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # A header is ASCII, so in UTF-16 every other byte of it is zero.
    if re.match(rb"([^\0]\0){2}", data):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(\0[^\0]){2}", data) else None


def _decode_western(data: bytes, first_fault: int, origin: Origin) -> str:
    if b"\0" in data[:200]:
        raise BadInput(f"{origin.label} is not a text file. {_SAVE_AGAIN}")
    if foreign := _NOT_WESTERN.search(data):
        line, _ = _line_at(data, max(foreign.start(), first_fault))
        raise origin.error(line, f"the encoding is neither UTF-8 nor Windows-1252. {_SAVE_AGAIN}")
    line, shown = _line_at(data, first_fault)
    if not _LETTER_THEN_PUNCTUATION.sub(b"", data).decode("utf-8", "ignore").isascii():
        raise origin.error(
            line, f"{quote(shown)} is not UTF-8, though other text here is. Type it again."
        )
    origin.warnings.append(
        f"{origin.label} is not UTF-8, so it was read as Windows-1252. "
        f'If line {line} should not have {quote(shown)}, save the file as "CSV UTF-8".'
    )
    return data.decode("cp1252")


def _line_at(data: bytes, position: int) -> tuple[int, str]:
    """The number of the line, and the word there as Windows-1252 has it."""
    before = (data[:position] + b".").splitlines()
    start = re.split(rb"[\s,;\"]", before[-1][-30:-1])[-1]
    end = re.split(rb"[\s,;\"]", data[position : position + 30])[0]
    return len(before), (start + end).decode("cp1252", "replace")
