"""A logger's response time (7.3 of its specification): 10 % to 90 % of a step, between the settled levels."""

from dataclasses import dataclass, replace

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction import checks, headings, settling
from thermocal.reduction.budget import Term, bounded
from thermocal.reduction.continuity import check_stretch
from thermocal.reduction.evidence import Mark, Plot, Span, Table
from thermocal.reduction.readings import Meter
from thermocal.reduction.results import Limit
from thermocal.reduction.rounding import EXACT_PLACES, fixed, plain
from thermocal.reduction.tracks import Track, slowest_s
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.cold_chain import curve
from thermocal.specifications.cold_chain.job import Device, Response
from thermocal.wording import say, verbatim

LIMITS_S = {"internal": 900.0, "external": 60.0}  # 5.2
_CLAUSE = "7.3"
_LEAST_DIGITS = 10  # A smaller step has no 10 % mark that the device can show.
_REACTION_S = 0.5  # of a hand on a stopwatch, at each end
_QUICKEST_S = {"external": 3.0, "internal": 20.0}  # that a hand can time; below which the figure is in minutes
_SLOW_STEP = 0.35  # of the response time: surroundings that take so long to change lengthen it by 5 %
_DECAY = float(np.log(9))  # A first-order sensor takes so many time constants from 10 % to 90 %.
_FEWEST_STEPS = 4  # of the record interval in a response time
_UNSETTLED = 0.03  # of the response time: the most that a final level still to be reached may add to it


@dataclass(frozen=True)
class Step:
    initial: float
    final: float
    seconds: float
    terms: list[Term]
    plot: Plot | None = None

    @property
    def size_c(self) -> float:
        return abs(self.final - self.initial)


def measure(sheet: Worksheet, table: Response, device: Device) -> Step:
    if table.device is not None:
        return _recorded(sheet, Meter(sheet).track("response.device", table, table.device), device.resolution)
    checks.traceable(sheet, "timer")
    step = Step(table.initial or 0.0, table.final or 0.0, table.seconds or 0.0, [])
    if step.seconds < _QUICKEST_S[device.sensor]:
        sheet.doubt("suspect-reading", say("cold_chain.step-too-quick", found=plain(step.seconds)))
    # At 90 % a first-order sensor gains a tenth of the step in a time constant.
    digit = device.resolution / 2 / max(step.size_c, _LEAST_DIGITS * device.resolution)
    terms = [bounded("stopwatch", _REACTION_S * 2**0.5), bounded("last_digit", digit * 10 * step.seconds / _DECAY)]
    return replace(step, terms=terms)


def report(sheet: Worksheet, step: Step, device: Device) -> None:
    limit = Limit(high=LIMITS_S[device.sensor], places=0)
    sheet.add("response_time", None, step.seconds, 0, unit="s", terms=step.terms, limit=limit)
    ends = {"initial": fixed(step.initial, 1), "final": fixed(step.final, 1)}
    sheet.note(say("cold_chain.step-shown" if step.plot else "cold_chain.step", **ends))
    if round(step.size_c - (0.80 - 0.02) * device.span, EXACT_PLACES) < 0:  # 7.3, less an allowance
        message = say("cold_chain.step-too-small", found=fixed(step.size_c, 1), wanted=plain(0.8 * device.span))
        sheet.deviate("step-too-small", _CLAUSE, message)
    low, high = device.range
    if (
        min(step.initial, step.final) < low - device.span / 20
        or max(step.initial, step.final) > high + device.span / 20
    ):
        sheet.deviate("out-of-scope", _CLAUSE, say("cold_chain.step-outside"))
    titles = [say(f"cold_chain.{key}") for key in ("initial", "final", "response-s")]
    row = [fixed(step.initial, 2), fixed(step.final, 2), fixed(step.seconds, 1)]
    sheet.evidence += [Table(sheet.say("quantities.response_time"), titles, [row]), *filter(None, [step.plot])]


def _recorded(sheet: Worksheet, whole: Track, resolution: float) -> Step:
    track = whole.narrowed().valid()
    track = track.take(np.unique(track.seconds, return_index=True)[1])  # Stamps may be coarser than the records.
    seconds, celsius = track.seconds, track.celsius
    if len(celsius) < 3 or abs(celsius[-1] - celsius[0]) < max(0.8 * np.ptp(celsius), _LEAST_DIGITS * resolution):
        raise sheet.error("response.device", say("cold_chain.no-step", file=track.file))
    initial, final = curve.levels(celsius)
    size_c, done = abs(final - initial), (celsius - initial) / (final - initial)
    high = int(np.argmax(done >= 0.9))
    if done[high:].min() < 0.5 or not (done[:high] <= 0.1).any():
        raise sheet.error("response.device", say("cold_chain.no-step", file=track.file))
    low = int(np.flatnonzero(done[:high] <= 0.1)[-1])
    start_s, end_s = curve.crossing(seconds, done, low, 0.1), curve.crossing(seconds, done, high - 1, 0.9)
    check_stretch(sheet, [whole], seconds[low], seconds[high], _CLAUSE)
    level_s = _check_levels(sheet, track, done, (start_s, end_s), resolution / size_c)
    held_s = curve.held_s(seconds[low : high + 1], done[low : high + 1])
    if (interval_s := max(slowest_s(seconds[low : high + 1]), held_s)) * _FEWEST_STEPS > end_s - start_s:
        message = say("cold_chain.step-too-coarse", file=track.file, found=fixed(interval_s, 0))
        sheet.deviate("sampling-too-slow", _CLAUSE, message)
    noise = max(resolution / 2 / size_c, 2 * curve.scatter(done[high:]))
    has_hitch = held_s and curve.has_hitch(seconds[low : high + 1], done[low : high + 1], noise)
    if has_hitch or not curve.is_one_step(seconds, done, low, noise, interval_s):
        sheet.doubt("suspect-reading", say("cold_chain.step-uneven", file=track.file))
    _check_surroundings(sheet, track, final - initial, end_s - start_s)
    # The step's corner is hidden between two records; the rest of the curve is nearly straight between them.
    corner_s = min(start_s - seconds[low], seconds[low + 1] - start_s) + (seconds[low + 1] - seconds[low]) / 4
    bend_s = (seconds[high] - seconds[high - 1]) ** 2 * _DECAY / 8 / (end_s - start_s)
    terms = [
        bounded("record_interval", corner_s + bend_s + held_s),
        bounded("last_digit", 2 * noise * curve.seconds_a_step(seconds, done, end_s)),
        bounded("final_level", level_s),
    ]
    step = Step(initial, final, end_s - start_s, terms)
    return replace(step, plot=_plot(track, step, start_s, end_s))


def _check_surroundings(sheet: Worksheet, track: Track, step_c: float, took_s: float) -> None:
    """A reference in the same file shows a chamber that was ramped, where the logger should have been moved."""
    seconds = track.series.seconds + track.shift_s
    for channel in track.series.channels:
        rows = (track.seconds[0] <= seconds) & (seconds <= track.seconds[-1]) & np.isfinite(channel.values)
        if channel.unit != "°C" or not headings.is_surroundings(channel.name) or rows.sum() < _FEWEST_STEPS:
            continue
        done = (channel.values[rows] - channel.values[rows][0]) / step_c
        moving_s = seconds[rows][(done > 0.1) & (done < 0.9)]
        if done[-1] > 0.9 and len(moving_s) and np.ptp(moving_s) > _SLOW_STEP * took_s:
            message = say("cold_chain.no-sudden-step", channel=channel.name, found=fixed(np.ptp(moving_s), 0))
            sheet.doubt("suspect-reading", message)


def _check_levels(sheet: Worksheet, track: Track, done: Floats, ends_s: tuple[float, float], digit: float) -> float:
    """Both levels must have been steady. Returns how many seconds the final one, still to be reached, could add."""
    seconds, took_s = track.seconds, ends_s[1] - ends_s[0]
    tail = seconds >= ends_s[1]
    settled = seconds[tail][-max(int(tail.sum()) // 4, 1) :]
    left = settling.remaining(seconds, done, settled, digit, since_s=(ends_s[1] + seconds[-1]) / 2)
    left = max(left, settling.remaining(seconds, done, settled, digit, since_s=ends_s[1]))
    added_s = 0.9 * left * curve.seconds_a_step(seconds, done, ends_s[1])
    if added_s > max(_UNSETTLED * took_s, 0.5) or seconds[-1] - ends_s[1] < took_s or tail.sum() < 4:
        sheet.deviate("not-stable", _CLAUSE, say("cold_chain.step-unsettled", file=track.file))
    before = done[seconds < ends_s[0]]
    before = before[: int(np.argmax(before > 0.02)) or len(before)]
    noise = max(digit, 2 * curve.scatter(done[tail]))
    if (
        len(before) < 2
        or abs(before[0] - np.median(before)) > 0.01 + 2 * noise
        or abs(before[1] - before[0]) > 2 * noise
    ):
        sheet.deviate("not-stable", _CLAUSE, say("cold_chain.step-begun", file=track.file))
    return added_s


def _plot(track: Track, step: Step, start_s: float, end_s: float) -> Plot:
    ends = ("initial", step.initial), ("final", step.final)
    levels = [Span(say(f"cold_chain.{key}-level"), "value", at, at) for key, at in ends]
    marks = [
        Mark(verbatim(f"{part * 100:.0f} %"), at_s, step.initial + part * (step.final - step.initial))
        for part, at_s in ((0.1, start_s), (0.9, end_s))
    ]
    trace = track.trace(start_s - 2 * step.seconds - 30, end_s + 6 * step.seconds + 30, say("record.device-trace"))
    return Plot(say("cold_chain.plot"), track.origin, [trace], levels, marks)
