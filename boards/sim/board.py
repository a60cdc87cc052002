"""What the firmware is given at each start: see `board.py` in firmware/README.md."""

from .models.buses import I2c, InputPin, OutputPin, Spi
from .runtime.clock import NEVER, Watchdog
from .runtime.flash import ROOT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .models.electronics import Electronics
    from .runtime.clock import Clock
    from .runtime.edges import Edges
    from .runtime.usb import Usb


class Board:
    name = "sim"
    simulated = True
    root = ROOT
    poll_slack_us = 0

    def __init__(
        self,
        clock: "Clock",
        electronics: "Electronics",
        usb: "Usb",
        edges: "Edges",
        logger_id: str,
        boot_id: int,
        reset_cause: str,
    ) -> None:
        self._clock = clock
        adc = electronics.adc

        def address_pin(bit: int) -> OutputPin:
            return OutputPin(lambda level: electronics.set_address_pin(bit, level))

        self.logger_id = logger_id
        self.boot_id = boot_id
        self.reset_cause = reset_cause
        self.spi = Spi(adc, clock.spend)
        self.adc_cs = OutputPin(adc.set_cs_pin, 1)
        self.adc_drdy = InputPin(adc.drdy_pin)
        self.address = tuple(address_pin(bit) for bit in range(5))
        self.enable = OutputPin(electronics.set_enable_pin)
        self.reverse = OutputPin(electronics.set_reverse_pin)
        self.led = OutputPin(lambda level: None)
        self.i2c = I2c(electronics, clock.spend)
        self.usb_in = self.usb_out = usb
        self.edges = edges

    def battery_mv(self) -> int:
        return max(3400, 4100 - int(self._clock.seconds() / 240))

    def start_watchdog(self, timeout_ms: int) -> Watchdog:
        return Watchdog(self._clock, timeout_ms)

    def release(self) -> None:
        self._clock.watch(NEVER)
