"""Annex B of JJF 1308: the temperatures and pressure in a sterilizer's chamber, for each load."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from thermocal.recordings.series import Floats
from thermocal.reduction.continuity import check_sampling, check_stretch
from thermocal.reduction.evidence import Cell, Plot, Span, Table
from thermocal.reduction.readings import Meter
from thermocal.reduction.results import Limit
from thermocal.reduction.rounding import EXACT_PLACES, fixed, plain
from thermocal.reduction.tracks import Track, holes, interval_s, runs
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.autoclave import plateaus, pressure
from thermocal.specifications.autoclave.cycles import REFERENCE_INTERVAL_S
from thermocal.specifications.autoclave.job import Distribution
from thermocal.wording import say, verbatim

FLUCTUATION, UNIFORMITY, BAND_C = Limit.either_side(1.0), Limit(high=2.0), 3.0  # table 1
RUNS = 3  # B.3.4
PROBES = {"empty": 2, "small": 3, "full": 3}  # B.3.4 leaves the empty chamber's open, but a spread needs two.
_CLAUSE = "B.3.4"
_PAUSE_S = 60.0
_LETHAL_C = 10.0  # Records this far below the temperature still add to F0, so faults and gaps there count.


def reduce(sheet: Worksheet, tables: Sequence[Distribution], level: float) -> None:
    counts: Counter[str] = Counter()
    seen: Counter[bytes] = Counter()
    for number, table in enumerate(tables, 1):
        key = f"distribution[{number}]"
        tracks = {
            name: each.narrowed()
            for name, each in Meter(sheet, "reference").tracks(f"{key}.probes", table, table.probes).items()
        }
        hottest = np.fmax.reduce([track.celsius for track in tracks.values()])
        for cycle in plateaus.chosen(sheet, key, next(iter(tracks.values())), hottest, level, table.cycle):
            counts[table.load] += 1
            seen[hottest[cycle.whole].tobytes()] += 1
            cut = {name: track.take(cycle.whole) for name, track in tracks.items()}
            _Run(sheet, key, table, level, cut, counts[table.load]).reduce()
    if any(count > 1 for count in seen.values()):
        sheet.warn(say("autoclave.same-records"))
    for load, count in counts.items():
        if count < RUNS:
            sheet.deviate(
                "too-few-cycles", _CLAUSE, say("autoclave.too-few-runs", load=say(f"autoclave.{load}"), found=count)
            )


def lethality_minutes(seconds: Floats, celsius: Floats, reference_celsius: float, z: float) -> float:
    """F0 by trapezoids. A missing reading earns nothing, and neither does a pause in the records."""
    rates, steps_s = np.nan_to_num(10 ** np.minimum((celsius - reference_celsius) / z, 30)), np.diff(seconds)
    means = np.where(steps_s > max(_PAUSE_S, 3 * interval_s(seconds)), 0, (rates[:-1] + rates[1:]) / 2)
    return float(means @ steps_s / 60)


class _Run:
    """One cycle. Its window runs from the first to the last record with every probe at or above the temperature."""

    def __init__(
        self, sheet: Worksheet, key: str, table: Distribution, level: float, tracks: dict[str, Track], number: int
    ) -> None:
        self._sheet, self._key, self._table, self._level, self._all = sheet, key, table, level, tracks
        self._tags: dict[str, str | int] = {"load": table.load, "run": number}
        self._name = say("autoclave.run", load=say(f"autoclave.{table.load}"), number=number)
        self._tracks = {name: track for name, track in tracks.items() if np.isfinite(track.celsius).any()}
        self._base = next(iter(self._tracks.values()))
        self._celsius = np.array([track.celsius for track in self._tracks.values()])
        hot = np.flatnonzero((self._celsius >= level).all(axis=0))
        if not len(hot):
            name, peak = min(zip(self._tracks, np.nanmax(self._celsius, axis=1), strict=True), key=lambda each: each[1])
            cause = say(
                "autoclave.no-window", file=self._base.file, at=plain(level), channel=name, highest=fixed(peak, 2)
            )
            raise sheet.error(f"{key}.probes", cause)
        self._window = slice(int(hot[0]), int(hot[-1]) + 1)
        reached = runs(np.fmax.reduce(self._celsius) >= level)
        self._arrival = max(first for first, _ in reached if first <= hot[0])

    def reduce(self) -> None:
        seconds = self._base.seconds
        start_s, end_s = seconds[self._window][[0, -1]]
        self._add("equilibration_time", start_s - seconds[self._arrival], 0, "s")
        self._add("holding_time", self._holding_s(), 0, "s")
        self._add("plateau_time", end_s - seconds[self._arrival], 0, "s")
        self._spread(self._celsius[:, self._window])
        table = self._table
        f0 = [lethality_minutes(seconds, probe, table.f0_temperature, table.z) for probe in self._celsius]
        self._add("f0", min(f0), 1, "min")
        self._check()
        traces = [track.trace(label=verbatim(name)) for name, track in self._tracks.items()]
        differences = None
        if table.pressure is not None:
            chamber = pressure.Chamber(self._sheet, f"{self._key}.pressure", self._base, table.pressure)
            differences = chamber.reduce(self._celsius, self._window, self._level, self._tags)
            traces.append(chamber.trace)
        band = Span(self._sheet.say("quantities.band"), "value", self._level, self._level + BAND_C)
        spans = [band, Span(say("record.window"), "time", start_s, end_s)]
        self._sheet.evidence += [
            self._probe_table(f0, differences),
            Plot(self._name, self._base.origin, traces, spans),
        ]

    def _add(self, quantity: str, value: float, places: int, unit: str = "°C", limit: Limit | None = None) -> None:
        self._sheet.add(quantity, self._level, value, places, unit=unit, limit=limit, tags=self._tags)

    def _in_band(self, celsius: Floats) -> NDArray[np.bool_]:
        return (celsius >= self._level) & (np.round(celsius - self._level, EXACT_PLACES) <= BAND_C)

    def _holding_s(self) -> float:
        """3.4: the longest stretch with every probe in the band. A gap breaks it, as nobody knows what it hid."""
        seconds, longest = self._base.seconds, 0.0
        for first, last in runs(np.logical_and.reduce(self._in_band(self._celsius))):
            gaps = holes(self._base, seconds[first], seconds[last])
            ends = np.array([seconds[first], *(end for gap in gaps for end in gap), seconds[last]])
            longest = max(longest, float((ends[1::2] - ends[::2]).max()))
        return longest

    def _spread(self, celsius: Floats) -> None:
        """B.3.5 to B.3.7."""
        from_means = np.abs(celsius - np.nanmean(celsius, axis=1, keepdims=True))
        self._add("fluctuation", np.nanmax(from_means), 1, limit=FLUCTUATION)
        if len(celsius) > 1:
            self._add("uniformity", np.nanmax(np.fmax.reduce(celsius) - np.fmin.reduce(celsius)), 1, limit=UNIFORMITY)
        holds, above = bool(self._in_band(celsius[np.isfinite(celsius)]).all()), np.nanmax(celsius) - self._level
        self._sheet.add("band", self._level, above, 1, limit=Limit(high=BAND_C), holds=holds, tags=self._tags)
        # In these two cases the printed figure alone would look within its limit.
        if round(above, EXACT_PLACES) > BAND_C >= float(fixed(above, 1).text):
            message = say("autoclave.above-band", run=self._name, found=fixed(self._level + above, 3))
            self._sheet.deviate("above-band", "B.3.7", message)
        if (lowest := np.nanmin(celsius)) < self._level:
            message = say("autoclave.below-band", run=self._name, found=fixed(lowest, 2), at=plain(self._level))
            self._sheet.deviate("below-band", "B.3.7", message)

    def _check(self) -> None:
        sheet, seconds, wanted = self._sheet, self._base.seconds, PROBES[self._table.load]
        lethal = np.flatnonzero(np.fmax.reduce(self._celsius) >= self._level - _LETHAL_C)
        around = seconds[max(lethal[0] - 1, 0) : lethal[-1] + 2]
        check_stretch(sheet, list(self._all.values()), around[0], around[-1], _CLAUSE)
        plateau = seconds[max(self._arrival - 1, 0) : self._window.stop + 1]
        check_sampling(sheet, self._base.file, plateau, REFERENCE_INTERVAL_S, "6.2.2")
        if len(self._tracks) < wanted:
            message = say("autoclave.too-few-probes", run=self._name, found=len(self._tracks), wanted=wanted)
            sheet.deviate("too-few-probes", _CLAUSE, message)
        if self._arrival == 0 or self._window.stop == len(seconds):
            sheet.deviate("incomplete-cycle", _CLAUSE, say("autoclave.incomplete", run=self._name))

    def _probe_table(self, f0: Sequence[float], differences: Floats | None) -> Table:
        keys = [
            "probe",
            "arrival",
            "lowest",
            "highest",
            "mean",
            "f0",
            *(["saturation"] if differences is not None else []),
        ]
        rows: list[list[Cell]] = []
        for index, (name, track) in enumerate(self._tracks.items()):
            held = track.celsius[self._window]
            arrived = self._arrival + int(np.argmax(track.celsius[self._arrival :] >= self._level))
            figures = [np.nanmin(held), np.nanmax(held), float(np.nanmean(held)), f0[index]]
            figures += [] if differences is None else [differences[index]]
            rows.append([name, track.when(track.seconds[arrived]), *(fixed(each, 2) for each in figures)])
        table = self._table
        titles = [say(f"autoclave.{key}", base=plain(table.f0_temperature), z=plain(table.z)) for key in keys]
        return Table(self._name, titles, rows)
