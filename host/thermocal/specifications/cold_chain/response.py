"""A logger's response time (7.3 of its specification): 10 % to 90 % of a step, between the settled levels."""

from dataclasses import dataclass

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.continuity import check_continuity
from thermocal.reduction.evidence import Mark, Plot, Span, Table
from thermocal.reduction.readings import Meter
from thermocal.reduction.rounding import fixed
from thermocal.reduction.tracks import Track, interval_s
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.cold_chain.job import Response
from thermocal.wording import say, verbatim

_CLAUSE = "7.3"
_LEAST_DIGITS = 10  # A smaller step has no 10 % mark that the device can show.
_UNSETTLED = 0.05  # of the step, gained in the last response time; a first-order sensor's time is then 2.5 % short


@dataclass(frozen=True)
class Step:
    initial: float
    final: float
    seconds: float

    @property
    def size_c(self) -> float:
        return abs(self.final - self.initial)


def take(sheet: Worksheet, table: Response, resolution: float) -> Step:
    if table.device is None:
        step = Step(table.initial or 0.0, table.final or 0.0, table.seconds or 0.0)
    else:
        step = _recorded(sheet, Meter(sheet).track("response.device", table, table.device), resolution)
    titles = [say(f"cold_chain.{key}") for key in ("initial", "final", "response-s")]
    row = [fixed(step.initial, 2), fixed(step.final, 2), fixed(step.seconds, 1)]
    sheet.evidence.append(Table(sheet.say("quantities.response_time"), titles, [row]))
    return step


def _recorded(sheet: Worksheet, whole: Track, resolution: float) -> Step:
    track = whole.narrowed().valid()
    seconds, celsius = track.seconds, track.celsius
    if len(celsius) < 3 or abs(celsius[-1] - celsius[0]) < max(0.8 * np.ptp(celsius), _LEAST_DIGITS * resolution):
        raise sheet.error("response.device", say("cold_chain.no-step", file=track.file))
    initial, final = _levels(celsius)
    done = (celsius - initial) / (final - initial)
    high = int(np.argmax(done >= 0.9))
    low = int(np.flatnonzero(done[:high] <= 0.1)[-1])
    if done[high:].min() < 0.5:
        raise sheet.error("response.device", say("cold_chain.no-step", file=track.file))
    start_s = float(np.interp(0.1, done[low : low + 2], seconds[low : low + 2]))
    end_s = float(np.interp(0.9, done[high - 1 : high + 1], seconds[high - 1 : high + 1]))
    step = Step(initial, final, end_s - start_s)
    check_continuity(sheet, [whole], seconds[low], seconds[high], _CLAUSE)
    if high - low < 3:
        message = say("cold_chain.step-too-coarse", file=track.file, found=fixed(interval_s(seconds), 0))
        sheet.deviate("sampling-too-slow", _CLAUSE, message)
    if done[-1] - np.interp(seconds[-1] - step.seconds, seconds, done) > _UNSETTLED + resolution / step.size_c:
        sheet.deviate("not-stable", _CLAUSE, say("cold_chain.step-unsettled", file=track.file))
    levels = [
        Span(say(f"cold_chain.{key}-level"), "value", at, at) for key, at in (("initial", initial), ("final", final))
    ]
    marks = [
        Mark(verbatim(f"{part * 100:.0f} %"), at_s, initial + part * (final - initial))
        for part, at_s in ((0.1, start_s), (0.9, end_s))
    ]
    trace = track.trace(start_s - 2 * step.seconds - 30, end_s + 6 * step.seconds + 30, say("record.device-trace"))
    sheet.evidence.append(Plot(say("cold_chain.plot"), track.series.origin, [trace], levels, marks))
    return step


def _levels(celsius: Floats) -> tuple[float, float]:
    """The median before the step leaves its first 2 %, and that of the last quarter of what follows 90 %."""
    done = (celsius - celsius[0]) / (celsius[-1] - celsius[0])
    arrived = int(np.argmax(done >= 0.9))
    left = int(np.flatnonzero(done[:arrived] <= 0.02)[-1])
    tail = max((len(celsius) - arrived) // 4, 1)
    return float(np.median(celsius[: left + 1])), float(np.median(celsius[-tail:]))
