"""Commands by which a member says whether they are in a round."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, cast

from bot.actions import rounds as lifecycle
from bot.actions import taking_part
from bot.actions.turn import Result, Turn
from bot.chat.commands.base import Command, Line, NeedsYes, verb, whole
from bot.chat.grammar import Unsettled
from bot.domain.rounds import Part, Round, RoundStage, Standing, round_view
from bot.errors import Refusal
from bot.messages import Notice, of_rounds
from bot.scoring.words import terms
from bot.store import rounds

ROUND = "(?:the |this |my |next |the next )?round"
_FOR_ROUND = f",? (?:(?:for|to|in|of) )?{ROUND}"
_ALWAYS = (
    r"(?:yes,? )?(?:(?:count me in|i'?m in|i'?ll join|sign me up),? )?"
    r"(?:always|every (?:time|round|week|fortnight)|for (?:all of them|good|every round))|"
    r"(?:yes,? )?(?:i'?m )?always (?:in|yes|count me in)"
)

RoundReply = Literal["yes", "no", "maybe", "always", "never", "ask"]


def rounds_for(turn: Turn) -> list[Round]:
    """Those ahead or under way that the sender may join, or has joined."""
    return [it for it in rounds.current(turn.db, turn.now) if _is_for(turn, it)]


def open_rounds(turn: Turn) -> list[Round]:
    return [it for it in rounds_for(turn) if it.is_open(turn.now) and not it.resting]


def rounds_named(candidates: Sequence[Round], text: str) -> list[Round]:
    typed = set(terms(text))
    return [it for it in candidates if typed.intersection(terms(it.wish.topic))]


def rounds_known(turn: Turn) -> list[Round]:
    """The open rounds that a bare answer may be meant for: the likeliest, or several as likely."""
    standing, ranked = rounds.standing_of(turn.db, turn.sender), []
    for it in rounds.current(turn.db, turn.now):
        theirs = taking_part.participant(turn, it)
        if not it.is_open(turn.now):
            continue
        if theirs.told and theirs.part is Part.ASKED:
            ranked.append((0 if it.stage is RoundStage.ASKING else 2, it))
        elif theirs.told or theirs.part is not Part.ASKED:
            ranked.append((1, it))
        elif standing.get(it.series or 0) == "always":
            ranked.append((2, it))
    return [it for rank, it in ranked if rank == min(rank for rank, _ in ranked)]


def as_listed(turn: Turn, it: Round) -> of_rounds.Listed:
    theirs = rounds.participant(turn.db, it.id, turn.sender)
    standing = rounds.standing_of(turn.db, turn.sender).get(it.series or 0)
    return of_rounds.Listed(round_view(it), theirs.part if theirs else None, standing)


def which_round(candidates: Sequence[Round], command: str) -> Round:
    if not candidates:
        raise Refusal("no_round", round=None)
    if len(candidates) > 1:
        listed = [
            {"number": it.id, "topic": it.wish.topic, "starts": it.starts} for it in candidates
        ]
        why = Refusal("which_round", rounds=listed, command=command)
        raise Unsettled("choice", why, [f"{command} {it.id}" for it in candidates])
    return candidates[0]


def _is_for(turn: Turn, it: Round) -> bool:
    asked = rounds.participant(turn.db, it.id, turn.sender)
    return bool(asked or lifecycle.audience(turn, it, [turn.sender]))


@verb("yes round", "rounds", "yes round 3", words=f"(?:yes|join|i'?m in|count me in){_FOR_ROUND}")
@verb(
    "no round",
    "rounds",
    "no round 3",
    words=f"(?:no|leave|i'?m out|count me out){_FOR_ROUND}|{whole('leave (?:my|the) table')}",
)
@verb("always", "rounds", words=f"always{_FOR_ROUND}s?|{whole(_ALWAYS)}")
@verb("never", "rounds", words=f"never{_FOR_ROUND}s?|{whole('never(?: again)?|no more rounds')}")
@verb("ask me each time", "rounds", words=f"ask me (?:each|every) time(?:{_FOR_ROUND})?")
@dataclass(frozen=True)
class AnswerRound(Command):
    reply: RoundReply
    """`always` and `never` hold for its series too, until `ask`."""
    round: int | None = None
    casual: bool = False
    """`ok` or a thumb, which takes back no answer."""
    guessed: bool = False
    """The model read it, so it gives up no seat without a yes."""

    urgent = True

    @classmethod
    def read(cls, line: Line) -> Command:
        number = line.event(r"#?(\d{1,9})")
        line.end()
        return cls(cast(RoundReply, line.verb.name.split()[0]), number)

    @property
    def brings_messages(self) -> bool:
        return self.reply in ("yes", "always") and not self.casual

    def question(self, turn: Turn) -> NeedsYes:
        it = self._round(turn)
        agreed = AnswerRound(self.reply, it.id)
        seated = taking_part.participant(turn, it).part is Part.SEATED
        return NeedsYes(
            agreed, "round answer", reply=self.reply, topic=it.wish.topic, seated=seated
        )

    def carry_out(self, turn: Turn) -> Result:
        it = self._round(turn)
        part = taking_part.participant(turn, it).part
        if self.casual and not (part is Part.ASKED and it.stage is RoundStage.ASKING):
            return []
        if self.guessed and self.reply == "no" and part is Part.SEATED:
            raise self.question(turn)
        if self.reply in ("always", "never", "ask"):
            return self._for_series(turn, it, part)
        if self.reply == "maybe":
            return taking_part.standing(turn, it)
        if self.reply == "no":
            return taking_part.stay_out(turn, it)
        if rounds.standing_of(turn.db, turn.sender).get(it.series or 0) == "never":
            rounds.set_standing(turn.db, turn.sender, it.series or 0, None)
        return taking_part.join(turn, it)

    def _for_series(self, turn: Turn, it: Round, part: Part) -> Result:
        """A button under an old question still counts, for the rounds to come."""
        ahead, result = rounds.next_of(turn.db, it.series), []
        it = it if it.is_open(turn.now) else ahead or it
        standing = None if self.reply == "ask" else cast(Standing, self.reply)
        if ahead and it.series:
            rounds.set_standing(turn.db, turn.sender, it.series, standing)
        if standing == "never":
            result = taking_part.stay_out(turn, it)
        elif standing == "always" and (it.stage is not RoundStage.PLANNED or part is Part.OUT):
            result = taking_part.join(turn, it)
        if ahead is None:
            return result or taking_part.standing(turn, it)
        if ahead.id != it.id:
            return result + taking_part.standing(turn, ahead)
        return result or taking_part.standing(turn, it)

    def _round(self, turn: Turn) -> Round:
        if self.round is not None:
            it = rounds.find(turn.db, self.round)
            if it is None or not _is_for(turn, it):
                raise Refusal("no_round", round=self.round)
            return it
        candidates = rounds_known(turn) or open_rounds(turn)
        if self.reply in ("always", "never", "ask"):
            candidates = list({it.series or it.id: it for it in reversed(candidates)}.values())
        command = "ask me each time" if self.reply == "ask" else self.reply
        return which_round(candidates, f"{command} round")


@dataclass(frozen=True)
class ShowRound(Command):
    """Where the sender stands, with their table if they have one."""

    round: int
    puzzled: bool = False
    """What they wrote may have been meant as an answer."""

    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        it = rounds.get(turn.db, self.round)
        if taking_part.participant(turn, it).part is Part.ASKED and it.stage is RoundStage.ASKING:
            question = of_rounds.AreYouIn(round_view(it), again=self.puzzled)
            return [Notice(turn.sender, question, round=it.id)]
        return taking_part.standing(turn, it)


@dataclass(frozen=True)
class WhichAnswer(Command):
    """A bare answer from someone who has both an event and a round before them."""

    topics: tuple[str, str]
    """The event's, and the round's."""
    answers: tuple[str, str]
    """What to type for each."""

    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        why = Refusal("event_or_round", topics=self.topics, answers=self.answers)
        raise Unsettled("choice", why, self.answers)
