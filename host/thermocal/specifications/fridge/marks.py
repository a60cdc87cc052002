"""The sixteen minute marks (7.2.2): from `times`, `start` or `end`, or else from a file's first record."""

from datetime import datetime, timedelta

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction import clocks
from thermocal.reduction.rounding import fixed
from thermocal.reduction.tracks import TIME_TOLERANCE_S, Track
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.fridge.job import CLAUSE, INTERVAL_S, RECORDS, Readings
from thermocal.wording import say

REACH_S = INTERVAL_S / 2  # A record further from a mark belongs to the next one.
_SPARE_S = 15 * 60.0  # A file that is so much longer than the marks does not say when typed values were read.
_SAME_MEAN_C = 0.15  # Nor does a shorter one, if its mean depends on that by more than this.


def with_end(readings: Readings) -> Readings:
    """Say where the records end, so that no more of a long recording is read."""
    start = readings.start
    if readings.times or readings.end is not None or not isinstance(start, datetime) or start.year == datetime.max.year:
        return readings
    return readings.model_copy(update={"end": start + timedelta(seconds=RECORDS * INTERVAL_S)})


def typed(sheet: Worksheet, readings: Readings) -> None:
    """Where nothing is in a file, the times can only be judged."""
    if readings.times:
        _check_schedule(sheet, clocks.typed_instants(sheet, "readings.times", readings.times))


def on_track(sheet: Worksheet, readings: Readings, track: Track, count: int = RECORDS) -> Floats:
    """The marks on the axis of the recorded side, which is the probes' unless they are typed."""
    if readings.times:
        marks = clocks.instants(sheet, "readings.times", track, readings.times)
        _check_schedule(sheet, marks)
        return marks
    offsets = np.arange(count, dtype=np.float64) * INTERVAL_S
    if np.isfinite(track.start_s):
        return track.start_s + offsets
    seconds = track.narrowed().seconds
    if seconds[-1] - seconds[0] < count * INTERVAL_S - TIME_TOLERANCE_S:
        return np.asarray(seconds[0] + offsets)
    if np.isfinite(track.end_s):
        is_cut_short = readings.is_half_typed and track.end_s - seconds[-1] > INTERVAL_S
        return np.asarray((track.end_s if is_cut_short else seconds[-1]) - offsets[::-1])
    if readings.is_half_typed and _start_matters(track.valid(), offsets):
        minutes = fixed(np.ptp(seconds) / 60, 0)
        sheet.refuse("readings.start", say("fridge.which-records", file=track.file, minutes=minutes))
    return np.asarray(seconds[0] + offsets)


def _start_matters(track: Track, offsets: Floats) -> bool:
    seconds = track.seconds
    if not len(seconds):
        return False
    if (spare_s := seconds[-1] - seconds[0] - offsets[-1]) > _SPARE_S:
        return True
    starts = seconds[0] + np.linspace(0, spare_s, RECORDS)
    means = np.interp(starts[:, None] + offsets, seconds, track.celsius).mean(axis=1)
    return bool(np.abs(means - means[0]).max() > _SAME_MEAN_C)


def _check_schedule(sheet: Worksheet, marks: Floats) -> None:
    off_s = np.abs(marks - marks[0] - INTERVAL_S * np.arange(len(marks)))
    if len(late := np.flatnonzero(off_s > REACH_S)):
        message = say("fridge.off-schedule", count=len(late), number=int(late[0]) + 1, found=fixed(off_s.max(), 0))
        sheet.deviate("off-schedule", CLAUSE, message)
