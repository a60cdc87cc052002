"""What the virtual ports share, and the port of a scene's bath."""

from typing import TYPE_CHECKING

import serial

from thermocal.virtual.session import Session

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class BasePort(serial.SerialBase):
    """A pyserial port with no line to set up. Its time-out is in virtual seconds."""

    def __init__(self, name: str, clock: Session, received: bytearray, timeout: float | None) -> None:
        self.clock = clock
        self._received = received
        super().__init__(timeout=timeout)
        self.port = name
        self.open()

    def open(self) -> None:
        self.is_open = True

    def close(self) -> None:
        self.is_open = False

    @property
    def in_waiting(self) -> int:
        self._check()
        return len(self._received)

    def write(self, data: "ReadableBuffer", /) -> int:
        self._check()
        self._send(sent := bytes(data))
        return len(sent)

    def reset_input_buffer(self) -> None:
        self._check()
        self._received.clear()

    def flush(self) -> None:
        """Every write has arrived by the time it returns."""

    reset_output_buffer = _reconfigure_port = _update_dtr_state = _update_rts_state = _update_break_state = flush

    def _check(self) -> None:
        if not self.is_open:
            raise serial.PortNotOpenError

    def _send(self, data: bytes) -> None:
        raise NotImplementedError

    def _take(self, size: int) -> bytes:
        with self.clock.lock:
            data = bytes(self._received[:size])
            del self._received[:size]
        return data

    def read_until(self, expected: bytes = serial.LF, size: int | None = None) -> bytes:
        """As pyserial's, which would take its time-out from the real clock."""
        line, started = b"", self.clock.monotonic()
        while not line.endswith(expected) and len(line) != size and (byte := self.read(1)):
            line += byte
            if self.timeout and self.clock.monotonic() - started >= self.timeout:
                break
        return line


class BathPort(BasePort):
    def __init__(self, clock: Session, timeout: float | None) -> None:
        super().__init__("sim:bath", clock, bytearray(), timeout)

    def _send(self, data: bytes) -> None:
        self._received += bytes.fromhex(self.clock.do("bath", data.hex()))

    def read(self, size: int = 1, /) -> bytes:
        self._check()
        if len(self._received) < size:  # The bath answers at once or never.
            self.clock.sleep(self.timeout or 0.001)
        return self._take(size)
