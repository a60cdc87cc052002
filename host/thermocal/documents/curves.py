"""Further views of a procedure's plots: a close-up of a narrow band, and the readings as tables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta

from thermocal.forms.blocks import Block, Content, Line, Table, phrase
from thermocal.reduction.evidence import Plot, Trace
from thermocal.wording import say

_MOST_LISTED = 100_000  # readings of one plot


def close_ups(plot: Plot) -> list[Plot]:
    """The window alone, if the plot has a band: beside a whole heating and cooling, a few degrees are a thin line."""
    bands = [span for span in plot.spans if span.axis == "value" and span.low < span.high]
    windows = [span for span in plot.spans if span.axis == "time" and span.low < span.high]
    if not bands or not windows:
        return []
    traces = []
    for trace in plot.traces:
        inside = (trace.seconds >= windows[0].low) & (trace.seconds <= windows[0].high)
        traces.append(replace(trace, seconds=trace.seconds[inside], values=trace.values[inside]))
    return [Plot(say("documents.close-up", title=plot.title), plot.origin, traces, bands)]


def listed(plot: Plot) -> Iterator[Block]:
    """Every reading of a plot, unrounded. Traces that were read at the same instants share a table."""
    if sum(len(trace.values) for trace in plot.traces) > _MOST_LISTED:
        yield Line("paragraph", phrase("curve-too-long", title=plot.title))
        return
    together: dict[bytes, list[Trace]] = {}
    for trace in plot.traces:
        together.setdefault(trace.seconds.tobytes(), []).append(trace)
    yield from (_table(plot, traces) for traces in together.values())


def _table(plot: Plot, traces: Sequence[Trace]) -> Table:
    times = [plot.origin + timedelta(seconds=each) if plot.origin else each for each in traces[0].seconds.tolist()]
    readings = [[value if math.isfinite(value) else None for value in trace.values.tolist()] for trace in traces]
    header: list[Content] = [phrase("in-unit", name=trace.label, unit=trace.unit) for trace in traces]
    time = phrase("curve-time" if plot.origin else "axis-seconds")
    return Table(plot.title, [time, *header], list(zip(times, *readings, strict=True)))
