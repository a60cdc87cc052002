"""A job's recordings: that behind a run, the short one behind a wiring check, and those made unattended."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from thermocal.bench.folder import JobFolder
from thermocal.bench.workspace import unused
from thermocal.errors import InputError
from thermocal.guided.live import Live
from thermocal.instruments.logger import Logger, Recorder, Setup, Start, download
from thermocal.recordings.tcal import Recording
from thermocal.recordings.tcal.convert import convert
from thermocal.recordings.tcal.layout import run_in
from thermocal.recordings.tcal.run_file import name_at
from thermocal.sensors.front_end import FrontEnd, FrontEnds
from thermocal.wording import Text, say

_CHECK_S = 900.0  # The logger ends a wiring check itself, whatever becomes of the page.
_VIRTUAL_WAIT_S = 1200.0


def resume_or_start(folder: JobFolder, logger: Logger, setup: Setup, front_ends: FrontEnds) -> Recorder:
    """Go on with the recording of an interrupted run, if this logger is still making it as the job now wants it."""
    name = folder.plan().recording
    if name and folder.file(name).is_file() and (recorder := _attached(logger, folder.file(name), front_ends)):
        if not recorder.finished and _wired(recorder.setup) == _wired(setup):
            return recorder
        with recorder:
            recorder.stop()
    require_idle(logger)
    path = unused(folder.path, name_at(logger.clock.time()))
    folder.set_plan(("recording",), path.name)
    try:
        return Recorder.start(logger, setup, path, front_ends)
    finally:
        if not path.exists():
            folder.set_plan(("recording",), name)


def require_idle(logger: Logger) -> None:
    if run := logger.status().run:
        raise InputError(say("bench.logger-recording", run=run))


def _attached(logger: Logger, path: Path, front_ends: FrontEnds) -> Recorder | None:
    with suppress(InputError):  # another logger, or one that has been erased
        return Recorder.attach(logger, path, front_ends)
    return None


def _wired(setup: Setup) -> tuple[object, ...]:
    return [*setup.probes], [*setup.contacts], setup.interval_s


class WiringCheck:
    """Each probe's live value or fault, and each contact's state. It leaves no recording behind."""

    def __init__(self, folder: JobFolder, live: Live) -> None:
        self.folder, self.live = folder, live
        self.faults: dict[str, Text] = {}
        self.over = False

    def tick(self, longest_s: float = 1.0) -> None:
        self.live.add(self.live.recorder.poll(longest_s))
        faulty = self.live.fresh and any(self.live.value(each.name) is None for each in self.live.series.channels)
        self.faults = self._last_faults() if faulty else {}
        self.over = self.over or self.live.recorder.finished

    def stop(self) -> None:
        self.over = True

    def _last_faults(self) -> dict[str, Text]:
        recording = Recording(self.live.recorder.path, growing=True)
        scans = recording.scans(recording.blocks[-1:])
        columns = {
            name: getattr(scans, name)[..., -1:] for name in ("board_us", "board_celsius", "battery_volts", "codes")
        }
        return {name: say(f"tcal.fault-{cause}") for name, cause in convert(replace(scans, **columns), FrontEnd())[1]}


@contextmanager
def check_wiring(folder: JobFolder, logger: Logger) -> Iterator[WiringCheck]:
    case = folder.settings()
    setup = folder.routine.setup(case, folder.plan(), duration_s=_CHECK_S)
    require_idle(logger)
    with (
        TemporaryDirectory() as scratch,
        Recorder.start(logger, setup, Path(scratch, "check.tcal"), case.lab.front_ends) as recorder,
    ):
        try:
            yield WiringCheck(folder, Live(recorder, folder.routine.standard(case)))
        finally:
            recorder.stop()
            logger.erase(recorder.run)


def arm(logger: Logger, folder: JobFolder, interval_s: float | None, duration_s: float | None, start: Start) -> float:
    """Start a run with the job's probes and contacts. Returns how many seconds of it the flash will hold."""
    setup = folder.routine.setup(folder.settings(), folder.plan(), interval_s, duration_s)
    require_idle(logger)
    logger.arm(setup, start)
    lasts_s = logger.status().free_bytes / setup.bytes_per_s
    if logger.board:  # Its time passes only when asked to.
        logger.board.press_button()
        logger.board.advance(_VIRTUAL_WAIT_S)
    return lasts_s


def fetch(logger: Logger, folder: JobFolder, run: int, progress: Callable[[int, int], None]) -> str:
    """Copy a run as far as it goes, into the file that already has its start or else a new one."""
    begun = (path for path in folder.path.glob("*.tcal") if run_in(folder.file(path.name)) == run)
    path = next(begun, None) or unused(folder.path, name_at(run))
    download(logger, run, path, progress)
    return path.name
