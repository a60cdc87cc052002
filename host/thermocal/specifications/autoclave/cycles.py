"""The plateau records of a sterilizer's cycles (6.2 of JJF 1308), typed or found in files."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from thermocal.reduction import clocks, job
from thermocal.reduction.continuity import check_sampling, check_stretch
from thermocal.reduction.evidence import Cell, Plot, Span, Table
from thermocal.reduction.readings import Meter
from thermocal.reduction.rounding import fixed
from thermocal.reduction.tables import cells, counted
from thermocal.reduction.tracks import Track, Values, interval_s
from thermocal.reduction.worksheet import Worksheet, headings
from thermocal.specifications.autoclave import plateaus
from thermocal.specifications.autoclave.job import CycleTable
from thermocal.wording import Text, say

REFERENCE_INTERVAL_S = 15.0  # 6.2.2
DISPLAY_INTERVAL_S = 30.0  # 6.2.3
_CLAUSE = "6.2.2"


@dataclass(frozen=True, eq=False)
class Records:
    values: Values
    times: Sequence[Cell] = ()


@dataclass(frozen=True, eq=False)
class Plateau:
    """Every record of the plateau, the first included."""

    key: str
    reference: Records
    device: Records
    plot: Plot | None = None

    def table(self, number: int) -> Table:
        reference, columns = self.reference.values, list[tuple[Text, Sequence[Cell]]]()
        columns += [(say("record.time"), self.reference.times)]
        if not np.array_equal(reference.read, reference.celsius):
            columns += [(say("record.as-read", unit=reference.unit), cells(reference.read, reference.unit, 2))]
        columns += [(say("record.reference"), cells(reference.celsius, at_least=2))]
        if self.device.times != self.reference.times:
            columns += [(say("autoclave.device-time"), self.device.times)]
        columns += [(say("record.device"), cells(self.device.values.celsius))]
        filled = [(title, column) for title, column in columns if column]
        numbers = counted(max(len(column) for _, column in filled))
        rows = list(zip_longest(numbers, *(column for _, column in filled), fillvalue=""))
        return Table(say("autoclave.records", number=number), [*headings("number"), *(t for t, _ in filled)], rows)


def take(sheet: Worksheet, key: str, table: CycleTable, level: float) -> list[Plateau]:
    """One plateau, or one for each cycle in a file that holds both thermometers."""
    reference, device = Meter(sheet, "reference").pair(key, table, table.device, by_shape=True)
    if table.times and not (isinstance(device, Values) and len(device) == len(table.times)):
        raise sheet.error(f"{key}.times", say("autoclave.times-count"))
    if isinstance(reference, Values):
        return [Plateau(key, Records(reference), _beside_typed(sheet, key, table, device, level))]
    track = reference.narrowed().valid()
    cycles = plateaus.chosen(sheet, key, track, track.celsius, level, table.cycle)
    if len(cycles) > 1 and isinstance(device, Values):
        raise sheet.error(f"{key}.cycle", say("autoclave.several-cycles", file=track.file, found=len(cycles)))
    return [_Recorded(sheet, key, table, level, reference, track, cycle).plateau(device) for cycle in cycles]


def _beside_typed(sheet: Worksheet, key: str, table: CycleTable, device: Values | Track, level: float) -> Records:
    """Typed reference records have no times, so a file's plateau is what `start` and `end` leave of it."""
    if isinstance(device, Values):
        return Records(device, job.printed(table.times))
    part = device.narrowed().valid()
    if (part.celsius < level - plateaus.EDGE_C).any():
        raise sheet.error(f"{key}.device", say("autoclave.which-records", file=device.file))
    return _records(part)


def _records(track: Track) -> Records:
    return Records(track.values, [track.when(each) for each in track.seconds])


@dataclass(frozen=True)
class _Recorded:
    sheet: Worksheet
    key: str
    table: CycleTable
    level: float
    whole: Track
    track: Track  # the valid records between `start` and `end`, which `cycle` counts
    cycle: plateaus.Cycle

    def plateau(self, device: Values | Track) -> Plateau:
        reference = self.track.take(slice(self.cycle.first, self.cycle.last + 1))
        window = reference.seconds[0], reference.seconds[-1]
        # A fault or gap next to the plateau may hide its true ends.
        around = self.track.seconds[max(self.cycle.first - 1, 0) : self.cycle.last + 2]
        check_stretch(self.sheet, [self.whole], around[0], self._hidden_until(around[-1]), _CLAUSE)
        check_sampling(self.sheet, reference.file, around, REFERENCE_INTERVAL_S, _CLAUSE)
        if self.cycle.first and self.cycle.last + 1 == len(self.track.seconds) and self.table.end is None:
            self.sheet.deviate("incomplete-cycle", _CLAUSE, say("autoclave.cut-short", file=reference.file))
        from_s, until_s = self.track.seconds[self.cycle.whole][[0, -1]]
        traces = [self.track.trace(from_s, until_s, say("record.reference-trace"))]
        if isinstance(device, Values):
            records = self._typed(device, window)
        elif (laid := self._laid_over(device)) is None:
            records = _records(device.narrowed().valid())
        else:
            check_stretch(self.sheet, [laid.valid()], *window, "6.2.3")
            records = _records(laid.take(laid.between(*window)).valid())
            traces.append(laid.valid().trace(from_s, until_s, say("record.device-trace")))
        spans = [
            Span(say("autoclave.plateau"), "time", *window),
            Span(say("autoclave.level"), "value", self.level, self.level),
        ]
        plot = Plot(say("autoclave.cycle-plot", file=reference.file), reference.origin, traces, spans)
        return Plateau(self.key, _records(reference), records, plot)

    def _hidden_until(self, seconds: float) -> float:
        """A reference that failed on the plateau has no valid record after it."""
        return self.whole.narrowed().seconds[-1] if self.cycle.last + 1 == len(self.track.seconds) else seconds

    def _laid_over(self, device: Track) -> Track | None:
        key, column = f"{self.key}.device", self.table.device
        if isinstance(column, job.OwnFile) and column.clock_offset is None and device.series is not self.track.series:
            own = device.shifted(-device.shift_s).narrowed().valid()
            return plateaus.aligned(self.sheet, key, own, self.track, self.cycle, self.level)
        return device

    def _typed(self, device: Values, window: tuple[float, float]) -> Records:
        if not self.table.times:
            if (len(device) + 1) * DISPLAY_INTERVAL_S < 0.75 * (window[1] - window[0]):
                self.sheet.warn(say("autoclave.few-typed", found=len(device), seconds=fixed(window[1] - window[0], 0)))
            return Records(device)
        seconds = clocks.instants(self.sheet, f"{self.key}.times", self.track, self.table.times)
        inside = (window[0] <= seconds) & (seconds <= window[1])
        if not inside.all():
            self.sheet.warn(say("autoclave.off-plateau", key=self.key, count=int((~inside).sum())))
        if interval_s(seconds) > 1.5 * DISPLAY_INTERVAL_S:
            message = say("autoclave.typed-too-slow", found=fixed(interval_s(seconds), 0))
            self.sheet.deviate("sampling-too-slow", "6.2.3", message)
        return Records(device.take(inside), [self.track.when(each) for each in seconds[inside]])
