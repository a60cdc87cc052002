"""The tables that every job.toml has. Each specification's `job.py` adds its own."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from thermocal.reduction.budget import OwnTerm
from thermocal.reduction.evidence import Cell
from thermocal.reduction.rounding import plain
from thermocal.schema import Celsius, Day, Invalid, Moment, NonNegative, Number, Positive, Strict, Words
from thermocal.wording import say


class Certificate(Strict):
    number: Words = ""
    date: Day | None = None  # of the calibration
    received: Day | None = None
    issued: Day | None = None  # `date` if left out
    place: Words = ""
    calibrated_by: Words = ""
    checked_by: Words = ""
    approved_by: Words = ""
    approver_title: Words = ""
    interval_months: Annotated[int, Field(ge=1, le=120)] = 12
    remarks: Words = ""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.date and self.received and self.received > self.date:
            raise Invalid(say("job.after-date"), "received")
        if self.date and self.issued and self.issued < self.date:
            raise Invalid(say("job.before-date"), "issued")
        return self


class Customer(Strict):
    name: Words = ""
    address: Words = ""


class Device(Strict):
    name: Words = ""
    maker: Words = ""
    model: Words = ""
    serial: Words = ""
    resolution: Positive


class Environment(Strict):
    temperature: Celsius | None = None
    humidity: Annotated[float, Field(ge=0, le=100)] | None = None


class CorrectedEntry(Strict):
    """A typed reading that was changed afterwards. The raw record keeps what it was."""

    entry: Words
    old: Number
    new: Number
    time: Moment
    reason: Words


class Job(Strict):
    format: Literal[1]
    procedure: str
    simulated: bool = False  # Marks typed readings. False never unmarks a simulated recording.
    certificate: Certificate = Field(default_factory=Certificate)
    customer: Customer = Field(default_factory=Customer)
    device: Device
    environment: Environment = Field(default_factory=Environment)
    standards: Strict  # role: the standard's name in lab.toml
    budget_terms: list[OwnTerm] = []
    corrected_entries: list[CorrectedEntry] = []


def _instant_form(value: object) -> str:
    return "<seconds>" if isinstance(value, int | float) else "<moment>"


# A clock time, or seconds from the file's first record.
Instant = Annotated[
    Annotated[Moment, Tag("<moment>")] | Annotated[float, Field(ge=0, le=1e9), Tag("<seconds>")],
    Discriminator(_instant_form),
]
Times = Annotated[list[Instant], Field(min_length=1)]


def printed(times: Sequence[datetime | float] | None) -> list[Cell]:
    """Typed times as the raw record shows them."""
    return [each if isinstance(each, datetime) else plain(each) for each in times or ()]


class FromFile(Strict):
    """The keys of any table whose readings may be channels of a file."""

    channel_keys: ClassVar[tuple[str, ...]] = ()  # those that may name one

    file: Words | None = None
    start: Instant | None = None
    end: Instant | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    unit: Literal["C", "F", "K"] | None = None
    sheet: str | int | None = None

    @model_validator(mode="after")
    def _start_before_end(self) -> Self:
        start, end = self.start, self.end
        comparable = isinstance(start, datetime) and isinstance(end, datetime) and start.tzinfo == end.tzinfo
        if (comparable or (isinstance(start, float) and isinstance(end, float))) and start >= end:  # type: ignore[operator]
            raise Invalid(say("job.end-before-start"), "end")
        return self

    @property
    def sources(self) -> list["FromFile"]:
        """Where its channels are: this table itself if any is in `file`, and then the files of their own."""
        given = [getattr(self, key) for key in self.channel_keys]
        named = [each for value in given for each in (value if isinstance(value, list) else [value])]
        own: list[FromFile] = [each for each in named if isinstance(each, FromFile)]
        return [self, *own] if any(isinstance(each, str | int) for each in named) else own


def _form(value: object) -> str:
    forms: dict[type, str] = {list: "<typed>", dict: "<own-file>", OwnFile: "<own-file>", str: "<header>"}
    return forms.get(type(value), "<column>")


_Header = Annotated[Words, Tag("<header>")]
_Column = Annotated[int, Field(ge=1), Tag("<column>")]
ChannelKey = Annotated[_Header | _Column, Discriminator(lambda key: "<header>" if type(key) is str else "<column>")]


class OwnFile(FromFile):
    """A channel of another file than its table's, such as the device's own export.

    Its own `start` and `end` are as that file writes them, before `clock_offset`.
    """

    file: Words
    channel: ChannelKey
    clock_offset: Annotated[float, Field(ge=-1e10, le=1e10)] | None = None  # seconds to add to this file's clock


Typed = Annotated[list[Celsius], Field(min_length=1)]
TypedOhms = Annotated[list[NonNegative], Field(min_length=1)]
Scatter = Annotated[list[Celsius], Field(min_length=2)]
Readings = Annotated[
    Annotated[Typed, Tag("<typed>")] | _Header | _Column | Annotated[OwnFile, Tag("<own-file>")], Discriminator(_form)
]
OhmReadings = Annotated[
    Annotated[TypedOhms, Tag("<typed>")] | _Header | _Column | Annotated[OwnFile, Tag("<own-file>")],
    Discriminator(_form),
]


class Referenced(FromFile):
    """A table with the reference thermometer's readings, in °C or in ohms."""

    channel_keys: ClassVar[tuple[str, ...]] = ("reference", "reference_ohms")

    reference: Readings | None = None
    reference_ohms: OhmReadings | None = None

    @model_validator(mode="after")
    def _one_reference(self) -> Self:
        if (self.reference is None) == (self.reference_ohms is None):
            raise Invalid(say("job.one-reference"), "reference")
        return self


class Point(Referenced):
    """Readings of the reference and the device at one temperature."""

    channel_keys = (*Referenced.channel_keys, "device")

    nominal: Celsius
    device: Readings
    times: Times | None = None  # when the readings were taken, in `file`


class RepeatedPoint(Point):
    repeatability: Scatter | None = None
