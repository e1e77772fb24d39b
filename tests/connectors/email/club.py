"""The connector as the bot wires it, on a real store and real servers."""

import uuid
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

from bot.calendars import Appointment, invitation_file
from bot.settings import parse_settings
from bot.store.community.sync import sync
from bot.store.database import Store
from bot.wiring import open_connector
from connectors.messages import Attachment, Choice, Outgoing
from tests.connectors.bot_side import listening
from tests.connectors.contract import wait_until
from tests.connectors.email.apps import BOT, fresh
from tests.connectors.email.servers import PASSWORD, USER

ANA, BEN, CHLOE = "ana@a.test", "ben@b.test", "chloe@c.test"
STRANGER = "sam@elsewhere.test"
LIST = f"""id,name,interests
{ANA},Ana Vidal,chess
{BEN},Ben Okafor,chess
{CHLOE},Chloe,go
dev,Dev,
"""


def settings_for(smtp, imap, members, **more):
    return {
        "FOREGATHER_CONNECTOR": "email",
        "EMAIL_ADDRESS": BOT,
        "EMAIL_USER": USER,
        "EMAIL_PASSWORD": PASSWORD,
        "EMAIL_SMTP": smtp.url,
        "EMAIL_IMAP": imap.url,
        "EMAIL_MEMBERS": str(members),
        "EMAIL_POLL_SECONDS": "0.1",
    } | more


class Club:
    def __init__(self, folder, smtp, imap):
        self.smtp, self.imap = smtp, imap
        self.members = folder / "members"
        self.members.mkdir()
        self.list = self.members / "people.csv"
        self.list.write_text(LIST)
        self.store = Store(folder / "store.db")
        self.store.db.execute("PRAGMA synchronous=OFF")  # no test cuts the power
        self.restart()

    def restart(self, **more):
        self.settings = settings_for(self.smtp, self.imap, self.members, **more)
        self.connector = open_connector(parse_settings(self.settings), self.store)
        self.messenger = self.connector.messenger
        return self.connector

    def sync(self, **options):
        return sync(self.store.db, self.connector.source, "email", datetime.now(UTC), **options)

    def send(self, to=BEN, text="Can you come? Reply yes, no or stop.", kind="status", **parts):
        """Gives the mail as it arrived, with the message's `key`."""
        message = Outgoing(uuid.uuid4().hex, to, kind, text, **parts)
        arrived = []
        self.smtp.on_mail = lambda _, mail: arrived.append(mail)
        self.messenger.send(message)
        arrived[0].key = message.key
        return arrived[0]

    def invite(self, to=BEN, sequence=0, cancelled=False):
        starts = datetime(2027, 1, 8, 19, tzinfo=UTC)
        appointment = Appointment(
            *("uid", sequence, "chess", "", "", starts, starts + timedelta(hours=2), "Ana"),
            cancelled=cancelled,
            addressing=self.messenger.addressing(to, 12, str(uuid.UUID(int=12))),
        )
        return self.send(
            to,
            kind="invitation",
            title="Chess, Friday",
            choices=(Choice("Yes", "yes 12"), Choice("No", "no 12")),
            attachment=Attachment("a.ics", "text/calendar", invitation_file(appointment, starts)),
        )

    @contextmanager
    def listening(self):
        with listening(self.messenger) as self.inbox:
            yield self.inbox

    def hears(self, *mails, **where):
        """What the bot makes of these mails. By then it has sent what it had to say to them."""
        known = len(self.inbox.messages)
        for mail in mails:
            self.imap.put(mail, **where)
        rounds = len(self.inbox.states)
        # The round under way may have missed them, and the next ends before notices go out.
        wait_until(lambda: len(self.inbox.states) >= rounds + 3 or self.inbox.listener.done())
        return list(self.inbox.messages.values())[known:]

    def said(self, *mails, **where):
        return [(message.sender, message.text) for message in self.hears(*mails, **where)]

    def question_for(self, sender, text):
        """The bot's request to confirm a fresh mail."""
        assert self.hears(fresh(sender, text)) == []
        return self.smtp.mails[sender][-1]
