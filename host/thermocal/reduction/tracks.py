"""A track: one channel of a file, on a time axis, with the stretch that the job chose."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thermocal.recordings.series import Floats, Series
from thermocal.reduction.evidence import Cell, Trace
from thermocal.reduction.rounding import fixed
from thermocal.wording import Text, verbatim

Indexes = NDArray[np.intp]
TIME_TOLERANCE_S = 0.1  # A logger's drift correction, or a scanner's stamps, put a record this far off its mark.
_NEIGHBOURS = 5  # steps, of which most must agree to make a pace


@dataclass(frozen=True, eq=False)
class Values:
    """Readings as the instrument gave them (°C or Ω), and as corrected temperatures."""

    read: Floats
    unit: str
    celsius: Floats
    corrected_over: tuple[float, float] | None = None  # the ends of the table of corrections that was applied

    def __len__(self) -> int:
        return len(self.celsius)

    def take(self, which: Indexes | NDArray[np.bool_] | slice) -> "Values":
        return replace(self, read=self.read[which], celsius=self.celsius[which])


@dataclass(frozen=True, eq=False)
class Track:
    """Records before `start_s` and after `end_s` are kept, as stability is judged on what came before.

    `seconds` are on `axis`, which all the tracks of one table share: see clocks.py.
    """

    name: str
    column: int
    file: str
    series: Series
    axis: Series
    seconds: Floats
    values: Values
    start_s: float = -np.inf
    end_s: float = np.inf
    shift_s: float = 0.0  # added to the file's own seconds to put them on the axis

    @property
    def celsius(self) -> Floats:
        return self.values.celsius

    @property
    def origin(self) -> datetime | None:
        return self.axis.origin

    @property
    def unit_assumed(self) -> bool:
        return self.series.channel(self.column).unit_assumed

    @cached_property
    def chosen(self) -> slice:
        return self.between(self.start_s, self.end_s)

    def between(self, start_s: float, end_s: float) -> slice:
        first, last = np.searchsorted(self.seconds, [start_s - TIME_TOLERANCE_S, end_s + TIME_TOLERANCE_S])
        return slice(int(first), int(last))

    def take(self, which: Indexes | NDArray[np.bool_] | slice) -> "Track":
        return replace(self, seconds=self.seconds[which], values=self.values.take(which))

    def at(self, instants: Floats) -> Values:
        """The valid records nearest to these instants."""
        valid = self.valid()
        return valid.values.take(nearest(valid.seconds, instants))

    def narrowed(self) -> "Track":
        return self.take(self.chosen)

    def valid(self) -> "Track":
        return self.take(np.isfinite(self.celsius))

    def shifted(self, by_s: float) -> "Track":
        start_s, end_s, shift_s = self.start_s + by_s, self.end_s + by_s, self.shift_s + by_s
        return replace(self, seconds=self.seconds + by_s, start_s=start_s, end_s=end_s, shift_s=shift_s)

    def when(self, seconds: float) -> Cell:
        """For a table: the true time, or the seconds if the file has no clock."""
        return self.axis.moment(seconds) or fixed(seconds, 1)

    def stamp(self, seconds: float) -> str:
        """For a message."""
        moment = self.axis.moment(seconds)
        return f"{moment:%H:%M:%S}" if moment else f"{fixed(seconds, 0)} s"

    def trace(self, start_s: float = -np.inf, end_s: float = np.inf, label: Text | None = None) -> Trace:
        part = self.between(start_s, end_s)
        return Trace(label or verbatim(self.name), self.seconds[part], self.celsius[part])


def at_own_pace(tracks: list[Track]) -> list[Track]:
    """Without the rows that these channels of one file regularly leave blank, because another is logged faster."""
    rows = np.flatnonzero(np.isfinite([track.values.read for track in tracks]).any(axis=0))
    steps = np.diff(rows)
    is_regular = len(steps) > _NEIGHBOURS and np.mean((steps > 1) & (np.abs(steps - np.median(steps)) <= 1)) > 0.9
    if not is_regular:
        return tracks
    ended = np.arange(rows[-1] + steps.max(), len(tracks[0].seconds))  # Blanks from there on are a fault.
    return [track.take(np.append(rows, ended)) for track in tracks]


def nearest(seconds: Floats, instants: Floats) -> Indexes:
    """The record nearest to each instant; of two as near, the earlier."""
    after = np.clip(np.searchsorted(seconds, instants), 0, len(seconds) - 1)
    before = np.searchsorted(seconds, seconds[np.maximum(after - 1, 0)])
    return np.where(np.abs(instants - seconds[before]) <= np.abs(seconds[after] - instants), before, after)


def interval_s(seconds: Floats) -> float:
    """The usual time between records, or 0 if there is only one."""
    steps = np.diff(seconds)
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0


def runs(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The first and last index of each unbroken stretch of True."""
    changes = np.flatnonzero(np.diff(np.concatenate(([False], mask, [False]))))
    return [(int(first), int(after) - 1) for first, after in zip(changes[::2], changes[1::2], strict=True)]


def paired(seconds: Floats, instants: Floats, reach_s: float | Floats) -> tuple[Indexes, Indexes]:
    """The instants that have a record within reach, and those records. No record counts twice: the nearest has it."""
    if not len(seconds):
        return np.empty(0, np.intp), np.empty(0, np.intp)
    rows = nearest(seconds, instants)
    distance_s = np.abs(seconds[rows] - instants)
    near = np.flatnonzero(distance_s <= reach_s + TIME_TOLERANCE_S)
    near = near[np.argsort(distance_s[near], kind="stable")]
    rows, first = np.unique(rows[near], return_index=True)
    return near[first], rows


def paces_s(seconds: Floats) -> Floats:
    """For each step between records, the interval at which the file was recording there.

    That is the slower of the paces just before and just after it, so a change of rate is no gap.
    """
    steps = np.diff(seconds)
    positive = steps[steps > 0]
    if len(positive) < 2:
        return np.asarray(steps)
    sides = np.lib.stride_tricks.sliding_window_view(np.pad(positive, _NEIGHBOURS, "reflect"), _NEIGHBOURS)
    usual, paces = np.median(sides, axis=1), np.zeros(len(steps))
    paces[steps > 0] = np.maximum(usual[: len(positive)], usual[_NEIGHBOURS + 1 :])
    return paces


def slowest_s(seconds: Floats) -> float:
    """The longest interval that the records keep up for some steps on end. A gap does not count."""
    steps = np.diff(seconds)
    steps = steps[steps > 0]
    if len(steps) <= _NEIGHBOURS:
        return interval_s(seconds)
    return float(np.median(np.lib.stride_tricks.sliding_window_view(steps, _NEIGHBOURS), axis=1).max())


def holes(track: Track, start_s: float, end_s: float, harmless_s: float = 0.0) -> list[tuple[float, float]]:
    """The stretches that reach into this window and lack records: marked by the logger, or seen in the times.

    One that is no longer than `harmless_s` does not count.
    """
    part = track.between(start_s, end_s)
    seconds = track.seconds[max(part.start - 1 - _NEIGHBOURS, 0) : part.stop + 1 + _NEIGHBOURS]
    jitter_s = 1.0 if np.array_equal(seconds, np.round(seconds)) else 0.0  # Whole seconds may be out by one.
    late = np.flatnonzero(np.diff(seconds) > 1.5 * paces_s(seconds) + jitter_s)
    found = [(float(seconds[index]), float(seconds[index + 1])) for index in late]
    marked = [(gap.start_s + track.shift_s, gap.end_s + track.shift_s) for gap in track.series.gaps]
    found += [gap for gap in marked if not any(low < gap[1] and gap[0] < high for low, high in found)]
    long = [(low, high) for low, high in found if high - low > harmless_s + TIME_TOLERANCE_S]
    return sorted((low, high) for low, high in long if high > start_s and low < end_s)
