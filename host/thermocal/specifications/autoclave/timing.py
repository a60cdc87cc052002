"""Putting the second thermometer's readings on the clock of the one whose cycle was found."""

from dataclasses import dataclass

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import fixed
from thermocal.reduction.tracks import Track, interval_s, slowest_s
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.autoclave import phases, stays
from thermocal.specifications.autoclave.matching import Fit, Overlay
from thermocal.specifications.autoclave.phases import Cycle
from thermocal.specifications.autoclave.plateaus import HALF_DIGIT_C
from thermocal.wording import Text, say

_LAG_S = 30.0  # A sterilizer's sensor may follow the reference so much later, with both clocks right.
_SAME_CYCLE_S = 300.0  # Clocks that put two stays this close put them in one cycle.
_UNLIKE_C = 1.0  # the mean misfit of two curves that are not of one cycle


@dataclass(frozen=True, eq=False)
class Timing:
    """`curve` holds the valid records of the thermometer in which `cycle` is one of `cycles`."""

    sheet: Worksheet
    key: str
    curve: Track
    cycle: Cycle
    cycles: list[Cycle]

    def overlay(self, seconds: Floats, celsius: Floats) -> Overlay:
        """Pulses and drying are left out: two sensors need not agree without steam."""
        near = celsius >= stays.held_level(seconds, celsius) - stays.LEFT_C
        return Overlay(self.curve, self.cycle.stay.start_s, self.cycle.stay.end_s, seconds[near], celsius[near])

    def by_shape(self, device: Track, has_clock: bool) -> tuple[Track, Fit | None]:
        """A second file without `clock_offset`. Its clock is believed if the curves allow, and then there is no fit."""
        own = self._partner(device, has_clock)
        part = _around(device, own)
        fit = self.overlay(part.seconds, part.celsius).anywhere(0.0)
        if fit.misfits_c.min() > _UNLIKE_C + self.sheet.case.job.device.resolution / 2:
            raise self.sheet.error(f"{self.key}.clock_offset", say("autoclave.unlike-cycles", file=device.file))
        slack_s = (interval_s(device.seconds) + interval_s(self.curve.seconds)) / 2
        is_harmless = fit.best_s <= 0 or fit.moves_c(0.0) <= HALF_DIGIT_C  # A later curve may only be a slower sensor.
        if has_clock and (fit.allows(0.0) or (abs(fit.best_s) <= slack_s and is_harmless)):
            return device, None
        if has_clock:
            self.sheet.warn(say("autoclave.clock-moved", file=device.file, seconds=fixed(fit.best_s, 0)))
            self.sheet.note(say("autoclave.matched-by-shape", file=device.file))
        return device.shifted(fit.best_s), fit

    def told_file(self, device: Track, allowed_c: float) -> Track:
        """A second file with `clock_offset`."""
        found = phases.find(device.seconds, device.celsius, self.cycle.stay.level).cycles
        if not found:
            return device
        part = _around(device, min(found, key=self._apart_s))
        return device.shifted(self.correction_s(part.seconds, part.celsius, allowed_c, device.file))

    def correction_s(
        self, seconds: Floats, celsius: Floats, allowed_c: float, name: Text | str, *, leads: bool = False
    ) -> float:
        """What to add to times that the job gives: nothing, unless the curves gainsay them and the error would move.

        The readings are the device's, or the reference's if it `leads`.
        """
        fit = self.overlay(seconds, celsius).anywhere(0.0)
        given, best = fit.index(0.0), fit.best
        is_lag = 0 <= (fit.best_s if leads else -fit.best_s) <= _LAG_S
        is_unseen = abs(fit.best_s) <= slowest_s(self.cycle.stay.seconds[self.cycle.stay.records]) / 2
        if not np.isfinite(fit.misfits_c[best]) or is_lag or is_unseen or fit.allows(0.0):
            return 0.0
        is_harmless = fit.moves_c(0.0) <= allowed_c / 2
        if is_harmless and fit.counts[given] >= 0.75 * fit.counts[best] - 1:
            return 0.0
        self.sheet.deviate("clock", "6.2.2", say("autoclave.clock-off", name=name, seconds=fixed(fit.best_s, 0)))
        return fit.best_s

    def _partner(self, device: Track, has_clock: bool) -> Cycle:
        """The same cycle in the second file: by the clocks if they are near, or else by its number."""
        found = phases.find(device.seconds, device.celsius, self.cycle.stay.level)
        nearest = min(found.cycles, key=self._apart_s, default=None)
        if nearest and has_clock and self._apart_s(nearest) <= _SAME_CYCLE_S:
            return nearest
        if len(found.cycles) != len(self.cycles):
            counts = {"found": len(found.cycles), "wanted": len(self.cycles)}
            raise self.sheet.error(self.key, say("autoclave.which-cycle", file=device.file, **counts))
        return found.cycles[self.cycles.index(self.cycle)]

    def _apart_s(self, other: Cycle) -> float:
        ours, theirs = self.cycle.stay, other.stay
        return min(abs(ours.start_s - theirs.start_s), abs(ours.end_s - theirs.end_s))


def _around(track: Track, cycle: Cycle) -> Track:
    """A stay with its rise and its fall."""
    stay = cycle.stay
    return track.take(track.between(*stay.above_s(stay.hold_c - stays.LEFT_C)))
