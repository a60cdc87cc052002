"""Where a Modbus controller keeps its values: a TOML file, one of ours in maps/ or the laboratory's own."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from thermocal import toml_files
from thermocal.errors import InputError
from thermocal.schema import Strict, Words, check_format, validate
from thermocal.wording import listing, say

BUILT_IN_MAPS = {path.stem: path for path in sorted(Path(__file__).with_name("maps").glob("*.toml"))}

Word = Annotated[int, Field(ge=0, le=0xFFFF)]
Places = Annotated[int, Field(ge=0, le=4)]


class Setting(Strict):
    address: Word
    value: Word


class Decimals(Strict):
    """The register that tells the decimal places, and how many each of its values means."""

    address: Word
    places: dict[str, Places]


class RegisterMap(Strict):
    """Addresses are those on the wire, from 0. Temperatures are signed 16-bit holding registers."""

    format: Literal[1]
    name: Words
    baud: int = Field(9600, gt=0)
    parity: Literal["N", "E", "O"] = "N"
    stop_bits: Literal[1, 2] = 1
    temperature: Word
    set_point: Word
    decimals: Places | Decimals
    celsius: Setting | None = None  # what the unit register reads in °C
    start: list[Setting] = Field(default_factory=list)  # written before the first command
    finish: list[Setting] = Field(default_factory=list)  # and after the last


def load_map(protocol: str) -> RegisterMap:
    path = BUILT_IN_MAPS.get(protocol, Path(protocol))
    if path.suffix.lower() != ".toml":
        raise InputError(say("baths.unknown-protocol", name=protocol, maps=listing(list(BUILT_IN_MAPS))))
    tables = toml_files.parse(toml_files.read_text(path), path)
    check_format(tables, path)
    return validate(RegisterMap, tables, path)
