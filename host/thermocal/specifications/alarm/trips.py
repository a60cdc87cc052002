"""An alarm's trips (7.2.3 of its specification): typed, or found on the ramps of a recording."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from thermocal.recordings.series import Edge
from thermocal.reduction import clocks
from thermocal.reduction.continuity import check_stretch
from thermocal.reduction.evidence import Cell, Mark, Plot, Span, Table
from thermocal.reduction.readings import Meter
from thermocal.reduction.rounding import fixed, plain, significant
from thermocal.reduction.tracks import Track, Values
from thermocal.reduction.worksheet import Worksheet, headings
from thermocal.specifications.alarm import contacts, ramps
from thermocal.specifications.alarm.job import Trips
from thermocal.specifications.alarm.ramps import Ramp
from thermocal.wording import listing, say

_CLAUSE = "7.2.3"


@dataclass(frozen=True)
class Attempt:
    """One ramp: the reference at the trip or, if the alarm stayed quiet, at the ramp's end."""

    celsius: float
    tripped: bool
    ohms: float | None = None
    time: Cell = None
    rate_c_per_min: float | None = None
    edge: Edge | None = None
    reset_celsius: float | None = None

    @property
    def timing_c(self) -> float | None:
        """How far the reference moves within the trip's timing bound."""
        return self.edge.bound_s * abs(self.rate_c_per_min or 0) / 60 if self.edge else None


def take(meter: Meter, key: str, table: Trips) -> list[Attempt]:
    reference = meter.reference(key, table)
    if isinstance(reference, Values):
        ohms = reference.read if reference.unit == "Ω" else [None] * len(reference)
        return [Attempt(celsius, table.tripped, read) for celsius, read in zip(reference.celsius, ohms, strict=True)]
    return _Recorded(meter.sheet, key, table, reference).attempts()


class _Recorded:
    def __init__(self, sheet: Worksheet, key: str, table: Trips, track: Track) -> None:
        self._sheet, self._key, self._table, self._track = sheet, key, table, track
        self._sign = 1 if table.direction == "high" else -1
        self._at = plain(table.setpoint)
        self._marks: list[Mark] = []
        valid = track.narrowed().valid()
        self._ramps = ramps.find(valid.seconds, self._sign * (valid.celsius - table.setpoint))
        if not self._ramps:
            raise sheet.error(f"{key}.direction", say(f"alarm.no-ramp-{table.direction}", file=track.file, at=self._at))

    def attempts(self) -> list[Attempt]:
        alarms, resets = self._key_presses() if self._table.contact is None else self._changes(self._table.contact)
        found = [self._attempt(ramp, alarms, resets) for ramp in self._ramps]
        setpoint = Span(say("alarm.setpoint"), "value", self._table.setpoint, self._table.setpoint)
        trace = self._track.narrowed().trace(label=say("record.reference-trace"))
        title = say(f"alarm.plot-{self._table.direction}", at=self._at)
        self._sheet.evidence.append(Plot(title, self._track.origin, [trace], [setpoint], self._marks))
        return [attempt for attempt in found if attempt]

    def _key_presses(self) -> tuple[list[Edge], list[Edge]]:
        key, bound_s = f"{self._key}.times", self._table.timing_bound
        instants = clocks.instants(self._sheet, key, self._track, self._table.times or ())
        for instant in instants:
            if not any(ramp.is_moving_at(instant) for ramp in self._ramps):
                raise self._sheet.error(key, say("alarm.press-off-ramp", time=self._track.stamp(instant)))
        return [Edge("", instant, True, bound_s, contacts.KEY_PRESS) for instant in instants], []

    def _changes(self, name: str | int) -> tuple[list[Edge], list[Edge]]:
        """The changes into alarm, and the edges out of it. A contact is quiet as the first real ramp starts."""
        contact = contacts.read(self._sheet, f"{self._key}.contact", self._track.series, name)
        first = next((ramp for ramp in self._ramps if ramp.heights[ramp.peak] > -1), self._ramps[0])
        state = self._table.alarm_state
        quiet = contact.closed_at(first.seconds[first.start]) if state is None else state == "open"
        alarms = [edge for edge in contact.changes if edge.closed != quiet]
        for ramp in list(self._ramps):
            changes, start_s = [e for e in contact.changes if ramp.is_moving_at(e.seconds)], ramp.seconds[ramp.start]
            trips = [edge for edge in changes if edge.closed != quiet]
            if not trips and contact.closed_at(start_s) != quiet:  # A latched alarm cannot trip again.
                self._sheet.warn(say("alarm.not-reset", at=self._at, time=self._track.stamp(start_s)))
                self._ramps.remove(ramp)
            # A stray pulse comes before the trip, and so does the reset of another alarm on the same contact.
            elif len(trips) > 1 or (state is None and len(changes) > 1 and ramp.height_at(changes[0].seconds) < -1):
                found = listing([fixed(self._celsius(ramp, edge.seconds), 2).text for edge in changes])
                self._sheet.deviate("contact-unclear", _CLAUSE, say("alarm.contact-unclear", at=self._at, found=found))
                self._sheet.warn(say("alarm.name-the-state", key=self._key))
        if others := sorted({edge.contact for edge in self._track.series.edges} if not contact.edges else ()):
            self._sheet.warn(say("alarm.other-contacts", name=name, others=listing(others)))
        return alarms, [edge for edge in contact.edges if edge.closed == quiet]

    def _attempt(self, ramp: Ramp, alarms: Sequence[Edge], resets: Sequence[Edge]) -> Attempt | None:
        start_s, peak_s, end_s = ramp.seconds[[ramp.start, ramp.peak, ramp.end]]
        edge = next((edge for edge in alarms if ramp.is_moving_at(edge.seconds)), None)
        if edge is None:
            if late := [each for each in alarms if start_s < each.seconds <= end_s]:
                self._sheet.warn(say("alarm.off-ramp", at=self._at, time=self._track.stamp(late[0].seconds)))
            check_stretch(self._sheet, [self._track], start_s, peak_s, _CLAUSE)
            return Attempt(self._celsius(ramp, peak_s), False, time=self._track.when(peak_s))
        rates = ramp.rates_c_per_min(edge.seconds)
        self._check(ramp, edge, max(rates))
        celsius, reset_celsius = self._celsius(ramp, edge.seconds), None
        self._marks.append(Mark(say("alarm.trip"), edge.seconds, celsius))
        # The last one, since a contact that follows a beeper opens and closes for as long as the alarm lasts.
        back = [
            e for e in resets if peak_s < e.seconds <= end_s and ramp.height_at(e.seconds) > ramp.heights[ramp.start]
        ]
        if back:
            reset_celsius = self._celsius(ramp, back[-1].seconds)
            self._marks.append(Mark(say("alarm.reset"), back[-1].seconds, reset_celsius))
        return Attempt(celsius, True, None, self._track.when(edge.seconds), rates[0], edge, reset_celsius)

    def _celsius(self, ramp: Ramp, seconds: float) -> float:
        return self._table.setpoint + self._sign * ramp.height_at(seconds)

    def _check(self, ramp: Ramp, edge: Edge, rate: float) -> None:
        sheet, start_s = self._sheet, ramp.seconds[ramp.start]
        which = {"at": self._at, "time": self._track.stamp(edge.seconds)}
        check_stretch(sheet, [self._track], start_s, edge.seconds + edge.bound_s, _CLAUSE)
        if float(fixed(rate, 2).text) > ramps.FASTEST_C_PER_MIN:
            sheet.deviate("ramp-too-fast", _CLAUSE, say("alarm.ramp-too-fast", **which, found=fixed(rate, 2)))
        if (distance_c := -ramp.heights[ramp.start]) < ramps.START_C - ramps.START_ALLOWANCE_C:
            sheet.deviate("ramp-start", _CLAUSE, say("alarm.ramp-start", **which, found=fixed(distance_c, 1)))
        if not ramp.from_hold:
            sheet.deviate("not-stable", _CLAUSE, say("alarm.ramp-unsteady", **which))


def tables(alarms: Mapping[tuple[float, str], Sequence[Attempt]]) -> list[Table]:
    """Annex A's second table, with a row for each ramp. A column that no ramp fills is left out."""
    rows: list[list[Cell]] = [
        [
            plain(setpoint, 1),
            say(f"alarm.{direction}"),
            fixed(number, 0),
            each.time,
            plain(each.ohms) if each.ohms else None,
            fixed(each.celsius, 3) if each.tripped else say("alarm.did-not-trip", reached=fixed(each.celsius, 1)),
            None if each.rate_c_per_min is None else fixed(each.rate_c_per_min, 2),
            None if each.reset_celsius is None else fixed(each.reset_celsius, 3),
            _timing(each.edge) if each.edge else None,
        ]
        for (setpoint, direction), attempts in alarms.items()
        for number, each in enumerate(attempts, 1)
    ]
    titles = [*(say(f"alarm.{key}") for key in ("setpoint-c", "direction")), *headings("number", "time")]
    titles += [
        say("record.as-read", unit="Ω"),
        *(say(f"alarm.{key}") for key in ("at-trip", "rate", "at-reset", "timing")),
    ]
    filled = [index for index in range(len(titles)) if any(row[index] for row in rows)]
    kept = [[row[index] or "—" for index in filled] for row in rows]
    return [Table(say("alarm.trips"), [titles[index] for index in filled], kept, key_columns=3)] if rows else []


def _timing(edge: Edge) -> Cell:
    own = edge.source in (contacts.SAMPLED, contacts.KEY_PRESS)
    source = say(f"alarm.source-{edge.source}") if own else edge.source.upper()
    return say("alarm.timed-by", source=source, bound=plain(float(significant(edge.bound_s, 2).text)))
