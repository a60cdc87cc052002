"""A sterilizer's pressure (annex B of JJF 1308), and how far its steam is from saturation."""

from dataclasses import replace

import numpy as np

from thermocal.recordings.series import Floats
from thermocal.reduction import checks
from thermocal.reduction.continuity import check_sampling, check_stretch
from thermocal.reduction.evidence import Trace
from thermocal.reduction.readings import find_channel
from thermocal.reduction.rounding import fixed
from thermocal.reduction.tracks import Track, Values
from thermocal.reduction.worksheet import Worksheet
from thermocal.sensors import steam
from thermocal.wording import say

_CLAUSE = "B.3.3"
_GAUGE_OR_ABSOLUTE_C = 8.0  # One atmosphere is 9 °C or more of saturation temperature, up to 140 °C.


class Chamber:
    """A pressure channel over the same records as the probe `base`."""

    def __init__(self, sheet: Worksheet, key: str, base: Track, column: str | int) -> None:
        self._sheet, self._key, self._base = sheet, key, base
        self._channel = find_channel(sheet, key, base.series, column)
        self._unstated = self._channel.unit == "" or self._channel.unit_assumed
        if self._channel.unit != "kPa" and not self._unstated:
            raise sheet.error(key, say("autoclave.not-pressure", channel=self._channel.name))
        first = int(np.searchsorted(base.series.seconds, base.seconds[0]))
        self._kpa = self._channel.values[first : first + len(base.seconds)]
        self.trace = Trace(say("autoclave.pressure"), base.seconds, self._kpa, "kPa")

    def reduce(self, celsius: Floats, window: slice, level: float, tags: dict[str, str | int]) -> Floats:
        """Add the results, and give each probe's mean distance from saturation: air reads low, superheat high."""
        sheet, kpa = self._sheet, self._kpa[window]
        differences = celsius[:, window] - steam.saturation_celsius(kpa)
        if self._unstated:  # Only kPa absolute would put the steam near saturation.
            if not (np.abs(differences) < _GAUGE_OR_ABSOLUTE_C / 2).any():
                raise sheet.error(self._key, say("autoclave.not-pressure", channel=self._channel.name))
            sheet.warn(say("autoclave.taken-as-kpa", channel=self._channel.name))
        if not np.isfinite(differences).any(axis=1).all():
            raise sheet.error(self._key, say("autoclave.no-pressure", channel=self._channel.name))
        means = np.nanmean(differences, axis=1)
        furthest = means[np.argmax(np.abs(means))]
        sheet.add("pressure_min", level, np.nanmin(kpa), 1, unit="kPa", tags=tags)
        sheet.add("pressure_max", level, np.nanmax(kpa), 1, unit="kPa", tags=tags)
        sheet.add("saturation_difference", level, furthest, 1, tags=tags)
        if np.abs(means).min() > _GAUGE_OR_ABSOLUTE_C:
            sheet.warn(say("autoclave.far-from-saturation", channel=self._channel.name, found=fixed(furthest, 1)))
        self._check(self._base.seconds[window], kpa)
        return np.asarray(means)

    def _check(self, seconds: Floats, kpa: Floats) -> None:
        sheet, base = self._sheet, self._base
        check_sampling(sheet, base.file, seconds, 1.0, _CLAUSE)
        gauge = replace(base, name=self._channel.name, values=Values(self._kpa, "kPa", self._kpa))
        check_stretch(sheet, [gauge], seconds[0], seconds[-1], "B.3.4")
        if "pressure" in sheet.case.standards:
            checks.covers(sheet, "pressure", [np.nanmin(kpa), np.nanmax(kpa), 500], _CLAUSE)
            checks.at_most(sheet, "pressure", "mpe", 25, _CLAUSE, unit="kPa")
        else:
            sheet.warn(say("autoclave.no-gauge"))
