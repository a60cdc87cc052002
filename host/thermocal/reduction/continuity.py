"""Checks on the records that a result rests on: whole, sound, corrected, in °C, and fast enough."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from thermocal.recordings.exports.units import TEMPERATURES
from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import fixed, plain, significant
from thermocal.reduction.tracks import TIME_TOLERANCE_S, Track, Values, holes, runs, slowest_s
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import say

_WILD_C = 50.0  # No probe moves this far and back between records. A procedure may know a smaller figure.
_ONE_PAIR_C = 5.0  # how far a correction serves that was found at one temperature
_OTHER_SCALE_C = 5.0
_HUNG_RECORDS, _NOISY_STEPS = 9, 12
_STAIRS = 3  # changes of one step, with the reading held before


def check_stretch(
    sheet: Worksheet, tracks: Sequence[Track], start_s: float, end_s: float, clause: str, harmless_s: float = 0.0
) -> None:
    """For every window that a result rests on: its day, open probes, wild readings, gaps and corrections.

    A gap of up to `harmless_s` could not move the result.
    """
    for track in tracks:
        part, where = track.between(start_s, end_s), {"file": track.file, "channel": track.name}
        sheet.worked_on(track.file, track.axis.moment(start_s), track.axis.moment(end_s))
        is_faulty = np.isnan(track.celsius[part])
        if track.values.unit != "kPa":
            around = slice(max(part.start - 1, 0), part.stop + 1)
            is_faulty |= isolated(track.celsius[around], _WILD_C)[part.start - around.start :][: len(is_faulty)]
        if len(faults := track.seconds[part][is_faulty]):
            ends = {"first": track.stamp(faults[0]), "last": track.stamp(faults[-1])}
            sheet.deviate("probe-fault", clause, say("readings.probe-fault", **where, **ends, count=len(faults)))
        if gaps := holes(track, start_s, end_s, harmless_s):
            first, last = map(track.stamp, max(gaps, key=lambda gap: gap[1] - gap[0]))
            sheet.deviate("gap", clause, say("readings.gap", file=track.file, count=len(gaps), first=first, last=last))
        check_corrections(sheet, track.name, track.values.take(part))


def check_sampling(sheet: Worksheet, file: str, seconds: Floats, allowed_s: float, clause: str) -> None:
    """No part of these records may be slower than allowed. Stamps of whole seconds may be out by one."""
    jitter_s = 1.0 if np.ptp(np.diff(seconds) if len(seconds) > 1 else [0]) == 1 else 0.0
    if (found_s := slowest_s(seconds)) > allowed_s + jitter_s * (allowed_s > 1) + TIME_TOLERANCE_S:
        found = plain(float(significant(found_s, 3).text))
        message = say("readings.too-slow", file=file, found=found, allowed=plain(allowed_s))
        sheet.deviate("sampling-too-slow", clause, message)


def check_corrections(sheet: Worksheet, name: str, values: Values) -> None:
    """A table of corrections serves beyond its ends for as far as its own span."""
    if values.corrected_over and np.isfinite(values.celsius).any():
        low, high = values.corrected_over
        beyond_c = max(low - np.nanmin(values.celsius), np.nanmax(values.celsius) - high)
        if beyond_c > (high - low or _ONE_PAIR_C):
            message = say("readings.beyond-pairs", channel=name, low=plain(low), high=plain(high))
            sheet.doubt("no-correction", message)


def check_unit(sheet: Worksheet, track: Track, found_c: float, expected_c: float) -> None:
    """Readings whose file names no unit were taken as °C. They must not fit another scale much better."""
    if track.unit_assumed and fits_another_scale(found_c, expected_c):
        message = say("readings.other-scale", file=track.file, channel=track.name, found=fixed(found_c, 1))
        sheet.doubt("file-unclear", message)


def fits_another_scale(found_c: float, expected_c: float) -> bool:
    as_others = ((found_c - unit.zero) * unit.scale for unit in (TEMPERATURES["F"], TEMPERATURES["K"]))
    off_c = abs(found_c - expected_c)
    return off_c > _OTHER_SCALE_C and any(abs(each - expected_c) < off_c / 3 for each in as_others)


def check_resolution(sheet: Worksheet, device: Track) -> None:
    """A display that is seen to climb in larger steps than the job's resolution has a larger U than its budget's."""
    resolution, shown = sheet.case.job.device.resolution, device.valid().celsius
    changes = np.flatnonzero(np.diff(shown))
    if len(changes) < 2 * _STAIRS:
        return
    sizes = np.abs(np.diff(shown)[changes])
    step = float(sizes.min())
    stairs = np.count_nonzero(np.isclose(sizes[1:], step) & (np.diff(changes) > 1))
    is_uneven = len(np.unique(np.round(sizes / step))) > _STAIRS  # An even ramp has equal steps on any display.
    if (
        step > 2.4 * resolution
        and (stairs >= _STAIRS or is_uneven)
        and np.allclose(shown / step, np.round(shown / step), 0, 1e-6)
    ):
        found = {"file": device.file, "found": plain(step), "stated": plain(resolution)}
        sheet.doubt("file-unclear", say("readings.coarser", **found))


def check_alive(sheet: Worksheet, track: Track, instants: Floats, clause: str) -> None:
    """A reference whose last digit never rests has hung, and only looks stable, if it repeats itself for so long."""
    read = track.values.read
    for first, last in runs(np.diff(read) == 0):
        is_used = track.seconds[first] <= instants[-1] and instants[0] <= track.seconds[last + 1]
        if not is_used or last - first < _HUNG_RECORDS:
            continue
        rest = np.delete(read, slice(first, last + 2))
        if is_noisy(rest) and np.mean(np.diff(rest) == 0) ** (last - first) < 1e-8:
            where = {"first": track.stamp(track.seconds[first]), "last": track.stamp(track.seconds[last + 1])}
            sheet.deviate("probe-fault", clause, say("readings.hung", file=track.file, channel=track.name, **where))


def is_noisy(values: Floats) -> bool:
    """Whether the readings keep turning back and forth."""
    steps = np.diff(values[np.isfinite(values)])
    return len(steps) >= _NOISY_STEPS and bool(np.mean(steps[1:] * steps[:-1] < 0) > 0.2)


def isolated(values: Floats, by: float) -> NDArray[np.bool_]:
    """The readings that stand further than `by` above both their neighbours, or below both."""
    padded = np.pad(values, 1, "reflect") if len(values) > 1 else np.repeat(values, 3)
    before, after = values - padded[:-2], values - padded[2:]
    return np.asarray((np.minimum(before, after) > by) | (np.maximum(before, after) < -by))
