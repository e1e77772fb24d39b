"""Checking the token, the rooms and the device. It opens no key store, and does not sync."""

import os
from collections.abc import Iterator
from pathlib import Path

from connectors.errors import ConnectorError
from connectors.matrix.homeserver import Homeserver
from connectors.matrix.keys import NO_DEVICE, foreign_keys, store_file
from connectors.matrix.last_known import LastKnown
from connectors.matrix.rooms import Room
from connectors.matrix.settings import Settings
from connectors.matrix.signing import UNSIGNED, identity_file, published_keys
from connectors.matrix.survey import NO_ROOMS, survey
from connectors.protocols import Finding


def examine(server: Homeserver, settings: Settings, folder: Path) -> Iterator[Finding]:
    server = server.patient()
    subject = "Matrix token"
    try:
        yield Finding(f"{subject}: {server.account.user} on {server.address}")
        subject = "Matrix rooms"
        yield from _rooms(server, settings)
        subject = "Matrix encryption"
        yield _encryption(server, folder)
    except ConnectorError as error:
        yield Finding(subject, str(error))


def _rooms(server: Homeserver, settings: Settings) -> Iterator[Finding]:
    found = survey(server, settings, LastKnown(server), thorough=True)
    for address, fault in found.faults.items():
        yield Finding(f"Room {address}", fault)
    if not found.rooms and not found.faults:
        yield Finding("Matrix rooms", NO_ROOMS)
    for room in found.rooms.values():
        others = (user for user in room.held if user != server.account.user)
        count = sum(not settings.ignores(user) for user in others)
        members = "1 member" if count == 1 else f"{count} members"
        if room.successor:
            yield Finding(f"Room {room.latest.label} before its upgrade: {members} yet to move")
        elif room.id in found.stale:
            yield Finding(f"Room {room.label}: {members} when it was last read")
        else:
            yield Finding(f"Room {room.label}: {members}, {_use(room)}")


def _use(room: Room) -> str:
    if not room.is_public:
        return "private, so its posts are not scored"
    if room.is_encrypted:
        return "public but encrypted, so its posts are not scored"
    if room.history_visibility in ("invited", "joined"):
        return "public, with history only since the bot came"
    return "public"


def _encryption(server: Homeserver, folder: Path) -> Finding:
    account, subject = server.account, "Matrix encryption"
    if not account.device:
        return Finding(subject, NO_DEVICE)
    subject += f": device {account.device}"
    nearest = next(place for place in (folder, *folder.absolute().parents) if place.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        return Finding(subject, f"The keys belong in {folder}. Make it a writable folder.")
    published = published_keys(server)
    if published.fingerprint and not store_file(folder, account).exists():
        return Finding(subject, foreign_keys(folder, account))
    ours = identity_file(folder, account.user).exists()
    if not published.fingerprint and (ours or not published.signing_key):
        return Finding(f"{subject}, whose keys are made when the daemon first runs")
    if published.fingerprint:
        subject += f", key {published.fingerprint}"
    if published.is_signed:
        return Finding(f"{subject}, cross-signed")
    return Finding(subject, UNSIGNED)
