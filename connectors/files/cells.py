"""What people put into one cell: a list, a tick, an answer, or nothing much."""

import re
from collections.abc import Callable

from connectors.addresses import ADDRESS
from connectors.files.table import Column
from connectors.files.wording import words

SAMPLE = 200
"""Distinct cells that are enough to tell what a column holds."""

_NOTHING = {"-", "--", "–", "—", "?", "n/a", "none", "anonymous", "unknown", "info requested"}
_COMMA = re.compile(r"(?<!\d),(?![^()]*\))|,(?!\d)(?![^()]*\))")
_TICKS = dict.fromkeys("✓✔✅☑☒✗✘×●•*+/👍", True) | dict.fromkeys("❌✖☐○-–—.?👎", False)
_YES = re.compile(
    r"y|x|p|l|v|yes( .*)?|true|ja|oui|si|sim|ok|present|here|came|late|attend(ed|ing)|going"
    r"|(checked|signed) in|approved|confirmed|registered|accepted|complete(d)?|paid|checked|on"
)
_NO = re.compile(
    r"n|a|e|o|na|n a|false|nein|nee|non|nao|off|absent|away|missed|sick|ill|holiday|excused"
    r"|apolog(y|ies)|regrets?|declined?|cancell?ed|refunded|transferred|deleted|rejected|maybe"
    r"|tentative|interested|pending( .*)?|invited|wait(ing)? ?list(ed)?|waiting|silent|voted"
    r"|unreachable|released|unchecked|noshow|(no|not|didn t|did not|can t|cannot|won t|unable"
    r"|sorry|absent)( .*)?"
)
_GONE = re.compile(
    r"bot|app|deactivated|disabled|inactive|left|quit|gone|former( .*)?|ex( member)?|resigned"
    r"|unsubscribed|cleaned|bounced|cancell?ed|lapsed|expired|deceased|suspended|banned|deleted"
    r"|removed|archived|no|n|false|0|not a (member|person)|no longer .*|moved away"
)
_PHONE = re.compile(r"(\+|\(?0|\(?\d{3}[). -]+\d{3}[. -])[\d ()./-]{4,}\d")
_DATE = re.compile(
    r"(?<![\d/.-])(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?([-/.])\d\d?\2(\d{4}|\d\d)"
    r"|\d\d?(st|nd|rd|th)?[- ]MONTH,?[- ](\d{4}|\d\d)|MONTH \d\d?(st|nd|rd|th)?,? \d{4})"
    r"(?!\d)([T ]\d\d:\d\d(:\d\d)?)?".replace(
        "MONTH", r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
    ),
    re.IGNORECASE,
)
_NAME = re.compile(r"[^\W\d_][\w'’.-]*(,? [\w'’.()-]+){0,5}")


def is_nothing(cell: str) -> bool:
    return not cell or cell.casefold() in _NOTHING


def answer(cell: str) -> bool | None:
    """True for a tick or a yes, False for a no or a blank, and None for anything else."""
    cell = cell.replace("\ufe0f", "")
    if not cell or cell in _TICKS:
        return _TICKS.get(cell, False)
    if re.fullmatch(r"[01]([.,]0+)?", cell):
        return cell[0] == "1"
    said = words(cell)
    return False if _NO.fullmatch(said) else True if _YES.fullmatch(said) else None


def is_gone(status: str) -> bool:
    return bool(_GONE.fullmatch(words(status)))


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[+−-]?(\d[\d,.]*|[.,]\d+)([eE][+-]?\d+)?%?", cell))


def is_address(cell: str) -> bool:
    """Whether it is one or more addresses, perhaps with a name, and no other text."""
    rest, found = ADDRESS.subn("@", cell) if "@" in cell else (cell, 0)
    return bool(found and re.fullmatch(r"(mailto:)?@([\s,;/:]+@)*[,;.]?|[^@]*<@>[,;]?", rest))


def name_before_address(cell: str) -> str:
    """`Ana Vidal`, from `"Ana Vidal" <ana@example.org>`. Empty for a bare address."""
    return cell.rpartition("<")[0].strip('" ')


def is_phone(cell: str) -> bool:
    digits = sum(map(str.isdigit, cell))
    return digits > 8 and not cell.isdigit() and bool(_PHONE.fullmatch(cell)) and not date_in(cell)


def is_name(cell: str) -> bool:
    return bool(_NAME.fullmatch(cell))


def is_full_name(cell: str) -> bool:
    parts = cell.split()
    return len(parts) > 1 and is_name(cell) and parts[0][0].isupper() and parts[-1][0].isupper()


def is_prose(cell: str) -> bool:
    return any(item.count(" ") >= 9 for item in re.split(r"[;,\n]", cell))


def date_in(text: str) -> str:
    """The part of the text that is a date with a year, or nothing."""
    found = _DATE.search(text)
    return found[0] if found else ""


def date_in_heading(heading: str) -> str:
    """The date in a heading, which may also be a spreadsheet's number for the day."""
    return heading if re.fullmatch(r"[45]\d{4}", heading) else date_in(heading)


def share(column: Column, holds: Callable[[str], object]) -> float:
    """The share of the column's distinct, filled cells for which `holds` is true."""
    cells = [cell for cell in column.values[:SAMPLE] if not is_nothing(cell)]
    return sum(bool(holds(cell)) for cell in cells) / len(cells) if cells else 0.0


def holds_ticks(column: Column) -> bool:
    """Whether most cells are a tick, a yes or a no. One that repeats the heading is a tick."""
    if len(column.values) > SAMPLE or not any(column.values):
        return False
    known = column.where(lambda cell: answer(cell) is not None or cell == column.heading)
    return bool(known[~column.blank()].mean() >= 0.7)


def split_surely(cell: str) -> list[str]:
    """Split at semicolons, line ends and Google's `:::`, which no item holds."""
    parts = cell.replace("\n", ";").replace(" ::: ", ";").split(";")
    return list(filter(None, map(str.strip, parts)))


def split_at_commas(cell: str) -> list[str]:
    """Split at commas outside brackets and numbers. `and` may stand before the last item."""
    parts = (re.sub(r'\A(and|or|&) |\A"|"\Z', "", part.strip()) for part in _COMMA.split(cell))
    return list(filter(None, parts))


def split_lists(column: Column, *, commas: bool) -> tuple[list[tuple[str, ...]], bool]:
    """The items in each distinct cell, and whether commas parted any of them.

    A cell with a semicolon keeps its commas, and so does the same item anywhere else.
    """
    shared: dict[str, str] = {}  # One text object for each item, however many people list it.
    lists = [
        tuple({shared.setdefault(item, item): None for item in split_surely(cell)})
        for cell in column.values
    ]
    if not commas or not any("," in item or '"' in item for item in shared):
        return lists, False
    pairs = list(zip(column.values, lists, strict=True))
    whole = {item for cell, items in pairs if items != (cell,) for item in items}
    parted = False
    for place, (cell, _) in enumerate(pairs):
        if lists[place] == (cell,) and cell not in whole:
            items = split_at_commas(cell) if "," in cell or cell[0] == '"' == cell[-1] else [cell]
            lists[place] = tuple({shared.setdefault(item, item): None for item in items})
            parted |= len(items) > 1
    return lists, parted
