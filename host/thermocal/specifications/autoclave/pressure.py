"""A sterilizer's pressure (annex B of JJF 1308), and how far its steam is from saturation."""

from dataclasses import replace

import numpy as np

from thermocal.recordings.exports.remarks import quoted
from thermocal.recordings.series import Floats
from thermocal.reduction import checks, doubts
from thermocal.reduction.budget import Term, bounded
from thermocal.reduction.continuity import check_sampling, check_stretch, is_noisy
from thermocal.reduction.evidence import Trace
from thermocal.reduction.readings import find_channel
from thermocal.reduction.rounding import fixed, plain
from thermocal.reduction.standards import PressureGauge
from thermocal.reduction.tracks import Track, Values
from thermocal.reduction.worksheet import Worksheet
from thermocal.sensors import steam
from thermocal.specifications.autoclave import budgets, faults, stays
from thermocal.wording import say

_CLAUSE = "B.3.3"
_RANGE_KPA, _MPE_KPA, _INTERVAL_S = 500.0, 25.0, 1.0  # B.3.3
_ATMOSPHERE_KPA = 101.325
_WEATHER_KPA = 5.0  # Ours: how far the day's air may be from the standard atmosphere, near sea level.
_GAUGE_OR_ABSOLUTE_C = 8.0  # One atmosphere is 9 °C or more of saturation temperature, up to 140 °C.
_UNSTEADY_C, _OPENING_RECORDS = 3.0, 5
_KPA_PER_C = 10.0  # about the slope of the saturation line
_OTHER_DATUM_KPA = {"gauge-assumed": -_ATMOSPHERE_KPA, "absolute-assumed": _ATMOSPHERE_KPA}


class Chamber:
    """A pressure channel over the same records as the probe `base`."""

    def __init__(
        self, sheet: Worksheet, table: str, base: Track, column: str | int, atmosphere_kpa: float | None
    ) -> None:
        key = f"{table}.pressure"
        self._sheet, self._table, self._key, self._base = sheet, table, key, base
        self._atmosphere_kpa = atmosphere_kpa
        self._channel = find_channel(sheet, key, base.series, column)
        self._name = self._channel.name
        self._unstated = self._channel.unit == "" or self._channel.unit_assumed
        if self._channel.unit != "kPa" and not self._unstated:
            raise sheet.error(key, say("autoclave.not-pressure", channel=self._name))
        for code, doubt in doubts.about(base.series, self._channel):
            sheet.doubt(code, say("readings.in-file", file=base.file, text=doubt))

    def reduce(self, celsius: Floats, window: slice, level: float, tags: dict[str, str | int]) -> tuple[Floats, Trace]:
        """Add the results, and give each probe's mean distance from saturation: air reads low, superheat high."""
        sheet, seconds, held = self._sheet, self._base.seconds, celsius[:, window]
        every_s = self._base.series.seconds  # The gauge may be read more often than the probes.
        rows = np.searchsorted(every_s, seconds) + np.arange(len(seconds)) - np.searchsorted(seconds, seconds)
        by_kpa, was_gauge = self._datum(held, self._channel.values[rows[window]])
        by_kpa += self._local_kpa(was_gauge)
        kpa, own = self._channel.values[rows] + by_kpa, slice(rows[window][0], rows[window][-1] + 1)
        every_kpa = self._channel.values[own] + by_kpa
        differences = held - steam.saturation_celsius(kpa[window])
        if not np.isfinite(differences).any(axis=1).all():
            raise sheet.error(self._key, say("autoclave.no-pressure", channel=self._name))
        means = stays.means(seconds[window], differences)
        furthest = means[np.argmax(np.abs(means))]
        sheet.add("pressure_min", level, np.nanmin(every_kpa), 1, unit="kPa", tags=tags)
        sheet.add("pressure_max", level, np.nanmax(every_kpa), 1, unit="kPa", tags=tags)
        noise = budgets.noise_u(differences) / np.sqrt(differences.shape[1])
        terms = budgets.chamber(sheet, "saturation_difference", noise, self._terms(kpa[window], was_gauge))
        sheet.add("saturation_difference", level, furthest, 1, terms=terms, tags=tags)
        if np.abs(means).min() > _GAUGE_OR_ABSOLUTE_C:
            message = say("autoclave.far-from-saturation", channel=self._name, found=fixed(furthest, 1))
            sheet.deviate("file-unclear", _CLAUSE, message)
        if (moved_c := _unsteady_c(differences)) > _UNSTEADY_C:
            message = say("autoclave.pressure-lags", channel=self._name, found=fixed(moved_c, 1))
            sheet.deviate("probe-fault", _CLAUSE, message)
        check_sampling(sheet, self._base.file, every_s[own][np.isfinite(every_kpa)], _INTERVAL_S, _CLAUSE)
        self._check(kpa, celsius, window)
        return np.asarray(means), Trace(say("autoclave.pressure"), seconds, kpa, "kPa")

    def _datum(self, held: Floats, kpa: Floats) -> tuple[float, bool]:
        """What is still to be added, and whether the file held gauge pressure. Saturation judges what it left open."""
        sheet, guess = self._sheet, self._readers_guess()
        if self._unstated:
            if not _from_saturation_c(held, kpa) < _GAUGE_OR_ABSOLUTE_C / 2:
                raise sheet.error(self._key, say("autoclave.not-pressure", channel=self._name))
            sheet.note(say("autoclave.taken-as-kpa", channel=self._name))
            return 0.0, False
        by_kpa, was_gauge = 0.0, guess.startswith("gauge")
        if other_kpa := _OTHER_DATUM_KPA.get(guess):
            local_kpa = (self._atmosphere_kpa or _ATMOSPHERE_KPA) - _ATMOSPHERE_KPA
            both_kpa = (local_kpa, other_kpa) if was_gauge else (0, other_kpa + local_kpa)
            as_read_c, otherwise_c = (_from_saturation_c(held, kpa + each) for each in both_kpa)
            if otherwise_c < min(as_read_c, _GAUGE_OR_ABSOLUTE_C / 2):
                by_kpa, was_gauge = other_kpa, not was_gauge
            taken = {"channel": self._name, "datum": say("autoclave.gauge" if was_gauge else "autoclave.absolute")}
            if as_read_c < _GAUGE_OR_ABSOLUTE_C / 2:
                sheet.note(say("autoclave.datum-confirmed", **taken))
            else:
                sheet.deviate("file-unclear", _CLAUSE, say("autoclave.datum-in-doubt", **taken))
        return by_kpa, was_gauge

    def _local_kpa(self, was_gauge: bool) -> float:
        """How far the local atmosphere is from the standard one, which a gauge's readings have had added."""
        given_kpa = self._atmosphere_kpa
        if given_kpa is None:
            if was_gauge:
                self._sheet.note(say("autoclave.atmosphere-added"))
        elif was_gauge:
            self._sheet.note(say("autoclave.atmosphere-given", found=plain(given_kpa)))
            return given_kpa - _ATMOSPHERE_KPA
        else:
            self._sheet.refuse(f"{self._table}.atmosphere", say("autoclave.not-gauge"))
        return 0.0

    def _readers_guess(self) -> str:
        """The reader's remark on gauge or absolute pressure, or nothing if the file says absolute."""
        for warning in self._base.series.warnings:
            entry = warning.key.partition(".")[2]
            if entry in ("gauge", *_OTHER_DATUM_KPA) and quoted(self._name) in warning.fields["names"].fields.values():
                return entry
        return ""

    def _terms(self, kpa: Floats, was_gauge: bool) -> list[Term]:
        """Without a gauge the documents are drafts, and B.3.3's accuracy stands in for its own."""
        gauge, mean_kpa = self._sheet.case.standards.get("pressure"), float(np.nanmean(kpa))
        slope = float(np.nan_to_num(steam.saturation_celsius(mean_kpa + 1) - steam.saturation_celsius(mean_kpa)))
        mpe_kpa = gauge.mpe if isinstance(gauge, PressureGauge) else _MPE_KPA
        return [bounded("gauge", slope * mpe_kpa), *[bounded("atmosphere", slope * _WEATHER_KPA)] * was_gauge]

    def _check(self, kpa: Floats, celsius: Floats, window: slice) -> None:
        sheet, base = self._sheet, self._base
        seconds, gauge = base.seconds[window], replace(base, name=self._name, values=Values(kpa, "kPa", kpa))
        check_stretch(sheet, [gauge], seconds[0], seconds[-1], "B.3.4")
        faults.check_wild(sheet, gauge.take(window), faults.wild(base.seconds, kpa, _KPA_PER_C)[window], "B.3.4")
        if is_noisy(celsius[0, window]):
            faults.check_stuck(sheet, gauge, np.fmin.reduce(celsius), seconds[0], seconds[-1], "B.3.4")
        checks.traceable(sheet, "pressure")
        if "pressure" in sheet.case.standards:
            checks.covers(sheet, "pressure", [np.nanmin(kpa[window]), np.nanmax(kpa[window]), _RANGE_KPA], _CLAUSE)
            checks.at_most(sheet, "pressure", "mpe", _MPE_KPA, _CLAUSE, unit="kPa")


def _unsteady_c(differences: Floats) -> float:
    """How far the window's opening is from the rest, for the probe that keeps nearest in step with the pressure."""
    probes = [each[np.isfinite(each)] for each in differences]
    return min(abs(float(np.median(each[:_OPENING_RECORDS]) - np.median(each))) for each in probes)


def _from_saturation_c(celsius: Floats, kpa: Floats) -> float:
    """The usual distance of the probe that is nearest to it."""
    distances = np.abs(celsius - steam.saturation_celsius(kpa))
    return min((float(np.nanmedian(each)) for each in distances if np.isfinite(each).any()), default=np.inf)
