"""Checks on the records behind a result: no open probe, no gap, and fast enough."""

from collections.abc import Sequence

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import plain, significant
from thermocal.reduction.tracks import Track, holes, interval_s, slower_than
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import say


def check_continuity(sheet: Worksheet, tracks: Sequence[Track], start_s: float, end_s: float, clause: str) -> None:
    """Report every open probe and every gap in a window."""
    for track in tracks:
        part, where = track.between(start_s, end_s), {"file": track.file, "channel": track.name}
        if len(faults := track.seconds[part][np.isnan(track.celsius[part])]):
            ends = {"first": track.stamp(faults[0]), "last": track.stamp(faults[-1])}
            sheet.deviate("probe-fault", clause, say("readings.probe-fault", **where, **ends, count=len(faults)))
        if gaps := holes(track, start_s, end_s):
            first, last = map(track.stamp, max(gaps, key=lambda gap: gap[1] - gap[0]))
            sheet.deviate("gap", clause, say("readings.gap", file=track.file, count=len(gaps), first=first, last=last))


def check_sampling(sheet: Worksheet, file: str, seconds: Floats, allowed_s: float, clause: str) -> None:
    if slower_than(seconds, allowed_s):
        found = plain(float(significant(interval_s(seconds), 3).text))
        message = say("readings.too-slow", file=file, found=found, allowed=plain(allowed_s))
        sheet.deviate("sampling-too-slow", clause, message)
