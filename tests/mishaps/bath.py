"""A device beside an SPRT in a bath that steps from point to point, with every way of giving the readings."""

from dataclasses import dataclass

import numpy as np

from tests.mishaps.trial import at, lagged, shown
from thermocal.sensors import its90

ROOM_C = 23.0
TYPED_DEVICE = ("all typed", "typed in ohms", "typed device", "typed device, no times", "typed device, own recording")
RECORDED_DEVICE = ("typed reference", "typed reference, own file", "one file", "device's own file")
RECORDED_DEVICE += ("reference's own file", "two files of their own")


@dataclass(frozen=True)
class Setting:
    nominals: list
    readings: int
    band_c: float  # the specification's "stable"
    tolerance_c: float
    resolution: float
    tau_s: float
    error: object  # the device's, as a function of the temperature
    lag_is_known: bool = False  # The job measures the response time.
    instant: bool = False  # The device is brought to the bath for each reading, and only typed.
    by_sprt: bool = True  # False for a digital thermometer, which gives no ohms


def sprt_ohms(trial, celsius):
    sprt = trial.lab["standards"][trial.job["standards"]["reference"]]
    coefficients = {name: sprt[name] for name in ("a4", "b4", "a8", "b8")}
    return its90.Sprt(trial.job.get("rtp_after", sprt["rtp"]), coefficients).ohms(celsius)


def points(trial, setting):
    """The job's `points`; and for each, the bath and the device's display at the moments of its readings."""
    rng, resolution = trial.rng, setting.resolution
    typed = [each for each in TYPED_DEVICE if setting.by_sprt or not each.endswith(("ohms", "own recording"))]
    way = trial.way(*typed, *(() if setting.instant else RECORDED_DEVICE))
    # A few typed readings of a device that creeps by less than a digit show nothing, and no method could tell.
    can_show = way in RECORDED_DEVICE or (setting.lag_is_known and way in TYPED_DEVICE[2:])
    hurried = can_show and trial.mishap("slow device", 0.25)
    interval_s = trial.pick(10, 30, 60, 60)
    if way in RECORDED_DEVICE and trial.mishap("coarse sampling", 0.12):
        interval_s = trial.pick(120, 300, 600)
    bath, moments = _course(trial, setting, hurried)
    sensor = bath if setting.instant else lagged(bath, setting.tau_s)
    if way in RECORDED_DEVICE[2:] and not hurried and trial.mishap("sensor lifted", 0.1):
        last = trial.pick(*moments)[-1]
        is_out = np.abs(np.arange(len(bath)) - last) < trial.pick(200, 500)
        sensor = lagged(bath + is_out * trial.pick(-0.8, 0.8, 8), setting.tau_s)
    device = shown(sensor + setting.error(sensor) + rng.normal(0, resolution / 8, len(bath)), resolution)
    reference = np.round(bath + rng.normal(0, setting.band_c / 40, len(bath)), 4)
    tables = [{"nominal": nominal} for nominal in setting.nominals]
    _Giving(trial, setting, tables, moments, reference, device, interval_s).give(way)
    return tables, [(bath[each], device[each]) for each in moments]


def _course(trial, setting, hurried):
    """The bath each second, and the seconds of each point's readings."""
    rng, band_c = trial.rng, setting.band_c
    spoilt = rng.integers(len(setting.nominals))
    off_c = rng.uniform(1.2, 3) * setting.tolerance_c * trial.mishap("bath off its point", 0.08)
    drift_c = trial.pick(-1, 1) * rng.uniform(2, 10) * band_c / 600 * trial.mishap("bath drifts", 0.12)
    parts, moments = [np.full(300, ROOM_C)], []
    for number, nominal in enumerate(setting.nominals):
        level = nominal + rng.uniform(-0.4, 0.4) * min(setting.tolerance_c, 0.3) + off_c * (number == spoilt)
        move = np.linspace(parts[-1][-1], level, int(abs(level - parts[-1][-1]) * rng.uniform(20, 50)) + 2)
        wait_s = 960 + setting.tau_s * (rng.uniform(0, 4) if hurried else 11) + 60 * setting.readings
        hold = level + drift_c * (number == spoilt) * np.arange(-int(wait_s), 0)
        parts += [move, hold]
        moments.append(sum(map(len, parts)) - 70 - 60 * np.arange(setting.readings)[::-1])
    course = np.concatenate([*parts, np.linspace(parts[-1][-1], ROOM_C, 200), np.full(600, ROOM_C)])
    hunting = band_c / 5 * np.sin(np.arange(len(course)) / rng.uniform(15, 60))
    return lagged(course, rng.uniform(10, 30)) + hunting, moments


@dataclass
class _Giving:
    trial: object
    setting: Setting
    tables: list
    moments: list
    reference: np.ndarray
    device: np.ndarray
    interval_s: int

    def give(self, way):
        trial = self.trial
        if way in TYPED_DEVICE:
            self._type(
                "device",
                self.device,
                times=way != "typed device, no times" and (way in TYPED_DEVICE[2:] or trial.happens("times", 0.5)),
            )
        if way == "typed in ohms":
            self._type("reference_ohms", np.round(sprt_ohms(trial, self.reference), 5))
        elif way == "all typed" or way.startswith("typed reference"):
            self._type("reference", self.reference, times=way != "all typed")
        if way == "typed device, own recording":
            seconds = np.arange(0, len(self.reference), 10)
            name = trial.tcal("run.tcal", seconds, [sprt_ohms(trial, self._faulty()[seconds])], "sprt")
            self._set(file=name, reference="P1")
        elif way == "one file":
            seconds = self._sampling(self.interval_s)
            columns = {"SPRT (°C)": self._faulty()[seconds], "DUT (°C)": self.device[seconds]}
            names = ("DUT", "SPRT") if trial.mishap("columns swapped", 0.08) else ("SPRT", "DUT")
            self._set(file=trial.csv("both.csv", seconds, columns), reference=names[0], device=names[1])
        else:
            if way.startswith("typed device") or way.endswith(("'s own file", "their own")):
                own = way.startswith(("reference", "two")) or (way.startswith("typed") and trial.happens("own", 0.4))
                self._file("reference", self._faulty(), trial.pick(2, 10, 30, 60), own)
            if way in RECORDED_DEVICE:
                self._file(
                    "device", self.device, self.interval_s, way not in ("typed reference", "reference's own file")
                )
        if way in TYPED_DEVICE and not self.setting.instant and trial.mishap("typing slip", 0.1):
            self.tables[trial.rng.integers(len(self.tables))]["device"][trial.rng.integers(4)] += trial.pick(-9, 1, 3)
        if way in TYPED_DEVICE and trial.mishap("row in °F", 0.05):
            self.tables[0]["device"] = [round(each * 1.8 + 32, 1) for each in self.tables[0]["device"]]

    def _set(self, **keys):
        for table in self.tables:
            table.update(keys)

    def _type(self, key, values, times=False):
        for table, moments in zip(self.tables, self.moments, strict=True):
            table[key] = values[moments].tolist()
            table |= {"times": [at(each) for each in moments]} if times else {}

    def _faulty(self):
        values, first = self.reference.copy(), self.trial.pick(*self.moments)[0] + self.trial.rng.integers(-300, 100)
        if self.trial.mishap("reference drops out", 0.1):
            values[first : first + self.trial.pick(40, 200, 900)] = np.nan
        if self.trial.mishap("reference disturbed", 0.1):
            values[first : first + 90] += self.trial.pick(0.3, -2.0)
        return values

    def _sampling(self, interval_s):
        trial, count = self.trial, len(self.reference)
        seconds = np.arange(trial.rng.integers(interval_s), count, interval_s)
        if trial.happens("rate changes", 0.2):
            change = trial.pick(*self.moments)[0] - trial.rng.integers(400)
            seconds = np.concatenate([seconds[seconds < change], np.arange(change, count, trial.pick(5, 20, 60))])
        if trial.happens("starts late", 0.2):
            seconds = seconds[seconds > self.moments[0][0] - 780 - 11 * self.setting.tau_s * trial.sound / 2]
        if trial.mishap("ends early", 0.08):
            seconds = seconds[seconds < self.moments[-1][0] + trial.rng.integers(-1500, 100)]
        if trial.mishap("records lost", 0.08):
            seconds = seconds[np.abs(seconds - trial.pick(*self.moments)[1]) > trial.pick(100, 400)]
        seconds = seconds if len(seconds) else np.array([0, interval_s])
        return np.sort(np.append(seconds, seconds[::3])) if trial.happens("rows repeated", 0.05) else seconds

    def _file(self, key, values, interval_s, own):
        trial, seconds = self.trial, self._sampling(interval_s)
        ahead_s = trial.pick(-1, 1) * trial.pick(45, 1200, 3600, 28800) * (own and trial.happens("clock given", 0.5))
        unknown_s = 0
        if key == "device" and trial.mishap("clock unknown", 0.2):
            unknown_s = trial.pick(-1, 1) * trial.pick(90, 300, 1200, 3600, 28800)
        header, values = "T (°C)", values[seconds]
        if key == "device" and trial.mishap("unmarked °F", 0.05):
            header, values = "T", np.round(values * 1.8 + 32, 3)
        name = trial.csv(f"{key}.csv", seconds, {header: values}, ahead_s + unknown_s)
        source = {"file": name, "channel": 2} | ({"clock_offset": -int(ahead_s)} if ahead_s else {})
        self._set(**({key: source} if own else {"file": name, key: 2}))
