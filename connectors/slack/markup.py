"""Between Slack's message markup and plain text."""

import re

_TAG = re.compile(r"<([^<>|]*)(?:\|([^<>]*))?>")
_PERSON = re.compile(r"<@([^<>|\s]+)(?:\|[^<>]*)?>")
_CODE = re.compile(r"```.*?```", re.DOTALL)
_EMOJI = re.compile(r":(?=[0-9]*[a-z+-])[a-z0-9_+'-]+:")


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def mentioned(text: str) -> list[str]:
    return list(dict.fromkeys(_PERSON.findall(text)))


def prose(text: str) -> str:
    """The author's own words, without names, addresses, emoji and blocks of code."""

    def words(tag: re.Match[str]) -> str:
        target, label = tag[1], tag[2] or ""
        return " " if target.startswith(("@", "!", "mailto:", "tel:")) or label in target else label

    return " ".join(_unescape(_EMOJI.sub(" ", _TAG.sub(words, _CODE.sub(" ", text)))).split())


def _unescape(text: str) -> str:
    return text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
