"""The stays of a curve near the sterilization temperature, whatever caused them. The figures here are ours."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from thermocal.recordings.series import Floats
from thermocal.reduction.tracks import interval_s, runs

PULSE_S = 60.0  # A shorter stay is a steam pulse.
PROGRAMME_S = 150.0  # The shortest programme holds for 3 min.
LEVEL_C = 0.5  # A level stretch keeps within this of its temperature.
NEAR_C = 5.0  # A chamber further from the temperature is not trying to hold it.
LEFT_C = 10.0  # A chamber this far below has let its steam out.
SAG_C = 2.5  # A smaller dip interrupts nothing.
PAUSE_S = 330.0  # A longer one in the records may hide a whole change of cycle.
_CREEP_C, _APPROACH_C = 0.3, 3.5
_SHELF_S, _KNEE = 30.0, 4.0  # A shelf lasts so long, and is flat or so many times slower than the fall that ends it.
_INTERRUPTION_S = 120.0  # No second cycle comes so soon.


@dataclass(frozen=True, eq=False)
class Stay:
    """Records `first` to `last` of a curve that has no missing reading."""

    seconds: Floats
    celsius: Floats
    level: float
    first: int
    last: int
    is_low: bool = False  # It held below the temperature, so it is the level stretch.
    sags: bool = False  # It ended on a level stretch below the temperature.

    @property
    def records(self) -> slice:
        return slice(self.first, self.last + 1)

    @property
    def start_s(self) -> float:
        return float(self.seconds[self.first])

    @property
    def end_s(self) -> float:
        return float(self.seconds[self.last])

    @property
    def length_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def is_cut(self) -> bool:
        return self.first == 0 or self.last == len(self.seconds) - 1

    @cached_property
    def hold_c(self) -> float:
        return held_level(self.seconds[self.records], self.celsius[self.records])

    @cached_property
    def held_s(self) -> float:
        """The time for which it was level, or at the temperature."""
        celsius = self.celsius[self.records]
        held = (np.abs(celsius - self.hold_c) <= 2 * LEVEL_C) | (celsius >= self.level)
        return float(shares_s(self.seconds[self.records]) @ held)

    @cached_property
    def creep_c(self) -> float:
        """By how much it was still climbing, beyond the last digit of a coarse display."""
        early, _, late = thirds(self.seconds[self._top], self.celsius[self._top])
        digit_c = np.diff(np.unique(self.celsius[self._top])).min(initial=np.inf)
        return max(float(late - early - digit_c * (digit_c >= LEVEL_C)), 0.0) if np.isfinite(digit_c) else 0.0

    @property
    def top_s(self) -> float:
        """Its length, whatever the thermometer's error."""
        return float(np.ptp(self.seconds[self._top]))

    @cached_property
    def _top(self) -> slice:
        near = self.first + np.flatnonzero(self.celsius[self.records] >= self.hold_c - SAG_C)
        return slice(near[0], near[-1] + 1)

    @cached_property
    def rise_s(self) -> float:
        """The time that the last degrees of its rise took; NaN if the records do not show them."""
        top = self.first + int(np.argmax(self.celsius[self.records] >= self.hold_c - LEVEL_C))
        cool = np.flatnonzero(self.celsius[:top] < self.hold_c - _APPROACH_C)
        if not len(cool) or np.diff(self.seconds[cool[-1] : top + 1]).max() > PAUSE_S:
            return np.nan
        rise = slice(cool[-1], top + 1)
        ends_c = self.hold_c - _APPROACH_C, self.hold_c - LEVEL_C
        return float(np.ptp(np.interp(ends_c, np.maximum.accumulate(self.celsius[rise]), self.seconds[rise])))

    @property
    def could_be_programme(self) -> bool:
        return self.held_s + interval_s(self.seconds[self.records]) >= PROGRAMME_S

    def above_s(self, least_c: float) -> tuple[float, float]:
        """From when the curve rose through a lower temperature on its way here, to when it fell through it."""
        held = self.first + np.flatnonzero(self.celsius[self.records] >= self.hold_c)
        visits = _visits(self.seconds, self.celsius >= min(least_c, self.hold_c))
        touched = [(first, last) for first, last in visits if last >= held[0] and first <= held[-1]]
        return float(self.seconds[touched[0][0]]), float(self.seconds[touched[-1][1]])

    def is_slower(self, other: "Stay", times: float) -> bool:
        """In its rise; false if either's is unknown."""
        return self.rise_s > times * other.rise_s + interval_s(self.seconds) / 2

    def creeps_beside(self, other: "Stay") -> bool:
        """Steam holds a temperature. A jacket that warms a dry probe brings it ever nearer to its own."""
        return self.creep_c > other.creep_c + _CREEP_C


def shares_s(seconds: Floats) -> Floats:
    """The time that each record stands for."""
    steps = np.diff(seconds)
    return np.asarray((np.append(steps, 0) + np.append(0, steps)) / 2)


def is_even(seconds: Floats) -> bool:
    """Whether the records keep one rate."""
    steps = np.diff(seconds)
    return len(steps) < 2 or bool(np.ptp(np.percentile(steps, [5, 95])) <= interval_s(seconds) / 3)


def means(seconds: Floats, rows: Floats) -> Floats:
    """Of each row's readings; weighted by time if the rate changes."""
    weights = np.isfinite(rows) * (1.0 if is_even(seconds) else shares_s(seconds))
    totals = weights.sum(axis=-1)
    return np.asarray(np.nansum(rows * weights, axis=-1) / np.where(totals > 0, totals, np.nan))


def held_level(seconds: Floats, celsius: Floats) -> float:
    """The temperature about which most time was spent; of several, the highest."""
    order = np.argsort(celsius)
    ranked, spent_s = celsius[order], np.append(0, np.cumsum(np.minimum(shares_s(seconds), PULSE_S)[order]))
    ends = np.searchsorted(ranked, ranked + 2 * LEVEL_C, side="right")
    within_s = np.round(spent_s[ends] - spent_s[:-1], 3)
    start = int(np.flatnonzero(within_s == within_s.max())[-1])
    return float(ranked[min(np.searchsorted(spent_s[1:], spent_s[start] + within_s[start] / 2), ends[start] - 1)])


def thirds(seconds: Floats, celsius: Floats) -> Floats:
    """The median of each third of the time."""
    even = np.interp(np.linspace(seconds[0], seconds[-1], 150), seconds, celsius)
    return np.asarray(np.median(even.reshape(3, -1), axis=1))


def find(seconds: Floats, celsius: Floats, level: float) -> list[Stay]:
    """In order. One that was interrupted and taken up again is one stay."""
    groups: list[list[Stay]] = []
    for first, last in _visits(seconds, celsius >= level - LEFT_C):
        for part in _parts(Stay(seconds, celsius, level, first, last)):
            if groups and _resumes(part, groups[-1][-1]):
                groups[-1].append(part)
            else:
                groups.append([part])
    return [_joined(group) for group in groups]


def _visits(seconds: Floats, is_near: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """A log that keeps only the hot part of each cycle has a pause where the others have a fall."""
    found, resumed = [], np.flatnonzero(np.diff(seconds) > PAUSE_S) + 1
    for first, last in runs(is_near):
        starts = [first, *resumed[(first < resumed) & (resumed <= last)].tolist(), last + 1]
        found += [(start, following - 1) for start, following in pairwise(starts)]
    return found


def _parts(visit: Stay) -> list[Stay]:
    """The stretches of a visit that reach its temperature, with more than a sag between them."""
    celsius, level, hold_c = visit.celsius[visit.records], visit.level, visit.hold_c
    hot_s = shares_s(visit.seconds[visit.records]) @ (celsius >= level)
    is_low = bool(hold_c < level and (hot_s < PROGRAMME_S or hold_c >= level - 2 * LEVEL_C))
    least_c = hold_c - LEVEL_C if is_low else level
    there = np.flatnonzero(celsius >= least_c)
    dips = np.cumsum(celsius < least_c - SAG_C)[there]
    split = np.split(visit.first + there, np.flatnonzero(np.diff(dips)) + 1)
    *parts, final = (replace(visit, first=int(each[0]), last=int(each[-1]), is_low=is_low) for each in split)
    return [*parts, with_shelf(final, least_c, visit.last)]


def with_shelf(stay: Stay, least_c: float, until: int) -> Stay:
    """A chamber that sinks and then holds again has not yet let its steam out."""
    after = stay.celsius[stay.last + 1 : until + 2]
    after = after[: np.argmax(np.append(after < least_c - NEAR_C, True))]
    seconds = stay.seconds[stay.last + 1 :][: len(after)]
    if len(after) < 3 or stay.length_s < PULSE_S:
        return stay
    shelf_c, spent_s = held_level(seconds, after), shares_s(seconds)
    on = np.flatnonzero(np.abs(after - shelf_c) <= LEVEL_C)
    if len(on) < 3 or spent_s[on].sum() < _SHELF_S or after[: on[-1]].min() < shelf_c - SAG_C:
        return stay
    early, _, late = thirds(seconds[on], after[on])
    below = (after < shelf_c - LEVEL_C) & (after >= shelf_c - 3 * LEVEL_C)
    on_s, below_s = float(spent_s[on].sum()), float(spent_s @ below)
    is_flat = abs(late - early) <= LEVEL_C / 2 and on_s > _KNEE / 2 * below_s
    has_knee = after[-1] < shelf_c - 3 * LEVEL_C and on_s > _KNEE * max(below_s, _SHELF_S)
    return replace(stay, last=stay.last + 1 + int(on[-1]), sags=True) if is_flat or has_knee else stay


def _resumes(part: Stay, before: Stay) -> bool:
    if np.diff(part.seconds[before.last : part.first + 1]).max(initial=0) > PAUSE_S:
        return False
    dip_c = min(part.level, before.hold_c) - part.celsius[before.last : part.first + 1].min()
    if dip_c > NEAR_C and part.creeps_beside(before) and part.length_s >= PROGRAMME_S:
        return False
    if part.celsius[before.last : part.first + 1].min() >= part.level - LEFT_C:
        return True
    is_soon = part.start_s - before.end_s <= _INTERRUPTION_S
    was_under_way = before.could_be_programme or (before.held_s >= PULSE_S and not part.could_be_programme)
    return is_soon and was_under_way and abs(part.hold_c - before.hold_c) <= 2 * LEVEL_C


def _joined(parts: list[Stay]) -> Stay:
    """From the first part that is more than a pulse."""
    start = next((each for each in parts if each.length_s >= PULSE_S), parts[0])
    return replace(start, last=parts[-1].last, sags=parts[-1].sags or parts[-1].is_low)
