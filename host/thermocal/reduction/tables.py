"""Tables of the raw record that several procedures share."""

from collections.abc import Sequence

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.evidence import Cell, Evidence, Table
from thermocal.reduction.job import RepeatedPoint
from thermocal.reduction.pairing import Pairs
from thermocal.reduction.results import Result
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.worksheet import headings
from thermocal.wording import Text, Vocabulary, say

_MOST_PLACES = {"°C": 3, "Ω": 5}


def cells(values: Floats, unit: str = "°C", at_least: int = 1) -> list[Cell]:
    """A column for the raw record, all with as many decimals as its readings have."""
    finite, most = values[np.isfinite(values)], max(_MOST_PLACES[unit], at_least)
    places = next((n for n in range(at_least, most) if np.allclose(finite, finite.round(n), rtol=0, atol=1e-9)), most)
    return [fixed(value, places) if np.isfinite(value) else None for value in values]


def counted(count: int) -> list[Cell]:
    return [fixed(number, 0) for number in range(1, count + 1)]


def plots(points: Sequence[Pairs]) -> list[Evidence]:
    return [point.plot for point in points if point.plot]


def readings_table(say: Vocabulary, points: Sequence[Pairs], places: int) -> Table:
    """One row for each reading. The columns for time and for the reading as read appear only if they add something."""
    timed = any(point.times for point in points)
    units = sorted({p.reference.unit for p in points if not np.array_equal(p.reference.read, p.reference.celsius)})
    rows: list[list[Cell]] = []
    for point in points:
        count, reference = len(point.device), point.reference
        columns: list[Sequence[Cell]] = [[plain(point.nominal, 1)] * count, counted(count)]
        columns += [point.times or ["—"] * count] if timed else []
        columns += [cells(reference.read, unit) if unit == reference.unit else ["—"] * count for unit in units]
        columns += [cells(reference.celsius, at_least=2), cells(point.device, at_least=places)]
        rows += [list(row) for row in zip(*columns, strict=True)]
    as_read = [say("record.as-read", unit=unit) for unit in units]
    titles = [
        say("record.nominal"),
        *headings("number", *["time"] * timed),
        *as_read,
        say("record.reference"),
        say("record.device"),
    ]
    return Table(say("record.readings"), titles, rows, key_columns=2)


def _means_table(points: Sequence[Pairs], results: Sequence[Result]) -> Table:
    rows = [
        [
            result.at,
            fixed(point.actual, 3),
            fixed(float(point.device.mean()), 3),
            result.figure,
            result.uncertainty.expanded if result.uncertainty else None,
        ]
        for point, result in zip(points, results, strict=True)
    ]
    titles = [
        results[0].say(f"record.{key}") for key in ("nominal", "reference-mean", "device-mean", "error", "expanded")
    ]
    return Table(say("quantities.indication_error"), titles, rows)


def scatter_table(heading: Text, series: Sequence[tuple[float, Sequence[float] | None]]) -> list[Table]:
    """The job's repeatability series, if it has any."""
    rows: list[list[Cell]] = [
        [plain(at, 1), ", ".join(map(str, cells(np.array(errors))))] for at, errors in series if errors
    ]
    return [Table(say("record.repeatability"), [heading, say("record.errors")], rows)] if rows else []


def indication_errors(
    typed: Sequence[RepeatedPoint], points: Sequence[Pairs], results: Sequence[Result], places: int
) -> list[Evidence]:
    """All that the record shows of points with one indication error each."""
    return [
        readings_table(results[0].say, points, places),
        _means_table(points, results),
        *scatter_table(say("record.nominal"), [(point.nominal, point.repeatability) for point in typed]),
        *plots(points),
    ]
