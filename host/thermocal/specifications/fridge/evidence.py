"""The raw record's tables and pictures (annex A)."""

import numpy as np

from thermocal.reduction.evidence import Cell, Evidence, Layout, Plot, Span, Table
from thermocal.reduction.tables import cells, counted
from thermocal.reduction.worksheet import headings
from thermocal.specifications.fridge import layouts
from thermocal.specifications.fridge.job import Readings
from thermocal.specifications.fridge.records import Records
from thermocal.wording import Text, say, verbatim

_BEFORE_S, _AFTER_S = 3600.0, 600.0  # The plot shows a whole cycle before the window.


def of(records: Records, readings: Readings) -> list[Evidence]:
    """The layout if the job states one, the readings, and those before their corrections if there were any."""
    found: list[Evidence] = []
    if readings.layout or readings.positions:
        positions = layouts.arrange(list(records.probes), records.centre, readings.positions)
        found.append(Layout(say("fridge.layout"), positions))
    probes = records.probes.items()
    if any(not np.array_equal(each.read, each.celsius, equal_nan=True) for _, each in probes):
        as_read = [
            (say("record.in-unit", name=name, unit=each.unit), cells(each.read, each.unit, 2)) for name, each in probes
        ]
        found.append(_table(records, say("fridge.as-read"), as_read))
    columns = [(say("fridge.display"), cells(records.display))] if records.display is not None else []
    for name, each in probes:
        title = say("fridge.centre", name=name) if name == records.centre else verbatim(name)
        columns.append((title, cells(each.celsius, at_least=2)))
    return [*found, _table(records, say("fridge.readings"), columns), *_plot(records)]


def _table(records: Records, title: Text, columns: list[tuple[Text, list[Cell]]]) -> Table:
    keys = [counted(len(records.seconds)), *([records.times] if records.times else [])]
    titles = [*headings("number", "time")[: len(keys)], *(title for title, _ in columns)]
    return Table(title, titles, list(zip(*keys, *(column for _, column in columns), strict=True)), len(keys))


def _plot(records: Records) -> list[Plot]:
    tracks = [(verbatim(name), track) for name, track in records.tracks.items()]
    tracks += [(say("fridge.display"), records.display_track)] if records.display_track else []
    if not tracks:
        return []
    start_s, end_s = records.seconds[[0, -1]]
    traces = [track.trace(start_s - _BEFORE_S, end_s + _AFTER_S, label) for label, track in tracks]
    return [Plot(say("fridge.plot"), tracks[0][1].origin, traces, [Span(say("record.window"), "time", start_s, end_s)])]
