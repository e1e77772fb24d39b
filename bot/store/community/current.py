"""A chooser for the community that a store holds."""

import json
import threading
from datetime import datetime

from sqlite_utils import Database

from bot.scoring.chooser import Chooser
from bot.scoring.fitting import Fitter, TurnoutFit
from bot.scoring.model import Model
from bot.scoring.semantic import open_meaning
from bot.settings import Settings
from bot.store import writers
from bot.store.community import last_sync, load_community, revision, with_roster_changes
from bot.store.database import column, snapshot, transaction, upsert
from bot.store.experience import answers_mark, load_experience

_SAVED_FIT = {"owner": "bot", "key": "turnout"}


class CurrentChooser:
    """Keeps the community in memory, and reloads it when it has changed. Threads may share one."""

    def __init__(self, settings: Settings) -> None:
        self._meaning = open_meaning(settings.db) if settings.semantic else None
        self._lock = threading.Lock()
        self._loaded: tuple[int, Chooser] | None = None
        self._model, self._fitter = Model(), Fitter(writers.give_way_if_in_background)
        self._fitting = threading.Lock()
        self._fitted_to: object = None

    def __call__(self, db: Database) -> Chooser:
        with self._lock:
            current = revision(db)
            if self._loaded is None or (self._loaded[0] != current and not _reload_can_wait(db)):
                self._loaded = current, Chooser.prepared(load_community(db), self._meaning)
            community = with_roster_changes(db, self._loaded[1].community)
            return Chooser(community, self._meaning, self._model)

    def refit(self, db: Database, now: datetime, *, save: bool = False) -> bool:
        """Fit the model of who comes again, if anything is new, and say whether it was.

        Meanwhile, plans go by the last fit. With `save`, later processes start from this one.
        """
        with self._fitting:
            chooser = self(db)
            mark = self._loaded and self._loaded[0], answers_mark(db, now)
            if mark == self._fitted_to:
                return False
            with snapshot(db):
                experience, saved = load_experience(db, now), _saved_fit(db)
            self._fitter.turnout = self._fitter.turnout or saved
            self._model, self._fitted_to = self._fitter.fit(chooser, experience), mark
            if save and self._fitter.turnout != saved:
                with transaction(db):
                    upsert(db, "memory", _SAVED_FIT | {"value": json.dumps(self._fitter.turnout)})
            return True


def _saved_fit(db: Database) -> TurnoutFit | None:
    saved = column(db, "SELECT value FROM memory WHERE owner = :owner AND key = :key", _SAVED_FIT)
    return TurnoutFit(*json.loads(saved[0])) if saved else None


def _reload_can_wait(db: Database) -> bool:
    """Whether a sync is under way, and an earlier one has left a community to go by.

    A sync changes the store at every batch, and reloading each time would slow every plan.
    """
    from bot.store.community.sync import is_running  # `plan` never reloads, and starts sooner

    return last_sync(db) is not None and is_running(db)
