"""Baths and dry blocks on a serial port. No driver here has yet been tried on an instrument."""

import time

import serial

from thermocal.errors import InstrumentError
from thermocal.instruments import Clock
from thermocal.instruments.baths.bath import Bath, Range
from thermocal.instruments.baths.controller import Controller, Port
from thermocal.instruments.baths.fluke_scpi import FlukeScpi
from thermocal.instruments.baths.hart import Hart
from thermocal.instruments.baths.modbus import Modbus
from thermocal.instruments.baths.register_map import BUILT_IN_MAPS, load_map
from thermocal.wording import say

__all__ = ["PROTOCOLS", "Bath", "connect", "open_port"]

_TEXT_DRIVERS: dict[str, type[Hart | FlukeScpi]] = {"hart": Hart, "fluke-scpi": FlukeScpi}
PROTOCOLS = (*_TEXT_DRIVERS, *BUILT_IN_MAPS)
_TIMEOUT_S = 1.0


def open_port(protocol: str, name: str, baud: int | None = None) -> serial.SerialBase:
    """Open a serial port or pyserial URL with the protocol's usual settings. The caller closes it."""
    if protocol in _TEXT_DRIVERS:
        usual_baud, parity, stop_bits = _TEXT_DRIVERS[protocol].BAUD, "N", 1
    else:
        registers = load_map(protocol)
        usual_baud, parity, stop_bits = registers.baud, registers.parity, registers.stop_bits
    try:
        return serial.serial_for_url(
            name, baud or usual_baud, parity=parity, stopbits=stop_bits, timeout=_TIMEOUT_S, write_timeout=_TIMEOUT_S
        )
    except (OSError, ValueError) as error:
        raise InstrumentError(say("baths.cannot-open", port=name, reason=error)) from error


def connect(
    protocol: str,
    port: Port,
    *,
    bath_range: Range,
    device_range: Range | None = None,
    clock: Clock = time,
    address: int = 1,
) -> Bath:
    """The bath on an open port, for a `with` block. `protocol` is one of PROTOCOLS, or a register map's path."""
    port.timeout = port.timeout or _TIMEOUT_S
    controller: Controller
    if protocol in _TEXT_DRIVERS:
        controller = _TEXT_DRIVERS[protocol](port)
    else:
        controller = Modbus(port, load_map(protocol), address, clock)
    return Bath(controller, bath_range, device_range, clock)
