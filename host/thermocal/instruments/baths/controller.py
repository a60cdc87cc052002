"""What a driver provides, and what the drivers share."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from thermocal.errors import InstrumentError
from thermocal.instruments import PORT_ERRORS
from thermocal.wording import say

NUMBER = r"[-+]?\d+(?:\.\d*)?"
ATTEMPTS = 3
_LINE_BYTES = 200
_STRAY_LINES = 8  # echoes and unasked-for readings that may come before a reply


class Port(Protocol):
    """The part of a pyserial port that the drivers use."""

    @property
    def timeout(self) -> float | None: ...
    @timeout.setter
    def timeout(self, seconds: float | None, /) -> None: ...
    def write(self, data: bytes, /) -> int | None: ...
    def read(self, size: int, /) -> bytes: ...
    def read_until(self, expected: bytes, size: int, /) -> bytes: ...
    def reset_input_buffer(self) -> None: ...


class Controller(ABC):
    """One command set, in °C. It does as it is told: limits and read-back are `Bath`'s business."""

    resolution_k = 0.01  # of the set point; known after `start`

    @abstractmethod
    def start(self) -> str:
        """Check the unit, make the controller ready for commands, and return its name."""

    @abstractmethod
    def temperature(self) -> float: ...

    @abstractmethod
    def set_point(self) -> float: ...

    @abstractmethod
    def write_set_point(self, celsius: float) -> None: ...

    def limit_rate(self, k_per_min: float) -> bool:
        """Have the controller approach later set points at this rate. False if it cannot."""
        return False

    def free_rate(self) -> None:  # noqa: B027 (most controllers have no rate to free)
        """Have the controller go at full speed."""

    def finish(self) -> None:  # noqa: B027
        """Give the front panel back."""


@contextmanager
def port_faults() -> Iterator[None]:
    """A pulled cable as an InstrumentError."""
    try:
        yield
    except PORT_ERRORS as error:
        raise InstrumentError(say("baths.port-lost", reason=error)) from error


def require_celsius(unit: str) -> None:
    if unit.upper() not in ("C", "CEL"):
        raise InstrumentError(say("baths.not-celsius", unit=unit))


def send_line(port: Port, command: str) -> None:
    with port_faults():
        port.write(command.encode("ascii") + b"\r")


def ask_line(port: Port, command: str, reply: str) -> re.Match[str]:
    """Send a query, and return the first whole line that matches the pattern `reply`."""
    heard = ""
    for _ in range(ATTEMPTS):
        for line in _lines_after(port, command):
            if match := re.fullmatch(reply, line, re.IGNORECASE):
                return match
            if line and line != command:
                heard = line
    if heard:
        raise InstrumentError(say("baths.garbled", command=command, reply=ascii(heard[:40])))
    raise InstrumentError(say("baths.silent", command=command))


def _lines_after(port: Port, command: str) -> Iterator[str]:
    with port_faults():
        port.reset_input_buffer()
        send_line(port, command)
        for _ in range(_STRAY_LINES):
            line = port.read_until(b"\r", _LINE_BYTES)
            if not line.endswith(b"\r"):
                return  # What a time-out cut short could pass for another number.
            yield line.decode("latin-1").strip()
