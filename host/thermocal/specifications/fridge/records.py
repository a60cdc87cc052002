"""A refrigerator's sixteen records (7.2.2), typed or taken from a file at the minute marks."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction import clocks, job
from thermocal.reduction.continuity import check_sampling, check_stretch
from thermocal.reduction.evidence import Cell, Evidence, Layout, Plot, Span, Table
from thermocal.reduction.readings import Meter, find_channel
from thermocal.reduction.tables import cells, counted
from thermocal.reduction.tracks import TIME_TOLERANCE_S, Indexes, Track, Values, nearest
from thermocal.reduction.worksheet import Worksheet, headings
from thermocal.specifications.fridge import layouts
from thermocal.specifications.fridge.job import INTERVAL_S, RECORDS, Readings
from thermocal.wording import Text, say, verbatim

_CLAUSE = "7.2.2"
_REACH_S = INTERVAL_S / 2  # A record further from a mark belongs to the next one.


@dataclass(frozen=True, eq=False)
class Records:
    """The records that count: one for each minute mark that has one."""

    probes: dict[str, Values]
    centre: str | None
    display: Floats | None
    times: Sequence[Cell] = ()
    plot: Plot | None = None

    def evidence(self, places: Sequence[layouts.Place] | None) -> list[Evidence]:
        """Annex A: the layout, the readings, and the readings before their corrections if there were any."""
        positions = layouts.arrange(list(self.probes), self.centre, places)
        found: list[Evidence] = [Layout(say("fridge.layout"), positions)] if positions else []
        if any(not np.array_equal(each.read, each.celsius, equal_nan=True) for each in self.probes.values()):
            as_read = [
                (say("record.in-unit", name=name, unit=each.unit), cells(each.read, each.unit, 2))
                for name, each in self.probes.items()
            ]
            found.append(self._table(say("fridge.as-read"), as_read))
        columns = [(say("fridge.display"), cells(self.display))] if self.display is not None else []
        columns += [(self._title(name), cells(each.celsius, at_least=2)) for name, each in self.probes.items()]
        return [*found, self._table(say("fridge.readings"), columns), *([self.plot] if self.plot else [])]

    def _title(self, name: str) -> Text:
        return say("fridge.centre", name=name) if name == self.centre else verbatim(name)

    def _table(self, title: Text, columns: list[tuple[Text, list[Cell]]]) -> Table:
        keys = [counted(len(columns[0][1])), *([self.times] if self.times else [])]
        titles = [*headings("number", "time")[: len(keys)], *(title for title, _ in columns)]
        return Table(title, titles, list(zip(*keys, *(column for _, column in columns), strict=True)), len(keys))


def take(sheet: Worksheet, readings: Readings) -> Records:
    if isinstance(readings.probes, dict):
        return _typed(sheet, readings, readings.probes)
    return _recorded(sheet, _with_window(readings), readings.probes)


def _typed(sheet: Worksheet, readings: Readings, typed: dict[str, list[float]]) -> Records:
    meter, names, display = Meter(sheet, "reference"), list(typed), readings.display
    if display is not None and not isinstance(display, list):
        raise sheet.error("readings.display", say("fridge.typed-display"))
    lists = {f"probes.{name}": each for name, each in typed.items()} | {"display": display, "times": readings.times}
    count = len(typed[names[0]])
    for key, each in lists.items():
        if each is not None and len(each) != count:
            raise sheet.error(f"readings.{key}", say("points.unequal", counts=f"{len(each)} ≠ {count}"))
    if count > RECORDS:
        raise sheet.error("readings.probes", say("fridge.too-many-records", found=count))
    centre = dict(enumerate(names, 1)).get(readings.centre) if isinstance(readings.centre, int) else readings.centre
    if readings.centre is not None and centre not in names:
        raise sheet.error("readings.centre", say("fridge.centre-not-a-probe"))
    probes = {name: meter.typed(f"readings.probes.{name}", each, name=name) for name, each in typed.items()}
    shown = None if display is None else Meter(sheet).typed("readings.display", display).celsius
    return Records(probes, centre, shown, job.printed(readings.times))


def _with_window(readings: Readings) -> Readings:
    """Say where the records end, so that no more of a long recording is read."""
    start = readings.start
    if readings.times or readings.end is not None or not isinstance(start, datetime) or start.year == datetime.max.year:
        return readings
    return readings.model_copy(update={"end": start + timedelta(seconds=RECORDS * INTERVAL_S)})


def _recorded(sheet: Worksheet, readings: Readings, keys: list[str | int]) -> Records:
    tracks, centre = _probes(sheet, readings, keys)
    base = next(iter(tracks.values()))
    marks = _marks(sheet, readings, base)
    kept, rows = _nearest_records(base.take(base.between(-np.inf, base.end_s)).seconds, marks)
    if not len(rows):
        raise sheet.error("readings.start", say("fridge.no-records", time=base.stamp(marks[0])))
    seconds = base.seconds[rows]
    window = min(marks[0], seconds[0]), max(marks[-1], seconds[-1])
    check_stretch(sheet, list(tracks.values()), *window, _CLAUSE)
    around = base.seconds[base.between(window[0] - RECORDS * INTERVAL_S, window[1] + RECORDS * INTERVAL_S)]
    if len(rows) < len(marks):
        check_sampling(sheet, base.file, around, INTERVAL_S, _CLAUSE)
    traces = [track.trace(window[0] - 600, window[1] + 600, verbatim(name)) for name, track in tracks.items()]
    plot = Plot(say("fridge.plot"), base.origin, traces, [Span(say("record.window"), "time", *window)])
    probes = {name: track.values.take(rows) for name, track in tracks.items()}
    display = _display(sheet, readings, base, seconds, kept, len(marks))
    return Records(probes, centre, display, [base.when(each) for each in seconds], plot)


def _probes(sheet: Worksheet, readings: Readings, keys: list[str | int]) -> tuple[dict[str, Track], str | None]:
    """Each probe's track under a name of its own, and the centre's name."""
    tracks = Meter(sheet, "reference").tracks("readings.probes", readings, keys)
    if readings.centre is None:
        return tracks, None
    column = find_channel(sheet, "readings.centre", next(iter(tracks.values())).series, readings.centre).column
    for name, track in tracks.items():
        if track.column == column:
            return tracks, name
    raise sheet.error("readings.centre", say("fridge.centre-not-a-probe"))


def _marks(sheet: Worksheet, readings: Readings, base: Track) -> Floats:
    if readings.times is None:
        return (base.seconds[0] if readings.start is None else base.start_s) + INTERVAL_S * np.arange(RECORDS)
    if len(readings.times) > RECORDS:
        raise sheet.error("readings.times", say("fridge.too-many-records", found=len(readings.times)))
    marks = clocks.instants(sheet, "readings.times", base, readings.times)
    late = np.abs(marks - marks[0] - INTERVAL_S * np.arange(len(marks))) > _REACH_S
    if late.any():
        sheet.deviate("off-schedule", _CLAUSE, say("fridge.off-schedule", time=base.stamp(marks[late][0])))
    return marks


def _nearest_records(seconds: Floats, marks: Floats) -> tuple[Indexes, Indexes]:
    """The marks that have a record, and their records. No record counts twice."""
    rows = nearest(seconds, marks)
    near = np.flatnonzero(np.abs(seconds[rows] - marks) <= _REACH_S + TIME_TOLERANCE_S)
    rows, first = np.unique(rows[near], return_index=True)
    return near[first], rows


def _display(
    sheet: Worksheet, readings: Readings, base: Track, seconds: Floats, kept: Indexes, marks: int
) -> Floats | None:
    key, display = "readings.display", readings.display
    if display is None:
        return None
    if isinstance(display, list):
        typed = Meter(sheet).typed(key, display).celsius
        if len(typed) == marks:
            return typed[kept]
        if len(typed) == len(kept) and readings.times is None:
            return typed
        raise sheet.error(key, say("fridge.display-count", found=len(display), wanted=marks))
    track = Meter(sheet).track(key, readings, display).valid()
    shown = np.full(len(seconds), np.nan)
    if len(track.seconds):
        paired, rows = _nearest_records(track.seconds, seconds)
        shown[paired] = track.celsius[rows]
    if (count := int(np.isfinite(shown).sum())) < len(seconds):
        sheet.deviate("too-few-readings", _CLAUSE, say("fridge.too-few-displays", found=count))
    return shown
