"""The logger's commands, as methods."""

import time
import zlib
from contextlib import AbstractContextManager
from datetime import datetime
from typing import Literal

from thermocal.errors import InputError, InstrumentError
from thermocal.instruments.logger.link import Link, LinkLostError, printable
from thermocal.instruments.logger.ports import Line
from thermocal.instruments.logger.state import Clocks, Identity, Run, Status
from thermocal.protocol import VERSION
from thermocal.protocol.commands import LONGEST_CHECK, LONGEST_SETUP_PIECE, MOST_OUTSTANDING, Command, Outcome, Request
from thermocal.protocol.entries import NO_TEMPERATURE, Sync, Tick
from thermocal.protocol.setup import Setup
from thermocal.protocol.wiring import CONTACT_INPUTS, INPUTS, Contact, Probe, default_name
from thermocal.virtual import VirtualBoard
from thermocal.wording import say

Start = Literal["now", "button"] | datetime

_ROUND_TRIPS = 5
_YEARS = range(2020, 2100)  # The DS3231 counts to 2099, and an earlier year means a computer without its battery.
_HOST_TICK_S = max(time.get_clock_info("time").resolution, 1e-6)


class Logger(AbstractContextManager["Logger"]):
    """A logger that has answered. `board` is the virtual board behind a `sim:` port. For one thread at a time."""

    def __init__(self, line: Line, patience_s: float) -> None:
        self.link = Link(line, patience_s)
        self.name = line.name
        self.clock = line.clock
        self.board: VirtualBoard | None = getattr(line.port, "board", None)
        self.identity = self._hello()

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.link.line.release()

    def reconnect(self) -> None:
        """One try, after a LinkLostError."""
        self.link.reopen()
        self.boot_id()

    def boot_id(self) -> int:
        """Asks anew. It differs after each reset."""
        identity = self._hello()
        if identity.logger != self.identity.logger:
            raise LinkLostError(say("logger.other-logger", port=self.name, logger=self.identity.logger))
        self.identity = identity
        return identity.boot_id

    def wiring(self) -> tuple[list[Probe], list[Contact]]:
        """What to measure if the user does not say: a virtual board's scene, or a Pt100 on each scanner input."""
        if self.board is None:
            return [Probe(number, default_name(number)) for number in INPUTS[1:]], []
        probes = [Probe(each.address, each.name, each.sensor, each.parameters) for each in self.board.channels]
        return probes, [Contact(number, name) for number, name in self.board.contacts.items()]

    def status(self) -> Status:
        state, run, _, free, temperature, battery_mv, closed, adc, errors = self.link.ask(Command.STATUS).fields
        celsius = None if temperature == NO_TEMPERATURE else temperature / 128
        inputs = tuple(number for number in CONTACT_INPUTS if closed >> (number - 1) & 1)
        return Status(state, run or None, free, celsius, battery_mv / 1000, inputs, bool(adc), errors)

    def runs(self) -> list[Run]:
        """Oldest first."""
        runs: list[Run] = []
        while run := self._run_after(runs[-1].number if runs else 0):
            runs.append(run)
        return runs

    def run(self, number: int) -> Run:
        run = self._run_after(number - 1)
        if run is None or run.number != number:
            raise InputError(say("logger.no-run", port=self.name, run=number))
        return run

    def clocks(self) -> Clocks:
        """The board read its clock during the round trip, so the shortest of a few ties the two clocks best."""
        found: list[Clocks] = []
        while len(found) < _ROUND_TRIPS:
            sent = self.clock.time()
            if reply := self.link.attempt([Request(Command.TIME)])[0]:
                half_s = (self.clock.time() - sent) / 2
                board_us, _, *tick, set_us = reply.fields
                bound_us = min(round((abs(half_s) + _HOST_TICK_S) * 1e6), 0xFFFFFFFF)
                sync = Sync(board_us, round((sent + half_s) * 1e6), bound_us)
                found.append(Clocks(sync, Tick(*tick) if tick[0] else None, set_us))
        return min(found, key=lambda clocks: clocks.sync.bound_us)

    def arm(self, setup: Setup, start: Start = "now", *, streamed: bool = False) -> int:
        """Set the clock and start a run, whose number is returned. A `streamed` one may outgrow the flash."""
        now = datetime.fromtimestamp(self.clock.time()).astimezone()
        when = round(start.timestamp() * 1e6) if isinstance(start, datetime) else start
        offset = now.utcoffset()
        text = setup.encode(when, round(offset.total_seconds()) if offset else 0, streamed=streamed)
        self._check_ready(now)
        number = max([int(now.timestamp()), *(run.number + 1 for run in self.runs())])
        self._send_setup(text)
        self.link.ask(Command.SET_CLOCK, round(self.clock.time() * 1e6))
        self.link.ask(Command.ARM, number, len(text), zlib.crc32(text))
        self.sync(number)
        return number

    def sync(self, run: int) -> None:
        """Write the host's time into the run, unless it has ended."""
        boot_id, sync = self.boot_id(), self.clocks().sync
        if self.boot_id() == boot_id:  # or it would be the board time of before a reset
            self.link.ask_unless(Outcome.NO_SUCH_RUN, Command.SYNC, run, *sync)

    def stop(self, run: int) -> None:
        self.sync(run)
        self.link.ask(Command.STOP, run)

    def erase(self, number: int, *, force: bool = False) -> None:
        """Only with `force` a run that is active, or has not been downloaded and checked."""
        run = self.run(number)
        if not force and not run.saved:
            raise InputError(say("logger.still-active" if run.is_active else "logger.not-downloaded", run=number))
        self.link.ask(Command.STOP, number)
        self.link.ask(Command.ERASE, number, force)

    def leave_to_prompt(self, *, force: bool = False) -> None:
        """Hand the port to MicroPython. During a run only with `force`; the run resumes at the next start."""
        self.link.ask(Command.REPL, force)

    def read(self, run: int, start: int, end: int) -> bytes:
        """These bytes of a run, or none if a reset has shortened it."""
        data = bytearray(end - start)
        missing = [range(start, end)] if data else []
        while missing:
            pieces = _cut(missing, self.link.piece)
            replies = self.link.attempt([Request(Command.READ, (run, piece.start, len(piece))) for piece in pieces])
            for piece, reply in zip(pieces, replies, strict=True):
                if reply is None:
                    missing.append(piece)
                elif len(reply.rest) != len(piece):
                    return b""
                else:
                    data[piece.start - start : piece.stop - start] = reply.rest
        return bytes(data)

    def crc(self, run: int, start: int, end: int) -> int:
        """The CRC-32 of these bytes, as the logger reads them from its flash."""
        crc = 0
        for offset in range(start, end, LONGEST_CHECK):
            (crc,) = self.link.ask(Command.CHECK, run, offset, min(LONGEST_CHECK, end - offset), crc).fields
        return crc

    def _hello(self) -> Identity:
        reply = self.link.ask(Command.HELLO)
        protocol, simulated, boot_id = reply.fields
        if protocol > VERSION:
            raise InstrumentError(say("logger.newer-firmware", port=self.name))
        _, firmware, board, logger, *_ = *printable(reply.rest).split(), "?", "?", "?", "?"
        return Identity(logger, board, firmware, bool(simulated), boot_id)

    def _run_after(self, number: int) -> Run | None:
        reply = self.link.ask_unless(Outcome.NO_SUCH_RUN, Command.LIST, number)
        return Run(*reply.fields) if reply and reply.fields[0] > number else None

    def _check_ready(self, now: datetime) -> None:
        if now.year not in _YEARS:
            raise InputError(say("logger.host-clock", date=now.date()))
        status = self.status()
        if status.run:
            raise InputError(say("logger.busy", port=self.name, run=status.run))
        if not status.adc_answers:
            raise InstrumentError(say("logger.no-adc", port=self.name))

    def _send_setup(self, text: bytes) -> None:
        offset = 0
        while piece := text[offset : offset + min(self.link.piece, LONGEST_SETUP_PIECE)]:
            if self.link.attempt([Request(Command.SETUP, (offset,), piece)])[0]:
                offset += len(piece)


def _cut(missing: list[range], size: int) -> list[range]:
    """Take from `missing` as many pieces as may be asked for at once."""
    pieces: list[range] = []
    while missing and len(pieces) < MOST_OUTSTANDING:
        stretch = missing.pop()
        pieces.append(stretch[:size])
        if stretch[size:]:
            missing.append(stretch[size:])
    return pieces
