"""Whether the device was with the reference at a point, and had caught up with it. The figures are ours."""

from dataclasses import dataclass

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction import settling
from thermocal.reduction.continuity import check_stretch, check_unit
from thermocal.reduction.job import Point
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.stability import Rule
from thermocal.reduction.stretches import READING_INTERVAL_S, last_records, stable_levels, stable_stretches
from thermocal.reduction.tracks import (
    Track,
    Values,
    nearest,
)
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import say

_UNSETTLED_DIGITS, _UNSETTLED_BANDS = 0.4, 0.6  # The larger is a little under half of a usual U.
_VISIT_DIGITS = 1.5  # by which a display's errors may differ between two visits to a point
_OTHER_POINT_C = 1.0  # A device so far out may have been read at another of the bath's temperatures.


@dataclass(frozen=True)
class DeviceCheck:
    sheet: Worksheet
    point: Point
    rule: Rule

    def recorded(self, track: Track, reference: Track | None, instants: Floats, true: Values, shown: Values) -> None:
        device, at = track.valid(), plain(self.point.nominal)
        seconds = device.seconds[nearest(device.seconds, instants)]
        check_stretch(self.sheet, [device], seconds[0], seconds[-1], self.rule.clause, harmless_s=np.inf)
        if not self.sheet.claim(device, seconds):
            self.sheet.deviate("too-few-points", self.rule.clause, say("points.counted-twice", at=at, file=device.file))
        true_c, shown_c = float(true.celsius.mean()), float(shown.celsius.mean())
        check_unit(self.sheet, device, shown_c, true_c)
        has_own_clock = reference is None or reference.series is not device.series
        if has_own_clock and (error_c := abs(shown_c - true_c)) > _OTHER_POINT_C:
            level_s = settling.level_near(device, true_c, error_c / 3)
            if level_s is not None:
                self.sheet.doubt(
                    "clock", say("points.other-clock", at=at, file=device.file, time=device.stamp(level_s))
                )
        if self.rule.averaged:
            resolution, reference = self.sheet.case.job.device.resolution, reference and reference.valid()
            self._check_settled(settling.unsettled_c(device, reference, seconds, resolution))
            if reference:
                self._check_follows(device, reference, seconds)
                self._check_visits(device, reference, shown_c - true_c)

    def typed(self, reference: Track, instants: Floats) -> None:
        at = plain(self.point.nominal)
        if self.rule.lag_s:
            self._check_settled(settling.lagging_c(reference, instants, self.rule.lag_s))
        if self.point.times:
            return
        self.sheet.note(say("points.times-assumed"))
        levels = stable_levels(reference, self.point.nominal, self.rule)
        # A mean is reported to the display's digit, but a single reading's error more finely.
        hidden_c = self.sheet.case.job.device.resolution / 2 if self.rule.averaged else 0.0
        allowed_c = max(2 * self.rule.stability.band_c, hidden_c)
        if len(levels) and np.ptp(levels) > allowed_c:
            self.sheet.doubt("clock", say("points.untimed", at=at, found=fixed(np.ptp(levels), 2)))
        elif (strayed_c := _strayed_c(reference.narrowed(), instants[-1])) > 2 * allowed_c:
            self.sheet.doubt("clock", say("points.disturbed", at=at, found=fixed(strayed_c, 2)))

    def _check_follows(self, device: Track, reference: Track, seconds: Floats) -> None:
        resolution = self.sheet.case.job.device.resolution
        where = {"at": plain(self.point.nominal), "file": device.file}
        if (level_s := settling.settled_before(device, reference, seconds, resolution)) is not None:
            message = say("points.left-bath", **where, time=device.stamp(level_s))
            self.sheet.deviate("not-stable", self.rule.clause, message)
        if (since_s := settling.frozen_since(device, reference, seconds, resolution)) is not None:
            self.sheet.doubt("suspect-reading", say("points.frozen", **where, time=device.stamp(since_s)))

    def _check_visits(self, device: Track, reference: Track, error_c: float) -> None:
        """A point may have been done again because the first try was faulty."""
        resolution = self.sheet.case.job.device.resolution
        allowed_c = max(_VISIT_DIGITS * resolution, 2 * self.rule.stability.band_c)
        visits = [] if self.point.times else stable_stretches(reference, self.point.nominal, self.rule)[1:]
        for start_s, end_s in visits:
            seconds = last_records(device.seconds[device.between(start_s, end_s)], self.rule.readings)
            if not len(seconds):
                continue
            errors = device.at(seconds).celsius - reference.at(seconds).celsius
            other_c, doubt_c = (
                errors.mean(),
                np.ptp(errors) + settling.unsettled_c(device, reference, seconds, resolution),
            )
            is_idling = start_s <= reference.seconds[0] + READING_INTERVAL_S
            is_absent = abs(other_c) > abs(error_c) + (0 if is_idling else _OTHER_POINT_C)  # not yet in the bath
            if abs(other_c - error_c) > allowed_c + doubt_c and not is_absent:
                found = {"used": fixed(error_c, 2), "other": fixed(other_c, 2), "time": device.stamp(end_s)}
                self.sheet.doubt("suspect-reading", say("points.visits-differ", at=plain(self.point.nominal), **found))

    def _check_settled(self, left_c: float) -> None:
        resolution = self.sheet.case.job.device.resolution
        if left_c > max(_UNSETTLED_DIGITS * resolution, _UNSETTLED_BANDS * self.rule.stability.band_c):
            message = say("points.device-unsettled", at=plain(self.point.nominal), found=fixed(left_c, 2))
            self.sheet.deviate("not-stable", self.rule.clause, message)


def _strayed_c(reference: Track, since_s: float) -> float:
    """The furthest that the bath then went and came half way back from, before it left the point."""
    after = reference.celsius[reference.between(since_s, np.inf)]
    away_c = after - after[:1]
    away_c = away_c[: np.argmax(np.append(np.abs(away_c) > _OTHER_POINT_C / 2, True))]
    furthest_c = np.maximum.accumulate(np.abs(away_c))
    return float(furthest_c[np.abs(away_c) < furthest_c / 2].max(initial=0))
