"""The window of one run of annex B, within its sterilizing phase, and the figures that are taken over it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import EXACT_PLACES
from thermocal.reduction.tracks import interval_s
from thermocal.specifications.autoclave import stays
from thermocal.specifications.autoclave.stays import Stay

BAND_C = 3.0  # table 1
_HOLDING_C = 0.3  # Ours, as is the next: a probe this near its own level shows that the steam is still there,
_TOGETHER_S = 15.0  # and at the exhaust, probes that arrived together leave within this of each other.


@dataclass(frozen=True)
class Window:
    """Record numbers. `arrival` is the first probe's and `together` that of all; None if it never came."""

    arrival: int | None
    together: int | None
    first: int
    last: int

    @property
    def records(self) -> slice:
        return slice(self.first, self.last + 1)


def find(seconds: Floats, celsius: Floats, stay: Stay, level: float) -> Window:
    """From the first to the last record with every probe at the temperature, or to the phase's end if some sagged.

    If they never all get there, it is the stretch in which each holds its own level. `celsius` has a row for each.
    """
    in_phase = (stay.start_s <= seconds) & (seconds <= stay.end_s)
    phase, is_hot = np.flatnonzero(in_phase), (celsius >= level) & in_phase
    any_hot, all_hot = np.flatnonzero(is_hot.any(axis=0)), np.flatnonzero(is_hot.all(axis=0))
    arrival, together = (int(each[0]) if len(each) else None for each in (any_hot, all_hot))
    if together is None or stay.is_low:
        held = _level_stretch(seconds[phase], celsius[:, phase], level)
        return Window(arrival, together, int(phase[held[0]]), int(phase[held[-1]]))
    last = int(phase[-1]) if stay.sags else _end(seconds, celsius, is_hot, all_hot, level)
    coldest = Stay(seconds, np.fmin.reduce(celsius), level, together, int(all_hot[-1]))  # The hottest may hide a sag.
    return Window(arrival, together, together, max(last, stays.with_shelf(coldest, level, len(seconds) - 1).last))


def in_band(celsius: Floats, level: float) -> NDArray[np.bool_]:
    return (celsius >= level) & (np.round(celsius - level, EXACT_PLACES) <= BAND_C)


def fluctuation(seconds: Floats, celsius: Floats) -> float:
    """B.3.5."""
    return float(np.nanmax(np.abs(celsius - stays.means(seconds, celsius)[:, np.newaxis])))


def uniformity(celsius: Floats) -> float:
    """B.3.6."""
    return float(np.nanmax(np.fmax.reduce(celsius) - np.fmin.reduce(celsius)))


def edge_effect(figure: Callable[[slice], float], celsius: Floats, window: Window, level: float, by_c: float) -> float:
    """How far the figure would move if the probes read `by_c` higher or lower, and so the window's ends moved."""
    coldest, first, last = np.fmin.reduce(celsius), window.first, window.last
    if window.together != first:
        return 0.0
    outside, inside = (
        np.flatnonzero(~(coldest >= level - by_c)),
        np.flatnonzero(coldest[window.records] >= level + by_c),
    )
    wider = slice(outside[outside < first].max(initial=-1) + 1, outside[outside > last].min(initial=len(coldest)))
    spans = [wider]
    if len(inside):
        spans.append(slice(first + inside[0], first + inside[-1] + 1 if coldest[last] >= level else last + 1))
    return max(abs(figure(each) - figure(window.records)) for each in spans)


def _level_stretch(seconds: Floats, celsius: Floats, level: float) -> NDArray[np.intp]:
    is_level = np.ones(len(seconds), dtype=bool)
    for probe in celsius:
        if (valid := np.isfinite(probe)).any():
            hold_c = stays.held_level(seconds[valid], probe[valid])
            is_level &= ~(probe < (level if hold_c >= level + stays.LEVEL_C else hold_c - stays.LEVEL_C))
    return np.flatnonzero(is_level) if is_level.any() else np.arange(len(seconds))


def _end(seconds: Floats, celsius: Floats, is_hot: NDArray[np.bool_], all_hot: NDArray[np.intp], level: float) -> int:
    """A probe sagged if it left the temperature while another, not merely slower, went on holding its level."""
    last, arrivals_s = int(all_hot[-1]), seconds[np.argmax(is_hot, axis=1)]
    if last + 1 == len(seconds):
        return last
    left = ~is_hot[:, last + 1] & np.isfinite(celsius[:, last + 1])
    ends, slack_s = [last], max(_TOGETHER_S, 2 * interval_s(seconds[all_hot]))
    for probe, hot, arrival_s in zip(celsius, is_hot, arrivals_s, strict=True) if left.any() else ():
        level_c = np.fmin(np.median(probe[all_hot]) - _HOLDING_C, np.interp(seconds - stays.PULSE_S, seconds, probe))
        holding = np.flatnonzero(hot & (probe >= level_c))[-1]
        has_fallen = (celsius[left, holding] < level - 2 * stays.LEVEL_C).all()
        lag_s = max(arrival_s - arrivals_s[left].max(), 0) * has_fallen
        is_exhausted = np.mean(celsius[:, holding] < level - stays.LEFT_C) > 0.5  # A hot wall can outlast the steam.
        if seconds[holding] - seconds[last] > slack_s + lag_s and not is_exhausted:
            ends.append(int(np.flatnonzero(hot)[-1]))
    return min(ends[1:], default=last)
