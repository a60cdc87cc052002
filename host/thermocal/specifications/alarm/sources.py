"""Where the signals of a recording's ramps come from: a contact, perhaps on another clock, or key presses."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from thermocal.recordings.series import Edge
from thermocal.reduction import clocks
from thermocal.reduction.job import OwnFile
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.tracks import Track, interval_s
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.alarm import contacts
from thermocal.specifications.alarm.job import Trips
from thermocal.specifications.alarm.ramps import Ramp
from thermocal.specifications.alarm.signals import Relay, Signal, others_reach
from thermocal.specifications.alarm.trips import CLAUSE, WANTED
from thermocal.wording import say

_SAME_MOMENT_S = 20.0  # in which the fastest ramp moves 0.1 °C
_SAME_LENGTH_S = 1.0


@dataclass(frozen=True)
class Source:
    sheet: Worksheet
    key: str
    table: Trips
    reference: Track
    ramps: Sequence[Ramp]
    points_read: Sequence[datetime | None]

    @property
    def is_apart(self) -> bool:
        """Whether contact and reference have two clocks, which the job does not vouch for as one."""
        has_two = self.table.contact is not None and self.table.contact_source.file != self.reference.file
        return has_two and set(self._offsets_s) != {0.0}

    @property
    def _offsets_s(self) -> list[float]:
        own = (each for each in self.table.sources if isinstance(each, OwnFile))
        return [each.clock_offset for each in own if each.clock_offset is not None]

    def signals(self, tables: Sequence[Trips]) -> list[tuple[Ramp, Signal]]:
        """Each ramp that counts. Beside two trips, a bath that only rushed past, or went to a point, was no test."""
        name = self.table.contact_channel
        found = list(zip(self.ramps, self._presses() if name is None else self._contact(name, tables), strict=True))
        meant = [(ramp, signal) for ramp, signal in found if self._is_test(ramp) or (name is None and signal.trip)]
        if len(meant) == len(found) or sum(signal.trip is not None for _, signal in meant) < WANTED:
            return found
        self.sheet.note(say("alarm.passed-by", at=plain(self.table.setpoint), count=len(found) - len(meant)))
        return meant

    def _is_test(self, ramp: Ramp) -> bool:
        """A point may also be read at the end of a proper ramp."""
        ends = [self.reference.axis.moment(each) for each in (ramp.start_s, ramp.turn_s)]
        if ends[0] and ends[1] and ramp.excess_c_per_min(ramp.arrived_s(ramp.peak_s)):
            start, end = ends[0].replace(tzinfo=None), ends[1].replace(tzinfo=None)
            if any(each and start < each <= end for each in self.points_read):
                return False
        return not ramp.is_passing

    def _presses(self) -> list[Signal]:
        key, times = f"{self.key}.times", self.table.times or ()
        is_to_the_minute = all(isinstance(each, datetime) and each.second == each.microsecond == 0 for each in times)
        is_vouched = "timing_bound" in self.table.model_fields_set
        found = [Signal(pause_s=60.0 * (is_to_the_minute and not is_vouched)) for _ in self.ramps]
        for instant in clocks.instants(self.sheet, key, self.reference, times):
            press = Edge("", instant, True, self.table.timing_bound, contacts.KEY_PRESS)
            on = [n for n, ramp in enumerate(self.ramps) if ramp.start_s < instant <= ramp.turn_s]
            if not on:
                raise self.sheet.error(key, say("alarm.press-off-ramp", time=self.reference.stamp(instant)))
            signal = found[on[0]]
            signal.trip = signal.trip or press
            if instant - signal.trip.seconds > _SAME_MOMENT_S:
                signal.unclear = [signal.trip, press]
        return found

    def _contact(self, name: str | int, tables: Sequence[Trips]) -> list[Signal]:
        key = f"{self.key}.contact"
        contact = contacts.read(self.sheet, key, self.table, name)
        if not any(contact.first_s < ramp.turn_s and ramp.start_s < contact.last_s for ramp in self.ramps):
            raise self.sheet.error(key, say("alarm.no-common-time", file=contact.track.file))
        if self.is_apart:
            self._check_clocks(contact.track)
        relay = Relay(contact, self.ramps, self.table.alarm_state, self._others_reach(name, tables))
        return [relay.on(ramp) for ramp in self.ramps]

    def _check_clocks(self, contact: Track) -> None:
        """Two files of the very same length were started and stopped together, whatever their clocks say."""
        files = {"contact": contact.file, "reference": self.reference.file}
        ours, theirs = (each.series.seconds + each.shift_s for each in (self.reference, contact))
        apart_s, is_as_long = abs(theirs[0] - ours[0]), abs(np.ptp(theirs) - np.ptp(ours)) <= _SAME_LENGTH_S
        if is_as_long and apart_s > max(_SAME_MOMENT_S, interval_s(ours), interval_s(theirs)):
            self.sheet.deviate("clock", CLAUSE, say("alarm.shifted", **files, found=fixed(apart_s, 0)))
            self.sheet.warn(say("alarm.give-the-offset", key=self.key))
        if not self._offsets_s:
            self.sheet.note(say("alarm.two-clocks"))

    def _others_reach(self, name: str | int, tables: Sequence[Trips]) -> float:
        """By the job's nearest opposite alarm. One whose contact has another name cannot be mistaken for this."""
        table = self.table
        others = [
            each for each in tables if table.sign * (each.setpoint - table.setpoint) < 0 and each.sign != table.sign
        ]
        other = min(others, key=lambda each: abs(each.setpoint - table.setpoint), default=None)
        if other and isinstance(name, str) and isinstance(other.contact_channel, str) and other.contact_channel != name:
            return -np.inf
        return others_reach(-abs(other.setpoint - table.setpoint) if other else None)
