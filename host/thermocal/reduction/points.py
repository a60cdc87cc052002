"""A calibration point's paired readings, whether typed or found in a recording's stable stretch."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.continuity import check_continuity
from thermocal.reduction.evidence import Cell, Mark, Plot, Span
from thermocal.reduction.job import Point, printed
from thermocal.reduction.readings import Meter, offsets, on_axis_of
from thermocal.reduction.rounding import EXACT_PLACES, fixed, plain
from thermocal.reduction.stability import Rule
from thermocal.reduction.stretches import READING_INTERVAL_S, drift_c, last_records, stable_stretches
from thermocal.reduction.tracks import TIME_TOLERANCE_S, Track, Values, interval_s, nearest
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import listing, say


@dataclass(frozen=True, eq=False)
class Pairs:
    nominal: float
    reference: Values
    device: Floats
    times: Sequence[Cell] = ()
    plot: Plot | None = None

    @property
    def errors(self) -> Floats:
        return self.device - self.reference.celsius

    @property
    def taken(self) -> datetime | None:
        return self.times[0].replace(tzinfo=None) if self.times and isinstance(self.times[0], datetime) else None


def take(meter: Meter, key: str, point: Point, rule: Rule) -> Pairs:
    """The point's readings, with each departure from `rule` noted."""
    sheet = meter.sheet
    reference, device = meter.pair(key, point, point.device)
    counts = [len(each) for each in (reference, device, point.times) if isinstance(each, Values | list)]
    if len(set(counts)) > 1:
        name = "device" if isinstance(reference, Values) and isinstance(device, Values) else "times"
        raise sheet.error(f"{key}.{name}", say("points.unequal", counts=" ≠ ".join(map(str, counts))))
    if isinstance(reference, Values) and isinstance(device, Values):
        pairs = Pairs(point.nominal, reference, device.celsius, printed(point.times))
    else:
        pairs = _Recorded(sheet, key, point, rule).pairs(reference, device, counts[0] if counts else None)
    at = plain(point.nominal)
    if len(pairs.device) < rule.readings:
        message = say("points.too-few-readings", at=at, found=len(pairs.device), wanted=rule.readings)
        sheet.deviate("too-few-readings", rule.clause, message)
    mean = float(pairs.reference.celsius.mean())
    if round(abs(mean - point.nominal), EXACT_PLACES) > rule.tolerance_c:
        message = say("points.off-nominal", at=at, found=fixed(mean, 3), allowed=plain(rule.tolerance_c))
        sheet.deviate("off-nominal", rule.clause, message)
    return pairs


def in_order_taken(points: Sequence[Pairs]) -> list[float]:
    """The nominal temperatures by the clock where every point has one, else as the job lists them."""
    timed = all(point.taken for point in points)
    return [point.nominal for point in (sorted(points, key=lambda p: p.taken or datetime.min) if timed else points)]


@dataclass(frozen=True)
class _Recorded:
    """Takes the readings of a point of which the reference, the device or both are in a file."""

    sheet: Worksheet
    key: str
    point: Point
    rule: Rule

    def pairs(self, reference: Values | Track, device: Values | Track, typed_count: int | None) -> Pairs:
        if isinstance(reference, Track) and isinstance(device, Track):
            device = on_axis_of(self.sheet, f"{self.key}.device", device, reference, self.point.device)
        tracks = [each for each in (reference, device) if isinstance(each, Track)]
        instants = self._instants(reference, tracks, typed_count)
        start_s, end_s = instants[0] - self.rule.stability.duration_s, instants[-1]
        taken = [self._at(each, instants) if isinstance(each, Track) else each for each in (reference, device)]
        if isinstance(reference, Track):
            self._check_stable(reference.valid(), instants)
            check_continuity(self.sheet, [reference], start_s, end_s, self.rule.clause)
        if isinstance(device, Track):
            check_continuity(self.sheet, [device.valid()], instants[0], end_s, self.rule.clause)
            self._check_settled(device.valid(), end_s)
        plot = self._plot({"reference": reference, "device": device}, tracks[0], instants)
        return Pairs(self.point.nominal, taken[0], taken[1].celsius, [tracks[0].when(each) for each in instants], plot)

    def _plot(self, roles: dict[str, Values | Track], base: Track, instants: Floats) -> Plot:
        start_s, end_s = max(instants[0] - self.rule.stability.duration_s, base.seconds[0]), instants[-1]
        traces = [
            track.valid().trace(start_s - 120, end_s + 30, say(f"record.{role}-trace"))
            for role, track in roles.items()
            if isinstance(track, Track)
        ]
        readings = zip(instants, self._at(base, instants).celsius, strict=True)
        marks = [Mark(say("record.reading"), *reading) for reading in readings]
        window = Span(say("record.stable-window"), "time", start_s, end_s)
        return Plot(say("record.point-plot", at=plain(self.point.nominal)), base.series.origin, traces, [window], marks)

    def _instants(self, reference: Values | Track, tracks: Sequence[Track], typed_count: int | None) -> Floats:
        if self.point.times:
            return offsets(self.sheet, f"{self.key}.times", tracks[0], self.point.times)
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
        if len(found) > 1:
            used, *others = (reference.stamp(end_s) for _, end_s in found)
            self.sheet.warn(
                say("points.several-visits", at=plain(self.point.nominal), used=used, others=listing(others))
            )
        return found[0]

    def _at(self, track: Track, instants: Floats) -> Values:
        valid = track.valid()
        if len(valid.seconds):
            chosen = nearest(valid.seconds, instants)
            far = np.abs(valid.seconds[chosen] - instants) > max(interval_s(valid.seconds), READING_INTERVAL_S / 2)
            if not far.any():
                return valid.values.take(chosen)
            instants = instants[far]
        cause = say("points.no-reading", file=track.file, channel=track.name, time=track.stamp(instants[0]))
        raise self.sheet.error(self.key, cause)

    def _check_settled(self, device: Track, end_s: float) -> None:
        """A sensor inside its case settles long after the bath."""
        if (drift := drift_c(device, end_s)) > 2 * self.sheet.case.job.device.resolution + self.rule.stability.band_c:
            message = say("points.device-unsettled", at=plain(self.point.nominal), found=fixed(drift, 2))
            self.sheet.deviate("not-stable", self.rule.clause, message)

    def _check_stable(self, reference: Track, instants: Floats) -> None:
        """Typed times must each follow a stable stretch; readings that we chose must lie within one."""
        stability, at = self.rule.stability, plain(self.point.nominal)
        ends = nearest(reference.seconds, instants if self.point.times else instants[-1:])
        change = float(stability.changes(reference.seconds, reference.celsius, ends).max())
        if change > stability.band_c:
            message = say("points.not-stable", at=at, found=fixed(change, 3), allowed=plain(stability.band_c))
            self.sheet.deviate("not-stable", self.rule.clause, message)
        elif reference.seconds[ends[0]] - reference.seconds[0] < stability.duration_s - TIME_TOLERANCE_S:
            self.sheet.warn(say("points.stability-not-shown", at=at, file=reference.file))
