"""A steam sterilizer's programme, second by second, and a logger that records it."""

from dataclasses import dataclass

import numpy as np

from tests.mishaps.trial import lagged


@dataclass(frozen=True)
class Phase:
    """Seconds: the cycle's start, the last come-up, the sterilizer's own signal, the exhaust, and the cycle's end."""

    begins: int
    comes_up: int
    signals: int
    exhausts: int
    ends: int


class Programme:
    """`steam` is the chamber's temperature through three cycles, and `dry` is 1 where a jacket heats it instead."""

    def __init__(self, trial):
        self._trial, rng = trial, trial.rng
        self.level = trial.job["sterilization_temperature"] = trial.pick(121.0, 134.0, 134.0, 126.0)
        self._hold_s = trial.pick(200, 240, 420, 900)
        self._pulses = trial.pick(0, 2, 3) + (touches := trial.happens("pulses reach the temperature", 0.25))
        self._pulse_c = self.level + rng.uniform(0.2, 1.5) if touches else rng.uniform(100, self.level - 3)
        self._rise = rng.uniform(0.08, 0.4)
        self._dwell_s = rng.uniform(60, 180) * trial.happens("dwells below", 0.15)
        self._overshoot_c = rng.uniform(0.5, 1.5) * trial.happens("overshoot", 0.35)
        self._hunting_c = trial.pick(0.0, 0.05, 0.2)
        self._fall = rng.uniform(0.03, 0.08) if trial.happens("slow exhaust", 0.15) else rng.uniform(0.2, 0.8)
        self._above_c = rng.uniform(0.7, 1.4)
        self._plan_faults()
        self._plan_drying()
        self._corners, self.phases = [(0.0, 60.0)], []
        for number in range(3):
            self._cycle(number)
        seconds = np.arange(self.phases[-1].ends)
        self.steam = np.interp(seconds, *np.transpose(self._corners))
        self.dry = np.zeros(len(seconds))
        for number, phase in enumerate(self.phases):
            self._finish(phase, number)
        self.steam = lagged(self.steam + self._hunting_c * np.sin(seconds / rng.uniform(4, 15)), 1.5)

    def _plan_faults(self):
        trial, rng = self._trial, self._trial.rng
        self._spoilt = trial.pick({0}, {1}, {2}, {0, 1, 2}, {0, 1, 2})
        self._spoilt_c, self._sag_c = self._above_c, 0.0
        if trial.mishap("cold chamber", 0.12):
            self._spoilt_c = -rng.uniform(0.2, 4)
        elif trial.mishap("hovers", 0.06):
            self._spoilt_c, self._hunting_c = rng.uniform(-0.1, 0.1), 0.3
        elif trial.mishap("another programme", 0.05):
            self._spoilt_c += trial.pick(-13, 13, 8)
        elif trial.mishap("chamber sags", 0.12):
            self._sag_c = self._above_c + trial.pick(0.4, 2, 4, 15)

    def _plan_drying(self):
        trial, rng = self._trial, self._trial.rng
        self._dried_c, self._drying_tau_s = rng.uniform(80, self.level - 4), rng.uniform(80, 250)
        self._drying_s = 300
        if trial.happens("drying reheats", 0.3):
            self._dried_c, self._drying_s = self.level + rng.uniform(1, 5), trial.pick(600, 1200, 1800)
            # A probe that touches the wall is as quick and as level as in steam, so the job may have to say.
            if trial.mishap("drying looks like steam", 0.25):
                self._drying_tau_s = rng.uniform(20, 60)

    def _go(self, celsius, seconds=None, rate=None):
        since, start_c = self._corners[-1]
        self._corners.append((since + (seconds or abs(celsius - start_c) / rate), celsius))
        return int(self._corners[-1][0])

    def _cycle(self, number):
        rng, begins = self._trial.rng, int(self._corners[-1][0])
        hold_c = self.level + (self._spoilt_c if number in self._spoilt else self._above_c) + rng.uniform(-0.1, 0.1)
        comes_up = self._go(60, 20)
        for _ in range(self._pulses):
            self._go(self._pulse_c, rate=1.0)
            self._go(self._pulse_c, 12)
            comes_up = self._go(70, rate=1.2)
        self._go(hold_c - 15, rate=0.6)
        self._go(hold_c - 4, rate=self._rise * rng.uniform(0.9, 1.1))
        self._go(hold_c - 4, self._dwell_s + 0.1)
        signals = self._go(hold_c, rate=self._rise)
        if self._overshoot_c:
            self._go(hold_c + self._overshoot_c, rate=self._rise)
            self._go(hold_c, rng.uniform(30, 120))
        exhausts = self._go(hold_c + rng.uniform(-0.1, 0.1), signals + self._hold_s - self._corners[-1][0])
        self._go(hold_c - 15, rate=self._fall)
        self._go(rng.uniform(65, 98), rate=0.7)
        floor_c, ends = self._corners[-1][1], int(self._corners[-1][0]) + self._drying_s + 200
        for second in range(20, self._drying_s + 1, 20):
            self._go(self._dried_c + (floor_c - self._dried_c) * np.exp(-second / self._drying_tau_s), 20)
        self._go(self._trial.pick(35, 60), 200)
        self.phases.append(Phase(begins, comes_up, signals, exhausts, ends))

    def _finish(self, phase, number):
        self.dry[phase.exhausts + int(15 / self._fall) + 30 : phase.ends] = 1
        if self._sag_c and number in self._spoilt:
            start = phase.signals + self._trial.rng.uniform(0.4, 0.7) * self._hold_s
            # One that runs into the exhaust, and is that deep, is an exhaust to any observer.
            end = start + 40 if self._sag_c > 4.5 or self._trial.pick(0, 1) else phase.ends
            seconds = np.arange(phase.begins, phase.ends)
            shape = np.interp(seconds, [start, start + 10, end, end + 10], [0, 1, 1, 0]) * (1 - self.dry[seconds])
            self.steam[seconds] -= self._sag_c * shape


def sampling(trial, phases, interval_s, slower=(5, 10, 15), mishaps=True):
    """The seconds of a logger's records in each cycle."""
    changes = trial.happens("rate changes", 0.2)
    late, early, lost = (mishaps and trial.mishap(name, 0.05) for name in ("starts late", "ends early", "records lost"))
    spoilt, other_s, taken = trial.rng.integers(3), trial.pick(1, *slower), []
    for number, phase in enumerate(phases):
        seconds = np.arange(phase.begins + -phase.begins % interval_s, phase.ends, interval_s)
        middle = int(trial.rng.uniform(phase.signals + 20, phase.exhausts - 20))
        if changes:
            before = seconds[seconds <= middle]
            seconds = np.append(before, np.arange(before[-1] + other_s, phase.ends, other_s))
        if number == spoilt:
            seconds = seconds[~(late & (seconds < middle)) & ~(early & (seconds > middle + 40))]
            seconds = seconds[~(lost & (np.abs(seconds - middle - 20) < 35))] if not (late and early) else seconds
        taken.append(seconds)
    return taken


def spoiled(trial, phases, values, name):
    """What a probe gives for these true readings."""
    values, phase = values.copy(), trial.pick(*phases)
    middle = int(trial.rng.uniform(phase.signals + 30, phase.exhausts - 30))
    if trial.mishap(f"{name} sticks", 0.04):
        values[middle : phase.ends] = values[middle]
    elif name == "reference" and trial.mishap("reference slips", 0.04):
        values[(phase.signals + phase.exhausts) // 2 : phase.ends] += trial.pick(-1, 1) * trial.rng.uniform(1.9, 3)
    elif trial.mishap(f"{name} dead", 0.02):
        values[:] = trial.pick(25.0, values[middle])
    elif trial.mishap(f"{name} wild", 0.04):
        values[middle - middle % 30] += trial.pick(-30, -6, 6, 20, 700)
    elif trial.mishap(f"{name} drops out", 0.04):
        values[middle : middle + trial.pick(40, 2000)] = np.nan
    return values
