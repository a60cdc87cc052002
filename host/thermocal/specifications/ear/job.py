"""The tables of its job.toml."""

from typing import Literal

from thermocal.reduction import job
from thermocal.schema import Celsius, Positive, Range, Strict, Words


class Device(job.Device):
    range: Range | None = None
    probe_covers: bool = False
    test_mode: Words = ""  # how it was put in test mode, for annex D


class Standards(Strict):
    reference: Words
    readout: Words
    bath: Words
    blackbody: Words
    apparatus: Words | None = None  # the whole measurement standard (计量标准装置), for annex D


class Checks(Strict):
    """6.1 to 6.4."""

    appearance: bool | None = None
    optics: bool | None = None
    operation: bool | None = None
    mode_indication: bool | None = None


class Point(job.Point):
    ambient: Celsius | None = None  # the room's temperature if left out


class Job(job.Job):
    verification: Literal["initial", "subsequent", "in-use"]
    rtp_after: Positive | None = None
    device: Device
    standards: Standards
    checks: Checks = Checks.model_construct()
    points: list[Point] = []
