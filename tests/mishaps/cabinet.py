"""The air in a refrigerator: its compressor's cycle, what disturbs it, and what befalls its probes."""

import numpy as np

from tests.mishaps.trial import lagged

FIRST_S = 3 * 3600
MARKS = FIRST_S + 60 * np.arange(16)
STEP_S, ROOM_C = 10, 23.0
SECONDS = np.arange(MARKS[-1] + 3601)
COARSE = SECONDS[::STEP_S].astype(float)


class Cabinet:
    """`air` has a row for each probe and, like `display`, a value each second of the undisturbed fridge."""

    def __init__(self, trial, setpoint, count, before_s, after_s):
        self.trial, self.before_s, rng = trial, before_s, trial.rng
        self.period_s, shape = 60 * 5 * 12 ** rng.random(), trial.way("sine", "saw", "thermostat", "no cycle")
        self.half_c = 0 if shape == "no cycle" else 0.15 * 15 ** rng.random()
        trial.story.append(f"±{self.half_c:.1f} °C in {self.period_s / 60:.0f} min, {before_s // 60} min before")
        cycle = self.half_c * self._cycle(shape)
        self._lags_s, self._display_lag_s = rng.uniform(5, 60, count), trial.pick(10, 30, 90, 180)
        shares, offsets = rng.uniform(0.6, 1.4, count), rng.uniform(-0.8, 0.8, count)
        shares[count // 2], offsets[count // 2] = 1, 0
        failing_c = trial.pick(-1, 1) * rng.uniform(1.5, 3) * trial.happens("failing fridge", 0.12)
        self.air = setpoint + failing_c + offsets[:, None] + shares[:, None] * self._felt(cycle, self._lags_s)
        if trial.happens("probe in a bottle", 0.1):
            self.air[0] = setpoint + failing_c + offsets[0] + self._felt(cycle, [rng.uniform(120, 400)])[0]
        if trial.happens("draughts", 0.25):
            self.air += [self._felt(rng.normal(0, rng.uniform(0.05, 0.15), len(COARSE)), [60])[0] for _ in shares]
        self.display = setpoint + rng.uniform(-0.6, 0.6) + self._felt(cycle, [self._display_lag_s])[0]
        self._exposures = rng.uniform(0.6, 1.4, (count, 1))
        # Without a whole flank on record, a wide one cannot be told from a pull-down: a deviation is as good.
        self._opened_s = rng.uniform(30, 600) if trial.happens("door afterwards", 0.3) else None
        after_s = min(after_s, int(self._opened_s or after_s))
        recorded = self.air.mean(axis=0)[FIRST_S - before_s : MARKS[-1] + after_s + 1]
        if len(recorded) < 1.25 * self.period_s and np.ptp(recorded) > 0.8:
            trial.story.append("LESS THAN A WIDE CYCLE ON RECORD")
            trial.sound = False

    def _cycle(self, shape):
        """Between −1 and 1. A real thermostat's cycles differ a little in length and in height."""
        rng, count = self.trial.rng, int(COARSE[-1] / self.period_s * 1.3) + 4
        spread = 0.06 * self.trial.happens("uneven cycles", 0.5)
        starts = np.cumsum(self.period_s * (1 + rng.normal(0, spread, count))) - self.period_s * (1.5 + rng.random())
        phase = np.interp(COARSE, starts, np.arange(count)) % 1
        height = np.interp(COARSE, starts, 1 + rng.normal(0, spread, count))
        if shape == "sine":
            return height * np.cos(2 * np.pi * phase)
        running = rng.uniform(0.15, 0.7)
        part = np.where(phase < running, phase / running, (phase - running) / (1 - running))
        part = (1 - np.exp(-1.5 * part)) / (1 - np.exp(-1.5)) if shape == "thermostat" else part
        return height * np.where(phase < running, 1 - 2 * part, 2 * part - 1)

    def _felt(self, course, lags_s):
        return np.array([np.interp(SECONDS, COARSE, lagged(course, each, STEP_S)) for each in lags_s])

    def disturbed(self):
        """The air and the display as they really were."""
        trial, rng = self.trial, self.trial.rng
        heat, probes_only = np.zeros(len(COARSE)), np.zeros(len(SECONDS))
        if self.before_s >= 2700 and trial.happens("pulled down long before", 0.3):
            heat += 18 * np.exp(-np.maximum(COARSE - FIRST_S + self.before_s, 0) / (self.before_s / rng.uniform(7, 12)))
        if self.before_s >= 2700 and trial.happens("door long before", 0.2):
            heat += _door(FIRST_S - rng.uniform(1500, 2400), rng.uniform(2, 6), rng.uniform(60, 240))
        if self._opened_s:
            heat += _door(MARKS[-1] + self._opened_s, rng.uniform(3, 15), 900)
        # What is small beside the cycle looks like part of one, unless whole cycles are on record to compare with.
        least_c = 0.8 + self.half_c * (1 if self.before_s > 2 * self.period_s else 2)
        size_c = least_c * rng.uniform(1, 3)
        if trial.mishap("door", 0.12):
            heat += _door(FIRST_S + rng.uniform(0, 780), size_c, rng.uniform(60, 400))
        elif self.before_s > 3 * self.period_s + 2400 and trial.mishap("door after door", 0.12):
            heat += sum(_door(FIRST_S + rng.uniform(0, 300) - ago_s, size_c, 200) for ago_s in (-300, 900, 2100))
        elif trial.mishap("door just before", 0.08):
            ago_s, tau_s = rng.uniform(60, 300), rng.uniform(150, 400)
            heat += _door(FIRST_S - ago_s - 40, size_c * np.exp(ago_s / tau_s), tau_s)
        elif trial.mishap("defrost", 0.1):
            from_top_s = COARSE - FIRST_S - rng.uniform(0, 900)
            heat += (size_c + 2) * np.exp(np.where(from_top_s < 0, -((from_top_s / 600) ** 2), -from_top_s / 500))
        elif trial.mishap("pull-down", 0.1):
            heat += np.minimum((size_c + 1.5) * np.exp((FIRST_S - COARSE) / rng.uniform(400, 1500)), 18)
        elif trial.mishap("probes just put in", 0.1):
            probes_only += np.minimum(size_c * np.exp((FIRST_S - SECONDS) / rng.uniform(60, 240)), 18)
        elif trial.mishap("drift", 0.1):
            change_c = 0.3 + self.half_c / 2 if self.before_s > max(2 * self.period_s, 3600) else least_c + 0.8
            rate = trial.pick(-1, 1) * change_c * rng.uniform(1, 2) / 900
            heat += rate * (COARSE - FIRST_S)
        air = self.air + self._exposures * self._felt(heat, self._lags_s) + probes_only
        return air, self.display + self._felt(heat, [self._display_lag_s])[0]

    def clock_error_s(self):
        """A few minutes look like the lag of the display's sensor, and whole cycles like nothing at all."""
        cycles = self.trial.pick(-1, 1) * (self.trial.rng.uniform(0.35, 0.65) + self.trial.pick(0, 0, 1))
        return self.trial.pick(10 * round(cycles * self.period_s / 10), 10 * round(cycles * self.period_s / 10), 28800)


def _door(opened_s, rise_c, tau_s):
    since_s = COARSE - opened_s
    return rise_c * np.clip(since_s / 40, 0, 1) * np.exp(-np.maximum(since_s - 40, 0) / tau_s)


def probed(trial, air, fridge):
    """What the probes make of it."""
    rng, read = trial.rng, air.copy()
    one = trial.pick(len(air) // 2, rng.integers(len(air)))
    since_s, is_recorded = (
        trial.pick(*MARKS[1:-3]),
        "typed probes" not in trial.story[0] and trial.story[0] != "all typed",
    )
    moves = np.ptp(fridge.air[:, MARKS], axis=1).min() > 0.25  # In a still fridge a stuck probe looks like any other.
    has_past = fridge.before_s > max(2 * fridge.period_s, 2400)
    if moves and trial.mishap("stuck probe", 0.06):
        read[one] = read[one, FIRST_S] + rng.uniform(-1.5, 1.5)
    elif np.ptp(fridge.air[:, MARKS], axis=1).min() > 0.6 and trial.mishap("stuck but for noise", 0.05):
        read[one] = read[one, FIRST_S - 300] + rng.normal(0, 0.008, len(SECONDS))
    elif has_past and trial.mishap("probe slips", 0.15):
        slid = 1 - np.exp(-np.maximum(SECONDS - trial.pick(*MARKS[:9]), 0) / rng.uniform(60, 200))
        read[one] += trial.pick(-1, 1) * rng.uniform(0.9, 2) * slid
    elif has_past and trial.mishap("probe drifts", 0.15):
        read[one] += trial.pick(-1, 1) * rng.uniform(1.2, 3) * np.maximum(SECONDS - FIRST_S + 1800, 0) / 3600
    elif trial.mishap("probe sticks", 0.05):
        read[one, since_s:] = read[one, since_s]
    elif trial.mishap("probe outside", 0.05):
        read[one] = ROOM_C + rng.normal(0, 0.05, len(SECONDS))
    elif trial.mishap("probe falls", 0.05):
        read[one, since_s - 20 :] += trial.pick(-1, 1) * (rng.uniform(1, 3) + fridge.half_c)
    elif trial.mishap("wild reading", 0.05):
        read[one, trial.pick(*MARKS)] += trial.pick(-1, 1) * (rng.uniform(1, 8) + fridge.half_c)
    elif trial.mishap("loose contact", 0.04):
        read[one] += rng.normal(0, rng.uniform(0.5, 2), len(SECONDS))
    elif trial.mishap("one probe put in late", 0.04):
        read[one] += np.minimum((rng.uniform(2, 6) + 2 * fridge.half_c) * np.exp((FIRST_S - SECONDS) / 200), 18)
    elif moves and trial.mishap("one column twice", 0.04):
        read[one] = read[one - 1]
    elif is_recorded and trial.mishap("open probe", 0.05):
        read[one, trial.pick(0, since_s) :] = np.nan
    elif fridge.before_s > 2 * fridge.period_s and moves and trial.mishap("scanner freezes", 0.05):
        read[:, since_s : MARKS[-1] + 1] = read[:, [since_s]]
    return read
