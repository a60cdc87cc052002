"""A rig that steps the firmware on the chip models, in this process, under CPython or MicroPython.

Unlike the virtual board it lets a test reach between any two steps: into a scan, a flash write or a USB FIFO.
"""

import random
import sys

from boards.sim.models import buses, probes
from boards.sim.models.electronics import Electronics
from boards.sim.models.imperfections import Imperfections

from .client import Client, intact_frames
from .flash import PICO_BLOCKS, Flash
from .ports import TICKS, HardwareEdges, Time, Usb

EPOCH_S = 1_773_824_400  # 2026-03-18 09:00 UTC, when a rig's time begins
SECOND = 1_000_000


class _MicroPython:
    const = staticmethod(lambda value: value)


if sys.implementation.name != "micropython":
    sys.modules.setdefault("micropython", _MicroPython)

from firmware import clock, commands, link, logger, loop, store  # noqa: E402, F401
from firmware.drivers import ads1262  # noqa: E402


class Board:
    name, logger_id, simulated = "rig", "0123456789abcdef", True
    poll_slack_us = 0

    def __init__(self, rig, reset_cause):
        self._time, chips = rig.time, rig.chips
        self.boot_id, self.reset_cause, self.root = random.getrandbits(32), reset_cause, rig.flash.root
        self.spi, self.i2c = buses.Spi(chips.adc, self._spend), buses.I2c(chips, self._spend)
        self.adc_cs, self.adc_drdy = buses.OutputPin(chips.adc.set_cs_pin, 1), buses.InputPin(chips.adc.drdy_pin)
        self.address = [buses.OutputPin(lambda level, n=n: chips.set_address_pin(n, level)) for n in range(5)]
        self.enable, self.reverse = buses.OutputPin(chips.set_enable_pin), buses.OutputPin(chips.set_reverse_pin)
        self.led = buses.OutputPin(lambda level: None)
        self.usb_in = self.usb_out = rig.usb
        self.edges = rig.edges
        self.released = False

    def battery_mv(self):
        return 3900

    def start_watchdog(self, timeout_ms):
        self._timeout_us, self._fed_us = 1000 * timeout_ms, self._time.us
        return self

    def feed(self):
        assert self._time.us - self._fed_us < self._timeout_us, "the watchdog bit"
        self._fed_us = self._time.us

    def release(self):
        self.released = True

    def _spend(self, seconds):
        self._time.sleep_us(round(seconds * SECOND))


class Rig(Client):
    """Channel n holds a resistor of 100 + n ohms unless a test wires something else. Ticks wrap 3 s after the start."""

    def __init__(self, errors=None, blocks=PICO_BLOCKS, edges=HardwareEdges, usb=Usb, seed=1):
        random.seed(seed)
        self.time = Time(TICKS - 3 * SECOND)
        self.chips = Electronics(self.seconds, errors or Imperfections(nonlinearity_ppm=0), seed, 23.0, EPOCH_S)
        self.adc, self.circuit = self.chips.adc, self.chips.circuit
        for number in range(17):
            self.circuit.probes[number] = probes.Resistor(100.0 + number)
        self.edges = edges(self.time)
        self.flash = Flash(self.edges.stall, blocks)
        self._usb = usb
        self.noise = lambda data: data
        self.streamed = []
        self.boot()

    def seconds(self):
        return self.time.us / SECOND

    def boot(self, cause="power", off_s=0):
        """Start afresh, with nothing but what is in flash and in the DS3231."""
        self.time.sleep_us(off_s * SECOND)
        self.usb = link.select = self._usb(self.time)
        clock.time = link.time = loop.time = ads1262.time = self.time
        store.os, store.open = self.flash.os, self.flash.open
        self.board = Board(self, cause)
        self.logger = loop.Loop(self.board, commands.Commands)
        self.offset_us = self.logger.clock.now_us() - self.time.us  # from the rig's time to board time

    def run(self, seconds):
        end_us = self.time.us + round(seconds * SECOND)
        while self.time.us < end_us:
            self.logger.step()

    def after(self, seconds, action):
        self.time.at(self.time.us + round(seconds * SECOND), action)

    def switch(self, at_us, number, low, bounces=0):
        """Move a contact, first at `at_us`; each bounce takes it away and back within 3 ms."""
        for n in range(2 * bounces + 1):
            self.time.at(at_us, lambda level=low != n % 2: self.edges.set(number, level))
            at_us += random.randint(5, 1500)

    def exchange(self, request):
        self.usb.to_board += self.noise(request)
        self.usb.host_waits = True
        while (self.usb.to_board or self.logger.link.backlog) and not self.logger.leaving:
            self.logger.step()
        self.usb.host_waits = False
        return self.collect()

    def collect(self):
        frames, self.usb.to_host = intact_frames(self.noise(self.usb.to_host)), b""
        self.streamed += [frame for frame in frames if frame[2] < 0x40]
        return frames

    def measure(self, kinds, scans=1, **plan):
        """The readings of a run of so many scans."""
        number = max([0] + list(self.logger.store.runs)) + 1
        self.arm(kinds, run=number, interval_ms=6000, duration_s=6 * (scans - 1), **plan)
        while self.logger.active():
            self.logger.step()
        return self.download(number).readings()


def close(readings, expected, tolerance):
    """Whether numbers agree within the tolerance, and faults exactly."""
    pairs = [(readings[n], wanted) for n, wanted in enumerate(expected)]
    return len(readings) == len(expected) and all(
        got == wanted if str in (type(got), type(wanted)) else abs(got - wanted) <= tolerance for got, wanted in pairs
    )
