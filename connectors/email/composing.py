"""From a message to the bytes of a mail: text, HTML and, where there is one, a calendar part."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from email.header import Header
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import format_datetime, formataddr
from typing import NamedTuple
from urllib.parse import quote

from connectors.email.members import Member
from connectors.email.seals import Seals
from connectors.messages import Attachment, Outgoing
from connectors.text import one_line

# Folding a long message id would encode it, and no reply would then repeat its seal.
_POLICY = SMTP.clone(cte_type="7bit", refold_source="none")
_METHOD = re.compile(rb"(?m)^METHOD:(REQUEST|CANCEL)\r?$")


class Link(NamedTuple):
    label: str
    url: str


class Composer:
    def __init__(self, address: str, seals: Seals, say: Callable[..., str], site: str) -> None:
        self._address, self._seals, self._say = address, seals, say
        self._own_link = re.compile(rf"(?<!\S)({re.escape(site)}/[\w/?=&%#~.-]*[\w/=-])")

    def compose(self, message: Outgoing, reader: Member, parent: str = "") -> bytes:
        """`parent` is the id of the mail that this one answers."""
        links = [Link(label, self._mailto(reader, text)) for label, text in message.choices]
        stop = self._mailto(reader, "stop", lasting=True)
        mail = EmailMessage(_POLICY)
        self._add_headers(mail, message, reader, parent)
        mail.set_raw("List-Unsubscribe", f"<{stop}>")
        plain = self._say("plain", text=message.text, links=links)
        mail.set_content(plain, cte="quoted-printable")
        # In each line, every second piece is a link to the bot's own page. No other is one.
        paragraphs = [
            [self._own_link.split(line) for line in paragraph.split("\n")]
            for paragraph in message.text.split("\n\n")
        ]
        page = self._say(
            "html",
            kind=message.kind,
            title=message.title,
            paragraphs=paragraphs,
            links=links,
            stop=stop,
        )
        mail.add_alternative(page, subtype="html", cte="quoted-printable")
        if message.attachment:
            _attach(mail, message.attachment)
        return mail.as_bytes()

    def _add_headers(
        self, mail: EmailMessage, message: Outgoing, reader: Member, parent: str
    ) -> None:
        domain = self._address.rpartition("@")[2]
        token = self._seals.token(reader, message.key)
        subject = self._say("subject", kind=message.kind, title=message.title, text=message.text)
        mail.set_raw("From", formataddr((one_line(self._say("sender")), self._address)))
        mail.set_raw("To", reader.address)
        mail.set_raw("Subject", _encoded(one_line(subject)))
        mail["Date"] = format_datetime(datetime.now(UTC))
        mail.set_raw("Message-ID", f"<{token}@{domain}>")
        if parent:
            mail.set_raw("In-Reply-To", parent)
        # A provider may replace the id. Replies repeat the references too.
        mail.set_raw("References", f"<{token}.ref@{domain}> {parent}".strip())
        mail["Auto-Submitted"] = "auto-replied" if message.reply else "auto-generated"
        mail["X-Auto-Response-Suppress"] = "OOF, AutoReply"

    def _mailto(self, reader: Member, command: str, *, lasting: bool = False) -> str:
        subject = self._seals.link(reader, one_line(command), lasting=lasting)
        return f"mailto:{quote(self._address, safe='@')}?subject={quote(subject, safe='')}"


def _encoded(subject: str) -> str:
    """Left as it is, `=?utf-8?q?…?=` in a topic would be decoded, and with it any line break."""
    is_plain = subject.isascii() and "=?" not in subject
    return Header(subject, "us-ascii" if is_plain else "utf-8", header_name="Subject").encode()


def _attach(mail: EmailMessage, file: Attachment) -> None:
    """Most apps look for a request beside the text, and some only among the attachments."""
    method = _METHOD.search(file.content)
    if method and b"\nATTENDEE" in file.content:
        parameters = {"method": method[1].decode(), "charset": "UTF-8"}
        mail.add_alternative(file.content, "text", "calendar", params=parameters)
        mail.add_attachment(file.content, "application", "ics", filename=file.name)
    else:
        kind, _, subtype = file.media_type.partition("/")
        parameters = {"charset": "UTF-8"} if kind == "text" else {}
        mail.add_attachment(file.content, kind, subtype, filename=file.name, params=parameters)
