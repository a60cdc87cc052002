"""Whether the display's values are the fridge's own, in °C, and of the same quarter of an hour as the probes'."""

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.continuity import check_unit
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.fridge import steadiness
from thermocal.specifications.fridge.course import Course
from thermocal.specifications.fridge.job import INTERVAL_S
from thermocal.specifications.fridge.records import Records
from thermocal.wording import say

_ABSURD_C = 10.0  # No working display is so far out.
_SHIFTS_MIN = np.arange(-60, 60.5, 0.5)  # Any other shift of a steady cycle looks like one of these.
_EARLY_MIN, _LATE_MIN = 2, 4  # how far a display's own sensor may lead or follow the centre
_LONGEST_CYCLE_MIN = 60  # A sensor that damps it to a share g follows it later, by the angle arccos g.
_MATCH, _MISMATCH_TIMES = 0.95, 3  # a correlation, and how much further from 1 it is where the job puts the values
_MISMATCH = 0.025  # and further by this much
_BEFORE_MIN = 30
_MOVED_C = 0.15  # A shift that moves the display error by less is harmless.
_LEEWAY_C = 0.2
_GLITCH_C, _GLITCH_DIGITS, _GLITCH_TIMES = 1.0, 2.5, 6  # the last against the errors' usual distance from their middle
_STILL_C, _STILL_TIMES = 0.5, 3  # a movement of the centre that a display should show; against its other rests


def check(sheet: Worksheet, records: Records, shown: Floats, centre: str, *, is_steady: bool) -> None:
    resolution, track = sheet.case.job.device.resolution, records.display_track
    shown_c, centre_c = float(np.nanmean(shown)), float(np.nanmean(records.probes[centre].celsius))
    if track:
        check_unit(sheet, track, shown_c, centre_c)
    if abs(shown_c - centre_c) > _ABSURD_C:
        sheet.doubt("suspect-reading", say("fridge.display-far", found=fixed(shown_c, 1), centre=fixed(centre_c, 1)))
    is_finer = not np.allclose(shown / resolution, np.round(shown / resolution))
    for name, probe in records.probes.items():
        if is_finer and np.array_equal(shown, probe.read):
            sheet.doubt("suspect-reading", say("fridge.display-copy", channel=name))
    _check_glitch(sheet, shown, records.probes[centre].celsius)
    if np.nanmax(shown) == np.nanmin(shown):
        _check_still(sheet, records, shown_c, centre)
    if is_steady and (track or records.tracks) and not _is_one_file(records):
        _check_clock(sheet, records, shown, centre)


def _check_glitch(sheet: Worksheet, shown: Floats, centre: Floats) -> None:
    """An error far from the others, to which the display itself leapt."""
    numbers = np.flatnonzero(np.isfinite(shown - centre))
    errors, leaps = (shown - centre)[numbers], np.abs(np.diff(shown[numbers]))
    away = np.abs(errors - np.median(errors))
    least_c = max(_GLITCH_C, _GLITCH_DIGITS * sheet.case.job.device.resolution)
    least_c += np.abs(np.diff(centre[numbers])).max(initial=0)
    has_leapt = np.maximum(np.append(0, leaps), np.append(leaps, 0)) > least_c
    is_own = np.abs(shown[numbers] - np.median(shown[numbers])) > np.abs(centre[numbers] - np.median(centre[numbers]))
    is_far = away > max(least_c, _GLITCH_TIMES * float(np.median(away)))
    if len(odd := numbers[has_leapt & is_own & is_far]):
        sheet.doubt("suspect-reading", say("fridge.display-jumps", number=int(odd[0]) + 1, found=plain(shown[odd[0]])))


def _check_still(sheet: Worksheet, records: Records, shown_c: float, centre: str) -> None:
    """Many displays are damped until they never move, and their error is what it is. A log can show more."""
    resolution = sheet.case.job.device.resolution
    moved_c = np.nanmax(records.probes[centre].celsius) - np.nanmin(records.probes[centre].celsius)
    if moved_c > max(_STILL_C, _GLITCH_DIGITS * resolution):
        sheet.note(say("fridge.display-still", found=fixed(shown_c, 1), moved=fixed(moved_c, 1)))
    own = records.display_course(resolution)
    if not own or moved_c < max(_STILL_C / 2, resolution):
        return
    if own.swing_c or 3 * resolution < np.ptp(own.celsius) < records.course([centre]).swing_c:  # It once followed.
        changes = own.minutes[[0, *np.flatnonzero(np.abs(np.diff(own.celsius)) > resolution / 100), -1]]
        rests, now = np.diff(changes), int(np.searchsorted(changes[1:-1], own.minutes[own.ends[0]], "right"))
        if rests[now] > _STILL_TIMES * np.delete(rests, now).max():
            sheet.doubt("suspect-reading", say("fridge.display-stopped", minutes=fixed(rests[now], 0)))


def _is_one_file(records: Records) -> bool:
    track = records.display_track
    return any(track and (track.file, track.shift_s) == (each.file, each.shift_s) for each in records.tracks.values())


def _check_clock(sheet: Worksheet, records: Records, shown: Floats, centre: str) -> None:
    resolution = sheet.case.job.device.resolution
    own = records.display_course(resolution)
    if own and (found := steadiness.disturbed(own, _LEEWAY_C)):
        sheet.doubt("clock", say("fridge.display-unsteady", text=found))
    minutes, chamber = (records.seconds - records.seconds[0]) / INTERVAL_S, records.course([centre])
    # One side's sixteen values are slid along the other's record, which is the display's if it has one.
    values, along, sign = (records.probes[centre].celsius, own, 1) if own else (shown, chamber, -1)
    tries = [(minutes, values)]
    if own:  # A window on one flank fits at any shift, so the cycle before it is tried too.
        since_min = max(own.minutes[0] + _LATE_MIN, -_BEFORE_MIN)
        longer = (chamber.minutes >= since_min) & (chamber.minutes <= minutes[-1])
        tries += [(chamber.minutes[longer], chamber.celsius[longer])] if longer.sum() > len(minutes) else []
    for each in tries:
        if (shift_min := _shift_min(*each, minutes, along, sign, resolution)) is not None:
            sheet.doubt("clock", say("fridge.display-shifted", minutes=fixed(abs(shift_min), 0)))
            return


def _shift_min(
    minutes: Floats, values: Floats, window: Floats, along: Course, sign: int, digit_c: float
) -> float | None:
    """How much later the display's values fit the centre's, if that is more than a lag and matters in the window."""
    instants = minutes + sign * _SHIFTS_MIN[:, None]
    slid = np.interp(instants, along.minutes, along.celsius)
    usable = (instants[:, 0] > along.minutes[0] - 1) & (instants[:, -1] < along.minutes[-1] + 1)
    usable &= slid.std(axis=1) > _MOVED_C / 3
    if not np.isfinite(values).all() or values.std() <= _MOVED_C / 3 or not usable.any():
        return None
    slid, shifts = slid[usable], _SHIFTS_MIN[usable]
    fits = np.corrcoef(values, slid)[0, 1:]
    gain = min((slid[np.argmax(fits)].std() / values.std()) ** sign, 1)
    is_lag = (shifts >= -_EARLY_MIN) & (shifts <= max(_LATE_MIN, _LONGEST_CYCLE_MIN * np.arccos(gain) / (2 * np.pi)))
    if not is_lag.any():
        return None
    # The steps of a coarse display keep even the right shift from a perfect fit.
    is_better = (fits > _MATCH - digit_c**2 / 24 / (slid.var(axis=1) if sign > 0 else values.var())) & (
        1 - fits[is_lag].max() > _MISMATCH_TIMES * (1 - fits) + _MISMATCH
    )
    given_c, best_c = (np.interp(window + sign * by, along.minutes, along.celsius) for by in (0, shifts[fits.argmax()]))
    if not is_better.any() or abs(best_c.mean() - given_c.mean()) <= _MOVED_C:
        return None
    return float(min(shifts[is_better], key=abs))
