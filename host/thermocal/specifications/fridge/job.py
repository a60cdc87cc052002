"""The tables of its job.toml."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from thermocal.reduction import job
from thermocal.reduction.stability import Stability
from thermocal.schema import Celsius, Invalid, Positive, Range, Strict, Words
from thermocal.specifications.fridge import layouts
from thermocal.wording import say

CLAUSE, RECORDS, INTERVAL_S = "7.2.2", 16, 60.0


def _named(probes: object) -> object:
    """Typed readings given as a list of lists are P1, P2 and so on."""
    if isinstance(probes, list) and probes and all(isinstance(probe, list) for probe in probes):
        return {f"P{number}": probe for number, probe in enumerate(probes, 1)}
    return probes


Probes = Annotated[
    Annotated[list[job.ChannelKey], Field(min_length=1, max_length=256), Tag("<channels>")]
    | Annotated[dict[str, job.Typed], Field(min_length=1, max_length=256), Tag("<typed>")],
    Discriminator(lambda probes: "<typed>" if isinstance(probes, dict) else "<channels>"),
    BeforeValidator(_named),
]


class Readings(job.FromFile):
    channel_keys = ("probes", "display")

    probes: Probes
    centre: job.ChannelKey | None = None
    display: job.Readings | None = None
    times: job.Times | None = None  # when the typed values were read, in place of the minute marks
    repeatability: job.Scatter | None = None
    layout: Literal["standard"] | None = None  # figure 3 or 4, with `probes` from the top plane down
    positions: list[layouts.Place] | None = None  # one for each probe, where the layout is the user's own

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.display is not None and self.centre is None:
            raise Invalid(say("fridge.no-centre"), "centre")
        if self.positions is not None and len(self.positions) != len(self.probes):
            raise Invalid(say("points.unequal", counts=f"{len(self.positions)} ≠ {len(self.probes)}"), "positions")
        if self.layout and self.positions:
            raise Invalid(say("fridge.two-layouts"), "layout")
        if self.layout and len(self.probes) not in layouts.STANDARD:
            raise Invalid(say("fridge.not-standard", found=len(self.probes)), "layout")
        if len(self.times or ()) > RECORDS:
            raise Invalid(say("fridge.too-many-records", found=len(self.times or ())), "times")
        return self

    @property
    def is_half_typed(self) -> bool:
        """Whether typed values must be paired with a file's."""
        return self.display is not None and isinstance(self.probes, dict) != isinstance(self.display, list)


_LARGEST_M3 = 30.0  # A larger figure is in litres.


@dataclass(frozen=True)
class Limits:
    deviation: float
    uniformity: float
    fluctuation: float
    display_error: float

    @property
    def stability(self) -> Stability:
        """7.2.2 gives no figure for "stable". A guided run waits for one window inside the fluctuation limit."""
        return Stability(self.fluctuation, (RECORDS - 1) * INTERVAL_S)


LIMITS = {(2.0, 6.0): Limits(1.5, 3.0, 2.5, 1.5), (2.0, 8.0): Limits(2.0, 4.0, 4.5, 2.0)}  # table 1


class Device(job.Device):
    volume: Positive  # m³
    range: Range

    @field_validator("volume")
    @classmethod
    def _in_cubic_metres(cls, value: float) -> float:
        if value > _LARGEST_M3:
            raise Invalid(say("fridge.litres"))
        return value

    @field_validator("range")
    @classmethod
    def _in_table(cls, value: list[float]) -> list[float]:
        if tuple(value) not in LIMITS:
            raise Invalid(say("fridge.range"))
        return value

    @property
    def limits(self) -> Limits:
        return LIMITS[self.range[0], self.range[1]]


class Standards(Strict):
    reference: Words


class Job(job.Job):
    setpoint: Celsius
    load: Literal["empty", "loaded"] | None = None
    device: Device
    standards: Standards
    readings: Readings
