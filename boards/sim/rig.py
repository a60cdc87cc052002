"""The board in its scene: starts the firmware, and starts it again after each reset."""

import io
import sys

from .board import Board
from .models.chance import Chance
from .models.electronics import Electronics
from .runtime.clock import NEVER, Clock, Reset
from .runtime.edges import Edges
from .runtime.flash import Flash
from .runtime.modules import Micropython, Select, Time
from .runtime.usb import Usb
from .scenes import SCENES
from .scenes.scene import room_celsius

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .runtime.ram_files import RamFiles

MICROPYTHON = sys.implementation.name == "micropython"

_BOOT_US = 300_000


class Rig:
    def __init__(self, pause: "Callable[[], None]", scene: str, seed: int, unix_seconds: int, flash_kib: int) -> None:
        self.clock = Clock(pause)
        self.chance = Chance(seed + 1)
        self.logger_id = f"SIM-{seed:04}"
        self.scene = SCENES[scene](seed)
        self.electronics = Electronics(self.clock.seconds, None, seed, room_celsius, unix_seconds)
        self.electronics.circuit.probes.update(self.scene.probes)
        self.usb = Usb(self.clock)
        self.edges = Edges(self.clock, self.chance, self.scene)
        self.flash = self._flash(flash_kib)
        self.powered = self.plugged = True
        self.running = False
        self.resets: list[str] = []
        self.crashes: list[str] = []

    def _flash(self, size_kib: int) -> "Flash | RamFiles":
        if MICROPYTHON:
            return Flash(self.clock, self.chance, size_kib)
        from .runtime.ram_files import RamFiles

        return RamFiles(self.clock, self.chance, size_kib)

    def run(self) -> None:
        modules = {"time": Time(self.clock), "select": Select(self.clock, self.usb), "micropython": Micropython()}
        sys.modules.update(modules)  # type: ignore[arg-type]
        cause = "power"
        while True:
            try:
                self._start_up(cause)
                self._run_firmware(cause)
                self.usb.write(b">>> ")
                self.clock.wait(NEVER)
            except Reset:
                cause = self.clock.stopped_by or "other"
                self.stop(cause)
                self.resets.append(cause)

    def stop(self, cause: str) -> None:
        """Halt the processor, which also takes the board off the USB bus."""
        self.running = False
        self.usb.reset()
        self.clock.stop(cause)

    def _start_up(self, cause: str) -> None:
        self.clock.restart()
        while not self.powered:
            self.clock.wait(NEVER, lambda: self.powered)
        if cause == "power":
            self.electronics.adc.reset()
            self.electronics.tmp117.reset()
        self.clock.wait(_BOOT_US)
        self.clock.restart()
        self.flash.mount()
        self.edges.restart()
        self.running = True

    def _run_firmware(self, cause: str) -> None:
        for name in [name for name in sys.modules if name.split(".")[0] == "firmware"]:
            del sys.modules[name]
        logger = __import__("firmware.logger", None, None, ["run"])
        boot_id = int(self.chance.uniform(1, 2**32))
        try:
            logger.run(Board(self.clock, self.electronics, self.usb, self.edges, self.logger_id, boot_id, cause))
        except Exception as error:
            self.clock.wait(1)  # An error that a reset caused is no crash.
            self.crashes.append(_traceback(error))
            self.usb.write(self.crashes[-1].encode())


if MICROPYTHON:

    def _traceback(error: Exception) -> str:
        text = io.StringIO()
        sys.print_exception(error, text)  # type: ignore[attr-defined]
        return text.getvalue()

else:
    import traceback

    def _traceback(error: Exception) -> str:
        return "".join(traceback.format_exception(error))
