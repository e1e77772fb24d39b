"""People at their Matrix clients. They share no code with the connector."""

import asyncio
import json
from urllib.parse import quote
from uuid import uuid4

import nio
import requests
from nio.crypto import DeviceStore, GroupSessionStore, SessionStore

from tests.connectors.matrix.synapse import PASSWORD, shared_synapse

ENCRYPTION = {"type": "m.room.encryption", "content": {"algorithm": "m.megolm.v1.aes-sha2"}}


def text(body, **more):
    return {"msgtype": "m.text", "body": body, **more}


def with_pills(template, *people):
    """A message as Element writes it, with a mention at each `{}`."""
    pills = [f'<a href="https://matrix.to/#/{p.id}">{p.name}</a>' for p in people]
    return text(
        template.format(*(person.name for person in people)),
        format="org.matrix.custom.html",
        formatted_body=template.format(*pills),
    ) | {"m.mentions": {"user_ids": [person.id for person in people]}}


def reply(event, body):
    return text(body) | {"m.relates_to": {"m.in_reply_to": {"event_id": event}}}


def edit(event, body):
    relation = {"rel_type": "m.replace", "event_id": event}
    return text(f"* {body}") | {"m.new_content": text(body), "m.relates_to": relation}


class Account:
    def __init__(self, name, limited=False):
        self.server, self.name = shared_synapse(), name
        self._http = requests.Session()
        self._http.trust_env = False
        self._use(self.server.register(name, limited))

    def _use(self, login):
        self.id, self.device = login["user_id"], login["device_id"]
        self.token = login["access_token"]

    def request(self, method, *segments, body=None, api="client/v3", **query):
        response = self._http.request(
            method,
            f"{self.server.url}/_matrix/{api}/" + "/".join(quote(s, safe="") for s in segments),
            json=body or (None if method == "GET" else {}),
            params=query,
            headers={"Authorization": f"Bearer {self.token}"},
            timeout=60,
        )
        assert response.ok, response.text
        return response

    def call(self, method, *segments, body=None, **query):
        return self.request(method, *segments, body=body, **query).json()

    def log_in(self, **more):
        user = {"type": "m.id.user", "user": self.id}
        body = {"type": "m.login.password", "identifier": user, "password": PASSWORD}
        self._use(self.call("POST", "login", body=body | more))

    def create(self, preset="public_chat", **more):
        return self.call("POST", "createRoom", body={"preset": preset, **more})["room_id"]

    def open_chat(self, other, **more):
        return self.create("trusted_private_chat", is_direct=True, invite=[other.id], **more)

    def join(self, room):
        self.call("POST", "join", room)

    def leave(self, room):
        self.call("POST", "rooms", room, "leave")

    def invite(self, room, other):
        self.call("POST", "rooms", room, "invite", body={"user_id": other.id})

    def upgrade(self, room):
        answer = self.call("POST", "rooms", room, "upgrade", body={"new_version": "12"})
        return answer["replacement_room"]

    def set_state(self, room, type, **content):
        self.call("PUT", "rooms", room, "state", type, "", body=content)

    def membership(self, room, other):
        return self.call("GET", "rooms", room, "state", "m.room.member", other.id)["membership"]

    def say(self, room, content, type="m.room.message"):
        body = text(content) if isinstance(content, str) else content
        return self.call("PUT", "rooms", room, "send", type, uuid4().hex, body=body)["event_id"]

    def react(self, room, event, emoji):
        relation = {"rel_type": "m.annotation", "event_id": event, "key": emoji}
        return self.say(room, {"m.relates_to": relation}, "m.reaction")

    def rooms(self):
        return self.call("GET", "joined_rooms")["joined_rooms"]

    def invitations(self):
        # Synapse would answer the very same request from its cache.
        brief = {"room": {"timeline": {"limit": 1, "not_types": [uuid4().hex]}}}
        return self.call("GET", "sync", filter=json.dumps(brief)).get("rooms", {}).get("invite", {})

    def events(self, room):
        return self.call("GET", "rooms", room, "messages", dir="f", limit=1000)["chunk"]

    def received(self, sender):
        """Accepts every invitation, and gives the sender's messages in all rooms, oldest first."""
        for room in self.invitations():
            self.join(room)
        events = [event for room in self.rooms() for event in self.events(room)]
        found = [e for e in events if e["type"] == "m.room.message" and e["sender"] == sender.id]
        return sorted(found, key=lambda event: event["origin_server_ts"])

    def texts(self, sender):
        contents = [event["content"] for event in self.received(sender)]
        return [content["body"] for content in contents if content["msgtype"] == "m.text"]

    def download(self, address):
        where = address.removeprefix("mxc://").split("/")
        return self.request("GET", "media", "download", *where, api="client/v1").content


class _NoStore:
    """nio's own stores cannot be used from two threads, and the connector has one open."""

    def __init__(self, *_):
        self.load_sessions, self.load_inbound_group_sessions = SessionStore, GroupSessionStore
        self.load_device_keys, self.load_outgoing_key_requests = DeviceStore, dict
        self.load_encrypted_rooms = set

    def __getattr__(self, name):
        return lambda *_: None


class EncryptingAccount(Account):
    """With nio's full client as its device."""

    def _use(self, login):
        super()._use(login)
        config = nio.AsyncClientConfig(store=_NoStore, max_timeouts=0)
        self.client = nio.AsyncClient(self.server.url, store_path="none", config=config)
        self.client.restore_login(self.id, self.device, self.token)
        self._run(self.client.keys_upload())

    def open_chat(self, other):
        return super().open_chat(other, initial_state=[ENCRYPTION])

    def say(self, room, content, type="m.room.message"):
        self._sync()
        if not self.client.rooms[room].encrypted:
            return super().say(room, content, type)
        self.share_key(room)
        return self.say_sealed(room, self.seal(room, content, type))

    def share_key(self, room):
        self._sync()
        self.client.olm.users_for_key_query.update(self.client.rooms[room].users)
        self._run(self.client.keys_query())
        if self.client.olm.should_share_group_session(room):
            self._run(self.client.share_group_session(room, ignore_unverified_devices=True))

    def seal(self, room, content, type="m.room.message", **more):
        body = text(content) if isinstance(content, str) else content
        # The specification keeps a relation outside the encryption.
        outside = {"m.relates_to": body["m.relates_to"]} if "m.relates_to" in body else {}
        inside = {key: value for key, value in body.items() if key not in outside}
        return (
            self.client.olm.group_encrypt(room, {"type": type, "content": inside, **more}) | outside
        )

    def say_sealed(self, room, sealed):
        return super().say(room, sealed, "m.room.encrypted")

    def events(self, room):
        self._sync()
        return [self._opened(event) for event in super().events(room)]

    def invitations(self):
        # A second kind of /sync would take the keys that are meant for the client.
        self._sync()
        return self.client.invited_rooms.copy()

    def _opened(self, event):
        if event["type"] != "m.room.encrypted":
            return event
        opened = self.client.olm.decrypt_event(nio.Event.parse_event(event))
        return event | opened.source | {"was_encrypted": True} if opened else event

    def _sync(self):
        self._run(self.client.sync(timeout=0))

    def _run(self, request):
        async def run():
            try:
                return await request
            finally:
                await self.client.close()

        response = asyncio.run(run())
        assert not isinstance(response, nio.ErrorResponse), response
