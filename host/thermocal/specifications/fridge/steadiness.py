"""Whether a refrigerator ran steadily (7.2.2). The specification gives no figure, so all of these are ours.

A cycle is steady however wide or long. Each test looks for something that no cycle does, and says what it found.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import fixed
from thermocal.reduction.tracks import Indexes
from thermocal.specifications.fridge.course import Course
from thermocal.specifications.fridge.job import RECORDS
from thermocal.wording import Text, say

_ALIKE_C, _ALIKE_OF_SWING = 0.2, 0.1  # Two turns of a steady cycle differ by less than their sum.
_NEIGHBOURS = 3  # the turns on each side that say what is usual
_OUTSIZE = 2.5  # times the usual flank
_QUIET = ((30, 0.25), (15, 0.1))  # No cycle rests for so many minutes within such a share of the window's range.
_LONGEST_FLANK_MIN = 60
_SLOW_C_PER_MIN, _SLOW_DRIFT_C = 0.4 / 60, 0.6  # the slowest drift that counts, once it has gone so far
_AGREED = 0.4  # Two rates agree if one is at least this share of the other.
_ROOM_C = 5.0  # Turns so far above the window were recorded before the probes went in.
_SUDDEN_C, _SUDDEN_TIMES = 0.4, 4  # A door lets in so much in a minute, and so many times the usual change.
_DECAY_C = 0.4
_PLUNGE_TIMES, _HALVING = 10, 0.7  # A probe from the room falls so much faster than the air rises, and slows so.
_ONE_WAY_C, _WIDE_C = 0.85, 1.5  # with no turn on record; the second for a curve through the set point
_STRAIGHT = 0.06  # of its change: how far a straight line may bend
_MATCHED = 0.3  # Of two neighbouring flanks of a cycle, each has at least this share of the other's height.
_FAR_C = 2.0  # from the set point: table 1's widest limit
_FEWEST_RECORDS = 6


def disturbed(course: Course, leeway_c: float = 0.0) -> Text | None:
    """What sets the window apart from a steady cycle. `leeway_c` is for a noisier course than the chamber's mean."""
    if course.inside.sum() < _FEWEST_RECORDS:
        return None
    alike_c = _alike_c(course) + leeway_c
    tests = (_sudden, _drift, _long_flank, _beyond_cycle, _unrecovered, _decay)
    return next(filter(None, (test(course, alike_c) for test in tests)), None)


def unproven(course: Course, setpoint: float) -> Text | None:
    """A movement too large to be taken on trust as part of a cycle, where the record holds no such cycle."""
    for first, last, change_c in course.flanks():
        low, high = np.sort(course.celsius[[first, last]]) - setpoint
        is_far = high - low > _WIDE_C and max(high, -low) > max(_FAR_C, 2 * min(high, -low))
        is_wave = low < 0 < high and not _is_straight(course.window)
        is_one_way = len(course.corners) == 2 and abs(change_c) > (_WIDE_C if is_wave else _ONE_WAY_C)
        side = course if high > -low else course.mirrored
        if is_one_way or (is_far and abs(change_c) > _DECAY_C and not _cycle_reaches(side)):
            return say("fridge.one-way", found=fixed(abs(change_c), 1))
    return None


def vouches(shown: Course, typed: Course, setpoint: float) -> bool:
    """Whether a display's record holds a cycle that is about as wide and as steep as what the typed probes did."""
    steepest_c, shown_c = (np.abs(np.diff(each.celsius)).max(initial=0) for each in (typed, shown))
    is_like = np.ptp(typed.window) < 2 * shown.swing_c and steepest_c < _OUTSIZE * shown_c + _ALIKE_C
    return bool(is_like) and not unproven(shown, setpoint)


def _alike_c(course: Course) -> float:
    """Turns also differ by what the records miss of them, and, if they are hours apart, as the room wanders."""
    flanks_min = np.diff(course.minutes[course.corners[1:-1]])
    beyond_min = max(2 * float(np.median(flanks_min)) - _LONGEST_FLANK_MIN, 0) if len(flanks_min) > 2 else 0
    missed_c = course.step_c / 3 + course.digit_c
    return _ALIKE_C + _ALIKE_OF_SWING * course.swing_c + missed_c + _SLOW_C_PER_MIN * beyond_min


def _is_straight(celsius: Floats) -> bool:
    steps = np.arange(len(celsius))
    bend = celsius - np.polyval(np.polyfit(steps, celsius, 1), steps) if len(celsius) > 2 else np.zeros(1)
    return bool(np.abs(bend).max() < _STRAIGHT * np.ptp(celsius))


def _cycle_reaches(course: Course) -> bool:
    """Whether a whole flank of the usual height holds the window's highest temperature."""
    turns, highest_c, alike_c = course.celsius[course.corners[1:-1]], course.window.max(), _alike_c(course)
    tops, bottoms = np.maximum(turns[:-1], turns[1:]), np.minimum(turns[:-1], turns[1:])
    heights = np.abs(np.diff(course.celsius[course.corners]))
    beside = np.array([heights[:-2], heights[2:]]) / heights[1:-1]
    is_usual = (heights[1:-1] < _OUTSIZE * course.swing_c) & ((beside > _MATCHED) & (beside < 1 / _MATCHED)).all(axis=0)
    return bool((is_usual & (tops + alike_c > highest_c) & (bottoms - alike_c < highest_c)).any())


def _sudden(course: Course, alike_c: float) -> Text | None:
    """A leap that neither the fall of the cycle nor its other rises match."""
    rises, (first, last) = np.diff(course.celsius) / np.maximum(np.diff(course.minutes), 1), course.ends
    top = first + int(np.argmax(rises[first:last]))
    usual_c = max(course.step_c, float(np.median(np.abs(rises[first:last]))))
    if rises[top] <= max(_SUDDEN_C, alike_c, _SUDDEN_TIMES * usual_c, 2 * course.digit_c):
        return None
    rising = [(start, end) for start, end, _ in course.flanks() if course.celsius[end] > course.celsius[start]]
    earlier, later = (
        [rises[start:end].max() for start, end in rising if not start <= top < end and (start >= last) == is_later]
        for is_later in (False, True)
    )
    others = earlier + later * (len(later) > 1)  # A lone rise after the window may be the door again.
    is_usual = bool(others) and np.median(others) > rises[top] / _OUTSIZE
    is_usual &= not _dies_away(rises[top:])  # A door is none the more usual for being opened often.
    falls = np.delete(rises[first:last], top - first)
    is_saw = falls.max() < 0 and falls.min() > _OUTSIZE * falls.max()  # It falls evenly, before and after.
    return None if is_usual or is_saw else say("fridge.sudden", found=fixed(rises[top], 1))


def _dies_away(rises: Floats) -> bool:
    """The leap that these begin with is over at once, and the fall from it slackens, as a saw-tooth's does not."""
    falls = -rises[1 + bool(len(rises) > 1 and rises[1] > 0) :][:9]
    return len(falls) == 9 and bool(falls[:3].sum() > max(rises[0] / 4, 2 * np.abs(falls[6:]).sum()))


def _drift(course: Course, alike_c: float) -> Text | None:
    """Peaks and troughs both move one way: fast through the window, or slowly and for long."""
    in_fridge = np.flatnonzero(course.celsius < course.window.max() + _ROOM_C)
    kinds = [np.intersect1d(_known_peaks(side), in_fridge) for side in (course, course.mirrored)]
    kinds = [turns for turns in kinds if len(turns) > 1]
    if not kinds or (len(kinds) == 1 and np.abs(course.minutes[kinds[0]] - RECORDS / 2).max() > RECORDS):
        return None
    rates = [_rates(course, turns) for turns in kinds]
    (near, near_min), (far, far_min) = (_agreed(each) for each in zip(*rates, strict=True))
    is_fast = abs(near) * min(near_min, 1.5 * RECORDS) > alike_c * (1 if len(rates) > 1 else 1.5)
    is_slow = (
        abs(far) > _SLOW_C_PER_MIN and abs(far) * far_min > max(_SLOW_DRIFT_C, 2 * alike_c) and near / far > _AGREED
    )
    return say("fridge.drift", found=fixed(near * 60, 1)) if is_fast or is_slow else None


def _known_peaks(course: Course) -> Indexes:
    """With an end of the record that is in the window and above the nearest peak: its own peak was no lower."""
    if not len(peaks := course.peaks):
        return peaks
    ends = course.corners[[0, -1]]
    return np.union1d(peaks, ends[course.inside[ends] & (course.celsius[ends] > course.celsius[peaks[[0, -1]]])])


def _rates(course: Course, turns: Indexes) -> list[tuple[float, float]]:
    """The rate at which like turns move, and over how many minutes: about the window, and over a few hours."""
    minutes, celsius = course.minutes[turns], course.celsius[turns]
    first, last = np.searchsorted(turns, course.ends)
    near = slice(max(min(first - 1, len(turns) - _NEIGHBOURS), 0), max(last + 1, _NEIGHBOURS))
    far = np.abs(minutes) < max(3 * _LONGEST_FLANK_MIN, np.abs(minutes[near]).max() + 1)
    return [(_slope(minutes[part], celsius[part]), float(np.ptp(minutes[part]))) for part in (near, far)]


def _slope(minutes: Floats, celsius: Floats) -> float:
    """The slope that three in four pairs of turns reach, so that one odd turn makes none."""
    one, other = np.triu_indices(len(minutes), 1)
    slopes = np.sort((celsius[other] - celsius[one]) / (minutes[other] - minutes[one]))
    low, high = slopes[[len(slopes) // 4, -1 - len(slopes) // 4]]
    return float(min(low, high, key=abs)) if low * high > 0 else 0.0


def _agreed(rates: tuple[tuple[float, float], ...]) -> tuple[float, float]:
    gentle, steep = (pick(rates, key=lambda each: abs(each[0])) for pick in (min, max))
    return gentle if steep[0] and gentle[0] / steep[0] > _AGREED else (0.0, 0.0)


def _long_flank(course: Course, alike_c: float) -> Text | None:
    """It has gone one way for longer than a cycle takes, and still does."""
    flanks = course.flanks()
    lengths = np.diff(course.minutes[course.corners])
    for index, (first, last, change_c) in enumerate(flanks):
        longest_min = max(_LONGEST_FLANK_MIN, 2 * np.delete(lengths, [0, index]).max(initial=0))
        whole_c = abs(course.celsius[last] - course.celsius[first])
        is_moving = abs(change_c) > _SLOW_C_PER_MIN * RECORDS + (alike_c - _ALIKE_C)
        if is_moving and lengths[index] > longest_min and whole_c > _SLOW_DRIFT_C:
            return say("fridge.long-flank", minutes=fixed(lengths[index], 0), found=fixed(whole_c, 1))
    return None


def _beyond_cycle(course: Course, alike_c: float) -> Text | None:
    """The window goes above the usual peaks, or below the usual troughs."""
    if np.ptp(course.window) <= alike_c:
        return None
    for side, key in ((course, "above-cycle"), (course.mirrored, "below-cycle")):
        usual_c = _usual_peak(side, alike_c, is_wary=side is not course)
        if (
            usual_c is not None
            and (by_c := side.window.max() - usual_c) > alike_c
            and (side is course or 2 * alike_c < by_c < _ROOM_C)
        ):
            return say(f"fridge.{key}", found=fixed(by_c, 1))
    return None


def _usual_peak(course: Course, alike_c: float, *, is_wary: bool) -> float | None:
    """Troughs are judged warily, only by others that agree: those of a pull-down all lie above the steady ones."""
    first, last = course.ends
    after_top = int(np.searchsorted(course.corners, first + np.argmax(course.window), "right"))
    peaks = np.setdiff1d(course.peaks, course.corners[max(after_top - 1, 0) : after_top + 1])  # not the top's own
    before, after = peaks[peaks < first][-_NEIGHBOURS:], peaks[peaks > last][:_NEIGHBOURS]
    ceiling_c = course.window.max() + course.swing_c + alike_c  # Higher ones are of another state of the fridge.
    sides = [np.sort(each[each < ceiling_c]) for each in (course.celsius[before], course.celsius[after])]
    if settled := [each[1:][np.diff(each) < alike_c].max() for each in sides if (np.diff(each) < alike_c).any()]:
        return float(max(settled))
    if is_wary:
        return None
    within = course.celsius[peaks[course.inside[peaks]]]
    found = [each[-1] + alike_c / 2 for each in sides if len(each)] + ([within.max()] if len(within) else [])
    if np.ptp(course.minutes) > _LONGEST_FLANK_MIN:  # No cycle goes much further above its middle than below it.
        bottom_c, middle_c = np.quantile(course.celsius, [0.02, 0.5])
        found.append(middle_c + _OUTSIZE * (middle_c - bottom_c) + alike_c)
    found += _resting_level(course, alike_c) if not course.swing_c else []
    return float(min(found)) if found else None


def _resting_level(course: Course, alike_c: float) -> list[float]:
    """That of a fridge without a cycle, which has kept still for long before the window or after it."""
    levels: list[float] = []
    for minutes, share in (each for each in _QUIET if each[0] <= len(course.celsius)):
        stretches = sliding_window_view(course.celsius, minutes)
        quiet = stretches[np.ptp(stretches, axis=1) < min(alike_c, share * np.ptp(course.window))]
        levels += [float(quiet.max())] if len(quiet) else []
    return levels


def _unrecovered(course: Course, alike_c: float) -> Text | None:
    """A defrost's tail may keep within the cycle's band, and yet fill the trough that was due."""
    (first, last), troughs = course.ends, course.mirrored.peaks
    peaks = course.peaks[course.peaks < first]
    recent = peaks[course.minutes[peaks] > -_LONGEST_FLANK_MIN / 2]
    if not len(recent):
        return None
    top = recent[np.argmax(course.celsius[recent])]
    usual = [course.celsius[turns[turns < top][-_NEIGHBOURS:]] for turns in (peaks, troughs)]
    if min(map(len, usual)) < 2 or not course.inside[troughs].any():
        return None
    by_c, filled_c = course.celsius[top] - np.median(usual[0]), course.celsius[top:last].min() - np.median(usual[1])
    return say("fridge.unrecovered", found=fixed(by_c, 1)) if by_c > 3 * alike_c and filled_c > alike_c else None


def _decay(course: Course, alike_c: float) -> Text | None:
    """It falls steeply and then levels out for good, as neither a wave nor a saw-tooth does."""
    if len(window := course.window) < RECORDS - 1:
        return None
    falls = -np.diff(window)
    is_plunge = course.ends[0] == 0 and falls[0] > max(_WIDE_C, -_PLUNGE_TIMES * falls.min())
    if is_plunge and 0 < falls[2] < _HALVING * falls[1] < _HALVING**2 * falls[0]:
        return say("fridge.decay", found=fixed(np.ptp(window), 1))
    if len(course.corners) != 2:
        return None
    first, second, third = -np.diff(window[np.linspace(0, len(window) - 1, 4).astype(int)])
    is_levelling = first > _DECAY_C + alike_c - _ALIKE_C and -0.1 < second / first < 0.45 and abs(third) < first / 4
    return say("fridge.decay", found=fixed(np.ptp(window), 1)) if is_levelling else None
