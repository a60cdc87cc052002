"""The kinds of measurement standard in lab.toml."""

from functools import cached_property
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import AfterValidator, Discriminator, Field, Tag, model_validator

from thermocal.recordings.series import Floats
from thermocal.reduction.rounding import plain
from thermocal.schema import Day, Invalid, NonNegative, Number, Positive, Range, Strict, Words
from thermocal.sensors import iec60751, its90
from thermocal.wording import Text, listing, say, verbatim


class Standard(Strict):
    range_unit: ClassVar[str] = "°C"

    name: Words = ""
    maker: Words = ""
    model: Words = ""
    serial: Words = ""
    range: Range | None = None
    certificate: Words = ""
    issued_by: Words = ""
    valid_until: Day | None = None
    simulated: bool = False  # Its figures came from the virtual board, so every job that uses it is marked.

    def accuracy(self) -> Text:
        """For the certificate's column 不确定度/准确度等级/最大允许误差."""
        raise NotImplementedError


class Sprt(Standard):
    kind: Literal["sprt"]
    grade: Annotated[int, Field(ge=0)] | None = None  # 0 is a working reference (工作基准)
    stability: NonNegative
    expanded_uncertainty: NonNegative | None = None
    rtp: Positive
    a4: Number | None = None
    b4: Number | None = None
    a5: Number | None = None
    b5: Number | None = None
    a7: Number | None = None
    b7: Number | None = None
    c7: Number | None = None
    a8: Number | None = None
    b8: Number | None = None
    a9: Number | None = None
    b9: Number | None = None
    a10: Number | None = None
    a11: Number | None = None

    @property
    def coefficients(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in its90.COEFFICIENT_NAMES if getattr(self, name) is not None}

    def curve(self, rtp: float | None = None) -> its90.Sprt:
        return its90.Sprt(rtp or self.rtp, self.coefficients)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.curve()
        return self

    def accuracy(self) -> Text:
        return say(f"standards.grade-{self.grade}") if self.grade in (0, 1, 2) else verbatim("—")


class Readout(Standard):
    range_unit: ClassVar[str] = "Ω"

    kind: Literal["readout"]
    relative_mpe: Annotated[float, Field(ge=0, le=0.01)]

    def accuracy(self) -> Text:
        return say("standards.mpe", mpe=f"{plain(self.relative_mpe * 100)} %")


class Bath(Standard):
    kind: Literal["bath"]
    uniformity: NonNegative
    fluctuation: NonNegative  # over 10 min
    chamber: bool = False  # an air chamber (恒温箱), not a liquid bath

    def accuracy(self) -> Text:
        return say("standards.bath", uniformity=plain(self.uniformity), fluctuation=plain(self.fluctuation))


def _pairs(pairs: list[list[float]]) -> list[list[float]]:
    if not pairs or any(len(pair) != 2 for pair in pairs) or len({pair[0] for pair in pairs}) < len(pairs):
        raise Invalid(say("job.correction-pairs"))
    return sorted(pairs)


Correction = Annotated[
    Annotated[Number, Tag("<constant>")] | Annotated[list[list[Number]], AfterValidator(_pairs), Tag("<pairs>")],
    Discriminator(lambda value: "<pairs>" if isinstance(value, list) else "<constant>"),
]


def corrected(readings: Floats, correction: float | list[list[float]]) -> Floats:
    """Add a constant, or [reading, correction] pairs interpolated and held level beyond their ends."""
    added = np.interp(readings, *np.transpose(correction)) if isinstance(correction, list) else correction
    return np.asarray(readings + added)


class PrtCoefficients(Strict):
    """A platinum probe's own Callendar–Van Dusen coefficients; those left out are IEC 60751's."""

    r0: Positive
    a: Number | None = None
    b: Number | None = None
    c: Number | None = None

    @cached_property
    def curve(self) -> iec60751.Prt:
        return iec60751.Prt(**self.model_dump(exclude_none=True))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self.curve  # noqa: B018
        return self


class Thermometer(Standard):
    """A digital thermometer, scanner or logger. Which figures it needs depends on the procedure."""

    kind: Literal["thermometer"]
    resolution: Positive | None = None
    mpe: NonNegative | None = None
    expanded_uncertainty: NonNegative | None = None
    stability: NonNegative | None = None
    correction: Correction | None = None
    corrections: dict[str, Correction] = {}  # by channel, in place of `correction`
    coefficients: dict[str, PrtCoefficients] = {}  # by channel, where the file has resistances
    corrected_on: Day | None = None

    def correction_for(self, *names: str) -> float | list[list[float]] | None:
        """The own correction of the channel that goes by these names, else the one for all channels."""
        return next((self.corrections[name] for name in names if name in self.corrections), self.correction)

    def accuracy(self) -> Text:
        stated = []
        if self.mpe is not None:
            stated.append(say("standards.mpe", mpe=f"{plain(self.mpe)} °C"))
        if self.expanded_uncertainty is not None:
            stated.append(say("standards.uncertainty", size=plain(self.expanded_uncertainty)))
        return listing(stated or [verbatim("—")])


class Blackbody(Standard):
    kind: Literal["blackbody"]
    emissivity: Annotated[float, Field(gt=0.5, le=1)]
    emissivity_half_width: Annotated[float, Field(ge=0, le=0.5)]

    def accuracy(self) -> Text:
        return say("standards.emissivity", value=plain(self.emissivity), half_width=plain(self.emissivity_half_width))


class PressureGauge(Standard):
    range_unit: ClassVar[str] = "kPa"

    kind: Literal["pressure"]
    mpe: NonNegative

    def accuracy(self) -> Text:
        return say("standards.mpe", mpe=f"{plain(self.mpe)} kPa")


class Other(Standard):
    """Equipment that enters no calculation and is listed for its traceability: a timer, a triple-point cell."""

    kind: Literal["other"]
    description: Words = ""  # its accuracy, as the certificate should print it

    def accuracy(self) -> Text:
        return verbatim(self.description or "—")


AnyStandard = Annotated[Sprt | Readout | Bath | Thermometer | Blackbody | PressureGauge | Other, Discriminator("kind")]
