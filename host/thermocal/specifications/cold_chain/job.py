"""The tables of its job.toml."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from thermocal.reduction import job
from thermocal.reduction.results import Limit
from thermocal.reduction.rounding import EXACT_PLACES
from thermocal.schema import Celsius, Invalid, NonNegative, Positive, Range, Strict, Words
from thermocal.wording import say


class Response(job.FromFile):
    """The device's own record of the step, or a stopwatch's `seconds` with the two levels."""

    channel_keys = ("device",)

    device: job.ChannelKey | None = None
    seconds: Positive | None = None
    initial: Celsius | None = None
    final: Celsius | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        for key in ("seconds", "initial", "final"):
            if (getattr(self, key) is None) == (self.device is None):
                raise Invalid(say("cold_chain.response-keys"), key if self.seconds or self.device else "device")
        return self


class Device(job.Device):
    range: Range
    sensor: Literal["internal", "external"]
    supply: Literal["battery", "mains"]
    mpe: Positive | None = None
    accuracy_class: Annotated[float, Field(gt=0, le=10)] | None = None

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        if self.mpe is not None and self.accuracy_class is not None:
            raise Invalid(say("cold_chain.one-limit"), "accuracy_class")
        return self

    @property
    def span(self) -> float:
        return self.range[1] - self.range[0]

    @property
    def limit(self) -> Limit | None:
        """Formulas (1) and (2)."""
        size = self.mpe if self.accuracy_class is None else round(self.accuracy_class / 100 * self.span, EXACT_PLACES)
        return None if size is None else Limit.either_side(size)


class Standards(Strict):
    reference: Words
    readout: Words
    bath: Words
    timer: Words | None = None
    insulation_tester: Words | None = None
    triple_point_cell: Words | None = None


class Insulation(Strict):
    """From the case or earth terminal to each set of terminals, in MΩ."""

    input: NonNegative
    supply: NonNegative
    tester_limit: Positive | None = None  # A figure at or above it was over the tester's range.


class Job(job.Job):
    customer_points: bool = False  # 7.2: the customer chose the points
    rtp_after: Positive | None = None
    device: Device
    standards: Standards
    points: list[job.RepeatedPoint] = []
    response: Response | None = None
    insulation: Insulation | None = None
