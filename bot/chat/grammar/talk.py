"""The clauses of a plan amid ordinary talk, which has words to spare."""

import re

from bot.chat.grammar.clauses import Splitter
from bot.chat.grammar.moments import YES
from bot.chat.grammar.scanner import NUMBER, QUOTED, phrase, unquote
from bot.chat.grammar.values import PEOPLE

_SOME = r"(?:some|a few|a couple(?: of)?|a bunch of|a (?:small )?group of|several|other|more)"
_COMPANY = rf"(?:{PEOPLE}|friends|others|buddies|mates|volunteers|more(?: {PEOPLE})?)"
_ABOUT = "(?:(?:about|around|maybe|another) )?"
_FIND = "find(?: me)?|get me|need|looking for"
_COUNTED = rf"({NUMBER}(?:(?:-| or | to ){NUMBER})?)(?: other)? (?!of us){_COMPANY}\b"
_REWORDED = {
    rf"\b(?:{_FIND}|with|invite) {_ABOUT}{_COUNTED}": r", for \1 others,",
    rf"\b{_COUNTED}(?= to (?:join|come with)| to(?: \w+){{1,4}} with\b)": r", for \1 others,",
    rf"\b(?:{_FIND}) (?:some(?:one|body)|a partner)\b": ", for 2 people,",
    rf"\b(?:a )?(?:group|table|party) (?:of|for) ({NUMBER})\b(?: {PEOPLE})?": r", for \1 people,",
    rf"\bwith (?:me|us|{_SOME} {_COMPANY}|people|someone|anyone)\b(?! and)": ",",
    r"\bwith\b(?= (?:on|at|in|this|next|to\w+|\w+day)\b|[\s,.?!]*$)": ",",
    r"\b(?:at some (?:point|stage|time)|one of these days)\b": ",",
    r"(?<=[^\W\d]{3})[.?!]+(?=\s)|[?!]+|\s[-–—]\s": " ;",
}
"""Each into what `plan` would take. Those whom a host asks to be found do not count the host."""

SPARE = (
    rf"{YES}|no|nope|oh|um+|hm+|well|so|hi|hey|hello|sorry|actually|maybe|perhaps|please|pls|"
    r"thanks|thank you|instead|rather|then|too|also|though|just|only|can|could|would|will|shall|"
    r"should|do|does|is|are|be|i|i'[a-z]+|we|we'[a-z]+|you|me|us|it|it'?s|that|that'?s|there|"
    r"there's|let'?s|make|say|think|guess|meant?|prefer|how|what|about|meet(?:ing)?|now|works?|better|good|anything|"
    r"any(?:one|body)|some(?:one|body|thing)|who|who'?s|if|together|all|everyone|either"
)
"""Words that carry no value."""
_NO_TOPIC = re.compile(
    rf"(?i)(?:{SPARE}|{PEOPLE}|friends|others|few|not|don'?t|can'?t|want|wants|wanna|like|love|"
    r"need|find|get|help|join|come|free|keen|interested|stuff|things?|whatever|event|plans?|"
    r"stop|cancel|send|status|undo|never|nevermind|forget|nothing|dunno|know|idea|sure|fun|"
    r"nice|this|out|up)"
)
_FINE_INSIDE = ("up", "out", "fun", "good", "great", "meet", "all", "make", "work", "fine")
"""`stand up`, `a fun run`."""
_FINE_IF_ASKED = ("fun", "free", "great", "work")
"""Asked for the topic, a host may open with these: `fun run`, `work drinks`."""
_ABOUT_TO_NAME_IT = re.compile(
    r"(?i)(?<!\S)(?:for|to|play(?:ing)?|go(?:ing)?|do(?:ing)?|hav(?:e|ing)|grab|get|"
    r"watch(?:ing)?|see|fanc(?:y|ies)|organi[sz](?:e|ing)|arrang(?:e|ing)|plan(?:ning)?|start|try|"
    r"sort(?:ing)? out|put(?:ting)? (?:on|together)|throw(?:ing)?|"
    r"host(?:ing)?|set(?:ting)? up|(?:how|what|thinking) (?:about|of)|interested in|keen on|"
    r"feel like|(?:like|want|run|together)(?= an? )|come(?= \w+ing)|it'?s|just|maybe)\s+"
)
_GOES_ON = re.compile(r"(?i) (?:if|because|and (?:i|we|need|want|would)|but|would|is|with me)\b")
_SMALL_WORDS = ("a", "an", "the", "some", "and", "of", "to", "group", "couple", "hang")
_NO_PART_OF_TOPIC = r"(?i)^(?:some|an? (?:weekly|fortnightly|monthly|regular)) "
_LONGEST_TOPIC = 6
"""In words."""
_BEGINS_NO_CLAUSE = (
    r"could|can|would|you|i(?:'[dm])?|we|like|love|wants?|get|find|some|people|a few|of us|anyone"
)
_ENDS_A_NAME = (
    r";|,?\s*(?:if|anyone|anybody|maybe|now|instead|please|i|i'[a-z]+|we|can|could|would|who|"
    r"who's|is|works)|for(?! \d)|to(?= (?:play|watch|go|do|have)\b)"
)
_ASKING_TO_TELL = re.compile(
    r"(?i)(?:(?:can|could|would|will) you |please |also |and )*"
    r"(?:let (?:\w+ ){1,3}?know|(?:tell|remind) (?:them(?: all)?|him|her|every\w+|people)|"
    r"mention|(?:say|add|write|put|include)(?: (?:in|to) the \w+)?(?= that|:))"
    r"(?: that| to|:)? (?!about\b)(?=\S+ \S)"
)


class Talk(Splitter):
    """A place or a name ends where the sentence goes on."""

    word = rf"(?:{_BEGINS_NO_CLAUSE})(?: (?:{_BEGINS_NO_CLAUSE})\b)*|{Splitter.word}"
    excludes_by_not = False

    def take_aside(self) -> bool:
        if self.inside("topic", "stray"):
            return bool(self.scanner.take(";"))
        return self.inside("place", "with", "without") and bool(self.scanner.sees(_ENDS_A_NAME))

    def stray_time(self, text: str) -> re.Match[str] | None:
        return re.search(
            r"\b(?:next|after|before|until) .*|\b(?:\S+ )?(?:days|weeks|months)\b.*", text
        )


class ShortReply(Talk):
    """A reply to a question about a plan. It has no topic, and each word is a value or filler."""

    topical = False

    def take_aside(self) -> bool:
        if self.inside("place", "with", "without", "filter"):
            return super().take_aside()
        return bool(self.scanner.take(rf"(?!no rotation|only (?:my )?friends|about \d)(?:{SPARE})"))

    def stray_time(self, text: str) -> re.Match[str] | None:
        return None


def reworded(text: str) -> str:
    parts = re.split(f"((?<!\\w){QUOTED})", " ".join(text.replace("’", "'").split()))
    for pattern, replacement in _REWORDED.items():
        parts[::2] = [re.sub(pattern, replacement, part, flags=re.I) for part in parts[::2]]
    return "".join(parts).strip(" ,;")


def find_topic(texts: list[str], *, asked: bool = False) -> tuple[str, list[str]]:
    """What follows `up for` or `to play`, or stands alone. Also the remarks that are left."""
    clauses = [c for text in texts for c in re.findall(rf"(?:(?<!\w){QUOTED}|[^,;])+", text)]
    tails = [
        (index, clause[match.end() :])
        for index, clause in enumerate(clauses)
        for match in _ABOUT_TO_NAME_IT.finditer(clause)
        if not _ABOUT_TO_NAME_IT.match(clause, match.end()) or match[0].lower().startswith("play")
    ]
    alone = [
        each for each in enumerate(clauses) if len(each[1].split()) <= 4 or " would " in each[1]
    ]
    topics = ((index, _as_topic(words, asked)) for index, words in tails + alone)
    index, topic = next((each for each in topics if each[1]), (-1, ""))
    return topic, [phrase(c) for i, c in enumerate(clauses) if i != index and _says_something(c)]


def _as_topic(text: str, asked: bool) -> str:
    if (text := text.strip()) != unquote(text):
        return unquote(text)
    words = phrase(_GOES_ON.split(text)[0]).split()
    while words and re.fullmatch(
        rf"(?i){SPARE}|and|with|for|on|to|sometime|going|started", words[-1]
    ):
        words.pop()
    doubtful = [word for word in words if _NO_TOPIC.fullmatch(word)]
    if len(words) > _LONGEST_TOPIC or not re.search(r"[^\W\d]", "".join(words)):
        return ""
    real = set(words) - {*doubtful, *_SMALL_WORDS}
    may_open = _FINE_IF_ASKED if asked else ()
    inside = all(word in (may_open if word == words[0] else _FINE_INSIDE) for word in doubtful)
    return re.sub(_NO_PART_OF_TOPIC, "", " ".join(words)) if real and inside else ""


def _says_something(clause: str) -> bool:
    words = re.findall(r"[\w']+", _ABOUT_TO_NAME_IT.sub("", f"{clause} ").lower())
    return any(not _NO_TOPIC.fullmatch(w) and w not in _SMALL_WORDS for w in words)


def without_asking_to_tell(text: str) -> str:
    """Of `let everyone know that we're upstairs`, the words that are meant for them."""
    asking = _ASKING_TO_TELL.match(text)
    return text[asking.end() :] if asking else text
