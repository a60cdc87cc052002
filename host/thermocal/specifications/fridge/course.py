"""A temperature minute by minute, in and around the window, with the turns of the compressor's cycle."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from thermocal.recordings.series import Floats
from thermocal.reduction.tracks import Indexes
from thermocal.specifications.fridge.job import INTERVAL_S, RECORDS

_AROUND_S = 12 * 3600.0  # how far from the window the records are heeded
_LEAST_TURN_C = 0.15  # A smaller reversal is a draught,
_TURN_OF_RANGE = 0.2  # and so is one below this share of the usual range of a quarter of an hour.
_OPENED_C, _OPENED_TIMES = 0.6, 2  # in a minute, and against the window's steepest rise


@dataclass(frozen=True, eq=False)
class Course:
    """`minutes` count from the window's first record. `digit_c` is the step of a display."""

    minutes: Floats
    celsius: Floats
    inside: NDArray[np.bool_]
    digit_c: float = 0.0

    @classmethod
    def of(cls, seconds: Floats, rows: Sequence[Floats], window: Floats) -> "Course":
        """The mean of several probes, each about its own level so that one that drops out makes no step."""
        near = (seconds > window[0] - _AROUND_S) & (seconds < window[-1] + _AROUND_S)
        seconds, celsius = seconds[near], np.array([row[near] for row in rows])
        middle = np.abs(seconds - (window[0] + window[-1]) / 2)
        levels = np.array([row[np.argmin(np.where(np.isfinite(row), middle, np.inf))] for row in celsius])
        valid = np.isfinite(celsius).any(axis=0)
        seconds, mean = seconds[valid], np.nanmean(celsius[:, valid] - levels[:, None], axis=0) + levels.mean()
        minutes, side = (seconds - window[0]) / INTERVAL_S, np.sign(seconds - np.clip(seconds, window[0], window[-1]))
        _, first, bins = np.unique(np.round(minutes) + side, return_index=True, return_inverse=True)
        minutes, mean = (np.bincount(bins, each) / np.bincount(bins) for each in (minutes, mean))
        return cls(minutes, mean, side[first] == 0).until_opened()

    def until_opened(self) -> "Course":
        """Without what follows a leap after the window: that is the door, opened to fetch the probes."""
        rises, (first, last) = np.diff(self.celsius), self.ends
        usual_c = max(rises[first:last].max(initial=0), self.step_c)
        leaps = np.flatnonzero(rises[last:] > max(_OPENED_C, _OPENED_TIMES * usual_c))
        kept = slice(last + max(int(leaps[0]), 1) if len(leaps) else None)
        return Course(self.minutes[kept], self.celsius[kept], self.inside[kept])

    @property
    def window(self) -> Floats:
        return self.celsius[self.inside]

    @cached_property
    def ends(self) -> tuple[int, int]:
        """The window's first and last index."""
        indexes = np.flatnonzero(self.inside)
        return (int(indexes[0]), int(indexes[-1])) if len(indexes) else (0, 0)

    @cached_property
    def step_c(self) -> float:
        """The usual change from one record to the next, by part of which a sharp turn may be missed."""
        first, last = self.ends
        near = self.celsius[max(first - RECORDS, 0) : last + RECORDS]
        return float(np.median(np.abs(np.diff(near)))) if len(near) > 1 else 0.0

    @cached_property
    def corners(self) -> Indexes:
        """The ends of every rising and falling flank. The first and last are cut off by the record: no true turns."""
        ranges = np.ptp(sliding_window_view(self.celsius, min(RECORDS, len(self.celsius))), axis=1)
        share = _TURN_OF_RANGE if len(ranges) > RECORDS else _TURN_OF_RANGE / 2  # A short record may be all mishap.
        least_c = max(_LEAST_TURN_C, share * float(np.median(ranges)), 1.5 * self.digit_c)
        return np.array(_zigzag(self.celsius.tolist(), least_c), dtype=np.intp)

    @cached_property
    def peaks(self) -> Indexes:
        turns = self.corners[1:-1]
        return turns[self.celsius[turns] > self.celsius[self.corners[2:]]]

    @cached_property
    def mirrored(self) -> "Course":
        """Upside down, so that its peaks are the troughs."""
        return replace(self, celsius=-self.celsius)

    @cached_property
    def swing_c(self) -> float:
        """The usual height of a whole flank; 0 if there is none."""
        heights = np.sort(np.abs(np.diff(self.celsius[self.corners[1:-1]])))
        return float(heights[(len(heights) - 1) // 2]) if len(heights) else 0.0

    def flanks(self) -> list[tuple[int, int, float]]:
        """Each flank's first and last index, and its change within the window."""
        within = self.celsius[np.clip(self.corners, *self.ends)]
        return list(zip(self.corners[:-1].tolist(), self.corners[1:].tolist(), np.diff(within).tolist(), strict=True))


def _zigzag(values: list[float], least: float) -> list[int]:
    corners: list[int] = []
    low = high = direction = 0
    for index, value in enumerate(values):
        low, high = index if value <= values[low] else low, index if value >= values[high] else high
        if direction <= 0 and value - values[low] > least:
            corners.append(low)
            direction, high = 1, index
        elif direction >= 0 and values[high] - value > least:
            corners.append(high)
            direction, low = -1, index
    return [*corners, high if direction > 0 else low] if corners else []
