"""lab.toml: the laboratory and its register of standards, kept once for all jobs."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from thermocal import toml_files
from thermocal.errors import InputError
from thermocal.reduction.budget import Cmc, OwnTerm
from thermocal.reduction.standards import AnyStandard
from thermocal.schema import Strict, Words, check_format, validate
from thermocal.sensors.front_end import FrontEnd
from thermocal.wording import say

FILE_NAME = "lab.toml"


class Laboratory(Strict):
    name: Words = ""
    address: Words = ""
    phone: Words = ""
    accreditation: Words = ""  # its number or statement
    logo: Words = ""  # image files, relative to lab.toml
    accreditation_mark: Words = ""


class _FrontEnds(Strict, strict=False):
    """Validated apart from the rest, since only lenient validation makes a dataclass from a table."""

    front_ends: dict[str, FrontEnd]


class Lab(Strict):
    format: Literal[1]
    lab: Laboratory = Field(default_factory=Laboratory)
    specifications: dict[str, Words] = {}  # procedure: the number that a draft was given when it was issued
    standards: dict[str, AnyStandard] = {}
    front_ends: dict[str, FrontEnd] = {}
    budget_terms: list[OwnTerm] = []
    cmc: list[Cmc] = []


def find(folder: Path) -> Path | None:
    """The lab.toml in `folder` or the nearest folder above it."""
    folder = folder.resolve()
    return next((path for each in (folder, *folder.parents) if (path := each / FILE_NAME).is_file()), None)


def require(folder: Path) -> Path:
    path = find(folder)
    if path is None:
        raise InputError(say("job.no-lab", folder=folder.resolve()))
    return path


def parse(text: str, path: Path) -> Lab:
    tables = toml_files.parse(text, path)
    check_format(tables, path)
    if "front_ends" in tables:
        tables["front_ends"] = validate(_FrontEnds, {"front_ends": tables["front_ends"]}, path).front_ends
    return validate(Lab, tables, path)


def load(path: Path) -> Lab:
    return parse(toml_files.read_text(path), path)
