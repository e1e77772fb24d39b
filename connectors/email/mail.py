"""One incoming mail, however it is encoded. Nothing here trusts it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from email import message_from_bytes
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message
from email.utils import getaddresses
from functools import cached_property

from connectors.email.addresses import sendable_address
from connectors.email.markup import html_to_text
from connectors.text import one_line

LONGEST_HEADER = 4000
LONGEST_PART = 200_000
MOST_PARTS = 100

_FORWARD = "fwd?|wg|tr|rv|enc|vb|doorst|转发|轉寄|転送"
_REPLY = "re|aw|sv|vs|antw|odp|res|r|rif|ynt|atb|vá|ré|απ|отв|ответ|回复|回覆|答复|返信|회신"
_PREFIX = re.compile(rf"(?i)(?:\[[^\]]*\] ?)*(?:({_FORWARD})|{_REPLY}) ?(?:\[\d+\])? ?[:：]")


class _Part(Message):
    """With limits, so that no mail keeps the parser busy for long."""

    _attached = 0

    def set_raw(self, name: str, value: str) -> None:
        if len(value) > LONGEST_HEADER:  # of a long thread's references, the last count most
            value = f"{value[: LONGEST_HEADER // 2]} {value[-LONGEST_HEADER // 2 :]}"
        super().set_raw(name, value)

    def attach(self, payload: Message | str) -> None:
        self._attached += 1
        if self._attached <= MOST_PARTS:
            super().attach(payload)


class Mail:
    def __init__(self, content: bytes) -> None:
        # The older of Python's two parsers, which raises nothing for a broken header.
        self._message = message_from_bytes(content, _Part)

    def header(self, name: str) -> str:
        """Every header of that name, as it stands."""
        found = (value for each, value in self._message.raw_items() if each.lower() == name.lower())
        raw = " ".join(" ".join(found).split())[: 2 * LONGEST_HEADER]
        return _decode(raw.encode(errors="surrogateescape"), None)

    def has(self, name: str) -> bool:
        return name in self._message

    @cached_property
    def id(self) -> str:
        """Empty unless it is fit to be repeated in a header."""
        found = re.search(r"<[!-;=?-~]{1,250}>", self.header("Message-ID"))
        return found[0] if found else ""

    @cached_property
    def sender(self) -> str:
        """What the From line claims. Empty unless it names exactly one address."""
        senders = self._addresses("From")
        return senders[0][1] if len(senders) == 1 else ""

    @property
    def sender_name(self) -> str:
        return _words(self._addresses("From")[0][0]) if self.sender else ""

    def recipients(self, header: str) -> list[str]:
        return [address for _, address in self._addresses(header)]

    @cached_property
    def subject(self) -> str:
        return _words(self.header("Subject"))

    @property
    def subject_is_borrowed(self) -> bool:
        """It begins with "Re:" or "Fwd:", in some language."""
        return bool(_PREFIX.match(self.subject))

    @property
    def is_forward(self) -> bool:
        prefix = _PREFIX.match(self.subject)
        return bool(prefix and prefix[1])

    @cached_property
    def thread(self) -> str:
        """The ids of the mails before it, the latest first."""
        references = reversed(_words(self.header("References")).split())
        return " ".join([_words(self.header("In-Reply-To")), *references]).strip()

    @cached_property
    def body(self) -> str:
        """The text of the mail itself, and not of anything attached to it."""
        shown = [part for part in _own_parts(self._message) if not _file_name(part)]
        plain, html = (
            next((part for part in shown if part.get_content_type() == kind), None)
            for kind in ("text/plain", "text/html")
        )
        text = "" if plain is None else _plain_text(plain)
        return text if text.strip() or html is None else html_to_text(_text(html))

    @cached_property
    def calendar(self) -> str:
        for part in _own_parts(self._message):
            is_named_so = _file_name(part).lower().endswith(".ics")
            if is_named_so or part.get_content_type() in ("text/calendar", "application/ics"):
                return _text(part)
        return ""

    @cached_property
    def delivery_report(self) -> str:
        """The part of a bounce that is meant for programs, if it has one."""
        reports = (
            part.get_payload()
            for part in self._message.walk()
            if part.get_content_type().endswith("delivery-status") and part.is_multipart()
        )
        blocks = [block for each in reports for block in each]
        return "\n".join(
            "\n".join([*(f"{name}: {value}" for name, value in block.items()), _text(block)])
            for block in blocks
            if isinstance(block, Message)
        )

    def everything(self) -> str:
        """All its headers and all its text, with those of any mail that it encloses."""
        return "\n".join(
            "\n".join([*(str(value) for _, value in part.raw_items()), _text(part)])
            for part in self._message.walk()
        )

    def _addresses(self, header: str) -> list[tuple[str, str]]:
        pairs = getaddresses([self.header(header)[:400]])  # it recurses for each bracket
        return [(name, sendable_address(address)) for name, address in pairs if "@" in address]


def _own_parts(part: Message) -> Iterator[Message]:
    if part.get_content_maintype() == "multipart" and part.is_multipart():
        for child in part.get_payload():
            if isinstance(child, Message):
                yield from _own_parts(child)
    else:
        yield part


def _file_name(part: Message) -> str:
    try:
        return part.get_filename() or ""
    except ValueError:
        return "unreadable"


def _plain_text(part: Message) -> str:
    text = _text(part).replace("\r\n", "\n")
    if str(part.get_param("format", "")).lower() != "flowed":
        return text
    # A line that ends in a blank goes on in the next (RFC 3676).
    joint = "" if str(part.get_param("delsp", "")).lower() == "yes" else " "
    return re.sub(r"(?m)^(?!>|-- $)(.*) \n(?=[^>\n])", rf"\1{joint}", text)


def _text(part: Message) -> str:
    content = part.get_payload(decode=True)
    if not isinstance(content, bytes):
        return ""
    return _decode(content[:LONGEST_PART], part.get_content_charset())


def _words(header: str) -> str:
    """With its encoded words decoded."""
    try:
        pieces = decode_header(header)
    except HeaderParseError:
        return one_line(header)
    return one_line(
        "".join(
            piece if isinstance(piece, str) else _decode(piece, charset or "raw-unicode-escape")
            for piece, charset in pieces
        )
    )


def _decode(content: bytes, charset: str | None) -> str:
    """A charset may be missing, unknown or untrue."""
    for each in filter(None, (charset, "utf-8")):
        with suppress(LookupError, ValueError):
            return content.decode(each)
    return content.decode("cp1252", "replace")
