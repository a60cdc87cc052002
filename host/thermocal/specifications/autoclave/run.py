"""One run of annex B of JJF 1308: its times, temperatures and F0."""

from collections.abc import Callable, Sequence

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.budget import bounded
from thermocal.reduction.continuity import check_sampling, check_stretch, isolated
from thermocal.reduction.evidence import Cell, Plot, Span, Table
from thermocal.reduction.results import Limit, Result
from thermocal.reduction.rounding import EXACT_PLACES, fixed, plain
from thermocal.reduction.tracks import Track, holes, runs
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.autoclave import budgets, faults, lethality, phases, pressure, stays, windows
from thermocal.specifications.autoclave.job import Distribution
from thermocal.specifications.autoclave.phases import Cycle
from thermocal.specifications.autoclave.plateaus import REFERENCE_INTERVAL_S
from thermocal.specifications.autoclave.repeats import Footprint
from thermocal.specifications.autoclave.windows import BAND_C
from thermocal.wording import say, verbatim

FLUCTUATION, UNIFORMITY = Limit.either_side(1.0), Limit(high=2.0)  # table 1
PROBES = {"empty": 2, "small": 3, "full": 3}  # B.3.4 leaves the empty chamber's open, but a spread needs two.
CLAUSE = "B.3.4"
_UNRECORDED = 0.03  # Ours: the part of F0 that may lie beyond the ends of the recording.


class Run:
    def __init__(
        self,
        sheet: Worksheet,
        key: str,
        table: Distribution,
        level: float,
        tracks: dict[str, Track],
        cycle: Cycle,
        number: int,
    ) -> None:
        self._sheet, self._key, self.table, self._level, self._cycle = sheet, key, table, level, cycle
        self._tags: dict[str, str | int] = {"load": table.load, "run": number}
        self.name = say("autoclave.run", load=say(f"autoclave.{table.load}"), number=number)
        base, stay = next(iter(tracks.values())), cycle.stay
        own = (cycle.from_s <= base.seconds) & (base.seconds < cycle.until_s)
        self._all = {name: track.take(own) for name, track in tracks.items()}
        self._base = base.take(own)
        phase = self._base.between(stay.start_s, stay.end_s)
        live = [track.celsius for track in self._all.values() if np.isfinite(track.celsius[phase]).any()]
        self._window = windows.find(self._base.seconds, np.array(live), stay, level)
        held = self._window.records
        self._tracks = {name: track for name, track in self._all.items() if np.isfinite(track.celsius[held]).any()}
        self._celsius = np.array([track.celsius for track in self._tracks.values()])
        self._ends_s = float(self._base.seconds[held][0]), float(self._base.seconds[held][-1])
        self._means = stays.means(self._base.seconds[held], self._celsius[:, held])
        self.probes, self.span = len(self._tracks), phases.span(base, *self._ends_s)
        self.footprint = Footprint([track.take(phase) for track in self._tracks.values()])

    def reduce(self) -> None:
        sheet, table, window = self._sheet, self.table, self._window
        self._add_time("equilibration_time", window.arrival, window.together)
        sheet.add("holding_time", self._level, self._holding_s(), 0, unit="s", tags=self._tags)
        self._add_time("plateau_time", window.arrival, window.last)
        self._add_temperatures()
        f0 = [lethality.minutes(self._base.seconds, probe, table.f0_temperature, table.z) for probe in self._celsius]
        sheet.add("f0", self._level, min(f0), 1, unit="min", tags=self._tags)
        self._check_records(f0)
        self._check_probes()
        traces = [track.trace(label=verbatim(name)) for name, track in self._tracks.items()]
        differences = None
        if table.pressure is not None:
            chamber = pressure.Chamber(sheet, self._key, self._base, table.pressure, table.atmosphere)
            differences, trace = chamber.reduce(self._celsius, window.records, self._level, self._tags)
            traces.append(trace)
        elif table.atmosphere is not None:
            sheet.refuse(f"{self._key}.atmosphere", say("autoclave.not-gauge"))
        band = Span(sheet.say("quantities.band"), "value", self._level, self._level + BAND_C)
        spans = [band, Span(say("record.window"), "time", *self._ends_s)]
        sheet.evidence += [self._probe_table(f0, differences), Plot(self.name, self._base.origin, traces, spans)]

    def _add_time(self, quantity: str, first: int | None, last: int | None) -> None:
        sheet, seconds = self._sheet, self._base.seconds
        if first is None or last is None:
            at, note = plain(self._level, 1), say("autoclave.not-reached")
            sheet.results.append(Result(sheet.say, quantity, at, None, "s", note=note, tags=self._tags))
        else:
            sheet.add(quantity, self._level, max(seconds[last] - seconds[first], 0), 0, unit="s", tags=self._tags)

    def _holding_s(self) -> float:
        """3.4: the longest stretch with every probe in the band. A gap breaks it, as nobody knows what it hid."""
        seconds, longest, stay = self._base.seconds, 0.0, self._cycle.stay
        in_phase = (stay.start_s <= seconds) & (seconds <= stay.end_s)
        for first, last in runs(windows.in_band(self._celsius, self._level).all(axis=0) & in_phase):
            gaps = holes(self._base, seconds[first], seconds[last])
            ends = np.array([seconds[first], *(end for gap in gaps for end in gap), seconds[last]])
            longest = max(longest, float((ends[1::2] - ends[::2]).max()))
        return longest

    def _add_temperatures(self) -> None:
        """B.3.5 to B.3.7."""
        sheet, level, held = self._sheet, self._level, self._celsius[:, self._window.records]
        seconds, celsius = self._base.seconds, self._celsius
        self._add("fluctuation", lambda part: windows.fluctuation(seconds[part], celsius[:, part]), FLUCTUATION)
        if len(held) > 1:
            self._add("uniformity", lambda part: windows.uniformity(celsius[:, part]), UNIFORMITY)
        holds = self._window.together is not None and bool(windows.in_band(held[np.isfinite(held)], level).all())
        self._add("band", lambda part: float(np.nanmax(celsius[:, part])) - level, Limit(high=BAND_C), holds)
        # In these cases the printed figure alone would look within its limit.
        above, lowest = np.nanmax(held) - level, np.nanmin(held)
        if not holds and float(fixed(above, 1).text) <= BAND_C:
            sheet.note(say("autoclave.band-missed", run=self.name))
        if round(above, EXACT_PLACES) > BAND_C >= float(fixed(above, 1).text):
            message = say("autoclave.above-band", run=self.name, found=fixed(level + above, 3))
            sheet.deviate("above-band", "B.3.7", message)
        where = {"run": self.name, "at": plain(level)}
        if self._window.together is None:
            name, peak = min(zip(self._tracks, np.fmax.reduce(held, axis=1), strict=True), key=lambda each: each[1])
            sheet.deviate(
                "below-band", "B.3.7", say("autoclave.no-window", **where, channel=name, found=fixed(peak, 2))
            )
        elif lowest < level and not self._only_flickers(held):
            sheet.deviate("below-band", "B.3.7", say("autoclave.below-band", **where, found=fixed(lowest, 2)))

    def _only_flickers(self, held: Floats) -> bool:
        """A slow probe's noise takes it across the temperature more than once as it arrives."""
        seconds, coldest = self._base.seconds[self._window.records], np.fmin.reduce(held)
        is_early = seconds[coldest < self._level].max() - seconds[0] <= REFERENCE_INTERVAL_S
        return bool(is_early and np.nanmin(coldest) >= self._level - budgets.probe_c(self._sheet))

    def _add(self, quantity: str, figure: Callable[[slice], float], limit: Limit, holds: bool | None = None) -> None:
        sheet, held = self._sheet, self._celsius[:, self._window.records]
        edges_c = windows.edge_effect(figure, self._celsius, self._window, self._level, budgets.probe_c(sheet))
        terms = budgets.chamber(sheet, quantity, budgets.noise_u(held), [bounded("window_ends", edges_c)])
        value, mean_c = figure(self._window.records), float(self._means.mean())
        sheet.add(
            quantity, self._level, value, 1, terms=terms, limit=limit, holds=holds, tags=self._tags, actual=mean_c
        )

    def _check_records(self, f0: Sequence[float]) -> None:
        """Records well below the temperature still add to F0, so faults and gaps there count."""
        sheet, seconds, stay, table = self._sheet, self._base.seconds, self._cycle.stay, self.table
        lethal = np.flatnonzero(np.fmax.reduce(self._celsius) >= min(self._level, stay.hold_c) - stays.LEFT_C)
        around = seconds[max(lethal[0] - 1, 0) : lethal[-1] + 2]
        check_stretch(sheet, list(self._all.values()), around[0], around[-1], CLAUSE)
        first = self._base.between(stay.start_s, stay.end_s).start
        plateau = seconds[max(first - 1, 0) : self._window.last + 2]
        check_sampling(sheet, self._base.file, plateau, REFERENCE_INTERVAL_S, "6.2.2")
        phases.check_phase(sheet, self.name, stay, self._level, CLAUSE)
        lost = lethality.unrecorded_minutes(seconds, self._celsius[np.argmin(f0)], table.f0_temperature, table.z)
        if first == 0 or self._window.last + 1 == len(seconds) or lost > _UNRECORDED * min(f0):
            sheet.deviate("incomplete-cycle", CLAUSE, say("autoclave.incomplete", run=self.name))
        if self._cycle.reheats:
            sheet.note(say("autoclave.f0-with-drying"))

    def _check_probes(self) -> None:
        sheet, seconds, wanted = self._sheet, self._base.seconds, PROBES[self.table.load]
        if self.probes < wanted:
            message = say("autoclave.too-few-probes", run=self.name, found=self.probes, wanted=wanted)
            sheet.deviate("too-few-probes", CLAUSE, message)
        is_wild = np.array([faults.wild(seconds, probe) for probe in self._celsius])
        in_window = (self._ends_s[0] <= seconds) & (seconds <= self._ends_s[1])
        is_wild |= np.array([isolated(probe, BAND_C + 1) for probe in self._celsius]) & in_window
        is_wild &= (in_window | (self._celsius >= self._level)) & ~is_wild.all(
            axis=0
        )  # What every probe saw did happen.
        faults.check_copies(sheet, list(self._tracks.values()), CLAUSE)
        faults.check_shifts(sheet, list(self._tracks.values()), self._window.records, CLAUSE)
        for index, (name, track) in enumerate(self._tracks.items()):
            faults.check_wild(sheet, track, is_wild[index], CLAUSE)
            if others := [each for each in self._tracks.values() if each is not track]:
                beside = np.fmin.reduce([each.celsius for each in others])
                faults.check_stuck(sheet, track, beside, self._cycle.stay.start_s, self._ends_s[1], CLAUSE)
            if faults.looks_like_display(sheet, track, others, self._window.records):
                sheet.deviate("probe-fault", CLAUSE, say("autoclave.display-as-probe", file=track.file, channel=name))

    def _probe_table(self, f0: Sequence[float], differences: Floats | None) -> Table:
        keys = ["probe", "arrival", "lowest", "highest", "mean", "f0", *["saturation"] * (differences is not None)]
        stay, rows = self._cycle.stay, list[list[Cell]]()
        for index, (name, track) in enumerate(self._tracks.items()):
            held, phase = track.celsius[self._window.records], track.take(track.between(stay.start_s, stay.end_s))
            hot_s = phase.seconds[phase.celsius >= self._level]
            figures = [np.nanmin(held), np.nanmax(held), self._means[index], f0[index]]
            figures += [] if differences is None else [differences[index]]
            arrived = track.when(hot_s[0]) if len(hot_s) else say("autoclave.not-reached")
            rows.append([name, arrived, *(fixed(each, 2) for each in figures)])
        titles = [say(f"autoclave.{key}", base=plain(self.table.f0_temperature), z=plain(self.table.z)) for key in keys]
        return Table(self.name, titles, rows)
