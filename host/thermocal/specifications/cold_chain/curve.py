"""The shape of a step response. `done` is each reading as a part of the step, from 0 to 1."""

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.continuity import isolated

_OVERSHOOT = 0.01  # of the step: the most that the reading may fall back
_PARTS = (*np.arange(1, 10) / 10, 0.98, 0.995)
_FINE = 0.002  # of the step: the most noise in which its last 0.5 % can be seen
_ODD = 0.05  # of the step: a reading that stands so far from both its neighbours


def crossing(seconds: Floats, done: Floats, before: int, part: float) -> float:
    return float(np.interp(part, done[before : before + 2], seconds[before : before + 2]))


def held_s(seconds: Floats, done: Floats) -> float:
    """How long a reading stood within the step, where the sensor is read less often than it is logged."""
    changed = np.flatnonzero(np.diff(done))
    is_held = np.diff(changed) > 1
    return float(np.diff(seconds[changed])[is_held].max(initial=0))


def is_one_step(seconds: Floats, done: Floats, low: int, noise: float, interval_s: float) -> bool:
    """A sensor's response starts briskly, slows evenly, and creeps up to its end without passing it.

    From 50 % to 90 % a first-order sensor takes 2.7 times as long as from 10 % to 50 %, and as long again to 98 %.
    A third-order one has 1.7 and 0.8. A ramp has 1 and 0.2. On to 99.5 %, either sensor needs over half the time
    from 50 % to 90 %; a display that stops short needs less.
    """
    reached = np.maximum.accumulate(done[low:])
    if isolated(done[: low + 2], _ODD)[:-1].any() or (reached - done[low:]).max() > _OVERSHOOT + 3 * noise:
        return False
    firsts = [low + int(np.argmax(reached >= part)) for part in _PARTS]
    at_s = np.array([crossing(seconds, done, first - 1, part) for first, part in zip(firsts, _PARTS, strict=True)])
    tenths_s, slack_s = np.diff(at_s[:9]), interval_s / 2 + 20 * noise * (at_s[8] - at_s[0])
    neighbours_s = np.maximum(np.append(tenths_s[1:], np.inf), np.append(0, tenths_s[:-1]))
    early_s, late_s, last_s = at_s[4] - at_s[0], at_s[8] - at_s[4], at_s[9] - at_s[8]
    pauses = (tenths_s > 1.6 * neighbours_s + slack_s).any()
    stops = noise <= _FINE and at_s[10] - at_s[9] + slack_s < 0.35 * late_s
    return bool(not (pauses or stops) and late_s + slack_s >= 1.5 * early_s and last_s + slack_s >= 0.7 * late_s)


def has_hitch(seconds: Floats, done: Floats, noise: float) -> bool:
    """Among readings that are held between updates, a pause is one update far smaller or later than its neighbours."""
    sizes = np.diff(done)[np.diff(done) > 4 * noise]
    waits_s = np.diff(seconds[np.flatnonzero(np.diff(done))])
    is_small = sizes[1:-1] + 4 * noise < 0.4 * np.minimum(sizes[:-2], sizes[2:])
    is_late = waits_s[1:-1] > np.maximum(3 * np.maximum(waits_s[:-2], waits_s[2:]), np.ptp(seconds) / 10)
    return bool(is_small.any() or is_late.any())


def scatter(done: Floats) -> float:
    """One reading's scatter, from second differences."""
    return float(np.median(np.abs(np.diff(done, 2)))) / 0.6745 / 6**0.5 if len(done) > 4 else 0.0


def seconds_a_step(seconds: Floats, done: Floats, end_s: float) -> float:
    """How long the whole step would take at the pace that it has just after 90 %."""
    later = min(int(np.argmax(done >= min(0.93, done.max()))), len(done) - 1)
    return float((crossing(seconds, done, later - 1, 0.93) - end_s) / 0.03)


def levels(celsius: Floats) -> tuple[float, float]:
    """The median before the step leaves its first 2 %, and that of the last quarter of what follows 90 %."""
    done = (celsius - celsius[0]) / (celsius[-1] - celsius[0])
    arrived = int(np.argmax(done >= 0.9))
    left = int(np.flatnonzero(done[:arrived] <= 0.02)[-1])
    tail = max((len(celsius) - arrived) // 4, 1)
    return float(np.median(celsius[: left + 1])), float(np.median(celsius[-tail:]))
