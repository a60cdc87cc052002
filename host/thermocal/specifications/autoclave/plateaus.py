"""One cycle's two series of plateau records, and how their means come to cover the same span (6.2.3 of JJF 1308)."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.evidence import Cell, Plot, Table
from thermocal.reduction.tables import cells, counted
from thermocal.reduction.tracks import TIME_TOLERANCE_S, Indexes, Track, Values, slowest_s
from thermocal.reduction.worksheet import headings
from thermocal.specifications.autoclave import budgets, stays
from thermocal.specifications.autoclave.repeats import Footprint
from thermocal.wording import Text, say

REFERENCE_INTERVAL_S = 15.0  # 6.2.2
DISPLAY_INTERVAL_S = 30.0  # 6.2.3
HALF_DIGIT_C = 0.05  # of the result (7.1)


@dataclass(frozen=True, eq=False)
class Records:
    """`seconds` are on the table's axis. Without `times` they give only the order."""

    values: Values
    seconds: Floats
    times: Sequence[Cell] = ()

    @classmethod
    def of(cls, track: Track) -> "Records":
        return cls.on(track, track.values, track.seconds)

    @classmethod
    def on(cls, axis: Track, values: Values, seconds: Floats) -> "Records":
        return cls(values, seconds, [axis.when(each) for each in seconds])

    @classmethod
    def untimed(cls, values: Values) -> "Records":
        return cls(values, np.arange(len(values), dtype=np.float64) * DISPLAY_INTERVAL_S)

    def __len__(self) -> int:
        return len(self.values)

    @property
    def celsius(self) -> Floats:
        return self.values.celsius

    @property
    def kept(self) -> Floats:
        """Formulas (1) and (3) drop the first record."""
        return self.celsius[1:]

    @property
    def mean_c(self) -> float:
        return float(stays.means(self.seconds[1:], self.kept))

    @property
    def span_s(self) -> float:
        return float(self.seconds[-1] - self.seconds[0])

    @property
    def hold_c(self) -> float:
        return stays.held_level(self.seconds, self.celsius)

    def take(self, which: Indexes) -> "Records":
        times = [self.times[index] for index in which] if self.times else ()
        return Records(self.values.take(which), self.seconds[which], times)

    def within(self, other: "Records") -> "Records":
        start_s, end_s = other.seconds[0] - TIME_TOLERANCE_S, other.seconds[-1] + TIME_TOLERANCE_S
        return self.take(np.flatnonzero((start_s <= self.seconds) & (self.seconds <= end_s)))

    def at(self, other: "Records") -> "Records":
        """Interpolated to the instants of the other's records."""
        read, celsius = (np.interp(other.seconds, self.seconds, each) for each in (self.values.read, self.celsius))
        return Records(replace(self.values, read=read, celsius=celsius), other.seconds, other.times)

    def evenly(self, pace_s: float) -> "Records":
        chosen = [0]
        for index, second in enumerate(self.seconds.tolist()):
            if index and second - self.seconds[chosen[-1]] >= 0.75 * pace_s:
                chosen.append(index)
        return self.take(np.array(chosen))


@dataclass(frozen=True, eq=False)
class Plateau:
    """Every record of the plateau, the first included. `whole` is the reference's, however few of them are used."""

    key: str
    whole: Records
    reference: Records
    device: Records
    footprint: Footprint = field(default_factory=Footprint)
    plot: Plot | None = None

    @property
    def error(self) -> float:
        return float(self.device.kept.mean() - self.reference.kept.mean())

    @property
    def is_interpolated(self) -> bool:
        return self.reference is not self.whole

    def interpolated(self) -> "Plateau":
        """The reference at the instants of the device's records, at equal intervals."""
        device = self.device.evenly(max(slowest_s(self.device.seconds), slowest_s(self.whole.seconds)))
        return replace(self, reference=self.whole.at(device), device=device) if len(device) > 1 else self

    def over_one_span(self) -> "Plateau":
        """All the records, as the formulas have them, unless their spans or rates would bias the difference."""
        matched, pace_s = self.interpolated(), slowest_s(self.device.seconds) + slowest_s(self.whole.seconds)
        missed_s = np.abs(self.device.seconds[[0, -1]] - self.whole.seconds[[0, -1]]).max()
        allowed_c = HALF_DIGIT_C
        if missed_s <= pace_s and stays.is_even(self.whole.seconds) and stays.is_even(self.device.seconds):
            allowed_c = max(2 * allowed_c, budgets.mean_u(self.device.kept), budgets.mean_u(self.whole.kept))
        return matched if abs(matched.error - self.error) > allowed_c else self

    def table(self, number: int) -> Table:
        reference, columns = self.reference.values, list[tuple[Text, Sequence[Cell]]]()
        is_paired = self.device.times == self.reference.times
        columns += [(say("record.time" if is_paired else "autoclave.reference-time"), self.reference.times)]
        if not np.array_equal(reference.read, reference.celsius):
            columns += [(say("record.as-read", unit=reference.unit), cells(reference.read, reference.unit, 2))]
        columns += [(say("autoclave.reference"), cells(reference.celsius, at_least=2))]
        if not is_paired:
            columns += [(say("autoclave.device-time"), self.device.times)]
        columns += [(say("autoclave.device"), cells(self.device.celsius))]
        filled = [(title, column) for title, column in columns if column]
        numbers = counted(max(len(column) for _, column in filled))
        rows = list(zip_longest(numbers, *(column for _, column in filled), fillvalue=""))
        title = say("autoclave.interpolated-records" if self.is_interpolated else "autoclave.records", number=number)
        return Table(title, [*headings("number"), *(each for each, _ in filled)], rows)
