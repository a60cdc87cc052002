"""The tables of its job.toml."""

from typing import Literal, Self

from pydantic import model_validator

from thermocal.reduction import job
from thermocal.schema import Celsius, Invalid, Positive, Range, Strict, Words
from thermocal.wording import say


class Trips(job.Referenced):
    channel_keys = (*job.Referenced.channel_keys, "contact")

    setpoint: Celsius
    direction: Literal["high", "low"]
    contact: job.ChannelKey | None = None
    alarm_state: Literal["closed", "open"] | None = None  # of the contact, if it may be in alarm as a ramp starts
    times: list[job.Instant] | None = None  # key presses, for an alarm that only sounds or flashes
    timing_bound: Positive = 2.0  # of a key press, in seconds
    tripped: bool = True  # False: the typed readings are how far the bath went without an alarm

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        typed = isinstance(self.reference or self.reference_ohms, list)
        if typed and self.contact is not None:
            raise Invalid(say("alarm.typed-contact"), "contact")
        if not typed and (self.contact is None) == (self.times is None):
            raise Invalid(say("alarm.contact-or-times"), "contact")
        if not typed and not self.tripped:
            raise Invalid(say("alarm.recorded-tripped"), "tripped")
        return self


class Device(job.Device):
    range: Range | None = None  # the range in use


class Standards(Strict):
    reference: Words
    readout: Words
    bath: Words
    transfer: Words | None = None


class Job(job.Job):
    method: Literal["bath", "transfer"]
    customer_points: bool = False  # 7.2.2.1: the customer chose the points
    appearance: bool | None = None  # 7.2.1: intact, with nothing that hinders reading
    rtp_after: Positive | None = None
    device: Device
    standards: Standards
    points: list[job.RepeatedPoint] = []
    trips: list[Trips] = []

    @model_validator(mode="after")
    def _transfer_thermometer(self) -> Self:
        if self.method == "transfer" and self.standards.transfer is None:
            raise Invalid(say("alarm.needs-transfer"), "standards.transfer")
        return self
