"""Our own recordings (docs/recordings.md). A cut or damaged file opens with its intact frames and a warning."""

from collections.abc import Iterator
from pathlib import Path

from thermocal.recordings.series import ReadOptions, Series
from thermocal.recordings.tcal.convert import Scans
from thermocal.recordings.tcal.recording import Recording
from thermocal.sensors.front_end import FrontEnds

__all__ = ["Recording", "Scans", "chunks", "read"]

_WHOLE = ReadOptions()


def read(path: Path, options: ReadOptions = _WHOLE, front_ends: FrontEnds | None = None) -> Series:
    """The recording, or at least the part from `options.start` to `options.end`. Its origin is its first scan."""
    recording = Recording(path, front_ends)
    return recording.remarked(recording.series(recording.window(options)))


def chunks(path: Path, options: ReadOptions = _WHOLE, front_ends: FrontEnds | None = None) -> Iterator[Series]:
    """The same in bounded memory: one series or more, with edges and gaps in the first and warnings in the last."""
    recording = Recording(path, front_ends)
    return recording.chunks(recording.window(options))
