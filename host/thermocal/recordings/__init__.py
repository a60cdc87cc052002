"""Readings against time, from our own recordings and from other makers' files."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from thermocal.files import explaining
from thermocal.protocol.frames import MAGIC
from thermocal.recordings.series import ReadOptions, Series

if TYPE_CHECKING:
    from thermocal.sensors.front_end import FrontEnds

_WHOLE = ReadOptions()


def read(path: Path | str, options: ReadOptions = _WHOLE, front_ends: "FrontEnds | None" = None) -> Series:
    """The readings in a file of any kind. `front_ends` are the calibrations of our own loggers."""
    path = Path(path)
    if is_ours(path):
        from thermocal.recordings import tcal

        return tcal.read(path, options, front_ends)
    from thermocal.recordings import exports

    with explaining(path), path.open("rb") as file:
        return exports.read(file, path, options)


def chunks(path: Path, options: ReadOptions = _WHOLE, front_ends: "FrontEnds | None" = None) -> Iterator[Series]:
    """The same, in pieces on one axis if it is one of our recordings, which may not fit in memory."""
    if is_ours(path):
        from thermocal.recordings import tcal

        return tcal.chunks(path, options, front_ends)
    return iter([read(path, options)])


def is_ours(path: Path) -> bool:
    """By its name, as its start may be damaged; or by its start, as it may have been renamed."""
    with explaining(path), path.open("rb") as file:
        return path.suffix.lower() == ".tcal" or file.read(len(MAGIC) - 1) == MAGIC[:-1]
