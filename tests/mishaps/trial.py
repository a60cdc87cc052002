"""One drawn job: its files, what befell it, the truth, and how the reduction fared against that truth."""

import tomllib
from collections import Counter
from dataclasses import dataclass
from datetime import timedelta

import numpy as np
import tomlkit

from tests.procedures.support import DATA
from tests.tcal import support as tcal
from thermocal import procedures
from thermocal.errors import InputError

START = tcal.START.replace(tzinfo=None)  # when a scene's seconds are 0


def at(seconds):
    return START + timedelta(seconds=round(float(seconds), 3))


def shown(celsius, resolution):
    """As a display has it."""
    return np.round(np.round(np.asarray(celsius) / resolution) * resolution, 6)


def lagged(celsius, tau_s, step_s=1.0):
    """What a first-order sensor makes of a course that has a value every `step_s`."""
    kept, value, out = np.exp(-step_s / tau_s), celsius[0], np.empty(len(celsius))
    for index, mean in enumerate(((celsius + np.roll(celsius, 1)) / 2).tolist()):
        out[index] = value = mean + (value - mean) * kept if index else value
    return out


@dataclass(frozen=True)
class Outcome:
    kind: str  # right, flagged, refused; or the two that must not be: silent, false
    detail: str = ""


class Trial:
    """A scene fills in `job`, may change `lab`, and says the `truth`. It never asks the code under test."""

    def __init__(self, folder, case, seed):
        self.folder, self.rng = folder, np.random.default_rng(seed)
        made_up = tomllib.loads((DATA / case / "job.toml").read_text(encoding="utf-8"))
        common = ("format", "procedure", "certificate", "customer", "device", "environment", "standards")
        self.job = {key: made_up[key] for key in common}
        self.lab = tomllib.loads((DATA / "lab.toml").read_text(encoding="utf-8"))
        self.story, self.sound, self._truths = [], True, []
        self.extras = set()  # the quantities that may be left out, but must be right if they are all given
        self._unlucky = self.rng.random() < 0.55

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def way(self, *choices):
        """One of several sound ways of doing something."""
        self.story.append(self.pick(*choices))
        return self.story[-1]

    def happens(self, name, chance):
        """Something untidy that leaves the run sound: it must get its right figures and no deviation."""
        happened = self.rng.random() < chance
        self.story += [name] * happened
        return happened

    def mishap(self, name, chance):
        """Something after which a deviation or a refusal is as good as the right figures."""
        happened = self._unlucky and self.happens(name.upper(), chance)
        self.sound &= not happened
        return happened

    def truth(self, quantity, value, within=None):
        """The next result of this quantity; None for no figure. `within` is for one that has no U."""
        self._truths.append((quantity, value, within))

    def csv(self, name, seconds, columns, ahead_s=0.0):
        """A file whose clock is `ahead_s` fast. NaN is a blank cell."""
        stamps = np.datetime64(START) + np.round((np.asarray(seconds) + ahead_s) * 1000).astype("timedelta64[ms]")
        unit = "s" if not ((np.asarray(seconds) + ahead_s) % 1).any() else "ms"
        cells = [np.char.replace(np.datetime_as_string(stamps, unit), "T", " ").tolist()]
        cells += [["" if each != each else f"{each:.10g}" for each in np.asarray(c).tolist()] for c in columns.values()]
        lines = [",".join(["time", *columns]), *map(",".join, zip(*cells, strict=True))]
        (self.folder / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return name

    def tcal(self, name, seconds, ohms, sensor="pt100", edges=None):
        """Our own recording, with a row of `ohms` for each of P1, P2 and so on. `edges` are (seconds, closed) of C1."""
        probes, standard_ohms = [(sensor, {})] * len(ohms), {"pt100": 100, "sprt": 25}[sensor]
        run = tcal.Run(probes, ["C1"] if edges else (), float(np.median(np.diff(seconds))), simulated=True)
        codes = np.where(np.isnan(ohms), tcal.OPEN, np.round(np.asarray(ohms) / standard_ohms * tcal.STANDARD))
        waiting = list(edges or ())
        if waiting:
            run.edge(0, waiting.pop(0)[1], flags=1)  # as it was at the start
        for second, row in zip(seconds, codes.astype(int).T.tolist(), strict=True):
            while waiting and waiting[0][0] <= second:
                run.edge(*waiting.pop(0))
            run.scan(second, (*row, tcal.STANDARD))
        (self.folder / name).write_bytes(run.end(seconds[-1]).data())
        return name

    def judge(self):
        for name, tables in (("job.toml", self.job), ("lab.toml", self.lab)):
            (self.folder / name).write_text(tomlkit.dumps(tables), encoding="utf-8")
        try:
            found = procedures.reduce(procedures.load(self.folder)).to_json()
        except InputError as error:
            return Outcome("false" if self.sound else "refused", error.text.en)
        if found["deviations"]:
            return Outcome("false" if self.sound else "flagged", " ".join(d["message"] for d in found["deviations"]))
        wrong = list(self._wrong(found))
        return Outcome("silent", "; ".join(wrong)) if wrong else Outcome("right")

    def _wrong(self, found):
        seen = Counter()
        for quantity, value, within in self._truths:
            if quantity == "verdict":
                yield from [f"verdict {found['verdict']}, not {value}"] * (found["verdict"] != value)
                continue
            results = [each for each in found["results"] if each["quantity"] == quantity]
            seen[quantity] += 1
            if len(results) != sum(each[0] == quantity for each in self._truths):
                yield from [f"{len(results)} results of {quantity}"] * (quantity not in self.extras)
                continue
            result = results[seen[quantity] - 1]
            allowed = float(result["U_reported"] or within or 0)
            if (value is None) != (result["value"] is None) or (
                value is not None and abs(result["value"] - value) > allowed + 1e-9
            ):
                yield f"{quantity} {seen[quantity]}: {result['value']} ± {allowed}, truth {value}"
