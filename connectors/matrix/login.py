"""Logging the bot in, with a device that members' apps will trust. The password goes no further."""

import secrets
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path

from connectors.errors import BadInput, ConnectorError
from connectors.matrix.events import text_at
from connectors.matrix.homeserver import Account, Homeserver, Json, Refused, path
from connectors.matrix.keys import ForeignKeys, Keys, store_file
from connectors.matrix.settings import read_homeserver
from connectors.matrix.signing import published_keys, replace_identity
from connectors.messages import Attachment

FIRST_DEVICE = "FOREGATHER"


@dataclass
class Login:
    settings: Mapping[str, str]
    folder: Path
    user: str
    password: str = field(repr=False)

    def open(self) -> str:
        """Gives the new token. The device stays the same as long as the folder holds its keys."""
        if device := self._known_device():
            with suppress(ForeignKeys):
                return self._open(device)
        return self._open(f"{FIRST_DEVICE}-{secrets.token_hex(3).upper()}")

    @property
    def device(self) -> str:
        return self._server.account.device

    @property
    def is_signed(self) -> bool:
        return published_keys(self._server).is_signed

    def sign(self, approve: Callable[[str], None]) -> None:
        """Replace the account's identity with this folder's, and sign the device with it.

        Some homeservers want that approved on a web page, whose address `approve` is given.
        """
        auth: Json | None = None
        for _ in range(2):
            try:
                return replace_identity(self._server, self.folder, auth)
            except Refused as refusal:
                if refusal.status != 401 or auth:
                    raise self._without_password(
                        "The identity was not replaced.", refusal
                    ) from None
                auth = {"session": text_at(refusal.details, "session")}
                stages = ("m.oauth", "org.matrix.cross_signing_reset")
                pages = (text_at(refusal.details, "params", stage, "url") for stage in stages)
                if page := next(filter(None, pages), None):
                    approve(page)
                else:
                    auth |= self._credentials()
        return None

    def dress(self, name: str | None, picture: Attachment | None) -> None:
        """Set the display name and the picture. An account with no name becomes Foregather."""
        user = self._server.account.user
        shown = text_at(self._server.find(path("profile", user)), "displayname")
        if name or not shown or user.startswith(f"@{shown}:"):
            profile = {"displayname": name or "Foregather"}
            self._server.put(path("profile", user, "displayname"), profile)
        if picture:
            profile = {"avatar_url": self._server.upload(picture.content, picture.media_type)}
            self._server.put(path("profile", user, "avatar_url"), profile)

    def _open(self, device: str) -> str:
        address = read_homeserver(self.settings)
        request = {"device_id": device, "initial_device_display_name": "Foregather"}
        try:
            answer = Homeserver(address, "").post(path("login"), request | self._credentials())
        except Refused as refusal:
            advice = (
                "Check the id and the password."
                if refusal.status == 403
                else "Check MATRIX_HOMESERVER, and that the account can log in with a password."
            )
            raise self._without_password(
                f"{self.user} is not logged in.", refusal, advice
            ) from None
        token = text_at(answer, "access_token")
        self._server = Homeserver(address, token, patient=True)
        Keys(self._server, self.folder).publish()
        self._record.write_text(self.device)
        return token

    def _known_device(self) -> str | None:
        devices = [FIRST_DEVICE]
        with suppress(OSError):
            devices.insert(0, self._record.read_text().strip())
        if token := self.settings.get("MATRIX_ACCESS_TOKEN"):
            with suppress(ConnectorError):
                devices.insert(0, Homeserver(read_homeserver(self.settings), token).account.device)
        held = (d for d in devices if store_file(self.folder, Account(self.user, d)).exists())
        return next(held, None)

    @property
    def _record(self) -> Path:
        """The file that holds the device's id, for when the token has been revoked."""
        return self.folder / f"matrix-device-{sha256(self.user.encode()).hexdigest()[:16]}.txt"

    def _credentials(self) -> Json:
        identifier = {"type": "m.id.user", "user": self.user}
        return {"type": "m.login.password", "identifier": identifier, "password": self.password}

    def _without_password(self, problem: str, refusal: Refused, advice: str = "") -> BadInput:
        said = refusal.code if self.password in str(refusal) else str(refusal)
        return BadInput(f"{problem} {said} {advice}".strip())
