"""A logger that records on its own: arming it for a job, and fetching its run into that job."""

from collections.abc import Callable

from thermocal.bench.folder import JobFolder
from thermocal.bench.recording import require_idle
from thermocal.bench.workspace import unused
from thermocal.instruments.logger import Logger, Start, download
from thermocal.recordings.tcal.heads import run_in
from thermocal.recordings.tcal.run_file import name_at

_VIRTUAL_WAIT_S = 1200.0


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
