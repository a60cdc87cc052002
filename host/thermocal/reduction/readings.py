"""From a job's readings, typed or in a file, to corrected temperatures."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from thermocal.errors import InputError
from thermocal.recordings.exports.units import TEMPERATURES
from thermocal.recordings.series import Channel, Floats, ReadOptions, Series
from thermocal.reduction.job import FromFile, OwnFile, Referenced
from thermocal.reduction.rounding import EXACT_PLACES, plain
from thermocal.reduction.standards import Sprt, Thermometer, corrected
from thermocal.reduction.tracks import Track, Values
from thermocal.reduction.worksheet import Worksheet
from thermocal.wording import say, verbatim

# Stability is judged on the ten minutes before a reading, so a recording is read from a little earlier than that.
_MARGIN = timedelta(minutes=12)
_SLIP_C = 3.0  # A typed reading this far from the others of its list gets a warning.
_EXTRAPOLATION_C = 1.0  # how far beyond its last pair a correction is held without a warning


@dataclass(frozen=True)
class Meter:
    """Who took the readings: the standard in this role, or the device under test if there is none."""

    sheet: Worksheet
    role: str | None = None
    rtp_after: float | None = None

    def typed(self, key: str, numbers: Sequence[float], *, ohms: bool = False, name: str = "") -> Values:
        read = np.array(numbers, dtype=float)
        values = self._convert(key, Channel(name, "Ω" if ohms else "°C", read, 0))
        if np.isnan(values.celsius).any():
            raise self._out_of_range(key, read[np.isnan(values.celsius)][0])
        odd = np.abs(values.celsius - np.median(values.celsius)) > _SLIP_C
        if odd.any():
            self.sheet.warn(say("readings.slip", key=key, number=int(np.argmax(odd)) + 1, found=plain(read[odd][0])))
        return values

    def track(self, key: str, table: FromFile, column: str | int | OwnFile, *, ohms: bool = False) -> Track:
        """The channel that `key` names, in the table's file or its own."""
        source, column = (column, column.channel) if isinstance(column, OwnFile) else (table, column)
        series = open_series(self.sheet, key, source)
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
        track = Track(
            channel.name, channel.column, source.file or "", series, series.seconds, self._convert(key, channel)
        )
        track = _narrow(self.sheet, key, track, source)
        chosen = track.values.take(track.chosen)
        if np.isnan(chosen.celsius).all() and np.isfinite(chosen.read).any():
            raise self._out_of_range(key, chosen.read[np.isfinite(chosen.read)][0])
        return track

    def tracks(self, key: str, table: FromFile, columns: Sequence[str | int]) -> dict[str, Track]:
        """Several probes of the table's file, by name; columns with the same header also get their numbers."""
        found = [self.track(key, table, column) for column in columns]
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
        self, key: str, table: Referenced, device: list[float] | str | int | OwnFile
    ) -> tuple[Values | Track, Values | Track]:
        """The reference's readings and the device's."""
        both = self.reference(key, table), Meter(self.sheet).read(f"{key}.device", table, device)
        if len({(each.series, each.column) if isinstance(each, Track) else id(each) for each in both}) == 1:
            raise self.sheet.error(f"{key}.device", say("readings.same-channel"))
        return both

    def _convert(self, key: str, channel: Channel) -> Values:
        standard = self.sheet.case.standards[self.role] if self.role else None
        ohms = channel.values if channel.unit == "Ω" else channel.ohms
        if isinstance(standard, Sprt) and ohms is not None:
            return self._from_sprt(standard, ohms)
        values = Values(channel.values, channel.unit, channel.values)
        if isinstance(standard, Thermometer) and ohms is not None:
            own = next((standard.coefficients[n] for n in _names(channel) if n in standard.coefficients), None)
            if own is not None:
                self._note(f"{channel.name} (Ω)", _listed(own.model_dump(exclude_none=True)))
                values = Values(ohms, "Ω", own.curve.celsius(ohms))
        if (channel.unit != "°C" or channel.nominal) and values.celsius is channel.values:
            unit = "Ω" if channel.nominal else channel.unit
            raise self.sheet.error(key, say("readings.not-temperature", channel=channel.name or key, unit=unit))
        return self._corrected(standard, channel, values) if isinstance(standard, Thermometer) else values

    def _from_sprt(self, sprt: Sprt, ohms: Floats) -> Values:
        self._note("ITS-90", _listed({"Rtp": self.rtp_after or sprt.rtp, **sprt.coefficients}))
        celsius = sprt.curve(self.rtp_after).celsius(ohms)
        low, high = sprt.range or (-np.inf, np.inf)
        outside = (celsius < low - _EXTRAPOLATION_C) | (celsius > high + _EXTRAPOLATION_C)
        return Values(ohms, "Ω", np.where(outside, np.nan, celsius))

    def _corrected(self, thermometer: Thermometer, channel: Channel, values: Values) -> Values:
        correction = thermometer.correction_for(*_names(channel))
        if correction is None:
            self.sheet.uncorrected.add(self.role)
            if thermometer.corrections:
                self._note(channel.name or "—", "")
                self.sheet.warn(say("readings.uncorrected", channel=channel.name or "—"))
            return values
        if isinstance(correction, list):
            self._note(channel.name or "—", "; ".join(f"{plain(at)} °C: {plain(by)} °C" for at, by in correction))
            low, high = correction[0][0], correction[-1][0]
            if ((values.celsius < low - _EXTRAPOLATION_C) | (values.celsius > high + _EXTRAPOLATION_C)).any():
                self.sheet.warn(say("readings.beyond-pairs", channel=channel.name, low=plain(low), high=plain(high)))
        else:
            self._note(channel.name or "—", f"{plain(correction)} °C")
        # Rounding keeps 121.04 − 0.04 at 121 exactly, which decides whether a record is on the plateau.
        return replace(values, celsius=np.round(corrected(values.celsius, correction), EXACT_PLACES))

    def _note(self, channel: str, applied: str) -> None:
        assert self.role
        standard = self.sheet.case.standards[self.role].name or self.sheet.case.standard_names[self.role]
        self.sheet.corrections[standard, channel] = verbatim(applied) if applied else say("readings.no-correction")

    def _out_of_range(self, key: str, ohms: float) -> InputError:
        name = self.sheet.case.standard_names[self.role or "reference"]
        return self.sheet.error(key, say("readings.out-of-range", ohms=plain(ohms), standard=name))


def open_series(sheet: Worksheet, key: str, source: FromFile) -> Series:
    if not source.file:
        raise sheet.error(key, say("readings.no-file"))
    start = source.start - _MARGIN if isinstance(source.start, datetime) and source.start.year > 1 else None
    end = source.end + _MARGIN if isinstance(source.end, datetime) and source.end.year < 9999 else None
    if isinstance(source.start, float):  # Seconds count from the file's first record, so that must be read.
        end = None
    try:
        series = sheet.series(source.file, ReadOptions(source.date_order, source.unit, source.sheet, start, end))
    except InputError as error:
        raise sheet.error(f"{key.rpartition('.')[0]}.file", error.text) from error
    if not len(series.seconds):
        raise sheet.error(key, say("readings.no-records", file=source.file))
    return series


def find_channel(sheet: Worksheet, key: str, series: Series, column: str | int) -> Channel:
    try:
        return series.channel(column)
    except InputError as error:
        raise sheet.error(key, error.text) from error


def offset(sheet: Worksheet, key: str, track: Track, instant: datetime | float) -> float:
    try:
        return track.series.offset(instant)
    except InputError as error:
        raise sheet.error(key, error.text) from error


def offsets(sheet: Worksheet, key: str, track: Track, times: Sequence[datetime | float]) -> Floats:
    """The times at which something was read or heard, on the track's axis."""
    seconds = np.array([offset(sheet, key, track, each) for each in times], dtype=float)
    if (np.diff(seconds) < 0).any():
        raise sheet.error(key, say("readings.times-order"))
    return seconds


def on_axis_of(sheet: Worksheet, key: str, track: Track, base: Track, column: object) -> Track:
    """A track from a file of its own, moved onto the time axis of `base` by the two clocks."""
    if not isinstance(column, OwnFile):
        return track
    shift_s = column.clock_offset or 0.0
    if track.series.origin is not None and base.series.origin is not None:
        return track.shifted(base.series.offset(track.series.origin) + shift_s)
    if column.clock_offset is None:
        raise sheet.error(f"{key}.clock_offset", say("readings.no-common-clock"))
    return track.shifted(base.series.seconds[0] - track.series.seconds[0] + shift_s)


def _narrow(sheet: Worksheet, key: str, track: Track, source: FromFile) -> Track:
    table = key.rpartition(".")[0] if not isinstance(source, OwnFile) else key
    start_s = -np.inf if source.start is None else offset(sheet, f"{table}.start", track, source.start)
    end_s = np.inf if source.end is None else offset(sheet, f"{table}.end", track, source.end)
    track = replace(track, start_s=start_s, end_s=end_s)
    if track.chosen.start >= track.chosen.stop:
        first, last = (track.series.moment(each) or f"{each:g} s" for each in track.seconds[[0, -1]])
        cause = say("readings.empty-window", file=source.file, first=first, last=last)
        raise sheet.error(f"{table}.{'end' if source.start is None else 'start'}", cause)
    return track


def _names(channel: Channel) -> tuple[str, ...]:
    return (channel.name, *channel.aliases)


def _listed(figures: dict[str, float]) -> str:
    return ", ".join(f"{name} = {value:.10g}" for name, value in figures.items())
