"""A real Synapse on loopback, which all tests of a process share.

It keeps its default rate limits. Accounts are exempted one by one, as docs/matrix.md advises.
"""

import atexit
import hashlib
import hmac
import json
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import requests

from tests.connectors.contract import wait_until

DOMAIN = "example.org"
PASSWORD = "only-on-loopback"
PROGRAM = Path(__file__).with_name("synapse_program.py")


class Synapse:
    def __init__(self, folder):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self._secret = secrets.token_hex()
        self._folder = folder
        config = folder / "homeserver.yaml"
        config.write_text(json.dumps(self._config()))
        with (folder / "output.log").open("w") as output:
            self._process = subprocess.Popen(
                [sys.executable, "-P", PROGRAM, "-c", config],
                cwd=folder,
                stdout=output,
                stderr=output,
            )

    def wait(self):
        wait_until(self._answers)
        self._admin = self._register("admin", admin=True)["access_token"]

    def close(self):
        self._process.kill()
        self._process.wait()
        shutil.rmtree(self._folder)

    def register(self, name, limited=False):
        """The login of a new account, whose display name is `name` and whose id is unique."""
        login = self._register(f"{name.lower()}.{secrets.token_hex(3)}", displayname=name)
        if not limited:
            endpoint = f"v1/users/{login['user_id']}/override_ratelimit"
            self.administer("POST", endpoint, messages_per_second=0, burst_count=0)
        return login

    def administer(self, method, endpoint, **body):
        headers = {"Authorization": f"Bearer {self._admin}"}
        address = f"{self.url}/_synapse/admin/{endpoint}"
        requests.request(method, address, json=body, headers=headers, timeout=60).raise_for_status()

    def _register(self, name, admin=False, **more):
        address = f"{self.url}/_synapse/admin/v1/register"
        nonce = requests.get(address, timeout=60).json()["nonce"]
        signed = "\0".join([nonce, name, PASSWORD, "admin" if admin else "notadmin"])
        mac = hmac.new(self._secret.encode(), signed.encode(), hashlib.sha1).hexdigest()
        body = {"nonce": nonce, "username": name, "password": PASSWORD, "admin": admin, "mac": mac}
        response = requests.post(address, json=body | more, timeout=60)
        response.raise_for_status()
        return response.json()

    def _answers(self):
        assert self._process.poll() is None, (self._folder / "output.log").read_text()
        try:
            return requests.get(f"{self.url}/health", timeout=60).ok
        except requests.ConnectionError:
            return False

    def _config(self):
        # The tests' own logins all come from one address.
        many = {"per_second": 1000, "burst_count": 1000}
        quiet = self._folder / "logging.yaml"
        quiet.write_text(json.dumps({"version": 1, "root": {"level": "ERROR"}}))
        return {
            "server_name": DOMAIN,
            "listeners": [
                {
                    "port": self.port,
                    "bind_addresses": ["127.0.0.1"],
                    "type": "http",
                    "resources": [{"names": ["client"]}],
                }
            ],
            "database": {"name": "sqlite3", "args": {"database": ":memory:"}},
            "media_store_path": str(self._folder / "media"),
            "log_config": str(quiet),
            "signing_key": f"ed25519 test {secrets.token_hex(22)[:43]}",
            "registration_shared_secret": self._secret,
            "macaroon_secret_key": secrets.token_hex(),
            "trusted_key_servers": [],
            "federation_domain_whitelist": [],
            "report_stats": False,
            "bcrypt_rounds": 4,
            "rc_login": {"address": many, "account": many},
            "experimental_features": {"msc4155_enabled": True},
            # The bot uses none of these, and each does some work for every event.
            "presence": {"enabled": False},
            "push": {"enabled": False},
            "stats": {"enabled": False},
            "enable_search": False,
            "update_user_directory_from_worker": "nobody",
            "federation_sender_instances": [],
            "pusher_instances": [],
            "gc_thresholds": [1_000_000, 100, 100],
            "caches": {"global_factor": 10},
        }


@cache
def shared_synapse():
    server = Synapse(Path(tempfile.mkdtemp(prefix="synapse-")))
    atexit.register(server.close)
    server.wait()
    return server
