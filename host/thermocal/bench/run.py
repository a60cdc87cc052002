"""A job's steps, one after another, on a logger: call `Run.tick` until it is over, and answer what it asks."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

from thermocal.bench import entries, recording
from thermocal.bench.folder import JobFolder
from thermocal.errors import InputError, InstrumentError, ThermocalError
from thermocal.guided import source
from thermocal.guided.guide import Guide
from thermocal.guided.live import Live
from thermocal.guided.plan import Plan
from thermocal.guided.status import Answer, Choice, Pressed, Script, Status, Typed
from thermocal.guided.steps import Step
from thermocal.instruments.logger import Logger
from thermocal.reduction.case import Case
from thermocal.wording import Text, say

_ROOM_C = (5.0, 40.0)  # A room outside this is more likely a slip.
_SHORTEST_POLL_S = 0.05


@dataclass(frozen=True)
class Query:
    """A reading that looks mistyped. Entering the same value again keeps it, with the moment of the first time."""

    typed: Typed
    reason: Text


@contextmanager
def start(folder: JobFolder, logger: Logger) -> Iterator["Run"]:
    """Begin, or resume, with the first step that is still to do. Nothing starts unless every step is in range."""
    case, plan, routine = folder.settings(), folder.plan(), folder.routine
    waiting, setup = _waiting(folder), routine.setup(case, plan)
    if not waiting and not plan.recording:
        raise InputError(say("bench.nothing-to-run"))
    with ExitStack() as recording_stack:
        with source.connect(case, plan, logger, needed=routine.in_bath(case.job.model_dump())) as heat:
            for step in waiting:
                for celsius in routine.needs(step):
                    heat.check(celsius)
            recorder = recording_stack.enter_context(
                recording.resume_or_start(folder, logger, setup, case.lab.front_ends)
            )
            run = Run(folder, case, plan, Live(recorder, routine.standard(case)), heat)
            yield run
            if run.failure:
                raise run.failure
        # The bath has been stopped first. Unless the run is over the logger goes on, so that it need not settle again.
        if run.over:
            recorder.stop()
            folder.set_plan(("recording",), None)


class Run:
    """`tick` belongs to one thread. The answers may come from another."""

    def __init__(self, folder: JobFolder, case: Case, plan: Plan, live: Live, heat: source.Source) -> None:
        self.folder, self.live, self.source = folder, live, heat
        self._case, self._plan = case, plan
        self.status = Status(say("guided.starting"))
        self.guide: Guide | None = None
        self.query: Query | None = None
        self.over = False
        self.failure: ThermocalError | None = None
        self._skipped: set[str] = set()
        self._lock = threading.RLock()
        self._script = self._steps()
        self._advance(None)

    def tick(self, longest_s: float = 1.0) -> None:
        """Record until something may have changed, and move on."""
        if not self.over:
            news = self.live.recorder.poll(max(_SHORTEST_POLL_S, min(longest_s, self.status.left_s or longest_s)))
            with self._lock:
                self.live.add(news)
                if self.live.recorder.finished:
                    raise InstrumentError(say("guided.logger-ended"))
                self.source.attend(self.live.recorder.logger.clock.monotonic())
                self._advance(None)

    def enter(self, typed: str) -> None:
        """Take a typed reading, or set `query`."""
        entry = Typed(entries.celsius(typed), self.live.now_s)
        with self._lock:
            if self.status.wants not in ("reading", "ambient"):
                raise InputError(say("guided.not-now"))
            if self.query and self.query.typed.value == entry.value:
                entry = self.query.typed
            elif reason := self._slip(entry.value):
                self.query = Query(entry, reason)
                return
            self.query = None
            self._advance(entry)

    def press(self) -> None:
        """The technician has done as told, or hears the alarm."""
        self._advance(Pressed(self.live.now_s))

    def choose(self, choice: Choice) -> None:
        self._advance(choice)

    def correct(self, step: Step, index: int, typed: str, reason: str) -> None:
        """Change a reading of the step under way. The old value, the time and the reason go into the job."""
        with self._lock:
            if not self.guide or self.guide.step != step or index >= len(self.guide.taking.values):
                raise InputError(say("guided.step-over"))
            values, new = list(self.guide.taking.values), entries.celsius(typed)
            self.folder.note_correction(self.guide.step, index, values[index], new, reason)
            values[index] = new
            self.guide.keep(values=values)

    def abandon_step(self, *, skip: bool) -> None:
        """Set the step's readings aside, and begin it again or leave it for another run."""
        with self._lock:
            if self.guide:
                self.guide.discard(self.guide.taking, "skipped" if skip else "restarted")
                self._skipped |= {self.guide.step.key} if skip else set()
                self._script = self._steps()
                self._advance(None)

    def stop(self) -> None:
        self.over = True

    def _steps(self) -> Script[None]:
        while not len(self.live.series.seconds):
            yield Status(say("guided.starting"))
        yield from self.source.hold()
        while step := next((step for step in _waiting(self.folder) if step.key not in self._skipped), None):
            self.guide = guide = Guide(self.folder, self._case, self._plan, self.live, self.source, step)
            yield from self.folder.routine.scripts[step.table](guide)
            self.guide = None

    def _advance(self, answer: Answer) -> None:
        with self._lock:
            if self.over:
                return
            try:
                self.status = self._script.send(answer)
            except StopIteration:
                self.over = True
            except ThermocalError as error:
                self.failure, self.over = error, True
            if self.status.wants not in ("reading", "ambient"):
                self.query = None

    def _slip(self, value: float) -> Text | None:
        assert self.guide
        if self.status.wants == "ambient":
            return None if _ROOM_C[0] <= value <= _ROOM_C[1] else say("bench.slip-room", value=f"{value:g}")
        reference = self.live.value(self.guide.reference)
        return entries.slip(value, reference, self.guide.paired(), self._case.job.device.resolution)


def _waiting(folder: JobFolder) -> list[Step]:
    return [step for step in folder.steps() if step.entry is None and step.table in folder.routine.scripts]
