"""What a board gives the firmware. README.md explains each member."""

from typing import Any, Protocol, overload

class Pin(Protocol):
    @overload
    def value(self) -> int: ...
    @overload
    def value(self, level: int, /) -> None: ...

class Spi(Protocol):
    def write(self, out: bytes, /) -> object: ...
    def write_readinto(self, out: bytes, into: bytearray, /) -> object: ...

class I2c(Protocol):
    def readfrom_mem(self, address: int, register: int, count: int, /) -> bytes: ...
    def writeto_mem(self, address: int, register: int, data: bytes, /) -> object: ...

class Edges(Protocol):
    source: str
    poll_ms: int
    def levels(self) -> int: ...
    def read(self) -> tuple[int, int, int, bool] | None: ...

class Watchdog(Protocol):
    def feed(self) -> None: ...

class Board(Protocol):
    name: str
    logger_id: str
    simulated: bool
    boot_id: int
    reset_cause: str
    root: str
    spi: Spi
    adc_cs: Pin
    adc_drdy: Pin
    address: tuple[Pin, ...]
    enable: Pin
    reverse: Pin
    led: Pin
    i2c: I2c
    usb_in: Any
    usb_out: Any
    poll_slack_us: int
    edges: Edges
    def battery_mv(self) -> int: ...
    def start_watchdog(self, timeout_ms: int, /) -> Watchdog: ...
    def release(self) -> None: ...

class Handler(Protocol):
    def handle(self, kind: int, payload: bytes) -> None: ...
