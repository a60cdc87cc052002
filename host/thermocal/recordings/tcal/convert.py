"""From frames to readings and contacts' edges. A fault never becomes a number: it is NaN, and its cause is counted."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thermocal.protocol.entries import NO_TEMPERATURE, Change
from thermocal.protocol.frames import PAYLOAD_AT
from thermocal.protocol.setup import BATTERY, BOARD_TEMPERATURE, SCAN_VALUES_AT, STANDARD_OHMS, Setup
from thermocal.protocol.wiring import KPA_PER_UNIT, Contact, Probe
from thermocal.recordings.series import Channel, Edge, Floats
from thermocal.recordings.tcal.layout import column
from thermocal.sensors import thermocouples
from thermocal.sensors.front_end import FULL_SCALE, FrontEnd
from thermocal.wording import Text, say

_REFERENCE_VOLTS = 2.5
_SHUNT_OHMS = 100.0
_FAULT_CODES = 256  # The lowest values are not readings.
_FAULTS = {1: "open", 2: "shorted", 3: "clipped"}  # Any other is the ADC's own.
_FIRST_COLUMN = 2  # as in an export, where the time comes first

Faults = Counter[tuple[str, str]]  # scans by (probe's name, cause); the words for a cause are `tcal.fault-CAUSE`
_SOURCES = {0: "irq", 1: "pio", 2: "mcpwm"}


@dataclass(frozen=True, eq=False)
class Scans:
    """Scans as the logger gave them. `codes` has a row for each probe of `setup`, then for each of its standards."""

    setup: Setup
    board_us: NDArray[np.int64]
    board_celsius: Floats
    battery_volts: Floats
    codes: NDArray[np.int32]

    @classmethod
    def unpack(cls, setup: Setup, frames: bytes | bytearray) -> "Scans":
        """`frames` are whole SCAN frames of `setup.scan_bytes` each."""
        size, rows = setup.scan_bytes, len(setup.probes) + len(setup.standards)
        count = len(frames) // size
        frames = frames or bytes(size)  # numpy wants the offsets to exist, even for no scans
        temperature = column(frames, "<i2", PAYLOAD_AT + 12, count, size)
        # Read each 24-bit value as the top of a 32-bit word; the shift drops the byte before it and keeps the sign.
        words = np.ndarray((rows, count), "<i4", frames, PAYLOAD_AT + SCAN_VALUES_AT - 1, (3, size))
        return cls(
            setup,
            column(frames, "<i8", PAYLOAD_AT + 4, count, size).copy(),
            np.where(temperature == NO_TEMPERATURE, np.nan, temperature / 128),
            column(frames, "<u2", PAYLOAD_AT + 14, count, size) / 1000,
            np.right_shift(words, 8, order="C"),
        )

    def values(self, probe: Probe) -> Floats:
        """A probe's raw values, with NaN for a fault."""
        return _without_faults(self.codes[self.setup.probes.index(probe)])

    def standard_values(self, probe: Probe) -> Floats:
        """The raw values of the standard that a platinum thermometer is compared with, with NaN for a fault."""
        return self._standards[STANDARD_OHMS[probe.kind], probe.gain]

    @cached_property
    def _standards(self) -> dict[tuple[int, int], Floats]:
        rows = zip(self.setup.standards, self.codes[len(self.setup.probes) :], strict=True)
        return {standard: np.where(codes > 0, codes, np.nan) for standard, codes in rows}


def convert(scans: Scans, front_end: FrontEnd) -> tuple[tuple[Channel, ...], Faults]:
    """A channel for each probe, then the logger's own temperature and battery."""
    channels: list[Channel] = []
    faults = Faults()
    for probe in scans.setup.probes:
        values, ohms = _readings(probe, scans, front_end)
        place = _FIRST_COLUMN + len(channels)
        channels.append(Channel(probe.name, probe.unit, values, place, ohms=ohms, nominal=probe.is_nominal))
        if (missing := np.isnan(values)).any():
            faults.update({(probe.name, cause): count for cause, count in _causes(probe, scans, missing).items()})
    for name, unit, values in ((BOARD_TEMPERATURE, "°C", scans.board_celsius), (BATTERY, "V", scans.battery_volts)):
        channels.append(Channel(name, unit, values, _FIRST_COLUMN + len(channels), housekeeping=True))
    return tuple(channels), faults


def _readings(probe: Probe, scans: Scans, front_end: FrontEnd) -> tuple[Floats, Floats | None]:
    values = scans.values(probe)
    if probe.thermometer:
        ohms = front_end.ohms(values, scans.standard_values(probe), STANDARD_OHMS[probe.kind], probe.gain)
        return probe.thermometer.celsius(ohms), ohms
    millivolts = values * (1000 * _REFERENCE_VOLTS / probe.gain / FULL_SCALE)
    if probe.kind == "thermocouple":
        return thermocouples.celsius(probe.sensor, millivolts, scans.board_celsius), None
    numbers = probe.numbers
    scaled = numbers["low"] + (millivolts / _SHUNT_OHMS - 4) / 16 * (numbers["high"] - numbers["low"])
    return scaled * KPA_PER_UNIT.get(str(probe.parameters.get("unit")), 1.0) + numbers.get("atmosphere", 0.0), None


def _without_faults(codes: NDArray[np.int32]) -> Floats:
    values = codes.astype(np.float64)
    if codes.min(initial=0) < _FAULT_CODES - FULL_SCALE:
        values[codes < _FAULT_CODES - FULL_SCALE] = np.nan
    return values


def _causes(probe: Probe, scans: Scans, missing: NDArray[np.bool_]) -> Counter[str]:
    """Why readings are missing: the probe's own fault, else that of what it relies on, else its range."""
    codes = scans.codes[scans.setup.probes.index(probe)][missing] + FULL_SCALE
    flagged = codes < _FAULT_CODES
    causes: Counter[str] = Counter()
    for code, count in zip(*np.unique(codes[flagged], return_counts=True), strict=True):
        cause = _FAULTS.get(int(code), "adc")
        causes[f"loop-{cause}" if probe.kind == "loop" and cause in ("open", "clipped") else cause] += int(count)
    cause, relied_on = (
        ("standard", scans.standard_values(probe)) if probe.thermometer else ("junction", scans.board_celsius)
    )
    causes[cause] = int(np.isnan(relied_on[missing][~flagged]).sum())
    causes["range"] = len(codes) - causes.total()
    return +causes


class ContactHistory:
    """Takes the EDGE frames' changes in the file's order. `first_states` and `warnings` grow as it does."""

    def __init__(self, contacts: Sequence[Contact]) -> None:
        self.first_states: dict[str, bool] = {}
        self.warnings: dict[str, Text] = {}
        self._names = {contact.input: contact.name for contact in contacts}
        self._last: dict[str, tuple[float, bool]] = {}

    def add(self, change: Change, seconds: float, watched_until_s: float) -> Edge | None:
        """The edge, if this is one. `watched_until_s` is when the logger was last known to run before its reset."""
        name, closed = self._names.get(change.input), bool(change.closed)
        if name is None:
            return None
        self.first_states.setdefault(name, closed == change.is_state)
        last_s, was_closed = self._last.get(name, (-float("inf"), self.first_states[name]))
        if seconds < last_s:
            return None  # a frame that the file holds twice
        self._last[name] = seconds, closed
        if change.follows_loss or (closed == was_closed and not change.is_state and seconds > last_s):
            self.warnings[name] = say("tcal.edges-lost", name=name)
        if closed == was_closed:
            return None
        if change.is_state:  # It changed while the logger was off.
            half_s = (seconds - min(seconds, max(last_s, watched_until_s))) / 2
            return Edge(name, seconds - half_s, closed, half_s, "reset")
        return Edge(name, seconds, closed, change.bound_us / 1e6, _SOURCES.get(change.source, "unknown"))
