"""A probe that parts from the others, because it slipped or drifts. The cycle hides that, so it is taken out first.

The figures are ours.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import fixed
from thermocal.specifications.fridge.job import INTERVAL_S, RECORDS
from thermocal.specifications.fridge.records import Records
from thermocal.wording import Text, say

_HEEDED_MIN = 150  # before the window
_LAG_MIN = 5  # A probe may follow the air through a bottle.
_WARM_C = 6.0  # above the window: what came before belongs to a pull-down
_STILL_C = 0.3  # A chamber that moves less has no cycle to take out.
_ENDS = 3  # records
_SLIP_C, _SLIP_OF_SWING, _SLIP_TIMES = 0.4, 0.05, 2  # the last against the usual range of a quarter of an hour
_DRIFT_C, _DRIFTED_C, _DRIFTED_TIMES = 0.15, 0.5, 8  # in the window; in all; and against its scatter about a line
_FALL_MIN = 60
_GAINS = np.linspace(0, 3, 31)[:, np.newaxis]  # by which a probe may follow the others
_DRIFT_SPANS_MIN = (30, 45, 60, 90)


def parted(records: Records, names: Sequence[str]) -> dict[str, Text]:
    """The one that parted most. It takes three probes."""
    if len(names) < 3:
        return {}
    found = (records.tracks and _against_cycle(records, names)) or _in_window(records, names)
    worst = max(found, key=lambda name: found[name])
    return {worst: say("fridge.parted", found=fixed(found[worst], 1))} if found[worst] else {}


def _in_window(records: Records, names: Sequence[str]) -> dict[str, float]:
    """Sixteen records show only a slip that is quick, large and for good."""
    steps, found = np.diff([records.probes[name].celsius for name in names]), dict.fromkeys(names, 0.0)
    if not np.isfinite(steps).all() or steps.shape[1] < RECORDS - 1:
        return found
    for index, name in enumerate(names):
        common = np.median(np.delete(steps, index, axis=0), axis=0)
        own = min(steps[index] - _GAINS * common, key=lambda each: np.abs(each).sum())
        quick_c = np.convolve(own, np.ones(_ENDS), "valid")
        at = int(np.argmax(np.abs(quick_c)))
        by_c, rest_c = abs(float(quick_c[at])), np.abs(np.delete(own, slice(max(at - 1, 0), at + _ENDS + 1))).sum()
        least_c = 1.5 * _SLIP_C + 2 * _SLIP_OF_SWING * np.ptp(np.cumsum(common))
        found[name] = by_c if by_c > max(least_c, rest_c) else 0.0
    return found


def _against_cycle(records: Records, names: Sequence[str]) -> dict[str, float]:
    """Empty without a whole cycle on record, unless the chamber has none."""
    chamber = records.course(names)
    warm = chamber.minutes[(chamber.celsius > chamber.window.max() + _WARM_C) & (chamber.minutes < 0)]
    first_min, last_min = max(chamber.minutes[0], -_HEEDED_MIN, *warm), chamber.minutes[chamber.ends[1]]
    turns = chamber.minutes[chamber.corners[1:-1]]
    has_cycle = np.count_nonzero((first_min < turns) & (turns < last_min)) > 2
    is_still = np.median([np.ptp(records.course([name]).window) for name in names]) < _STILL_C
    if last_min - first_min < 2 * RECORDS or not (has_cycle or is_still):
        return {}
    seconds = records.seconds[-1] - INTERVAL_S * np.arange(last_min - first_min)[::-1]
    tracks = [records.tracks[name].valid() for name in names]
    steps = np.diff([np.interp(seconds, each.seconds, each.celsius) for each in tracks])
    found = {}
    for index, name in enumerate(names):
        apart = _unexplained(steps[index], np.delete(steps, index, axis=0))
        found[name] = _slipped_c(apart, chamber.swing_c) or _drifted_c(apart) or _fell_c(apart, steps, chamber.swing_c)
    return found


def _unexplained(own: Floats, others: Floats) -> Floats:
    """A probe's course without any share of the others', early or late. All are given as steps of a minute."""
    common, count = np.median(others, axis=0), len(own)
    late = np.convolve(common, np.exp(-np.arange(count) / _LAG_MIN) / _LAG_MIN)[:count]
    shapes = np.column_stack([*others, late])
    shares = np.linalg.lstsq(np.column_stack([shapes, np.ones(count)]), own)[0]
    return np.append(0, np.cumsum(own - shapes @ shares[:-1]))


def _slipped_c(apart: Floats, swing_c: float) -> float:
    """From the window's first records to its last."""
    quarters = sliding_window_view(apart, RECORDS)
    by_c = abs(float(np.median(quarters[-1, -_ENDS:]) - np.median(quarters[-1, :_ENDS])))
    usual_c = float(np.median(np.ptp(quarters[: 1 - RECORDS], axis=1)))
    return by_c if by_c > max(_SLIP_C + _SLIP_OF_SWING * swing_c, _SLIP_TIMES * usual_c) else 0.0


def _drifted_c(apart: Floats) -> float:
    """It has gone one way evenly for long, and still does."""
    now_c, _ = _line(apart[-RECORDS:])
    for change_c, scatter_c in (_line(apart[-span:]) for span in _DRIFT_SPANS_MIN):
        if now_c * np.sign(change_c) > _DRIFT_C and abs(change_c) > max(_DRIFTED_C, _DRIFTED_TIMES * scatter_c):
            return abs(change_c)
    return 0.0


def _fell_c(apart: Floats, steps: Floats, swing_c: float) -> float:
    """For good, in the hour before the window. Nobody moved it on purpose, as the door stayed shut."""
    rises, found = np.median(steps, axis=0), [0.0]
    door_c = 2 * np.percentile(rises, 90) + _STILL_C
    for at in range(max(len(apart) - RECORDS - _FALL_MIN, RECORDS), len(apart) - RECORDS):
        before, after = apart[max(at - 2 * RECORDS, 0) : at - _ENDS], apart[at + _ENDS :]
        by_c = abs(float(np.median(after) - np.median(before)))
        scatter_c = max(float(np.ptp(np.percentile(each, [10, 90]))) for each in (before, after))
        is_opened = rises[max(at - RECORDS, 0) : at + RECORDS].max() > door_c
        if by_c > max(_SLIP_C + _SLIP_OF_SWING * swing_c, _SLIP_TIMES * scatter_c) and not is_opened:
            found.append(by_c)
    return max(found)


def _line(celsius: Floats) -> tuple[float, float]:
    """The change along the best straight line, and the scatter about it."""
    along = np.linspace(0, 1, len(celsius))
    change_c, start_c = np.polyfit(along, celsius, 1)
    return float(change_c), float(np.std(celsius - start_c - change_c * along))
