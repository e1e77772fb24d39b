"""Telling whether a value has changed, without keeping the value."""

from hashlib import sha256


def fingerprint(value: object) -> str:
    """A short text that is the same for values that print the same. Some are kept in the store."""
    return sha256(ascii(value).encode()).hexdigest()[:16]
