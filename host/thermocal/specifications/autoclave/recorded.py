"""A cycle whose reference is in a file, beside a device that is in a file or typed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction.continuity import check_sampling, check_stretch
from thermocal.reduction.evidence import Plot, Span
from thermocal.reduction.job import OwnFile
from thermocal.reduction.rounding import fixed
from thermocal.reduction.tracks import Track, Values
from thermocal.reduction.worksheet import Worksheet
from thermocal.specifications.autoclave import budgets, comparison, faults, phases, typed
from thermocal.specifications.autoclave.job import CycleTable
from thermocal.specifications.autoclave.matching import Fit
from thermocal.specifications.autoclave.plateaus import DISPLAY_INTERVAL_S, REFERENCE_INTERVAL_S, Plateau, Records
from thermocal.specifications.autoclave.repeats import Footprint
from thermocal.specifications.autoclave.timing import Timing
from thermocal.wording import Text, say

_CLAUSE = "6.2.2"


@dataclass(frozen=True, eq=False)
class Recorded:
    sheet: Worksheet
    key: str
    name: Text
    table: CycleTable
    level: float
    track: Track  # the reference, with its faulty records and those outside the job's window
    timing: Timing

    def beside_file(self, device: Track) -> Plateau:
        laid, fit = self._laid_over(device)
        on = laid.take(laid.between(*self._window))
        plateau = self._plateau(Records.of(on), laid)
        plateau = comparison.timed(self.sheet, self.name, plateau, is_one_clock=device.series is self.track.series)
        comparison.check_recorded(self.sheet, self.name, laid, self.timing.curve, plateau)
        self._check_fit(plateau, fit)
        beside = np.interp(self._cycle.seconds, laid.seconds, laid.celsius, left=np.nan, right=np.nan)
        faults.check_stuck(self.sheet, self._cycle, beside, *self._window, _CLAUSE)
        return replace(plateau, footprint=Footprint([self._on_plateau, on]))

    def beside_timed(self, device: Values, seconds: Floats) -> Plateau:
        allowed_c = budgets.expanded_c(self.sheet, self._records.kept, np.zeros(1))
        seconds = seconds + self.timing.correction_s(seconds, device.celsius, allowed_c, self.name)
        on = Records.on(self.track, device, seconds).within(self._records)
        if len(on) < len(device):
            self.sheet.warn(say("autoclave.off-plateau", run=self.name, count=len(device) - len(on)))
        typed.check_pace(self.sheet, self.name, on.seconds)
        return comparison.timed(self.sheet, self.name, self._plateau(on))

    def beside_untimed(self, device: Values) -> Plateau:
        """6.2.3 has them 30 s apart, so they can be laid over the reference if their number fits."""
        records, span_s = Records.untimed(device), self._records.span_s
        records = records.take(typed.display_on_plateau(self.sheet, self.name, records, self._records, self.level))
        plateau = comparison.with_means(self.sheet, self._plateau(records))
        if (len(records) + 1) * DISPLAY_INTERVAL_S < 0.75 * span_s:
            message = say("autoclave.few-typed", run=self.name, found=len(records), seconds=fixed(span_s, 0))
            self.sheet.deviate("sampling-too-slow", "6.2.3", message)
        elif records.span_s <= span_s + 1.5 * DISPLAY_INTERVAL_S:
            return self._fitted(plateau)
        elif self.timing.cycle.stay.is_cut:
            self.sheet.deviate("incomplete-cycle", _CLAUSE, say("autoclave.cut-short", file=self.track.file))
        else:
            typed.check_same_course(self.sheet, self.name, plateau)
        return plateau

    @property
    def _window(self) -> tuple[float, float]:
        return self.timing.cycle.stay.start_s, self.timing.cycle.stay.end_s

    @cached_property
    def _cycle(self) -> Track:
        curve = self.timing.curve.narrowed()
        return curve.take(curve.between(self.timing.cycle.from_s, self.timing.cycle.until_s))

    @cached_property
    def _on_plateau(self) -> Track:
        return self._cycle.take(self._cycle.between(*self._window))

    @cached_property
    def _records(self) -> Records:
        if len(self._on_plateau.seconds) < 2:
            raise self.sheet.error(f"{self.key}.reference", say("autoclave.no-records", found=1))
        return Records.of(self._on_plateau)

    def _plateau(self, device: Records, laid: Track | None = None) -> Plateau:
        self._check_reference()
        traces = [self._cycle.trace(label=say("autoclave.reference-trace"))]
        if laid:
            traces.append(laid.trace(self._cycle.seconds[0], self._cycle.seconds[-1], say("autoclave.device-trace")))
        spans = [
            Span(say("autoclave.plateau"), "time", *self._window),
            Span(say("autoclave.level"), "value", self.level, self.level),
        ]
        plot = Plot(say("autoclave.cycle-plot", file=self.track.file), self.track.origin, traces, spans)
        return Plateau(self.key, self._records, self._records, device, Footprint([self._on_plateau]), plot)

    def _check_reference(self) -> None:
        """A fault or gap next to the plateau may hide its true ends, and a failed reference has no later record."""
        sheet, stay, cycle = self.sheet, self.timing.cycle.stay, self._cycle
        around, has_end = stay.seconds[max(stay.first - 1, 0) : stay.last + 2], stay.last + 1 < len(stay.seconds)
        check_stretch(sheet, [self.track], around[0], around[-1] if has_end else self._last_s, _CLAUSE)
        check_sampling(sheet, self.track.file, around, REFERENCE_INTERVAL_S, _CLAUSE)
        on = (stay.start_s <= cycle.seconds) & (cycle.seconds <= stay.end_s)
        faults.check_wild(sheet, cycle, faults.wild(cycle.seconds, cycle.celsius) & on, _CLAUSE)
        phases.check_phase(sheet, self.name, stay, self.level, "6.2.3")
        if stay.first and not has_end and not np.isfinite(self.track.end_s):
            sheet.deviate("incomplete-cycle", _CLAUSE, say("autoclave.cut-short", file=self.track.file))

    @property
    def _last_s(self) -> float:
        return float(self.track.narrowed().seconds[-1])

    def _laid_over(self, device: Track) -> tuple[Track, Fit | None]:
        valid = device.narrowed().valid()
        if device.series is self.track.series and device.shift_s == self.track.shift_s:
            return valid, None
        if any(isinstance(each, OwnFile) and each.clock_offset is not None for each in self.table.sources):
            return self.timing.told_file(valid, budgets.expanded_c(self.sheet, self._records.kept, np.zeros(1))), None
        return self.timing.by_shape(valid, None not in (device.series.origin, self.track.series.origin))

    def _fitted(self, plateau: Plateau) -> Plateau:
        (start_s, end_s), device = self._window, plateau.device
        latest_s = end_s + DISPLAY_INTERVAL_S / 2 - device.seconds[-1]
        overlay = self.timing.overlay(device.seconds[1:], device.kept)
        overlay = replace(overlay, start_s=-np.inf, end_s=np.inf, drops_first=False)
        fit = overlay.fit(min(start_s - DISPLAY_INTERVAL_S - device.seconds[0], latest_s), latest_s)
        laid = replace(device, seconds=device.seconds + fit.best_s)
        matched = replace(plateau, reference=self._records.at(laid), device=laid)
        allowed_c = budgets.expanded_c(self.sheet, plateau.reference.kept, device.kept)
        if abs(matched.error - plateau.error) > allowed_c / 2 and fit.doubt_c(matched.error) < fit.doubt_c(
            plateau.error
        ):
            plateau = matched
        self._check_fit(plateau, fit)
        comparison.check_in_step(self.sheet, self.name, replace(plateau, device=laid))
        return plateau

    def _check_fit(self, plateau: Plateau, fit: Fit | None) -> None:
        allowed_c = budgets.expanded_c(self.sheet, plateau.reference.kept, plateau.device.kept)
        if fit and (doubt_c := fit.doubt_c(plateau.error)) > allowed_c:
            typed.doubt_span(self.sheet, self.name, doubt_c)
