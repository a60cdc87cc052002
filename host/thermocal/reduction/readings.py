"""From a job's readings, typed or in a file, to corrected temperatures."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from thermocal.errors import InputError
from thermocal.recordings.exports.units import TEMPERATURES
from thermocal.recordings.series import Channel, Floats, Series
from thermocal.reduction import clocks, doubts, headings
from thermocal.reduction.continuity import check_corrections, check_resolution, isolated
from thermocal.reduction.job import FromFile, OwnFile, Referenced
from thermocal.reduction.rounding import EXACT_PLACES, plain
from thermocal.reduction.standards import Sprt, Thermometer, corrected
from thermocal.reduction.tracks import Track, Values, at_own_pace
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import say, verbatim

_SLIP_C = 3.0  # A typed reading this far from its neighbours and from the middle of its list is in doubt.
_EXTRAPOLATION_C = 1.0  # how far beyond its range an SPRT is still read


@dataclass(frozen=True)
class Meter:
    """Who took the readings: the standard in this role, or the device under test if there is none."""

    sheet: Worksheet
    role: str | None = None
    rtp_after: float | None = None
    on_ramps: bool = False  # A typed list may begin on the way up and end on the way down.

    def typed(self, key: str, numbers: Sequence[float], *, ohms: bool = False, name: str = "") -> Values:
        read = np.array(numbers, dtype=float)
        values = self._convert(key, Channel(name, "Ω" if ohms else "°C", read, 0))
        if np.isnan(values.celsius).any():
            raise self._out_of_range(key, read[np.isnan(values.celsius)][0])
        odd = isolated(values.celsius, _SLIP_C) & (np.abs(values.celsius - np.median(values.celsius)) > _SLIP_C)
        if self.on_ramps:
            odd[[0, -1]] &= values.celsius[[0, -1]] > np.median(values.celsius)
        if odd.any():
            message = say("readings.slip", number=int(np.argmax(odd)) + 1, found=plain(read[odd][0]))
            self.sheet.doubt("suspect-reading", message)
        check_corrections(self.sheet, name or self._name, values)
        return values

    def track(
        self, key: str, table: FromFile, column: str | int | OwnFile, *, ohms: bool = False, by_shape: bool = False
    ) -> Track:
        """The channel that `key` names, in the table's file or its own, on the table's axis: see `clocks.placed`."""
        return at_own_pace([self._track(key, table, column, ohms=ohms, by_shape=by_shape)])[0]

    def _track(
        self, key: str, table: FromFile, column: str | int | OwnFile, *, ohms: bool = False, by_shape: bool = False
    ) -> Track:
        source, column = (column, column.channel) if isinstance(column, OwnFile) else (table, column)
        series = clocks.series_of(self.sheet, key, table, source)
        channel = find_channel(self.sheet, key, series, column)
        if channel.housekeeping:
            raise self.sheet.error(key, say("readings.housekeeping", channel=channel.name))
        if ohms and channel.ohms is None:
            if channel.unit not in ("Ω", "") and not (channel.unit_assumed and source.unit is None):
                raise self.sheet.error(key, say("readings.not-ohms", channel=channel.name, unit=channel.unit))
            channel = replace(channel, unit="Ω")
        elif channel.unit == "":  # The reader took it for a contact or another quantity.
            if source.unit is None:
                raise self.sheet.error(key, say("readings.no-unit", channel=channel.name))
            degree = TEMPERATURES[source.unit]
            channel = replace(channel, unit="°C", values=(channel.values - degree.zero) * degree.scale)
        file = source.file or ""
        track = Track(channel.name, channel.column, file, series, series, series.seconds, self._convert(key, channel))
        track = clocks.placed(self.sheet, key, table, source, track, by_shape=by_shape)
        if self.role:
            self._check_front_end(self.role, series, track)
        else:
            check_resolution(self.sheet, track)
        whose = self.sheet.say("record.reference-trace" if self.role else "record.device-trace")
        self.sheet.channels[file, channel.column, channel.name] = whose
        headings.check(self.sheet, track, is_device=not self.role)
        for code, doubt in doubts.about(series, channel):
            self.sheet.doubt(code, say("readings.in-file", file=file, text=doubt))
        chosen = track.values.take(track.chosen)
        if np.isnan(chosen.celsius).all() and np.isfinite(chosen.read).any():
            raise self._out_of_range(key, chosen.read[np.isfinite(chosen.read)][0])
        return track

    def tracks(self, key: str, table: FromFile, columns: Sequence[str | int]) -> dict[str, Track]:
        """Several probes of the table's file, by name; columns with the same header also get their numbers."""
        found = at_own_pace([self._track(key, table, column) for column in columns])
        headings.check_probes(self.sheet, found)
        names, numbers = Counter(track.name for track in found), Counter(track.column for track in found)
        for track in found:
            if numbers[track.column] > 1:
                raise self.sheet.error(key, say("readings.twice", channel=track.name))
        return {f"{track.name} ({track.column})" if names[track.name] > 1 else track.name: track for track in found}

    def read(
        self, key: str, table: FromFile, readings: list[float] | str | int | OwnFile, *, ohms: bool = False
    ) -> Values | Track:
        if isinstance(readings, list):
            return self.typed(key, readings, ohms=ohms)
        return self.track(key, table, readings, ohms=ohms)

    def reference(self, key: str, table: Referenced) -> Values | Track:
        if table.reference_ohms is not None:
            return self.read(f"{key}.reference_ohms", table, table.reference_ohms, ohms=True)
        assert table.reference is not None  # The model has checked that there is one or the other.
        return self.read(f"{key}.reference", table, table.reference)

    def pair(
        self, key: str, table: Referenced, device: list[float] | str | int | OwnFile, *, by_shape: bool = False
    ) -> tuple[Values | Track, Values | Track]:
        """The reference's readings and the device's. `by_shape` is for whichever has a file of its own."""
        if by_shape and isinstance(table.reference, OwnFile) and table.start is None and table.end is None:
            reference: Values | Track = self.track(f"{key}.reference", table, table.reference, by_shape=True)
        else:
            reference = self.reference(key, table)
        if isinstance(device, list):
            return reference, replace(self, role=None).typed(f"{key}.device", device)
        track = Meter(self.sheet).track(f"{key}.device", table, device, by_shape=by_shape)
        if isinstance(reference, Track) and self.sheet.channel_id(reference) == self.sheet.channel_id(track):
            raise self.sheet.error(f"{key}.device", say("readings.same-channel"))
        return reference, track

    @property
    def _name(self) -> str:
        return (
            (self.sheet.case.standards[self.role].name or self.sheet.case.standard_names[self.role])
            if self.role
            else ""
        )

    def _check_front_end(self, role: str, series: Series, track: Track) -> None:
        """Our logger's own errors must be corrected once: by its front end's calibration, or by a probe's."""
        if not series.logger:
            return
        standard, front_end = self.sheet.case.standards[role], self.sheet.case.lab.front_ends.get(series.logger)
        is_corrected = isinstance(standard, Thermometer) and track.name not in self.sheet.uncorrected[role]
        if front_end is None and not series.simulated and not is_corrected:
            self.sheet.doubt("no-correction", say("checks.nominal-front-end", logger=series.logger))
        corrected_on = standard.corrected_on if isinstance(standard, Thermometer) else None
        if corrected_on and front_end and front_end.calibrated and corrected_on < front_end.calibrated:
            self.sheet.doubt("no-correction", say("checks.stale-corrections", name=self._name, logger=series.logger))

    def _convert(self, key: str, channel: Channel) -> Values:
        standard = self.sheet.case.standards[self.role] if self.role else None
        self.sheet.metered.add(self.role)
        ohms = channel.values if channel.unit == "Ω" else channel.ohms
        if isinstance(standard, Sprt) and ohms is not None:
            return self._from_sprt(standard, ohms)
        values = Values(channel.values, channel.unit, channel.values)
        if isinstance(standard, Thermometer) and ohms is not None:
            name = next((n for n in _names(channel) if n in standard.coefficients), None)
            if name is not None:
                own = standard.coefficients[name]
                self.sheet.applied[self.role].add(("coefficients", name))
                self._note(f"{channel.name} (Ω)", _listed(own.model_dump(exclude_none=True)))
                values = Values(ohms, "Ω", own.curve.celsius(ohms))
        if (channel.unit != "°C" or channel.nominal) and values.celsius is channel.values:
            unit = "Ω" if channel.nominal else channel.unit
            raise self.sheet.error(key, say("readings.not-temperature", channel=channel.name or key, unit=unit))
        return self._corrected(standard, channel, values) if isinstance(standard, Thermometer) else values

    def _from_sprt(self, sprt: Sprt, ohms: Floats) -> Values:
        self._note("ITS-90", _listed({"Rtp": self.rtp_after or sprt.rtp, **sprt.coefficients}))
        self.sheet.sprt_ohms.update(ohms[np.isfinite(ohms)][-100:].tolist())
        celsius = sprt.curve(self.rtp_after).celsius(ohms)
        low, high = sprt.range or (-np.inf, np.inf)
        outside = (celsius < low - _EXTRAPOLATION_C) | (celsius > high + _EXTRAPOLATION_C)
        return Values(ohms, "Ω", np.where(outside, np.nan, celsius))

    def _corrected(self, thermometer: Thermometer, channel: Channel, values: Values) -> Values:
        correction, shown = thermometer.correction_for(*_names(channel)), channel.name or "—"
        self.sheet.applied[self.role] |= {("corrections", name) for name in _names(channel)}
        converted = values.unit == "Ω"
        if not converted and (correction is None or any(n in thermometer.coefficients for n in _names(channel))):
            self.sheet.uncorrected[self.role].append(shown)
        if correction is None:
            if thermometer.corrections:
                self._note(shown, "")
            return values
        if isinstance(correction, list):
            self._note(shown, "; ".join(f"{plain(at)} °C: {plain(by)} °C" for at, by in correction))
            values = replace(values, corrected_over=(correction[0][0], correction[-1][0]))
        else:
            self._note(shown, f"{plain(correction)} °C")
        # Rounding keeps 121.04 − 0.04 at 121 exactly, which decides whether a record is on the plateau.
        return replace(values, celsius=np.round(corrected(values.celsius, correction), EXACT_PLACES))

    def _note(self, channel: str, applied: str) -> None:
        self.sheet.corrections[self._name, channel] = verbatim(applied) if applied else say("readings.no-correction")

    def _out_of_range(self, key: str, ohms: float) -> InputError:
        name = self.sheet.case.standard_names[self.role or "reference"]
        return self.sheet.error(key, say("readings.out-of-range", ohms=plain(ohms), standard=name))


def find_channel(sheet: Worksheet, key: str, series: Series, column: str | int) -> Channel:
    try:
        return series.channel(column)
    except InputError as error:
        raise sheet.error(key, error.text) from error


def _names(channel: Channel) -> tuple[str, ...]:
    return (channel.name, *channel.aliases)


def _listed(figures: dict[str, float]) -> str:
    return ", ".join(f"{name} = {value:.10g}" for name, value in figures.items())
