"""What a raw record shows beside the results: the annex's tables and the pictures, as data with no layout."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import Figure
from thermocal.wording import Text

Cell = Figure | Text | datetime | str | None  # None is a missing reading; a str is printed as it is.


@dataclass(frozen=True)
class Table:
    """`key_columns` leading columns say which row this is, and are repeated if a wide table is split."""

    title: Text
    columns: Sequence[Text]
    rows: Sequence[Sequence[Cell]]
    key_columns: int = 1


@dataclass(frozen=True, eq=False)
class Trace:
    """Every reading of a curve, NaN where missing: a long one must be thinned, extremes kept, to be drawn."""

    label: Text
    seconds: Floats
    values: Floats
    unit: str = "°C"  # a second unit, "kPa", goes on a second axis


@dataclass(frozen=True)
class Span:
    """A shaded stretch of time (`axis` "time") or band of temperature ("value"). Equal ends make a line."""

    label: Text
    axis: Literal["time", "value"]
    low: float
    high: float


@dataclass(frozen=True)
class Mark:
    label: Text
    seconds: float
    value: float


@dataclass(frozen=True)
class Plot:
    """Curves against seconds from `origin`, which is None if the file has no clock."""

    title: Text
    origin: datetime | None
    traces: Sequence[Trace]
    spans: Sequence[Span] = ()
    marks: Sequence[Mark] = ()


@dataclass(frozen=True)
class Position:
    """A probe's place as fractions of the chamber: x from the left, y from the door, z from the floor."""

    name: str
    x: float
    y: float
    z: float
    centre: bool = False


@dataclass(frozen=True)
class Layout:
    title: Text
    positions: Sequence[Position]


Evidence = Table | Plot | Layout
