"""Real mail servers on loopback. None of them passes a mail on."""

import grp
import logging
import os
import pwd
import shutil
import socket
import ssl
import subprocess
import sys
import tempfile
from collections import defaultdict
from contextlib import contextmanager
from email import message_from_bytes, policy
from functools import cached_property
from pathlib import Path

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from imapclient import IMAPClient

from tests.connectors.contract import wait_until

USER, PASSWORD = "demouser", "demopass"
"""pymap's own."""
HOST = "mail.club.test"
"""A name for which a test has faked the resolver, so that the server is not on loopback."""

logging.getLogger("mail.log").setLevel(logging.ERROR)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Authority:
    def __init__(self):
        self.root = trustme.CA()
        self.certificate = self.root.issue_cert(HOST)

    def server_context(self):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        self.certificate.configure_cert(context)
        return context


class SmtpServer:
    """aiosmtpd. It keeps each mail, and `faults` holds what goes wrong with an address's next ones.

    A fault is a reply to RCPT, `DATA` and a reply to that, or `cut`, which takes the mail and
    drops the line.
    """

    def __init__(self, password=None, **options):
        self.port, self.mails, self.faults = free_port(), defaultdict(list), defaultdict(list)
        self.logins, self.on_mail = 0, lambda address, mail: None
        if password:
            options |= {"authenticator": self._authenticate, "auth_require_tls": False}
        self._password = password
        self._controller = Controller(
            self, "127.0.0.1", self.port, server_hostname=HOST, ready_timeout=60, **options
        )

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *_):
        self._controller.stop()

    @property
    def url(self):
        return f"smtp://127.0.0.1:{self.port}"

    def _authenticate(self, server, session, envelope, mechanism, given):
        self.logins += 1
        if given.password.decode() == self._password:
            return AuthResult(success=True)
        return AuthResult(
            success=False, handled=False, message=f"535 Not {given.password.decode()}"
        )

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if self.faults[address] and self.faults[address][0][0].isdigit():
            return self.faults[address].pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        (address,) = envelope.rcpt_tos
        fault = self.faults[address].pop(0) if self.faults[address] else ""
        if fault.startswith("DATA"):
            return fault.removeprefix("DATA ")
        mail = message_from_bytes(envelope.content, policy=policy.default)
        mail.raw = envelope.content
        self.mails[address].append(mail)
        self.on_mail(address, mail)
        if fault == "cut":
            server.transport.abort()
        return "250 OK"


class ImapServer:
    def __init__(self, port, scheme="imap"):
        self.port, self.url = port, f"{scheme}://127.0.0.1:{port}"
        self._tls = scheme == "imaps"

    @cached_property
    def client(self):
        unchecked = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        unchecked.check_hostname, unchecked.verify_mode = False, ssl.CERT_NONE
        client = IMAPClient("127.0.0.1", self.port, ssl=self._tls, ssl_context=unchecked)
        client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.login(USER, PASSWORD)
        return client

    def put(self, mail, folder="INBOX", time=None):
        content = mail if isinstance(mail, bytes) else mail.as_bytes(policy=WIRE)
        if not self.client.folder_exists(folder):
            self.client.create_folder(folder)
        self.client.append(folder, content, msg_time=time)

    def empty(self):
        for _, _, folder in self.client.list_folders():
            self.client.select_folder(folder)
            self.client.delete_messages(self.client.search(), silent=True)
            self.client.close_folder()


WIRE = policy.SMTP.clone(max_line_length=998)


@contextmanager
def _serving(command, port):
    def listens():
        assert process.poll() is None, f"{command[0]} has stopped"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    try:
        wait_until(listens)
        yield
    finally:
        process.terminate()
        process.wait()


PYMAP = """
from pysasl.hashing import BuiltinHash
BuiltinHash.__init__.__kwdefaults__["rounds"] = 1  # or each login takes half a second
import functools, gc, pysasl
gc.disable()  # or Python 3.14 may collect the task of a connection that is still open
pysasl.entry_points = functools.cache(pysasl.entry_points)  # or each login searches all packages
from pymap.main import main
main()
"""


@contextmanager
def pymap(port=None):
    port = port or free_port()
    off = [part for name in ("admin", "managesieve", "swim") for part in ("--no-service", name)]
    program = [sys.executable, "-c", PYMAP]
    with _serving(
        [*program, "--host", "127.0.0.1", "--port", str(port), "--no-tls", *off, "dict"], port
    ):
        yield ImapServer(port)


DOVECOT = """
base_dir = {folder}/run
state_dir = {folder}/state
log_path = {folder}/log
listen = 127.0.0.1
protocols = imap
ssl_cert = <{folder}/server.pem
ssl_key = <{folder}/server.pem
mail_location = maildir:{folder}/home/mail
first_valid_uid = 1
auth_failure_delay = 0
default_login_user = {user}
default_internal_user = {user}
default_internal_group = {group}
passdb {{
  driver = static
  args = password={password}
}}
userdb {{
  driver = static
  args = uid={user} gid={group} home={folder}/home allow_all_users=yes
}}
namespace inbox {{
  inbox = yes
  mailbox Unwanted {{
    special_use = \\Junk
    auto = create
  }}
}}
service anvil {{
  chroot =
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = {starttls}
  }}
  inet_listener imaps {{
    port = {tls}
  }}
}}
"""


@contextmanager
def dovecot(authority):
    """Version 2.3. Gives the server at its port for TLS, with `starttls_port` beside it."""
    program = shutil.which("dovecot", path=f"{os.environ['PATH']}:/usr/sbin")
    if not program or not subprocess.check_output([program, "--version"]).startswith(b"2.3"):
        pytest.skip("needs Dovecot 2.3: apt-get install dovecot-imapd")
    user = pwd.getpwuid(os.getuid()) if os.getuid() else pwd.getpwnam("nobody")
    server = ImapServer(free_port(), "imaps")
    server.starttls_port = free_port()
    # pytest's own folders are closed to the user that Dovecot changes to.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        (folder / "home").mkdir()
        shutil.chown(folder / "home", user.pw_uid, user.pw_gid)
        authority.certificate.private_key_and_cert_chain_pem.write_to_path(folder / "server.pem")
        (folder / "conf").write_text(
            DOVECOT.format(
                folder=folder,
                user=user.pw_name,
                group=grp.getgrgid(user.pw_gid).gr_name,
                password=PASSWORD,
                tls=server.port,
                starttls=server.starttls_port,
            )
        )
        with _serving([program, "-F", "-c", folder / "conf"], server.port):
            yield server
