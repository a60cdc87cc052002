"""Opening and closing the logger's serial port without resetting the board."""

import errno
import time
from contextlib import suppress
from typing import cast

import serial
from serial.tools import list_ports

from thermocal.errors import InputError, InstrumentError
from thermocal.instruments import PORT_ERRORS, Clock
from thermocal.virtual import VirtualPort
from thermocal.wording import say

READ_TIMEOUT_S = 0.05

_BAUD = 115_200  # matters only behind a UART bridge
_WRITE_TIMEOUT_S = 3.0


class Line:
    """A port, opened from its name or lent by the caller, who then gets it back open."""

    def __init__(self, port: str | serial.SerialBase, *, keep: bool = False) -> None:
        self._lent = not isinstance(port, str)
        opened = _create(port, keep) if isinstance(port, str) else port
        self.port = cast("serial.Serial", opened)  # Every kind has `open` and `in_waiting`, though their base has not.
        self.name = str(self.port.port)
        self.clock: Clock = getattr(self.port, "clock", time)
        self._usb_serial = None if self._lent or ":" in self.name else _usb_serials().get(self.name)
        self._own_timeout = self.port.timeout
        try:
            self.port.timeout = READ_TIMEOUT_S
            if not self.port.is_open:
                self._open()
        except (*PORT_ERRORS, ValueError) as error:
            raise _cannot_open(self.name, error) from error

    def reopen(self) -> None:
        """Raises one of PORT_ERRORS while the board is away. It may come back under another name."""
        self._close()
        if self._usb_serial:
            names = [name for name, number in _usb_serials().items() if number == self._usb_serial]
            if names and self.port.port not in names:
                self.port.port = names[0]
        self._open()

    def release(self) -> None:
        if not self._lent:
            self._close()
            return
        with suppress(*PORT_ERRORS):
            self.port.timeout = self._own_timeout

    # An ESP32 behind a UART bridge resets while RTS is asserted without DTR. So RTS rises last and falls first.

    def _open(self) -> None:
        self.port.dtr, self.port.rts = True, False
        self.port.open()
        with suppress(*PORT_ERRORS):  # Not every port has these lines.
            self.port.rts = True

    def _close(self) -> None:
        with suppress(*PORT_ERRORS):
            self.port.rts = False
        with suppress(*PORT_ERRORS):
            self.port.close()


def _create(name: str, keep: bool) -> serial.SerialBase:
    if name.startswith("sim:"):
        return VirtualPort(name, keep=keep)
    write_timeout_s = None if name.lower().startswith("rfc2217:") else _WRITE_TIMEOUT_S  # which pyserial refuses there
    try:
        return serial.serial_for_url(name, _BAUD, write_timeout=write_timeout_s, exclusive=True, do_not_open=True)
    except ValueError as error:
        raise InputError(say("logger.bad-port", port=name, reason=error)) from error
    except OSError as error:
        raise _cannot_open(name, error) from error


def _usb_serials() -> dict[str, str | None]:
    return {info.device: info.serial_number for info in list_ports.comports()}


def _cannot_open(name: str, error: Exception) -> InstrumentError:
    """On Windows pyserial gives the cause only as text, and "access denied" means that the port is in use."""
    number = getattr(error, "errno", None)
    if number in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
        return InstrumentError(say("logger.port-busy", port=name))
    if number == errno.ENOENT or "FileNotFoundError" in str(error):
        return InstrumentError(say("logger.port-missing", port=name))
    if number == errno.EACCES:
        return InstrumentError(say("logger.port-denied", port=name))
    return InstrumentError(say("logger.cannot-open", port=name, reason=error))
