"""An alarm's sensor in a bath that ramps towards its set point, and the signal that it gives, each second."""

from dataclasses import dataclass

import numpy as np

from tests.mishaps.trial import lagged


@dataclass
class Alarm:
    """Its relay switches `offset_c` above the set point, and back `differential_c` short of that."""

    setpoint: float
    sign: int  # 1 for a high alarm
    offset_c: float
    differential_c: float

    @property
    def past_c(self):
        return self.sign * self.offset_c

    def is_on(self, sensor, wander_c=0.0):
        beyond = self.sign * (sensor - self.setpoint - self.offset_c - wander_c)
        decided = np.where((beyond >= 0) | (beyond <= -self.differential_c), np.arange(len(sensor)), 0)
        return beyond[np.maximum.accumulate(decided)] >= 0


@dataclass
class Ramp:
    start_s: int
    end_s: int  # of the way out
    back_s: int  # when the bath is at its start again


class Course:
    """What the bath is told to do, as degrees past the set point."""

    def __init__(self, height):
        self.seconds, self.heights = [0.0], [height]

    @property
    def now_s(self):
        return int(self.seconds[-1])

    def hold(self, duration_s):
        self.seconds.append(self.seconds[-1] + duration_s)
        self.heights.append(self.heights[-1])

    def move(self, height, c_per_min):
        self.seconds.append(self.seconds[-1] + 60 * abs(height - self.heights[-1]) / c_per_min)
        self.heights.append(height)

    def steps(self, height, step_c, c_per_min, mean_c_per_min):
        while self.heights[-1] < height:
            self.move(self.heights[-1] + step_c, c_per_min)
            self.hold(60 * step_c * (1 / mean_c_per_min - 1 / c_per_min))


def run(trial, alarm, tau_s, *, delay_s=0, goes_on=False, is_recorded=True):
    """The bath's temperature and its ramps. With `goes_on`, it is driven well past a trip that does not come."""
    rng, rate = trial.rng, trial.pick(0.08, 0.15, 0.2, 0.25, 0.3, 0.3)
    start = -3 - rng.uniform(-0.1, 0.3) + trial.mishap("starts near", 0.04) * rng.uniform(0.6, 1.5)
    course = Course(start + trial.pick(-8, 6) * trial.happens("comes from elsewhere", 0.3))
    course.move(start, 1.5)
    shapes = [("too fast", 0.05), ("stepped", 0.07), ("speeds up", 0.04), ("no hold", 0.03)]
    shape = next((name for name, chance in shapes if is_recorded and trial.mishap(name, chance)), None)
    shape = shape or ("fine steps" if rate < 0.3 and trial.happens("fine steps", 0.08) else None)
    count = 1 if trial.mishap("one ramp", 0.03) else 2 + trial.happens("third ramp", 0.1)
    back_rate, hold_s = trial.pick(0.2, 0.5, 1.0, 1.5), trial.pick(0, 0, 60, 300)
    over_c = rng.uniform(0.3, 1.2) + rate * tau_s / 60
    if delay_s:  # It stops well before the alarm comes, and waits for it.
        over_c, hold_s = (
            rate * (delay_s - 3 * tau_s - 150) / 60 * rng.uniform(0.3, 1),
            trial.pick(delay_s, delay_s - 60),
        )
    elif hold_s and trial.happens("trips in the hold", 0.2):
        over_c = 0.04 + rate * tau_s / 60 * rng.uniform(0.5, 1)
    elif not hold_s and trial.happens("turns at the trip", 0.2):
        over_c = 0.05 + rate * (tau_s + 25) / 60
    end, ramps = max(alarm.past_c + over_c, 1.5 if goes_on else -9), []
    for _ in range(count):
        course.hold(0 if shape == "no hold" else rng.uniform(240, 700) + 4 * tau_s)
        start_s = course.now_s
        _way_out(trial, course, shape, end, rate)
        end_s = course.now_s
        course.hold(hold_s)
        course.move(start, back_rate)
        ramps.append(Ramp(start_s, end_s, course.now_s))
    course.hold(200 + 3 * tau_s)
    if trial.happens("warms to the room", 0.15):
        course.move(8, 1.5)
    heights = lagged(np.interp(np.arange(course.now_s), course.seconds, course.heights), rng.uniform(1, 8))
    hunting = trial.pick(0, 0.005, 0.018) * np.sin(np.arange(len(heights)) / rng.uniform(10, 50))
    return alarm.setpoint + alarm.sign * heights + hunting, ramps


def _way_out(trial, course, shape, end, rate):
    if shape == "stepped":
        course.steps(end, trial.rng.uniform(0.2, 1), trial.rng.uniform(0.8, 3), rate)
    elif shape == "fine steps":
        course.steps(end, 0.05, 0.6, rate)
    elif shape == "speeds up":
        course.move(end - trial.rng.uniform(0.8, 1.6), rate)
        course.move(end, trial.rng.uniform(0.5, 1.5))
    else:
        course.move(end, trial.rng.uniform(0.34, 1.5) if shape == "too fast" else rate)


def delayed(is_on, delay_s):
    """On only when it has been on for the whole delay."""
    seconds = np.arange(len(is_on))
    return seconds - np.maximum.accumulate(np.where(is_on, 0, seconds)) > delay_s


def latched(is_on, released_s):
    """Stays on until one of the moments at which somebody resets it."""
    seconds = np.arange(len(is_on))
    decided = np.where(is_on | np.isin(seconds, released_s), seconds, 0)
    return is_on[np.maximum.accumulate(decided)]


def since_onset(is_on):
    seconds = np.arange(len(is_on))
    return seconds - np.maximum.accumulate(np.where(is_on, 0, seconds)) - 1


def edges(closed):
    return [(float(at) + 0.5, bool(closed[at + 1])) for at in np.flatnonzero(np.diff(closed))]
