"""Pairing a point's readings where the reference, the device or both are in a file, and judging their stretch."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial

import numpy as np
from numpy.typing import NDArray

from thermocal.recordings.series import Floats
from thermocal.reduction import clocks, settling
from thermocal.reduction.continuity import check_alive, check_stretch
from thermocal.reduction.evidence import Cell, Mark, Plot, Span
from thermocal.reduction.following import DeviceCheck
from thermocal.reduction.job import Point
from thermocal.reduction.rounding import EXACT_PLACES, fixed, plain
from thermocal.reduction.stability import Rule
from thermocal.reduction.stretches import READING_INTERVAL_S, last_records, stable_stretches
from thermocal.reduction.tracks import (
    TIME_TOLERANCE_S,
    Indexes,
    Track,
    Values,
    interval_s,
    nearest,
    paces_s,
    paired,
    runs,
)
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import listing, say


@dataclass(frozen=True, eq=False)
class Pairs:
    nominal: float
    reference: Values
    device: Floats
    times: Sequence[Cell] = ()
    plot: Plot | None = None
    passed_over: Sequence[float] = ()  # the errors of the device's other records at the point
    fit_lag_s: Callable[[], float] | None = None  # the least time constant that the device's recording shows

    @property
    def errors(self) -> Floats:
        return self.device - self.reference.celsius

    @property
    def actual(self) -> float:
        return float(self.reference.celsius.mean())

    @property
    def taken(self) -> datetime | None:
        return self.times[0].replace(tzinfo=None) if self.times and isinstance(self.times[0], datetime) else None


def check_still(
    sheet: Worksheet, nominal: float, rule: Rule, celsius: Floats, seconds: Floats | None, at: Indexes | None = None
) -> bool:
    """The reference up to each record in `at`, by default all. Readings without times are taken as close together."""
    change_c = float(np.round(np.ptp(celsius), EXACT_PLACES))
    if seconds is not None:
        change_c = rule.stability.change_c(seconds, celsius, np.arange(len(seconds)) if at is None else at)
    if change_c > rule.stability.band_c:
        sizes = {"found": fixed(change_c, 3), "allowed": plain(rule.stability.band_c)}
        sheet.deviate("not-stable", rule.clause, say("points.not-stable", at=plain(nominal), **sizes))
    return change_c <= rule.stability.band_c


@dataclass(frozen=True)
class Recorded:
    """Takes the readings of a point of which the reference, the device or both are in a file."""

    sheet: Worksheet
    key: str
    point: Point
    rule: Rule

    def pairs(self, reference: Values | Track, device: Values | Track, typed_count: int | None) -> Pairs:
        sides = reference, device
        tracks = [each for each in sides if isinstance(each, Track)]
        instants = self._instants(reference, tracks, typed_count)
        kept = self._distinct(tracks, instants, device if isinstance(device, Values) else reference)
        instants = instants[kept]
        taken = [each.at(instants) if isinstance(each, Track) else each.take(kept) for each in sides]
        if isinstance(reference, Track):
            self._check_reference(reference, instants)
        else:
            check_still(
                self.sheet, self.point.nominal, self.rule, taken[0].celsius, instants if self.point.times else None
            )
        check = DeviceCheck(self.sheet, self.point, self.rule)
        if isinstance(device, Track):
            check.recorded(device, reference if isinstance(reference, Track) else None, instants, *taken)
        elif isinstance(reference, Track):
            check.typed(reference.valid(), instants)
        others = self._passed_over(device, reference, instants) if isinstance(device, Track) else []
        plot = self._plot({"reference": reference, "device": device}, tracks[0], instants)
        times, fit = [tracks[0].when(each) for each in instants], None
        if isinstance(reference, Track) and isinstance(device, Track) and self.rule.averaged:
            resolution = self.sheet.case.job.device.resolution
            fit = partial(settling.shown_lag_s, device, reference, instants[-1], resolution)
        return Pairs(self.point.nominal, taken[0], taken[1].celsius, times, plot, others, fit)

    def _plot(self, roles: dict[str, Values | Track], base: Track, instants: Floats) -> Plot:
        start_s, end_s = max(instants[0] - self.rule.stability.duration_s, base.seconds[0]), instants[-1]
        traces = [
            track.valid().trace(start_s - 120, end_s + 30, self.sheet.say(f"record.{role}-trace"))
            for role, track in roles.items()
            if isinstance(track, Track)
        ]
        valid = base.valid()
        readings = zip(instants, valid.celsius[nearest(valid.seconds, instants)], strict=True)
        marks = [Mark(say("record.reading"), *reading) for reading in readings]
        window = Span(say("record.stable-window"), "time", start_s, end_s)
        return Plot(say("record.point-plot", at=plain(self.point.nominal)), base.origin, traces, [window], marks)

    def _instants(self, reference: Values | Track, tracks: Sequence[Track], typed_count: int | None) -> Floats:
        if self.point.times:
            return clocks.instants(self.sheet, f"{self.key}.times", tracks[0], self.point.times)
        if isinstance(reference, Track):
            start_s, end_s = self._stretch(reference.valid())
        elif np.isfinite(tracks[0].end_s):
            start_s, end_s = tracks[0].start_s, tracks[0].end_s
        elif len(tracks[0].valid().narrowed().seconds) == typed_count:
            start_s, end_s = tracks[0].start_s, np.inf
        else:
            raise self.sheet.error(f"{self.key}.device", say("points.which-records"))
        # The device's records set the pace: it often logs more slowly than the reference.
        pace = tracks[-1].valid().narrowed()
        instants = last_records(pace.seconds[pace.between(start_s, end_s)], typed_count or self.rule.readings)
        if len(instants) < (typed_count or 1):
            cause = say("points.too-few-records", file=pace.file, found=len(instants), at=plain(self.point.nominal))
            raise self.sheet.error(f"{self.key}.device", cause)
        return instants

    def _stretch(self, reference: Track) -> tuple[float, float]:
        found = stable_stretches(reference, self.point.nominal, self.rule)
        if not found:
            cause = say("points.never-near", file=reference.file, at=plain(self.point.nominal))
            raise self.sheet.error(f"{self.key}.nominal", cause)
        if len(found) > 1:  # `DeviceCheck` compares them.
            used, *others = (reference.stamp(end_s) for _, end_s in found)
            self.sheet.warn(
                say("points.several-visits", at=plain(self.point.nominal), used=used, others=listing(others))
            )
        return found[0]

    def _distinct(self, tracks: Sequence[Track], instants: Floats, typed: Values | Track) -> Indexes:
        """The instants that have a record of their own in each file."""
        kept, at = np.arange(len(instants)), plain(self.point.nominal)
        for track in (each.valid() for each in tracks):
            if (far := self._far(track, instants)).any():
                cause = say(
                    "points.no-reading", file=track.file, channel=track.name, time=track.stamp(instants[far][0])
                )
                raise self.sheet.error(self.key, cause)
            before, kept = kept, kept[paired(track.seconds, instants[kept], np.inf)[0]]
            if isinstance(typed, Values) and len(lost := np.setdiff1d(before, kept)):
                values = listing([plain(each).text for each in typed.read[lost]])
                message = say("points.shared-record", at=at, count=len(lost), file=track.file, values=values)
                self.sheet.deviate("too-few-readings", self.rule.clause, message)
        return kept

    def _far(self, track: Track, instants: Floats) -> NDArray[np.bool_]:
        """The instants that are further from any record than the file's pace there explains."""
        if not len(track.seconds):
            return np.ones(len(instants), dtype=bool)
        rows = nearest(track.seconds, instants)
        reach_s = np.maximum(np.append(paces_s(track.seconds), interval_s(track.seconds))[rows], READING_INTERVAL_S / 2)
        return np.asarray(np.abs(track.seconds[rows] - instants) > reach_s)

    def _check_reference(self, track: Track, instants: Floats) -> None:
        """Typed times must each follow a stable stretch; readings that we chose must lie within one."""
        valid, duration_s = track.valid(), self.rule.stability.duration_s
        ends = nearest(valid.seconds, instants if self.point.times else instants[-1:])
        is_still = check_still(self.sheet, self.point.nominal, self.rule, valid.celsius, valid.seconds, ends)
        if is_still and valid.seconds[ends[0]] - valid.seconds[0] < duration_s - TIME_TOLERANCE_S:
            self.sheet.warn(say("points.stability-not-shown", at=plain(self.point.nominal), file=track.file))
        check_alive(self.sheet, valid, instants, self.rule.clause)
        check_stretch(self.sheet, [track], instants[0] - duration_s, instants[-1], self.rule.clause)

    def _passed_over(self, device: Track, reference: Values | Track, instants: Floats) -> list[float]:
        """The errors of the records beside those at the instants, for as long as the reference is known to be there."""
        device = device.narrowed().valid()
        true_c = np.full(len(device.seconds), reference.celsius.mean())
        is_there = (device.seconds >= instants[0] - READING_INTERVAL_S) & (
            device.seconds <= instants[-1] + READING_INTERVAL_S
        )
        if isinstance(reference, Track):
            reference = reference.valid()
            true_c = np.interp(device.seconds, reference.seconds, reference.celsius)
            at_c = np.interp(instants[-1], reference.seconds, reference.celsius)
            stays = runs(np.abs(true_c - at_c) <= 2 * self.rule.stability.band_c)
            for first, last in (each for each in stays if is_there[each[0] : each[1] + 1].any()):
                is_there[first : last + 1] = True
        is_there[paired(device.seconds, instants, np.inf)[1]] = False
        return [float(each) for each in (device.celsius - true_c)[is_there]]
