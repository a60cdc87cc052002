"""The virtual logger's USB port."""

import serial

from thermocal.virtual.base_port import BasePort
from thermocal.virtual.board import VirtualBoard

_GLANCE_S = 0.001  # what a read without a time-out lets pass, so that a polling host gets somewhere
_FOR_EVER_S = 1e9


class VirtualPort(BasePort):
    """`sim:SCENE?OPTIONS`, opened. Closing it and opening it again meets the same board."""

    def __init__(self, url: str, timeout: float | None = None, *, keep: bool = False) -> None:
        self.board = VirtualBoard(url, keep=keep)
        super().__init__(url, self.board.clock, self.board.clock.received, timeout)

    def open(self) -> None:
        self._received.clear()
        if not self.clock.do("open"):
            raise serial.SerialException(f"could not open port {self.port}: no such device")
        super().open()

    def close(self) -> None:
        was_open = self.is_open
        super().close()
        if was_open and self.clock.connected:  # After a lost connection the host will be back.
            self.clock.do("close")
            self.clock.rest()

    def __del__(self) -> None:
        """Unlike other ports, it is not closed: the board ends with its last user, and may have done so already."""

    def _send(self, data: bytes) -> None:
        self.clock.do("write", data.hex())

    def read(self, size: int = 1, /) -> bytes:
        self._check()
        if len(self._received) < size:
            self.clock.run(_FOR_EVER_S if self.timeout is None else max(self.timeout, _GLANCE_S), size)
            self._check()
        return self._take(size)

    def _check(self) -> None:
        super()._check()
        if not self.clock.connected:
            raise serial.SerialException(f"{self.port}: device disconnected")
