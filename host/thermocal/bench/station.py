"""The logger's one user. It does one thing at a time, and a run goes on in its own thread whatever the page does."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass

from thermocal.bench import run
from thermocal.bench.folder import JobFolder
from thermocal.bench.recording import WiringCheck, check_wiring
from thermocal.bench.run import Run
from thermocal.errors import InputError, ThermocalError
from thermocal.files import as_reported
from thermocal.instruments.logger import Logger, connect
from thermocal.virtual import VirtualPort
from thermocal.wording import Text, say

Activity = Run | WiringCheck
_VIRTUAL_POLL_S = 5.0
_GLANCE_S = 0.05  # of real time


@dataclass(frozen=True)
class Outcome:
    """How the last run ended."""

    job: str
    problem: Text | None
    ramp_left: bool  # The technician started a ramp that only they can stop.


class Station:
    """`port` is as for the commands. A real one is held only while it is in use; a virtual board lasts throughout."""

    def __init__(self, port: str | None) -> None:
        self.port = port
        self.virtual = VirtualPort(port) if port and port.startswith("sim:") else None
        self.activity: Activity | None = None
        self.outcome: Outcome | None = None
        self._in_use = threading.Lock()
        self._closing = threading.Event()
        self._thread: threading.Thread | None = None

    @contextmanager
    def logger(self) -> Iterator[Logger]:
        """A wiring check gives way to anything else."""
        if isinstance(self.activity, WiringCheck):
            self.stop()
        if not self._in_use.acquire(blocking=False):
            activity = self.activity
            raise InputError(say("bench.in-run", job=activity.folder.name) if activity else say("bench.busy"))
        try:
            with connect(self.virtual or self.port) as logger:
                yield logger
        finally:
            self._in_use.release()

    def start_run(self, folder: JobFolder) -> None:
        self._start(lambda logger: run.start(folder, logger))

    def check_wiring(self, folder: JobFolder) -> None:
        self._start(lambda logger: check_wiring(folder, logger))

    def stop(self) -> None:
        """End the activity, and wait until its bath and its recording have stopped."""
        if activity := self.activity:
            activity.stop()
        self._join()

    def close(self) -> None:
        """A ramp is stopped, but a run's recording goes on in the logger, to be resumed."""
        self._closing.set()
        self._join()
        if self.virtual:
            self.virtual.close()

    def _join(self) -> None:
        if self._thread:
            self._thread.join()

    def _start(self, begin: Callable[[Logger], AbstractContextManager[Activity]]) -> None:
        with ExitStack() as stack:
            activity = stack.enter_context(begin(stack.enter_context(self.logger())))
            self.activity, self.outcome = activity, None
            self._thread = threading.Thread(
                target=self._work, args=(activity, stack.pop_all()), name="bench", daemon=True
            )
            self._thread.start()

    def _work(self, activity: Activity, resources: ExitStack) -> None:
        problem = None
        try:
            with resources:
                self._drive(activity)
        except (ThermocalError, OSError) as error:
            problem = as_reported(error).text
        except Exception as error:  # The technician must learn that the run has ended, whatever ended it.
            logging.getLogger(__name__).exception("The run failed")
            problem = say("bench.failed", error=repr(error))
        if problem or isinstance(activity, Run):
            ramp_left = isinstance(activity, Run) and activity.source.by_hand and activity.source.ramping
            self.outcome = Outcome(activity.folder.name, problem, ramp_left)
        if self.activity is activity:
            self.activity = None

    def _drive(self, activity: Activity) -> None:
        """The virtual board's time flies while the run waits, and stands still while the technician is needed."""
        while not activity.over and not self._closing.is_set():
            if not self.virtual:
                activity.tick()
            elif isinstance(activity, WiringCheck):
                activity.tick(_VIRTUAL_POLL_S)
                self._closing.wait(10 * _GLANCE_S)
            elif activity.status.calls:
                self._closing.wait(_GLANCE_S)
            else:
                activity.tick(_VIRTUAL_POLL_S)
