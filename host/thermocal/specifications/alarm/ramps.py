"""The ramps in a recording: each stretch in which the reference moves towards an alarm (7.2.3 of its specification).

Temperatures here are `heights`: degrees past the set point, positive on the alarm's side, whichever way that is.
"""

from dataclasses import dataclass

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.stability import Stability

START_C = 3.0  # A ramp starts this far from the set point,
START_ALLOWANCE_C = 0.2  # as near as a bath can be set,
HOLD = Stability(0.05, 120.0)  # from a steady temperature,
FASTEST_C_PER_MIN = 0.3  # and is no faster than this over any degree.
_TURN_C = 0.2  # A smaller move back is a bath's hunting, not the end of the ramp.
_STALL_C, _STALL_S = 0.02, 180.0  # A reference that gains less than this has stopped.


@dataclass(frozen=True, eq=False)
class Ramp:
    """Indexes into a recording: the way out is `start` to `peak`, and the way back runs on to `end`."""

    seconds: Floats
    heights: Floats
    start: int
    peak: int
    end: int
    from_hold: bool  # True also if the recording starts too late to show

    def height_at(self, instant_s: float) -> float:
        return float(np.interp(instant_s, self.seconds, self.heights))

    def is_moving_at(self, instant_s: float) -> bool:
        start_s = self.seconds[self.start]
        gained_c = self.height_at(instant_s) - self.height_at(max(instant_s - _STALL_S, start_s))
        return bool(start_s < instant_s <= self.seconds[self.peak] and gained_c > _STALL_C)

    def rates_c_per_min(self, instant_s: float) -> list[float]:
        """The least-squares slope over each degree of the way out, back from an instant in steps of half a degree."""
        part = slice(self.start, min(int(np.searchsorted(self.seconds, instant_s)), self.peak) + 1)
        seconds, heights = self.seconds[part], self.heights[part]
        reached, rates = np.maximum.accumulate(heights), []
        for low in np.arange(reached[-1] - 1, reached[0] - 0.5, -0.5) if np.ptp(reached) > 1 else reached[:1]:
            first, last = np.searchsorted(reached, [low, low + 1])
            degree = slice(max(first - 1, 0), last + 1)
            minutes = (seconds[degree] - seconds[degree].mean()) / 60
            rates.append(float(minutes @ heights[degree] / (minutes @ minutes)) if minutes.any() else 0.0)
        return rates


def find(seconds: Floats, heights: Floats) -> list[Ramp]:
    """The ramps that come nearer to the set point than a ramp's start. `heights` must hold no NaN."""
    if not len(heights):
        return []
    smooth = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(heights, 1, "edge"), 3), axis=1)  # no spikes
    turns, ramps = _turns(smooth), []
    for number, (trough, peak) in enumerate(turns):
        held = _end_of_hold(seconds, smooth, turns[number - 1][1] if number else 0, trough, peak)
        start = trough if held is None else held
        if smooth[peak] > max(smooth[start], START_ALLOWANCE_C - START_C) + _TURN_C:
            end = turns[number + 1][0] if number + 1 < len(turns) else len(heights) - 1
            ramps.append(Ramp(seconds, heights, start, peak, end, held is not None))
    return ramps


def _end_of_hold(seconds: Floats, heights: Floats, first: int, trough: int, peak: int) -> int | None:
    """Where the bath last waited: at the start, to which it may come at any speed, or else short of the alarm."""
    records = np.arange(first, peak)
    records = records[(records >= trough) | (heights[records] <= heights[trough] + _TURN_C)]
    held = records[HOLD.changes(seconds, heights, records) <= HOLD.band_c]
    at_start = held[(heights[held] >= -START_C - 1) & (heights[held] <= START_ALLOWANCE_C - START_C)]
    short = held[heights[held] < min(max(-1.0, heights[trough] + _TURN_C), heights[peak] - _TURN_C)]
    return next((int(each[-1]) for each in (at_start, short) if len(each)), None)


def _turns(heights: Floats) -> list[tuple[int, int]]:
    """The lowest and the highest record of each rise."""
    rises: list[tuple[int, int]] = []
    values, trough, peak = heights.tolist(), 0, None
    for index, height in enumerate(values):
        if peak is None:
            trough = index if height <= values[trough] else trough
            peak = index if height > values[trough] + _TURN_C else None
        elif height >= values[peak]:
            peak = index
        elif height < values[peak] - _TURN_C:
            rises.append((trough, peak))
            trough, peak = index, None
    return rises if peak is None else [*rises, (trough, peak)]
