"""What someone typed in a mail, without the quote, the greeting and the signature.

The quote holds the bot's own "yes, no or maybe" and "stop", so none of it may get through.
"""

import re
from collections.abc import Collection, Sequence

MOST_LINES = 400
LONGEST_LINE = 2500
WRAPPED_AT = range(60, 81)
"""A line of this length was probably broken by the mail app, and not by its writer."""

_RULE = re.compile(r"[-_=—]{8,}$|-{3,} ?\w[^-]{0,40}-{3,}")
_LABEL = re.compile(r"\*?[^\W\d][\w -]{0,20}?\*?\s?[:：]")
_FIRST_LABEL = re.compile(
    r"(?i)\*?(?:from|date|sent|subject|to|von|de|da|van|fra|från|od|от|от кого|lähettäjä|kimden|"
    r"发件人|寄件者|差出人|보낸 사람)\*?\s?[:：]"
)
_WROTE = re.compile(
    r"(?i)\b(?:wrote|writes|schrieb|a écrit|escribió|escreveu|ha scritto|schreef|skrev|kirjoitti|"
    r"napisał|napsal|yazdı|писал|пишет|написал)|写道|작성"
)
_OPENS_ATTRIBUTION = re.compile(
    r"(?:On|Am|Le|El|Il|Op|Em|Den|På|W dniu|Dne) .*\d|.*(?<!\d)20\d\d(?!\d)"
)
_DATED_OR_ADDRESSED = re.compile(r"\d[:.]\d\d|\b20\d\d\b|@")

_NO_ANSWER = r"(?!(?i:yes|no|nope|maybe|stop|ok|okay|sure|sorry|not)\b)"
_NAME = rf"{_NO_ANSWER}[^\W\da-z_][\w.'’-]*(?: {_NO_ANSWER}[^\W\da-z_][\w.'’-]*){{0,3}}"
GREETING = re.compile(
    r"(?i:hi|hello|hey|hiya|dear|good (?:morning|afternoon|evening))"
    rf"(?: (?:there|all|folks|bot|foregather|{_NAME}))?[,.!:]*"
)
_SIGN_OFF = re.compile(
    r"(?i:(?:many |with )?thanks(?: again)?|thank you|cheers|(?:all the )?best(?: wishes)?|"
    r"(?:best |kind |warm(?:est)? )?regards|(?:yours )?sincerely|yours|warmly|love|take care|"
    r"(?:viele |liebe |beste )grüße|mit freundlichen grüßen|cordialement|saludos)"
    rf"[,.!]*(?P<name> {_NAME})?"
)
_OPENS_SIGNATURE = re.compile(
    rf"(?:--|__|—)$|(?:--? ?|[–—~] ?){_NAME}$|"
    r"(?i:sent (?:from|with|via) (?:my |the )?[^,]{1,50}$|get (?:outlook|bluemail) for |"
    r"von meinem .{1,40} gesendet|envoyé (?:de|depuis) mon |enviado (?:desde|do) m|"
    r"this (?:e-?mail|message|communication)\b.{0,80}\b(?:confidential|intended|scanned)|"
    r"(?:confidentiality notice|disclaimer)\b|the information (?:contained )?in this )"
)


def typed_words(body: str, names: Collection[str] = ()) -> str:
    """`names` are the sender's own. Alone on a line, one begins the signature."""
    lines = _without_signature(without_quote(body).split("\n"), names)
    if len(lines) > 1 and GREETING.fullmatch(lines[0]) and any(lines[1:]):
        lines = lines[1:]
    text = "".join(
        line + (" " if len(line) in WRAPPED_AT and following else "\n")
        for line, following in zip(lines, [*lines[1:], ""], strict=False)
    )
    return text.strip()


def without_quote(body: str) -> str:
    """What stands above the quote. If nothing does, what stands between and below its lines."""
    body = re.sub("[\u200b\u200e\u200f\ufeff\ufffc]", "", body)
    body = re.sub(r"(?<=[^\s-])(?=-{4,} ?Original)", "\n", body)
    lines = [line[:LONGEST_LINE].strip() for line in body.splitlines()[:MOST_LINES]]
    fresh: list[str] = []
    position, may_end = 0, True
    while position < len(lines) and not _opens_unmarked_quote(lines, position):
        length = _attribution_length(lines, position) or lines[position].startswith(">")
        if not length:
            fresh.append(lines[position])
            position += 1
            continue
        position += length
        is_marked = lines[position - 1].startswith(">") or _next(lines, position).startswith(">")
        said = any(line and not GREETING.fullmatch(line) for line in _without_signature(fresh, ()))
        if not is_marked or (said and may_end):
            break
        if may_end:  # a signature above the quote must not hide an answer below it
            fresh, may_end = _without_signature(fresh, ()), False
    return "\n".join(fresh).strip()


def _opens_unmarked_quote(lines: Sequence[str], position: int) -> bool:
    """Outlook's way: a rule or the old mail's headers, and then its text as it was."""
    line = lines[position]
    if _RULE.match(line):
        return True
    following = [each for each in lines[position + 1 : position + 9] if each][:4]
    return bool(_FIRST_LABEL.match(line)) and sum(bool(_LABEL.match(e)) for e in following) >= 2


def _attribution_length(lines: Sequence[str], position: int) -> int:
    """The lines of an "On Monday, Ana wrote:" that begins here, in any language. It may wrap."""
    for length in (1, 2, 3):
        last = lines[position + length - 1] if position + length <= len(lines) else ""
        # If one begins on a later line, the line before, "On the 8th I can't", is the writer's own.
        if not last or last.startswith(">") or (length > 1 and _OPENS_ATTRIBUTION.match(last)):
            return 0
        text = " ".join(lines[position : position + length])
        if text.endswith((":", "：")):
            signs = (
                _WROTE.search(text),
                _DATED_OR_ADDRESSED.search(text),
                _next(lines, position + length).startswith(">") or "@" in text,
            )
            return length if sum(map(bool, signs)) >= 2 else 0
        if not _OPENS_ATTRIBUTION.match(lines[position]):
            return 0
    return 0


def _without_signature(lines: list[str], names: Collection[str]) -> list[str]:
    whole = {name.casefold() for name in names if name}
    own = whole | {part for name in whole for part in name.replace(",", " ").split()[:2]}
    said = False
    for position, line in enumerate(lines):
        sign_off, following = _SIGN_OFF.fullmatch(line), _next(lines, position + 1)
        signed = sign_off and (sign_off["name"] or not following or re.fullmatch(_NAME, following))
        named = re.split(r" [|·•–-] |,", line.casefold().strip("-–—~*. "))[0] in own
        if _OPENS_SIGNATURE.match(line) or (said and (signed or named)):
            return lines[:position]
        said = said or bool(line and not GREETING.fullmatch(line))
    return lines


def _next(lines: Sequence[str], position: int) -> str:
    """The first line from here on that is not blank."""
    return next(filter(None, lines[position : position + 6]), "")
