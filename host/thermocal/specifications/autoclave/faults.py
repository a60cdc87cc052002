"""Channels that give readings but not the chamber's temperature: wild, stuck, or a display. The figures are ours."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from thermocal.recordings.series import Floats
from thermocal.reduction.continuity import is_noisy, isolated
from thermocal.reduction.rounding import fixed
from thermocal.reduction.tracks import Track, runs
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import say

Mask = NDArray[np.bool_]
_SPIKE_C, _SPIKE_C_PER_S = 1.0, 0.25  # No chamber goes so far, or so fast, and is back by the next record.
_BURST_C, _BURST_RECORDS = 5.0, 3
_STEPS = 4.0  # A wild reading stands out by so many of the steps around it, which the peak of a pulse does not.
_DEAD_C, _MOVED_C = 1.0, 10.0  # A probe that moves less than the one, while another moves the other, is not there.
_FROZEN_S, _FROZEN_RECORDS, _FROZEN_C = 90.0, 10, 0.2
_MOVED_DIGITS = 5  # A fine channel shows a smaller move of the others.
_SHIFT_C, _SHIFT_TIMES, _LEVEL_RECORDS = 0.3, 6, 3  # of a difference; against its scatter; on each side
_PARTS = 24  # of a window, so that a shift that takes some seconds is one step
_RESIDUES = 3  # More values than this between two digits are no mere offset.
_DIGITS = (1, 0.5, 0.1, 0.05, 0.01, 0.002)
_ROUNDING_DIGITS = 4.1  # Rounding alone puts up to four digits into a third difference.
_CORNER = 0.01  # of the whole range: a larger one is a corner of the programme
_FEWEST = 12  # readings, to tell noise from a smooth curve


def wild(seconds: Floats, values: Floats, per_degree: float = 1.0) -> Mask:
    """The readings that jump away from their neighbours and back."""
    found, valid = np.zeros(len(values), dtype=bool), np.flatnonzero(np.isfinite(values))
    if len(valid) <= 2 * _BURST_RECORDS:
        return found
    celsius, width = values[valid] / per_degree, 2 * _BURST_RECORDS + 1
    around = np.lib.stride_tricks.sliding_window_view(np.pad(celsius, _BURST_RECORDS, "edge"), width)
    away_c = np.abs(celsius - np.median(around, axis=1))
    step_c = np.median(np.abs(np.diff(around, axis=1)), axis=1)
    spike_c = np.maximum(_SPIKE_C, _SPIKE_C_PER_S * np.gradient(seconds[valid]))
    jumps = (isolated(celsius, _SPIKE_C) & (away_c > spike_c)) | (away_c > _BURST_C)
    found[valid] = jumps & (away_c > _STEPS * step_c)
    return found


def check_wild(sheet: Worksheet, track: Track, is_wild: Mask, clause: str) -> None:
    if is_wild.any():
        where = {"file": track.file, "channel": track.name, "time": track.stamp(track.seconds[is_wild][0])}
        sheet.deviate("probe-fault", clause, say("autoclave.wild", **where, count=int(is_wild.sum())))


def is_rough(read: Floats) -> bool:
    """Whether the readings are noisy by more than their last digit, be it on a ramp."""
    read = read[np.isfinite(read)]
    if len(read) < _FEWEST or not np.ptp(read):
        return False
    bends, digit = np.diff(read, 3), _digit(read)
    bends = bends * (np.abs(bends) > _ROUNDING_DIGITS * digit) * (np.abs(bends) < _CORNER * np.ptp(read))
    turns = bends[1:] * bends[:-1] < 0
    return bool(np.mean(turns[1:] & turns[:-1]) > 0.04)


def is_dead(celsius: Floats, others: Floats) -> bool:
    return _range(celsius) < _DEAD_C and _range(others) > _MOVED_C


def is_elsewhere(celsius: Floats, others: Floats) -> bool:
    """A jacket stays hot while the chamber comes and goes."""
    return _range(others) > 3 * _MOVED_C and _range(celsius) < min(_MOVED_C, _range(others) / 5)


def check_stuck(sheet: Worksheet, track: Track, others: Floats, start_s: float, end_s: float, clause: str) -> None:
    """A channel must not keep one reading while `others`, a value for each of its records, move."""
    seconds, read, window = track.seconds, track.values.read, track.between(start_s, end_s)
    rests = _caught_up(seconds, read, others)
    stuck = [held for held in rests if held.stop > window.start and held.start < window.stop]
    for first, last in runs(np.append(False, np.diff(read) == 0)):
        held = slice(first - 1, last + 1)
        if last < window.start or first >= window.stop or seconds[last] - seconds[first - 1] < _FROZEN_S / 3:
            continue
        beyond_s = max(start_s - seconds[first - 1], seconds[last] - end_s)
        outlasts = (beyond_s > _FROZEN_S or last == len(read) - 1) and _range(others[held]) > 2 * _MOVED_C
        if outlasts or _fell_silent(read, others, held, window):
            stuck.append(held)
    for held in stuck[:1]:
        where = {"first": track.stamp(seconds[held][0]), "last": track.stamp(seconds[held][-1])}
        sheet.deviate("probe-fault", clause, say("autoclave.stuck", file=track.file, channel=track.name, **where))


def shift_c(differences: Floats, digit_c: float) -> float:
    """From one steady level to another, which neither a lag nor a drift makes."""
    for at in np.argsort(-np.abs(np.diff(differences)))[:_LEVEL_RECORDS] + 1:
        sides = differences[:at], differences[at:]
        if min(map(len, sides)) >= max(_LEVEL_RECORDS, len(differences) / 8):
            step_c = abs(float(np.median(sides[0]) - np.median(sides[1])))
            scatter_c = max(float(np.median(np.abs(each - np.median(each)))) for each in sides)
            leap_c = abs(np.median(sides[0][-_LEVEL_RECORDS:]) - np.median(sides[1][:_LEVEL_RECORDS]))
            if min(step_c, 2 * leap_c) > max(_SHIFT_C + digit_c, _SHIFT_TIMES * scatter_c):
                return step_c
    return 0.0


def check_shifts(sheet: Worksheet, tracks: Sequence[Track], window: slice, clause: str) -> None:
    """The probe that shifted most against the others, once they had settled. It may be damp, or in superheat."""
    celsius = np.array([track.celsius[window] for track in tracks])
    celsius = celsius[:, np.isfinite(celsius).all(axis=0)]
    celsius = celsius[:, celsius.shape[1] // 8 :]
    if len(tracks) < 2 or celsius.shape[1] < 2 * _LEVEL_RECORDS:
        return
    found = []
    for index, probe in enumerate(celsius):
        parts = np.array_split(probe - np.median(np.delete(celsius, index, axis=0), axis=0), min(_PARTS, len(probe)))
        found.append(shift_c(np.array([np.median(each) for each in parts]), _FROZEN_C))
    if max(found):
        track = tracks[int(np.argmax(found))]
        message = say("autoclave.shifted", file=track.file, channel=track.name, found=fixed(max(found), 1))
        sheet.deviate("suspect-reading", clause, message)


def check_copies(sheet: Worksheet, tracks: Sequence[Track], clause: str) -> None:
    """Two probes may agree, but not in their noise."""
    for one, other in combinations(tracks, 2):
        read = one.values.read
        if np.array_equal(read, other.values.read, equal_nan=True) and (is_noisy(read) or is_rough(read)):
            message = say("autoclave.copy", file=one.file, channel=other.name, other=one.name)
            sheet.deviate("probe-fault", clause, message)


def looks_like_display(sheet: Worksheet, track: Track, beside: Sequence[Track], window: slice) -> bool:
    """It has only the device's digits, while the channels beside it have the finer ones of the reference."""
    digit, own = sheet.case.job.device.resolution, getattr(sheet.case.standards["reference"], "resolution", None)
    if not beside or own is None or own >= digit or _residues(track.values.read, digit) != {0}:
        return False
    finer = (len(_residues(each.values.read[window], digit)) > _RESIDUES for each in beside)
    return len(np.unique(track.values.read)) >= _FEWEST and all(finer)


def _fell_silent(read: Floats, others: Floats, held: slice, window: slice) -> bool:
    """A probe whose last digit never rests has stopped, for too many records to be chance."""
    first, stop = max(held.start, window.start), min(held.stop, window.stop)
    rest = np.concatenate([read[window.start : first], read[stop : window.stop]])
    if stop - first < _FROZEN_RECORDS or _range(others[first:stop]) < min(_FROZEN_C, _MOVED_DIGITS * _digit(read)):
        return False
    if not is_noisy(rest):
        sides = [each for each in (read[: held.start], read[held.stop :]) if len(each) >= _FEWEST]
        return stop - first >= 1.5 * _FROZEN_RECORDS and bool(sides) and all(map(is_rough, sides))
    return bool(max(float(np.mean(np.diff(rest) == 0)), 0.25) ** (stop - first) < 1e-8)


def _caught_up(seconds: Floats, read: Floats, others: Floats) -> Iterator[slice]:
    """Rests that end in one leap, the way that the others went meanwhile: a link that came back."""
    steps = np.abs(np.diff(read))
    is_leap = steps[:-1] > np.maximum(_SPIKE_C, _STEPS * np.maximum(steps[1:], np.abs(np.diff(others))[:-1]))
    for last in np.flatnonzero(is_leap):
        has_moved = ~(np.abs(read[:last] - read[last]) <= min(1.25 * _FROZEN_C, steps[last] / 8))
        first = int(np.flatnonzero(has_moved).max(initial=-1)) + 1
        went = (others[last] - others[first]) * np.sign(read[last + 1] - read[last])
        if seconds[last] - seconds[first] >= _FROZEN_S / 2 and last - first >= 5 and went > _SPIKE_C / 2:
            yield slice(first, last + 1)


def _digit(read: Floats) -> float:
    return next((each for each in _DIGITS if len(_residues(read, each)) == 1), _DIGITS[-1])


def _residues(read: Floats, digit: float) -> set[int]:
    """What is left over after whole digits, in hundredths of one."""
    return set((np.round(read[np.isfinite(read)] / digit * 100) % 100).astype(int).tolist())


def _range(values: Floats) -> float:
    return float(np.ptp(values[np.isfinite(values)])) if np.isfinite(values).any() else 0.0
