"""The tables that the manual defines, and the other names that it lists for their parts."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from connectors.files import endings


@lru_cache(maxsize=1024)
def plain(name: str) -> str:
    """What is left of a heading or a file's name without case, spacing and punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


@dataclass(frozen=True)
class Layout:
    name: str
    synonyms: Sequence[str]
    required: Mapping[str, Sequence[str]]
    """Each column's own name, with the synonyms that stand in where no heading has that name."""
    optional: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def columns(self) -> dict[str, Sequence[str]]:
        return {**self.required, **self.optional}

    def candidates(self, headings: Sequence[str]) -> dict[str, list[int]]:
        """For each column that is there, the places of the headings with the best claim to it."""
        names = [plain(heading) for heading in headings]

        def places(wanted: Sequence[str]) -> list[int]:
            return [place for name in wanted for place, other in enumerate(names) if other == name]

        found = {
            name: places([name])
            or places([synonym for synonym in synonyms if synonym not in WEAK_SYNONYMS])
            or places(synonyms)
            for name, synonyms in self.columns.items()
        }
        return {name: at for name, at in found.items() if at}


def _words(names: str) -> tuple[str, ...]:
    return tuple(plain(name) for name in names.split())


WEAK_SYNONYMS = _words("id username email email_address")
"""Synonyms that give way to any other, as in `member_id, name, email` or `id, user_id, tag`."""

_PERSON = (*_words("person person_id member member_id user user_id"), *WEAK_SYNONYMS)
_ENDS = {
    "from": _words("""
        source source_id src from_id from_user from_email sender person person_id user user_id
        member person_1 person_a user_1 user_a id_1 node_1
    """),
    "to": _words("""
        target target_id dst to_id to_user to_email recipient receiver friend friend_id
        person_2 person_b user_2 user_b id_2 node_2
    """),
}
_WHEN = {"time": _words("timestamp date_time when created_at start starts"), "date": ("day",)}

PEOPLE = Layout(
    "people",
    _words("members users persons"),
    {"id": _PERSON},
    {
        "name": _words("full_name display_name real_name"),
        "interests": _words("interest hobbies likes"),
        "timezone": ("tz",),
    },
)
FRIENDS = Layout("friends", _words("friend friendships"), _ENDS)
INTERACTIONS = Layout(
    "interactions",
    ("interaction",),
    _ENDS,
    {**_WHEN, "kind": ("type",), "count": _words("amount weight")},
)
INTERESTS = Layout(
    "interests",
    ("interest",),
    {"person": _PERSON, "text": _words("interest interests topic tag")},
    {"weight": _words("score strength"), **_WHEN},
)
ATTENDANCE = Layout(
    "attendance",
    _words("attendances attendees"),
    # A bare `id` beside an event is as likely the event's or the row's.
    {"person": (*(n for n in _PERSON if n != "id"), "attendee", "guest"), "event": ("eventid",)},
    {"title": _words("event_title event_name"), **_WHEN},
)
COMMUNITY = (PEOPLE, FRIENDS, INTERACTIONS, INTERESTS, ATTENDANCE)

SCORED_PEOPLE = Layout(
    "people",
    (*PEOPLE.synonyms, "nodes"),
    {"id": (*_PERSON, "node"), "interest": _words("interest_score eta η")},
    {"balance": _words("lambda λ")},
)
TIES = Layout("ties", ("edges",), {**_ENDS, "tightness": _words("tightness_score tau τ weight")})
SCORED_GRAPH = (SCORED_PEOPLE, TIES)

_ENDINGS = re.compile(rf"({'|'.join(map(re.escape, endings.DATA))})+\Z", re.IGNORECASE)


def stem(name: str) -> str:
    """`Club - people`, from a download such as `Club - people (1).csv.gz`."""
    return re.sub(r"\(\d+\)\s*\Z", "", _ENDINGS.sub("", name.strip())).strip()


def table_name(name: str) -> str:
    """`people`, from `People.CSV.gz` or `Club - people (1).csv`."""
    return plain(stem(name).rpartition(" - ")[2])


def layout_named(name: str, layouts: Sequence[Layout]) -> Layout | None:
    called = table_name(name)
    return next((each for each in layouts if called in (each.name, *each.synonyms)), None)
