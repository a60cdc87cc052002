"""A bath as a run uses it, whatever its controller: kept within limits, read back, and stopped at the end."""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

from thermocal.errors import InputError, InstrumentError
from thermocal.instruments import Clock
from thermocal.instruments.baths.controller import Controller
from thermocal.wording import say

Range = tuple[float, float]

_SMALLEST_STEP_K = 0.05  # Set points go to EEPROM, which in a Eurotherm 3200 is good for 100 000 writes.
_LONGEST_STEP_S = 15.0  # After the host has stalled or slept, a ramp goes on from where it was, without a jump.
_ARRIVED_K = 1.0
_DISAGREEMENT_K = 5.0


@dataclass
class _HostRamp:
    """A ramp that the host steps, for a controller that cannot keep the rate itself."""

    k_per_s: float
    celsius: float
    written_celsius: float
    at_s: float


class Bath:
    """Use in a `with` block. Entering checks the unit; leaving, for whatever reason, stops a ramp.

    During a ramp, call `temperature` every few seconds: it also steps the set point where the host has to.
    """

    def __init__(self, controller: Controller, bath_range: Range, device_range: Range | None, clock: Clock) -> None:
        self._controller, self._clock = controller, clock
        self._ranges = {"bath": bath_range, "device": device_range or bath_range}
        self._ramp_target: float | None = None
        self._host_ramp: _HostRamp | None = None
        self.limits = max(low for low, _ in self._ranges.values()), min(high for _, high in self._ranges.values())
        if not self.limits[0] < self.limits[1]:
            raise InputError(say("baths.no-common-range", bath=list(bath_range), device=list(self._ranges["device"])))
        self.name = ""

    def __enter__(self) -> Self:
        self.name = self._controller.start()
        return self

    def __exit__(self, *_: object) -> None:
        target = self._ramp_target
        try:
            if target is not None:
                self.hold()
        except InstrumentError as error:
            raise InstrumentError(say("baths.not-stopped", celsius=target, reason=error.text)) from error
        finally:
            with suppress(InstrumentError):
                self._controller.finish()

    def temperature(self) -> float:
        """By the bath's own sensor, in °C."""
        if self._host_ramp and self._ramp_target is not None:
            self._step(self._host_ramp, self._ramp_target)
        return self._controller.temperature()

    def confirm(self, reference_celsius: float) -> None:
        """Compare with a settled thermometer in the bath. This shows a wrong unit, decimal point or register map."""
        celsius = self.temperature()
        if abs(celsius - reference_celsius) > _DISAGREEMENT_K:
            raise InstrumentError(say("baths.disagrees", bath=celsius, reference=reference_celsius))

    def check(self, celsius: float) -> None:
        """Refuse a temperature outside either range. Call it on every point of a job before the run begins."""
        for whose, (low, high) in self._ranges.items():
            if not low <= celsius <= high:
                raise InputError(say(f"baths.outside-{whose}", celsius=celsius, low=low, high=high))

    def go_to(self, celsius: float) -> None:
        """Head for a set point at full speed."""
        self.check(celsius)
        self._host_ramp = None
        self._command(celsius)  # before the rate is freed, or the bath would rush towards the ramp's old target
        self._controller.free_rate()
        self._ramp_target = None

    def ramp(self, celsius: float, k_per_min: float) -> None:
        """Move from the present temperature to `celsius`, up or down, and stay there. The rate is positive."""
        self.check(celsius)
        if not 0 < k_per_min < math.inf:
            raise InputError(say("baths.bad-rate", rate=k_per_min))
        start, now = self._controller.set_point(), self._controller.temperature()
        if self._ramp_target is not None or abs(start - now) > _ARRIVED_K:
            self.go_to(start := self._nearest_allowed(now))
        self._ramp_target = celsius
        if self._controller.limit_rate(k_per_min):
            self._command(celsius)
        else:
            self._controller.free_rate()
            self._host_ramp = _HostRamp(k_per_min / 60, start, start, self._clock.monotonic())

    def hold(self) -> None:
        """Stop, and keep the present temperature."""
        self._host_ramp = None
        self.go_to(self._nearest_allowed(self._controller.temperature()))

    def _step(self, ramp: _HostRamp, target: float) -> None:
        now_s = self._clock.monotonic()
        reach = ramp.k_per_s * min(now_s - ramp.at_s, _LONGEST_STEP_S)
        ramp.celsius, ramp.at_s = min(max(target, ramp.celsius - reach), ramp.celsius + reach), now_s
        step = max(_SMALLEST_STEP_K, self._controller.resolution_k)
        if ramp.celsius == target or abs(ramp.celsius - ramp.written_celsius) >= step - 1e-9:
            ramp.written_celsius = self._command(ramp.celsius)
        if ramp.celsius == target:
            self._host_ramp = None

    def _command(self, celsius: float) -> float:
        wanted = self._nearest_allowed(celsius)
        for _ in range(2):
            self._controller.write_set_point(wanted)
            taken = self._controller.set_point()
            if abs(taken - wanted) <= self._controller.resolution_k / 2:
                return wanted
        raise InstrumentError(say("baths.not-taken", wanted=wanted, taken=taken))

    def _nearest_allowed(self, celsius: float) -> float:
        """The nearest set point that the controller can take, rounded inwards at the limits."""
        step = self._controller.resolution_k
        lowest, highest = math.ceil(self.limits[0] / step - 1e-9), math.floor(self.limits[1] / step + 1e-9)
        return round(min(max(round(celsius / step), lowest), highest) * step, 6)
