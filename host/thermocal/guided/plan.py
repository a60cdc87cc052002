"""bench.toml: what a job's guided run is to do, and how far it has come."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from thermocal.protocol.wiring import INPUTS, LOOP, default_name
from thermocal.schema import Celsius, Moment, Number, Range, Strict, Words

FILE_NAME = "bench.toml"


class Wire(Strict):
    """A probe on the logger. It is named after its input, as its corrections in lab.toml are."""

    input: Annotated[int, Field(ge=INPUTS[0], le=INPUTS[-1])]
    sensor: Words = "pt100"
    low_kpa: Number = 0.0  # a pressure transmitter's absolute pressures at 4 and 20 mA
    high_kpa: Number = 0.0

    @property
    def name(self) -> str:
        return default_name(self.input)

    @property
    def is_pressure(self) -> bool:
        return self.sensor == LOOP


class BathLink(Strict):
    protocol: Words = ""  # none: the technician sets the bath
    port: Words = ""
    baud: Annotated[int, Field(ge=300, le=115_200)] | None = None
    address: Annotated[int, Field(ge=1, le=247)] = 1


class Taking(Strict):
    """The step under way. Each reading is added here as it is typed; a finished step goes into job.toml."""

    step: Words
    file: Words
    start: Moment | None = None  # of a step that is a whole programme
    ambient: Celsius | None = None
    times: list[Moment] = Field(default_factory=list)
    values: list[Number] = Field(default_factory=list)


class Plan(Strict):
    """The keys that every plan has. A specification may add its own."""

    format: Literal[1] = 1
    sensor_range: Range | None = None  # what the device's sensor may be taken to, if not its `range`
    timeout_min: Annotated[float, Field(ge=1, le=1440)] = 60
    wires: Annotated[list[Wire], Field(max_length=len(INPUTS))] = Field(default_factory=list)  # see Routine.wires
    bath: BathLink = Field(default_factory=BathLink)
    recording: Words | None = None  # the file that the logger was streaming to, until it has been stopped
    taking: Taking | None = None
    set_aside: list[dict[str, Any]] = Field(default_factory=list)  # repeated or unfinished steps: kept, not reduced


PROGRESS = ("recording", "taking", "set_aside")


def assign(wired: Sequence[Wire], position: int, input_number: int) -> list[Wire]:
    """Put an input at a position. If another position had it, the two change places."""
    changed = list(wired)
    other = next((index for index, wire in enumerate(wired) if wire.input == input_number), None)
    if other is None:
        changed[position] = wired[position].model_copy(update={"input": input_number})
    else:
        changed[position], changed[other] = wired[other], wired[position]
    return changed
