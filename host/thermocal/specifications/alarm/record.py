"""The raw record's tables of the alarm points."""

from collections.abc import Sequence

from thermocal.recordings.series import Edge
from thermocal.reduction.evidence import Cell, Table
from thermocal.reduction.results import Result
from thermocal.reduction.rounding import fixed, plain, significant
from thermocal.reduction.worksheet import headings
from thermocal.specifications.alarm import contacts
from thermocal.specifications.alarm.trips import Alarm, Attempt
from thermocal.wording import Text, say


def tables(alarms: Sequence[Alarm], results: Sequence[Result]) -> list[Table]:
    return [table for table in (_ramps(alarms), _means(alarms, results)) if table.rows]


def _means(alarms: Sequence[Alarm], results: Sequence[Result]) -> Table:
    """Annex A's second table."""
    count = max((len(alarm.trips) for alarm in alarms), default=0)
    rows: list[list[Cell]] = [
        [
            *_which(alarm),
            *(fixed(each.celsius, 3) for each in alarm.trips),
            *["—"] * (count - len(alarm.trips)),
            fixed(result.actual.value, 3) if result.actual else "—",
            result.figure or result.note,
            result.uncertainty.expanded if result.uncertainty else "—",
        ]
        for alarm, result in zip(alarms, results, strict=True)
    ]
    each_trip = [say("alarm.nth-trip", number=number) for number in range(1, count + 1)]
    titles = [*_titles("setpoint-c", "direction"), *each_trip, *_titles("mean", "deviation-c"), *headings("expanded")]
    return Table(say("alarm.means"), titles, rows, key_columns=2)


def _ramps(alarms: Sequence[Alarm]) -> Table:
    """A row for each ramp. A column that no ramp fills is left out."""
    rows: list[list[Cell]] = [
        [*_which(alarm), fixed(number, 0), *_cells(each)]
        for alarm in alarms
        for number, each in enumerate(alarm.attempts, 1)
    ]
    titles = [*_titles("setpoint-c", "direction"), *headings("number", "time"), say("record.as-read", unit="Ω")]
    titles += _titles("at-trip", "rate", "at-reset", "return-rate", "timing")
    filled = [index for index in range(len(titles)) if any(row[index] for row in rows)]
    kept = [[row[index] or "—" for index in filled] for row in rows]
    return Table(say("alarm.trips"), [titles[index] for index in filled], kept, key_columns=3)


def _cells(attempt: Attempt) -> list[Cell]:
    trip, reset = attempt.trip, attempt.reset
    return [
        attempt.time,
        plain(attempt.ohms) if attempt.ohms else None,
        fixed(trip.celsius, 3) if trip else say("alarm.did-not-trip", reached=fixed(attempt.celsius, 1)),
        fixed(trip.rate_c_per_min, 2) if trip and trip.edge else None,
        fixed(reset.celsius, 3) if reset else None,
        fixed(reset.rate_c_per_min, 2) if reset else None,
        _timing(trip.edge) if trip and trip.edge else None,
    ]


def _which(alarm: Alarm) -> list[Cell]:
    return [plain(alarm.setpoint, 1), say(f"alarm.{alarm.direction}")]


def _titles(*keys: str) -> list[Text]:
    return [say(f"alarm.{key}") for key in keys]


def _timing(edge: Edge) -> Cell:
    own = edge.source in (contacts.SAMPLED, contacts.KEY_PRESS)
    source = say(f"alarm.source-{edge.source}") if own else edge.source.upper()
    return say("alarm.timed-by", source=source, bound=plain(float(significant(edge.bound_s, 2).text)))
