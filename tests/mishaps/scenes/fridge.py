"""A refrigerator under a thermostat, its probes and its display, given in every way.

The truth is what the same fridge, undisturbed and rightly probed, gives at the sixteen marks.
"""

import numpy as np

from tests.mishaps import cabinet
from tests.mishaps.cabinet import FIRST_S, MARKS
from tests.mishaps.trial import at, shown

CASE = "fridge-five-probes"
TYPED_PROBES = ("all typed", "typed probes, display in the file", "typed probes, display's own file")
RECORDED_PROBES = ("typed display", "typed display", "one file", "display's own file", "own recording", "no display")


def draw(trial):
    rng, job = trial.rng, trial.job
    way, count = trial.way(*TYPED_PROBES, *RECORDED_PROBES), trial.pick(5, 5, 9)
    setpoint, resolution = trial.pick(4.0, 5.0), trial.pick(0.1, 0.1, 0.1, 0.5)
    job["device"] |= {"volume": 0.3 if count == 5 else 1.2, "resolution": resolution}
    before_s, after_s = (0, 0) if way in TYPED_PROBES else _extent(trial)
    fridge = cabinet.Cabinet(trial, setpoint, count, before_s, after_s)
    air, display = fridge.disturbed()
    display = shown(display, resolution)
    if trial.mishap("display glitch", 0.03):
        display[trial.pick(*MARKS) + np.arange(-25, 26)] = -trial.pick(0.0, 1.0, 10.0) - 2 * fridge.half_c // 1
    noise_c = trial.pick(0, 0.005, 0.01, 0.02)
    read = cabinet.probed(trial, air + rng.normal(0, noise_c, air.shape), fridge)
    names = [f"P{number}" for number in range(1, count + 1)]
    read = _uncorrected(trial, names, read, way)
    job["setpoint"] = setpoint + trial.pick(-14, 11, 36) * trial.mishap("wrong set point", 0.03)
    readings = job["readings"] = {"centre": names[count // 2]}
    marks = MARKS.copy()
    if way in TYPED_PROBES:
        marks = _schedule(trial, readings, marks, is_needed=way != "all typed")
        readings["probes"] = dict(zip(names, read[:, marks].tolist(), strict=True))
    else:
        marks = _record_probes(trial, way, dict(zip(names, read, strict=True)), display, (before_s, after_s))
    _give_display(trial, way, display, marks, fridge)
    _tell_truth(trial, fridge, setpoint, marks if trial.sound else MARKS, has_display=way != "no display")


def _extent(trial):
    """The seconds on record before the window, and after it."""
    if trial.happens("short file", 0.25):
        return 0, 0
    return 60 * trial.pick(5, 20, 45, 90, 150, 150), 60 * trial.pick(0, 0, 2, 20, 60)


def _uncorrected(trial, names, celsius, way):
    """The scanner's own errors: some corrected by its certificate, and the rest within its MPE."""
    scanner, errors = trial.lab["standards"]["scanner"], trial.rng.uniform(-0.05, 0.05, (len(names), 1))
    scanner["corrections"] = {}
    if trial.happens("corrections", 0.4):
        corrections = np.round(trial.rng.uniform(-0.4, 0.4, errors.shape), 2)
        prefix = "CH" * trial.mishap("corrections for other names", 0.1)
        scanner["corrections"] = {prefix + name: by for name, (by,) in zip(names, corrections.tolist(), strict=True)}
        errors -= corrections
    if trial.happens("scanner with U alone", 0.15):
        scanner["expanded_uncertainty"] = scanner.pop("mpe")
    return np.round(celsius + errors * ("ONE COLUMN TWICE" not in trial.story), 4 if way == "own recording" else 2)


def _schedule(trial, readings, marks, is_needed):
    """The job says when the readings were taken."""
    if trial.mishap("off schedule", 0.06):
        marks, told = FIRST_S + np.arange(16) * trial.pick(10, 30, 50), "times"
    else:
        told = trial.way("start", "end", "times", "start and end") if is_needed else trial.pick("times", "")
    if told == "times":
        readings["times"] = [at(each) for each in marks]
    readings |= {"start": at(marks[0])} if "start" in told else {}
    readings |= {"end": at(marks[-1])} if "end" in told else {}
    return marks


def _record_probes(trial, way, columns, display, extent):
    readings, (before_s, after_s) = trial.job["readings"], extent
    interval_s = trial.pick(120, 300) if trial.mishap("coarse sampling", 0.04) else trial.pick(10, 30, 60, 60)
    interval_s = max(interval_s, 30) if way == "own recording" or before_s > 3000 else interval_s
    seconds = np.arange(FIRST_S - before_s, MARKS[-1] + after_s + 1, interval_s)
    if before_s and way != "own recording" and trial.happens("rate changes", 0.15):
        change_s = FIRST_S + 60 * trial.pick(-4, 0, 6)
        slower = np.arange(change_s, FIRST_S - before_s - 1, -(120 if change_s <= FIRST_S else 60))
        seconds = np.union1d(slower, seconds[seconds >= change_s])
    if trial.mishap("ends early", 0.04):
        seconds = seconds[seconds < trial.pick(*MARKS[3:-1])]
    if trial.mishap("records lost", 0.04):
        seconds = seconds[np.abs(seconds - trial.pick(*MARKS[4:])) > trial.pick(40, 200)]
    if seconds[-1] - seconds[0] > 1800 and "typed" in way and trial.mishap("window not given", 0.1):
        marks = MARKS
    else:
        marks = _schedule(trial, readings, MARKS, is_needed=before_s > 0)
    readings["probes"] = list(columns)
    if way == "own recording":
        celsius = np.array(list(columns.values()))[:, seconds]
        ohms = 100 * (1 + 3.9083e-3 * celsius - 5.775e-7 * celsius**2)
        readings["file"] = trial.tcal("run.tcal", seconds, ohms)
        return marks
    is_fahrenheit = trial.mishap("unmarked °F", 0.03)
    table = {
        n if is_fahrenheit else f"{n} (°C)": c[seconds] * (1.8 if is_fahrenheit else 1) + 32 * is_fahrenheit
        for n, c in columns.items()
    }
    table |= {"Shown (°C)": display[seconds]} if way == "one file" else {}
    readings["file"] = trial.csv("scan.csv", seconds, table)
    return marks


def _give_display(trial, way, display, marks, fridge):
    readings = trial.job["readings"]
    if way == "one file":
        readings["display"] = readings["centre"] if trial.mishap("display is a probe", 0.1) else "Shown"
    elif way.endswith(" file"):
        _record_display(trial, way, display, fridge)
    elif way != "no display":
        readings["display"] = display[marks].tolist()
        if trial.mishap("typing slip", 0.05):
            readings["display"][trial.rng.integers(16)] += trial.pick(-9, 1, 45)
        if trial.mishap("display typed in °F", 0.02):
            readings["display"] = shown(display[marks] * 1.8 + 32, 0.1).tolist()


def _record_display(trial, way, display, fridge):
    readings, is_own = trial.job["readings"], "own" in way
    interval_s = trial.pick(120, 300, 600) if trial.mishap("slow display log", 0.1) else trial.pick(20, 60, 60)
    seconds = np.arange(FIRST_S - 7200 + trial.pick(0, 0, 10, 20), MARKS[-1] + 3600, interval_s)
    if trial.happens("display's rate changes", 0.2):
        seconds = np.union1d(seconds[seconds < FIRST_S + 400], np.arange(FIRST_S + 400, seconds[-1], 30))
    if trial.mishap("display log ends early", 0.06):
        seconds = seconds[seconds < FIRST_S + trial.pick(-600, 200, 700)]
    ahead_s = trial.pick(-1, 1) * trial.pick(45, 1200, 28800) * (is_own and trial.happens("clock given", 0.5))
    unknown_s = fridge.clock_error_s() if is_own and trial.mishap("clock unknown", 0.25) else 0
    name = trial.csv("display.csv", seconds, {"T (°C)": display[seconds]}, ahead_s + unknown_s)
    source = {"file": name, "channel": "T"} | ({"clock_offset": -int(ahead_s)} if ahead_s else {})
    readings |= {"display": source} if is_own else {"file": name, "display": "T"}


def _tell_truth(trial, fridge, setpoint, marks, has_display):
    air = fridge.air[:, marks]
    trial.truth("upper_deviation", air.max() - setpoint)
    trial.truth("lower_deviation", air.min() - setpoint)
    trial.truth("uniformity", np.ptp(air))
    trial.truth("fluctuation", np.ptp(air, axis=1).max())
    if has_display:
        display = shown(fridge.display[marks], trial.job["device"]["resolution"])
        trial.truth("display_error", display.mean() - air[len(air) // 2].mean())
