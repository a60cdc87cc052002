"""The geometry of the record's pictures, as fractions of their frames. templates/pictures.typ draws them.

They are drawn by the typesetter because their labels are users' text, which must be in the documents' own fonts.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from thermocal.forms.blocks import phrase, words
from thermocal.recordings.series import Floats
from thermocal.recordings.thinning import thin
from thermocal.reduction.evidence import Layout, Plot, Span, Trace
from thermocal.wording import Language, Text

_COLUMNS = 400  # 0.4 mm each
_MOST_TICKS = 8
_MOST_SHELVES = 5
_DAY_S = 86400
_CLOCK_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, _DAY_S)


@dataclass(frozen=True)
class _Axis:
    low: float
    high: float

    @classmethod
    def around(cls, numbers: Iterable[float], margin: float) -> "_Axis":
        finite = [number for number in numbers if math.isfinite(number)] or [0.0]
        low, high = min(finite), max(finite)
        room = (high - low) * margin if high - low > 1e-6 else 0.5
        return cls(low - room, high + room)

    def fraction(self, value: float) -> float:
        return round(float((value - self.low) / (self.high - self.low)), 4)

    def multiples(self, step: float, shift: float = 0) -> list[float]:
        first, last = math.ceil((self.low + shift) / step), math.floor((self.high + shift) / step)
        return [count * step - shift for count in range(first, last + 1)]

    def ticks(self) -> list[tuple[float, str]]:
        rough = (self.high - self.low) / _MOST_TICKS
        decade = 10.0 ** math.floor(math.log10(rough))
        step = next(decade * size for size in (1, 2, 5, 10, 20) if decade * size >= rough)
        places = max(0, -math.floor(math.log10(step) + 1e-9))
        return [(self.fraction(value), f"{value:z.{places}f}") for value in self.multiples(step)]

    def clock_ticks(self, origin: datetime) -> list[tuple[float, str]]:
        rough_s = (self.high - self.low) / _MOST_TICKS
        step_s = next((step for step in _CLOCK_STEPS_S if step >= rough_s), math.ceil(rough_s / _DAY_S) * _DAY_S)
        form = "%H:%M:%S" if step_s < 60 else "%H:%M" if step_s <= 7200 else "%m-%d %H:%M"
        since_midnight_s = (origin - origin.replace(hour=0, minute=0, second=0, microsecond=0)).total_seconds()
        ticks_s = self.multiples(step_s, since_midnight_s)
        return [(self.fraction(tick), (origin + timedelta(seconds=tick)).strftime(form)) for tick in ticks_s]


def describe(picture: Plot | Layout, language: Language) -> dict[str, Any]:
    drawing = _plot(picture, language) if isinstance(picture, Plot) else _chamber(picture, language)
    return {"title": picture.title[language], **drawing}


def _plot(plot: Plot, language: Language) -> dict[str, Any]:
    traces = [Trace(each.label, *thin(each.seconds, each.values, _COLUMNS), each.unit) for each in plot.traces]
    time, axes = _time_axis(plot, traces), _value_axes(plot, traces)
    main = next(iter(axes.values()))
    marks: dict[Text, list[tuple[float, float]]] = {}
    for mark in plot.marks:
        marks.setdefault(mark.label, []).append((mark.seconds, mark.value))
    return {
        "style": "plot",
        "time": _time_scale(time, plot.origin, language),
        "scales": [{"label": _scale_label(unit, language), "ticks": axis.ticks()} for unit, axis in axes.items()],
        "traces": [{"label": each.label[language], "lines": _lines(each, time, axes[each.unit])} for each in traces],
        "spans": [_span(span, time if span.axis == "time" else main, language) for span in plot.spans],
        "marks": [
            {"label": label[language], "at": [(time.fraction(x), main.fraction(y)) for x, y in points]}
            for label, points in marks.items()
        ],
    }


def _ends(values: Floats) -> list[float]:
    finite = values[np.isfinite(values)]
    return [float(finite.min()), float(finite.max())] if finite.size else []


def _span_ends(plot: Plot, axis: str) -> list[float]:
    return [end for span in plot.spans if span.axis == axis for end in (span.low, span.high)]


def _time_axis(plot: Plot, traces: Sequence[Trace]) -> _Axis:
    drawn = [end for trace in traces for end in _ends(trace.seconds)]
    return _Axis.around([*drawn, *_span_ends(plot, "time"), *(mark.seconds for mark in plot.marks)], margin=0.01)


def _value_axes(plot: Plot, traces: Sequence[Trace]) -> dict[str, _Axis]:
    """An axis for each unit, the temperature's first."""
    drawn = {"°C": [*_span_ends(plot, "value"), *(mark.value for mark in plot.marks)]}
    for trace in traces:
        drawn.setdefault(trace.unit, []).extend(_ends(trace.values))
    return {unit: _Axis.around(values, margin=0.08) for unit, values in drawn.items()}


def _time_scale(time: _Axis, origin: datetime | None, language: Language) -> dict[str, Any]:
    if origin is None:
        return {"label": words(phrase("axis-seconds"), language), "ticks": time.ticks()}
    day = (origin + timedelta(seconds=max(time.low, 0))).date().isoformat()
    return {"label": words(phrase("axis-clock", day=day), language), "ticks": time.clock_ticks(origin)}


def _scale_label(unit: str, language: Language) -> str:
    return words(phrase("axis-temperature" if unit == "°C" else "axis-pressure", unit=unit), language)


def _span(span: Span, axis: _Axis, language: Language) -> dict[str, Any]:
    ends = axis.fraction(span.low), axis.fraction(span.high)
    return {"label": span.label[language], "axis": span.axis, "ends": ends}


def _lines(trace: Trace, time: _Axis, axis: _Axis) -> list[list[tuple[float, float]]]:
    """The trace's unbroken stretches: no line is drawn across a missing reading."""
    lines: list[list[tuple[float, float]]] = [[]]
    for seconds, value in zip(trace.seconds.tolist(), trace.values.tolist(), strict=True):
        if math.isfinite(value):
            lines[-1].append((time.fraction(seconds), axis.fraction(value)))
        elif lines[-1]:
            lines.append([])
    return [line for line in lines if line]


def _chamber(layout: Layout, language: Language) -> dict[str, Any]:
    heights = sorted({position.z for position in layout.positions})
    probes = [
        {
            "label": words(phrase("centre-probe", name=each.name), language) if each.centre else each.name,
            "at": (each.x, each.y, each.z),
            "centre": each.centre,
        }
        for each in layout.positions
    ]
    shelves = heights if len(heights) <= _MOST_SHELVES else []
    return {"style": "chamber", "door": words(phrase("door"), language), "shelves": shelves, "probes": probes}
