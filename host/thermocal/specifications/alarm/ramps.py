"""The ramps in a recording: each stretch in which the reference moves towards an alarm (7.2.3 of its specification).

Temperatures here are `heights`: degrees past the set point, positive on the alarm's side, whichever way that is.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import fixed
from thermocal.reduction.stability import Stability

START_C = 3.0  # A ramp starts this far from the set point,
START_ALLOWANCE_C = 0.2  # as near as a bath can be set,
HOLD = Stability(0.05, 120.0)  # from a steady temperature,
FASTEST_C_PER_MIN = 0.3  # and is no faster than this.
_TURN_C = 0.2  # A smaller move back is a bath's hunting, not the end of the ramp.
_HUNTING_C = 0.05  # table 1's fluctuation,
_HUNTING_C_PER_MIN = 0.03  # which can add this to the slope of one degree
_SURGE_C = 0.1  # A reference that gets this far ahead of the fastest ramp has made a step.
_PASSING_C_PER_MIN = 2 * FASTEST_C_PER_MIN  # A bath that is faster still is on its way elsewhere.
_RETURN_S = 60.0  # over which the rate of the way back is taken


@dataclass(frozen=True, eq=False)
class Ramp:
    """Indexes into a recording: the way out is `start` to `peak`, and the way back runs on to `end`."""

    seconds: Floats
    heights: Floats
    smooth: Floats  # the heights without single spikes
    start: int
    peak: int
    end: int
    from_hold: bool  # True also if the recording starts too late to show

    @property
    def start_s(self) -> float:
        return float(self.seconds[self.start])

    @property
    def peak_s(self) -> float:
        return float(self.seconds[self.peak])

    @property
    def end_s(self) -> float:
        return float(self.seconds[self.end])

    @cached_property
    def turn_s(self) -> float:
        """When the bath has clearly left the ramp's end, after any hold there."""
        left_c = self.smooth[self.peak] - _TURN_C
        back = self.peak + np.flatnonzero(self.smooth[self.peak : self.end + 1] < left_c)
        pair = [back[0], back[0] - 1] if len(back) else [self.end]
        return float(np.interp(left_c, self.smooth[pair], self.seconds[pair]))

    @cached_property
    def is_passing(self) -> bool:
        """Whether it came to the set point far too fast to be meant as a test."""
        return self.rates_c_per_min(self._first_at(min(0.0, self.smooth[self.peak] - _TURN_C)))[0] > _PASSING_C_PER_MIN

    def height_at(self, instant_s: float) -> float:
        return float(np.interp(instant_s, self.seconds, self.heights))

    def arrived_s(self, instant_s: float) -> float:
        """When the bath stopped gaining, if it had by this instant; else about the instant itself."""
        reached_c = self.smooth[self.start : self._last(instant_s) + 1].max()
        near_s = self._first_at(reached_c - _HUNTING_C)
        rate = self.rates_c_per_min(near_s)[0]
        return min(instant_s, near_s + 60 * _HUNTING_C / rate) if rate > 0 else near_s

    def interval_s(self, instant_s: float) -> float:
        """Between the records on either side of an instant."""
        after = int(np.clip(np.searchsorted(self.seconds, instant_s), 1, len(self.seconds) - 1))
        return float(self.seconds[after] - self.seconds[after - 1])

    def return_c_per_min(self, instant_s: float, bound_s: float) -> float:
        """The rate of the way back in the fastest minute that may have led up to an instant."""
        ends_s = instant_s + np.linspace(-_RETURN_S / 2, bound_s + self.interval_s(instant_s), 5)
        return max(self.height_at(each - _RETURN_S) - self.height_at(each) for each in ends_s) * 60 / _RETURN_S

    def rates_c_per_min(self, instant_s: float) -> list[float]:
        """The least-squares slope over each degree of the way out, back from an instant in steps of half a degree."""
        part = slice(self.start, self._last(instant_s) + 1)
        seconds, heights = self.seconds[part], self.heights[part]
        reached, rates = np.maximum.accumulate(heights), []
        for low in np.arange(reached[-1] - 1, reached[0] - 0.5, -0.5) if np.ptp(reached) > 1 else reached[:1]:
            first, last = np.searchsorted(reached, [low, low + 1])
            degree = slice(max(first - 1, 0), last + 1)
            rates.append(_slope(seconds[degree], heights[degree]))
        return rates

    def excess_c_per_min(self, instant_s: float) -> float | None:
        """The rate that was too fast on the way to an instant: of the whole ramp, of one degree, or of a step."""
        part = slice(self.start, self._last(instant_s) + 1)
        whole, degree = _slope(self.seconds[part], self.heights[part]), max(self.rates_c_per_min(instant_s))
        if float(fixed(whole, 2).text) > FASTEST_C_PER_MIN or degree > FASTEST_C_PER_MIN + _HUNTING_C_PER_MIN:
            return max(whole, degree)
        return self._step_c_per_min(instant_s)

    def is_jagged_at(self, instant_s: float) -> bool:
        """Whether the reference at an instant rests on a spike, or on a frozen reading that then catches up."""
        after, allowed_c = self._last(instant_s), _SURGE_C + self._noise_c
        for index in (each for each in (after - 1, after) if self.start < each < self.peak - 1):
            seconds, heights = self.seconds[index - 1 : index + 2], self.heights[index - 1 : index + 2]
            corner_c = FASTEST_C_PER_MIN * np.diff(seconds).max() / 120  # where a ramp ends in a hold
            if abs(heights[1] - np.interp(seconds[1], seconds[::2], heights[::2])) > allowed_c + corner_c:
                return True
        moved = after + np.flatnonzero(self.heights[after : self.peak + 1] != self.heights[after - 1])
        if not len(moved) or moved[0] == after:
            return False
        pair = slice(moved[0] - 1, moved[0] + 1)
        return bool(np.diff(self.heights[pair] - FASTEST_C_PER_MIN * self.seconds[pair] / 60)[0] > allowed_c)

    def _step_c_per_min(self, instant_s: float) -> float | None:
        """The rate of the largest step within the last degree, which is what the sensor saw before it tripped."""
        last = self._last(instant_s)
        first = max(int(np.searchsorted(self.seconds, self._first_at(self.smooth[last] - 1))) - 1, self.start)
        seconds, heights = self.seconds[first : last + 1], self.smooth[first : last + 1]
        ahead_c = heights - FASTEST_C_PER_MIN * seconds / 60
        top = int(np.argmax(ahead_c - np.minimum.accumulate(ahead_c)))
        foot = int(np.argmin(ahead_c[: top + 1]))
        is_step = ahead_c[top] - ahead_c[foot] > _SURGE_C + self._noise_c
        return _slope(seconds[[foot, top]], heights[[foot, top]]) if is_step else None

    @cached_property
    def _noise_c(self) -> float:
        """About three standard deviations of one reading, but no more than a bath may hunt."""
        bends = np.diff(self.heights[self.start : self.peak + 1], 2)
        return min(2 * float(np.median(np.abs(bends))), _HUNTING_C) if len(bends) else 0.0

    def _last(self, instant_s: float) -> int:
        """The record that follows an instant, within the way out."""
        return int(np.clip(np.searchsorted(self.seconds, instant_s), self.start, self.peak))

    def _first_at(self, height: float) -> float:
        reached = np.maximum.accumulate(self.smooth[self.start : self.peak + 1])
        return float(self.seconds[min(self.start + int(np.searchsorted(reached, height)), self.peak)])


def _slope(seconds: Floats, heights: Floats) -> float:
    minutes = (seconds - seconds.mean()) / 60
    return float(minutes @ heights / (minutes @ minutes)) if minutes.any() else 0.0


def find(seconds: Floats, heights: Floats) -> list[Ramp]:
    """The ramps that come nearer to the set point than a ramp's start. `heights` must hold no NaN."""
    if not len(heights):
        return []
    smooth = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(heights, 1, "edge"), 3), axis=1)
    turns, ramps = _turns(smooth), []
    for number, (trough, peak) in enumerate(turns):
        held = _end_of_hold(seconds, smooth, turns[number - 1][1] if number else 0, trough, peak)
        start = trough if held is None else held
        if smooth[peak] > max(smooth[start], START_ALLOWANCE_C - START_C) + _TURN_C:
            end = turns[number + 1][0] if number + 1 < len(turns) else len(heights) - 1
            ramps.append(Ramp(seconds, heights, smooth, start, peak, end, held is not None))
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
