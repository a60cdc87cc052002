"""The main loop. Scans come first; USB, contacts, flash and the LED get the waits between and within them."""

import json
import struct
import time

from micropython import const

from . import VERSION, frames, led
from .clock import Clock, RtcWatch
from .contacts import BUTTON, SOURCES, Contacts, is_low
from .drivers import tmp117
from .drivers.ads1262 import Ads1262
from .link import Link
from .recorder import Recorder, finish, stored_plan
from .scanner import Scanner
from .store import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .interface import Board, Handler
    from .plan import Plan
    from .store import Run

_WATCHDOG_MS = const(8000)
_LONGEST_SLEEP_US = const(1_000_000)
_SHORTEST_SLEEP_US = const(2000)  # a shorter wait is no time for other work
_BLOCKING_WRITE_US = const(2_000_000)  # with this much to spare, a write that blocks does no harm
_TRANSMIT_US = const(10_000)
_ARMED = const(0)
_RESET_CAUSES = {"power": 1, "watchdog": 2, "other": 3}
_EDGE_INITIAL = const(1)
_EDGE_LOST = const(2)


class Loop:
    def __init__(self, board: "Board", commands: "Callable[[Loop], Handler]") -> None:
        self.board = board
        self.store = Store(board.root)
        unfinished = [run for run in self.store.runs.values() if run.end == frames.NOT_ENDED]
        unfinished.sort(key=lambda run: run.latest_us)
        self.clock = Clock(board.i2c, unfinished[-1].latest_us + 1 if unfinished else 0)
        self.rtc = RtcWatch(board.i2c, self.clock)
        self.link = Link(board.usb_in, board.usb_out)
        self.contacts = Contacts(board.edges, self.clock, self._on_contact)
        self.adc = Ads1262(board.spi, board.adc_cs, board.adc_drdy, self._wait)
        self._recorder: Recorder | None = None  # of the latest run, which may have ended
        self._scanner: Scanner | None = None
        self._commands = commands(self)
        self.leaving = False
        self._busy_from_us = self.clock.now_us()  # the last look at the contacts, plus the sleep since
        self._watchdog = board.start_watchdog(_WATCHDOG_MS)
        self.adc.reset()
        for run in unfinished:
            self._resume(run, run is unfinished[-1])

    def active(self) -> Recorder | None:
        return self._recorder if self._recorder and self._recorder.is_active() else None

    def serve(self) -> None:
        while not self.leaving:
            self.step()
        if recorder := self.active():
            recorder.flush()
        for _ in range(20):  # the reply, if the host will take it
            self.link.transmit(_TRANSMIT_US, True)
            time.sleep_us(5000)
        self.board.led.value(0)

    def step(self) -> None:
        """One flush, one scan, or the small jobs and a sleep."""
        now_us = self.clock.now_us()
        recorder = self.active()
        if recorder and now_us >= recorder.flush_at_us():
            recorder.flush()
        elif recorder and self._scanner and now_us >= recorder.due_us:
            self._scan(recorder, self._scanner)
        else:
            spare_us = self._spare_us()
            sleep_us = self._attend(spare_us, spare_us >= _BLOCKING_WRITE_US)
            if not self.leaving:
                self._sleep(sleep_us, self._spare_us())

    def arm(self, number: int, plan: "Plan", setup: bytes) -> None:
        board = self.board
        about = {"protocol": frames.PROTOCOL, "run": number, "firmware": VERSION, "standards": plan.standards}
        about.update({"logger": board.logger_id, "board": board.name, "simulated": board.simulated})
        recorder = Recorder(self.store, self.store.new_run(number), plan, self.clock, self.link.stream)
        recorder.create(json.dumps(about).encode() + b"\n" + setup)
        self._begin(recorder, _ARMED)

    def stop(self) -> None:
        if self._recorder and self._scanner:
            self._take_edges()  # the capture may hold a second's worth
            self._recorder.stop(frames.STOPPED)
            self._scanner.cancelled = True

    def leave(self) -> None:
        self.leaving = True
        if self._scanner:
            self._scanner.cancelled = True

    def housekeeping(self) -> bytes:
        """The temperature of the board and the voltage of its battery."""
        return struct.pack("<hH", tmp117.read(self.board.i2c), max(0, min(self.board.battery_mv(), 0xFFFF)))

    def _resume(self, run: "Run", is_latest: bool) -> None:
        plan = stored_plan(self.store, run)
        if plan and is_latest:
            cause = _RESET_CAUSES[self.board.reset_cause]
            self._begin(Recorder(self.store, run, plan, self.clock, self.link.stream), cause)
        else:
            finish(self.store, run, run.latest_us, frames.FLASH_FAILED)

    def _begin(self, recorder: Recorder, cause: int) -> None:
        self._recorder = recorder
        self._scanner = Scanner(self.board, self.adc, self.clock, recorder.plan)
        self.contacts.restart(recorder.plan.debounce_us)
        self.rtc.restart()
        now_us = self.clock.now_us()
        boot = struct.pack("<IBB", self.board.boot_id, cause, self.clock.origin) + VERSION.encode()
        recorder.add(frames.BOOT, now_us, boot)
        for number in sorted(recorder.plan.inverted):
            self._add_edge(recorder, number, is_low(self.contacts.levels, number), now_us, 0, _EDGE_INITIAL)
        recorder.join_schedule()

    def _spare_us(self) -> int:
        """Until the next scan or flush, or long enough for anything."""
        recorder = self.active()
        if recorder is None:
            return _BLOCKING_WRITE_US
        return min(min(recorder.due_us, recorder.flush_at_us()) - self.clock.now_us(), _BLOCKING_WRITE_US)

    def _scan(self, recorder: Recorder, scanner: Scanner) -> None:
        self._watchdog.feed()
        at_us, values = scanner.scan()
        if not scanner.cancelled:
            recorder.add_scan(at_us, self.housekeeping() + values)

    def _wait(self, duration_us: int) -> None:
        """Pass the time of a conversion usefully."""
        end = time.ticks_add(time.ticks_us(), duration_us)
        while duration_us >= _SHORTEST_SLEEP_US:
            sleep_us = self._attend(duration_us, False)
            self._sleep(sleep_us, time.ticks_diff(end, time.ticks_us()))
            duration_us = time.ticks_diff(end, time.ticks_us())
        if duration_us > 0:
            time.sleep_us(duration_us)

    def _attend(self, spare_us: int, may_block: bool) -> int:
        """Do the small jobs; the result is the µs until one is next due."""
        self._watchdog.feed()
        for kind, payload in self.link.receive():
            self._commands.handle(kind, payload)
            may_block = may_block and self._spare_us() >= _BLOCKING_WRITE_US
            self._watchdog.feed()
        now_us = self.clock.now_us()
        if now_us >= self.rtc.due_us and self.rtc.look() and self._recorder:
            self._recorder.add(frames.CLOCK, self.rtc.latest[0], struct.pack("<IIB", *self.rtc.latest[1:]))
        if self._recorder and now_us >= self._recorder.deadline_us:  # a scan has overrun
            self._recorder.flush()
        if self.link.backlog:
            self.link.transmit(min(spare_us // 2, _TRANSMIT_US), may_block)
        contacts_us = self._take_edges()
        return min(contacts_us, led.show(self.board.led, self._pattern(now_us), now_us), self.rtc.due_us - now_us)

    def _take_edges(self) -> int:
        """The result is the µs until this is next due."""
        now_us = self.clock.now_us()
        busy_us, self._busy_from_us = max(0, now_us - self._busy_from_us), now_us
        return self.contacts.poll(now_us, busy_us)

    def _sleep(self, wanted_us: int, spare_us: int) -> None:
        """For about `wanted_us` or until USB needs us, but on no account for longer than `spare_us`."""
        began = time.ticks_us()
        pollable_us = spare_us - self.board.poll_slack_us
        if pollable_us >= 1000:
            self.link.sleep(min(max(0, wanted_us + 999), pollable_us, _LONGEST_SLEEP_US) // 1000)
        elif spare_us > 0:
            time.sleep_us(spare_us)
        self._busy_from_us += time.ticks_diff(time.ticks_us(), began)

    def _pattern(self, now_us: int) -> tuple[int, int]:
        recorder = self._recorder
        if not self.adc.ready or not self.store.room:
            return led.TROUBLE
        if recorder is None or self._scanner is None:
            return led.IDLE
        if not recorder.is_active():
            failed = recorder.run.end >= frames.FLASH_FULL and recorder.run.number in self.store.runs
            return led.TROUBLE if failed else led.IDLE
        if recorder.is_waiting(now_us):
            return led.WAITING
        return led.TROUBLE if self._scanner.faulty else led.LOGGING

    def _on_contact(self, number: int, low: bool, at_us: int, bound_us: int, lost: bool) -> None:
        if recorder := self.active():
            if number in recorder.plan.inverted:
                self._add_edge(recorder, number, low, at_us, bound_us, _EDGE_LOST if lost else 0)
            if number == BUTTON and low:
                recorder.press_button()

    def _add_edge(self, recorder: Recorder, number: int, low: bool, at_us: int, bound_us: int, flags: int) -> None:
        closed = low != recorder.plan.inverted[number]
        source = SOURCES.index(self.board.edges.source)
        recorder.add(
            frames.EDGE, at_us, struct.pack("<BBBBI", number, closed, source, flags, min(bound_us, 0xFFFFFFFF))
        )
