"""The trips on the ramps of a recording, and the checks of 7.2.3 on each."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from thermocal.recordings.series import Edge
from thermocal.reduction import settling
from thermocal.reduction.continuity import check_stretch, check_unit
from thermocal.reduction.evidence import Mark, Plot, Span
from thermocal.reduction.pairing import Pairs
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.tracks import Track
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.alarm import display, ramps, signals, sources
from thermocal.specifications.alarm.job import Job, Trips
from thermocal.specifications.alarm.ramps import Ramp
from thermocal.specifications.alarm.signals import Signal
from thermocal.specifications.alarm.trips import CLAUSE, Attempt, Switch
from thermocal.wording import listing, say

_SETTLED_LAGS = 3  # time constants, after which a sensor has caught up with a bath that stands still
_COARSEST_C = 0.4  # The bath may move this far between two records.
_RESET_MARGIN_C = 0.1


class Recorded:
    def __init__(
        self, sheet: Worksheet, job: Job, key: str, table: Trips, track: Track, lag_s: float, points: Sequence[Pairs]
    ) -> None:
        self._sheet, self._key, self._table, self._track, self._lag_s = sheet, key, table, track, lag_s
        self._valid, self._points = track.narrowed().valid(), points
        self._tables, self._shown = job.trips, display.heights(sheet, job, key, table, self._valid)
        self._marks: list[Mark] = []
        self._ramps = ramps.find(self._valid.seconds, table.sign * (self._valid.celsius - table.setpoint))
        if not self._ramps:
            cause = say(f"alarm.no-ramp-{table.direction}", file=track.file, at=plain(table.setpoint))
            raise sheet.error(f"{key}.direction", cause)

    def attempts(self) -> list[Attempt]:
        sheet, table, track = self._sheet, self._table, self._track
        source = sources.Source(sheet, self._key, table, track, self._ramps, [each.taken for each in self._points])
        found = [(ramp, self._attempt(ramp, signal, source.is_apart)) for ramp, signal in source.signals(self._tables)]
        for ramp, attempt in found:
            if attempt:
                self._check_error(ramp)
        setpoint = Span(say("alarm.setpoint"), "value", table.setpoint, table.setpoint)
        trace = track.narrowed().trace(label=say("record.reference-trace"))
        title = say(f"alarm.plot-{table.direction}", at=plain(table.setpoint))
        sheet.evidence.append(Plot(title, track.origin, [trace], [setpoint], self._marks))
        return [attempt for _, attempt in found if attempt]

    def _attempt(self, ramp: Ramp, signal: Signal, is_apart: bool) -> Attempt | None:
        if signal.unclear:
            found = listing([fixed(self._celsius(ramp, edge.seconds), 2).text for edge in signal.unclear])
            self._deviate("contact-unclear", "contact-unclear", ramp.start_s, found=found)
            self._sheet.warn(say("alarm.name-the-state", key=self._key))
        if not signal.is_watched:
            self._deviate("gap", "not-watched", ramp.start_s)
        elif signal.is_latched:
            self._sheet.note(
                say("alarm.not-reset", at=plain(self._table.setpoint), time=self._track.stamp(ramp.start_s))
            )
        if signal.trip is None:
            if signal.is_latched or not signal.is_watched or signal.unclear:
                return None
            check_stretch(self._sheet, [self._track], ramp.start_s, ramp.peak_s, CLAUSE)
            if signal.pause_s * abs(ramp.rates_c_per_min(ramp.arrived_s(ramp.peak_s))[0]) / 60 > _COARSEST_C:
                self._deviate("sampling-too-slow", "coarse-silence", ramp.start_s, found=fixed(signal.pause_s, 0))
            return self._placed(ramp, ramp.peak_s, Attempt(self._celsius(ramp, ramp.peak_s), None))
        trip = self._trip(ramp, signal.trip, signal.pause_s)
        self._check_display(ramp, trip, signal.trip.seconds)
        reset = self._reset(ramp, trip, signal.reset, signal.pause_s, is_apart) if signal.reset else None
        return self._placed(ramp, signal.trip.seconds, Attempt(trip.celsius, trip, reset))

    def _placed(self, ramp: Ramp, instant_s: float, attempt: Attempt) -> Attempt:
        series = self._track.series
        zero_s = (series.origin.replace(tzinfo=None) - datetime.min).total_seconds() if series.origin else 0.0
        start_s, end_s = (zero_s + each - self._track.shift_s for each in (ramp.start_s, ramp.peak_s))
        files = frozenset((series.source.resolve(), series.digest))
        return replace(attempt, time=self._track.when(instant_s), files=files, span_s=(start_s, end_s))

    def _trip(self, ramp: Ramp, edge: Edge, pause_s: float) -> Switch:
        """After the turn the reference says nothing of the switching temperature, and the ramp's end stands for it."""
        instant_s = edge.seconds if edge.seconds <= ramp.turn_s else ramp.peak_s
        earliest_s, arrived_s = edge.seconds - edge.bound_s, ramp.arrived_s(edge.seconds)
        if earliest_s > min(ramp.turn_s, arrived_s + _SETTLED_LAGS * self._lag_s + pause_s):
            key = "late-in-hold" if instant_s == edge.seconds else "late-on-return"
            self._deviate("alarm-delay", key, edge.seconds, found=fixed(edge.seconds - arrived_s, 0))
        else:
            arrived_s = instant_s
        celsius, rate = self._celsius(ramp, instant_s), abs(ramp.rates_c_per_min(arrived_s)[0])
        self._check(ramp, edge, arrived_s)
        if (apart_s := max(2 * edge.bound_s, pause_s, ramp.interval_s(instant_s))) * rate / 60 > _COARSEST_C:
            self._deviate(
                "sampling-too-slow",
                "coarse",
                edge.seconds,
                found=fixed(apart_s, 0),
                moved=fixed(apart_s * rate / 60, 2),
            )
        check_unit(self._sheet, self._track, celsius, self._table.setpoint)
        self._marks.append(Mark(say("alarm.trip"), instant_s, celsius))
        lag_c = max(self._lag_s * rate / 60, settling.lagging_c(self._valid, np.array([instant_s]), self._lag_s))
        near_turn_s = ramp.interval_s(instant_s) if instant_s + ramp.interval_s(instant_s) > ramp.peak_s else 0.0
        return Switch(celsius, rate, edge.bound_s * rate / 60, lag_c, max(pause_s, near_turn_s) * rate / 60, edge)

    def _reset(self, ramp: Ramp, trip: Switch, edge: Edge, pause_s: float, is_apart: bool) -> Switch | None:
        """None for a reset by hand: beyond the trip, or with the bath standing still. Two clocks look the same."""
        rate, height = max(ramp.return_c_per_min(edge.seconds, edge.bound_s), 0.0), ramp.height_at(edge.seconds)
        timing_c, lag_c, unseen_c = (each_s * rate / 60 for each_s in (edge.bound_s, self._lag_s, 2 * pause_s))
        reset = Switch(self._celsius(ramp, edge.seconds), rate, timing_c, lag_c, unseen_c, edge)
        back_c = self._table.sign * (trip.celsius - reset.celsius)
        unknown_c = trip.timing_c + reset.timing_c + reset.unseen_c + _RESET_MARGIN_C
        is_early = edge.seconds + edge.bound_s + 2 * pause_s < ramp.peak_s or back_c < -unknown_c
        if is_apart and (is_early or back_c > signals.WIDEST_DIFFERENTIAL_C + unknown_c + trip.lag_c + reset.lag_c):
            self._deviate("clock", "odd-reset", edge.seconds, found=fixed(reset.celsius, 2))
            self._sheet.warn(say("alarm.give-the-offset", key=self._key))
        is_moving = ramp.heights[ramp.start] + _RESET_MARGIN_C < height < ramp.smooth[ramp.peak] - ramps.HOLD.band_c
        if is_early or not is_moving or edge.seconds <= ramp.peak_s:
            return None
        check_stretch(self._sheet, [self._track], edge.seconds - edge.bound_s, edge.seconds + edge.bound_s, CLAUSE)
        self._marks.append(Mark(say("alarm.reset"), edge.seconds, reset.celsius))
        return reset

    def _check(self, ramp: Ramp, edge: Edge, arrived_s: float) -> None:
        check_stretch(self._sheet, [self._track], ramp.start_s, edge.seconds + edge.bound_s, CLAUSE)
        if rate := ramp.excess_c_per_min(arrived_s):
            self._deviate("ramp-too-fast", "ramp-too-fast", edge.seconds, found=fixed(rate, 2))
        elif ramp.is_jagged_at(edge.seconds):
            self._deviate("probe-fault", "jagged", edge.seconds)
        if (distance_c := -ramp.heights[ramp.start]) < ramps.START_C - ramps.START_ALLOWANCE_C:
            self._deviate("ramp-start", "ramp-start", edge.seconds, found=fixed(distance_c, 1))
        if not ramp.from_hold:
            self._deviate("not-stable", "ramp-unsteady", edge.seconds)

    def _check_display(self, ramp: Ramp, trip: Switch, instant_s: float) -> None:
        resolution = self._sheet.case.job.device.resolution
        if self._shown is None:
            return
        known_c = self._table.sign * display.points_error_c(trip.celsius, self._points)
        if lag_c := display.excess_lag_c(self._shown, ramp, trip, instant_s, resolution, known_c):
            code, entry = ("alarm-delay", "display-lags") if lag_c > 0 else ("clock", "display-leads")
            self._deviate(code, entry, instant_s, found=fixed(abs(lag_c), 1))
        if late_c := display.late_c(self._shown, ramp, trip, instant_s, resolution):
            self._deviate("alarm-delay", "display-passed", instant_s, found=fixed(late_c, 1))

    def _check_error(self, ramp: Ramp) -> None:
        """A sensor that has left its place since the points shows another error."""
        if self._shown is None:
            return
        found_c = self._table.sign * display.held_error_c(self._shown, ramp)
        at_c, resolution = self._celsius(ramp, ramp.start_s), self._sheet.case.job.device.resolution
        if (error_c := display.other_error_c(found_c, at_c, self._points, resolution)) is not None:
            errors = {"found": fixed(found_c, 1), "error": fixed(error_c, 1)}
            self._deviate("suspect-reading", "other-error", ramp.start_s, **errors)

    def _celsius(self, ramp: Ramp, seconds: float) -> float:
        return self._table.setpoint + self._table.sign * ramp.height_at(seconds)

    def _deviate(self, code: str, entry: str, instant_s: float, **fields: object) -> None:
        which = {"at": plain(self._table.setpoint), "time": self._track.stamp(instant_s)}
        self._sheet.deviate(code, CLAUSE, say(f"alarm.{entry}", **which, **fields))
