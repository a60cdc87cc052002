"""A sterilizer's own thermometer beside the reference, with every way of giving their readings."""

import numpy as np

from tests.mishaps import sterilizer
from tests.mishaps.trial import at, lagged, shown
from thermocal.sensors import iec60751

TYPED_DEVICE = ("all typed", "typed device", "typed device, no times", "typed device, own recording")
RECORDED_DEVICE = ("one file", "one file", "device's own file", "reference's own file", "two files of their own")
TYPED_REFERENCE = ("typed reference", "typed reference, no times")
CORRECTION_C = -0.04  # of the standard in lab.toml


def read(trial, celsius):
    """As the reference logger has it: corrected as its certificate says, but not perfectly."""
    noise_c = trial.pick(0.0, 0.01, 0.01)
    return shown(
        celsius - CORRECTION_C + trial.rng.uniform(-0.02, 0.02) + trial.rng.normal(0, noise_c, len(celsius)), 0.01
    )


class Display:
    def __init__(self, trial, programme):
        self._trial, self._phases, rng = trial, programme.phases, trial.rng
        resolution = trial.job["device"]["resolution"] = trial.pick(0.1, 0.1, 0.1, 0.5, 1.0)
        error_c = rng.uniform(-0.5, 0.5) * (6 if trial.happens("failing device", 0.25) else 1)
        is_slow = resolution == 0.1 and trial.mishap("slow display", 0.08)
        lag_s = rng.uniform(30, 50) if is_slow else trial.pick(0.1, 2, 6)
        sensor = lagged(programme.steam, lag_s) + error_c - programme.dry * rng.uniform(0, 3)
        self._device = shown(sensor + rng.normal(0, 0.02, len(sensor)), resolution)
        self._reference = read(trial, programme.steam)
        self._plateaus = [self._plateau(programme, phase) for phase in self._phases]
        errors = [(sensor - programme.steam)[first:last].mean() for first, last in self._plateaus]
        trial.truth("indication_error", np.mean(errors))

    def _plateau(self, programme, phase):
        hot = phase.comes_up + np.flatnonzero(programme.steam[phase.comes_up : phase.exhausts + 60] >= programme.level)
        is_held = len(hot) and hot[0] <= phase.signals + 5 and hot[-1] >= phase.exhausts - 5
        return (hot[0], hot[-1]) if is_held else (phase.signals, phase.exhausts)

    def tables(self):
        trial = self._trial
        way = trial.way(*TYPED_DEVICE, *RECORDED_DEVICE, *TYPED_REFERENCE)
        self._tables, self._joined = [{}, {}, {}], way != "all typed" and trial.happens("cycles in one file", 0.3)
        if way == "one file":
            self._one_file()
        else:
            self._give_reference(way)
            self._give_device(way)
        if self._joined and way in RECORDED_DEVICE and trial.happens("one table", 0.5):
            return self._tables[:1]
        if self._joined and way not in ("typed device", "typed device, own recording", "typed reference"):
            for number, table in enumerate(self._tables, 1):
                table["cycle"] = number
        if trial.mishap("a cycle twice", 0.05):
            self._tables[2] = self._tables[0]
        return self._tables

    def _give_reference(self, way):
        trial = self._trial
        if way == "all typed" or way in TYPED_REFERENCE:
            self._type("reference", self._reference, trial.pick(10, 15), times=way == "typed reference")
            return
        values = sterilizer.spoiled(trial, self._phases, self._reference, "reference")
        if way == "typed device, own recording":
            ohms = iec60751.Prt().ohms(np.clip(values, 0, 450))
            seconds = [np.arange(each.begins + -each.begins % 10, each.ends, 10) for each in self._phases]
            for table, name in zip(
                self._tables,
                self._files("run", seconds, lambda n, s: trial.tcal(f"{n}.tcal", s, [ohms[s]])),
                strict=True,
            ):
                table |= {"file": name, "reference": "P1"}
            return
        own = way.startswith(("reference", "two")) or (way in TYPED_DEVICE and trial.happens("own file", 0.3))
        seconds = sterilizer.sampling(trial, self._phases, trial.pick(2, 5, 10, 15))
        self._file("reference", values, seconds, own, may_differ=way == "reference's own file")

    def _give_device(self, way):
        trial = self._trial
        if way in TYPED_DEVICE:
            every_s = trial.pick(90, 300) if way != "all typed" and trial.mishap("few readings", 0.1) else 30
            timed = way in TYPED_DEVICE[1::2] or (way == "all typed" and trial.happens("times", 0.3))
            self._type("device", self._device, every_s, times=timed)
            if trial.mishap("typing slip", 0.08):
                readings = trial.pick(*self._tables)["device"]
                readings[trial.rng.integers(len(readings))] += trial.pick(-9, 1, 3)
            return
        values = sterilizer.spoiled(trial, self._phases, self._device, "display")
        seconds = sterilizer.sampling(trial, self._phases, trial.pick(5, 15, 30, 60), (30, 60))
        if way in RECORDED_DEVICE and trial.happens("log of the hot part", 0.3):
            lead_s, tail_s = trial.pick(0, 20, 60), trial.pick(0, 30, 300)
            hot = zip(seconds, self._phases, strict=True)
            seconds = [
                each[(each >= phase.signals - lead_s) & (each <= phase.exhausts + tail_s)] for each, phase in hot
            ]
        own = way in ("device's own file", "two files of their own") or (way in TYPED_REFERENCE and trial.pick(0, 1))
        self._file("device", values, seconds, own, may_differ=way in RECORDED_DEVICE and own)

    def _one_file(self):
        trial = self._trial
        columns = {"drain (°C)": sterilizer.spoiled(trial, self._phases, self._reference, "reference")}
        columns["display (°C)"] = sterilizer.spoiled(trial, self._phases, self._device, "display")
        names = ["drain", "display"]
        # Only its noise tells a reference from a display, and a curve without any could be either.
        if np.std(np.diff(self._reference[slice(*self._plateaus[0])][-60:], 2)) > 0.02 and trial.mishap("swapped", 0.1):
            names.reverse()
        seconds = sterilizer.sampling(trial, self._phases, trial.pick(2, 5, 10, 15))
        files = self._files(
            "both", seconds, lambda n, s: trial.csv(f"{n}.csv", s, {k: v[s] for k, v in columns.items()})
        )
        for table, file in zip(self._tables, files, strict=True):
            table |= {"file": file, "reference": names[0], "device": names[1]}

    def _files(self, stem, seconds, write):
        if self._joined:
            return [write(stem, np.concatenate(seconds))] * 3
        return [write(f"{stem}{number}", each) for number, each in enumerate(seconds, 1)]

    def _file(self, key, values, seconds, own, may_differ):
        trial, header, ahead_s, told = self._trial, "T (°C)", 0, {}
        if own and trial.happens("clock given", 0.35):
            ahead_s = trial.pick(-1, 1) * trial.pick(45, 1200, 28800)
            told = {"clock_offset": -ahead_s + trial.pick(-100, 100) * trial.mishap("offset wrong", 0.2)}
        elif may_differ and not any("clock_offset" in str(each) for each in self._tables):
            ahead_s = trial.pick(-1, 1) * trial.pick(20, 90, 437, 28800) * trial.happens("clock unknown", 0.5)
        if key == "device" and trial.mishap("unmarked °F", 0.03):
            header, values = "T", np.round(values * 1.8 + 32, 3)
        names = self._files(key, seconds, lambda n, s: trial.csv(f"{n}.csv", s, {header: values[s]}, ahead_s))
        for table, name in zip(self._tables, names, strict=True):
            table |= {key: {"file": name, "channel": 2, **told}} if own else {"file": name, key: 2}

    def _type(self, key, values, every_s, times):
        """A display is read from the sterilizer's signal, and a reference copied from its first hot record."""
        trial = self._trial
        before = trial.pick(1, 2, 4) * trial.happens("heat-up typed", 0.25)
        after = trial.pick(1, 2) * trial.happens("exhaust typed", 0.15)
        ahead_s = trial.pick(-180, -60, 60, 180, 28800) * (times and trial.mishap("typed clock off", 0.25))
        for table, phase, (first, last) in zip(self._tables, self._phases, self._plateaus, strict=True):
            start = (
                first + trial.rng.integers(every_s) if key == "reference" else phase.signals + trial.rng.integers(10)
            )
            seconds = np.arange(max(start - before * every_s, phase.comes_up), last + after * every_s + 1, every_s)
            table[key] = values[seconds].tolist()
            table |= {"times": [at(each + ahead_s) for each in seconds]} if times else {}
