"""Commands by which an admin sets up and manages rounds."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal, cast

from bot import limits
from bot.actions import round_reports
from bot.actions import rounds as lifecycle
from bot.actions.turn import Result, Turn
from bot.chat import lookup
from bot.chat.commands.base import SHOW, Command, Line, NeedsYes, verb, whole
from bot.chat.commands.taking_part import ROUND, AnswerRound, as_listed, rounds_for, which_round
from bot.chat.grammar.plan import PartialPlan
from bot.chat.grammar.rounds import read_round, settle_round
from bot.chat.grammar.scanner import NUMBER
from bot.domain.people import OPERATOR
from bot.domain.rounds import AHEAD, Round, RoundStage, Turnout, round_view
from bot.domain.seating import SeatingWish
from bot.errors import Refusal
from bot.events import rounds as timetable
from bot.messages import of_rounds
from bot.scoring.attributes import values_to_mix
from bot.store import members, rounds

RoundAction = Literal["skip", "cancel", "ask", "seat", "pause", "resume", "end"]


def require_admin(turn: Turn, what: str) -> None:
    if not turn.from_admin:
        raise Refusal("admins_only", what=what, any_admin=bool(turn.settings.admins))


@verb(
    "tables of",
    "rounds",
    "tables of 4 for coffee every second tuesday 12:30 in #social",
    words=r"(?:(?:plan|organi[sz]e|set up|start) )?(?:(?:a round|rounds) (?:of|with) |"
    rf"seat every(?:one|body) (?:at|in) )?(?:tables of|tables for(?= {NUMBER}\b))",
)
@dataclass(frozen=True)
class PlanRound(Command):
    plan: PartialPlan

    @classmethod
    def read(cls, line: Line) -> Command:
        return cls.of(line.rest, line.now)

    @classmethod
    def of(cls, text: str, now: datetime) -> "PlanRound":
        """From all that follows `tables of`."""
        return cls(read_round(text, now))

    def answered(self, reply: str, now: datetime) -> Command | None:
        plan = self.plan.answered(reply, now)
        return replace(self, plan=plan) if plan else None

    def carry_out(self, turn: Turn) -> Result:
        require_admin(turn, "rounds")
        it = self._scheduled(turn)
        audience = lifecycle.audience(turn, it, strict=True)
        if it.wish.mix:
            values_to_mix(list(members.attributes(turn.db).values()), it.wish.mix)
        reachable = audience - turn.availability().unwilling()
        if len(reachable) < 2:
            raise Refusal("too_few_for_round", count=len(reachable), opt_in=turn.settings.opt_in)
        _check_is_new(turn, it)
        it = rounds.save(turn.db, it)
        it = rounds.save(turn.db, replace(it, series=it.id)) if it.recurrence else it
        return turn.reply(of_rounds.RoundNews("planned", round_view(it), Turnout(len(reachable))))

    def _scheduled(self, turn: Turn) -> Round:
        wish, dates = self.plan.wish, settle_round(self.plan)
        it = Round(
            organiser=None if turn.sender == OPERATOR else turn.sender,
            wish=SeatingWish.of(replace(wish, topic=lookup.spelled_out(turn, wish.topic))),
            filters=wish.filters,
            zone=turn.zone(turn.sender),
            place=lookup.spelled_out(turn, self.plan.place),
            asks=turn.now,
            cutoff=turn.now,
            **dates._asdict(),
        )
        earliest = turn.now + timetable.SECOND_THOUGHTS
        if found := timetable.on_next_date(it, earliest, turn.settings.quiet_hours):
            return found
        raise Refusal("round_too_soon", time=it.starts)


def _check_is_new(turn: Turn, it: Round) -> None:
    """Typed twice, it would ask everyone twice."""
    current = rounds.current(turn.db, turn.now)
    for other in current:
        same_topic = other.wish.topic.casefold() == it.wish.topic.casefold()
        if same_topic and (other.starts, other.filters) == (it.starts, it.filters):
            raise Refusal("round_exists", round=other.id)
    if len(current) >= limits.OPEN_EVENTS:
        raise Refusal("too_many", what="open rounds", limit=limits.OPEN_EVENTS)


@verb("rounds", "rounds", words=whole(f"{SHOW}(?:the )?rounds"))
@dataclass(frozen=True)
class ListRounds(Command):
    affects = "nothing"

    def carry_out(self, turn: Turn) -> Result:
        """A member sees those that are for them, and an admin all, with their totals."""
        if turn.from_admin:
            listed = [
                as_listed(turn, it)._replace(turnout=round_reports.head_count(turn, it))
                for it in rounds.current(turn.db, turn.now)
            ]
        else:
            listed = [as_listed(turn, it) for it in rounds_for(turn)]
        return turn.reply(of_rounds.RoundList(tuple(listed), turn.from_admin))


@verb("skip round", "rounds", "skip round 3", words=f"skip {ROUND}")
@verb("cancel round", "rounds", "cancel round 3", words=f"(?:cancel|call off) {ROUND}")
@verb("ask round", "rounds", "ask round 3", words=f"ask (?:about |for )?{ROUND}")
@verb("seat round", "rounds", "seat round 3", words=f"seat {ROUND}")
@verb("pause round", "rounds", "pause round 3", words=f"pause {ROUND}s?")
@verb("resume round", "rounds", "resume round 3", words=f"(?:resume|unpause|restart) {ROUND}s?")
@verb(
    "end round",
    "rounds",
    "end round 3",
    words=f"(?:end|stop|delete) {ROUND}s?|cancel (?:the )?rounds",
)
@dataclass(frozen=True)
class ManageRound(Command):
    """`pause`, `resume` and `end` are for its series. `ask` and `seat` bring a stage forward."""

    action: RoundAction
    round: int | None = None

    @classmethod
    def read(cls, line: Line) -> Command:
        number = line.event(r"#?(\d{1,9})")
        line.take("now")
        line.end()
        return line.surely(cls(cast(RoundAction, line.verb.name.split()[0]), number))

    def question(self, turn: Turn) -> NeedsYes:
        require_admin(turn, "rounds")
        it, action = self._round(turn), "cancel" if self.action == "skip" else self.action
        agreed = ManageRound(cast(RoundAction, action), it.id)
        return NeedsYes(agreed, "round", action=self.action, round=it.id, topic=it.wish.topic)

    def carry_out(self, turn: Turn) -> Result:
        """From a member, these words are about their own part. So `skip` from an admin may be."""
        if not turn.from_admin:
            if self.action in ("skip", "cancel", "end"):
                reply: Literal["no", "never"] = "never" if self.action == "end" else "no"
                return AnswerRound(reply, self.round).carry_out(turn)
            require_admin(turn, "rounds")
        if self.action == "skip":
            raise self.question(turn)
        it, following = self._round(turn), None
        if self.action == "cancel":
            following = lifecycle.call_off(turn, it, "cancelled")
        elif self.action == "ask":
            it = rounds.save(turn.db, replace(it, asks=turn.now))
        elif self.action == "seat":
            it = rounds.save(turn.db, replace(it, all_asked=True, cutoff=turn.now))
        elif self.action == "end":
            it = _end(turn, it)
        else:
            it = _pause(turn, it, paused=self.action == "pause")
        ahead = round_view(following) if following else None
        return turn.reply(of_rounds.RoundNews(self.action, round_view(it), next=ahead))

    def _round(self, turn: Turn) -> Round:
        current, verb_name = rounds.current(turn.db, turn.now), f"{self.action} round"
        if self.round is None:
            return which_round([it for it in current if self._fits(it)], verb_name)
        it = rounds.find(turn.db, self.round)
        if it is None:
            raise Refusal("no_round", round=self.round)
        if self.action in ("pause", "resume", "end"):
            it = rounds.next_of(turn.db, it.series) or it
        if it.stage is RoundStage.CANCELLED:
            raise Refusal("round_is_off", round=it.id)
        if it.stage not in AHEAD and not it.is_open(turn.now):
            raise Refusal("round_has_begun", round=it.id)
        if not self._fits(it):
            cause = "wrong_stage" if self.action in ("ask", "seat") else "no_series_of_rounds"
            raise Refusal(cause, round=it.id, action=self.action)
        return it

    def _fits(self, it: Round) -> bool:
        if self.action == "ask":
            return it.stage is RoundStage.PLANNED and not it.paused
        if self.action == "seat":
            return it.stage is RoundStage.ASKING
        return self.action in ("skip", "cancel") or it.recurrence is not None


def _end(turn: Turn, it: Round) -> Round:
    """One that members have been asked about goes ahead, as the last."""
    rounds.end_series(turn.db, it.series or 0)
    it = rounds.save(turn.db, replace(it, recurrence=None, paused=False))
    if it.stage is RoundStage.PLANNED:
        lifecycle.call_off(turn, it, "cancelled")
    return rounds.get(turn.db, it.id)


def _pause(turn: Turn, it: Round, *, paused: bool) -> Round:
    """One that members have been asked about goes ahead, and hands the pause on."""
    if it.resting and not paused:
        earliest = max(it.asks, turn.now + timetable.SECOND_THOUGHTS)
        moved = timetable.on_next_date(it, earliest, turn.settings.quiet_hours) or it
        if moved.starts != it.starts:
            rounds.clear_answers(turn.db, it.id)
        it = moved
    return rounds.save(turn.db, replace(it, paused=paused))
