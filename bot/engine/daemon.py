"""Running the engine's steps side by side, so that no sync or search delays an answer."""

import logging
import sys
import threading
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from time import monotonic

from apscheduler.schedulers.background import BackgroundScheduler

from bot.chat.interpreting import warm_up
from bot.compiling import ensure_compiled
from bot.engine import ticks
from bot.engine.core import LEARN_EVERY, Engine
from bot.errors import UsageError
from bot.store import members, writers
from bot.store.community.sync import sync
from connectors.errors import AccessDenied, BadInput, ConnectorError
from connectors.protocols import Connector

log = logging.getLogger(__name__)

SWITCH_SECONDS = 0.0001
"""Each SQLite call gives up the interpreter, and beside a busy thread waits this long for it."""
POLL_SECONDS = 0.5
REST_SECONDS = 0.05
"""A thread that found no work, and has no reply to make, looks no more often than this."""
PAUSE_AFTER_FAULT_SECONDS = 5
STOP_SECONDS = 5
SYNC_RETRY = timedelta(minutes=5)
PROGRESS_SECONDS = 10
FIRST_SYNC_SECONDS = 20
"""Messages wait this long for the very first sync, as a draft without its history is a poor one."""


class Daemon:
    def __init__(self, engine: Engine, connector: Connector, stop: threading.Event) -> None:
        self._engine, self._connector, self._stop = engine, connector, stop
        self._services = engine.services
        self._scheduler = BackgroundScheduler(
            timezone=UTC, job_defaults={"coalesce": True, "misfire_grace_time": None}
        )
        self._bells: list[threading.Event] = []
        self._threads: list[threading.Thread] = []
        self._sync_wanted, self._synced = threading.Event(), threading.Event()
        self._has_community, self._compiled = threading.Event(), threading.Event()
        self._fatal: BaseException | None = None
        self._progress_logged = 0.0

    def run(self) -> None:
        """Until `stop` is set, or something happens that only the admin can mend."""
        engine = self._engine
        sys.setswitchinterval(SWITCH_SECONDS)
        engine.on_work = self._ring
        self._look_for_community()
        self._sync_wanted.set()
        self._spawn("listen", lambda: self._connector.messenger.listen(engine, self._stop))
        self._spawn("prepare", self._prepare)
        self._work("sync", self._sync)
        self._work("hear", self._hear, self._has_community, rest=0)
        self._work("deliver", engine.deliver, rest=0)
        self._work("draft", engine.draft, self._compiled)
        self._work("replan", self._replan, self._compiled)
        self._work("rounds", lambda: engine.advance_round() or engine.welcome(), self._compiled)
        self._work("calendars", engine.fetch_calendar)
        self._schedule()
        try:
            while not self._stop.wait(POLL_SECONDS):
                pass
        finally:
            self._shut_down()
        if self._fatal:
            raise self._fatal

    def _schedule(self) -> None:
        """Deadlines live in the store. The scheduler only says when to look."""
        every = self._services.settings.sync_interval.total_seconds()
        self._scheduler.add_job(self._tick, "interval", seconds=1)
        self._scheduler.add_job(self._sync_wanted.set, "interval", seconds=every)
        self._scheduler.add_job(ticks.tidy, "interval", [self._services], minutes=1)
        self._scheduler.add_job(self._learn, "interval", seconds=LEARN_EVERY.total_seconds())
        self._scheduler.add_job(self._look_for_community, "interval", seconds=FIRST_SYNC_SECONDS)
        self._scheduler.start()

    def _look_for_community(self) -> None:
        if not self._has_community.is_set() and members.anyone_present(self._services.store.db):
            self._has_community.set()

    def _shut_down(self) -> None:
        """A thread that is stuck in the network is left behind: no step needs a clean end."""
        self._stop.set()
        self._ring()
        self._scheduler.shutdown()
        deadline = monotonic() + STOP_SECONDS
        for thread in self._threads:
            thread.join(max(0.0, deadline - monotonic()))

    def _prepare(self) -> None:
        warm_up(self._services.clock(), semantic=self._services.settings.semantic)
        ensure_compiled(log.info)
        self._compiled.set()
        if self._await(self._synced):
            self._engine.searcher.chooser()
            if self._await(self._engine.live):
                log.info("Ready.")

    def _tick(self) -> None:
        while not self._stop.is_set() and self._engine.tick():
            self._ring()

    def _learn(self) -> None:
        if self._compiled.is_set() and self._synced.is_set():
            with writers.in_background():
                writers.give_way()
                self._engine.searcher.learn()

    def _hear(self) -> bool:
        with writers.pressing():
            return self._engine.hear()

    def _replan(self) -> bool:
        with writers.in_background():
            return self._engine.replan()

    def _sync(self) -> bool:
        if not self._sync_wanted.is_set():
            return False
        self._sync_wanted.clear()
        services, platform = self._services, self._services.settings.connector or ""
        log.info("Syncing with %s.", platform)
        self._progress_logged = monotonic()
        try:
            with writers.in_background():
                report = sync(
                    services.store.db,
                    self._connector.source,
                    platform,
                    services.clock(),
                    progress=self._log_progress,
                    stop=self._stop,
                )
        except (AccessDenied, BadInput):
            raise
        except Exception as error:
            expected = isinstance(error, ConnectorError | UsageError)
            log.error("The sync failed, and will be tried again: %s", error, exc_info=not expected)
            again = datetime.now(UTC) + SYNC_RETRY
            self._scheduler.add_job(self._sync_wanted.set, "date", run_date=again)
        else:
            for warning in report.warnings:
                log.warning("%s", warning)
            if report.question:
                self._engine.alert(report.question)
            if report.complete:
                log.info("Synced %s people.", f"{report.people:,}")
                ticks.see_off_the_departed(services)
        self._has_community.set()
        self._synced.set()
        if self._compiled.is_set() and not self._stop.is_set():
            self._engine.searcher.chooser()  # so that no host waits for the loading
        return True

    def _log_progress(self, label: str) -> None:
        if monotonic() - self._progress_logged >= PROGRESS_SECONDS:
            self._progress_logged = monotonic()
            log.info("%s", label)

    def _work(
        self,
        name: str,
        step: Callable[[], bool],
        gate: threading.Event | None = None,
        rest: float = REST_SECONDS,
    ) -> None:
        """Run `step` on a thread of its own, once `gate` is open, whenever there may be work."""
        bell = threading.Event()
        self._bells.append(bell)

        def loop() -> None:
            if gate is None or self._await(gate):
                while not self._stop.is_set():
                    bell.clear()
                    if self._try(name, step):
                        self._ring()
                    elif not self._stop.wait(rest):
                        bell.wait(POLL_SECONDS)

        self._spawn(name, loop)

    def _try(self, name: str, step: Callable[[], bool]) -> bool:
        try:
            return step()
        except (AccessDenied, BadInput):
            raise
        except Exception:
            log.exception("The %s step failed, and will be tried again", name)
            self._stop.wait(PAUSE_AFTER_FAULT_SECONDS)
            return False

    def _spawn(self, name: str, job: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                job()
            except Exception as error:
                self._fatal = self._fatal or error
                self._stop.set()
            finally:
                self._services.store.close()

        thread = threading.Thread(target=guarded, name=name, daemon=True)
        self._threads.append(thread)
        thread.start()

    def _await(self, gate: threading.Event) -> bool:
        while not gate.wait(0.1) and not self._stop.is_set():
            pass
        return not self._stop.is_set()

    def _ring(self) -> None:
        for bell in self._bells:
            bell.set()
