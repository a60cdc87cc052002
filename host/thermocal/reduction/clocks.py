"""The one way in which files get onto one clock.

Every table of a job has one time axis, whichever of its readings are typed, in its `file` or in a file of their own.
Its `start`, `end` and `times` are true times, and a file's `clock_offset` is added to that file's.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from thermocal.errors import InputError
from thermocal.recordings.series import Floats, ReadOptions, Series
from thermocal.reduction.job import FromFile, OwnFile
from thermocal.reduction.tracks import TIME_TOLERANCE_S, Track, interval_s
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import say

# What came before a window tells whether it is steady, so a long recording is read from well before it.
_BEFORE_S, _AFTER_S = 3 * 3600.0, 3600.0
_SAME_CLOCK_S = 10.0


def series_of(sheet: Worksheet, key: str, table: FromFile, source: FromFile | None = None) -> Series:
    """The file of `source`, by default the table's own. `key` is that of the channel that is wanted from it."""
    source = source or table
    if not source.file:
        raise sheet.error(key, say("readings.no-file"))
    place = key.rpartition(".")[0] if source is table else key
    try:
        options = ReadOptions(source.date_order, source.unit, source.sheet, *_wanted(table, source))
        series = sheet.series(source.file, options)
    except InputError as error:
        raise sheet.error(f"{place}.file", error.text) from error
    if not len(series.seconds):
        raise sheet.error(key, say("readings.no-records", file=source.file))
    moot = {"sheet": not series.sheet, "date_order": series.logger, "unit": series.logger and source.unit != "C"}
    for name in (name for name, is_moot in moot.items() if is_moot and getattr(source, name) is not None):
        sheet.refuse(f"{place}.{name}", say("readings.not-for-this-file", file=source.file))
    return series


def axis_of(sheet: Worksheet, key: str, table: FromFile) -> Series:
    """The table's first file, with its clock set right."""
    first = table.sources[0]
    series = series_of(sheet, key, table, first)
    return replace(series, origin=series.origin + timedelta(seconds=offset_s(first))) if series.origin else series


def shift_s(table: FromFile, source: FromFile, series: Series, axis: Series) -> float | None:
    """What puts the seconds of a source's file on the axis; None if neither the clocks nor the job tell."""
    if series.origin is not None and axis.origin is not None:
        return axis.offset(series.origin) + offset_s(source)
    first = table.sources[0]
    is_told = any(isinstance(each, OwnFile) and each.clock_offset is not None for each in (source, first))
    return (
        float(axis.seconds[0] - series.seconds[0]) + offset_s(source) if is_told or source.file == first.file else None
    )


def placed(sheet: Worksheet, key: str, table: FromFile, source: FromFile, track: Track, *, by_shape: bool) -> Track:
    """A track moved from its file's own seconds to its table's axis, and narrowed to the windows that the job gives.

    With `by_shape`, a second file that has no `clock_offset` may have any clock or none: the caller will match it.
    """
    if source is not table:
        track = _narrowed(sheet, key, track, source)
    axis = axis_of(sheet, key, table)
    by_s = shift_s(table, source, track.series, axis)
    track = replace(track.shifted(by_s or 0.0), axis=axis)
    if by_shape and isinstance(source, OwnFile) and source.clock_offset is None:
        return track
    if by_s is None:
        raise sheet.error(f"{key}.clock_offset", say("readings.no-common-clock"))
    _check_same_offset(sheet, table, source, track)
    if given_s := offset_s(source):
        sheet.note(say("readings.clock-corrected", file=track.file, by=f"{given_s:+g}"))
        if _has_wrong_sign(track, given_s):
            sheet.doubt("clock", say("readings.offset-sign", file=track.file))
    return _narrowed(sheet, key.rpartition(".")[0], track, table)


def instants(sheet: Worksheet, key: str, track: Track, times: Sequence[datetime | float]) -> Floats:
    """The times at which something was read or heard, on the track's axis and within its window."""
    seconds = _in_order(sheet, key, [_on_axis(sheet, key, track, each) for each in times])
    outside = (seconds < track.start_s - TIME_TOLERANCE_S) | (seconds > track.end_s + TIME_TOLERANCE_S)
    if outside.any():
        sheet.refuse(key, say("readings.outside-window", time=track.stamp(seconds[outside][0])))
    return seconds


def typed_instants(sheet: Worksheet, key: str, times: Sequence[datetime | float]) -> Floats:
    """The same where no file has an axis: seconds from the first."""
    moments = [each for each in times if isinstance(each, datetime)]
    if not moments:
        return _in_order(sheet, key, [each for each in times if isinstance(each, float)])
    if len(moments) < len(times):
        raise sheet.error(key, say("readings.times-mixed"))
    sheet.worked_on(key, moments[0], moments[-1])
    axis = Series(sheet.case.path, moments[0], np.zeros(1), ())
    return _in_order(sheet, key, [axis.offset(each) for each in moments])


def offset_s(source: FromFile) -> float:
    return (source.clock_offset or 0.0) if isinstance(source, OwnFile) else 0.0


def _check_same_offset(sheet: Worksheet, table: FromFile, source: FromFile, track: Track) -> None:
    """A file's clock is out in every table that pairs it with another's."""
    others = [each for each in table.sources if each.file != source.file]
    if track.series.origin and others and not any(map(offset_s, others)):
        size_s = abs(offset_s(source))
        if not 0 < size_s < _SAME_CLOCK_S:
            sheet.is_offset[track.series.digest].add(size_s > 0)
        if len(sheet.is_offset[track.series.digest]) > 1:
            sheet.doubt("clock", say("readings.offset-once", file=track.file))


def _has_wrong_sign(track: Track, given_s: float) -> bool:
    """Whether the opposite offset would make two files begin and end together."""
    apart_s = track.seconds[[0, -1]] - track.axis.seconds[[0, -1]]
    return bool(np.abs(apart_s - 2 * given_s).max() < min(abs(given_s) / 4, interval_s(track.seconds) + 1))


def _wanted(table: FromFile, source: FromFile) -> tuple[datetime | None, datetime | None]:
    """The part of a file that need be read. Seconds count from its first record, so with any of those it is all."""
    given = [table.start, table.end, source.start, source.end, *(getattr(table, "times", None) or ())]
    unmatched = isinstance(source, OwnFile) and source.clock_offset is None
    if any(isinstance(each, float) for each in given):
        return None, None

    def end(own: object, shared: object, margin_s: float) -> datetime | None:
        moment, by_s = (own, margin_s) if own or unmatched else (shared, margin_s - offset_s(source))
        return moment + timedelta(seconds=by_s) if isinstance(moment, datetime) and 400 < moment.year < 9600 else None

    return end(source.start, table.start, -_BEFORE_S), end(source.end, table.end, _AFTER_S)


def _in_order(sheet: Worksheet, key: str, seconds: Sequence[float]) -> Floats:
    if (np.diff(seconds) < 0).any():
        raise sheet.error(key, say("readings.times-order"))
    return np.array(seconds, dtype=float)


def _on_axis(sheet: Worksheet, key: str, track: Track, instant: datetime | float) -> float:
    try:
        return track.axis.offset(instant)
    except InputError as error:
        raise sheet.error(key, error.text) from error


def _narrowed(sheet: Worksheet, key: str, track: Track, window: FromFile) -> Track:
    start_s = -np.inf if window.start is None else _on_axis(sheet, f"{key}.start", track, window.start)
    end_s = np.inf if window.end is None else _on_axis(sheet, f"{key}.end", track, window.end)
    track = replace(track, start_s=max(start_s, track.start_s), end_s=min(end_s, track.end_s))
    if track.chosen.start >= track.chosen.stop:
        first, last = (track.axis.moment(each) or f"{each:g} s" for each in track.seconds[[0, -1]])
        cause = say("readings.empty-window", file=track.file, first=first, last=last)
        raise sheet.error(f"{key}.{'end' if window.start is None else 'start'}", cause)
    return track
