"""The most that is read from files. Each is well above real use, and is checked before the work."""

from connectors.errors import BadInput

MB = 1_000_000

FILE_BYTES = 250 * MB
"""Of one file or one workbook, both as it is stored and once it is unpacked."""
ARCHIVE_BYTES = 4_000 * MB
"""Of all the data files in a zip, unpacked."""
ARCHIVE_FILES = 1_000_000
ROWS = 10_000_000
CELLS = 50_000_000
COLUMNS = 1_000


def check_size(label: str, size: int, limit: int) -> None:
    if size > limit:
        raise BadInput(
            f"{label} holds more than {limit / MB:,g} MB of data, which is the limit. "
            "Leave out old history or unused columns."
        )


def check_count(label: str, count: int, limit: int, things: str) -> None:
    if count > limit:
        raise BadInput(
            f"{label} has more than {limit:,} {things}, which is the limit. "
            "Leave out old history or unused columns."
        )
