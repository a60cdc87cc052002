"""A refrigerator's sixteen records (7.2.2). The probes and the display may each be typed or in a file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction import job
from thermocal.reduction.continuity import check_sampling, check_stretch
from thermocal.reduction.evidence import Cell
from thermocal.reduction.readings import Meter, find_channel
from thermocal.reduction.tracks import Indexes, Track, Values, paired
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.fridge import marks
from thermocal.specifications.fridge.course import Course
from thermocal.specifications.fridge.job import CLAUSE, INTERVAL_S, RECORDS, Readings
from thermocal.wording import say

_DISPLAY = "readings.display"


@dataclass(frozen=True, eq=False)
class Records:
    """The records that count, at `seconds`. What came from a file also has its whole track, on the same axis."""

    probes: dict[str, Values]
    centre: str | None
    display: Floats | None  # NaN where a record has none
    seconds: Floats
    times: Sequence[Cell]
    tracks: dict[str, Track]
    display_track: Track | None

    @property
    def live(self) -> dict[str, Floats]:
        """The temperatures of the probes that gave any."""
        return {name: each.celsius for name, each in self.probes.items() if np.isfinite(each.celsius).any()}

    def course(self, names: Sequence[str]) -> Course:
        """The mean of these probes, through all of their file if they have one."""
        if not self.tracks:
            return Course.of(self.seconds, [self.probes[name].celsius for name in names], self.seconds)
        return Course.of(self.tracks[names[0]].seconds, [self.tracks[name].celsius for name in names], self.seconds)

    def display_course(self, resolution: float) -> Course | None:
        track = self.display_track
        if track is None:
            return None
        course = Course.of(track.seconds, [track.celsius], self.seconds)
        return replace(course, digit_c=resolution) if course.inside.any() else None


def take(sheet: Worksheet, readings: Readings) -> Records:
    if isinstance(readings.probes, dict):
        return _typed(sheet, readings, readings.probes)
    return _recorded(sheet, marks.with_end(readings), readings.probes)


def _typed(sheet: Worksheet, readings: Readings, typed: dict[str, list[float]]) -> Records:
    count, centre = _typed_count(sheet, readings, typed), _typed_centre(sheet, readings.centre, list(typed))
    meter = Meter(sheet, "reference")
    probes = {name: meter.typed(f"readings.probes.{name}", each, name=name) for name, each in typed.items()}
    track, times = _display_track(sheet, readings, []), job.printed(readings.times)
    if track is None:
        marks.typed(sheet, readings)
        seconds = np.arange(count, dtype=np.float64) * INTERVAL_S
    else:
        seconds = marks.on_track(sheet, readings, track, count)
        times = [track.when(each) for each in seconds]
    display = _display(sheet, readings, track, seconds, np.arange(count), count)
    return Records(probes, centre, display, seconds, times, {}, track)


def _typed_count(sheet: Worksheet, readings: Readings, typed: dict[str, list[float]]) -> int:
    count = len(next(iter(typed.values())))
    lists = {f"probes.{name}": each for name, each in typed.items()}
    for key, each in (*lists.items(), ("display", readings.display), ("times", readings.times)):
        if isinstance(each, list) and len(each) != count:
            raise sheet.error(f"readings.{key}", say("points.unequal", counts=f"{len(each)} ≠ {count}"))
    if count > RECORDS:
        raise sheet.error("readings.probes", say("fridge.too-many-records", found=count))
    return count


def _typed_centre(sheet: Worksheet, key: str | int | None, names: list[str]) -> str | None:
    centre = dict(enumerate(names, 1)).get(key) if isinstance(key, int) else key
    if key is not None and centre not in names:
        raise sheet.error("readings.centre", say("fridge.centre-not-a-probe"))
    return centre


def _recorded(sheet: Worksheet, readings: Readings, keys: list[str | int]) -> Records:
    tracks = Meter(sheet, "reference").tracks("readings.probes", readings, keys)
    centre, base = _recorded_centre(sheet, readings.centre, tracks), next(iter(tracks.values()))
    track = _display_track(sheet, readings, list(tracks.values()))
    wanted = marks.on_track(sheet, readings, tracks[centre] if centre else base)
    kept, rows = paired(base.seconds[base.between(-np.inf, base.end_s)], wanted, marks.REACH_S)
    if not len(rows):
        key = "times" if readings.times else "end" if readings.start is None else "start"
        raise sheet.error(f"readings.{key}", say("fridge.no-records", time=base.stamp(wanted[0])))
    seconds = base.seconds[rows]
    window = min(wanted[0], seconds[0]), max(wanted[-1], seconds[-1])
    check_stretch(sheet, list(tracks.values()), *window, CLAUSE, harmless_s=INTERVAL_S)
    if len(rows) < len(wanted):
        around = base.between(window[0] - RECORDS * INTERVAL_S, window[1] + RECORDS * INTERVAL_S)
        check_sampling(sheet, base.file, base.seconds[around], INTERVAL_S, CLAUSE)
    probes = {name: each.values.take(rows) for name, each in tracks.items()}
    display = _display(sheet, readings, track, seconds, kept, len(wanted))
    return Records(probes, centre, display, seconds, [base.when(each) for each in seconds], tracks, track)


def _recorded_centre(sheet: Worksheet, key: str | int | None, tracks: dict[str, Track]) -> str | None:
    if key is None:
        return None
    column = find_channel(sheet, "readings.centre", next(iter(tracks.values())).series, key).column
    for name, track in tracks.items():
        if track.column == column:
            return name
    raise sheet.error("readings.centre", say("fridge.centre-not-a-probe"))


def _display_track(sheet: Worksheet, readings: Readings, probes: Sequence[Track]) -> Track | None:
    if readings.display is None or isinstance(readings.display, list):
        return None
    track = Meter(sheet).track(_DISPLAY, readings, readings.display)
    if sheet.channel_id(track) in map(sheet.channel_id, probes):
        raise sheet.error(_DISPLAY, say("fridge.display-is-probe", channel=track.name))
    if not len(track.valid().narrowed().seconds):
        raise sheet.error(_DISPLAY, say("fridge.no-pairs"))
    return track.valid()


def _display(
    sheet: Worksheet, readings: Readings, track: Track | None, seconds: Floats, kept: Indexes, wanted: int
) -> Floats | None:
    """The display at each record. `kept` says which of the `wanted` marks those are."""
    if track is not None:
        return _recorded_display(sheet, track, seconds)
    if not isinstance(readings.display, list):
        return None
    typed = Meter(sheet).typed(_DISPLAY, readings.display).celsius
    if len(typed) == wanted:
        return typed[kept]
    if len(typed) == len(kept) and readings.times is None:
        return typed
    raise sheet.error(_DISPLAY, say("fridge.display-count", found=len(typed), wanted=wanted))


def _recorded_display(sheet: Worksheet, track: Track, seconds: Floats) -> Floats:
    near = track.take(track.between(track.start_s - marks.REACH_S, track.end_s + marks.REACH_S))
    which, rows = paired(near.seconds, seconds, marks.REACH_S)
    if not len(rows):
        raise sheet.error(_DISPLAY, say("fridge.no-pairs"))
    if len(rows) < len(seconds):
        sheet.deviate("too-few-readings", CLAUSE, say("fridge.too-few-displays", found=len(rows)))
    check_stretch(sheet, [track], near.seconds[rows[0]], near.seconds[rows[-1]], CLAUSE, harmless_s=np.inf)
    shown = np.full(len(seconds), np.nan)
    shown[which] = near.celsius[rows]
    return shown
