"""Handing mail to the provider, in two steps, of which only the second can end in doubt."""

import re
import smtplib
from time import monotonic

from connectors.email import faults
from connectors.email.settings import Server
from connectors.errors import (
    BadInput,
    ConnectorError,
    Offline,
    OutcomeUnknown,
    OverQuota,
    Unreachable,
)

REUSE_SECONDS = 20
"""A batch of invitations shares one login, as providers limit logins too."""

_OVER_QUOTA = re.compile(
    r"(?i)\b[45]\.4\.5\b|\b4\.7\.28\b|(?:sending|daily|hourly|relay) (?:quota|limit)|rate.?limit|"
    r"too (?:many|much) (?:messages|e?mail)"
)
_LOGIN_NEEDED = 530


class Smtp:
    """One connection, for one thread."""

    def __init__(self, server: Server, sender: str) -> None:
        self._server, self._sender = server, sender
        self._link: smtplib.SMTP | None = None
        self._last_used = 0.0

    def begin(self, recipient: str) -> None:
        """Log in, and name the sender and the recipient. If this fails, nothing was sent."""
        try:
            link = self._name_sender()
            self._expect(link.rcpt(recipient), 250, 251)
            self._expect(link.docmd("DATA"), 354)
        except OSError as error:
            self.close()
            raise faults.out_of_reach(self._server, error) from None

    def finish(self, mail: bytes) -> None:
        """`mail` has lines that end in CRLF, the last one included."""
        assert self._link, "`begin` comes first"
        try:
            self._link.send(re.sub(rb"(?m)^\.", b"..", mail) + b".\r\n")
            reply = self._link.getreply()
        except OSError:
            reply = (-1, b"")
        if not 200 <= reply[0] < 600:
            self.close()
            raise OutcomeUnknown(f"{self._server} did not say whether it took the mail.")
        self._expect(reply, 250)
        self._last_used = monotonic()

    def check(self) -> bool:
        """Log in and name the sender, but send nothing. False if the server asks for no login."""
        try:
            return self._name_sender().has_extn("auth")
        except OSError as error:
            raise faults.out_of_reach(self._server, error) from None
        finally:
            self.close()

    def close(self) -> None:
        link, self._link = self._link, None
        if link:
            link.close()

    def _name_sender(self) -> smtplib.SMTP:
        link = self._reusable() or self._log_in()
        code, said = link.mail(self._sender)
        if code == 250:
            return link
        refusal = self._refusal(code, said)
        if isinstance(refusal, OverQuota | BadInput):
            raise refusal
        if code < 500:
            raise Offline(str(refusal))
        raise BadInput(f"{refusal} EMAIL_ADDRESS must be one that EMAIL_USER may send from.")

    def _reusable(self) -> smtplib.SMTP | None:
        # A mail that was begun and never finished must not be continued by the next.
        fresh, self._last_used = monotonic() - self._last_used < REUSE_SECONDS, -REUSE_SECONDS
        try:
            if self._link and fresh and self._link.rset()[0] == 250:
                return self._link
        except OSError:
            pass
        self.close()
        return None

    def _log_in(self) -> smtplib.SMTP:
        server = self._server
        where = (server.host, server.port, self._sender.rpartition("@")[2])
        link = self._link = (
            smtplib.SMTP_SSL(*where, timeout=faults.CONNECT_SECONDS, context=server.tls())
            if server.tls_at_once
            else smtplib.SMTP(*where, timeout=faults.CONNECT_SECONDS)
        )
        link.ehlo_or_helo_if_needed()
        if not server.tls_at_once and link.has_extn("starttls"):
            link.starttls(context=server.tls())
            link.ehlo()
        elif not (server.tls_at_once or server.on_loopback):
            self.close()
            raise faults.without_tls(server)
        assert link.sock
        link.sock.settimeout(faults.ANSWER_SECONDS)
        if link.has_extn("auth"):
            self._authenticate(link)
        return link

    def _authenticate(self, link: smtplib.SMTP) -> None:
        server, ways = self._server, link.esmtp_features["auth"].upper().split()
        if "PLAIN" in ways:
            code, said = link.docmd("AUTH", f"PLAIN {server.plain_login}")
        elif {"LOGIN", "CRAM-MD5"} & set(ways) and f"{server.user}{server.password}".isascii():
            try:
                code, said = link.login(server.user, server.password)
            except smtplib.SMTPAuthenticationError as error:
                code, said = error.smtp_code, server.quote(error.smtp_error).encode()
        else:
            code, said = 504, f"it takes only {', '.join(ways)}".encode()
        if code != 235:
            self.close()
            if code >= 500:
                raise faults.login_refused(server, said)
            raise Offline(f"{server} takes no login for now: {server.quote(said)}.")

    def _expect(self, reply: tuple[int, bytes], *good: int) -> None:
        if reply[0] not in good:
            raise self._refusal(*reply)

    def _refusal(self, code: int, said: bytes) -> ConnectorError:
        self.close()
        words = self._server.quote(said)
        if _OVER_QUOTA.search(words):
            return OverQuota(
                f"Mail is waiting, as {self._server} takes no more for now. "
                "If this happens often, lower EMAIL_DAILY_LIMIT."
            )
        # The server's words reach the log, where no member's address belongs.
        words = re.sub(r"[^\s<]+@[^\s>]+", "…", words)
        text = f"{self._server}, the server in EMAIL_SMTP, answered {code} {words}."
        if code == _LOGIN_NEEDED:
            return BadInput(f"{text} It offered no login. Try the provider's port for TLS.")
        if code == 421:
            return Offline(text)
        return Unreachable(text) if code >= 500 else ConnectorError(text)
