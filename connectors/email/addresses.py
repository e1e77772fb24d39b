"""Addresses as mail servers take them. `connectors.addresses` finds them in people's text."""

import re

_ADDRESS = re.compile(r"[a-z0-9!#$%&'*+/=?^_`{|}~.-]{1,64}@[a-z0-9-]+(\.[a-z0-9-]+)*")


def sendable_address(text: str) -> str:
    """In lower case and in ASCII. Empty if it is no address that every server takes."""
    local, _, domain = text.strip().lower().rpartition("@")
    try:
        address = f"{local}@{domain[:255].encode('idna').decode()}"
    except UnicodeError:
        return ""
    return address if _ADDRESS.fullmatch(address) else ""


def mailbox_of(address: str) -> str:
    """The same for `ana+club@` and `ana@`, and for the spellings that Gmail takes as one."""
    local, _, domain = address.rpartition("@")
    local = local.partition("+")[0]
    if domain in ("gmail.com", "googlemail.com"):
        return f"{local.replace('.', '')}@gmail.com"
    return f"{local}@{domain}"
