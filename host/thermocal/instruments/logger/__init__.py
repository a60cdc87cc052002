"""Our logger on a serial port, a pyserial URL or a `sim:` port (docs/logger.md)."""

from typing import NamedTuple

import serial
from serial.tools import list_ports

from thermocal.errors import InputError, InstrumentError
from thermocal.instruments.logger import ports
from thermocal.instruments.logger.client import Logger, Start
from thermocal.instruments.logger.link import LinkLostError
from thermocal.instruments.logger.recorder import Recorder
from thermocal.instruments.logger.state import Identity, Run, State, Status
from thermocal.instruments.logger.transfer import download
from thermocal.protocol.setup import Setup
from thermocal.protocol.wiring import Contact, Probe
from thermocal.virtual.options import PORTS
from thermocal.wording import Text, listing, say

__all__ = [
    "Contact",
    "Identity",
    "LinkLostError",
    "Logger",
    "Probe",
    "Recorder",
    "Run",
    "SerialPort",
    "Setup",
    "Start",
    "State",
    "Status",
    "connect",
    "download",
    "find_ports",
]

_PATIENCE_S = 8.0  # the logger's watchdog: no command takes longer
_PATIENCE_WITH_STRANGERS_S = 2.0
# USB vendor ids: Raspberry Pi, Espressif, MicroPython. Any other port may be a bath's, and is sent nothing unasked.
_BOARD_VENDORS = (0x2E8A, 0x303A, 0xF055)


class SerialPort(NamedTuple):
    """`is_board` goes by its USB ids. A board that was asked has an `identity` if it is a logger, else a `problem`."""

    device: str
    description: str
    is_board: bool
    identity: Identity | None = None
    problem: Text | None = None


def connect(
    port: str | serial.SerialBase | None = None, *, keep: bool = False, patience_s: float = _PATIENCE_S
) -> Logger:
    """The logger on this port, or the only one plugged in. With `keep`, a virtual board outlasts the process."""
    line = ports.Line(_only_logger() if port is None else port, keep=keep)
    try:
        return Logger(line, patience_s)
    except BaseException:
        line.release()
        raise


def find_ports(*, ask: bool = True) -> list[SerialPort]:
    """The computer's serial ports. Only boards are opened, and only to `ask` whether they are loggers."""
    listed = sorted(list_ports.comports())
    found = [SerialPort(info.device, info.description, info.vid in _BOARD_VENDORS) for info in listed]
    return [_asked(port) if ask and port.is_board else port for port in found]


def _asked(port: SerialPort) -> SerialPort:
    try:
        with connect(port.device, patience_s=_PATIENCE_WITH_STRANGERS_S) as logger:
            return port._replace(identity=logger.identity)
    except InstrumentError as error:
        return port._replace(problem=error.text)


def _only_logger() -> str:
    boards = [port for port in find_ports(ask=False) if port.is_board]
    if len(boards) > 1:  # With only one, connecting to it tells best what is wrong.
        boards = [port for port in map(_asked, boards) if port.identity]
    if not boards:
        raise InstrumentError(say("logger.none-found", virtual=PORTS[0]))
    if len(boards) > 1:
        raise InputError(say("logger.several-found", ports=listing([port.device for port in boards])))
    return boards[0].device
