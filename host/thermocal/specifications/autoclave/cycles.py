"""From a table of `[[cycles]]` to its plateaus (6.2 of JJF 1308), whichever side is typed or recorded."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from thermocal.errors import InputError
from thermocal.recordings.series import Floats
from thermocal.reduction import clocks
from thermocal.reduction.readings import Meter
from thermocal.reduction.rounding import fixed
from thermocal.reduction.tracks import Track, Values
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.autoclave import budgets, comparison, phases, typed
from thermocal.specifications.autoclave.job import CycleTable
from thermocal.specifications.autoclave.phases import Cycle, Found
from thermocal.specifications.autoclave.plateaus import Plateau, Records
from thermocal.specifications.autoclave.recorded import Recorded
from thermocal.specifications.autoclave.repeats import Footprint
from thermocal.specifications.autoclave.stays import LEFT_C, SAG_C
from thermocal.specifications.autoclave.timing import Timing
from thermocal.wording import Text, say

_LATE_S = 20.0  # Ours: how long after the reference a device may still be on the ramp.


@dataclass(frozen=True)
class Entry:
    """`name` gives the name of the cycle that comes next."""

    sheet: Worksheet
    key: str
    table: CycleTable
    level: float
    name: Callable[[], Text]

    def plateaus(self) -> Iterator[Plateau]:
        """One, or one for each cycle that both thermometers' readings hold."""
        sheet, key, table = self.sheet, self.key, self.table
        is_typed = isinstance(table.reference or table.reference_ohms, list)
        reference, device = Meter(sheet, "reference", on_ramps=True).pair(
            key, table, table.device, by_shape=not is_typed
        )
        timed = device if isinstance(device, Values) else reference
        if table.times and not (isinstance(timed, Values) and len(timed) == len(table.times)):
            raise sheet.error(f"{key}.times", say("autoclave.times-count"))
        name, used = self.name(), Counter[str]()
        for plateau in self._plateaus(reference, device):
            used.update(reference=0 if plateau.is_interpolated else len(plateau.reference), device=len(plateau.device))
            yield plateau
        for side, values in (("reference", reference), ("device", device)):
            if isinstance(values, Values) and used[side] < len(values):
                sheet.evidence.append(typed.as_typed(name, side, values))

    def _plateaus(self, reference: Values | Track, device: Values | Track) -> Iterator[Plateau]:
        if isinstance(reference, Track):
            yield from self._recorded(reference, device)
            return
        plateau = self._both_typed(reference, device) if isinstance(device, Values) else self._logged(reference, device)
        typed.check_still(self.sheet, self.name(), plateau.whole)
        yield plateau

    def _recorded(self, reference: Track, device: Values | Track) -> Iterator[Plateau]:
        found = self._found(reference)
        seconds = self._instants(reference)
        cycles = self._chosen(reference, found, seconds, isinstance(device, Values))
        for cycle in cycles:
            timing = Timing(self.sheet, self._own_key, reference.valid(), cycle, found.cycles)
            recorded = Recorded(self.sheet, self.key, self.name(), self.table, self.level, reference, timing)
            if isinstance(device, Track):
                yield recorded.beside_file(device)
            elif seconds is None:
                yield recorded.beside_untimed(device)
            else:
                own = (cycle.from_s <= seconds) & (seconds < cycle.until_s) | (len(cycles) == 1)
                yield recorded.beside_timed(device.take(own), seconds[own])

    def _both_typed(self, reference: Values, device: Values) -> Plateau:
        sheet, name = self.sheet, self.name()
        if self.table.cycle is not None:
            sheet.refuse(f"{self.key}.cycle", say("autoclave.no-file-to-count"))
        plateau = typed.both(sheet, self.key, name, (reference, device), self.table.times, self.level)
        comparison.with_means(sheet, plateau)
        if len(reference) != len(device):
            typed.check_same_course(sheet, name, plateau)
        return plateau

    def _logged(self, values: Values, device: Track) -> Plateau:
        """A typed reference beside a recorded device, whose own curve has to show the cycle."""
        sheet, name, seconds, found = self.sheet, self.name(), self._instants(device), self._found(device)
        cycle, *others = self._chosen(device, found, seconds, is_typed=True)
        if others:
            raise self._which(device, found)
        curve, reference = device.narrowed().valid(), Records.untimed(values)
        if seconds is not None:
            timing = Timing(sheet, self._own_key, curve, cycle, found.cycles)
            allowed_c = budgets.expanded_c(sheet, np.zeros(1), cycle.stay.celsius[cycle.stay.records])
            by_s = timing.correction_s(seconds, values.celsius, allowed_c, name, leads=True)
            reference = Records.on(device, values, seconds + by_s)
            typed.check_pace(sheet, name, seconds, "reference")
        reference = reference.take(typed.reference_on_plateau(sheet, name, reference, self.level))
        if seconds is None:
            on = self._device_plateau(curve, cycle, reference)
            plateau = comparison.with_means(sheet, Plateau(self.key, reference, reference, Records.of(on)))
            typed.check_same_course(sheet, name, plateau)
        else:
            on = curve.take(curve.between(*reference.seconds[[0, -1]]))
            plateau = comparison.timed(sheet, name, Plateau(self.key, reference, reference, Records.of(on)))
            if (late_s := cycle.stay.above_s(cycle.stay.hold_c - SAG_C)[0] - on.seconds[0]) > _LATE_S:
                sheet.deviate("clock", "6.2.2", say("autoclave.arrives-late", run=name, seconds=fixed(late_s, 0)))
        comparison.check_recorded(sheet, name, curve, None, plateau)
        return replace(plateau, footprint=Footprint([on]))

    def _device_plateau(self, curve: Track, cycle: Cycle, reference: Records) -> Track:
        """The device's records from where it shows what the reference's first would be, to the last such."""
        stay = cycle.stay
        least_c = typed.edge_c(reference, self.level) + stay.hold_c - reference.hold_c
        part = curve.take(curve.between(*stay.above_s(least_c - SAG_C)))
        if len(part.seconds) == len(curve.seconds):  # The file, or the job's window, holds little else.
            part = part.take(typed.display_on_plateau(self.sheet, self.name(), Records.of(part), reference, self.level))
        else:
            there = np.flatnonzero(part.celsius >= least_c - self.sheet.case.job.device.resolution / 2)
            part = part.take(slice(there[0], there[-1] + 1))
            rise = curve.take(curve.between(stay.above_s(stay.hold_c - LEFT_C)[0], part.seconds[-1]))
            typed.check_quick(self.sheet, self.name(), Records.of(rise), reference)
        starts_late, ends_early = part.seconds[[0, -1]] == curve.seconds[[0, -1]]
        is_chosen = np.isfinite(curve.start_s if starts_late else curve.end_s)
        if starts_late != ends_early and not is_chosen and np.ptp(curve.celsius) > SAG_C:
            self.sheet.deviate("incomplete-cycle", "6.2.3", say("autoclave.cut-short", file=curve.file))
        return part

    @property
    def _own_key(self) -> str:
        """That of the side whose file is its own."""
        return f"{self.key}.{'reference' if isinstance(self.table.device, str | int) else 'device'}"

    def _found(self, track: Track) -> Found:
        part = track.narrowed()
        return phases.in_track(self.sheet, self.key, part, part.celsius, self.level)

    def _instants(self, track: Track) -> Floats | None:
        return clocks.instants(self.sheet, f"{self.key}.times", track, self.table.times) if self.table.times else None

    def _chosen(self, track: Track, found: Found, seconds: Floats | None, is_typed: bool) -> list[Cycle]:
        """Typed times say which cycles are meant."""
        if seconds is not None and self.table.cycle is None:
            counts = [((each.stay.start_s <= seconds) & (seconds <= each.stay.end_s)).sum() for each in found.cycles]
            if meant := [each for each, count in zip(found.cycles, counts, strict=True) if count > 1]:
                found = Found(meant, found.is_clear or len(meant) == 1)
                return phases.chosen(self.sheet, self.key, track, found, None)
        cycles = phases.chosen(self.sheet, self.key, track, found, self.table.cycle)
        if is_typed and len(cycles) > 1:
            raise self._which(track, found)
        return cycles

    def _which(self, track: Track, found: Found) -> InputError:
        cause = say("autoclave.several-cycles", file=track.file, found=len(found.cycles))
        return self.sheet.error(f"{self.key}.cycle", cause)
