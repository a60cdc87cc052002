"""What one ramp towards an alarm gave (7.2.3 of its specification), and the trips that a job types."""

from dataclasses import dataclass, field

import numpy as np

from thermocal.recordings.series import Edge, Floats
from thermocal.reduction import clocks
from thermocal.reduction.evidence import Cell
from thermocal.reduction.job import printed
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.tracks import Values
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.alarm import ramps
from thermocal.specifications.alarm.job import Trips
from thermocal.wording import say

CLAUSE = "7.2.3"
WANTED = 2
LIMIT_C = 1.0  # 5.2
_NEAREST_START_C = ramps.START_C - ramps.START_ALLOWANCE_C


@dataclass(frozen=True)
class Switch:
    """The reference when the signal changed, and the half-widths of its distance from the sensor's temperature."""

    celsius: float
    rate_c_per_min: float
    timing_c: float
    lag_c: float
    unseen_c: float = (
        0.0  # what a beeper's pauses, times to the minute, or a turn of the bath between two records, may hide
    )
    edge: Edge | None = None  # None if it was typed

    @property
    def half_width_c(self) -> float:
        return self.timing_c + self.lag_c + self.unseen_c


@dataclass(frozen=True)
class Attempt:
    """One ramp. `celsius` is the reference at the trip or, if the alarm stayed quiet, at the ramp's end."""

    celsius: float
    trip: Switch | None
    reset: Switch | None = None
    ohms: float | None = None
    time: Cell = None
    files: frozenset[object] = frozenset()  # the recording's path and digest
    span_s: tuple[float, float] = (0.0, 0.0)  # of the way out, by that recording's own clock

    def repeats(self, other: "Attempt") -> bool:
        """Whether both are one recorded ramp."""
        overlaps = self.span_s[0] < other.span_s[1] and other.span_s[0] < self.span_s[1]
        is_alike = bool(self.time) and (self.time, self.celsius) == (other.time, other.celsius)
        return is_alike or (overlaps and not self.files.isdisjoint(other.files))


@dataclass(frozen=True)
class Alarm:
    setpoint: float
    direction: str
    attempts: list[Attempt] = field(default_factory=list)

    @property
    def trips(self) -> list[Switch]:
        return [each.trip for each in self.attempts if each.trip]

    def height(self, celsius: float) -> float:
        """Degrees past the set point, on the alarm's side."""
        return celsius - self.setpoint if self.direction == "high" else self.setpoint - celsius


def check_keys(sheet: Worksheet, key: str, table: Trips) -> None:
    """Each key belongs to some of the ways of giving trips."""
    is_idle = {
        "alarm_state": table.contact is None,
        "timing_bound": table.contact is not None or not table.tripped,
        "tripped": bool(table.sources),
        "unit": table.unit != "C" and table.reference_source is not table,
    }
    for name in (name for name, idle in is_idle.items() if idle and name in table.model_fields_set):
        sheet.refuse(f"{key}.{name}", say(f"alarm.unused-{name}"))
    if table.contact_source is table.contact and table.contact_source.unit not in (None, "C"):
        sheet.refuse(f"{key}.contact.unit", say("alarm.unused-unit"))


def typed(sheet: Worksheet, key: str, table: Trips, reference: Values, lag_s: float) -> list[Attempt]:
    """Nothing shows their ramps, so these are taken to be the fastest that the method allows."""
    count, rate = len(reference), ramps.FASTEST_C_PER_MIN
    heights = table.sign * (reference.celsius - table.setpoint)
    times = printed(table.times) if table.times is not None and _check_times(sheet, key, table, heights) else []
    is_far = (heights < -_NEAREST_START_C) | (heights > ramps.START_C)
    lacks_sign = (np.abs(heights) > LIMIT_C) & (np.abs(reference.celsius + table.setpoint) < np.abs(heights) / 4)
    for celsius in reference.celsius[is_far | lacks_sign] if table.tripped else ():
        sheet.deviate(
            "suspect-reading", CLAUSE, say("alarm.far-off", at=plain(table.setpoint), found=fixed(celsius, 2))
        )
    ohms = reference.read.tolist() if reference.unit == "Ω" else [None] * count
    attempts = []
    for celsius, read, time in zip(reference.celsius.tolist(), ohms, times or [None] * count, strict=True):
        trip = Switch(celsius, rate, table.timing_bound * rate / 60, lag_s * rate / 60)
        attempts.append(Attempt(celsius, trip if table.tripped else None, ohms=read, time=time))
    return attempts


def _check_times(sheet: Worksheet, key: str, table: Trips, heights: Floats) -> bool:
    """Each ramp needs its time. False if the times cannot be those of the readings."""
    if len(times := table.times or ()) != len(heights):
        sheet.refuse(f"{key}.times", say("points.unequal", counts=f"{len(heights)} ≠ {len(times)}"))
        return False
    apart_min = np.diff(clocks.typed_instants(sheet, f"{key}.times", times)) / 60
    for minutes in apart_min[apart_min < (heights[1:] + _NEAREST_START_C) / ramps.FASTEST_C_PER_MIN][:1]:
        sheet.deviate("ramp-too-fast", CLAUSE, say("alarm.too-soon", at=plain(table.setpoint), found=fixed(minutes, 1)))
    return True
