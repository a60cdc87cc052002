"""The tables of its job.toml."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from thermocal.reduction import job
from thermocal.schema import Celsius, Invalid, Positive, Range, Strict, Words
from thermocal.wording import say

_Contact = Annotated[
    Annotated[job.ChannelKey, Tag("<channel>")] | Annotated[job.OwnFile, Tag("<own-file>")],
    Discriminator(lambda value: "<own-file>" if isinstance(value, dict | job.OwnFile) else "<channel>"),
]


class Trips(job.Referenced):
    channel_keys = (*job.Referenced.channel_keys, "contact")

    setpoint: Celsius
    direction: Literal["high", "low"]
    contact: _Contact | None = None
    alarm_state: Literal["closed", "open"] | None = None  # of the contact, if it may be in alarm as a ramp starts
    times: list[job.Instant] | None = None  # key presses, or when each typed reading was taken
    timing_bound: Positive = 2.0  # of a key press or a typed reading, in seconds
    tripped: bool = True  # False: the typed readings are how far the bath went without an alarm

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        typed = isinstance(self.reference or self.reference_ohms, list)
        if typed and self.contact is not None:
            raise Invalid(say("alarm.typed-contact"), "contact")
        if not typed and (self.contact is None) == (self.times is None):
            raise Invalid(say("alarm.contact-or-times"), "contact")
        if not typed and not self.tripped:
            raise Invalid(say("alarm.unused-tripped"), "tripped")
        return self

    @property
    def sign(self) -> int:
        return 1 if self.direction == "high" else -1

    @property
    def sources(self) -> list[job.FromFile]:
        return [each for each in super().sources if each.file or self.reference_source is self]

    @property
    def reference_source(self) -> job.FromFile:
        given = self.reference or self.reference_ohms
        return given if isinstance(given, job.OwnFile) else self

    @property
    def contact_source(self) -> job.FromFile:
        """Its own file, or the table's. A table that names no other file than the reference's means that one."""
        if isinstance(self.contact, job.OwnFile):
            return self.contact
        return self.reference_source if self.file in (None, self.reference_source.file) else self

    @property
    def contact_channel(self) -> str | int | None:
        return self.contact.channel if isinstance(self.contact, job.OwnFile) else self.contact


class Device(job.Device):
    range: Range | None = None  # the range in use
    time_constant: Annotated[float, Field(gt=0, le=600)] | None = None  # of its sensor in the bath, in seconds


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
