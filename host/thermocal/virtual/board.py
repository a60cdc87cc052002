"""The virtual board and its scene, as a test, a demo or the bench page handles them."""

import time
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from thermocal.errors import InputError
from thermocal.virtual import journal, options
from thermocal.virtual.base_port import BathPort
from thermocal.virtual.options import PORTS
from thermocal.virtual.process import Recipe, micropython
from thermocal.virtual.session import Session
from thermocal.wording import listing, say

_BOOT_S = 1.0


@dataclass(frozen=True)
class Wired:
    """A probe of the scene, with what its certificate would say."""

    address: int  # 0 is the reference thermometer
    name: str
    sensor: str  # "sprt", "pt100" or "4-20mA"
    parameters: dict[str, Any]


@dataclass(frozen=True)
class History:
    """What has happened out of the host's sight."""

    resets: list[str]  # "power", "watchdog" or "other"
    crashes: list[str]  # the firmware's tracebacks
    violations: list[str]  # of the ADC's datasheet
    conversions: int
    contact_changes: list[tuple[float, int, bool]]  # the scene's: true time, input, closed


class VirtualBoard:
    """With `keep`, a URL that names no `state` folder gets the user's default one."""

    def __init__(self, url: str, *, keep: bool = False) -> None:
        self.url = url
        chosen = options.parse(url)
        start = int(time.time()) // 60 * 60 if chosen.start is None else chosen.start
        python = chosen.python or ("micropython" if micropython() else "cpython")
        folder = chosen.state or (journal.default_folder(chosen.scene, chosen.seed) if keep else None)
        self.clock = Session(Recipe(chosen.scene, chosen.seed, start, chosen.flash, python), folder, chosen.speed)
        if self.clock.us:  # Whoever meets a kept board has plugged it in.
            self.plug()
            self.restore_power()
        self.clock.run(max(_BOOT_S, chosen.between if self.clock.us else 0), paced=False)
        for control, stretch in (("plug", chosen.unplug), ("power", chosen.cut)):
            if stretch:
                self.clock.plan(stretch[0], control, False)
                self.clock.plan(stretch[1], control, True)
        scene = self.clock.ask("describe")
        self.scene: str = chosen.scene
        self.logger_id: str = scene["logger"]
        self.channels = tuple(Wired(*channel) for channel in scene["channels"])
        self.contacts: dict[int, str] = dict(sorted(scene["contacts"]))
        self.device: dict[str, float] = scene["device"]
        self.has_bath: bool = scene["bath"]

    def bath_port(self, timeout: float | None = 1.0) -> BathPort:
        if not self.has_bath:
            raise InputError(say("virtual.no-bath", url=self.url, ports=listing(PORTS[-3:-1]), last=PORTS[-1]))
        return BathPort(self.clock, timeout)

    def display(self) -> float:
        """What the device under test shows now."""
        return float(self.clock.ask("display"))

    def truth(self, name: str, at: float | None = None) -> float:
        """A channel's true value, now or at a time of `clock.monotonic()`."""
        return self.truths(name, [self.clock.monotonic() if at is None else at])[0]

    def truths(self, name: str, times: Iterable[float]) -> list[float]:
        return list(self.clock.ask("truth", name, [float(t) for t in times]))

    def history(self) -> History:
        past = self.clock.ask("history")
        return History(**past | {"contact_changes": [tuple(change) for change in past["contact_changes"]]})

    def advance(self, seconds: float) -> None:
        """Let time pass at once, whatever the `speed`."""
        self.clock.run(seconds, paced=False)

    def unplug(self) -> None:
        """Pull the USB cable. The board runs on, on its battery."""
        self.clock.do("plug", False)

    def plug(self) -> None:
        self.clock.do("plug", True)

    def cut_power(self) -> None:
        self.clock.do("power", False)

    def restore_power(self) -> None:
        self.clock.do("power", True)

    def reset(self) -> None:
        self.clock.do("reset")

    def stop_reading(self) -> None:
        """Be a host that holds the port open and takes nothing from it."""
        self.clock.do("stall", True)

    def resume_reading(self) -> None:
        self.clock.do("stall", False)

    def connect(self, address: int, sensor: str, value: float, **parameters: float) -> None:
        """Wire an "sprt", "pt100", "T" or "K" held at `value` °C, or so many "ohms" or "mA"."""
        self.clock.do("connect", address, sensor, value, parameters)

    def move_device(self, celsius: float | None) -> None:
        """Plunge the cold-chain logger's probe into a second bath, or with None back into the first."""
        self.clock.do("move_device", celsius)

    def set_contact(self, number: int, closed: bool) -> None:
        self.clock.do("set_contact", number, closed)

    def press_button(self) -> None:
        self.clock.do("press_button")

    def set_errors(self, **changes: float) -> None:
        """Change the analog errors: see boards/sim/models/imperfections.py."""
        self.clock.do("set_errors", changes)

    def inject(self, fault: str, value: float = 1) -> None:
        """`value` is the address of a wiring fault, the number of spoiled reads, or a rate in ppm."""
        self.clock.do("inject", fault, value)

    def repair(self) -> None:
        self.clock.do("repair")
