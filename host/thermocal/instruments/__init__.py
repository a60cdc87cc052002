"""What is on the other end of a serial port: our logger, and baths."""

import sys
from typing import Protocol

if sys.platform == "win32":
    PORT_ERRORS = (OSError,)
else:
    import termios

    PORT_ERRORS = (OSError, termios.error)  # pyserial lets the second through from an unplugged port.


class Clock(Protocol):
    """The `time` module, or a virtual board's clock."""

    def time(self) -> float: ...
    def monotonic(self) -> float: ...
    def sleep(self, seconds: float, /) -> None: ...
