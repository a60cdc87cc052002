"""What the alarm's own display shows of its lag and delay, where a point or a heading names its recording."""

from collections.abc import Sequence

import numpy as np

from thermocal.recordings.series import Channel, Floats, Series
from thermocal.reduction import clocks, headings
from thermocal.reduction.job import FromFile, OwnFile, Point
from thermocal.reduction.pairing import Pairs
from thermocal.reduction.tracks import Track, nearest
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.alarm.job import Job, Trips
from thermocal.specifications.alarm.ramps import Ramp
from thermocal.specifications.alarm.trips import Switch

_HOLD_S, _LAST_C = 60.0, 1.0  # The display's error before the ramp is compared with that over its last degree.
_LEAD_S, _STILL_C = 150.0, 0.1  # After a long hold it is taken so much earlier, as a display may lead.
_LAG_MARGIN_C = 0.05
_LATE_C = 0.2  # An alarm switches on what it shows, give or take a usual U.
_GAIN = 0.05  # Beyond the points, the error may change by this share of the distance.
_SPARSEST_S = 150.0  # Between records further apart, the bath may have turned,
_SAME_MOMENT_S = 10.0  # so each counts only for its own moment.


def heights(sheet: Worksheet, job: Job, key: str, table: Trips, reference: Track) -> Floats | None:
    """The display at each record of the reference, from the recording that covers most of them."""
    key = f"{key}.contact"
    found = [_of_point(sheet, key, point, table, reference) for point in job.points]
    for source in table.sources:
        series = clocks.series_of(sheet, key, table, source)
        named = [each for each in series.channels if headings.is_display(each.name)]
        if not named and series is not reference.series:  # The alarm's own log needs no such heading.
            named = [each for each in series.channels if _may_be_display(each, table)]
        if len(named) == 1 and named[0].name not in (reference.name, table.contact_channel):
            shown = _at(reference, series, named[0], clocks.shift_s(table, source, series, reference.axis))
            found.append(shown if headings.is_display(named[0].name) or _follows(shown, reference) else None)
    celsius = max((each for each in found if each is not None), key=lambda each: np.isfinite(each).sum(), default=None)
    return None if celsius is None else table.sign * (celsius - table.setpoint)


def _may_be_display(channel: Channel, table: Trips) -> bool:
    is_contact = table.contact_channel in (channel.name, channel.column)
    return channel.unit == "°C" and not is_contact and not headings.is_other(channel.name)


def _follows(shown: Floats | None, reference: Track) -> bool:
    """The room's temperature does not."""
    if shown is None or not (known := np.isfinite(shown)).any():
        return False
    return bool(np.std((shown - reference.celsius)[known]) < np.std(reference.celsius[known]) / 2)


def _of_point(sheet: Worksheet, key: str, point: Point, table: Trips, reference: Track) -> Floats | None:
    if isinstance(point.device, list):
        return None
    given, name = (point.device, point.device.channel) if isinstance(point.device, OwnFile) else (point, point.device)
    shared = _same_file(table, given)
    source = shared or given.model_copy(update={"start": None, "end": None})
    series = clocks.series_of(sheet, key, table, source)
    by_s = clocks.shift_s(table, source, series, reference.axis)
    if shared:
        return _at(reference, series, series.channel(name), by_s)
    if by_s is None or not series.origin:
        return None
    link = next(((each, ours) for each in point.sources if (ours := _same_file(table, each))), None)
    if link:  # The point says how the display's clock stands to that file's.
        by_s += clocks.offset_s(link[1]) - clocks.offset_s(link[0])
    return _at(reference, series, series.channel(name), by_s, _SPARSEST_S)


def _at(
    reference: Track, series: Series, shown: Channel, by_s: float | None, sparsest_s: float = np.inf
) -> Floats | None:
    if by_s is None or shown.unit != "°C" or not (known := np.isfinite(shown.values)).any():
        return None
    seconds = series.seconds[known] + by_s
    celsius = np.interp(reference.seconds, seconds, shown.values[known], np.nan, np.nan)
    apart_s = np.diff(seconds, prepend=seconds[0], append=seconds[-1])[np.searchsorted(seconds, reference.seconds)]
    celsius[apart_s > sparsest_s] = np.nan
    rows = nearest(reference.seconds, seconds)
    is_own = np.isnan(celsius[rows]) & (np.abs(reference.seconds[rows] - seconds) <= _SAME_MOMENT_S)
    celsius[rows[is_own]] = shown.values[known][is_own]
    return celsius


def _same_file(table: Trips, source: FromFile) -> FromFile | None:
    return next((each for each in table.sources if (each.file, each.sheet) == (source.file, source.sheet)), None)


def held_error_c(shown: Floats, ramp: Ramp) -> float:
    """In the hold before the ramp, in the ramp's direction; NaN if it is not on record."""
    errors, seconds = shown - ramp.heights, ramp.seconds
    is_still = np.ptp(ramp.heights[(seconds >= ramp.start_s - 3 * _LEAD_S) & (seconds <= ramp.start_s)]) < _STILL_C
    until_s = ramp.start_s - _LEAD_S * (is_still and seconds[0] < ramp.start_s - 3 * _LEAD_S)
    is_known = (seconds <= until_s) & np.isfinite(errors)
    held = errors[is_known & (seconds >= until_s - _HOLD_S)]
    if is_still and not len(held):
        held = errors[is_known & (seconds >= ramp.start_s - 3 * _LEAD_S)][-1:]
    return float(held.mean()) if len(held) else np.nan


def points_error_c(at_c: float, points: Sequence[Pairs]) -> float:
    """NaN far from the points."""
    error_c, beyond_c = _by_points(at_c, points)
    return error_c if beyond_c <= _LAST_C else np.nan


def other_error_c(found_c: float, at_c: float, points: Sequence[Pairs], resolution: float) -> float | None:
    """The error that the points give at this temperature, if it is not the one that was found."""
    error_c, beyond_c = _by_points(at_c, points)
    return error_c if abs(found_c - error_c) > _LATE_C + resolution + _GAIN * beyond_c else None


def _by_points(at_c: float, points: Sequence[Pairs]) -> tuple[float, float]:
    """Their error at a temperature, and how far that lies beyond them."""
    if not points:
        return np.nan, np.inf
    actuals, errors = np.array(sorted((each.actual, each.errors.mean()) for each in points)).T
    return float(np.interp(at_c, actuals, errors)), max(actuals[0] - at_c, at_c - actuals[-1], 0)


def excess_lag_c(
    shown: Floats, ramp: Ramp, trip: Switch, instant_s: float, resolution: float, known_c: float
) -> float | None:
    """How far it was behind the reference before the trip, if that is more than the budget allows for, or ahead.

    `known_c` is its error at rest, for a hold without a record.
    """
    errors, seconds = shown - ramp.heights, ramp.seconds
    is_last = (seconds > ramp.start_s) & (seconds <= instant_s) & (ramp.heights > ramp.height_at(instant_s) - _LAST_C)
    last = errors[is_last & np.isfinite(errors)]
    held_c = held_error_c(shown, ramp)
    lag_c = (known_c if np.isnan(held_c) else held_c) - float(last.mean()) if len(last) else 0.0
    return lag_c if max(lag_c - trip.lag_c, -lag_c - _LAG_MARGIN_C) > resolution + _LAG_MARGIN_C else None


def late_c(shown: Floats, ramp: Ramp, trip: Switch, instant_s: float, resolution: float) -> float | None:
    """How far it had passed the set point at the trip, if a prompt alarm would have sounded before."""
    height = float(np.interp(instant_s, ramp.seconds, shown))
    return height if height > max(_LATE_C, 1.5 * resolution) + trip.timing_c + trip.unseen_c else None
