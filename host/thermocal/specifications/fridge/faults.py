"""Probes that do not follow the chamber: stuck, wild, outside it, or copies of one another. The figures are ours."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.continuity import isolated
from thermocal.reduction.rounding import fixed
from thermocal.reduction.tracks import runs
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.fridge.job import CLAUSE
from thermocal.specifications.fridge.records import Records
from thermocal.wording import Text, say

_SWING_C = 0.2  # Where most probes move this much, one that does not is stuck.
_STUCK_RECORDS, _STOPPED_RECORDS, _STOP_DIGITS = 10, 3, 4  # Fewer records suffice after a step of several digits.
_FLICKER, _DEAD_FLICKER = 0.12, 0.03  # of the others' movement: with no course of its own; and whatever its course
_DEAD_C = 2.0  # A reading that never changes and is so far from the rest is a scanner's mark for no probe.
_APART_C, _ROOM_APART_C = 8.0, 4.0  # from the other probes; the second for one that is nearer to the room
_JUMP_C, _JUMP_TIMES = 0.4, 4  # from one record to the next, beyond what the other probes explain
_FEWEST_RECORDS, _FEWEST_VALUES = 6, 4


def faulty(sheet: Worksheet, records: Records) -> set[str]:
    """State each fault as a deviation, and give the probes' names. Their readings still count."""
    whole = {name: each.read for name, each in records.probes.items() if np.isfinite(each.celsius).all()}
    found = dict(_copies(whole)) | dict(_strays(records.live, sheet.case.job.environment.temperature))
    rest = {name: records.probes[name].celsius for name in whole if name not in found}
    if len(rest) > 1 and len(records.seconds) >= _FEWEST_RECORDS:
        found |= dict(_flickering(rest)) | dict(_stuck(rest, whole)) | dict(_visiting(rest))
        found |= dict(_jumping({name: each for name, each in rest.items() if name not in found}))
    for message in found.values():
        sheet.deviate("probe-fault", CLAUSE, message)
    if frozen := _frozen(records):
        sheet.deviate("probe-fault", CLAUSE, frozen)
    return set(found)


def _others(probes: dict[str, Floats], name: str) -> Floats:
    return np.array([each for other, each in probes.items() if other != name])


def _copies(read: dict[str, Floats]) -> Iterator[tuple[str, Text]]:
    for one, other in combinations(read, 2):
        if np.array_equal(read[one], read[other]) and len(np.unique(read[one])) >= _FEWEST_VALUES:
            yield other, say("fridge.copy", channel=other, other=one)


def _strays(probes: dict[str, Floats], room_c: float | None) -> Iterator[tuple[str, Text]]:
    means = {name: float(np.nanmean(each)) for name, each in probes.items()}
    usual_c = sorted(means.values())[(len(means) - 1) // 2]
    for name, mean_c in means.items():
        is_in_room = room_c is not None and abs(mean_c - room_c) < abs(mean_c - usual_c)
        if abs(mean_c - usual_c) > (_ROOM_APART_C if is_in_room else _APART_C):
            yield name, say("fridge.stray", channel=name, found=fixed(mean_c, 1), usual=fixed(usual_c, 1))


def _visiting(probes: dict[str, Floats]) -> Iterator[tuple[str, Text]]:
    """Far warmer than the others for a part of the window only."""
    for name, celsius in probes.items():
        usual = np.median(_others(probes, name), axis=0)
        at = np.argmax(celsius - usual)
        if min(celsius[at] - usual[at], np.ptp(celsius - usual)) > _ROOM_APART_C:
            yield name, say("fridge.stray", channel=name, found=fixed(celsius[at], 1), usual=fixed(usual[at], 1))


def _stuck(probes: dict[str, Floats], read: dict[str, Floats]) -> Iterator[tuple[str, Text]]:
    """Judged on the readings before their corrections."""
    for name, celsius in probes.items():
        others, steps = _others(probes, name), np.abs(np.diff(read[name]))
        digit = np.diff(np.unique([read[each] for each in probes])).min(initial=np.inf)
        for first, last in runs(steps == 0):
            count, moved_c = last - first + 2, np.median(np.ptp(others[:, first : last + 2], axis=1))
            has_stopped = first > 0 and steps[first - 1] > _STOP_DIGITS * digit and count >= _STOPPED_RECORDS
            is_dead = count == len(celsius) and moved_c > 0 and abs(celsius[0] - np.median(others)) > _DEAD_C
            if is_dead or (moved_c > _SWING_C and (has_stopped or count >= min(_STUCK_RECORDS, len(celsius)))):
                yield name, say("fridge.stuck", channel=name, count=count)


def _flickering(probes: dict[str, Floats]) -> Iterator[tuple[str, Text]]:
    """Stuck but for the scanner's noise. A probe in a bottle also moves little, but smoothly."""
    for name, celsius in probes.items():
        own_c, moved_c = np.ptp(celsius), np.median(np.ptp(_others(probes, name), axis=1))
        share = _FLICKER if np.std(np.diff(celsius)) > np.std(celsius) else _DEAD_FLICKER
        if moved_c > 2 * _SWING_C and own_c < share * moved_c:
            yield name, say("fridge.flickers", channel=name, found=fixed(own_c, 2), usual=fixed(moved_c, 1))


def _jumping(probes: dict[str, Floats]) -> Iterator[tuple[str, Text]]:
    """One record, or one step, that is like neither the other probes nor the rest of its own."""
    if len(probes) < 3:
        return
    levels = np.array([each - np.median(each) for each in probes.values()])
    common = np.median(levels, axis=0)
    shapes = np.column_stack([np.ones(len(common)), common, np.gradient(common)])  # any share of it, early or late
    unexplained = np.abs(np.diff(levels.T - shapes @ np.linalg.lstsq(shapes, levels.T)[0], axis=0)).max(axis=0)
    least_c = _JUMP_C + np.abs(np.diff(common)).max() / _JUMP_TIMES
    for (name, celsius), jump_c in zip(probes.items(), unexplained, strict=True):
        steps = np.sort(np.abs(np.diff(celsius)))
        is_lone = steps[-1] > 2.5 * steps[-2] or isolated(celsius, _JUMP_C / 2)[1:-1].any()
        if is_lone and jump_c > max(least_c, _JUMP_TIMES * np.median(unexplained)):
            yield name, say("fridge.jumps", channel=name, found=fixed(steps[-1], 1))


def _frozen(records: Records) -> Text | None:
    """Every probe stops at once, in a fridge that is otherwise seen to cycle: the scanner repeats its last scan."""
    course = records.course(list(records.live))
    still = runs(np.abs(np.diff(course.celsius)) < 1e-9)
    if not still or not course.swing_c:
        return None
    *others, (first, last) = sorted(still, key=lambda run: run[1] - run[0])
    count, rival = (
        int(course.inside[first : last + 2].sum()),
        max((end - start + 2 for start, end in others), default=0),
    )
    is_frozen = count >= _STOPPED_RECORDS and last - first + 2 > max(2 * rival, _STOPPED_RECORDS)
    was_moving = np.ptp(course.celsius[max(first - _STOPPED_RECORDS, 0) : first + 1]) > _SWING_C / 4
    return say("fridge.frozen", count=count) if is_frozen and was_moving else None
