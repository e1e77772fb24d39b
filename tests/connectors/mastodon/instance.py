"""mastodon-mock on loopback, which all tests of a process share, and people with accounts on it."""

import atexit
import re
import secrets
import shutil
import tempfile
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path

import requests
from mastodon_mock.config import DatabaseConfig, MastodonMockConfig, SeedConfig, StreamingConfig
from mastodon_mock.db import models
from mastodon_mock.db.base import init_engine, make_session_factory
from mastodon_mock.testing import MockServer

from tests.connectors.relay import Relay

# Looser than Mastodon's own pattern, which passes over an @ after a letter, a slash or =.
ANY_MENTION = re.compile(r"[@＠](\w+(?:@[\w.-]+)?)")


class Instance:
    def __init__(self, folder):
        database = DatabaseConfig(path=str(folder / "mock.db"))
        config = MastodonMockConfig(
            database=database,
            seed=SeedConfig(),
            streaming=StreamingConfig(enabled=False),
            media_storage_path=str(folder),
        )
        self.server = MockServer(config=config, startup_timeout=120).start()
        self.url = self.server.base_url
        self._sessions = make_session_factory(init_engine(database))

    @contextmanager
    def tables(self):
        """For what the mock's API cannot do, such as making a remote account."""
        with self._sessions.begin() as session:
            yield session


@cache
def shared_instance():
    folder = Path(tempfile.mkdtemp(prefix="mastodon-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    instance = Instance(folder)
    atexit.register(instance.server.stop)
    return instance


class Front(Relay):
    """The mock as the bot sees it. Mentions are links, as Mastodon's docs show them."""

    def __init__(self):
        super().__init__(shared_instance().url)

    def forward(self, request):
        response = super().forward(request)
        if request.matches("GET .*/verify_credentials") and response.status == 200:
            # The mock counts the requests that an account has made, and not those that it has got.
            with shared_instance().tables() as tables:
                waiting = {"target_account_id": int(response.body["id"]), "requested": True}
                count = tables.query(models.Relationship).filter_by(**waiting).count()
            response.body["source"]["follow_requests_count"] = count
        for item in response.body if isinstance(response.body, list) else [response.body]:
            status = item.get("status") or item if isinstance(item, dict) else {}
            for each in status.get("mentions", ()):
                link = f'<a href="{each["url"]}" class="u-url mention">'
                card = f'<span class="h-card">{link}@<span>{each["username"]}</span></a></span>'
                typed = rf"(?<!/)@{re.escape(each['acct'])}\b"
                status["content"] = re.sub(typed, card, status["content"])
        return response

    def limit(self, pattern, seconds=1):
        """The mock refuses the bot's next such request. With None, for its usual five minutes."""

        def refused(request, forward):
            headers = {"X-RateLimit-Reset": "", "Retry-After": str(seconds)} if seconds else {}
            rule = {
                "match": {"methods": [request.method], "path": request.path},
                "effect": {"type": "ratelimit", "headers": headers},
                "count": 1,
            }
            requests.post(f"{shared_instance().url}/api/v1/_mock/faults", json=rule, timeout=60)
            return forward(request)

        self.spoil(pattern, refused)

    def posted(self):
        return [request.json() for request in self.seen("POST /api/v1/statuses")]


def with_odd(fields):
    """A fault: each item of a list gets these fields, and two that are no items come first."""

    def spoil(request, forward):
        response = forward(request)
        return replace(response, body=[None, {}, *(item | fields for item in response.body)])

    return spoil


class Account:
    def __init__(self, name, domain=None, **columns):
        self.instance, self.name, self.token = shared_instance(), name, secrets.token_hex()
        username = f"{name.lower()}_{secrets.token_hex(3)}"
        self.acct = f"{username}@{domain}" if domain else username
        with self.instance.tables() as tables:
            row = models.Account(username=username, domain=domain, display_name=name, **columns)
            tables.add(row)
            tables.flush()
            tables.add(models.OAuthToken(access_token=self.token, account_id=row.id, scopes=[]))
        self.id = str(row.id)

    def call(self, method, path, **body):
        response = requests.request(
            method,
            f"{self.instance.url}/api/v1/{path}",
            json=body,
            headers={"Authorization": f"Bearer {self.token}"},
            timeout=60,
        )
        assert response.ok, response.text
        return response.json()

    def change(self, **columns):
        with self.instance.tables() as tables:
            tables.query(models.Account).filter_by(id=int(self.id)).update(columns)

    def revoke(self):
        with self.instance.tables() as tables:
            tables.query(models.OAuthToken).filter_by(access_token=self.token).delete()

    def follow(self, *others):
        for other in others:
            self.call("POST", f"accounts/{other.id}/follow")

    def unfollow(self, other):
        self.call("POST", f"accounts/{other.id}/unfollow")

    def post(self, text, visibility="public", **more):
        return self.call("POST", "statuses", status=text, visibility=visibility, **more)["id"]

    def tell(self, other, text, **more):
        return self.post(f"@{other.acct} {text}", "direct", **more)

    def edit(self, status, other, text):
        self.call("PUT", f"statuses/{status}", status=f"@{other.acct} {text}")

    def received(self, sender):
        """The sender's statuses that reach this account, oldest first."""
        with self.instance.tables() as tables:
            return (
                tables.query(models.Status)
                .join(models.StatusMention, models.StatusMention.status_id == models.Status.id)
                .filter(models.StatusMention.account_id == int(self.id))
                .filter(models.Status.account_id == int(sender.id))
                .order_by(models.Status.id)
                .all()
            )

    def texts(self, sender):
        """As a screen shows them. Only the mock reads Markdown, so its HTML is passed over."""
        shown = (status.text.replace("\u2060", "") for status in self.received(sender))
        return [text.removeprefix(f"@{self.acct} ") for text in shown]
