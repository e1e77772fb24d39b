"""A relay on loopback in front of a test's own server. It records requests, and can spoil them."""

import json
import re
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import parse_qs, unquote, urlsplit

import requests

_OF_ONE_HOP = {"connection", "content-encoding", "content-length", "host", "transfer-encoding"}


@dataclass
class Request:
    method: str
    target: str
    headers: dict
    body: bytes

    @property
    def path(self):
        return unquote(urlsplit(self.target).path)

    @property
    def query(self):
        return parse_qs(urlsplit(self.target).query)

    def json(self):
        return json.loads(self.body)

    def matches(self, pattern):
        """Such as `PUT .*/send/`."""
        return re.match(pattern, f"{self.method} {self.path}")


@dataclass
class Response:
    status: int
    body: object
    """Bytes, or else what goes as JSON."""
    headers: dict | None = None


def answer(status, body, headers=None):
    """A fault: the request never reaches the server."""
    return lambda _request, _forward: Response(status, body, headers)


def lose_request(_request, _forward):
    return None


def lose_response(request, forward):
    forward(request)


class Relay:
    def __init__(self, upstream):
        self._upstream, self._faults, self.requests = upstream, [], []
        self.statuses = []
        """Of the server's own answers."""
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.relay = self
        self._server.handle_error = lambda *_: None  # a client that was killed, or hung up
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def spoil(self, pattern, *faults):
        """The next requests that match meet these faults, one each. None lets one through."""
        self._faults += [(pattern, fault) for fault in faults]

    @property
    def is_spent(self):
        return not self._faults

    def seen(self, pattern):
        return [request for request in self.requests if request.matches(pattern)]

    def handle(self, request):
        self.requests.append(request)
        for entry in list(self._faults):
            if request.matches(entry[0]):
                self._faults.remove(entry)
                return entry[1](request, self.forward) if entry[1] else self.forward(request)
        return self.forward(request)

    def forward(self, request):
        with requests.Session() as session:
            session.trust_env = False
            response = session.request(
                request.method,
                self._upstream + request.target,
                headers=_passed_on(request.headers),
                data=request.body,
                timeout=60,
            )
        self.statuses.append(response.status_code)
        body = response.json() if "json" in response.headers["Content-Type"] else response.content
        return Response(response.status_code, body, _passed_on(response.headers))


def _passed_on(headers):
    return {
        name.title(): value for name, value in headers.items() if name.lower() not in _OF_ONE_HOP
    }


class _Handler(BaseHTTPRequestHandler):
    def _relay(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        response = self.server.relay.handle(
            Request(self.command, self.path, _passed_on(self.headers), body)
        )
        if response:
            raw = response.body
            content = raw if isinstance(raw, bytes) else json.dumps(raw).encode()
            self.send_response_only(response.status)
            for name, value in (
                (response.headers or {}) | {"Content-Length": len(content)}
            ).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)

    do_GET = do_POST = do_PUT = _relay  # noqa: N815
