"""Every way of giving an alarm's trips to a job."""

from dataclasses import dataclass

import numpy as np

from tests.mishaps import alarm_rig, bath
from tests.mishaps.trial import at

TYPED = ("typed trips", "typed trips in ohms")
PRESSED = ("key presses", "key presses, own file")
TWO_FILES = ("contact in the table's file", "contact's own file", "a file for each")
CONTACT = ("one file", "one file", "reference's file holds the contact", "timed edges", *TWO_FILES)


@dataclass
class Giving:
    """`is_on` is what a technician hears, and `closed` the contact. Both begin `zero_s` into the day's work."""

    trial: object
    name: str
    zero_s: int
    celsius: np.ndarray
    is_on: np.ndarray
    closed: np.ndarray
    ramps: list
    shortest_s: int  # of the signal's pulses

    def tables(self, way):
        if way in TYPED:
            return self._typed(way)
        table = self._pressed(way) if way in PRESSED else self._contact(way)
        if self.trial.happens("a table for each ramp", 0.25):
            cuts = [max(ramp.start_s - 200, 0) for ramp in self.ramps] + [self.ramps[-1].back_s + 100]
            return [self._window(table, *cuts[n : n + 2]) for n in range(len(self.ramps))]
        if self.trial.mishap("one ramp named twice", 0.04):
            return [self._window(table, 0, self.ramps[0].back_s + more_s) for more_s in (0, 90)]
        return [table]

    def _window(self, table, start_s, end_s):
        start, end = at(self.zero_s + start_s), at(self.zero_s + end_s)
        times = {"times": [each for each in table["times"] if start < each < end]} if "times" in table else {}
        return table | {"start": start, "end": end} | times

    def _noticed_s(self, bound_s):
        heard = [ramp.start_s + np.flatnonzero(self.is_on[ramp.start_s : ramp.back_s]) for ramp in self.ramps]
        return [int(each[0] + self.trial.rng.uniform(0, bound_s)) for each in heard if len(each)]

    def _typed(self, way):
        trial, seconds = self.trial, self._noticed_s(2)
        table = {} if seconds else {"tripped": False}
        seconds = seconds or [ramp.end_s for ramp in self.ramps]
        celsius = np.round(self.celsius[seconds], 3)
        if trial.mishap("slip in a trip", 0.15):
            celsius[-1] += trial.pick(-9, -1, 0.6, 1, 3)
        elif abs(celsius[0]) > 3 and trial.mishap("sign left off", 0.1):
            celsius = -celsius
        if trial.happens("trips' times", 0.4):
            table["times"] = [at(self.zero_s + each) for each in seconds]
        key, values = ("reference_ohms", bath.sprt_ohms(trial, celsius)) if "ohms" in way else ("reference", celsius)
        return [table | {key: np.round(values, 5).tolist()}]

    def _pressed(self, way):
        trial, bound_s = self.trial, self.trial.pick(2, 2, 10)
        seconds = self._noticed_s(bound_s)
        if seconds and trial.mishap("stray press", 0.1):
            seconds.insert(0, seconds[0] - trial.pick(1, 100, 400))
        source = self._file("sprt", {"T (°C)": self._read()}, self._sampling(), own="own" in way)
        table = {"reference": source} if "own" in way else {"file": source["file"], "reference": 2}
        return (
            table
            | {"times": [at(self.zero_s + each) for each in seconds]}
            | ({"timing_bound": 10} if bound_s > 2 else {})
        )

    def _contact(self, way):
        trial = self.trial
        if way == "timed edges":
            return self._recording()
        levels = np.where(self.closed, *trial.pick((1, 0), (1, 0), (4.97, 0.02))).astype(float)
        if trial.mishap("contact's cells blank", 0.05):
            levels[self._near_trip()] = np.nan
        if way not in TWO_FILES:
            columns, own = {"T (°C)": self._read(), "relay": levels}, way != "one file"
            source = self._file("both", columns, self._sampling(of_contact=True), own=own)
            return {"contact": "relay"} | ({"reference": source} if own else {"file": source["file"], "reference": "T"})
        seconds, unknown_s = self._sampling(), 0
        theirs = self._sampling(of_contact=True)
        if trial.mishap("contact's clock unknown", 0.25):
            # Files that were not started and stopped together cannot show a few minutes: see the manual's limits.
            unknown_s = trial.pick(-1, 1) * trial.pick(90, 150, 300, 600, 1200, 3600, 28800)
            theirs = seconds if abs(unknown_s) < 1200 else theirs
        own = way != "contact's own file", way != "contact in the table's file"
        reference = self._file("sprt", {"T (°C)": self._read()}, seconds, own=own[0], may_set=not unknown_s)
        contact = self._file("relay", {"relay": levels}, theirs, own=own[1], may_set=not unknown_s, unknown_s=unknown_s)
        table = {"reference": reference if own[0] else 2, "contact": contact if own[1] else "relay"}
        return table | ({} if all(own) else {"file": (contact if own[0] else reference)["file"]})

    def _recording(self):
        trial, seconds, edges = self.trial, self._sampling(one_pace=True), alarm_rig.edges(self.closed)
        first = [(0, bool(self.closed[seconds[0]]))]
        edges = [(self.zero_s + each, closed) for each, closed in edges if each > seconds[0]]
        if edges and trial.mishap("edge lost", 0.15):
            del edges[trial.rng.integers(min(len(edges), 3))]
        ohms = bath.sprt_ohms(trial, self._read()[seconds])
        name = trial.tcal(f"{self.name}.tcal", seconds + self.zero_s, [ohms], "sprt", first + edges)
        return {"file": name, "reference": "P1", "contact": "C1"}

    def _near_trip(self):
        first = self.trial.pick(*self._noticed_s(0) or [self.ramps[0].end_s]) - self.trial.rng.integers(5, 200)
        return slice(first, first + self.trial.pick(30, 120, 400))

    def _read(self):
        trial = self.trial
        values = np.round(self.celsius + trial.rng.normal(0, trial.pick(0, 0.001, 0.004), len(self.celsius)), 4)
        if trial.mishap("SPRT drops out", 0.04):
            values[self._near_trip()] = np.nan
        if trial.mishap("SPRT lifted", 0.04):
            values[self._near_trip()] += trial.pick(0.4, -0.4, 2.0)
        if trial.mishap("readout freezes", 0.04):
            part = self._near_trip()
            values[part] = values[part.start]
        return values

    def _sampling(self, of_contact=False, one_pace=False):
        trial, count = self.trial, len(self.celsius)
        interval_s = trial.pick(5, 10, 10, 30, 60)
        if of_contact:
            interval_s = min(interval_s, self.shortest_s)
        if trial.mishap("coarse records", 0.06):
            interval_s = trial.pick(17, 120, 300)
        seconds = np.arange(trial.rng.integers(min(interval_s, 30)), count, interval_s)
        if not one_pace and trial.happens("pace changes", 0.15):
            change = trial.pick(*self.ramps).end_s - trial.rng.integers(600)
            seconds = np.concatenate([seconds[seconds < change], np.arange(change, count, min(5, interval_s))])
        if trial.happens("file starts in the hold", 0.2):
            seconds = seconds[seconds > self.ramps[0].start_s - 150]
        if trial.mishap("file starts late", 0.05):
            seconds = seconds[seconds > self._near_trip().stop]
        if trial.mishap("file ends early", 0.05):
            seconds = seconds[: max(np.searchsorted(seconds, self._near_trip().stop), 4)]
        if trial.mishap("rows lost", 0.04):
            part = self._near_trip()
            seconds = seconds[(seconds < part.start) | (seconds > part.stop)]
        return seconds if len(seconds) > 3 else np.arange(0, count, interval_s)

    def _file(self, name, columns, seconds, *, own, may_set=True, unknown_s=0):
        trial = self.trial
        ahead_s = trial.pick(-3600, -90, 150, 28800) * (own and may_set and trial.happens("offset given", 0.5))
        columns = {header: values[seconds] for header, values in columns.items()}
        file = trial.csv(f"{self.name}-{name}.csv", seconds + self.zero_s, columns, ahead_s + unknown_s)
        return {"file": file, "channel": 2} | ({"clock_offset": -int(ahead_s)} if ahead_s else {})
