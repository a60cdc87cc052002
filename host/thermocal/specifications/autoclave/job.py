"""The tables of its job.toml."""

from typing import Annotated, Literal

from pydantic import Field

from thermocal.reduction import job
from thermocal.schema import Celsius, Positive, Strict, Words


class CycleTable(job.Referenced):
    channel_keys = (*job.Referenced.channel_keys, "device")

    device: job.Readings
    times: job.Times | None = None  # of a typed `device`, or else of a typed reference
    cycle: Annotated[int, Field(ge=1)] | None = None  # which one, of several in the file


class Distribution(job.FromFile):
    channel_keys = ("probes", "pressure")

    load: Literal["empty", "small", "full"]
    probes: Annotated[list[job.ChannelKey], Field(min_length=1, max_length=256)]
    pressure: job.ChannelKey | None = None
    atmosphere: Annotated[float, Field(ge=50, le=110)] | None = None  # kPa, where the pressure is a gauge's
    cycle: Annotated[int, Field(ge=1)] | None = None  # which one, of several in the file
    f0_temperature: Celsius = 121.1
    z: Annotated[Positive, Field(ge=1, le=100)] = 10.0


class Standards(Strict):
    reference: Words
    pressure: Words | None = None


class Job(job.Job):
    sterilization_temperature: Celsius
    standards: Standards
    cycles: list[CycleTable] = []
    distribution: list[Distribution] = []
